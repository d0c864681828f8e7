"""What SSB is measured in. Catch is always in tonnes, but an assessment may count eggs or spawners, and a
stock without ages has a biomass or an index in its place. Its sentences then say so wherever they had SSB.

No method and no part of the report asks which it is. An estimate has the unit `SSB`, and a sentence has
the field `{ssb_unit}`, which needs no value. Both are filled in from the stock, by what is here.
"""

from dataclasses import replace
from typing import Literal

from refpoints.text import IN_TONNES, SSB_NAME, Language, Text

# Tonnes are for catch. A unit made with `SSB` becomes the stock's own when its stage ends.
TONNES, PER_YEAR, SSB = "t", "1/year", "SSB"
# Beside an index, F is the catch over it.
PER_INDEX = "t/index"
# `female_t` is tonnes of females alone. `spawning_output` is eggs or the like on a scale that is not known.
SsbMeasure = Literal[
    "t",
    "female_t",
    "eggs",
    "thousand_eggs",
    "million_eggs",
    "billion_eggs",
    "trillion_eggs",
    "spawners",
    "thousand_spawners",
    "million_spawners",
    "spawning_output",
    "relative",
    "biomass_t",
    "relative_biomass",
    "index",
]

_WORDS = {
    "female_t": (Text("t of females"), Text("per t of females")),
    "eggs": (Text("eggs"), Text("per egg")),
    "thousand_eggs": (Text("thousand eggs"), Text("per thousand eggs")),
    "million_eggs": (Text("million eggs"), Text("per million eggs")),
    "billion_eggs": (Text("billion eggs"), Text("per billion eggs")),
    "trillion_eggs": (Text("trillion eggs"), Text("per trillion eggs")),
    "spawners": (Text("spawners"), Text("per spawner")),
    "thousand_spawners": (Text("thousand spawners"), Text("per thousand spawners")),
    "million_spawners": (Text("million spawners"), Text("per million spawners")),
    "spawning_output": (Text("output units"), Text("per output unit")),
    "relative": (Text("relative units"), Text("per relative unit")),
    "biomass_t": (Text("t"), Text("per t")),
    "relative_biomass": (Text("relative units"), Text("per relative unit")),
    "index": (Text("index units"), Text("per index unit")),
}
# The measures that are not of spawners: what stands in the place of SSB, and its symbol in an equation.
_BIOMASS = Text("biomass"), "B"
_IN_PLACE = {"biomass_t": _BIOMASS, "relative_biomass": _BIOMASS, "index": (Text("index"), "I")}


def is_weight(measure: str | None) -> bool:
    """Whether such an SSB can be compared with a catch. One whose measure is not stated is in tonnes."""
    return measure in (None, "t", "female_t", "biomass_t")


def unit_fields(measure: str) -> dict[str, Text]:
    """The fields of `IN_TONNES`, in any measure."""
    if measure == "t":
        return IN_TONNES
    named = {SSB_NAME: _IN_PLACE[measure][0]} if measure in _IN_PLACE else {}
    if measure == "biomass_t":
        return IN_TONNES | named
    unit, per = _WORDS[measure]
    per_recruit = Text("{unit} per 1,000 recruits", unit=unit)
    return named | {
        "ssb_unit": unit,
        "ssb_measure": unit,
        "thousand_ssb_units": Text("10³ {unit}", unit=unit),
        "million_ssb_units": Text("10⁶ {unit}", unit=unit),
        "per_ssb_unit": per,
        "per_ssb_measure": per,
        "spr_unit": Text("kg of females") if measure == "female_t" else per_recruit,
    }


def ssb_words(measure: str) -> str:
    """What follows an SSB in the terminal, and wherever else there is only English."""
    return str(unit_fields(measure)["ssb_unit"])


def ssb_name(measure: str) -> str:
    """`SSB`, `biomass` or `index`, for wherever there is only English."""
    return str(unit_fields(measure).get(SSB_NAME, "SSB"))


def unit_words(unit: str) -> str:
    """A result table's unit, as the terminal shows it."""
    return ssb_words(unit) if unit in _WORDS else unit


def unit_in(unit: str, measure: str) -> str:
    """A unit made with `SSB`, as a result table gives it. Tonnes per thousand recruits are kilograms."""
    if (unit, measure) == (PER_YEAR, "index"):
        return PER_INDEX
    own = unit.replace("SSB", measure)
    return {"t/thousand": "kg", "female_t/thousand": "female_kg"}.get(own, own)


def language_in(language: Language, measure: str) -> Language:
    symbols = {"SSB": _IN_PLACE[measure][1]} if measure in _IN_PLACE else {}
    return replace(language, units=unit_fields(measure), symbols={**language.symbols, **symbols})
