"""Replicates of a production model, on their way from the fit's last state into the future."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from refpoints.arrays import Floats
from refpoints.kernel.production import f_for_quota, fished, growth_curve
from refpoints.seeds import stream
from refpoints.stock.production import BMSY, RATIO, SIGMA, F, K, ProductionFit

# The standard normal errors [(biomass, F), replicate, step] of a year.
Noise = Callable[[int], Floats]
# The step of the delta method's differences, in standard deviations.
_NUDGE = 1e-5
_SHARES_OF_K = np.linspace(1e-4, 1, 2001)


@dataclass(frozen=True, eq=False)
class Paths:
    """Each row of `values` is a replicate. `biomass` and `f` [option, replicate] are its own, at the start of
    `year` and in the step before. `catch` and `mean_f` are those of the year before.
    """

    fit: ProductionFit
    values: Floats
    noise: Noise
    year: int
    biomass: Floats
    f: Floats
    catch: Floats
    mean_f: Floats

    @classmethod
    def start(cls, fit: ProductionFit, values: Floats, noise: Noise) -> Paths:
        """At the start of the fit's `first_year`, which each replicate reaches at its own F."""
        f = values[None, :, F]
        last = cls(fit, values, noise, fit.first_year - 1, values[None, :, RATIO] * values[:, BMSY], f, f, f)
        return last.at_f(f, walks=True, steps=fit.lead)

    @cached_property
    def _model(self) -> Floats:
        return self.fit.model(self.values)

    def at_f(self, f: Floats, *, walks: bool = False, steps: int | None = None) -> Paths:
        """A year later. F is steady, unless it `walks` at random from `f`, as it does in the fit."""
        biomass, f = _alike(self.biomass, f)
        errors, dt = self.noise(self.year)[..., :steps], 1 / self.fit.steps
        # The fit's last state holds the F of its own step.
        free = np.arange(errors.shape[-1]) >= (self.year == self.fit.first_year - (self.fit.lead > 0))
        walk = walks * self.fit.f_walk * np.sqrt(dt) * (errors[1] * free).cumsum(axis=1)
        noise, drift = _alike(errors[0], np.exp(walk))
        catch, biomass = fished(self._model, self.fit.continuous, biomass, f, noise, drift, dt)
        last, mean = (drift[:, -1], drift.mean(axis=1)) if drift.size else (1, 1)
        return replace(self, year=self.year + 1, biomass=biomass, f=f * last, catch=catch, mean_f=f * mean)

    def at_catch(self, quota: Floats) -> Paths:
        biomass, quota = _alike(self.biomass, quota)
        noise, dt = np.ascontiguousarray(self.noise(self.year)[0]), 1 / self.fit.steps
        steady = np.ones(noise.shape)
        return self.at_f(f_for_quota(self._model, self.fit.continuous, biomass, quota, noise, steady, dt))

    def expected_catch(self, f: Floats) -> Floats:
        """Of this year, as it is foreseen: without process error."""
        return replace(self, noise=_calm(self.fit, len(self.values))).at_f(f).catch


def _alike(*arrays: Floats) -> list[Floats]:
    return [np.array(one, np.float64, order="C") for one in np.broadcast_arrays(*arrays)]


def _calm(fit: ProductionFit, count: int) -> Noise:
    return lambda year: np.zeros((2, count, fit.steps))


def best(fit: ProductionFit) -> Paths:
    """The one path of the best estimates, without noise. It is the median of the programs' own forecasts."""
    return Paths.start(fit, fit.values[None], _calm(fit, 1))


def drawn(fit: ProductionFit, values: Floats, seed: int, process_error: bool) -> Paths:
    """A replicate's noise is the same whatever their number. Without `process_error`, it ends with the data.

    A normal error of log σ would give some replicates an absurd σ where that is near zero, so all have the
    estimate.
    """
    if fit.draws is None:
        values = values.copy()
        values[:, SIGMA] = fit.values[SIGMA]
    made: dict[int, Floats] = {}

    def noise(year: int) -> Floats:
        if year not in made:
            errors = stream(seed, "production", year).standard_normal((len(values), 2, fit.steps))
            made[year] = np.moveaxis(errors, 1, 0) * (process_error or year < fit.first_year)
        return made[year]

    return Paths.start(fit, values, noise)


def nudged(fit: ProductionFit, directions: Floats, last_year: int) -> Paths:
    """For the delta method. The first replicate is the best path. Each other is nudged along one row of
    `directions` in the log values, or in one error of one step up to the end of `last_year`.
    """
    years, moved = last_year - fit.first_year + 2, 1 + len(directions)
    errors = 2 * years * fit.steps
    values = fit.values * np.exp(_NUDGE * np.pad(directions, ((1, errors), (0, 0))))
    units = np.pad(_NUDGE * np.eye(errors), ((0, 0), (moved, 0))).reshape(years, 2, fit.steps, -1)
    return Paths.start(fit, values, lambda year: units[year - fit.first_year + 1].swapaxes(1, 2))


def slopes(quantity: Floats) -> Floats:
    """Of the logarithm of a `quantity` [replicate] of `nudged` paths, along each nudge."""
    return np.log(quantity[1:] / quantity[0]) / _NUDGE


def production_curve(fit: ProductionFit) -> tuple[Floats, Floats]:
    """Biomass up to K, and the F that holds the best path there."""
    f = growth_curve(fit.model(fit.values[None])[0], _SHARES_OF_K)
    return fit.values[K] * _SHARES_OF_K, f - fit.continuous * fit.values[SIGMA] ** 2 / 2
