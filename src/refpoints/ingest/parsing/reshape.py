"""Give each stock a table of its own, and each quantity a column of its own."""

import re
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace

from refpoints.errors import InputError
from refpoints.ingest.parsing.columns import Column
from refpoints.ingest.parsing.headings import (
    ERRORS,
    KEYS,
    error_of,
    interpret,
    is_known,
    is_quantity,
    kind_of,
)
from refpoints.ingest.parsing.history import only_history
from refpoints.ingest.parsing.labels import age_of, is_number, year_of
from refpoints.ingest.parsing.layout import SECTION
from refpoints.ingest.parsing.quantities import ANY_WEIGHT, quantity_named
from refpoints.ingest.parsing.source import is_missing
from refpoints.ingest.parsing.table import Entry, TidyTable, Values, unused_columns
from refpoints.ingest.parsing.titles import flr_scale
from refpoints.ingest.parsing.wide import PARTS

_UNITS = ("unit", "units", "unite", "unites")
_ALL = ("all", "total", "tous", "unique")
_CONTINUED = re.compile(r"\b(cont(inued|'?d)?|suite)\b", re.IGNORECASE)


def tidied(tables: Sequence[TidyTable]) -> list[TidyTable]:
    """The tables of one file or sheet."""
    return [
        tidy
        for table in _continued([only_history(_filled_down(table)) for table in tables])
        for stock in _by_stock(table)
        for tidy in _by_quantity(stock)
    ]


def _labels(table: TidyTable, names: Sequence[str]) -> list[tuple[Hashable, ...]]:
    """Each row's year and age, however they are written."""

    def label(name: str, text: str) -> Hashable:
        found = age_of(text) if name == "age" else year_of(text)
        return found.value if found else "" if _is_for_all(text) else text

    columns = [next(column for column in table.columns if column.name == name) for name in names]
    return list(zip(*([label(c.name, text) for text in c.texts] for c in columns), strict=True))


def _is_for_all(text: str) -> bool:
    return is_missing(text) or text.lower() in _ALL


def _filled_down(table: TidyTable) -> TidyTable:
    """A merged cell keeps its year, stock or quantity in its first row."""
    quantity = _quantity_column(table)
    by_year = "age" in table.names and quantity is None

    def filled(column: Values) -> Values:
        if not (column is quantity or column.name == "stock" or (column.name == "year" and by_year)):
            return column
        entries: list[Entry] = []
        for entry in column.entries:
            entries.append(entry if entry.text or not entries else Entry(entry.line, entries[-1].text))
        return replace(column, entries=entries)

    return replace(table, columns=tuple(map(filled, table.columns)))


def _continued(tables: list[TidyTable]) -> list[TidyTable]:
    """A table that was broken over pages repeats its header, and goes on with other years."""
    whole: list[TidyTable] = []
    for table in tables:
        last = whole[-1] if whole else None
        same_title = last and (table.titles in ((), last.titles) or _CONTINUED.search(" ".join(table.titles)))
        if (
            last
            and same_title
            and table.keys
            and [c.meaning for c in last.columns] == [c.meaning for c in table.columns]
            and set(_labels(last, last.keys)).isdisjoint(_labels(table, table.keys))
        ):
            pairs = zip(last.columns, table.columns, strict=True)
            whole[-1] = replace(
                last,
                columns=tuple(replace(a, entries=a.entries + b.entries) for a, b in pairs),
                footnotes=last.footnotes + table.footnotes,
                notes=last.notes + table.notes,
                fault=last.fault or table.fault,
            )
        else:
            whole.append(table)
    return whole


def _quantity_column(table: TidyTable) -> Values | None:
    """In a long table, the column that says what each value is."""
    if "value" not in table.names or any(map(is_quantity, table.names)):
        return None

    def count(column: Values) -> int:
        texts = set(column.texts)
        if column.name in (*KEYS, "value", *_UNITS) or len(texts) > 1000:
            return 0
        return sum(bool(_quantity(text, "age" in table.names)) for text in texts if not is_number(text))

    best = max(table.columns, key=count)
    return best if count(best) else None


def _quantity(text: str, by_age: bool) -> str | None:
    name = interpret(text).name
    if (
        by_age
        and (named := quantity_named(text))
        and (name in ("catch", "landings") or not is_quantity(name))
    ):
        return "stock_weight" if named == ANY_WEIGHT else named
    return name if is_quantity(name) else None


def _qualifier_column(table: TidyTable) -> Values | None:
    """One that says whether each value is the estimate or a bound."""
    for column in table.columns:
        texts = set(column.texts)
        names = {interpret(text).name for text in texts} if len(texts) < 8 else set()
        if "value" in names and len(names) > 1 and all(name == "value" or error_of(name) for name in names):
            return column
    return None


def _by_stock(table: TidyTable) -> Iterator[TidyTable]:
    """Where a year or age comes more than once, the columns that tell the rows apart name the stocks."""
    if not table.keys or table.fault:
        yield table
        return
    long = [column for column in (_quantity_column(table), _qualifier_column(table)) if column]
    texts = [_quantity_texts(long[0]), *(column.texts for column in long[1:])] if long else []
    keys = list(zip(_labels(table, table.keys), *texts, strict=True))
    splitting = _splitting(table, keys, long) if len(set(keys)) < len(keys) else []
    if not splitting:
        names = set(table["stock"].texts) if table.names.count("stock") == 1 else set()
        yield replace(table, stock=names.pop()) if len(names) == 1 else table
        return
    if part := next((column for column in splitting if PARTS.match(column.name)), None):
        fault = InputError(
            table.header.place,
            f"the table is split by `{part.name}`, and only yearly tables of a whole stock can be read",
            "Give one value for each year and age.",
        )
        yield replace(table, fault=fault)
        return
    groups: dict[str, list[int]] = {}
    for row, names_of_row in enumerate(zip(*(column.texts for column in splitting), strict=True)):
        groups.setdefault(" ".join(names_of_row), []).append(row)
    rest = replace(table, columns=tuple(c for c in table.columns if not any(c is s for s in splitting)))
    for name, rows in groups.items():
        own = rest.of_rows(rows)
        if splitting[0].heading == SECTION and splitting[0] is table.columns[-1]:
            start = own.columns[-1].entries[0].line
            yield replace(own, titles=(*(t for t in table.titles if t not in groups), name), start=start)
        else:
            yield replace(own, stock=name)


def _splitting(table: TidyTable, keys: list[tuple[Hashable, ...]], long: list[Values]) -> list[Values]:
    def is_label(column: Values) -> bool:
        if (is_known(column.name) and column.name not in ("stock", "model")) or any(
            column is c for c in long
        ):
            return False
        counts = Counter(column.texts)
        return len(counts) > 1 and "" not in counts and (min(counts.values()) > 1 or column.name == "stock")

    def separates(columns: list[Values]) -> bool:
        return len(set(zip(keys, *(column.texts for column in columns), strict=True))) == len(keys)

    labels = sorted(filter(is_label, table.columns), key=lambda c: (c.name != "stock", len(set(c.texts))))
    worded = [column for column in labels if column.heading and not all(map(is_number, column.texts))]
    for columns in (*([column] for column in labels), worded, labels):
        if columns and separates(columns):
            return columns
    return [column for column in labels if column.name == "stock"]


def _quantity_texts(column: Values) -> list[str]:
    """A row that is named only `Low` or `High` belongs to the quantity above it."""
    texts, last = [], ""
    spellings: dict[str, str] = {}
    for text in (spellings.setdefault(text.lower().strip("."), text) for text in column.texts):
        bare = error_of(interpret(text).name) == interpret(text).name
        last = last if bare else text
        texts.append(f"{last} {text}" if bare else text)
    return texts


def _by_quantity(table: TidyTable) -> Iterator[TidyTable]:
    """Totals by year, and values that hold for all years, come apart from those by year and age."""
    quantity = _quantity_column(table)
    if quantity is None or table.fault:
        yield table
        return
    texts = _quantity_texts(quantity)
    if qualifier := _qualifier_column(table):
        pairs = zip(texts, qualifier.texts, strict=True)
        texts = [text if interpret(word).name == "value" else f"{text} {word}" for text, word in pairs]
    taken = (*KEYS, "value", *_UNITS, *ERRORS, "")
    rest = [c for c in table.columns if c.name not in taken and c is not quantity and c is not qualifier]
    if varied := [column.heading for column in rest if len(set(column.texts)) > 1]:
        table = replace(table, notes=(*table.notes, unused_columns(table, varied)))
    groups: dict[tuple[tuple[str, ...], str], list[int]] = {}
    for row, (text, labels) in enumerate(zip(texts, _labels(table, table.keys), strict=True)):
        keys = tuple(key for key, label in zip(table.keys, labels, strict=True) if label != "")
        groups.setdefault((keys, text), []).append(row)
    shapes: dict[tuple[str, ...], list[TidyTable]] = {}
    for (keys, text), rows in groups.items():
        if keys:
            shapes.setdefault(keys, []).append(_one_quantity(table.of_rows(rows), keys, text))
    yield from map(side_by_side, shapes.values())


def _one_quantity(table: TidyTable, keys: tuple[str, ...], text: str) -> TidyTable:
    name = _quantity(text, "age" in keys)
    meaning = interpret(text)
    if name and name != meaning.name:
        # `Catch` by age is in numbers, unless its unit says otherwise.
        meaning = Column(name) if meaning.scale is None else Column(text)
    units = {unit for c in table.columns if c.name in _UNITS for unit in c.texts if not _is_for_all(unit)}
    if len(units) == 1 and name and kind_of(name) in ("biomass", "numbers", "weight", "share"):
        unit = units.pop()
        scale = flr_scale(kind_of(name), unit)
        text = f"{text} ({unit})"
        meaning = meaning._replace(scale=scale) if scale else interpret(text)
    columns = [replace(table["value"], heading=text, meaning=meaning)]
    for column in table.columns:
        if column.name == error_of(column.name):
            columns.append(Values.headed(f"{text} {column.heading}", column.entries, column.style))
    return replace(table, columns=(*(table[key] for key in keys), *columns))


def side_by_side(tables: Sequence[TidyTable]) -> TidyTable:
    """One table from several with the same keys, empty where one lacks a year or an age."""
    first, keys = tables[0], tables[0].keys
    fault = next((table.fault for table in tables if table.fault), None)
    labelled: dict[tuple[Hashable, ...], list[Entry]] = {}
    places = []
    for table in tables:
        own, place = [table[key].entries for key in keys], {}
        for row, label in enumerate(_labels(table, keys)):
            if label in place and not fault and any(map(is_quantity, table.names)):
                said = ", ".join(f"{key} {entries[row].text}" for key, entries in zip(keys, own, strict=True))
                line = table.columns[-1].entries[row].line
                problem = f"{said} comes twice for {table.columns[len(keys)].heading}"
                fault = InputError(line.place, problem, f"Keep each {' and '.join(keys)} once.")
            place[label] = row
            labelled.setdefault(label, [entries[row] for entries in own])
        places.append(place)
    columns = [
        replace(first[key], entries=[own[i] for own in labelled.values()]) for i, key in enumerate(keys)
    ]
    for table, place in zip(tables, places, strict=True):
        for column in table.columns:
            if column.name not in keys and column.entries:
                gap = Entry(column.entries[-1].line, "")
                entries = [column.entries[place[label]] if label in place else gap for label in labelled]
                columns.append(replace(column, entries=entries))
    notes = tuple(dict.fromkeys(note for table in tables for note in table.notes))
    return replace(first, columns=tuple(columns), gathered=True, notes=notes, fault=fault)
