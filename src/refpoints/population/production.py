"""A population that is one biomass, which grows by its surplus production.

Such a fit knows B/Bmsy and F/Fmsy far better than B and F. So a draw's biomass is its own B/Bmsy times the
estimate of Bmsy, and its F likewise, unless the analyst has fixed the limit. Catch is always in true tonnes.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from refpoints.arrays import Floats, Singles
from refpoints.errors import InputError, UnsupportedError
from refpoints.kernel.engine import BY_F
from refpoints.kernel.harvest import NO_CLAUSES, Clauses, rule_curve
from refpoints.kernel.production import limited_quotas
from refpoints.kernel.year import HARDEST_FISHING
from refpoints.population.base import DRAWS, Last, Outcome, Present, Projectable, Spread
from refpoints.registry.frameworks import FRAMEWORKS
from refpoints.stock import error
from refpoints.stock import production_paths as paths
from refpoints.stock.production import BMSY, FMSY, RATIO, F, ProductionFit
from refpoints.stock.production_paths import Paths
from refpoints.text import Text

REPLICATES = 1000
# The keys of `catch_options` that would change the catch of a stock by age, and why they cannot here.
_UNUSABLE = {
    "mohns_rho": "a production model's state is not adjusted for a retrospective pattern",
    "recruits": "a production model has no recruits",
    "weights": "a production model has no weights at age",
    **dict.fromkeys(("fleet_shares", "fleet_catch"), "a production model has no fleets"),
}


@dataclass(frozen=True, eq=False)
class Outlook:
    """A forecast. `scale` and `f_scale` [replicate] are true over stated biomass and F."""

    paths: Paths
    scale: Floats
    f_scale: Floats

    @property
    def year(self) -> int:
        return self.paths.year

    @property
    def biomass(self) -> Floats:
        return self.paths.biomass / self.scale

    @property
    def f_before(self) -> Floats:
        return np.median(self.paths.f / self.f_scale, axis=1)

    def at_f(self, multiplier: Floats, years: int) -> tuple[Outcome, Outlook]:
        fit = self.paths.fit

        def step(now: Paths, year: int) -> Paths:
            # Until the advice, an unchanged F is each replicate's own, as in the program's forecast.
            if now.year < fit.advice_year and np.array_equal(multiplier, fit.values[[F]]):
                return now.at_f(now.f, walks=True)
            return now.at_f(multiplier[:, None] * self.f_scale)

        return self.through(step, years)

    def at_catch(self, catch: Floats, years: int) -> tuple[Outcome, Outlook]:
        return self.through(lambda now, _: now.at_catch(catch[:, None]), years)

    def settled(self) -> Outlook:
        return self

    def through(self, step: Callable[[Paths, int], Paths], years: int) -> tuple[Outcome, Outlook]:
        """`step` takes the paths and the number of years gone. One replicate has no axis in the outcome."""
        now, record = self.paths, []
        for year in range(years):
            start, now = now.biomass / self.scale, step(now, year)
            f = np.where(now.mean_f == HARDEST_FISHING, HARDEST_FISHING, now.mean_f / self.f_scale)
            record.append(np.broadcast_arrays(start, now.catch, f))
        ssb, catch, f = np.moveaxis(np.array(record), 0, -1)[:, :, 0 if self.scale.size == 1 else slice(None)]
        return {"ssb": ssb, "catch": catch, "landings": catch, "f": f}, replace(self, paths=now)


@dataclass(frozen=True, eq=False)
class Replicates:
    """The ensemble. `assessed` is the best estimate of the first biomass."""

    population: Production
    start: Outlook
    assessed: float

    @property
    def replicates(self) -> int:
        return self.start.scale.size

    @property
    def first_error(self) -> Floats:
        return self.assessed / self.start.biomass[0]

    def at_f(self, multiplier: Floats, years: int) -> Outcome:
        return self.start.through(lambda now, _: now.at_f(multiplier[:, None] * self.start.f_scale), years)[0]

    def at_catch(self, catch: Floats, years: int) -> Outcome:
        return self.start.at_catch(catch, years)[0]

    def managed(self, rules: Floats, control: int, seen: Singles, clauses: Clauses = NO_CLAUSES) -> Outcome:
        """The first quota rests on the estimates of Bmsy and Fmsy. Their error then fades as the assessment's
        does, since each new fit learns more of the stock. No rule for such a stock has `clauses`.
        """
        start, memory = self.start, self.population.settings.rule_test.assessment_rho
        quota = np.full(
            (rules.shape[1], self.replicates), np.nan_to_num(self.population.present.catch_before)
        )

        def step(now: Paths, year: int) -> Paths:
            error = seen[:, year].astype(np.float64)
            stated = np.broadcast_to(now.biomass / start.scale * error, quota.shape).copy()
            f = np.array([_rule_f(ssb, rule) for ssb, rule in zip(stated, rules.T, strict=True)])
            if control == BY_F:
                return now.at_f(f * start.f_scale)
            misjudged = (start.scale * start.f_scale) ** -(memory**year)
            wanted = now.expected_catch(f * start.f_scale) * error * misjudged * rules[8, :, None]
            for i, rule in enumerate(rules.T):
                quota[i] = limited_quotas(wanted[i], quota[i], stated[i], rule[5], rule[6]) * (f[i] > 0)
            return now.at_catch(quota)

        return start.through(step, seen.shape[1])[0]


def _rule_f(ssb: Floats, rule: Floats) -> Floats:
    """`rule` is a column of `population.rules`."""
    return rule_curve(ssb, tuple(rule[:5])) * (ssb >= rule[7])


class Production(Projectable):
    @property
    def fit(self) -> ProductionFit:
        assert self.stock.production is not None
        return self.stock.production

    @cached_property
    def _values(self) -> Floats:
        return self.fit.drawn(DRAWS, self.settings.seed)

    def scale_error(self, count: int) -> Floats:
        return self._values[:count, BMSY] / self.fit.values[BMSY]

    def _scales(self, count: int) -> tuple[Floats, Floats]:
        names = FRAMEWORKS[self.settings.framework].limit_f, "Fmsy"
        fixed_f = any(self.settings.fixed.value(name) for name in names)
        return (
            self.scale_error(count) if self.relative else np.ones(count),
            np.ones(count) if fixed_f else self._values[:count, FMSY] / self.fit.values[FMSY],
        )

    def _drawn(self, count: int, *, process_error: bool = True) -> Outlook:
        start = paths.drawn(self._sound_fit, self._values[:count], self.settings.seed, process_error)
        return Outlook(start, *self._scales(count))

    @cached_property
    def last_ssb(self) -> Last:
        """The draws from which every projection starts."""
        last = self._last("ssb", error.SSB)
        if not last.draws.size:
            return last
        if last.year == self.fit.first_year and not self.fit.unprojectable:
            return last._replace(draws=self._drawn(DRAWS).biomass[0])
        biomass = self._values[:, RATIO] * self._values[:, BMSY] / self._scales(DRAWS)[0]
        return last._replace(draws=biomass * last.value / self.fit.values[[RATIO, BMSY]].prod())

    @cached_property
    def last_f(self) -> Last:
        """The last whole year's F, with the error of the last state's."""
        last = self._last("fbar", error.FBAR)
        if not last.draws.size:
            return last
        f = self._values[:, F] / self._scales(DRAWS)[1]
        return last._replace(draws=f * last.value / self.fit.values[F])

    @property
    def _sound_fit(self) -> ProductionFit:
        if self.fit.faults:
            raise UnsupportedError(Text("the fit is rejected"), "Fit the model again.")
        if self.fit.unprojectable:
            raise UnsupportedError(self.fit.unprojectable, f"Make the forecast in {self.fit.program}.")
        return self.fit

    @cached_property
    def present(self) -> Present:
        series, year, f = self.stock.series, self._sound_fit.first_year, float(self.fit.values[F])
        assert series is not None
        ssb, catch = (dict(zip(series.year, total, strict=True)) for total in (series.ssb, series.catch))
        before = catch.get(year - 1, math.nan)
        return Present(year, ssb.get(year, math.nan), ssb.get(year - 1, math.nan), True, before, before, f, f)

    def equilibrium(self, multiplier: Floats) -> dict[str, Floats]:
        biomass, f = paths.production_curve(self.fit)
        stable = slice(None, int(f.argmax()), -1)
        ssb = np.interp(multiplier, f[stable], biomass[stable], right=0)
        return {"ssb": ssb, "landings": multiplier * ssb, "catch": multiplier * ssb}

    def forecast(self, *, drawn: bool = False) -> Outlook:
        return self._drawn(DRAWS) if drawn else Outlook(paths.best(self._sound_fit), np.ones(1), np.ones(1))

    def ensemble(self, years: int, threads: int = 1, *, process_error: bool = True) -> Replicates:
        start = self._drawn(REPLICATES, process_error=process_error)
        return Replicates(self, start, self.forecast().biomass.item())

    def generation_time(self) -> float:
        """A stand-in: the mean life of an adult, 1/M, where M is about Fmsy."""
        return float(1 / self.fit.values[FMSY])

    def years_to_advice(self) -> int:
        """No catch can be assumed for a year that the fit's data reach into."""
        options, year = self.settings.catch_options, self.fit.first_year
        numbered = {} if isinstance(options.recruitment, str) else {"recruitment": _UNUSABLE["recruits"]}
        for key, problem in (_UNUSABLE | numbered).items():
            if getattr(options, key):
                raise InputError(f"catch_options.{key}", problem, "Remove this key.")
        if options.intermediate and math.isnan(self.present.catch_before):
            raise InputError(
                f"catch_options.intermediate_{'catch' if options.intermediate_f is None else 'f'}",
                f"the fit has data from within {year - 1}, so that year cannot be assumed here",
                f"Remove this key, and give that year's catch to {self.fit.program} as an observation.",
            )
        return self.fit.advice_year - year

    def spread(self, multiplier: float, year: int | None = None) -> Spread:
        """By the delta method, as in SPiCT. The F of `year` is one fixed multiple of an uncertain F."""
        assumed, year = self.settings.catch_options.intermediate if year else (), year or self.fit.advice_year
        now = paths.nudged(self._sound_fit, self.fit.root(), year)
        for given in assumed:
            by_f = self.settings.catch_options.intermediate_f is not None
            now = _at_multiple(now, given) if by_f else now.at_catch(np.array([[given]]))
        while now.year < year:
            now = now.at_f(now.f, walks=True)
        first_f = now.at_f(now.f, walks=True, steps=1).f
        catch = _at_multiple(now, multiplier).catch
        parts = catch[0], now.biomass[0] / now.values[:, BMSY], first_f[0] / now.values[:, FMSY]
        return Spread(*(float(np.linalg.norm(paths.slopes(part))) for part in parts))


def _at_multiple(now: Paths, f: float) -> Paths:
    """The best path is fished at `f`. A closed year keeps a trace of F, whose error later years inherit."""
    return now.at_f(now.f / now.f[0, 0] * max(f, 1e-12), walks=True)
