"""Whether the limit reference point is breached (DFO Science Advisory Report 2021/006)."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from refpoints.advice.status_risk import Last
from refpoints.config import StockSettings
from refpoints.kernel.engine import BY_F
from refpoints.methods.simulation.futures import Futures
from refpoints.methods.simulation.rules import ramp
from refpoints.registry.frameworks import FRAMEWORKS
from refpoints.summaries import risk_below
from refpoints.text import Caveat, Text, caution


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


def breach(ssb: Last, limit: float, futures: Futures | None) -> Breach:
    """SSB is at or below the limit, or is more likely than not to be below it now or after a closed year.

    A stock that cannot be projected has no `futures`.
    """
    now = ssb.value < limit or math.isclose(ssb.value, limit) or ssb.below(limit) > 0.5
    if futures is None:
        return Breach(now, math.nan)
    unfished = futures.project(ramp(np.zeros(1)), BY_F, futures.truth, 2)["ssb"][0]
    return Breach(now, float(risk_below(unfished, limit)[1]))


def plan_not_asked_for(status: pd.DataFrame, blim: float, settings: StockSettings) -> list[Caveat]:
    if not FRAMEWORKS[settings.framework].rebuilding_plans or "rebuilding" in settings.chosen_methods():
        return []
    return [
        caution(
            "rebuilding_plan_needed",
            "{breach} A breach of that limit calls for a rebuilding plan, whose target, timeline and catches "
            "are not computed here.",
            breach=Text("SSB in {year} is at or below Blim.", year=int(row["year"]))
            if row["ssb"] <= blim or math.isclose(row["ssb"], blim)
            else Text("SSB in {year} is more likely than not to be below Blim.", year=int(row["year"])),
            hint=Text("To compute them, add rebuilding to methods."),
        )
        for row in status.to_dict("records")
        if breach(Last(row["year"], row["ssb"]), blim, None).now or row["p_below_blim"] > 0.5
    ]
