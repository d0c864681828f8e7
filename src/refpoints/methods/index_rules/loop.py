"""The closed loop: each rule sets the quota of a simulated stock, from the survey and catches it yields."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from refpoints.arrays import Floats, Singles
from refpoints.config.index_rules import CATEGORY_3, ClosedLoopSettings
from refpoints.kernel.engine import BY_F, BY_QUOTA, Future
from refpoints.kernel.history import fates
from refpoints.methods.index_rules.category_3 import YEARS_OF_ADVICE, Category3, index_trigger
from refpoints.methods.index_rules.rules import RULES, Observed, Rules
from refpoints.population.by_age.engine import Simulation, State, for_engine, future_of, own_curves
from refpoints.population.noise import lognormal_ar1
from refpoints.population.rules import ramp
from refpoints.recruitment.curves import Curves
from refpoints.seeds import stream
from refpoints.stock.biology import Biology

# As in the paper, a history is 25 years at one F. The survey has run for the last ten.
HISTORY, SURVEYED = 25, 10
# The first year's catch, which no rule has set, is the mean of this many.
_FIRST_CATCH_YEARS = 3
# Arrays [rule, replicate, year] of the engine's quantities and `mean_length`.
Outcome = Mapping[str, Floats]


@dataclass(frozen=True, eq=False)
class Start:
    """The true past [replicate, year], or [1, year], and the stock after it."""

    state: State
    ssb: Floats
    catch: Floats
    mean_length: Floats


@dataclass(frozen=True, eq=False)
class Loop:
    """Each of `curves` is one replicate. `biology` has one year, and `lengths` [age] are those caught."""

    biology: Biology
    curves: Curves
    lag: int
    lengths: Floats
    options: ClosedLoopSettings
    seed: int

    def after_fishing(self, state: State, multiplier: float) -> Start:
        """The stock after `HISTORY` years at one F."""
        years = []
        for year in range(HISTORY):
            outcome, state = self._step(year, state, np.array([multiplier]), BY_F)
            years.append(outcome)
        past = _stacked(years[-SURVEYED:])
        return Start(state, past["ssb"][0], past["catch"][0], past["mean_length"][0, :, -1])

    def run(self, start: Start, rules: Rules) -> Outcome:
        """In year y a rule sees the data up to y − 1, and sets the catch of y + 1. The index is of SSB."""
        lanes, past = (len(RULES), len(self.curves)), start.ssb.shape[-1]
        shape = (lanes[1], past + self.options.years)
        sd = float(np.sqrt(np.log1p(self.options.index_cv**2)))
        error = lognormal_ar1(sd, 0, shape, stream(self.seed, "index_rules", "index"))
        index, catch = np.empty((2, lanes[0], *shape))
        index[..., :past], catch[..., :past] = start.ssb * error[:, :past], start.catch
        length = np.broadcast_to(start.mean_length, lanes)
        state, quota, years = start.state, catch[..., :past][..., -_FIRST_CATCH_YEARS:].mean(axis=-1), []
        category_3 = Category3(
            rules.options.model_copy(update={"discard_survival": 0}),  # The simulated catch is all dead.
            rules.reference_length,
            rules.target,
            index_trigger(index[0, :, :past]),
        )
        for year, now in enumerate(range(past, shape[1])):
            buffered = year % (self.options.buffer_every or self.options.years) == 0
            # Between its advices, a rule keeps its quota.
            advice = quota.copy()
            for i, rule in enumerate(RULES):
                seen = Observed(index[i, :, :now], catch[i, :, :now], length[i])
                if rule not in CATEGORY_3:
                    advice[i] = rules.advise(rule, seen, buffered)
                elif year % YEARS_OF_ADVICE[rule] == 0:
                    read = rules.index_for(rule, seen.index)
                    advice[i] = category_3.advise(rule, quota[i], read, seen.mean_length).catch
            outcome, state = self._step(
                HISTORY + year, replace(state, quota=quota), np.zeros(lanes[0]), BY_QUOTA
            )
            index[..., now], catch[..., now] = outcome["ssb"] * error[:, now], outcome["catch"]
            quota, length = advice, outcome["mean_length"]
            years.append(outcome)
        return _stacked(years)

    def mean_length(self, numbers: Floats, f: Floats) -> Floats:
        """Equation 3.2.6, from `numbers` [..., age] and F [...]. With no fishing, it is the limit."""
        f_at_age, m = np.maximum(f, 1e-9)[..., None] * self.biology.selectivity[0], self.biology.m[0]
        catch = numbers * fates(f_at_age, m).caught
        return catch @ self.lengths / catch.sum(axis=-1)

    @cached_property
    def _deviations(self) -> Singles:
        shape = (len(self.curves), HISTORY + self.options.years)
        random = stream(self.seed, "index_rules", "recruits")
        return lognormal_ar1(
            self.curves.sigma, self.curves.rho, shape, random, median=self.curves.median_share()
        )

    def _step(self, year: int, state: State, f: Floats, control: int) -> tuple[dict[str, Floats], State]:
        """One year of the engine. The outcome is [rule, replicate]."""

        def future(block: slice) -> Future:
            recruitment = self._deviations[block, year : year + 1]
            return future_of((len(recruitment), 1), own_curves(block), recruitment=recruitment)

        stock = for_engine(self.biology, self.curves, self.lag)
        record, after = Simulation(stock, future, len(self.curves), 1, control=control).advance(
            ramp(f), state
        )
        outcome = {name: values[..., 0].astype(np.float64) for name, values in record.items()}
        numbers = self.biology.with_recruits(state.numbers, outcome["recruits"])
        return outcome | {"mean_length": self.mean_length(numbers, outcome["f"])}, after


def _stacked(years: list[dict[str, Floats]]) -> Outcome:
    return {name: np.stack([year[name] for year in years], axis=-1) for name in years[0]}
