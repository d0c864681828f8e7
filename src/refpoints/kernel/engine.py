"""The projection engine: an age-structured stock under sixteen harvest rules at once.

All that is random is drawn beforehand, so every lane meets the same future. Each year the recruits
enter, the rule sets F from the SSB that it sees, the stock spawns, and the fish are caught or die.

A replicate's state is rows of lanes: the numbers at each age at the start of a year, the SSB of each of the
`lag` years before (oldest first), last year's quota, and last year's F.
"""

from typing import Any, NamedTuple

import numpy as np
from numba import types

from refpoints.arrays import Ints, Singles
from refpoints.kernel.harvest import NO_CLAUSES, PREVIOUS_YEAR, SAME_YEAR, Clauses, limited_change, rule_f
from refpoints.kernel.jit import array, hot_loop, inline
from refpoints.kernel.lanes import WIDTH, Lanes, empty_rows, load, spread, store
from refpoints.kernel.lanes import lane as in_lane
from refpoints.kernel.year import (
    Population,
    Year,
    catch_at,
    f_for_catch,
    fish,
    recruit,
    recruits_among,
    recruits_from,
    reference_biomass,
    spawning_biomass,
)

QUANTITIES = ("ssb", "landings", "catch", "recruits", "f")
# What the rule's value is: the F itself; the F from which a quota is set on the stock as it is seen; the
# share of the reference biomass that is the quota; or nothing, as last year's quota stands.
BY_F, BY_TAC, BY_RATE, BY_QUOTA = range(4)
# A search for an F ends within a millionth of its range.
_HALVINGS = 20


class Future(NamedTuple):
    """Arrays [replicate, year]: which curve and years apply, what is added to M at every age, and the
    factors on recruits, on F, on the stock that the rule sees, and on all weights.
    """

    curve: Ints
    biology_year: Ints
    selectivity_year: Ints
    extra_m: Singles
    recruitment: Singles
    f_error: Singles
    ssb_error: Singles
    growth: Singles


class Management(NamedTuple):
    """`rules` [row, lane] hold the five last arguments of `rule_f`, then the two of `limited_change`."""

    rules: Singles
    control: int
    clauses: Clauses = NO_CLAUSES


class Course(NamedTuple):
    """States [replicate, row, lane]. One `start` may serve all replicates, and `end` may have none.

    If `resumed`, the first year's recruits come from the curve, and not from `start`.
    """

    start: Singles
    end: Singles
    resumed: bool


def _strided(dtype: str) -> Any:
    """An input [replicate, year] that may be one value broadcast."""
    return array(dtype, 2).copy(layout="A")


_TABLE = array("float32", 2)
_CURVES = array("int64"), _TABLE, array("float32")
_GROUPS = array("float32"), types.int64
_SIGNATURE = types.none(
    types.Tuple([*[_TABLE] * 10, *_CURVES, *_GROUPS, types.boolean, types.int64, types.boolean]),
    types.Tuple([_strided("int64")] * 3 + [_strided("float32")] * 5),
    types.Tuple([_TABLE, types.int64, types.Tuple([types.int64, types.float64, types.float64, types.int64])]),
    types.Tuple([array("float32", 3), array("float32", 3, output=True), types.boolean]),
    array("float32", 2, output=True),
    array("float32", 4, output=True),
    types.int64,
)


def project(
    stock: Population, future: Future, management: Management, course: Course, out: Singles, first: int
) -> None:
    """Fills `out` [quantity, lane, replicate, year] from replicate `first` on, with the leading `QUANTITIES`
    for the leading lanes in the last years: as many of each as it has room for.
    """
    room = empty_rows(
        2 * stock.m.shape[1] + future.curve.shape[1] + stock.lag + len(QUANTITIES) * out.shape[3]
    )
    # Numba converts plain tuples to the one signature, but not named ones.
    managing = *management[:2], tuple(management.clauses)
    compiled_projection(tuple(stock), tuple(future), managing, tuple(course), room, out, first)


@inline
def _plan(stock: Population, rules: Singles) -> tuple[bool, bool, bool]:
    """The rules are `steady` if none looks at SSB. A stock is `fished_first` if this year's F acts before
    spawning, and spawns `late` if any fish die before it.
    """
    early_f, steady = _any(stock.f_before_spawning), True
    for lane in range(WIDTH):
        steady &= rules[0, lane] == rules[1, lane]
    return steady, early_f and not stock.spawns_at_last_f, early_f or _any(stock.m_before_spawning)


@inline
def _any(table: Singles) -> bool:
    """NumPy's own takes far longer to compile."""
    found = False
    for row in range(table.shape[0]):
        for column in range(table.shape[1]):
            found |= table[row, column] != 0
    return found


@inline
def _quota(
    stock: Population, numbers: Singles, now: Year, control: int, advised: Lanes, scale: float
) -> Lanes:
    """What the rule's value means in tonnes, for a stock that is seen as `scale` times its numbers."""
    if control == BY_TAC:
        return catch_at(stock, numbers, advised, now)[0] * scale
    return advised * reference_biomass(stock, numbers, now) * scale


@inline
def _ruled(rules: Singles, ssb: Lanes) -> Lanes:
    return rule_f(ssb, load(rules, 0), load(rules, 1), load(rules, 2), load(rules, 3), load(rules, 4))


@inline
def _exceeds(one: Lanes, other: Lanes) -> Lanes:
    """1 or 0, as lanes cannot branch."""
    return max(min((one - other) * 1e20, 1.0), 0.0)


@inline
def _own_spawning(stock: Population, numbers: Singles, now: Year, rules: Singles, scale: float) -> Lanes:
    """This year's SSB as it is seen, at the F that the rule gives for that very SSB."""
    f, step, ssb = spread(0), load(rules, 1), spread(0)
    for _ in range(_HALVINGS):
        step *= 0.5
        ssb = spawning_biomass(stock, numbers, f + step, now, True) * scale
        f += step * _exceeds(_ruled(rules, ssb), f + step)
    return ssb


@inline
def _within_limit(
    stock: Population,
    numbers: Singles,
    spare: Singles,
    years: tuple[Year, Year],
    clauses: Clauses,
    quota: Lanes,
    scale: float,
) -> Lanes:
    """The most of a `quota` that leaves the SSB that the rule keeps, in a stock seen as `scale` times this.

    `years` are those of the catch and of the judged spawning. Next year has this year's F and recruits.
    """
    f, step = spread(0), f_for_catch(stock, numbers, quota / scale, years[0])
    for halving in range(_HALVINGS):
        _copy(numbers, 0, spare, 0, len(numbers))
        if clauses.judged:
            fish(stock, spare, f + step, years[0], False)
        left = spawning_biomass(stock, spare, f + step, years[1], True) * scale
        safe, all_safe = _exceeds(left, spread(clauses.keeps)), halving == 0
        for each in range(WIDTH):
            all_safe &= in_lane(safe, each) == 1
        if all_safe:
            return quota
        f += step * safe
        step *= 0.5
    return min(quota, catch_at(stock, numbers, f, years[0])[0] * scale)


@hot_loop(_SIGNATURE)
def compiled_projection(
    stock_: Any, future_: Any, management_: Any, course_: Any, room: Singles, out: Singles, first: int
) -> None:
    """`room` holds rows of lanes: numbers by age, spawners by year, one replicate's record, and spare
    numbers.
    """
    stock, future, course = Population(*stock_), Future(*future_), Course(*course_)
    rules, control, clauses = management_[0], management_[1], Clauses(*management_[2])
    steady, fished_first, late = _plan(stock, rules)
    (replicates, years), kept, ages, lag = future.curve.shape, out.shape[3], stock.m.shape[1], stock.lag
    numbers, spawners, record = room[:ages], room[ages:], room[ages + years + lag :]
    spare = room[len(room) - ages :]
    # Where no rule looks at it, the SSB before fishing is only overwritten by that after.
    looks_ahead = not (steady and fished_first and control == BY_F)
    for i in range(replicates):
        state = course.start[min(i, len(course.start) - 1)]
        _copy(state, 0, numbers, 0, ages)
        _copy(state, ages, spawners, 0, lag)
        quota, f = load(state, ages + lag), load(state, ages + lag + 1)
        ssb = spread(0)
        for year in range(years):
            # An unsigned index spares each look-up the test for a negative one.
            biology, selectivity = future.biology_year[i, year], future.selectivity_year[i, year]
            now = Year(np.uint64(biology), np.uint64(selectivity), future.extra_m[i, year])
            curve, deviation, growth = (
                future.curve[i, year],
                future.recruitment[i, year],
                future.growth[i, year],
            )
            recruiting, error = year > 0 or course.resumed, future.ssb_error[i, year]
            if lag > 0 and recruiting:
                recruit(stock, numbers, recruits_from(stock, curve, load(spawners, year), deviation))
            # The rule cannot know this year's F before it sets it, so it looks ahead with last year's.
            before = ssb
            ssb = spawning_biomass(stock, numbers, f, now, late) * growth if looks_ahead else spread(0)
            f, seen = load(rules, 1), ssb * error
            if clauses.sight == PREVIOUS_YEAR:
                seen = before * error if year > 0 else spread(clauses.ssb_before)
            elif clauses.sight == SAME_YEAR:
                seen = _own_spawning(stock, numbers, now, rules, error * growth)
            # At a steady F the CPU need not wait for the SSB before it starts on the year's deaths.
            if not steady:
                f = _ruled(rules, seen)
            if control != BY_F:
                if lag == 0 and recruiting:
                    recruit(stock, numbers, recruits_from(stock, curve, ssb, deviation))
                if control != BY_QUOTA:
                    wanted = _quota(stock, numbers, now, control, f, error * growth)
                    quota = limited_change(wanted, quota, seen, load(rules, 5), load(rules, 6))
                if clauses.keeps > 0:
                    then = min(year + clauses.judged, years - 1)
                    biology, selectivity = future.biology_year[i, then], future.selectivity_year[i, then]
                    both = now, Year(np.uint64(biology), np.uint64(selectivity), now.extra_m)
                    quota = _within_limit(stock, numbers, spare, both, clauses, quota, error * growth)
                f = f_for_catch(stock, numbers, quota / growth, now)
            f *= future.f_error[i, year]
            if fished_first:
                ssb = spawning_biomass(stock, numbers, f, now, late) * growth
            store(spawners, year + lag, ssb)
            if lag == 0 and recruiting:
                recruit(stock, numbers, recruits_from(stock, curve, ssb, deviation))
            recruits, row = recruits_among(stock, numbers), year - (years - kept)
            if row < 0:
                fish(stock, numbers, f, now, False)
                continue
            landings, catch = fish(stock, numbers, f, now, True)
            for quantity, value in enumerate((ssb, landings * growth, catch * growth, recruits, f)):
                store(record, quantity * kept + row, value)
        _write_out(record, out, first + i)
        if len(course.end):
            _copy(numbers, 0, course.end[i], 0, ages)
            _copy(spawners, years, course.end[i], ages, lag)
            store(course.end[i], ages + lag, quota)
            store(course.end[i], ages + lag + 1, f)


@inline
def _copy(source: Singles, first: int, target: Singles, at: int, rows: int) -> None:
    for row in range(rows):
        store(target, at + row, load(source, first + row))


@inline
def _write_out(record: Singles, out: Singles, replicate: int) -> None:
    kept = out.shape[3]
    for quantity in range(out.shape[0]):
        rows = record[quantity * kept :]
        for lane in range(out.shape[1]):
            series = out[quantity, lane, replicate]
            for row in range(kept):
                series[row] = rows[row, lane]
