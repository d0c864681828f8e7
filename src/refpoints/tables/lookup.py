"""Look-ups in a result. Those in its tables cost a fraction of pandas's own."""

from collections.abc import Iterable
from dataclasses import replace

import pandas as pd

from refpoints.arrays import Floats
from refpoints.registry.frameworks import LIMITS
from refpoints.tables.result import Result
from refpoints.text import ENGLISH


def limit_of(result: Result) -> float:
    """The limit among a result's points, whatever its framework calls it. NaN if there is none."""
    return result.point(limit_name([result]))


def limit_name(results: Iterable[Result]) -> str:
    """What the points of these results call the limit."""
    names = (point.name for result in results for point in result.points if point.name in LIMITS)
    return next(names, ENGLISH.limit_name)


def row_with(table: pd.DataFrame, column: str, value: str) -> pd.Series:
    """The first row that has this value."""
    return table.iloc[table[column].tolist().index(value)]


def curve_of(curves: pd.DataFrame, run: str, column: str) -> tuple[Floats, Floats]:
    """F and one column, in one run of EqSim's table `curves`. Both are empty if there is no such run."""
    rows = [i for i, name in enumerate(curves["run"].tolist()) if name == run]
    return curves["f"].to_numpy()[rows], curves[column].to_numpy()[rows]


def undrawn(result: Result) -> Result:
    """Without the draws behind the intervals, which is quicker where only values are wanted."""
    return Result(
        [row if row.draws is None else replace(row, draws=None) for row in result.estimates],
        [point if point.draws is None else replace(point, draws=None) for point in result.points],
        {name: table for name, table in result.tables.items() if not name.endswith("_draws")},
        result.warnings,
    )
