"""ICES's Blim: by stock type, empirical, or by the default rule, with how firm that is."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from refpoints.advice.frameworks.base import scaled, stored_draws, undefined
from refpoints.advice.limit_tests import HIGHEST_LIMIT, never_low
from refpoints.advice.safeguards import at_least, capped_limit
from refpoints.config import StockSettings
from refpoints.limits.stock_type import EMPIRICAL
from refpoints.methods.proxies import UNFISHED, stored_proxy
from refpoints.tables import Point, Result
from refpoints.tables.lookup import row_with
from refpoints.tables.result import SSB
from refpoints.text import Caveat, Text, caution, clauses, note

AUTO = "auto"
# Rows of `blim_by_type`.
LARGE_YEAR_CLASS, BREAKPOINT, HIGHEST, LOWEST = "1", "2", "3", "5"
# The types that show no sign of where recruitment fails, and whose lowest SSB is therefore Bpa.
WITHOUT_BLIM = ("4", "6")
# Half of the customary limit of 0.2 B0, with the highest SSB standing in for B0.
FLOOR = 0.1
# Estimates within this factor agree. It is about the step from Blim to Bpa.
AGREE = 1.5


@dataclass(frozen=True)
class DefaultBlim:
    """The choice is firm if there are no `doubts`."""

    point: Point
    doubts: tuple[Text, ...]


def blim_rule(settings: StockSettings, limits: Result) -> str | None:
    """`AUTO`, or the row of `blim_by_type` that applies. None where the analyst's own value or proxy does, or
    no limit was estimated.
    """
    options = settings.ices
    if "stock_type" not in limits.tables or settings.fixed.Blim or settings.proxies.Blim:
        return None
    if options.blim == EMPIRICAL or (options.blim == AUTO and options.stock_type is None):
        return options.blim
    return str(options.stock_type or _suggested(limits))


def lowest_is_bpa(settings: StockSettings, limits: Result) -> bool:
    """For a set type that has no Blim. `by_type` gives such a type no point at all."""
    return settings.ices.blim == AUTO and blim_rule(settings, limits) in WITHOUT_BLIM


def _suggested(limits: Result) -> str:
    return str(limits.tables["stock_type"].suggested[0])


def of_rule(rule: str, limits: Result) -> Point:
    """A row of `blim_by_type`, with that table's words for its basis."""
    row = row_with(limits.tables["blim_by_type"], "rule", rule)
    return Point("Blim", float(row.value), SSB, row.basis, draws=stored_draws(limits, "blim_draws", rule))


def blim_by(rule: str, limits: Result, margin: float) -> Point:
    """The Blim of a `blim_rule`. `margin` is Bpa over Blim."""
    if rule == AUTO:
        return default_blim(limits, margin).point
    point = of_rule(rule, limits)
    if not point.exists:
        return undefined("Blim", point.basis)
    basis = (
        Text("Empirical: {basis}", basis=point.basis)
        if rule == EMPIRICAL
        else Text("Stock type {type}: {basis}", type=int(rule), basis=point.basis)
    )
    return replace(point, basis=basis)


def default_blim(limits: Result, margin: float) -> DefaultBlim:
    """The empirical Blim, with three safeguards.

    Under types 4 and 6 the lowest SSB is Bpa, so Blim lies one `margin` below it. And Blim is never below a
    tenth of the highest SSB: in a stock that collapsed, even an above-median year class may be a poor one.
    Nor is it above 0.3 B0, as it would be in a stock that was never low.
    """
    kind, lowest = _suggested(limits), of_rule(LOWEST, limits)
    point = blim_by(EMPIRICAL, limits, margin)
    if kind in WITHOUT_BLIM:
        basis = Text(
            "Stock type {type}: the lowest SSB is taken as Bpa, and divided by {margin:.2f}",
            type=int(kind),
            margin=margin,
        )
        point = scaled("Blim", lowest, 1 / margin, basis)
        doubts = [
            Text("it lies below every SSB that has been seen, and assumes that the stock was never depleted")
        ]
    elif not point.exists:
        point, doubts = blim_by(LOWEST, limits, margin), [of_rule(EMPIRICAL, limits).basis]
    else:
        doubts = list(_disagreements(point, limits))
    floor = scaled("Blim", of_rule(HIGHEST, limits), FLOOR, Text("A tenth of the highest SSB"))
    held = capped_limit(at_least(point, floor), limits)
    if held.value > point.value:
        doubts = [
            Text(
                "the year classes alone put it at {ssb} {ssb_unit}, under a tenth of the highest SSB",
                ssb=point.value,
            )
        ]
    elif held.value < point.value:
        share = lowest.value / stored_proxy(limits, UNFISHED).value
        doubts = [Text("the year classes alone put it at {ssb} {ssb_unit}", ssb=point.value)]
        doubts += [never_low(share)] * (share > HIGHEST_LIMIT)
    return DefaultBlim(held, tuple(doubts))


def _disagreements(blim: Point, limits: Result) -> Iterator[Text]:
    if _suggested(limits) == HIGHEST:
        yield Text("recruitment rises with SSB and shows no plateau")
    for other in (of_rule(rule, limits) for rule in (BREAKPOINT, LARGE_YEAR_CLASS)):
        if abs(math.log(other.value / blim.value)) > math.log(AGREE):
            yield Text(
                "{other} is {ratio:.1f} times as high", other=other.basis, ratio=other.value / blim.value
            )


def firmness(limits: Result, margin: float) -> Caveat:
    """How firm the default Blim is."""
    if doubts := default_blim(limits, margin).doubts:
        return caution(
            "blim_not_firm",
            "Blim follows the default rule, and is not firm: {doubts}. It needs the judgement of experts.",
            doubts=clauses(doubts),
        )
    others = [
        point.basis for rule in (BREAKPOINT, LARGE_YEAR_CLASS) if (point := of_rule(rule, limits)).exists
    ]
    return note(
        "blim_firm",
        "Blim follows the default rule, and is firm: it is within a factor of {factor:g} of {others}.",
        factor=AGREE,
        others=others,
    )


def blim_warnings(settings: StockSettings, limits: Result, margin: float) -> Iterator[Caveat]:
    """What a reviewer should know of an estimated Blim."""
    rule = blim_rule(settings, limits)
    if rule == AUTO:
        yield firmness(limits, margin)
    if rule is None or rule in (AUTO, EMPIRICAL):
        return
    suggested, chosen = int(_suggested(limits)), settings.ices.stock_type
    if chosen is None:
        yield caution(
            "stock_type_suggested",
            "Blim follows the suggested stock type, {type}. The type is a judgement for experts to confirm.",
            type=suggested,
            hint=Text("Confirm or change it with ices.stock_type."),
        )
    elif chosen != suggested:
        yield caution(
            "stock_type_overridden",
            "The analyst set stock type {chosen}; the data suggest {type}.",
            chosen=chosen,
            type=suggested,
        )
    stick = limits.one(name="HS50")
    if rule == BREAKPOINT and not stick.credible and not math.isnan(limits.point("Blim")):
        yield caution(
            "breakpoint_not_credible",
            "Blim is the hockey stick's breakpoint. Half of that is HS50, which is not a credible "
            "limit: {why}.",
            why=stick.reason,
        )
    if rule == HIGHEST:
        yield caution(
            "blim_without_plateau",
            "With no plateau, Blim is only possibly the highest SSB; the data cannot locate it.",
        )
    if lowest_is_bpa(settings, limits) and settings.fixed.Bpa is None:
        yield caution(
            "bpa_is_lowest_ssb",
            "This stock type has no Blim, and its lowest SSB is taken as Bpa. That is too low if the stock "
            "was depleted in all these years.",
        )
