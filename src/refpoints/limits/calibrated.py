"""Calibrated draws of the candidate limits, in true SSB."""

import numpy as np

from refpoints.arrays import Floats, Ints
from refpoints.limits.candidate import Candidate
from refpoints.limits.nonparametric import spline_draws
from refpoints.limits.parametric import HALF
from refpoints.limits.serebryakov import serebryakov_values
from refpoints.recruitment.calibrated import Calibration, in_true_scale
from refpoints.recruitment.fits import positive
from refpoints.recruitment.samples import Samples, observed
from refpoints.recruitment.splines import fit_splines


def calibrated_limits(
    candidates: list[Candidate], calibration: Calibration, others: Samples, spline_df: float | None
) -> dict[str, Floats | None]:
    """By name. A limit that is an observed SSB has only the assessment's error, and so may have no draws."""
    existing = {one.name: one for one in candidates if one.fault is None}
    data = observed(calibration.pairs)
    drawn = spline_draws(data, others, spline_df) | serebryakov_values(others)
    drawn["HS50"] = calibration.posterior("hockey_stick").draws.b.to_numpy() / 2
    for name, model in (("BH50", "beverton_holt"), ("RK50", "ricker")):
        drawn[name] = HALF[model] / calibration.posterior(model, log_scale=False).draws.b.to_numpy()
    return {
        name: in_true_scale(drawn[name], one.unit, calibration.scale)
        if name in drawn
        else observed_ssb(one.value, np.array([int(one.evidence["year"])]), calibration)
        for name, one in existing.items()
    }


def about_the_spline(calibration: Calibration, df: float | None) -> Samples:
    """Other series of recruits, which assume no shape of curve."""
    pairs = calibration.pairs
    (spline,) = fit_splines(observed(pairs), df).recruits(pairs.ssb)
    return calibration.other_series(positive(spline, pairs.recruits))


def observed_ssb(value: float, years: Ints, calibration: Calibration) -> Floats | None:
    """Draws of a `value` that is set by the SSB of some `years`."""
    error = calibration.ssb_error(years)
    return None if error is None else value * error.mean(axis=1)
