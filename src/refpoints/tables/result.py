"""What a stage returns."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from refpoints.measures import PER_INDEX, PER_YEAR, SSB, TONNES
from refpoints.registry.frameworks import POINTS
from refpoints.text import Caveat, Text

# A run's summary rounds with this module, and must not wait for pandas.
if TYPE_CHECKING:
    import pandas as pd

    from refpoints.arrays import Floats

THOUSANDS, KG = "thousands", "kg"
SSB_PER_RECRUIT, PER_SSB, RECRUITS_PER_SSB = "SSB/thousand", "1/SSB", "thousands/SSB"
# The units of the methods' own points. One with a suffix, as `MSY_catch`, has that of its stem.
_UNITS = {
    **dict.fromkeys(
        ("Fmsy", "Flower", "Fupper", "F05", "F10", "F50", "Fp05", "Fcrash05", "Fcrash50"), PER_YEAR
    ),
    **dict.fromkeys(("Bmsy", "B0", "Bmax", "Bunfished"), SSB),
    "MSY": TONNES,
}
# A framework may still adopt a limit afterwards, as a share of Bmsy.
NO_BLIM = Text("there is no {limit_name} that is fixed or estimated before this method runs")


def rounded(value: float, unit: str = "") -> Text:
    """Three significant figures. F has two, or three when the first is 1, as in ICES advice."""
    if unit in (PER_YEAR, PER_INDEX) and math.isfinite(value) and not f"{value:.2e}".startswith("1"):
        return Text("{value:sig2}", value=value)
    return Text("{value:sig3}", value=value)


def _take_interval(row: Estimate | Point) -> None:
    """An interval is always that of the row's draws, if it has any."""
    if row.draws is not None:
        from refpoints.summaries import interval_about

        for name, end in zip(("lower", "upper"), interval_about(row.value, row.draws), strict=True):
            object.__setattr__(row, name, end)


def unit_of(name: str) -> str:
    """Of a point that a framework declares or a method estimates. Any other name is a `KeyError`."""
    return POINTS[name].unit if name in POINTS else _UNITS[name.partition("_")[0]]


def without_dregs(value: float, usual: float) -> float:
    """A collapsed stock's amount, to a whole unit; or finer, where the `usual` amount is under 1,000."""
    return round(value, max(0, 3 - math.floor(math.log10(usual))) if 0 < usual < math.inf else 0)


@dataclass(frozen=True)
class Estimate:
    """One row of estimates.csv. A value that does not exist is NaN, and must have a reason.

    `lower` and `upper` are the 90% interval of the estimate. `yearly_p05` and `yearly_p95` are how far the
    quantity itself varies from year to year, and `replicate_p05` and `replicate_p95` how far an outcome
    varies among a simulation's replicates. `mc_error` is the standard error that comes from the number of
    replicates or draws.

    `draws` are the run's calibrated draws, which give the interval (`interval_about`). Draw i of
    every row belongs to draw i of the assessment's error. A draw is −inf or inf where it lies beyond the
    range that was searched, and NaN where there is none.
    """

    method: str
    name: str
    value: float
    unit: str = ""
    scenario: str = ""
    model: str = ""
    lower: float = math.nan
    upper: float = math.nan
    credible: bool | None = None
    reason: Text | None = None
    mc_error: float = math.nan
    yearly_p05: float = math.nan
    yearly_p95: float = math.nan
    replicate_p05: float = math.nan
    replicate_p95: float = math.nan
    draws: Floats | None = field(default=None, compare=False, repr=False)

    def __post_init__(self) -> None:
        _take_interval(self)
        if math.isinf(self.value) or (math.isnan(self.value) and self.reason is None):
            raise ValueError(f"{self.method} {self.name} has neither a finite value nor a reason")

    @property
    def exists(self) -> bool:
        return not math.isnan(self.value)


@dataclass(frozen=True)
class Point:
    """One row of reference_points.csv. An undefined point is NaN, and its basis says why.

    `draws` are as an `Estimate`'s. A fixed point has none.
    """

    name: str
    value: float
    unit: str
    basis: Text
    lower: float = math.nan
    upper: float = math.nan
    mc_error: float = math.nan
    draws: Floats | None = field(default=None, compare=False, repr=False)

    def __post_init__(self) -> None:
        _take_interval(self)

    @property
    def exists(self) -> bool:
        return not math.isnan(self.value)


@dataclass(frozen=True)
class Result:
    """Estimates, adopted points, further tables by name, and warnings for the report.

    A table's column holds numbers, booleans, strings or `Text`. A stage that the data could not
    support has only a warning.
    """

    estimates: list[Estimate] = field(default_factory=list)
    points: list[Point] = field(default_factory=list)
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    warnings: list[Caveat] = field(default_factory=list)

    def select(self, **where: str) -> list[Estimate]:
        rows = list(self.estimates)
        for key, value in where.items():
            rows = [row for row in rows if getattr(row, key) == value]
        return rows

    def one(self, **where: str) -> Estimate:
        (row,) = self.select(**where)
        return row

    def point(self, name: str) -> float:
        """The value of an adopted point; NaN if it is undefined or not among the points."""
        return next((point.value for point in self.points if point.name == name), math.nan)


def combine(results: Iterable[Result]) -> Result:
    """One result with the rows of all. Tables of the same name are stacked, and a warning stands once."""
    import pandas as pd

    parts = list(results)
    names = dict.fromkeys(name for part in parts for name in part.tables)
    return Result(
        [row for part in parts for row in part.estimates],
        [point for part in parts for point in part.points],
        {
            name: pd.concat([part.tables[name] for part in parts if name in part.tables], ignore_index=True)
            for name in names
        },
        list(dict.fromkeys(warning for part in parts for warning in part.warnings)),
    )


# The results of the stages that a stage builds on, by stage.
Upstream = Mapping[str, Result]
