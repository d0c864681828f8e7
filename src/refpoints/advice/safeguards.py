"""What the stock's own history allows of a default point. The analyst's values are never moved.

The shares are those of the policies, and none was fitted to a stock. docs/methods/frameworks.md gives each
one's source.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from refpoints.advice.frameworks.base import msy_point, scaled, undefined, with_draws
from refpoints.advice.limit_tests import HIGHEST_LIMIT
from refpoints.advice.msy import Findings, MsyChoice
from refpoints.methods.proxies import HIGHEST, UNFISHED, stored_proxy
from refpoints.registry.populations import kind_of
from refpoints.tables import Point, Result
from refpoints.text import Caveat, Text, caution

# An estimate of Bmsy is far beyond the data outside these multiples of the highest SSB. At the lower one,
# NAFO's limit is a tenth of the highest SSB, which is the least that ICES's default allows.
_LEAST, _MOST = 1 / 3, 2
# A shorter series gives no default: its last value is nearly bound to be above half of its highest.
FEWEST_YEARS = 6
# These doubt an estimate, and go when it gives way.
_OF_BMSY = ("bmsy_extrapolated", "curves_disagree")
_OF_FMSY = ("fmsy_near_fcrash", "curves_undetermined")


class Msy(NamedTuple):
    fmsy: Point
    bmsy: Point
    warnings: list[Caveat]


def at_least(point: Point, floor: Point) -> Point:
    """An undefined point stays so."""
    return with_draws(floor if floor.value > point.value else point, np.maximum, point, floor)


def capped_limit(limit: Point, limits: Result) -> Point:
    """No more than the highest share of the unfished SSB that is in use as a limit, where that is known."""
    unfished = stored_proxy(limits, UNFISHED)
    if not (limit.exists and unfished.exists):
        return limit
    basis = Text(
        "{share:g} B0, the most for a default limit. {basis}", share=HIGHEST_LIMIT, basis=unfished.basis
    )
    cap = scaled(limit.name, unfished, HIGHEST_LIMIT, basis)
    return with_draws(cap if cap.value < limit.value else limit, np.minimum, limit, cap)


def least_bmsy(name: str, limits: Result) -> Point:
    """The last proxy of both DFO and NAFO."""
    basis = Text("Half the highest SSB, as a proxy for Bmsy")
    return scaled(name, stored_proxy(limits, HIGHEST), 0.5, basis)


def default_msy(findings: Findings, choice: MsyChoice, names: tuple[str, str], free: bool) -> Msy:
    """Fmsy and Bmsy under a framework's `names`. They are the `choice`, unless that is `free` to give way.

    It does where no estimate is credible, or its Bmsy is beyond the data. Fmsy is then at most F40%, as the
    curve that put Bmsy there is no ground for fishing harder.
    """
    limits, settings = findings.upstream["limits"], findings.settings
    if kind_of(findings.stock).by_proxies:
        return _by_proxies(findings, names)
    estimate = Msy(
        msy_point(names[0], choice.fmsy, choice), msy_point(names[1], choice.bmsy, choice), [*choice.warnings]
    )
    chosen = settings.proxies.Fmsy or settings.scenarios or not free or kind_of(findings.stock).by_model
    highest = stored_proxy(limits, HIGHEST)
    if chosen or not highest.exists or not findings.screened.select(name="Fmsy"):
        return estimate
    least = least_bmsy(names[1], limits)
    most = np.fmin(_MOST * highest.value, stored_proxy(limits, UNFISHED).value)
    if _LEAST * highest.value <= estimate.bmsy.value <= most:
        return estimate
    f_proxy, b_proxy = (stored_proxy(limits, name) for name in ("Fmsy", "Bmsy"))
    too_low, bmsy = estimate.bmsy.value < least.value, least
    if not too_low and least.value < b_proxy.value <= most:
        bmsy = replace(b_proxy, name=names[1])
    elif not too_low and highest.value < most < b_proxy.value:
        bmsy = scaled(names[1], highest, 1, Text("The highest SSB, as a proxy for Bmsy"))
    if estimate.bmsy.draws is not None:
        # A stand-in is no surer than what it stands for.
        bmsy = replace(bmsy, draws=estimate.bmsy.draws)
    # The analyst's ceiling on Fmsy holds for a proxy too.
    lower = f_proxy.value < np.fmin(estimate.fmsy.value, settings.credibility.max_fmsy or np.inf)
    fmsy = replace(f_proxy, name=names[0]) if lower else estimate.fmsy
    if not fmsy.exists:
        return estimate
    kept = [one for one in choice.warnings if one.code not in _OF_BMSY + _OF_FMSY * bool(lower)]
    return Msy(fmsy, bmsy, [_gave_way(estimate.bmsy, highest, choice), *kept])


def _by_proxies(findings: Findings, names: tuple[str, str]) -> Msy:
    limits, series = findings.upstream["limits"], findings.stock.series
    bmsy = least_bmsy(names[1], limits)
    if series is None or np.isfinite(series.ssb).sum() < FEWEST_YEARS:
        bmsy = undefined(names[1], Text("the series has fewer than {n} years", n=FEWEST_YEARS))
    return Msy(replace(stored_proxy(limits, "Fmsy"), name=names[0]), bmsy, [])


def from_one_basis(limit: Point, trigger: Point, bmsy: Point, shares: Mapping[str, float]) -> Point:
    """Bmsy, unless the limit or the trigger is too high for it. It then follows that point, by the policy's
    `shares`. The trigger is the one to judge by, where there is one.
    """
    point, room = (trigger, 1) if trigger.exists else (limit, shares[limit.name])
    if not point.value > room * bmsy.value:
        return bmsy
    share = shares[point.name]
    basis = Text(
        "{name} over {share:g}, as the policy has it, because a Bmsy of {bmsy} {ssb_unit} is too low for "
        "that point",
        name=point.name,
        share=share,
        bmsy=bmsy.value,
    )
    return scaled(bmsy.name, point, 1 / share, basis)


def _gave_way(estimate: Point, highest: Point, choice: MsyChoice) -> Caveat:
    ratio = estimate.value / highest.value
    if not estimate.exists:
        why = choice.source
    elif 1 < ratio <= _MOST:
        why = Text("{source} puts it above the unfished SSB", source=choice.source)
    else:
        why = Text(
            "{source} puts it at {ratio:sig2} times the highest SSB", source=choice.source, ratio=ratio
        )
    return caution(
        "msy_from_proxy",
        "Bmsy is a provisional proxy, because {why}. The limit F is then no higher than F40%.",
        why=why,
        hint=Text("To choose for yourself, give the points under proxies or fixed."),
    )
