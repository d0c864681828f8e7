"""Choose among the tables of a text file, a workbook, R data or a folder, and read them as one stock."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from refpoints.errors import InputError
from refpoints.ingest.parsing.columns import words
from refpoints.ingest.parsing.headings import is_known, is_quantity
from refpoints.ingest.parsing.reshape import side_by_side
from refpoints.ingest.parsing.sniff import PLAIN_TEXT, seems_to_be
from refpoints.ingest.parsing.table import TidyTable, some
from refpoints.ingest.parsing.tidy import first_tables, is_sag, name_of, read_tables
from refpoints.ingest.raw import Assessment
from refpoints.ingest.readers import by_quantity, sag, survey
from refpoints.ingest.readers import series_and_ages as flat
from refpoints.ingest.readers.series_and_ages import form_of, is_complete
from refpoints.text import Caveat, note

_COLUMNS = {"series": "year, ssb, recruits", "at_age": "age, f, m, maturity, stock_weight, catch_weight"}
_NOUNS = {"series": "a series", "at_age": "a table at age"}


def recognises(path: Path) -> bool:
    """A program's printed report can hold tables too, but is better refused as what it is."""
    tables = first_tables(path)
    plain = [table for table in tables if not any(column.style.spread for column in table.columns)]
    if any(sum(map(is_known, table.names)) > 1 for table in plain):
        return True
    return any(t.keys and t.columns[-1].entries for t in tables) and seems_to_be(path).startswith(PLAIN_TEXT)


def recognises_sag(path: Path) -> bool:
    return any(map(is_sag, first_tables(path)))


def names(path: Path) -> list[str]:
    """The stocks that a file holds, if it tells several apart."""
    tables = [table for own in read_tables(path).values() for table in own]
    exports = [table for table in tables if is_sag(table)]
    if len(exports) == 1:
        return sag.names(exports[0])
    series = [table for table in tables if form_of(table) == "series" and is_complete(table)]
    stocks = list(dict.fromkeys(table.stock for table in tables if table.stock))
    if not stocks and all(form_of(table) != "at_age" for table in tables):
        return [_label(table, series) for table in series]
    return stocks


def read(path: Path, name: str | None = None) -> Assessment:
    """`name` is a stock, a sheet or a title, or several of them joined by +."""
    sheets = read_tables(path)
    tables = [table for own in sheets.values() for table in own]
    exports = [table for table in tables if is_sag(table)]
    if name is not None and len(exports) == 1 and not _matches(tables, name):
        return sag.series(exports[0], name)
    if not tables:
        raise _no_table(path, list(sheets), " or of ".join(_COLUMNS.values()))
    chosen = tables if name is None else choose(path, tables, name)
    used = tables_to_use(path, chosen)
    raw = assessment(path, used)
    listed = list(sheets) if name is None else [table.header.sheet for table in chosen]
    return replace(raw, warnings=(*raw.warnings, *_unused(path, listed, chosen, used)))


def series_beside_parts(path: Path) -> str | None:
    """The sheet of a workbook's one whole series, if the others hold a quantity at age each."""
    tables = [table for own in read_tables(path).values() for table in own]
    series = [table for table in tables if form_of(table) == "series" and is_complete(table)]
    at_age = [table for table in tables if form_of(table) == "at_age"]
    in_parts = not any(map(is_complete, at_age)) and by_quantity.are_enough(at_age)
    return series[0].header.sheet if len(series) == 1 and in_parts else None


def read_both(series: Path | None, at_age: Path | None) -> Assessment:
    return _joined(_of_form(series, "series"), _of_form(at_age, "at_age"))


def read_at_age(path: Path) -> Assessment:
    return _of_form(path, "at_age")


def _of_form(path: Path | None, form: str) -> Assessment:
    if path is None:
        return Assessment()
    sheets = read_tables(path)
    tables = [table for own in sheets.values() for table in own]
    own = [table for table in tables if form_of(table) == form]
    if not own and len(tables) == 1 and len(sheets) == 1:
        return (flat.series if form == "series" else flat.at_age)(tables[0])
    if not own:
        raise _no_table(path, list(sheets), _COLUMNS[form])
    return assessment(path, tables_to_use(path, own))


def choose(path: Path, tables: list[TidyTable], name: str) -> list[TidyTable]:
    """The tables that `object` names. A stock also gets those that are not said to be of any one stock."""
    parts = [name] if _matches(tables, name) else name.split("+")
    found = [_matches(tables, part) for part in parts]
    if not all(found):
        labels = list(dict.fromkeys(_label(table, tables) for table in tables))
        cure = (
            f"Choose from {some(labels)}." if len(labels) > 1 else "It holds one stock, so remove `object`."
        )
        raise InputError("data.object", f"{path} has no stock or sheet {name!r}", cure)
    chosen = [table for own in found for table in own]
    shared = len(parts) == 1 and all(words(table.stock) == words(name) for table in chosen)
    return [table for table in tables if any(table is c for c in chosen) or (shared and not table.stock)]


def _matches(tables: list[TidyTable], name: str) -> list[TidyTable]:
    """Those with just that name, or else those whose names hold all its words."""

    def labels(table: TidyTable) -> list[list[str]]:
        own = [table.stock, table.header.sheet, table.header.path.stem, *table.titles, _position(table)]
        return [words(label) for label in own] + [words(f"{name_of(table)} {_position(table)}")]

    wanted = words(name)
    exact = [table for table in tables if wanted in labels(table)]
    near = [table for table in tables if set(wanted) <= {word for own in labels(table)[:-2] for word in own}]
    return (exact or [table for table in near if not is_sag(table)]) if wanted else []


def _position(table: TidyTable) -> str:
    return f"row {table.start.number}"


def _label(table: TidyTable, among: Sequence[TidyTable]) -> str:
    """The shortest name that tells it from the others."""
    if table.stock:
        return table.stock
    beside = [other for other in among if other is not table and other.source == table.source]
    if not beside:
        return table.header.sheet or table.header.path.name
    own = [title for title in table.titles if not any(title in other.titles for other in beside)]
    return own[0] if own else f"{table.header.sheet} {_position(table)}".strip()


def tables_to_use(path: Path, tables: list[TidyTable]) -> list[TidyTable]:
    """A whole series or table at age wins over the parts of one."""
    series, at_age = ([table for table in tables if form_of(table) == form] for form in _COLUMNS)
    stocks = list(dict.fromkeys(table.stock for table in series + at_age if table.stock))
    if len(stocks) > 1 and _share_a_table(series + at_age):
        raise InputError(
            str(path),
            f"the table holds {len(stocks)} stocks: {some(stocks)}",
            _how_to_choose(path, stocks[0]),
        )
    whole_series = _only(path, [table for table in series if is_complete(table)], "series")
    if whole := _only(path, _first_of_forecast([table for table in at_age if is_complete(table)]), "at_age"):
        # One long table can hold both forms.
        return whole + (
            whole_series or [t for t in series if {"ssb", "recruits"} & set(t.names) or t.gathered]
        )
    if by_quantity.are_enough(at_age):
        return at_age + whole_series + [table for table in series if not is_complete(table)]
    if whole_series:
        # A table at age that only lacks a column was meant to be read.
        return whole_series + _only(
            path, [table for table in at_age if flat.is_nearly_whole(table)], "at_age"
        )
    return at_age or series or tables[:1]


def _first_of_forecast(tables: list[TidyTable]) -> list[TidyTable]:
    """The input of a forecast, as for MFDP, has a table of selectivity under each of its years."""
    years = [int(title) for table in tables for title in table.titles if title.isdecimal()]
    is_input = all("selectivity" in table.names and not {"f", "year"} & set(table.names) for table in tables)
    return (
        tables[:1] if is_input and years and years == [years[0] + i for i in range(len(tables))] else tables
    )


def _share_a_table(tables: list[TidyTable]) -> bool:
    return len({(table.header, table.stock) for table in tables}) > len({table.header for table in tables})


def _only(path: Path, tables: list[TidyTable], form: str) -> list[TidyTable]:
    if len(tables) > 1:
        raise several(path, tables, _NOUNS[form])
    return tables


def several(path: Path, tables: list[TidyTable], noun: str) -> InputError:
    labels = [_label(table, tables) for table in tables]
    first, second = tables[:2]
    problem = f"each of {some(labels)} holds {noun}"
    if first.source == second.source:
        unit = "row" if second.start.sheet else "line"
        problem = f"a second table starts at {unit} {second.start.number}, and {problem}"
        return InputError(second.start.place, problem, _how_to_choose(path, labels[0]))
    return InputError(str(path), problem, _how_to_choose(path, labels[0]))


def _how_to_choose(path: Path, example: str) -> str:
    cure = f"Choose one with `object`: `data: {{path: {path.name}, object: {example!r}}}`."
    if path.is_dir():
        return f"{cure} Or name the files: `data: {{series: …, at_age: …}}`."
    return f"{cure} Join the names of a series and a table at age with +."


def assessment(path: Path, tables: list[TidyTable]) -> Assessment:
    """From the `tables_to_use`."""
    series, at_age = ([table for table in tables if form_of(table) == form] for form in _COLUMNS)
    if not series and not at_age:
        table = tables[0]
        if form_of(table) == "survey":
            return survey.from_table(table)
        by_age = {"age", "maturity", "stock_weight"}.intersection(table.names)
        return flat.at_age(table) if by_age else flat.series(table)
    if at_age and not (len(at_age) == 1 and _is_flat(at_age[0])):
        seen: dict[str, TidyTable] = {}
        for table in at_age:
            for name in filter(is_quantity, set(table.names)):
                if seen.setdefault(name, table) is not table:
                    raise several(path, [seen[name], table], name)
        return by_quantity.read(path, at_age, series)
    totals = _series(series) if series else Assessment()
    return _joined(totals, flat.at_age(at_age[0]) if at_age else Assessment())


def _is_flat(table: TidyTable) -> bool:
    """Its quantities share their years and ages, so they need no joining."""
    spread = any(column.style.spread for column in table.columns) and sum(map(is_quantity, table.names)) < 2
    return not spread and not (table.gathered and "year" in table.names)


def _series(tables: list[TidyTable]) -> Assessment:
    if is_sag(tables[0]):
        return sag.series(tables[0])
    return flat.series(
        side_by_side(tables) if tables[1:] and len({(*t.keys,) for t in tables}) == 1 else tables[0]
    )


def _joined(totals: Assessment, table: Assessment) -> Assessment:
    if totals.series is None:
        return table
    return replace(
        totals, at_age=table.at_age, plus_group=table.plus_group, warnings=totals.warnings + table.warnings
    )


def _unused(path: Path, sheets: list[str], tables: list[TidyTable], used: list[TidyTable]) -> list[Caveat]:
    warnings = []
    taken = {table.header.sheet for table in used}
    if others := [sheet for sheet in dict.fromkeys(sheets) if sheet not in taken]:
        warnings.append(
            note(
                "sheets_unused",
                "These sheets of {file} were not used: {sheets}.",
                file=path.name,
                sheets=others,
            )
        )
    for table in tables:
        if table.header.sheet in taken and not any(table is own for own in used):
            warnings.append(
                note(
                    "table_unused",
                    "The table of {columns} that starts at row {row} of {file} was not used.",
                    columns=some([name for name in table.names if name]),
                    row=table.start.number,
                    file=table.source,
                )
            )
    return warnings


def _no_table(path: Path, sheets: list[str], columns: str) -> InputError:
    if sheets == [""]:
        problem = f"there is no header row; this seems to be {seems_to_be(path)}"
        return InputError(str(path), problem, f"Start with a header of {columns}.")
    problem = f"no table was recognised in the sheets {some(sheets)}" if sheets else "the sheets are empty"
    return InputError(str(path), problem, f"Give a sheet a header of {columns}.")
