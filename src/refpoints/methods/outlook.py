"""The course of a stock under each of several options, year by year, for the forecast and for rebuilding."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from refpoints.arrays import Floats

_PERCENTS = {"ssb_p05": 5, "ssb": 50, "ssb_p95": 95}


def ssb_columns(ssb: Floats, points: Mapping[str, float]) -> dict[str, Floats]:
    """[option, year], from draws [option, replicate, year]: its spread, and its chance of being below each
    of the `points`.
    """
    spread = np.percentile(ssb, list(_PERCENTS.values()), axis=1)
    chances = {f"p_below_{name.lower()}": (ssb < value).mean(axis=1) for name, value in points.items()}
    return dict(zip(_PERCENTS, spread, strict=True)) | chances


def by_year(options: pd.DataFrame, first: int, columns: Mapping[str, Floats]) -> pd.DataFrame:
    """A row for each of the `options` in each year from `first`, with the `columns` [option, year]."""
    years = next(iter(columns.values())).shape[1]
    rows = options.loc[options.index.repeat(years)].reset_index(drop=True)
    calendar = np.tile(first + np.arange(years), len(options))
    return rows.assign(year=calendar, **{name: values.ravel() for name, values in columns.items()})
