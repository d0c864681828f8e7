"""Reference points that need no stock–recruit curve (ICES WGMG 2013, A7.2 and A7.4)."""

import math
from collections.abc import Callable

import numpy as np

from refpoints.arrays import Floats
from refpoints.methods.crossing import first_zero
from refpoints.population.base import LifeTable
from refpoints.tables import Estimate
from refpoints.tables.result import PER_YEAR, SSB_PER_RECRUIT
from refpoints.text import Text

# No stock is fished this hard on purpose. A point beyond it is reported as not existing.
HIGHEST_F = 5.0
F_GRID = np.concatenate([[0], np.geomspace(0.002, HIGHEST_F, 160)])
SPR_PERCENTS = (20, 25, 30, 35, 40)
_STEP = 1e-6


def per_recruit_points(biology: LifeTable) -> dict[str, float]:
    """F0.1, Fmax and the F at each percentage of unfished SSB per recruit. Infinite beyond `HIGHEST_F`."""

    def slope(f: Floats) -> Floats:
        ypr = biology.per_recruit(np.concatenate([f + _STEP, f - _STEP]))[0][1]
        return (ypr[: f.size] - ypr[f.size :]) / (2 * _STEP)

    _, ypr, _ = biology.per_recruit(F_GRID)[0]
    peak, slope_at_origin = int(ypr.argmax()), slope(F_GRID[:1])[0]
    points = {
        "F0.1": zoomed_zero(lambda f: slope(f) - 0.1 * slope_at_origin, F_GRID),
        "Fmax": zoomed_zero(slope, F_GRID[max(peak - 1, 0) :]),
    }
    points = dict(zip(points, reported(biology, np.array(list(points.values()))).tolist(), strict=True))
    return points | {f"F{percent}%": f_at_spr(biology, percent) for percent in SPR_PERCENTS}


def f_at_spr(biology: LifeTable, percent: float) -> float:
    """The F that leaves this percentage of unfished SSB per recruit. Infinite beyond `HIGHEST_F`."""
    target = biology.per_recruit(F_GRID[:1])[0][0, 0] * percent / 100
    multiplier = zoomed_zero(lambda f: biology.per_recruit(f)[0][0] - target, F_GRID)
    return float(reported(biology, np.array([multiplier]))[0])


def per_recruit_estimates(biology: LifeTable, scenario: str) -> list[Estimate]:
    rows = [
        Estimate("per_recruit", name, f, PER_YEAR, scenario)
        if math.isfinite(f)
        else Estimate("per_recruit", name, math.nan, PER_YEAR, scenario, reason=_why_missing(name))
        for name, f in per_recruit_points(biology).items()
    ]
    unfished = float(biology.per_recruit(F_GRID[:1])[0][0, 0])
    return [*rows, Estimate("per_recruit", "SPR0", unfished, SSB_PER_RECRUIT, scenario)]


def reported(biology: LifeTable, multiplier: Floats) -> Floats:
    """`LifeTable.reported_f`, leaving infinite values as they are."""
    finite = np.isfinite(multiplier)
    return np.where(finite, biology.reported_f(np.where(finite, multiplier, 0)), multiplier)


def _why_missing(name: str) -> Text:
    if name == "Fmax":
        return Text("yield per recruit has no maximum below F = {f:g}", f=HIGHEST_F)
    return Text("it is not reached below F = {f:g}", f=HIGHEST_F)


def zoomed_zero(falling: Callable[[Floats], Floats], grid: Floats) -> float:
    """Where a function first falls to zero, by zooming in on a grid."""
    for _ in range(3):
        values = falling(grid)
        after = int((values <= 0).argmax())
        if after == 0:
            return math.inf
        (zero,) = first_zero(values[None], grid)
        grid = np.linspace(grid[after - 1], grid[after], 17)
    return float(zero)
