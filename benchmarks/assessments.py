"""Simulated assessments of the known populations. It imports nothing from refpoints."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd

from benchmarks.population import COMPENSATION, LIFE_HISTORIES, Population, autoregressive

YEARS = np.arange(1980, 2025)
# F as a multiple of the true Fmsy, by years since the first. It is linear between them.
HISTORIES = {
    "recovery": {0: 0.5, 16: 2, 26: 2, 32: 0.6},
    "decline": {0: 0.4, 44: 2},
    "steady": {0: 1},
    "collapse": {0: 0.5, 8: 3.5, 20: 3.5, 23: 0.2},
}
_BURN_IN, _HIGHEST_F, _F_NOISE = 50, 2, 0.1
# The standard deviation of the log error in the converged years. It doubles toward the last year.
_ERROR_SD = {"ssb": 0.1, "recruits": 0.15, "fbar": 0.1}
_ERROR_RHO = {"ssb": 0.8, "recruits": 0.3}
# A state-space model's recruits are smooth. Here they are geometric means over this many years.
_SMOOTHED_YEARS = 5
_population = cache(Population)


@dataclass(frozen=True, eq=False)
class Assessment:
    """`series` is as assessed, and `true_ssb` as it was. `covariance` is that of the errors in log SSB and
    then log recruits, by year, or None where the assessment is exact.
    """

    labels: dict[str, object]
    population: Population
    series: pd.DataFrame
    true_ssb: np.ndarray
    covariance: np.ndarray | None

    def empirical_blim(self) -> float:
        """The mean of the three lowest true SSBs with good recruitment: its median over new recruits."""
        fish, ssb = self.population, self.true_ssb[:-1]
        residuals = autoregressive(np.random.default_rng(0), fish.rho, fish.life.sigma, ssb.size, 1000)
        recruits = fish.recruits(ssb)[:, None] * np.exp(residuals)
        recruits = _smoothed(recruits) if self.labels["recruits"] == "smoothed" else recruits
        good = np.where(recruits > np.median(recruits, axis=0), ssb[:, None], np.inf)
        return float(np.median(np.sort(good, axis=0)[:3].mean(axis=0)))

    def at_age(self) -> pd.DataFrame:
        fish = self.population
        columns = {"age": fish.ages, "selectivity": fish.selectivity, "m": fish.life.m}
        weights = dict.fromkeys(("stock_weight", "catch_weight"), fish.weight)
        return pd.DataFrame(columns | {"maturity": fish.maturity} | weights)


def log_sd(total: str) -> np.ndarray:
    """The standard deviation of the assessment's error, by year."""
    return _ERROR_SD[total] * (1 + np.exp((YEARS - YEARS[-1]) / 3))


def assessments(
    count: int,
    rho: float,
    seed: int = 1,
    lives: Sequence[str] = tuple(LIFE_HISTORIES),
    curves: Sequence[str] = tuple(COMPENSATION),
    histories: Sequence[str] = tuple(HISTORIES),
    smoothed: bool = False,
) -> Iterator[Assessment]:
    """The combinations in a random order, each once before any repeats. A lower `count` gives the first."""
    design = list(itertools.product(lives, curves, (0, 1), histories, (False, True)))
    order = np.random.default_rng(seed).permutation(len(design))
    for number in range(count):
        life, curve, strength, history, error = design[order[number % len(design)]]
        fish = _population(LIFE_HISTORIES[life], curve, COMPENSATION[curve][strength], rho)
        random = np.random.default_rng([seed, number])
        labels = {
            "stock": number,
            "rho": rho,
            "life": life,
            "curve": curve,
            "history": history,
            "error": error,
            "recruits": "smoothed" if smoothed else "plain",
        }
        true = _past(fish, HISTORIES[history], random)
        series, covariance = _assessed(true, random) if error else (true, None)
        if smoothed:
            series = series.assign(recruits=_smoothed(series[["recruits"]].to_numpy())[:, 0])
        yield Assessment(labels, fish, series, true.ssb.to_numpy(), covariance)


def _smoothed(recruits: np.ndarray) -> np.ndarray:
    """[year, series]"""
    logs = pd.DataFrame(np.log(recruits)).rolling(_SMOOTHED_YEARS, center=True, min_periods=1).mean()
    return np.exp(logs.to_numpy())


def _past(fish: Population, history: dict[int, float], random: np.random.Generator) -> pd.DataFrame:
    years = np.arange(-_BURN_IN, YEARS.size)
    planned = fish.equilibrium_msy["Fmsy"] * np.interp(years, list(history), list(history.values()))
    f = np.minimum(planned * np.exp(_F_NOISE * random.standard_normal(years.size)), _HIGHEST_F)
    residuals = autoregressive(random, fish.rho, fish.life.sigma, years.size)
    numbers, rows = fish.equilibrium_recruits(planned[0]) * fish.survivors(planned[0]), []
    for fbar, residual in zip(f, residuals, strict=True):
        catch, following = fish.next_year(numbers, fbar, residual)
        rows.append((fish.ssb(numbers), numbers[0], fbar, catch))
        numbers = following
    return pd.DataFrame(rows[_BURN_IN:], columns=["ssb", "recruits", "fbar", "catch"]).assign(year=YEARS)


def _assessed(true: pd.DataFrame, random: np.random.Generator) -> tuple[pd.DataFrame, np.ndarray]:
    """The catch is known, so F is too low by as much as SSB is too high."""
    size, apart = YEARS.size, np.abs(YEARS[:, None] - YEARS)
    covariance = np.zeros((2 * size, 2 * size))
    for start, (total, rho) in zip((0, size), _ERROR_RHO.items(), strict=True):
        block = slice(start, start + size)
        covariance[block, block] = rho**apart * np.outer(log_sd(total), log_sd(total))
    ssb, recruits = np.exp(np.linalg.cholesky(covariance) @ random.standard_normal(2 * size)).reshape(2, -1)
    return true.assign(
        ssb=true.ssb * ssb, recruits=true.recruits * recruits, fbar=true.fbar / ssb
    ), covariance
