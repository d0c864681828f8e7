"""Deterministic MSY points of stock–recruit curves (Sinclair; ICES WGMG 2013, A7.2)."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from refpoints.arrays import Floats
from refpoints.kernel.curves import TABULATED
from refpoints.kernel.equilibrium import equilibrium_recruits, msy_points
from refpoints.methods.per_recruit import F_GRID, HIGHEST_F, reported
from refpoints.population.base import LifeTable
from refpoints.recruitment.calibrated import in_true_scale
from refpoints.recruitment.curves import Curves
from refpoints.summaries import interval
from refpoints.tables import Estimate
from refpoints.tables.result import PER_YEAR, SSB, TONNES
from refpoints.text import Text

UNITS = {"Fmsy": PER_YEAR, "Bmsy": SSB, "MSY": TONNES, "Fcrash": PER_YEAR, "B0": SSB}
Points = dict[str, Floats]
# A spline's yield can have several peaks, and the highest may stand at the edge of a drop.
_FINE_GRID = np.concatenate([[0], np.geomspace(F_GRID[1], HIGHEST_F, 2000)])


def production_points(biology: LifeTable, curves: Curves) -> Points:
    """Fmsy, Bmsy, MSY, Fcrash and B0 [curve]. See `kernel.equilibrium.msy_points` for zero and infinity."""
    found = points_of_each(biology.schedule()[None], biology.plus_group, curves)
    return {
        name: reported(biology, values) if unit == PER_YEAR else values
        for (name, unit), values in zip(UNITS.items(), found, strict=True)
    }


def points_of_each(schedules: Floats, plus_group: bool, curves: Curves) -> Floats:
    """[point, curve], with one schedule for all curves or one for each. An F is the multiplier."""
    grid = _FINE_GRID if (curves.models == TABULATED).any() else F_GRID
    return msy_points(curves.models, curves.parameters, curves.cap, schedules, plus_group, grid).T


def calibrated_points(biology: LifeTable, curves: Curves, scale: Floats) -> Points:
    """`production_points` of calibrated draws, each with its error of `scale`."""
    points = production_points(biology, curves)
    return {name: in_true_scale(values, UNITS[name], scale) for name, values in points.items()}


def with_calibrated(rows: list[Estimate], draws: Points) -> list[Estimate]:
    return [replace(row, draws=draws[row.name]) if row.exists and row.name in draws else row for row in rows]


def production_curve(biology: LifeTable, curve: Curves, multiplier: Floats) -> pd.DataFrame:
    """The equilibrium of one curve at each F: f, ssb, recruits, landings and catch."""
    spr, ypr, cpr = biology.per_recruit(multiplier)[0]
    (recruits,) = equilibrium_recruits(curve.models, curve.parameters, curve.cap, spr)
    recruits[np.isinf(recruits)] = np.nan
    columns = {
        "ssb": recruits * spr,
        "recruits": recruits,
        "landings": recruits * ypr,
        "catch": recruits * cpr,
    }
    return pd.DataFrame({"f": biology.reported_f(multiplier), **columns})


def production_estimates(
    method: str, points: Points, draws: Points | None = None, **labels: str
) -> list[Estimate]:
    """One curve's points as rows, each with an interval from `draws` or with the reason why it is missing."""
    value = {name: float(values[0]) for name, values in points.items()}
    scenario, model = labels.get("scenario", ""), labels.get("model", "")
    rows = []
    for name, unit in UNITS.items():
        reason = _why_missing(name, value)
        lower, upper = (math.nan, math.nan) if reason or draws is None else interval(draws[name])
        found = math.nan if reason else value[name]
        rows.append(Estimate(method, name, found, unit, scenario, model, lower, upper, reason=reason))
    return rows


def _why_missing(name: str, value: dict[str, float]) -> Text | None:
    if value["B0"] == 0:
        return Text("the stock cannot replace itself even without fishing")
    if name == "Fcrash":
        return Text("the stock persists beyond F = {f:g}", f=HIGHEST_F) if math.isinf(value[name]) else None
    if math.isinf(value["B0"]):
        return Text("the curve rises as a straight line at high SSB, so the stock has no equilibrium")
    if name != "B0" and math.isinf(value["Fmsy"]):
        return Text("yield has no maximum below F = {f:g}", f=HIGHEST_F)
    if name != "B0" and value["MSY"] == 0:
        return Text("nothing is landed")
    return None
