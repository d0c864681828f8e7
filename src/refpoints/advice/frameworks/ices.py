"""The ICES framework: its biomass points, its fishing points and its advice rule."""

from collections.abc import Mapping
from dataclasses import replace

from refpoints.advice.catch_scenarios import Option, Scenarios
from refpoints.advice.frameworks import ices_production
from refpoints.advice.frameworks.base import Rules, out_of_order, undefined
from refpoints.advice.frameworks.ices_biomass import margin_of, sigma_warnings, thresholds
from refpoints.advice.frameworks.ices_blim import blim_warnings
from refpoints.advice.frameworks.ices_fishing import fishing_points
from refpoints.advice.frameworks.ices_long_term import long_term_points
from refpoints.advice.frameworks.ices_trigger import may_rise, msy_btrigger, trigger_warnings
from refpoints.advice.harvest_rule import HarvestRule
from refpoints.advice.msy import Findings
from refpoints.advice.proxies import is_chosen
from refpoints.config import StockSettings
from refpoints.registry.populations import kind_of
from refpoints.stock import Stock
from refpoints.tables import Point, Result
from refpoints.text import Text, grave

_RISING = (
    ("Blim", "Bpa"),
    ("Bpa", "MSYBtrigger"),
    ("Fpa", "Flim"),
    ("Fmsy", "Fpa"),
    ("Fupper", "Fpa"),
    ("Flower", "Fmsy"),
    ("Fmsy", "Fupper"),
)


def later_trigger(stock: Stock, settings: StockSettings, limits: Result, eqsim: Result) -> float:
    return msy_btrigger(stock, settings, limits, eqsim).value


def adopt(findings: Findings) -> Result:
    """Table: `fmsy_range`."""
    if kind_of(findings.stock).by_model:
        return ices_production.adopt(findings)
    stock, settings, limits = findings.stock, findings.settings, findings.upstream["limits"]
    eqsim = findings.upstream.get("eqsim", Result())
    trigger = msy_btrigger(stock, settings, limits, eqsim)
    fishing = fishing_points(findings)
    points = [findings.threshold("Blim"), findings.threshold("Bpa"), trigger, *fishing.points]
    warnings = [
        *blim_warnings(settings, limits, margin_of(stock, settings)),
        *sigma_warnings(stock, settings),
        *fishing.warnings,
        *out_of_order(points, *_RISING),
    ]
    if fishing.point("Fpa") > fishing.point("Flim") and settings.fixed.Fpa is None:
        warnings.append(
            grave(
                "fpa_above_flim",
                "Fpa can exceed Flim because it assumes that the advice rule cuts F below MSYBtrigger, and "
                "Flim does not. It is not safe as a constant F.",
            )
        )
    warnings += trigger_warnings(stock, settings, limits, eqsim, fishing.point("Fmsy"))
    points += long_term_points(findings, next(point for point in points if point.name == "Fmsy"))
    if kind_of(stock).by_proxies:
        points = [_of_series(point, settings) for point in points]
    return replace(fishing, points=points, warnings=warnings)


def _of_series(point: Point, settings: StockSettings) -> Point:
    """No method could give a missing point. One that follows from Blim, or from a proxy, keeps its reason."""
    asked = settings.proxies.Fmsy if point.name == "Fmsy" else is_chosen(settings, point.name)
    if point.exists or asked or point.name in ("Bpa", "MSYBtrigger"):
        return point
    return undefined(point.name, Text("ICES has no default for a series alone"))


def rule(point: Mapping[str, float]) -> HarvestRule:
    """F is Fmsy, cut in proportion to SSB below MSYBtrigger."""
    return HarvestRule(
        zones=(Text("below Blim"), Text("between Blim and MSYBtrigger"), Text("above MSYBtrigger")),
        limit=point["Blim"],
        trigger=point["MSYBtrigger"],
        ramp_start=0,
        f_low=0,
        f_target=point["Fmsy"],
        keeps_limit=True,
        looks_back=True,
    )


def suited(usual: HarvestRule, findings: Findings) -> HarvestRule:
    return ices_production.rule(usual, findings.settings.ices) if kind_of(findings.stock).by_model else usual


def advise(scenarios: Scenarios) -> dict[str, Option]:
    by_model = kind_of(scenarios.managed.population.stock).by_model
    return ices_production.advise(scenarios) if by_model else scenarios.of_rule()


RULES = Rules(thresholds, adopt, rule, advise, later_trigger, trigger_may_rise=may_rise, suited=suited)
