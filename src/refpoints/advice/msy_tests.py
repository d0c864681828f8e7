"""Tests of an Fmsy, whose verdict Bmsy and MSY share."""

import math
from dataclasses import replace

import numpy as np

from refpoints.advice.credibility import Evidence, Test, Verdict, judge
from refpoints.advice.precision import with_doubt
from refpoints.advice.rivals import at_any_steepness, p_against_best, rival_values
from refpoints.config import StockSettings
from refpoints.config.advice import CredibilitySettings
from refpoints.methods.projection import COLLAPSE
from refpoints.registry.frameworks import FRAMEWORKS, Role
from refpoints.stock import Stock
from refpoints.tables import Estimate
from refpoints.tables.result import Result, Upstream
from refpoints.text import Text

_SHARE_THE_VERDICT = ("Fmsy", "Fmsy_full", "Bmsy", "MSY")
_TIMES_M = 2


def plausible_f(value: float, evidence: Evidence, settings: CredibilitySettings) -> Verdict | None:
    limit = settings.max_fmsy
    if limit is None:
        if "m" not in evidence:
            return None
        if value > _TIMES_M * evidence["m"]:
            return Verdict(False, Text("Fmsy is {f}, more than twice M ({m})", f=value, m=evidence["m"]))
        return Verdict(True, Text("Fmsy is at most twice M"))
    if value > limit:
        return Verdict(False, Text("Fmsy is {f}, above the limit of {limit:g}", f=value, limit=limit))
    return Verdict(True, Text("Fmsy is within the limit of {limit:g}", limit=limit))


def no_collapse(value: float, evidence: Evidence, settings: CredibilitySettings) -> Verdict | None:
    share = evidence["bmsy"] / evidence["highest_ssb"]
    if "projected" in evidence and share < COLLAPSE:
        return Verdict(
            False, Text("the stock collapses to {share:.1%} of its highest observed SSB", share=share)
        )
    return None


def bmsy_above_busr(value: float, evidence: Evidence, settings: CredibilitySettings) -> Verdict | None:
    bmsy, busr = evidence["bmsy"], evidence["busr"]
    if "projected" not in evidence or math.isnan(busr):
        return None
    if bmsy < busr:
        return Verdict(
            False, Text("Bmsy is {bmsy} {ssb_unit}, below Busr ({busr} {ssb_unit})", bmsy=bmsy, busr=busr)
        )
    return Verdict(True, Text("Bmsy is at or above Busr"))


def curve_is_determined(value: float, evidence: Evidence, settings: CredibilitySettings) -> Verdict | None:
    if "interior_optimum" not in evidence:
        return None
    if evidence["interior_optimum"]:
        return Verdict(True, Text("the curve has an interior optimum"))
    return Verdict(False, Text("the curve has no interior optimum"))


def stable_smoothing(value: float, evidence: Evidence, settings: CredibilitySettings) -> Verdict | None:
    if evidence.get("smoothing_matters"):
        return Verdict(False, Text("Fmsy differs by more than a quarter from that of the smoothest curve"))
    return None


def within_reach(value: float, evidence: Evidence, settings: CredibilitySettings) -> Verdict | None:
    ratio = evidence["bmsy"] / evidence["highest_ssb"]
    if ratio > settings.max_extrapolation:
        return Verdict(False, Text("Bmsy is {ratio:sig2} times the highest observed SSB", ratio=ratio))
    return None


def steepness_fits(value: float, evidence: Evidence, settings: CredibilitySettings) -> Verdict | None:
    p = evidence.get("p_against_best", 1)
    if p <= settings.significance:
        return Verdict(False, Text("the curve fits worse than the best one, p {p:p}", p=p))
    return None


MSY_TESTS: dict[str, Test] = {
    test.__name__: test
    for test in (
        plausible_f,
        no_collapse,
        bmsy_above_busr,
        curve_is_determined,
        stable_smoothing,
        within_reach,
        steepness_fits,
    )
}


def screen_msy(
    estimates: list[Estimate], stock: Stock, upstream: Upstream, settings: StockSettings
) -> list[Estimate]:
    """All the estimates, with a verdict on each method's Fmsy, Bmsy and MSY for each scenario and model."""
    tests, rows = settings.credibility, {_case(row): row for row in estimates if row.name == "Fmsy"}
    names = FRAMEWORKS[settings.framework].names(Role.HEALTHY)
    healthy = {"busr": upstream["limits"].point(names[0]) if names and rows else math.nan}
    evidence = {case: _evidence(row, stock, upstream) | healthy for case, row in rows.items()}

    def screened() -> Result:
        verdicts = {
            case: judge(row, evidence[case], MSY_TESTS, tests, _projected_curves(row, upstream))
            for case, row in rows.items()
        }
        return Result([_sharing(row, verdicts.get(_case(row))) for row in estimates])

    # A fit is held against the best of those that pass the other tests, so one is always left.
    p = p_against_best(screened(), upstream)
    for case in p:
        if rows[case].method == "steepness":
            evidence[case]["p_against_best"] = p[case]
    found = screened()

    def doubted(row: Estimate) -> Estimate:
        rivals = rival_values(found, row, p, tests.significance)
        return replace(row, reason=with_doubt(at_any_steepness(row, upstream), tests, rivals).reason)

    return [doubted(row) if row.name in _SHARE_THE_VERDICT else row for row in found.estimates]


def _case(row: Estimate) -> tuple[str, str, str]:
    return row.method, row.scenario, row.model


def _sharing(row: Estimate, verdict: Estimate | None) -> Estimate:
    if verdict is None or row.name not in _SHARE_THE_VERDICT:
        return row
    return replace(row, credible=verdict.credible, reason=verdict.reason if row.exists else row.reason)


def _projected_curves(fmsy: Estimate, upstream: Upstream) -> list[str]:
    """The curves that a simulation drew, mixed or was given."""
    if fmsy.method == "eqsim":
        draws = upstream.get("recruitment", Result()).tables.get("draws")
        return [] if draws is None else list(draws.model.unique())
    if (fmsy.method, fmsy.model) == ("plotmsy", "weighted"):
        return [row.model for row in upstream["plotmsy"].select(name="weight") if row.value > 0]
    if fmsy.method != "projection":
        return []
    return list(
        upstream["projection"].tables["runs"].set_index("scenario").recruitment[fmsy.scenario].split()
    )


def _evidence(fmsy: Estimate, stock: Stock, upstream: Upstream) -> dict[str, float]:
    """A method adds measures of its own in a table `evidence`: scenario, model, measure and value."""
    result = upstream[fmsy.method]
    evidence = {
        "bmsy": result.one(name="Bmsy", scenario=fmsy.scenario, model=fmsy.model).value,
        "highest_ssb": math.nan if stock.series is None else np.nanmax(stock.series.ssb),
    }
    if "evidence" in result.tables:
        table = result.tables["evidence"]
        own = table[(table.scenario == fmsy.scenario) & (table.model == fmsy.model)]
        evidence |= dict(zip(own.measure, own.value, strict=True))
    if fmsy.method == "equilibrium":
        fits = upstream["recruitment"].select(model=fmsy.model)
        evidence["interior_optimum"] = all(row.credible is not False for row in fits)
    return evidence
