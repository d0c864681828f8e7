"""The choice of years: the points and the zone under other years of biology and recruitment."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from refpoints.advice.harvest_rule import HarvestRule
from refpoints.config import StockSettings
from refpoints.methods.eqsim.scan import CHUNK
from refpoints.recruitment.pairs import FEWEST_PAIRS
from refpoints.registry.curves import OWN
from refpoints.registry.frameworks import FRAMEWORKS, Role
from refpoints.registry.populations import Ability, kind_of
from refpoints.registry.stages import method_name
from refpoints.stages.reruns import (
    OTHER_YEARS,
    QUICK,
    Base,
    Case,
    attempt,
    best_founded_first,
    changed,
    zone_under,
)
from refpoints.stock.yearly import has_years
from refpoints.tables.result import PER_YEAR, Point, Result, rounded
from refpoints.text import Caveat, Text, caution

LAST_YEARS = (20, 10, 5)
# A window takes no more replicates, as this stage runs unasked. A regime is rare, and takes a whole chunk.
REPLICATES = 100
# A choice that moves the target F by more than this share is for the meeting.
MATTERS = 0.2
_ROLES = (Role.LIMIT, Role.TRIGGER, Role.TARGET_BIOMASS, Role.TARGET_F)
_NO_CURVE = Text("no adopted point rests on a fitted curve")
_FROM_FILE = Text("the draws of EqSim come from a file")
_REGIME = ["regime", "first", "last", "pairs", "zone", "reason", "config"]
_POINT = ["regime", "name", "value", "unit", "mc_error", "basis"]
_Span = tuple[int, int]
_Adopted = tuple[list[Point], HarvestRule]


class _Window(NamedTuple):
    """Its `year_classes` and its `years` of biology and selectivity are None where they stay as in use."""

    name: str
    label: Text
    year_classes: _Span | None = None
    years: int | str | None = None
    replicates: int = REPLICATES


def choice_of_years(base: Base, adopted: _Adopted, shift: int | None, threads: int) -> Result:
    """Tables: `windows`; and with a `shift`, `regimes` (`all`, `earlier` and `recent`) and their `points`."""
    outcomes: dict[_Window, _Adopted | Text] = {}
    for window in _windows(base):
        outcomes[window] = _obstacle(base) or attempt(_case(base, window), base, threads) or _NO_CURVE
    regimes = {} if shift is None else {one: _of_regime(base, one, threads) for one in _regimes(base, shift)}
    every = {_Window("in_use", Text("the years in use")): adopted, **outcomes, **regimes}
    tables = _regime_tables(base, adopted, regimes) if regimes else {}
    if len(every) == 1:
        return Result()
    table = pd.DataFrame([_row(base, window, outcome, adopted) for window, outcome in every.items()])
    return Result(tables=tables | {"windows": table}, warnings=list(_warnings(base, table)))


def _year_classes(base: Base, *, used: bool) -> list[int]:
    if (pairs := base.results["recruitment"].tables.get("pairs")) is None:
        return []
    years = pairs["year_class"].to_numpy(np.int64)
    kept = pairs["used"].to_numpy(bool) if used else ~np.isin(years, base.settings.recruitment.exclude)
    return years[kept].tolist()


def _windows(base: Base) -> Iterator[_Window]:
    """Those that differ from the years in use, and from each other. The assessment's own curve has none."""
    stock, settings = base.stock, base.settings
    if Ability.AGES not in kind_of(stock).abilities or OWN in settings.recruitment.models:
        return
    every, used = _year_classes(base, used=False), _year_classes(base, used=True)
    rows = len(stock.at_age.m) if stock.at_age and has_years(stock) else 0

    def length(window: object) -> object:
        return rows if window == "all" else min(window, rows) if isinstance(window, int) else window

    seen = [(used, length(settings.biology_years), length(settings.selectivity_years))]
    for last in (None, *LAST_YEARS):
        own, years = (every, "all") if last is None else (every[-max(last, FEWEST_PAIRS) :], last)
        if (key := (own, length(years), length(years))) not in seen:
            seen.append(key)
            yield _Window(
                f"last_{last}" if last else "whole_series",
                Text("the last {n} years", n=last) if last else Text("the whole series"),
                None if own == used else (own[0], own[-1]),
                years if rows else None,
            )


def _regimes(base: Base, shift: int) -> list[_Window]:
    used = _year_classes(base, used=True)
    earlier, recent = [year for year in used if year < shift], [year for year in used if year >= shift]
    return [
        _Window("earlier", Text("the earlier regime"), (earlier[0], earlier[-1]), replicates=CHUNK),
        _Window("recent", Text("the recent regime"), (recent[0], recent[-1]), replicates=CHUNK),
    ]


def _keys(base: Base, window: _Window) -> dict[str, Any]:
    """As benchmark groups do, the curves come from the window while the limits keep their year classes."""
    keys: dict[str, Any] = {}
    if window.years:
        keys |= {"biology_years": window.years, "selectivity_years": window.years}
    if window.year_classes:
        used = _year_classes(base, used=True)
        keys["recruitment"] = window.year_classes
        keys |= {} if base.settings.limits.year_classes else {"limits": (used[0], used[-1])}
    return keys


def _line(base: Base, window: _Window) -> str:
    return ", ".join(
        f"{key}: {{year_classes: {list(value)}}}" if isinstance(value, tuple) else f"{key}: {value}"
        for key, value in _keys(base, window).items()
    )


def _case(base: Base, window: _Window) -> Case:
    own = {
        key: changed(getattr(base.settings, key), year_classes=value) if isinstance(value, tuple) else value
        for key, value in _keys(base, window).items()
    }
    settings = changed(base.settings, **own)
    options = changed(settings.recruitment, draws=min(settings.recruitment.draws, window.replicates))
    settings, lean = changed(settings, recruitment=options), window.replicates < CHUNK
    return Case(OTHER_YEARS, window.name, window.label, base.stock, settings, lean=lean)


def _from_file(settings: StockSettings) -> bool:
    return bool(settings.recruitment.draws_file) and "eqsim" in settings.chosen_methods()


def _obstacle(base: Base) -> Text | None:
    if _from_file(base.settings):
        return _FROM_FILE
    for name in best_founded_first(base.settings)[:1]:
        if name not in QUICK:
            return Text("it would take too long to repeat {method}", method=method_name(name))
    return None


def _pairs(base: Base, window: _Window) -> list[int]:
    if window.year_classes is None:
        return _year_classes(base, used=True)
    first, last = window.year_classes
    return [year for year in _year_classes(base, used=False) if first <= year <= last]


def _of_regime(base: Base, window: _Window, threads: int) -> _Adopted | Text:
    options = base.settings.recruitment
    if not set(options.models) - {OWN, *options.given} or Ability.AGES not in kind_of(base.stock).abilities:
        return _NO_CURVE
    if _from_file(base.settings):
        return _FROM_FILE
    if len(_pairs(base, window)) < FEWEST_PAIRS:
        return Text("fewer than {n} stock–recruit pairs are left", n=FEWEST_PAIRS)
    return attempt(_case(base, window), base, threads) or _NO_CURVE


def _row(base: Base, window: _Window, outcome: _Adopted | Text, adopted: _Adopted) -> dict[str, object]:
    """`replicates` is empty where the points are just those that the line gives."""
    pairs, settings = _pairs(base, window), base.settings
    names = FRAMEWORKS[settings.framework].names(*_ROLES)
    row: dict[str, object] = {
        "window": window.name,
        "label": window.label,
        "first": min(pairs, default=math.nan),
        "last": max(pairs, default=math.nan),
    }
    if isinstance(outcome, Text):
        # A line that could not be tried is still given, but not one that fails.
        line = _line(base, window) if outcome == _obstacle(base) and outcome != _FROM_FILE else ""
        row |= dict.fromkeys(names, math.nan)
        return row | {
            "zone": None,
            "matters": False,
            "replicates": math.nan,
            "reason": outcome,
            "config": line,
        }
    (points, rule), before = outcome, adopted[1]
    zone, moved = (
        zone_under(rule, base.stock),
        abs(rule.f_target - before.f_target) > MATTERS * before.f_target,
    )
    moved |= math.isnan(rule.f_target) != math.isnan(before.f_target)
    fewer = outcome is not adopted and settings.recruitment.draws > window.replicates
    return (
        row
        | {name: Result(points=points).point(name) for name in names}
        | {
            "zone": zone,
            "matters": bool(moved or zone != zone_under(before, base.stock)),
            "replicates": window.replicates if fewer and "eqsim" in settings.chosen_methods() else math.nan,
            "reason": None,
            "config": _line(base, window),
        }
    )


def _warnings(base: Base, table: pd.DataFrame) -> Iterator[Caveat]:
    name, in_use, others = FRAMEWORKS[base.settings.framework].target, table.iloc[0], table[table.matters]
    if others.empty:
        return
    # Another zone comes first, and then the widest change of F.
    rank = [
        (row.zone not in (None, in_use.zone), row.zone is not None, abs(row[name] - in_use[name]))
        for _, row in others.iterrows()
    ]
    row = others.iloc[rank.index(max(rank))]
    if row.zone == in_use.zone and row[name] >= 0:
        new, old = (rounded(one[name], PER_YEAR) for one in (row, in_use))
        effect = Text("{name} would be about {new} in place of {old}", name=name, new=new, old=old)
    elif row.zone in (None, in_use.zone):
        effect = Text("the rules would give no complete set of points")
    else:
        effect = Text("the stock's zone would be “{zone}”", zone=row.zone)
    yield caution(
        "years_matter",
        "The choice of years matters. With the productivity of {years}, {effect}.",
        years=row.label,
        effect=effect,
        hint=Text("To adopt those years, add to the stock's config: {line}", line=f"{{{row.config}}}"),
    )


def _regime_tables(
    base: Base, adopted: _Adopted, regimes: dict[_Window, _Adopted | Text]
) -> dict[str, pd.DataFrame]:
    rows, points = [], []
    for window, outcome in {_Window("all", Text("the years in use")): adopted, **regimes}.items():
        row = _row(base, window, outcome, adopted) | {
            "regime": window.name,
            "pairs": len(_pairs(base, window)),
        }
        rows.append([row[name] for name in _REGIME])
        own = [] if isinstance(outcome, Text) else outcome[0]
        points += [(window.name, p.name, p.value, p.unit, p.mc_error, p.basis) for p in own]
    return {"regimes": pd.DataFrame(rows, columns=_REGIME), "points": pd.DataFrame(points, columns=_POINT)}
