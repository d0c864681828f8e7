"""What yearly groups under Baranov's equation only approximate: seasons, movement and Pope's catch.

They are exact at the one F at which they were made, the target.
"""

from dataclasses import replace

import numpy as np

from refpoints.arrays import Floats
from refpoints.ingest.readers.stock_synthesis.groups import places_of
from refpoints.ingest.readers.stock_synthesis.pooling import Rates, share
from refpoints.ingest.readers.stock_synthesis.structure import Run
from refpoints.kernel.history import fates
from refpoints.stock import Benchmark
from refpoints.stock.biology import benchmark_biology
from refpoints.text import Caveat, Text, caution, note

# Shares by which the yield may miss the model's own: rounding, and what is worth a caution.
_EXACT, _SMALL = 0.0005, 0.02
# Multiples of the target F: where the yield is matched, and where its error is measured.
_NEAR, _FAR = np.array([0.85, 1.15]), np.array([0.5, 1.5])
# The share by which matching may change a catch weight.
_MOST_TILT = 0.5


def matched(run: Run, target: Rates, found: Benchmark, unit: float, warnings: list[Caveat]) -> Benchmark:
    """The benchmark, whose F at age times `unit` is the `target`, with the model's slope of yield there.

    A higher F takes fish earlier in the year, when they are lighter, which one catch weight cannot follow.
    The top of the yield curve is flat, so even a small error of slope moves Bmsy. Each catch weight is
    therefore multiplied by α + βp, where p is the share of the yield that comes from that age or below.
    """
    present = {
        Text("seasons"): run.durations.size > 1,
        Text("movement between areas"): any(place.areas.size > 1 for place in places_of(run)),
        Text("catch at mid-season, by Pope's approximation"): target.calendar.popes,
    }
    parts = [name for name, holds in present.items() if holds]
    if not parts:
        return found
    ours, theirs = _yields(target, found, unit, _FAR)
    error = float(np.abs(share(ours.sum(axis=1), theirs, 1) - 1).max())
    if error < _EXACT:
        return found
    text = Text(
        "The assessment has {parts}, which a yearly stock only approximates. From half to one and a half "
        "times a target F, yield at a given SSB per recruit is up to {error:.1%} from the model's own.",
        parts=parts,
        error=error,
    )
    warnings.append(
        note("structure_pooled_closely", "{text}", text=text)
        if error < _SMALL
        else caution("structure_pooled", "{text}", text=text)
    )
    table, (ours, theirs) = found.biology, _yields(target, found, unit, _NEAR)
    by_age = table.by_group(ours).sum(axis=(0, 1))
    terms = np.array([np.ones(table.ages.size), table.in_every_group(by_age.cumsum() / by_age.sum())])
    tilt = np.linalg.lstsq(ours @ terms.T, theirs, rcond=None)[0] @ terms
    if np.abs(tilt - 1).max() < _MOST_TILT:
        weight = table.catch_weight * tilt
        table = replace(table, catch_weight=weight, landings_weight=weight)
    return replace(found, biology=table, exact=False)


def _yields(target: Rates, found: Benchmark, unit: float, multiples: Floats) -> tuple[Floats, Floats]:
    """Per recruit: ours [multiple, age], where our SSB is the model's, and the model's own [multiple]."""
    ssb, theirs = np.array([target.per_recruit(multiple) for multiple in multiples]).T
    biology, grid = benchmark_biology(found), unit * np.geomspace(0.1, 10, 400)
    f = np.interp(-ssb, -biology.per_recruit(grid)[0][0], grid)
    caught = fates(np.outer(f, biology.selectivity), biology.m).caught
    return biology.per_recruit(f)[1] * caught * biology.catch_weight, theirs
