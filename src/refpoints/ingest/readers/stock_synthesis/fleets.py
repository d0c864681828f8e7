"""A run's fishing fleets: their names, and each one's share of the F, catch and landings at age."""

import re

import numpy as np

from refpoints.ingest.raw import Records
from refpoints.ingest.readers.models.fleets import fleet_shares, with_fleets
from refpoints.ingest.readers.stock_synthesis.groups import places_of
from refpoints.ingest.readers.stock_synthesis.pooling import share
from refpoints.ingest.readers.stock_synthesis.structure import Run


def with_its_fleets(table: Records, run: Run) -> Records:
    """Fleets that fish side by side share F as they share the fish killed. Surveys are left out."""
    parts = np.array(run.catch_by_fleet)[:, :-1].sum(axis=2)
    by_group = [
        parts[:, :, :, place.morph] * run.fleet_in_area[:, place.areas].max(axis=1, keepdims=True)
        for place in places_of(run)
    ]
    fishing = np.flatnonzero(parts[0].any(axis=(0, 2, 3)))
    # [fleet, year, group, age]
    killed, dead, landed = np.stack(by_group, axis=3).swapaxes(1, 2)[:, fishing]
    if fishing.size < 2:
        return table
    shares = fleet_shares(killed, share(dead, killed), np.ones(killed.shape), share(landed, killed))
    names = _names(run)
    return with_fleets(table, [names[fleet] for fleet in fishing], shares)


def _names(run: Run) -> list[str]:
    """They are on one line, or in later versions end the rows of a table. Without them, the run's numbers."""
    text = run.report.preamble("DEFINITIONS", 100 + run.fleets)
    if line := re.search(r"^ ?fleet_names?: +(.*)", text, re.IGNORECASE | re.MULTILINE):
        names = line[1].split()
    else:
        rows = re.split(r" Fleet_name *\n", text)[-1].split("\n")[: run.fleets]
        names = [row.split()[-1] for i, row in enumerate(rows, 1) if row.split()[:1] == [str(i)]]
    return names if len(set(names)) == run.fleets else [str(i + 1) for i in range(run.fleets)]
