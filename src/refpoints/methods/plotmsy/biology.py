"""Random biology from coefficients of variation (ICES WGMG 2013, A7.2). Each age varies on its own.

M and each fleet's selectivity are normal, weights are lognormal, and maturity is normal on the logit scale.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from refpoints.arrays import Floats
from refpoints.config.plotmsy import PlotmsySettings
from refpoints.kernel.per_recruit import LANDED_WEIGHT, MATURE_WEIGHT, SELECTIVITY, M
from refpoints.seeds import stream
from refpoints.stock.biology import Biology
from refpoints.stock.model import Uncertainty
from refpoints.text import Caveat, note

_LEAST_M = 0.001
# Drawn maturity earns a warning once its mean is this far from the input.
_DISTORTED = 0.05


@dataclass(frozen=True, eq=False)
class Variation:
    """CVs [age]. The rest are [fleet, age]: each fleet's share of F, its CV, and how much of it is landed."""

    m: Floats
    maturity: Floats
    stock_weight: Floats
    landings_weight: Floats
    shares: Floats
    selectivity: Floats
    landed: Floats

    def table(self, biology: Biology) -> pd.DataFrame:
        """The means by age, with their CVs. That of selectivity is for all fleets together."""
        cvs = {name: getattr(self, name) for name in ("m", "maturity", "stock_weight", "landings_weight")}
        cvs["selectivity"] = np.sqrt(((self.shares * self.selectivity) ** 2).sum(axis=0))
        return biology.table().assign(**{f"{name}_cv": cv for name, cv in cvs.items()})


def variation(
    biology: Biology, given: Uncertainty | None, options: PlotmsySettings
) -> tuple[Variation, list[Caveat]]:
    """The CVs that the data give, or else those among the years of biology and selectivity."""
    cvs = _among_years(biology) if given is None else _as_given(given)
    if not (options.vary_biology and options.vary_selectivity):
        cvs = replace(cvs, selectivity=0 * cvs.selectivity)
    if not options.vary_biology:
        zero = np.zeros(biology.ages.size)
        return replace(cvs, m=zero, maturity=zero, stock_weight=zero, landings_weight=zero), []
    if not any(
        cv.any() for cv in (cvs.m, cvs.maturity, cvs.stock_weight, cvs.landings_weight, cvs.selectivity)
    ):
        warning = note(
            "plotmsy_biology_constant",
            "PlotMSY finds no variation in the biology, so its intervals and risks leave that uncertainty "
            "out.",
        )
        return cvs, [warning]
    warning = note(
        "plotmsy_cvs_from_years",
        "The data give no CVs, so PlotMSY takes those among the years of biology and selectivity. A quantity "
        "that is the same in all those years, as M often is, has no uncertainty.",
    )
    return cvs, [warning] if given is None else []


def _as_given(given: Uncertainty) -> Variation:
    f = np.array([fleet.f for fleet in given.fleets])
    landings = next(fleet for fleet in given.fleets if fleet.name == "landings")
    return Variation(
        given.m_cv,
        given.maturity_cv,
        given.stock_weight_cv,
        landings.weight_cv,
        shares=np.divide(f, f.sum(axis=0), out=np.zeros_like(f), where=f > 0),
        selectivity=np.array([fleet.f_cv for fleet in given.fleets]),
        landed=np.array([[float(fleet is landings)] for fleet in given.fleets]),
    )


def _among_years(biology: Biology) -> Variation:
    def cv(values: Floats) -> Floats:
        mean = values.mean(axis=0)
        spread = values.std(axis=0, ddof=int(len(values) > 1))
        # Rounding leaves a trace of spread among equal values.
        return np.divide(spread, mean, out=np.zeros_like(mean), where=spread > 1e-9 * mean)

    return Variation(
        cv(biology.m),
        cv(biology.maturity),
        cv(biology.stock_weight),
        cv(biology.landings_weight),
        shares=np.ones((1, biology.ages.size)),
        selectivity=cv(biology.selectivity)[None],
        landed=biology.averaged().landed_fraction,
    )


def draw_schedules(biology: Biology, cvs: Variation, draws: int, seed: int) -> tuple[Floats, list[Caveat]]:
    """The kernel's schedules [draw, quantity, age]. Drawn selectivity is not rescaled to a mean of 1."""
    mean = biology.averaged()

    def noise(name: str) -> Floats:
        """Groups share it, or the more of them a stock had, the surer its points would seem."""
        shape = (draws, *getattr(cvs, name).shape[:-1], biology.distinct_ages.size)
        return np.tile(stream(seed, "plotmsy", name).standard_normal(shape), biology.shares.size)

    def weight(name: str) -> Floats:
        sd = np.sqrt(np.log1p(getattr(cvs, name) ** 2))
        return getattr(mean, name) * np.exp(sd * noise(name) - sd**2 / 2)

    fleets = cvs.shares * np.maximum(1 + cvs.selectivity * noise("selectivity"), 0)
    total = fleets.sum(axis=1)
    landed = np.divide((fleets * cvs.landed).sum(axis=1), total, out=np.zeros_like(total), where=total > 0)
    maturity = _maturity(mean.maturity[0], cvs.maturity * noise("maturity"))
    schedules = np.tile(biology.schedule(), (draws, 1, 1))
    schedules[:, SELECTIVITY] *= total
    schedules[:, M] = np.maximum(mean.m * (1 + cvs.m * noise("m")), _LEAST_M)
    schedules[:, MATURE_WEIGHT] = maturity * weight("stock_weight")
    schedules[:, LANDED_WEIGHT] = landed * weight("landings_weight")
    return schedules, list(_maturity_warnings(biology, cvs.maturity, maturity))


def _maturity(mean: Floats, error: Floats) -> Floats:
    """Normal on the logit scale. Full maturity stays: the paper's formula gives 0 half the time."""
    partial = (mean > 0) & (mean < 1)
    share = np.where(partial, mean, 0.5)
    logit = np.log(share / (1 - share)) + error / (1 - share)
    return np.where(partial, (1 + np.tanh(logit / 2)) / 2, mean)


def _maturity_warnings(biology: Biology, cv: Floats, drawn: Floats) -> Iterator[Caveat]:
    mean = biology.maturity.mean(axis=0)
    if ages := np.unique(biology.ages[(mean >= 1) & (cv > 0)]).tolist():
        yield note(
            "plotmsy_maturity_cv_ignored",
            "PlotMSY ignores the CV of maturity at age {ages}, where all fish are mature.",
            ages=ages,
        )
    if ages := np.unique(biology.ages[np.abs(drawn.mean(axis=0) - mean) > _DISTORTED]).tolist():
        yield note(
            "plotmsy_maturity_distorted",
            "The CV of maturity at age {ages} is so large that the mean of PlotMSY's draws is more than "
            "{gap:g} from the input.",
            ages=ages,
            gap=_DISTORTED,
        )
