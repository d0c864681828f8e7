"""The per-recruit points, and one curve's MSY points with their risk curves."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from refpoints.arrays import Floats
from refpoints.methods.per_recruit import HIGHEST_F, per_recruit_estimates
from refpoints.methods.production import (
    UNITS,
    Points,
    calibrated_points,
    production_curve,
    production_estimates,
    production_points,
    with_calibrated,
)
from refpoints.population.base import LifeTable
from refpoints.recruitment.curves import Curves
from refpoints.summaries import percentile, percentiles_of
from refpoints.tables import Estimate
from refpoints.tables.result import Result
from refpoints.text import Text

_RISKS = np.arange(1, 100) / 100
# Sinclair's risk-averse choices: a 20% chance that the true Fmsy is lower, or the true Bmsy higher.
_RISK_AVERSE = {"Fmsy_p20": ("Fmsy", 0.2), "Bmsy_p80": ("Bmsy", 0.8)}
# The F of the figures' curves, closest together where the curves bend most.
_FIGURE_GRID = HIGHEST_F * np.linspace(0, 1, 301) ** 2
# The cap on recruitment sets a percentile that moves by more than this share when the cap is doubled.
_MOVED = 0.01


def per_recruit_result(biology: LifeTable, scenario: str) -> Result:
    spr, ypr, _ = biology.per_recruit(_FIGURE_GRID)[0]
    f = biology.reported_f(_FIGURE_GRID)
    tables = {
        "biology": biology.table().assign(scenario=scenario),
        "per_recruit": pd.DataFrame({"scenario": scenario, "f": f, "spr": spr, "ypr": ypr}),
    }
    return Result(per_recruit_estimates(biology, scenario), tables=tables, warnings=list(biology.warnings))


def production_result(
    biology: LifeTable, fit: Curves, bootstrap: Curves | None, calibrated: pd.DataFrame, **labels: str
) -> tuple[Result, list[Estimate]]:
    """One curve's result, and those of its rows in which the cap on recruitment sets a percentile.

    The `calibrated` draws give the intervals, and Sinclair's `bootstrap` his risk curves. A published curve
    has neither.
    """
    points = production_points(biology, fit)
    tables = {"curves": production_curve(biology, fit, _FIGURE_GRID).assign(**labels)}
    plain = production_estimates("equilibrium", points, None, **labels)
    if bootstrap is None:
        return Result(plain, tables=tables), []
    drawn, drawn_freer = _within_cap_and_twice_it(biology, bootstrap, np.ones(len(bootstrap)))
    own, own_freer = _within_cap_and_twice_it(
        biology, Curves.from_table(calibrated), calibrated.scale.to_numpy()
    )
    rows = with_calibrated(plain, own) + _risk_averse(plain, drawn)
    if rows[0].exists:
        risk = {name: percentiles_of(drawn[name], _RISKS) for name in ("Fmsy", "Bmsy")}
        tables["risk"] = pd.DataFrame({**labels, "probability": _RISKS, **risk})
    freer = with_calibrated(plain, own_freer) + _risk_averse(plain, drawn_freer)
    capped = [row for row, other in zip(rows, freer, strict=True) if _moved(row, other)]
    return Result(rows, tables=tables), capped


def _within_cap_and_twice_it(biology: LifeTable, curves: Curves, scale: Floats) -> tuple[Points, Points]:
    points, reaching = calibrated_points(biology, curves, scale), np.flatnonzero(curves.reach_cap())
    freer, few = {name: values.copy() for name, values in points.items()}, curves.subset(reaching)
    for name, values in calibrated_points(biology, replace(few, cap=2 * few.cap), scale[reaching]).items():
        freer[name][reaching] = values
    return points, freer


def _moved(row: Estimate, other: Estimate) -> bool:
    pairs = ((row.value, other.value), (row.lower, other.lower), (row.upper, other.upper))
    return any(abs(after - before) > _MOVED * before for before, after in pairs)


def _risk_averse(rows: list[Estimate], draws: Points) -> list[Estimate]:
    by_name = {row.name: row for row in rows}
    found = []
    for name, (point, share) in _RISK_AVERSE.items():
        row, value = by_name[point], percentile(draws[point], share)
        reason = row.reason or (None if value > 0 else Text("too many bootstrap draws have no maximum yield"))
        value = math.nan if reason else value
        found.append(Estimate(row.method, name, value, UNITS[point], row.scenario, row.model, reason=reason))
    return found


def per_recruit_at(biology: LifeTable, rows: list[Estimate]) -> pd.DataFrame:
    """SSB and yield per recruit, in kg, at F0.1, Fmax and each Fmsy (Sinclair's Table 3)."""
    points = [row for row in rows if row.name in ("F0.1", "Fmax", "Fmsy")]
    f = np.array([row.value for row in points])
    spr, ypr, _ = np.where(np.isnan(f), np.nan, biology.per_recruit(biology.multiplier(np.nan_to_num(f)))[0])
    labels = {key: [getattr(row, key) for row in points] for key in ("scenario", "model", "name")}
    return pd.DataFrame({**labels, "f": f, "spr": spr, "ypr": ypr})
