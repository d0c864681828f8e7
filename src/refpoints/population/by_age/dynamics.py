"""The answers of a population by age."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd

from refpoints.arrays import Floats
from refpoints.config.scenarios import RandomMortality, Scenario
from refpoints.errors import UnsupportedError
from refpoints.population.base import ASSESSED, DRAWS, Assumption, Present, Projectable
from refpoints.population.by_age.engine import HELD_YEARS
from refpoints.population.by_age.ensemble import EnsembleByAge
from refpoints.population.by_age.forecast import ForecastByAge, Recruits, from_curves, from_recent_years
from refpoints.population.by_age.history import recent_recruits, recruit_lag
from refpoints.population.by_age.today import Today, today
from refpoints.recruitment.curves import Curves
from refpoints.stock.biology import Biology, select_biology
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

    def forecast(self, *, drawn: bool = False) -> ForecastByAge:
        now, recruits = self._today, self._forecast_recruits
        return ForecastByAge(
            self.life_table.averaged(),
            recruits.draws if drawn else recruits.by_year,
            self._lag,
            now.replicates(DRAWS, self.settings.seed) if drawn else now.state,
            now.year,
            self._recent_recruits.mean(),
        )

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
        for year, value in zip(range(now.year, last + 1), recruits.by_year, strict=False):
            if year == now.year and not now.state.resumed:
                yield Assumption("recruits", year, year, float(mean.recruits_of(now.state.numbers)), ASSESSED)
            else:
                yield Assumption("recruits", year, year, value, recruits.source)

    def forecast_design(self) -> dict[str, float]:
        recent = self._recent_recruits
        return {"recruits": recent.mean(), "recruits_from": recent.index[0], "recruits_to": recent.index[-1]}

    @property
    def _lag(self) -> int:
        return recruit_lag(self.stock, self.settings)

    @cached_property
    def _today(self) -> Today:
        long_term = self.life_table
        recent = select_biology(self.stock, self.settings, self.scenario, recent=True)
        return replace(today(self.stock, long_term, self._lag, recent), relative=self.relative)

    @cached_property
    def _recent_recruits(self) -> pd.Series:
        recent = recent_recruits(self.stock, self.life_table, self.settings.catch_options.recruit_years)
        if recent.empty:
            raise UnsupportedError(
                Text("no recruitment is known"), "Add recruits to the series under `data`."
            )
        return recent

    @cached_property
    def _forecast_recruits(self) -> Recruits:
        options, recent = self.settings.catch_options, self._recent_recruits
        if options.recruitment == "curve":
            return from_curves(self.ensemble(HELD_YEARS), DRAWS)
        return from_recent_years(recent, options, DRAWS, self.settings.seed)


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
