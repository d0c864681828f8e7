"""The two flat forms of a tidy table: a series by year, and a table at age."""

import math
import re
from dataclasses import replace
from itertools import pairwise
from typing import cast, get_args

from refpoints.errors import InputError
from refpoints.ingest.assemble.catch_shares import COUNTS, landed_fraction, without_gaps
from refpoints.ingest.parsing.bounds import check_ages, check_years
from refpoints.ingest.parsing.headings import kind_of
from refpoints.ingest.parsing.matrix import Matrix
from refpoints.ingest.parsing.quantities import ANY_WEIGHT, AT_AGE
from refpoints.ingest.parsing.source import Cell, whole_number
from refpoints.ingest.parsing.table import TidyTable, ages_in
from refpoints.ingest.parsing.tidy import is_sag
from refpoints.ingest.raw import AT_AGE_COLUMNS, SERIES_COLUMNS, Assessment, Records
from refpoints.ingest.readers.log_sds import log_sds
from refpoints.measures import SsbMeasure
from refpoints.text import Caveat, caution, note

_SERIES = ("year", "year_class", *SERIES_COLUMNS)
_AT_AGE = ("year", "age", "selectivity", *AT_AGE_COLUMNS)
_BIOLOGY = {"maturity", "stock_weight", "catch_weight"}
# How the header of the series.csv among our own results starts.
_OUR_SERIES = ["year", *SERIES_COLUMNS, "year_class"]


def form_of(table: TidyTable) -> str | None:
    """`series`, `at_age` or `survey`, if the table holds any part of one."""
    names = set(table.names)
    if "age" in names and (names & _BIOLOGY or (names & {*AT_AGE, ANY_WEIGHT} and "ssb" not in names)):
        return "at_age"
    if names & {"ssb", "recruits"} or is_sag(table):
        return "series"
    if "age" in names:
        return None
    if "index" in names:
        return "survey"
    return "series" if "year" in names and names & {*SERIES_COLUMNS, "f"} else None


def is_complete(table: TidyTable) -> bool:
    """Whether it is a whole series, or a whole table at age."""
    names = set(table.names)
    if form_of(table) == "at_age":
        return names >= _BIOLOGY and bool(names & {"f", "selectivity"})
    return names >= {"ssb", "recruits"} or is_sag(table)


def is_nearly_whole(table: TidyTable) -> bool:
    return bool(_BIOLOGY.intersection(table.names)) and len(AT_AGE.keys() & set(table.names)) > 2


def series(table: TidyTable) -> Assessment:
    table = table.renamed("f", "fbar")
    year = "year_class" if "year_class" in table.names and "year" not in table.names else "year"
    table.require(year, "ssb", "recruits")
    columns = {"year": table.numbers(year)} | {
        name: table.numbers(name) for name in SERIES_COLUMNS if name in table or name in ("ssb", "recruits")
    }
    spreads = log_sds(table, columns)
    rest = replace(table, columns=tuple(c for c in table.columns if not any(c is s for s in spreads.sources)))
    known = (*_SERIES, *(name for name in ("ssb_unit", "ssb_log_sd") if name in table))
    warnings = rest.unused(known) + table.warnings(_SERIES) + spreads.warnings
    records = _with_skipped_years(table, records_of(table, columns | spreads.columns), warnings)
    lag = _lag(table)
    if _is_ours(table) and not records.scales:
        records = replace(records, scales={name: 1.0 for name in columns if name not in ("year", "fbar")})
    recruit_ages = table["recruits"].meaning.ages
    return Assessment(
        series=records,
        paired=lag == 0,
        recruitment_age=lag or (recruit_ages[0] if recruit_ages else None),
        fbar_ages=table["fbar"].meaning.ages if "fbar" in table else None,
        warnings=tuple(warnings),
        ssb_measure=_measure(table),
    )


def _with_skipped_years(table: TidyTable, records: Records, warnings: list[Caveat]) -> Records:
    """Where the years are out of order, or mostly absent, a gap is more likely a mistyped year."""
    whole, gaps = every_year(records)
    years = [cell.value for cell in records.columns["year"]]
    ordered = table.gathered or len({a < b for a, b in pairwise(years)}) == 1
    if not gaps or not ordered or len(gaps) > len(years):
        return records
    warnings.append(
        caution(
            "years_missing",
            "{file} has no row for {years}, so those years were taken as unknown.",
            file=table.source,
            years=gaps,
        )
    )
    return whole


def every_year(records: Records) -> tuple[Records, list[int]]:
    """The records with an empty row for each year that they skip, and those years."""
    years = records.columns["year"]
    given, line = {int(cell.value) for cell in years}, years[0].line
    gaps = [year for year in range(min(given), max(given)) if year not in given]
    columns = {
        name: [*cells, *(Cell(float(year) if name == "year" else math.nan, line) for year in gaps)]
        for name, cells in records.columns.items()
    }
    return replace(records, columns=columns), gaps


def _is_ours(table: TidyTable) -> bool:
    return table.names[: len(_OUR_SERIES)] == _OUR_SERIES


def _measure(table: TidyTable) -> SsbMeasure | None:
    """What SSB is in, by its heading, a title or a column `ssb_unit`."""
    measure = table["ssb"].meaning.measure
    for line, text in table["ssb_unit"].entries if "ssb_unit" in table else ():
        if text not in ((measure,) if measure else get_args(SsbMeasure)):
            cure = f"Write the same one of these in every row: {', '.join(get_args(SsbMeasure))}."
            raise InputError(line.place, f"ssb_unit is {text!r}", cure)
        measure = cast(SsbMeasure, text)
    return measure


def _lag(table: TidyTable) -> int | None:
    """The years from a row's year class to its SSB, if it has a year class."""
    if "year_class" not in table.names:
        return None
    if "year" not in table.names:
        return 0
    pairs = zip(table.numbers("year"), table.numbers("year_class"), strict=True)
    lags = {whole_number(year, "year") - whole_number(spawned, "year_class") for year, spawned in pairs}
    # In a table from elsewhere, the SSB could be of either year.
    if lags == {0} or (_is_ours(table) and len(lags) == 1 and min(lags) > 0):
        return lags.pop()
    raise InputError(
        table.header.place,
        "there are both `year` and `year_class`",
        "Keep `year_class` if each row's recruits came from that row's SSB; otherwise keep `year`.",
    )


def at_age(table: TidyTable) -> Assessment:
    table.check()
    if "value" in table.names and "age" in table.names and not AT_AGE.keys() & set(table.names):
        raise InputError(
            table.header.place,
            "this is a table by age, but neither its name nor its title says of what",
            "Let `data` name a folder or a workbook with a table for each quantity, such as natage and "
            "fatage.",
        )
    bare = "selectivity" in table.names and not {"f", "year"}.intersection(table.names)
    table.require("age", "selectivity" if bare else "f", "maturity", "stock_weight", "catch_weight")
    counts = [name for name in COUNTS if name in table]
    counted = "landed_fraction" not in table.names and len(counts) > 1
    known = [name for name in _AT_AGE if bare or name != "selectivity"] + counts * counted
    warnings = table.unused(known) + table.warnings(known)
    if "f" in table and re.search("harvest", table["f"].heading, re.IGNORECASE):
        warnings.append(
            note(
                "harvest_taken_as_f",
                "The column harvest of {file} was taken to be F, not a harvest rate.",
                file=table.source,
            )
        )
    required = {"f", *_BIOLOGY}.intersection(table.names)
    columns = {
        name: table.numbers(name) for name in ("year", *AT_AGE_COLUMNS) if name in table or name in required
    }
    if bare:
        columns["f"] = table.numbers("selectivity")
    columns["age"], plus_group = ages_in(table["age"].entries)
    if counted:
        columns["landed_fraction"] = _landed(table, columns, counts, warnings)
    if "year" in columns:
        columns["f"] = _without_placeholder(columns["f"], columns["year"], table.source, warnings)
    return Assessment(at_age=records_of(table, columns), plus_group=plus_group, warnings=tuple(warnings))


def _landed(
    table: TidyTable, columns: dict[str, list[Cell]], counts: list[str], warnings: list[Caveat]
) -> list[Cell]:
    """The landed fraction of each row, from the counts set out by age."""
    rows_of: dict[int, list[int]] = {}
    places = []
    for row, age in enumerate(columns["age"]):
        places.append((len(own := rows_of.setdefault(int(age.value), [])), int(age.value)))
        own.append(row)
    ages, depth = sorted(rows_of), max(map(len, rows_of.values()))

    def matrix(cells: list[Cell], scale: float | None = None) -> Matrix:
        found, gap = dict(zip(places, cells, strict=True)), cells[0]._replace(value=math.nan)
        grid = [[found.get((i, age), gap) for age in ages] for i in range(depth)]
        return Matrix(table.header.path, None, ages, grid, scale=scale)

    shares = landed_fraction(
        {name: matrix(table.numbers(name), table[name].meaning.scale) for name in counts}, warnings
    )
    assert shares is not None
    whole = without_gaps({"landed_fraction": shares, "f": matrix(columns["f"])}, warnings)
    return [whole.cells[i][ages.index(age)] for i, age in places]


def _without_placeholder(f: list[Cell], years: list[Cell], file: str, warnings: list[Caveat]) -> list[Cell]:
    """A last year with an F of 0 at every age holds survivors, and must not count in the selectivity."""
    last = max(year.value for year in years)
    now, before = ([c.value for c, y in zip(f, years, strict=True) if y.value == last - k] for k in (0, 1))
    if set(now) != {0} or not any(value > 0 for value in before):
        return f
    warnings.append(
        caution(
            "placeholder_f_at_age",
            "In {file}, F is 0 at every age in {year}, which may be a placeholder, so it was taken as "
            "unknown.",
            file=file,
            year=int(last),
        )
    )
    return [c._replace(value=math.nan) if y.value == last else c for c, y in zip(f, years, strict=True)]


def records_of(table: TidyTable, columns: dict[str, list[Cell]], **scales: float) -> Records:
    """The columns, within the limits, with the units of their headings or of `scales`."""
    for axis, check in (("year", check_years), ("age", check_ages)):
        if values := [whole_number(cell, axis) for cell in columns.get(axis, [])]:
            check(max(values) - min(values) + 1, table.header.place)
    for name in columns:
        if name in table and kind_of(name) != "share" and (scale := table[name].meaning.scale):
            scales[name] = scale
    # One `units` key cannot correct columns whose units differ, so it serves only those that have none.
    mixed = [
        name
        for name in scales
        if any(kind_of(other) == kind_of(name) and scales.get(other) != scales[name] for other in columns)
    ]
    return Records(table.header.path, columns, scales, tuple(mixed))
