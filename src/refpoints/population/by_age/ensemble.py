"""The random futures of today's stock by age."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from refpoints.arrays import Floats, Ints, Singles
from refpoints.config.scenarios import RandomMortality
from refpoints.kernel.engine import BY_F, BY_QUOTA, Future
from refpoints.kernel.harvest import NO_CLAUSES, Clauses
from refpoints.kernel.noise import autoregress
from refpoints.population.base import Outcome
from refpoints.population.by_age.engine import Simulation, State, for_engine, future_of, own_curves
from refpoints.population.by_age.today import Today
from refpoints.population.noise import assessment_error, constant, random_mortality, yearly_picks
from refpoints.population.rules import ramp
from refpoints.recruitment.curves import Curves
from refpoints.seeds import stream
from refpoints.stock.biology import Biology, mean_mortality

# As EqSim does by default, in standard deviations.
_CLIP = 3


@dataclass(frozen=True, eq=False)
class EnsembleByAge:
    """Each of `curves` is one replicate. `pairs` are the fitted year classes, with their SSB and recruits.

    `assumed_sd` is the log error of today's stock where the assessment gives none.
    """

    biology: Biology
    curves: Curves
    lag: int
    start: Today
    pairs: pd.DataFrame
    years: int
    seed: int
    random_m: RandomMortality | None = None
    process_error: bool = True
    threads: int = 1
    assumed_sd: float = 0

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.curves), self.years

    @property
    def replicates(self) -> int:
        return len(self.curves)

    @cached_property
    def truth(self) -> State:
        """Today's stock in each replicate."""
        start, count = self.start, len(self.curves)
        if start.uncertain:
            return start.replicates(count, self.seed)
        seen = assessment_error(self.assumed_sd, 0, (count, 1), self.seed)
        return replace(start.state, numbers=start.state.numbers / seen)

    @property
    def first_error(self) -> Floats:
        return self.start.spawning_biomass(self.start.state) / self.start.spawning_biomass(self.truth)

    def at_f(self, multiplier: Floats, years: int) -> Outcome:
        return self._project(ramp(multiplier), BY_F, self.truth, years)

    def at_catch(self, catch: Floats, years: int) -> Outcome:
        return self._project(
            ramp(np.zeros(catch.size)), BY_QUOTA, replace(self.truth, quota=catch[:, None]), years
        )

    def managed(self, rules: Floats, control: int, seen: Singles, clauses: Clauses = NO_CLAUSES) -> Outcome:
        """A quota is set from the stock as it is seen, so it has no error of scale besides."""
        return self._project(rules, control, replace(self.truth, scale=1.0), seen.shape[1], seen, clauses)

    def _project(
        self,
        rules: Floats,
        control: int,
        state: State,
        years: int,
        seen: Singles | None = None,
        clauses: Clauses = NO_CLAUSES,
    ) -> Outcome:
        future = self.future if seen is None else self.future._replace(ssb_error=seen)
        simulation = Simulation(
            for_engine(self.biology, self.curves, self.lag),
            lambda block: Future._make(values[block, :years] for values in future),
            len(self.curves),
            years,
            self.threads,
            control,
            clauses,
        )
        return simulation.advance(rules, state)[0]

    @cached_property
    def future(self) -> Future:
        shape = self.shape
        extra_m = constant(0, shape)
        if self.random_m:
            drawn = random_mortality(self.random_m, shape, self._random("m"))
            extra_m = drawn - np.float32(mean_mortality(self.random_m))
        return future_of(
            shape,
            own_curves(slice(0, shape[0])),
            biology_year=self._picks(len(self.biology.m), "biology"),
            selectivity_year=self._picks(len(self.biology.selectivity), "selectivity"),
            extra_m=extra_m,
            recruitment=self._deviations() if self.process_error else constant(1, shape),
        )

    def _picks(self, choices: int, purpose: str) -> Ints:
        """Drawn year by year, like all the noise, so that a longer future begins as a shorter one does."""
        return yearly_picks(choices, self.shape[::-1], self._random(purpose)).T

    def _deviations(self) -> Singles:
        """Factors on recruits [replicate, year]: an AR(1) series that goes on from the last residual.

        After k years, a residual x has the mean ρᵏx and the variance σ²(1 − ρ²ᵏ).
        """
        curves, first_class = self.curves, self.start.year - self.lag
        series = self._random("recruits").standard_normal((self.years, len(curves)), np.float32)
        for last in self.pairs[self.pairs.year_class <= first_class].tail(1).itertuples():
            expected = curves.recruits(np.array([last.ssb]))[:, 0] * curves.median_share()
            with np.errstate(divide="ignore", invalid="ignore"):
                residual = np.nan_to_num(np.log(last.recruits / expected) / curves.sigma)
            memory = curves.rho ** (first_class - last.year_class)
            series[0] = memory * np.clip(residual, -_CLIP, _CLIP) + np.sqrt(1 - memory**2) * series[0]
        rho = curves.rho.astype(np.float32)
        autoregress(series, rho, np.sqrt(1 - rho**2))
        factors = np.exp(np.clip(series, -_CLIP, _CLIP) * curves.sigma.astype(np.float32))
        return (factors * curves.median_share()).T

    def _random(self, purpose: str) -> np.random.Generator:
        return stream(self.seed, "rule test", purpose)
