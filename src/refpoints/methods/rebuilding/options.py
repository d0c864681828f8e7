"""Constant catches and F against the goal of a plan: the highest that meet it, and the decision table."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from refpoints.arrays import Floats
from refpoints.config.rebuilding import RebuildingSettings
from refpoints.kernel.year import HARDEST_FISHING
from refpoints.methods.rebuilding.outlook import Course, Outlook, highest_that, round_steps, share_at_or_above
from refpoints.methods.rebuilding.timeline import years_to_reach

# Unless they are given, the options go on to this multiple of the highest that rebuilds.
_BEYOND = 1.5
_PERCENTS = {"ssb_p05": 5, "ssb": 50, "ssb_p95": 95}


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
    return outlook.at_f(outlook.futures.biology.multiplier(values), years)


def highest_fishing(outlook: Outlook, goal: Goal) -> dict[str, float]:
    """The highest `catch` and `f` that meet a goal which no fishing meets. NaN if every F does."""
    hardest = np.array([HARDEST_FISHING])
    tops = {
        "catch": 1.01 * float(outlook.at_f(hardest, 1).catch.max()),
        "f": float(outlook.futures.biology.reported_f(hardest)[0]),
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
    start, biology = outlook.futures.start, outlook.futures.biology
    f = math.nan if math.isnan(start.f) else float(biology.reported_f(np.array([start.f]))[0])
    return {"catch": float(np.mean(start.state.quota)) or math.nan, "f": f}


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
    settings, first, last = goal.settings, outlook.futures.start.year, _last_known(outlook)
    calendar = first + np.arange(max(goal.years, settings.decline_years) + 1)
    summaries, courses = [], []
    for control, given in (("catch", settings.catches), ("f", settings.f)):
        options = _options(given, highest[control], last[control])
        options.insert(0, "control", control)
        course = _course(outlook, control, options.value.to_numpy(), calendar.size)
        spread = np.percentile(course.ssb, list(_PERCENTS.values()), axis=1)
        yearly = dict(zip(_PERCENTS, spread, strict=True)) | {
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
        rows = options.loc[options.index.repeat(calendar.size)].assign(year=np.tile(calendar, len(options)))
        courses.append(rows.assign(**{name: values.ravel() for name, values in yearly.items()}))
    return {
        "options": pd.concat(summaries, ignore_index=True),
        "years": pd.concat(courses, ignore_index=True),
    }
