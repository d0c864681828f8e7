"""What one recruit contributes over its life at a constant F (ICES WGMG 2013, A7.2.9 and A7.2.10).

A `schedule` is an array [quantity, age] whose rows are named below. Groups lie end to end on its ages.
"""

import numpy as np
from numba import types

from refpoints.arrays import Floats
from refpoints.kernel.jit import array, entry_point, routine
from refpoints.kernel.population import alive_at_spawning, catch_factor, caught, plus_group_size, survival

# Rows of a schedule. The three weights are kg of SSB per fish, and of landings and catch per fish caught.
SELECTIVITY, M, MATURE_WEIGHT, LANDED_WEIGHT, CATCH_WEIGHT, F_BEFORE_SPAWNING, M_BEFORE_SPAWNING = range(7)
# A group's share of the recruits at its first age, and zero at the others.
ENTERING = 7
# The two terms of `catch_factor`, which are the same at all ages.
UNFISHED_EXCESS, FALL = 8, 9


@routine
def per_recruit(schedule: Floats, plus_group: bool, f: float, numbers: Floats) -> tuple[float, float, float]:
    """SSB, landings and catch per recruit in kg, where F at age is `f` × selectivity.

    Fills `numbers` [age] with the survivors at the start of each age.
    """
    ages = schedule.shape[1]
    alive, ssb, landings, catch = 0.0, 0.0, 0.0, 0.0
    for age in range(ages):
        f_age, m = f * schedule[SELECTIVITY, age], schedule[M, age]
        surviving = survival(f_age, m)
        if schedule[ENTERING, age] > 0:
            alive = schedule[ENTERING, age]
        if plus_group and (age == ages - 1 or schedule[ENTERING, age + 1] > 0):
            alive = plus_group_size(alive, surviving)
        numbers[age] = alive
        spawning = alive_at_spawning(
            f_age, m, schedule[F_BEFORE_SPAWNING, age], schedule[M_BEFORE_SPAWNING, age]
        )
        fished = alive * caught(f_age, m, surviving)
        ssb += alive * spawning * schedule[MATURE_WEIGHT, age]
        landings += fished * schedule[LANDED_WEIGHT, age]
        catch += fished * schedule[CATCH_WEIGHT, age]
        alive *= surviving
    factor = catch_factor(f, schedule[UNFISHED_EXCESS, 0], schedule[FALL, 0])
    return ssb, landings * factor, catch * factor


@entry_point(types.UniTuple(types.float64[:, ::1], 2)(array("float64", 2), types.boolean, array("float64")))
def per_recruit_curves(schedule: Floats, plus_group: bool, f: Floats) -> tuple[Floats, Floats]:
    """Per-recruit sums [(SSB, landings, catch), F] and equilibrium numbers [F, age]."""
    sums = np.empty((3, f.size))
    numbers = np.empty((f.size, schedule.shape[1]))
    for i in range(f.size):
        sums[0, i], sums[1, i], sums[2, i] = per_recruit(schedule, plus_group, f[i], numbers[i])
    return sums, numbers
