"""A harvest rule under test: what it sees, and how it performs, from arrays [replicate, year].

Each measure comes with its Monte Carlo error.
"""

import math
from typing import NamedTuple

import numpy as np

from refpoints.arrays import Bools, Floats, Singles
from refpoints.config.rule_test import RuleTestSettings
from refpoints.population.base import Ensemble
from refpoints.population.noise import assessment_error
from refpoints.summaries import interval, percentile
from refpoints.text import Text


class Measure(NamedTuple):
    """The fields are those of an `Estimate`."""

    value: float
    mc_error: float = math.nan
    replicate_p05: float = math.nan
    replicate_p95: float = math.nan
    reason: Text | None = None


def seen_by_rule(ensemble: Ensemble, settings: RuleTestSettings, seed: int) -> Singles:
    """The factors by which the rule sees the stock: an AR(1) series that goes on from today's error."""
    rho = settings.assessment_rho
    seen = assessment_error(settings.assessment_sd, rho, (ensemble.replicates, settings.years), seed)
    memory = rho ** np.arange(settings.years)
    return (seen * (ensemble.first_error[:, None] / seen[:, :1]) ** memory).astype(np.float32)


def mean_of(each: Floats | Singles | Bools) -> Measure:
    """From one value for each replicate."""
    values = each.astype(np.float64)
    return Measure(float(values.mean()), float(values.std() / math.sqrt(values.size)))


def risks(below: Bools) -> dict[str, Measure]:
    """ICES's types: the mean yearly chance of being below Blim, that of at least once, and the highest."""
    return {
        "risk1": mean_of(below.mean(axis=1)),
        "risk2": mean_of(below.max(axis=1)),
        "risk3": mean_of(below[:, below.mean(axis=0).argmax()]),
    }


def mean_yield(landings: Singles) -> Measure:
    """The spread is that of the replicates' own means."""
    each = landings.mean(axis=1, dtype=np.float64)
    low, high = interval(each)
    return mean_of(each)._replace(replicate_p05=low, replicate_p95=high)


def catch_change(catch: Singles) -> Measure:
    """Σ|C[y] − C[y−1]| / ΣC[y−1] over years and replicates, which a closed year leaves finite."""
    change, before = (part.sum(axis=1, dtype=np.float64) for part in (np.abs(np.diff(catch)), catch[:, :-1]))
    if not before.any():
        return Measure(math.nan, reason=Text("nothing is caught"))
    ratio = float(change.sum() / before.sum())
    return Measure(ratio, mean_of(change - ratio * before).mc_error / float(before.mean()))


def years_to_rebuild(ssb: Singles, point: float) -> Measure:
    """The median of the years until SSB first reaches `point`: zero if it does so in the first."""
    reached = ssb >= point
    waits = np.where(reached.any(axis=1), reached.argmax(axis=1), np.inf)
    median, step = percentile(waits, 0.5), 0.5 / math.sqrt(waits.size)
    if math.isnan(median):
        reason = Text(
            "only {share:.0%} of the replicates reach it within {years} years",
            share=float(np.isfinite(waits).mean()),
            years=ssb.shape[1],
        )
        return Measure(math.nan, reason=reason)
    error = (percentile(waits, 0.5 + step) - percentile(waits, 0.5 - step)) / 2
    return Measure(median, error, *interval(waits))


def years_until_safe(risk: Floats, long_years: int, tolerance: float) -> float:
    """The years after which `risk` stays within `tolerance`; NaN unless that spans the long term."""
    wait = int(np.flatnonzero(risk > tolerance).max(initial=-1)) + 1
    return wait if wait <= risk.size - long_years else math.nan


def verdict(risk: Floats, unfished: Floats, long_years: int, tolerance: float) -> str:
    """What the yearly risk under a rule means, beside that without fishing.

    `precautionary`: accepted in every year. `too_risky`: not accepted, where no fishing would be.
    `slow`: even no fishing fails at first, and the rule fails for longer. `rebuilding`: it fails only as
    long as no fishing does. `out_of_reach`: even no fishing fails in the long term.
    """
    wait, least = (years_until_safe(values, long_years, tolerance) for values in (risk, unfished))
    if wait == 0:
        return "precautionary"
    if math.isnan(wait):
        return "out_of_reach" if math.isnan(least) else "too_risky"
    if least == 0:
        return "too_risky"
    return "slow" if wait > least else "rebuilding"


def in_percent(tolerance: float) -> Text:
    """As the analyst wrote it: 5%, or 2.5%."""
    whole = math.isclose(100 * tolerance, round(100 * tolerance))
    return (
        Text("{share:.0%}", share=float(tolerance)) if whole else Text("{share:.1%}", share=float(tolerance))
    )
