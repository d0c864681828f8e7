"""Records from a model's arrays by year and age. Importing this loads no numerical library."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from refpoints.errors import InputError
from refpoints.ingest.parsing.bounds import check_ages, check_years
from refpoints.ingest.parsing.source import Cell, Line
from refpoints.ingest.raw import Records

if TYPE_CHECKING:
    from refpoints.stock import Group


class Part(Line):
    """Stands for a line where there are none: `text` names a part of the file, and `number` is the year."""

    @property
    def place(self) -> str:
        return f"{self.path}, {self.text}, year {self.number}"


def records(
    path: Path,
    years: Iterable[int],
    ages: Iterable[int] | None,
    columns: Mapping[str, tuple[str, Any]],
    scales: Mapping[str, float] | None = None,
    groups: tuple[Group, ...] = (),
) -> Records:
    """A table at age, or with no `ages` a series.

    Each column is the name of its part of the file, for messages, and values that broadcast to [year, age]
    or [year], or with `groups` to [year, group, age]. What is not finite is unknown. `scales` are as in
    `Records`.
    """
    import numpy as np

    axes = {"year": [int(year) for year in years]}
    check_years(len(axes["year"]), str(path))
    if groups:
        axes["group"] = list(range(len(groups)))
    if ages is not None:
        axes["age"] = [int(age) for age in ages]
        check_ages(len(axes["age"]), str(path))
    shape = tuple(map(len, axes.values()))
    if not all(shape):
        raise InputError(str(path), "the assessment has no years or no ages", "Save it after it has run.")
    first = next(iter(columns.values()))[0]
    grids = np.meshgrid(*axes.values(), indexing="ij")
    labels = {axis: (first, grid) for axis, grid in zip(axes, grids, strict=True)}
    cells = {}
    for name, (part, values) in {**labels, **columns}.items():
        try:
            rows = np.broadcast_to(np.asarray(values, dtype=float), shape).reshape(shape[0], -1).tolist()
        except ValueError:
            size = " and ".join(f"{len(found)} {axis}s" for axis, found in axes.items())
            raise InputError(
                f"{path}, {part}",
                f"its values do not fit {size}",
                "Save the assessment as the model left it.",
            ) from None
        lines = [Part(path, year, part) for year in axes["year"]]
        cells[name] = [
            Cell(x if math.isfinite(x) else math.nan, line)
            for line, row in zip(lines, rows, strict=True)
            for x in row
        ]
    return Records(path, cells, dict(scales or {}), groups=groups)
