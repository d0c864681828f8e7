"""The EqSim stage: the runs that the frameworks need, in the order in which each needs the last."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import TypeVar

import numpy as np
import pandas as pd

from refpoints.advice.frameworks.base import rules_of
from refpoints.advice.thresholds import settings_under, thresholds_of, trigger_f
from refpoints.arrays import Floats
from refpoints.config import StockSettings
from refpoints.errors import InputError
from refpoints.methods.eqsim.calibrated import Outcome, outcomes, risk_at, risk_table
from refpoints.methods.eqsim.diagnostics import timing_warnings
from refpoints.methods.eqsim.estimates import (
    RISK_POINTS,
    estimates_and_curves,
    result_of,
    risk_point,
    with_intervals,
)
from refpoints.methods.eqsim.runs import Run, explore, first_scan
from refpoints.methods.eqsim.setup import prepare, scenario_warnings, under_scenario, with_breakpoint_at
from refpoints.methods.eqsim.tally import Columns
from refpoints.recruitment.curves import Curves
from refpoints.recruitment.fitting import calibrated_with_breakpoint
from refpoints.registry.frameworks import FRAMEWORKS, Role, compared
from refpoints.stock import Stock
from refpoints.tables.lookup import limit_of
from refpoints.tables.result import Estimate, Result, Upstream

RISK_POINT_COLUMNS = ["name", "value", "mc_error", "reason", "too_risky"]
T = TypeVar("T")


def run(stock: Stock, settings: StockSettings, upstream: Upstream, threads: int, *parts: Columns) -> Result:
    """`parts` are what `run_part` returned, if the later chunks of replicates were run by other jobs."""
    recruitment = under_scenario(stock, settings, upstream["recruitment"], intervals=True)
    upstream = {**upstream, "recruitment": recruitment}
    runs = first_chunks(stock, settings, upstream, threads)
    pooled = with_later_chunks(runs, *parts)
    result = _calibrated(finish(pooled, settings), pooled, stock, settings, recruitment, upstream["limits"])
    return replace(result, warnings=[*result.warnings, *timing_warnings(runs), *scenario_warnings(settings)])


def with_later_chunks(runs: dict[str, Run], *parts: Columns) -> dict[str, Run]:
    chunks: dict[str, dict[int, Columns]] = {key: {} for key in runs}
    for part in parts or [_later_chunks(runs, 0, 1)]:
        for label, values in part.items():
            key, number, name = label.split("/")
            chunks[key].setdefault(int(number), {})[name] = values
    for key, one in runs.items():
        if any(not np.array_equal(chunk["f"], one.tally.f) for chunk in chunks[key].values()):
            problem = "its jobs chose different values of F, as CPUs of different kinds can"
            raise InputError("eqsim.jobs", problem, "Use nodes of one kind, or one job.")
    return {
        key: one.pooled_with([chunk for _, chunk in sorted(chunks[key].items())]) for key, one in runs.items()
    }


def run_part(
    stock: Stock, settings: StockSettings, upstream: Upstream, threads: int, part: int, of: int
) -> Columns:
    """Each part repeats the first chunk, which costs less than a job to pass it on would."""
    return _later_chunks(first_chunks(stock, settings, upstream, threads), part, of)


def _later_chunks(runs: dict[str, Run], part: int, of: int) -> Columns:
    return {
        f"{key}/{chunk.start}/{name}": values
        for key, one in runs.items()
        for chunk in one.eqsim.chunks()[1:][part::of]
        for name, values in (one.another_chunk(chunk) | {"f": one.tally.f}).items()
    }


def first_chunks(
    stock: Stock, settings: StockSettings, upstream: Upstream, threads: int, alone: bool = False
) -> dict[str, Run]:
    """Every run on its first replicates, which settle the values of F and the trigger for all the rest.

    Unless the stock's framework is served `alone`, the runs that another needs follow, as `<its name>:<run>`.
    """
    own, limits = settings.framework, upstream["limits"]
    eqsim = replace(prepare(stock, settings, upstream["recruitment"], threads), blim=limit_of(limits))
    f = first_scan(eqsim)
    runs = {"error": explore(eqsim, f, for_yield=True), "neither": explore(replace(eqsim, error=False), f)}
    so_far = estimates_and_curves(runs)
    for name in dict.fromkeys([own, *([] if alone else _with_risk_points(settings))]):
        thresholds = limits if name == own else thresholds_of(name, stock, settings, limits)
        prefix, wanted = "" if name == own else f"{name}:", FRAMEWORKS[name].risk_points
        blim = limit_of(thresholds)
        trigger = rules_of(name).later_trigger(stock, settings_under(name, settings), thresholds, so_far)
        # Fp05 is among the estimates under any framework.
        if trigger > 0 and (name == own or "Fp05" in wanted):
            runs[f"{prefix}error_and_trigger"] = explore(replace(eqsim, trigger=trigger, blim=blim), f)
        if blim > 0 and "F50_Blim" in wanted:
            runs[f"{prefix}breakpoint_at_blim"] = explore(with_breakpoint_at(blim, eqsim, stock, settings), f)
    return runs


def _with_risk_points(settings: StockSettings) -> list[str]:
    """The frameworks in frameworks.csv that adopt any."""
    return [name for name in compared(settings.framework) if FRAMEWORKS[name].risk_points]


def _runs_of(name: str, runs: dict[str, T], settings: StockSettings) -> dict[str, T]:
    owner = "" if name == settings.framework else name
    return {key.rpartition(":")[2]: one for key, one in runs.items() if key.rpartition(":")[0] == owner}


def finish(runs: dict[str, Run], settings: StockSettings) -> Result:
    """The stage's result, with a table `as_<framework>` of the risk points that each needs."""
    result = result_of(_runs_of(settings.framework, runs, settings))
    wanted = FRAMEWORKS[settings.framework].risk_points
    estimates = [row for row in result.estimates if row.name != "F50_Blim" or row.name in wanted]
    tables = {
        f"as_{name}": _risk_points(_runs_of(name, runs, settings), FRAMEWORKS[name].risk_points)
        for name in _with_risk_points(settings)
    }
    return replace(result, estimates=estimates, tables={**result.tables, **tables})


def _risk_points(runs: dict[str, Run], names: Iterable[str]) -> pd.DataFrame:
    rows = []
    for name in names:
        row, (key, own_name) = risk_point(runs, name), RISK_POINTS[name]
        too_risky = key in runs and runs[key].points.get(own_name) == -math.inf
        rows.append((name, row.value, row.mc_error, row.reason, too_risky))
    return pd.DataFrame(rows, columns=RISK_POINT_COLUMNS)


def _calibrated(
    result: Result,
    runs: dict[str, Run],
    stock: Stock,
    settings: StockSettings,
    recruitment: Result,
    limits: Result,
) -> Result:
    """With intervals, the row `risk_Fp05`, and the tables `calibrated_risk`, `as_<framework>_draws` and
    `ssb_draws`, which has each draw's median SSB in a column for each F.
    """
    table, framework = recruitment.tables["calibrated_draws"], FRAMEWORKS[settings.framework]
    curves = dict.fromkeys(runs, Curves.from_table(table))
    for key in (key for key in runs if key.endswith("breakpoint_at_blim")):
        curves[key] = Curves.from_table(calibrated_with_breakpoint(stock, settings, runs[key].eqsim.blim))
    fmsy = {
        name: trigger_f(settings_under(name, settings), limits, runs["error"].points["Fmsy"])
        for name in _with_risk_points(settings)
    }
    caps = [settings.fixed.value(name) or math.nan for name in framework.names(Role.PRECAUTIONARY_F)]
    found = outcomes(runs, curves, [*fmsy.values(), *caps])
    own = _runs_of(settings.framework, found, settings)
    risks, rows, scale = risk_table(own), result.estimates, table.scale.to_numpy()
    tables = {"calibrated_risk": risks}
    # Where one given curve is all that there is, its draws differ only by the simulation's noise.
    if uncertain := len(table.drop(columns=["sigma", "rho"]).drop_duplicates()) > 1:
        rows = with_intervals(rows, own, scale)
        if framework.fmsy_from_eqsim:
            tables["ssb_draws"] = pd.DataFrame(
                (own["error"].ssb_p50 * scale).T, columns=own["error"].f.astype(str)
            )
    for name, f in fmsy.items():
        draws = _risk_draws(_runs_of(name, found, settings), FRAMEWORKS[name].risk_points)
        draws["low_ssb"] = own["neither"].low_ssb_at(f) * scale
        kept = {point: values for point, values in draws.items() if uncertain or point == "F50_Blim"}
        tables[f"as_{name}_draws"] = pd.DataFrame(kept)
    if not math.isnan(risk := risk_at(risks, "error_and_trigger", result.one(name="Fp05").value)):
        rows = [*rows, Estimate("eqsim", "risk_Fp05", risk)]
    return replace(result, estimates=rows, tables={**result.tables, **tables})


def _risk_draws(found: dict[str, Outcome], names: Iterable[str]) -> dict[str, Floats]:
    sources = {name: RISK_POINTS[name] for name in names if RISK_POINTS[name][0] in found}
    return {name: found[key].draws[point] for name, (key, point) in sources.items() if found[key].draws}
