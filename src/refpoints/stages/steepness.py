"""MSY points of Ricker and Beverton–Holt curves at fixed and free steepness (Gullage et al. 2024)."""

from dataclasses import replace

import numpy as np
import pandas as pd

from refpoints.config import StockSettings
from refpoints.methods.steepness import age_warnings, at_each_steepness, extended, with_intervals
from refpoints.recruitment import steepness
from refpoints.recruitment.calibrated import USUAL_CURVES, Calibration
from refpoints.recruitment.pairs import Pairs, fitted_pairs
from refpoints.stock import Stock
from refpoints.stock.biology import Biology, select_biology
from refpoints.tables.result import Result, Upstream, combine


def run(stock: Stock, settings: StockSettings, upstream: Upstream, threads: int) -> Result:
    """Estimates and `evidence` are of the configured years. In `fits`, `curves`, `yield` and `biology`, the
    column `biology` is `configured`, or `whole` for the whole series where that differs.
    """
    pairs, options = fitted_pairs(stock, settings.recruitment), settings.steepness
    biology, free = select_biology(stock, settings), _free_fits(pairs)
    rivals = settings.credibility.curves_to_draw(USUAL_CURVES, "steepness")
    found = _configured(biology, free, pairs, settings)
    found = with_intervals(found, extended(biology, options.max_age), Calibration.of(stock, settings), rivals)
    parts = [
        found,
        Result(
            tables={"pairs": pd.DataFrame(vars(pairs))},
            warnings=[*biology.warnings, *age_warnings(biology, options.max_age)],
        ),
    ]
    whole = select_biology(stock, StockSettings.model_construct(biology_years="all", selectivity_years="all"))
    if not np.allclose(whole.schedule(), biology.schedule(), rtol=1e-9, atol=0):
        other = at_each_steepness(extended(whole, options.max_age), "whole", options.values, free, pairs)
        parts.append(Result(tables=other.tables))
    return combine(parts)


def points_alone(stock: Stock, settings: StockSettings) -> Result:
    """The values of `run`'s estimates, without their intervals."""
    pairs = fitted_pairs(stock, settings.recruitment)
    return _configured(select_biology(stock, settings), _free_fits(pairs), pairs, settings)


def _free_fits(pairs: Pairs) -> dict[str, steepness.Fit]:
    return {curve: steepness.fit_free(curve, pairs) for curve in steepness.CURVES}


def _configured(
    biology: Biology, free: dict[str, steepness.Fit], pairs: Pairs, settings: StockSettings
) -> Result:
    options = settings.steepness
    found = at_each_steepness(extended(biology, options.max_age), "configured", options.values, free, pairs)
    evidence = found.tables["fits"][["model"]].assign(
        scenario="", measure="interior_optimum", value=found.tables["fits"].interior_optimum.astype(float)
    )
    return replace(found, tables={**found.tables, "evidence": evidence})
