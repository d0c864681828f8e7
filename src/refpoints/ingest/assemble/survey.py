"""Turn the records of a survey into the stock's `Survey`, and into its series if it has no other."""

from dataclasses import replace
from statistics import NormalDist

import numpy as np

from refpoints.arrays import Floats
from refpoints.config.data import DataSettings
from refpoints.errors import InputError
from refpoints.ingest.assemble.grid import Grid, arrange, scale
from refpoints.ingest.raw import Records
from refpoints.stock import Series, Stock, Survey
from refpoints.text import Caveat, note

# No survey is this imprecise, so a column above it is in percent.
_HIGHEST_CV = 5


def survey_of(
    records: Records, series: Series | None, settings: DataSettings, warnings: list[Caveat]
) -> Survey:
    """The years up to the last index or catch. A file without catches takes the series'."""
    grid = arrange(records, settings, warnings)
    assert grid.years is not None
    values = {name: column[:, 0] for name, column in grid.values.items()}
    index, unknown = values[_own(records)], np.full(grid.years.size, np.nan)
    if not (index > 0).any():
        raise InputError(str(records.path), "no year has an index or a biomass above zero", "Fill it in.")
    catch = values.get("catch", values.get("landings", unknown))
    if np.isnan(catch).all() and series is not None:
        by_year = dict(zip(series.year, series.catch, strict=True))
        catch = np.array([by_year.get(year, np.nan) for year in grid.years])
    if np.isnan(catch).all() and series is not None:
        raise InputError(
            str(records.path), "there is no catch in any year of the index", "Add a column `catch`."
        )
    if "mean_length" in values:
        grid.refuse("mean_length", grid.values["mean_length"] == 0, "Leave it empty if it is unknown.")
    columns = index, catch, _cv(grid, settings, warnings), values.get("mean_length", unknown)
    end = np.flatnonzero(np.isfinite(index) | np.isfinite(catch))[-1] + 1
    return Survey(grid.years[:end], *(column[:end] for column in columns))


def as_series(stock: Stock, records: Records | None, settings: DataSettings) -> Stock:
    """A survey with no assessment beside it is the stock's series."""
    survey = stock.survey
    if survey is None or records is None or stock.series or stock.at_age:
        return stock
    unknown = np.full(survey.year.size, np.nan)
    f = np.divide(survey.catch, survey.index, out=unknown.copy(), where=survey.index > 0)
    sds = np.sqrt(np.log1p(survey.cv**2)) if np.isfinite(survey.cv).any() else None
    series = Series(
        year=survey.year,
        ssb=survey.index,
        recruits=unknown,
        fbar=f,
        catch=survey.catch,
        landings=survey.catch if "landings" in records.columns else unknown,
        lag=0,
        ssb_log_sd=sds,
        fbar_log_sd=sds if np.isfinite(f).any() else None,
    )
    series_of = "index" if _own(records) == "index" else "biomass"
    return replace(stock, series=series, series_of=series_of, ssb_measure=settings.units.ssb or "index")


def _own(records: Records) -> str:
    """A biomass is in the column `ssb`, and so has a unit."""
    return "ssb" if "ssb" in records.columns else "index"


def _cv(grid: Grid, settings: DataSettings, warnings: list[Caveat]) -> Floats:
    """As given, or that of a lognormal index whose 95% interval the bounds are."""
    records = grid.records
    # Bounds and standard errors are as they were written, in the unit of the values beside them.
    factor = scale(records, _own(records), settings.units, [])
    index = np.array([cell.value for cell in records.columns[_own(records)]])[grid.rows]
    for name in grid.values.keys() & {"low", "high", "se"} if _own(records) == "ssb" else ():
        if records.scales.get(name, factor) not in (factor, records.scales.get("ssb")):
            raise InputError(str(records.path), f"`{name}` is in another unit than the biomass", "Use one.")
    if "log_sd" in grid.values:
        grid.refuse("log_sd", grid.values["log_sd"] > _HIGHEST_CV, "Give that of the natural logarithm.")
        return np.sqrt(np.expm1(grid.values["log_sd"] ** 2))[:, 0]
    if "se" in grid.values:
        cv = grid.values["se"] / np.where(index > 0, index, np.nan)
        grid.refuse("se", cv > _HIGHEST_CV, "Give it in the unit of the values beside it.")
        return cv[:, 0]
    if "cv" in grid.values:
        grid.refuse("cv", grid.values["cv"] > _HIGHEST_CV, "If it is in percent, head the column `cv (%)`.")
        return grid.values["cv"][:, 0]
    if "low" not in grid.values:
        return np.full(len(index), np.nan)
    low, high = grid.values["low"], grid.values["high"]
    grid.refuse("low", low > index, "The lower bound cannot be above the index.")
    grid.refuse("high", high < index, "The upper bound cannot be below the index.")
    warnings.append(
        note("index_bounds_assumed", "The bounds of the series were assumed to be a lognormal 95% interval.")
    )
    sd = np.log(high / np.where(low > 0, low, np.nan)) / (2 * NormalDist().inv_cdf(0.975))
    return np.sqrt(np.expm1(sd**2))[:, 0]
