"""Turn a scenario's settings into a projection and its starting numbers."""

import numpy as np
import pandas as pd

from refpoints.arrays import Floats
from refpoints.config import StockSettings
from refpoints.config.scenarios import RandomMortality
from refpoints.errors import InputError, UnsupportedError
from refpoints.methods.projection.scenario import Projection, Recruits
from refpoints.population.by_age.forecast import FLAT
from refpoints.population.by_age.history import recruit_lag
from refpoints.recruitment.curves import Curves
from refpoints.stock import Stock
from refpoints.stock.biology import select_biology
from refpoints.tables import Result
from refpoints.text import Text


def models_of(name: str, settings: StockSettings, recruitment: Result) -> list[str]:
    """The scenario's own choice, or the curve in use with the lowest AICc, with an optimum if possible."""
    if "fits" not in recruitment.tables:
        raise UnsupportedError(
            Text("there is no stock–recruit curve"), "Add a series under `data`, or `recruitment.given`."
        )
    fits = recruitment.tables["fits"]
    score = {row.model: row.value for row in recruitment.select(name="AICc")}
    in_use = fits[fits.model.isin(settings.credibility.curves_to_draw(fits.model))]
    best = min(in_use.itertuples(), key=lambda fit: (fit.fault is not None, score.get(fit.model, 0)))
    models = settings.scenarios_or_base()[name].recruitment_models() or [best.model]
    known = {*fits.model, *["resample"] * ("pairs" in recruitment.tables)}
    for model in sorted(set(models) - known):
        raise InputError(
            f"scenarios.{name}.recruitment_model",
            f"`{model}` needs a series of SSB and recruits",
            "Add one under `data`, or choose a curve of `recruitment.given`.",
        )
    return models


def prepare(
    name: str, stock: Stock, settings: StockSettings, recruitment: Result, threads: int
) -> Projection:
    biology = select_biology(stock, settings, name).averaged()
    mortality = settings.scenarios_or_base()[name].natural_mortality
    return Projection(
        biology,
        _recruits(sorted(models_of(name, settings, recruitment)), recruitment, settings.recruitment.cap),
        mortality if isinstance(mortality, RandomMortality) else None,
        recruit_lag(stock, settings),
        settings.projection,
        settings.seed,
        threads,
    )


def _recruits(models: list[str], recruitment: Result, cap: float) -> Recruits:
    fits, pairs = recruitment.tables["fits"], recruitment.tables.get("pairs")
    observed = None if pairs is None else pairs.recruits[pairs.used].to_numpy()
    rows = [FLAT if model == "resample" else fits[fits.model == model].iloc[0].to_dict() for model in models]
    table = pd.DataFrame(rows, columns=fits.columns).assign(
        cap=np.nan if observed is None else cap * observed.max()
    )
    if "resample" not in models:
        return Recruits(Curves.from_table(table))
    table.loc[[model == "resample" for model in models], "cap"] = np.nan
    return Recruits(Curves.from_table(table), models.index("resample"), observed)


def starting_numbers(name: str, stock: Stock, settings: StockSettings, projection: Projection) -> Floats:
    """Numbers [age]: the assessment's age structure, or else an unfished one, scaled to the starting SSB."""
    scenario, at_age = settings.scenarios_or_base()[name], stock.scenario_at_age.get(name, stock.at_age)
    year = scenario.start_year
    numbers = projection.biology.per_recruit(np.zeros(1))[1][0]
    if at_age is not None and at_age.n is not None and at_age.years is not None:
        row = at_age.n[-1:] if year is None else at_age.n[at_age.years == year]
        numbers = row[0] if len(row) and projection.ssb_of(row[0]) > 0 else numbers
    return numbers * (scenario.start_ssb or _observed_ssb(name, stock, year)) / projection.ssb_of(numbers)


def _observed_ssb(name: str, stock: Stock, year: int | None) -> float:
    if stock.series is None:
        raise InputError(
            f"scenarios.{name}", "there is no series to start the projection from", "Set `start_ssb`."
        )
    known = stock.series.ssb > 0
    years, ssb = stock.series.year[known], stock.series.ssb[known]
    if year is not None and year not in years:
        raise InputError(
            f"scenarios.{name}.start_year",
            f"there is no SSB for {year}",
            f"Choose a year of the series, {years[0]}–{years[-1]}, or set `start_ssb`.",
        )
    return float(ssb[-1] if year is None else ssb[years == year][0])
