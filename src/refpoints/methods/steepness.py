"""Each curve at each steepness, with its MSY points, on biology that is extended to a last age."""

import math
from collections.abc import Iterator
from dataclasses import fields, replace
from typing import Any

import numpy as np
import pandas as pd

from refpoints.methods.per_recruit import HIGHEST_F
from refpoints.methods.production import (
    UNITS,
    Points,
    calibrated_points,
    production_curve,
    production_estimates,
    production_points,
    with_calibrated,
)
from refpoints.recruitment import steepness
from refpoints.recruitment.calibrated import Calibration, median_over_mean
from refpoints.recruitment.curves import Curves
from refpoints.recruitment.pairs import Pairs
from refpoints.recruitment.posterior import draw_curve
from refpoints.recruitment.steepness import Fit
from refpoints.stock.biology import Biology
from refpoints.tables import Estimate
from refpoints.tables.result import THOUSANDS, Result
from refpoints.text import Caveat, Text, note

_METHOD = "steepness"
_UNITS = {"h": "", "logR0": "", "RMSE": THOUSANDS, "AIC": ""}
_POINTS = ("Fmsy", "Bmsy", "MSY")
# Ending the sums at `max_age` earns a warning once it drops this share of the unfished SSB.
_NOTABLE_LOSS = 0.1
# At a fixed h, the draws of b lie within this factor of its fit.
_FAR = 30


def extended(biology: Biology, max_age: int) -> Biology:
    """The last age's values repeated up to `max_age`, with no plus group. No age of the data is dropped."""
    added = max(max_age - int(biology.ages[-1]), 0)
    columns = np.pad(
        biology.by_group(np.arange(biology.ages.size)), ((0, 0), (0, added)), mode="edge"
    ).ravel()
    ages = np.tile(np.arange(biology.ages[0], biology.ages[-1] + added + 1), biology.shares.size)
    by_age: dict[str, Any] = {
        field.name: values.take(columns, axis=-1)
        for field in fields(biology)
        if getattr(values := getattr(biology, field.name), "ndim", 0) == 2
    }
    return replace(
        biology,
        ages=ages,
        in_fbar=biology.in_fbar[columns] & (ages <= biology.ages[-1]),
        plus_group=False,
        **by_age,
    )


def _spr0(biology: Biology) -> float:
    return float(biology.per_recruit(np.zeros(1))[0][0, 0])


def age_warnings(biology: Biology, max_age: int) -> Iterator[Caveat]:
    last = int(biology.ages[-1])
    change = _spr0(extended(biology, max_age)) / _spr0(biology) - 1
    if max_age < last:
        yield note(
            "steepness_age_kept",
            "The steepness analysis sums to age {last}, the last in the data, and not to age {age}.",
            last=last,
            age=max_age,
        )
    if change < -_NOTABLE_LOSS:
        yield note(
            "steepness_ages_cut",
            "The steepness analysis ends at age {age}, which leaves out {share:.0%} of the "
            "unfished SSB per recruit that the plus group gives.",
            age=max(max_age, last),
            share=-change,
            hint=Text("A higher steepness.max_age would include it."),
        )
    if max_age > last and not biology.plus_group:
        yield note(
            "steepness_ages_added",
            "The stock has no plus group, but the steepness analysis extends it from age {last} to "
            "{age}, which adds {share:.0%} to the unfished SSB per recruit.",
            last=last,
            age=max_age,
            share=change,
        )


def at_each_steepness(
    biology: Biology, label: str, values: list[float], free: dict[str, Fit], pairs: Pairs
) -> Result:
    spr0 = _spr0(biology)
    estimates, rows, fits = [], [], {}
    for curve in steepness.CURVES:
        for name, h in ({f"{h:.10g}": h for h in sorted(values)} | {"free": math.nan}).items():
            model = f"{curve}_h{name}"
            row = {"model": model, "curve": curve, "fixed_h": h, "SPR0": spr0, "interior_optimum": False}
            if curve == "beverton_holt" and h >= 1:
                found = _without_curve(model)
            else:
                fit = free[curve] if name == "free" else steepness.fit_fixed(curve, h, spr0, pairs)
                fits[model] = fit
                found = _of_fit(model, fit, h, spr0, pairs) + _msy(model, fit, biology)
                se_h, se_log_r0 = steepness.standard_errors(fit, spr0, pairs)
                row |= {"a": fit.a, "b": fit.b, "se_h": se_h, "se_logR0": se_log_r0}
                row["interior_optimum"] = fit.fault is None
            estimates += found
            rows.append(row | {one.name: one.value for one in found})
    table = pd.DataFrame(rows)
    tables = {"fits": table, "biology": biology.table(), **_lines(biology, fits, table.Fmsy.max(), pairs)}
    return Result(estimates, tables={name: part.assign(biology=label) for name, part in tables.items()})


def with_intervals(found: Result, biology: Biology, calibration: Calibration, rivals: list[str]) -> Result:
    """Each fit's draws assume its curve. Those of the table `draws` are for whichever fit is adopted.

    The choice of a curve and its steepness can be wrong, so they are from the average of the `rivals`.
    """
    fits, rows = found.tables["fits"].set_index("model"), []
    free = {curve: _free_draws(curve, biology, calibration) for curve in steepness.CURVES}
    for model, fit in fits.iterrows():
        own = found.select(model=str(model))
        if math.isnan(fit.fixed_h):
            own = with_calibrated(own, free[fit.curve])
        elif fit.interior_optimum:
            own = with_calibrated(own, _fixed_draws(fit, calibration))
        rows += own
    others = calibration.averaged([calibration.posterior(name) for name in rivals])
    # Least squares on the natural scale estimates the mean recruitment.
    others = others.assign(a=others.a / median_over_mean(others.sigma.to_numpy()), cap=np.nan)
    average = calibrated_points(biology, Curves.from_table(others), calibration.scale)
    table = pd.DataFrame({name: average[name] for name in _POINTS})
    return replace(found, estimates=rows, tables={**found.tables, "draws": table})


def _free_draws(curve: str, biology: Biology, calibration: Calibration) -> Points:
    table = calibration.posterior(curve, log_scale=False).draws.assign(cap=np.nan)
    points, spr0 = calibrated_points(biology, Curves.from_table(table), calibration.scale), _spr0(biology)
    h = steepness.steepness_of(curve, table.a.to_numpy(), spr0)
    with np.errstate(divide="ignore"):
        return {name: points[name] for name in _POINTS} | {"h": h, "logR0": np.log(points["B0"] / spr0)}


def _fixed_draws(fit: pd.Series, calibration: Calibration) -> Points:
    """A fixed h sets Fmsy, and leaves only the stock's size uncertain. That is in proportion to 1/b."""
    near = fit.b * _FAR, fit.b / _FAR
    pairs, count, seed = calibration.pairs, calibration.count, calibration.seed
    b = draw_curve(pairs, fit.curve, count, seed, fit.a, near, log_scale=False).draws.b.to_numpy()
    size = fit.b / b * calibration.scale
    return {"Bmsy": fit.Bmsy * size, "MSY": fit.MSY * size, "logR0": fit.logR0 + np.log(size)}


def _of_fit(model: str, fit: Fit, fixed_h: float, spr0: float, pairs: Pairs) -> list[Estimate]:
    h, log_r0 = steepness.unfished(fit.curve, fit.a, fit.b, spr0)
    error = steepness.rmse(fit, pairs)
    values = {
        # A flat line has h at its bound of 1, which is no estimate.
        "h": (math.nan if fit.fault else h) if fit.free else fixed_h,
        "logR0": log_r0,
        "RMSE": error,
        "AIC": steepness.aic(error, len(pairs), fit.free) if error > 0 else math.nan,
    }
    rows = []
    for name, value in values.items():
        reason = fit.fault
        if math.isnan(value) and name == "AIC":
            reason = Text("the curve fits without error")
        elif math.isnan(value) and reason is None:
            reason = Text("the stock cannot replace itself even without fishing")
        credible = False if fit.fault else None
        rows.append(
            Estimate(_METHOD, name, float(value), _UNITS[name], model=model, credible=credible, reason=reason)
        )
    return rows


def _msy(model: str, fit: Fit, biology: Biology) -> list[Estimate]:
    points = production_points(biology, fit.curves())
    return [row for row in production_estimates(_METHOD, points, model=model) if row.name in _POINTS]


def _without_curve(model: str) -> list[Estimate]:
    reason = Text("a Beverton–Holt curve needs a steepness below 1")
    units = _UNITS | {name: UNITS[name] for name in _POINTS}
    return [
        Estimate(_METHOD, name, math.nan, unit, model=model, credible=False, reason=reason)
        for name, unit in units.items()
    ]


def _lines(biology: Biology, fits: dict[str, Fit], top_fmsy: float, pairs: Pairs) -> dict[str, pd.DataFrame]:
    """Each fit's recruits by SSB, and its equilibrium by F."""
    ssb = np.linspace(0, 1.1 * pairs.ssb.max(), 101)
    f = np.linspace(0, 1 if math.isnan(top_fmsy) else min(2.5 * top_fmsy, HIGHEST_F), 151)
    multiplier = biology.multiplier(f)
    recruits, yields = [], []
    for model, fit in fits.items():
        curve = fit.curves()
        recruits.append(pd.DataFrame({"model": model, "ssb": ssb, "recruits": curve.recruits(ssb)[0]}))
        yields.append(production_curve(biology, curve, multiplier).assign(model=model))
    return {"curves": pd.concat(recruits, ignore_index=True), "yield": pd.concat(yields, ignore_index=True)}
