"""What a framework provides, and the pieces that all of them build points from."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from pkgutil import resolve_name
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from refpoints.advice.harvest_rule import HarvestRule
from refpoints.advice.msy import Findings, MsyChoice
from refpoints.arrays import Floats
from refpoints.config import StockSettings
from refpoints.methods.proxies import PROXY
from refpoints.registry.frameworks import FRAMEWORKS
from refpoints.stock import Stock
from refpoints.tables import Estimate, Point, Result
from refpoints.tables.result import rounded, unit_of
from refpoints.text import Caveat, Text, grave, note

if TYPE_CHECKING:
    from refpoints.advice.catch_scenarios import Option, Scenarios

THREE_ZONES = (Text("critical"), Text("cautious"), Text("healthy"))


def _same_trigger(stock: Stock, settings: StockSettings, limits: Result, eqsim: Result) -> float:
    return limits.point("trigger")


class Standing(NamedTuple):
    """A framework's own verdict on the stock: whether it `needs_plan` to rebuild, and `columns` of status."""

    needs_plan: bool
    columns: Mapping[str, object]
    warnings: list[Caveat]


@dataclass(frozen=True)
class Rules:
    """`thresholds` adopts the biomass points that come before any projection, from the screened limits.
    `adopt` gives all the points with their warnings, and `rule` the harvest rule of those points' values.
    `advise` turns a forecast into its catch options, of which the first is the advice. A rule that
    depends on more than the points is then `suited` to the stock.

    `later_trigger(stock, settings, limits, eqsim)` is the trigger of EqSim's last run, given the thresholds
    and the runs before it. If `trigger_may_rise(stock, settings, fmsy)`, it reads the run without error.

    Any `standing` judges the stock against the points' values, where its zone is not the whole verdict.
    """

    thresholds: Callable[[Stock, StockSettings, Result], list[Point]]
    adopt: Callable[[Findings], Result]
    rule: Callable[[Mapping[str, float]], HarvestRule]
    advise: Callable[[Scenarios], dict[str, Option]] = lambda scenarios: scenarios.of_rule()
    later_trigger: Callable[[Stock, StockSettings, Result, Result], float] = _same_trigger
    trigger_may_rise: Callable[[Stock, StockSettings, float], bool] = lambda *_: False
    suited: Callable[[HarvestRule, Findings], HarvestRule] = lambda rule, findings: rule
    standing: Callable[[Findings, Mapping[str, float]], Standing] | None = None


def rules_of(framework: str) -> Rules:
    return resolve_name(FRAMEWORKS[framework].rules)


def standing_of(findings: Findings, points: Iterable[Point]) -> Standing | None:
    judge, values = rules_of(findings.settings.framework).standing, {one.name: one.value for one in points}
    return judge(findings, values) if judge and values else None


def undefined(name: str, why: Text) -> Point:
    return Point(name, math.nan, unit_of(name), Text("Not defined: {why}", why=why))


def fixed_or(settings: StockSettings, point: Point) -> Point:
    """The analyst's value in place of `point`, if there is one."""
    value = settings.fixed.value(point.name)
    return point if value is None else Point(point.name, value, point.unit, Text("Fixed by the analyst"))


def scaled(name: str, source: Estimate | Point, factor: float, basis: Text) -> Point:
    """A multiple of an estimate or of another point, with its interval."""
    value, lower, upper = (factor * part for part in (source.value, source.lower, source.upper))
    draws = None if source.draws is None else factor * source.draws
    return Point(name, value, unit_of(name), basis, lower, upper, factor * source.mc_error, draws)


def stored_draws(result: Result, table: str, column: str) -> Floats | None:
    """The draws of a point that is no estimate's, if a stage's table holds any."""
    found = result.tables.get(table)
    return found[column].to_numpy() if found is not None and column in found else None


def with_draws(point: Point, combine: Callable[..., Floats], *sources: Point | Estimate) -> Point:
    """`point`, whose draws `combine` those of its `sources`. One without draws stands at its value."""
    if all(source.draws is None for source in sources):
        return point
    parts = [source.value if source.draws is None else source.draws for source in sources]
    drawn = replace(point, draws=combine(*np.broadcast_arrays(*parts)))
    # Where a value without draws decides nearly every draw, an interval of no width would claim certainty.
    if drawn.lower == drawn.upper == point.value:
        return replace(point, draws=None, lower=math.nan, upper=math.nan)
    return drawn


def share_of(name: str, source: Point, factor: float, basis: Text) -> Point:
    """`scaled`, or undefined where its source is."""
    if not source.exists:
        return undefined(name, Text("it needs {other}", other=source.name))
    return scaled(name, source, factor, basis)


def msy_point(name: str, estimate: Estimate | None, choice: MsyChoice) -> Point:
    """The chosen Fmsy or Bmsy under a framework's name for it."""
    if estimate and estimate.method == PROXY and estimate.reason:
        return scaled(name, estimate, 1, estimate.reason)
    if estimate is None or not estimate.exists:
        return undefined(name, (estimate and estimate.reason) or choice.source)
    return scaled(name, estimate, 1, Text("{name} from {source}", name=estimate.name, source=choice.source))


def unused_fixed(settings: StockSettings, points: list[Point]) -> list[Caveat]:
    """A warning for each fixed value that is not among the framework's points."""
    own = [point.name for point in points]
    return [
        note(
            "fixed_unused",
            "The fixed {name} is not used, because this framework's points are {own}.",
            name=name,
            own=own,
        )
        for name in settings.fixed.given()
        if name not in own
    ]


def out_of_order(points: list[Point], *orders: tuple[str, str]) -> list[Caveat]:
    """A warning for each (lower, higher) pair of names whose values are the wrong way round."""
    value = {point.name: point.value for point in points}
    return [
        grave(
            "points_out_of_order",
            "{low} ({low_value}) is above {high} ({high_value}). Review both before they are used.",
            low=low,
            high=high,
            low_value=_apart(value[low], value[high], unit_of(low)),
            high_value=_apart(value[high], value[low], unit_of(low)),
        )
        for low, high in orders
        if value[low] > value[high]
    ]


def _apart(value: float, other: float, unit: str) -> Text:
    """As in the tables, or with more figures where they would show the two as equal."""
    shown = rounded(value, unit)
    return Text("{value:sig4}", value=value) if str(shown) == str(rounded(other, unit)) else shown
