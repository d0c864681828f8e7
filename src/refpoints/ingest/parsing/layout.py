"""The tables in the lines of a file, a sheet or a data frame, however they are laid out.

`blocks` finds each table, `header_rows` its headings, and this its rows of data. A table with a column for
each year or age is turned into one with a row for each. `reshape` and `titles` then finish the work.
"""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from refpoints.errors import InputError
from refpoints.ingest.parsing.blocks import Block, find_blocks
from refpoints.ingest.parsing.delimited import Row, ways_to_split
from refpoints.ingest.parsing.header_rows import merged_headings
from refpoints.ingest.parsing.headings import KEYS, ROW_NAMES, interpret, is_quantity
from refpoints.ingest.parsing.labels import age_of, is_margin, is_number, unmarked, year_of
from refpoints.ingest.parsing.source import Line, decimal_mark
from refpoints.ingest.parsing.table import Entry, Style, TidyTable, Values, some, source_of
from refpoints.ingest.parsing.wide import Labels, label_columns, lengthened, sums_of_ages
from refpoints.text import Caveat, caution, note

# The name of the column that holds the line of words, if any, under which each row stands.
SECTION = ""
_TIMES = re.compile(r"(fishing |fish )?(season|saison)( de p[eê]che)?|time|date|p[eé]riode?", re.IGNORECASE)
# A forecast can leave this many last rows short.
_MOST_SHORT_ROWS = 3


@dataclass
class _Body:
    """The rows of data, and the rest."""

    rows: list[Row] = field(default_factory=list)
    sections: list[str] = field(default_factory=list)
    words: list[Row] = field(default_factory=list)
    sums: list[str] = field(default_factory=list)


def find_tables(lines: Sequence[Line], also: Collection[str] = ()) -> list[TidyTable]:
    """A table's faults wait until it is used. `also` are further names that mark a header."""
    for attempt in (lines, None):
        for delimiter, rows in ways_to_split(attempt or _uncommented(lines)):
            if blocks := find_blocks(rows, delimiter, also):
                return [_table(block, delimiter) for block in blocks]
    return []


def _uncommented(lines: Sequence[Line]) -> list[Line]:
    """Programs often write the header as the last of the first comments."""
    at = next((i for i, line in enumerate(lines) if not line.text.lstrip().startswith("#")), 0)
    if not at:
        return []
    return [*lines[: at - 1], lines[at - 1]._replace(text=lines[at - 1].text.lstrip("# \t")), *lines[at:]]


def _table(block: Block, delimiter: str) -> TidyTable:
    headings, spare = merged_headings(block)
    numeric = [row for row in block.body if row.has_number and not is_margin(row.cells[0])]
    headings = _with_row_names(headings, numeric, block)
    labels = label_columns(headings, block.across)
    key = _key_column(headings, numeric, labels)
    body = _sorted(block.body, key, bool(labels))
    header = block.header.line
    notes = _skipped(block, body)
    fault = None
    try:
        rows = [
            _fitted(body.rows, at, headings, bool(labels), delimiter, notes) for at in range(len(body.rows))
        ]
    except InputError as error:
        rows, fault = [[row.at(i) for i in range(len(headings))] for row in body.rows], error
    if not rows:
        fault = InputError(header.place, "there are no rows below the header", "Export the table again.")
    decimal = decimal_mark(unmarked(cell).rstrip("% ") for row in rows for cell in row)
    style = Style(delimiter, decimal, bool(labels))
    lines = [row.line for row in body.rows]
    columns = [
        Values.headed(heading, [Entry(line, row[i]) for line, row in zip(lines, rows, strict=True)], style)
        for i, heading in enumerate(headings)
    ]
    if key:
        columns[key[0]] = columns[key[0]].called(key[1])
    if any(body.sections):
        first = block.titles[-1].words if block.titles else ""
        entries = [Entry(line, text or first) for line, text in zip(lines, body.sections, strict=True)]
        columns.append(Values.headed(SECTION, entries, style))
    table = TidyTable(
        header,
        next((row.line for row in (*block.titles, *block.above)), header),
        tuple(columns),
        titles=(*(_sentence(row, delimiter) for row in block.titles), *spare),
        footnotes=tuple(_sentence(row, delimiter) for row in body.words if row.words not in body.sections),
        notes=tuple(notes),
        fault=fault,
    )
    return lengthened(table, labels) if labels else table


def _sentence(row: Row, delimiter: str) -> str:
    return " ".join(row.line.text.strip("# ").split()) if delimiter == " " else row.words


def _with_row_names(headings: list[str], rows: list[Row], block: Block) -> list[str]:
    """R writes row names under an empty heading, or under none."""

    def years_in(column: int) -> bool:
        return all(year_of(row.at(column)) for row in rows)

    # A last column with no heading must be row names: else a stray comma may have made it.
    if [row.cells[len(headings) - 1 :] for row in rows] != [[str(i + 1)] for i in range(len(rows))]:
        while not headings[-1]:
            headings = headings[:-1]
    if block.header.line.sheet or not any(row.cells[-1] for row in rows):
        return headings
    if any(len(row.cells) != len(headings) + 1 for row in rows):
        return headings
    # R quotes row names, and not numbers.
    quoted = all(re.match(r'"[^"]*".[^"]', row.line.text) for row in rows)
    dated = [i for i, heading in enumerate(headings) if interpret(heading).name in ("year", "year_class")]
    if dated:
        shifted = years_in(dated[0] + 1) and (not years_in(dated[0]) or quoted)
    else:
        shifted = years_in(0) or quoted or bool(block.across)
    return ["", *headings] if shifted else headings


def _key_column(headings: list[str], rows: list[Row], labels: Labels | None) -> tuple[int, str] | None:
    """The column of years or ages that labels the rows, and which of the two it holds."""

    def share(column: int, name: str) -> float:
        read = age_of if name == "age" else year_of
        texts = [text for row in rows[:200] if (text := row.at(column))]
        return sum(read(text) is not None for text in texts) / max(len(texts), 1)

    names = [interpret(heading).name for heading in headings]
    if labels:
        name = "age" if labels.across == "year" else "year"
        leads = range(min(labels.labels))
        named = [i for i in leads if interpret(re.split(r"[\\/]", headings[i])[0]).name == name]
        for column in (*named, *reversed(leads)):
            if share(column, name) >= 0.5 and names[column] != "year_class":
                return column, name
        return (named[0], name) if named and len(rows) > 1 and not _lists_quantities(rows, named[0]) else None
    if not {"year", "year_class"}.intersection(names):
        # In SAM's tables the row names are the years.
        for column, heading in enumerate(headings[:3]):
            if not (heading.lower() in ROW_NAMES or _TIMES.fullmatch(heading)):
                continue
            years = [year.value for row in rows if (year := year_of(row.at(column)))]
            if share(column, "year") > 0.8 and 1800 <= min(years) <= max(years) < 2200:
                return column, "year"
    return next(((names.index(name), name) for name in KEYS if name in names), None)


def _lists_quantities(rows: list[Row], column: int) -> bool:
    return any(is_quantity(interpret(row.at(column)).name) for row in rows)


def _sorted(rows: list[Row], key: tuple[int, str] | None, spread: bool) -> _Body:
    """Set apart the rows that hold only words, the sums, and whatever follows the last year or age."""
    column, name = key or (0, "")
    read = age_of if name == "age" else year_of

    sums = sums_of_ages([row.at(column) for row in rows]) if spread and name == "age" else set()

    def is_labelled(row: Row) -> bool:
        text = row.at(column)
        if text in sums:
            return False
        if not key:
            return row.has_number
        if year_of(text) and name != "age":
            return True
        # A footnote can start with its number.
        others = [cell for i, cell in enumerate(row.cells) if cell and i != column]
        return bool(read(text) or is_number(text)) and any(map(is_number, others))

    last = next((at for at in reversed(range(len(rows))) if is_labelled(rows[at])), len(rows))
    body, section = _Body(), ""
    for at, row in enumerate(rows):
        text = row.at(column) or next((cell for cell in row.cells if cell), "")
        if is_labelled(row):
            pass
        elif (
            key and row.has_number and (is_margin(text) or text in sums) and not _names_quantity(row, column)
        ):
            body.sums.append(text)
            continue
        elif not row.has_number or (at > last and _is_footnote(row, column)):
            body.words.append(row)
            if row.cells and at < last and (key or sum(map(bool, row.cells)) == 1):
                section = row.words
            continue
        body.rows.append(row)
        body.sections.append(section)
    return body


def _names_quantity(row: Row, key: int) -> bool:
    """In a long table, `Total catch` and `SSB` are quantities."""
    return not row.at(key) and any(
        is_quantity(interpret(cell).name) for cell in row.cells if not is_number(cell)
    )


def _is_footnote(row: Row, key: int) -> bool:
    """Not a row whose year is mistyped, missing or said to be unknown."""
    if sum(map(is_number, row.cells)) < 2 and re.search(r"[^\W\d]{3} |[^\W\d]{5}", row.words):
        return True
    text = row.at(key)
    return bool(re.match(r"\W*[^\W\d]{3}", text)) and text.lower() not in ("all", "nan", "null", "none")


def _fitted(
    rows: list[Row], at: int, headings: list[str], spread: bool, delimiter: str, notes: list[Caveat]
) -> list[str]:
    line, cells = rows[at]
    width = len(headings)
    # A sheet's cells cannot slip into the wrong column, so what stands beside the table does no harm.
    if line.sheet or (len(cells) >= width and not any(cells[width:])):
        return (cells + [""] * width)[:width]
    if len(cells) < width:
        if not any(is_number(row.at(i)) for row in rows[:200] for i in range(len(cells), width)):
            return cells + [""] * (width - len(cells))
        at_end = (
            at and len(rows) - at <= _MOST_SHORT_ROWS and all(len(row.cells) < width for row in rows[at:])
        )
        lacks_last_year = spread and year_of(headings[-1]) and len(cells) == width - 1 and delimiter != " "
        if lacks_last_year or (at_end and (delimiter != " " or _is_like(rows[at], rows[at - 1]))):
            notes.append(
                caution(
                    "short_row",
                    "Row {row} of {file} stops short, so {columns} were taken as unknown there; check "
                    "that the file is whole.",
                    row=line.number,
                    file=source_of(line),
                    columns=some(headings[len(cells) :]),
                )
            )
            return cells + [""] * (width - len(cells))
    cure = "Give each column one field, empty if unknown, and start any note with #."
    if len(cells) > width and delimiter == ",":
        cure = f"If a number holds a comma, remove that or put the number in quotes. {cure}"
    raise InputError(line.place, f"the header has {width} fields but this row has {len(cells)}", cure)


def _is_like(row: Row, before: Row) -> bool:
    """Between spaces, only the places and sizes of the values show that it is the last that are missing."""
    ends = [[match.end() for match in re.finditer(r"\S+", own.line.text)] for own in (row, before)]
    digits = [[len(re.split("[.,]", cell)[0]) for cell in own.cells] for own in (row, before)]
    return all(
        abs(a - b) <= most for sizes, most in ((ends, 2), (digits, 1)) for a, b in zip(*sizes, strict=False)
    )


def _skipped(block: Block, body: _Body) -> list[Caveat]:
    notes, file = [], source_of(block.header.line)
    if numbers := [row.line.number for row in (*block.titles, *body.words) if row.cells]:
        notes.append(
            note(
                "rows_read_as_notes",
                "These rows of {file} were read as titles or notes, not as data: {rows}.",
                file=file,
                rows=some(numbers),
            )
        )
    if body.sums:
        notes.append(
            note(
                "summary_rows_dropped",
                "These rows of {file} sum up the others, and were left out: {rows}.",
                file=file,
                rows=some(list(dict.fromkeys(body.sums))),
            )
        )
    return notes
