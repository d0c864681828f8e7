"""Which files of a folder hold the stock's tables. ICES TAF and ageproR keep one for each quantity."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from refpoints.errors import InputError
from refpoints.ingest.parsing.bounds import listing
from refpoints.ingest.parsing.neighbours import files_in
from refpoints.ingest.parsing.quantities import AT_AGE, quantity_called, squashed
from refpoints.ingest.parsing.table import TidyTable
from refpoints.ingest.parsing.tidy import first_tables, read_tables
from refpoints.ingest.parsing.workbook import is_workbook
from refpoints.ingest.raw import Assessment
from refpoints.ingest.readers import by_quantity, tables
from refpoints.ingest.readers.series_and_ages import form_of, is_complete
from refpoints.text import note

_BY_YEAR = {
    "summary": "summary",
    "ssb": "ssb",
    "recruits": "recruit recruits recruitment rec",
    "fbar": "fbar",
}
# A model's results come before the same table among its inputs.
_FOLDERS = ("output", "", "data", "input")
_TEXT = {".csv", ".tsv", ".txt", ".tab", ".dat"}
_WORKBOOKS = {".xlsx", ".xls", ".ods"}


def recognises(path: Path) -> bool:
    """Whether it has tables of single quantities, and no whole table at age to use in their place."""
    named = (table for file in _by_name(path).values() for table in first_tables(file))
    if any(form_of(table) == "at_age" for table in named):
        return True
    found = _glance(path)
    at_age = [table for table in found if form_of(table) == "at_age"]
    if any(map(is_complete, found)):
        return by_quantity.are_enough(at_age) and not any(map(is_complete, at_age))
    return bool(at_age)


def recognises_forms(path: Path) -> bool:
    found = [table for table in _glance(path) if form_of(table) == "series" or is_complete(table)]
    return any(map(is_complete, found)) or {"ssb", "recruits"} <= {n for table in found for n in table.names}


def files(path: Path) -> list[Path]:
    if named := _by_name(path):
        return list(named.values())
    found = [table for table in _glance(path) if table.keys]
    # Where there are too many, `object` may yet choose among them.
    with suppress(InputError):
        used = tables.tables_to_use(path, found)
        # Among tables of single quantities, one that is not understood must be read, to be warned of.
        if all(map(is_complete, used)):
            found = used
    return list(dict.fromkeys(table.header.path for table in found))


def read(path: Path, name: str | None = None) -> Assessment:
    by_file = {file: _tables_of(file) for file in files(path)}
    for quantity, file in _by_name(path).items():
        if quantity in AT_AGE and not any(form_of(table) == "at_age" for table in by_file[file]):
            for table in by_file[file]:
                table.check()
            raise InputError(
                str(file), "there is no header of ages or years", "Start with a row such as Year,1,2,3,4+."
            )
    found = [table for own in by_file.values() for table in own]
    chosen = found if name is None else tables.choose(path, found, name)
    if not chosen:
        raise InputError(str(path), "no table was recognised", "Add natage.csv and the others.")
    used = tables.tables_to_use(path, chosen)
    raw = tables.assessment(path, used)
    taken = {table.header.path for table in (used if name is None else found)}
    unused = [
        note("file_unused", "No table in {file} was used.", file=file.name)
        for file in by_file
        if file not in taken
    ]
    return replace(raw, warnings=(*raw.warnings, *unused))


def _tables_of(file: Path) -> list[TidyTable]:
    return [table for own in read_tables(file).values() for table in own]


def _glance(folder: Path) -> list[TidyTable]:
    """The tables at the start of each text file. Workbooks count only where those hold too little."""
    found = [table for own in _listings(folder, _TEXT) for file in own for table in first_tables(file)]
    at_age = [table for table in found if form_of(table) == "at_age"]
    if any(map(is_complete, found)) or by_quantity.are_enough(at_age):
        return found
    books = [file for own in _listings(folder, _WORKBOOKS) for file in own if is_workbook(file)]
    return found + [table for file in books for table in _tables_of(file)]


def _listings(folder: Path, suffixes: set[str]) -> list[list[Path]]:
    inner = {path.name.lower(): path for path in listing(folder) if path.is_dir()} | {"": folder}
    return [
        [path for path in files_in(inner[name]) if suffixes.intersection(map(str.lower, path.suffixes))]
        for name in _FOLDERS
        if name in inner
    ]


def _by_name(folder: Path) -> dict[str, Path]:
    """The files with the usual names, if those are enough. A `_full` table stands in for an absent one."""
    listings = [[path for path in own if path.suffix.lower() in _TEXT] for own in _listings(folder, _TEXT)]
    found = {
        quantity: path
        for quantity, names in (AT_AGE | _BY_YEAR).items()
        if (path := _pick(listings, names.split()))
    }
    full = {
        quantity: path
        for quantity, names in AT_AGE.items()
        if (path := _pick(listings, [name + "full" for name in names.split()]))
    }
    if set(full) - set(found):
        # Their older ages are merged by the catch at those ages.
        found |= {quantity: path for quantity, path in full.items() if quantity.endswith("_n")}
    found = full | found
    if by_quantity.lacking(found) or not found.keys() & {"n", "summary", "recruits"}:
        return {}
    return found | dict(_spelt_out(listings, found))


def _spelt_out(listings: list[list[Path]], found: dict[str, Path]) -> Iterable[tuple[str, Path]]:
    """Files such as `Natural mortality at age.csv`, of quantities that no usual name gives."""
    for path in reversed([path for paths in listings for path in paths]):
        quantity = quantity_called(path.stem)
        own = first_tables(path) if quantity and quantity not in found else []
        if quantity and any(form_of(table) == "at_age" and quantity in table.names for table in own):
            yield quantity, path


def _pick(listings: list[list[Path]], names: list[str]) -> Path | None:
    for wanted in (names[:1], names[1:]):
        for own in listings:
            paths = [path for path in own if squashed(path.stem) in wanted]
            paths = [path for path in paths if path.suffix.lower() == ".csv"] or paths
            if len(paths) > 1:
                raise InputError(
                    str(paths[0].parent),
                    f"both {paths[0].name} and {paths[1].name} could be the table `{names[0]}`",
                    "Remove or rename one.",
                )
            if paths:
                return paths[0]
    return None
