"""What yearly groups under Baranov's equation only approximate: seasons, movement and Pope's catch.

They are exact at the one F at which they were made, the target.
"""

from dataclasses import replace

import numpy as np

from refpoints.arrays import Floats
from refpoints.ingest.readers.stock_synthesis.groups import places_of
from refpoints.ingest.readers.stock_synthesis.pooling import Rates, share
from refpoints.ingest.readers.stock_synthesis.structure import Run
from refpoints.stock import Benchmark
from refpoints.stock.biology import benchmark_biology
from refpoints.text import Caveat, Text, caution, note

# Shares by which the yield may miss the model's own: rounding, and what is worth a caution.
_EXACT, _SMALL = 0.0005, 0.02
# Multiples of the target F: where the yield is matched, and where its error is measured.
_NEAR, _FAR = np.array([0.85, 1.15]), np.array([0.5, 1.5])
# A steeper trend could make the catch fall as F rises.
_STEEPEST = 0.3


def matched(run: Run, target: Rates, found: Benchmark, unit: float, warnings: list[Caveat]) -> Benchmark:
    """The benchmark, whose F at age times `unit` is the `target`, with the model's slope of yield there.

    A higher F takes fish earlier in the year, when they are lighter. Under Pope's approximation, it leaves
    fewer of the most selected age than an exponential does. The top of the yield curve is flat, so even a
    small error of slope moves Bmsy far. The yield is therefore given a trend with F.
    """
    present = {
        Text("seasons"): run.durations.size > 1,
        Text("movement between areas"): any(place.areas.size > 1 for place in places_of(run)),
        Text("catch at mid-season, by Pope's approximation"): target.calendar.popes,
    }
    parts = [name for name, holds in present.items() if holds]
    if not parts:
        return found
    ratios, f = _yield_ratios(target, found, unit, _NEAR)
    unfished = float(np.clip(unit * (ratios[0] - ratios[1]) / (f[1] - f[0]), -_STEEPEST, _STEEPEST))
    corrected = replace(found, catch_trend=(unfished, unfished / unit), exact=False)
    error, left = (
        float(np.abs(1 / _yield_ratios(target, one, unit, _FAR)[0] - 1).max()) for one in (found, corrected)
    )
    if not error > _EXACT:
        return found
    text = Text(
        "The assessment has {parts}, which a yearly stock only approximates. From half to one and a half "
        "times a target F, yield at a given SSB per recruit is up to {error:.1%} from the model's own, or "
        "{left:.1%} where the assessment's own curve and biology are used.",
        parts=parts,
        error=error,
        left=left,
    )
    warnings.append(
        note("structure_pooled_closely", "{text}", text=text)
        if error < _SMALL
        else caution("structure_pooled", "{text}", text=text)
    )
    return corrected


def _yield_ratios(target: Rates, found: Benchmark, unit: float, multiples: Floats) -> tuple[Floats, Floats]:
    """The model's yield per recruit over ours, where the SSB per recruit is the same; and our F there."""
    ssb, theirs = np.array([target.per_recruit(multiple) for multiple in multiples]).T
    biology, grid = benchmark_biology(found), unit * np.geomspace(0.1, 10, 400)
    f = np.interp(-ssb, -biology.per_recruit(grid)[0][0], grid)
    return share(theirs, biology.per_recruit(f)[0][2], 1), f
