"""Give a result the stock's own measure of SSB, and its framework's name for the limit."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import pandas as pd

from refpoints.measures import unit_fields, unit_in
from refpoints.tables.lookup import limit_name
from refpoints.tables.result import Result
from refpoints.text import ENGLISH, Text


def own_words(measure: str, results: Iterable[Result]) -> dict[str, Text | str]:
    """The fields of a sentence that need no value. The points among the `results` name the limit."""
    limit = limit_name(results)
    return {**unit_fields(measure), **({} if limit == ENGLISH.limit_name else {"limit_name": limit})}


def in_measure(result: Result, measure: str, upstream: Iterable[Result] = ()) -> Result:
    """Every stage's result passes through this. Doing it again changes nothing."""
    fields = own_words(measure, [result, *upstream])

    def worded(value: Any) -> Any:
        return value.filled(fields) if isinstance(value, Text) else value

    def table(frame: pd.DataFrame) -> pd.DataFrame:
        columns = {
            name: pd.Series([worded(value) for value in frame[name]], frame.index, dtype=object)
            for name, kind in frame.dtypes.items()
            if pd.api.types.is_object_dtype(kind)
            and any(isinstance(value, Text) for value in frame[name].tolist())
        }
        if "unit" in frame and len(frame):
            columns["unit"] = frame["unit"].map(lambda unit: unit_in(unit, measure))
        return frame.assign(**columns) if columns else frame

    return replace(
        result,
        estimates=[
            replace(row, unit=unit_in(row.unit, measure), reason=worded(row.reason))
            for row in result.estimates
        ],
        points=[
            replace(row, unit=unit_in(row.unit, measure), basis=worded(row.basis)) for row in result.points
        ],
        tables={name: table(frame) for name, frame in result.tables.items()},
        warnings=list(dict.fromkeys(map(worded, result.warnings))),
    )
