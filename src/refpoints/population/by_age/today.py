"""Today's stock: the assessment, carried to the start of the first year whose fishing is not yet known.

Every projection of the stock as it is starts here, so that all agree with each other and with the status.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from refpoints.arrays import Floats
from refpoints.errors import UnsupportedError
from refpoints.kernel.year import HARDEST_FISHING
from refpoints.population.by_age.engine import Recent, State
from refpoints.population.by_age.history import History, Latest, Passage, history, latest_numbers
from refpoints.stock import Stock
from refpoints.stock.biology import Biology
from refpoints.stock.error import deviations, has_error, last_deviations, scale_error
from refpoints.text import Caveat, Text, caution, grave, note

# Numbers whose SSB is further than these factors from the assessment's are worth a word, and are suspect.
_APART, _FAR = 1.05, 1.5


@dataclass(frozen=True, eq=False)
class Today:
    """`state` is the best estimate of the stock at the start of `year`, the first to be projected.

    `ssb` is the assessment's own for that year, or NaN. At last year's F, a projection from `state` has that
    SSB in its first year. `f` is the last F that the data give, as a multiplier of selectivity, or NaN.
    The state carries the recent biology, so every projection from it has the same in its first years.
    If `relative`, the replicates leave out the error of scale that the stock shares with its points.
    """

    state: State
    year: int
    warnings: tuple[Caveat, ...]
    f: float
    ssb: float
    stock: Stock
    known: History
    latest: Latest
    relative: bool = False

    @property
    def uncertain(self) -> bool:
        """Whether the assessment has an error, so that the replicates differ."""
        return has_error(self.stock)

    @property
    def ssb_before(self) -> float:
        """That of the year before `year`."""
        passage = self.known.carry(self.latest.numbers, self.latest.year, self.year)
        return float(_state(self.known, passage, self.year, 1).spawners[0])

    def replicates(self, n: int, seed: int) -> State:
        """`state` with a leading axis of the first `n` draws of the assessment's error, if it has one.

        Replicate i has the SSB that draw i gives the status. A known catch is the same in all.
        """
        if not self.uncertain:
            return self.state
        state = self._true_states(n, seed)
        if not self.relative:
            return state
        scale = scale_error(self.stock, n, seed)
        return replace(
            state,
            numbers=state.numbers / scale[:, None],
            spawners=state.spawners / scale[:, None],
            scale=scale,
        )

    def _true_states(self, n: int, seed: int) -> State:
        known, (first, numbers, _) = replace(self.known, error=deviations(self.stock, n, seed)), self.latest
        at_age, f_error = last_deviations(self.stock, n, seed), None
        if at_age is not None and at_age.year == first and known.table is not None:
            numbers, f_error = numbers * np.exp(at_age.n), np.exp(at_age.f)
        else:
            recruits, young = known.recruits_in(first, math.nan), known.mean.youngest
            numbers = np.outer(known.factor("ssb", first), numbers)
            if first in known.recruits and not known.mean.maturity[0, young].any():
                numbers[:, young] = np.outer(recruits, self.latest.numbers[young]) / known.recruits[first]
        passage = known.carry(numbers, first, self.year, f_error)
        state = _state(known, passage, self.year, np.shape(self.state.spawners)[-1])
        state = replace(self.state, numbers=state.numbers, spawners=state.spawners, f=state.f)
        if state.mature_weight is None or math.isnan(self.ssb):
            return state
        scale = self.ssb * known.factor("ssb", self.year) / self.spawning_biomass(state)
        return replace(state, numbers=state.numbers * np.where(state.mature_weight > 0, scale[:, None], 1))

    def spawning_biomass(self, state: State) -> Floats:
        """The SSB that `state`, or each of its replicates, has in `year` at last year's F."""
        return self.known.spawning_biomass(state.numbers, state.f, state.mature_weight)


def today(
    stock: Stock,
    biology: Biology,
    lag: int,
    recent: Biology | None = None,
    recruits: Mapping[int, float] | None = None,
) -> Today:
    """The stock from which to project with `biology`, for recruits that enter `lag` years after spawning.

    Any `recent` biology bridges the years up to today, and holds in the first years after it. Any
    `recruits` by year are known, where the numbers at age do not have them.
    """
    known = replace(history(stock, biology), mean=(recent or biology).averaged())
    if known.ssb.empty:
        raise UnsupportedError(
            Text("there is no SSB from which to start a projection"), "Add a series under `data`."
        )
    fished = [int(values.index[-1]) + 1 for values in (known.f, known.removed) if len(values)]
    year = max([int(known.ssb.index[-1]), *fished])
    if given := {entry: count for entry, count in (recruits or {}).items() if entry <= year}:
        known = replace(known, recruits=pd.Series(given).combine_first(known.recruits).sort_index())
    latest = latest_numbers(stock, known, year)
    passage = known.carry(latest.numbers, latest.year, year)
    undated = known.table is not None and known.table.n is not None and known.table.years is None
    state = replace(_state(known, passage, year, lag), resumed=not undated and year not in known.recruits)
    state = replace(state, mature_weight=_mature_weight(stock, known, state, year))
    warnings = (*latest.warnings, *_catches_taken(known, passage), *_against_ssb(known, state, year, undated))
    if recent:
        state, warnings = (
            replace(state, recent=Recent(known.mean)),
            (*warnings, *_against_last_year(known, state, year), *recent.warnings),
        )
    f = float(known.f.iloc[-1]) if len(known.f) else math.nan
    return Today(state, year, warnings, f, float(known.ssb.get(year, math.nan)), stock, known, latest)


def _state(known: History, passage: Passage, year: int, lag: int) -> State:
    """The spawners of a year are the assessment's, or else those of the numbers that passed through it."""
    spawners = np.empty((*passage.numbers.shape[:-1], lag))
    for column, past in enumerate(range(year - lag, year)):
        assessed = np.interp(past, known.ssb.index, known.ssb) * known.factor("ssb", past)
        spawners[..., column] = passage.ssb.get(past, assessed) if past > known.ssb.index[-1] else assessed
    f = passage.f.get(year - 1, known.last_f(year))
    return State(passage.numbers, spawners, known.removed.get(year - 1, 0.0), f)


def _mature_weight(stock: Stock, known: History, state: State, year: int) -> Floats | None:
    """That of the last year with any, scaled to the assessment's SSB of `year`. None if it says neither."""
    table, last = known.table or known.mean, stock.last_numbers if known.table else None
    own = [getattr(last, name, None) for name in ("maturity", "stock_weight")]
    maturity, weight = (
        older[-1] if newer is None else newer
        for newer, older in zip(own, (table.maturity, table.stock_weight), strict=True)
    )
    mature = maturity * weight
    if year not in known.ssb:
        return mature if last and last.year == year and own[1] is not None else None
    if state.resumed and mature[~table.youngest].any():
        # Recruits that are yet to be drawn must not move an SSB that is known.
        mature[table.youngest] = 0
    return mature * known.ssb[year] / known.spawning_biomass(state.numbers, state.f, mature)


def _catches_taken(known: History, passage: Passage) -> Iterator[Caveat]:
    for year in filter(known.from_catch, passage.f):
        f = float(passage.f[year])
        if math.isclose(f, HARDEST_FISHING):
            yield grave(
                "catch_exceeds_stock",
                "The stock cannot have yielded the catch of {year}; check that catch and its unit.",
                year=year,
            )
        else:
            yield note(
                "f_from_catch",
                "The data give a catch for {year} but no F. That catch was taken from the stock, at "
                "F = {f:.2f}.",
                year=year,
                f=float(known.mean.reported_f(np.array([f]))[0]),
            )


def _against_last_year(known: History, state: State, year: int) -> Iterator[Caveat]:
    """A first year that has mean weights and maturity can leap away from the status on those alone."""
    if state.mature_weight is not None or (table := known.table) is None or table.years is None:
        return
    last = known.spawning_biomass(state.numbers, state.f, table.maturity[-1] * table.stock_weight[-1])
    ratio = float(known.spawning_biomass(state.numbers, state.f) / last)
    if not 1 / _APART < ratio < _APART:
        yield caution(
            "last_biology_differs",
            "Projections have mean weights and maturity, which give {year} {ratio:.2f} times the SSB that "
            "those of {last} would. Part of the projected change in SSB comes from this alone.",
            year=year,
            ratio=ratio,
            last=int(table.years[-1]),
        )


def _against_ssb(known: History, state: State, year: int, undated: bool) -> Iterator[Caveat]:
    if year not in known.ssb and not undated:
        return
    ratio = float(known.spawning_biomass(state.numbers, state.f) / known.ssb.iloc[-1])
    if undated and not 1 / _FAR < ratio < _FAR:
        yield grave(
            "numbers_contradict_ssb",
            "The numbers at age give {ratio:.2g} times the last SSB of the series; check their year and "
            "their unit.",
            ratio=ratio,
        )
    elif year in known.ssb and not 1 / _APART < ratio < _APART:
        yield caution(
            "mean_biology_differs",
            "Projections start from the assessment's SSB of {year}, and then go on with mean weights and "
            "maturity, which would give that year {ratio:.2f} times as much. Part of the change in SSB that "
            "follows comes from this alone.",
            year=year,
            ratio=ratio,
        )
