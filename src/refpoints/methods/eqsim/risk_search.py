"""One risk point for each of several limits, from few passes of the engine.

`runs.explore` reads a point between two neighbours among `runs.finest_steps`. Any search that finds those two
gives the same point, unless SSB dips below the limit at some lower F and recovers.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import islice

import numpy as np

from refpoints.arrays import Floats, Ints
from refpoints.kernel.lanes import WIDTH
from refpoints.methods.eqsim.points import falls_to
from refpoints.methods.eqsim.scan import Eqsim
from refpoints.methods.eqsim.tally import batch_noise, batch_percentiles, spread_of
from refpoints.population.by_age.engine import percentiles

_FEWEST_LANES = 2
# A search with lanes to spare also tries so many steps from F = 0 up, where SSB may dip and recover.
_LOWER_CHECKS = 3
# The line that points beyond the steps tried spans so many of them.
_OUTERMOST = 8


@dataclass
class Search:
    """For the F among `steps` at which SSB falls to `blim`. It starts at `guess`.

    `ssb` is that of each step tried, and `batches` its batches'. With a `trigger`, F is cut below it.
    SSB `may_dip` at low F unless every curve rises with SSB.
    """

    steps: Floats
    blim: float
    guess: float
    trigger: float = 0
    may_dip: bool = True
    ssb: dict[int, float] = field(default_factory=dict)
    batches: dict[int, Floats] = field(default_factory=dict)

    @property
    def bracket(self) -> tuple[int, int]:
        """The last step known to be safe and the first that is not, or one beyond either end."""
        after = min((step for step, ssb in self.ssb.items() if ssb < self.blim), default=self.steps.size)
        return max((step for step in self.ssb if step < after), default=-1), after

    @property
    def done(self) -> bool:
        before, after = self.bracket
        return after == before + 1

    @property
    def point(self) -> float:
        """As `falls_to`, from the steps tried so far."""
        tried = sorted(self.ssb)
        return falls_to(self.steps[tried], np.array([self.ssb[step] for step in tried]), self.blim)

    @property
    def error(self) -> float:
        """As `Run.errors`, if the search was finished with its `errors`."""
        if not self.batches:
            return math.nan
        tried = sorted(self.ssb)
        ssb, noise = (
            [self.ssb[step] for step in tried],
            batch_noise(np.array([self.batches[step] for step in tried])),
        )
        return spread_of([falls_to(self.steps[tried], ssb + one, self.blim) for one in noise.T])

    def next_steps(self, count: int) -> Ints:
        """The untried steps of the bracket that are nearest to where the point is expected."""
        before, after = self.bracket
        untried = np.arange(before + 1, after)
        expected = np.interp(self._expected(), self.steps, np.arange(self.steps.size))
        nearest = untried[np.argsort(np.abs(untried - expected), kind="stable")]
        if self.ssb or count < WIDTH or not self.may_dip:
            return nearest[:count]
        near = nearest[: count - _LOWER_CHECKS]
        return np.union1d(near, near.min() * np.arange(_LOWER_CHECKS) // _LOWER_CHECKS)

    def _expected(self) -> float:
        """Within the steps tried, or on the line through the outermost of them."""
        if not self.ssb:
            return self.guess
        point, tried = self.point, sorted(self.ssb)
        outermost = tried[-_OUTERMOST:] if point > 0 else tried[:_OUTERMOST]
        first, last = outermost[0], outermost[-1]
        fall = self.ssb[first] - self.ssb[last]
        if math.isfinite(point) or not fall > 0:
            return point
        share = (self.ssb[first] - self.blim) / fall
        # A collapsed stock, or a rule that holds it up, gives an almost flat line that leads too far.
        low, high = self.steps[first], self.steps[last]
        return float(np.clip(low + share * (high - low), low / 2, 2 * high))


def finish_searches(eqsim: Eqsim, percent: float, searches: Sequence[Search], errors: bool = False) -> None:
    """Search on this percentile of SSB in the first chunk. They share the futures, and the engine's lanes."""
    chunk, drawn = eqsim.chunks()[0], eqsim.kept_futures()
    while left := [search for search in searches if not search.done]:
        each = WIDTH * math.ceil(_FEWEST_LANES * len(left) / WIDTH) // len(left)
        lanes = [(search, int(step)) for search in left for step in search.next_steps(each)]
        f, triggers = np.array([(search.steps[step], search.trigger) for search, step in lanes]).T
        records = eqsim.project(
            f, chunk, eqsim.settings.kept_years, "ssb", drawn, triggers if triggers.any() else None
        )
        waiting = iter(lanes)
        for record in records:
            found = percentiles(record["ssb"], [percent], eqsim.threads)[:, 0]
            batches = batch_percentiles(record["ssb"], [percent])[0] if errors else None
            for row, (search, step) in enumerate(islice(waiting, found.size)):
                search.ssb[step] = float(found[row])
                if batches is not None:
                    search.batches[step] = batches[row]
