"""Each rule's catch advice from the stock's own survey, or the reason why it gives none."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from refpoints.arrays import Floats
from refpoints.config.index_rules import CATEGORY_3, IndexRulesSettings
from refpoints.errors import InputError
from refpoints.methods.index_rules.category_3 import YEARS_OF_ADVICE
from refpoints.methods.index_rules.rules import (
    FEWEST_SURVEYS,
    RULES,
    WAIVER,
    Observed,
    Rules,
    index_ratio,
    lacks_data,
    lacks_setting,
    length_at_f_equal_m,
    smoothed,
)
from refpoints.methods.index_rules.sheet import Sheet
from refpoints.stock import Survey
from refpoints.tables.result import TONNES, Estimate, Result
from refpoints.text import Caveat, Text, caution, note

METHOD = "index_rules"


def advise(survey: Survey, options: IndexRulesSettings) -> Result:
    """Tables: `advice`, a row for each rule; `basis`, one row of what they rest on; `index`, by year;
    and `sheet`, the working of each of rfb, rb and chr that gives a catch.
    """
    last = int(np.flatnonzero(np.isfinite(survey.catch))[-1])
    length = length_at_f_equal_m(options.lc or math.nan, options.linf or math.nan)
    rules = Rules(options, length, _target(survey, options), options.trigger, _weights(survey, options))
    seen = Observed(survey.index, survey.catch[: last + 1], survey.mean_length[last])
    sheet, rows, workings = Sheet(survey, options, length, last), [], []
    for rule in RULES:
        unset = sheet.lacks(rule) if rule in CATEGORY_3 else lacks_setting(rule, rules, seen)
        if reason := unset or lacks_data(rule, rules, seen):
            catch = math.nan
        elif rule in CATEGORY_3:
            workings.append(sheet.row(rule, rules.index_for(rule, survey.index)))
            catch = workings[-1]["catch"]
        else:
            catch = float(rules.advise(rule, seen))
        rows.append(Estimate(METHOD, "catch_advice", catch, TONNES, model=rule, reason=reason))
    year = max(int(survey.year[last]) + 2, int(survey.year[-1]) + 1)
    advice = pd.DataFrame(
        {
            "rule": RULES,
            "adopted": [rule == options.rule for rule in RULES],
            "year": year,
            "catch": [row.value for row in rows],
            "change": [row.value / (survey.catch[last] or math.nan) - 1 for row in rows],
            "reason": pd.Series([row.reason or Text("") for row in rows], dtype=object),
            "until": [year + YEARS_OF_ADVICE.get(rule, 1) - 1 for rule in RULES],
        }
    )
    enough = np.isfinite(survey.index).sum() >= FEWEST_SURVEYS
    index = {"year": survey.year, "index": survey.index, "catch": survey.catch}
    tables = {
        "advice": advice,
        "basis": _basis(rules, seen, int(survey.year[last]), rows[0].exists),
        "index": pd.DataFrame(index).assign(
            smoothed=smoothed(survey.index, rules.weights) if enough else np.nan
        ),
    }
    if workings:
        tables["sheet"] = pd.DataFrame(workings)
    given = {row.model for row in rows if row.exists}
    warnings = list(_warnings(survey, rules, last, given))
    if options.rule in given.intersection(CATEGORY_3):
        warnings += sheet.warnings(options.rule)
    return Result(rows, tables=tables, warnings=warnings)


def _basis(rules: Rules, seen: Observed, last_year: int, has_ratio: bool) -> pd.DataFrame:
    ratio = (
        float(index_ratio(rules.index_for("two_over_three", seen.index), rules.options))
        if has_ratio
        else math.nan
    )
    limit = rules.options.change_limit
    row = {
        "last_year": last_year,
        "last_catch": seen.catch[-1],
        "recent_catch": float(rules.recent_catch("two_over_three", seen.catch)),
        "index_ratio": ratio,
        "limited": limit is not None and abs(ratio - 1) > limit,
        "buffered": rules.options.buffer > 0 and ratio <= WAIVER,
        "mean_length": float(seen.mean_length),
        "reference_length": rules.reference_length,
        "fproxy_target": rules.target,
        "weighted": rules.weights is not None,
    }
    return pd.DataFrame([row])


def _weights(survey: Survey, options: IndexRulesSettings) -> Floats | None:
    """1/CV². A survey of unknown precision counts as the least precise."""
    if np.isnan(survey.cv).all():
        return None
    return np.maximum(np.nan_to_num(survey.cv, nan=np.nanmax(survey.cv)), options.min_cv) ** -2.0


def _target(survey: Survey, options: IndexRulesSettings) -> float:
    """The ratio of sums, which one low index cannot inflate as it would a mean of ratios."""
    if options.fproxy_years is None:
        return options.fproxy_target or math.nan
    first, last = options.fproxy_years
    used = (survey.year >= first) & (survey.year <= last) & np.isfinite(survey.index + survey.catch)
    if first < survey.year[0] or last > survey.year[-1] or not survey.index[used].any():
        raise InputError(
            "index_rules.fproxy_years",
            f"the data do not give an index and catches for {first}–{last}",
            f"Choose years within {survey.year[0]}–{survey.year[-1]} that have both.",
        )
    return float(survey.catch[used].sum() / survey.index[used].sum())


def _warnings(survey: Survey, rules: Rules, last: int, given: set[str]) -> Iterator[Caveat]:
    options, compared = rules.options, rules.options.windows[1].start
    years, index = survey.year[compared:], survey.index[compared:]
    if not given:
        return
    if np.isnan(index).any():
        yield caution(
            "index_years_missing",
            "There is no index for {years}, so the advice rests on fewer surveys than the rules intend.",
            years=years[np.isnan(index)],
        )
    if (index == 0).any():
        yield caution(
            "index_of_zero",
            "The index of zero in {years} counts as an observation. If there was no survey, leave it empty.",
            years=years[index == 0],
        )
    window = slice(max(last + 1 - options.catch_years, 0), last + 1)
    if np.isfinite(survey.catch[window]).sum() < options.catch_years:
        yield note(
            "few_catch_years", "The recent catch is the mean of fewer than {n} years.", n=options.catch_years
        )
    if survey.catch[last] == 0 and not (options.rule in CATEGORY_3 and options.previous_advice):
        yield caution(
            "last_catch_zero",
            "The last catch is zero, and a rule that scales past catch cannot reopen a fishery.",
        )
    if last < survey.year.size - 1:
        yield note(
            "catch_ends_before_index",
            "The index runs to {index}, but the catch only to {catch}.",
            index=years[-1],
            catch=survey.year[last],
        )
    if "fproxy" in given and options.trigger is None:
        yield note(
            "fproxy_without_trigger",
            "No trigger is set, so the Fproxy rule keeps its rate however low the index falls.",
        )
    if rules.weights is not None and np.isnan(survey.cv[np.isfinite(survey.index)]).any():
        yield note(
            "survey_cv_assumed", "In smoothing, a survey without a CV was given the highest CV of the others."
        )
    if options.rule in given & {"two_over_three", "hcr1", "hcr3"}:
        yield caution(
            "index_rule_without_target",
            "The advised index rule has no target: it tends to hold a stock where it is, and may not "
            "rebuild one that is overfished.",
        )
    if options.rule == "two_over_three":
        yield caution(
            "index_rule_replaced",
            "ICES replaced the two-over-three rule in 2022. Its successors are the rfb rule for "
            "slower-growing stocks, the chr rule for faster-growing ones, and the rb rule where the catch "
            "has no lengths.",
        )
