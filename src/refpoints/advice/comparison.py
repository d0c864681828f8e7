"""All methods' Fmsy, MSY and Bmsy side by side (ICES 2013, section 5.2), and what each framework adopts."""

import math
from dataclasses import replace

import pandas as pd

from refpoints.advice.frameworks.base import rules_of
from refpoints.advice.msy import Findings
from refpoints.advice.thresholds import settings_under, thresholds_of
from refpoints.registry.frameworks import compared
from refpoints.tables import Estimate, Point

QUANTITIES = ("Fmsy", "MSY", "Bmsy")
# Credible estimates disagree widely where the highest is more than this many times the lowest.
WIDE = 2
_CASE = ("method", "scenario", "model", "credible", "reason")
_PARTS = {"": "value", "_lower": "lower", "_upper": "upper"}
_POINT = ("name", "value", "lower", "upper", "unit", "basis")


def comparison_tables(findings: Findings, adopted: list[Point]) -> dict[str, pd.DataFrame]:
    """`comparison`, `spread` and `frameworks`. `adopted` are the points of the stock's own framework."""
    methods = _methods(findings)
    return {"comparison": methods, "spread": _spread(methods), "frameworks": _frameworks(findings, adopted)}


def _methods(findings: Findings) -> pd.DataFrame:
    """A row for each method and curve. Of the scenarios, only the adopted one is shown."""
    scenarios, choice = findings.settings.scenarios, findings.choose_msy().fmsy
    shown = choice.scenario if choice and choice.scenario in scenarios else None
    shown = shown or findings.settings.preferred_scenario or next(iter(scenarios), None)
    rows = [
        [*(getattr(fmsy, key) for key in _CASE), *_values(findings, fmsy)]
        for fmsy in findings.screened.select(name="Fmsy")
        if fmsy.scenario == shown or fmsy.scenario not in scenarios
    ]
    return pd.DataFrame(rows, columns=[*_CASE, *(name + end for name in QUANTITIES for end in _PARTS)])


def _values(findings: Findings, fmsy: Estimate) -> list[float]:
    case = findings.screened.select(method=fmsy.method, scenario=fmsy.scenario, model=fmsy.model)
    rows = {row.name: row for row in case}
    return [getattr(rows.get(name), part, math.nan) for name in QUANTITIES for part in _PARTS.values()]


def _spread(methods: pd.DataFrame) -> pd.DataFrame:
    """The range of each quantity that has at least two credible estimates."""
    credible = methods[methods.credible.astype(bool)]
    estimates = {name: credible[name][credible[name] > 0] for name in QUANTITIES}
    rows = [
        (name, values.min(), values.max(), bool(values.max() > WIDE * values.min()))
        for name, values in estimates.items()
        if len(values) > 1
    ]
    return pd.DataFrame(rows, columns=["name", "lowest", "highest", "wide"])


def _frameworks(findings: Findings, adopted: list[Point]) -> pd.DataFrame:
    own = findings.settings.framework
    rows = [
        (name, name == own, *(getattr(point, key) for key in _POINT))
        for name in compared(own)
        for point in (adopted if name == own else _by_rules_alone(name, findings))
    ]
    return pd.DataFrame(rows, columns=["framework", "adopted", *_POINT])


def _by_rules_alone(name: str, findings: Findings) -> list[Point]:
    limits = thresholds_of(name, findings.stock, findings.settings, findings.upstream["limits"])
    settings, upstream = settings_under(name, findings.settings), {**findings.upstream, "limits": limits}
    return rules_of(name).adopt(replace(findings, settings=settings, upstream=upstream)).points
