"""The forecast over several years: the framework's advice in each, and the decision table."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from refpoints.advice.catch_scenarios import Option, Scenarios
from refpoints.arrays import Floats
from refpoints.methods.outlook import by_year, ssb_columns
from refpoints.population.base import Forecast, Outcome, joined

_AMOUNTS = ("f", "catch", "landings", "ssb")


def options_table(scenarios: Scenarios, options: dict[str, Option]) -> pd.DataFrame:
    """`ssb_after` is that of the next year. If some fish are caught before spawning, the same F goes on."""
    forecast, population = scenarios.forecast, scenarios.managed.population
    f = np.array([option.f for option in options.values()])
    outcome = forecast.at_f(population.multiplier(np.nan_to_num(f)), 2)[0]
    columns = {name: outcome[name][:, 0] for name in ("catch", "landings", "ssb")}
    columns["ssb_after"] = outcome["ssb"][:, 1]
    return pd.DataFrame(
        {"option": list(options), "year": forecast.year, "f": f}
        | {name: np.where(np.isnan(f), np.nan, values.astype(np.float64)) for name, values in columns.items()}
        | {"reason": pd.Series([option.reason for option in options.values()], dtype=object)}
    )


def advice_by_year(scenarios: Scenarios) -> pd.DataFrame:
    """The framework's own options in each year, once the first of them was caught in the years before."""
    tables = []
    for _ in range(scenarios.settings.catch_options.years):
        options = scenarios.advice()
        clauses = [option.clause for option in options.values()]
        tables.append(options_table(scenarios, options).assign(ssb_seen=scenarios.seen, clause=clauses))
        if math.isnan(f := next(iter(options.values())).f):
            break
        scenarios = scenarios.after(f)
    return pd.concat(tables, ignore_index=True)


def decision_table(scenarios: Scenarios, advice: pd.DataFrame, drawn: Forecast | None) -> pd.DataFrame:
    """The advice, each constant F and each constant catch, up to the SSB of the year after the last.

    The `drawn` stocks yield each catch in full. So they do the first year's of a constant F, which is advice.
    """
    years, population = scenarios.settings.catch_options.years, scenarios.managed.population
    advised = advice.drop_duplicates("year").dropna(subset="f")
    ways = [("rule", advised.option.iloc[0], math.nan)] if len(advised) == years else []
    ways += [("f", name, one.f) for name, one in scenarios.constant_f().items() if not math.isnan(one.f)]
    ways += [("catch", name, catch) for name, catch in scenarios.constant_catch().items()]
    courses = []
    for control, _, value in ways:
        values = advised.f.to_numpy() if control == "rule" else np.full(years, value)
        by_catch = [control == "catch"] * years
        best = _course(scenarios.forecast, values if by_catch[0] else population.multiplier(values), by_catch)
        course = {name: best[name][0] for name in _AMOUNTS}
        if drawn is not None:
            by_catch = [control != "f" or year == 0 for year in range(years)]
            aims = course["catch"][:-1] if control != "catch" else values
            ssb = _course(drawn, np.where(by_catch, aims, course["f"][:-1]), by_catch, course["f"][-1])["ssb"]
            spread = ssb_columns(ssb, scenarios.biomass_points())
            course |= {name: column[0] for name, column in spread.items() if name != "ssb"}
        course["f"] = population.reported_f(course["f"])
        for name in ("f", "catch", "landings"):
            course[name][-1] = math.nan
        courses.append(course)
    columns = {name: np.array([course[name] for course in courses]) for name in courses[0]}
    return by_year(
        pd.DataFrame(ways, columns=["control", "option", "value"]), scenarios.forecast.year, columns
    )


def _course(
    forecast: Forecast, values: Floats, by_catch: Sequence[bool], last_f: float | None = None
) -> dict[str, Floats]:
    """The outcome of a catch or a multiplier in each year, and of one more year at the last F."""
    steps: list[Outcome] = []
    for value, is_catch in zip(values, by_catch, strict=True):
        outcome, forecast = (forecast.at_catch if is_catch else forecast.at_f)(np.array([value]), 1)
        steps.append(outcome)
    f = float(steps[-1]["f"].flat[0]) if last_f is None else last_f
    steps.append(forecast.at_f(np.array([f]), 1)[0])
    return {name: values.astype(np.float64) for name, values in joined(steps).items()}
