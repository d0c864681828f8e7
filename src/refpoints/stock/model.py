"""A stock assessment in tonnes, thousands of fish and kilograms."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np

from refpoints.arrays import Floats, Ints
from refpoints.stock.groups import AgeAxis, Group
from refpoints.stock.production import ProductionFit
from refpoints.text import Caveat, Text


@dataclass(frozen=True, eq=False)
class _Frozen:
    """Holds its own read-only copy of each array."""

    def __post_init__(self) -> None:
        for item in fields(self):
            value: Any = getattr(self, item.name)
            if isinstance(value, np.ndarray):
                whole = item.name in ("year", "years", "ages")
                value = np.array(value, dtype=np.int64 if whole else np.float64, order="C")
                value.flags.writeable = False
                object.__setattr__(self, item.name, value)


@dataclass(frozen=True, eq=False)
class Series(_Frozen):
    """Totals [year] for consecutive years, NaN where unknown.

    `recruits[i]` were spawned in `year[i] - lag`. The lag is the recruitment age, or 0 where the
    input is already paired by year class. Each `_log_sd` is the assessment's own standard deviation of the
    logarithm, where it gives any.
    """

    year: Ints
    ssb: Floats
    recruits: Floats
    fbar: Floats
    catch: Floats
    landings: Floats
    lag: int
    ssb_log_sd: Floats | None = None
    recruits_log_sd: Floats | None = None
    fbar_log_sd: Floats | None = None


@dataclass(frozen=True, eq=False)
class Survey(_Frozen):
    """An index of the stock, in its own unit, and the catch: [year] for consecutive years, NaN where unknown.

    `cv` is that of the index, and `mean_length` that of the catch.
    """

    year: Ints
    index: Floats
    catch: Floats
    cv: Floats
    mean_length: Floats


@dataclass(frozen=True, eq=False)
class Fleet(_Frozen):
    """One component of the catch, by age. `name` is `landings`, `discards` or `industrial`."""

    name: str
    f: Floats
    f_cv: Floats
    weight: Floats
    weight_cv: Floats


@dataclass(frozen=True, eq=False)
class Uncertainty(_Frozen):
    """Coefficients of variation [age], as an Aberdeen .sen file gives them."""

    m_cv: Floats
    maturity_cv: Floats
    stock_weight_cv: Floats
    fleets: tuple[Fleet, ...]


@dataclass(frozen=True, eq=False)
class AtAge(_Frozen, AgeAxis):
    """Arrays [year, age], all finite, for consecutive years and ages. M is positive.

    Any `groups` lie end to end on the axis of ages, so that `ages` repeat: see `stock.groups`.
    Constant biology has one row and `years` of None; its `f` may be a bare selectivity.

    SSB is always Σ N·maturity·`stock_weight`. So where SSB is not in tonnes, `stock_weight` is the SSB of a
    thousand mature fish in the stock's measure, and `body_weight` keeps their weight in kg.

    Where several fleets fish, the other arrays are of all together. `fleet_shares` [year, (F, catch,
    landings), fleet, age] then split the F and the two weights of fish among them, and sum to 1 over fleets.
    """

    years: Ints | None
    ages: Ints
    n: Floats | None
    f: Floats
    m: Floats
    maturity: Floats
    stock_weight: Floats
    catch_weight: Floats
    landings_weight: Floats
    landed_fraction: Floats
    f_before_spawning: Floats
    m_before_spawning: Floats
    uncertainty: Uncertainty | None = None
    body_weight: Floats | None = None
    groups: tuple[Group, ...] = ()
    fleet_names: tuple[str, ...] = ()
    fleet_shares: Floats | None = None

    @property
    def weight_in_kg(self) -> Floats:
        return self.stock_weight if self.body_weight is None else self.body_weight


@dataclass(frozen=True, eq=False)
class LastNumbers(_Frozen):
    """Arrays [age] at the start of a `year` that follows the table at age, and whose F is not known.

    Biology is None where the assessment does not give that year's own. The first age of `n` is NaN where
    that year's recruits are not estimated.
    """

    year: int
    n: Floats
    m: Floats | None = None
    maturity: Floats | None = None
    stock_weight: Floats | None = None


@dataclass(frozen=True, eq=False)
class AssessmentError(_Frozen):
    """How the assessment's errors go together, as far as its files say. All are errors of logarithms.

    `series_covariance` is over the SSB of each year of the series and then its recruits, with zeros for what
    is unknown. `series_draws` [draw, (SSB, recruits, Fbar), year] are deviations from the series, NaN where
    unknown. `last_covariance` and `last_draws` [draw, 2 × age] are the same for the numbers at each age of
    the table and then its F, in `last_year`. Where both kinds of draw exist, their rows belong together.
    `process_sd` [age] is the yearly error of the numbers that survive to each age, in a state-space model.
    """

    series_covariance: Floats | None = None
    series_draws: Floats | None = None
    last_year: int | None = None
    last_covariance: Floats | None = None
    last_draws: Floats | None = None
    process_sd: Floats | None = None


@dataclass(frozen=True, eq=False)
class OwnCurve(_Frozen):
    """The assessment's stock–recruit curve, without a bias correction.

    `form` is `beverton_holt`, `ricker` or `ricker_power`, and `parameters` are its (a, b, c, d) as in
    `kernel.curves`, NaN where it has none; `stock.own_curve.by_steepness` makes them. `draws`
    [draw, (a, b, c, d)] are its uncertainty. `sigma` is the standard deviation of log recruitment about it,
    where the model states one. The curve gives median recruitment, unless it `is_mean`.
    """

    form: str
    parameters: Floats
    sigma: float | None = None
    draws: Floats | None = None
    is_mean: bool = False


@dataclass(frozen=True)
class PrintedPoint:
    """An equilibrium as the assessment printed it. What it did not print is None.

    `rule` is `unfished`, `msy`, `F0.1`, `Fmax`, `spr` or `biomass`. The last two hold SSB per recruit, or
    SSB, at `percent` of its unfished value. `recruits` is set where the point assumes constant recruitment
    in place of the curve. `doubt` says why the point is not what its name says.
    """

    rule: str
    percent: float | None = None
    f: float | None = None
    ssb: float | None = None
    catch: float | None = None
    recruits: float | None = None
    doubt: Text | None = None


@dataclass(frozen=True, eq=False)
class Benchmark:
    """The reference points that the assessment `program` printed, and what it computed them from.

    `biology` is constant, over the ages of the stock's table. A point's `catch` is all the dead catch if
    `dead_yield`, and otherwise the landings. `f_words` say what its F is, after "F is", and `f_measure` how
    to compute that. With `multiplier`, it multiplies `biology.f`, which suits any mean or sum of F at age.
    Over `f_ages`, `biomass` and `numbers` are dead catch as a share of the stock at the start of the year,
    and `survivors` is the logarithm of unfished over fished survivors, whose `mean` is taken age by age.
    Without a `curve`, `no_curve` may say why.

    It is not `exact` where the program's stock has a structure that `biology` only approximates.
    Its yield is then corrected by `catch_trend`, the two terms of the kernel's `catch_factor`.
    """

    program: str
    biology: AtAge
    points: tuple[PrintedPoint, ...]
    f_words: Text
    f_measure: str = "multiplier"
    f_ages: tuple[int, int] | None = None
    dead_yield: bool = False
    curve: OwnCurve | None = None
    no_curve: Text | None = None
    exact: bool = True
    catch_trend: tuple[float, float] = (0.0, 0.0)


@dataclass(frozen=True, eq=False)
class Stock:
    """Everything that the methods know of a stock.

    With `at_age`, `fbar_ages` and `recruitment_age` are set. `scenario_at_age` holds the tables that
    scenarios name, by scenario. `warnings` are the assumptions made in reading. `ssb_measure` is what
    every SSB is in: one of `measures.SsbMeasure`.

    A stock with only a `survey` has that as its series too, and `series_of` says whether it is an `index` or
    a `biomass`. Its F is the catch over it. Status is judged on the mean SSB of the last `status_years`.
    """

    series: Series | None
    at_age: AtAge | None = None
    recruitment_age: int | None = None
    fbar_ages: tuple[int, int] | None = None
    fbar_weighting: str = "equal"
    plus_group: bool = True
    scenario_at_age: Mapping[str, AtAge] = field(default_factory=dict)
    source_format: str = ""
    warnings: tuple[Caveat, ...] = ()
    survey: Survey | None = None
    last_numbers: LastNumbers | None = None
    error: AssessmentError | None = None
    benchmark: Benchmark | None = None
    ssb_measure: str = "t"
    production: ProductionFit | None = None
    series_of: str | None = None
    status_years: int = 1

    @property
    def status_places(self) -> Ints:
        """Where in the series the SSBs are that the status rests on."""
        known = np.flatnonzero(np.isfinite(self.series.ssb if self.series else []))
        return known[known > known.max(initial=0) - self.status_years]

    @property
    def status_ssb(self) -> float:
        places = self.status_places
        return float(self.series.ssb[places].mean()) if self.series and places.size else np.nan
