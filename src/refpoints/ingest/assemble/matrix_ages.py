"""Put tables with the same years on the ages of the assessment."""

import math
from collections.abc import Mapping
from dataclasses import replace

from refpoints.errors import InputError
from refpoints.ingest.parsing.matrix import Matrix
from refpoints.ingest.parsing.source import Cell
from refpoints.text import Caveat, Text, note

_COUNTS = ("catch_n", "landings_n", "discards_n")
# The parts of a catch, of which one may be empty at ages that are never landed or never discarded.
_FAMILIES = (_COUNTS, ("catch_weight", "landings_weight", "discards_weight"))
_OWN_COUNTS = {"landings_weight": "landings_n", "discards_weight": "discards_n"}
# Only the shares of ages within a plus group depend on this, where there is no table of M.
_USUAL_M = 0.2


def on_common_ages(tables: Mapping[str, Matrix], warnings: list[Caveat]) -> dict[str, Matrix]:
    """The ages are those of N, or else of F, without empty ones at either end."""
    model = next((tables[name] for name in ("n", "f") if name in tables and tables[name].ages), None)
    ages = _filled_ages(model, model is tables.get("n")) if model else []
    if model is None or not ages:
        raise InputError(
            str(tables["f"].path), "neither N nor F is given by age", "Give a value for each age."
        )
    ages = _with_biology(ages, tables, warnings)
    result = {}
    for name, table in tables.items():
        if table.ages is None:
            result[name] = replace(table, ages=ages, cells=[row * len(ages) for row in table.cells])
            continue
        if table.ages[0] > ages[-1] or table.ages[-1] < ages[0]:
            raise InputError(
                str(table.path),
                f"it has none of the ages of {model.path.name}, {ages[0]}–{ages[-1]}",
                "Use the tables of one assessment.",
            )
        if table.ages[-1] > ages[-1] and table is not model and model.plus_group is not False:
            table = _collapsed(name, table, ages[-1], tables, warnings)
        result[name] = table
    family = {name: [result[key] for key in names if key in result] for names in _FAMILIES for name in names}
    return {
        name: table
        if tables[name].ages is None
        else _extended(name, table, family.get(name, []), ages, warnings)
        for name, table in result.items()
    }


def _with_biology(ages: list[int], tables: Mapping[str, Matrix], warnings: list[Caveat]) -> list[int]:
    """Some models also count fish too young to have an M, or a weight although a few are mature."""
    m, weight, maturity = (tables.get(name) for name in ("m", "stock_weight", "maturity"))
    first = max(ages[0], m.ages[0] if m and m.ages else 0)
    if weight and weight.ages:
        years = range(len(weight.cells))
        if any(_at(maturity, year, age) for year in years for age in range(first, weight.ages[0])):
            first = weight.ages[0]
    if not ages[0] < first < ages[-1]:
        return ages
    warnings.append(
        note(
            "young_ages_dropped", "Ages below {age} were left out, as they have no M or no weight.", age=first
        )
    )
    return ages[first - ages[0] :]


def _filled_ages(table: Matrix, numbers: bool) -> list[int]:
    """An F of zero is a value, but numbers that are always zero are padding."""
    ages = [
        age
        for age, cells in zip(table.ages or [], zip(*table.cells, strict=True), strict=True)
        if any(not math.isnan(cell.value) and not (numbers and cell.value == 0) for cell in cells)
    ]
    return list(range(ages[0], ages[-1] + 1)) if ages else []


def _collapsed(
    name: str, table: Matrix, last: int, tables: Mapping[str, Matrix], warnings: list[Caveat]
) -> Matrix:
    """Numbers from age `last` are summed. Other values take their mean, weighted by the catch in numbers."""
    assert table.ages is not None
    start = table.ages.index(last)
    catches = (tables.get(key) for key in (_OWN_COUNTS.get(name, "catch_n"), *_COUNTS[:2]))
    catch = next((c for c in catches if c and c.ages and c.ages[0] <= last < c.ages[-1]), None)
    rows, varied = [], False
    for year, row in enumerate(table.cells):
        # A weight of zero means that no fish of that age was seen.
        known = {
            k: cell.value
            for k, cell in enumerate(row[start:])
            if cell.value > 0 or (cell.value == 0 and not name.endswith("_weight"))
        }
        value = next(iter(known.values()), row[start].value)
        if name in _COUNTS and known:
            value = sum(known.values())
        elif len(set(known.values())) > 1:
            varied = True
            shares = [_at(catch, year, last + k) for k in known]
            if not sum(shares) > 0:
                z = _at(tables["f"], year, last) + (_at(tables.get("m"), year, last) or _USUAL_M)
                shares = [math.exp(-z * (k - min(known))) for k in known]
            value = sum(s * x for s, x in zip(shares, known.values(), strict=True)) / sum(shares)
        rows.append([*row[:start], row[start]._replace(value=value)])
    if varied:
        warnings.append(
            note(
                "plus_group_merged",
                "Ages {first}–{last} of {column} were merged into the plus group, weighted by {weights}.",
                first=last,
                last=table.ages[-1],
                column=name,
                weights=Text("the catch in numbers") if catch else Text("survival at that year's mortality"),
            )
        )
    return replace(table, ages=table.ages[: start + 1], cells=rows)


def _at(table: Matrix | None, year: int, age: int) -> float:
    """The value in a row at an age, or zero if there is none."""
    if table is None or age not in (ages := table.ages or [age]):
        return 0.0
    value = table.cells[year][ages.index(age)].value
    return value if value > 0 else 0.0


def _extended(
    name: str, table: Matrix, family: list[Matrix], ages: list[int], warnings: list[Caveat]
) -> Matrix:
    """Older ages repeat the last. Younger ones are unfished and immature, and otherwise unknown.

    Where another table of its `family` goes on to older ages, this one is empty there, and does not end.
    """
    own = _filled_ages(table, False) or table.ages or []
    offset = (table.ages or [])[0]
    ends = not any(age > own[-1] for other in family for age in _filled_ages(other, False))
    young, old = ([a for a in ages if a < own[0]], [a for a in ages if a > own[-1] and ends])
    # Where most fish of the first age given are mature, younger ones may be too.
    immature = name == "maturity" and not any(row[own[0] - offset].value > 0.5 for row in table.cells)
    zero = name == "f" or immature

    def at(row: list[Cell], age: int) -> Cell:
        cell = row[min(max(age, own[0]), own[-1]) - offset]
        if age < own[0] and not name.endswith("_spawning"):
            return cell._replace(value=0.0 if zero and any(c.value >= 0 for c in row) else math.nan)
        return cell if age <= own[-1] or ends else cell._replace(value=math.nan)

    if young and zero:
        warnings.append(
            note(
                "young_ages_zero",
                "There is no {column} at age {ages}; zero was used.",
                column=name,
                ages=young,
            )
        )
    if old and name not in _COUNTS:
        warnings.append(
            note(
                "old_ages_repeated",
                "The values of {column} end at age {own}; they were repeated up to age {last}.",
                column=name,
                own=own[-1],
                last=ages[-1],
            )
        )
    return replace(table, ages=ages, cells=[[at(row, age) for age in ages] for row in table.cells])
