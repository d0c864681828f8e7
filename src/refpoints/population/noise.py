"""Random series [replicate, year] for a projection."""

import numpy as np

from refpoints.arrays import Floats, Ints, Singles
from refpoints.config.scenarios import RandomMortality
from refpoints.kernel.noise import autoregress
from refpoints.seeds import stream

Shape = tuple[int, int]


def constant(value: float, shape: Shape) -> Singles:
    return np.broadcast_to(np.float32(value), shape)


def yearly_picks(choices: int, shape: Shape, random: np.random.Generator) -> Ints:
    """One of `choices` for each replicate and year."""
    return np.broadcast_to(np.int64(0), shape) if choices == 1 else random.integers(choices, size=shape)


def random_mortality(m: RandomMortality, shape: Shape, random: np.random.Generator) -> Singles:
    """M [replicate, year]: min + Beta(a, b), capped at max, then M[t] = ρ·M[t−1] + (1 − ρ)·draw."""
    series = np.minimum(m.min + random.beta(*m.beta, shape[::-1]), m.max).astype(np.float32)
    rho = np.full(shape[0], m.autocorrelation, np.float32)
    autoregress(series, rho, 1 - rho)
    return series.T


def lognormal_ar1(
    sigma: float | Floats,
    rho: float | Floats,
    shape: Shape,
    random: np.random.Generator,
    clip: tuple[float, float] = (-np.inf, np.inf),
    median: Singles | None = None,
) -> Singles:
    """exp of a stationary AR(1) series with marginal sd `sigma`, clipped to `clip` times sd.

    Its `median` [replicate] is 1 unless given.
    """
    if not np.any(sigma):
        return constant(1, shape)
    return ar1_factors(normal_scores(shape, random), sigma, rho, clip, median)


def assessment_error(sigma: float, rho: float, shape: Shape, seed: int) -> Singles:
    """Assessed over true SSB. The first year's is the same whatever `rho` and the number of years."""
    return lognormal_ar1(sigma, rho, shape, stream(seed, "rule test", "assessment"))


def normal_scores(shape: Shape, random: np.random.Generator) -> Singles:
    """[year, replicate], as `ar1_factors` takes them."""
    return random.standard_normal(shape[::-1], dtype=np.float32)


def ar1_factors(
    scores: Singles,
    sigma: float | Floats,
    rho: float | Floats,
    clip: tuple[float, float],
    median: Singles | None,
) -> Singles:
    """`lognormal_ar1` from its independent normal `scores`."""
    sd, correlation = (np.full(scores.shape[1], value, np.float32) for value in (sigma, rho))
    series = scores.copy()
    autoregress(series, correlation, np.sqrt(1 - correlation**2))
    np.clip(series, *clip, out=series)
    factors = np.exp(np.multiply(series, sd, out=series), out=series)
    if median is not None:
        factors *= median
    return factors.T


def even_ar1(
    sigma: Floats,
    rho: Floats,
    years: int,
    period: int,
    random: np.random.Generator,
    clip: tuple[float, float],
) -> Singles:
    """As `lognormal_ar1`, but any `period` of years has exactly the process's mean and variance.

    It is a sum of waves with the amplitudes of the AR(1) spectrum, 1/(1 − 2ρ cos ω + ρ²), and random phases.
    """
    frequency = 2 * np.pi * np.arange(1, (period + 1) // 2) / period
    power = 1 / (1 - 2 * rho[:, None] * np.cos(frequency) + rho[:, None] ** 2)
    # The slowest wave stands in for all that is slower still.
    power[:, 0] *= 1.5
    amplitude = np.sqrt(power / (2 * power.sum(axis=1, keepdims=True))).astype(np.float32)
    phase = 2 * np.pi * random.random(power.shape, np.float32)
    waves = np.pad(amplitude * (np.cos(phase) + 1j * np.sin(phase)), ((0, 0), (1, 0)))
    series = np.fft.irfft(waves, period, norm="forward").astype(np.float32)
    return np.exp(np.clip(series, *clip) * sigma[:, None].astype(np.float32))[:, np.arange(years) % period]
