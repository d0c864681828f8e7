"""NSR: MSY points from a non-parametric stock–recruit curve (ICES WGMG 2013, Annex 10)."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from refpoints.arrays import Floats
from refpoints.kernel.curves import TABLE, TABULATED
from refpoints.kernel.equilibrium import msy_points
from refpoints.methods.per_recruit import F_GRID, HIGHEST_F, reported
from refpoints.methods.production import (
    UNITS,
    Points,
    production_curve,
    production_estimates,
    production_points,
)
from refpoints.population.base import LifeTable
from refpoints.recruitment.bootstrap import lagged_correlation
from refpoints.recruitment.curves import Curves
from refpoints.recruitment.monotone import MonotoneSplines, gcv
from refpoints.recruitment.pairs import Pairs
from refpoints.recruitment.samples import Samples
from refpoints.summaries import percentile
from refpoints.tables import Estimate
from refpoints.tables.result import Result
from refpoints.text import Caveat, Text, note

NAMES = ("Fmsy", "Bmsy", "MSY")
_NODES = 500
_FIT_STEPS, _DRAW_STEPS = 20_000, 2000
_FIT_F_STEPS, _DRAW_F_STEPS = 8000, 500
# An Fmsy this many times above or below that of the smoothest curve rests on the choice of smoothing.
_SENSITIVE = 1.25
_FIGURE_GRID = HIGHEST_F * np.linspace(0, 1, 501) ** 2
# A bootstrap's refits, in batches that bound the memory that they take.
Refits = Mapping[str, list[MonotoneSplines]]


def tabulate(splines: MonotoneSplines, biology: LifeTable, cap: float, steps: int) -> Curves:
    """Each spline as a table that just spans its own equilibria, from no SSB to that without fishing.

    Those can differ a thousandfold among resamples, so one step for all would blur most near the origin.
    """
    spr0 = float(biology.per_recruit(np.zeros(1))[0][0, 0])
    farthest = max(cap * spr0, 2 * splines.high)
    # Beyond the data log(R/S) is straight, so one node at each end is exact.
    nodes = np.concatenate([[0], np.linspace(splines.low, splines.high, _NODES), [farthest]])
    count = len(splines.df)
    parameters = np.full((count, TABLE + steps + 1), np.nan)
    for row, log_survival in zip(parameters, splines.log_survival(nodes), strict=True):
        unfished = float(np.interp(np.log(spr0), np.maximum.accumulate(-log_survival), nodes))
        ssb = np.linspace(0, max(unfished, splines.low), steps + 1)
        row[1], row[TABLE:] = ssb[1], ssb * np.exp(np.interp(ssb, nodes, log_survival))
    return Curves(
        np.full(count, TABULATED), parameters, np.zeros(count), np.zeros(count), np.full(count, cap)
    )


def spline_points(curves: Curves, biology: LifeTable, f_steps: int) -> Points:
    """The points [curve], and `capped`, which is 1 where the cap sets the recruitment at MSY.

    Yield can have several peaks, some at the edge of a drop, so the grid of F is finer than an equation's.
    """
    grid = np.concatenate([[0], np.geomspace(F_GRID[1], HIGHEST_F, f_steps)])
    schedules = biology.schedule()[None]
    found = msy_points(curves.models, curves.parameters, curves.cap, schedules, biology.plus_group, grid)
    points = dict(zip(UNITS, found.T, strict=True))
    in_fbar = {name: reported(biology, points[name]) for name in ("Fmsy", "Fcrash")}
    return points | in_fbar | {"capped": _at_cap(curves, points["Bmsy"])}


def _at_cap(curves: Curves, ssb: Floats) -> Floats:
    """Yield often peaks just where a curve meets its cap, so the steps on both sides count."""
    table, rows = curves.parameters[:, TABLE:], np.arange(len(curves))
    before = np.minimum(ssb / curves.parameters[:, 1], table.shape[1] - 2).astype(int)
    return (np.maximum(table[rows, before], table[rows, before + 1]) >= curves.cap).astype(float)


def fits_table(fit: MonotoneSplines, parametric: pd.DataFrame, n: int) -> pd.DataFrame:
    """The paper's Table A10.2.1, with the spline first."""
    squares, df = np.concatenate([fit.squares, parametric.squares]), np.concatenate([fit.df, parametric.df])
    models = ["nsr", *parametric.model]
    return pd.DataFrame({"model": models, "MSE": squares / n, "df": df, "GCV": gcv(squares, df, n)})


def mean_acf(pairs: Pairs, fitted: Floats, samples: Samples, lags: pd.Series) -> list[float]:
    """How much autocorrelation a bootstrap keeps. The paper shows one resample; this is the mean of all."""
    by_year = np.argsort(np.argsort(pairs.ssb, kind="stable"))
    residuals = np.log(samples.recruits[:, by_year] / fitted)
    return [float(lagged_correlation(pairs, residuals, lag).mean()) for lag in lags]


def curves_table(pairs: Pairs, fit: MonotoneSplines, refits: Refits) -> pd.DataFrame:
    """The curve with each bootstrap's band, in recruits and in recruits per tonne of spawners."""
    ssb = np.linspace(0, 1.1 * pairs.ssb.max(), 111)
    parts = []
    for name, batches in refits.items():
        drawn = np.concatenate([batch.log_survival(ssb) for batch in batches])
        lines = np.exp([fit.log_survival(ssb)[0], *np.quantile(drawn, [0.05, 0.95], axis=0)])
        columns = dict(zip(("survival", "survival_lower", "survival_upper"), lines, strict=True))
        columns |= dict(zip(("recruits", "lower", "upper"), lines * ssb, strict=True))
        parts.append(pd.DataFrame({"bootstrap": name, "ssb": ssb, **columns}))
    return pd.concat(parts, ignore_index=True)


def points_result(
    fit: MonotoneSplines, refits: Refits, biology: LifeTable, cap: float, correlated: bool
) -> Result:
    curve = tabulate(fit, biology, cap, _FIT_STEPS)
    best = spline_points(curve, biology, _FIT_F_STEPS)
    drawn = {name: _drawn_points(batches, biology, cap) for name, batches in refits.items()}
    rows = {name: _estimates(best, points) for name, points in drawn.items()}
    intervals = [
        {"bootstrap": name, **_cells(row), **_errors(row, drawn[name][row.name])}
        for name in rows
        for row in rows[name]
    ]
    tables = {
        "intervals": pd.DataFrame(intervals),
        "yield": production_curve(biology, curve, _FIGURE_GRID).assign(model="nsr"),
    }
    warnings = _warnings(drawn, correlated) if rows["plain"][0].exists else []
    return Result(rows["plain"], tables=tables, warnings=[*biology.warnings, *warnings])


def _drawn_points(batches: list[MonotoneSplines], biology: LifeTable, cap: float) -> Points:
    parts = [
        spline_points(tabulate(batch, biology, cap, _DRAW_STEPS), biology, _DRAW_F_STEPS) for batch in batches
    ]
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def _estimates(best: Points, drawn: Points) -> list[Estimate]:
    rows = [row for row in production_estimates("nsr", best, drawn) if row.name in NAMES]
    if not (best["capped"][0] and rows[0].exists):
        return rows
    reason = Text("the curve does not level off, so the cap on recruitment would set the maximum yield")
    return [replace(row, value=math.nan, lower=math.nan, upper=math.nan, reason=reason) for row in rows]


def _cells(row: Estimate) -> dict[str, str | float]:
    return {"name": row.name, "value": row.value, "lower": row.lower, "upper": row.upper}


def _errors(row: Estimate, draws: Floats) -> dict[str, float]:
    """Each percentile's Monte Carlo error: half the span of one binomial standard error either side of it."""
    step = math.sqrt(0.05 * 0.95 / draws.size)
    return {
        name: (percentile(draws, share + step) - percentile(draws, share - step)) / 2
        if row.exists
        else math.nan
        for name, share in (("lower_mc_error", 0.05), ("upper_mc_error", 0.95))
    }


def _warnings(drawn: Mapping[str, Points], correlated: bool) -> Iterator[Caveat]:
    if (share := max(points["capped"].mean() for points in drawn.values())) >= 0.05:
        yield note(
            "nsr_capped",
            "In up to {share:.0%} of NSR's resamples the cap on recruitment sets the maximum yield, so "
            "the intervals of its points depend on that cap.",
            share=float(share),
        )
    if correlated:
        yield note(
            "nsr_autocorrelated",
            "NSR's residuals are autocorrelated, so its stationary bootstrap is a better guide than the "
            "plain one, which gives the intervals elsewhere.",
        )


def smoothing_warnings(
    fmsy: float, smoothest_fit: MonotoneSplines, biology: LifeTable, cap: float
) -> list[Caveat]:
    curve = tabulate(smoothest_fit, biology, cap, _FIT_STEPS)
    smoothest = float(spline_points(curve, biology, _FIT_F_STEPS)["Fmsy"][0])
    if not 0 < smoothest < math.inf or not abs(math.log(fmsy / smoothest)) > math.log(_SENSITIVE):
        return []
    return [
        note(
            "nsr_depends_on_smoothing",
            "NSR's Fmsy depends on the smoothing: it is {f:sig2} with the curve that GCV chose, and "
            "{smoothest:sig2} with the smoothest, a Ricker curve.",
            f=fmsy,
            smoothest=smoothest,
        )
    ]


def parametric_points(tables: Mapping[str, pd.DataFrame], biology: LifeTable) -> Result:
    """The other rows of the paper's Table A10.2.2, and the other lines of its Figure A10.2.3."""
    fits, draws = tables["fits"], tables["model_draws"]
    cells, yields = [], []
    for model in fits.model:
        fit, own = Curves.from_table(fits[fits.model == model]), draws[draws.model == model]
        drawn = production_points(biology, Curves.from_table(own)) if len(own) else None
        rows = production_estimates("nsr", production_points(biology, fit), drawn)
        cells += [{"model": model, **_cells(row)} for row in rows if row.name in NAMES]
        yields.append(production_curve(biology, fit, _FIGURE_GRID).assign(model=model))
    return Result(tables={"parametric": pd.DataFrame(cells), "yield": pd.concat(yields, ignore_index=True)})
