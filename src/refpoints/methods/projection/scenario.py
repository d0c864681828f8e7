"""One scenario on the engine: its mortality, its recruits and its start."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from refpoints.arrays import Floats
from refpoints.config.methods import ProjectionSettings
from refpoints.config.scenarios import RandomMortality
from refpoints.kernel.engine import Future
from refpoints.population.by_age.engine import Simulation, for_engine, future_of, percentiles
from refpoints.population.noise import constant, random_mortality, yearly_picks
from refpoints.population.rules import ramp
from refpoints.recruitment.curves import Curves
from refpoints.seeds import stream
from refpoints.stock.biology import Biology, mean_mortality

# The outcome is pooled over the last years, so that it does not rest on the phase of a cycle.
KEPT_YEARS = 20


@dataclass(frozen=True, eq=False)
class Recruits:
    """Each year draws one of `curves`. The `resampled` one is a flat 1, times one of `observed`."""

    curves: Curves
    resampled: int = -1
    observed: Floats | None = None

    @property
    def random(self) -> bool:
        return len(self.curves) > 1 or self.observed is not None

    def mean(self, ssb: Floats) -> Floats:
        """Recruits [ssb], on average over the years."""
        each = self.curves.recruits(ssb)
        if self.observed is not None:
            each[self.resampled] *= self.observed.mean()
        return each.mean(axis=0)


@dataclass(frozen=True, eq=False)
class Projection:
    """`biology` has one year, with a random M at its mean."""

    biology: Biology
    recruits: Recruits
    random_m: RandomMortality | None
    lag: int
    settings: ProjectionSettings
    seed: int
    threads: int = 1

    @property
    def replicates(self) -> int:
        return self.settings.replicates if self.random_m or self.recruits.random else 1

    def future(self, block: slice) -> Future:
        """All scenarios share their random numbers, so that they differ only by their settings."""
        shape = (block.stop - block.start, self.settings.years)

        def random(purpose: str) -> np.random.Generator:
            return stream(self.seed, "projection", purpose, block.start)

        curve, factor = yearly_picks(len(self.recruits.curves), shape, random("curve")), constant(1, shape)
        if self.recruits.observed is not None:
            drawn = random("recruits").choice(self.recruits.observed, shape)
            factor = np.where(curve == self.recruits.resampled, drawn, 1).astype(np.float32)
        extra_m = constant(0, shape)
        if self.random_m:
            extra_m = random_mortality(self.random_m, shape, random("m")) - np.float32(
                mean_mortality(self.random_m)
            )
        return future_of(shape, curve, extra_m=extra_m, recruitment=factor)

    def ssb_of(self, numbers: Floats) -> float:
        """The SSB of `numbers` [age] at the start of the year."""
        return float(numbers @ (self.biology.maturity * self.biology.stock_weight)[0])

    def outcome(self, multiplier: Floats, numbers: Floats) -> pd.DataFrame:
        """Median `ssb` and `landings`, with `ssb_p05` and the like, at each F multiplier from `numbers`
        [age].
        """
        stock = for_engine(self.biology, self.recruits.curves, self.lag)
        simulation = Simulation(stock, self.future, self.replicates, KEPT_YEARS, self.threads)
        start = np.tile(numbers, (multiplier.size, 1)), np.full(multiplier.size, self.ssb_of(numbers))
        parts = [
            np.hstack([percentiles(values, (5, 50, 95), self.threads) for values in part.values()])
            for part in simulation.run(ramp(multiplier), *start, "landings")
        ]
        names = [f"{name}{end}" for name in ("ssb", "landings") for end in ("_p05", "", "_p95")]
        return pd.DataFrame(np.vstack(parts), columns=names).assign(multiplier=multiplier)
