"""What a reader returns: the files' own numbers, before settings, units and checks."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from refpoints.ingest.parsing.source import Cell
from refpoints.measures import SsbMeasure
from refpoints.text import Caveat

if TYPE_CHECKING:
    from refpoints.arrays import Floats
    from refpoints.stock import AssessmentError, Benchmark, Group, Series, Uncertainty
    from refpoints.stock.production import ProductionFit

SERIES_COLUMNS = ("ssb", "recruits", "fbar", "catch", "landings")
LOG_SDS = ("ssb_log_sd", "recruits_log_sd", "fbar_log_sd")
WEIGHTS = ("stock_weight", "catch_weight", "landings_weight")
SPAWNING = ("f_before_spawning", "m_before_spawning")
AT_AGE_COLUMNS = ("n", "f", "m", "maturity", *WEIGHTS, "landed_fraction", *SPAWNING, "fecundity")


@dataclass(frozen=True)
class Records:
    """Columns of equal length, in any order of rows: `year` and `age`, and those named above.

    `scales` turn a column into t, thousands or kg, where the file gives its unit. The config's `units`
    override them, except in the columns that are `settled` by the format itself.

    `fecundity` is the SSB of a thousand mature fish, where SSB is in another measure than tonnes.

    With `f_includes_m`, the column `f` is total mortality. With `ages_from_zero`, the files do not label
    their ages, and the first is that of the recruits. With `groups`, a column `group` counts them from 0.
    `fleet_shares` are as in `AtAge`, but [(F, catch, landings), fleet, row].
    """

    path: Path
    columns: dict[str, list[Cell]]
    scales: dict[str, float] = field(default_factory=dict)
    settled: tuple[str, ...] = ()
    uncertainty: Uncertainty | None = None
    f_includes_m: bool = False
    ages_from_zero: bool = False
    groups: tuple[Group, ...] = ()
    fleet_names: tuple[str, ...] = ()
    fleet_shares: Floats | None = None


class Fitted(NamedTuple):
    """A production model's `fit` and its `series`, in the `unit` of catch that it names, if any."""

    fit: ProductionFit
    series: Series
    unit: str


@dataclass(frozen=True)
class Assessment:
    """None means that the files do not say. A `paired` series is by year class.

    A last year of `at_age` with numbers and no F becomes the stock's `last_numbers`. `error` is over all the
    years of `series` and all the ages of `at_age`. `model` names the source better than its file format does.
    """

    series: Records | None = None
    at_age: Records | None = None
    paired: bool = False
    recruitment_age: int | None = None
    fbar_ages: tuple[int, int] | None = None
    plus_group: bool | None = None
    warnings: tuple[Caveat, ...] = ()
    survey: Records | None = None
    error: AssessmentError | None = None
    model: str | None = None
    benchmark: Benchmark | None = None
    ssb_measure: SsbMeasure | None = None
    production: Fitted | None = None
