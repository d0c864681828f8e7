"""What the assessment knows by year, its latest numbers at age, and how numbers pass through those years.

Numbers are [age], or [replicate, age].
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from refpoints.arrays import Floats
from refpoints.config import StockSettings, YearWindow
from refpoints.errors import InputError
from refpoints.kernel.history import fates
from refpoints.kernel.year import HARDEST_FISHING
from refpoints.population.rules import Values
from refpoints.stock import AtAge, Stock
from refpoints.stock.biology import Biology
from refpoints.stock.error import Deviations
from refpoints.text import Caveat, caution, note

# A year class that the assessment passes over is the mean of this many.
_USUAL_YEARS = 10
_HALVINGS = 40


class Passage(NamedTuple):
    """The `numbers` after some years, and the F and SSB of each of them."""

    numbers: Floats
    f: dict[int, Values]
    ssb: dict[int, Floats]


@dataclass(frozen=True, eq=False)
class History:
    """`f` is the multiplier of selectivity, and `recruits` are by the year in which they enter.

    `mean` is the biology of the years that `table` does not have. With an `error`, the totals are those of
    its draws.
    """

    ssb: pd.Series
    f: pd.Series
    catch: pd.Series
    landings: pd.Series
    recruits: pd.Series
    table: AtAge | None
    mean: Biology
    recruit_delay: int = 0
    error: Deviations | None = None

    @property
    def removed(self) -> pd.Series:
        return self.catch.combine_first(self.landings)

    def factor(self, total: str, year: int) -> Values:
        """The error [replicate] of `ssb`, `recruits` or `fbar`. Beyond the series, it is that of its end."""
        if self.error is None:
            return 1.0
        column = year - self.error.year[0] - (self.recruit_delay if total == "recruits" else 0)
        return np.exp(getattr(self.error, total)[:, np.clip(column, 0, len(self.error.year) - 1)])

    def last_f(self, year: int) -> Values:
        """That of the year, or else the last before it, or else zero."""
        earlier = self.f.loc[:year]
        return earlier.iloc[-1] * self.factor("fbar", earlier.index[-1]) if len(earlier) else 0.0

    def recruits_in(self, year: int, otherwise: Values) -> Values:
        return self.recruits[year] * self.factor("recruits", year) if year in self.recruits else otherwise

    def usual_recruits(self, otherwise: Values) -> Values:
        return self.recruits.tail(_USUAL_YEARS).mean() if len(self.recruits) else otherwise

    def from_catch(self, year: int) -> bool:
        """Whether the year has a catch and no F."""
        return year not in self.f and (year in self.catch or year in self.landings)

    def f_in(self, year: int, numbers: Floats) -> Values:
        """The year's own F, or else the F that takes its catch from these numbers, or else the last F."""
        if not self.from_catch(year):
            return self.last_f(year)
        mean = self.mean
        weight = mean.catch_weight if year in self.catch else mean.landed_fraction * mean.landings_weight
        f, step, wanted = np.zeros(numbers.shape[:-1]), HARDEST_FISHING, self.removed[year]
        for _ in range(_HALVINGS):
            step /= 2
            caught = numbers * fates(self._at_age(f + step), mean.m[0]).caught
            f = np.where(caught @ weight[0] <= wanted, f + step, f)
        return f

    def spawning_biomass(self, numbers: Floats, f: Values, mature_weight: Floats | None = None) -> Floats:
        mean = self.mean
        alive = fates(
            self._at_age(f), mean.m[0], mean.f_before_spawning[0], mean.m_before_spawning[0]
        ).spawning
        weight = (mean.maturity * mean.stock_weight)[0] if mature_weight is None else mature_weight
        return (numbers * alive * weight).sum(axis=-1)

    def carry(self, numbers: Floats, first: int, end: int, f_error: Values | None = None) -> Passage:
        """From the start of `first` to the start of `end`. `f_error` is by age, for the table's own F.

        Unknown recruits of `end` are as many as the year before, until a projection replaces them.
        """
        table, fishing, spawned = self.table, {}, {}
        for year in range(first, end):
            fishing[year] = f = self.f_in(year, numbers)
            spawned[year] = self.spawning_biomass(numbers, f)
            f_at_age, m = self._at_age(f), self.mean.m[0]
            if (
                table is not None
                and table.n is not None
                and table.years is not None
                and year == table.years[-1]
            ):
                error = np.asarray(self.factor("fbar", year))[..., None] if f_error is None else f_error
                f_at_age, m = table.f[-1] * error, table.m[-1]
            survivors, before = numbers * fates(f_at_age, m).surviving, self.mean.recruits_of(numbers)
            recruits = self.recruits_in(year + 1, self.usual_recruits(before) if year + 1 < end else before)
            numbers = self.mean.aged(survivors, recruits, self.mean.plus_group)
        return Passage(numbers, fishing, spawned)

    def _at_age(self, f: Values) -> Floats:
        return np.multiply.outer(f, self.mean.selectivity[0])


def history(stock: Stock, biology: Biology) -> History:
    """The series comes first for SSB and catch, as the points refer to it; the table for F and recruits."""
    table = stock.at_age if stock.at_age and np.array_equal(stock.at_age.ages, biology.ages) else None
    ssb = f = catch = landings = recruits = pd.Series([], index=np.empty(0, np.int64), dtype=np.float64)
    delay = 0
    if (series := stock.series) is not None:
        ssb = pd.Series(series.ssb, series.year).where(series.ssb > 0).dropna()
        fbar, catch, landings = (
            pd.Series(values, series.year).dropna() for values in (series.fbar, series.catch, series.landings)
        )
        f, delay = (
            pd.Series(biology.multiplier(fbar.to_numpy()), fbar.index),
            int(biology.ages[0]) - series.lag,
        )
        recruits = pd.Series(series.recruits, series.year + delay).dropna()
    if table is not None and table.years is not None and table.n is not None:
        spawning, caught, _ = fates(table.f, table.m, table.f_before_spawning, table.m_before_spawning)
        own_ssb = (table.n * spawning * table.maturity * table.stock_weight).sum(axis=1)
        own_catch = pd.Series((table.n * caught * table.catch_weight).sum(axis=1), table.years)
        ssb = ssb.combine_first(pd.Series(own_ssb, table.years))
        catch = catch.combine_first(own_catch.drop(landings.index, errors="ignore"))
        f = pd.Series(biology.fbar(table.f), table.years).combine_first(f)
        own_recruits = pd.Series(table.recruits_of(table.n), table.years)
        if (last := stock.last_numbers) is not None:
            own_recruits[last.year] = table.recruits_of(last.n)
        recruits = own_recruits.dropna().combine_first(recruits)
    return History(ssb, f, catch, landings, recruits, table, biology.averaged(), delay)


def recruit_lag(stock: Stock, settings: StockSettings) -> int:
    """The years from spawning until the recruits enter the first age."""
    return (stock.recruitment_age or 0) + settings.recruitment.extra_lag


def recent_recruits(stock: Stock, biology: Biology, years: YearWindow) -> pd.Series:
    """The known recruits of these `years`, in thousands, by the year in which they entered."""
    recruits = history(stock, biology).recruits
    if isinstance(years, int):
        return recruits.tail(years)
    if years == "all" or recruits.empty:
        return recruits
    first, last = recruits.index[[0, -1]]
    if years[0] < first or years[1] > last:
        problem = f"{years[0]}–{years[1]} is not within the years in which recruits entered, {first}–{last}"
        raise InputError("catch_options.recruit_years", problem, "Choose years within that range.")
    return recruits.loc[years[0] : years[1]]


# Without numbers at age, an equilibrium age structure takes the mean F of this many years, and rebuilding
# the ages from their recruits needs as many.
_RECENT_YEARS = 5
# Where F comes from a catch, it depends on the numbers, whose SSB depends on it in turn.
_SCALINGS = 8


class Latest(NamedTuple):
    """`numbers` [age] at the start of `year`, and what was assumed to get them."""

    year: int
    numbers: Floats
    warnings: tuple[Caveat, ...] = ()


def latest_numbers(stock: Stock, known: History, today: int) -> Latest:
    """`today` is the first year to be projected."""
    table, ssb_year = known.table, int(known.ssb.index[-1])
    if table is None or table.n is None:
        return _from_recruits(known) or _from_equilibrium(known)
    if table.years is None:
        # A .sen file holds the numbers that a forecast starts from.
        warning = note(
            "numbers_undated",
            "The one row of numbers at age is taken as the stock at the start of {year}.",
            year=today,
        )
        return Latest(today, table.n[0], (warning,))
    last, numbers = int(table.years[-1]), table.n[-1]
    if (own := stock.last_numbers) is not None:
        recruits = known.recruits_in(own.year, known.usual_recruits(table.recruits_of(numbers)))
        last, numbers = own.year, np.where(np.isnan(own.n), table.with_recruits(own.n, recruits), own.n)
    if ssb_year > last + 1:
        warning = note(
            "numbers_scaled_to_ssb",
            "The numbers at age end in {last}. They were carried forward with mean selectivity, and scaled "
            "to the SSB of {year}.",
            last=last,
            year=ssb_year,
        )
        return _at_last_ssb(known.carry(numbers, last, ssb_year).numbers, known, warning)
    if today <= table.years[-1] + 1:
        return Latest(last, numbers)
    warning = note(
        "numbers_carried_forward",
        "The numbers at age end in {last}, and were carried to the start of {year} with the fishing of each "
        "year and mean selectivity.",
        last=last,
        year=today,
    )
    return Latest(last, numbers, (warning,))


def _from_recruits(known: History) -> Latest | None:
    """Each year class, reduced by the F of its years. None unless the last years have both recruits and F."""
    ssb_year = first = int(known.ssb.index[-1])
    while first - 1 in known.f and known.recruits.get(first - 1, 0) > 0:
        first -= 1
    if ssb_year - first < _RECENT_YEARS:
        return None
    f, recruits = (values.loc[first:].head(_RECENT_YEARS) for values in (known.f, known.recruits))
    numbers = recruits.mean() * known.mean.per_recruit(np.array([f.mean()]))[1][0]
    numbers = known.mean.with_recruits(numbers, recruits[first])
    warning = note(
        "numbers_from_recruits",
        "The data have no numbers at age, so they were rebuilt from the recruits and F since {first}, with "
        "mean selectivity and M, and scaled to the SSB of {year}.",
        first=first,
        year=ssb_year,
    )
    return _at_last_ssb(known.carry(numbers, first, ssb_year).numbers, known, warning)


def _from_equilibrium(known: History) -> Latest:
    f = np.array([known.f.tail(_RECENT_YEARS).mean() if len(known.f) else 0.0])
    year = int(known.ssb.index[-1])
    if len(known.f):
        warning = caution(
            "numbers_from_equilibrium",
            "The data have no numbers at age, so projections start from the equilibrium age structure at F = "
            "{f:.2f}, scaled to the SSB of {year}. Their first years miss any strong or weak year class.",
            f=float(known.mean.reported_f(f)[0]),
            year=year,
        )
    else:
        warning = caution(
            "numbers_from_unfished",
            "The data have neither numbers at age nor F, so projections start from the age structure of an "
            "unfished stock, scaled to the SSB of {year}. A fished stock has fewer old fish than that, and "
            "the first years miss any strong or weak year class.",
            year=year,
        )
    return _at_last_ssb(known.mean.per_recruit(f)[1][0], known, warning)


def _at_last_ssb(numbers: Floats, known: History, warning: Caveat) -> Latest:
    """An age structure, scaled to the last SSB."""
    year = int(known.ssb.index[-1])
    f = known.last_f(year)
    for _ in range(_SCALINGS):
        numbers = numbers * known.ssb[year] / known.spawning_biomass(numbers, f)
        f = known.f_in(year, numbers)
    if not (mean := known.mean).maturity[0, mean.youngest].any():
        numbers = mean.with_recruits(numbers, known.recruits_in(year, mean.recruits_of(numbers)))
    return Latest(year, numbers, (warning,))
