"""The stock's status as probabilities: one set of its draws, held against the adopted numbers."""

import math
from typing import Any, NamedTuple

import numpy as np

from refpoints.arrays import Floats
from refpoints.stock import Stock
from refpoints.stock.error import FBAR, SSB, bounds, deviations, has_error, scale_error
from refpoints.tables import Point, result
from refpoints.tables.result import unit_of
from refpoints.text import Text

# The Monte Carlo error of a probability is then at most 0.005.
DRAWS = 10_000


class Last(NamedTuple):
    """The last `year` that has a total, its `value` and its `draws`. Without an error there are no draws."""

    year: float = math.nan
    value: float = math.nan
    draws: Floats = np.empty(0)

    def below(self, level: float) -> float:
        return float((self.draws < level).mean()) if self.draws.size and not math.isnan(level) else math.nan

    def above(self, level: float) -> float:
        return float((self.draws > level).mean()) if self.draws.size and not math.isnan(level) else math.nan


def scale_cancels(limit: Point) -> bool:
    """Whether the limit was estimated from the assessment, and so shares the stock's error of scale."""
    return limit.draws is not None


def last_ssb(stock: Stock, limit: Point, seed: int) -> Last:
    last = _last(stock, "ssb", SSB, seed)
    if last.draws.size and scale_cancels(limit):
        return last._replace(draws=last.draws / scale_error(stock, DRAWS, seed))
    return last


def _last(stock: Stock, name: str, total: int, seed: int) -> Last:
    series = stock.series
    if series is None or not (known := np.flatnonzero(np.isfinite(getattr(series, name)))).size:
        return Last()
    year, value = series.year[known[-1]], getattr(series, name)[known[-1]]
    if not has_error(stock, total):
        return Last(year, value)
    return Last(year, value, value * np.exp(getattr(deviations(stock, DRAWS, seed), name)[:, known[-1]]))


def status_risks(stock: Stock, points: list[Point], target: str, seed: int) -> dict[str, Any]:
    """The further columns of status.csv. `target` names the framework's target F."""
    value = {point.name: point.value for point in points}
    limit = next((point for point in points if point.name == "Blim"), None)
    biomass = ["Blim", *(name for name in value if unit_of(name) == result.SSB)]
    fishing = ["Flim", *(["Fpa"] if "Fpa" in value else []), target]
    ssb, f = last_ssb(stock, limit, seed) if limit else Last(), _last(stock, "fbar", FBAR, seed)
    columns: dict[str, Any] = dict(zip(("ssb_lower", "ssb_upper"), _last_bounds(stock), strict=True))
    columns |= {f"p_below_{name.lower()}": ssb.below(value.get(name, math.nan)) for name in biomass}
    columns["f_year"] = f.year
    columns |= {f"p_above_{name.lower()}": f.above(value.get(name, math.nan)) for name in fishing}
    return columns | {"p_basis": _basis(stock, limit is not None and scale_cancels(limit))}


def _last_bounds(stock: Stock) -> Floats:
    if stock.series is None or np.isnan(stock.series.ssb).all():
        return np.full(2, np.nan)
    return bounds(stock)[:, SSB, np.isfinite(stock.series.ssb)][:, -1]


def _basis(stock: Stock, cancels: bool) -> Text:
    if not has_error(stock, SSB) and not has_error(stock, FBAR):
        return Text("The assessment gives no error, so no probability is stated.")
    parts = [
        Text("The probabilities allow for the assessment's error, and take each adopted point as a number."),
        Text("They leave out the error of scale that the stock shares with its estimated points.")
        if cancels and has_error(stock, SSB)
        else None,
        None if has_error(stock, SSB) else Text("The assessment gives no error for SSB."),
        None if has_error(stock, FBAR) else Text("The assessment gives no error for F."),
    ]
    return Text("{parts:sentences}", parts=[part for part in parts if part])
