"""ICES's MSYBtrigger, and its decision tree."""

import math
from collections.abc import Iterator

import numpy as np

from refpoints.advice.frameworks.base import stored_draws, with_draws
from refpoints.advice.frameworks.ices_biomass import last_ssb, margin_of
from refpoints.advice.proxies import is_chosen
from refpoints.advice.thresholds import trigger_f
from refpoints.config import StockSettings
from refpoints.stock import Stock
from refpoints.tables import Point, Result
from refpoints.tables.lookup import curve_of
from refpoints.tables.result import PER_YEAR, SSB, rounded
from refpoints.text import Caveat, Text, caution, note


def may_rise(stock: Stock, settings: StockSettings, fmsy: float) -> bool:
    """Whether the 5th percentile of SSB at Fmsy has a say in the trigger."""
    options = settings.ices
    if is_chosen(settings, "MSYBtrigger") or options.trigger == "Bpa" or not math.isfinite(fmsy):
        return False
    return options.trigger == "percentile" or _fished_at_or_below(stock, fmsy, options.trigger_years)


def msy_btrigger(stock: Stock, settings: StockSettings, limits: Result, eqsim: Result) -> Point:
    """Bpa, unless it `may_rise` and the 5th percentile of SSB at Fmsy is higher."""
    bpa = next(point for point in limits.points if point.name == "MSYBtrigger")
    low = _percentile(stock, settings, limits, eqsim)
    if low is None or not low.value > bpa.value:
        return bpa
    chosen = low if settings.ices.trigger == "percentile" else _by_tree(stock, settings, low)
    if chosen.value <= bpa.value:
        return bpa
    return chosen if chosen.draws is None else with_draws(chosen, np.maximum, chosen, bpa)


def _percentile(stock: Stock, settings: StockSettings, limits: Result, eqsim: Result) -> Point | None:
    estimated = eqsim.select(name="Fmsy")
    if not estimated or not may_rise(
        stock, settings, fmsy := trigger_f(settings, limits, estimated[0].value)
    ):
        return None
    f, low_ssb = curve_of(eqsim.tables["curves"], "neither", "ssb_p05")
    # The robustness analysis leaves that run out where there is no trigger to raise.
    if not f.size:
        return None
    basis = Text("5th percentile of SSB at F = {f}, without error or trigger", f=rounded(fmsy, PER_YEAR))
    value = float(np.interp(fmsy, f, low_ssb, right=math.nan))
    return Point("MSYBtrigger", value, SSB, basis, draws=stored_draws(eqsim, "as_ices_draws", "low_ssb"))


def _by_tree(stock: Stock, settings: StockSettings, low: Point) -> Point:
    """`low`, but no higher than the stock has surely reached, nor below the trigger in force."""
    options = settings.ices
    basis = Text(
        "{basis}; F has been at or below that Fmsy for {years} years",
        basis=low.basis,
        years=options.trigger_years,
    )
    point = Point(low.name, low.value, SSB, basis, draws=low.draws)
    if (reached := last_ssb(stock) / margin_of(stock, settings)) < low.value:
        basis = Text("5th percentile of the last SSB, which is below that of SSB at Fmsy")
        point = Point(low.name, reached, SSB, basis)
    if options.trigger_in_force and options.trigger_in_force >= point.value:
        basis = Text("The trigger in force, which the decision tree does not raise")
        point = Point(low.name, options.trigger_in_force, SSB, basis)
    return point


def trigger_warnings(
    stock: Stock, settings: StockSettings, limits: Result, eqsim: Result, fmsy: float
) -> Iterator[Caveat]:
    """What the decision tree did by itself. `fmsy` is the adopted one."""
    low, bpa = _percentile(stock, settings, limits, eqsim), limits.point("MSYBtrigger")
    if settings.ices.trigger != "auto" or low is None or not low.value > bpa:
        return
    trigger = msy_btrigger(stock, settings, limits, eqsim).value
    if trigger < low.value:
        yield note(
            "trigger_held_down",
            "MSYBtrigger stays below the 5th percentile of SSB at Fmsy, {ssb} {ssb_unit}, because the stock "
            "has not surely reached that size.",
            ssb=low.value,
        )
    if trigger > bpa:
        yield caution(
            "trigger_raised",
            "ICES's decision tree puts MSYBtrigger {rise:.0%} above Bpa, and a higher trigger "
            "raises Fp05. Many groups keep it at Bpa.",
            rise=trigger / bpa - 1,
            hint=Text("To do so, set ices.trigger to Bpa."),
        )
        if not may_rise(stock, settings, fmsy):
            yield caution(
                "trigger_above_bpa",
                "MSYBtrigger is above Bpa because recent F was at or below the uncapped Fmsy, "
                "which is not the adopted one.",
                hint=Text("To keep it at Bpa, set ices.trigger to Bpa."),
            )


def _fished_at_or_below(stock: Stock, f: float, years: int) -> bool:
    """Whether F is known and at most `f` in each of the `years` up to the last that has an F."""
    if stock.series is None:
        return False
    known = np.flatnonzero(~np.isnan(stock.series.fbar))
    return known.size >= years and bool((stock.series.fbar[: known[-1] + 1][-years:] <= f).all())
