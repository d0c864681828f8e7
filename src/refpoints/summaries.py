"""Percentiles of draws, some of which may lie beyond the range that was searched; and risks."""

import math
from collections.abc import Iterable

import numpy as np

from refpoints.arrays import Floats, Singles

# The chance of SSB below Blim that ICES accepts as precautionary.
ACCEPTED_RISK = 0.05


def percentiles_of(draws: Floats, shares: Iterable[float]) -> list[float]:
    """NaN where a percentile falls among infinite draws. A NaN draw is left out."""
    ordered = np.sort(draws[~np.isnan(draws)])

    def at(position: float) -> float:
        below, above = float(ordered[math.floor(position)]), float(ordered[math.ceil(position)])
        return below + (above - below) * (position % 1) if math.isfinite(above - below) else math.nan

    return [at(share * (ordered.size - 1)) if ordered.size else math.nan for share in shares]


def percentile(draws: Floats, share: float) -> float:
    return percentiles_of(draws, [share])[0]


def interval(draws: Floats) -> tuple[float, float]:
    """The 5th and 95th percentiles."""
    lower, upper = percentiles_of(draws, (0.05, 0.95))
    return lower, upper


def interval_about(value: float, draws: Floats) -> tuple[float, float]:
    """The 90% interval of an estimate, which leaves out the farthest tenth of the draws on each side of it.

    So it holds 90% of the draws, and the `value`, wherever that stands among them. The value counts as a
    draw. About their median, it runs from the 5th percentile to the 95th.
    """
    if not (known := draws[~np.isnan(draws)]).size or math.isnan(value):
        return interval(draws)
    known = np.append(known, value)
    below = ((known < value).sum() + ((known == value).sum() - 1) / 2) / (known.size - 1)
    lower, upper = percentiles_of(known, (0.1 * below, 1 - 0.1 * (1 - below)))
    return lower, upper


def risk_below(ssb: Floats | Singles, blim: float) -> Floats:
    """The share of replicates below Blim in each year, from SSB [replicate, year]."""
    # Counting is many times faster with no axis, and EqSim pools its years into one row.
    return np.asarray(np.count_nonzero(ssb < blim, axis=0 if ssb.ndim > 1 else None) / len(ssb))


def lowest_recovered_from(ssb: Floats, recovered: Floats) -> Floats:
    """The lowest `ssb` [sample, year] below `recovered` that a later year lifts to it; NaN if none is."""
    later_peak = np.maximum.accumulate(ssb[:, ::-1], axis=1)[:, ::-1]
    lows = ssb.min(
        axis=1, where=(ssb < recovered[:, None]) & (later_peak >= recovered[:, None]), initial=np.inf
    )
    return np.where(np.isinf(lows), np.nan, lows)
