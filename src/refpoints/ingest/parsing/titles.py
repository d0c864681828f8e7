"""What a table's titles and footnotes say of its columns: their units, or that they are logarithms."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from refpoints.errors import InputError
from refpoints.ingest.parsing.columns import Column, understand, unit_scale, words
from refpoints.ingest.parsing.headings import error_of, interpret, is_known, kind_of
from refpoints.ingest.parsing.labels import is_number
from refpoints.ingest.parsing.missing_columns import LOGARITHM
from refpoints.ingest.parsing.table import TidyTable, Values
from refpoints.text import Caveat, Text, caution, note

_KINDS = ("biomass", "numbers", "weight")
_BREAK = re.compile(r"[;:()\[\]=–—]|[,.](?!\d)|(?<!\d)[,.]|\s-\s")
_LEAD_IN = {"in", "en", "x", "units", "unit", "unite", "unites"}
_WORD_UNIT = re.compile(r"thousands?|milliers?|[mb]illions?|milliards?|tonnes|kt|kgs?|kilo\w*|gram\w*")
_FEMALE_SSB = r"\bfemale (ssb|spawning)|\b(ssb|bsr)\W+(of |des )?fem[ae]l"
_OTHER_UNIT = re.compile(r"\b((?i:hundreds?|centaines?|pounds|lbs?|livres|short tons)|Mt)\b")
_LONGEST_UNIT, _LONGEST_NAME = 6, 4
# No SSB or recruitment has a larger logarithm.
_LARGEST_LOG = 30
_FLR_WEIGHTS = {"kg": 1.0, "g": 1e-3, "gr": 1e-3, "grams": 1e-3, "t": 1e3, "tonnes": 1e3}


class _Statement(NamedTuple):
    """A unit, and the quantities that were named since the unit before it."""

    unit: str
    about: list[str]


def flr_scale(kind: str, unit: str) -> float | None:
    """The factor to kg or thousands from the unit of an FLQuant. None where that is not understood."""
    unit = unit.lower().replace(" ", "")
    if kind != "numbers":
        return _FLR_WEIGHTS.get(unit) if kind == "weight" else None
    if power := re.fullmatch(r"(?:10\^|1e\+?)(\d\d?)|1(0{0,9})", unit):
        return 10.0 ** (int(power[1] or len(power[2])) - 3)
    return unit_scale(kind, unit)


def stated_scale(title: str, name: str) -> float | None:
    """The one unit that the title of a table of one quantity gives it."""
    kind = kind_of(name)
    match = re.search(r"\bunits ?: ?([^\s)]+) ?\)", title, re.IGNORECASE)
    if match and (scale := flr_scale(kind, match[1])):
        return scale
    scales = {unit_scale(kind, said.unit) for said in _statements(title)} - {None}
    return scales.pop() if len(scales) == 1 and kind in _KINDS else None


def with_stated_units(table: TidyTable) -> TidyTable:
    """A heading's own unit wins over a title's."""
    units = [c.texts[0] for c in table.columns if c.name in ("unit", "units") and len(set(c.texts)) == 1]
    texts = [*table.titles, *table.footnotes, *(f"({unit})" for unit in units)]
    if not texts:
        return table
    said = [statement for text in texts for statement in _statements(text)]
    alone = sum(kind_of(name) in _KINDS for name in table.names) == 1 and "age" in table.names
    columns = tuple(_with_unit(column, said, alone, texts, table.source) for column in table.columns)
    return replace(table, columns=columns, fault=table.fault or _logarithms(table, texts))


def _with_unit(column: Values, said: list[_Statement], alone: bool, texts: list[str], file: str) -> Values:
    if kind_of(column.name) not in _KINDS or error_of(column.name):
        return column
    readings = _readings(column.name, said, alone)
    own = column.meaning
    if column.name == "ssb" and not own.measure and re.search(_FEMALE_SSB, " ".join(texts), re.IGNORECASE):
        column = replace(column, meaning=(own := own._replace(measure="female_t")))
    if column.name == "recruits" and not own.ages and (ages := _recruit_ages(texts)):
        column = replace(column, meaning=(own := own._replace(ages=ages)))
    if not readings:
        return replace(column, notes=(*column.notes, *_not_understood(column, said, texts, file)))
    unit, stated = next(iter(readings.items()))
    is_set = own.scale is not None or own.measure not in (None, "female_t")
    if len({reading[1:] for reading in readings.values()}) > 1 or (is_set and own.scale != stated.scale):
        warning = caution(
            "units_stated_twice",
            "{file} gives more than one unit for {column}, so {units} in its title or notes was not used.",
            file=file,
            column=column.name,
            units=list(readings),
        )
        return replace(column, notes=(*column.notes, warning))
    if is_set:
        return column
    meaning = own._replace(scale=stated.scale, measure=stated.measure or own.measure)
    return replace(column, meaning=meaning, notes=(*column.notes, unit_from_title(file, column.name, unit)))


def unit_from_title(file: str, column: str, unit: Text | str) -> Caveat:
    return note(
        "unit_from_title",
        "In {file}, {column} was read in {unit}, as its title or notes say.",
        file=file,
        column=column,
        unit=unit,
    )


def _not_understood(column: Values, said: list[_Statement], texts: list[str], file: str) -> Iterator[Caveat]:
    """A unit that is said of SSB, but gives no tonnes."""
    if column.name != "ssb" or column.meaning.scale or column.meaning.measure:
        return
    bare = [
        statement.unit for statement in said if "ssb" in statement.about and _WORD_UNIT.match(statement.unit)
    ]
    other = [match[0] for text in texts if (match := _OTHER_UNIT.search(text))]
    if other or bare:
        yield caution(
            "title_unit_unknown",
            "The title or notes of {file} give the unit {unit}, which was not understood as that of SSB; "
            "check the unit in which SSB was read.",
            file=file,
            unit=(other + bare)[0],
        )


def _recruit_ages(texts: Iterable[str]) -> tuple[int, int] | None:
    pattern = r"\b(?:recru\w+ (?:at |a l |a |d )?age (\d\d?)|age (\d\d?) recru\w+)\b"
    ages = {int(a or b) for text in texts for a, b in re.findall(pattern, " ".join(words(text)))}
    return (min(ages), min(ages)) if len(ages) == 1 else None


def _readings(name: str, said: list[_Statement], alone: bool) -> dict[str, Column]:
    """The units given for the quantity by name, or else those given for no quantity in particular."""
    kind = kind_of(name)

    def reading(statement: _Statement) -> Column | None:
        # Kilograms in a title are those of a fish, unless they come straight after a tonnage.
        after_tonnage = statement.about and kind_of(statement.about[-1]) == kind
        if kind == "biomass" and re.search(r"\bk(g|ilo(gram|s))", statement.unit) and not after_tonnage:
            return None
        if scale := unit_scale(kind, statement.unit):
            return Column(name, scale)
        measured = understand(f"ssb {statement.unit}")
        return measured if name == "ssb" and measured.measure and name in statement.about else None

    general = {"biomass": {"biomass", "weight"}, "numbers": {"n"}, "weight": {"weight"}}[kind]
    for applies in (
        lambda about: name in about,
        lambda about: alone or not about or about[-1] in general,
    ):
        if found := {s.unit: column for s in said if applies(s.about) and (column := reading(s))}:
            return found
    return {}


def _statements(text: str) -> Iterator[_Statement]:
    about: list[str] = []
    for clause in _BREAK.split(re.sub(r"[×*]+ ?(?=10)", " x ", text[:600])):
        parts, at = words(clause), 0
        while at < len(parts):
            if length := _unit_at(parts, at):
                yield _Statement(" ".join(parts[at : at + length]), about)
                about = []
            elif named := _name_at(parts, at):
                name, length = named
                about.append(name)
            at += length or 1


def _unit_at(parts: list[str], at: int) -> int:
    """How many words from here are a unit. After a number they are an amount, as in `Blim is 70 kt`."""
    before = parts[at - 1] if at else "in"
    if at > 1 and _OTHER_UNIT.match(parts[at - 2]):
        return 0
    if understand(parts[at]).name == "ssb":
        return 0
    if parts[at] in _LEAD_IN | {"of", "de", "d"} or (before.isdigit() and len(before) != 4):
        return 0
    for end in range(min(len(parts), at + _LONGEST_UNIT), at, -1):
        unit, after = " ".join(parts[at:end]), parts[end : end + 1]
        measure = understand(f"ssb {unit}").measure
        if any(unit_scale(kind, unit) for kind in _KINDS) or (measure and before in _LEAD_IN):
            worded = _WORD_UNIT.match(unit) or (before in _LEAD_IN and not "".join(after).isdigit())
            plain = (
                re.search(r"\d|^[tg]$", unit) or _WORD_UNIT.search(unit) or measure or before in ("in", "en")
            )
            return end - at if worded and plain and after not in (["per"], ["par"], ["tow"]) else 0
    return 0


def _name_at(parts: list[str], at: int) -> tuple[str, int] | None:
    for end in range(min(len(parts), at + _LONGEST_NAME), at, -1):
        column = understand(" ".join(parts[at:end]))
        if (
            kind_of(column.name) in _KINDS
            and column[1:] == (None, None, None)
            and parts[end - 1] not in _LEAD_IN
        ) and not (parts[at] == "stock" and column.name == "ssb"):
            return column.name, end - at
    if re.fullmatch(r"biomasse?s?|weights?|poids", parts[at]):
        return "biomass" if parts[at].startswith("b") else "weight", 1
    return (
        ("other", 1)
        if re.fullmatch(r"tsb|tac|discards|rejets|index|indice|survey|effort", parts[at])
        else None
    )


def _logarithms(table: TidyTable, texts: list[str]) -> InputError | None:
    said = next((text for text in texts if LOGARITHM.search(text)), None)
    for column in table.columns if said else ():
        if column.name in ("ssb", "recruits", "n") and is_known(interpret(column.heading).name):
            sizes = [_size(text) for text in column.texts if is_number(text)]
            if sizes and max(sizes) < _LARGEST_LOG:
                return InputError(
                    table.start.place,
                    f"the title or a note says that the values of {column.name} are logarithms ({said!r})",
                    "Give the values themselves, without the logarithm.",
                )
    return None


def _size(text: str) -> float:
    """Roughly, whichever the decimal mark."""
    match = re.match(r"\d+([.,]\d+)?([eE][+-]?\d+)?", text.replace(" ", ""))
    return float(match[0].replace(",", ".")) if match else 0.0
