"""Turn a table with a column for each age, or for each year, into one with a row for each."""

import re
from collections import Counter
from dataclasses import replace
from typing import NamedTuple

from refpoints.errors import InputError
from refpoints.ingest.parsing.columns import Column
from refpoints.ingest.parsing.headings import KEYS, interpret, is_quantity
from refpoints.ingest.parsing.labels import age_of, is_margin, is_number, year_of
from refpoints.ingest.parsing.quantities import quantity_named
from refpoints.ingest.parsing.table import Entry, TidyTable, Values, unused_columns

# Parts of a stock or of a year, and replicates. No one of them can stand for the whole.
PARTS = re.compile(r"step|season|saison|quarter|trimestre|fleet|flott|gear|sex|iter|unit$")
_GROUPED = re.compile(r"(.*?[^\W\d]\)?)[ _.:-]*((?:[aâ]ge[ _.]*)?\d.*|\+gp)", re.IGNORECASE)
_FEWEST_AGES = 3


class Labels(NamedTuple):
    """The year or age of each column that has one, and any quantity that its heading names."""

    across: str
    labels: dict[int, str]
    groups: dict[int, str]


def label_columns(headings: list[str], across: str | None) -> Labels | None:
    """Ages can follow the name of a quantity, as in `N1` and `F age 2`."""
    names = {interpret(heading).name for heading in headings}
    if names >= {"ssb", "recruits"} and names & set(KEYS):
        return None
    read = year_of if across == "year" else age_of
    sums = sums_of_ages(headings)
    if across and (labels := {i: text for i, text in enumerate(headings) if read(text) and text not in sums}):
        return Labels(across, labels, {})
    parts = {
        i: match
        for i, heading in enumerate(headings)
        if (match := _GROUPED.fullmatch(heading)) and age_of(match[2]) and quantity_named(match[1])
    }
    counts = Counter(match[1] for match in parts.values())
    parts = {i: match for i, match in parts.items() if counts[match[1]] >= _FEWEST_AGES}
    if not parts or "age" in names or "index" in names:
        return None
    return Labels("age", {i: m[2] for i, m in parts.items()}, {i: m[1] for i, m in parts.items()})


def sums_of_ages(labels: list[str]) -> set[str]:
    """Labels such as `3+` beside the ages that they sum, where age 3 has one of its own."""
    ages = {text: age for text in labels if (age := age_of(text))}
    single = {age.value for age in ages.values() if not age.plus}
    return {text for text, age in ages.items() if age.plus and age.value in single}


def lengthened(table: TidyTable, labels: Labels) -> TidyTable:
    """The other columns are repeated for each label. The values are in `value`."""
    spread = [table.columns[i] for i in labels.labels]
    others = {i: column for i, column in enumerate(table.columns) if i not in labels.labels}
    key = next(
        (i for i, column in others.items() if column.name in KEYS and column.name != labels.across), -1
    )
    first, style, height = min(labels.labels), spread[0].style, len(spread[0].entries)
    kept, sums, corner, fault = [], [], [], table.fault
    for i, column in others.items():
        numeric = i != key and any(map(is_number, column.texts))
        if i > first and numeric and (is_margin(column.heading) or age_of(column.heading) or labels.groups):
            sums.append(column.heading)
        elif numeric and key < i and (key >= 0 or i > 0) and not PARTS.match(column.name):
            # They are most likely values under a damaged heading.
            leftmost = not column.heading and not any(any(other.texts) for other in table.columns[:i])
            if column.name != "area" and not leftmost and not _is_unit(column):
                kind = "a year" if labels.across == "year" else "an age"
                problem = f"the column {column.heading!r} is not {kind}"
                fault = fault or InputError(table.header.place, problem, "Rename or remove it.")
            kept.append(column)
        else:
            # A corner such as `Age` or `Maturity` heads the row of labels or the table, not its own column.
            misplaced = i != key and (column.name in KEYS or is_quantity(column.name))
            corner += [column.heading] if i < first and quantity_named(column.heading) else []
            kept.append(replace(column, meaning=Column("")) if misplaced else column)
    rows = [row for row in range(height) for _ in spread]

    def across(heading: str, texts: dict[int, str]) -> Values:
        return Values.headed(heading, [Entry(table.header, text) for text in texts.values()] * height, style)

    values = [column.entries[row] for row in range(height) for column in spread]
    columns = [
        *(column.of_rows(rows) for column in kept),
        across(labels.across, labels.labels),
        *([across("quantity", labels.groups)] if labels.groups else []),
        Values.headed("value", values, style),
    ]
    notes = (*table.notes, unused_columns(table, sums)) if sums else table.notes
    return replace(table, columns=tuple(columns), titles=(*table.titles, *corner), notes=notes, fault=fault)


def _is_unit(column: Values) -> bool:
    return column.name in ("unit", "units", "unite", "unites")
