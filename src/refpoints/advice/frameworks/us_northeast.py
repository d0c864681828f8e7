"""The New England council's groundfish rules, and the Mid-Atlantic council's (50 CFR 648.21)."""

import math
from collections.abc import Mapping
from dataclasses import replace
from statistics import NormalDist

import numpy as np

from refpoints.advice.catch_scenarios import Option, Scenarios
from refpoints.advice.frameworks import us
from refpoints.advice.frameworks.base import Rules, fixed_or, share_of
from refpoints.advice.harvest_rule import HarvestRule
from refpoints.advice.msy import Findings
from refpoints.arrays import Floats
from refpoints.config import StockSettings
from refpoints.methods.proxies import stored_proxy
from refpoints.stock import Stock
from refpoints.tables import Point, Result
from refpoints.text import Text

SPR, NEW_ENGLAND_SHARE, MID_ATLANTIC_CV = 40, 0.75, 1.0
# The Mid-Atlantic's risk policy: B/Bmsy, and P* there.
_BIOMASS, _RISK = (0.1, 1.0, 1.5), (0.0, 0.45, 0.49)


def _shared(stock: Stock, settings: StockSettings, limits: Result, msy: Mapping[str, Point]) -> list[Point]:
    """MSST, Bmsy and MFMT."""
    spr = settings.us.spr or SPR
    own = msy.get("Bmsy") or us.of_mean_recruits("Bmsy", stored_proxy(limits, "B0"), spr)
    if own.exists and not msy:
        at_f = Text("The SSB at {proxy}", proxy=f"F{spr:g}%")
        own = replace(
            own, basis=Text("{what}, with the mean recruitment of the fitted year classes", what=at_f)
        )
    bmsy = us.chosen_bmsy(settings, limits, own)
    return [us.half_of(bmsy, settings, limits), bmsy, us.mfmt(stock, settings, limits, msy, SPR)]


def _new_england_points(
    stock: Stock, settings: StockSettings, limits: Result, msy: Mapping[str, Point]
) -> list[Point]:
    *biomass, mfmt = _shared(stock, settings, limits, msy)
    fabc = share_of("Fabc", mfmt, NEW_ENGLAND_SHARE, Text("{share:g} MFMT", share=NEW_ENGLAND_SHARE))
    return [*biomass, mfmt, fixed_or(settings, fabc)]


def _new_england_adopt(findings: Findings) -> Result:
    return us.adopted(_new_england_points, findings, us.assumed_spr(findings, SPR))


def _new_england_rule(point: Mapping[str, float]) -> HarvestRule:
    f = point["Fabc"]
    return HarvestRule(us.ZONES, point["MSST"], point["Bmsy"], ramp_start=0, f_low=f, f_target=f)


def _new_england_advise(scenarios: Scenarios) -> dict[str, Option]:
    return us.specifications(scenarios.at("MFMT"), scenarios.at("Fabc"), scenarios.at("Fabc"))


def p_star(settings: StockSettings, relative_biomass: float) -> float:
    """The policy's is a maximum, so the analyst's holds only where it is lower."""
    return float(np.minimum(np.interp(relative_biomass, _BIOMASS, _RISK), settings.us.p_star or 1))


def mid_atlantic_sigma(settings: StockSettings) -> float:
    return us.log_sd(settings, us.sigma_of(MID_ATLANTIC_CV))


def _abc_share(settings: StockSettings, relative_biomass: float) -> float:
    return us.buffer(mid_atlantic_sigma(settings), p_star(settings, relative_biomass))


def _mid_atlantic_points(
    stock: Stock, settings: StockSettings, limits: Result, msy: Mapping[str, Point]
) -> list[Point]:
    *biomass, mfmt = _shared(stock, settings, limits, msy)
    return [*biomass, mfmt, fixed_or(settings, us.buffered(mfmt, _abc_share(settings, 1)))]


def _mid_atlantic_adopt(findings: Findings) -> Result:
    assumed, options = us.assumed_spr(findings, SPR), findings.settings.us
    if not (options.sigma or options.cv):
        assumed.append(Text("the CV of OFL is {cv:.0%}", cv=MID_ATLANTIC_CV))
    return us.adopted(_mid_atlantic_points, findings, assumed, "p_star", "sigma", "cv")


def _mid_atlantic_rule(point: Mapping[str, float]) -> HarvestRule:
    """The buffer is that of the σ that gives Ftarget. The ramp agrees with it at both ends and half way."""
    target, bmsy = point["Ftarget"], point["Bmsy"]
    sigma = math.log(target / point["MFMT"]) / NormalDist().inv_cdf(_RISK[1])

    def f(ssb: Floats) -> Floats:
        risks = np.interp(ssb / bmsy, _BIOMASS, _RISK)
        return point["MFMT"] * np.array([us.buffer(sigma, risk) for risk in risks])

    half_way = us.buffer(sigma, _RISK[1] / 2) / us.buffer(sigma, _RISK[1]) if sigma > 0 else 0.5
    return HarvestRule(
        us.ZONES,
        point["MSST"],
        bmsy,
        ramp_start=_BIOMASS[0] * bmsy,
        f_low=0,
        f_target=target,
        reach=_BIOMASS[-1] * bmsy,
        bend=1 - half_way,
        curve=f,
        departure=Text("a smooth ramp in F stands for the risk policy, and it rises no further above Bmsy"),
    )


def _mid_atlantic_advise(scenarios: Scenarios) -> dict[str, Option]:
    share = _abc_share(scenarios.settings, scenarios.seen / scenarios.managed.points["Bmsy"].value)
    return us.shares_of_ofl(scenarios, share, share)


NEW_ENGLAND = Rules(
    us.before_msy(_new_england_points),
    _new_england_adopt,
    _new_england_rule,
    _new_england_advise,
    standing=us.standing,
)
MID_ATLANTIC = Rules(
    us.before_msy(_mid_atlantic_points),
    _mid_atlantic_adopt,
    _mid_atlantic_rule,
    _mid_atlantic_advise,
    standing=us.standing,
)
