"""A test for one lasting shift in recruitment productivity: a step in the mean of the log residuals."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from refpoints.arrays import Floats, Ints
from refpoints.config import StockSettings
from refpoints.recruitment.best import best_model
from refpoints.seeds import stream
from refpoints.tables import Result
from refpoints.text import Text

# The fewest year classes on each side of a shift, and in a series that is tested.
SHORTEST, FEWEST = 5, 15
_SIMULATIONS = 1999
_RHO = np.linspace(-0.5, 0.95, 30)


@dataclass(frozen=True)
class Shift:
    """From `year_class` on, recruitment at a given SSB is `ratio` times what it was before.

    `rho` is the autocorrelation of the series that were simulated for `p`.
    """

    year_class: int
    ratio: float
    p: float
    rho: float


def shift_in(recruitment: Result, settings: StockSettings) -> pd.DataFrame | Text:
    """The `Shift` as a row, with its `model` and whether it is `significant`; or why there is no test.

    The residuals are those of the `best_model`.
    """
    if "residuals" not in recruitment.tables:
        return Text("the data have no series of SSB and recruits")
    model = best_model(recruitment, settings)
    residuals = recruitment.tables["residuals"]
    own = residuals[residuals.model == model]
    years = own.year_class.to_numpy(np.int64)
    shift = find_shift(years, own.residual.to_numpy(), stream(settings.seed, "shift"))
    if shift is None:
        return Text("it needs {n} year classes that vary about the curve", n=FEWEST)
    significant = shift.p <= settings.credibility.significance
    return pd.DataFrame([{"model": model, **vars(shift), "significant": significant}])


def find_shift(year_class: Ints, residuals: Floats, random: np.random.Generator) -> Shift | None:
    """The likeliest step in `residuals` [pair]; None if they are too few, or do not vary.

    The statistic is the likelihood ratio of AR(1) noise with a step to AR(1) noise alone, each at its own
    best correlation. Series without a step are simulated and searched in the same way, which gives p.
    """
    if residuals.size < FEWEST or np.ptp(residuals) < 1e-6:
        return None
    gaps = np.diff(year_class)
    level, stepped, step = _log_likelihoods(residuals[None] - residuals.mean(), gaps)
    first = SHORTEST + int(step[stepped[:, 0].argmax()])
    rho = _RHO[level[:, 0].argmax()]
    # A short series understates its own correlation, by about this much.
    rho = min(rho + (1 + 3 * rho) / residuals.size, _RHO[-1])
    null_level, null_stepped, _ = _log_likelihoods(_ar1(rho, gaps, random), gaps)
    by_chance = null_stepped.max(axis=0) - null_level.max(axis=0)
    p = (1 + (by_chance >= stepped.max() - level.max()).sum()) / (1 + _SIMULATIONS)
    ratio = np.exp(residuals[first:].mean() - residuals[:first].mean())
    return Shift(int(year_class[first]), float(ratio), float(p), float(rho))


def _log_likelihoods(series: Floats, gaps: Ints) -> tuple[Floats, Floats, Ints]:
    """Each [rho, series], of `series` [series, pair]: about one mean, and about two. Then [rho], the best
    step of the first series.
    """
    n, values = series.shape[1], np.ascontiguousarray(series.T)
    steps = (np.arange(n) >= np.arange(SHORTEST, n - SHORTEST + 1)[:, None]).astype(np.float64)
    neighbours = np.vstack([values**2, 2 * values[1:] * values[:-1]])
    level, stepped, best = [], [], []
    for rho in _RHO:
        kept = rho**gaps
        shocks = _innovations(np.eye(n), kept)
        # The inverse of an AR(1) correlation matrix joins only neighbours. `centred` also fits the mean.
        precision = shocks @ shocks.T
        mean = precision.sum(axis=0) / np.sqrt(precision.sum())
        centred = steps @ (precision - np.outer(mean, mean))
        squares = np.append(precision.diagonal(), precision.diagonal(1)) @ neighbours - (mean @ values) ** 2
        explained = (centred / np.sqrt((centred * steps).sum(axis=1, keepdims=True))) @ values
        best.append(np.abs(explained[:, 0]).argmax())
        left = np.maximum(squares - np.maximum(explained.max(axis=0), -explained.min(axis=0)) ** 2, 1e-20)
        log_determinant = np.log(1 - kept**2).sum()
        level.append(-(n * np.log(squares) + log_determinant) / 2)
        stepped.append(-(n * np.log(left) + log_determinant) / 2)
    return np.array(level), np.array(stepped), np.array(best)


def _innovations(series: Floats, kept: Floats) -> Floats:
    """The independent shocks behind AR(1) `series` [series, pair]. `kept` is rho ** gap."""
    return np.hstack([series[:, :1], (series[:, 1:] - kept * series[:, :-1]) / np.sqrt(1 - kept**2)])


def _ar1(rho: float, gaps: Ints, random: np.random.Generator) -> Floats:
    """Stationary series [simulation, pair], seen only in the fitted year classes."""
    series = random.standard_normal((_SIMULATIONS, gaps.size + 1))
    for i, kept in enumerate(rho**gaps, 1):
        series[:, i] = kept * series[:, i - 1] + np.sqrt(1 - kept**2) * series[:, i]
    return series
