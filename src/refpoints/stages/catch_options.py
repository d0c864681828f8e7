"""Next year's catch at the rule's F and at others, and the yields of ICES WGMG 2013, Annex 6."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from refpoints.advice.adopted import Adopted, adopted
from refpoints.advice.adopted_futures import futures_of
from refpoints.advice.catch_scenarios import Option, Scenarios, share_before_spawning
from refpoints.advice.status_risk import DRAWS
from refpoints.arrays import Floats
from refpoints.config import StockSettings
from refpoints.config.catch_options import CatchOptionsSettings
from refpoints.errors import InputError, UnsupportedError
from refpoints.methods.forecast import Forecast, Outcome, replacement_yield, taken
from refpoints.methods.forecast_recruits import Recruits, from_curves, from_recent_years
from refpoints.methods.simulation.history import recent_recruits
from refpoints.methods.simulation.rules import HELD_YEARS
from refpoints.registry.frameworks import FRAMEWORKS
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
_ASSESSED, _FORECAST, _GIVEN = Text("The assessment"), Text("The forecast"), Text("Set by the analyst")


class Assumption(NamedTuple):
    """A `quantity` in the years from `first` to `last`."""

    quantity: str
    first: float
    last: float
    value: float
    source: Text


def run(stock: Stock, settings: StockSettings, upstream: Upstream, threads: int) -> Result:
    """Tables: `options`, a row for each F; `assumptions`; `design`, one row; and any `intermediate` year."""
    basis, options = adopted(stock, settings, upstream), settings.catch_options
    start, recent = basis.start, recent_recruits(stock, basis.biology, options.recruit_years)
    if recent.empty:
        raise UnsupportedError(Text("no recruitment is known"), "Add recruits to the series under `data`.")
    biology = basis.biology.averaged()
    if options.recruitment == "curve":
        futures = futures_of(basis, settings, upstream["recruitment"], HELD_YEARS, threads)
        recruits = from_curves(futures, DRAWS)
    else:
        recruits = from_recent_years(recent, options, DRAWS, settings.seed)
    between, forecast = _intermediate(
        Forecast(biology, recruits.by_year, basis.lag, start.state, start.year), options
    )
    tables = {"intermediate": _intermediate_table(between, forecast, options)} if between else {}
    ssb_before = float(between["ssb"][0, 0]) if between else start.ssb_before
    catch_before = (
        float(between["catch"][0, 0]) if between else start.known.catch.get(start.year - 1, math.nan)
    )
    seen = _seen(basis, forecast, ssb_before)
    bounds, warnings = _bounds(basis, settings, seen.value, catch_before)
    scenarios = Scenarios(forecast, basis, seen.value, bounds)
    chosen = scenarios.all(FRAMEWORKS[settings.framework], options.catches)
    table = _table(forecast, chosen)
    table = table.assign(
        ssb_change=table.ssb_after / table.ssb - 1 if scenarios.judged else table.ssb / ssb_before - 1,
        catch_change=table.catch / (catch_before or math.nan) - 1,
        advice_change=table.catch / (options.previous_advice or math.nan) - 1,
        p_below_blim=_risks(scenarios, table, recruits, options, settings.seed),
        clause=[option.clause for option in chosen.values()],
    )
    estimates = [
        Estimate(_METHOD, name, row[column], unit, basis.scenario, row["option"], reason=row["reason"])
        for row in table.to_dict("records")
        for column, (name, unit) in _ROWS.items()
    ]
    design = {
        "year": forecast.year,
        "ssb_seen": seen.value,
        "recruits": recent.mean(),
        "recruits_from": recent.index[0],
        "recruits_to": recent.index[-1],
        "ssb_assessed": seen.source == _ASSESSED,
        "seen_year": seen.first,
        "judged_year": forecast.year + scenarios.judged,
        "change_limit": settings.rule_test.change_limit if bounds else math.nan,
    }
    assumptions = [*_biology(basis), *_recruits(basis, recruits, forecast.year + 1)]
    assumptions += [*_year_before(forecast.year - 1, tables, options, catch_before), seen]
    return Result(
        estimates + _yields(replace(forecast, recruits=recent.mean()), chosen["F40%"], basis.scenario),
        tables={"options": table, "design": pd.DataFrame([design]), "assumptions": pd.DataFrame(assumptions)}
        | tables,
        warnings=list(dict.fromkeys([*start.warnings, *basis.biology.warnings, *warnings])),
    )


def _intermediate(forecast: Forecast, options: CatchOptionsSettings) -> tuple[Outcome, Forecast]:
    """The outcome of any intermediate year, and the forecast from the year of the options."""
    if options.intermediate_f is not None:
        return forecast.at_f(forecast.biology.multiplier(np.array([options.intermediate_f])), 1)
    if options.intermediate_catch is not None:
        return forecast.at_catch(np.array([options.intermediate_catch]), 1)
    return {}, forecast


def _intermediate_table(outcome: Outcome, later: Forecast, options: CatchOptionsSettings) -> pd.DataFrame:
    if (catch := options.intermediate_catch) is not None and not taken(outcome, np.array([catch])).all():
        raise InputError(
            "catch_options.intermediate_catch",
            f"the stock cannot yield {catch:,.0f} t in {later.year - 1}",
            "Give the catch in tonnes, whatever the units of the data.",
        )
    row = {name: outcome[name][0].astype(np.float64) for name in ("f", "catch", "landings", "ssb")}
    return pd.DataFrame({"year": later.year - 1} | row | {"f": later.biology.reported_f(row["f"])})


def _seen(basis: Adopted, forecast: Forecast, ssb_before: float) -> Assumption:
    """The SSB from which the rule takes its F."""
    start, year = basis.start, forecast.year
    if basis.rule.looks_back and share_before_spawning(basis) > 0:
        assessed = year == start.year and year - 1 in start.known.ssb
        return Assumption("ssb", year - 1, year - 1, ssb_before, _ASSESSED if assessed else _FORECAST)
    if year == start.year and not math.isnan(start.ssb):
        return Assumption("ssb", year, year, start.ssb, _ASSESSED)
    # The rule cannot know this year's F before it sets it, so it looks ahead with last year's.
    ssb = float(forecast.at_f(np.ravel(forecast.state.f), 1)[0]["ssb"][0, 0])
    return Assumption("ssb", year, year, ssb, _FORECAST)


def _bounds(
    basis: Adopted, settings: StockSettings, seen: float, catch_before: float
) -> tuple[tuple[float, float] | None, list[Caveat]]:
    """The limit on change is the one that the rule is tested with. It does not hold after a closure."""
    limit, previous = settings.rule_test.change_limit, settings.catch_options.previous_advice
    last = catch_before if previous is None else previous
    if limit is None or last == 0 or not seen > basis.rule.level(settings.rule_test.limit_above):
        return None, []
    if math.isnan(last):
        warning = caution(
            "change_limit_unused",
            "The limit on catch change is not applied to the catch options, because neither the last advice "
            "nor the last catch is known.",
        )
        return None, [warning]
    return ((1 - limit) * last, (1 + limit) * last), []


def _table(forecast: Forecast, options: dict[str, Option]) -> pd.DataFrame:
    """`ssb_after` is that of the next year. If some fish are caught before spawning, the same F goes on."""
    f = np.array([option.f for option in options.values()])
    outcome = forecast.at_f(forecast.biology.multiplier(np.nan_to_num(f)), 2)[0]
    columns = {name: outcome[name][:, 0] for name in ("catch", "landings", "ssb")}
    columns["ssb_after"] = outcome["ssb"][:, 1]
    return pd.DataFrame(
        {"option": list(options), "year": forecast.year, "f": f}
        | {name: np.where(np.isnan(f), np.nan, values.astype(np.float64)) for name, values in columns.items()}
        | {"reason": pd.Series([option.reason for option in options.values()], dtype=object)}
    )


def _risks(
    scenarios: Scenarios, table: pd.DataFrame, recruits: Recruits, options: CatchOptionsSettings, seed: int
) -> Floats:
    """[option]: the probability of SSB below Blim. Advice is a catch, so a smaller stock is fished harder.

    Without an error of the assessment there is none, as that of recruitment would pass for the whole.
    """
    start, blim = scenarios.basis.start, scenarios.basis.rule.limit
    if not has_error(start.stock, SSB_ERROR) or math.isnan(blim):
        return np.full(len(table), np.nan)
    states = start.replicates(len(recruits.draws.factors), seed)
    today = replace(scenarios.forecast, recruits=recruits.draws, state=states, year=start.year)
    outcome, later = _intermediate(today, options)[1].at_catch(np.nan_to_num(table.catch), 1)
    if scenarios.judged:
        outcome = later.at_f(later.biology.multiplier(np.nan_to_num(table.f)), 1)[0]
    risks = risk_below(outcome["ssb"][..., 0].T, blim)
    return np.where(table.f.isna(), np.nan, risks)


def _biology(basis: Adopted) -> Iterator[Assumption]:
    mean = basis.start.known.mean
    for name, years in (("biology", mean.biology_years), ("selectivity", mean.selectivity_years)):
        if years is None:
            yield Assumption(name, math.nan, math.nan, math.nan, Text("The one set of values in the data"))
        else:
            yield Assumption(name, years[0], years[-1], math.nan, Text("Mean of these years"))


def _recruits(basis: Adopted, recruits: Recruits, last: int) -> Iterator[Assumption]:
    start = basis.start
    for year, value in zip(range(start.year, last + 1), recruits.by_year, strict=False):
        if year == start.year and not start.state.resumed:
            yield Assumption("recruits", year, year, start.state.numbers[0], _ASSESSED)
        else:
            yield Assumption("recruits", year, year, value, recruits.source)


def _year_before(
    year: int, tables: dict[str, Any], options: CatchOptionsSettings, catch: float
) -> Iterator[Assumption]:
    if "intermediate" in tables:
        by_f = options.intermediate_f is not None
        yield Assumption("f", year, year, tables["intermediate"].f[0], _GIVEN if by_f else _FORECAST)
        yield Assumption("catch", year, year, catch, _FORECAST if by_f else _GIVEN)
    elif not math.isnan(catch):
        yield Assumption("catch", year, year, catch, _ASSESSED)
    if options.previous_advice is not None:
        yield Assumption("advice", year, year, options.previous_advice, _GIVEN)


def _yields(forecast: Forecast, f40: Option, scenario: str) -> list[Estimate]:
    """Landings per recruit at F40% times the mean recruitment (A6.1), and the replacement yield (A6.2)."""
    biology, equilibrium = forecast.biology, math.nan
    if f40.reason is None:
        per_recruit = biology.per_recruit(biology.multiplier(np.array([f40.f])))[0]
        equilibrium = float(per_recruit[1, 0] * forecast.recruits)
    catch, reason = replacement_yield(forecast)
    return [
        Estimate(_METHOD, "equilibrium_yield", equilibrium, TONNES, scenario, "F40%", reason=f40.reason),
        Estimate(_METHOD, "replacement_yield", catch, TONNES, scenario, reason=reason),
    ]
