"""The numbers of a rebuilding plan: the breach, the target, the timeline, and the fishing that meets them."""

import math
from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from refpoints.advice.breach import breach
from refpoints.advice.frameworks.base import standing_of
from refpoints.advice.managed import ManagedStock, managed_stock
from refpoints.config import StockSettings
from refpoints.errors import UnsupportedError
from refpoints.methods.rebuilding import (
    ASSUMED_SD,
    TMAX_BASES,
    Goal,
    Outlook,
    highest_fishing,
    option_tables,
    safe_ssb,
    share_at_or_above,
    timeline,
    years_to_reach,
)
from refpoints.population.base import Last
from refpoints.registry.frameworks import FRAMEWORKS
from refpoints.stock import Stock
from refpoints.tables import Estimate, Point
from refpoints.tables.result import PER_YEAR, SSB, TONNES, Result, Upstream
from refpoints.text import Caveat, Text, caution, grave, note

_YEARS = "years"


def run(stock: Stock, settings: StockSettings, upstream: Upstream, threads: int) -> Result:
    """Tables: `plan`, one row; `options`, a row for each catch and F; and `years`, the course of each."""
    managed, options = managed_stock(stock, settings, upstream), settings.rebuilding
    points, population = managed.points, managed.population
    if math.isnan(limit := managed.rule.limit):
        raise UnsupportedError(Text("there is no {limit_name} to rebuild from"), "Give one under `fixed`.")
    now = population.last_ssb
    generation = options.generation_time or population.generation_time()
    # Tmin is looked for at least as long as any timeline that does not rest on it.
    horizon = max(options.years, timeline(0, generation, options)[0])
    years = 1 + max(horizon, timeline(horizon, generation, options)[0], options.decline_years)
    ensemble = population.ensemble(years, threads)
    outlook, breached = Outlook(population, ensemble), breach(now, limit, ensemble)
    standing = standing_of(managed.findings, points.values())
    target, target_basis = _target(points, limit, now, settings)

    unfished = outlook.at_f(np.zeros(1), years).ssb
    reached = share_at_or_above(unfished, target)[0]
    tmin = years_to_reach(reached[: horizon + 1], options.reach_probability)
    allowed, timeline_basis = timeline(tmin, generation, options)
    goal = Goal(limit, target, allowed, options)
    in_time = reached[allowed] >= options.reach_probability
    highest = highest_fishing(outlook, goal) if in_time else {"catch": math.nan, "f": math.nan}
    plan = {
        "status_year": int(now.year),
        "first_year": managed.start.year,
        "deadline": managed.start.year + allowed,
        "breached": (standing or breached).needs_plan,
        "breached_now": breached.now,
        "breached_unfished": breached.unfished,
        "target_basis": target_basis,
        "timeline_basis": timeline_basis,
        "verdict": "can_rebuild" if in_time else "cannot_rebuild" if math.isnan(tmin) else "not_in_time",
        "horizon": horizon,
        "best_chance": reached[: horizon + 1].max(),
        "replicates": ensemble.replicates,
    } | ({"by_status": True} if standing else {})
    no_error = Text("the assessment gives no error for SSB")
    never = Text("even with no fishing, the target is not reached within {years} years", years=horizon)
    no_highest = (
        Text("the target is reached however hard the stock is fished")
        if in_time
        else Text("even with no fishing, the target is not reached in time")
    )
    estimates = [
        Estimate("rebuilding", name, value, unit, managed.scenario, reason=why if math.isnan(value) else None)
        for name, value, unit, why in (
            ("p_below_Blim", now.below(limit), "", no_error),
            ("p_below_Blim_unfished", breached.p_unfished if now.draws.size else math.nan, "", no_error),
            ("Brebuild", target, SSB, None),
            ("Tmin", tmin, _YEARS, never),
            ("generation_time", generation, _YEARS, None),
            ("timeline", float(allowed), _YEARS, None),
            *([("Tmax", float(allowed), _YEARS, None)] if timeline_basis in TMAX_BASES else []),
            ("catch_rebuild", highest["catch"], TONNES, no_highest),
            ("Frebuild", highest["f"], PER_YEAR, no_highest),
        )
    ]
    tables = option_tables(outlook, goal, highest)
    # The status has that year's probability, from more draws and at the F that the year had.
    tables["years"].loc[tables["years"].year == now.year, ["p_target", "p_above_blim"]] = math.nan
    warnings = [
        *managed.start.warnings,
        *_on_verdict(str(plan["verdict"]), managed.start.year + allowed, horizon),
        *_on_assumptions(target, target_basis, now, managed, settings),
    ]
    return Result(estimates, tables={"plan": pd.DataFrame([plan]), **tables}, warnings=warnings)


def _target(
    points: Mapping[str, Point], limit: float, now: Last, settings: StockSettings
) -> tuple[float, str]:
    """The target, and what it rests on."""
    options = settings.rebuilding
    if isinstance(options.target, str):
        framework = FRAMEWORKS[settings.framework]
        if not (point := points[framework.trigger if options.target == "trigger" else framework.bmsy]).exists:
            raise UnsupportedError(
                Text("the rebuilding target is {name}, which is not defined", name=point.name),
                "Give it under `fixed`, or set another `rebuilding.target`.",
            )
        return point.value, options.target
    if options.target is not None:
        return options.target, "given"
    safe = safe_ssb(limit, now.draws / now.value, options.high_probability)
    return max(limit, safe), "assessment" if now.draws.size else "assumed_error"


def _on_verdict(verdict: str, deadline: int, horizon: int) -> Iterator[Caveat]:
    if verdict == "cannot_rebuild":
        yield grave(
            "cannot_rebuild",
            "The stock cannot rebuild even with no fishing: it does not reach the rebuilding target within "
            "{years} years.",
            years=horizon,
        )
    elif verdict == "not_in_time":
        yield grave(
            "cannot_rebuild_in_time",
            "Even with no fishing, the stock is not at the rebuilding target in {year}, when the timeline "
            "ends.",
            year=deadline,
        )


def _on_assumptions(
    target: float, target_basis: str, now: Last, managed: ManagedStock, settings: StockSettings
) -> Iterator[Caveat]:
    if target_basis == "assumed_error":
        yield caution(
            "rebuilding_target_assumed",
            "The assessment gives no error for SSB, so the rebuilding target assumes a log standard "
            "deviation of {sd:g}. The chances of rebuilding assume one of {start:g} for today's stock.",
            sd=ASSUMED_SD,
            start=settings.rule_test.assessment_sd,
        )
    elif target_basis in ("given", "trigger"):
        limit = managed.rule.limit
        # A stock at the target is below the limit in the draws that put today's below this level.
        p_below = now.below(limit * now.value / target)
        if target <= limit or p_below > 1 - settings.rebuilding.high_probability:
            yield caution(
                "rebuilding_target_low",
                "A stock at the chosen rebuilding target would not be above {limit_name} with a probability "
                "of {high:.0%}.",
                high=settings.rebuilding.high_probability,
            )
    if managed.ignores_scenario_recruits:
        yield note(
            "rebuilding_ignores_scenario",
            "The rebuilding analysis takes its recruits from the draws of all curves, and not from the "
            "recruitment of scenario {scenario}.",
            scenario=managed.scenario,
        )
