"""The groups of a run: which morphs and areas each one is, its name, and its share of the recruits."""

from dataclasses import replace
from functools import reduce

import numpy as np

from refpoints.arrays import Floats
from refpoints.ingest.readers.stock_synthesis.pooling import Place, share
from refpoints.ingest.readers.stock_synthesis.structure import TRACE, Run
from refpoints.stock import Group
from refpoints.text import Text


def places_of(run: Run) -> list[Place]:
    """Each morph, in each set of areas that its fish move between, if any of it ever settles there."""
    places = []
    for morph in range(run.morphs.size):
        moves = run.rates.calendar.movement[:, morph].any(axis=(0, 1)) | np.eye(run.areas, dtype=bool)
        linked = np.linalg.matrix_power(moves | moves.T, run.areas)
        places += [Place(morph, np.flatnonzero(linked[first])) for first in np.unique(linked.argmax(axis=1))]
    return [place for place in places if place.of(run.rates.settlers).any()]


def groups_of(run: Run) -> tuple[Group, ...]:
    """None for a stock of one. A name says only what tells the groups apart."""
    places = places_of(run)
    if len(places) == 1:
        return ()
    traits = [_traits(run, place) for place in places]
    telling = [kind for kind in zip(*traits, strict=True) if len(set(map(str, kind))) > 1]
    names = (reduce(_joined, parts) for parts in zip(*telling, strict=True))
    shares = replace(run.rates, settlers=settlers(run)).shares(places)[0]
    return tuple(map(Group, names, shares.tolist()))


def _traits(run: Run, place: Place) -> list[Text]:
    morph, areas = place.morph, (place.areas + 1).tolist()
    return [
        Text("females") if run.sex[morph] == 1 else Text("males"),
        Text("growth pattern {number}", number=int(run.pattern[morph])),
        Text("settlement {number}", number=int(run.settlement[morph])),
        Text("platoon {number}", number=int(run.platoons[morph, : morph + 1].sum())),
        Text("area {number}", number=areas[0]) if len(areas) == 1 else Text("areas {numbers}", numbers=areas),
    ]


def _joined(first: Text, second: Text) -> Text:
    return Text("{first}, {second}", first=first, second=second)


def settlers(run: Run) -> Floats:
    """[1, season, area, morph], for each recruit of the benchmark years."""
    return np.maximum(_as_in_benchmark(run), TRACE * run.rates.settlers.max(axis=0))


def _as_in_benchmark(run: Run) -> Floats:
    """The virgin recruits, shared among areas and times of settlement as in the benchmark years."""
    virgin = run.rates.settlers[-1:]
    table = run.report.optional("RECRUITMENT_DIST_(?:Bmark|BENCHMARK\\S*)", "area")
    if table is None or not table.rows:
        return virgin
    parts = [name for name in ("frac/sex", "recr_dist_f", "recr_dist_m", "value") if name in table.header]
    timing = table.whole("settlement" if "settlement" in table.header else "seas")
    wanted = np.zeros(virgin.shape[2:])
    late = np.zeros(virgin.shape[2:])
    within = table.numbers("time_w/in_seas") if "time_w/in_seas" in table.header else 0 * timing
    values = sum((table.numbers(name) for name in parts), np.zeros(timing.size))
    groups = (run.pattern[:, None] == run.pattern) & (run.settlement[:, None] == run.settlement)
    for pattern, when, area, value, delay in zip(
        table.whole("gp"), timing, table.index("area"), values, within, strict=True
    ):
        own = (run.pattern == pattern) & (run.settlement == when)
        wanted[area, own] += value
        late[area, own] = delay
    # Fish that settle within a season are counted as if they had been dying from its start.
    m = run.rates.m[-1, ..., 0] / run.durations[:, None, None]
    settled = (virgin[0] * np.exp(-m * late)).sum(axis=0) @ groups
    total = (wanted / groups.sum(axis=0)).sum()
    return virgin * share(wanted / total, settled) if total > 0 else virgin
