"""What a series alone shows of a stock: its surplus production, and a period of sound fishing."""

from itertools import chain

import numpy as np
import pandas as pd

from refpoints.arrays import Floats, Ints
from refpoints.measures import is_weight
from refpoints.stock import Series, Stock

SHORTEST_PERIOD = 5
# A trend that loses less than this share of a period's mean is no decline.
DECLINE = 0.1


def surplus_production(stock: Stock) -> pd.DataFrame:
    """By year: `change` is B(t+1) − B(t), and `production` adds the catch, in tonnes.

    An index has no production, since its unit cannot be added to a catch.
    """
    series = stock.series
    assert series is not None
    change = np.diff(series.ssb, append=np.nan)
    production = change + series.catch if is_weight(stock.ssb_measure) else np.nan
    columns = {"ssb": series.ssb, "catch": series.catch, "f": series.fbar}
    return pd.DataFrame({"year": series.year, **columns, "change": change, "production": production})


def sound_period(series: Series, preferred: tuple[int, int] | None) -> tuple[int, int] | None:
    """DFO's productive period without decline, whose mean F stands for Fmsy.

    It is the `preferred` one, unless the stock declined in it. Otherwise it is the longest, and then the
    latest, whose mean is at least half the highest SSB, with no year below a quarter of that highest.
    """
    known = np.isfinite(series.ssb) & np.isfinite(series.catch)
    year, ssb, highest = series.year[known], series.ssb[known], np.nanmax(series.ssb)

    def holds(part: slice) -> bool:
        fished = bool(series.catch[known][part].any())
        return year[part].size >= SHORTEST_PERIOD and fished and not _declines(year[part], ssb[part])

    periods = [
        slice(start, start + length)
        for length in range(year.size, 0, -1)
        for start in range(year.size - length, -1, -1)
    ]
    sound = (part for part in periods if ssb[part].min() >= highest / 4 and ssb[part].mean() >= highest / 2)
    own = [slice(*np.searchsorted(year, [preferred[0], preferred[1] + 1]))] if preferred else []
    found = next(filter(holds, chain(own, sound)), None)
    return found and (int(year[found][0]), int(year[found][-1]))


def _declines(year: Ints, ssb: Floats) -> bool:
    slope = np.polyfit(year - year[0], ssb, 1)[0]
    return bool(slope * (year[-1] - year[0]) < -DECLINE * ssb.mean())
