"""What the US councils share, under National Standard 1 (50 CFR 600.310)."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from itertools import pairwise
from statistics import NormalDist

import numpy as np

from refpoints.advice.catch_scenarios import Option, Scenarios
from refpoints.advice.frameworks.base import Standing, fixed_or, msy_point, out_of_order, share_of, undefined
from refpoints.advice.msy import Findings
from refpoints.advice.proxies import chosen_limit, early_bmsy, limit_share
from refpoints.config import StockSettings
from refpoints.errors import InputError
from refpoints.methods.per_recruit import HIGHEST_F, f_at_spr
from refpoints.methods.proxies import stored_proxy
from refpoints.population import dynamics_of
from refpoints.population.base import LifeTable, Projectable
from refpoints.registry.frameworks import FRAMEWORKS
from refpoints.stock import Stock
from refpoints.tables import Point, Result
from refpoints.tables.result import PER_YEAR
from refpoints.text import Caveat, Text, caution, note

OVERFISHED = Text("overfished")
ZONES = (OVERFISHED, Text("below-target"), Text("healthy"))
# From the stock, the settings, the limits, and any Fmsy and Bmsy of a stock that has no sums per recruit.
Points = Callable[[Stock, StockSettings, Result, Mapping[str, Point]], list[Point]]


def life_table(stock: Stock, settings: StockSettings) -> LifeTable | None:
    population = dynamics_of(stock, settings, scenario=settings.scenario_of_eqsim())
    return population.life_table if isinstance(population, Projectable) else None


def at_spr(name: str, stock: Stock, settings: StockSettings, percent: float) -> Point:
    """The F that leaves this percentage of unfished SSB per recruit."""
    if (life := life_table(stock, settings)) is None:
        return undefined(name, Text("the data have no weights, maturity and mortality at age"))
    if math.isfinite(f := f_at_spr(life, percent)):
        return Point(name, f, PER_YEAR, Text("F{percent:g}%", percent=percent))
    if percent == settings.us.spr:
        problem = f"F{percent:g}% is not reached below F = {HIGHEST_F:g}"
        raise InputError("us.spr", problem, "Choose a higher percentage of SSB per recruit.")
    return undefined(name, Text("it is not reached below F = {f:g}", f=HIGHEST_F))


def mfmt(
    stock: Stock, settings: StockSettings, limits: Result, msy: Mapping[str, Point], usual: float
) -> Point:
    """The analyst's value or proxy, or else the council's proxy, whose percentage is `usual`."""
    if settings.proxies.Fmsy:
        return fixed_or(settings, replace(stored_proxy(limits, "Fmsy"), name="MFMT"))
    return fixed_or(settings, msy.get("MFMT") or at_spr("MFMT", stock, settings, settings.us.spr or usual))


def of_mean_recruits(name: str, unfished: Point, percent: float) -> Point:
    """With constant recruitment, the SSB at F40% is 40% of the `unfished` one."""
    if not unfished.exists:
        return replace(unfished, name=name)
    return limit_share(name, percent / 100, "B0", unfished)


def chosen_bmsy(settings: StockSettings, limits: Result, own: Point) -> Point:
    """The analyst's value or proxy, or else the council's `own`."""
    return given if (given := early_bmsy(settings, limits)).exists else own


def half_of(bmsy: Point, settings: StockSettings, limits: Result) -> Point:
    """MSST."""
    return chosen_limit(settings, limits, share_of("MSST", bmsy, 0.5, Text("Half of Bmsy")), bmsy)


def before_msy(points: Points) -> Callable[[Stock, StockSettings, Result], list[Point]]:
    """A council's proxies need no estimate of MSY, so every method knows them."""
    return lambda stock, settings, limits: points(stock, settings, limits, {})


def adopted(points: Points, findings: Findings, assumed: list[Text], *read: str) -> Result:
    """`assumed` are the council's usual choices that stood in for the analyst's. It `read` these keys."""
    stock, settings, msy = findings.stock, findings.settings, {}
    warnings = list(_on_keys(settings, read))
    if life_table(stock, settings) is None:
        choice = findings.choose_msy()
        msy = {"MFMT": msy_point("MFMT", choice.fmsy, choice), "Bmsy": msy_point("Bmsy", choice.bmsy, choice)}
        warnings += choice.warnings
    found = points(stock, settings, findings.upstream["limits"], msy)
    if assumed and all(point.exists for point in found):
        warnings.append(
            caution(
                "council_default",
                "The council chooses these for each stock, and they were assumed here: {choices:clauses}.",
                choices=assumed,
                hint=Text("Set them in the block us."),
            )
        )
    orders = (order.replace("<=", "<").split(" < ") for order in FRAMEWORKS[settings.framework].order)
    pairs = [pair for names in orders for pair in pairwise(names)]
    return Result(points=found, warnings=[*warnings, *out_of_order(found, *pairs)])


def assumed_spr(findings: Findings, usual: float) -> list[Text]:
    settings = findings.settings
    chosen = settings.us.spr or settings.proxies.Fmsy or settings.fixed.MFMT
    if chosen or life_table(findings.stock, settings) is None:
        return []
    if (own := printed_spr(findings.stock)) and own != usual:
        return [Text("MFMT is F{percent:g}%, though the assessment has F{own:g}%", percent=usual, own=own)]
    return [Text("MFMT is F{percent:g}%", percent=usual)]


def printed_spr(stock: Stock) -> float | None:
    """The percentage of the assessment's own SPR target."""
    printed = stock.benchmark.points if stock.benchmark else ()
    return next((point.percent for point in printed if point.rule == "spr"), None)


def _on_keys(settings: StockSettings, read: tuple[str, ...]) -> Iterator[Caveat]:
    if unread := [key for key, value in settings.us if value and key not in ("spr", *read)]:
        yield note(
            "council_setting_unused",
            "This council's rules have no use for some of the settings that were given.",
            hint=Text("Remove {keys} from the block us.", keys=unread),
        )
    if "p_star" in read and settings.fixed.Ftarget:
        yield caution(
            "ftarget_not_in_abc",
            "The fixed Ftarget plays no part in the ABC, which follows from P* and the spread of OFL.",
        )


def log_sd(settings: StockSettings, usual: float) -> float:
    """σ, the standard deviation of log OFL."""
    return settings.us.sigma or (sigma_of(settings.us.cv) if settings.us.cv else usual)


def sigma_of(cv: float) -> float:
    return math.sqrt(math.log(1 + cv**2))


def buffer(sigma: float, p_star: float) -> float:
    """ABC/OFL = exp(σ·z(P*)): the catch that exceeds a lognormal OFL with the chance P*."""
    return math.exp(sigma * NormalDist().inv_cdf(p_star)) if p_star > 0 else 0.0


def buffered(limit_f: Point, share: float) -> Point:
    basis = Text("{share:.3f} MFMT, which is about the F of the ABC at Bmsy", share=share)
    return share_of("Ftarget", limit_f, share, basis)


def shares_of_ofl(scenarios: Scenarios, abc: float, acl: float) -> dict[str, Option]:
    """OFL is the catch at MFMT, and the other two are these shares of it."""
    ofl = scenarios.at("MFMT")
    if ofl.reason:
        return specifications(ofl, ofl, ofl)
    catch = scenarios.catch_at(ofl.f)
    return specifications(ofl, *(scenarios.taking(share * catch) for share in (abc, acl)))


def specifications(ofl: Option, abc: Option, acl: Option) -> dict[str, Option]:
    """OFL ≥ ABC ≥ ACL, whatever is fixed. The ACL is the advice."""
    abc = ofl if abc.f > ofl.f else abc
    return {"ACL": abc if acl.f > abc.f else acl, "ABC": abc, "OFL": ofl}


def standing(findings: Findings, point: Mapping[str, float]) -> Standing:
    """Overfished below MSST, and overfishing above MFMT."""
    population = dynamics_of(findings.stock, findings.settings)
    return determined(findings, _exceeds(point["MSST"], population.last_ssb.value), point["MFMT"])


def _exceeds(value: float, other: float) -> bool | None:
    return None if np.isnan(value + other) else bool(value > other)


def determined(findings: Findings, overfished: bool | None, limit_f: float, **more: float) -> Standing:
    """`limit_f` is the F of the OFL in the last year that has an F."""
    f = dynamics_of(findings.stock, findings.settings).last_f
    columns = {"overfished": overfished, "overfishing": _exceeds(f.value, limit_f), "f_last": f.value}
    warning = caution(
        "stock_overfished",
        "The stock is overfished, so it needs a rebuilding plan. The ABC must then follow that plan's F, "
        "which the council's usual rule does not allow for.",
        hint=Text("For Tmin, Tmax and that F, add rebuilding to methods."),
    )
    return Standing(
        bool(overfished),
        columns | {"f_ofl": limit_f} | more | ({"zone": OVERFISHED} if overfished else {}),
        [warning] if overfished else [],
    )
