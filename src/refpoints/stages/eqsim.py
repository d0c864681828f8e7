"""The EqSim stage: the runs that the frameworks need, in the order in which each needs the last."""

import math
from dataclasses import replace
from typing import TypeVar

import numpy as np
import pandas as pd

from refpoints.advice.frameworks.base import rules_of
from refpoints.advice.frameworks.ices_trigger import trigger_f
from refpoints.advice.thresholds import settings_under, thresholds_of
from refpoints.config import StockSettings
from refpoints.errors import InputError
from refpoints.methods.eqsim.calibrated import outcomes, risk_at, risk_table
from refpoints.methods.eqsim.estimates import (
    RISK_POINTS,
    estimates_and_curves,
    result_of,
    risk_point,
    with_intervals,
)
from refpoints.methods.eqsim.runs import Run, explore, first_scan
from refpoints.methods.eqsim.setup import prepare, scenario_warnings, under_scenario, with_breakpoint_at
from refpoints.methods.eqsim.spawning import timing_warnings
from refpoints.methods.eqsim.tally import Columns
from refpoints.recruitment.curves import Curves
from refpoints.recruitment.fitting import calibrated_with_breakpoint
from refpoints.stock import Stock
from refpoints.tables.result import Estimate, Result, Upstream

# The prefix of the runs under ICES's Blim and trigger, for a stock of another framework.
_ICES = "ices_"
_AS_ICES = ("Fp05", "F50_Blim")
AS_ICES_COLUMNS = ["name", "value", "mc_error", "reason", "too_risky"]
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


def first_chunks(stock: Stock, settings: StockSettings, upstream: Upstream, threads: int) -> dict[str, Run]:
    """Every run on its first replicates, which settle the values of F and the trigger for all the rest."""
    limits = upstream["limits"]
    eqsim = replace(prepare(stock, settings, upstream["recruitment"], threads), blim=limits.point("Blim"))
    f = first_scan(eqsim)
    runs = {"error": explore(eqsim, f, for_yield=True), "neither": explore(replace(eqsim, error=False), f)}
    so_far = estimates_and_curves(runs)
    frameworks = {"": (settings.framework, settings, limits)}
    if settings.framework != "ices":
        frameworks[_ICES] = (
            "ices",
            settings_under("ices", settings),
            thresholds_of("ices", stock, settings, limits),
        )
    for prefix, (name, options, thresholds) in frameworks.items():
        blim, trigger = (
            thresholds.point("Blim"),
            rules_of(name).later_trigger(stock, options, thresholds, so_far),
        )
        if trigger > 0:
            runs[f"{prefix}error_and_trigger"] = explore(replace(eqsim, trigger=trigger, blim=blim), f)
        if blim > 0 and name == "ices":
            runs[f"{prefix}breakpoint_at_blim"] = explore(with_breakpoint_at(blim, eqsim, stock, settings), f)
    return runs


def finish(runs: dict[str, Run], settings: StockSettings) -> Result:
    """The stage's result, with the table `as_ices`: the two points that ICES's rules need."""
    own, ices = _own_and_ices(runs, settings)
    result = result_of(own)
    estimates = [row for row in result.estimates if row.name != "F50_Blim" or settings.framework == "ices"]
    return replace(result, estimates=estimates, tables={**result.tables, "as_ices": as_ices(ices)})


def _own_and_ices(runs: dict[str, T], settings: StockSettings) -> tuple[dict[str, T], dict[str, T]]:
    own = {key: one for key, one in runs.items() if not key.startswith(_ICES)}
    if settings.framework == "ices":
        return own, own
    return own, {key.removeprefix(_ICES): one for key, one in runs.items() if key.startswith(_ICES)}


def _calibrated(
    result: Result,
    runs: dict[str, Run],
    stock: Stock,
    settings: StockSettings,
    recruitment: Result,
    limits: Result,
) -> Result:
    """With intervals, the row `risk_Fp05`, and the tables `calibrated_risk`, `as_ices_draws` and
    `ssb_draws`, which has each draw's median SSB in a column for each F.
    """
    table, options = recruitment.tables["calibrated_draws"], settings_under("ices", settings)
    curves = dict.fromkeys(runs, Curves.from_table(table))
    for key in (key for key in runs if key.endswith("breakpoint_at_blim")):
        curves[key] = Curves.from_table(calibrated_with_breakpoint(stock, settings, runs[key].eqsim.blim))
    fmsy = trigger_f(options, limits, runs["error"].points["Fmsy"])
    own, ices = _own_and_ices(outcomes(runs, curves, [fmsy, options.fixed.Fpa or math.nan]), settings)
    risks, rows, scale = risk_table(own), result.estimates, table.scale.to_numpy()
    sources = {name: RISK_POINTS[name] for name in _AS_ICES if RISK_POINTS[name][0] in ices}
    draws = {name: ices[key].draws[point] for name, (key, point) in sources.items() if ices[key].draws}
    draws["low_ssb"] = own["neither"].low_ssb_at(fmsy) * scale
    tables = {"calibrated_risk": risks}
    if len(table.drop(columns=["sigma", "rho"]).drop_duplicates()) > 1:
        rows = with_intervals(rows, own, scale)
        if settings.framework == "ices":
            tables["ssb_draws"] = pd.DataFrame(
                (own["error"].ssb_p50 * scale).T, columns=own["error"].f.astype(str)
            )
    else:
        # One given curve is all that there is, and its draws differ only by the simulation's noise.
        draws = {name: values for name, values in draws.items() if name == "F50_Blim"}
    if not math.isnan(risk := risk_at(risks, "error_and_trigger", result.one(name="Fp05").value)):
        rows = [*rows, Estimate("eqsim", "risk_Fp05", risk)]
    tables["as_ices_draws"] = pd.DataFrame(draws)
    return replace(result, estimates=rows, tables={**result.tables, **tables})


def as_ices(runs: dict[str, Run]) -> pd.DataFrame:
    rows = []
    for name in _AS_ICES:
        row, (key, own_name) = risk_point(runs, name), RISK_POINTS[name]
        too_risky = key in runs and runs[key].points.get(own_name) == -math.inf
        rows.append((name, row.value, row.mc_error, row.reason, too_risky))
    return pd.DataFrame(rows, columns=AS_ICES_COLUMNS)
