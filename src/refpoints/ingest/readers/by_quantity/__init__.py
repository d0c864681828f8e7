"""A stock from a table of year by age for each quantity: a folder's files, or a workbook's sheets."""

import math
from collections.abc import Collection
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from refpoints.errors import InputError
from refpoints.ingest.assemble.matrices import join, plus_group
from refpoints.ingest.parsing.bounds import check_ages, check_years
from refpoints.ingest.parsing.headings import ROW_NAMES, kind_of
from refpoints.ingest.parsing.matrix import Matrix, checked
from refpoints.ingest.parsing.quantities import ANY_WEIGHT, AT_AGE, squashed
from refpoints.ingest.parsing.source import Cell, whole_number
from refpoints.ingest.parsing.table import TidyTable, ages_in, some, unused_columns
from refpoints.ingest.parsing.tidy import UNLABELLED, name_of
from refpoints.ingest.raw import Assessment
from refpoints.ingest.readers.by_quantity.totals import read_totals
from refpoints.text import Caveat, note

_NEEDED = (("f", "n"), ("maturity",), ("stock_weight", "catch_weight", "landings_weight", ANY_WEIGHT))


def lacking(names: Collection[str]) -> str | None:
    """The first quantity that a stock cannot do without."""
    return next((options[0] for options in _NEEDED if not any(name in names for name in options)), None)


def are_enough(tables: list[TidyTable]) -> bool:
    return not lacking({name for table in tables for name in table.names})


def read(path: Path, tables: list[TidyTable], totals: list[TidyTable]) -> Assessment:
    """No two of the `tables` at age hold the same quantity."""
    sources = _sources(path, tables, totals)
    warnings: list[Caveat] = []
    for table in tables:
        used = [*table.keys, *(name for name, source in sources.items() if source is table)]
        if table.gathered or len(used) > len(table.keys) + 1:
            warnings += table.unused(used)
        warnings += table.warnings(used)
    matrices, labelled = _matrices(sources)
    if ANY_WEIGHT in matrices:
        matrices["stock_weight" if "stock_weight" not in matrices else "catch_weight"] = matrices.pop(
            ANY_WEIGHT
        )
    landings = sources.get("landings_n")
    if landings and squashed(name_of(landings)) == "latage" and _holds_lengths(matrices["landings_n"]):
        del matrices["landings_n"]
        warnings.append(
            note(
                "lengths_unused",
                "{file} rises with age, so it holds lengths, not landings; it was not used.",
                file=landings.source,
            )
        )
    from_numbers = "f" not in matrices
    if from_numbers:
        matrices["f"] = _total_mortality(checked(matrices["n"]))
    at_age = replace(join(path, matrices, warnings), f_includes_m=from_numbers, ages_from_zero=not labelled)
    if path.is_dir():
        totals = [_in_tonnes(table, warnings) for table in totals]
    series = read_totals(totals, at_age, warnings)
    return replace(series, at_age=at_age, plus_group=plus_group(matrices), warnings=tuple(warnings))


def _in_tonnes(table: TidyTable, warnings: list[Caveat]) -> TidyTable:
    """A folder's SSB is in tonnes, so one in another measure is left to be derived."""
    if others := [column.heading for column in table.columns if column.meaning.measure]:
        warnings.append(unused_columns(table, others))
    return replace(table, columns=tuple(column for column in table.columns if not column.meaning.measure))


def _sources(path: Path, tables: list[TidyTable], totals: list[TidyTable]) -> dict[str, TidyTable]:
    """The table of each quantity."""
    for table in tables:
        table.check()
    sources = {name: table for table in tables for name in (*AT_AGE, ANY_WEIGHT) if name in table}
    if sources.keys() >= {"stock_weight", "catch_weight"}:
        sources.pop(ANY_WEIGHT, None)
    counted = "n" in sources or any("recruits" in table.names for table in totals)
    dated = any("year" in table.names for table in tables)
    if missing := lacking(sources) or (None if counted or not dated else "n"):
        usual = AT_AGE[missing].split()[0]
        if path.is_dir():
            cure = f"Add {usual}.csv. For a TAF analysis, name the folder that holds data/ and output/."
        elif len(sources) == 1:
            cure = "Let `data` name a folder or a workbook with a table for each quantity."
        else:
            cure = f"Add it, as a sheet, a table or a quantity called {usual} or {missing}."
        raise InputError(str(path), f"there is no table `{usual}`, only {some(list(sources))}", cure)
    return sources


def _matrices(sources: dict[str, TidyTable]) -> tuple[dict[str, Matrix], bool]:
    """The tables, and whether their ages are known. ageproR's rows have only R's numbers, or no labels."""
    agepro = any(squashed(name_of(table)) == "watasea" for table in sources.values())

    def is_labelled(table: TidyTable) -> bool:
        ages = list(dict.fromkeys(table["age"].texts))
        counted = table["age"].heading.lower() in ROW_NAMES and ages == [str(i + 1) for i in range(len(ages))]
        return table["age"].heading != UNLABELLED and not (agepro and counted)

    matrices = {name: _matrix(table, name) for name, table in sources.items()}
    known = [matrices[name] for name, table in sources.items() if is_labelled(table)]
    model = (known or list(matrices.values()))[0]
    ages = sorted(model.ages or []) if known else list(range(len(model.ages or [])))
    for name, table in sources.items():
        if not is_labelled(table):
            if len(matrices[name].ages or []) != len(ages):
                raise InputError(
                    table.header.place,
                    f"its rows have no ages, and are not as many as the ages of {model.path.name}",
                    "Add a first column, `Age`.",
                )
            matrices[name] = replace(matrices[name], ages=ages)
    return matrices, bool(known)


def _matrix(table: TidyTable, name: str) -> Matrix:
    """Empty where a year lacks an age. One row that is not named for a year holds for all years."""
    labels, plus = ages_in(table["age"].entries)
    values, dated = table.numbers(name), "year" in table.names
    years = [whole_number(cell, "year") for cell in table.numbers("year")] if dated else [0] * len(labels)
    found: dict[tuple[int, int], Cell] = {}
    for year, label, cell in zip(years, labels, values, strict=True):
        if (year, age := int(label.value)) in found:
            raise _repeated(table, year if dated else None, age, found[year, age], cell)
        found[year, age] = cell
    if table.gathered:
        found = {key: cell for key, cell in found.items() if not math.isnan(cell.value)} or found
    own_years, ages = (sorted({key[i] for key in found}) for i in (0, 1))
    check_years(own_years[-1] - own_years[0] + 1, table.header.place)
    check_ages(ages[-1] - ages[0] + 1, table.header.place)
    gap = Cell(math.nan, table.header)
    cells = [[found.get((year, age), gap) for age in ages] for year in own_years]
    scale = None if kind_of(name) == "share" else table[name].meaning.scale
    plus = plus if ages[-1] == max(label.value for label in labels) else None
    return Matrix(table.header.path, own_years if dated else None, ages, cells, plus, scale)


def _repeated(table: TidyTable, year: int | None, age: int, first: Cell, second: Cell) -> InputError:
    if year is None and first.line != second.line and table["age"].entries[0].line == table.header:
        return InputError(table.header.place, "the rows have no years", "Add a first column, `Year`.")
    across_ages = table["age"].entries[0].line == table.header
    if not table["age"].style.spread and year is not None:
        return InputError(second.line.place, f"year {year}, age {age} comes twice", "Keep it once.")
    what, label = (
        ("age", age) if year is None or across_ages == (first.line == second.line) else ("year", year)
    )
    return InputError(second.line.place, f"{what} {label} comes twice", f"Keep each {what} once.")


def _holds_lengths(table: Matrix) -> bool:
    """`latage` is landings at age to some groups and length at age to others."""
    steps = [
        b.value > a.value
        for row in checked(table).cells
        for a, b in pairwise(row)
        if a.value > 0 and b.value > 0
    ]
    longest = max((cell.value for row in table.cells for cell in row if cell.value > 0), default=0)
    # In millimetres at most.
    return sum(steps) > 0.8 * len(steps) and longest < 3000


def _total_mortality(n: Matrix) -> Matrix:
    """Z = ln(N[y, a] / N[y+1, a+1]). The last two ages, which a plus group mixes, repeat the one before."""
    if n.years is None or len(n.years) < 2 or len(n.ages or []) < 3:
        raise InputError(
            str(n.path), "there is no F, and too few years or ages to derive it", "Add fatage.csv."
        )
    years, rows = [], []
    for (year, now), (following, then) in pairwise(zip(n.years, n.cells, strict=True)):
        if following == year + 1:
            z = [
                a._replace(
                    value=max(math.log(a.value) - math.log(b.value), 0)
                    if min(a.value, b.value) > 0
                    else math.nan
                )
                for a, b in zip(now[:-2], then[1:-1], strict=True)
            ]
            years.append(year)
            rows.append([*z, z[-1], z[-1]])
    if not years:
        raise InputError(
            str(n.path), "there is no F, and no two years in a row to derive it", "Add fatage.csv."
        )
    return replace(n, years=years, cells=rows)
