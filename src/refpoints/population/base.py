"""What methods can ask of a population.

F comes in two measures. A point is in the stock's own, and a projection takes the `multiplier` of it.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np
import pandas as pd

from refpoints.arrays import Floats, Singles
from refpoints.config import StockSettings
from refpoints.kernel.harvest import NO_CLAUSES, Clauses
from refpoints.stock import Stock, error
from refpoints.tables.result import Upstream
from refpoints.text import Caveat, Text

# The Monte Carlo error of a probability is then at most 0.005.
DRAWS = 10_000
ASSESSED, GIVEN = Text("The assessment"), Text("Set by the analyst")
# Arrays of `ssb`, `catch`, `landings` and `f`, which is the multiplier.
Outcome = dict[str, Singles]


def joined(steps: Sequence[Outcome]) -> Outcome:
    """The outcome of years that were projected one after another."""
    return {name: np.concatenate([step[name] for step in steps], axis=-1) for name in steps[0]}


class Last(NamedTuple):
    """The last `year` that has a total, its `value` and its `draws`. Without an error there are no draws."""

    year: float = math.nan
    value: float = math.nan
    draws: Floats = np.empty(0)

    def below(self, level: float) -> float:
        return float((self.draws < level).mean()) if self.draws.size and not math.isnan(level) else math.nan

    def above(self, level: float) -> float:
        return float((self.draws > level).mean()) if self.draws.size and not math.isnan(level) else math.nan


@dataclass(frozen=True, eq=False)
class Dynamics:
    """What every population gives: draws of its last assessed state.

    If `relative`, every draw of the stock leaves out the error of scale that it shares with its points.
    `upstream` has the results of the stages so far, and the stock's own biology has no `scenario`.
    """

    stock: Stock
    settings: StockSettings
    relative: bool = False
    upstream: Upstream = field(default_factory=dict)
    scenario: str | None = None

    @cached_property
    def last_ssb(self) -> Last:
        """Its mean over the years that the status rests on."""
        last = self._mean_ssb() if self.stock.status_places.size > 1 else self._last("ssb", error.SSB)
        if self.relative and last.draws.size:
            return last._replace(draws=last.draws / self.scale_error(DRAWS))
        return last

    @cached_property
    def last_f(self) -> Last:
        return self._last("fbar", error.FBAR)

    def scale_error(self, count: int) -> Floats:
        """[draw]: the factor by which the stock and its estimated points are both larger than assessed."""
        return error.scale_error(self.stock, count, self.settings.seed)

    def _mean_ssb(self) -> Last:
        stock, series, places = self.stock, self.stock.series, self.stock.status_places
        assert series is not None
        last = Last(series.year[places[-1]], stock.status_ssb)
        if not error.has_error(stock) or not last.value:
            return last
        logs = error.deviations(stock, DRAWS, self.settings.seed)
        assert logs is not None
        means = (series.ssb[places] * np.exp(logs.ssb[:, places])).mean(axis=1)
        # A mean of lognormal values has a median above the mean of theirs, and would lean from the zone.
        return last._replace(draws=means * last.value / np.median(means))

    def _last(self, name: str, total: int) -> Last:
        series = self.stock.series
        if series is None or not (known := np.flatnonzero(np.isfinite(getattr(series, name)))).size:
            return Last()
        year, value = series.year[known[-1]], getattr(series, name)[known[-1]]
        if not error.has_error(self.stock, total):
            return Last(year, value)
        logs = getattr(error.deviations(self.stock, DRAWS, self.settings.seed), name)[:, known[-1]]
        return Last(year, value, value * np.exp(logs))


class LifeTable(Protocol):
    """Sums over the life of one recruit, for methods that never look at an age. See `stock.biology`."""

    @property
    def plus_group(self) -> bool: ...
    @property
    def warnings(self) -> tuple[Caveat, ...]: ...
    def per_recruit(self, multiplier: Floats) -> tuple[Floats, Floats]: ...
    def multiplier(self, reported_f: Floats) -> Floats: ...
    def reported_f(self, multiplier: Floats) -> Floats: ...
    def schedule(self) -> Floats: ...
    def table(self) -> pd.DataFrame: ...


@dataclass(frozen=True)
class Present:
    """The stock at the start of `year`, the first to be projected. What is not known is NaN.

    `ssb` is the assessment's own for that year. `f` is the multiplier of the last F that the data give.
    Those `_before` are of the year before. What it `removed` is its catch, or else its landings, and its F
    is never NaN.
    `fished_first` is the share of a year's F that comes before the SSB of that year is counted.
    """

    year: int
    ssb: float
    ssb_before: float
    ssb_before_assessed: bool
    catch_before: float
    removed_before: float
    f: float
    f_before: float
    fished_first: float = 0
    warnings: tuple[Caveat, ...] = ()


class Assumption(NamedTuple):
    """A `quantity` in the years from `first` to `last`."""

    quantity: str
    first: float
    last: float
    value: float
    source: Text


class Spread(NamedTuple):
    """The standard deviations of the logarithms of a year's catch, and of B/Bmsy and F/Fmsy at its start."""

    catch: float = 0
    biomass: float = 0
    f: float = 0


class Forecast(Protocol):
    """The stock at the start of `year`, ready for a few years of fishing.

    An outcome is [option, year], or [option, replicate, year] in a forecast of draws. It comes with the
    forecast that goes on from it.
    """

    @property
    def year(self) -> int: ...
    @property
    def f_before(self) -> Floats:
        """The multiplier of the year before."""

    def at_f(self, multiplier: Floats, years: int) -> tuple[Outcome, Forecast]: ...
    def at_catch(self, catch: Floats, years: int) -> tuple[Outcome, Forecast]:
        """A catch that the stock cannot yield is cut to what the hardest fishing takes."""

    def settled(self) -> Forecast:
        """The same stock, with a productivity that stays as it is for any number of years."""


class Ensemble(Protocol):
    """The random futures of today's stock, which every way of fishing it meets alike.

    An outcome is [option, replicate, year]. Replicate i starts from draw i of the stock, and a longer
    projection begins as a shorter one does.
    """

    @property
    def replicates(self) -> int: ...
    @property
    def first_error(self) -> Floats:
        """[replicate]: assessed over true SSB in the first year."""

    def at_f(self, multiplier: Floats, years: int) -> Outcome: ...
    def at_catch(self, catch: Floats, years: int) -> Outcome: ...
    def managed(self, rules: Floats, control: int, seen: Singles, clauses: Clauses = NO_CLAUSES) -> Outcome:
        """Under `population.rules` that see the stock times `seen` [replicate, year].

        `control` is `BY_TAC` where a rule sets a quota, with any `clauses`, and `BY_F` where its F is exact.
        """


class Projectable(Dynamics, ABC):
    """A population that can be projected. Where its data fall short, it raises `UnsupportedError`."""

    @property
    @abstractmethod
    def present(self) -> Present: ...

    @abstractmethod
    def equilibrium(self, multiplier: Floats) -> dict[str, Floats]:
        """`ssb`, `landings` and `catch` at each F, with today's productivity."""

    @abstractmethod
    def forecast(self, *, drawn: bool = False) -> Forecast:
        """From the best estimate of the stock, or else from its `DRAWS`."""

    @abstractmethod
    def ensemble(self, years: int, threads: int = 1, *, process_error: bool = True) -> Ensemble:
        """For projections of at most so many `years`."""

    @abstractmethod
    def generation_time(self) -> float: ...

    @property
    def life_table(self) -> LifeTable | None:
        """Only a population with recruits has per-recruit points."""
        return None

    def multiplier(self, reported_f: Floats) -> Floats:
        return reported_f

    def reported_f(self, multiplier: Floats) -> Floats:
        return multiplier

    def years_to_advice(self) -> int:
        """The years that pass at an unchanged F before the options, unless the analyst says otherwise."""
        return 0

    def spread(self, multiplier: float, year: int | None = None) -> Spread:
        """At that F in that `year` of the catch options, or else in the assessment's own year of advice.

        Only a population that was fitted with its points knows it.
        """
        return Spread()

    def assumptions(self, last: int) -> Iterable[Assumption]:
        """What a forecast up to the year `last` assumes of the population."""
        return ()

    def catch_by_fleet(self, forecast: Forecast, multiplier: Floats) -> dict[str, Floats]:
        """Each fleet's catch [option] in the next year of a `forecast` from the best estimate."""
        return {}

    def on_assumed_recruits(self, forecast: Forecast, multiplier: Floats) -> dict[str, Floats]:
        """The shares [option] of that year's `catch` and `ssb`, and of `ssb_after`, that are such fish."""
        return {}

    def forecast_design(self) -> dict[str, float]:
        """Its own columns of the catch options' table `design`."""
        return {}
