"""The rules of ICES WGMG 2013, section 3, and the parts that later rules share with them.

Series are [..., year], end in the last year of data, and are NaN in a gap. Any leading axes are replicates.
"""

import math
from dataclasses import dataclass
from statistics import NormalDist
from typing import get_args

import numpy as np

from refpoints.arrays import Floats
from refpoints.config.index_rules import CATEGORY_3, IndexRule, IndexRulesSettings
from refpoints.recruitment.samples import Samples
from refpoints.recruitment.splines import basis, fit_splines
from refpoints.text import Text

RULES: tuple[IndexRule, ...] = get_args(IndexRule)
# The last index may be that of the year before.
_LATEST = 2
WAIVER = 1.5
STEP = 0.15
_Z = NormalDist().inv_cdf(0.99)
# A mean's interval and a spline need this many surveys.
FEWEST_SURVEYS = 5


@dataclass(frozen=True, eq=False)
class Observed:
    """`mean_length` [...] is that of the last catch."""

    index: Floats
    catch: Floats
    mean_length: Floats


def period_means(index: Floats, options: IndexRulesSettings) -> tuple[Floats, Floats]:
    """Index A, of the recent years, and index B, of the earlier ones, on the years that had a survey."""
    recent, earlier = (np.nanmean(index[..., window], axis=-1) for window in options.windows)
    return recent, earlier


def index_ratio(index: Floats, options: IndexRulesSettings) -> Floats:
    """Equation 3.2.2."""
    recent, earlier = period_means(index, options)
    return recent / earlier


def latest(index: Floats) -> Floats:
    """The last year's index, or that of the year before if the last had no survey."""
    return np.where(np.isnan(index[..., -1]), index[..., -_LATEST:][..., 0], index[..., -1])


def safeguard(index: Floats, trigger: Floats | float) -> Floats:
    """b = min(1, I/Itrigger)."""
    return np.minimum(index / trigger, 1)


def limited_and_buffered(ratio: Floats, limit: float | None, buffer: float) -> Floats:
    """The factor on catch: within the change limit (3.1.1), then cut unless the index rose enough (3.1.3)."""
    limited = ratio if limit is None else np.clip(ratio, 1 - limit, 1 + limit)
    return limited * np.where(ratio > WAIVER, 1, 1 - buffer)


def interval_step(index: Floats) -> Floats:
    """δ: whether the last index is below, within or above the interval of the mean (3.2.4 and 3.2.5)."""
    margin = _Z * np.nanstd(index, axis=-1, ddof=1) / np.sqrt(np.isfinite(index).sum(axis=-1))
    mean = np.nanmean(index, axis=-1)
    # The mean of a constant index can differ from it by rounding, and has no interval to cover that.
    margin, excess = np.maximum(margin, 1e-9 * mean), index[..., -1] - mean
    return 1 + STEP * np.sign(excess) * (np.abs(excess) > margin)


def length_at_f_equal_m(lc: float, linf: float) -> float:
    """Equation 3.2.7."""
    return 0.75 * lc + 0.25 * linf


def fproxy_catch(index: Floats, target: float, trigger: float | None) -> Floats:
    """Equation 3.3.2.5, with the latest index as the prediction for the year of advice."""
    return target * index * (safeguard(index, trigger) if trigger else 1)


def smoothed(index: Floats, weights: Floats | None = None) -> Floats:
    """A cubic smoothing spline with a third as many degrees of freedom as surveys (section 3.3.3).

    It is never negative, and keeps the gaps, which all replicates must share. `weights` are [year].
    """
    years = np.flatnonzero(np.isfinite(index).reshape(-1, index.shape[-1]).all(axis=0))
    n, x = years.size, years.astype(np.float64)
    weights = np.ones(n) if weights is None else weights[years] / weights[years].mean()
    # The spline is linear in the data, so its fits to unit vectors serve all replicates.
    splines = fit_splines(Samples(x, np.eye(n), np.tile(weights, (n, 1))), max(n / 3, 2))
    smoother = splines.coefficients @ basis(x, x[0], x[-1], splines.coefficients.shape[1] - 3).T
    result = np.full(index.shape, np.nan)
    result[..., years] = np.maximum(index[..., years] @ smoother, 0)
    return result


@dataclass(frozen=True)
class Rules:
    """The settings, with the length, Fproxy target and trigger that apply. `weights` are the smoother's."""

    options: IndexRulesSettings
    reference_length: float
    target: float
    trigger: float | None
    weights: Floats | None = None

    def index_for(self, rule: IndexRule, index: Floats) -> Floats:
        return smoothed(index, self.weights) if rule in self.options.smooth else index

    def recent_catch(self, rule: IndexRule, catch: Floats) -> Floats:
        """The catch that a rule scales: a mean in section 3.1, and the last one in section 3.2."""
        years = self.options.catch_years if rule == "two_over_three" else 1
        return np.nanmean(catch[..., -years:], axis=-1)

    def advise(self, rule: IndexRule, seen: Observed, buffered: bool = True) -> Floats:
        """The catch [...] for the year after next, in tonnes. The rules of category 3 are not here."""
        index, options = self.index_for(rule, seen.index), self.options
        if rule == "fproxy":
            return fproxy_catch(latest(index), self.target, self.trigger)
        factor = interval_step(index) if rule in ("hcr3", "hcr4") else index_ratio(index, options)
        if rule == "two_over_three":
            factor = limited_and_buffered(factor, options.change_limit, options.buffer * buffered)
        if rule in ("hcr2", "hcr4"):
            factor = factor * seen.mean_length / self.reference_length
        return self.recent_catch(rule, seen.catch) * factor


def lacks_setting(rule: IndexRule, rules: Rules, seen: Observed) -> Text | None:
    if rule == "fproxy" and math.isnan(rules.target):
        return Text("no target ratio of catch to index was given")
    if rule not in ("hcr2", "hcr4"):
        return None
    if np.isnan(seen.mean_length):
        return Text("the data give no mean length for the last catch")
    return lacks_lengths(seen.mean_length, rules.options)


def lacks_lengths(mean_lengths: Floats, options: IndexRulesSettings) -> Text | None:
    if not (options.lc and options.linf):
        return Text("the asymptotic length and the length at first capture were not both given")
    if not np.all((options.lc / 2 < mean_lengths) & (mean_lengths < options.linf)):
        return Text(
            "the mean length is above the asymptotic length or far below that at first capture, "
            "so their units may differ"
        )
    return None


def lacks_data(rule: IndexRule, rules: Rules, seen: Observed) -> Text | None:
    surveyed, by_interval = np.isfinite(seen.index), rule in ("hcr3", "hcr4")
    from_advice = rule in CATEGORY_3 and rules.options.previous_advice
    if not (rule == "fproxy" or from_advice) and seen.catch.size < seen.index.size - 1:
        return Text("the last two years have no catch")
    if not surveyed[-_LATEST:].any():
        return Text("the last two years have no survey")
    if (by_interval or rule in rules.options.smooth) and surveyed.sum() < FEWEST_SURVEYS:
        return Text("there are fewer than five surveys")
    if by_interval:
        return None if surveyed[-1] else Text("the last year has no survey")
    recent, earlier = rules.options.windows
    if rule != "fproxy" and not surveyed[recent].any():
        return Text("the last year has no survey")
    if rule in ("fproxy", "chr"):
        return None
    if not surveyed[: 1 + earlier.start].any():
        return Text("the index covers fewer than {n} years", n=-earlier.start)
    if not (rules.index_for(rule, seen.index)[earlier] > 0).any():
        return Text("the index is zero or missing in all the earlier years of its ratio")
    return None
