"""The North Pacific council's rules for groundfish in Tier 3."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from refpoints.advice.catch_scenarios import Before, Option, Scenarios
from refpoints.advice.frameworks import us
from refpoints.advice.frameworks.base import Rules, Standing, fixed_or, share_of
from refpoints.advice.harvest_rule import HarvestRule
from refpoints.advice.managed import managed_stock
from refpoints.advice.msy import Findings
from refpoints.advice.proxies import chosen_or
from refpoints.config import StockSettings
from refpoints.errors import UnsupportedError
from refpoints.methods.proxies import stored_proxy
from refpoints.population import dynamics_of
from refpoints.recruitment.pairs import kept_pairs
from refpoints.stock import Stock
from refpoints.tables import Point, Result
from refpoints.text import Caveat, Text, caution, grave

OFL_SPR, ABC_SPR = 35, 40
# The share of B40% below which there is no fishing.
ALPHA = 0.05
RECOVERY_YEARS = 10
# The first year class after the regime shift of 1976.
REGIME = 1977


def points(stock: Stock, settings: StockSettings, limits: Result, msy: Mapping[str, Point]) -> list[Point]:
    b100, spr = fixed_or(settings, stored_proxy(limits, "B0")), settings.us.spr or OFL_SPR
    own, abc_spr = us.of_mean_recruits("Bmsy", b100, spr), max(ABC_SPR, spr)
    bmsy, b40 = us.chosen_bmsy(settings, limits, own), us.of_mean_recruits("B40", b100, abc_spr)
    if bmsy is not own:
        b40 = share_of("B40", bmsy, abc_spr / spr, Text("{share:g} Bmsy", share=round(abc_spr / spr, 3)))
    return [
        us.half_of(bmsy, settings, limits),
        bmsy,
        chosen_or(settings, limits, b40),
        b100,
        # Tier 3 is defined per recruit, so no estimate of Fmsy stands in.
        us.mfmt(stock, settings, limits, {}, OFL_SPR),
        fixed_or(settings, us.at_spr("Fabc", stock, settings, abc_spr)),
    ]


def adopt(findings: Findings) -> Result:
    result = us.adopted(points, findings, [])
    if us.life_table(findings.stock, findings.settings) is None and math.isnan(result.point("Fabc")):
        warning = grave(
            "tier_3_needs_ages",
            "Tier 3 rests on SSB per recruit, which these data do not give, so there is no OFL or ABC.",
            hint=Text("Give MFMT and Fabc under fixed, or choose another framework."),
        )
        return replace(result, warnings=[*result.warnings, warning])
    return replace(result, warnings=[*result.warnings, *_on_year_classes(findings, result.point("Bmsy"))])


def _on_year_classes(findings: Findings, bmsy: float) -> Iterator[Caveat]:
    """Assessments differ in the years that they average, so the analyst must choose them."""
    settings = findings.settings
    chosen = settings.recruitment.year_classes or settings.fixed.B0 or settings.fixed.Bmsy
    if chosen or findings.stock.series is None or not bmsy > 0:
        return
    pairs = kept_pairs(findings.stock, settings.recruitment)
    if (later := pairs.year_class >= REGIME).any() and not later.all():
        yield caution(
            "recruits_before_1977",
            "The biomass points have the mean of all year classes from {first}. Many of the council's "
            "assessments start in {regime}, which would make each point {ratio:.2f} times as high.",
            first=int(pairs.year_class[0]),
            regime=REGIME,
            ratio=float(pairs.recruits[later].mean() / pairs.recruits.mean()),
            hint=Text(
                "To do so, set recruitment.year_classes to [{regime}, {last}].",
                regime=REGIME,
                last=int(pairs.year_class[-1]),
            ),
        )


def rule(point: Mapping[str, float]) -> HarvestRule:
    """Below B40%, F is multiplied by (B/B40% − α)/(1 − α)."""
    zones = (us.OVERFISHED, Text("Tier 3b"), Text("Tier 3a"))
    b40 = point["B40"]
    return HarvestRule(zones, point["MSST"], b40, ramp_start=ALPHA * b40, f_low=0, f_target=point["Fabc"])


def _of_ofl(point: Mapping[str, float]) -> HarvestRule:
    return replace(rule(point), f_target=point["MFMT"])


def advise(scenarios: Scenarios) -> dict[str, Option]:
    ramp = scenarios.managed.rule
    if (ofl := scenarios.at("MFMT")).reason:
        return us.specifications(ofl, ofl, ofl)
    ofl, abc = (Option(scenarios.under(one.f)) for one in (replace(ramp, f_target=ofl.f), ramp))
    return us.specifications(ofl, abc, abc)


def standing(findings: Findings, point: Mapping[str, float]) -> Standing:
    """Between MSST and B35%, a stock is overfished if ten years at the OFL's F leave it below B35%."""
    population, series = dynamics_of(findings.stock, findings.settings), findings.stock.series
    ssb, later = population.last_ssb, math.nan
    overfished = None if math.isnan(ssb.value + point["MSST"]) else bool(ssb.value < point["MSST"])
    if point["MSST"] <= ssb.value < point["Bmsy"]:
        later = _ssb_at_ofl(findings, _of_ofl(point), int(ssb.year) + RECOVERY_YEARS)
        overfished = None if math.isnan(later) else later < point["Bmsy"]
    then = np.empty(0) if series is None else series.ssb[series.year == population.last_f.year]
    limit_f = float(_of_ofl(point).f(then)[0]) if np.isfinite(then).any() else math.nan
    return us.determined(findings, overfished, limit_f, ssb_in_ten_years=later)


def _ssb_at_ofl(findings: Findings, ramp: HarvestRule, year: int) -> float:
    """NaN for a stock that cannot be projected."""
    try:
        managed = managed_stock(findings.stock, findings.settings, findings.upstream)
        start = managed.start
        before = Before(start.ssb_before, start.catch_before)
        scenarios = Scenarios(managed.population.forecast(), managed, findings.settings, before)
    except UnsupportedError:
        return math.nan
    if not ramp.complete:
        return math.nan
    while scenarios.forecast.year <= year:
        scenarios = scenarios.after(scenarios.under(ramp.f))
    return scenarios.before.ssb


RULES = Rules(us.before_msy(points), adopt, rule, advise, standing=standing)
