"""The years of biology and selectivity that a calculation assumes for the future."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from refpoints.arrays import Bools, Floats, Ints
from refpoints.config import Scenario, StockSettings, YearWindow
from refpoints.config.scenarios import Mortality, RandomMortality
from refpoints.errors import InputError, UnsupportedError
from refpoints.kernel.per_recruit import per_recruit_curves
from refpoints.registry.curves import OWN
from refpoints.stock.groups import AgeAxis, Group
from refpoints.stock.model import AtAge, Benchmark, Stock
from refpoints.text import Caveat, Text, note

_BIOLOGY = (
    "m",
    "maturity",
    "stock_weight",
    "catch_weight",
    "landings_weight",
    "f_before_spawning",
    "m_before_spawning",
)
_FISHERY = ("selectivity", "landed_fraction")
# The usual window of a short-term forecast.
_RECENT_YEARS = 3


@dataclass(frozen=True, eq=False)
class Biology(AgeAxis):
    """Arrays [year, age]: `selectivity` and `landed_fraction` over the selectivity years, the rest over
    the biology years. The years are None where the input has constant biology. Any `groups` lie end to end.

    Selectivity averages 1 over the Fbar ages. The kernel's F multiplies it; `reported_f` turns that
    multiplier into the stock's own measure of F. `catch_trend` is that of a `Benchmark`.
    """

    ages: Ints
    in_fbar: Bools
    numbers_weighted: bool
    plus_group: bool
    biology_years: Ints | None
    selectivity_years: Ints | None
    selectivity: Floats
    landed_fraction: Floats
    m: Floats
    maturity: Floats
    stock_weight: Floats
    catch_weight: Floats
    landings_weight: Floats
    f_before_spawning: Floats
    m_before_spawning: Floats
    warnings: tuple[Caveat, ...] = ()
    groups: tuple[Group, ...] = ()
    catch_trend: tuple[float, float] = (0.0, 0.0)

    def averaged(self, biology: bool = True, selectivity: bool = True) -> Biology:
        """The same, with one row of means in place of the years."""
        names = _BIOLOGY * biology + _FISHERY * selectivity
        years = {name: rows for name in names if len(rows := getattr(self, name)) > 1}
        means = {name: rows.mean(axis=0, keepdims=True) for name, rows in years.items()}
        return replace(self, **means) if means else self

    def schedule(self) -> Floats:
        """The mean over years as the kernel's array [quantity, age]."""
        mean = self.averaged()
        return np.concatenate(
            [
                mean.selectivity,
                mean.m,
                mean.maturity * mean.stock_weight,
                mean.landed_fraction * mean.landings_weight,
                mean.catch_weight,
                mean.f_before_spawning,
                mean.m_before_spawning,
                [self.youngest * self.group_share],
                np.outer(self.catch_trend, np.ones(self.ages.size)),
            ]
        )

    def table(self) -> pd.DataFrame:
        """The means by age, with the first and last of the years that they cover (NaN if constant)."""
        mean = self.averaged()
        table = pd.DataFrame(
            {"age": self.ages} | {name: getattr(mean, name)[0] for name in _FISHERY + _BIOLOGY}
        )
        for name, years in (("biology", self.biology_years), ("selectivity", self.selectivity_years)):
            table[f"{name}_from"], table[f"{name}_to"] = (np.nan, np.nan) if years is None else years[[0, -1]]
        if self.groups:
            table.insert(0, "group", self.group_names)
        return table

    def fbar(self, f: Floats) -> Floats:
        """The plain mean of an F [..., age] over the Fbar ages."""
        return self.mean_over(f, self.in_fbar)

    def per_recruit(self, multiplier: Floats) -> tuple[Floats, Floats]:
        """Sums [(SSB, landings, catch), F] in kg, and numbers [F, age], per recruit."""
        f = np.ascontiguousarray(multiplier, dtype=np.float64)
        return per_recruit_curves(self.schedule(), self.plus_group, f)

    def reported_f(self, multiplier: Floats) -> Floats:
        """Fbar at each multiplier [F]: itself, or the mean weighted by equilibrium numbers."""
        if not self.numbers_weighted:
            return multiplier
        numbers = self.per_recruit(multiplier)[1][:, self.in_fbar]
        return multiplier * (numbers @ self.selectivity.mean(axis=0)[self.in_fbar]) / numbers.sum(axis=1)

    def multiplier(self, reported_f: Floats) -> Floats:
        """The inverse of `reported_f`."""
        if not self.numbers_weighted:
            return reported_f
        grid = np.concatenate([[0], np.geomspace(1e-4, 30, 4000)])
        return np.interp(reported_f, np.maximum.accumulate(self.reported_f(grid)), grid)


def select_biology(
    stock: Stock, settings: StockSettings, scenario_name: str | None = None, *, recent: bool = False
) -> Biology:
    """The stock's own biology, or that of one of its scenarios: for the long term, or else the `recent`."""
    scenario = Scenario() if scenario_name is None else settings.scenarios_or_base()[scenario_name]
    at_age = stock.scenario_at_age.get(scenario_name or "", stock.at_age)
    benchmark = chosen_benchmark(stock, settings)
    if at_age is None or stock.fbar_ages is None:
        raise UnsupportedError(
            Text("the data have no weights, maturity and mortality at age"),
            "Add an at-age table under `data`.",
        )

    def window(key: str) -> tuple[AtAge, Ints, str]:
        """What a scenario sets for itself comes before the benchmark, and before the last few years."""
        own = getattr(scenario, key)
        short: Any = getattr(settings.catch_options, key) if recent else "long_term"
        if short and short != "long_term":
            return at_age, _rows(at_age, short, f"catch_options.{key}"), f"catch_options.{key}"
        if not short and not own:
            usable = (at_age.f[:, in_fbar].sum(axis=1) > 0) | (key == "biology_years")
            return at_age, _last_rows(usable, getattr(settings, key)), key
        place = f"scenarios.{scenario_name}.{key}" if own else key
        table = benchmark.biology if benchmark and not own and at_age is stock.at_age else at_age
        return table, _rows(table, own or getattr(settings, key), place), place

    in_fbar = (at_age.ages >= stock.fbar_ages[0]) & (at_age.ages <= stock.fbar_ages[1])
    life, biology_rows, _ = window("biology_years")
    fishery, selectivity_rows, place = window("selectivity_years")
    if scenario.knife_edge_age is None:
        last_years = isinstance(scenario.selectivity_years or settings.selectivity_years, int)
        fished, warnings = _fished_rows(fishery, selectivity_rows, in_fbar, place, last_years)
        f = fishery.f[fished]
    else:
        fished, warnings = selectivity_rows, ()
        f = np.tile(
            _knife_edge(at_age.ages, in_fbar, scenario.knife_edge_age, scenario_name), (fished.size, 1)
        )
    values = {name: getattr(life, name)[biology_rows] for name in _BIOLOGY}
    if scenario.natural_mortality is not None:
        values["m"] = _given_m(scenario.natural_mortality, life, values["m"], f"scenarios.{scenario_name}")
    if not (values["maturity"] * values["stock_weight"]).any():
        raise InputError("biology_years", "no fish is mature in those years", "Check the maturity table.")
    biology = Biology(
        ages=at_age.ages,
        in_fbar=in_fbar,
        numbers_weighted=stock.fbar_weighting == "numbers",
        plus_group=stock.plus_group,
        biology_years=None if life.years is None else life.years[biology_rows],
        selectivity_years=None if fishery.years is None else fishery.years[fished],
        selectivity=f / life.mean_over(f, in_fbar)[:, None],
        landed_fraction=fishery.landed_fraction[fished],
        warnings=warnings,
        groups=life.groups,
        **values,
    )
    if benchmark and life is fishery is benchmark.biology and scenario.knife_edge_age is None:
        unfished, fall = benchmark.catch_trend
        biology = replace(biology, catch_trend=(unfished, fall / float(biology.fbar(f[0]))))
    return _with_yield(biology, benchmark) if benchmark else biology


def chosen_benchmark(stock: Stock, settings: StockSettings) -> Benchmark | None:
    """The assessment's own, if the settings ask for its curve. It then has one."""
    if OWN not in settings.recruitment.models:
        return None
    benchmark, cure = stock.benchmark, f"Remove `{OWN}`, and fit a curve such as `beverton_holt` instead."
    if benchmark is None or benchmark.curve is None:
        why = benchmark.no_curve if benchmark and benchmark.no_curve else "the data hold none"
        raise InputError("recruitment.models", f"the assessment's own curve cannot be used, as {why}", cure)
    if stock.at_age is None or not np.array_equal(stock.at_age.ages, benchmark.biology.ages):
        problem = f"the assessment's own curve is for recruits of age {benchmark.biology.ages[0]}"
        raise InputError(
            "recruitment_age", problem, f"Remove this key, or `{OWN}` from `recruitment.models`."
        )
    return benchmark


def benchmark_biology(benchmark: Benchmark, plus_group: bool = True) -> Biology:
    """As it stands, so that the kernel's F multiplies the benchmark's F at age, and is no Fbar."""
    table = benchmark.biology
    biology = Biology(
        ages=table.ages,
        in_fbar=np.ones(table.ages.size, dtype=bool),
        numbers_weighted=False,
        plus_group=plus_group,
        biology_years=None,
        selectivity_years=None,
        selectivity=table.f,
        landed_fraction=table.landed_fraction,
        groups=table.groups,
        catch_trend=benchmark.catch_trend,
        **{name: getattr(table, name) for name in _BIOLOGY},
    )
    return _with_yield(biology, benchmark)


def _with_yield(biology: Biology, benchmark: Benchmark) -> Biology:
    """Every method maximises what is landed, so a yield of all the dead catch lands it all."""
    if not benchmark.dead_yield:
        return biology
    whole = np.ones_like(biology.landed_fraction)
    return replace(biology, landed_fraction=whole, landings_weight=biology.catch_weight)


def _rows(at_age: AtAge, window: YearWindow, place: str) -> Ints:
    rows = np.arange(len(at_age.f))
    if at_age.years is None or window == "all":
        return rows
    if isinstance(window, int):
        return rows[-window:]
    first, last = at_age.years[0], at_age.years[-1]
    if window[0] < first or window[1] > last:
        raise InputError(
            place,
            f"{window[0]}–{window[1]} is not within the at-age data, {first}–{last}",
            "Choose years within that range.",
        )
    return rows[window[0] - first : window[1] - first + 1]


def _last_rows(usable: Bools, long_term: YearWindow) -> Ints:
    """No more years than the long term has. After a closure, selectivity is that of the years before it."""
    count = min(_RECENT_YEARS, long_term) if isinstance(long_term, int) else _RECENT_YEARS
    return np.flatnonzero(usable)[-count:]


def _fished_rows(
    at_age: AtAge, rows: Ints, in_fbar: Bools, place: str, last_years: bool
) -> tuple[Ints, tuple[Caveat, ...]]:
    """A year of closure has no selectivity. If the `last_years` were all closed, those before them serve."""
    ever = at_age.f[:, in_fbar].sum(axis=1) > 0
    fished, before = ever[rows], np.flatnonzero(ever)[-rows.size :]
    if last_years and not fished.any() and before.size and at_age.years is not None:
        warning = note(
            "selectivity_before_closure",
            "The fishery has been closed since {last}, so selectivity is that of its last fished years, from "
            "{first}.",
            first=at_age.years[before[0]],
            last=at_age.years[before[-1]] + 1,
        )
        return before, (warning,)
    if not fished.any():
        raise InputError(
            place,
            "F is zero at all the Fbar ages in those years, so there is no selectivity",
            "Choose years with fishing, or other `fbar_ages`.",
        )
    if fished.all() or at_age.years is None:
        return rows, ()
    warning = note(
        "unfished_years_dropped",
        "Selectivity leaves out {years}, when Fbar was zero.",
        years=at_age.years[rows[~fished]],
    )
    return rows[fished], (warning,)


def _knife_edge(ages: Ints, in_fbar: Bools, age: int, scenario: str | None) -> Floats:
    if not ages[0] <= age <= ages[in_fbar][-1]:
        raise InputError(
            f"scenarios.{scenario}.knife_edge_age",
            f"age {age} is not between the first age, {ages[0]}, and the last of `fbar_ages`",
            "Choose another age, or raise `fbar_ages`.",
        )
    return (ages >= age).astype(np.float64)


def mean_mortality(random: RandomMortality) -> float:
    """The mean of min + Beta(a, b), capped at max. Smoothing over time does not change it."""
    from scipy.special import betainc  # slow to import, and rarely needed

    (a, b), room = random.beta, min(random.max - random.min, 1)
    return float(random.min + a / (a + b) * betainc(a + 1, b, room) + room * (1 - betainc(a, b, room)))


def _given_m(given: Mortality, table: AtAge, m: Floats, place: str) -> Floats:
    if isinstance(given, RandomMortality):
        given = mean_mortality(given)
    if isinstance(given, list) and len(given) != table.distinct_ages.size:
        raise InputError(
            f"{place}.natural_mortality",
            f"there are {len(given)} values for {table.distinct_ages.size} ages",
            "Give one value for each age, or a single number.",
        )
    return np.broadcast_to(table.in_every_group(given), m.shape).copy()
