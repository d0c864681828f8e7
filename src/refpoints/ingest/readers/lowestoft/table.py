"""One table in the Lowestoft (VPA suite) format.

Five lines head it: a title; a sex code and an index code; the years; the ages; and a data-format code.
"""

import math
import re
from dataclasses import dataclass
from pathlib import Path

from refpoints.errors import InputError
from refpoints.ingest.assemble.matrices import Matrix
from refpoints.ingest.parsing.free_format import COPY_AGAIN, FreeFormat, span, wholes
from refpoints.ingest.parsing.neighbours import peek
from refpoints.ingest.parsing.source import Cell, Line
from refpoints.text import Caveat, note

# Whether each data-format code's values vary by year, and by age.
_LAYOUTS = {1: (True, True), 2: (False, True), 3: (False, False), 5: (True, False)}
_MISSING = (-1, -9, -99, -999)
_CODES = re.compile(r'[\s"]*\d[\s,;|"]+(\d{1,2})(?![\d.])')
_YEARS = re.compile(r'[\s"]*\d{4}[\s,;|"]+\d{4}(?![\d.]|[\s,;|"]+\d)')


@dataclass(frozen=True)
class LowestoftFile:
    """`lines` start with the years."""

    path: Path
    title: str
    code: int
    lines: list[Line]


def open_table(path: Path) -> LowestoftFile | None:
    """None if the file is something else, such as a tuning or control file."""
    lines = [line for i, line in enumerate(peek(path)) if i == 0 or not re.match(r"\s*#(?!N/A)", line.text)]
    for i, line in enumerate(lines[:-1][:5]):
        if (codes := _CODES.match(line.text)) and _YEARS.match(lines[i + 1].text):
            return LowestoftFile(
                path, " ".join(title.text for title in lines[:i]), int(codes[1]), lines[i + 1 :]
            )
    return None


def read_matrix(table: LowestoftFile, scale: float | None, counts: bool, warnings: list[Caveat]) -> Matrix:
    """`counts` says that the values are numbers of fish, of which no age may be left out."""
    if len(table.lines) < 4:
        raise InputError(table.lines[-1].place, "the file ends before its values", COPY_AGAIN)
    year_line, age_line, layout_line, *body = table.lines
    years = span(year_line, "year")
    ages = span(age_line._replace(text=age_line.text.replace("+", " ")), "age")
    (layout,) = wholes(layout_line, 1, "the data-format code")
    if layout not in _LAYOUTS:
        raise InputError(
            layout_line.place,
            f"the data-format code is {layout}",
            "Give 1 for a row for each year, 2 for one row of ages, 3 for one value, or 5 for one value a "
            "year.",
        )
    by_year, by_age = _LAYOUTS[layout]
    height, width = len(years) if by_year else 1, len(ages) if by_age else 1
    rows = _rows(body, height, width)
    if layout == 3 and len({cell.value for row in rows for cell in row}) == 1:
        rows = [rows[0][:1]]
    _check_height(table, rows, height, by_year, warnings)
    rows = _without_years(rows[:height], years, width)
    _check_width(rows, width, may_trim=by_age and not counts, warnings=warnings)
    return Matrix(
        table.path,
        list(years) if by_year else None,
        list(ages) if by_age else None,
        [[Cell(math.nan, c.line) if c.value in _MISSING else c for c in row[:width]] for row in rows],
        True if re.search(r"\d\+", age_line.text) else None,
        scale,
    )


def _rows(lines: list[Line], height: int, width: int) -> list[list[Cell]]:
    """A row starts on a new line and may go on over the next, unless all values run on in equal lines."""
    text = FreeFormat(lines)
    parts = [[text.cell(field, line, "a value") for field in text.fields(line, width)] for line in lines]
    parts = [part for part in parts if part]
    cells = [cell for part in parts for cell in part]
    if (
        len(cells) == height * width
        and len({len(part) for part in parts[:-1]}) <= 1
        and len(parts[-1]) <= len(parts[0])
    ):
        return [cells[i : i + width] for i in range(0, len(cells), width)]
    rows: list[list[Cell]] = []
    for part in parts:
        if rows and len(rows[-1]) + len(part) <= width:
            rows[-1] += part
        else:
            rows.append(part)
    return rows


def _check_height(
    table: LowestoftFile, rows: list[list[Cell]], height: int, by_year: bool, warnings: list[Caveat]
) -> None:
    if len(rows) < height or (len(rows) > height and not by_year):
        raise InputError(
            table.lines[0].place,
            f"the years and the data-format code call for {height} row{'s' * (height > 1)}, "
            f"but there are {len(rows)}",
            f"Correct the header or the rows. {COPY_AGAIN}",
        )
    if len(rows) > height:
        warnings.append(
            note(
                "extra_rows_dropped",
                "{file} has more rows than its header has years; those from line {line} on were left out.",
                file=table.path.name,
                line=rows[height][0].line.number,
            )
        )


def _without_years(rows: list[list[Cell]], years: range, width: int) -> list[list[Cell]]:
    """Some files note the year before or after a row's values."""
    return [
        row[1:]
        if len(row) > width and row[0].value == year
        else row[:-1]
        if len(row) > width and row[-1].value == year
        else row
        for row, year in zip(rows, years, strict=False)
    ]


def _check_width(rows: list[list[Cell]], width: int, may_trim: bool, warnings: list[Caveat]) -> None:
    """Surplus columns can be older ages only if every row has them, and no row starts with a year."""
    odd = next((row for row in rows if len(row) != width), None)
    if odd is None:
        return
    if (
        may_trim
        and len(odd) > width
        and all(len(row) == len(odd) and not row[0].value > 1800 for row in rows)
    ):
        warnings.append(
            note(
                "extra_columns_dropped",
                "{file} has more columns than its header has ages; only the first {count} were used.",
                file=odd[0].line.path.name,
                count=width,
            )
        )
        return
    raise InputError(
        odd[0].line.place,
        f"the row has {len(odd)} values, but the ages and the data-format code call for {width}",
        f"Correct the header or the row, with NA for what is unknown. {COPY_AGAIN}",
    )
