"""A fit of SAM, the state-space assessment model (Nielsen and Berg 2014), as `sam.fit` returns it.

DFO's CCAM (Van Beveren et al. 2017) was built from SAM. It differs in its F, which is separable.
"""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from refpoints.arrays import Bools, Floats, Ints
from refpoints.errors import InputError
from refpoints.ingest.from_arrays import records
from refpoints.ingest.parsing.bounds import check_ages, check_years
from refpoints.ingest.parsing.r_data import RValue
from refpoints.ingest.raw import Assessment
from refpoints.ingest.readers.models.fleets import (
    constant_biology,
    fleet_shares,
    pooled,
    weighted,
    with_fleets,
)
from refpoints.ingest.readers.models.reported import Reported, convergence, of_numbers_and_f, usable
from refpoints.kernel.history import fates
from refpoints.stock import AssessmentError, Benchmark, OwnCurve
from refpoints.text import Caveat, Text, note

_CATCH, _CATCH_PROPORTIONS, _SUM_OF_CATCHES = 0, 6, 7
_PARTS = {
    "n": "pl$logN",
    "f": "pl$logF",
    "m": "data$natMor",
    "maturity": "data$propMat",
    "stock_weight": "data$stockMeanWeight",
    "catch_weight": "data$catchMeanWeight",
    "landings_weight": "data$landMeanWeight",
    "landed_fraction": "data$landFrac",
    "f_before_spawning": "data$propF",
    "m_before_spawning": "data$propM",
}
# The switch that has SAM estimate a table, where the estimate is, and the inverse of its link.
_MODELLED: dict[str, tuple[str, str, Callable[[Floats], Floats]]] = {
    "m": ("mortalityModel", "logNM", np.exp),
    "maturity": ("matureModel", "logitMO", lambda x: 1 / (1 + np.exp(-x))),
    "stock_weight": ("stockWeightModel", "logSW", np.exp),
    "catch_weight": ("catchWeightModel", "logCW", np.exp),
}
_CURVES = {1: "ricker", 2: "beverton_holt"}
_BENCHMARK_YEARS = 5
# The share of a year's fitted catch whose ages must be observed for that year to have a reported catch.
_OBSERVED = 0.9
_FAR = 10


def assessment(path: Path, name: str, fit: RValue) -> Assessment:
    years, log_n = fit.get("data$years").numbers(), fit.get("pl$logN").array().T
    check_years(len(years), str(path))
    check_ages(log_n.shape[1], str(path))
    ages = int(fit.get("conf$minAge").number()) + np.arange(log_n.shape[1])
    model = "CCAM" if fit.get("pl$logFy") else "SAM"
    f, states = _separable_f(fit, f"{path}, {name}") if model == "CCAM" else _f_by_fleet(fit)
    converged = fit.get("opt$convergence").number(), fit.get("sdrep$pdHess").number()
    warnings = list(convergence(path, model, *converged))
    biology, of_fleets = _biology(fit, f, years, ages, warnings)
    columns = {"n": np.exp(log_n), **biology}
    if model == "CCAM" and columns["f_before_spawning"].any() and _ignores_early_f(fit, columns):
        columns["f_before_spawning"] = np.zeros_like(log_n)
        warnings.append(
            note(
                "early_f_ignored",
                "The fit gives a share of F before spawning, but its own SSB allows only for M. So that SSB "
                "means the same throughout, that share was taken as zero.",
            )
        )
    # SAM carries F's random walk into a last year without catch, but no data bear on it.
    caught = years <= _last_catch(fit, years)
    columns["f"][~caught] = np.nan
    totals = _totals(fit, name, caught) or {"ssb": (name, np.full(len(years), np.nan))}
    if model == "SAM":
        observed = _observed(fit, years, ages)
        # Nor do any bear on its recruits, unless a survey counted them.
        columns["n"][~caught & ~observed[..., 0].any(axis=0), 0] = np.nan
        totals |= _reported_catch(fit, name, observed, of_fleets, columns)
    kinds, names = fit.get("data$fleetTypes").numbers(), fit.get("data").labels("fleetNames")
    fleets = [fleet for fleet, kind in zip(names, kinds, strict=False) if kind == _CATCH]
    table = records(path, years, ages, {key: (f"{name}${_PARTS[key]}", x) for key, x in columns.items()})
    first, last = map(int, fit.get("conf$fbarRange").numbers())
    error = AssessmentError(
        series_covariance=usable(fit.get("sdrep$covSRpairs").array(), 2 * len(years)),
        last_year=int(years[-1]),
        last_covariance=of_numbers_and_f(_last_covariance(fit), states, f[:, -1]),
        process_sd=_process_sd(fit, ages),
    )
    return Assessment(
        series=records(path, years, None, totals),
        at_age=with_fleets(table, fleets, fleet_shares(f, *of_fleets)),
        recruitment_age=int(ages[0]),
        fbar_ages=(first, last),
        plus_group=fit.get("conf$maxAgePlusGroup").number(1) == 1,
        warnings=tuple(warnings),
        error=error,
        model=model,
        benchmark=_benchmark(model, fit, ages, {key: x[caught] for key, x in columns.items()}, (first, last)),
    )


def _f_by_fleet(fit: RValue) -> tuple[Floats, Floats]:
    """F [fleet, year, age], and the state [fleet, age] that each is, or −1."""
    states = fit.get("conf$keyLogFsta").array()[fit.get("data$fleetTypes").numbers() == _CATCH]
    by_state = np.exp(fit.get("pl$logF").array())
    f = np.where(states[..., None] >= 0, by_state[np.maximum(states, 0).astype(int)], 0)
    return f.transpose(0, 2, 1), states


def _separable_f(fit: RValue, place: str) -> tuple[Floats, Floats]:
    """The same of CCAM: a year's F times a selectivity, which is 1 at that year's highest key."""
    # Older versions have one selectivity for all years, under SAM's name for the keys.
    keys = (
        fit.get("conf$keySel").array() if fit.get("conf$keySel") else fit.get("conf$keyLogFsta").array()[:1]
    )
    estimated = (keys >= 0) & (keys < keys.max(axis=1, keepdims=True))
    selectivity = (keys >= 0).astype(float)
    logits = fit.get("pl$logitSel").numbers()[np.unique(keys[estimated], return_inverse=True)[1]]
    selectivity[estimated] = 1 / (1 + np.exp(-logits))
    f = np.exp(fit.get("pl$logFy").numbers())[:, None] * selectivity
    own = _reported(fit, "lastLogF")
    if own.size and not np.allclose(own, f[-1], rtol=1e-4):
        problem = "the F that this version of CCAM reports does not follow from its `logFy` and `logitSel`"
        raise InputError(place, problem, "Export its tables at age as CSV.")
    return f[None], np.arange(f.shape[1], dtype=float)[None]


def _reported(fit: RValue, logarithm: str) -> Floats:
    values = fit.get("sdrep$value")
    return np.exp(values.numbers()[np.array(values.labels("names"), dtype=str) == logarithm])


def _ignores_early_f(fit: RValue, columns: dict[str, Floats]) -> bool:
    """Whether its SSB allows for the M before spawning but not for the F, as in some versions of CCAM."""
    alive = columns["n"] * np.exp(-columns["m"] * columns["m_before_spawning"])
    ssb, own = (alive * columns["maturity"] * columns["stock_weight"]).sum(axis=1), _reported(fit, "logssb")
    return own.shape == ssb.shape and np.allclose(own, ssb, rtol=1e-6)


def _last_covariance(fit: RValue) -> Floats:
    """Of the last log N and log F. CCAM lists its parameters after them."""
    covariance, names = fit.get("sdrep$covY").array(), fit.get("sdrep$estY").labels("names")
    states = np.flatnonzero(np.isin(names, ("lastLogN", "lastLogF")))
    return covariance[np.ix_(states, states)] if states.size and len(covariance) == len(names) else covariance


def _process_sd(fit: RValue, ages: Ints) -> Floats | None:
    keys, sds = fit.get("conf$keyVarLogN").numbers(), np.exp(fit.get("pl$logSdLogN").numbers())
    known = keys.size == ages.size and np.isin(keys, np.flatnonzero(np.isfinite(sds))).all()
    return sds[keys.astype(int)] if known else None


def _last_catch(fit: RValue, years: Floats) -> float:
    """CCAM counts its years from 1, and gives a censored catch a second column."""
    observations = fit.get("data$aux")
    year, fleet = (observations.array()[:, observations.dimnames(1).index(key)] for key in ("year", "fleet"))
    kinds = fit.get("data$fleetTypes").numbers()[fleet.astype(int) - 1]
    seen = np.isfinite(fit.get("data$logobs").numbers()[: len(year)])
    catches = (_CATCH, _SUM_OF_CATCHES, *[_CATCH_PROPORTIONS] * bool(fit.get("pl$logFy")))
    last = year[np.isin(kinds, catches) & seen].max()
    return last if last >= years[0] else years[int(last) - 1]


def _biology(
    fit: RValue, f: Floats, years: Floats, ages: Ints, warnings: list[Caveat]
) -> tuple[dict[str, Floats], list[Floats]]:
    """The pooled columns; and the catch weights, landed fractions and landings weights, which like `f` are
    [fleet, year, age].
    """

    def table(column: str) -> Floats:
        if column in _MODELLED and fit.get(f"conf${_MODELLED[column][0]}").number() >= 1:
            _, estimate, inverse = _MODELLED[column]
            return inverse(_aligned(fit.get(f"pl${estimate}"), years, ages))
        return _aligned(fit.get(_PARTS[column]), years, ages)

    def by_fleet(column: str) -> Floats:
        return np.broadcast_to(table(column)[: len(f)], f.shape)

    weight, landed, kept = map(by_fleet, ("catch_weight", "landed_fraction", "landings_weight"))
    if np.isnan(landed).all():
        landed, kept = np.ones_like(f), weight
        warnings.append(
            note("fit_all_landed", "The fit has no landed fraction; all the catch was taken as landed.")
        )
    for column, values, taken in (
        ("catch_weight", weight, f),
        ("landed_fraction", landed, f),
        ("landings_weight", kept, f * landed),
    ):
        lent = np.isnan(values) & np.isfinite(values).any(axis=0) & (taken > 0)
        if lent.any():
            warnings.append(
                note(
                    "filled_from_other_fleets",
                    "A fleet has F but no {column} at age {ages} in some years; the other fleets' was used, "
                    "for up to {share:.0%} of the F at an age.",
                    column=column,
                    ages=ages[lent.any(axis=(0, 1))],
                    share=np.nanmax((f * lent).sum(axis=0) / f.sum(axis=0)),
                )
            )
    return {
        **pooled(f, weight, landed, kept),
        **{column: table(column)[0] for column in ("m", "maturity", "stock_weight", "m_before_spawning")},
        "f_before_spawning": weighted(by_fleet("f_before_spawning"), f),
    }, [weight, landed, kept]


def _observed(fit: RValue, years: Floats, ages: Ints) -> Floats:
    """[fleet, year, age], for the surveys too: each observation at age, or zero."""
    aux, values = fit.get("data$aux"), np.exp(fit.get("data$logobs").numbers())
    year, fleet, age = (aux.array()[:, aux.dimnames(1).index(key)] for key in ("year", "fleet", "age"))
    used = np.isfinite(values) & np.isin(year, years) & np.isin(age, ages)
    observed = np.zeros((fit.get("data$fleetTypes").numbers().size, len(years), len(ages)))
    cells = np.array([fleet - 1, year - years[0], age - ages[0]])[:, used].astype(int)
    observed[tuple(cells)] = values[used]
    return observed


def _reported_catch(
    fit: RValue, name: str, observed: Floats, of_fleets: list[Floats], columns: dict[str, Floats]
) -> dict[str, tuple[str, Floats]]:
    """The observed numbers times their weights, from which advice measures a change. The fit departs from
    them, and stands in for a year in which the main ages have no observation.
    """
    kinds, (weight, landed, kept) = fit.get("data$fleetTypes").numbers(), of_fleets
    of_each, summed = observed[kinds == _CATCH], observed[kinds == _SUM_OF_CATCHES].sum(axis=0)
    rates = (np.nan_to_num(columns[key], nan=1.0) for key in ("f", "m"))
    fitted = np.where(np.isnan(columns["f"]), np.nan, columns["n"] * fates(*rates).caught)
    by_age = fitted * columns["catch_weight"]
    whole = np.nansum(by_age * (of_each.any(axis=0) | (summed > 0)), axis=1) > _OBSERVED * np.nansum(
        by_age, 1
    )
    totals = {}
    for total, own, usual in (
        ("catch", weight, columns["catch_weight"]),
        ("landings", landed * kept, columns["landed_fraction"] * columns["landings_weight"]),
    ):
        reported = (of_each * np.where(np.isnan(own), usual, own)).sum(axis=0) + summed * usual
        tonnes, expected = np.nansum(reported, axis=1), (fitted * usual).sum(axis=1)
        # A fit that failed can be so far off that the gap would pass for another unit.
        near = (tonnes < _FAR * expected) & (expected < _FAR * tonnes)
        totals[total] = f"{name}$data$logobs", np.where(whole & near, tonnes, expected)
    return totals


def _aligned(table: RValue, years: Floats, ages: Ints) -> Floats:
    """[fleet, year, age], NaN where the table ends early. One of another size is placed by its labels."""
    values = np.atleast_3d(table.array()).transpose(2, 0, 1)
    for axis, wanted in enumerate((years.tolist(), ages.tolist()), 1):
        labels, size = table.dimnames(axis - 1), int(values.shape[axis])
        named = size != len(wanted) and len(labels) == size and all(map(str.isdecimal, labels))
        places = {own: i for i, own in enumerate(map(int, labels) if named else wanted[0] + np.arange(size))}
        padded = np.insert(values, size, np.nan, axis)
        values = padded.take([places.get(label, size) for label in wanted], axis)
    return values


def _totals(fit: RValue, name: str, caught: Bools) -> dict[str, tuple[str, Floats]]:
    """SAM's own SSB, which unlike a derived one exists in a year without catch, and the errors."""
    values = fit.get("sdrep$value")
    reported = Reported(values.labels("names"), fit.get("sdrep$sd").numbers())
    ssb, recruits, fbar = map(reported.rows, ("logssb", "logR", "logfbar"))
    if len(ssb) < len(caught):
        return {}
    columns = reported.log_sds(len(caught), ssb=ssb, recruits=recruits, fbar=fbar)
    if "fbar_log_sd" in columns:
        columns["fbar_log_sd"][1][~caught] = np.nan
    return {"ssb": (f"{name}$sdrep", np.exp(values.numbers()[ssb[: len(caught)]])), **columns}


def _benchmark(
    model: str, fit: RValue, ages: Ints, columns: dict[str, Floats], fbar_ages: tuple[int, int]
) -> Benchmark | None:
    """A fit prints no reference points, so this only offers its curve, with its recent biology."""
    recent = {key: x[-_BENCHMARK_YEARS:].mean(axis=0) for key, x in columns.items()}
    fbar = recent["f"][(ages >= fbar_ages[0]) & (ages <= fbar_ages[1])].mean()
    if (biology := constant_biology(ages, recent, fbar)) is None:
        return None
    words = Text("the mean over ages {first}–{last}", first=fbar_ages[0], last=fbar_ages[1])
    code = int(fit.get("conf$stockRecruitmentModelCode").number(0))
    if code not in _CURVES:
        reason = (
            Text("SAM's recruitment model {code} is neither a Ricker nor a Beverton–Holt curve", code=code)
            if code
            else Text("recruitment is a random walk in this SAM fit")
        )
        return Benchmark(model, biology, (), words, no_curve=reason)
    if fit.get("pl$rec_e").numbers().any():
        return Benchmark(model, biology, (), words, no_curve=Text("its curve depends on the environment"))
    # Older versions keep the two logarithms apart.
    a, b = np.exp(np.concatenate([fit.get(f"pl$rec_{key}").numbers() for key in ("pars", "loga", "logb")]))
    sigma = np.exp(fit.get("pl$logSdLogN").numbers()[int(fit.get("conf$keyVarLogN").number())])
    curve = OwnCurve(_CURVES[code], np.array([a, b, np.nan, np.nan]), float(sigma))
    return Benchmark(model, biology, (), words, curve=curve)
