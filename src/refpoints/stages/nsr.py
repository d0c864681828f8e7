"""Fit the monotone spline, bootstrap it both ways, and set it beside the parametric curves."""

import math

import pandas as pd

from refpoints.config import StockSettings
from refpoints.errors import UnsupportedError
from refpoints.methods.nsr import (
    NAMES,
    curves_table,
    fits_table,
    mean_acf,
    parametric_points,
    points_result,
    smoothing_warnings,
)
from refpoints.methods.production import (
    UNITS,
)
from refpoints.recruitment.bootstrap import autocorrelations
from refpoints.recruitment.monotone import PENALTIES, fit_monotone
from refpoints.recruitment.pairs import fitted_pairs
from refpoints.recruitment.samples import observed, resample_blocks, resample_residuals
from refpoints.seeds import stream
from refpoints.stock import Stock
from refpoints.stock.biology import select_biology
from refpoints.tables import Estimate
from refpoints.tables.result import Result, Upstream, combine

_BATCH = 1000


def run(stock: Stock, settings: StockSettings, upstream: Upstream, threads: int) -> Result:
    """Tables: `design`, `fits`, `curves` and `acf`; with at-age data `intervals`, `parametric`, `yield`."""
    pairs, options = fitted_pairs(stock, settings.recruitment), settings.nsr
    fit = fit_monotone(observed(pairs), options.knots)
    (fitted,) = fit.recruits(pairs.ssb)
    block_length = options.block_length or 3.15 * len(pairs) ** (1 / 3)
    resamples = {
        "plain": resample_residuals(pairs, fitted, options.draws, stream(settings.seed, "nsr", "plain")),
        "stationary": resample_blocks(
            pairs, fitted, options.draws, block_length, stream(settings.seed, "nsr", "stationary")
        ),
    }
    refits = {
        name: [fit_monotone(part, options.knots) for part in samples.batches(_BATCH)]
        for name, samples in resamples.items()
    }
    parametric, cap = upstream["recruitment"].tables, settings.recruitment.cap * pairs.recruits.max()
    fits = fits_table(fit, parametric["fits"], len(pairs))
    acf = autocorrelations(pairs, {"nsr": fitted})
    tables = {
        "design": pd.DataFrame({"block_length": [block_length], "penalty": fit.penalty, "cap": cap}),
        "fits": fits,
        "curves": curves_table(pairs, fit, refits),
        "acf": acf.assign(**{name: mean_acf(pairs, fitted, resamples[name], acf.lag) for name in resamples}),
    }
    quality = [Estimate("nsr", name, float(fits[name].iloc[0])) for name in ("MSE", "df", "GCV")]
    try:
        biology = select_biology(stock, settings)
    except UnsupportedError as error:
        missing = [Estimate("nsr", name, math.nan, UNITS[name], reason=error.reason) for name in NAMES]
        return Result(missing + quality, tables=tables)
    points = points_result(fit, refits, biology, cap, correlated=acf.rho.iloc[0] > acf.bound.iloc[0])
    smoothest = fit_monotone(observed(pairs), options.knots, PENALTIES[:1])
    warnings = smoothing_warnings(points.one(name="Fmsy").value, smoothest, biology, cap)
    evidence = {"scenario": "", "model": "", "measure": ["smoothing_matters"], "value": float(bool(warnings))}
    rest = Result(quality, tables=tables | {"evidence": pd.DataFrame(evidence)}, warnings=warnings)
    return combine([points, parametric_points(parametric, biology), rest])
