"""The population equations, for one age in one year (ICES WGMG 2013, A7.2.2 to A7.2.5).

`f` and `m` are that age's fishing and natural mortality. Per-recruit sums and the projection engine
are both built from these.
"""

from refpoints.kernel.jit import inline
from refpoints.kernel.maths import exp


@inline
def survival(f: float, m: float) -> float:
    """The share that lives through the year, exp(−Z)."""
    return exp(-(f + m))


@inline
def caught(f: float, m: float, surviving: float) -> float:
    """Baranov's share caught in the year, F/Z·(1 − exp(−Z)). M is always positive, so Z is."""
    return f / (f + m) * (1 - surviving)


@inline
def alive_at_spawning(f: float, m: float, f_before_spawning: float, m_before_spawning: float) -> float:
    """The share that lives from the start of the year to spawning."""
    return survival(f * f_before_spawning, m * m_before_spawning)


@inline
def plus_group_size(entering: float, surviving: float) -> float:
    """The equilibrium size of a plus group: the sum of all the cohorts that have entered it."""
    return entering / (1 - surviving)


@inline
def catch_factor(f: float, unfished: float, fall: float) -> float:
    """On the weight of the whole catch at an Fbar `f`: 1 + `unfished` − `fall`·f, within 1 ± `unfished`.

    It stands for what a yearly step misses of a model with seasons or the like. Elsewhere both are zero.
    """
    return max(min(f * -fall + unfished, abs(unfished)), -abs(unfished)) + 1.0
