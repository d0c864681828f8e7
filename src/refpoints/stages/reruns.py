"""The adopted points after one change, from no more work than they need.

The decision table, the choice of years and the robustness analysis each make such cases.
"""

import math
import traceback
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from pydantic import BaseModel

from refpoints.advice.adoption import adopt
from refpoints.advice.frameworks.base import rules_of
from refpoints.advice.harvest_rule import HarvestRule
from refpoints.advice.msy import ranking_under
from refpoints.advice.thresholds import trigger_f
from refpoints.arrays import Floats
from refpoints.config import StockSettings
from refpoints.config.proxies import DYNAMIC_B0
from refpoints.errors import InputError, UnsupportedError
from refpoints.kernel.jit import in_threads
from refpoints.methods.eqsim.estimates import NO_TRIGGER, curves_table, estimates_and_curves, why_not_reached
from refpoints.methods.eqsim.points import falls_to
from refpoints.methods.eqsim.risk_search import Search, finish_searches
from refpoints.methods.eqsim.runs import explore_about, explore_yield, finest_steps, first_scan
from refpoints.methods.eqsim.scan import Eqsim, Shocks
from refpoints.methods.eqsim.setup import prepare, with_breakpoint_at
from refpoints.recruitment.fitting import fit_recruitment
from refpoints.registry.curves import OWN
from refpoints.registry.frameworks import FRAMEWORKS
from refpoints.registry.stages import CURVE_KEYS, STAGES, is_required
from refpoints.stages import eqsim as stochastic
from refpoints.stages import running, steepness
from refpoints.stages.eqsim import RISK_POINT_COLUMNS
from refpoints.stages.limits import points_alone, under_other_years
from refpoints.stages.own_settings import own_settings, restricted
from refpoints.stock import Stock
from refpoints.tables.lookup import curve_of, limit_of
from refpoints.tables.result import NO_BLIM, Point, Result, Upstream
from refpoints.text import Text

_FEWEST_DRAWS = 20
# The methods that find their points quickly, and from the fits without their intervals.
QUICK = ("eqsim", "equilibrium", "steepness")
# The kind of a case that changes only the years of the biology and the curves, and not those of the limits.
OTHER_YEARS = "years"
_POINTS_ALONE = {"limits": points_alone, "steepness": steepness.points_alone}
_Block = TypeVar("_Block", bound=BaseModel)
# With variable recruitment, a stock falls below the breakpoint at a lower F. A guess settles only the time.
_WITH_NOISE = 0.95


@dataclass(frozen=True)
class Case:
    """`level` is the value of the change, such as the year class. A case with an `obstacle` cannot run.

    A `lean` one is for the rule alone. No point has a Monte Carlo error, and a limit F that would need a
    simulation of its own has no value.
    """

    kind: str
    level: str
    label: Text
    stock: Stock
    settings: StockSettings
    obstacle: Text | None = None
    lean: bool = False

    @property
    def loses_one_year(self) -> bool:
        return self.kind == "year_class" or (self.kind, self.level) == ("last_years", "1")


def changed(block: _Block, **values: Any) -> _Block:
    return block.model_copy(update=values)


@dataclass(frozen=True)
class Base:
    """The analysis as the config has it. Its cases all meet the same random `shocks` in EqSim."""

    stock: Stock
    settings: StockSettings
    results: Upstream
    shocks: Shocks = field(default_factory=dict)


def attempt(
    case: Case, base: Base, threads: int, known: Upstream | None = None
) -> tuple[list[Point], HarvestRule] | Text | None:
    """`recompute`, where what would stop a user's run is this case's reason."""
    try:
        return recompute(case, base, threads, known)
    except UnsupportedError as error:
        return error.reason
    except InputError as error:
        return Text("the run stops at {key}: “{why}”", key=error.place, why=error.problem)
    except (ArithmeticError, ValueError) as error:
        traceback.print_exc()
        return Text("a calculation fails: “{why}”", why=str(error))


def zone_under(rule: HarvestRule, stock: Stock) -> Text | None:
    """Of the SSB that the status rests on, whatever years a case removes."""
    return rule.zone(stock.status_ssb)


def recompute(
    case: Case, base: Base, threads: int, known: Upstream | None = None
) -> tuple[list[Point], HarvestRule] | None:
    """The points and the rule; None if the case touches no stage that they come from.

    The values are those of a whole run. The intervals are not, and must not be used. `known` are the
    case's results of any stages that the caller has a quicker way to.
    """
    stages = _Stages(case, base, threads, dict(known or {}), set(known or {}))
    methods = best_founded_first(case.settings)
    if "eqsim" in stages.results:
        # EqSim is judged by the curves that it drew.
        stages.result("recruitment")
    for name in ("limits", *methods[:1]):
        stages.result(name)
    findings, adopted, rule = adopt(case.stock, case.settings, stages.results)
    if methods[1:] and not any(row.credible for row in findings.screened.select(name="Fmsy")):
        for name in methods[1:]:
            stages.result(name)
        _, adopted, rule = adopt(case.stock, case.settings, stages.results)
    return (adopted.points, rule) if stages.touched else None


def best_founded_first(settings: StockSettings) -> list[str]:
    """The methods that give an Fmsy. If the first has a credible one, the framework looks at no other."""
    order = [
        *(["eqsim"] if FRAMEWORKS[settings.framework].fmsy_from_eqsim else []),
        *(["projection", "equilibrium"] if settings.scenarios else []),
        *ranking_under(settings.framework),
    ]
    return [name for name in dict.fromkeys(order) if name in settings.chosen_methods()]


@dataclass
class _Stages:
    """Runs each stage of a case when it is first needed, or takes the base's if its inputs are the same."""

    case: Case
    base: Base
    threads: int
    results: dict[str, Result] = field(default_factory=dict)
    touched: set[str] = field(default_factory=set)

    def result(self, name: str) -> Result:
        if name not in self.results:
            upstream = {need: self.result(need) for need in STAGES[name].needs(self.case.settings)}
            if self.touched & upstream.keys() or self._has_other_inputs(name):
                self.touched.add(name)
            self.results[name] = (
                self._run(name, upstream) if name in self.touched else self.base.results[name]
            )
        return self.results[name]

    def _has_other_inputs(self, name: str) -> bool:
        case, base, keys = self.case, self.base, STAGES[name].keys
        if name == "limits" and case.kind == OTHER_YEARS:
            return True
        if name == "limits" and case.settings.proxies.limit_base != DYNAMIC_B0:
            # It then reads the curves only for the biology that the assessment's own brings.
            own = OWN in (*case.settings.recruitment.models, *base.settings.recruitment.models)
            unread = (*CURVE_KEYS, *(() if own else ("recruitment.models",)))
            keys = tuple(key for key in keys if key not in unread)
        of_series = name == "recruitment"
        same = case.stock.series is base.stock.series if of_series else case.stock is base.stock
        return not same or own_settings(case.settings, keys) != own_settings(base.settings, keys)

    def _run(self, name: str, upstream: Upstream) -> Result:
        stock, settings, keys = self.case.stock, self.case.settings, STAGES[name].keys
        # Only EqSim takes a point from the draws. Elsewhere they give intervals.
        resampled = "eqsim" in settings.chosen_methods() and not settings.recruitment.draws_file
        if name == "limits" or (name == "recruitment" and not resampled):
            settings = changed(settings, recruitment=changed(settings.recruitment, draws=_FEWEST_DRAWS))
        # No other scenario can give a point.
        if (preferred := settings.preferred_scenario) and preferred in settings.scenarios:
            settings = changed(settings, scenarios={preferred: settings.scenarios[preferred]})
        own = restricted(own_settings(settings, keys))
        if name == "limits" and self.case.kind == OTHER_YEARS:
            return under_other_years(stock, own, self.base.results[name])
        if name in _POINTS_ALONE:
            work, required = partial(_POINTS_ALONE[name], stock, own), is_required(name, settings)
            return running.attempt(name, stock, upstream, work, required=required)
        if name == "recruitment" and (resampled or self._needs_only_fits()):
            blim = limit_of(upstream.get("limits", Result()))
            return fit_recruitment(stock, own, blim=blim, intervals=False)
        if name == "eqsim" and self.base.results[name].estimates:
            return _adopted_runs(replace(self.case, settings=own), upstream, self.threads, self.base)
        return running.run_stage(name, stock, settings, upstream, self.threads)

    def _needs_only_fits(self) -> bool:
        settings, fitted = self.case.settings, "pairs" in self.base.results["recruitment"].tables
        quick = set(best_founded_first(settings)) <= set(QUICK) and not settings.recruitment.draws_file
        return quick and fitted and self.case.stock is self.base.stock


def _adopted_runs(case: Case, upstream: Upstream, threads: int, base: Base) -> Result:
    """As `stochastic.run`, for the adopted points alone: the other estimates must not be used.

    The result of the `base` says where to look for a risk point.
    """
    stock, settings, limits = case.stock, case.settings, upstream["limits"]
    eqsim = prepare(stock, settings, upstream["recruitment"], threads)
    if len(eqsim.chunks()) > 1:
        # Later replicates move a point among the values of F, so none of them can be spared.
        runs = stochastic.first_chunks(stock, settings, upstream, threads, alone=True)
        return stochastic.finish(stochastic.with_later_chunks(runs), settings)
    eqsim = replace(eqsim, blim=limit_of(limits), shocks=base.shocks, batched=not case.lean)
    f = first_scan(eqsim)
    risk_points = FRAMEWORKS[settings.framework].risk_points
    run = explore_yield(eqsim, f, reach=trigger_f(settings, limits, 0) if risk_points else 0)
    runs = {"error": run}
    result = estimates_and_curves(runs)
    if not risk_points:
        return result
    rules, fmsy = rules_of(settings.framework), trigger_f(settings, limits, runs["error"].points["Fmsy"])
    if not math.isnan(limits.point("trigger")) and rules.trigger_may_rise(stock, settings, fmsy):
        runs["neither"] = explore_about(replace(eqsim, error=False), f, fmsy)
        result = replace(result, tables={"curves": curves_table(runs)})
    steps, curves = finest_steps(eqsim, f), result.tables["curves"]
    search = _RiskPoints(eqsim, stock, settings, steps, curves, base.results["eqsim"], not case.lean)
    search = replace(search, with_flim=not case.lean or settings.ices.fpa == "from_Flim")
    (table,) = search.tables([(eqsim.blim, rules.later_trigger(stock, settings, limits, result))])
    return replace(result, tables={**result.tables, f"as_{settings.framework}": table})


def with_risk_points(
    base: Base, choices: Sequence[tuple[StockSettings, Result]], threads: int
) -> list[Result]:
    """For each choice's settings and limits, the stage's result with the table of its risk points.

    The runs without a trigger do not depend on the limit, and are the base's. No point has an interval.
    """
    stock, name, result = base.stock, base.settings.framework, base.results["eqsim"]
    eqsim = prepare(stock, base.settings, base.results["recruitment"], threads)
    curves, steps = result.tables["curves"], finest_steps(eqsim, first_scan(eqsim))
    limits = [
        (limit_of(own), rules_of(name).later_trigger(stock, settings, own, result))
        for settings, own in choices
    ]
    tables = _RiskPoints(eqsim, stock, base.settings, steps, curves, result).tables(limits)
    return [replace(result, tables={"curves": curves, f"as_{name}": table}) for table in tables]


@dataclass(frozen=True, eq=False)
class _RiskPoints:
    """Searches among `steps` of F. `curves` hold `eqsim`'s run `error`, and `base` is the stage's own result.

    Both only say where to look first. Without `errors`, no point has a Monte Carlo error.
    """

    eqsim: Eqsim
    stock: Stock
    settings: StockSettings
    steps: Floats
    curves: pd.DataFrame
    base: Result
    errors: bool = False
    with_flim: bool = True

    def tables(self, limits: Sequence[tuple[float, float]]) -> list[pd.DataFrame]:
        """The stage's table of risk points for each limit and trigger."""
        (f, low_ssb), power = curve_of(self.curves, "error", "ssb_p05"), self._power()
        fp05 = []
        for blim, trigger in limits:
            guess = min(falls_to(f, low_ssb, blim), f[-1]) * max(1, trigger / blim) ** power
            fp05.append(Search(self.steps, blim, guess, trigger))
        finish_searches(self.eqsim, 5, [one for one in fp05 if one.trigger > 0 and one.blim > 0], self.errors)
        # Each limit has curves of its own, and so a pass of its own. A thread takes a whole one.
        each = replace(self.eqsim, threads=1) if len(limits) > 1 else self.eqsim
        flim = in_threads(
            lambda one: self._flim(each, limits[one.start][0]), len(limits), 1, self.eqsim.threads
        )
        return [
            pd.DataFrame([_row("Fp05", first), _row("F50_Blim", second)], columns=RISK_POINT_COLUMNS)
            for first, second in zip(fp05, flim, strict=True)
        ]

    def _power(self) -> float:
        """Fp05 is F05·(trigger/Blim)^k, with k from 0 to 1. The base gives k."""
        runs = {row.run: row for row in self.base.tables["runs"].itertuples()}
        if (rule := runs.get("error_and_trigger")) is None or not rule.trigger > rule.blim:
            return 0.5
        f05 = runs["error"].F05
        return math.log(rule.F05 / f05) / math.log(rule.trigger / rule.blim) if rule.F05 >= f05 > 0 else 0.5

    def _flim(self, eqsim: Eqsim, blim: float) -> Search:
        """It is near the F at which the typical hockey stick's recruits just replace their spawners."""
        if not (blim > 0 and self.with_flim):
            return Search(self.steps, blim, math.nan)
        eqsim = with_breakpoint_at(blim, eqsim, self.stock, self.settings)
        per_recruit = eqsim.biology.per_recruit(eqsim.biology.multiplier(self.steps))[0][0]
        crash = falls_to(self.steps, per_recruit * np.median(eqsim.curves.parameters[:, 0]), 1)
        search = Search(self.steps, blim, _WITH_NOISE * crash, may_dip=False)
        finish_searches(eqsim, 50, [search], self.errors)
        return search


def _row(name: str, search: Search) -> tuple[object, ...]:
    if not search.done:
        return name, math.nan, math.nan, NO_TRIGGER if search.blim > 0 else NO_BLIM, False
    if math.isfinite(point := search.point):
        return name, point, search.error, None, False
    return name, math.nan, math.nan, why_not_reached(point, search.steps[-1]), point < 0
