"""The tidy tables of a text file, a workbook or R data. Every reader of tables starts here."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from refpoints.errors import InputError
from refpoints.ingest.parsing.bounds import MOST_AGES, MOST_YEARS, check_cells, check_years, read_bytes
from refpoints.ingest.parsing.columns import Column
from refpoints.ingest.parsing.headings import ROW_NAMES, interpret, is_known, is_quantity
from refpoints.ingest.parsing.labels import is_number
from refpoints.ingest.parsing.layout import find_tables
from refpoints.ingest.parsing.once import once
from refpoints.ingest.parsing.quantities import ANY_WEIGHT, quantity_called, quantity_named, without_number
from refpoints.ingest.parsing.r_data import (
    RValue,
    expected_layout,
    frame_cells,
    is_frame,
    is_r_data,
    read_variables,
    search,
)
from refpoints.ingest.parsing.reshape import tidied
from refpoints.ingest.parsing.source import Line, first_lines, is_missing, read_lines
from refpoints.ingest.parsing.table import Entry, TidyTable, Values
from refpoints.ingest.parsing.titles import stated_scale, with_stated_units
from refpoints.ingest.parsing.workbook import is_workbook, read_sheets, row_text
from refpoints.text import Caveat, caution, note

# The heading of ages that are only counted from 0, as the rows have no labels.
UNLABELLED = "(rows)"
_TOTALS = ("ssb", "recruits", "fbar", "f", "catch", "landings", "index")
_SAG_MARKS = {"fishstock", "stockkeylabel", "assessmentkey", "stocksizedescription", "stocksizeunits"}
_LARGE_BYTES = 100_000


@once
def read_tables(path: Path) -> dict[str, list[TidyTable]]:
    """By sheet or data frame, with none where nothing was recognised. A text file is one sheet, unnamed."""
    if is_workbook(path):
        sheets = read_sheets(path)
    elif is_r_data(path):
        sheets = read_frames(path)
    else:
        _refuse_early(path)
        sheets = {"": read_lines(path)}
    return {name: _tables(lines) for name, lines in sheets.items()}


def first_tables(path: Path) -> list[TidyTable]:
    """Those at the start of a text file: enough to recognise it by, and never an error."""
    try:
        return _cached(tuple(first_lines(path)))
    except InputError:
        return []


@lru_cache(maxsize=32)
def _cached(lines: tuple[Line, ...]) -> list[TidyTable]:
    return _tables(lines)


def is_sag(table: TidyTable) -> bool:
    """An export of ICES Stock Assessment Graphs has its own columns for stocks and units."""
    return "year" in table.names and any(re.sub(r"[\W_]", "", name) in _SAG_MARKS for name in table.names)


def name_of(table: TidyTable) -> str:
    """Its sheet's name if somebody chose one, or else its file's without the extension."""
    sheet = table.header.sheet
    if sheet and not re.fullmatch(r"(?i)(sheet|feuil(le)?) ?1", sheet):
        return sheet
    return re.sub(r"(\.[A-Za-z]\w{1,3})+$", "", table.header.path.name)


def _tables(lines: Sequence[Line]) -> list[TidyTable]:
    found = find_tables(lines)
    exports = [table for table in found if is_sag(table)]
    tables = tidied([table for table in found if not is_sag(table)])
    alone = len({table.start for table in tables}) == 1
    return exports + [with_stated_units(_named(table, alone)) for table in tables]


def _named(table: TidyTable, alone: bool) -> TidyTable:
    """A table of one quantity says which in its title, or in the name of its sheet or file."""
    own = name_of(table)
    if not table.keys or any(map(is_quantity, table.names)):
        return table
    values = [column for column in table.columns if column.name == "value"] or [
        column
        for column in table.columns
        if not is_known(column.name) and column.heading.lower() not in ROW_NAMES
        if any(map(is_number, column.texts))
    ]
    if not values:
        return table
    # The title nearest to the table comes first.
    texts = [*reversed(table.titles), *(column.heading for column in values[:1] if column.name != "value")]
    texts = [own, *texts] if alone else [*texts, own]
    years = table["year"].texts if table.names.count("year") == 1 else []
    if "age" not in table.names and len(values) == 1 and len(set(years)) == len(years):
        return _total(table, values[0], texts)
    said = {text: name for text in texts if (name := quantity_named(text))}
    if not said:
        return table
    text = next(iter(said))
    if said[text] == ANY_WEIGHT:
        text = next((other for other in said if said[other].endswith("_weight")), text)
    meaning = Column(said[text], stated_scale(own, said[text]) if alone else None)
    column = replace(values[0], meaning=meaning, notes=tuple(_how_named(table, text, said, alone)))
    columns = tuple(column if other is values[0] else other for other in table.columns)
    return _with_ages(replace(table, columns=columns), values)


def _how_named(table: TidyTable, text: str, said: dict[str, str], alone: bool) -> Iterator[Caveat]:
    name = said[text]
    if not quantity_called(text):
        yield note(
            "table_interpreted",
            "The table in {file} was read as {column}, from the words {words}.",
            file=table.source,
            column=name,
            words=text,
        )
    # Catch and landings are often one and the same.
    alike = {name, name.replace("catch", "landings"), name.replace("landings", "catch")}
    alike |= {ANY_WEIGHT} if name.endswith("_weight") else {"n"} if name.endswith("_n") else set()
    if alone and len(set(said.values()) - alike) == len(said) - 1 > 0:
        yield caution(
            "title_contradicts_name",
            "{file} was read as {column}, as its name says, although its title says {title}.",
            file=table.source,
            column=name,
            title=next(other for other in said if said[other] not in alike),
        )


def _total(table: TidyTable, values: Values, texts: list[str]) -> TidyTable:
    for text in texts if values.name == "value" else ():
        meaning = interpret(without_number(text))
        if meaning.name in _TOTALS:
            column = replace(values, heading=text, meaning=meaning)
            return replace(table, columns=tuple(column if c is values else c for c in table.columns))
    return table


def _with_ages(table: TidyTable, values: list[Values]) -> TidyTable:
    if "age" in table.names and len(values) == 1:
        return table
    lines = [entry.line for entry in values[0].entries]
    fault = table.fault
    if len(values) > 1:
        kind = "years" if "age" in table.names else "ages"
        example = "Age,2021,2022,2023" if "age" in table.names else "Year,1,2,3,4+"
        problem = f"the headings {values[0].heading} to {values[-1].heading} are not {kind}"
        fault = InputError(table.header.place, problem, f"Head the columns with their {kind}: {example}.")
    elif not values[0].style.spread:
        fault = fault or InputError(
            table.header.place, "years come twice, with no age", "Add a column `age`."
        )
    if "age" in table.names:
        return replace(table, fault=fault)
    rows = {line: str(row) for row, line in enumerate(dict.fromkeys(lines))}
    ages = Values(UNLABELLED, Column("age"), [Entry(line, rows[line]) for line in lines])
    return replace(table, columns=(*table.columns, ages), fault=fault)


def _refuse_early(path: Path) -> None:
    """With more rows than one stock can have, look for faults in the first before reading the rest."""
    if not path.is_file() or path.stat().st_size < _LARGE_BYTES:
        return
    content = read_bytes(path)
    if max(content.count(b"\n"), content.count(b"\r")) <= MOST_YEARS * MOST_AGES:
        return
    for table in find_tables(first_lines(path)[:-1])[:1]:
        if table.keys and not is_sag(table):
            _check_rows(table)


def _check_rows(table: TidyTable) -> None:
    """Only what no later row could put right."""
    table.check()
    values = [column for column in table.columns if is_quantity(column.name) or column.name == "value"]
    for column in values if "stock" not in table.names else ():
        wrong = [row for row, text in enumerate(column.texts) if not (is_number(text) or is_missing(text))]
        column.of_rows(wrong[:1]).numbers()
    labels = [
        column.texts
        for column in table.columns
        if not any(column is value for value in values)
        if column.name in table.keys or 2 * len(set(column.texts)) < len(column.entries)
    ]
    seen: dict[tuple[str, ...], Line] = {}
    for row, label in enumerate(zip(*labels, strict=True)):
        line = table.columns[-1].entries[row].line
        if label in seen:
            said = ", ".join(f"{key} {table[key].entries[row].text}" for key in table.keys)
            cure = f"Keep one row for each {' and '.join(table.keys)}."
            raise InputError(line.place, f"{said} is also on line {seen[label].number}", cure)
        seen[label] = line
    if "year" in table.names:
        check_years(len(set(table["year"].texts)), table.header.place)


class _FrameRow(Line):
    """The header is line 1, so R's own number for a row is one less."""

    @property
    def place(self) -> str:
        return f"{self.path}, {self.sheet}" + f", row {self.number - 1}" * (self.number > 1)


def read_frames(path: Path) -> dict[str, list[Line]]:
    """By their names, as in `cod$summary`."""
    frames: dict[str, list[Line]] = {}
    with expected_layout(str(path), "a data frame"):
        for name, value in search(read_variables(path), lambda value: is_frame(value) or _is_matrix(value)):
            header, rows = frame_cells(value, f"{path}, {name}") if is_frame(value) else _cells(value, path)
            texts = [row_text(header), *(row_text(list(map(_typed, row))) for row in rows)]
            frames[name] = [
                _FrameRow(path, number, text, name) for number, text in enumerate(texts, 1) if text
            ]
    return frames


def _is_matrix(value: RValue) -> bool:
    return value.kind in ("REAL", "INT") and len(value.shape()) == 2 and bool(value.dimnames(1))


def _cells(matrix: RValue, path: Path) -> tuple[list[str], list[list[str]]]:
    height, width = matrix.shape()
    check_cells(height * width, str(path))
    names, texts = matrix.dimnames(0) or [""] * height, matrix.strings()
    return ["", *matrix.dimnames(1)], [[name, *texts[row::height]] for row, name in enumerate(names)]


def _typed(text: str) -> str | float:
    """As a number, its point cannot be taken to mark thousands."""
    try:
        return float(text) if "." in text and math.isfinite(float(text)) else text
    except ValueError:
        return text
