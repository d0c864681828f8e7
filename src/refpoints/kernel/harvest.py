"""The harvest rule, in the one form that every framework's rule takes."""

from typing import NamedTuple

import numpy as np
from numba import types

from refpoints.arrays import Floats
from refpoints.kernel.jit import array, entry_point, inline

STRAIGHT = 0.5
# Whose spawning a rule sees: this year's at last year's F, last year's, or this year's at the rule's own F.
AT_LAST_F, PREVIOUS_YEAR, SAME_YEAR = range(3)


class Clauses(NamedTuple):
    """What a rule that sets a quota does beside its ramp.

    It has one of the three kinds of `sight`, and before the first year it saw `ssb_before`. It cuts a quota
    that would leave less SSB than it `keeps`, `judged` years later: 0 or 1.
    """

    sight: int = AT_LAST_F
    ssb_before: float = 0.0
    keeps: float = 0.0
    judged: int = 1


NO_CLAUSES = Clauses()


@inline
def rule_f(ssb: float, f_low: float, f_high: float, ssb_low: float, ssb_high: float, bend: float) -> float:
    """F is `f_low` up to `ssb_low`, and rises to `f_high` at `ssb_high`.

    At the share u of the way, it has risen by u(1 − x)/(x + u(1 − 2x)), as on NAFO's leaf. The `bend` x
    lies strictly between 0 and 1, and is the u at which F is half way up: 0.5 gives a straight line.
    """
    position = max(min((ssb - ssb_low) / (ssb_high - ssb_low), 1.0), 0.0)
    rise = position * (1.0 - bend) / (bend + position * (1.0 - 2.0 * bend))
    return f_low + (f_high - f_low) * rise


@inline
def limited_change(wanted: float, last: float, ssb: float, limit: float, limited_above: float) -> float:
    """A quota within the share `limit` of the `last`, unless SSB is too low or the fishery was closed."""
    # Lanes cannot branch, so each condition is a step that rises from 0 to 1 within a kilogram.
    applies = max(min(min(ssb - limited_above, last) * 1e3, 1.0), 0.0)
    return applies * max(min(wanted, last * (1.0 + limit)), last * (1.0 - limit)) + (1.0 - applies) * wanted


@entry_point(types.float64[::1](array("float64"), types.UniTuple(types.float64, 5)))
def rule_curve(ssb: Floats, rule: tuple[float, float, float, float, float]) -> Floats:
    """`rule_f` at each SSB."""
    f = np.empty(ssb.size)
    for i in range(ssb.size):
        f[i] = rule_f(ssb[i], rule[0], rule[1], rule[2], rule[3], rule[4])
    return f
