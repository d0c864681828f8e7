"""The tables of a Report.sso, found by their titles and read by the names of their columns."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from refpoints.arrays import Floats, Ints
from refpoints.errors import InputError
from refpoints.ingest.parsing.bounds import read_bytes
from refpoints.ingest.parsing.encoding import decode

# What versions have called one column, and one derived quantity.
_COLUMNS = {"gender": "sex", "year": "yr", "birthseason": "birthseas", "gpattern": "gp", "g_pattern": "gp"}
_COLUMNS |= {"bio_pattern": "gp", "settle_timing#": "settlement"}
_LABELS = {"spb_": "ssb_", "fstd_": "annf_", "totyield_": "dead_catch_", "sprtgt": "spr"}
# A table's header is within this many lines of its title.
_PREAMBLE = 14
# The tables that stand after all the required ones, and the entry of the contents that holds each.
_PART_OF = {"Z_AT_AGE_Annual_1": "Dynamic_Bzero"}


def text_of(path: Path) -> str:
    """With spaces between words and a line feed after each line, however it was saved."""
    text = decode(read_bytes(path)).rstrip("\0").replace("\t", " ")
    return text.replace("\r", "" if "\n" in text else "\n")


def number(word: str) -> float:
    """NaN for `_`, `NA`, `1.#IND` and the like."""
    try:
        value = float(word)
    except ValueError:
        return math.nan
    return value if math.isfinite(value) else math.nan


def numbers(words: list[str] | list[list[str]]) -> Floats:
    try:
        values = np.array(words, dtype=np.float64)
    except ValueError:
        return np.vectorize(number, otypes=[np.float64])(np.array(words, dtype=object))
    return np.where(np.isfinite(values), values, np.nan)


def label(word: str) -> str:
    """A quantity's label, in lower case and as 3.30 now spells it."""
    word = word.lower()
    for old, new in _LABELS.items():
        word = word.replace(old, new)
    return word


@dataclass(frozen=True)
class PrintedTable:
    """No row is shorter than the `header`, which is in lower case."""

    place: str
    header: list[str]
    rows: list[list[str]]

    def _position(self, column: str) -> int:
        if column not in self.header:
            cure = "Run the model again with Stock Synthesis 3.30."
            raise InputError(self.place, f"this table has no column `{column}`", cure)
        return self.header.index(column)

    def words(self, column: str) -> list[str]:
        position = self._position(column)
        return [row[position] for row in self.rows]

    def numbers(self, column: str) -> Floats:
        return numbers(self.words(column))

    def whole(self, column: str) -> Ints:
        values = self.numbers(column)
        if np.isnan(values).any():
            cure = "Use the file as the model wrote it."
            raise InputError(self.place, f"the column `{column}` holds something other than a number", cure)
        return values.astype(np.int64)

    def index(self, column: str) -> Ints:
        """A column that counts from 1, as positions from 0."""
        return self.whole(column) - 1

    def where(self, column: str, *words: str) -> PrintedTable:
        position = self._position(column)
        return PrintedTable(self.place, self.header, [row for row in self.rows if row[position] in words])

    def at_age(self) -> Floats:
        """[row, age], from age 0."""
        first, end = self._position("0"), len(self.header)
        return numbers([row[first:end] for row in self.rows]).reshape(-1, end - first)


class Report:
    """`lost` gathers the titles that were sought in vain, though the list of contents promises them."""

    if_no_table = "Copy the whole file; or set the report detail in starter.ss to 1, and run it again."

    def __init__(self, path: Path, text: str | None = None) -> None:
        self.path, self.text = path, text_of(path) if text is None else text
        self.lost: set[str] = set()

    def _start(self, title: str) -> int | None:
        """In the list of contents a title follows a mark, so only the table's own begins a line."""
        found = re.search(rf"\n ?(?:{title})(?=\s)", self.text)
        return found.start() + 1 if found else None

    def preamble(self, title: str, lines: int = _PREAMBLE) -> str:
        """The title's line and those that follow it."""
        start = self._start(title)
        return "" if start is None else "\n".join(self.text[start : start + 50_000].split("\n")[:lines])

    def optional(self, title: str, column: str) -> PrintedTable | None:
        """The table under a title, which is a regular expression. Its header is the line with `column`."""
        start = self._start(title)
        end = self.text.find("\n\n", start or 0)
        lines = [] if start is None else self.text[start : end if end > 0 else None].rstrip().split("\n")
        for count, line in enumerate(lines[:_PREAMBLE], 1):
            header = [_COLUMNS.get(word, word) for word in line.lower().split()]
            if column in header:
                place = f"{self.path}, {lines[0].split()[0]}"
                rows = _rows(lines[count:], len(header))
                # A whole report ends in other tables, or in notes.
                if end < 0 and not any(map(_ends_table, lines[count + len(rows) :])):
                    cure = "Copy the whole file again, or let the run finish."
                    raise InputError(place, "the file ends within this table, so it is cut short", cure)
                return PrintedTable(place, header, rows)
        if title in _PART_OF and re.search(rf"\n[XY] {_PART_OF[title]}\s", self.text):
            self.lost.add(title)
        return None

    def table(self, title: str, column: str) -> PrintedTable:
        table = self.optional(title, column)
        if table is None or not table.rows:
            name = re.split(r"[^\w]", title)[0]
            raise InputError(
                str(self.path),
                f"it has no table {name}, as happens when a report is brief or cut short",
                self.if_no_table,
            )
        return table

    def setting(self, name: str) -> list[float]:
        """The numbers after a name in DEFINITIONS, if any."""
        found = re.search(rf"^ ?(?:{name}):? +(.*)", self._definitions, re.MULTILINE)
        values = [number(word) for word in found[1].split("#")[0].split()] if found else []
        return [value for value in values if not math.isnan(value)]

    @cached_property
    def _definitions(self) -> str:
        return self.preamble("DEFINITIONS", 50)

    @cached_property
    def derived(self) -> dict[str, tuple[float, float]]:
        """Each derived quantity's value and standard deviation, by `label`."""
        return _labelled(self.table("DERIVED_QUANTITIES", "label"), "stddev")

    @cached_property
    def parameters(self) -> dict[str, tuple[float, float]]:
        """The same of each parameter, in the model's order."""
        return _labelled(self.table("PARAMETERS", "label"), "parm_stdev")

    def value(self, name: str) -> float:
        """Of a derived quantity, or NaN."""
        return self.derived.get(name, (math.nan,))[0]


def _rows(lines: list[str], width: int) -> list[list[str]]:
    rows = []
    for line in lines:
        row = line.split()
        if len(row) < 2 or row[0].startswith(("#", "Note:")):
            break
        rows.append(row if len(row) >= width else row + ["_"] * (width - len(row)))
    return rows


def _ends_table(line: str) -> bool:
    """Whether it cannot be the start of one more row."""
    return line.lstrip().startswith(("#", "Note:")) or len(line.split()) > 1


def _labelled(table: PrintedTable, deviation: str) -> dict[str, tuple[float, float]]:
    pairs = zip(table.numbers("value").tolist(), table.numbers(deviation).tolist(), strict=True)
    return dict(zip(map(label, table.words("label")), pairs, strict=True))
