"""A run over values of F that suit the stock: a first even scan, extended and refined where points fall.

Steps are divided until they are under a seventh of Fmsy near the top of the yield curve, 4% of F about a risk
or crash point, and 1% of F at a cliff.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from refpoints.arrays import Floats
from refpoints.kernel.lanes import WIDTH
from refpoints.methods.eqsim.points import Reader
from refpoints.methods.eqsim.scan import Drawn, Eqsim
from refpoints.methods.eqsim.tally import Columns, Tally, spread_of
from refpoints.methods.per_recruit import HIGHEST_F
from refpoints.methods.production import production_points

_ROUNDS = 8
# The widest step of F, as a share of F: near the top of the yield curve, about a point, and at a cliff.
_NEAR_PEAK, _ABOUT_POINT, _AT_CLIFF = 1 / 7, 0.04, 0.01
_FINEST_STEP = 0.0005
_CLIFF = 0.15
# Yield is past its peak when it has been below this share of it for more steps than are smoothed together.
_HIGH, _STEPS_PAST = 0.9, 5


@dataclass(frozen=True, eq=False)
class Run:
    """`even` are the values of F over which yield is smoothed. A run `for_yield` gives the MSY points."""

    eqsim: Eqsim
    tally: Tally
    even: Floats
    for_yield: bool
    later_fmsy: tuple[Floats, ...] = ()

    @cached_property
    def reader(self) -> Reader:
        return Reader(self.tally.f, np.isin(self.tally.f, self.even))

    @cached_property
    def points(self) -> dict[str, float]:
        return self._read(self.tally.curves)

    @cached_property
    def errors(self) -> dict[str, float]:
        """Each point's Monte Carlo standard error; NaN where other random numbers might lose the point."""
        if not self.eqsim.batched:
            return dict.fromkeys(self.points, math.nan)
        others = [self._read(curves) for curves in self.tally.perturbed()]
        return {name: spread_of([other[name] for other in others]) for name in self.points}

    def _read(self, curves: Columns) -> dict[str, float]:
        points = self.reader.risk_points(curves, self.eqsim.blim)
        if self.for_yield:
            points |= self.reader.msy_points(curves, self.eqsim.settings.maximise)
            points |= self.reader.crash_points(curves)
        return points

    @cached_property
    def each_fmsy(self) -> Floats:
        """Each replicate's own Fmsy."""
        return np.concatenate([self.reader.each_fmsy(self.tally.yields), *self.later_fmsy])

    def another_chunk(self, chunk: slice) -> Columns:
        """The summary of more replicates at the same F, small enough to store."""
        tally = self.eqsim.scan(self.tally.f, chunk)
        batches = {f"batch_{name}": values for name, values in tally.batches.items()}
        return tally.curves | batches | {"each_fmsy": self.reader.each_fmsy(tally.yields)}

    def pooled_with(self, chunks: Sequence[Columns]) -> Run:
        """With more replicates, a percentile is the mean of the chunks' own."""
        if not chunks:
            return self
        later = tuple(chunk["each_fmsy"] for chunk in chunks)
        sizes = [self.tally.yields.shape[1], *map(len, later)]

        def mean(first: Columns, prefix: str) -> Columns:
            return {
                name: np.average([values, *(chunk[prefix + name] for chunk in chunks)], 0, sizes)
                for name, values in first.items()
            }

        tally = replace(
            self.tally, curves=mean(self.tally.curves, ""), batches=mean(self.tally.batches, "batch_")
        )
        return replace(self, tally=tally, later_fmsy=later)


def first_scan(eqsim: Eqsim) -> Floats:
    """Even steps to `f_max`, or to beyond the typical draw's deterministic Fcrash or Fmsy."""
    highest = eqsim.settings.f_max
    if highest is None:
        points = production_points(eqsim.biology, eqsim.curves.subset(eqsim.chunks()[0]))
        highest = np.clip(
            min(1.4 * np.median(points["Fcrash"]), 4 * np.median(points["Fmsy"])), 0.05, HIGHEST_F
        )
        # Two figures, so that the last bits of another CPU do not move every F.
        highest = float(f"{highest:.2g}")
    return np.linspace(0, highest, eqsim.settings.f_steps)


def finest_steps(eqsim: Eqsim, f: Floats) -> Floats:
    """Every F that `explore` might try for a risk point, from its first scan `f`."""
    f = np.union1d(f, _beyond(eqsim, f[-1]))
    while (wide := _too_wide(f)).any():
        f = np.union1d(f, _divided(f, wide, 4))
    return f


def explore(eqsim: Eqsim, f: Floats, for_yield: bool = False) -> Run:
    """Run the first chunk of replicates at `f`, and at more F until every point is pinned down."""
    drawn = eqsim.kept_futures()
    run = Run(eqsim, eqsim.scan(f, eqsim.chunks()[0], drawn), f, for_yield)
    return _refined(run, drawn, lambda run: (_more_even(run), _about_points(run)))


def explore_yield(eqsim: Eqsim, f: Floats, reach: float = 0) -> Run:
    """`explore` for Fmsy and its range alone, and for the curves up to Fmsy or to F = `reach`.

    It stops where yield is well past its peak, and so would miss a second, higher one.
    """
    chunk, drawn = eqsim.chunks()[0], eqsim.kept_futures()

    def is_past(tally: Tally) -> bool:
        curve = tally.curves[f"{eqsim.settings.maximise}_p50"]
        return bool(curve[-_STEPS_PAST:].max() < _HIGH * curve.max() and tally.f[-1] >= reach)

    tally = eqsim.scan(f[: 2 * WIDTH], chunk, drawn)
    while not (past := is_past(tally)) and (later := f[tally.f.size :][:WIDTH]).size:
        tally = Tally.side_by_side([tally, eqsim.scan(later, chunk, drawn)])

    def wanted(run: Run) -> tuple[Floats, Floats]:
        even = _about_peak(run) if past else _more_even(run)
        # While the peak may yet move, it is not known which steps lie below it.
        return even, _about_points(run, math.inf if even.size else max(run.points["Fmsy"], reach))

    return _refined(Run(eqsim, tally, tally.f, True), drawn, wanted)


def explore_about(eqsim: Eqsim, f: Floats, at: float) -> Run:
    """`explore` for the curves at one F alone: in the step of `f` that holds it."""
    if not 0 < at <= f[-1]:
        return explore(eqsim, f)
    step, drawn = f[np.searchsorted(f, at) - 1 :][:2], eqsim.kept_futures()
    run = Run(eqsim, eqsim.scan(step, eqsim.chunks()[0], drawn), step, False)
    return _refined(run, drawn, lambda run: (np.empty(0), _about_points(run)))


def _refined(run: Run, drawn: Drawn | None, wanted: Callable[[Run], tuple[Floats, Floats]]) -> Run:
    """Add the values of F that are `wanted`, even ones and others, until there are none."""
    for _ in range(_ROUNDS):
        even, others = wanted(run)
        more = np.setdiff1d(np.concatenate([even, others]), run.tally.f)
        if even.size + more.size == 0:
            break
        tallies = (
            [run.tally, run.eqsim.scan(more, run.eqsim.chunks()[0], drawn)] if more.size else [run.tally]
        )
        run = replace(run, tally=Tally.side_by_side(tallies), even=np.union1d(run.even, even))
    return run


def _more_even(run: Run) -> Floats:
    return np.concatenate([_extension(run), _about_peak(run)])


def _extension(run: Run) -> Floats:
    return _beyond(run.eqsim, run.tally.f[-1]) if math.inf in run.points.values() else np.empty(0)


def _beyond(eqsim: Eqsim, highest: float) -> Floats:
    if eqsim.settings.f_max or highest >= HIGHEST_F:
        return np.empty(0)
    return np.geomspace(highest, HIGHEST_F, 17)[1:]


def _about_peak(run: Run) -> Floats:
    if not run.for_yield:
        return np.empty(0)
    f, curve = run.even, run.tally.curves[f"{run.eqsim.settings.maximise}_p50"][run.reader.even]
    peak, steps = int(curve.argmax()), np.diff(f)
    if peak == 0:
        return np.empty(0)
    high = (curve[:-1] > _HIGH * curve[peak]) | (f[:-1] < f[peak])
    coarse = high & (steps > _NEAR_PEAK * np.maximum(f[1:], f[peak]))
    cliff = (
        (curve[:-1] > _HIGH * curve[peak])
        & (np.diff(curve) < -_CLIFF * curve[peak])
        & (steps > _AT_CLIFF * f[1:])
    )
    wide = steps > _FINEST_STEP
    return np.concatenate([_divided(f, coarse & wide, 2), _divided(f, cliff & wide, 4)])


def _about_points(run: Run, highest: float = math.inf) -> Floats:
    f = run.tally.f
    found = [value for name, value in run.points.items() if name.startswith(("F0", "F1", "F5", "Fcrash"))]
    holds = np.any([(f[:-1] <= value) & (value <= f[1:]) for value in [math.nan, *found]], axis=0)
    return _divided(f, holds & _too_wide(f) & (f[:-1] <= highest), 4)


def _too_wide(f: Floats) -> np.ndarray:
    """The steps of `f` from which a point may not be read."""
    return np.diff(f) > np.maximum(_ABOUT_POINT * f[1:], _FINEST_STEP)


def _divided(f: Floats, chosen: np.ndarray, parts: int) -> Floats:
    """The values that cut each `chosen` step of `f` into equal parts."""
    return (f[:-1][chosen] + np.diff(f)[chosen] * np.arange(1, parts)[:, None] / parts).ravel()
