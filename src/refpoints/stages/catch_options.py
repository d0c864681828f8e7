"""Next year's catch at the rule's F and at others, and the yields of ICES WGMG 2013, Annex 6."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from refpoints.advice.catch_scenarios import Option, Scenarios
from refpoints.advice.managed import ManagedStock, managed_stock
from refpoints.arrays import Floats
from refpoints.config import StockSettings
from refpoints.config.catch_options import CatchOptionsSettings
from refpoints.errors import InputError
from refpoints.methods.forecast import replacement_yield, taken
from refpoints.population.base import ASSESSED, Assumption, Forecast, Outcome, Projectable
from refpoints.stock import Stock
from refpoints.stock.error import SSB as SSB_ERROR
from refpoints.stock.error import has_error
from refpoints.summaries import risk_below
from refpoints.tables import Estimate
from refpoints.tables.result import PER_YEAR, SSB, TONNES, Result, Upstream
from refpoints.text import Caveat, Text, caution

_METHOD = "catch_options"
# The name in estimates.csv and the unit of each column of `options`.
_ROWS = {
    "f": ("F", PER_YEAR),
    "catch": ("catch", TONNES),
    "landings": ("landings", TONNES),
    "ssb_after": ("SSB_after", SSB),
}
_FORECAST, _GIVEN = Text("The forecast"), Text("Set by the analyst")


def run(stock: Stock, settings: StockSettings, upstream: Upstream, threads: int) -> Result:
    """Tables: `options`, a row for each F; `assumptions`; `design`, one row; and any `intermediate` year."""
    managed, options = managed_stock(stock, settings, upstream), settings.catch_options
    population, start = managed.population, managed.start
    between, forecast = _intermediate(population, population.forecast(), options)
    tables = {"intermediate": _intermediate_table(population, between, options)} if between else {}
    ssb_before = float(between["ssb"][0, 0]) if between else start.ssb_before
    catch_before = float(between["catch"][0, 0]) if between else start.catch_before
    seen = _seen(managed, forecast, ssb_before)
    bounds, warnings = _bounds(managed, settings, seen.value, catch_before)
    scenarios = Scenarios(forecast, managed, settings, seen.value, bounds)
    chosen = scenarios.all()
    table = _table(population, forecast, chosen)
    table = table.assign(
        ssb_change=table.ssb_after / table.ssb - 1 if scenarios.judged else table.ssb / ssb_before - 1,
        catch_change=table.catch / (catch_before or math.nan) - 1,
        advice_change=table.catch / (options.previous_advice or math.nan) - 1,
        p_below_blim=_risks(scenarios, table, options),
        clause=[option.clause for option in chosen.values()],
    )
    estimates = [
        Estimate(_METHOD, name, row[column], unit, managed.scenario, row["option"], reason=row["reason"])
        for row in table.to_dict("records")
        for column, (name, unit) in _ROWS.items()
    ]
    design = {
        "year": forecast.year,
        "ssb_seen": seen.value,
        **population.forecast_design(),
        "ssb_assessed": seen.source == ASSESSED,
        "seen_year": seen.first,
        "judged_year": forecast.year + scenarios.judged,
        "change_limit": settings.rule_test.change_limit if bounds else math.nan,
    }
    assumptions = list(population.assumptions(forecast.year + 1))
    assumptions += [*_year_before(forecast.year - 1, tables, options, catch_before), seen]
    return Result(
        estimates + list(_yields(managed, forecast, chosen.get("F40%"))),
        tables={"options": table, "design": pd.DataFrame([design]), "assumptions": pd.DataFrame(assumptions)}
        | tables,
        warnings=list(dict.fromkeys([*start.warnings, *warnings])),
    )


def _intermediate(
    population: Projectable, forecast: Forecast, options: CatchOptionsSettings
) -> tuple[Outcome, Forecast]:
    """The outcome of any intermediate year, and the forecast from the year of the options."""
    if options.intermediate_f is not None:
        return forecast.at_f(population.multiplier(np.array([options.intermediate_f])), 1)
    if options.intermediate_catch is not None:
        return forecast.at_catch(np.array([options.intermediate_catch]), 1)
    return {}, forecast


def _intermediate_table(
    population: Projectable, outcome: Outcome, options: CatchOptionsSettings
) -> pd.DataFrame:
    year = population.present.year
    if (catch := options.intermediate_catch) is not None and not taken(outcome, np.array([catch])).all():
        raise InputError(
            "catch_options.intermediate_catch",
            f"the stock cannot yield {catch:,.0f} t in {year}",
            "Give the catch in tonnes, whatever the units of the data.",
        )
    row = {name: outcome[name][0].astype(np.float64) for name in ("f", "catch", "landings", "ssb")}
    return pd.DataFrame({"year": year} | row | {"f": population.reported_f(row["f"])})


def _seen(managed: ManagedStock, forecast: Forecast, ssb_before: float) -> Assumption:
    """The SSB from which the rule takes its F."""
    start, year = managed.start, forecast.year
    if managed.rule.looks_back and start.fished_first > 0:
        assessed = year == start.year and start.ssb_before_assessed
        return Assumption("ssb", year - 1, year - 1, ssb_before, ASSESSED if assessed else _FORECAST)
    if year == start.year and not math.isnan(start.ssb):
        return Assumption("ssb", year, year, start.ssb, ASSESSED)
    # The rule cannot know this year's F before it sets it, so it looks ahead with last year's.
    ssb = float(forecast.at_f(forecast.f_before, 1)[0]["ssb"][0, 0])
    return Assumption("ssb", year, year, ssb, _FORECAST)


def _bounds(
    managed: ManagedStock, settings: StockSettings, seen: float, catch_before: float
) -> tuple[tuple[float, float] | None, list[Caveat]]:
    """The limit on change is the one that the rule is tested with. It does not hold after a closure."""
    limit, previous = settings.rule_test.change_limit, settings.catch_options.previous_advice
    last = catch_before if previous is None else previous
    if limit is None or last == 0 or not seen > managed.rule.level(settings.rule_test.limit_above):
        return None, []
    if math.isnan(last):
        warning = caution(
            "change_limit_unused",
            "The limit on catch change is not applied to the catch options, because neither the last advice "
            "nor the last catch is known.",
        )
        return None, [warning]
    return ((1 - limit) * last, (1 + limit) * last), []


def _table(population: Projectable, forecast: Forecast, options: dict[str, Option]) -> pd.DataFrame:
    """`ssb_after` is that of the next year. If some fish are caught before spawning, the same F goes on."""
    f = np.array([option.f for option in options.values()])
    outcome = forecast.at_f(population.multiplier(np.nan_to_num(f)), 2)[0]
    columns = {name: outcome[name][:, 0] for name in ("catch", "landings", "ssb")}
    columns["ssb_after"] = outcome["ssb"][:, 1]
    return pd.DataFrame(
        {"option": list(options), "year": forecast.year, "f": f}
        | {name: np.where(np.isnan(f), np.nan, values.astype(np.float64)) for name, values in columns.items()}
        | {"reason": pd.Series([option.reason for option in options.values()], dtype=object)}
    )


def _risks(scenarios: Scenarios, table: pd.DataFrame, options: CatchOptionsSettings) -> Floats:
    """[option]: the probability of SSB below Blim. Advice is a catch, so a smaller stock is fished harder.

    Without an error of the assessment there is none, as that of recruitment would pass for the whole.
    """
    population, limit = scenarios.managed.population, scenarios.managed.rule.limit
    if not has_error(population.stock, SSB_ERROR) or math.isnan(limit):
        return np.full(len(table), np.nan)
    drawn = _intermediate(population, population.forecast(drawn=True), options)[1]
    outcome, later = drawn.at_catch(np.nan_to_num(table.catch), 1)
    if scenarios.judged:
        outcome = later.at_f(population.multiplier(np.nan_to_num(table.f)), 1)[0]
    risks = risk_below(outcome["ssb"][..., 0].T, limit)
    return np.where(table.f.isna(), np.nan, risks)


def _year_before(
    year: int, tables: dict[str, Any], options: CatchOptionsSettings, catch: float
) -> Iterator[Assumption]:
    if "intermediate" in tables:
        by_f = options.intermediate_f is not None
        yield Assumption("f", year, year, tables["intermediate"].f[0], _GIVEN if by_f else _FORECAST)
        yield Assumption("catch", year, year, catch, _FORECAST if by_f else _GIVEN)
    elif not math.isnan(catch):
        yield Assumption("catch", year, year, catch, ASSESSED)
    if options.previous_advice is not None:
        yield Assumption("advice", year, year, options.previous_advice, _GIVEN)


def _yields(managed: ManagedStock, forecast: Forecast, f40: Option | None) -> Iterator[Estimate]:
    """The equilibrium landings at any F40% (A6.1), and the replacement yield (A6.2)."""
    population, scenario = managed.population, managed.scenario
    if f40 is not None:
        landings = math.nan
        if f40.reason is None:
            landings = float(population.equilibrium(population.multiplier(np.array([f40.f])))["landings"][0])
        yield Estimate(_METHOD, "equilibrium_yield", landings, TONNES, scenario, "F40%", reason=f40.reason)
    catch, reason = replacement_yield(forecast)
    yield Estimate(_METHOD, "replacement_yield", catch, TONNES, scenario, reason=reason)
