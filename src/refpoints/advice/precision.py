"""Say which credible estimates, and which adopted points, are poorly determined.

No test of a fit can tell that its estimate is wrong, but the range of values that the data allow can tell
that it may be. Such an estimate stays in use, since the others from the same data are no better.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from refpoints.advice.harvest_rule import HarvestRule
from refpoints.config.advice import CredibilitySettings
from refpoints.tables import Estimate, Point
from refpoints.tables.result import SSB, rounded, unit_of
from refpoints.text import Caveat, Text, caution


def _factor(value: float, others: Sequence[float]) -> float:
    """By how much the farthest of `others` differs from `value`, either way."""
    if not (value > 0 and others):
        return 1
    return max(max(others) / value, value / min(others)) if min(others) > 0 else math.inf


def _reach(row: Estimate | Point) -> float:
    """The same for the ends of the interval. It is infinite if an end is open, and 1 with no interval."""
    ends = [end for end in (row.lower, row.upper) if not math.isnan(end)]
    drawn = row.draws is not None and not np.isnan(row.draws).all()
    return math.inf if len(ends) < 2 and (ends or drawn) and row.value > 0 else _factor(row.value, ends)


def with_doubt(row: Estimate, settings: CredibilitySettings, rivals: Sequence[float] = ()) -> Estimate:
    """`rivals` are the values from the curves that the data cannot tell from the best."""
    if not (row.credible and row.exists):
        return row
    if math.isinf(reach := _reach(row)):
        why = Text("its 90% interval is open")
    elif reach > settings.max_error:
        why = Text("its 90% interval reaches a factor of {factor:.1f} from it", factor=reach)
    elif _factor(row.value, rivals) > settings.max_error:
        why = Text("the curves that fit the data give {span}", span=_span(rivals, row))
    else:
        return row
    return replace(row, reason=Text("poorly determined, as {why}; {tests}", why=why, tests=row.reason))


def _span(values: Sequence[float], row: Estimate) -> Text:
    low, high = rounded(min(values), row.unit), rounded(max(values), row.unit)
    if unit_of(row.name) != SSB:
        return Text("{low} to {high}", low=low, high=high)
    return Text("{low} to {high} {ssb_unit}", low=low, high=high)


def wide_points(
    points: Sequence[Point],
    rule_of: Callable[[Mapping[str, float]], HarvestRule],
    ssb: float,
    settings: CredibilitySettings,
) -> Iterator[Caveat]:
    """The poorly determined points that, at an end of their interval, would change the advice at `ssb`."""
    values = {point.name: point.value for point in points}

    def advice(rule: HarvestRule) -> tuple[Text | None, float]:
        return rule.zone(ssb), float(rule.f(np.array([ssb]))[0])

    def matters(point: Point) -> bool:
        ends = [advice(rule_of(values | {point.name: end})) for end in (point.lower, point.upper) if end >= 0]
        return any(other != zone or lower < f / 2 for other, lower in ends)

    zone, f = advice(rule_of(values))
    if names := [point.name for point in points if _reach(point) > settings.max_error and matters(point)]:
        yield caution(
            "poorly_determined",
            "The data determine {names} poorly: within the 90% interval, the stock would be in another zone, "
            "or the rule's F would be halved.",
            names=names,
        )


def curves_disagree(
    row: Estimate, rivals: Sequence[float], settings: CredibilitySettings
) -> Iterator[Caveat]:
    if _factor(row.value, rivals) > settings.max_error:
        yield caution(
            "curves_disagree",
            "The stock–recruit curves that fit the data about equally well put {name} at {span}.",
            name=row.name,
            span=_span(rivals, row),
        )


def limits_disagree(
    limits: Sequence[Estimate], blim: Point, settings: CredibilitySettings
) -> Iterator[Caveat]:
    """For a `blim` that is the mean of the credible `limits`."""
    credible = sorted((row for row in limits if row.credible), key=lambda row: row.value)
    if _factor(blim.value, [row.value for row in credible]) > settings.max_error:
        yield caution(
            "limits_disagree",
            "The credible estimates of the limit range from {low} {ssb_unit} ({lowest}) to {high} {ssb_unit} "
            "({highest}).",
            low=credible[0].value,
            lowest=credible[0].name,
            high=credible[-1].value,
            highest=credible[-1].name,
        )
