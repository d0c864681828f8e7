"""ICES's points and advice for a stock that is assessed with a production model (category 2)."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from refpoints.advice.frameworks.base import fixed_or, msy_point, out_of_order, share_of, undefined
from refpoints.advice.harvest_rule import HarvestRule, lognormal_factor
from refpoints.advice.msy import Findings
from refpoints.advice.proxies import chosen_limit, chosen_or
from refpoints.config.ices import IcesSettings
from refpoints.methods.proxies import stored_proxy
from refpoints.tables import Point, Result
from refpoints.text import Text

if TYPE_CHECKING:
    from refpoints.advice.catch_scenarios import Option, Scenarios

# In Schaefer's model, 1.7 Fmsy holds the stock at 0.3 Bmsy.
BLIM_SHARE, TRIGGER_SHARE, FLIM_MULTIPLE = 0.3, 0.5, 1.7
_OTHER_PERCENTILES = (50, 20, 10)


def adopt(findings: Findings) -> Result:
    settings, limits, choice = findings.settings, findings.upstream["limits"], findings.choose_msy()
    bmsy = chosen_or(settings, limits, msy_point("Bmsy", choice.bmsy, choice))
    fmsy = fixed_or(settings, msy_point("Fmsy", choice.fmsy, choice))
    blim, trigger = (
        share_of(name, bmsy, share, Text("{share:g} Bmsy", share=share))
        for name, share in (("Blim", BLIM_SHARE), ("MSYBtrigger", TRIGGER_SHARE))
    )

    def unused(name: str) -> Point:
        return fixed_or(settings, undefined(name, Text("not used with a production model")))

    points = [
        chosen_limit(settings, limits, blim, bmsy),
        unused("Bpa"),
        chosen_or(settings, limits, trigger),
        fixed_or(
            settings, share_of("Flim", fmsy, FLIM_MULTIPLE, Text("{share:g} Fmsy", share=FLIM_MULTIPLE))
        ),
        unused("Fpa"),
        fmsy,
        unused("Flower"),
        unused("Fupper"),
        bmsy,
        stored_proxy(limits, "B0"),
    ]
    warnings = [*choice.warnings, *out_of_order(points, ("Blim", "MSYBtrigger"), ("Fmsy", "Flim"))]
    return Result(points=points, warnings=warnings)


def rule(usual: HarvestRule, options: IcesSettings) -> HarvestRule:
    """The percentile of the catch takes the place of the clause that keeps the stock above Blim."""
    return replace(
        usual,
        ramp_start=usual.limit if options.below_blim == "ramp" else 0,
        closed_below=usual.limit if options.below_blim == "zero" else 0,
        keeps_limit=False,
        percentiles=(options.catch_percentile, options.biomass_percentile, options.f_percentile),
    )


def advise(scenarios: Scenarios) -> dict[str, Option]:
    """`rule` is a percentile of the catch at the rule's F. `percentile_50` is its median."""
    managed, year = scenarios.managed, scenarios.forecast.year
    rule, spread = managed.rule, managed.population.spread
    _, of_biomass, of_f = rule.buffers(spread(rule.f_target, year))
    f = float(rule.f(np.array([scenarios.seen * of_biomass]))[0]) * of_f
    median, sd = scenarios.catch_at(f), spread(f, year).catch

    def at(percentile: float) -> Option:
        return scenarios.taking(median * lognormal_factor(percentile, sd))

    alone = at(rule.percentiles[0])
    # A limit on change does not hold a closure back.
    advice = scenarios.with_clauses(alone.f) if f > 0 else alone
    others = [one for one in _OTHER_PERCENTILES if one != rule.percentiles[0] and f > 0]
    return {
        "rule": advice,
        **({"rule_alone": alone} if advice.clause else {}),
        **{f"percentile_{one}": at(one) for one in others},
    }
