"""The cases: each is the stock and the settings after one change."""

from collections.abc import Iterator
from dataclasses import fields, replace
from typing import Any, TypeVar

import numpy as np
from pydantic import BaseModel

from refpoints.config import Scenario, StockSettings, YearWindow
from refpoints.config.plotmsy import CURVES
from refpoints.config.scenarios import Mortality, RandomMortality
from refpoints.limits.year_classes import for_limits, limit_pairs
from refpoints.recruitment.models import STICKS
from refpoints.recruitment.pairs import FEWEST_PAIRS, all_pairs, fitted_pairs, kept_pairs
from refpoints.registry.curves import OWN, model_name
from refpoints.stages.reruns import Case, changed
from refpoints.stock import AssessmentError, AtAge, Benchmark, Series, Stock
from refpoints.stock.biology import mean_mortality
from refpoints.text import Text

_WINDOWS = ("biology_years", "selectivity_years")
_Block = TypeVar("_Block", bound=BaseModel)
_Yearly = TypeVar("_Yearly", Series, AtAge)


def cases(stock: Stock, settings: StockSettings) -> Iterator[Case]:
    for kind in (_last_years, _year_classes, _windows, _mortality, _curves):
        yield from kind(stock, settings)


def _last_years(stock: Stock, settings: StockSettings) -> Iterator[Case]:
    """As the config's `years` would, with whatever names a lost year cut back to suit."""
    parts = [part for part in (stock.series, stock.at_age) if part and _years(part) is not None]
    if not parts:
        return
    for count in range(1, settings.robustness.last_years + 1):
        end = max(int(_years(part)[-1]) for part in parts) - count
        label = Text("last year removed") if count == 1 else Text("last {n} years removed", n=count)
        shorter = replace(
            stock,
            series=stock.series and _until(stock.series, end),
            at_age=stock.at_age and _until(stock.at_age, end),
            error=_error_until(stock, end),
            scenario_at_age={name: _until(table, end) for name, table in stock.scenario_at_age.items()},
        )
        obstacle = _lost_with_years(shorter, settings, end)
        own = settings if obstacle else _settings_until(shorter, settings, end)
        yield Case("last_years", str(count), label, shorter, own, obstacle or _too_few_pairs(shorter, own))


def _error_until(stock: Stock, end: int) -> AssessmentError | None:
    """That of the series alone, as the last numbers at age are no longer among the years."""
    if stock.error is None or stock.series is None:
        return None
    error, kept = stock.error, stock.series.year <= end
    covariance, draws, both = error.series_covariance, error.series_draws, np.tile(kept, 2)
    return AssessmentError(
        series_covariance=None if covariance is None else covariance[np.ix_(both, both)],
        series_draws=None if draws is None else draws[..., kept],
    )


def _years(part: Series | AtAge) -> Any:
    return part.year if isinstance(part, Series) else part.years


def _until(part: _Yearly, end: int) -> _Yearly:
    if (years := _years(part)) is None:
        return part
    values = {item.name: getattr(part, item.name) for item in fields(part) if item.name != "ages"}
    kept: dict[str, Any] = {name: v[years <= end] for name, v in values.items() if isinstance(v, np.ndarray)}
    return replace(part, **kept)


def _lost_with_years(stock: Stock, settings: StockSettings, end: int) -> Text | None:
    parts = [stock.series, stock.at_age, *stock.scenario_at_age.values()]
    if any(part and _years(part) is not None and _years(part).size == 0 for part in parts):
        return Text("a table of the data has no year left")
    windows = [getattr(block, key) for block in (settings, *settings.scenarios.values()) for key in _WINDOWS]
    yearly = any(isinstance(part, AtAge) and part.years is not None for part in parts)
    if yearly and any(isinstance(window, tuple) and window[0] > end for window in windows):
        return Text("a window of biology or selectivity has no year left")
    if any((scenario.start_year or 0) > end for scenario in settings.scenarios.values()):
        return Text("a scenario starts in a year that is removed")
    return None


def _settings_until(stock: Stock, settings: StockSettings, end: int) -> StockSettings:
    def cut(block: _Block) -> _Block:
        spans = {key: span for key in _WINDOWS if isinstance(span := getattr(block, key), tuple)}
        return changed(block, **{key: (min(a, end), min(b, end)) for key, (a, b) in spans.items()})

    options, limits = settings.recruitment, settings.limits
    left = all_pairs(stock, options.extra_lag).year_class if stock.series else np.empty(0)
    return changed(
        cut(settings),
        recruitment=changed(options, exclude=[year for year in options.exclude if year in left]),
        limits=changed(limits, exclude=limits.exclude and [year for year in limits.exclude if year in left]),
        scenarios={name: cut(scenario) for name, scenario in settings.scenarios.items()},
    )


def _too_few_pairs(stock: Stock, settings: StockSettings) -> Text | None:
    if stock.series is None:
        return None
    if all(
        len(kept_pairs(stock, one.recruitment)) >= FEWEST_PAIRS for one in (settings, for_limits(settings))
    ):
        return None
    return Text("fewer than {n} stock–recruit pairs are left", n=FEWEST_PAIRS)


def _year_classes(stock: Stock, settings: StockSettings) -> Iterator[Case]:
    if stock.series is None or not settings.robustness.year_classes:
        return
    options, limits = settings.recruitment, settings.limits
    used = np.union1d(fitted_pairs(stock, options).year_class, limit_pairs(stock, settings).year_class)
    for year in used.tolist():
        own = changed(settings, recruitment=changed(options, exclude=[*options.exclude, year]))
        if limits.exclude is not None:
            own = changed(own, limits=changed(limits, exclude=[*limits.exclude, year]))
        label = Text("year class {year} left out", year=year)
        yield Case("year_class", str(year), label, stock, own, _too_few_pairs(stock, own))


def _windows(stock: Stock, settings: StockSettings) -> Iterator[Case]:
    """A window is tried only if it gives other years than the config and the windows before it."""
    if OWN in settings.recruitment.models:
        return
    tables = [table for table in (stock.at_age, *stock.scenario_at_age.values()) if table]
    spans = [(int(table.years[0]), int(table.years[-1])) for table in tables if table.years is not None]
    for key in _WINDOWS:
        seen = [[_span(getattr(settings, key), *span) for span in spans]]
        for window in settings.robustness.windows:
            if (own := [_span(window, *span) for span in spans]) in seen:
                continue
            seen.append(own)
            first, last = own[0]
            label = (
                Text("biology of {first}–{last}", first=first, last=last)
                if key == "biology_years"
                else Text("selectivity of {first}–{last}", first=first, last=last)
            )
            obstacle = None
            if first < spans[0][0] or last > spans[0][1]:
                obstacle = Text("the at-age data do not cover those years")
            yield Case(key, f"{first}-{last}", label, stock, changed(settings, **{key: window}), obstacle)


def _span(window: YearWindow, first: int, last: int) -> tuple[int, int]:
    if isinstance(window, tuple):
        return window
    return (first if window == "all" else max(first, last - window + 1)), last


def _mortality(stock: Stock, settings: StockSettings) -> Iterator[Case]:
    """Every M changes: the stock's, and those of scenarios and their tables. The series stays as it is."""
    share = settings.robustness.m_change
    if not share or not (stock.at_age or stock.scenario_at_age):
        return
    for change in (-share, share):
        factor = 1 + change
        other = replace(
            stock,
            at_age=stock.at_age and replace(stock.at_age, m=factor * stock.at_age.m),
            scenario_at_age={name: replace(t, m=factor * t.m) for name, t in stock.scenario_at_age.items()},
            benchmark=stock.benchmark and _with_m(stock.benchmark, factor),
        )
        own = {name: _times(s.natural_mortality, factor) for name, s in settings.scenarios.items()}
        scenarios = {name: changed(s, natural_mortality=own[name]) for name, s in settings.scenarios.items()}
        obstacle = None
        if any(isinstance(m, RandomMortality) and m.min <= 0 for m in own.values()):
            obstacle = Text("a random M would reach zero")
        label = Text("M {change:+.0%}", change=change)
        yield Case("m", f"{factor:g}", label, other, changed(settings, scenarios=scenarios), obstacle)


def _with_m(benchmark: Benchmark, factor: float) -> Benchmark:
    return replace(benchmark, biology=replace(benchmark.biology, m=factor * benchmark.biology.m))


def _times(m: Mortality | None, factor: float) -> Mortality | None:
    """A random M keeps its spread, and is moved so that its mean changes by the factor."""
    if isinstance(m, RandomMortality):
        step = (factor - 1) * mean_mortality(m)
        return changed(m, min=m.min + step, max=m.max + step)
    if isinstance(m, list):
        return [factor * value for value in m]
    return m and factor * m


def _curves(stock: Stock, settings: StockSettings) -> Iterator[Case]:
    options = settings.recruitment
    fitted = dict.fromkeys([*(options.models if stock.series else []), *options.given])
    models = settings.credibility.curves_in_use(fitted)
    if not settings.robustness.curves or len(models) < 2:
        return
    from_file = options.draws_file and "eqsim" in settings.chosen_methods()
    for model in models:
        given = {name: curve for name, curve in options.given.items() if name == model}
        breakpoint = options.breakpoint if model in STICKS and not given else "estimate"
        alone = changed(settings.plotmsy, models=[model], weights="equal")
        own = changed(
            settings,
            recruitment=changed(options, models=[model], given=given, breakpoint=breakpoint),
            plotmsy=alone if model in CURVES else settings.plotmsy,
            scenarios={name: _with_curve(scenario, model) for name, scenario in settings.scenarios.items()},
        )
        obstacle = Text("the draws of EqSim come from a file") if from_file else None
        if OWN in options.models and model != OWN:
            obstacle = Text("without the assessment's curve the biology would change too")
        yield Case("curve", model, Text("{model} curve alone", model=model_name(model)), stock, own, obstacle)


def _with_curve(scenario: Scenario, model: str) -> Scenario:
    """Each curve that the scenario names becomes this one. Resampled recruits stay."""
    names = [name if name == "resample" else model for name in scenario.recruitment_models()]
    return changed(scenario, recruitment_model=(names[0] if len(set(names)) == 1 else names or None))
