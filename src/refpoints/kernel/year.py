"""The steps of one year, on the `numbers` [age, lane] of one replicate."""

from typing import NamedTuple

import numpy as np

from refpoints.arrays import Ints, Singles
from refpoints.kernel.curves import expected_recruits
from refpoints.kernel.jit import inline
from refpoints.kernel.lanes import Lanes, load, spread, store
from refpoints.kernel.population import alive_at_spawning, catch_factor, caught, survival

# Far less than one fish, in thousands. It keeps a collapsed stock out of the slow, denormal numbers.
FEWEST = 1e-12
# A quota that the stock cannot yield is fished at this F, and falls short.
HARDEST_FISHING = 5.0
_NEWTON_STEPS = 8


class Population(NamedTuple):
    """Arrays [year, age]: `selectivity` and `landed_fraction` by selectivity year, the rest by biology year.

    `reference_weight` is what a fish adds to the biomass that a harvest rate applies to.
    `catch_trend` [year, 2] holds the two terms of `catch_factor`.
    The curves are `models`, `parameters` and `caps`, as in `kernel.curves`.
    Groups of `group_ages` ages each lie end to end, and have these `shares` [group] of the recruits.
    With `spawns_at_last_f`, the fishing before spawning is at last year's F, as in the R package `msy`.
    """

    selectivity: Singles
    landed_fraction: Singles
    m: Singles
    mature_weight: Singles
    landings_weight: Singles
    catch_weight: Singles
    reference_weight: Singles
    f_before_spawning: Singles
    m_before_spawning: Singles
    catch_trend: Singles
    models: Ints
    parameters: Singles
    caps: Singles
    shares: Singles
    group_ages: int
    plus_group: bool
    lag: int
    spawns_at_last_f: bool


class Year(NamedTuple):
    """One replicate's conditions in one year."""

    biology: np.uint64
    selectivity: np.uint64
    extra_m: float


@inline
def spawning_biomass(stock: Population, numbers: Singles, f: Lanes, now: Year, late: bool) -> Lanes:
    """Spawning is `late` if any fish die before it."""
    b, s, extra_m = now
    ssb = spread(0)
    for age in range(len(numbers)):
        mature = load(numbers, age) * stock.mature_weight[b, age]
        if late:
            mature *= alive_at_spawning(
                f * stock.selectivity[s, age],
                stock.m[b, age] + extra_m,
                stock.f_before_spawning[b, age],
                stock.m_before_spawning[b, age],
            )
        ssb += mature
    return ssb


@inline
def fish(stock: Population, numbers: Singles, f: Lanes, now: Year, weigh: bool) -> tuple[Lanes, Lanes]:
    """Move the survivors up one age, keeping the same recruits. Return landings and catch if `weigh`."""
    (b, s, extra_m), recruits = now, recruits_among(stock, numbers)
    landings, catch, entering = spread(0), spread(0), load(numbers, 0)
    for age in range(len(numbers)):
        alive, f_age, m = load(numbers, age), f * stock.selectivity[s, age], stock.m[b, age] + extra_m
        surviving = survival(f_age, m)
        if weigh:
            fished = alive * caught(f_age, m, surviving)
            landings += fished * (stock.landed_fraction[s, age] * stock.landings_weight[b, age])
            catch += fished * stock.catch_weight[b, age]
        store(numbers, age, entering)
        entering = max(alive * surviving, FEWEST)
    if stock.plus_group:
        store(numbers, len(numbers) - 1, load(numbers, len(numbers) - 1) + entering)
    # The oldest survivors of a group have moved into the first age of the next.
    for group in range(1, len(stock.shares)):
        first = group * stock.group_ages
        if stock.plus_group:
            store(numbers, first - 1, load(numbers, first - 1) + load(numbers, first))
        store(numbers, first, recruits * stock.shares[group])
    factor = catch_factor(f, stock.catch_trend[b, 0], stock.catch_trend[b, 1])
    return landings * factor, catch * factor


@inline
def recruit(stock: Population, numbers: Singles, recruits: Lanes) -> None:
    """Each group takes its share."""
    for group in range(len(stock.shares)):
        store(numbers, group * stock.group_ages, recruits * stock.shares[group])


@inline
def recruits_among(stock: Population, numbers: Singles) -> Lanes:
    recruits = load(numbers, 0)
    for group in range(1, len(stock.shares)):
        recruits += load(numbers, group * stock.group_ages)
    return recruits


@inline
def recruits_from(stock: Population, curve: int, ssb: Lanes, deviation: float) -> Lanes:
    expected = min(expected_recruits(stock.models[curve], stock.parameters, curve, ssb), stock.caps[curve])
    return max(expected * deviation, FEWEST)


@inline
def reference_biomass(stock: Population, numbers: Singles, now: Year) -> Lanes:
    """At the start of the year."""
    biomass = spread(0)
    for age in range(len(numbers)):
        biomass += load(numbers, age) * stock.reference_weight[now.biology, age]
    return biomass


@inline
def catch_at(stock: Population, numbers: Singles, f: Lanes, now: Year) -> tuple[Lanes, Lanes]:
    """The catch that an F would take, and its slope against F."""
    b, s, extra_m = now
    catch, slope = spread(0), spread(0)
    for age in range(len(numbers)):
        selectivity, m = stock.selectivity[s, age], stock.m[b, age] + extra_m
        biomass, f_age = load(numbers, age) * stock.catch_weight[b, age], f * selectivity
        surviving, z = survival(f_age, m), f_age + m
        catch += biomass * caught(f_age, m, surviving)
        slope += biomass * selectivity * (m * (1 - surviving) / z + f_age * surviving) / z
    # The factor changes slowly enough to be left out of the slope.
    factor = catch_factor(f, stock.catch_trend[b, 0], stock.catch_trend[b, 1])
    return catch * factor, slope * factor


@inline
def f_for_catch(stock: Population, numbers: Singles, quota: Lanes, now: Year) -> Lanes:
    """Catch rises ever more slowly with F, so Newton's steps from zero never overshoot."""
    f = spread(0)
    for _ in range(_NEWTON_STEPS):
        catch, slope = catch_at(stock, numbers, f, now)
        f = max(min(f + (quota - catch) / max(slope, FEWEST), HARDEST_FISHING), 0.0)
    return f
