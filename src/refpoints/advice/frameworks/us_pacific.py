"""The Pacific council's groundfish rules, with the growing σ of Wetzel and Hamel (2023)."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from refpoints.advice.catch_scenarios import Option, Scenarios
from refpoints.advice.frameworks import us
from refpoints.advice.frameworks.base import Rules, fixed_or, share_of
from refpoints.advice.harvest_rule import HarvestRule
from refpoints.advice.msy import Findings
from refpoints.advice.proxies import chosen_limit
from refpoints.config import StockSettings
from refpoints.methods.proxies import HIGHEST, printed_b0, stored_proxy
from refpoints.population.base import LifeTable
from refpoints.registry.populations import kind_of
from refpoints.stock import Stock, error
from refpoints.tables import Point, Result
from refpoints.text import Text, caution


class Policy(NamedTuple):
    """A percentage of SSB per recruit, and three shares of B0."""

    spr: float
    target: float
    msst: float
    cutoff: float


GROUNDFISH, FLATFISH = Policy(45, 0.4, 0.25, 0.1), Policy(30, 0.25, 0.125, 0.05)
ROCKFISH = GROUNDFISH._replace(spr=50)
P_STAR, SIGMA, HIGHEST_SIGMA = 0.45, 0.5, 2.0
# The yearly growth of σ, which is in proportion to M for a stock whose M is above `_LONG_LIVED`.
_GROWTH, _GROWTH_PER_M, _LONG_LIVED = 0.075, 0.52, 0.15


def policy(stock: Stock, settings: StockSettings) -> Policy:
    """No file names the species, but a rockfish's assessment has its SPR target."""
    if settings.us.flatfish:
        return FLATFISH
    return ROCKFISH if us.printed_spr(stock) == ROCKFISH.spr else GROUNDFISH


def p_star(settings: StockSettings) -> float:
    return settings.us.p_star or P_STAR


def _unfished(stock: Stock, settings: StockSettings, limits: Result) -> Point:
    """The assessment's own B0 shares its error of scale, which so cancels in the depletion."""
    if (b0 := printed_b0(stock)) is None:
        return stored_proxy(limits, "B0")
    if (others := stored_proxy(limits, HIGHEST).draws) is None:
        return b0
    return replace(b0, draws=b0.value * error.scale_error(stock, others.size, settings.seed))


def points(stock: Stock, settings: StockSettings, limits: Result, msy: Mapping[str, Point]) -> list[Point]:
    own, b0 = policy(stock, settings), fixed_or(settings, _unfished(stock, settings, limits))
    bmsy, msst, cutoff = (
        share_of(name, b0, share, Text("{share:g} B0", share=share))
        for name, share in (("Bmsy", own.target), ("MSST", own.msst), ("Bcutoff", own.cutoff))
    )
    bmsy, mfmt = us.chosen_bmsy(settings, limits, bmsy), us.mfmt(stock, settings, limits, msy, own.spr)
    target = us.buffered(mfmt, us.buffer(us.log_sd(settings, SIGMA), p_star(settings)))
    msst = chosen_limit(settings, limits, msst, bmsy, b0)
    return [msst, bmsy, fixed_or(settings, cutoff), b0, mfmt, fixed_or(settings, target)]


def adopt(findings: Findings) -> Result:
    settings = findings.settings
    assumed = us.assumed_spr(findings, policy(findings.stock, settings).spr)
    if not settings.us.p_star:
        assumed.append(Text("P* is {p:g}", p=P_STAR))
    if not (settings.us.sigma or settings.us.cv):
        assumed.append(Text("σ is {sigma:g}, as in category 1", sigma=SIGMA))
    result = us.adopted(points, findings, assumed, "flatfish", "p_star", "sigma", "cv", "assessment_year")
    own_b0 = printed_b0(findings.stock) or kind_of(findings.stock).by_model
    if own_b0 or settings.fixed.B0 or not result.point("B0") > 0:
        return result
    warning = caution(
        "b0_not_the_assessments",
        "The council's points are shares of the assessment's own B0, which the data do not hold. The B0 used "
        "in its place is too low if recruitment was impaired in the fitted years.",
        hint=Text("Give the assessment's under fixed.B0."),
    )
    return replace(result, warnings=[*result.warnings, warning])


def rule(point: Mapping[str, float]) -> HarvestRule:
    """With d the SSB, T the target and L the cutoff, the ACL is ABC·(T/d)(d − L)/(T − L).

    That share is the kernel's ramp from L to T with the bend L/(L + T).
    """
    cutoff, target = point["Bcutoff"], point["Bmsy"]
    return HarvestRule(
        (us.OVERFISHED, Text("precautionary"), Text("healthy")),
        point["MSST"],
        target,
        ramp_start=cutoff,
        f_low=0,
        f_target=point["Ftarget"],
        bend=cutoff / (cutoff + target),
        departure=Text("the buffer and the ramp act on F and not on the catch, and σ does not grow"),
    )


def sigma_growth(life: LifeTable | None) -> float:
    """M is the geometric mean over the older half of the ages, of both sexes."""
    if life is None:
        return _GROWTH
    table = life.table()
    m = round(float(np.exp(np.log(table.m[table.age >= table.age.median()]).mean())), 3)
    return _GROWTH_PER_M * m if m > _LONG_LIVED else _GROWTH


def sigma_after(years: int, sigma: float, growth: float) -> float:
    """In the y-th year after the assessment, σ(1 + r(y − 1))."""
    return min(sigma * (1 + growth * max(years - 1, 0)), HIGHEST_SIGMA)


def advise(scenarios: Scenarios) -> dict[str, Option]:
    settings, managed = scenarios.settings, scenarios.managed
    years = scenarios.forecast.year - (settings.us.assessment_year or managed.start.year)
    sigma = sigma_after(years, us.log_sd(settings, SIGMA), sigma_growth(managed.population.life_table))
    abc = us.buffer(sigma, p_star(settings))
    ramp = float(replace(managed.rule, f_target=1).f(np.array([scenarios.seen]))[0])
    return us.shares_of_ofl(scenarios, abc, abc * ramp)


RULES = Rules(us.before_msy(points), adopt, rule, advise, standing=us.standing)
