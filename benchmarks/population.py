"""A fish population whose reference points are known. It imports nothing from refpoints.

Fish recruit at age 1 and spawn at the start of the year, and the last age is a plus group. Weights are in kg
and numbers in thousands, so biomass is in tonnes. The curve gives the median recruitment.
"""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from scipy.optimize import brentq

UNFISHED_RECRUITS = 100_000
# The advice error of ICES's defaults: the yearly shock in log F, and its lag-1 correlation.
F_CV, F_PHI = 0.212, 0.423
_BURN_IN, _KEPT, _REPLICATES = 100, 100, 200


@dataclass(frozen=True)
class LifeHistory:
    """`k` is von Bertalanffy's. Half are mature, and half selected, at the ages `matures` and `selected`."""

    last_age: int
    m: float
    k: float
    heaviest: float
    matures: float
    selected: float
    fbar_ages: tuple[int, int]
    sigma: float


LIFE_HISTORIES = {
    "sprat": LifeHistory(6, 0.6, 0.5, 0.02, 2, 1.1, (2, 4), 0.7),
    "herring": LifeHistory(9, 0.35, 0.4, 0.3, 2.8, 2.3, (3, 6), 0.6),
    "cod": LifeHistory(12, 0.2, 0.18, 14, 4, 3, (4, 8), 0.5),
    "plaice": LifeHistory(15, 0.12, 0.15, 1.5, 3.5, 3, (4, 9), 0.4),
    "redfish": LifeHistory(25, 0.08, 0.1, 1.2, 9, 8, (10, 18), 0.5),
}
# Recruits per tonne at the origin, over those of the unfished stock: a weak and a strong value.
COMPENSATION = {"hockey_stick": (4, 7), "beverton_holt": (6, 14), "ricker": (4.5, 9)}


def autoregressive(random: np.random.Generator, rho: float, sd: float, *shape: int) -> np.ndarray:
    """Stationary AR(1) noise along the first axis, whose marginal standard deviation is `sd`."""
    noise = sd * random.standard_normal(shape)
    for year in range(1, len(noise)):
        noise[year] = rho * noise[year - 1] + np.sqrt(1 - rho**2) * noise[year]
    return noise


@dataclass(frozen=True)
class Population:
    """`rho` is the lag-1 correlation of log recruitment about the curve."""

    life: LifeHistory
    curve: str
    compensation: float
    rho: float

    @cached_property
    def ages(self) -> np.ndarray:
        return np.arange(1, self.life.last_age + 1)

    @cached_property
    def weight(self) -> np.ndarray:
        return self.life.heaviest * (1 - np.exp(-self.life.k * (self.ages + 0.5))) ** 3

    @cached_property
    def maturity(self) -> np.ndarray:
        return self._ogive(self.life.matures)

    @cached_property
    def selectivity(self) -> np.ndarray:
        """Its mean over the ages of Fbar is 1."""
        first, last = self.life.fbar_ages
        ogive = self._ogive(self.life.selected)
        return ogive / ogive[first - 1 : last].mean()

    def _ogive(self, half: float) -> np.ndarray:
        return 1 / (1 + np.exp(-6 * (self.ages / half - 1)))

    def survivors(self, f: np.ndarray | float) -> np.ndarray:
        """Equilibrium numbers [..., age] per recruit."""
        z = self.life.m + np.multiply.outer(f, self.selectivity)
        numbers = np.exp(z - z.cumsum(axis=-1))
        numbers[..., -1] /= 1 - np.exp(-z[..., -1])
        return numbers

    def ssb(self, numbers: np.ndarray) -> np.ndarray:
        return numbers @ (self.weight * self.maturity)

    def fish(self, numbers: np.ndarray, f: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Baranov's catch in tonnes, and the numbers [..., age] that are left."""
        fishing = np.multiply.outer(f, self.selectivity)
        z = fishing + self.life.m
        left = numbers * np.exp(-z)
        return ((numbers - left) * fishing / z) @ self.weight, left

    @cached_property
    def b0(self) -> float:
        return float(UNFISHED_RECRUITS * self.ssb(self.survivors(0.0)))

    @property
    def breakpoint(self) -> float:
        return self.b0 / self.compensation if self.curve == "hockey_stick" else np.nan

    def recruits(self, ssb: np.ndarray | float) -> np.ndarray:
        share, k = np.asarray(ssb) / self.b0, self.compensation
        if self.curve == "hockey_stick":
            return UNFISHED_RECRUITS * np.minimum(k * share, 1)
        if self.curve == "ricker":
            return UNFISHED_RECRUITS * share * k ** (1 - share)
        return UNFISHED_RECRUITS * k * share / (1 + (k - 1) * share)

    @cached_property
    def half_recruitment_ssb(self) -> float:
        """The SSB that gives half of the highest recruitment, which is what DFO's limits estimate."""
        ssb = self.b0 * np.geomspace(1e-3, 1e4, 5000)
        recruits = self.recruits(ssb)
        return brentq(lambda s: self.recruits(s) - recruits.max() / 2, 0, ssb[recruits.argmax()])

    def equilibrium_recruits(self, f: np.ndarray | float) -> np.ndarray:
        """Where the replacement line meets the curve, or zero. Found by bisection, to serve every curve."""
        per_recruit = self.ssb(self.survivors(f))
        low, high = np.zeros_like(per_recruit), np.full_like(per_recruit, 10 * UNFISHED_RECRUITS)
        for _ in range(50):
            middle = (low + high) / 2
            grows = self.recruits(middle * per_recruit) > middle
            low, high = np.where(grows, middle, low), np.where(grows, high, middle)
        return low

    @cached_property
    def equilibrium_msy(self) -> dict[str, float]:
        f = np.geomspace(0.01, 3, 6000)
        numbers = self.equilibrium_recruits(f)[:, None] * self.survivors(f)
        catch, _ = self.fish(numbers, f)
        best = catch.argmax()
        return {"Fmsy": f[best], "Bmsy": self.ssb(numbers[best]), "MSY": catch[best]}

    def next_year(
        self, numbers: np.ndarray, f: np.ndarray, residual: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """This year's catch, and the numbers [..., age] at the start of the next."""
        catch, left = self.fish(numbers, f)
        older = np.roll(left, 1, axis=-1)
        older[..., -1] += left[..., -1]
        older[..., 0] = self.recruits(self.ssb(numbers)) * np.exp(residual)
        return catch, older

    def long_term(self, f: np.ndarray, trigger: float = 0) -> tuple[np.ndarray, np.ndarray]:
        """SSB and catch [F, sample] at each `f`, with advice error. F falls linearly below `trigger`."""
        residuals, errors = _future(self.rho, self.life.sigma)
        numbers = np.repeat(UNFISHED_RECRUITS * self.survivors(f)[:, None], _REPLICATES, axis=1)
        kept = []
        for residual, error in zip(residuals, errors, strict=True):
            ssb = self.ssb(numbers)
            target = f[:, None] * (np.minimum(1, ssb / trigger) if trigger > 0 else 1)
            catch, numbers = self.next_year(numbers, target * np.exp(error), residual)
            kept.append((ssb, catch))
        ssb, catch = np.concatenate(kept[_BURN_IN:], axis=-1)
        return ssb, catch

    def risk(self, f: float, blim: float, trigger: float = 0) -> float:
        """The long-term chance that SSB is below `blim`."""
        return float((self.long_term(np.array([f]), trigger)[0] < blim).mean())

    def fp05(self, near: float, blim: float, trigger: float) -> float:
        """The F at which that chance is 5%, within a factor of 6 of `near`; or zero, if it is lower still."""
        f = near * np.exp([-1.8, -0.9, -0.45, -0.15, 0.15, 0.45, 0.9, 1.8])
        low = np.quantile(self.long_term(f, trigger)[0], 0.05, axis=1)
        return float(np.interp(-np.log(blim), -np.log(low + 1e-9), f, left=0))

    @cached_property
    def stochastic_msy(self) -> dict[str, float]:
        """The F of highest median catch, with the median SSB and catch there, which EqSim estimates."""
        coarse = self.equilibrium_msy["Fmsy"] * np.linspace(0.5, 1.2, 8)
        near = coarse[np.median(self.long_term(coarse)[1], axis=1).argmax()]
        f = near * np.linspace(0.88, 1.12, 7)
        ssb, catch = np.median(self.long_term(f), axis=-1)
        fine = np.linspace(f[0], f[-1], 200)
        smooth = np.polyval(np.polyfit(f, catch, 3), fine)
        fmsy = fine[smooth.argmax()]
        return {"Fmsy": fmsy, "Bmsy": np.interp(fmsy, f, ssb), "MSY": smooth.max()}


@cache
def _future(rho: float, sigma: float) -> tuple[np.ndarray, np.ndarray]:
    """Log recruitment residuals and advice errors [year, replicate], in pairs of opposite sign."""
    random, shape = np.random.default_rng(0), (_BURN_IN + _KEPT, _REPLICATES // 2)
    residuals = autoregressive(random, rho, sigma, *shape)
    errors = autoregressive(random, F_PHI, F_CV / np.sqrt(1 - F_PHI**2), *shape)
    return np.hstack([residuals, -residuals]), np.hstack([errors, -errors])
