"""How the report rounds numbers and names units."""

import math
from collections.abc import Sequence
from typing import get_args

import numpy as np

from refpoints.measures import SsbMeasure, unit_fields, unit_in
from refpoints.tables import Estimate, Point
from refpoints.tables.result import (
    PER_SSB,
    RECRUITS_PER_SSB,
    SSB,
    SSB_PER_RECRUIT,
    THOUSANDS,
    rounded,
)
from refpoints.text import Text

MISSING = Text("{value}", value=None)
BLANK = Text("")
LIMIT_NAME = Text("{limit_name}")
_OF_SSB = {
    SSB: Text("{ssb_unit}"),
    SSB_PER_RECRUIT: Text("{spr_unit}"),
    PER_SSB: Text("{per_ssb_unit}"),
    RECRUITS_PER_SSB: Text("thousands {per_ssb_unit}"),
}
# A unit of SSB as the report's own code names it, and as the results of a stock in each measure do.
_UNITS = _OF_SSB | {
    unit_in(unit, measure): words.filled(unit_fields(measure))
    for unit, words in _OF_SSB.items()
    for measure in get_args(SsbMeasure)
}
_AMOUNTS = (SSB, *get_args(SsbMeasure))


def literal(text: str) -> Text:
    """A symbol such as Blim, which is the same in a sentence and in the result tables."""
    return Text("{text}", text=text)


def whole(value: float) -> Text:
    """A year or an age."""
    return Text("{value}", value=int(value))


def as_given(values: np.ndarray) -> list[Text]:
    """A column of input, with the decimals that it came in. A model's output stops at six figures."""
    known = values[np.isfinite(values) & (values != 0)]
    usual = float(np.median(np.abs(known))) if known.size else 1.0
    if not 1e-4 <= usual < 1e9:
        return [Text("{value:sig6}", value=value) if math.isfinite(value) else MISSING for value in values]
    most = max(0, 5 - math.floor(math.log10(usual)))
    decimals = next((n for n in range(most) if np.allclose(known.round(n), known, rtol=1e-9, atol=0)), most)
    return [
        Text("{value:,.{decimals}f}", value=value, decimals=decimals) if math.isfinite(value) else MISSING
        for value in values
    ]


def unit_words(unit: str) -> Text | None:
    """None for a rate or a pure number, which go without."""
    return _UNITS.get(unit)


def with_unit(value: float, unit: str) -> Text:
    number, words = rounded(value, unit), unit_words(unit)
    if math.isnan(value):
        return MISSING
    if unit == THOUSANDS:
        return Text("{number} thousand", number=number)
    return Text("{number} {unit}", number=number, unit=words) if words else number


def interval(row: Estimate | Point) -> Text:
    """The 5th to the 95th percentile."""
    if math.isnan(row.lower) and math.isnan(row.upper):
        return MISSING
    lower, upper = rounded(row.lower, row.unit), rounded(row.upper, row.unit)
    # Beside an upper end a thousand times as high, the figures of a biomass would be false precision.
    if row.unit in _AMOUNTS and 0 < row.lower < row.upper / 1000:
        lower = rounded(0.0)
    if math.isnan(row.upper):
        return Text("from {lower}", lower=lower)
    if math.isnan(row.lower):
        return Text("up to {upper}", upper=upper)
    # A dash would read as a minus sign beside a negative number or a power of ten.
    if any(mark in f"{lower}{upper}" for mark in "−×"):
        return Text("{lower} to {upper}", lower=lower, upper=upper)
    return Text("{lower}–{upper}", lower=lower, upper=upper)


def stated(row: Estimate | Point) -> Text:
    """As in "Blim = 70,000 t"."""
    return Text("{name} = {value}", name=row.name, value=with_unit(row.value, row.unit))


def headed(row: Estimate | Point) -> Text:
    """The name with its unit, as in "Blim ({ssb_unit})". F is per year throughout, and goes without."""
    if row.unit == THOUSANDS:
        return Text("{name} (thousands)", name=row.name)
    words = unit_words(row.unit)
    return Text("{name} ({unit})", name=row.name, unit=words) if words else literal(row.name)


def span(values: Sequence[int] | np.ndarray) -> Text:
    """The first and last of some years or ages."""
    first, last = int(min(values)), int(max(values))
    return whole(first) if first == last else Text("{first}–{last}", first=first, last=last)
