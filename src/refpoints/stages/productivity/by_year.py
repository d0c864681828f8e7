"""Each year's points and dynamic B0, today's depletion, and the causes of change."""

import math
from collections.abc import Callable

import numpy as np
import pandas as pd

from refpoints.advice.blim_candidates import unfished_ssb
from refpoints.arrays import Floats, Ints
from refpoints.errors import InputError
from refpoints.methods.productivity.causes import Productivity, causes_of_change
from refpoints.methods.productivity.points import OF_CURVE, points_of, points_of_curve
from refpoints.population.by_age.unfished import dynamic_b0, has_numbers
from refpoints.recruitment.best import best_model, credible_curve, point_fits
from refpoints.recruitment.pairs import kept_pairs
from refpoints.stages.reruns import Base, changed
from refpoints.stock import Stock
from refpoints.stock.biology import Biology, select_biology
from refpoints.stock.yearly import in_year, whole_series
from refpoints.tables.lookup import limit_of
from refpoints.tables.result import SSB, Point

_UNFISHED = ("spr0", "b0")
_Columns = dict[str, Floats]
_Dating = Callable[[_Columns], _Columns]


def yearly_tables(base: Base, adopted: list[Point]) -> dict[str, pd.DataFrame]:
    """`by_year`, with the best curve, and its `design`; `by_curve`, with each credible one; with a dynamic
    B0, `depletion`; and where the years in use are not the whole series, `causes`.
    """
    stock, settings, recruitment = base.stock, base.settings, base.results["recruitment"]
    try:
        whole, biology = whole_series(stock, settings), _in_use(base)
    except InputError:
        # Biology that no chosen method uses must not stop the run.
        return {}
    curve = credible_curve(recruitment, settings)
    model = best_model(recruitment, settings) if curve else ""
    in_use = Productivity(biology, curve, _mean_recruits(base, settings.recruitment.year_classes))
    replay = dynamic_b0(stock, settings, whole, curve)
    years = replay.index.to_numpy() if whole.biology_years is None else whole.biology_years
    if not years.size:
        return {}
    # The assessment may give one more SSB than it has years of F.
    years = np.union1d(years, replay.index[replay.index == years[-1] + 1])
    biologies, dated = _yearly(whole, years)
    points = dated(points_of(biologies, curve, in_use.recruits))
    unfished = {name: values.to_numpy() for name, values in replay.reindex(years).items()}
    table = pd.DataFrame({"year": years, **_observed(stock, years), **unfished, **points})
    design = {"model": model, "recruits": in_use.recruits, "yearly_biology": whole.biology_years is not None}
    design["numbers_at_age"] = has_numbers(stock)
    tables = {"by_year": table, "design": pd.DataFrame([design])}
    tables["by_curve"] = _by_curve(base, years, biologies, dated)
    if len(both := tables["by_year"].dropna(subset=["ssb", "dynamic_b0"])):
        b0 = unfished_ssb(stock, settings, adopted, base.results["limits"]).point.value
        last = both.tail(1)[["year", "ssb", "dynamic_b0", "from_start"]].reset_index(drop=True)
        tables["depletion"] = last.assign(
            static_b0=b0, share_of_static=last.ssb / b0, share_of_dynamic=last.ssb / last.dynamic_b0, unit=SSB
        )
    if np.array_equal(whole.ages, biology.ages):
        causes = causes_of_change(_of_every_year_class(base, in_use, model)._replace(biology=whole), in_use)
        if len(causes) and not np.allclose(causes.whole_series, causes.in_use, atol=0):
            tables["causes"] = causes
    return tables


def _in_use(base: Base) -> Biology:
    scenario = base.settings.scenario_of_eqsim()
    if scenario is None and base.stock.at_age is None:
        scenario = next(iter(base.stock.scenario_at_age))
    return select_biology(base.stock, base.settings, scenario)


def _mean_recruits(base: Base, span: tuple[int, int] | None) -> float:
    if base.stock.series is None:
        return math.nan
    recruits = kept_pairs(base.stock, changed(base.settings.recruitment, year_classes=span)).recruits
    return float(recruits.mean()) if recruits.size else math.nan


def _of_every_year_class(base: Base, in_use: Productivity, model: str) -> Productivity:
    if base.settings.recruitment.year_classes is None:
        return in_use
    settings = changed(base.settings, recruitment=changed(base.settings.recruitment, year_classes=None))
    fits = point_fits(base.stock, settings, limit_of(base.results["limits"])) if model else None
    curve = credible_curve(fits, settings, model) if fits else None
    return in_use._replace(curve=curve, recruits=_mean_recruits(base, None))


def _observed(stock: Stock, years: Ints) -> _Columns:
    names, series = ("ssb", "fbar", "landings"), stock.series
    if series is None:
        return {name: np.full(years.size, np.nan) for name in names}
    rows = pd.Index(series.year).get_indexer(pd.Index(years))
    return {name: np.where(rows >= 0, getattr(series, name)[rows], np.nan) for name in names}


def _yearly(whole: Biology, years: Ints) -> tuple[list[Biology], _Dating]:
    """The distinct biologies, and what spreads their points over the `years`.

    A year without fishing has no selectivity, and so only the unfished points.
    """
    own, fished = whole.biology_years, whole.selectivity_years
    if own is None or fished is None:
        return [whole], lambda points: {name: values[0 * years] for name, values in points.items()}

    rows, is_fished = pd.Index(own).get_indexer(pd.Index(years)), np.isin(years, fished)

    def dated(points: _Columns) -> _Columns:
        known = {name: rows >= 0 if name in _UNFISHED else is_fished for name in points}
        return {name: np.where(known[name], values[rows], np.nan) for name, values in points.items()}

    return [in_year(whole, year) for year in own], dated


def _by_curve(base: Base, years: Ints, biologies: list[Biology], dated: _Dating) -> pd.DataFrame:
    recruitment = base.results["recruitment"]
    models = recruitment.tables["fits"].model if "fits" in recruitment.tables else ()
    parts = [
        pd.DataFrame({"model": model, "year": years, **dated(points_of_curve(biologies, curve))})
        for model in models
        if (curve := credible_curve(recruitment, base.settings, model))
    ]
    columns = ["model", "year", *OF_CURVE]
    return pd.concat(parts, ignore_index=True) if parts else pd.DataFrame(columns=columns)
