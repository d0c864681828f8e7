"""How a curve fits beside the others of its method and scenario."""

import math
from dataclasses import replace

from scipy.special import chdtrc

from refpoints.recruitment.persistence import unbiased, variance_inflation
from refpoints.tables import Estimate, Result
from refpoints.tables.result import Upstream


def criterion(found: Result, row: Estimate) -> float:
    """The method's own AIC of the curve, or else that of the lognormal fit. A mixture comes first."""
    if row.model == "weighted":
        return -math.inf
    rows = found.select(method=row.method, scenario=row.scenario, model=row.model, name="AIC")
    rows = rows or found.select(method="recruitment", model=row.model, name="AICc")
    return rows[0].value if rows else math.inf


def p_against_best(found: Result, upstream: Upstream) -> dict[tuple[str, str, str], float]:
    """By method, scenario and model, the chance that a true curve fits so much worse than the best credible.

    The excess of AIC is divided by the inflation that autocorrelation causes, and is taken as χ² with one
    degree of freedom. Only credible curves that have a criterion are listed.
    """
    scores: dict[tuple[str, str], dict[str, float]] = {}
    for row in found.select(name="Fmsy"):
        if row.credible and row.model and math.isfinite(score := criterion(found, row)):
            scores.setdefault((row.method, row.scenario), {})[row.model] = score
    inflation = _inflation(upstream.get("recruitment", Result()))
    return {
        (*group, model): float(chdtrc(1, (score - min(own.values())) / inflation))
        for group, own in scores.items()
        for model, score in own.items()
    }


def _inflation(recruitment: Result) -> float:
    """From the curve that leaves the least autocorrelation, as a wrong shape adds some."""
    rhos = [row.value for row in recruitment.select(name="rho_observed")]
    if not rhos:
        return 1
    return variance_inflation(unbiased(min(rhos), int(recruitment.tables["pairs"].used.sum())))


def rival_values(
    found: Result, row: Estimate, p: dict[tuple[str, str, str], float], significance: float
) -> list[float]:
    """The values of this estimate under the credible curves that the data do not refute, by their `p`."""
    if (row.method, row.scenario, row.model) not in p:
        return []
    others = found.select(method=row.method, scenario=row.scenario, name=row.name)
    return [
        one.value
        for one in others
        if one.exists and p.get((one.method, one.scenario, one.model), 0) > significance
    ]


def at_any_steepness(row: Estimate, upstream: Upstream) -> Estimate:
    """With the draws of a curve and an h that the data chose. Other methods' rows stay as they are."""
    draws = upstream["steepness"].tables.get("draws") if row.method == "steepness" else None
    if draws is None or not row.exists or row.name not in draws:
        return row
    return replace(row, draws=draws[row.name].to_numpy())
