"""A check that fixed biomass was typed in the stock's measure of SSB."""

import numpy as np

from refpoints.config import StockSettings
from refpoints.measures import SSB, unit_fields
from refpoints.registry.frameworks import POINTS
from refpoints.stock import Stock
from refpoints.text import Caveat, grave

# Multiples of the highest observed SSB. A point typed in kilotonnes or in kilograms falls outside them.
_LEAST, _MOST = 0.01, 20


def fixed_out_of_scale(stock: Stock, settings: StockSettings) -> list[Caveat]:
    """A warning for each fixed biomass point that is of another order than the stock."""
    if stock.series is None or np.isnan(stock.series.ssb).all():
        return []
    low, high = float(np.nanmin(stock.series.ssb)), float(np.nanmax(stock.series.ssb))
    return [
        grave(
            "fixed_out_of_scale",
            "The fixed {name}, {value} {ssb_unit}, is far from the observed SSB of {low} to {high} "
            "{ssb_unit}. Fixed biomass is in {ssb_measure}.",
            name=name,
            value=float(value),
            low=low,
            high=high,
        ).filled(unit_fields(stock.ssb_measure))
        for name, value in settings.fixed.given().items()
        if POINTS[name].unit == SSB and not _LEAST * high <= value <= _MOST * high
    ]
