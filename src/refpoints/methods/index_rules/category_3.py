"""The rules rfb, chr and rb, which ICES has used for stocks in category 3 since 2022.

They are methods 2.1, 2.2 and 2.3 of its guidelines (ICES 2025). Series are as in `rules`.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from refpoints.arrays import Floats
from refpoints.config.index_rules import IndexRule, IndexRulesSettings
from refpoints.methods.index_rules.rules import index_ratio, latest, safeguard

# The years for which one advice stands.
YEARS_OF_ADVICE = {"rfb": 2, "rb": 2, "chr": 1}
# The von Bertalanffy k that a rule is meant for: at least the first, and below the second.
SUITED_K = {"rfb": (0.0, 0.32), "chr": (0.32, 0.45)}
STABILITY = 0.7, 1.2
_TRIGGER_OVER_LOWEST = 1.4


class Working(NamedTuple):
    """The steps to a catch, each [...]. A factor that the rule does not have is NaN."""

    last_index: Floats
    r: Floats | float
    f: Floats | float
    b: Floats
    m: float
    calculated: Floats
    catch: Floats


def index_trigger(index: Floats) -> Floats:
    """Itrigger = 1.4·Iloss. A zero cannot be Iloss, or the safeguard would never act."""
    return _TRIGGER_OVER_LOWEST * np.where(index > 0, index, np.inf).min(axis=-1)


def target_harvest_rate(catch: Floats, index: Floats) -> float:
    """HR: the mean of catch over index, in the years whose mean length was above that at F = M."""
    return float(np.mean(catch / index))


def multiplier_of(rule: IndexRule, options: IndexRulesSettings) -> float:
    """m. Where k is not known, rfb has the lower of its two."""
    if options.multiplier and rule == options.rule:
        return options.multiplier
    if rule == "rfb":
        return 0.95 if (options.growth_rate or math.inf) < 0.2 else 0.9
    return 0.5


def suits(rule: IndexRule, k: float | None) -> bool:
    """False only where k is known to lie outside the rule's range."""
    lowest, highest = SUITED_K.get(rule, (0, math.inf))
    return k is None or lowest <= k < highest


@dataclass(frozen=True, eq=False)
class Category3:
    """What is set at a rule's first use, and then kept. `trigger` is [...]."""

    options: IndexRulesSettings
    reference_length: float
    harvest_rate: float
    trigger: Floats | float

    def advise(
        self, rule: IndexRule, previous: Floats | float, index: Floats, mean_length: Floats | float
    ) -> Working:
        """A·r·f·b·m, A·r·b·m or I·HR·b·m; then, unless b < 1, within −30% and +20% of the last advice A.

        HR is a rate of dead catch, so the advice of chr adds the discards that live.
        """
        options = self.options
        averaged = rule == "chr" and options.recent_years
        last = np.nanmean(index[..., options.windows[0]], axis=-1) if averaged else latest(index)
        r = math.nan if rule == "chr" else index_ratio(index, options)
        f = mean_length / self.reference_length if rule == "rfb" else math.nan
        b, m = safeguard(last, self.trigger), multiplier_of(rule, options)
        if rule == "rfb":
            calculated = previous * r * f * b * m
        elif rule == "rb":
            calculated = previous * r * b * m
        else:
            calculated = last * self.harvest_rate * b * m / options.dead_share
        stable = np.clip(calculated, STABILITY[0] * previous, STABILITY[1] * previous)
        return Working(last, r, f, b, m, calculated, np.where(b < 1, calculated, stable))
