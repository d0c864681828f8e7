"""The calibrated draws: each curve's posterior, their average, and the assessment's error in both.

A draw's curve is in the assessment's own scale of SSB, in which Blim and the trigger are set. Its column
`scale` is the true SSB over the assessed, and so turns the draw's biomass points into true ones.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from refpoints.arrays import Floats, Ints
from refpoints.config import StockSettings
from refpoints.recruitment.bootstrap import as_table
from refpoints.recruitment.models import Model
from refpoints.recruitment.pairs import Pairs, fitted_pairs
from refpoints.recruitment.posterior import Posterior, draw_curve, pick, weights_of
from refpoints.recruitment.samples import Samples
from refpoints.seeds import stream
from refpoints.stock import Stock
from refpoints.stock.error import Deviations, deviations
from refpoints.tables.result import PER_SSB, SSB, THOUSANDS, TONNES

# An interval rests on no more draws than this. Its ends then miss their 5% by about 0.7%.
MOST_DRAWS = 1000
USUAL_CURVES = ("hockey_stick", "ricker", "beverton_holt")
_POWER_OF_SCALE = {SSB: 1, TONNES: 1, THOUSANDS: 1, PER_SSB: -1}


def in_true_scale(values: Floats, unit: str, scale: Floats) -> Floats:
    """Draws of a quantity, with the error of scale that its unit gives it."""
    return values * scale ** _POWER_OF_SCALE.get(unit, 0)


def median_over_mean(sigma: Floats) -> float:
    """Of recruits, at the draws' typical sigma."""
    return float(np.exp(-(np.median(sigma) ** 2) / 2))


@dataclass(frozen=True, eq=False)
class Calibration:
    """Makes `count` draws of what is estimated from the `pairs` of a stock, whose recruits come `lag` rows of
    its series after their spawners.
    """

    stock: Stock
    pairs: Pairs
    lag: int
    count: int
    seed: int
    _posteriors: dict[tuple[str, float | None, bool], Posterior] = field(default_factory=dict)

    @staticmethod
    def of(stock: Stock, settings: StockSettings, count: int | None = None) -> Calibration:
        """Unless a `count` is given, with as many draws as the run's intervals have."""
        options = settings.recruitment
        pairs = fitted_pairs(stock, options)
        assert stock.series is not None
        lag = stock.series.lag + options.extra_lag
        return Calibration(stock, pairs, lag, count or min(options.draws, MOST_DRAWS), settings.seed)

    @cached_property
    def _errors(self) -> Deviations | None:
        return deviations(self.stock, self.count, self.seed)

    def ssb_error(self, years: Ints) -> Floats | None:
        """True over assessed SSB [draw, year]; None if the assessment gives no error for it."""
        if self._errors is None or not self._errors.ssb.any():
            return None
        return np.exp(self._errors.ssb[:, years - self._errors.year[0]])

    @cached_property
    def scale(self) -> Floats:
        """The error of SSB that the fitted years share. The rest is already in the scatter of the pairs."""
        error = self.ssb_error(self.pairs.year_class)
        return np.ones(self.count) if error is None else np.exp(np.log(error).mean(axis=1))

    @cached_property
    def survival_error(self) -> Floats:
        """The same of R/S. Recruits with no error of their own take that of the SSB that they grow into."""
        if self._errors is None or not self._errors.recruits.any():
            return np.ones(self.count)
        columns = self.pairs.year_class + self.lag - self._errors.year[0]
        return np.exp(self._errors.recruits[:, columns].mean(axis=1)) / self.scale

    def posterior(self, model: str, b: float | None = None, log_scale: bool = True) -> Posterior:
        """With the assessment's error. `b` is fixed if it is given."""
        if (key := (model, b, log_scale)) not in self._posteriors:
            ends = None if b is None else (b, b)
            found = draw_curve(self.pairs, model, self.count, self.seed, b=ends, log_scale=log_scale)
            draws = found.draws.assign(a=found.draws.a * self.survival_error, scale=self.scale)
            self._posteriors[key] = replace(found, draws=draws)
        return self._posteriors[key]

    def averaged(self, posteriors: Sequence[Posterior]) -> pd.DataFrame:
        """Each draw takes one curve, with a chance in proportion to its marginal likelihood."""
        tables = [one.draws for one in posteriors]
        chosen = pick(weights_of(posteriors), stream(self.seed, "calibrated", "model").random(self.count))
        rows = chosen * self.count + np.arange(self.count)
        return pd.concat(tables, ignore_index=True).iloc[rows].reset_index(drop=True)

    @cached_property
    def noise(self) -> pd.DataFrame:
        """sigma and rho, for a method with no likelihood. A spline's own residuals would understate both."""
        return self.averaged([self.posterior(name) for name in USUAL_CURVES])[["sigma", "rho"]]

    def other_series(self, mean: Floats) -> Samples:
        """Recruits that the same SSB might have given, about their `mean` [pair]."""
        sigma, rho = self.noise.to_numpy().T
        scores = stream(self.seed, "calibrated", "series").standard_normal((self.count, len(self.pairs)))
        for i, gap in enumerate(np.diff(self.pairs.year_class), 1):
            scores[:, i] = rho**gap * scores[:, i - 1] + np.sqrt(1 - rho ** (2 * gap)) * scores[:, i]
        level = self.survival_error * median_over_mean(sigma)
        return Samples.of(self.pairs.ssb, mean * level[:, None] * np.exp(sigma[:, None] * scores))

    def of_models(
        self, models: Mapping[str, Model], fits: pd.DataFrame, fitted: Mapping[str, Floats]
    ) -> dict[str, Posterior]:
        """Of each model that is estimated here. The spline has no rival, and is refitted to other series."""
        found = {}
        for (name, model), b in zip(models.items(), fits.b, strict=True):
            if name == "spline":
                refits = as_table(name, model.fit(self.other_series(fitted[name])), len(self.pairs))
                found[name] = Posterior(refits.assign(**self.noise, scale=self.scale))
            elif model.parameters:
                found[name] = self.posterior(name, b if "b" in model.fixed else None)
        return found

    def in_place_of(self, published: pd.DataFrame, posteriors: Mapping[str, Posterior]) -> pd.DataFrame:
        """The average of the curves that the `published` draws hold. A curve with no posterior, as it was not
        estimated here, keeps its draws.
        """
        draws = published.iloc[np.arange(self.count) * len(published) // self.count].reset_index(drop=True)
        rivals = [one for name, one in posteriors.items() if (published.model == name).any()]
        draws, estimated = draws.assign(scale=1.0), draws.model.isin(list(posteriors))
        if not rivals:
            return draws
        own = self.averaged(rivals).assign(cap=draws.cap)[estimated]
        return own if estimated.all() else pd.concat([draws[~estimated], own]).sort_index()
