"""Run the engine over any number of harvest rules and replicates."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from refpoints.arrays import Floats, Ints, Singles
from refpoints.kernel.engine import BY_F, QUANTITIES, Course, Future, Management, project
from refpoints.kernel.harvest import NO_CLAUSES, Clauses
from refpoints.kernel.jit import in_threads
from refpoints.kernel.lanes import WIDTH
from refpoints.kernel.ranking import order_statistics
from refpoints.kernel.year import Population
from refpoints.population.noise import Shape, constant
from refpoints.population.rules import Values
from refpoints.recruitment.curves import Curves
from refpoints.stock.biology import Biology

# Each block of replicates has its own random stream, so no result depends on how blocks are shared out.
BLOCK = 125
# The most that one pass of the engine records, in bytes, unless sixteen rules alone need more.
_MEMORY = 200e6
_BY_YEAR = Population._fields[: Population._fields.index("models")]
# Recent biology holds for the years of a forecast: the intermediate one, that of the advice, and the next.
# It then fades, as a sudden change of weights would look like a jump in SSB.
HELD_YEARS, FADING_YEARS = 3, 5


@dataclass(frozen=True, eq=False)
class Recent:
    """The `biology` and selectivity with which a projection began, `elapsed` years ago, and which is `held`
    for so many. A table has one row, or one for each year until the last of them stands.
    """

    biology: Biology
    elapsed: int = 0
    held: int = HELD_YEARS

    def in_year(self, step: int = 0) -> Biology:
        """The one row of the year that is `step` years from now."""
        tables: dict[str, Any] = {
            name: values[[min(self.elapsed + step, len(values) - 1)]]
            for name, values in vars(self.biology).items()
            if isinstance(values, np.ndarray) and values.ndim == 2 and len(values) > 1
        }
        return replace(self.biology, **tables) if tables else self.biology

    def shares(self) -> Floats:
        """[year]: its weight against the long-term biology, from this year until it has none."""
        fading = np.linspace(1, 0, FADING_YEARS + 2)[1:-1]
        return np.append(np.ones(self.held), fading)[self.elapsed :]

    def after(self, years: int) -> Recent | None:
        later = replace(self, elapsed=self.elapsed + years)
        return later if later.shares().size else None


@dataclass(frozen=True, eq=False)
class State:
    """A stock at the start of a year. Each array broadcasts to [rule, replicate], with a last axis of ages
    for `numbers`, and of the `lag` years before (oldest first) for `spawners`.

    `quota` and `f` are last year's. If `resumed`, the first age is yet to be recruited from the curve.
    Where the assessment gives this year's SSB, `mature_weight` [age] is what yields it, in this year alone.
    With `recent`, the first years have that biology, whatever the long term's.
    The real stock is `scale` [replicate] times this one. Catches and quotas are always real tonnes.
    """

    numbers: Floats
    spawners: Floats
    quota: Values = 0
    f: Values = 0
    resumed: bool = False
    mature_weight: Floats | None = None
    recent: Recent | None = None
    scale: Values = 1.0

    def rows(self, count: int, lag: int) -> Floats:
        """[rule, replicate, row], as the engine keeps it, for `count` rules."""
        spawners = np.broadcast_to(self.spawners, (*np.shape(self.spawners)[:-1], lag))
        parts = [
            np.asarray(self.numbers),
            spawners,
            *(np.asarray(x)[..., None] for x in (self.quota / self.scale, self.f)),
        ]
        shape = np.broadcast_shapes((count, 1), *(part.shape[:-1] for part in parts))
        return np.concatenate([np.broadcast_to(part, (*shape, part.shape[-1])) for part in parts], axis=-1)

    def later(self, rows: Singles, lag: int, years: int) -> State:
        """The state that the engine's `rows` hold after so many `years`."""
        values, ages = rows.astype(np.float64), rows.shape[-1] - lag - 2
        return State(
            numbers=values[..., :ages],
            spawners=values[..., ages:-2],
            quota=values[..., -2] * self.scale,
            f=values[..., -1],
            resumed=True,
            recent=self.recent and self.recent.after(years),
            scale=self.scale,
        )


def future_of(shape: Shape, curve: Ints | int = 0, **drawn: Ints | Singles) -> Future:
    """What is not `drawn` is the first year of biology and selectivity, with no noise.

    Any `curve` that broadcasts to [replicate, year] will do.
    """
    first, one = np.broadcast_to(np.int64(0), shape), constant(1, shape)
    calm = Future(
        curve=np.broadcast_to(np.asarray(curve, np.int64), shape),
        biology_year=first,
        selectivity_year=first,
        extra_m=constant(0, shape),
        recruitment=one,
        f_error=one,
        ssb_error=one,
        growth=one,
    )
    return calm._replace(**drawn)  # type: ignore[arg-type]


def own_curves(block: slice) -> Ints:
    """[replicate, 1]: each replicate keeps to the curve of its own number."""
    return np.arange(block.start, block.stop)[:, None]


def for_engine(
    biology: Biology, curves: Curves, lag: int, reference_weight: Floats | None = None
) -> Population:
    """The engine's view of a stock whose recruits enter `lag` years after spawning.

    A harvest rate applies to the biomass by `reference_weight` [year, age], or else by mature weight.
    """
    tables = _tables(biology)
    tables["reference_weight"] = tables["mature_weight"] if reference_weight is None else reference_weight
    recruitment = curves.models, _single(curves.parameters), _single(curves.cap)
    by_year = (_single(tables[name]) for name in _BY_YEAR)
    groups = _single(biology.shares), biology.distinct_ages.size
    return Population._make([*by_year, *recruitment, *groups, biology.plus_group, lag, False])


def _tables(biology: Biology) -> dict[str, Floats]:
    own = {name: getattr(biology, name) for name in _BY_YEAR if hasattr(biology, name)}
    trend = np.tile(biology.catch_trend, (len(biology.m), 1))
    return own | {"mature_weight": biology.maturity * biology.stock_weight, "catch_trend": trend}


@dataclass(frozen=True)
class Simulation:
    """`future(block)` draws the future of a slice of the replicates. The last `kept` years are recorded.

    `control` says what the rules' values are, as in `kernel.engine`, and `clauses` what else they do.
    """

    stock: Population
    future: Callable[[slice], Future]
    replicates: int
    kept: int
    threads: int = 1
    control: int = BY_F
    clauses: Clauses = NO_CLAUSES

    def run(self, rules: Floats, numbers: Floats, ssb: Floats, last: str) -> Iterator[dict[str, Singles]]:
        """Project from `numbers` [rule, age] and earlier `ssb` [rule].

        Yields the `QUANTITIES` up to `last`, each [rule, replicate, year], for a few rules at a time.
        """
        names = QUANTITIES[: QUANTITIES.index(last) + 1]
        f = rules[1, :, None] if self.control == BY_F else 0
        start = State(numbers[:, None], ssb[:, None, None], f=f).rows(len(ssb), self.stock.lag)
        group_bytes = 4 * len(names) * WIDTH * self.replicates * self.kept
        at_once = WIDTH * max(1, int(_MEMORY // group_bytes))
        for first in range(0, len(ssb), at_once):
            part = slice(first, first + at_once)
            for out, _ in self._record(rules[:, part], start[part], len(names), False, 0):
                yield dict(zip(names, out, strict=True))

    def advance(self, rules: Floats, state: State) -> tuple[dict[str, Singles], State]:
        """All `QUANTITIES` [rule, replicate, year], and the state after them, from which to go on.

        To go on from a state with recent biology, all the years must be `kept`.
        """
        start = state.rows(rules.shape[1], self.stock.lag)
        own = self._opening_with(state)
        groups = own._record(rules, start, len(QUANTITIES), state.resumed, self.replicates)
        outcome = np.concatenate([out for out, _ in groups], axis=1)
        end = np.concatenate([end for _, end in groups], axis=2).transpose(2, 0, 1)[: rules.shape[1]]
        found = dict(zip(QUANTITIES, outcome, strict=True))
        for name in ("catch", "landings"):
            found[name] *= np.asarray(state.scale, np.float32)[..., None]
        return found, state.later(end, self.stock.lag, self.kept)

    def _opening_with(self, state: State) -> Simulation:
        """The same, but the first years have the state's own biology, mixed with the year that is drawn.

        Each table gains a copy of its rows for each of those years.
        """
        if state.recent is None and state.mature_weight is None:
            return self
        shares = state.recent.shares() if state.recent else np.ones(1)
        recent = [_tables(state.recent.in_year(step)) if state.recent else {} for step in range(shares.size)]
        longer: dict[str, Any] = {}
        for name in _BY_YEAR:
            table = getattr(self.stock, name)
            mean = table.mean(axis=0)
            mixed = [s * own.get(name, mean) + (1 - s) * table for s, own in zip(shares, recent, strict=True)]
            if name == "mature_weight" and state.mature_weight is not None:
                mixed[0] = np.broadcast_to(state.mature_weight, table.shape)
            longer[name] = _single(np.vstack([table, *mixed]))

        def future(block: slice) -> Future:
            drawn = self.future(block)
            copy = 1 + np.arange(drawn.curve.shape[1])
            copy[shares.size :] = 0
            return drawn._replace(
                biology_year=drawn.biology_year + copy * len(self.stock.m),
                selectivity_year=drawn.selectivity_year + copy * len(self.stock.selectivity),
            )

        return replace(self, stock=self.stock._replace(**longer), future=future)

    def _record(
        self, rules: Floats, start: Floats, quantities: int, resumed: bool, ends: int
    ) -> list[tuple[Singles, Singles]]:
        """The record, and the end states of the first `ends` replicates, for each sixteen rules."""
        groups = []
        for first in range(0, len(start), WIDTH):
            used = min(WIDTH, len(start) - first)
            lanes = first + np.minimum(np.arange(WIDTH), used - 1)
            out = np.empty((quantities, used, self.replicates, self.kept), np.float32)
            end = np.empty((ends, start.shape[2], WIDTH), np.float32)
            management = Management(_single(rules[:, lanes]), self.control, self.clauses)
            groups.append((management, _single(start[lanes].transpose(1, 2, 0)), out, end))

        def work(block: slice) -> None:
            future = self.future(block)
            for management, states, out, end in groups:
                course = Course(states[block] if len(states) > 1 else states, end[block], resumed)
                project(self.stock, future, management, course, out, block.start)

        in_threads(work, self.replicates, BLOCK, self.threads)
        return [(out, end) for _, _, out, end in groups]


def percentiles(values: Singles, percents: Sequence[float], threads: int = 1) -> Floats:
    """[row, percent]: the nearest-rank percentiles of all the values in each row of an engine's record."""
    pooled = values.reshape(len(values), -1)
    ranks = np.rint(np.array(percents) / 100 * (pooled.shape[1] - 1)).astype(np.int64)
    share = math.ceil(len(pooled) / threads)
    return np.concatenate(
        in_threads(lambda rows: order_statistics(pooled[rows], ranks), len(pooled), share, threads)
    )


def _single(values: Floats) -> Singles:
    return np.ascontiguousarray(values, dtype=np.float32)
