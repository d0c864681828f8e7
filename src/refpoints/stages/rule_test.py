"""The adopted rule under test: today's stock under it, beside no fishing and today's F."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from refpoints.advice.managed import ManagedStock, managed_stock
from refpoints.arrays import Singles
from refpoints.config import StockSettings
from refpoints.config.rule_test import RuleTestSettings
from refpoints.errors import UnsupportedError
from refpoints.kernel.engine import BY_F, BY_TAC
from refpoints.kernel.harvest import AT_LAST_F, PREVIOUS_YEAR, SAME_YEAR, Clauses
from refpoints.kernel.year import HARDEST_FISHING
from refpoints.methods import rule_test as measures
from refpoints.methods.rule_test import Measure
from refpoints.population.rules import ramp, rules
from refpoints.registry.frameworks import FRAMEWORKS
from refpoints.stock import Stock
from refpoints.summaries import risk_below
from refpoints.tables import Estimate
from refpoints.tables.result import TONNES, Result, Upstream
from refpoints.text import Caveat, Text, caution, grave, note

# The engine's quantities [replicate, year], by option.
Outcomes = dict[str, dict[str, Singles]]
_PERCENTS = {"_p05": 5, "_p25": 25, "": 50, "_p75": 75, "_p95": 95}
_YEARS = "years"
_SIGHTS = {None: AT_LAST_F, "previous_year": PREVIOUS_YEAR, "same_year": SAME_YEAR}


def run(stock: Stock, settings: StockSettings, upstream: Upstream, threads: int) -> Result:
    """Tables: `years`, percentiles and risk by option and year; `verdicts`, a row for each option; and
    `periods`, the first and last year of each.
    """
    managed, options = managed_stock(stock, settings, upstream), settings.rule_test
    rule = managed.rule
    if not rule.complete or math.isnan(rule.limit):
        raise UnsupportedError(
            Text("the harvest rule lacks one of its points"), "Give the missing points under `fixed`."
        )
    outcomes = _project(managed, settings, threads)
    periods = {"short": slice(0, options.short_years), "long": slice(-options.long_years, None)}
    framework = FRAMEWORKS[settings.framework]
    points = {framework.limit: rule.limit, framework.trigger: rule.trigger}
    estimates = [
        Estimate("rule_test", name, unit=unit, scenario=managed.scenario, model=option, **measure._asdict())
        for option, outcome in outcomes.items()
        for name, unit, measure in _measures(outcome, periods, rule.limit, points)
    ]
    calendar = managed.start.year + np.arange(options.years)
    years = pd.concat(
        [_by_year(outcome, managed).assign(option=name, year=calendar) for name, outcome in outcomes.items()],
        ignore_index=True,
    )
    verdicts = _verdicts(years, rule.limit, options, len(outcomes["rule"]["ssb"]))
    spans = [(name, *calendar[period][[0, -1]]) for name, period in periods.items()]
    tables = {
        "years": years.set_index(["option", "year"]).reset_index(),
        "verdicts": verdicts,
        "periods": pd.DataFrame(spans, columns=["period", "first", "last"]),
    }
    warnings = [
        *managed.start.warnings,
        *_warnings(verdicts, outcomes, managed),
    ]
    return Result(estimates, tables=tables, warnings=warnings)


def _project(managed: ManagedStock, settings: StockSettings, threads: int) -> Outcomes:
    """The rule sets a quota on the stock as it is seen, as the catch options do. The yardsticks are exact F.

    Where F is not its multiplier, the rule is exact at both ends of its ramp, and linear in the multiplier.
    """
    rule, options = managed.rule, settings.rule_test
    ensemble = managed.population.ensemble(options.years, threads, process_error=options.process_error)
    seen = measures.seen_by_rule(ensemble, options, settings.seed)
    bends = {"rule": rule.bend} | dict(zip(("lower_edge", "upper_edge"), rule.leaf or (), strict=False))
    low, high = managed.population.multiplier(np.array([rule.f_low, rule.f_target]))
    above = rule.level(options.limit_above)
    shapes, limit = np.array(list(bends.values())), options.change_limit or math.inf
    keeps = rule.limit if rule.keeps_limit else 0.0
    clauses = Clauses(_SIGHTS[managed.rule_ssb], managed.start.ssb_before, keeps, managed.judged)
    share, of_ssb, of_f = rule.buffers(managed.population.spread(float(high)))
    foot, trigger, closed = (ssb / of_ssb for ssb in (rule.ramp_start, rule.trigger, rule.closed_below))
    ruled = ensemble.managed(
        rules(low, high * of_f, foot, trigger, shapes, limit, above, closed, share), BY_TAC, seen, clauses
    )
    steady = ({} if math.isnan(managed.start.f) else {"todays_f": managed.start.f}) | {"no_fishing": 0.0}
    fixed = ensemble.managed(ramp(np.array(list(steady.values()))), BY_F, seen)
    return {
        option: {name: values[lane] for name, values in outcome.items()}
        for names, outcome in ((bends, ruled), (steady, fixed))
        for lane, option in enumerate(names)
    }


def _measures(
    outcome: dict[str, Singles], periods: dict[str, slice], limit: float, points: dict[str, float]
) -> list[tuple[str, str, Measure]]:
    """The name, unit and value of each. The `points` are those to rebuild to."""
    below = outcome["ssb"] < limit
    rows = [(name, "", risk) for name, risk in measures.risks(below).items()]
    for term, years in periods.items():
        rows += [(f"{name}_{term}", "", risk) for name, risk in measures.risks(below[:, years]).items()]
        rows.append((f"yield_{term}", TONNES, measures.mean_yield(outcome["landings"][:, years])))
        rows.append((f"catch_change_{term}", "", measures.catch_change(outcome["catch"][:, years])))
    return rows + [
        (f"years_to_{name}", _YEARS, measures.years_to_rebuild(outcome["ssb"], value))
        for name, value in points.items()
    ]


def _by_year(outcome: dict[str, Singles], managed: ManagedStock) -> pd.DataFrame:
    table = {"risk": risk_below(outcome["ssb"], managed.rule.limit)}
    for name in ("ssb", "landings", "catch", "f"):
        spread = np.percentile(outcome[name], list(_PERCENTS.values()), axis=0).astype(np.float64)
        for suffix, values in zip(_PERCENTS, spread, strict=True):
            table[name + suffix] = managed.population.reported_f(values) if name == "f" else values
    return pd.DataFrame(table)


def _verdicts(years: pd.DataFrame, blim: float, options: RuleTestSettings, replicates: int) -> pd.DataFrame:
    """A verdict is `close` if two Monte Carlo errors in the yearly risks would change it."""
    long_years, tolerance = options.long_years, options.risk_tolerance
    assert tolerance is not None
    unfished = years[years.option == "no_fishing"]
    margin = 2 * math.sqrt(tolerance * (1 - tolerance) / replicates)
    rows = []
    for option, own in years.groupby("option", sort=False):
        risk = own.risk.to_numpy()
        verdict, *others = (
            measures.verdict(risk + shift, unfished.risk.to_numpy() + shift, long_years, tolerance)
            for shift in (0, -margin, margin)
        )
        rows.append(
            {
                "option": option,
                "verdict": verdict,
                "close": set(others) != {verdict},
                "safe_from": own.year.iloc[0] + measures.years_until_safe(risk, long_years, tolerance),
                "worst_year": own.year.iloc[risk.argmax()],
                "starts_below": own.ssb.iloc[0] < blim,
                "replicates": replicates,
                "tolerance": tolerance,
            }
        )
    return pd.DataFrame(rows)


def _warnings(verdicts: pd.DataFrame, outcomes: Outcomes, managed: ManagedStock) -> Iterator[Caveat]:
    verdict, tolerance = (
        verdicts.set_index("option").verdict["rule"],
        measures.in_percent(verdicts.tolerance[0]),
    )
    if verdict in ("too_risky", "slow"):
        yield grave(
            "rule_not_precautionary",
            "In the test of the rule, the risk of SSB below {limit_name} is above {tolerance} in years when "
            "it would not be without fishing, so the rule is not precautionary.",
            tolerance=tolerance,
        )
    elif verdict != "precautionary":
        yield grave(
            "rule_risk_unfished",
            "In the test of the rule, the risk of SSB below {limit_name} is above {tolerance} in some "
            "years, with or without fishing.",
            tolerance=tolerance,
        )
    if (share := float((outcomes["rule"]["f"] >= HARDEST_FISHING).mean())) >= 0.01:
        yield caution(
            "quota_not_taken",
            "In the test of the rule, the stock cannot yield its quota in {share:.0%} of years.",
            share=share,
        )
    if departure := managed.rule.departure:
        yield note(
            "rule_test_approximate", "The rule that is tested differs from the advice: {how}.", how=departure
        )
    if managed.ignores_scenario_recruits:
        yield note(
            "rule_test_ignores_scenario",
            "The test of the rule takes its recruits from the draws of all curves, and not from the "
            "recruitment of scenario {scenario}.",
            scenario=managed.scenario,
        )
