"""A fitted surplus-production model, whichever program fitted it."""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from refpoints.arrays import Floats
from refpoints.seeds import stream
from refpoints.text import Text

# The columns of a fit's values: B/Bmsy and F in its last state; the model's own Bmsy and Fmsy; K; the highest
# production without process error; the shape n; and the standard deviation of the process error.
RATIO, F, BMSY, FMSY, K, PEAK, SHAPE, SIGMA = range(8)


@dataclass(frozen=True)
class Check:
    """A `question` of the checklist. `passed` is None where the file cannot answer it.

    A fit that fails one that is `decisive` gives no points.
    """

    question: Text
    passed: bool | None
    finding: Text
    decisive: bool = False


@dataclass(frozen=True, eq=False)
class ProductionFit:
    """`values` are the best estimates. The error of their logarithms is normal with the `covariance`, unless
    the program gave `draws` [draw, column] of them.

    A year has so many `steps`, in `continuous` time or with F as a harvest rate. The last state is `lead`
    steps before the start of `first_year`, the first year that no data reach into. From it, log F walks at
    random with the yearly standard deviation `f_walk`. Production is reduced below the share `reduced_below`
    of K. The program's own advice is for `advice_year`. `unprojectable` says why the steps of
    `kernel.production` are not the model's.
    """

    program: str
    values: Floats
    covariance: Floats
    msy: float
    first_year: int
    advice_year: int
    lead: int
    steps: int = 1
    continuous: bool = False
    f_walk: float = 0
    reduced_below: float = 0
    draws: Floats | None = None
    checks: tuple[Check, ...] = ()
    unprojectable: Text | None = None

    @property
    def faults(self) -> list[Check]:
        """The failed checks that leave the fit without points."""
        return [check for check in self.checks if check.decisive and check.passed is False]

    def root(self) -> Floats:
        """The symmetric root of the covariance, which is unique."""
        variances, axes = np.linalg.eigh(self.covariance)
        return (axes * np.sqrt(np.maximum(variances, 0))) @ axes.T

    def drawn(self, count: int, seed: int) -> Floats:
        """[draw, column]. A normal column has exactly its quantiles, and so the fit's own interval."""
        random = stream(seed, "assessment error", "production")
        if self.draws is not None:
            return self.draws[np.resize(random.permutation(len(self.draws)), count)]
        errors = np.einsum("ij,jk->ik", random.standard_normal((count, len(self.values))), self.root())
        scores = np.array([NormalDist().inv_cdf((rank + 0.5) / count) for rank in range(count)])
        sds = np.sqrt(np.maximum(np.diag(self.covariance), 0))
        return self.values * np.exp(sds * scores[errors.argsort(axis=0).argsort(axis=0)])

    def model(self, values: Floats) -> Floats:
        """[row, parameter] for `kernel.production`, with r = peak/K · n^(n/(n − 1))."""
        k, n = values[:, K], values[:, SHAPE]
        exponent = np.divide(n * np.log(n), n - 1, out=np.ones(len(n)), where=n != 1)
        r = values[:, PEAK] / k * np.exp(exponent)
        return np.column_stack([k, r, n, values[:, SIGMA], np.full(len(k), self.reduced_below)])
