"""Next year's catch at the rule's F and at others, and the yields of ICES WGMG 2013, Annex 6."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from refpoints.advice.catch_scenarios import Before, Option, Scenarios
from refpoints.advice.managed import ManagedStock, managed_stock
from refpoints.arrays import Floats
from refpoints.config import StockSettings
from refpoints.config.catch_options import CatchOptionsSettings
from refpoints.errors import InputError
from refpoints.methods.forecast import Medians, replacement_yield, taken
from refpoints.population.base import ASSESSED, GIVEN, Assumption, Forecast, Outcome, Projectable
from refpoints.stages.forecast_years import advice_by_year, decision_table, options_table
from refpoints.stock import Stock
from refpoints.stock.error import SSB as SSB_ERROR
from refpoints.stock.error import has_error
from refpoints.summaries import risk_below
from refpoints.tables import Estimate
from refpoints.tables.result import PER_YEAR, SSB, TONNES, Result, Upstream
from refpoints.text import Text, caution

_METHOD = "catch_options"
# The name in estimates.csv and the unit of each column of `options`.
_ROWS = {
    "f": ("F", PER_YEAR),
    "catch": ("catch", TONNES),
    "landings": ("landings", TONNES),
    "ssb_after": ("SSB_after", SSB),
}
_FORECAST, _UNCHANGED = Text("The forecast"), Text("Unchanged from the end of the data")
_UNBOUNDED = caution(
    "change_limit_unused",
    "The limit on catch change is not applied to the catch options, because neither the last advice nor the "
    "last catch is known.",
)


def run(stock: Stock, settings: StockSettings, upstream: Upstream, threads: int) -> Result:
    """Tables: `options`, a row for each F; `advice`, the framework's own options in each year; `assumptions`;
    `design`, one row; any `intermediate` years; and for several `years`, the course of each option.
    """
    managed, options = managed_stock(stock, settings, upstream), settings.catch_options
    population, start = managed.population, managed.start
    if (gap := population.years_to_advice()) and not options.intermediate:
        options = options.model_copy(update={"intermediate_f": [start.f] * gap})
    between, best = _intermediate(population, population.forecast(), options)
    # Without an error of the assessment there is no risk, as that of recruitment would pass for the whole.
    uncertain, drawn, forecast = has_error(stock, SSB_ERROR), None, best
    if uncertain or options.stochastic:
        draws = population.forecast(drawn=True)
        drawn = _intermediate(population, draws, options)[1] if uncertain else None
        if options.stochastic:
            between, forecast = _intermediate(population, Medians(draws), options)
    tables = {"intermediate": _intermediate_table(population, between, options)} if between else {}
    before = Before(start.ssb_before, start.catch_before, options.previous_advice)
    if between:
        before = before._replace(
            ssb=float(between[-1]["ssb"].item()), catch=float(between[-1]["catch"].item())
        )
    scenarios = Scenarios(forecast, managed, settings, before)
    chosen, seen, bounds = scenarios.all(), _seen(scenarios), scenarios.bounds
    table = options_table(scenarios, chosen)
    table = table.assign(
        ssb_change=table.ssb_after / table.ssb - 1 if managed.judged else table.ssb / before.ssb - 1,
        catch_change=table.catch / (before.catch or math.nan) - 1,
        advice_change=table.catch / (options.previous_advice or math.nan) - 1,
        p_below_blim=_risks(managed, drawn, table),
        clause=[option.clause for option in chosen.values()],
        **_parts(population, best, table),
    )
    estimates = [
        Estimate(_METHOD, name, row[column], unit, managed.scenario, row["option"], reason=row["reason"])
        for row in table.to_dict("records")
        for column, (name, unit) in _ROWS.items()
    ]
    unbounded = bounds is not None and math.isnan(bounds[0])
    design = {
        "year": forecast.year,
        "ssb_seen": seen.value,
        **population.forecast_design(),
        "ssb_assessed": seen.source == ASSESSED,
        "seen_year": seen.first,
        "judged_year": forecast.year + managed.judged,
        "change_limit": settings.rule_test.change_limit if bounds and not unbounded else math.nan,
        "own_spawning": managed.rule_ssb == "same_year",
        "stochastic": options.stochastic,
    }
    assumptions = [
        *population.assumptions(forecast.year + options.years),
        *_years_before(scenarios, tables.get("intermediate")),
        seen,
    ]
    tables["advice"] = advice_by_year(scenarios)
    if options.years > 1:
        tables["years"] = decision_table(scenarios, tables["advice"], drawn)
    return Result(
        estimates + list(_yields(managed, best, chosen.get("F40%"))),
        tables={"options": table, "design": pd.DataFrame([design]), "assumptions": pd.DataFrame(assumptions)}
        | tables,
        warnings=list(dict.fromkeys([*start.warnings, *[_UNBOUNDED] * unbounded])),
    )


def _intermediate(
    population: Projectable, forecast: Forecast, options: CatchOptionsSettings
) -> tuple[list[Outcome], Forecast]:
    """The outcome of each intermediate year, and the forecast from the year of the options."""
    outcomes = []
    for value in np.array(options.intermediate)[:, None]:
        by_f = options.intermediate_f is not None
        outcome, forecast = (
            forecast.at_f(population.multiplier(value), 1) if by_f else forecast.at_catch(value, 1)
        )
        outcomes.append(outcome)
    return outcomes, forecast


def _intermediate_table(
    population: Projectable, outcomes: list[Outcome], options: CatchOptionsSettings
) -> pd.DataFrame:
    years = population.present.year + np.arange(len(outcomes))
    for year, outcome, value in zip(years, outcomes, options.intermediate, strict=True):
        if options.intermediate_catch is not None and not taken(outcome, np.array([value])).all():
            raise InputError(
                "catch_options.intermediate_catch",
                f"the stock cannot yield {value:,.0f} t in {year}",
                "Give the catch in tonnes, whatever the units of the data.",
            )
    names = ("f", "catch", "landings", "ssb")
    columns = {name: np.array([outcome[name].item() for outcome in outcomes]) for name in names}
    return pd.DataFrame({"year": years} | columns | {"f": population.reported_f(columns["f"])})


def _seen(scenarios: Scenarios) -> Assumption:
    start, year, ssb = scenarios.managed.start, scenarios.forecast.year, scenarios.seen
    if scenarios.managed.rule_ssb == "previous_year":
        assessed = year == start.year and start.ssb_before_assessed
        return Assumption("ssb", year - 1, year - 1, ssb, ASSESSED if assessed else _FORECAST)
    return Assumption("ssb", year, year, ssb, ASSESSED if ssb == scenarios.assessed_ssb else _FORECAST)


def _risks(managed: ManagedStock, drawn: Forecast | None, table: pd.DataFrame) -> Floats:
    """[option]: the probability of SSB below Blim. Advice is a catch, so a smaller stock is fished harder."""
    if drawn is None or math.isnan(limit := managed.rule.limit):
        return np.full(len(table), np.nan)
    outcome, later = drawn.at_catch(np.nan_to_num(table.catch), 1)
    if managed.judged:
        outcome = later.at_f(managed.population.multiplier(np.nan_to_num(table.f)), 1)[0]
    risks = risk_below(outcome["ssb"][..., 0].T, limit)
    return np.where(table.f.isna(), np.nan, risks)


def _parts(population: Projectable, best: Forecast, table: pd.DataFrame) -> dict[str, Floats]:
    """The shares that rest on assumed recruits, and each fleet's catch. Medians split as the `best` does."""
    f, unmet = population.multiplier(np.nan_to_num(table.f)), np.where(table.f.isna(), np.nan, 1)
    assumed, fleets = population.on_assumed_recruits(best, f), population.catch_by_fleet(best, f)
    factor = table.catch.to_numpy() / np.maximum(sum(fleets.values()), 1e-30)
    return {f"{name}_assumed": shares * unmet for name, shares in assumed.items()} | {
        f"catch_of_{name}": catch * factor for name, catch in fleets.items()
    }


def _years_before(scenarios: Scenarios, between: pd.DataFrame | None) -> Iterator[Assumption]:
    year, before = scenarios.forecast.year - 1, scenarios.before
    if between is not None:
        options = scenarios.settings.catch_options
        by_f, given = options.intermediate_catch is None, GIVEN if options.intermediate else _UNCHANGED
        for one, f, catch in zip(between.year, between.f, between.catch, strict=True):
            yield Assumption("f", one, one, f, given if by_f else _FORECAST)
            yield Assumption("catch", one, one, catch, _FORECAST if by_f else GIVEN)
    elif not math.isnan(before.catch):
        yield Assumption("catch", year, year, before.catch, ASSESSED)
    if before.advice is not None:
        yield Assumption("advice", year, year, before.advice, GIVEN)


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
