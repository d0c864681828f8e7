"""Find each table in a grid of cells: its titles, its rows of headings, its body and its footnotes."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import pairwise

from refpoints.ingest.parsing.delimited import Row
from refpoints.ingest.parsing.headings import KEYS, error_of, interpret, is_known
from refpoints.ingest.parsing.labels import age_of, is_number, year_of
from refpoints.ingest.parsing.source import is_missing

_MOST_TITLE_LINES = 100
_MOST_HEADER_ROWS = 3
_MOST_COLUMNS = 1000
_UNITS = re.compile(r"units?|unit[eé]s?", re.IGNORECASE)


@dataclass(frozen=True)
class Block:
    """`above` and `below` are further rows of headings, such as groups and units.

    `across` is `year` or `age` if the header has a column for each.
    """

    titles: list[Row]
    above: list[Row]
    header: Row
    below: list[Row]
    body: list[Row]
    across: str | None


def find_blocks(rows: list[Row], delimiter: str, also: Collection[str] = ()) -> list[Block]:
    """From top to bottom, and then from left to right. `also` are further names that mark a header."""
    headers = _headers(rows, delimiter, also)
    tops = [_top(rows, at, headers[i - 1][0] if i else None) for i, (at, _) in enumerate(headers)]
    blocks = []
    for (at, across), top, end in zip(headers, tops, [*tops[1:], len(rows)], strict=False):
        block = _block(rows[top:at], rows[at], rows[at + 1 : end], across, delimiter)
        if cut := _second_table(block):
            for part in (slice(cut), slice(cut, None)):
                own = [Row(row.line, row.cells[part]) for row in rows[top:end] if any(row.cells[part])]
                blocks += find_blocks(own, delimiter, also)
        else:
            blocks.append(block)
    return blocks


def _headers(rows: list[Row], delimiter: str, also: Collection[str]) -> list[tuple[int, str | None]]:
    """Of several likely rows with no data between them, the best is the header."""
    found: list[tuple[int, str | None]] = []
    best, has_data = (False, 0), False
    for at, row in enumerate(rows):
        if not found and at > _MOST_TITLE_LINES:
            break
        if sum(map(bool, row.cells)) < 2:
            continue
        if across := _run(rows, at, delimiter, first=not found):
            rank = (True, 1)
        elif _holds_data(row):
            has_data = True
            continue
        else:
            rank = _rank(rows, at, delimiter, also)
            # A footnote can list quantities too, so a later header needs a key, or the gap for row names.
            if rank == (False, 0) or (found and has_data and not rank[0] and row.cells[0]):
                continue
        if not found or has_data:
            found.append((at, across))
        elif across or rank > best:
            found[-1] = (at, across)
        else:
            continue
        best, has_data = rank, False
    return found


def _holds_data(row: Row) -> bool:
    """Headings can be numbers too: 1000 as a unit, and 2.5% as a bound."""
    first = next((cell for cell in row.cells if cell), "")
    if first != "1000" and (is_number(first) or year_of(first)):
        return not first.endswith("%")
    return any(is_number(cell) and cell != "1000" and not cell.endswith("%") for cell in row.cells) or (
        row.has_number and not any(interpret(cell).name in KEYS for cell in row.cells) and bool(row.cells[0])
        and not _UNITS.fullmatch(first)
    )  # fmt: skip


def _rank(rows: list[Row], at: int, delimiter: str, also: Collection[str]) -> tuple[bool, int]:
    """Whether the row names a year or an age, and how many of its headings are known."""
    row = rows[at]
    names = [interpret(cell).name for cell in row.cells[:_MOST_COLUMNS] if cell]
    known = sum(is_known(name) or name in also for name in names)
    keyed = any(name in KEYS for name in names)
    if delimiter == " " and row.line.text.count('"') < 4:
        # Any sentence splits at spaces, so most of its words must be names, or it must fit the next row.
        after = rows[at + 1 : at + 2]
        fits = keyed and any(len(r.cells) == len(row.cells) and all(map(is_number, r.cells)) for r in after)
        if known <= 0.7 * len(names) and not fits:
            return False, 0
    return (keyed, known) if keyed or known > 1 else (False, 0)


def _run(rows: list[Row], at: int, delimiter: str, first: bool) -> str | None:
    """`year` or `age`, if the row is a run of them with no other number before it."""
    cells = rows[at].cells[:_MOST_COLUMNS]
    start = next((i for i, cell in enumerate(cells) if year_of(cell) or age_of(cell)), None)
    if start is None or any(map(is_number, cells[:start])):
        return None
    across, read = ("year", year_of) if year_of(cells[start]) else ("age", age_of)
    labels = []
    for cell in cells[start:]:
        if not (label := read(cell)):
            break
        labels.append(label.value)
    steps = [b - a for a, b in pairwise(label for label in labels if label is not None)]
    if len(steps) < (1 if start and delimiter != " " else 2):
        return None
    if first:
        # A survey can skip years.
        near = [0 < abs(step) <= (3 if across == "year" else 1) for step in steps]
        return across if 2 * sum(near) >= len(near) else None
    # Below another header, values must not pass for labels.
    before = rows[at - 1]
    apart = not before.has_number or before.line.number < rows[at].line.number - 1
    keyed = start > 0 and all(not cell or _names_key(cell) for cell in cells[:start])
    after_title = apart and not any(interpret(cell).name in KEYS for cell in before.cells[:_MOST_COLUMNS])
    sure = set(steps[:3]) in ({1}, {-1}) and not any(map(is_number, cells[start + len(labels) :]))
    return across if sure and (keyed or (after_title and len(steps) > 1 + (not start))) else None


def _names_key(cell: str) -> bool:
    """As `Year` does, and the corner `Year\\Age`."""
    return interpret(re.split(r"[\\/]", cell)[0]).name in KEYS


def _top(rows: list[Row], at: int, previous: int | None) -> int:
    """Where a table's titles start. Words that follow the table before it without a gap are its footnotes."""
    if previous is None:
        return 0
    top = at
    # A year alone, between a gap and the header, is a title too.
    lone = [cell for cell in rows[at - 1].cells if cell]
    if len(lone) == 1 and year_of(lone[0]) and rows[at - 1].line.number > rows[at - 2].line.number + 1:
        return at - 1
    while top - 1 > previous and not _holds_data(rows[top - 1]):
        top -= 1
    gaps = (i for i in range(top, at + 1) if rows[i].line.number > rows[i - 1].line.number + 1)
    return next(gaps, top)


def _block(before: list[Row], header: Row, after: list[Row], across: str | None, delimiter: str) -> Block:
    left = next(i for i, cell in enumerate(header.cells) if cell)
    left = min([left, *(i for row in after[:5] if row.has_number for i, c in enumerate(row.cells) if c)])

    def is_heading(row: Row, above: bool) -> bool:
        """A title starts in the table's first column, and a row of headings leaves that to its key."""
        corner = row.at(left)
        if _holds_data(row) or all(map(is_missing, row.cells[left + 1 :])):
            return False
        if above:
            return delimiter != " " and (not corner or _names_key(corner) or bool(_UNITS.fullmatch(corner)))
        return not (age_of(corner) or (across and corner and not _UNITS.fullmatch(corner)))

    def count(rows: Iterator[Row], above: bool) -> int:
        taken = zip(range(_MOST_HEADER_ROWS), rows, strict=False)
        flags = [is_heading(row, above) for _, row in taken]
        return [*flags, False].index(False)

    over, under = len(before) - count(reversed(before), True), count(iter(after), False)
    return Block(before[:over], before[over:], header, after[:under], after[under:], across)


def _second_table(block: Block) -> int | None:
    """The column at which another table starts, beside the first: it has a key of its own."""
    cells = block.header.cells[:_MOST_COLUMNS]
    names = [interpret(cell).name if cell else "" for cell in cells]
    for at in range(2, len(cells) - 1):
        own = [name for name in names[:at] if name and not error_of(name)]
        if names[at] in KEYS and cells[at + 1] and len(own) > 1 and not set(own) <= {*KEYS, "stock"}:
            gap = not cells[at - 1] and not any(row.at(at - 1) for row in block.body)
            again = names[at] in own and any(
                row.at(at) != row.at(names.index(names[at])) for row in block.body
            )
            # A second year column beside its own quantities is another table; beside the same ones, too.
            twice = names[at] in own and names[at + 1] in own
            if (gap and set(own) & set(KEYS)) or again or twice:
                return at
    return None
