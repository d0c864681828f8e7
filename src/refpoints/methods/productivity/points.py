"""The per-recruit and MSY points of many biologies at once, as each would have alone."""

from collections.abc import Callable, Sequence

import numpy as np

from refpoints.arrays import Floats
from refpoints.config.proxies import spr_percent
from refpoints.kernel.per_recruit import per_recruit_curves
from refpoints.methods.crossing import first_zero
from refpoints.methods.per_recruit import F_GRID
from refpoints.methods.production import points_of_each
from refpoints.methods.proxies import USUAL_PROXY
from refpoints.recruitment.curves import Curves
from refpoints.stock.biology import Biology

OF_CURVE = ("fmsy", "bmsy", "msy", "fcrash", "b0")
_FISHING = {"f01", "f40", "fmsy", "fcrash"}
_STEP, _ZOOMS = 1e-6, 5
_COARSE = F_GRID[::10]


def points_of(biologies: Sequence[Biology], curve: Curves | None, recruits: float) -> dict[str, Floats]:
    """Each [biology], and NaN where there is none.

    `spr0`, `f01` and `f40` are per recruit, and `b_f40` and `yield_f40` are those of so many `recruits`.
    `b0`, `fmsy`, `bmsy`, `msy` and `fcrash` are the equilibrium of the `curve`.
    """
    schedules, plus_group = np.array([one.schedule() for one in biologies]), biologies[0].plus_group

    def sums(f: Floats) -> Floats:
        """[(SSB, landings, catch), biology, F]"""
        pairs = zip(schedules, np.ascontiguousarray(f), strict=True)
        return np.stack([per_recruit_curves(one, plus_group, own)[0] for one, own in pairs], axis=1)

    def slope(f: Floats) -> Floats:
        above, below = np.split(sums(np.hstack([f + _STEP, f - _STEP]))[1], 2, axis=1)
        return (above - below) / (2 * _STEP)

    zero = np.zeros((len(schedules), 1))
    spr0, first_slope = sums(zero)[0], slope(zero)
    f40 = _zeros(lambda f: sums(f)[0] - spr0 * spr_percent(USUAL_PROXY) / 100, len(zero))
    f01 = _zeros(lambda f: slope(f) - 0.1 * first_slope, len(zero))
    ssb, landings, _ = np.where(np.isnan(f40), np.nan, recruits * sums(np.nan_to_num(f40)[:, None])[..., 0])
    found = {"spr0": spr0[:, 0], "f01": f01, "f40": f40, "b_f40": ssb, "yield_f40": landings}
    return _reported(biologies, found) | points_of_curve(biologies, curve)


def points_of_curve(biologies: Sequence[Biology], curve: Curves | None) -> dict[str, Floats]:
    """The equilibrium alone. All its points are zero where the stock cannot replace itself."""
    values = np.full((len(OF_CURVE), len(biologies)), np.nan)
    if curve is not None:
        schedules, copies = (
            np.array([one.schedule() for one in biologies]),
            np.zeros(len(biologies), np.int64),
        )
        values = points_of_each(schedules, biologies[0].plus_group, curve.subset(copies))
        values[:3, np.isinf(values[0]) | np.isinf(values[4])] = np.nan
    return _reported(biologies, dict(zip(OF_CURVE, np.where(np.isinf(values), np.nan, values), strict=True)))


def _reported(biologies: Sequence[Biology], found: dict[str, Floats]) -> dict[str, Floats]:
    """With each F in the stock's own measure."""
    for name in found.keys() & _FISHING if biologies[0].numbers_weighted else ():
        own = zip(biologies, np.nan_to_num(found[name])[:, None], strict=True)
        found[name] = 0 * found[name] + np.concatenate([one.reported_f(f) for one, f in own])
    return found


def _zeros(falling: Callable[[Floats], Floats], count: int) -> Floats:
    """Where each of so many functions of F [function, F] first falls to zero; NaN if it does not."""
    f, rows = np.tile(_COARSE, (count, 1)), np.arange(count)
    for _ in range(_ZOOMS):
        place = first_zero(falling(f), np.arange(f.shape[1], dtype=np.float64))
        found = np.isfinite(place) & (place > 0)
        after = np.ceil(np.where(found, place, 1)).astype(np.int64)
        low, high = f[rows, after - 1], f[rows, after]
        f = np.linspace(low, high, 5, axis=1)
    return np.where(found, high - (after - place) * (high - low), np.nan)
