"""A series alone: `year` and `index` or `biomass`, with any `catch`, errors and `mean_length`."""

import re
from dataclasses import replace
from pathlib import Path

from refpoints.errors import InputError
from refpoints.ingest.parsing.columns import Column, words
from refpoints.ingest.parsing.headings import ERRORS, ROW_NAMES, interpret, is_known, is_usual
from refpoints.ingest.parsing.table import TidyTable, Values
from refpoints.ingest.parsing.tidy import first_tables, read_tables
from refpoints.ingest.parsing.workbook import is_workbook
from refpoints.ingest.raw import Assessment
from refpoints.ingest.readers.series_and_ages import every_year, form_of, records_of
from refpoints.text import note

# Of these forms of error, the first that a table has is used.
_ERRORS = (("cv",), ("log_sd",), ("se",), ("low", "high"))
_BESIDE_SSB = {"year", "ssb", "catch", "landings", *ERRORS, *ROW_NAMES}
_BIOMASS = re.compile(
    r"((total|commercial|exploitable|fishable|trawlable|survey|stock) )*(biomasse?|tsb)"
    r"( (totale|commerciale|exploitable|chalutable|du stock))*"
)


def recognises(path: Path) -> bool:
    """Whether it has an index and no assessment."""
    tables = _tables(path) if is_workbook(path) else first_tables(path)
    assessed = any(form_of(table) == "at_age" or {"ssb", "recruits"} & set(table.names) for table in tables)
    return not assessed and any(form_of(table) == "survey" for table in tables)


def recognises_biomass(path: Path) -> bool:
    """Whether it is one table, with a biomass by year and nothing of an assessment by age."""
    tables = _tables(path) if is_workbook(path) else first_tables(path)
    if len(tables) != 1 or {"age", "recruits", "index"} & set(tables[0].names):
        return False
    # Beside an SSB, any other column may be recruits under a heading that is not understood.
    if "ssb" in tables[0].names and {name.removeprefix("ssb_") for name in tables[0].names} - _BESIDE_SSB:
        return False
    return {"year", "ssb"} <= set(_with_biomass(tables[0]).names)


def _with_biomass(table: TidyTable) -> TidyTable:
    """A biomass is headed as an SSB would be. Its bounds and errors then go by their bare names."""

    def renamed(column: Values) -> Values:
        text, found = _BIOMASS.subn("ssb", " ".join(words(column.heading.replace("/", " per "))))
        meaning = interpret(text)
        if is_known(column.name) or not found or not is_known(meaning.name):
            meaning = column.meaning
        return replace(column, meaning=Column(meaning.name.removeprefix("ssb_"), *meaning[1:]))

    return replace(table, columns=tuple(map(renamed, table.columns)))


def read_biomass(path: Path) -> Assessment:
    (given,) = _tables(path)[:1]
    table = _with_biomass(given)
    measure = table["ssb"].meaning.measure or "t"
    if "ssb" not in given.names:
        measure = "biomass_t" if measure == "t" else "relative_biomass" if measure == "relative" else measure
    return replace(_series(table, "ssb"), ssb_measure=measure)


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
    return _series(table, "index")


def _series(table: TidyTable, own: str) -> Assessment:
    """`own` is the column of the index or the biomass."""
    errors = next((form for form in _ERRORS if any(name in table for name in form)), ())
    table.require(*errors)
    removed = ("catch",) if "catch" in table else ("catch", "landings")
    known = ["year", own, *removed, *errors, "mean_length"]
    columns = {name: table.numbers(name) for name in known if name in table or name == own}
    warnings = table.unused(known) + table.warnings([name for name in known if name != own])
    if own == "index" and not is_usual(heading := table["index"].heading):
        warnings.append(
            note(
                "index_inferred",
                "{file} was read as a survey. No column is headed index, so {heading} was taken as its "
                "index.",
                file=table.source,
                heading=heading,
            )
        )
    if "landings" in columns and own != "index":
        warnings.append(
            note(
                "landings_for_catch",
                "{file} gives landings and no catch, so F and the surplus production leave out any discards.",
                file=table.source,
            )
        )
    elif "landings" in columns:
        warnings.append(
            note(
                "advice_for_landings",
                "{file} gives landings and no catch, so the advice is for landings.",
                file=table.source,
            )
        )
    # A year that has no row had no survey.
    return Assessment(survey=every_year(records_of(table, columns))[0], warnings=tuple(warnings))
