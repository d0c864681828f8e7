"""The limits stage: estimate and screen the biomass limits, and adopt those that projections need."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

import pandas as pd

from refpoints.advice.credibility import Test, judge
from refpoints.advice.limit_tests import LIMIT_TESTS, PAPERS_TESTS
from refpoints.advice.precision import with_doubt
from refpoints.advice.thresholds import thresholds_of
from refpoints.config import StockSettings
from refpoints.limits.calibrated import about_the_spline
from refpoints.limits.candidate import DESCRIPTIVE
from refpoints.limits.estimation import estimate_limits, estimate_stick
from refpoints.limits.further_evidence import further_evidence
from refpoints.limits.stock_type import stock_type_tables
from refpoints.limits.year_classes import for_limits, limit_pairs
from refpoints.methods.proxies import UNFISHED, proxy_tables, stored_proxy
from refpoints.recruitment.calibrated import Calibration
from refpoints.recruitment.pairs import all_pairs, is_too_short
from refpoints.registry.frameworks import FRAMEWORKS
from refpoints.registry.populations import kind_of
from refpoints.registry.stages import MAIN_METHODS
from refpoints.stock import Stock
from refpoints.tables.lookup import undrawn
from refpoints.tables.result import Estimate, Result, Upstream
from refpoints.text import Caveat, Text, caution, note

# A change of the limit within this share is not worth a warning.
_SAME = 0.01


def run(stock: Stock, settings: StockSettings, upstream: Upstream, threads: int) -> Result:
    """The points are the framework's biomass points so far, and its `trigger` under that name."""
    limits = _with_thresholds(stock, settings, _screened)
    if not _wanted(stock, settings):
        return limits
    return replace(limits, warnings=[*limits.warnings, *_year_class_warnings(stock, settings, limits)])


def points_alone(stock: Stock, settings: StockSettings) -> Result:
    """The values of `run`'s points, from only the estimates that the framework reads."""
    estimated = _stock_types if FRAMEWORKS[settings.framework].by_stock_type else _screened
    return _with_thresholds(stock, settings, estimated)


def under_other_years(stock: Stock, settings: StockSettings, limits: Result) -> Result:
    """As `points_alone`, from the `limits` of settings that gave them the same year classes."""
    found = undrawn(replace(limits, tables={**limits.tables, **proxy_tables(stock, settings, drawn=False)}))
    if "evidence" in found.tables:
        unfished = stored_proxy(found, UNFISHED).value
        found = replace(found, estimates=_judged(found, unfished, LIMIT_TESTS, settings))
    return thresholds_of(settings.framework, stock, settings, found)


def _wanted(stock: Stock, settings: StockSettings) -> bool:
    if kind_of(stock).by_proxies or kind_of(stock).by_model:
        return False
    if (named := "limits" in (settings.methods or [])) or not settings.wants_usual():
        return named
    if "limits" not in (FRAMEWORKS[settings.framework].main_methods or MAIN_METHODS):
        return False
    return stock.series is not None and not is_too_short(stock, settings.recruitment)


def _with_thresholds(
    stock: Stock, settings: StockSettings, estimated: Callable[[Stock, StockSettings, float], Result]
) -> Result:
    """The limits are `estimated` from the stock, the settings and the unfished SSB."""
    proxies = Result(tables=proxy_tables(stock, settings))
    unfished = stored_proxy(proxies, UNFISHED).value
    limits = estimated(stock, settings, unfished) if _wanted(stock, settings) else Result()
    limits = replace(limits, tables={**limits.tables, **proxies.tables})
    return thresholds_of(settings.framework, stock, settings, limits)


def _year_class_warnings(stock: Stock, settings: StockSettings, limits: Result) -> Iterator[Caveat]:
    """That the limits have year classes of their own; or what the curves' window did to the limit."""
    own, years = settings.limits, limit_pairs(stock, settings).year_class
    if own.year_classes is not None or own.exclude is not None:
        yield note(
            "limits_own_year_classes",
            "The biomass limits rest on {n} year classes from {first} to {last}, chosen apart from those of "
            "the stock–recruit curves.",
            n=years.size,
            first=years[0],
            last=years[-1],
        )
    name = FRAMEWORKS[settings.framework].limit
    inherited = settings.recruitment.year_classes and not own.year_classes
    if not inherited or settings.fixed.value(name) or settings.proxies.Blim:
        return
    every = all_pairs(stock, settings.recruitment.extra_lag).year_class[[0, -1]].tolist()
    widened = settings.model_copy(update={"limits": own.model_copy(update={"year_classes": tuple(every)})})
    other = points_alone(stock, widened).point(name)
    if other > 0 and not math.isclose(other, limits.point(name), rel_tol=_SAME):
        yield caution(
            "year_classes_move_blim",
            "The year classes chosen for the curves also set {limit_name}. All year classes would give "
            "{ssb} {ssb_unit}.",
            ssb=other,
            hint=Text(
                "To use them for {limit_name} alone, set limits.year_classes to [{first}, {last}].",
                first=every[0],
                last=every[1],
            ),
        )


def _stock_types(stock: Stock, settings: StockSettings, unfished: float) -> Result:
    pairs, settings = limit_pairs(stock, settings), for_limits(settings)
    stick = estimate_stick(pairs, settings)
    return replace(stick, tables=stock_type_tables(Calibration.of(stock, settings), None, settings, stick))


def _screened(stock: Stock, settings: StockSettings, unfished: float) -> Result:
    pairs, settings = limit_pairs(stock, settings), for_limits(settings)
    calibration = Calibration.of(stock, settings)
    others = about_the_spline(calibration, settings.limits.spline_df)
    limits = estimate_limits(calibration, others, settings)
    further = further_evidence(pairs, limits, settings)
    table = pd.concat([limits.tables["evidence"], further], ignore_index=True)
    limits = replace(limits, tables={**limits.tables, "evidence": table})
    judged, as_in_paper = (
        _judged(limits, unfished, tests, settings) for tests in (LIMIT_TESTS, PAPERS_TESTS)
    )
    warnings = [
        note(
            "limit_set_aside",
            "{name} passes the tests that follow Duplisea and Fréchet, but is set aside: {why}.",
            name=row.name,
            why=row.reason,
        )
        for row, other in zip(judged, as_in_paper, strict=True)
        if row.credible != other.credible
    ]
    return Result(
        [with_doubt(row, settings.credibility) for row in judged],
        tables={**limits.tables, **stock_type_tables(calibration, others, settings, limits)},
        warnings=[*limits.warnings, *warnings],
    )


def _judged(
    limits: Result, unfished: float, tests: Mapping[str, Test], settings: StockSettings
) -> list[Estimate]:
    evidence: dict[str, dict[str, float]] = defaultdict(lambda: {"unfished_ssb": unfished})
    for name, measure, value in limits.tables["evidence"][["name", "measure", "value"]].to_numpy():
        evidence[name][measure] = value
    return [
        row if row.name in DESCRIPTIVE else judge(row, evidence[row.name], tests, settings.credibility)
        for row in limits.estimates
    ]
