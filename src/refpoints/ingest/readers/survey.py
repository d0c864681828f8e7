"""A survey index with catches: `year, index, catch`, optionally `cv` or `low, high`, and `mean_length`."""

from pathlib import Path

from refpoints.errors import InputError
from refpoints.ingest.parsing.headings import is_usual
from refpoints.ingest.parsing.table import TidyTable
from refpoints.ingest.parsing.tidy import first_tables, read_tables
from refpoints.ingest.parsing.workbook import is_workbook
from refpoints.ingest.raw import Assessment
from refpoints.ingest.readers.series_and_ages import every_year, form_of, records_of
from refpoints.text import note

_KNOWN = ("year", "index", "catch", "landings", "cv", "low", "high", "mean_length")


def recognises(path: Path) -> bool:
    """Whether it has an index and no assessment."""
    tables = _tables(path) if is_workbook(path) else first_tables(path)
    assessed = any(form_of(table) == "at_age" or {"ssb", "recruits"} & set(table.names) for table in tables)
    return not assessed and any(form_of(table) == "survey" for table in tables)


def _tables(path: Path) -> list[TidyTable]:
    return [table for own in read_tables(path).values() for table in own]


def read(path: Path) -> Assessment:
    tables = _tables(path)
    found = [table for table in tables if "index" in table.names] or (tables if len(tables) == 1 else [])
    if len(found) != 1:
        raise InputError(
            str(path), f"{len(found)} tables have a column `index`", "Keep one, with year, index, catch."
        )
    return from_table(found[0])


def from_table(table: TidyTable) -> Assessment:
    table.require("year", "index")
    unused = {"landings"} if "catch" in table else set()
    if "cv" in table:
        unused |= {"low", "high"}
    elif "low" in table or "high" in table:
        table.require("low", "high")
    known = [name for name in _KNOWN if name not in unused]
    columns = {name: table.numbers(name) for name in known if name in table or name == "index"}
    warnings = table.unused(known) + table.warnings([name for name in known if name != "index"])
    if not is_usual(heading := table["index"].heading):
        warnings.append(
            note(
                "index_inferred",
                "{file} was read as a survey. No column is headed index, so {heading} was taken as its "
                "index.",
                file=table.source,
                heading=heading,
            )
        )
    if "landings" in columns:
        warnings.append(
            note(
                "advice_for_landings",
                "{file} gives landings and no catch, so the advice is for landings.",
                file=table.source,
            )
        )
    # A year that has no row had no survey.
    return Assessment(survey=every_year(records_of(table, columns))[0], warnings=tuple(warnings))
