"""What SSB is measured in. Catch is always in tonnes, but an assessment may count eggs or spawners.

No method and no part of the report asks which it is. An estimate has the unit `SSB`, and a sentence has
the field `{ssb_unit}`, which needs no value. Both are filled in from the stock, by what is here.
"""

from dataclasses import replace
from typing import Literal

from refpoints.text import IN_TONNES, Language, Text

# Tonnes are for catch. A unit made with `SSB` becomes the stock's own when its stage ends.
TONNES, PER_YEAR, SSB = "t", "1/year", "SSB"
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
}


def is_weight(measure: str | None) -> bool:
    """Whether such an SSB can be compared with a catch. One whose measure is not stated is in tonnes."""
    return measure in (None, "t", "female_t")


def unit_fields(measure: str) -> dict[str, Text]:
    """The fields of `IN_TONNES`, in any measure."""
    if measure == "t":
        return IN_TONNES
    unit, per = _WORDS[measure]
    per_recruit = Text("{unit} per 1,000 recruits", unit=unit)
    return {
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


def unit_words(unit: str) -> str:
    """A result table's unit, as the terminal shows it."""
    return ssb_words(unit) if unit in _WORDS else unit


def unit_in(unit: str, measure: str) -> str:
    """A unit made with `SSB`, as a result table gives it. Tonnes per thousand recruits are kilograms."""
    own = unit.replace("SSB", measure)
    return {"t/thousand": "kg", "female_t/thousand": "female_kg"}.get(own, own)


def language_in(language: Language, measure: str) -> Language:
    return replace(language, units=unit_fields(measure))
