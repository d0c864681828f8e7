"""The assessment's own error, as seeded draws. All are deviations of logarithms from the estimates.

Draw i is one possible truth. It is the same in every stage and whatever the number of draws, so a point
that was estimated from it can be compared with its SSB, and a replicate can start from its numbers at age.

The assumed correlations are near those of real assessments. Over its last ten years, a SAM fit of North Sea
saithe has 0.74 between years for SSB and 0.32 for recruits, and −0.59 between its last F and SSB. The
iterations of a North Sea herring assessment have 0.74, 0.20 and −0.75.
"""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from refpoints.arrays import Floats, Ints
from refpoints.seeds import stream
from refpoints.stock.model import AssessmentError, Stock
from refpoints.text import Caveat, Text, note

SSB, RECRUITS, FBAR = range(3)
# Assumed where the files give no more than standard deviations: the correlation of each total's error with
# the year before, and that of Fbar with SSB, which is negative because the catch is known.
YEARLY_CORRELATION = (0.8, 0.2, 0.8)
F_WITH_SSB = -0.6
_Z = NormalDist().inv_cdf(0.95)


@dataclass(frozen=True, eq=False)
class Deviations:
    """[draw, year], over the years of the series. A total whose error is unknown has zeros."""

    year: Ints
    ssb: Floats
    recruits: Floats
    fbar: Floats


@dataclass(frozen=True, eq=False)
class LastDeviations:
    """[draw, age]: of the last numbers at age, which are those at the start of `year`, and of its F."""

    year: int
    n: Floats
    f: Floats


def log_sds(stock: Stock) -> Floats:
    """[(SSB, recruits, Fbar), year]: the standard deviations of `deviations`, NaN where unknown."""
    joint = _joint_sds(stock)
    return np.where(np.isnan(joint), _listed_sds(stock), joint)


def bounds(stock: Stock) -> Floats:
    """[(lower, upper), total, year]: the 90% interval of each total. NaN where it has no error."""
    series, error = stock.series, stock.error or AssessmentError()
    if series is None:
        return np.empty((2, 3, 0))
    ends = np.multiply.outer([-_Z, _Z], log_sds(stock))
    if error.series_draws is not None:
        given = np.isfinite(_joint_sds(stock))
        ends[:, given] = np.nanpercentile(error.series_draws[:, given], [5, 95], axis=0)
    return np.array([series.ssb, series.recruits, series.fbar]) * np.exp(ends)


def has_error(stock: Stock, total: int = SSB) -> bool:
    return bool((log_sds(stock)[total] > 0).any())


def deviations(stock: Stock, n: int, seed: int) -> Deviations | None:
    """The first `n` draws, or None if the assessment has no error.

    Each value comes from the assessment's own draws, or else its covariance, or else its standard deviation.
    """
    sds = log_sds(stock)
    if stock.series is None or not (sds > 0).any():
        return None
    joint, years = _joint_draws(stock, n, seed), np.arange(sds.shape[1])
    lags = np.abs(years - years[:, None])
    # Each survey is a sample of its own, and catch over a series has that series' error upside down.
    yearly = (0, 0, 0) if stock.series_of == "index" else YEARLY_CORRELATION
    with_ssb = -1 if stock.series_of else F_WITH_SSB
    scores = np.stack([_normal(float(rho) ** lags, n, seed, total) for total, rho in enumerate(yearly)], 1)
    known = np.isfinite(joint[:, SSB]) & (sds[SSB] > 0)
    np.divide(joint[:, SSB], sds[SSB], out=scores[:, SSB], where=known)
    scores[:, FBAR] = with_ssb * scores[:, SSB] + np.sqrt(1 - with_ssb**2) * scores[:, FBAR]
    drawn = np.nan_to_num(np.where(np.isnan(joint), scores * sds, joint))
    return Deviations(stock.series.year, drawn[:, SSB], drawn[:, RECRUITS], drawn[:, FBAR])


def scale_error(stock: Stock, n: int, seed: int) -> Floats:
    """[draw]: the factor of true over assessed SSB that all the years share."""
    if (error := deviations(stock, n, seed)) is None or stock.series is None or not error.ssb.any():
        return np.ones(n)
    return np.exp(error.ssb[:, np.isfinite(stock.series.ssb)].mean(axis=1))


def last_deviations(stock: Stock, n: int, seed: int) -> LastDeviations | None:
    """What belongs to each of the `deviations`. None without an error, or without numbers by year and age.

    Where the files give no error at age, the recruits have their own, the older ages that of SSB, and every F
    that of Fbar. In any case the numbers of a draw give the SSB of that draw.
    """
    table, totals = stock.at_age, deviations(stock, n, seed)
    if totals is None or table is None or table.years is None or table.n is None:
        return None
    year, ages = stock.last_numbers.year if stock.last_numbers else int(table.years[-1]), len(table.ages)
    column = int(np.clip(year - totals.year[0], 0, len(totals.year) - 1))
    own = np.stack([totals.ssb, totals.recruits, totals.fbar], 1)[..., column]
    known, shares = log_sds(stock)[:, column] > 0, _shares(stock)
    error = stock.error if stock.error and stock.error.last_year == year else AssessmentError()
    if error.last_draws is not None and error.series_draws is not None:
        drawn = np.nan_to_num(error.last_draws[_rows(len(error.last_draws), n, seed)])
    elif error.last_covariance is not None:
        free = _normal(error.last_covariance, n, seed, "at age")
        drawn = _given(free, error.last_covariance, shares[known], own[:, known])
    else:
        drawn = np.repeat(own[:, [SSB, FBAR]], ages, axis=1)
        drawn[:, np.flatnonzero(table.youngest)] = own[:, [RECRUITS if known[RECRUITS] else SSB]]
    numbers, spawning = drawn[:, :ages], shares[SSB, :ages]
    if known[SSB] and spawning.any():
        implied = np.log((np.exp(numbers) * spawning).sum(axis=1))
        numbers = numbers + np.outer(own[:, SSB] - implied, spawning > 0)
    return LastDeviations(year, numbers, drawn[:, ages:])


def error_warnings(stock: Stock) -> list[Caveat]:
    """That the assessment has no error, or what was assumed of it."""
    if stock.series is None or stock.production is not None:
        return []
    if stock.series_of:
        return [_of_series_alone(stock)]
    if not has_error(stock):
        return [
            note(
                "assessment_error_unknown",
                "The data give no error for the assessment's SSB, so it is taken as exact. Intervals and "
                "risks are then too narrow, and the stock's status has no probability.",
            )
        ]
    if np.isfinite(_joint_sds(stock)[SSB]).any():
        return []
    return [
        note(
            "error_correlation_assumed",
            "The data give the size of the assessment's errors, but not how they go together. The "
            "correlation from one year to the next was taken as {ssb:.1f} for SSB and F and "
            "{recruits:.1f} for recruits, and that between F and SSB as {f:.1f}.",
            ssb=YEARLY_CORRELATION[SSB],
            recruits=YEARLY_CORRELATION[RECRUITS],
            f=F_WITH_SSB,
        )
    ]


def _of_series_alone(stock: Stock) -> Caveat:
    if not has_error(stock):
        return note(
            "series_error_unknown",
            "The data give no error for SSB, so the points have no intervals and the status no probability.",
            hint=Text("Add a column cv, or low and high, or set assessment_cv."),
        )
    return note(
        "series_error_assumed",
        "The errors of SSB were taken as lognormal, with a correlation of {rho:g} from one year to the next.",
        rho=0 if stock.series_of == "index" else YEARLY_CORRELATION[SSB],
    )


def _listed_sds(stock: Stock) -> Floats:
    """Those of the series. A year without one takes that of its neighbours."""
    if (series := stock.series) is None:
        return np.empty((3, 0))
    sds = np.full((3, len(series.year)), np.nan)
    for total, listed in enumerate((series.ssb_log_sd, series.recruits_log_sd, series.fbar_log_sd)):
        if listed is not None and (given := np.isfinite(listed)).any():
            sds[total] = np.interp(series.year, series.year[given], listed[given])
    return sds


def _joint_sds(stock: Stock) -> Floats:
    """Those of the assessment's draws or covariance. NaN where that says nothing."""
    sds, error = np.full_like(_listed_sds(stock), np.nan), stock.error or AssessmentError()
    if error.series_draws is not None:
        given = np.isfinite(error.series_draws).sum(axis=0) > 1
        sds[given] = np.nanstd(error.series_draws[:, given], axis=0, ddof=1)
    elif error.series_covariance is not None:
        variances = np.diag(error.series_covariance).reshape(2, -1)
        sds[:FBAR] = np.sqrt(np.where(variances > 0, variances, np.nan))
    return sds


def _joint_draws(stock: Stock, n: int, seed: int) -> Floats:
    """[draw, total, year], NaN where `_joint_sds` are."""
    sds, error = _joint_sds(stock), stock.error or AssessmentError()
    drawn = np.zeros((n, *sds.shape))
    if error.series_draws is not None:
        drawn = error.series_draws[_rows(len(error.series_draws), n, seed)]
    elif error.series_covariance is not None:
        drawn[:, :FBAR] = _normal(error.series_covariance, n, seed, "series").reshape(drawn[:, :FBAR].shape)
    return np.where(np.isnan(sds), np.nan, drawn)


def _rows(count: int, n: int, seed: int) -> Ints:
    """The assessment's own draws, shuffled because a chain's neighbours are alike, and reused if too few."""
    return np.resize(stream(seed, "assessment error", "rows").permutation(count), n)


def _normal(covariance: Floats, n: int, seed: int, purpose: str | int) -> Floats:
    """[draw, variable]. The symmetric root is unique, and `einsum` sums a row alike whatever `n`."""
    variances, axes = np.linalg.eigh(covariance)
    root = (axes * np.sqrt(np.maximum(variances, 0))) @ axes.T
    scores = stream(seed, "assessment error", str(purpose)).standard_normal((n, len(root)))
    return np.einsum("ij,jk->ik", scores, root)


def _given(free: Floats, covariance: Floats, slopes: Floats, totals: Floats) -> Floats:
    """Normal draws x, conditioned on Hx = y: x + CHᵀ(HCHᵀ)⁻¹(y − Hx), with H the `slopes`."""
    gain = covariance @ slopes.T @ np.linalg.pinv(slopes @ covariance @ slopes.T, 1e-6, hermitian=True)
    return free + np.einsum("it,kt->ik", totals - np.einsum("ik,tk->it", free, slopes), gain)


def _shares(stock: Stock) -> Floats:
    """[total, 2 × age]: each age's share in SSB, recruits and Fbar, by its numbers and then by its F."""
    table, last = stock.at_age, stock.last_numbers
    assert table is not None and table.n is not None and stock.fbar_ages is not None

    def latest(name: str) -> Floats:
        own = getattr(last, name, None)
        return np.nan_to_num(getattr(table, name)[-1] if own is None else own)

    ages, (first, oldest) = len(table.ages), stock.fbar_ages
    dying = table.f[-1] * table.f_before_spawning[-1] + latest("m") * table.m_before_spawning[-1]
    parts = np.zeros((3, 2 * ages))
    parts[SSB, :ages] = latest("n") * latest("maturity") * latest("stock_weight") * np.exp(-dying)
    parts[RECRUITS, :ages] = table.youngest * table.group_share
    parts[FBAR, ages:] = table.f[-1] * table.group_share * ((table.ages >= first) & (table.ages <= oldest))
    sums = parts.sum(axis=1, keepdims=True)
    return parts / np.where(sums > 0, sums, 1)
