"""A fit of WHAM, the Woods Hole Assessment Model (Stock and Miller 2021), as `fit_wham` returns it.

The multi-stock layout puts stock and region, or fleet, before the year and the age.
"""

from pathlib import Path

import numpy as np

from refpoints.arrays import Floats, Ints
from refpoints.errors import InputError
from refpoints.ingest.from_arrays import records
from refpoints.ingest.parsing.r_data import RValue
from refpoints.ingest.raw import SPAWNING, Assessment
from refpoints.ingest.readers.models.fleets import constant_biology, fleet_shares, pooled, with_fleets
from refpoints.ingest.readers.models.reported import Reported, convergence
from refpoints.stock import AssessmentError, Benchmark, PrintedPoint
from refpoints.text import Text

_PARTS = {"n": "rep$NAA", "f": "rep$FAA", "m": "rep$MAA", "maturity": "input$data$mature"}
_PARTS |= dict.fromkeys(("stock_weight", "catch_weight"), "input$data$waa")
_PARTS |= dict.fromkeys(SPAWNING, "input$data$fracyr_SSB")
_AVERAGES = ("FAA_static", "waa_catch_static", "log_M_static", "mature_static", "waa_ssb_static")
# WHAM counts in thousands of fish, kilograms and tonnes.
_SCALES = dict.fromkeys(("n", "stock_weight", "catch_weight", "ssb", "catch"), 1.0)


def assessment(path: Path, name: str, fit: RValue) -> Assessment:
    data, report, years = fit.get("input$data"), fit.get("rep"), fit.get("years").numbers()
    _check_structure(f"{path}, {name}", data)
    count, ages = len(years), _ages(fit)
    # Projected years follow those of the assessment.
    waa = (report.get("pred_waa") or data.get("waa")).array()[:, :count]
    f = report.get("FAA").array()
    f = (f if len(report.get("NAA").shape()) > 2 else f.transpose(1, 0, 2))[:, :count]
    weights = waa[data.get("waa_pointer_fleets").numbers().astype(int) - 1]
    biology = {
        "n": _by_year(report.get("NAA"), count),
        # L is mortality of unknown cause, which no catch limit controls.
        "m": _by_year(report.get("MAA"), count) + (report.get("L").array()[:count] if report.get("L") else 0),
        "maturity": _by_year(data.get("mature"), count),
        "stock_weight": waa[int(data.get("waa_pointer_ssb").number()) - 1],
        **dict.fromkeys(SPAWNING, _spawning_time(data)[:count, None]),
    }
    columns = biology | pooled(f, weights)
    in_fbar = ages[data.get("Fbar_ages").numbers().astype(int) - 1]
    consecutive = len(in_fbar) > 0 and bool((np.diff(in_fbar) == 1).all())
    spreads, error = _errors(fit, years, len(ages))
    totals = {
        "ssb": (f"{name}$rep$SSB", report.get("SSB").numbers()[:count]),
        "catch": (f"{name}$input$data$agg_catch", data.get("agg_catch").array()[:count].sum(axis=1)),
    }
    if not consecutive:
        spreads.pop("fbar_log_sd", None)
    positive_hessian = fit.get("sdrep$pdHess").number(1 - fit.get("na_sdrep").number())
    table = records(path, years, ages, {k: (f"{name}${_PARTS[k]}", x) for k, x in columns.items()}, _SCALES)
    return Assessment(
        series=records(path, years, None, totals | spreads, _SCALES),
        at_age=with_fleets(table, fit.get("input$fleet_names").strings(), fleet_shares(f, weights)),
        recruitment_age=int(ages[0]),
        fbar_ages=(int(in_fbar[0]), int(in_fbar[-1])) if consecutive else None,
        plus_group=True,
        warnings=tuple(convergence(path, "WHAM", fit.get("opt$convergence").number(), positive_hessian)),
        error=error,
        model="WHAM",
        benchmark=_benchmark(fit, ages, biology, f, weights),
    )


def _check_structure(place: str, data: RValue) -> None:
    if not data:
        raise InputError(place, "this WHAM fit lacks its `input`", "Save all that fit_wham returns.")
    cure = "Export one stock's tables by year and age as CSV."
    for things in ("stocks", "regions"):
        if (count := data.get(f"n_{things}").number(1)) > 1:
            raise InputError(place, f"this WHAM fit has {count:g} {things}, and only one is supported", cure)
    if (data.get("fleet_seasons").numbers() == 0).any():
        raise InputError(place, "this WHAM fit has fleets that fish only in some seasons", cure)


def _ages(fit: RValue) -> Ints:
    """As labelled, if the labels are ages. WHAM itself counts from 1."""
    labels = [label.rstrip("+") for label in fit.get("ages.lab").strings()]
    steps = np.arange(fit.get("rep$NAA").shape()[-1])
    first = int(labels[0]) if labels and labels[0].isdecimal() else 1
    return steps + (first if labels == [str(age) for age in steps + first] else 1)


def _by_year(table: RValue, count: int) -> Floats:
    return table.array().reshape(table.shape()[-2:])[:count]


def _spawning_time(data: RValue) -> Floats:
    """With seasons, `fracyr_SSB` counts from the start of the season of spawning."""
    earlier = data.get("fracyr_seasons").numbers()[: int(data.get("spawn_seasons").number(1)) - 1]
    return data.get("fracyr_SSB").numbers() + earlier.sum()


def _errors(fit: RValue, years: Floats, ages: int) -> tuple[dict[str, tuple[str, Floats]], AssessmentError]:
    """From TMB's whole report, or from the table that `summary` makes of it."""
    report = fit.get("sdrep")
    if report.shape():
        reported = Reported(report.dimnames(0), report.array()[:, report.dimnames(1).index("Std. Error")])
    else:
        names = report.get("value").labels("names")
        reported = Reported(names, report.get("sd").numbers(), report.get("cov").array())
    count, ssb = len(years), reported.rows("log_SSB")
    if len(ssb) < count:
        return {}, AssessmentError()
    # The years run fastest, and include any projection. The last run of Fbar is that of all the fleets.
    n, f, fbar = map(reported.rows, ("log_NAA_rep", "log_FAA_tot", "log_Fbar"))
    last = slice(count - 1, None, len(ssb))
    return reported.log_sds(count, ssb=ssb, recruits=n, fbar=fbar[-len(ssb) :]), AssessmentError(
        series_covariance=reported.joint(count, ssb, n),
        last_year=int(years[-1]),
        last_covariance=reported.joint(ages, n[last], f[last]),
    )


def _benchmark(
    fit: RValue, ages: Ints, columns: dict[str, Floats], f: Floats, weights: Floats
) -> Benchmark | None:
    """The static F%SPR, from F and biology averaged over the fit's chosen years, which count from 0."""
    data, report = fit.get("input$data"), fit.get("rep")
    if not report.get("log_FXSPR_static"):
        return None
    rows = (data.get("avg_years_ind_static") or data.get("avg_years_ind")).numbers().astype(int)
    if (listed := data.get("avg_years_ind_static_sel").numbers().astype(int)).size:
        rows = listed[1 : 1 + listed[0]]  # A count, and then the years.
    recruit_rows = data.get("XSPR_R_avg_yrs").numbers().astype(int)
    if not (len(rows) and len(recruit_rows)):
        return None
    means = {key: x[rows].mean(axis=0) for key, x in columns.items()}
    means |= pooled(f[:, rows].mean(axis=1), weights[:, rows].mean(axis=1))
    # The multi-stock layout can average each table over other years, and reports its averages.
    if all(map(report.get, _AVERAGES)):
        rates, catch_weights, log_m, maturity, weight = (report.get(key).array() for key in _AVERAGES)
        means |= pooled(rates, catch_weights)
        means |= {"maturity": maturity.ravel(), "stock_weight": weight.ravel()}
        means["m"] = means["m"] if report.get("L").numbers().any() else np.exp(log_m.ravel())
    full = int((data.get("which_F_age_static") or data.get("which_F_age")).numbers()[-1]) - 1
    if (biology := constant_biology(ages, means, means["f"][full])) is None:
        return None

    def printed(key: str) -> float:
        """Where there are parts, the total comes last."""
        return float(np.exp(report.get(f"log_{key}_static").numbers()[-1]))

    # Options 1 and 2 average the estimated recruits, and the others the expected ones.
    numbers = report.get("NAA" if data.get("XSPR_R_opt").number() <= 2 else "pred_NAA")
    recruits = _by_year(numbers, f.shape[1])[recruit_rows, 0].mean()
    rate, ssb, catch = map(printed, ("FXSPR", "SSB_FXSPR", "Y_FXSPR"))
    point = PrintedPoint("spr", data.get("percentSPR").number(), rate, ssb, catch, float(recruits))
    return Benchmark(
        "WHAM",
        biology,
        (point,),
        Text("that of age {age}", age=int(ages[full])),
        dead_yield=True,
        no_curve=Text("WHAM's recruitment is read only as a mean"),
    )
