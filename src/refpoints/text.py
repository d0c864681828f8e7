"""Sentences kept apart from their values, so that a report can set them in its own language."""

from __future__ import annotations

import copy
import json
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Integral, Real
from string import Formatter
from typing import Any, Literal, Self, get_args

DASH = "–"
# In a catalogue, the key "Ricker|de" gives the form of "Ricker" that the field `{model:de}` asks for.
FORM = "|"
# Sentences are written for SSB. Where a stock has a biomass or an index in its place, the field `SSB_NAME`
# says which, and these patterns reword each template in turn. A glossary has those of its language.
SSB_NAME = "ssb_name"
Rewording = Mapping[str, Sequence[Sequence[str]]]
_BEFORE_NOUN = "[Tt]he|[Tt]hat|[Aa]n|any|each|its|highest|lowest|last|observed|mean|median|year's"
_NO_RECRUITS = ("recruitment or productivity", "productivity")
_REWORDING: Rewording = {
    "biomass": (
        _NO_RECRUITS,
        (r"^SSB\b", "Biomass"),
        (r"\b([Aa])n SSB\b", r"\1 biomass"),
        (r"\bSSB\b", "biomass"),
    ),
    "index": (
        _NO_RECRUITS,
        (r"^SSB(?=$| \()", "Index"),
        (r"^SSB\b", "The index"),
        (rf"(?i)\b({_BEFORE_NOUN}|limit|target|long-term) SSB\b", r"\1 index"),
        (r"\bSSB\b", "the index"),
        (r"^F \(per year\)$", "F (catch/index)"),
        (r"\bF is per year\b", "F is the catch in tonnes over the index"),
    ),
}


@dataclass(frozen=True)
class Language:
    """Translations, keyed by the English template; the marks used in numbers; and symbols such as SSB.

    `units` replace `IN_TONNES`, for a stock whose SSB is in another measure. `limit_name` is what the stock's
    framework calls its limit.
    """

    code: str = "en"
    decimal: str = "."
    thousands: str = ","
    translations: Mapping[str, str] = field(default_factory=dict)
    percent: str = "%"
    symbols: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, Text] = field(default_factory=dict)
    limit_name: str = "Blim"
    rewording: Rewording = field(default_factory=lambda: _REWORDING)

    def template(self, english: str, form: str = "") -> str:
        """The translation in that form, or else the plain one, or else the English."""
        found = self.translations.get(english + FORM + form) or self.translations.get(english)
        if found or not self.translations:
            return found or english
        # Results that were stored when every SSB was in tonnes have the unit in their templates.
        general = re.sub(r"} t\b", "} {ssb_unit}", english).replace("in tonnes", "in {ssb_measure}")
        return self.translations.get(general, english)

    def symbol(self, english: str) -> str:
        """An abbreviation such as SSB, or a subscript such as msy."""
        return self.symbols.get(english, english)

    def separator(self, items: Iterable[str]) -> str:
        """The mark between items: a semicolon where a comma could be taken for a decimal mark."""
        return ";" if self.decimal == "," and any(re.search(r"\d,\d", item) for item in items) else ","

    def number(self, value: float | None, spec: str = "") -> str:
        """Format by a Python spec, by `sigN` (N significant figures) or by `p` ("= 0.11", "< 0.001").

        With no spec an integer is printed bare, as a year is, and a float as `sig3`.
        """
        if value is None or not math.isfinite(value):
            return DASH
        if spec == "p":
            if value < 0.001:
                return f"< {self.number(0.001, '.3f')}"
            return f"= {self.number(value, 'sig2')}"
        if not spec and not isinstance(value, Integral):
            spec = "sig3"
        # Eggs run to more digits than a column has room for.
        digits = 8 if self.units else 12
        plain = _significant(value, int(spec[3:]), digits) if spec.startswith("sig") else format(value, spec)
        if re.fullmatch(r"-[0.]+%?", plain):
            plain = plain[1:]
        marks = {".": self.decimal, ",": self.thousands, "%": self.percent, "-": "−"}
        return plain.translate({ord(mark): own for mark, own in marks.items()})


ENGLISH = Language()
_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def power_of_ten(exponent: int) -> str:
    return f"10{str(exponent).translate(_SUPERSCRIPT)}"


def _significant(value: float, figures: int, digits: int) -> str:
    if value == 0:
        return "0"
    mantissa, power = f"{value:.{figures - 1}e}".split("e")
    exponent = int(power)
    if not -4 <= exponent < digits:
        return f"{mantissa} × {power_of_ten(exponent)}"
    return f"{float(f'{mantissa}e{power}'):,.{max(0, figures - 1 - exponent)}f}"


class Text:
    """An English template and its values: `Text("b is not significant, p {p:p}", p=0.11)`.

    The template is always a string literal, so that it can be found and translated. A value is a
    number, a string (shown as it is, never parsed), another `Text`, or a list of those. A list reads
    "a, b and c"; the spec `clauses` joins it with semicolons, and `sentences` with spaces. The spec
    `unstopped` drops a sentence's full stop. A spec may hold a field, as in `{x:.{decimals}f}`.

    `limit_name` and the fields of `IN_TONNES` need no value:
    `Text("{limit_name} is {ssb} {ssb_unit}", ssb=7e4)`.
    """

    def __init__(self, template: str, /, **values: Any) -> None:
        self.template = template
        self.values = {name: _plain(value) for name, value in values.items()}

    def render(self, language: Language = ENGLISH, form: str = "") -> str:
        template = language.template(self.template, form)
        values = {"limit_name": language.limit_name, **(language.units or IN_TONNES), **self.values}
        if SSB_NAME in values:
            for pattern, words in language.rewording.get(values[SSB_NAME].template, ()):
                template = re.sub(pattern, words, template)
        return "".join(
            literal
            + ("" if name is None else render_value(values[name], (spec or "").format(**values), language))
            for literal, name, spec, _ in Formatter().parse(template)
        )

    def filled(self, units: Mapping[str, Text | str]) -> Self:
        """With `units` as the values of the fields that need none, so that it reads right anywhere."""

        def fill(value: Any) -> Any:
            if isinstance(value, list):
                return [fill(item) for item in value]
            return value.filled(units) if isinstance(value, Text) else value

        own = copy.copy(self)
        own.values = {
            name: unit
            for name, unit in units.items()
            if ("SSB" if name == SSB_NAME else f"{{{name}}}") in self.template
        }
        own.values |= {name: fill(value) for name, value in self.values.items()}
        return own

    def to_json(self) -> str:
        return json.dumps(self, default=vars, ensure_ascii=False)

    @staticmethod
    def from_json(source: str) -> Text:
        return _revive(json.loads(source))

    def __str__(self) -> str:
        return self.render()

    def __repr__(self) -> str:
        return f"Text({self.render()!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Text) and self.to_json() == other.to_json()

    def __hash__(self) -> int:
        return hash(self.to_json())


# The units that follow the stock's measure of SSB. A `measure` is a unit spelt out, for running text.
IN_TONNES = {
    "ssb_unit": Text("t"),
    "ssb_measure": Text("tonnes"),
    "thousand_ssb_units": Text("thousand t"),
    "million_ssb_units": Text("million t"),
    "per_ssb_unit": Text("per t"),
    "per_ssb_measure": Text("per tonne"),
    "spr_unit": Text("kg"),
}

Severity = Literal["note", "caution", "grave"]
SEVERITIES: tuple[Severity, ...] = get_args(Severity)


class Caveat(Text):
    """A warning, made by `note`, `caution` or `grave`. Its `code` stays the same when its words change.

    Its sentence is for a reviewer, and names no config key. Its `hint` tells the analyst which key to change.
    A terminal or a CSV file gets both, through `str`. A report keeps the hint for its settings appendix.
    """

    def __init__(self, text: Text, code: str, severity: Severity, hint: Text | None = None) -> None:
        super().__init__(text.template, **text.values)
        self.code, self.severity, self.hint = code, severity, hint

    def __str__(self) -> str:
        return f"{self.render()} {self.hint}" if self.hint else self.render()


def note(code: str, template: str, /, hint: Text | None = None, **values: Any) -> Caveat:
    """Something was assumed, left out or noticed."""
    return Caveat(Text(template, **values), code, "note", hint)


def caution(code: str, template: str, /, hint: Text | None = None, **values: Any) -> Caveat:
    """The evidence for a point is weak or was overridden, or another choice would give other points."""
    return Caveat(Text(template, **values), code, "caution", hint)


def grave(code: str, template: str, /, hint: Text | None = None, **values: Any) -> Caveat:
    """The points cannot be used as they are, or the data contradict themselves."""
    return Caveat(Text(template, **values), code, "grave", hint)


def stored_caveat(text: Text) -> Caveat:
    """A warning as it was read. One that was stored without a code is a note."""
    return text if isinstance(text, Caveat) else Caveat(text, "uncoded", "note")


def render_value(value: Any, spec: str, language: Language) -> str:
    """Set one of a `Text`'s values."""
    if isinstance(value, Text):
        return (
            value.render(language).removesuffix(".") if spec == "unstopped" else value.render(language, spec)
        )
    if isinstance(value, str):
        return value
    if not isinstance(value, list):
        return language.number(value, spec)
    parts = [render_value(item, "" if spec in ("clauses", "sentences") else spec, language) for item in value]
    if spec == "sentences" or len(parts) < 2:
        return " ".join(parts)
    if spec == "clauses":
        return Text("{first}; {rest}", first=parts[0], rest=render_value(parts[1:], spec, language)).render(
            language
        )
    first = f"{language.separator(parts)} ".join(parts[:-1])
    return Text("{first} and {last}", first=first, last=parts[-1]).render(language)


def clauses(parts: Iterable[Text]) -> Text:
    """Join reasons with semicolons."""
    return Text("{parts:clauses}", parts=list(parts))


def _plain(value: Any) -> Any:
    """Turn NumPy scalars and any sequence into values that JSON can hold."""
    if value is None or isinstance(value, Text | str):
        return value
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real):
        return float(value) if math.isfinite(value) else None
    return [_plain(item) for item in value]


def _revive(value: Any) -> Any:
    if isinstance(value, dict):
        text = Text(value["template"], **{name: _revive(item) for name, item in value["values"].items()})
        if "code" not in value:
            return text
        return Caveat(text, value["code"], value["severity"], _revive(value.get("hint")))
    return [_revive(item) for item in value] if isinstance(value, list) else value
