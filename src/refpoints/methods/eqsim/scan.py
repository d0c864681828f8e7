"""One EqSim run: the long-term distribution of the stock at each F."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

from refpoints.arrays import Floats, Singles
from refpoints.config.eqsim import EqsimSettings
from refpoints.kernel.engine import Future
from refpoints.kernel.jit import in_threads
from refpoints.methods.eqsim.tally import BATCHES, Tally, tally
from refpoints.population.by_age.engine import Simulation, for_engine, future_of, own_curves
from refpoints.population.noise import (
    ar1_factors,
    constant,
    lognormal_ar1,
    normal_scores,
    yearly_picks,
)
from refpoints.population.rules import ramp, rules
from refpoints.recruitment.curves import Curves
from refpoints.seeds import stream
from refpoints.stock.biology import Biology

# Replicates are summarised this many at a time, so that memory does not grow with their number.
CHUNK = 1000
# Futures that are already drawn, by the first replicate of their block.
Drawn = dict[int, Future]
# The first chunk's random series that no curve bears on, by all that they are drawn from.
Shocks = dict[tuple[object, ...], Any]
# Longer futures are drawn afresh for each pass, as they would take over 60 MB to keep.
_REMEMBERED_YEARS = 2000


@dataclass(frozen=True)
class Eqsim:
    """A stock ready to project. Each of `curves` is one replicate, and starts at `mean_recruits`.

    A run has advice `error` or not, cuts F below its `trigger` if that is positive, and counts risk
    against `blim`. Runs that share one store of `shocks` draw each series once. Unless it is
    `batched`, its points have no Monte Carlo error.
    """

    biology: Biology
    curves: Curves
    lag: int
    mean_recruits: float
    settings: EqsimSettings
    seed: int
    threads: int = 1
    error: bool = True
    trigger: float = 0
    blim: float = math.nan
    shocks: Shocks | None = field(default=None, compare=False, repr=False)
    batched: bool = True

    def chunks(self) -> list[slice]:
        """A last chunk too small to be cut into batches joins the one before it."""
        starts = range(0, max(len(self.curves) - BATCHES + 1, 1), CHUNK)
        return [slice(*ends) for ends in zip(starts, [*starts[1:], len(self.curves)], strict=True)]

    def future(self, block: slice) -> Future:
        """Each source of noise has its own stream, so runs with and without error share the rest."""
        curves, settings = self.curves, self.settings
        shape = (block.stop - block.start, settings.years)

        def draw(purpose: str, series: Callable[..., Any], *arguments: float) -> Any:
            key = self.seed, purpose, block.start, shape, arguments
            kept = self.shocks if self.shocks is not None and self._may_keep(block) else {}
            if key not in kept:
                kept[key] = series(*arguments, shape, stream(self.seed, "eqsim", purpose, block.start))
            return kept[key]

        # f_cv is the yearly shock; the series itself varies more.
        f_sd = settings.f_cv / math.sqrt(1 - settings.f_phi**2) * self.error
        sigma, recruitment = curves.sigma[block] * settings.process_error, constant(1, shape)
        if sigma.any():
            scores, median = draw("recruits", normal_scores), curves.subset(block).median_share(sigma)
            recruitment = ar1_factors(scores, sigma, curves.rho[block], settings.clip_range(), median)
        return future_of(
            shape,
            own_curves(block),
            biology_year=draw("biology", yearly_picks, len(self.biology.m)),
            selectivity_year=draw("selectivity", yearly_picks, len(self.biology.selectivity)),
            recruitment=recruitment,
            f_error=draw("f", lognormal_ar1, f_sd, settings.f_phi),
            ssb_error=draw("ssb", lognormal_ar1, settings.ssb_cv * self.error, 0),
        )

    def _may_keep(self, block: slice) -> bool:
        return block.start < CHUNK and self.settings.years <= _REMEMBERED_YEARS

    def kept_futures(self) -> Drawn | None:
        """Room for the first chunk's futures, for a run that makes several passes."""
        return {} if self._may_keep(self.chunks()[0]) else None

    def project(
        self,
        f: Floats,
        chunk: slice,
        kept: int,
        last: str,
        drawn: Drawn | None = None,
        triggers: Floats | None = None,
    ) -> Iterator[dict[str, Singles]]:
        """The engine's quantities up to `last`, each [F, replicate, year], for a few F at a time.

        `drawn` keeps the futures for this run's next call on the same chunk.
        With `triggers`, each F has its own.
        """

        def future(block: slice) -> Future:
            first, end = chunk.start + block.start, chunk.start + block.stop
            if drawn is None:
                return self.future(slice(first, end))
            if first not in drawn:
                drawn[first] = self.future(slice(first, end))
            return drawn[first]

        multiplier = self.biology.multiplier(f)
        sums, numbers = self.biology.per_recruit(multiplier)
        stock = for_engine(self.biology, self.curves, self.lag)
        simulation = Simulation(
            stock._replace(spawns_at_last_f=self.settings.spawning_f == "previous"),
            future,
            chunk.stop - chunk.start,
            kept,
            self.threads,
        )
        start = numbers * self.mean_recruits, sums[0] * self.mean_recruits
        cut = ramp(multiplier, self.trigger) if triggers is None else rules(0, multiplier, 0, triggers)
        return simulation.run(cut, *start, last)

    @property
    def last_of_yield(self) -> str:
        """The catch need not be recorded where all of it is landed."""
        same_weight = (self.biology.landings_weight == self.biology.catch_weight).all()
        return "landings" if same_weight and (self.biology.landed_fraction == 1).all() else "catch"

    def scan(self, f: Floats, chunk: slice, drawn: Drawn | None = None) -> Tally:
        done = 0
        parts: list[Tally] = []
        for outcome in self.project(f, chunk, self.settings.kept_years, self.last_of_yield, drawn):
            count = len(outcome["ssb"])
            parts += self._tallies(f[done : done + count], outcome)
            done += count
        return Tally.side_by_side(parts)

    def _tallies(self, f: Floats, outcome: dict[str, Singles]) -> list[Tally]:
        """Each F is summarised alone, so the threads can share them out in any way."""

        def work(rows: slice) -> Tally:
            own = {name: values[rows] for name, values in outcome.items()}
            return tally(f[rows], own, self.blim, self.settings, self.batched)

        return in_threads(work, f.size, math.ceil(f.size / self.threads), self.threads)
