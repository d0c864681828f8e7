"""A short-term forecast by age, and the recruits that it assumes."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from refpoints.arrays import Floats
from refpoints.config.catch_options import FORECAST_YEARS, CatchOptionsSettings
from refpoints.errors import UnsupportedError
from refpoints.kernel.engine import BY_F, BY_QUOTA, Future
from refpoints.population.base import DRAWS, GIVEN, Outcome, joined
from refpoints.population.by_age.engine import (
    Simulation,
    State,
    for_engine,
    future_of,
    own_curves,
)
from refpoints.population.by_age.ensemble import EnsembleByAge
from refpoints.population.rules import ramp
from refpoints.recruitment.curves import Curves
from refpoints.seeds import stream
from refpoints.stock.biology import Biology
from refpoints.text import Text

# A hockey stick that gives one recruit at any SSB above a tonne's thousandth part.
FLAT = {"model": "hockey_stick", "a": 1e3, "b": 1e-3, "sigma": 0.0, "rho": 0.0}


class Draws(NamedTuple):
    """Random recruits: `factors` [replicate, year] on `curves`, which the replicates take in turn."""

    curves: Curves
    factors: Floats


class ProcessError(NamedTuple):
    """The log `sd` [age] by which the survivors of each year stray, as in a state-space assessment."""

    sd: Floats
    seed: int

    def on(self, state: State, year: int) -> State:
        """The draws at the start of `year`. Every option meets the same errors."""
        scores = stream(self.seed, "forecast", "survival", year).standard_normal((DRAWS, self.sd.size))
        return replace(state, numbers=state.numbers * np.exp(self.sd * scores))


@cache
def flat_curves() -> Curves:
    """One recruit at any SSB."""
    return Curves.from_table(pd.DataFrame([FLAT]).assign(c=np.nan, cap=np.nan))


@dataclass(frozen=True, eq=False)
class ForecastByAge:
    """The stock is `state` at the start of `year`. `biology` is the long term's, and has one year.

    `recruits` are in thousands: one number, or one for each year. With draws in their place, an outcome
    has an axis of replicates before that of years. Once `settled`, it has any `usual_recruits`.
    A year whose recruits are NaN takes those of the one `curve`.
    """

    biology: Biology
    recruits: float | Floats | Draws
    lag: int
    state: State
    year: int
    usual_recruits: float = math.nan
    curve: Curves | None = None
    process_error: ProcessError | None = None

    @property
    def f_before(self) -> Floats:
        return np.ravel(self.state.f)

    def settled(self) -> ForecastByAge:
        """With mean weights throughout, or a change of weights would count as the stock's growth."""
        recruits = self.recruits if math.isnan(self.usual_recruits) else self.usual_recruits
        return replace(self, recruits=recruits, state=replace(self.state, mature_weight=None, recent=None))

    def opening(self) -> tuple[Biology, Floats]:
        """This year's biology, and the numbers [age] of its one option, or of the median of its draws."""
        state, ages = self.state, self.biology.ages.size
        numbers = np.median((state.numbers * np.asarray(state.scale)[..., None]).reshape(-1, ages), axis=0)
        if state.resumed:
            recruits = self.recruits
            if isinstance(recruits, Draws) or np.isnan(np.ravel(recruits)[0]):
                recruits = float(np.median(self.at_f(np.zeros(1), 1)[0]["recruits"]))
            numbers = self.biology.with_recruits(numbers, np.ravel(recruits)[0])
        return state.recent.in_year() if state.recent else self.biology, numbers

    def at_f(self, multiplier: Floats, years: int) -> tuple[Outcome, ForecastByAge]:
        """The engine's quantities [F, year] at each constant F, and the forecast that goes on from them."""
        return self._project(multiplier, self.state, years, BY_F)

    def at_catch(self, catch: Floats, years: int) -> tuple[Outcome, ForecastByAge]:
        """The same for each constant catch, in tonnes."""
        return self._project(np.zeros(catch.size), replace(self.state, quota=catch[:, None]), years, BY_QUOTA)

    def _project(self, f: Floats, state: State, years: int, control: int) -> tuple[Outcome, ForecastByAge]:
        on_curve = np.isnan(self.recruits[:years]) if isinstance(self.recruits, np.ndarray) else np.empty(0)
        if self.process_error is None and np.unique(on_curve).size < 2:
            return self._advance(f, state, years, control)
        steps, later = [], replace(self, state=state)
        for _ in range(years):
            outcome, later = later._advance(f, later.state, 1, control)
            if self.process_error is not None:
                later = replace(later, state=self.process_error.on(later.state, later.year))
            steps.append(outcome)
        return joined(steps), later

    def _advance(self, f: Floats, state: State, years: int, control: int) -> tuple[Outcome, ForecastByAge]:
        recruits, rest = self.recruits, self.recruits
        if isinstance(recruits, Draws):
            (curves, factors), rest = recruits, Draws(recruits.curves, recruits.factors[:, years:])
        elif isinstance(recruits, np.ndarray):
            curves, factors, rest = flat_curves(), recruits[None], recruits[years:]
            if self.curve is not None and np.isnan(recruits[0]):
                curves, factors = self.curve, np.ones_like(factors)
        else:
            curves, factors = flat_curves(), np.full((1, years), recruits)
        assert factors.shape[1] >= years

        def future(block: slice) -> Future:
            drawn = factors[block, :years].astype(np.float32)
            return future_of((len(drawn), years), own_curves(block) % len(curves), recruitment=drawn)

        stock = for_engine(self.biology, curves, self.lag)
        outcome, end = Simulation(stock, future, len(factors), years, 1, control).advance(ramp(f), state)
        if not isinstance(recruits, Draws):
            outcome = {name: values[:, 0] for name, values in outcome.items()}
        return outcome, replace(self, recruits=rest, state=end, year=self.year + years)


@dataclass(frozen=True, eq=False)
class Recruits:
    """`by_year` are in thousands, from today's year on."""

    by_year: Floats
    source: Text
    draws: Draws

    def with_given(self, given: Mapping[int, float]) -> Recruits:
        """With the recruits that are `given` for some years from today's. They are their draws' median."""
        by_year, factors = self.by_year.copy(), self.draws.factors.copy()
        for step, recruits in given.items():
            # Draws on a curve are factors, whose median gives that year's recruits.
            usual = np.median(factors[:, step]) if self.draws.curves is flat_curves() else by_year[step]
            by_year[step], factors[:, step] = (
                recruits,
                factors[:, step] * recruits / usual if usual else recruits,
            )
        return replace(self, by_year=by_year, draws=self.draws._replace(factors=factors))


def from_recent_years(recent: pd.Series, options: CatchOptionsSettings, count: int, seed: int) -> Recruits:
    """The draws resample the `recent` recruits. For the analyst's number, they are scaled to that median."""
    values, years = recent.to_numpy(), {"first": int(recent.index[0]), "last": int(recent.index[-1])}
    if options.stochastic and isinstance(options.recruitment, str):
        level, source = np.median(values), Text("Resampled from {first}–{last}, with this median", **years)
    elif options.recruitment in ("mean", "fitted_mean", "assessment"):
        level, source = values.mean(), Text("Mean of {first}–{last}", **years)
    elif options.recruitment == "geometric_mean":
        if not values.all():
            raise UnsupportedError(
                Text("a recent recruitment is zero, so there is no geometric mean"),
                "Set `catch_options.recruitment` to mean.",
            )
        level, source = np.exp(np.log(values).mean()), Text("Geometric mean of {first}–{last}", **years)
    else:
        level, source = float(options.recruitment), GIVEN
        values = values * level / (np.median(values) or values.mean())
    drawn = stream(seed, "forecast", "recruits").choice(values, (FORECAST_YEARS, count)).T
    return Recruits(np.full(FORECAST_YEARS, level), source, Draws(flat_curves(), drawn))


def from_curves(ensemble: EnsembleByAge, count: int) -> Recruits:
    """The forecast has the median of the ensemble's recruits, at the last known F."""
    start, factors = ensemble.start, ensemble.future.recruitment.astype(np.float64)
    each = ForecastByAge(
        ensemble.biology.averaged(), Draws(ensemble.curves, factors), ensemble.lag, start.state, start.year
    )
    recruits = each.at_f(np.ravel(start.state.f), ensemble.years)[0]["recruits"][0]
    draws = Draws(ensemble.curves, np.resize(factors, (count, ensemble.years)))
    return Recruits(
        np.median(recruits, axis=0).astype(np.float64), Text("Median of the stock–recruit draws"), draws
    )
