"""Split a change in the points among its causes, by Shapley's values."""

import itertools
import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from refpoints.arrays import Floats
from refpoints.methods.productivity.points import points_of
from refpoints.recruitment.curves import Curves
from refpoints.stock.biology import Biology
from refpoints.stock.yearly import TRAITS

CAUSES = ("recruitment", *TRAITS)
# The second pair needs no curve.
_POINTS = (("msy", "bmsy"), ("yield_f40", "b_f40"))


class Productivity(NamedTuple):
    """`recruits` is the mean of the year classes that the `curve` was fitted to."""

    biology: Biology
    curve: Curves | None
    recruits: float


def causes_of_change(whole: Productivity, in_use: Productivity) -> pd.DataFrame:
    """A row for `msy` and for `bmsy`: `whole_series`, `in_use`, and each cause's part of the difference.

    Where some mix of the two has no MSY, the rows are `yield_f40` and `b_f40`, or else there are none.
    """
    old, new = whole.biology.averaged(), in_use.biology.averaged()
    mixes = [
        replace(old, **_traits(new, taken)) for taken in itertools.product((False, True), repeat=len(TRAITS))
    ]
    before = points_of(mixes, whole.curve, whole.recruits)
    same = whole.curve is in_use.curve and whole.recruits == in_use.recruits
    after = before if same else points_of(mixes, in_use.curve, in_use.recruits)
    rows = []
    for names in _POINTS:
        values = {name: np.array([before[name], after[name]]) for name in names}
        if all(np.isfinite(own).all() for own in values.values()):
            rows = [
                (name, own[0, 0], own[-1, -1], *_shapley(own.reshape([2] * len(CAUSES))))
                for name, own in values.items()
            ]
            break
    return pd.DataFrame(rows, columns=["name", "whole_series", "in_use", *CAUSES])


def _traits(biology: Biology, taken: tuple[bool, ...]) -> dict[str, Any]:
    return {
        name: getattr(biology, name) for names in itertools.compress(TRAITS.values(), taken) for name in names
    }


def _shapley(values: Floats) -> list[float]:
    """Each cause's effect, averaged over every order of making the changes, so that the parts add up.

    `values` has an axis for each cause, which is 0 before its change and 1 after it.
    """
    n = values.ndim
    earlier = np.indices([2] * (n - 1)).sum(axis=0)
    weights = np.array([1 / (n * math.comb(n - 1, k)) for k in range(n)])[earlier]
    return [float((weights * np.diff(values, axis=axis).squeeze(axis)).sum()) for axis in range(n)]
