"""A year of a surplus-production model (Pella and Tomlinson 1969), as SPiCT and JABBA step through it.

A `model` [replicate, parameter] holds K, r, the shape n, the process error σ, and the share of K below which
production is reduced. Other arrays are [option, replicate], but for `noise` and `drift` [replicate, step]:
the standard normal errors of biomass, and the factors on F.
"""

import math

import numpy as np
from numba import types

from refpoints.arrays import Floats
from refpoints.kernel.harvest import limited_change
from refpoints.kernel.jit import array, entry_point, inline, routine
from refpoints.kernel.year import HARDEST_FISHING

# Shares of K. They keep a collapsed stock, or a wild draw, finite.
_LEAST, _MOST = 1e-6, 100.0
_SECANT_STEPS, _CLOSE = 30, 1e-10
_ROWS = array("float64", 2)
_YEAR = (_ROWS, types.boolean, _ROWS, _ROWS, _ROWS, _ROWS, types.float64)


@inline
def growth(log_p: float, r: float, n: float, reduced_below: float) -> float:
    """Yearly production per unit of biomass, r(1 − P^(n − 1))/(n − 1) at P = B/K. At n = 1 it is Fox's."""
    rate = -r * log_p if n == 1 else -r * math.expm1((n - 1) * log_p) / (n - 1)
    return rate * min(math.exp(log_p) / reduced_below, 1.0) if reduced_below > 0 else rate


@routine
def _steps(
    model: Floats, continuous: bool, biomass: float, f: float, noise: Floats, drift: Floats, dt: float
) -> tuple[float, float]:
    """The catch, and the biomass after it. In each step the catch is F·B·dt.

    In `continuous` time, log B' = log B + (growth − F − σ²/2)·dt + σ·√dt·e. Otherwise F is a harvest rate,
    and B' = B·(1 + growth − F)·exp(σ·e).
    """
    k, r, n, sigma, reduced_below = model[0], model[1], model[2], model[3], model[4]
    log_p, catch, shock = math.log(biomass / k), 0.0, sigma * math.sqrt(dt)
    for step in range(noise.size):
        rate, fishing = growth(log_p, r, n, reduced_below), f * drift[step]
        if continuous:
            change = (rate - fishing - sigma * sigma / 2) * dt
        else:
            fishing = max(min(fishing, 1 + rate), 0.0)
            change = math.log(max(1 + rate - fishing, _LEAST))
        catch += fishing * k * math.exp(log_p) * dt
        log_p = max(min(log_p + change + shock * noise[step], math.log(_MOST)), math.log(_LEAST))
    return catch, k * math.exp(log_p)


@entry_point(types.float64[:, :, ::1](*_YEAR))
def fished(
    model: Floats, continuous: bool, biomass: Floats, f: Floats, noise: Floats, drift: Floats, dt: float
) -> Floats:
    """[(catch, biomass after), option, replicate]."""
    out = np.empty((2, f.shape[0], f.shape[1]))
    for option in range(f.shape[0]):
        for i in range(f.shape[1]):
            start, own = biomass[option, i], f[option, i]
            out[0, option, i], out[1, option, i] = _steps(
                model[i], continuous, start, own, noise[i], drift[i], dt
            )
    return out


@entry_point(types.float64[:, ::1](*_YEAR))
def f_for_quota(
    model: Floats, continuous: bool, biomass: Floats, quota: Floats, noise: Floats, drift: Floats, dt: float
) -> Floats:
    """By secants from zero. A quota that the stock cannot yield is fished at `HARDEST_FISHING`."""
    out = np.empty(quota.shape)
    for option in range(quota.shape[0]):
        for i in range(quota.shape[1]):
            start, wanted = biomass[option, i], quota[option, i]
            f, f_before, catch_before = min(wanted / start, HARDEST_FISHING), 0.0, 0.0
            for _ in range(_SECANT_STEPS):
                catch = _steps(model[i], continuous, start, f, noise[i], drift[i], dt)[0]
                if abs(catch - wanted) <= _CLOSE * wanted or (f == HARDEST_FISHING and catch < wanted):
                    break
                slope = max((catch - catch_before) / (f - f_before), _LEAST * start)
                f_before, catch_before = f, catch
                f = max(min(f + (wanted - catch) / slope, HARDEST_FISHING), 0.0)
            out[option, i] = f
    return out


@entry_point(types.float64[::1](array("float64"), array("float64")))
def growth_curve(model: Floats, shares: Floats) -> Floats:
    """`growth` of one model at each share of K."""
    out = np.empty(shares.size)
    for i in range(shares.size):
        out[i] = growth(math.log(shares[i]), model[1], model[2], model[4])
    return out


@entry_point(types.float64[::1](*[array("float64")] * 3, types.float64, types.float64))
def limited_quotas(wanted: Floats, last: Floats, seen: Floats, limit: float, limited_above: float) -> Floats:
    """`limited_change` in each replicate."""
    out = np.empty(wanted.size)
    for i in range(wanted.size):
        out[i] = limited_change(wanted[i], last[i], seen[i], limit, limited_above)
    return out
