"""The stock's status as probabilities: one set of its draws, held against the adopted numbers."""

import math
from typing import Any

import numpy as np

from refpoints.arrays import Floats
from refpoints.config import StockSettings
from refpoints.population import dynamics_of
from refpoints.registry.frameworks import FRAMEWORKS, Role
from refpoints.registry.populations import kind_of
from refpoints.stock import Stock
from refpoints.stock.error import FBAR, SSB, bounds, has_error
from refpoints.tables import Point, result
from refpoints.tables.result import unit_of
from refpoints.text import Text


def status_risks(stock: Stock, settings: StockSettings, points: list[Point]) -> dict[str, Any]:
    """The further columns of status.csv."""
    framework = FRAMEWORKS[settings.framework]
    population = dynamics_of(stock, settings, limit_among(points, settings))
    value = {point.name: point.value for point in points}
    biomass = [framework.limit, *(name for name in value if unit_of(name) == result.SSB)]
    precautionary = [name for name in framework.names(Role.PRECAUTIONARY_F) if name in value]
    fishing = [framework.limit_f, *precautionary, framework.target]
    ssb, f = population.last_ssb, population.last_f
    columns: dict[str, Any] = dict(
        zip(("ssb_lower", "ssb_upper"), _last_bounds(stock, settings), strict=True)
    )
    columns |= {f"p_below_{name.lower()}": ssb.below(value.get(name, math.nan)) for name in biomass}
    columns["f_year"] = f.year
    columns |= {f"p_above_{name.lower()}": f.above(value.get(name, math.nan)) for name in fishing}
    # These two columns are there under any framework, whatever it calls the points.
    columns["p_below_blim"] = columns[f"p_below_{framework.limit.lower()}"]
    columns["p_above_flim"] = columns[f"p_above_{framework.limit_f.lower()}"]
    return columns | {"p_basis": _basis(stock, population.relative)}


def limit_among(points: list[Point], settings: StockSettings) -> Point | None:
    return next((point for point in points if point.name == FRAMEWORKS[settings.framework].limit), None)


def _last_bounds(stock: Stock, settings: StockSettings) -> Floats:
    if stock.status_places.size > 1:
        draws = dynamics_of(stock, settings).last_ssb.draws
        return np.percentile(draws, [5, 95]) if draws.size else np.full(2, np.nan)
    if stock.series is None or np.isnan(stock.series.ssb).all():
        return np.full(2, np.nan)
    return bounds(stock)[:, SSB, np.isfinite(stock.series.ssb)][:, -1]


def _basis(stock: Stock, cancels: bool) -> Text:
    if (by_proxies := kind_of(stock).by_proxies) and not has_error(stock, SSB):
        return Text("The series has no errors, so no probability is stated.")
    if not has_error(stock, SSB) and not has_error(stock, FBAR):
        return Text("The assessment gives no error, so no probability is stated.")
    parts = [
        Text("The probabilities allow for the series' error, and take each adopted point as a number.")
        if by_proxies
        else Text(
            "The probabilities allow for the assessment's error, and take each adopted point as a number."
        ),
        Text("They leave out the error of scale that the stock shares with its estimated points.")
        if cancels and has_error(stock, SSB)
        else None,
        None if has_error(stock, SSB) else Text("The assessment gives no error for SSB."),
        None if has_error(stock, FBAR) or by_proxies else Text("The assessment gives no error for F."),
    ]
    return Text("{parts:sentences}", parts=[part for part in parts if part])
