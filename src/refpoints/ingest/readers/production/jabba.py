"""A fit of JABBA (Winker et al. 2018), from its posterior draws."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from refpoints.arrays import Floats
from refpoints.errors import InputError
from refpoints.ingest.parsing.r_data import RValue
from refpoints.ingest.raw import Assessment, Fitted
from refpoints.ingest.readers.production import checklist
from refpoints.stock import Series
from refpoints.stock.production import BMSY, FMSY, PEAK, RATIO, Check, F, K, ProductionFit
from refpoints.text import Text

_Z95 = 1.96
_FEWEST_DRAWS = 100
# How far the draws' median points may be from the printed ones, as a share.
_SAME = 0.02


def assessment(path: Path, name: str, value: RValue) -> Assessment:
    place, years = f"{path}, {name}", value.get("yr").numbers()
    draws = _draws(value, place, years[-1])
    values = np.median(draws, axis=0)
    # The medians of skewed draws are not quite one model. The best estimate keeps those of the points.
    values[F] = np.median(draws[:, F] / draws[:, FMSY]) * values[FMSY]
    values[PEAK] = values[BMSY] * values[FMSY]
    printed = [value.get(f"refpts${point}").number() for point in ("bmsy", "fmsy")]
    if not np.allclose(values[[BMSY, FMSY]], printed, rtol=_SAME):
        raise InputError(
            place,
            "the posterior draws of K, r and m do not give the Bmsy and Fmsy that JABBA printed",
            "Save the fit as `fit_jabba` returned it.",
        )
    msy, first_year = float(np.median(draws[:, PEAK])), int(years[-1]) + 1
    fit = ProductionFit(
        "JABBA",
        values,
        np.cov(np.log(draws), rowvar=False),
        msy,
        first_year,
        advice_year=first_year,
        lead=1,
        reduced_below=value.get("settings$Plim").number(0),
        draws=draws,
        checks=tuple(_checks(value, draws, values, msy)),
    )
    unit = "".join(value.get("settings$catch.metric").strings())
    return Assessment(model="JABBA", production=Fitted(fit, _series(value, values), unit))


def _draws(fit: RValue, place: str, last_year: float) -> Floats:
    """[draw, column]. Bmsy = K·m^(−1/(m − 1)), and Fmsy = r/m."""
    k, r, m, variance = (fit.get(f"pars_posterior${name}").numbers() for name in ("K", "r", "m", "sigma2"))
    last = fit.get("kobe$yr").numbers() == last_year
    ratio, fishing = (fit.get(f"kobe${name}").numbers()[last] for name in ("stock", "harvest"))
    if not len(ratio) == len(k) >= _FEWEST_DRAWS:
        raise InputError(
            place,
            f"`kobe` has {len(ratio)} draws of the last year, and `pars_posterior` has {len(k)}",
            f"Save the fit as `fit_jabba` returned it, with at least {_FEWEST_DRAWS} draws.",
        )
    m = m if m.size else np.full(len(k), fit.get("settings$mu.m").number())
    variance = variance if variance.size else np.full(len(k), fit.get("estimates$mu").numbers()[3] ** 2)
    bmsy, fmsy = k * np.where(m == 1, 1 / np.e, m ** (-1 / (m - 1))), r / m
    # A year without catch, or a model without process error, keeps a trace that has a logarithm.
    f, sigma = np.maximum(fishing * fmsy, 1e-12), np.sqrt(np.maximum(variance, 1e-24))
    draws = np.column_stack([ratio, f, bmsy, fmsy, k, bmsy * fmsy, m, sigma])
    if not np.isfinite(np.log(draws)).all():
        raise InputError(place, "some posterior draws are missing, or not positive", "Fit the model again.")
    return draws


def _series(fit: RValue, values: Floats) -> Series:
    table, years, catch = fit.get("timeseries"), fit.get("yr").numbers(), fit.get("catch").numbers()
    (ratio, *ratio_ends), (fishing, *fishing_ends) = (
        table.array()[: len(years), :, table.dimnames(2).index(name)].T for name in ("BBmsy", "FFmsy")
    )
    if catch.shape != years.shape or (np.diff(years) != 1).any():
        raise ValueError("the years do not match")
    sd, f_sd = (np.log(upper / lower) / (2 * _Z95) for lower, upper in (ratio_ends, fishing_ends))
    biomass, f, unknown = ratio * values[BMSY], fishing * values[FMSY], np.full(len(years), np.nan)
    return Series(years, biomass, unknown, f, catch, catch, 0, ssb_log_sd=sd, fbar_log_sd=f_sd)


def _checks(fit: RValue, draws: Floats, values: Floats, msy: float) -> Iterator[Check]:
    """The tests of convergence share one level of significance, or most sound fits would fail one."""
    tests = {
        f"{name} ({test})": float(p)
        for test in ("Geweke", "Heidel")
        for name, p in zip(
            fit.get("pars").labels("row.names"), fit.get(f"pars${test}.p").numbers(), strict=False
        )
    }
    yield checklist.tests_pass(checklist.CONVERGED, tests, checklist.SIGNIFICANCE / max(len(tests), 1))
    yield checklist.positive({"Bmsy": float(values[BMSY]), "Fmsy": float(values[FMSY]), "MSY": msy})
    yield checklist.realistic_curve(float(values[BMSY]), float(values[K]))
    for name, ratios in (
        (checklist.B_RATIO, draws[:, RATIO]),
        (checklist.F_RATIO, draws[:, F] / draws[:, FMSY]),
    ):
        yield checklist.precise(name, *np.percentile(ratios, [2.5, 97.5]).tolist())
    yield Check(checklist.RESIDUALS, None, Text("not examined"))
    yield Check(checklist.RETROSPECTIVE, None, checklist.NOT_SAVED)
