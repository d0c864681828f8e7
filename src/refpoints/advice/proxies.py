"""The proxies that the analyst adopts, under any framework, and their offer where no curve is credible."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from refpoints.advice.frameworks.base import fixed_or, share_of, undefined
from refpoints.advice.msy import Findings
from refpoints.config import StockSettings
from refpoints.config.proxies import DYNAMIC_B0, F01, recipe_of, share_and_base
from refpoints.methods.fitted import FITTED_BMSY
from refpoints.methods.proxies import stored_proxy
from refpoints.registry.frameworks import FRAMEWORKS, Role
from refpoints.registry.populations import kind_of
from refpoints.tables import Point, Result
from refpoints.tables.result import PER_YEAR, rounded
from refpoints.text import Caveat, Text, caution, note

_OFFERED = ("F40%", F01)
# Years. A shorter series gets a warning.
_SHORT = 15


def _proxy_for(settings: StockSettings, name: str) -> str | None:
    """The analyst's proxy for the framework's limit, trigger or Bmsy, whatever it calls them."""
    framework, proxies = FRAMEWORKS[settings.framework], settings.proxies
    own = (framework.limit, proxies.Blim), (framework.bmsy, proxies.Bmsy), (framework.trigger, proxies.Busr)
    return next((proxy for point, proxy in own if point == name and proxy), None)


def is_chosen(settings: StockSettings, name: str) -> bool:
    """Whether the analyst set this biomass point, by a value or a proxy."""
    return bool(settings.fixed.value(name) or _proxy_for(settings, name))


def chosen_or(settings: StockSettings, limits: Result, own: Point) -> Point:
    """The fixed value of this biomass point, or else its recipe from the series, or else `own`."""
    if (proxy := _proxy_for(settings, own.name)) and recipe_of(proxy):
        own = replace(stored_proxy(limits, proxy), name=own.name)
    return fixed_or(settings, own)


def early_bmsy(settings: StockSettings, limits: Result) -> Point:
    """The Bmsy that is known before any projection: a fixed one, or a proxy."""
    name = FRAMEWORKS[settings.framework].bmsy
    bmsy = chosen_or(settings, limits, undefined(name, Text("no value is fixed")))
    if not bmsy.exists and (fitted := stored_proxy(limits, FITTED_BMSY)).exists:
        return replace(fitted, name=name)
    return stored_proxy(limits, "Bmsy") if settings.proxies.Fmsy and not bmsy.exists else bmsy


def limit_share(limit: str, share: float, name: str, base: Point) -> Point:
    """The point called `limit`, as a share of `base`, which is a B0 or Bmsy."""
    basis = Text("{share:g} {name}. {basis}", share=share, name=name, basis=base.basis)
    return share_of(limit, base, share, basis)


def chosen_limit(
    settings: StockSettings, limits: Result, own: Point, bmsy: Point | None = None, b0: Point | None = None
) -> Point:
    """The fixed limit, or else its proxy, or else the framework's `own`. `bmsy` and `b0` are adopted."""
    if settings.proxies.Blim and settings.proxies.limit_base:
        share, name = share_and_base(settings.proxies.Blim)
        base = (bmsy or early_bmsy(settings, limits)) if name == "Bmsy" else stored_proxy(limits, name)
        base = b0 or fixed_or(settings, base) if name == "B0" else base
        own = limit_share(own.name, share, name, base)
    return chosen_or(settings, limits, own)


def _provisional(findings: Findings, adopted: Result) -> Iterator[Caveat]:
    """How far the points of a series alone can be trusted."""
    settings, series = findings.settings, findings.stock.series
    assert series is not None
    framework, defined = FRAMEWORKS[settings.framework], [p.name for p in adopted.points if p.exists]
    biomass = framework.names(Role.LIMIT, Role.TRIGGER, Role.TARGET_BIOMASS)
    # Where B0 is a framework's point, a series alone has no other source for the defaults.
    of_b0 = "B0" in defined and settings.fixed.B0
    unset = [name for name in biomass if name in defined and not (of_b0 or is_chosen(settings, name))]
    choose = Text("Choose a productive period, a year or a recovery under proxies, or a value under fixed.")
    if framework.limit not in defined:
        yield caution("no_default_limit", "This series gives no default for {limit_name}.", hint=choose)
    elif framework.bmsy in unset and (framework.limit in unset or settings.proxies.limit_base == "Bmsy"):
        yield caution(
            "points_provisional",
            "The points are provisional. They rest on the highest SSB, which is the policy's last proxy: it "
            "is one year's value, and is too low if the stock was already depleted when the series began.",
            hint=choose,
        )
    elif framework.bmsy in unset and framework.trigger in unset:
        yield caution(
            "trigger_provisional",
            "{name} is provisional. It follows from the policy's default shares, and from no evidence of the "
            "stock's productivity.",
            name=framework.trigger,
            hint=choose,
        )
    if (years := int(np.isfinite(series.ssb).sum())) < _SHORT and framework.limit in defined:
        yield caution(
            "series_short",
            "The series has only {n} years, which may not span the sizes that the stock can reach.",
            n=years,
        )
    if framework.limit_f in defined and not (
        settings.proxies.Fmsy or settings.fixed.value(framework.limit_f)
    ):
        yield caution(
            "removal_provisional",
            "{name} is provisional. It is a rate that the stock bore in a period found by rule, which may be "
            "far from Fmsy.",
            name=framework.limit_f,
            hint=Text("Choose the period under proxies."),
        )


def proxy_warnings(findings: Findings, adopted: Result) -> list[Caveat]:
    """What an adopted proxy assumes; or the offer of one, where the curves give no Fmsy to rely on."""
    if kind_of(findings.stock).by_proxies:
        return list(_provisional(findings, adopted))
    settings, warnings = findings.settings, []
    if kind_of(findings.stock).by_model:
        return []
    at_proxy_f = settings.proxies.Fmsy and stored_proxy(findings.upstream["limits"], "Bmsy").exists
    if settings.proxies.need_biology or (at_proxy_f and not settings.proxies.Bmsy):
        warnings.append(
            caution(
                "proxy_mean_recruitment",
                "The proxies assume that recruitment keeps its observed mean at any SSB. If it was impaired "
                "in those years, the biomass points that follow from them are too low.",
            )
        )
    framework = FRAMEWORKS[settings.framework]
    if settings.proxies.limit_base == DYNAMIC_B0 and not settings.fixed.value(framework.limit):
        warnings.append(
            caution(
                "limit_follows_collapse",
                "{limit_name} is a share of the dynamic B0. Such a limit follows a collapse downward: if "
                "recruitment, growth or survival fails, the limit falls too, and a very small stock can "
                "stay above it.",
            )
        )
    fixed = settings.fixed.value("Fmsy" if "Fmsy" in framework.points else framework.limit_f)
    if (
        settings.proxies.Fmsy
        or fixed
        or any(warning.code == "msy_from_proxy" for warning in adopted.warnings)
    ):
        return warnings
    undetermined = any(warning.code == "curves_undetermined" for warning in adopted.warnings)
    scenario = settings.preferred_scenario or next(iter(settings.scenarios_or_base()))
    offers = [
        Text("{name} = {f}", name=row.name, f=rounded(row.value, PER_YEAR))
        for name in _OFFERED
        for row in findings.screened.select(method="per_recruit", scenario=scenario, name=name)
        if row.exists
    ]
    if offers and (undetermined or findings.choose_msy().fmsy is None):
        warnings.append(
            note(
                "proxy_offered",
                "No stock–recruit curve gives a well-founded Fmsy. A proxy needs no curve: here {offers}. To "
                "adopt one, with the SSB that it gives as Bmsy, use the block proxies, which also takes a "
                "share of B0 or Bmsy as the limit.",
                offers=offers,
            )
        )
    return warnings
