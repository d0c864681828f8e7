"""The biology of the whole series, and of each year in it."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from refpoints.config import Scenario, StockSettings
from refpoints.stock.biology import Biology, select_biology
from refpoints.stock.model import Stock

# Every array of a `Biology`, under the cause of change that it belongs to.
TRAITS = {
    "growth": ("stock_weight", "catch_weight", "landings_weight"),
    "maturity": ("maturity", "f_before_spawning", "m_before_spawning"),
    "m": ("m",),
    "selectivity": ("selectivity", "landed_fraction"),
}
_ARRAYS = [name for names in TRAITS.values() for name in names]
_PERIOD = re.compile(r"(\d{4})[-–](\d{4}|\d\d)")


def whole_series(stock: Stock, settings: StockSettings) -> Biology:
    """With a row for every year that has biology. It has no years if that is constant.

    Where the stock's own table has no years, scenarios may stand for them: see `periods`.
    """
    if not has_years(stock) and (names := periods(stock)):
        own = {name: _all_years(stock, settings, name).averaged() for name in set(names.values())}
        years, rows = np.array(list(names)), [own[name] for name in names.values()]
        arrays: dict[str, Any] = {
            name: np.concatenate([getattr(row, name) for row in rows]) for name in _ARRAYS
        }
        return replace(rows[0], biology_years=years, selectivity_years=years, **arrays)
    whole = _all_years(stock, settings, "" if stock.at_age else next(iter(stock.scenario_at_age)))
    return whole if has_years(stock) else replace(whole, biology_years=None, selectivity_years=None)


def has_years(stock: Stock) -> bool:
    return stock.at_age is not None and len(stock.at_age.m) > 1


def periods(stock: Stock) -> dict[int, str]:
    """By year, the scenario that has its own table at age and is named for a period, as `1975-79` is.

    There are none unless two or more have the same ages, and no year is in two of them.
    """
    spans = {}
    for name in stock.scenario_at_age:
        if found := _PERIOD.fullmatch(name):
            first, last = int(found[1]), int(found[2])
            spans[name] = range(first, (last if len(found[2]) == 4 else first + (last - first) % 100) + 1)
    names = dict(sorted((year, name) for name, years in spans.items() for year in years))
    ages = {tuple(stock.scenario_at_age[name].ages) for name in spans}
    apart = len(names) == sum(map(len, spans.values()))
    return names if len(set(names.values())) > 1 and len(ages) == 1 and apart else {}


def in_year(whole: Biology, year: int) -> Biology:
    """One row of the `whole_series`: that of the year, or else of the nearest that has one."""
    life, fishery = (
        0 if years is None else int(np.abs(years - year).argmin())
        for years in (whole.biology_years, whole.selectivity_years)
    )
    rows = {name: fishery if name in TRAITS["selectivity"] else life for name in _ARRAYS}
    return replace(whole, **{name: getattr(whole, name)[row : row + 1] for name, row in rows.items()})


def _all_years(stock: Stock, settings: StockSettings, table: str) -> Biology:
    """Of the stock's own table or a scenario's, as it is given, with the run's kind of yield."""
    scenario = Scenario(biology_years="all", selectivity_years="all")
    return select_biology(stock, settings.model_copy(update={"scenarios": {table: scenario}}), table)
