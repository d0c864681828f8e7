"""The long-term distribution at each F, in a form that can be extended by more F.

A Monte Carlo error comes from batches of the replicates. Each batch's departure from the mean curves, scaled
to the whole sample, is added to the curves, and the points are read again. Beyond one chunk of replicates, a
percentile is the mean over the chunks.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from refpoints.arrays import Floats, Singles
from refpoints.config.eqsim import EqsimSettings
from refpoints.population.by_age.engine import percentiles
from refpoints.summaries import risk_below

PERCENTILES = (5, 10, 25, 50, 75, 95)
BATCHES = 20
# The percentiles that a reference point is read from, and that so need a Monte Carlo error.
_BATCHED = {"ssb": (5, 10, 50), "landings": (50,), "catch": (5, 50)}
Columns = dict[str, Floats]


@dataclass(frozen=True, eq=False)
class Tally:
    """`curves` [F] such as `ssb_p05`; `batches` [F, batch], some of the same from parts of the replicates;
    and `yields` [F, replicate], each replicate's mean.
    """

    f: Floats
    curves: Columns
    batches: Columns
    yields: Singles

    @staticmethod
    def side_by_side(parts: Sequence[Tally]) -> Tally:
        """The same replicates at more values of F."""
        order = np.argsort(np.concatenate([part.f for part in parts]))

        def joined(columns: list[Columns]) -> Columns:
            return {name: np.concatenate([part[name] for part in columns])[order] for name in columns[0]}

        return Tally(
            np.concatenate([part.f for part in parts])[order],
            joined([part.curves for part in parts]),
            joined([part.batches for part in parts]),
            np.concatenate([part.yields for part in parts])[order],
        )

    def perturbed(self) -> list[Columns]:
        """The curves as other random numbers might have given them, one set for each batch."""
        count = next(iter(self.batches.values())).shape[1]
        noise = {name: batch_noise(values) for name, values in self.batches.items()}
        return [
            self.curves | {name: self.curves[name] + values[:, batch] for name, values in noise.items()}
            for batch in range(count)
        ]

    def table(self) -> pd.DataFrame:
        return pd.DataFrame({"f": self.f} | self.curves)


def batch_percentiles(values: Singles, percents: Sequence[float]) -> Floats:
    """[percent, F, batch], from the engine's record [F, replicate, year]."""
    count = min(BATCHES, values.shape[1])
    parts = values[:, : values.shape[1] // count * count].reshape(len(values) * count, -1)
    return percentiles(parts, percents).T.reshape(len(percents), len(values), count)


def batch_noise(batches: Floats) -> Floats:
    """[F, batch]: how far each batch's curve lies from their mean, scaled to the noise of all together."""
    return (batches - batches.mean(axis=1, keepdims=True)) / np.sqrt(batches.shape[1])


def spread_of(points: Sequence[float]) -> float:
    """The standard deviation of a point over the perturbed curves; NaN if any of them loses it."""
    return float(np.std(points, ddof=1)) if len(points) > 1 and np.isfinite(points).all() else math.nan


def tally(
    f: Floats, outcome: dict[str, Singles], blim: float, options: EqsimSettings, batched: bool = True
) -> Tally:
    """Summarise the engine's `outcome` [F, replicate, year]. Without `catch`, all of it is landed."""
    curves: Columns = {}
    batches: Columns = {}
    count = min(BATCHES, outcome["ssb"].shape[1])
    sums = {name: values.sum(axis=2) for name, values in outcome.items() if name != "ssb"}
    for name, values in outcome.items():
        for percent, column in zip(PERCENTILES, percentiles(values, PERCENTILES).T, strict=True):
            curves[f"{name}_p{percent:02}"] = column
        wanted = _BATCHED["catch" if name == "landings" and "catch" not in outcome else name]
        if batched:
            for percent, column in zip(wanted, batch_percentiles(values, wanted), strict=True):
                batches[f"{name}_p{percent:02}"] = column
        if name != "ssb":
            curves[f"{name}_mean"], batches[f"{name}_mean"] = _means(values, sums[name], count, options.trim)
    if "catch" not in outcome:
        for columns in (curves, batches):
            columns |= {
                key.replace("landings", "catch"): columns[key] for key in columns if "landings" in key
            }
    ssb = outcome["ssb"]
    curves["risk_blim"] = np.array([risk_below(row.ravel(), blim) if blim > 0 else np.nan for row in ssb])
    return Tally(f, curves, batches, sums.get(options.maximise, sums["landings"]) / ssb.shape[2])


def _means(values: Singles, yearly: Singles, count: int, trim: tuple[float, float]) -> tuple[Floats, Floats]:
    """The mean [F] of the values between two quantiles, and that of each batch [F, batch].

    `yearly` [F, replicate] is the sum of all the values over the years.
    """
    kept = np.full(values.shape[:2], values.shape[2])
    if trim != (0, 1):
        low, high = percentiles(values, [100 * share for share in trim]).T[:, :, None, None]
        inside = (values >= low) & (values <= high)
        yearly, kept = (values * inside).sum(axis=2), inside.sum(axis=2)
    sums = yearly.astype(np.float64)
    starts = np.arange(count) * (values.shape[1] // count)
    in_batch = np.add.reduceat(sums, starts, axis=1) / np.maximum(np.add.reduceat(kept, starts, axis=1), 1)
    return sums.sum(axis=1) / kept.sum(axis=1), in_batch
