"""Refuse settings that cannot fit in memory, before any job starts."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress

from refpoints.config.source import Key
from refpoints.config.stock import StockSettings

LIMIT_VARIABLE = "REFPOINTS_MEMORY_MB"


def arrays_mb(settings: StockSettings) -> dict[str, float]:
    """Roughly, the largest arrays of the methods in use, by the key that they grow with."""
    draws, methods = settings.recruitment.draws, settings.chosen_methods()
    eqsim, masking, loop = settings.eqsim, settings.masking, settings.index_rules.closed_loop
    traced = len(eqsim.trajectories) * eqsim.years * min(eqsim.trajectory_replicates, draws)
    sizes = {
        "eqsim.f_steps": eqsim.f_steps * (1e5 + 8 * draws),
        "eqsim.years": 4e4 * eqsim.years,
        "eqsim.kept_years": 400 * min(draws, 1000) * eqsim.kept_years,
        "eqsim.trajectories": 500 * traced,
        "projection.replicates": 5000 * settings.projection.replicates,
        "projection.years": 4e4 * settings.projection.years,
        "stochsim.replicates": 250 * settings.stochsim.replicates * settings.stochsim.kept_years,
        "masking.replicates": 300 * masking.replicates * masking.years,
        "plotmsy.draws": 12_000 * settings.plotmsy.draws,
        "nsr.draws": 8000 * settings.nsr.draws,
        "rule_test.years": 220 * draws * settings.rule_test.years,
        "index_rules.closed_loop.replicates": 1200 * loop.replicates * loop.years if loop else 0,
    }
    in_use = {key: size / 1e6 for key, size in sizes.items() if key.partition(".")[0] in methods}
    return {"recruitment.draws": 7000 * draws * bool(methods) / 1e6, **in_use}


def too_large(settings: StockSettings) -> Iterator[tuple[Key, str, str]]:
    """The key that is most to blame, with the problem and its cure."""
    limit, (key, needed) = memory_limit_mb(), max(arrays_mb(settings).items(), key=lambda item: item[1])
    if needed > limit:
        yield (
            tuple(key.split(".")),
            f"this would need about {needed:,.0f} MB of memory, and there are {limit:,.0f} MB",
            f"Lower it. If the jobs run on a larger machine, set {LIMIT_VARIABLE} to its memory.",
        )


def memory_limit_mb() -> float:
    """What the environment says, or else this machine's memory; no limit where that is unknown."""
    with suppress(KeyError, ValueError):
        return float(os.environ[LIMIT_VARIABLE])
    with suppress(AttributeError, OSError, ValueError):
        return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 1e6
    return math.inf
