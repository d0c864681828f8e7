"""The landed fraction from landings, discards and catch in numbers, which are first held to each other.

The Snakefile imports the readers that use this, so it loads no numerical library.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from itertools import compress, product
from operator import mul

from refpoints.ingest.parsing.matrix import Matrix, mapped
from refpoints.text import Caveat, caution, grave, note

COUNTS = ("landings_n", "discards_n", "catch_n")
# How far the parts may miss the whole, as a share of it. A model's catch is fitted, and its parts observed.
_AGREES, _SUMS, _EXACT = 0.3, 0.02, 0.005
_THOUSANDFOLD = (1e-6, 1e-3, 1e3, 1e6)
_TENFOLD = (0.01, 0.1, 10, 100)


def landed_fraction(tables: Mapping[str, Matrix], warnings: list[Caveat]) -> Matrix | None:
    """Landings over landings plus discards, from any two of the `COUNTS`. All have one shape.

    NaN where nothing was caught, or where the counts leave it open.
    """
    counts = {name: tables[name] for name in COUNTS if name in tables}
    if len(counts) < 2:
        return None
    k = _factors(counts, _taken(tables), warnings)
    # In the unit of the first count, as `_share` allows for its rounding.
    k = {name: factor / next(iter(k.values())) for name, factor in k.items()}
    landings, discards, catch = (
        mapped(partial(mul, k[name]), counts[name]) if name in counts else None for name in COUNTS
    )
    if landings and discards:
        parts = _by_difference(landings, discards, catch, warnings) if catch else (landings, discards)
        kept, lost = (
            _never_as_zero(name, part, other, warnings)
            for name, part, other in zip(COUNTS, parts, parts[::-1], strict=False)
        )
        shares = mapped(lambda kept, lost: _share(kept, kept + lost), kept, lost)
    elif landings and catch:
        shares = mapped(_share, _never_as_zero("landings_n", landings, catch, warnings), catch)
    else:
        assert discards and catch
        lost = _never_as_zero("discards_n", discards, catch, warnings)
        shares = mapped(lambda lost, total: 1 - _share(lost, total), lost, catch)
    return replace(shares, scale=None)


def _by_difference(
    landings: Matrix, discards: Matrix, catch: Matrix, warnings: list[Caveat]
) -> tuple[Matrix, Matrix]:
    """An empty part is the catch less the other, unless the catch is a model's and so not their sum."""
    rows = [row for row in zip(*map(_values, (landings, discards, catch)), strict=True) if sum(row) > 0]
    if sum(abs(kept + lost - total) for kept, lost, total in rows) > _SUMS * sum(row[2] for row in rows):
        return landings, discards

    def part(own: float, other: float, total: float) -> float:
        return max(total - other, 0) if math.isnan(own) else own

    found = mapped(part, landings, discards, catch), mapped(part, discards, landings, catch)
    for name, old, new in zip(COUNTS, (landings, discards), found, strict=False):
        if count := sum(map(math.isnan, _values(old))) - sum(map(math.isnan, _values(new))):
            warnings.append(
                note(
                    "count_by_difference",
                    "Empty values of {column} ({count} in all) were taken as the catch less its other part.",
                    column=name,
                    count=count,
                )
            )
    return found


def _never_as_zero(name: str, part: Matrix, other: Matrix, warnings: list[Caveat]) -> Matrix:
    """An age that a part counts in no year, though the `other` count has fish, is never in that part."""
    never = [
        not any(cell.value > 0 for cell in own)
        and any(math.isnan(a.value) and b.value > 0 for a, b in zip(own, others, strict=True))
        for own, others in zip(zip(*part.cells, strict=True), zip(*other.cells, strict=True), strict=True)
    ]
    if not any(never):
        return part
    warnings.append(
        note(
            "empty_count_is_zero",
            "At age {ages}, {column} is empty or zero in every year though fish were caught; zero was used.",
            column=name,
            ages=list(compress(part.ages or [], never)),
        )
    )
    cells = [
        [c._replace(value=0.0) if zero else c for c, zero in zip(row, never, strict=True)]
        for row in part.cells
    ]
    return replace(part, cells=cells)


def without_gaps(tables: Mapping[str, Matrix], warnings: list[Caveat]) -> Matrix:
    """An unknown landed fraction takes that age's mean over the other years.

    At an age that has none, all is landed, unless only its discards have a weight.
    """
    landed, f = tables["landed_fraction"], tables["f"]

    def known(name: str, age: int) -> list[float]:
        values = (row[age].value for row in tables[name].cells) if name in tables else ()
        return [value for value in values if value >= 0]

    def usual(age: int) -> float:
        if own := known("landed_fraction", age):
            return sum(own) / len(own)
        only_discarded = any(known("discards_weight", age)) and not any(known("landings_weight", age))
        return 0.0 if only_discarded and "landings_weight" in tables else 1.0

    fills = [usual(age) for age in range(len(landed.cells[0]))]
    gaps = [
        (year, age)
        for year, (row, rates) in enumerate(zip(landed.cells, f.cells, strict=True))
        for age, (cell, rate) in enumerate(zip(row, rates, strict=True))
        if math.isnan(cell.value) and rate.value > 0
    ]
    # Without any discards, there is nothing else that a gap could hold.
    if gaps and min(fills) < 1:
        warnings.append(
            note(
                "landed_fraction_filled",
                "At age {ages}, the landed fraction is unknown in some years ({count} values in all). It "
                "took the mean of that age's other years, or else 1, or 0 where only discards have a weight.",
                count=len(gaps),
                ages=sorted({(landed.ages or [0])[age] for _, age in gaps}),
            )
        )
    cells = [
        [c._replace(value=fill) if math.isnan(c.value) else c for c, fill in zip(row, fills, strict=True)]
        for row in landed.cells
    ]
    return replace(landed, cells=cells)


def as_counts_or_shares(tables: dict[str, Matrix], warnings: list[Caveat]) -> None:
    """SAM's lf.dat holds the landed fraction in some assessments, and the landed numbers in others."""
    if "landed_fraction" in tables and "catch_n" in tables and "landings_n" not in tables:
        given = [x for x in _values(tables["landed_fraction"]) if x > 0]
        if sum(x > 1.05 for x in given) > len(given) / 2 and max(given) != 100:
            table = tables["landings_n"] = replace(
                tables.pop("landed_fraction"), scale=tables["catch_n"].scale
            )
            warnings.append(
                note(
                    "fraction_read_as_numbers",
                    "{file} holds values far above 1, so it was read as the landed numbers, not their "
                    "fraction.",
                    file=table.path.name,
                )
            )


def _values(table: Matrix) -> list[float]:
    return [cell.value for row in table.cells for cell in row]


def _share(part: float, whole: float) -> float:
    if not (whole > 0 and part >= 0):
        return math.nan
    # Tables are rounded, so a part can just exceed its whole.
    return 1.0 if whole < part <= 1.05 * whole + 0.5 else part / whole


def _taken(tables: Mapping[str, Matrix]) -> list[float] | None:
    """Roughly what F takes of N, to judge by where there is no catch in numbers."""
    if "n" not in tables or "f" not in tables:
        return None
    return [
        n * -math.expm1(-f) if f >= 0 else math.nan
        for n, f in zip(*map(_values, (tables["n"], tables["f"])), strict=True)
    ]


def _factors(
    counts: dict[str, Matrix], taken: list[float] | None, warnings: list[Caveat]
) -> dict[str, float]:
    """What puts the counts in one unit: their stated units, unless their values prove one of those wrong."""
    stated = [table.scale for table in counts.values() if table.scale]
    k = {name: table.scale or (stated[0] if stated else 1.0) for name, table in counts.items()}
    values = {name: [x * k[name] for x in _values(table)] for name, table in counts.items()}
    file = next(iter(counts.values())).path
    file = file if len({table.path for table in counts.values()}) == 1 else file.parent
    if "catch_n" in counts and len(counts) == 2:
        odd = _part_out_of_scale(values)
    elif whole := values.get("catch_n", taken):
        rows = [
            row for row in zip(values["landings_n"], values["discards_n"], whole, strict=True) if sum(row) > 0
        ]
        odd = _odd_one_out(rows, "catch_n" in counts)
        if not odd and "catch_n" in counts and rows and not 0.5 < (ratio := _total(rows)) < 2:
            warnings.append(
                grave(
                    "catch_parts_disagree",
                    "In {file}, landings and discards in numbers sum to {ratio} times the catch; the landed "
                    "fraction was taken from them, and may be wrong.",
                    file=file.name,
                    ratio=ratio,
                )
            )
    else:
        odd = None
    if odd:
        name, factor = odd
        k[name] *= factor
        warnings.append(
            caution(
                "catch_part_rescaled",
                "In {file}, {column} is in another unit than the other numbers caught, and agrees with "
                "them only when multiplied by {factor:g}; that was done.",
                file=file.name,
                column=name,
                factor=factor,
            )
        )
    return k


_Rows = list[tuple[float, float, float]]


def _total(rows: _Rows) -> float:
    whole = sum(row[2] for row in rows)
    return sum(row[0] + row[1] for row in rows) / whole if whole > 0 else 1.0


def _odd_one_out(rows: _Rows, exact: bool) -> tuple[str, float] | None:
    """The count that makes landings plus discards equal the catch once it is rescaled, and its factor."""

    def misfit(name: str = "", factor: float = 1) -> float:
        a, b, c = (factor if name == own else 1 for own in COUNTS)
        whole = c * sum(row[2] for row in rows)
        return sum(abs(a * kept + b * lost - c * total) for kept, lost, total in rows) / whole if whole else 0

    stated = misfit()
    for factors, most in ((_THOUSANDFOLD, _AGREES), (_TENFOLD, _EXACT if exact else 0)):
        best = min(product(COUNTS, factors), key=lambda option: misfit(*option))
        # Shrinking a part to nothing also helps where it is merely too large, so it must fill the gap.
        fills = stated > 10 or misfit(*best) < misfit(best[0], 0) / 2 or best[0] == "catch_n"
        better = misfit(*best) < min(most, stated / (5 if exact else 2))
        if stated > (_EXACT if exact else _AGREES) and better and fills:
            return best if exact or best[0] != "catch_n" else None
    return None


def _part_out_of_scale(values: dict[str, list[float]]) -> tuple[str, float] | None:
    """At some age nearly all the catch is landed, and no part exceeds it."""
    name = "landings_n" if "landings_n" in values else "discards_n"
    pairs = [(part, whole) for part, whole in zip(values[name], values["catch_n"], strict=True) if whole > 0]
    shares = sorted(part / whole for part, whole in pairs if part > 0)
    highest = shares[int(0.95 * (len(shares) - 1))] if shares else 1
    factors = [factor for factor in _THOUSANDFOLD if factor < 1 or name == "landings_n"]
    return next(((name, factor) for factor in factors if 0.2 < highest * factor < 1.05), None)
