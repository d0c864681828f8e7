"""ICES's Blim and Bpa, and the margin between them."""

import math
from collections.abc import Iterator

import numpy as np

from refpoints.advice.frameworks.base import fixed_or, scaled, share_of, undefined
from refpoints.advice.frameworks.ices_blim import LOWEST, blim_by, blim_rule, lowest_is_bpa, of_rule
from refpoints.advice.proxies import chosen_limit, chosen_or
from refpoints.arrays import Floats
from refpoints.config import StockSettings
from refpoints.config.ices import USUAL_SIGMA
from refpoints.stock import Stock, error
from refpoints.tables import Point, Result
from refpoints.text import Caveat, Text, caution

# The 95th percentile of the standard normal, as ICES rounds it.
_Z95 = 1.645


def thresholds(stock: Stock, settings: StockSettings, limits: Result) -> list[Point]:
    """Blim, Bpa, and MSYBtrigger as it stands before EqSim."""
    rule, margin = blim_rule(settings, limits), margin_of(stock, settings)
    own = blim_by(rule, limits, margin) if rule else undefined("Blim", Text("no limit was estimated"))
    blim = chosen_limit(settings, limits, own)
    if rule and lowest_is_bpa(settings, limits):
        lowest = of_rule(LOWEST, limits)
        bpa = scaled("Bpa", lowest, 1, Text("Stock type {type}: {basis}", type=int(rule), basis=lowest.basis))
    else:
        basis = Text("Blim × exp(1.645 × {sigma:g})", sigma=sigma_of(stock, settings))
        bpa = share_of("Bpa", blim, margin, basis)
    bpa = fixed_or(settings, bpa)
    return [blim, bpa, chosen_or(settings, limits, share_of("MSYBtrigger", bpa, 1, Text("Bpa")))]


def margin_of(stock: Stock, settings: StockSettings) -> float:
    """exp(1.645σ): an estimate that is this many times a limit has a 95% chance of being above it."""
    return math.exp(_Z95 * sigma_of(stock, settings))


def sigma_of(stock: Stock, settings: StockSettings) -> float:
    """The standard deviation of log SSB in the last year."""
    sigma = settings.ices.sigma
    return float(np.fmax(_assessed_sigma(stock), USUAL_SIGMA)) if sigma == "assessment" else sigma


def last_ssb(stock: Stock) -> float:
    return math.nan if stock.series is None else _in_last_year(stock, stock.series.ssb)


def _assessed_sigma(stock: Stock) -> float:
    """To the three decimals that a report states, so that Bpa can be checked by hand. NaN if unknown."""
    return round(_in_last_year(stock, error.log_sds(stock)[error.SSB]), 3)


def _in_last_year(stock: Stock, values: Floats) -> float:
    """Of `values` [year], that of the last year with an SSB."""
    known = values[~np.isnan(stock.series.ssb)] if stock.series else np.empty(0)
    return float(known[-1]) if known.size else math.nan


def sigma_warnings(stock: Stock, settings: StockSettings) -> Iterator[Caveat]:
    """Where the usual σ stands in for the assessment's."""
    sigma, assessed = settings.ices.sigma, _assessed_sigma(stock)
    if settings.fixed.Bpa is not None:
        return
    if sigma == "assessment" and not assessed > 0:
        yield caution(
            "sigma_not_given",
            "The data give no error for the last SSB, so Bpa uses the usual σ of {sigma:g}.",
            sigma=USUAL_SIGMA,
        )
    elif sigma == USUAL_SIGMA and assessed > USUAL_SIGMA:
        yield caution(
            "sigma_below_assessment",
            "Bpa uses the usual σ of {sigma:g}, but the assessment's own for the last SSB is {assessed:g}.",
            sigma=USUAL_SIGMA,
            assessed=assessed,
            hint=Text("To use the assessment's, set ices.sigma to assessment."),
        )
