"""Choose and read an assessment in an .RData or .rds file, whichever model made it."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from refpoints.config.errors import suggest
from refpoints.errors import InputError
from refpoints.ingest.parsing.once import once
from refpoints.ingest.parsing.r_data import RValue, expected_layout, is_frame, read_variables
from refpoints.ingest.parsing.tidy import read_tables
from refpoints.ingest.raw import Assessment
from refpoints.ingest.readers import tables
from refpoints.ingest.readers.series_and_ages import form_of

if TYPE_CHECKING:
    from refpoints.ingest.readers.models.catalogue import Entry


def read(path: Path) -> Assessment:
    if not (entries := _entries(path)):
        return tables.read(path)
    found = _offered(entries)
    if len(found) > 1:
        listed = ", ".join(found[:12]) + " …" * (len(found) > 12)
        raise InputError(
            "data.object",
            f"{path} holds {len(found)} stocks: {listed}",
            f"Choose one: `data: {{path: {path.name}, object: {found[0]}}}`.",
        )
    return _read_entry(path, entries, found[0])


def read_object(path: Path, name: str) -> Assessment:
    """`name` is a variable, an element of a list, or both, as in `stocks$cod`."""
    if not (entries := _entries(path)):
        return tables.read(path, name)
    return _read_entry(path, entries, name)


def _read_entry(path: Path, entries: dict[str, Entry], name: str) -> Assessment:
    found = [key for key in entries if key == name] or [key for key in entries if name in key.split("$")]
    found = [key for key in found if entries[key].offered] or found
    if not found:
        raise InputError(
            "data.object", f"{path} has no assessment `{name}`", suggest(name, _offered(entries))
        )
    if len(found) > 1:
        raise InputError(
            "data.object",
            f"`{name}` stands for {len(found)} stocks of {path}",
            f"Write one, as in `{found[0]}`.",
        )
    entry = entries[found[0]]
    with expected_layout(f"{path}, {found[0]}", f"the results of {entry.model}"):
        raw = entry.read()
    return replace(raw, model=raw.model or entry.model)


def names(path: Path) -> list[str]:
    """The shortest name that picks each stock of the file. Peels and single replicates are no stocks."""
    return _offered(entries) if (entries := _entries(path)) else tables.names(path)


def _offered(entries: dict[str, Entry]) -> list[str]:
    parts = Counter(part for key in entries for part in key.split("$"))
    stocks = [key for key, entry in entries.items() if entry.offered] or list(entries)
    return [last if parts[last := key.rpartition("$")[2]] == 1 else key for key in stocks]


@once
def _entries(path: Path) -> dict[str, Entry]:
    """There are none if the file holds its stock as data frames."""
    from refpoints.ingest.readers.models.catalogue import catalogue

    variables = read_variables(path)
    with expected_layout(str(path), "an assessment"):
        if entries := catalogue(path, variables):
            return entries
        if any(form_of(table) for own in read_tables(path).values() for table in own):
            return {}
        kinds = sorted({_describe(value) for value in variables.values()})
    raise InputError(
        str(path),
        f"this seems to be R data that holds {', '.join(kinds) or 'nothing'}; an assessment was expected",
        "In R, save an FLStock, or a fit of SAM, CCAM, FLSAM, a4a, WHAM, ASAP, SPiCT or JABBA, or r4ss's "
        "list, or a data frame of year, ssb and recruits, with saveRDS.",
    )


def _describe(value: RValue) -> str:
    if is_frame(value):
        return "a data frame"
    plain = {"VEC": "a list", "STR": "text", "REAL": "numbers", "INT": "numbers", "code": "a function"}
    classes = value.labels("class")
    return f"an object of class {classes[0]}" if classes else plain.get(value.kind, "another kind of object")
