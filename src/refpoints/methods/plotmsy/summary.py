"""Statistics of draws, as tables and as estimates."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from refpoints.arrays import Floats
from refpoints.methods.per_recruit import HIGHEST_F, SPR_PERCENTS
from refpoints.methods.plotmsy.points import HIGHEST_FMSY
from refpoints.methods.production import UNITS, Points
from refpoints.summaries import ACCEPTED_RISK, interval, percentile
from refpoints.tables import Estimate
from refpoints.tables.result import KG, NO_BLIM, PER_YEAR, SSB_PER_RECRUIT
from refpoints.text import Text

METHOD = "plotmsy"
_PERCENTS = (5, 25, 50, 75, 95)
_RATES = ("F_at_Blim", "F0.1", "Fmax", *(f"F{percent}%" for percent in SPR_PERCENTS))
_UNITS = UNITS | dict.fromkeys(_RATES, PER_YEAR) | {"Bmsy_pr": SSB_PER_RECRUIT, "MSY_pr": KG}


def statistics(model: str, points: Points, best: Mapping[str, float]) -> pd.DataFrame:
    """A row for each quantity. `n` counts the draws within the bounds, which alone give the mean and CV.

    `deterministic` is the value at the `best` fit and the mean biology.
    """
    rows: list[dict[str, Any]] = []
    for name, draws in points.items():
        within, value = draws[np.isfinite(draws)], best.get(name, math.nan)
        mean = within.mean() if within.size else math.nan
        rows.append(
            {"model": model, "name": name, "unit": _UNITS.get(name, "")}
            | {"deterministic": value if math.isfinite(value) else math.nan, "mean": mean}
            | {f"p{percent:02}": percentile(draws, percent / 100) for percent in _PERCENTS}
            | {"cv": within.std() / abs(mean) if within.size and mean else math.nan}
            | {"n": within.size, "at_bound": draws.size - within.size, "at_zero": int((draws == 0).sum())}
        )
    return pd.DataFrame(rows)


def bands(
    model: str, x: Floats, draws: Mapping[str, Floats], best: Mapping[str, Floats], hairs: int
) -> pd.DataFrame:
    """For each quantity [draw, x]: its percentiles, its `deterministic` curve and its first draws."""
    blocks = []
    for name, values in draws.items():
        ordered = np.sort(values, axis=0)
        columns = {
            f"p{percent:02}": ordered[round(percent / 100 * (len(values) - 1))] for percent in _PERCENTS
        }
        columns["deterministic"] = best.get(name, np.full(x.size, np.nan))
        columns |= {f"draw{i + 1}": values[i] for i in range(hairs)}
        blocks.append(np.column_stack([x, *columns.values()]))
    labels = pd.DataFrame({"model": model, "quantity": np.repeat(list(draws), x.size)})
    return pd.concat([labels, pd.DataFrame(np.vstack(blocks), columns=["x", *columns])], axis=1)


def standard_error(replicates: Sequence[float] | Floats) -> float:
    """Of a statistic, from its values in resamples of the draws. Those beyond a bound are left out."""
    values = np.asarray(replicates)
    values = values[np.isfinite(values)]
    return float(values.std(ddof=1)) if values.size > 1 else math.nan


def medians(model: str, points: Points, resampled: Points) -> list[Estimate]:
    """The median and 90% interval of each point [draw]. `resampled` holds them [resample, draw]."""
    rows = []
    for name, draws in points.items():
        unit, reason = _UNITS.get(name, PER_YEAR), _why_missing(name, points)
        if reason:
            rows.append(Estimate(METHOD, name, math.nan, unit, model=model, reason=reason))
            continue
        error = standard_error([percentile(one, 0.5) for one in resampled[name]])
        rows.append(
            Estimate(METHOD, name, percentile(draws, 0.5), unit, "", model, *interval(draws), mc_error=error)
        )
    return rows


def _why_missing(name: str, points: Points) -> Text | None:
    """A yield or a biomass exists only if its F does."""
    f = {"Bmsy": "Fmsy", "MSY": "Fmsy", "Bmsy_pr": "Fmax", "MSY_pr": "Fmax"}.get(name, name)
    median = percentile(points[f], 0.5)
    if math.isnan(median):
        return Text(
            "{name} is above {bound:g} in {share:.0%} of the draws",
            name=f,
            bound=HIGHEST_FMSY if f == "Fmsy" else HIGHEST_F,
            share=float(np.isinf(points[f]).mean()),
        )
    if median > 0:
        return None
    if "Fcrash" in points and percentile(points["Fcrash"], 0.5) == 0:
        return Text("in most draws the stock cannot replace itself even without fishing")
    return Text("nothing is landed")


def f_at_risk(model: str, f_at_blim: Floats | None, resampled: Floats | None) -> Estimate:
    """F05, from the F [draw] at which the equilibrium SSB is Blim."""
    if f_at_blim is None or resampled is None:
        reason = NO_BLIM
    elif (unfished := float((f_at_blim == 0).mean())) >= ACCEPTED_RISK:
        reason = Text("the risk of SSB below {limit_name} is {risk:.1%} even without fishing", risk=unfished)
    elif math.isnan(value := percentile(f_at_blim, ACCEPTED_RISK)):
        reason = Text("the risk stays below {risk:.0%} up to F = {f:g}", risk=ACCEPTED_RISK, f=HIGHEST_F)
    else:
        error = standard_error([percentile(one, ACCEPTED_RISK) for one in resampled])
        return Estimate(METHOD, "F05", value, PER_YEAR, model=model, mc_error=error)
    return Estimate(METHOD, "F05", math.nan, PER_YEAR, model=model, reason=reason)
