"""A forecast of medians, searches over a forecast, and the replacement yield (ICES WGMG 2013, A6)."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from refpoints.arrays import Bools, Floats
from refpoints.kernel.lanes import WIDTH
from refpoints.kernel.year import HARDEST_FISHING
from refpoints.population.base import Forecast, Outcome
from refpoints.text import Text

REPLACEMENT_YEARS = 10
# Each round of the search narrows it fifteenfold.
_ROUNDS = 6
# The engine's single precision leaves a quota this far from its catch, at most.
_TAKEN = 1e-4


@dataclass(frozen=True)
class Medians:
    """The medians of a `drawn` forecast, as a forecast of their own.

    Catch rises with F in every draw, so the median F of a catch is also the F whose median catch that is.
    """

    drawn: Forecast

    @property
    def year(self) -> int:
        return self.drawn.year

    @property
    def f_before(self) -> Floats:
        return np.atleast_1d(np.median(self.drawn.f_before))

    def at_f(self, multiplier: Floats, years: int) -> tuple[Outcome, Medians]:
        return _medians(*self.drawn.at_f(multiplier, years))

    def at_catch(self, catch: Floats, years: int) -> tuple[Outcome, Medians]:
        return _medians(*self.drawn.at_catch(catch, years))

    def settled(self) -> Medians:
        return Medians(self.drawn.settled())


def _medians(outcome: Outcome, later: Forecast) -> tuple[Outcome, Medians]:
    return {name: np.median(values, axis=1) for name, values in outcome.items()}, Medians(later)


def highest_that_holds(holds: Callable[[Floats], Bools], top: float) -> tuple[float, float]:
    """The values on either side of the point where `holds`, true at zero and false at `top`, first fails."""
    low, high = 0.0, top
    for _ in range(_ROUNDS):
        values = np.linspace(low, high, WIDTH)
        held = holds(values)
        # The ends were judged in the round before.
        held[[0, -1]] = True, False
        first = int(held.argmin())
        low, high = float(values[first - 1]), float(values[first])
    return low, high


def taken(outcome: Outcome, catch: Floats) -> Bools:
    """[catch, year]: whether the stock could yield that catch."""
    return outcome["catch"] >= (1 - _TAKEN) * catch[:, None]


def replacement_yield(forecast: Forecast) -> tuple[float, Text | None]:
    """The constant catch after ten years of which SSB is as in the first, or NaN and the reason (A6.2)."""
    years, forecast = REPLACEMENT_YEARS, forecast.settled()
    ends = forecast.at_f(np.array([0, HARDEST_FISHING]), years + 1)[0]
    if (kept := float(ends["ssb"][0, -1] / ends["ssb"][0, 0])) < 1:
        return math.nan, Text("even with no catch, SSB falls by {fall:.1%} in ten years", fall=1 - kept)

    def tried(catch: Floats) -> tuple[Bools, Bools]:
        """Whether each catch can be taken, and whether it keeps the SSB."""
        outcome = forecast.at_catch(catch, years + 1)[0]
        return taken(outcome, catch)[:, :years].min(axis=1), outcome["ssb"][:, -1] >= outcome["ssb"][:, 0]

    low, high = highest_that_holds(
        lambda catch: np.logical_and(*tried(catch)), 1.01 * float(ends["catch"][1, 0])
    )
    if not tried(np.array([high]))[0][0]:
        return math.nan, Text("SSB grows under every constant catch that the stock can yield for ten years")
    return low, None
