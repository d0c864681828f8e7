"""Draws of one stock–recruit curve from the likelihood of its own fit, widened for runs of year classes.

The errors are independent, as in the fit, but the pairs count as n(1 − ρ)/(1 + ρ), where ρ is that of the
best fit's residuals. With flat priors on log a and log σ, both integrate out. That leaves a grid over the
curve's shape, which is mostly log-uniform.

A breakpoint is log-uniform within the observed SSB, and a twentieth as dense out to half the lowest and twice
the highest. Another curve's 1/b is log-uniform from a tenth of the lowest SSB to ten times the highest, but
Ricker's b is uniform where it peaks beyond the data. Shepherd's c is log-uniform from 0.25 to 8.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import logsumexp, softmax

from refpoints.arrays import Floats, Ints
from refpoints.kernel.curves import MODELS as CODES
from refpoints.kernel.curves import evaluate
from refpoints.recruitment.bootstrap import lagged_correlation
from refpoints.recruitment.models import STICKS, rounding_of_corner
from refpoints.recruitment.pairs import Pairs
from refpoints.recruitment.persistence import HIGHEST_RHO, about_a_curve, effective_pairs
from refpoints.recruitment.shepherd import HIGHEST_C, LOWEST_C
from refpoints.seeds import stream

# 1/b, which is Beverton–Holt's half-saturation, may lie this many times beyond the observed SSB.
_BEYOND = 10
# A breakpoint may lie this many times beyond it, where its prior has this share of the density within. With
# none there, no interval could hold the breakpoint of a stock that has never been seen below it.
_UNSEEN, _UNSEEN_DENSITY = 2, 0.05
_STEPS, _ZOOMS, _EXPONENTS = 200, 4, 21
# A value of b whose density is below this share of the highest is left out of a finer grid.
_NEGLIGIBLE = 1e-5


@dataclass(frozen=True, eq=False)
class Grid:
    """Arrays [shape]: the `shapes` (a, b, c) with their best a, their sums of `squares`, and their share of
    the `prior`. `leverage` is the variance of log a, in units of σ² over the number of pairs.

    `rho` is that of the best shape's residuals, which are worth so many `effective` pairs.
    """

    shapes: Floats
    squares: Floats
    leverage: Floats
    prior: Floats
    rho: float
    effective: float

    def log_density(self, freedom: float) -> Floats:
        return np.log(self.prior) - freedom / 2 * np.log(self.squares)


@dataclass(frozen=True, eq=False)
class Posterior:
    """`draws` has the columns model, a, b, c, sigma and rho. A curve with no likelihood has no `grid`."""

    draws: pd.DataFrame
    grid: Grid | None = None


def weights_of(posteriors: Sequence[Posterior]) -> Floats:
    """In proportion to each curve's marginal likelihood. All count the pairs as the best-fitting curve does,
    since the runs that a wrong shape leaves are its own fault.
    """
    grids = [one.grid for one in posteriors if one.grid]
    if not grids:
        return np.ones(len(posteriors))
    freedom = min(grids, key=lambda grid: grid.squares.min()).effective - 1
    evidence = np.array(
        [logsumexp(one.grid.log_density(freedom)) if one.grid else -np.inf for one in posteriors]
    )
    return np.exp(evidence - evidence.max())


def draw_curve(
    pairs: Pairs,
    model: str,
    count: int,
    seed: int,
    a: float | None = None,
    b: tuple[float, float] | None = None,
    log_scale: bool = True,
) -> Posterior:
    """`a` fixes the slope at the origin. `b` replaces the ends of its prior, and equal ends fix it. Without
    `log_scale`, the errors and sigma are those of least squares on the natural scale.

    Draw i is the same whatever the `count`.
    """
    n, (first, last) = len(pairs), np.log(b or _range_of_b(model, pairs.ssb))
    steps = _STEPS if last != first else 1
    whole = (last - first) * _prior(model, np.exp(np.linspace(first, last, steps)), pairs.ssb).mean()
    for _ in range(_ZOOMS):
        edges = np.linspace(first, last, steps + 1)
        middles = np.exp((edges[1:] + edges[:-1]) / 2)
        prior = _prior(model, middles, pairs.ssb) * np.diff(edges) / whole if whole else np.ones(1)
        grid = _grid(pairs, model, a, middles, prior, log_scale)
        freedom = grid.effective - (a is None)
        density = softmax(grid.log_density(freedom))
        by_b = density.reshape(steps, -1).sum(axis=1)
        held = np.flatnonzero(by_b > _NEGLIGIBLE * by_b.max())
        first, last = edges[max(held[0] - 1, 0)], edges[min(held[-1] + 2, steps)]
        if held[-1] - held[0] >= steps // 2:
            break

    shape = pick(density, stream(seed, "calibrated", "shape").random(count))
    slope, drawn_b, c = grid.shapes[shape].T
    chi_square = stream(seed, "calibrated", "sigma").chisquare(freedom, count)
    sigma = np.sqrt(grid.squares[shape] / n * grid.effective / chi_square)
    if a is None:
        score = stream(seed, "calibrated", "slope").standard_normal(count)
        variance = sigma**2 * grid.leverage[shape] / grid.effective
        # On the natural scale that is a squared CV. A lognormal with that CV keeps the slope positive.
        slope = slope * np.exp(score * np.sqrt(variance if log_scale else np.log1p(variance)))
    # Bartlett's standard error of a lag-1 correlation.
    rho = stream(seed, "calibrated", "rho").normal(grid.rho, np.sqrt((1 - grid.rho**2) / n), count)
    columns = {"model": model, "a": slope, "b": drawn_b, "c": c, "sigma": sigma}
    return Posterior(pd.DataFrame(columns).assign(rho=rho.clip(-HIGHEST_RHO, HIGHEST_RHO)), grid)


def pick(weights: Floats, uniform: Floats) -> Ints:
    """The inverse of the distribution that `weights` give."""
    cumulative = weights.cumsum()
    return cumulative.searchsorted(uniform * cumulative[-1])


def _range_of_b(model: str, ssb: Floats) -> tuple[float, float]:
    if model in STICKS:
        return ssb.min() / _UNSEEN, ssb.max() * _UNSEEN
    return _BEYOND / ssb.min(), 1 / (_BEYOND * ssb.max())


def _prior(model: str, b: Floats, ssb: Floats) -> Floats:
    """The density of log b within its range, up to a constant."""
    if model == "ricker":
        # log(R/S) is linear in b. Log-uniform, the nearly straight curves would outweigh all the others.
        return np.minimum(b * ssb.max(), 1)
    return np.where((model in STICKS) & ((b < ssb.min()) | (b > ssb.max())), _UNSEEN_DENSITY, 1.0)


def _grid(pairs: Pairs, model: str, a: float | None, b: Floats, prior: Floats, log_scale: bool) -> Grid:
    c = {
        "shepherd": np.geomspace(LOWEST_C, HIGHEST_C, _EXPONENTS),
        "smooth_hockey_stick": np.array([rounding_of_corner(pairs.ssb)]),
    }.get(model, np.array([np.nan]))
    shapes = np.column_stack([np.full(b.size * c.size, a or 1.0), np.repeat(b, c.size), np.tile(c, b.size)])
    curves = np.maximum(evaluate(np.full(len(shapes), CODES[model]), shapes, np.array(pairs.ssb)), 1e-100)
    if a is None:
        best = (
            np.exp(np.log(pairs.recruits / curves).mean(axis=1))
            if log_scale
            else curves @ pairs.recruits / (curves**2).sum(axis=1)
        )
        shapes[:, 0], curves = best, best[:, None] * curves
    residuals = np.log(pairs.recruits / curves) if log_scale else pairs.recruits - curves
    leverage = np.ones(len(curves)) if log_scale else 1 / (curves**2).mean(axis=1)
    squares, n = np.maximum((residuals**2).sum(axis=1), 1e-20), len(pairs)
    rho = about_a_curve(float(lagged_correlation(pairs, residuals[[squares.argmin()]], 1)[0]), n)
    return Grid(shapes, squares, leverage, np.repeat(prior / c.size, c.size), rho, effective_pairs(rho, n))
