"""What each Lowestoft table holds: its index code, checked against its file name and title.

Where a usual name disagrees with the code, the name wins if the title agrees with it, if the code is 1 or
unknown, or if the code rightly belongs to another file. The code wins if the title agrees with that.
Otherwise the set is refused.
"""

import re
from collections.abc import Sequence
from pathlib import Path

from refpoints.errors import InputError
from refpoints.ingest.parsing.neighbours import peek
from refpoints.ingest.readers.lowestoft.table import LowestoftFile, open_table
from refpoints.text import Caveat, note

# Totals by year and the starting values of a VPA, which are not used.
_UNUSED = "unused"
# Each kind's index codes, file names and words in a title. The first name or title that matches counts.
_KINDS = {
    "f_before_spawning": ((7,), "pf|fprop|prop_?f|harvest_spwn", r"\b(f|fishing mortality) before|prop\.f"),
    "m_before_spawning": ((8,), "pm|mprop|prop_?m|m_spwn", r"\b(m|natural mortality) before|prop\.m\b"),
    "landed_fraction": ((), "lf|land_?frac", r"land\w*.frac|proportion landed"),
    "discards_weight": ((23,), "dw|wedis|discards?_?wt", r"(?=.*(weight|\bwt\b)).*\bdis(card|\.)"),
    "stock_weight": (
        (4,),
        "sw|west|stock_?wt",
        r"(weight|\bwt\b).* in (the )?stock|stock.(mean.)?(weight|wt)",
    ),
    "landings_weight": ((3,), "lw|weland|wela|landings?_?wt", r"(?=.*(weight|\bwt\b)).*\bland"),
    "catch_weight": ((26,), "cw|weca|catch_?wt", r"(?=.*(weight|\bwt\b)).*catch"),
    "discards_n": ((22,), "dn|disnum|dinum|discards?_?n", r"discards?.(in numbers|numbers|at.age|n\b)"),
    "landings_n": ((2,), "ln|lanum|landings?_?n", r"landings?.(in numbers|numbers|at.age|n\b)"),
    "catch_n": ((25,), "cn|canum|catch_?n", r"catch.(in numbers|numbers|at.age|no?\b)"),
    "maturity": ((6,), "mo|mat|matprop|maturity", r"matur"),
    "m": ((5,), "nm|natmort?|^m", r"natural.mortality"),
    "f": ((12, 27), "harvest|fatage|f$", r"fishing.mortality"),
    "n": ((13, 28), "stock_?n|natage|n$", r"(stock|population).(numbers|n\b)"),
    _UNUSED: ((1, 9, 10, 11, 21, 24), "caton|laton|diston", r"tonnes"),
}
_BY_CODE = {code: kind for kind, (codes, _, _) in _KINDS.items() for code in codes}
# The format began without discards, so codes 2 and 3 serve for any part of the catch.
_ALSO = {2: ("catch_n", "discards_n"), 3: ("catch_weight", "discards_weight")}


def code_of(kind: str) -> int:
    return _KINDS[kind][0][0]


def seems_to_hold(table: LowestoftFile) -> str | None:
    """A first guess, which `identify` checks."""
    return _by_name(table.path) or _BY_CODE.get(table.code)


def listed_tables(paths: Sequence[Path]) -> list[LowestoftFile]:
    """Tuning and control files are passed over, but a table with a damaged header must not be."""
    tables = {path: open_table(path) for path in paths}
    for path, table in tables.items():
        named = _by_name(path) not in (None, _UNUSED) and path.suffix.lower() in (".txt", ".dat")
        if table is None and named and not any(re.match(r"\W*1\d\d\W*$", x.text) for x in peek(path)[1:2]):
            raise InputError(
                str(path),
                "the name is that of a Lowestoft table, but the header is not",
                "Start with five lines: a title; 1 and the index code; the first and last year; the first "
                "and last age; and the data-format code.",
            )
    return [table for table in tables.values() if table]


def identify(tables: Sequence[LowestoftFile], warnings: list[Caveat]) -> dict[str, LowestoftFile]:
    """The tables that are used, under the keys of `matrices.join`."""
    confirmed = {table.code for table in tables if _fits(_by_name(table.path), table.code)}
    found: dict[str, LowestoftFile] = {}
    for table in tables:
        kind = _kind(table, confirmed, warnings)
        if kind in found:
            raise InputError(
                str(table.path),
                f"both this file and {found[kind].path.name} seem to hold {kind}",
                "Correct the index code on the second line of one, or use an index that lists only one.",
            )
        if kind != _UNUSED:
            found[kind] = table
    return found


def _by_name(path: Path) -> str | None:
    name = re.sub(r"[\W_]+", "_", re.sub(r"\.(txt|dat|csv|prn|vpa|low)$", "", path.name.lower()))
    # The last word tells most: "west_canum" is the catch of a western stock.
    matches = [
        (-match.end(), match.start(), kind)
        for kind, (_, names, _) in _KINDS.items()
        if (match := re.search(rf"(?<![a-z])({names})(?![a-z])", name))
        and (len(match[1]) > 1 or not re.match(r"(cn|cw)_", name))
    ]
    return min(matches)[2] if matches else None


def _by_title(table: LowestoftFile) -> str | None:
    title = table.title.lower()[:300]
    return next((kind for kind, (_, _, words) in _KINDS.items() if re.search(words, title)), None)


def _fits(kind: str | None, code: int) -> bool:
    return kind is not None and kind in (_BY_CODE.get(code), *_ALSO.get(code, ()))


def _kind(table: LowestoftFile, confirmed: set[int], warnings: list[Caveat]) -> str:
    """`confirmed` codes belong to a file whose name agrees, so another file's is a copy or a placeholder."""
    coded, named, titled = _BY_CODE.get(table.code), _by_name(table.path), _by_title(table)
    if named is None:
        kind = titled if titled and _fits(titled, table.code) else coded or _UNUSED
        if titled not in (None, kind, _UNUSED) and (kind != _UNUSED or coded is None):
            warnings.append(_doubt(table, kind))
        return kind
    if _fits(named, table.code):
        return named
    # Code 1 is a total by year, and programs write it as a placeholder too.
    if titled == named or table.code in confirmed or coded is None or table.code == 1:
        if named != _UNUSED:
            warnings.append(
                note(
                    "file_read_by_name",
                    "{file} was read as {column}, as its name says, although its index code is {code}.",
                    file=table.path.name,
                    column=named,
                    code=table.code,
                )
            )
        return named
    if coded == _UNUSED:
        return coded
    if titled and _fits(titled, table.code):
        warnings.append(_doubt(table, titled))
        return titled
    raise InputError(
        str(table.path),
        f"the index code, {table.code}, stands for {coded}, but the file's name for {named}",
        "Correct the second number on the second line, or rename the file.",
    )


def _doubt(table: LowestoftFile, kind: str) -> Caveat:
    if kind == _UNUSED:
        return note(
            "index_code_unknown",
            "{file} was left out, as its index code, {code}, is unknown.",
            file=table.path.name,
            code=table.code,
        )
    return note(
        "file_read_by_code",
        "{file} was read as {column}, as its index code says, although its name or title suggests otherwise.",
        file=table.path.name,
        column=kind,
    )
