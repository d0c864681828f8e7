"""A set of Lowestoft (VPA suite) tables, by its index or its folder."""

import re
from pathlib import Path

from refpoints.errors import InputError
from refpoints.ingest.assemble.matrices import join, plus_group
from refpoints.ingest.parsing.neighbours import files_in
from refpoints.ingest.parsing.titles import stated_scale, unit_from_title
from refpoints.ingest.raw import Assessment
from refpoints.ingest.readers.lowestoft.index import Index, indexes_in, is_index, read_index
from refpoints.ingest.readers.lowestoft.kinds import code_of, identify, listed_tables, seems_to_hold
from refpoints.ingest.readers.lowestoft.table import LowestoftFile, open_table, read_matrix
from refpoints.text import Caveat, Text, note

_RESULTS = {"f": "fishing mortality", "n": "stock numbers"}
_NEEDED = {**_RESULTS, "maturity": "maturity", "stock_weight": "stock weights"}


def recognises(path: Path) -> bool:
    if path.is_dir():
        return bool(indexes_in(path)) or len(_tables(files_in(path))) > 1
    return is_index(path) or open_table(path) is not None


def files(path: Path) -> list[Path]:
    index = _index(path)
    if index is None:
        return [table.path for table in listed_tables(files_in(path))]
    return [index.path, *index.files, *(table.path for table in _unlisted_results(index))]


def read(path: Path) -> Assessment:
    index = _index(path)
    warnings: list[Caveat] = []
    tables = identify(listed_tables(files_in(path)) if index is None else _listed(index, warnings), warnings)
    _require(path, tables, index)
    _tell_landings_from_catch(tables, warnings)
    matrices = {
        kind: read_matrix(
            table, stated_scale(table.title, kind), kind == "n" or kind.endswith("_n"), warnings
        )
        for kind, table in tables.items()
    }
    warnings += [
        unit_from_title(
            table.path.name,
            kind,
            Text("units of {factor:g} kg", factor=table.scale)
            if kind.endswith("_weight")
            else Text("units of {factor:,.0f} fish", factor=table.scale * 1000),
        )
        for kind, table in matrices.items()
        if table.scale and table.scale != 1
    ]
    at_age = join(path, matrices, warnings)
    return Assessment(at_age=at_age, plus_group=plus_group(matrices), warnings=tuple(warnings))


def _tables(paths: list[Path]) -> list[LowestoftFile]:
    return [table for path in paths if (table := open_table(path))]


def _index(path: Path) -> Index | None:
    if not path.is_dir():
        if not is_index(path):
            raise InputError(
                str(path),
                "this seems to be one table of a Lowestoft set",
                "Let `data` name the set's index file, or its folder.",
            )
        return read_index(path)
    indexes = indexes_in(path)
    if len(indexes) > 1:
        names = ", ".join(index.name for index in indexes)
        raise InputError(str(path), f"there are several index files ({names})", "Name one of them in `data`.")
    return read_index(indexes[0]) if indexes else None


def _unlisted_results(index: Index) -> list[LowestoftFile]:
    """An index lists a VPA's inputs, so F and N may lie beside it unlisted."""
    lacking = set(_RESULTS) - {seems_to_hold(table) for table in _tables(index.files)}
    others = [path for path in files_in(index.path.parent) if path not in index.files] if lacking else []
    return [table for table in _tables(others) if seems_to_hold(table) in lacking]


def _listed(index: Index, warnings: list[Caveat]) -> list[LowestoftFile]:
    unlisted = _unlisted_results(index)
    if unlisted:
        warnings.append(
            note(
                "file_not_in_index",
                "{index} does not list {files}, but F or N was read from there.",
                index=index.path.name,
                files=[table.path.name for table in unlisted],
            )
        )
    if index.former_folder:
        warnings.append(
            note(
                "files_beside_index",
                "{index} places its files in {folder}, but those beside it were read.",
                index=index.path.name,
                folder=index.former_folder,
            )
        )
    if index.absent:
        warnings.append(
            note(
                "listed_file_missing",
                "{index} lists {files}, which could not be found.",
                index=index.path.name,
                files=index.absent,
            )
        )
    return listed_tables(index.files) + unlisted


def _require(path: Path, tables: dict[str, LowestoftFile], index: Index | None) -> None:
    if missing := [kind for kind in _NEEDED if kind not in tables]:
        names = " or ".join(f"{_NEEDED[kind]} (index code {code_of(kind)})" for kind in missing)
        cure = "Add a table in the same format."
        if index and index.absent:
            cure = f"The index lists {', '.join(index.absent)}, which could not be found: put that beside it."
        elif set(missing) <= set(_RESULTS):
            cure = (
                "F and N are an assessment's results, and a set often holds only its inputs. Save them "
                "beside the others in the same format, as FLR's writeFLStock does."
            )
        raise InputError(str(path), f"this Lowestoft set has no table of {names}", cure)
    if re.search(r"units ?: ?hr\b|harvest rate", tables["f"].title, re.IGNORECASE):
        raise InputError(
            str(tables["f"].path), "the title says that these are harvest rates", "Give instantaneous F."
        )


def _tell_landings_from_catch(tables: dict[str, LowestoftFile], warnings: list[Caveat]) -> None:
    """Codes 2 and 3 are the landings beside a table of discards, and the catch where nothing splits it."""
    is_split = any(kind in tables for kind in ("discards_n", "landed_fraction"))
    is_split |= "catch_n" in tables and "landings_n" in tables
    for catch, landings in (("catch_n", "landings_n"), ("catch_weight", "landings_weight")):
        if not is_split and landings in tables and catch not in tables:
            tables[catch] = tables.pop(landings)
        coded_as_landings = catch in tables and tables[catch].code == code_of(landings)
        if coded_as_landings and "discards_n" in tables and landings not in tables:
            tables[landings] = tables.pop(catch)
            warnings.append(
                note(
                    "catch_read_as_landings",
                    "As the set has discards, {file} was read as landings, as its index code says.",
                    file=tables[landings].path.name,
                )
            )
