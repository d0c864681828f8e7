"""DFO's precautionary approach (DFO 2006), as Duplisea and Fréchet apply it."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from refpoints.advice.frameworks.base import (
    THREE_ZONES,
    Rules,
    fixed_or,
    out_of_order,
    scaled,
    share_of,
    undefined,
    with_draws,
)
from refpoints.advice.harvest_rule import HarvestRule
from refpoints.advice.msy import Findings
from refpoints.advice.precision import limits_disagree
from refpoints.advice.proxies import chosen_limit, chosen_or, early_bmsy, is_chosen
from refpoints.advice.safeguards import at_least, capped_limit, default_msy, from_one_basis, least_bmsy
from refpoints.arrays import Floats
from refpoints.config import StockSettings
from refpoints.limits.candidate import VARIANTS
from refpoints.registry.populations import kind_of
from refpoints.stock import Stock
from refpoints.tables import Point, Result
from refpoints.tables.result import PER_YEAR, SSB
from refpoints.text import Caveat, Text, caution

# The policy's defaults, as shares of Bmsy.
_SHARES = {"Blim": 0.4, "Busr": 0.8}


def thresholds(
    stock: Stock, settings: StockSettings, limits: Result, bmsy: Point | None = None
) -> list[Point]:
    """Blim and Busr as recruitment gives them. Neither is below its share of the policy's last proxy.

    The analyst's own Bmsy takes the place of that floor, and of both points where they do not fit below it.
    """
    given = early_bmsy(settings, limits)

    def floored(point: Point) -> Point:
        floor = _by_policy(point.name, least_bmsy("Btar", limits))
        return at_least(point, floor) if point.exists and not given.exists else point

    own = floored(capped_limit(mean_of_credible(limits), limits))
    if own.value >= _SHARES["Busr"] * given.value:
        own = undefined("Blim", Text("recruitment puts it too close to the chosen Bmsy"))
    blim = chosen_limit(settings, limits, own, bmsy)
    busr = floored(_plateau(limits, blim))
    if busr.value > given.value:
        busr = undefined("Busr", Text("recruitment levels off only above the chosen Bmsy"))
    return [blim, chosen_or(settings, limits, busr)]


def _by_policy(name: str, bmsy: Point) -> Point:
    share = _SHARES[name]
    basis = Text("{share:g} Bmsy, the policy's default. {basis}", share=share, basis=bmsy.basis)
    return share_of(name, bmsy, share, basis)


def mean_of_credible(limits: Result) -> Point:
    credible = [row for row in limits.estimates if row.credible]
    if not credible:
        why = Text("no estimate is credible") if limits.estimates else Text("no limit was estimated")
        return undefined("Blim", why)
    names = [row.name for row in credible]
    value = _by_method({row.name: [row.value] for row in credible}).mean()

    def one_method_each(*draws: Floats) -> Floats:
        """In turn. The mean of each draw would hide how far the methods disagree."""
        methods = _by_method(dict(zip(names, draws, strict=True)))
        rows = np.arange(len(methods))
        return methods[rows, rows % methods.shape[1]]

    basis = (
        Text("Mean of the credible estimates, {names}", names=names)
        if len(names) > 1
        else Text("{name}, the only credible estimate", name=names[0])
    )
    return with_draws(Point("Blim", float(value), SSB, basis), one_method_each, *credible)


def _by_method(values: Mapping[str, Floats | list[float]]) -> Floats:
    """[draw, method], from the values of each estimate. A method and its variant share one vote."""
    return pd.DataFrame(values).T.groupby(lambda name: VARIANTS.get(name, name)).mean().T.to_numpy()


def _plateau(limits: Result, blim: Point) -> Point:
    """The lowest SSB above Blim at which a credible curve levels off.

    The lowest, because a chance peak far along the plateau delays the spline's approach to its maximum.
    """
    rows = {row.name: row for row in limits.estimates}
    plateaus = (
        ("NP50", "NP95", 1, Text("NP95, where the spline of recruitment reaches its plateau")),
        ("HS50", "HS50", 2, Text("Breakpoint of the hockey stick, where recruitment levels off")),
    )
    points = [
        scaled("Busr", rows[source], factor, basis)
        for judged, source, factor, basis in plateaus
        if judged in rows and rows[judged].credible and factor * rows[source].value > blim.value
    ]
    if not points:
        return undefined("Busr", Text("no credible curve shows a plateau above Blim"))
    return min(points, key=lambda point: point.value)


def _moved(points: list[Point], estimated: Mapping[str, Point], settings: StockSettings) -> list[Caveat]:
    """A warning of the default points that a safeguard has taken from their estimates."""
    own = {name: one for name, one in estimated.items() if one.exists and not is_chosen(settings, name)}
    moved = [
        Text("{name} at {ssb} {ssb_unit}", name=one.name, ssb=own[one.name].value)
        for one in points
        if one.name in own and one.value != own[one.name].value
    ]
    warning = caution(
        "points_safeguarded",
        "The estimates alone would put {points}. The defaults depart from that, to keep the points in order "
        "and in line with the stock's history.",
        points=moved,
    )
    return [warning] if moved else []


def adopt(findings: Findings) -> Result:
    settings, limits, fixed = findings.settings, findings.upstream["limits"], findings.settings.fixed
    both = is_chosen(settings, "Blim") and is_chosen(settings, "Busr")
    by_proxies = kind_of(findings.stock).by_proxies
    free = not is_chosen(settings, "Btar") and (by_proxies or not both)
    free &= not kind_of(findings.stock).by_model
    fmsy, bmsy, warnings = default_msy(findings, findings.choose_msy(), ("Flim", "Btar"), free)
    flim, btar = fixed_or(settings, fmsy), chosen_or(settings, limits, bmsy)
    points = thresholds(findings.stock, settings, limits, btar)
    if free and not early_bmsy(settings, limits).exists and settings.proxies.limit_base != "Bmsy":
        least, lacking = least_bmsy("Btar", limits), not all(point.exists for point in points)
        if lacking and (least.value > btar.value or (limits.estimates and not btar.exists)):
            btar = least
        btar = from_one_basis(points[0], points[1], btar, _SHARES)
    estimated = {"Busr": _plateau(limits, points[0]), "Btar": bmsy}
    if fixed.Blim is None and settings.proxies.Blim is None:
        estimated["Blim"] = mean_of_credible(limits)
        warnings += limits_disagree(limits.estimates, estimated["Blim"], settings.credibility)
    warnings += _moved([*points, btar], estimated, settings)
    for place, point in enumerate(points):
        if not point.exists and btar.exists:
            points[place] = _by_policy(point.name, btar)
            warnings.append(
                caution(
                    "policy_default",
                    "No credible estimate gives {name}, so the policy's default of {share:g} Bmsy is used.",
                    name=point.name,
                    share=_SHARES[point.name],
                )
            )
    # With nothing estimated, no point departs from an estimate. `proxy_warnings` says what they rest on.
    warnings = [] if by_proxies else warnings
    if kind_of(findings.stock).by_model:
        # The policy's shares of Bmsy are then the method, and no last resort.
        warnings = [warning for warning in warnings if warning.code != "policy_default"]
    ftar = fixed_or(settings, share_of("Ftar", flim, 2 / 3, Text("Two thirds of Flim")))
    fcz = fixed_or(settings, Point("Fcz", 0.0, PER_YEAR, Text("No fishing in the critical zone")))
    points += [btar, flim, ftar, fcz]
    warnings += out_of_order(points, ("Blim", "Busr"), ("Busr", "Btar"), ("Ftar", "Flim"), ("Fcz", "Ftar"))
    return Result(points=points, warnings=warnings)


def rule(point: Mapping[str, float]) -> HarvestRule:
    """F is Fcz up to Blim, and rises linearly to Ftar at Busr."""
    return HarvestRule(
        zones=THREE_ZONES,
        limit=point["Blim"],
        trigger=point["Busr"],
        ramp_start=point["Blim"],
        f_low=point["Fcz"],
        f_target=point["Ftar"],
        reach=point["Btar"],
    )


RULES = Rules(thresholds, adopt, rule)
