"""Whether the limit reference point is breached (DFO Science Advisory Report 2021/006)."""

import math
from typing import NamedTuple

import numpy as np

from refpoints.population.base import Ensemble, Last
from refpoints.summaries import risk_below


class Breach(NamedTuple):
    """Whether the limit is breached `now`, and `p_unfished`, the chance of it after a year without catch."""

    now: bool
    p_unfished: float

    @property
    def unfished(self) -> bool:
        return self.p_unfished > 0.5

    @property
    def needs_plan(self) -> bool:
        return self.now or self.unfished


def breach(ssb: Last, limit: float, ensemble: Ensemble | None) -> Breach:
    """SSB is at or below the limit, or is more likely than not to be below it now or after a closed year.

    A stock that cannot be projected has no `ensemble`.
    """
    now = ssb.value < limit or math.isclose(ssb.value, limit) or ssb.below(limit) > 0.5
    if ensemble is None:
        return Breach(now, math.nan)
    unfished = ensemble.at_f(np.zeros(1), 2)["ssb"][0]
    return Breach(now, float(risk_below(unfished, limit)[1]))
