"""Invented fits, laid out as SPiCT and JABBA save theirs. Their equations are written here anew, in NumPy.

`python -m tests.ingest.production_fits example FILE` writes the example's fit, and `large FILE` a SPiCT fit
of 40 years with five scenarios.
"""

import gzip
import sys
from functools import cache
from pathlib import Path

import numpy as np

from tests.ingest.r_files import R, rds

FIRST = 2000
# Of the logarithms of the last B/K, the last F, K, m, n and sdb, by six independent errors.
_ERRORS = np.array(
    [
        [0.20, 0, 0, 0, 0, 0],
        [-0.20, -0.5, 0.15, 0, 0, 0],
        [0, 0.5, 0, 0, 0, 0],
        [-0.05, 0, 0, 0.1, 0, 0],
        [0, 0, 0, 0, 0.2, 0],
        [0, 0, 0, 0, 0, 0.3],
    ]
)


def _numbers(**values):
    return {name: np.atleast_1d(np.array(value, float)) for name, value in values.items()}


def _derived(errors, years, steps, gap, depletion, f):
    """SPiCT's `value` by name [case, …], from standard normal `errors` [case, 6 + 2 × future steps]."""
    past, dt, sdf = years * steps, 1 / steps, 0.15
    p, f, k, m, n, sdb = (np.array([depletion, f, 1e4, 900, 1.8, 0.1]) * np.exp(errors[:, :6] @ _ERRORS.T)).T
    bmsy, gamma = k * n ** (1 / (1 - n)), n ** (n / (n - 1)) / (n - 1)
    biomass = list(np.outer(np.linspace(0.9 / depletion, 1, past), p * k))
    fishing = list(np.outer(np.linspace(0.3, 1, past), f))
    for e1, e2 in errors[:, 6:].T.reshape(-1, 2, len(errors)):
        rate = gamma * m / k * (1 - (biomass[-1] / k) ** (n - 1)) - fishing[-1] - sdb**2 / 2
        biomass.append(biomass[-1] * np.exp(rate * dt + sdb * dt**0.5 * e1))
        fishing.append(fishing[-1] * np.exp(sdf * dt**0.5 * e2))
    b, f, fmsy = np.array(biomass), np.array(fishing), m / bmsy
    catch = (b * f * dt)[:-1].reshape(years + gap + 1, steps, -1).sum(axis=1)
    logs = {"Bmsy": bmsy, "Fmsy": fmsy, "BBmsy": b / bmsy, "FFmsy": f / fmsy, "FFmsynotS": f / fmsy, "Fs": f}
    logs |= {"FnotS": f, "Bl": b[past - 1], "Cp": catch[-1], "Cpred": catch, "Ipred": b}
    plain = {"Bmsy": bmsy, "Bmsyd": bmsy, "Fmsy": fmsy, "MSY": m, "K": k, "m": m, "p": n - 1, "sdb": sdb}
    found = plain | {"sdf": sdf + 0 * k} | {f"log{name}": np.log(value) for name, value in logs.items()}
    return {name: np.atleast_2d(value).T for name, value in found.items()}


def spict(years=10, steps=4, gap=1, depletion=0.4, f=0.2, covariance=True, **inp):
    """The advice is for the year after a `gap`. Its errors are those of the delta method, as SPiCT's are."""
    count, nudge = 6 + 2 * ((gap + 1) * steps + 1), 1e-6
    parts = _derived(np.vstack([np.zeros(count), nudge * np.eye(count)]), years, steps, gap, depletion, f)
    names = [name for name, part in parts.items() for _ in part.T]
    values = np.hstack(list(parts.values()))
    slopes = (values[1:] - values[0]) / nudge
    time, advice = FIRST + np.arange((years + gap + 1) * steps + 1) / steps, FIRST + years + gap
    settings = _numbers(
        time=time,
        dt=0 * time + 1 / steps,
        ffacvec=0 * time + 1,
        indlastobs=years * steps,
        timeC=FIRST + np.arange(years),
        dtc=np.ones(years),
        obsC=np.exp(parts["logCpred"][0, :years]),
        maninterval=[advice, advice + 1],
    )
    return {
        "value": R(values[0], {"names": names}),
        "sd": np.linalg.norm(slopes, axis=0),
        "cov": _matrix(slopes.T @ slopes) if covariance else np.array([np.nan]),
        "par.fixed": R(np.log([1e4, 900, 1.8, 0.1]), {"names": ["logK", "logm", "logn", "logsdb"]}),
        "cov.fixed": _matrix(_ERRORS[2:] @ _ERRORS[2:].T),
        "pdHess": np.ones(1),
        "inp": settings | _numbers(**inp),
        "opt": _numbers(convergence=0),
        "pl": {"logB": parts["logIpred"][0]},
    }


def _matrix(values):
    return R(values.ravel(order="F"), {"dim": np.array(values.shape)})


@cache
def jabba(draws=500):
    """A Schaefer stock, and its posterior by resampling from the priors."""
    random, years = np.random.default_rng(1), np.arange(FIRST, 2025)
    catch = np.interp(years, [2000, 2008, 2016, 2024], [2500, 6600, 5200, 2900]).round()

    def course(k, r, count):
        shares = [0.9 * np.exp(0.05 * random.standard_normal(count))]
        for taken in catch[:-1]:
            left = np.maximum(shares[-1] * (1 + r * (1 - shares[-1])) - taken / k, 1e-3)
            shares.append(left * np.exp(0.05 * random.standard_normal(count)))
        return np.array(shares)

    index = np.log(course(5e4, 0.34, 1)) + 0.25 * random.standard_normal((len(years), 1))
    k, r = np.array([[5e4], [0.34]]) * np.exp(0.35 * random.standard_normal((2, 60 * draws)))
    shares = course(k, r, len(k))
    likelihood = np.exp(-len(years) * (index - np.log(shares)).var(axis=0) / (2 * 0.25**2))
    kept = random.choice(len(k), draws, p=likelihood / likelihood.sum())
    k, r, shares = k[kept], r[kept], shares[:, kept]
    ratios = np.array([2 * shares, catch[:, None] / (shares * k) / (r / 2)])
    table = np.percentile(ratios, [50, 2.5, 97.5], axis=-1).transpose(2, 0, 1)
    labels = ([str(year) for year in years], ["mu", "lci", "uci"], ["BBmsy", "FFmsy"])
    return {
        "settings": _numbers(Plim=0, **{"slope.HS": 1e10}) | {"catch.metric": ["(t)"]},
        **_numbers(yr=years, catch=catch),
        "timeseries": R(table.ravel(order="F"), {"dim": np.array(table.shape), "dimnames": labels}),
        "refpts": _numbers(bmsy=np.median(k) / 2, fmsy=np.median(r) / 2),
        "pars_posterior": _numbers(K=k, r=r, m=0 * k + 2, sigma2=0 * k + 0.05**2),
        "kobe": _numbers(yr=0 * k + years[-1], stock=ratios[0, -1], harvest=ratios[1, -1]),
    }


def with_scenarios(fit, count=5):
    return fit | {"man": {str(number): fit for number in range(1, count + 1)}}


if __name__ == "__main__":
    made = jabba() if sys.argv[1] == "example" else with_scenarios(spict(years=38, steps=16))
    Path(sys.argv[2]).write_bytes(gzip.compress(rds(made), 6, mtime=0))
