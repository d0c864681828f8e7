"""A fit of SPiCT (Pedersen and Berg 2017). Its points are read, and not computed again."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from pathlib import Path

import numpy as np

from refpoints.arrays import Floats, Ints
from refpoints.errors import InputError
from refpoints.ingest.parsing.bounds import check_years
from refpoints.ingest.parsing.r_data import RValue
from refpoints.ingest.raw import Assessment, Fitted
from refpoints.ingest.readers.production import checklist
from refpoints.stock import Series
from refpoints.stock.production import BMSY, FMSY, PEAK, RATIO, SHAPE, SIGMA, Check, F, K, ProductionFit
from refpoints.text import Caveat, Text, caution

_Z95 = 1.96
# Of a year, for comparing times; and of a logarithm, for comparing our steps with the saved ones.
_INSTANT, _SAME = 1e-6, 2e-3
_FITTING_ROUNDS = 500
_PARAMETERS = {"logK": K, "logm": PEAK, "logn": SHAPE, "logsdb": SIGMA}


class _Saved:
    """The derived quantities share one vector, in which a name repeats for each step of the grid."""

    def __init__(self, fit: RValue) -> None:
        self.fit, self.inp = fit, {name: part.numbers() for name, part in fit.get("inp").elements().items()}
        self.names = np.array(fit.get("value").labels("names"), str)
        self.values, self.sds, self.time = (
            fit.get("value").numbers(),
            fit.get("sd").numbers(),
            self.inp["time"],
        )

    def places(self, name: str) -> Ints:
        return np.flatnonzero(self.names == name)

    def value(self, name: str) -> Floats:
        return self.values[self.places(name)]

    def sd(self, name: str) -> Floats:
        return self.sds[self.places(name)]

    def setting(self, name: str, default: float = 0) -> float:
        return float(next(iter(self.inp.get(name, ())), default))

    @cached_property
    def last(self) -> int:
        """The last step that any datum bears on. An index at a year's very start is in that year."""
        surveyed = self.inp.get("iiin", np.empty(0)).max(initial=0)
        caught = (self.inp["timeC"] + self.inp["dtc"]).max()
        return int(max(self.setting("indlastobs"), surveyed, (self.time < caught - _INSTANT).sum())) - 1

    @property
    def seasonal(self) -> bool:
        return self.setting("nseasons") > 1 and self.setting("seasontype") > 0

    def by_step(self, name: str) -> str:
        """The name of a series of F, without any seasonal pattern."""
        return {"logFs": "logFnotS", "logFFmsy": "logFFmsynotS"}[name] if self.seasonal else name

    def at(self, years: Floats, by_step: Floats) -> Floats:
        return np.interp(years, self.time, by_step, left=np.nan, right=np.nan)


def assessment(path: Path, name: str, value: RValue) -> Assessment:
    saved, warnings = _Saved(value), list[Caveat]()
    _refuse_other_models(saved, f"{path}, {name}")
    fit = _fit(saved, warnings)
    series = _series(saved, fit)
    if not fit.faults:
        fit = replace(fit, unprojectable=_other_steps(saved, fit))
        fit = replace(fit, covariance=_covariance(saved, fit, warnings))
    unit = "".join(value.get("inp$catchunit").strings())
    return Assessment(warnings=tuple(warnings), model="SPiCT", production=Fitted(fit, series, unit))


def _refuse_other_models(saved: _Saved, place: str) -> None:
    if saved.setting("timevaryinggrowth") or saved.setting("logmcovflag") or saved.setting("noms") > 1:
        raise InputError(
            place,
            "this SPiCT fit lets productivity change with time, by regime or with a covariate, so it has no "
            "one Bmsy and Fmsy",
            "Save a fit with constant productivity, or give its biomass as a series and the points under "
            "`fixed`.",
        )
    if len(saved.places("logBBmsy")) != len(saved.time) or len(saved.sds) != len(saved.values):
        raise InputError(
            place,
            "this SPiCT fit was saved without its estimates of B/Bmsy and their errors",
            "Fit it again with SPiCT's defaults for `do.sd.report`, `reportall` and `reportmode`.",
        )
    check_years(math.ceil(np.ptp(saved.time)), place)


def _state(saved: _Saved) -> Ints:
    """The places of a fit's columns among the saved values."""
    last = [saved.places(name)[saved.last] for name in ("logBBmsy", saved.by_step("logFs"))]
    rest = [saved.places(name)[0] for name in ("logBmsy", "logFmsy", "K", "m", "p", "sdb")]
    return np.array([*last, *rest])


def _fit(saved: _Saved, warnings: list[Caveat]) -> ProductionFit:
    values = saved.values[_state(saved)]
    values[:K], values[SHAPE] = np.exp(values[:K]), values[SHAPE] + 1
    now, steps = saved.time[saved.last], max(round(1 / saved.inp["dt"][saved.last]), 1)
    first_year = math.ceil(now - _INSTANT)
    start, end = saved.inp.get("maninterval", (first_year, first_year + 1))
    advice_year = max(math.ceil(start - _INSTANT), first_year)
    if not np.allclose([start, end], [advice_year, advice_year + 1], rtol=0, atol=_INSTANT):
        warnings.append(
            caution(
                "advice_period_differs",
                "The fit's own advice period is from {start:g} to {end:g}. Catch options here are for "
                "calendar years, from {year}.",
                start=float(start),
                end=float(end),
                year=advice_year,
            )
        )
    return ProductionFit(
        "SPiCT",
        values,
        np.zeros((len(values), len(values))),
        msy=float(saved.value("MSY")[0]),
        first_year=first_year,
        advice_year=advice_year,
        lead=round((first_year - now) * steps),
        steps=steps,
        continuous=True,
        f_walk=float(saved.value("sdf")[-1]),
        checks=tuple(_checks(saved)),
    )


def _series(saved: _Saved, fit: ProductionFit) -> Series:
    """Biomass at the start of each year, and the mean F of each year whose catch is known to its end."""
    starts, ends = saved.inp["timeC"], saved.inp["timeC"] + saved.inp["dtc"]
    first = max(saved.inp.get("timerange", starts)[0], saved.time[0])
    years = np.arange(math.ceil(first - _INSTANT), fit.first_year + 1)
    overlap = np.maximum(np.minimum(ends, years[:, None] + 1) - np.maximum(starts, years[:, None]), 0)
    covered = overlap.sum(axis=1) > 1 - _INSTANT
    catch = np.where(covered, overlap @ (saved.inp["obsC"] / saved.inp["dtc"]), np.nan)
    within = (np.floor(saved.time + _INSTANT) == years[:, None]) * saved.inp["dt"]
    weights = np.where((years + 1 <= ends.max() + _INSTANT)[:, None], within / within.sum(1)[:, None], np.nan)
    unknown, f = np.full(len(years), np.nan), weights @ np.exp(saved.value("logFs"))
    if fit.faults:
        return Series(
            years, np.exp(saved.at(years, saved.fit.get("pl$logB").numbers())), unknown, f, catch, catch, 0
        )
    biomass = fit.values[BMSY] * np.exp(saved.at(years, saved.value("logBBmsy")))
    sd, f_sd = saved.at(years, saved.sd("logBBmsy")), weights @ saved.sd(saved.by_step("logFFmsy"))
    return Series(years, biomass, unknown, f, catch, catch, 0, ssb_log_sd=sd, fbar_log_sd=f_sd)


def _other_steps(saved: _Saved, fit: ProductionFit) -> Text | None:
    """Why our steps would not give SPiCT's forecast. Whatever its settings, they must give the saved one."""
    from refpoints.kernel.production import fished

    if saved.seasonal:
        return Text("its F has a seasonal pattern, which these projections lack")
    if saved.setting("simple") or saved.setting("effortmodel", 1) != 1:
        return Text("its F is not a random walk, as these projections assume")
    now = saved.time[saved.last :]
    if not np.allclose(now, fit.first_year + (np.arange(len(now)) - fit.lead) / fit.steps, 0, _INSTANT):
        return Text("its time steps do not divide the calendar year evenly")
    biomass, f = fit.values[BMSY] * np.exp(saved.value("logBBmsy")), np.exp(saved.value("logFs"))
    path, start = f[None, saved.last : -1].copy(), biomass[None, [saved.last]]
    ours = fished(fit.model(fit.values[None]), True, start, np.ones((1, 1)), 0 * path, path, 1 / fit.steps)
    if not abs(math.log(ours[1].item() / biomass[-1])) < _SAME:
        return Text("the production equation does not give the forecast that was saved with the fit")
    return None


def _covariance(saved: _Saved, fit: ProductionFit, warnings: list[Caveat]) -> Floats:
    """Of the logarithms of the fit's columns. The last four are saved on their own scale."""
    places, size = _state(saved), len(saved.values)
    slopes = np.r_[np.ones(K), 1 / fit.values[K:]]
    if saved.fit.get("cov").shape() == [size, size]:
        return saved.fit.get("cov").pick(places[:, None] + size * places) * np.outer(slopes, slopes)
    warnings.append(
        caution(
            "covariance_inferred",
            "The fit was saved without its covariance, which was inferred from the standard errors of "
            "related quantities. Percentiles of catch and future risks are then approximate.",
            hint=Text("Fit it again with getReportCovariance = TRUE."),
        )
    )
    covariance = _of_parameters(saved, fit, saved.sds[places] * slopes)
    known = list(_known_variances(saved, fit, saved.sds[places] * slopes))
    # Iterative proportional scaling: the nearest normal distribution that has all the known variances.
    for _ in range(_FITTING_ROUNDS):
        for weights, variance in known:
            along = covariance @ weights
            if (now := weights @ along) > _INSTANT**2 and variance > 0:
                covariance = covariance + (variance - now) / now**2 * np.outer(along, along)
    return covariance


def _of_parameters(saved: _Saved, fit: ProductionFit, sds: Floats) -> Floats:
    """A first covariance. Bmsy is near K·n^(1/(1 − n)), Fmsy the peak over that, and the state is free."""
    names, whole = saved.fit.get("par.fixed").labels("names"), saved.fit.get("cov.fixed").array()
    slopes, n = np.zeros((len(sds), len(names))), fit.values[SHAPE]
    for name in _PARAMETERS.keys() & names:
        slopes[_PARAMETERS[name], names.index(name)] = 1
    slopes[BMSY] = slopes[K] + slopes[SHAPE] * (0.5 if n == 1 else (n * math.log(n) - n + 1) / (n - 1) ** 2)
    slopes[FMSY] = slopes[PEAK] - slopes[BMSY]
    free = np.zeros(len(sds))
    free[[RATIO, F]], free[[BMSY, FMSY]] = 1, 0.001
    return slopes @ whole @ slopes.T + np.diag(free * sds**2)


def _known_variances(saved: _Saved, fit: ProductionFit, sds: Floats) -> Iterator[tuple[Floats, float]]:
    """Sums of the fit's log columns, as their weights, whose variance the file gives."""
    from refpoints.stock.production_paths import nudged, slopes

    unit, year = np.eye(len(sds)), fit.advice_year
    yield from zip(unit, sds**2, strict=True)
    yield unit[F] - unit[FMSY], saved.sd(saved.by_step("logFFmsy"))[saved.last] ** 2
    if saved.last < saved.setting("indlastobs") + 1:
        yield unit[RATIO] + unit[BMSY], saved.sd("logBl")[0] ** 2
    unmanaged = np.allclose(saved.inp["ffacvec"], 1) and list(saved.inp.get("maninterval", ())) == [
        year,
        year + 1,
    ]
    if fit.unprojectable or not unmanaged:
        return
    end = nudged(fit, unit, year)
    while end.year <= year:
        end = end.at_f(end.f, walks=True)
    ratio_sd = saved.at(np.array([year + 1.0]), saved.sd("logBBmsy"))[0]
    for quantity, sd in (
        (end.biomass[0] / end.values[:, BMSY], ratio_sd),
        (end.catch[0], saved.sd("logCp")[0]),
    ):
        weights, noise = np.split(slopes(quantity), [len(sds)])
        yield weights, sd**2 - noise @ noise


def _checks(saved: _Saved) -> Iterator[Check]:
    fit, code = saved.fit, saved.fit.get("opt$convergence").number()
    finding = Text("the optimiser converged") if code == 0 else Text("the optimiser did not converge")
    yield Check(checklist.CONVERGED, code == 0, finding, decisive=True)
    variances = np.r_[np.diag(fit.get("cov.fixed").array()), saved.sds[_state(saved)]]
    finite = bool(fit.get("pdHess").number() == 1 and not fit.get("sderr") and np.isfinite(variances).all())
    finding = Text("all are") if finite else Text("some standard errors could not be computed")
    yield Check(Text("The standard errors are finite"), finite, finding, decisive=True)
    yield (points := checklist.positive({x: float(saved.value(x)[0]) for x in ("Bmsy", "Fmsy", "MSY")}))
    if not (points.passed and finite):
        return
    yield checklist.realistic_curve(float(saved.value("Bmsyd")[0]), float(saved.value("K")[0]))
    for name, key in ((checklist.B_RATIO, "logBBmsy"), (checklist.F_RATIO, saved.by_step("logFFmsy"))):
        ends = np.exp(saved.value(key)[saved.last] + np.array([-_Z95, _Z95]) * saved.sd(key)[saved.last])
        yield checklist.precise(name, *ends.tolist())
    # The checklist does not ask for SPiCT's test of each lag by itself.
    tests = {x: p.number() for x, p in fit.get("diagn").elements().items() if not x.startswith("acf")}
    yield checklist.tests_pass(checklist.RESIDUALS, {x[:-2]: p for x, p in tests.items() if x.endswith(".p")})
    yield _retrospective(saved)
    yield Check(checklist.STARTS, None, Text("not examined"))


def _retrospective(saved: _Saved) -> Check:
    """Mohn's ρ is the mean relative difference of each converged peel's last state from the whole fit's."""
    runs = saved.fit.get("retro").elements().values()
    peels = [_Saved(run) for run in runs if run.get("opt$convergence").number() == 0 and run.get("sd")]
    peels = [peel for peel in peels if peel.time[peel.last] < saved.time[saved.last]]
    if not peels:
        return Check(checklist.RETROSPECTIVE, None, checklist.NOT_SAVED)

    def rho(name: str) -> float:
        logs = [x.value(name)[x.last] - saved.at(x.time[x.last], saved.value(name)) for x in peels]
        return float(np.expm1(logs).mean())

    b, f = rho("logBBmsy"), rho("logFFmsy")
    finding = Text("Mohn's ρ is {b:.2f} for B / Bmsy and {f:.2f} for F / Fmsy", b=b, f=f)
    return Check(checklist.RETROSPECTIVE, abs(b) <= 0.2 and abs(f) <= 0.2, finding)
