"""Proxies that need no stock–recruit curve: a per-recruit F, SSB with mean recruitment, and recipes."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from refpoints.arrays import Floats
from refpoints.config import StockSettings
from refpoints.config.proxies import DYNAMIC_B0, F01, recipe_of, spr_percent
from refpoints.errors import InputError, UnsupportedError
from refpoints.methods.fitted import fitted_yardsticks
from refpoints.methods.history import sound_period, surplus_production
from refpoints.methods.per_recruit import HIGHEST_F, f_at_spr, per_recruit_points
from refpoints.methods.recipes import by_recipe
from refpoints.population.base import LifeTable
from refpoints.population.by_age.unfished import dynamic_b0
from refpoints.recruitment.best import credible_curve, point_fits
from refpoints.recruitment.calibrated import MOST_DRAWS, Calibration
from refpoints.recruitment.pairs import FEWEST_PAIRS, kept_pairs
from refpoints.registry.populations import kind_of
from refpoints.stock import Stock, error
from refpoints.stock.biology import select_biology
from refpoints.stock.error import deviations, has_error
from refpoints.stock.yearly import whole_series
from refpoints.tables import Point, Result
from refpoints.tables.lookup import row_with
from refpoints.tables.result import PER_YEAR, SSB, unit_of
from refpoints.text import Text

# The method of a proxy that stands as an estimate. Its reason is then its basis.
PROXY = "proxy"
USUAL_PROXY = "F40%"
# The yardsticks of a default point: the highest SSB, and B0. That is the assessment's own, or else that of
# mean recruitment, and is at least the highest SSB.
HIGHEST, UNFISHED = "Bmax", "Bunfished"


def proxy_points(stock: Stock, settings: StockSettings, drawn: bool = True) -> list[Point]:
    """B0, and the proxy for Fmsy with its Bmsy. The biology is the preferred scenario's, if any."""
    biology, proxy = select_biology(stock, settings, settings.preferred_scenario), settings.proxies.Fmsy
    recruits = _mean_recruitment(stock, settings, drawn)

    def ssb_at(name: str, f: float, what: Text) -> Point:
        if recruits is None:
            return _unknown(name, Text("no recruitment is known"))
        mean, draws = recruits
        per_recruit = float(biology.per_recruit(biology.multiplier(np.array([f])))[0][0, 0])
        basis = Text("{what}, with the mean recruitment of the fitted year classes", what=what)
        return Point(
            name, per_recruit * mean, SSB, basis, draws=None if draws is None else per_recruit * draws
        )

    if proxy and recipe_of(proxy):
        fmsy = _asked(stock, settings, "Fmsy")
        bmsy = ssb_at("Bmsy", fmsy.value, Text("The SSB at {proxy}", proxy="Fmsy"))
        return [ssb_at("B0", 0, Text("The unfished SSB")), fmsy, bmsy]
    f = _proxy_f(biology, proxy) if proxy else f_at_spr(biology, spr_percent(USUAL_PROXY))
    points, proxy = [ssb_at("B0", 0, Text("The unfished SSB"))], proxy or USUAL_PROXY
    if math.isfinite(f):
        points.append(Point("Fmsy", f, PER_YEAR, Text("{proxy}, as a proxy for Fmsy", proxy=proxy)))
        points.append(ssb_at("Bmsy", f, Text("The SSB at {proxy}", proxy=proxy)))
    return points


def _unit(name: str) -> str:
    return SSB if name == DYNAMIC_B0 or recipe_of(name) else unit_of(name)


def _unknown(name: str, why: Text) -> Point:
    return Point(name, math.nan, _unit(name), Text("Not defined: {why}", why=why))


def printed_b0(stock: Stock) -> Point | None:
    """The unfished SSB that the assessment gives, if it gives one."""
    printed = stock.benchmark.points if stock.benchmark else ()
    basis = Text("The unfished SSB that the assessment printed")
    return next(
        (Point("B0", one.ssb, SSB, basis) for one in printed if one.rule == "unfished" and one.ssb), None
    )


def _highest_ssb(stock: Stock, settings: StockSettings, drawn: bool) -> Point:
    if stock.series is None or np.isnan(stock.series.ssb).all():
        return _unknown(HIGHEST, Text("the data hold no series of SSB"))
    return replace(
        from_series(stock, settings, "max", drawn=drawn), name=HIGHEST, basis=Text("The highest SSB")
    )


def from_series(
    stock: Stock, settings: StockSettings, proxy: str, unit: str = SSB, drawn: bool = True
) -> Point:
    """A recipe's SSB, under the recipe's own name; or its F, as Fmsy."""
    recipe, series = recipe_of(proxy), stock.series
    assert recipe is not None
    if series is None:
        raise UnsupportedError(Text("the data hold no such series"), "Add it under `data`.")
    total, column = (error.SSB, "ssb") if unit == SSB else (error.FBAR, "fbar")
    errors = None
    if drawn and has_error(stock, total):
        logs = deviations(stock, min(settings.recruitment.draws, MOST_DRAWS), settings.seed)
        errors = getattr(logs, column)
    point = by_recipe(recipe, unit, series.year, getattr(series, column), errors)
    return replace(point, name=proxy if unit == SSB else "Fmsy")


def _asked(stock: Stock, settings: StockSettings, key: str) -> Point:
    """The recipe under this key of `proxies`."""
    proxy = getattr(settings.proxies, key)
    try:
        return from_series(stock, settings, proxy, PER_YEAR if key == "Fmsy" else SSB)
    except UnsupportedError as fault:
        raise InputError(f"proxies.{key}", f"`{proxy}` gives no value: {fault.reason}", fault.cure) from None


def asked_recipes(stock: Stock, settings: StockSettings) -> list[Point]:
    keys = [key for key in ("Bmsy", "Busr", "Blim", "Fmsy") if recipe_of(getattr(settings.proxies, key))]
    return [_asked(stock, settings, key) for key in keys]


def _unfished_ssb(b0: Point, highest: Point) -> Point:
    """Where productivity has fallen, today's B0 is below what the stock once was, and no safe yardstick."""
    if b0.value < highest.value:
        return replace(highest, name=UNFISHED, basis=Text("The highest SSB stands for B0"))
    return replace(b0, name=UNFISHED)


def _proxy_f(biology: LifeTable, proxy: str) -> float:
    f = per_recruit_points(biology)[F01] if proxy == F01 else f_at_spr(biology, spr_percent(proxy))
    if math.isinf(f):
        problem = f"{proxy} is not reached below F = {HIGHEST_F:g}"
        raise InputError("proxies.Fmsy", problem, "Choose a higher percentage of SSB per recruit.")
    return f


def _mean_recruitment(
    stock: Stock, settings: StockSettings, drawn: bool
) -> tuple[float, Floats | None] | None:
    """The arithmetic mean of the fitted year classes, and its calibrated draws.

    A series too short to fit still has a mean, without draws.
    """
    if stock.series is None:
        return None
    pairs, draws = kept_pairs(stock, settings.recruitment), None
    if not len(pairs):
        return None
    mean = float(pairs.recruits.mean())
    if drawn and len(pairs) >= FEWEST_PAIRS:
        calibration = Calibration.of(stock, settings)
        means = calibration.other_series(np.ones(len(pairs))).recruits.mean(axis=1)
        draws = mean * means / np.median(means) * calibration.scale
    return mean, draws


def limit_recipes(stock: Stock) -> list[str]:
    """The limits in use for a stock that has only a series. A period is written out, so that it stays."""
    assert stock.series is not None
    first, last = stock.series.year[np.isfinite(stock.series.ssb)][[0, -1]]
    return ["0.15 max", "0.2 max", "0.3 max 3", f"0.4 mean {first}-{last}", "recovery", "min"]


def _usual_limits(stock: Stock, settings: StockSettings) -> Iterator[Point]:
    """The lowest value is a candidate of its own only if the stock has not recovered from it."""
    values = []
    for proxy in limit_recipes(stock):
        with suppress(UnsupportedError):
            point = from_series(stock, settings, proxy)
            if proxy != "min" or point.value not in values:
                yield point
            values.append(point.value)


def _removal_reference(stock: Stock, settings: StockSettings) -> Point:
    """DFO's proxy for Fmsy where there are no ages."""
    assert stock.series is not None
    if np.isnan(stock.series.fbar).all():
        return _unknown("Fmsy", Text("the data have no catch"))
    recipe = recipe_of(settings.proxies.Bmsy)
    if (period := sound_period(stock.series, recipe.years if recipe else None)) is None:
        return _unknown("Fmsy", Text("the series has no productive period without decline"))
    point = from_series(stock, settings, "mean {}-{}".format(*period), PER_YEAR)
    return replace(point, basis=Text("{basis}, a productive period without decline", basis=point.basis))


def proxy_tables(stock: Stock, settings: StockSettings, drawn: bool = True) -> dict[str, pd.DataFrame]:
    """`proxies` (name, value, basis) and `proxy_draws`: `proxy_points`, the yardsticks, and recipes.

    Unless they are `drawn`, the yardsticks and `proxy_points` have no draws, which saves most of the time.
    """
    points, highest = _by_biology(stock, settings, drawn), _highest_ssb(stock, settings, drawn)
    points += [highest, _unfished_ssb(printed_b0(stock) or points[0], highest)]
    points += [_last_dynamic_b0(stock, settings)] if settings.proxies.limit_base == DYNAMIC_B0 else []
    asked, tables = asked_recipes(stock, settings), {}
    if kind_of(stock).by_proxies:
        points += [_removal_reference(stock, settings), *_usual_limits(stock, settings)]
        tables = {"surplus_production": surplus_production(stock)}
    points = list({one.name: one for one in [*points, *asked]}.values())
    return tables | {
        "proxies": pd.DataFrame(
            [(one.name, one.value, one.basis) for one in points], columns=["name", "value", "basis"]
        ),
        "proxy_draws": pd.DataFrame(
            {one.name: pd.Series(one.draws) for one in points if one.draws is not None}
        ),
    }


def _last_dynamic_b0(stock: Stock, settings: StockSettings) -> Point:
    """Its draws have the assessment's error of scale alone."""
    if not (stock.at_age or stock.scenario_at_age) or stock.series is None:
        problem = "dynamic B0 needs a series, and weights, maturity and mortality at age"
        raise InputError("proxies.Blim", problem, "Add them under `data`, or choose another limit.")
    if settings.recruitment.breakpoint == "Blim":
        problem = "dynamic B0 rests on the curves, so their breakpoint cannot rest on it"
        raise InputError("proxies.Blim", problem, "Choose another `recruitment.breakpoint`.")
    try:
        curve = credible_curve(point_fits(stock, settings), settings)
    except UnsupportedError:
        curve = None
    replay = dynamic_b0(stock, settings, whole_series(stock, settings), curve).dynamic_b0
    replay = replay[replay.index.isin(stock.series.year[stock.series.ssb > 0])].dropna()
    if replay.empty:
        problem = "dynamic B0 needs numbers at age by year, or a series of recruits"
        raise InputError("proxies.Blim", problem, "Add one under `data`, or choose another limit.")
    value, draws = float(replay.iloc[-1]), None
    if has_error(stock, error.SSB):
        draws = value * error.scale_error(stock, min(settings.recruitment.draws, MOST_DRAWS), settings.seed)
    basis = Text("The SSB that {year} would have had without fishing", year=int(replay.index[-1]))
    return Point(DYNAMIC_B0, value, SSB, basis, draws=draws)


def _by_biology(stock: Stock, settings: StockSettings, drawn: bool) -> list[Point]:
    if fitted := fitted_yardsticks(stock, settings):
        return fitted
    asked = settings.proxies.need_biology or settings.proxies.Fmsy
    if stock.at_age is None and settings.proxies.need_biology:
        problem = "a proxy needs weights, maturity and mortality at age"
        raise InputError("proxies", problem, "Add an at-age table under `data`, or remove this key.")
    if stock.at_age is None:
        return [_unknown("B0", Text("the data have no weights, maturity and mortality at age"))]
    try:
        return proxy_points(stock, settings, drawn)
    except InputError as fault:
        if asked:
            raise
        # Biology that no chosen method uses must not stop the run.
        return [_unknown("B0", Text("the run stops at {key}: “{why}”", key=fault.place, why=fault.problem))]


def stored_proxy(limits: Result, name: str) -> Point:
    """One of the `proxy_tables`, from the result of the limits stage."""
    table, draws = limits.tables["proxies"], limits.tables.get("proxy_draws", {})
    if name not in table.name.to_numpy():
        return _unknown(name, Text("the data give no such proxy"))
    row, own = row_with(table, "name", name), draws[name].to_numpy() if name in draws else None
    return Point(name, float(row.value), _unit(name), row.basis, draws=own)
