"""Recompute the adopted points in every case, and test recruitment for a shift."""

import math

import pandas as pd

from refpoints.advice.adoption import adopt
from refpoints.config import StockSettings
from refpoints.errors import UnsupportedError
from refpoints.recruitment.shift import shift_in
from refpoints.registry.frameworks import FRAMEWORKS, Role
from refpoints.stages.reruns import Base, attempt, zone_under
from refpoints.stages.robustness.cases import cases
from refpoints.stages.robustness.findings import changes, one_year_warnings, summary, zone_warnings
from refpoints.stock import Stock
from refpoints.tables.result import Estimate, Result, Upstream, combine
from refpoints.text import Text

_CASE = ["case", "kind", "level", "label", "one_year", "zone", "other_zone", "reason"]


def run(stock: Stock, settings: StockSettings, upstream: Upstream, threads: int) -> Result:
    """Tables: `cases`; `changes`, a row for each case and point; `summary`, a row for each point; `shift`."""
    _, adopted, rule = adopt(stock, settings, upstream)
    not_estimated = {*settings.fixed.given(), *FRAMEWORKS[settings.framework].names(Role.FLOOR_F)}
    tested = [point for point in adopted.points if point.name not in not_estimated]
    base, zone = Base(stock, settings, upstream), zone_under(rule, stock)
    rows: list[tuple[object, ...]] = []
    found = {}
    for case in cases(stock, settings) if any(point.exists for point in tested) else ():
        outcome = case.obstacle or attempt(case, base, threads)
        if outcome is None:
            continue
        number = len(rows) + 1
        about = (number, case.kind, case.level, case.label, case.loses_one_year)
        if isinstance(outcome, Text):
            rows.append((*about, None, False, outcome))
        else:
            found[number], own_zone = outcome[0], zone_under(outcome[1], stock)
            rows.append((*about, own_zone, None not in (zone, own_zone) and own_zone != zone, None))
    shift = _shift(upstream["recruitment"], settings)
    if not rows:
        if "shift" not in shift.tables:
            raise UnsupportedError(
                Text("there is no estimated point to test"), "Add a method that gives one."
            )
        return shift
    table = pd.DataFrame(rows, columns=_CASE)
    moved = changes(tested, found)
    points = summary(tested, moved, table, settings.robustness.threshold)
    estimates = [
        Estimate("robustness", f"{row.name}_change", row.change)
        for row in points.itertuples()
        if not math.isnan(row.change)
    ]
    warnings = [*one_year_warnings(points, moved, table), *zone_warnings(table)]
    tables = {"cases": table, "changes": moved, "summary": points}
    return combine([Result(estimates, tables=tables, warnings=warnings), shift])


def _shift(recruitment: Result, settings: StockSettings) -> Result:
    """The stage `productivity` makes the same test, and reports it."""
    table = shift_in(recruitment, settings)
    if isinstance(table, Text):
        return Result([Estimate("robustness", "shift_p", math.nan, reason=table)])
    shift = table.iloc[0]
    rows = [
        Estimate("robustness", f"shift_{name}", float(shift[name]), model=shift.model)
        for name in ("p", "year_class", "ratio")
    ]
    return Result(rows, tables={"shift": table})
