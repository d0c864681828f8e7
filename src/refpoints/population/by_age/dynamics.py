"""The answers of a population by age."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import groupby

import numpy as np
import pandas as pd

from refpoints.arrays import Floats
from refpoints.config.catch_options import FORECAST_YEARS
from refpoints.config.scenarios import RandomMortality, Scenario
from refpoints.errors import InputError, UnsupportedError
from refpoints.kernel.history import fates
from refpoints.population.base import ASSESSED, DRAWS, GIVEN, Assumption, Forecast, Present, Projectable
from refpoints.population.by_age.corrections import corrected_today
from refpoints.population.by_age.ensemble import EnsembleByAge
from refpoints.population.by_age.fleets import Allocated, Fleets, fleets_of
from refpoints.population.by_age.forecast import (
    ForecastByAge,
    ProcessError,
    Recruits,
    from_curves,
    from_recent_years,
)
from refpoints.population.by_age.history import recent_recruits, recruit_lag
from refpoints.population.by_age.today import Today
from refpoints.recruitment.curves import Curves
from refpoints.recruitment.pairs import kept_pairs
from refpoints.registry.curves import OWN
from refpoints.stock.biology import Biology, select_biology
from refpoints.tables import Result
from refpoints.text import Text


class ByAge(Projectable):
    """Its futures take their curves from the recruitment stage, which must then be `upstream`."""

    @cached_property
    def life_table(self) -> Biology:
        return select_biology(self.stock, self.settings, self.scenario)

    def multiplier(self, reported_f: Floats) -> Floats:
        return self.life_table.multiplier(reported_f)

    def reported_f(self, multiplier: Floats) -> Floats:
        return self.life_table.reported_f(multiplier)

    def generation_time(self) -> float:
        return generation_time(self.life_table)

    def equilibrium(self, multiplier: Floats) -> dict[str, Floats]:
        """With the mean of the recent recruits (ICES WGMG 2013, A6.1)."""
        sums = self.life_table.per_recruit(multiplier)[0] * self._recent_recruits.mean()
        return dict(zip(("ssb", "landings", "catch"), sums, strict=True))

    @cached_property
    def present(self) -> Present:
        now = self._today
        known, mean, before = now.known, now.known.mean, now.year - 1
        return Present(
            year=now.year,
            ssb=now.ssb,
            ssb_before=now.ssb_before,
            ssb_before_assessed=before in known.ssb,
            catch_before=known.catch.get(before, math.nan),
            removed_before=known.removed.get(before, math.nan),
            f=now.f,
            f_before=float(now.state.f),
            fished_first=float(
                np.average(mean.f_before_spawning[0], weights=mean.selectivity[0] * mean.group_share)
            ),
            warnings=(*now.warnings, *self.life_table.warnings),
        )

    def forecast(self, *, drawn: bool = False) -> ForecastByAge | Allocated:
        """Recent biology holds in all its years."""
        now, recruits, options = self._today, self._forecast_recruits, self.settings.catch_options
        state = now.replicates(DRAWS, self.settings.seed) if drawn else now.state
        process = self._process_error if drawn and options.stochastic else None
        # The numbers have already passed through the years up to today, but for an SSB that is assessed.
        for year in range(now.latest.year + 1, now.year + 1) if math.isnan(now.ssb) else ():
            state = process.on(state, year) if process else state
        assert state.recent is not None
        pooled = ForecastByAge(
            self.life_table.averaged(),
            recruits.draws if drawn else self._best_recruits,
            self._lag,
            replace(state, recent=replace(state.recent, held=max(state.recent.held, options.span))),
            now.year,
            self._recent_recruits.mean(),
            self._own_curve,
            process,
        )
        if (fleets := self._fleets) is None or not fleets.allocated:
            return pooled
        return Allocated(pooled, fleets, now.year + len(options.intermediate))

    def catch_by_fleet(self, forecast: Forecast, multiplier: Floats) -> dict[str, Floats]:
        if (fleets := self._fleets) is None:
            return {}
        biology, numbers = _pooled(forecast).opening()
        efforts = [fleets.effort(biology, numbers, f, False) for f in multiplier]
        catches = [effort * fleets.per_effort(biology, numbers, effort).sum(axis=1) for effort in efforts]
        return dict(zip(fleets.names, np.transpose(catches), strict=True))

    def on_assumed_recruits(self, forecast: Forecast, multiplier: Floats) -> dict[str, Floats]:
        """The analyst's recruits count as assumed, and so do all that enter after the assessment's last."""
        now, given, fleets = self._today, self.settings.catch_options.recruits, self._fleets
        known = recent_recruits(self.stock, self.life_table, "all").index[-1]
        known = known if now.state.resumed or now.year in given else now.year

        def shares(one: ForecastByAge, f: float) -> tuple[float, float]:
            biology, numbers = one.opening()
            if fleets is not None and fleets.allocated:
                biology = fleets.fishing(biology, fleets.effort(biology, numbers, f, False))
            rates = f * biology.selectivity, biology.m, biology.f_before_spawning, biology.m_before_spawning
            (spawning, caught, _), mature = fates(*rates), one.state.mature_weight
            mature = biology.maturity * biology.stock_weight if mature is None else mature
            entered = one.year - (biology.ages - biology.ages[0])
            assumed = (entered > min(known, now.year)) | np.isin(entered, list(given))
            catch, ssb = (numbers * caught * biology.catch_weight)[0], (numbers * spawning * mature)[0]
            return catch @ assumed / (catch.sum() or math.nan), ssb @ assumed / (ssb.sum() or math.nan)

        found = [
            (*shares(_pooled(forecast), f), shares(_pooled(forecast.at_f(np.array([f]), 1)[1]), f)[1])
            for f in multiplier
        ]
        return dict(zip(("catch", "ssb", "ssb_after"), np.transpose(found), strict=True))

    def ensemble(self, years: int, threads: int = 1, *, process_error: bool = True) -> EnsembleByAge:
        """A replicate for each curve that was drawn, with any random M of the scenario."""
        settings, fits = self.settings, self.upstream["recruitment"].tables
        if "draws" not in fits or "pairs" not in fits:
            raise UnsupportedError(
                Text("there are no stock–recruit pairs to draw from"), "Add a series under `data`."
            )
        m = settings.scenarios.get(self.scenario or "", Scenario()).natural_mortality
        return EnsembleByAge(
            self.life_table,
            Curves.from_table(fits["draws"]),
            self._lag,
            self._today,
            fits["pairs"][fits["pairs"].used],
            years,
            settings.seed,
            m if isinstance(m, RandomMortality) else None,
            process_error,
            threads,
            settings.rule_test.assessment_sd,
        )

    def assumptions(self, last: int) -> Iterator[Assumption]:
        now, recruits = self._today, self._forecast_recruits
        mean = now.known.mean
        for name, years in (("biology", mean.biology_years), ("selectivity", mean.selectivity_years)):
            if years is None:
                yield Assumption(
                    name, math.nan, math.nan, math.nan, Text("The one set of values in the data")
                )
            else:
                yield Assumption(name, years[0], years[-1], math.nan, Text("Mean of these years"))
        options = self.settings.catch_options
        for year in sorted(options.weights):
            yield Assumption("weights", year, year, math.nan, GIVEN)
        if options.mohns_rho:
            yield Assumption("mohns_rho", now.latest.year, now.latest.year, options.mohns_rho, GIVEN)
        coming = range(now.year, last + 1)
        by_year = {
            year: (value, recruits.source) for year, value in zip(coming, recruits.by_year, strict=False)
        }
        if self._own_curve is not None:
            by_year = dict.fromkeys(by_year, (math.nan, Text("The assessment's curve, at each year's SSB")))
        if not now.state.resumed:
            by_year[now.year] = float(mean.recruits_of(now.state.numbers)), ASSESSED
        by_year |= {year: (value, GIVEN) for year, value in options.recruits.items()}
        # Years in a row with the same recruits are one assumption.
        for (value, source, _), run in groupby(
            enumerate(sorted(by_year)), lambda item: (*by_year[item[1]], item[1] - item[0])
        ):
            alike = [year for _, year in run]
            yield Assumption("recruits", alike[0], alike[-1], value, source)

    def forecast_design(self) -> dict[str, float]:
        recent = self._recent_recruits
        return {"recruits": recent.mean(), "recruits_from": recent.index[0], "recruits_to": recent.index[-1]}

    @property
    def _lag(self) -> int:
        return recruit_lag(self.stock, self.settings)

    @cached_property
    def _today(self) -> Today:
        now = corrected_today(self.stock, self.settings, self.life_table, self.scenario)
        return replace(now, relative=self.relative)

    @property
    def _process_error(self) -> ProcessError | None:
        """That of the first age is the recruits', who are resampled instead."""
        error, biology = self.stock.error, self.life_table
        if error is None or error.process_sd is None or error.process_sd.size != biology.ages.size:
            return None
        return ProcessError(np.where(biology.youngest, 0, error.process_sd), self.settings.seed)

    @cached_property
    def _fleets(self) -> Fleets | None:
        table = self.stock.scenario_at_age.get(self.scenario or "", self.stock.at_age)
        assert table is not None
        recent = select_biology(self.stock, self.settings, self.scenario, recent=True)
        return fleets_of(table, recent, self.settings.catch_options)

    @cached_property
    def _recent_recruits(self) -> pd.Series:
        options = self.settings.catch_options
        recent = recent_recruits(self.stock, self.life_table, options.recruit_years)
        if options.recruitment == "fitted_mean":
            pairs = kept_pairs(self.stock, self.settings.recruitment)
            recent = pd.Series(pairs.recruits, pairs.year_class + self._lag)
        if recent.empty:
            raise UnsupportedError(
                Text("no recruitment is known"), "Add recruits to the series under `data`."
            )
        return recent

    @cached_property
    def _own_curve(self) -> Curves | None:
        """The assessment's, if the forecast is to follow it."""
        fits = self.upstream.get("recruitment", Result()).tables.get("fits")
        if self.settings.catch_options.recruitment != OWN or fits is None or OWN not in set(fits.model):
            return None
        return Curves.from_table(fits[fits.model == OWN])

    @property
    def _best_recruits(self) -> Floats:
        """NaN in the years that are left to the assessment's curve."""
        by_year, given = self._forecast_recruits.by_year, list(self.settings.catch_options.recruits)
        known = np.isin(self._today.year + np.arange(by_year.size), given) | (self._own_curve is None)
        return np.where(known, by_year, np.nan)

    @cached_property
    def _forecast_recruits(self) -> Recruits:
        options, recent = self.settings.catch_options, self._recent_recruits
        first, last = self._today.year, self._today.year + options.span - 1
        for key, years in (("recruits", options.recruits), ("weights", options.weights)):
            if (late := max(years, default=last)) > last:
                problem = f"the forecast ends in {last}, before {late}"
                raise InputError(f"catch_options.{key}", problem, "Remove that year, or raise `years`.")
        if options.recruitment == "curve" or self._own_curve is not None:
            usual = from_curves(self.ensemble(FORECAST_YEARS), DRAWS)
        else:
            usual = from_recent_years(recent, options, DRAWS, self.settings.seed)
        return usual.with_given({year - first: n for year, n in options.recruits.items() if year >= first})


def _pooled(forecast: Forecast) -> ForecastByAge:
    pooled = forecast.pooled if isinstance(forecast, Allocated) else forecast
    assert isinstance(pooled, ForecastByAge)
    return pooled


def generation_time(biology: Biology) -> float:
    """The mean age of the unfished SSB, Σa·SSB[a] / ΣSSB[a], in years.

    The fish of a plus group are on average s/(1 − s) years past its first age, where s is their survival.
    """
    mean, ages = biology.averaged(), biology.ages.astype(np.float64)
    numbers = mean.per_recruit(np.zeros(1))[1][0]
    ssb = numbers * (np.exp(-mean.m * mean.m_before_spawning) * mean.maturity * mean.stock_weight)[0]
    if biology.plus_group:
        ages[mean.oldest] += [1 / math.expm1(m) for m in mean.m[0, mean.oldest]]
    return float(np.average(ages, weights=ssb))
