"""Join tables of year by age, which may differ in their years and ages, into one table at age.

The Snakefile imports the readers that use this, so it loads no numerical library.
"""

import math
from collections.abc import Mapping
from itertools import chain
from pathlib import Path

from refpoints.errors import InputError
from refpoints.ingest.assemble.catch_shares import as_counts_or_shares, landed_fraction, without_gaps
from refpoints.ingest.assemble.matrix_ages import on_common_ages
from refpoints.ingest.parsing.matrix import Matrix, checked, mapped
from refpoints.ingest.parsing.source import Cell
from refpoints.ingest.raw import AT_AGE_COLUMNS, Records
from refpoints.text import Caveat, Text, note

__all__ = ["Matrix", "join", "plus_group"]

# A year needs these. The others only weight or split the catch.
_ESSENTIAL = ("n", "f", "m", "maturity", "stock_weight", "catch_weight")
# Catch numbers that end earlier than this mean that ageing stopped, not that a forecast began.
_LONGEST_FORECAST = 10


def join(path: Path, matrices: Mapping[str, Matrix], warnings: list[Caveat]) -> Records:
    """Keys are `raw.AT_AGE_COLUMNS`, `catch_n`, `landings_n`, `discards_n` and `discards_weight`.

    A table that holds no number counts as absent. Ages are those of N, or else of F. Years are those that
    all the essential tables share, without forecasts, and with one year of survivors if N has it.
    """
    tables = {name: checked(table) for name, table in matrices.items() if _has_data(name, table)}
    _require(path, tables)
    as_counts_or_shares(tables, warnings)
    years, survivors = _years(path, tables, warnings)
    rows = None if years is None else years + survivors
    anchors = _anchors(tables, rows)
    tables = {name: table.in_years(years if name == "f" else rows) for name, table in tables.items()}
    tables["f"] = tables["f"].in_years(rows)
    tables = on_common_ages(tables, warnings)
    _split_catch(tables, warnings)
    _complete_weights(path, tables, warnings)
    ages = tables["f"].ages or []
    columns = {
        name: [cell for row in tables[name].cells for cell in row]
        for name in AT_AGE_COLUMNS
        if name in tables
    }
    columns["age"] = [anchor._replace(value=float(age)) for anchor in anchors for age in ages]
    if rows is not None:
        columns["year"] = [anchor for anchor in anchors for _ in ages]
    scales = {name: scale for name in columns if name in tables and (scale := tables[name].scale)}
    return Records(path, columns, scales)


def plus_group(matrices: Mapping[str, Matrix]) -> bool | None:
    """What N or F, or else any table with the same last age, says of the last age."""
    own = [matrices[name] for name in ("n", "f") if name in matrices]
    last = next((max(table.ages) for table in own if table.ages), None)
    alike = [table for table in matrices.values() if table.ages and max(table.ages) == last]
    return next((table.plus_group for table in own + alike if table.plus_group is not None), None)


def _has_data(name: str, table: Matrix) -> bool:
    """Programs fill unused weights and catches with zeros."""
    values = (cell.value for row in table.cells for cell in row)
    if name.endswith(("_weight", "_n")) and name != "discards_n":
        return any(value > 0 for value in values)
    return not all(map(math.isnan, values))


def _require(path: Path, tables: Mapping[str, Matrix]) -> None:
    for name, label in (("f", "fishing mortality"), ("maturity", "maturity")):
        if name not in tables:
            raise InputError(
                str(path),
                f"there is no {label} at age",
                "Add it. Both the inputs and the results of the assessment are needed.",
            )
    if not any(name in tables for name in ("stock_weight", "catch_weight", "landings_weight")):
        raise InputError(str(path), "there are no weights at age", "Add those of the stock and the catch.")


def _years(
    path: Path, tables: Mapping[str, Matrix], warnings: list[Caveat]
) -> tuple[list[int] | None, list[int]]:
    """The years that have everything, and the year after them if it has only survivors."""
    dated = [tables[name] for name in _ESSENTIAL if name in tables and tables[name].years]
    if not dated:
        return None, []
    closed = _closed_years(tables)
    filled = [
        sorted({*table.filled_years(), *(closed if table is tables["f"] else [])}) or table.years or []
        for table in dated
    ]
    first, last = max(years[0] for years in filled), min(years[-1] for years in filled)
    if first > last:
        spans = ", ".join(f"{t.path.name} {y[0]}–{y[-1]}" for t, y in zip(dated, filled, strict=True))
        raise InputError(str(path), f"the tables share no year ({spans})", "Use those of one assessment.")
    last = _last_with_catch(tables, first, last)
    estimated = (tables["n"].filled_years() if "n" in tables else []) or tables["f"].filled_years()
    survivors = [last + 1] if last + 1 in estimated and last + 1 not in tables["f"].filled_years() else []
    start = min(years[0] for years in filled)
    if start < first:
        warnings.append(
            note(
                "early_years_dropped",
                "The years before {first} were left out, as some tables at age lack them.",
                first=first,
            )
        )
    if (end := max(years[-1] for years in filled)) > last + len(survivors):
        short = {table.path.name for table, years in zip(dated, filled, strict=True) if years[-1] == last}
        warnings.append(
            note(
                "forecast_years_dropped",
                "The tables at age run to {end}, but the years after {last} lack catches or estimates; "
                "they were taken as forecasts and left out.",
                hint=Text("See {files}.", files=sorted(short)) if short - {path.name} else None,
                end=end,
                last=last + len(survivors),
            )
        )
    # A year that a table skips stays out, and is refused later unless `years` avoids it.
    shared = set(range(first, last + 1)).intersection(*(table.years or [] for table in dated))
    return sorted(shared), survivors


def _closed_years(tables: Mapping[str, Matrix]) -> set[int]:
    """A closed fishery has zeros for the catch too. Without them, zeros for F at either end are padding."""
    catch = tables.get("catch_n") or tables.get("landings_n")
    return set(tables["f"].zero_years()).intersection(catch.zero_years() if catch else [])


def _last_with_catch(tables: Mapping[str, Matrix], first: int, last: int) -> int:
    catch = tables.get("catch_n") or tables.get("landings_n")
    if catch is None or not catch.years:
        return last
    caught = max(_closed_years(tables).union(catch.filled_years()), default=last)
    return caught if max(first, last - _LONGEST_FORECAST) <= caught < last else last


def _anchors(tables: Mapping[str, Matrix], years: list[int] | None) -> list[Cell]:
    """Each year with a line for messages: in the table that lacks the next year, if there is one."""
    dated = [tables[name] for name in _ESSENTIAL if name in tables and tables[name].years]
    anchors = []
    for year in years or [0]:
        table = next((table for table in dated if year + 1 not in (table.years or [])), tables["f"])
        anchors.append(Cell(float(year), table.in_years([year]).cells[0][0].line))
    return anchors


def _split_catch(tables: dict[str, Matrix], warnings: list[Caveat]) -> None:
    if "landed_fraction" not in tables and (shares := landed_fraction(tables, warnings)):
        tables["landed_fraction"] = shares
    if "landed_fraction" in tables:
        tables["landed_fraction"] = without_gaps(tables, warnings)


def _ratio(table: Matrix, other: Matrix) -> float:
    """The factor that puts `table` in the unit of `other`."""
    return table.scale / other.scale if table.scale and other.scale else 1.0


def _from_other_weights(tables: dict[str, Matrix], warnings: list[Caveat]) -> None:
    """Catch weight = p·landings weight + (1 − p)·discards weight, for whichever of the first two is empty."""
    landed, kept, lost = (tables[name] for name in ("landed_fraction", "landings_weight", "discards_weight"))
    caught = tables.get("catch_weight")

    def whole(wl: float, wd: float, p: float) -> float:
        wl, wd = wl or math.nan, _ratio(lost, kept) * wd or math.nan
        return (p * wl if p else 0) + ((1 - p) * wd if p < 1 else 0)

    summed = mapped(whole, kept, lost, landed)
    if caught is None:
        tables["catch_weight"] = summed
        return

    def landings(wc: float, wd: float, p: float) -> float:
        # Where few are landed, the difference is mostly rounding.
        rest = (1 - p) * _ratio(lost, kept) * wd if p < 1 else 0
        return (_ratio(caught, kept) * wc - rest) / p if p > 0.05 and (wd > 0 or p == 1) else math.nan

    implied = {
        "catch_weight": mapped(lambda w: w * _ratio(kept, caught), summed),
        "landings_weight": mapped(landings, caught, lost, landed),
    }
    for name, other in implied.items():
        table = mapped(lambda own, found: found if found > 0 and not own > 0 else own, tables[name], other)
        pairs = zip(chain(*tables[name].cells), chain(*table.cells), strict=True)
        if count := sum(new.value > 0 and not old.value > 0 for old, new in pairs):
            warnings.append(
                note(
                    "weights_implied",
                    "Zero or missing values of {column} ({count} in all) were worked out from the other "
                    "weights of the catch.",
                    column=name,
                    count=count,
                )
            )
        tables[name] = table


def _complete_weights(path: Path, tables: dict[str, Matrix], warnings: list[Caveat]) -> None:
    landed, kept, lost = (tables.get(n) for n in ("landed_fraction", "landings_weight", "discards_weight"))
    if landed and kept and lost:
        _from_other_weights(tables, warnings)
    if landed and not kept and all(cell.value == 1 for row in landed.cells for cell in row):
        del tables["landed_fraction"]
    for name, others in (
        ("catch_weight", ("landings_weight", "stock_weight")),
        ("stock_weight", ("catch_weight",)),
    ):
        if name not in tables:
            other = next(other for other in others if other in tables)
            tables[name] = tables[other]
            warnings.append(
                note(
                    "table_borrowed",
                    "{file} has no {column}; {other} was used.",
                    file=path.name,
                    column=name,
                    other=other,
                )
            )
