"""The numbers of a rebuilding plan (DFO Science Advisory Report 2021/006): its target and timeline, and
the constant catches and F that meet them.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from statistics import NormalDist

import numpy as np
import pandas as pd

from refpoints.arrays import Bools, Floats
from refpoints.config.rebuilding import RebuildingSettings
from refpoints.kernel.lanes import WIDTH
from refpoints.kernel.year import HARDEST_FISHING
from refpoints.methods.outlook import by_year, ssb_columns
from refpoints.population.base import Ensemble, Outcome, Projectable
from refpoints.summaries import percentile

# The log error of SSB where the assessment gives none. It is EqSim's usual error of advice.
ASSUMED_SD = 0.23
# The engine's single precision leaves a quota this far from its catch, and an SSB from its equal, at most.
_PRECISION = 1e-4
# Each round of a search narrows it fifteenfold.
_ROUNDS, _MOST_ROUNDS = 3, 6
# Unless they are given, the options go on to this multiple of the highest that rebuilds.
_BEYOND = 1.5
TMAX_BASES = ("ten_years", "tmin_and_generation")


def safe_ssb(blim: float, error: Floats, probability: float) -> float:
    """The SSB T for which P(T·error ≥ Blim) = `probability`. `error` [draw] is true over assessed SSB."""
    if not error.size:
        return blim * math.exp(NormalDist().inv_cdf(probability) * ASSUMED_SD)
    return percentile(blim / error, probability)


def years_to_reach(chances: Floats, probability: float) -> float:
    """The years until the yearly `chances` first come to `probability`: zero in the first, or NaN."""
    reached = np.flatnonzero(chances >= probability)
    return float(reached[0]) if reached.size else math.nan


def timeline(tmin: float, generation: float, settings: RebuildingSettings) -> tuple[int, str]:
    """The years allowed, rounded up, and what they rest on: `given`, `tmin`, `generations`, or one of
    `TMAX_BASES` (50 CFR 600.310(j)(3)).
    """
    if settings.timeline == "Tmax":
        return (_whole_years(tmin + generation), TMAX_BASES[1]) if tmin > 10 else (10, TMAX_BASES[0])
    if settings.timeline:
        return settings.timeline, "given"
    if tmin > 0:
        return _whole_years(settings.tmin_multiple * tmin), "tmin"
    return _whole_years(settings.generations * generation), "generations"


def _whole_years(years: float) -> int:
    # 2.2 × 5 is a hair over 11 in binary.
    return max(1, math.ceil(round(years, 6)))


@dataclass(frozen=True, eq=False)
class Course:
    """Arrays [option, replicate, year]. `taken` says that the stock yielded its quota."""

    ssb: Floats
    catch: Floats
    taken: Bools


@dataclass(frozen=True, eq=False)
class Outlook:
    """The population's `ensemble` under each option."""

    population: Projectable
    ensemble: Ensemble

    def at_f(self, multiplier: Floats, years: int) -> Course:
        ssb, catch = _doubles(self.ensemble.at_f(multiplier, years))
        return Course(ssb, catch, np.ones(ssb.shape, bool))

    def at_catch(self, quota: Floats, years: int) -> Course:
        ssb, catch = _doubles(self.ensemble.at_catch(quota, years))
        return Course(ssb, catch, catch >= (1 - _PRECISION) * quota[:, None, None])

    def declines(self, course: Course, years: int) -> Bools:
        """[option, replicate]: whether SSB after `years` is below the first year's at last year's F."""
        return course.ssb[..., years] < (1 - _PRECISION) * self._first_ssb

    @cached_property
    def _first_ssb(self) -> Floats:
        return self.at_f(np.array([self.population.present.f_before]), 1).ssb[0, :, 0]


def _doubles(outcome: Outcome) -> tuple[Floats, Floats]:
    return outcome["ssb"].astype(np.float64), outcome["catch"].astype(np.float64)


def share_at_or_above(ssb: Floats, level: float, also: Bools | bool = True) -> Floats:
    """[option, year]."""
    return ((ssb >= level) & also).mean(axis=1)


def highest_that(passes: Callable[[Floats], Bools], top: float) -> float:
    """The highest value below `top` that `passes`, as all lower ones do. Zero passes; NaN if `top` does."""
    low, high = 0.0, top
    for done in range(1, _MOST_ROUNDS + 1):
        values = np.linspace(low, high, WIDTH)
        passed = passes(values)
        passed[0] = True
        if passed.all():
            return math.nan if high == top else high
        first = int(passed.argmin())
        low, high = float(values[first - 1]), float(values[first])
        if done >= _ROUNDS and high - low < 0.005 * high:
            break
    return low


def round_steps(top: float) -> Floats:
    """Three to six round values, of which the last is `top` or more."""
    if not top > 0:
        return np.empty(0)
    power = 10.0 ** math.floor(math.log10(top / 6))
    step = next(size * power for size in (1, 2, 5, 10) if top / (size * power) <= 6)
    return np.round(step * np.arange(1, math.ceil(top / step) + 1), 12)


@dataclass(frozen=True, eq=False)
class Goal:
    """SSB must be at `target` after `years`."""

    limit: float
    target: float
    years: int
    settings: RebuildingSettings

    def chances(self, course: Course) -> Floats:
        """[option, year]: of SSB at the target, in a stock that yielded its quota in all years before."""
        kept_up = np.ones_like(course.taken)
        kept_up[..., 1:] = np.logical_and.accumulate(course.taken, axis=-1)[..., :-1]
        return share_at_or_above(course.ssb, self.target, kept_up)


def _course(outlook: Outlook, control: str, values: Floats, years: int) -> Course:
    if control == "catch":
        return outlook.at_catch(values, years)
    return outlook.at_f(outlook.population.multiplier(values), years)


def highest_fishing(outlook: Outlook, goal: Goal) -> dict[str, float]:
    """The highest `catch` and `f` that meet a goal which no fishing meets. NaN if every F does."""
    hardest = np.array([HARDEST_FISHING])
    tops = {
        "catch": 1.01 * float(outlook.at_f(hardest, 1).catch.max()),
        "f": float(outlook.population.reported_f(hardest)[0]),
    }

    def highest(control: str) -> float:
        return highest_that(
            lambda values: (
                goal.chances(_course(outlook, control, values, goal.years + 1))[:, goal.years]
                >= goal.settings.reach_probability
            ),
            tops[control],
        )

    return {control: highest(control) for control in tops}


def _last_known(outlook: Outlook) -> dict[str, float]:
    start, population = outlook.population.present, outlook.population
    f = math.nan if math.isnan(start.f) else float(population.reported_f(np.array([start.f]))[0])
    return {"catch": float(start.removed_before) or math.nan, "f": f}


def _options(given: list[float] | None, highest: float, last: float) -> pd.DataFrame:
    """`option` says why each `value` is there. The first is no fishing."""
    steps = given
    if steps is None:
        # A step that rounds to the highest would read as a second answer for it.
        steps = round_steps(_BEYOND * highest if highest > 0 else last).tolist()
        steps = [step for step in steps if not math.isclose(step, highest, rel_tol=0.03)]
    named = [("no_fishing", 0.0), ("highest", highest), ("last", last), *(("step", value) for value in steps)]
    table = pd.DataFrame(named, columns=["option", "value"]).dropna().drop_duplicates("value")
    return table.sort_values("value", ignore_index=True)


def option_tables(outlook: Outlook, goal: Goal, highest: dict[str, float]) -> dict[str, pd.DataFrame]:
    """`options` has the chances at the end of the timeline, and `years` has them in each year."""
    settings, first, last = goal.settings, outlook.population.present.year, _last_known(outlook)
    years = max(goal.years, settings.decline_years) + 1
    summaries, courses = [], []
    for control, given in (("catch", settings.catches), ("f", settings.f)):
        options = _options(given, highest[control], last[control])
        options.insert(0, "control", control)
        course = _course(outlook, control, options.value.to_numpy(), years)
        yearly = ssb_columns(course.ssb, {}) | {
            "catch": np.median(course.catch, axis=1),
            "p_target": goal.chances(course),
            "p_above_blim": share_at_or_above(course.ssb, goal.limit),
        }
        declines, p_target = outlook.declines(course, settings.decline_years), yearly["p_target"]
        summaries.append(
            options.assign(
                rebuilds=p_target[:, goal.years] >= settings.reach_probability,
                p_target=p_target[:, goal.years],
                p_above_blim=yearly["p_above_blim"][:, goal.years],
                year_reached=[
                    first + years_to_reach(row[: goal.years + 1], settings.reach_probability)
                    for row in p_target
                ],
                p_decline=declines.mean(axis=1),
                p_preventable_decline=(declines & ~declines[0]).mean(axis=1),
                p_taken=course.taken[..., : goal.years].all(axis=-1).mean(axis=1),
                mean_catch=np.median(course.catch[..., : goal.years].mean(axis=-1), axis=1),
            )
        )
        courses.append(by_year(options, first, yearly))
    return {
        "options": pd.concat(summaries, ignore_index=True),
        "years": pd.concat(courses, ignore_index=True),
    }
