"""Today's stock under constant catches or constant F, and its chances against the target and the limit."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from refpoints.arrays import Bools, Floats
from refpoints.kernel.engine import BY_F, BY_QUOTA
from refpoints.kernel.lanes import WIDTH
from refpoints.methods.simulation.futures import Futures
from refpoints.methods.simulation.rules import State, ramp

# The engine's single precision leaves a quota this far from its catch, and an SSB from its equal, at most.
_PRECISION = 1e-4
# Each round of a search narrows it fifteenfold.
_ROUNDS, _MOST_ROUNDS = 3, 6


@dataclass(frozen=True, eq=False)
class Course:
    """Arrays [option, replicate, year]. `taken` says that the stock yielded its quota."""

    ssb: Floats
    catch: Floats
    taken: Bools


@dataclass(frozen=True, eq=False)
class Outlook:
    """The `futures` under each option."""

    futures: Futures

    def at_f(self, multiplier: Floats, years: int) -> Course:
        ssb, catch = self._project(ramp(multiplier), BY_F, self.futures.truth, years)
        return Course(ssb, catch, np.ones(ssb.shape, bool))

    def at_catch(self, quota: Floats, years: int) -> Course:
        start = replace(self.futures.truth, quota=quota[:, None])
        ssb, catch = self._project(ramp(np.zeros(quota.size)), BY_QUOTA, start, years)
        return Course(ssb, catch, catch >= (1 - _PRECISION) * quota[:, None, None])

    def declines(self, course: Course, years: int) -> Bools:
        """[option, replicate]: whether SSB after `years` is below the first year's at last year's F."""
        return course.ssb[..., years] < (1 - _PRECISION) * self._first_ssb

    @cached_property
    def _first_ssb(self) -> Floats:
        return self.at_f(np.atleast_1d(self.futures.start.state.f), 1).ssb[0, :, 0]

    def _project(self, rules: Floats, control: int, start: State, years: int) -> tuple[Floats, Floats]:
        outcome = self.futures.project(rules, control, start, years)
        return outcome["ssb"].astype(np.float64), outcome["catch"].astype(np.float64)


def share_at_or_above(ssb: Floats, level: float, also: Bools | bool = True) -> Floats:
    """[option, year]."""
    return ((ssb >= level) & also).mean(axis=1)


def highest_that(passes: Callable[[Floats], Bools], top: float) -> float:
    """The highest value below `top` that `passes`, as all lower ones do. Zero passes; NaN if `top` does."""
    low, high = 0.0, top
    for done in range(1, _MOST_ROUNDS + 1):
        values = np.linspace(low, high, WIDTH)
        passed = passes(values)
        passed[0] = True
        if passed.all():
            return math.nan if high == top else high
        first = int(passed.argmin())
        low, high = float(values[first - 1]), float(values[first])
        if done >= _ROUNDS and high - low < 0.005 * high:
            break
    return low


def round_steps(top: float) -> Floats:
    """Three to six round values, of which the last is `top` or more."""
    if not top > 0:
        return np.empty(0)
    power = 10.0 ** math.floor(math.log10(top / 6))
    step = next(size * power for size in (1, 2, 5, 10) if top / (size * power) <= 6)
    return np.round(step * np.arange(1, math.ceil(top / step) + 1), 12)
