"""NAFO's precautionary approach and its leaf harvest rule, as Gullage et al. (2024) apply them."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from refpoints.advice.frameworks.base import (
    THREE_ZONES,
    Rules,
    fixed_or,
    out_of_order,
    share_of,
)
from refpoints.advice.harvest_rule import HarvestRule
from refpoints.advice.msy import Findings, ranking_under
from refpoints.advice.proxies import chosen_limit, chosen_or, early_bmsy, is_chosen
from refpoints.advice.safeguards import default_msy, from_one_basis
from refpoints.config import StockSettings
from refpoints.registry.populations import kind_of
from refpoints.stock import Stock
from refpoints.tables import Point, Result
from refpoints.text import Text, caution

BLIM_SHARE, BTRIGGER_SHARE, FTARGET_SHARE = 0.3, 0.75, 0.85
_SHARES = {"Blim": BLIM_SHARE, "Btrigger": BTRIGGER_SHARE}
# The bends of the edges, as in NAFO's package NAFOdown. The midrib is straight.
LOWER_EDGE, UPPER_EDGE = 0.75, 0.25


def thresholds(stock: Stock, settings: StockSettings, limits: Result) -> list[Point]:
    """Before Bmsy is estimated, only fixed values and proxies can give these."""
    return _biomass_points(settings, limits, early_bmsy(settings, limits))


def _biomass_points(settings: StockSettings, limits: Result, bmsy: Point) -> list[Point]:
    blim, btrigger = (
        share_of(name, bmsy, share, Text("{share:g} Bmsy", share=share)) for name, share in _SHARES.items()
    )
    return [chosen_limit(settings, limits, blim, bmsy), chosen_or(settings, limits, btrigger)]


def adopt(findings: Findings) -> Result:
    """Tables: `leaf`, and after a steepness analysis `points_by_fit` and `leaves_by_fit`."""
    settings, choice = findings.settings, findings.choose_msy(ranking_under("nafo"))
    fixed, limits = settings.fixed, findings.upstream["limits"]
    both = is_chosen(settings, "Blim") and is_chosen(settings, "Btrigger")
    free = not (is_chosen(settings, "Bmsy") or both)
    msy = default_msy(findings, choice, ("Flim", "Bmsy"), free)
    flim, bmsy = fixed_or(settings, msy.fmsy), chosen_or(settings, limits, msy.bmsy)
    by_proxies = kind_of(findings.stock).by_proxies
    if by_proxies and not is_chosen(settings, "Bmsy") and settings.proxies.limit_base != "Bmsy":
        blim, btrigger = thresholds(findings.stock, settings, limits)
        bmsy = from_one_basis(blim, btrigger, bmsy, _SHARES)
    ftarget = share_of("Ftarget", flim, FTARGET_SHARE, Text("{share:g} Flim", share=FTARGET_SHARE))
    points = [
        *_biomass_points(settings, limits, bmsy),
        bmsy,
        flim,
        fixed_or(settings, ftarget),
    ]
    warnings = [
        *(msy.warnings if None in (fixed.Bmsy, fixed.Flim) else ()),
        *out_of_order(points, ("Blim", "Btrigger"), ("Btrigger", "Bmsy"), ("Ftarget", "Flim")),
    ]
    if settings.scenarios and choice.fmsy and choice.fmsy.method == "steepness":
        warnings.append(
            caution(
                "steepness_ignores_scenarios",
                "The steepness analysis uses the stock's own biology, and none of the scenarios.",
            )
        )
    tables = {"leaf": _leaf({point.name: point.value for point in points}), **_by_fit(findings)}
    return Result(points=points, tables=tables, warnings=warnings)


def rule(point: Mapping[str, float]) -> HarvestRule:
    """F is zero up to Blim and Ftarget from Btrigger. Between them it may lie anywhere on the leaf."""
    return HarvestRule(
        zones=THREE_ZONES,
        limit=point["Blim"],
        trigger=point["Btrigger"],
        ramp_start=point["Blim"],
        f_low=0,
        f_target=point["Ftarget"],
        reach=point["Bmsy"],
        leaf=(LOWER_EDGE, UPPER_EDGE),
    )


def _leaf(point: Mapping[str, float]) -> pd.DataFrame:
    """The midrib and edges from Blim to Btrigger, in steps fine enough to draw. No rows without a rule."""
    leaf = rule(point)
    ssb = np.linspace(leaf.limit, leaf.trigger, 41) if leaf.complete else np.empty(0)
    return pd.DataFrame({"ssb": ssb, "f": leaf.f(ssb), **leaf.edges(ssb)})


def _by_fit(findings: Findings) -> dict[str, pd.DataFrame]:
    """The points and the leaf that each steepness fit would give, whatever is fixed (Tables 5 to 8)."""
    fits = findings.upstream.get("steepness", Result()).tables.get("fits")
    if fits is None:
        return {}
    points = fits[["biology", "model", "Fmsy", "Bmsy", "MSY"]].assign(
        Blim=BLIM_SHARE * fits.Bmsy, Btrigger=BTRIGGER_SHARE * fits.Bmsy, Ftarget=FTARGET_SHARE * fits.Fmsy
    )
    leaves = [_leaf(fit).assign(biology=fit.biology, model=fit.model) for _, fit in points.iterrows()]
    return {"points_by_fit": points, "leaves_by_fit": pd.concat(leaves, ignore_index=True)}


RULES = Rules(thresholds, adopt, rule)
