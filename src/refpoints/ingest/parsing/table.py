"""The tidy table that every reader gets: a column for each quantity, and a row for each year or age."""

import difflib
import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

from refpoints.errors import InputError
from refpoints.ingest.parsing.columns import Column, plain
from refpoints.ingest.parsing.headings import (
    KEYS,
    ROW_NAMES,
    error_of,
    interpret,
    is_known,
    is_usual,
    kind_of,
)
from refpoints.ingest.parsing.labels import age_of, is_number, unmarked, year_of
from refpoints.ingest.parsing.missing_columns import why_missing
from refpoints.ingest.parsing.source import Cell, Line, ambiguity, is_ambiguous, is_missing, parse_number
from refpoints.text import Caveat, note


class Entry(NamedTuple):
    line: Line
    text: str


class Style(NamedTuple):
    """How a table writes its numbers. It is `spread` if it has a column for each year or age."""

    delimiter: str = ","
    decimal: str | None = None
    spread: bool = False


@dataclass(frozen=True)
class Values:
    """One column, as text. Its `notes` are warnings that matter only if it is used."""

    heading: str
    meaning: Column
    entries: list[Entry]
    style: Style = Style()  # noqa: RUF009
    notes: tuple[Caveat, ...] = ()

    @classmethod
    def headed(cls, heading: str, entries: list[Entry], style: Style) -> Self:
        return cls(heading, interpret(heading), entries, style)

    @property
    def name(self) -> str:
        return self.meaning.name

    @property
    def texts(self) -> list[str]:
        return [entry.text for entry in self.entries]

    def called(self, name: str) -> Self:
        return replace(self, meaning=self.meaning._replace(name=name))

    def of_rows(self, rows: Iterable[int]) -> Self:
        return replace(self, entries=[self.entries[row] for row in rows])

    def numbers(self) -> list[Cell]:
        """As they are written, except that a share in percent becomes a proportion."""
        if self.name == "age":
            return ages_in(self.entries)[0]
        if self.name in KEYS:
            return [_year(entry, self.style) for entry in self.entries]
        self._check_thousands()
        kind = kind_of(self.name)
        return [self._number(line, unmarked(text), kind) for line, text in self.entries]

    def _number(self, line: Line, text: str, kind: str) -> Cell:
        delimiter, decimal, spread = self.style
        if is_ambiguous(text):
            # Where semicolons part the fields, 184.547 is as likely to be thousands as 184,547 is elsewhere.
            if delimiter == ";" and decimal is None:
                raise ambiguity(text, line, self.name)
            # Only counts and tonnages run to thousands, so in other tables the second mark is a slip.
            if spread and decimal and decimal not in text and kind in ("weight", "rate", "share"):
                problem = f"{self.name} is {text!r}, with another decimal mark than the rest"
                raise InputError(line.place, problem, "Use one.")
        if kind == "share" and (text.endswith("%") or self.meaning.scale):
            return Cell(parse_number(text.removesuffix("%"), line, self.name, decimal).value / 100, line)
        return parse_number(text, line, self.name, decimal)

    def _check_thousands(self) -> None:
        """Beside 950, and with no sure decimal point in the table, 1.020 is more likely 1,020."""
        if self.style.decimal is None and any(re.fullmatch(r"[1-9]\d\d", text) for text in self.texts):
            for line, text in self.entries:
                if re.fullmatch(r"[1-9]\.\d\d\d", text):
                    raise ambiguity(text, line, self.name)


@dataclass(frozen=True)
class TidyTable:
    """`start` is the first line of its title, or else its header.

    `titles` stand above it and `footnotes` below. `stock` is set where a column tells several apart. A
    `gathered` table was put together from parts, so its gaps may be years or ages that a part lacks. `notes`
    say what was skipped. The `fault` is raised only if the table is used.
    """

    header: Line
    start: Line
    columns: tuple[Values, ...]
    titles: tuple[str, ...] = ()
    footnotes: tuple[str, ...] = ()
    stock: str = ""
    gathered: bool = False
    notes: tuple[Caveat, ...] = ()
    fault: InputError | None = None

    @property
    def names(self) -> list[str]:
        """Ours where a heading is understood, and else the heading in lower case."""
        return [column.name for column in self.columns]

    @property
    def keys(self) -> list[str]:
        return [name for name in KEYS if name in self.names]

    @property
    def source(self) -> str:
        return source_of(self.header)

    def check(self) -> None:
        if self.fault:
            raise self.fault

    def __contains__(self, name: str) -> bool:
        """Of two unusual headings with one meaning, neither counts."""
        found = self._candidates(name)
        return len(found) == 1 or any(is_usual(column.heading) for column in found)

    def has_one(self, name: str) -> bool:
        return len(self._candidates(name)) == 1

    def __getitem__(self, name: str) -> Values:
        first, *others = self._candidates(name)
        if other := next((other for other in others if other.texts != first.texts), None):
            problem = f"there are two columns `{name}`: {first.heading!r} and {other.heading!r}"
            raise InputError(self.header.place, problem, "Remove or rename one.")
        return first

    def _candidates(self, name: str) -> list[Values]:
        found = [column for column in self.columns if column.name == name]
        return [column for column in found if is_usual(column.heading)] or found

    def numbers(self, name: str) -> list[Cell]:
        self.check()
        return self[name].numbers()

    def of_rows(self, rows: Sequence[int]) -> Self:
        return replace(self, columns=tuple(column.of_rows(rows) for column in self.columns))

    def renamed(self, old: str, new: str) -> Self:
        """Unless the new name is taken."""
        if new in self.names:
            return self
        return replace(self, columns=tuple(c.called(new) if c.name == old else c for c in self.columns))

    def require(self, *names: str) -> None:
        self.check()
        for name in names:
            if name not in self.names:
                headings = {column.heading: column.name for column in self.columns if column.heading}
                raise InputError(self.header.place, *why_missing(name, headings))

    def warnings(self, used: Collection[str]) -> list[Caveat]:
        """All that was skipped or inferred in reading the `used` columns."""
        found = list(self.notes)
        for column in (self[name] for name in used if name in self):
            found += [*column.notes, *self._inferred(column)]
        return found

    def _inferred(self, column: Values) -> Iterable[Caveat]:
        texts, file = list(dict.fromkeys(column.texts)), self.source
        if column.name in ("year", "year_class"):
            years = {text: year for text in texts if (year := year_of(text))}
            marked = [text for text, year in years.items() if year.marked]
            if split := [text for text, year in years.items() if year.split]:
                yield note(
                    "split_years",
                    "In {file}, a split year such as {label} was read as its first year, {year}.",
                    file=file,
                    label=split[0],
                    year=years[split[0]].value,
                )
        else:
            marked = [text for text in texts if unmarked(text) != text and is_number(text)]
        if marked:
            yield note(
                "marked_values",
                "In {file}, the marks on {values} were ignored; marked values may be provisional or assumed.",
                file=file,
                values=some(marked),
            )
        plain_key = column.name in KEYS and column.heading.lower() in ROW_NAMES
        if not (is_usual(column.heading) or plain_key or column.style.spread or error_of(column.name)):
            yield note(
                "heading_interpreted",
                "In {file}, the column headed {heading} was read as {column}.",
                file=file,
                heading=column.heading,
                column=column.name,
            )

    def unused(self, known: Collection[str]) -> list[Caveat]:
        """Warn of other columns. A near miss is an error, because a default would take its place."""
        taken = [self[name] for name in known if name in self]
        others = [c for c in self.columns if c.name and not any(c is column for column in taken)]
        absent = [name for name in known if name not in self.names]
        for column in others:
            near = difflib.get_close_matches(column.name, absent, n=1, cutoff=0.85)
            if near and not is_known(column.name):
                raise InputError(
                    self.header.place,
                    f"the column `{column.name}` is not known",
                    f"Rename it to `{near[0]}` if that is what it holds; otherwise remove it.",
                )
        return [unused_columns(self, [plain(column.heading) for column in others])] if others else []


def unused_columns(table: TidyTable, headings: Iterable[str]) -> Caveat:
    return note(
        "columns_unused",
        "These columns of {file} were not used: {columns}.",
        file=table.source,
        columns=list(dict.fromkeys(headings)),
    )


def source_of(line: Line) -> str:
    """The file, and any sheet, as a warning names them."""
    return line.path.name + f" ({line.sheet})" * (line.sheet not in ("", line.path.stem))


def some(items: Sequence[object]) -> str:
    return ", ".join(map(str, items[:8])) + ", …" * (len(items) > 8)


def _year(entry: Entry, style: Style) -> Cell:
    line, text = entry
    if year := year_of(text):
        return Cell(float(year.value), line)
    if is_missing(text) or (is_number(text) and not style.spread):
        return parse_number(text, line, "year", style.decimal)
    if re.fullmatch(r"\d{4} ?[-–/] ?\d{2,4}", text):
        raise InputError(line.place, f"{text!r} spans several years", "Give a row for each year.")
    cure = "Write a year as 2023, 2023* or 2023/24, or start a note with #."
    raise InputError(line.place, f"{text[:40]!r} is not a year", cure)


def ages_in(entries: Sequence[Entry]) -> tuple[list[Cell], bool | None]:
    """The ages, and True if the oldest is marked as a plus group."""
    labels = []
    for line, text in entries:
        if not (age := age_of(text)):
            problem = (
                f"age is {text or 'missing'}" if is_number(text) or not text else f"{text!r} is not an age"
            )
            raise InputError(line.place, problem, "Write an age as 3, X3 or 10+, or start a note with #.")
        labels.append(age)
    after = max((age.value for age in labels if age.value is not None), default=-1) + 1
    ages = [after if age.value is None else age.value for age in labels]
    oldest = max(ages, default=0)
    for (line, _), label, value in zip(entries, labels, ages, strict=True):
        if label.plus and value != oldest:
            raise InputError(
                line.place,
                f"the plus group is age {value}, but the ages go on to {oldest}",
                "Use the same plus group in all years, as the last age, and remove any sums of ages.",
            )
    cells = [Cell(float(age), entry.line) for age, entry in zip(ages, entries, strict=True)]
    return cells, True if any(label.plus for label in labels) else None
