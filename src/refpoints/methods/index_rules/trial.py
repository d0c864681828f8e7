"""Set up the closed loop on an assessed stock, and measure how each rule performs.

Each replicate has one stock–recruit draw, with mean biology and selectivity. The index starts ten years
before the loop, and Itrigger is 1.4 times its lowest value in those years. Fproxy and chr aim at the true
catch over SSB at the target F. Fproxy's trigger is the framework's, or else the rebuilt SSB; the survey's own
settings are not used. Lengths are von Bertalanffy's in mid-year, or else the cube root of catch weight. Lc is
the length at the first age that is half selected, or `lc` with a growth curve.
"""

import math

import numpy as np
import pandas as pd

from refpoints.arrays import Bools, Floats
from refpoints.config import StockSettings
from refpoints.config.index_rules import ClosedLoopSettings, IndexRulesSettings
from refpoints.errors import InputError, UnsupportedError
from refpoints.kernel.equilibrium import equilibrium_recruits
from refpoints.methods.index_rules.advice import METHOD
from refpoints.methods.index_rules.category_3 import multiplier_of
from refpoints.methods.index_rules.loop import SURVEYED, Loop, Outcome, Start
from refpoints.methods.index_rules.rules import RULES, Rules, length_at_f_equal_m
from refpoints.methods.production import production_points
from refpoints.population.by_age.corrections import corrected_today
from refpoints.population.by_age.history import recruit_lag
from refpoints.population.by_age.today import Today, today
from refpoints.recruitment.curves import Curves
from refpoints.seeds import stream
from refpoints.stock import Series, Stock
from refpoints.stock.biology import Biology, select_biology
from refpoints.summaries import risk_below
from refpoints.tables.lookup import limit_of
from refpoints.tables.result import SSB, TONNES, Estimate, Result, Upstream
from refpoints.text import Caveat, Text, note

# A stock is rebuilt at this share of the equilibrium SSB at the target F.
REBUILT = 0.8
# Risk is that of the last years, since no rule can undo the state in which it finds the stock.
RISK_YEARS = 10
# A last rebound from a collapse is not rebuilding.
_HELD_YEARS = 5
_TIMES_TARGET = {"well_managed": 1, "overfished": 2}


def run_trial(stock: Stock, settings: StockSettings, upstream: Upstream) -> Result:
    """Tables: `design`, one row; and `trajectories`, the percentiles of SSB and catch by rule and year."""
    options, trial = settings.index_rules, settings.index_rules.closed_loop
    biology, fits = select_biology(stock, settings).averaged(), upstream["recruitment"].tables
    if "draws" not in fits or stock.series is None or stock.recruitment_age is None:
        raise UnsupportedError(
            Text("there are no stock–recruit pairs to draw from"), "Add a series under `data`."
        )
    assert trial is not None
    draws = Curves.from_table(fits["draws"])
    order = stream(settings.seed, "order of draws").permutation(len(draws))
    curves = draws.subset(np.resize(order, trial.replicates))
    lengths, reference_length, assumed = _lengths(biology, options, trial)
    lag = recruit_lag(stock, settings)
    loop = Loop(biology, curves, lag, lengths, trial, settings.seed)
    now = corrected_today(stock, settings, biology) if trial.start == "today" else today(stock, biology, lag)
    f, multiplier, rate, target_ssb = _target(biology, curves, trial)
    if trial.start == "today":
        start = _from_today(loop, now, stock.series)
        assumed += now.warnings
    else:
        start = loop.after_fishing(now.state, multiplier * _TIMES_TARGET[trial.start])
    blim, trigger = limit_of(upstream["limits"]), upstream["limits"].point("trigger")
    rebuilt = REBUILT * target_ssb
    trigger = trigger if trigger > 0 else rebuilt
    outcome = loop.run(start, Rules(options, reference_length, rate, trigger))
    first_year = now.year if trial.start == "today" else 1
    design = {
        "start": trial.start,
        "first_year": first_year,
        "target_f": f,
        "fproxy_target": rate,
        "trigger": trigger,
        "blim": blim,
        "rebuilt_ssb": rebuilt,
        "risk_years": RISK_YEARS,
        "rfb_multiplier": multiplier_of("rfb", options),
    }
    return Result(
        performance(outcome, blim, rebuilt),
        tables={"design": pd.DataFrame([design]), "trajectories": _trajectories(outcome, first_year)},
        warnings=[*biology.warnings, *assumed],
    )


def _lengths(
    biology: Biology, options: IndexRulesSettings, trial: ClosedLoopSettings
) -> tuple[Floats, float, list[Caveat]]:
    """Length [age] in mid-year, the length at F = M, and what was assumed."""
    # A few small fish in the catch must not set the length at first capture, or the target would be too low.
    selected = np.flatnonzero(biology.selectivity[0] >= biology.selectivity.max() / 2)
    first = selected[biology.ages[selected].argmin()]
    if options.growth_rate and options.linf:
        lengths = options.linf * -np.expm1(
            -options.growth_rate * np.maximum(biology.ages + 0.5 - trial.growth_t0, 0)
        )
        return lengths, length_at_f_equal_m(options.lc or lengths[first], options.linf), []
    # The rules use a ratio of lengths, so the scale does not matter.
    lengths = np.cbrt(biology.catch_weight[0])
    warning = note(
        "growth_assumed",
        "The test of rfb, HCR 2 and HCR 4 has no growth curve. Length was assumed to go as the cube root of "
        "catch weight, from first capture at age {age} to an asymptote at the heaviest age.",
        age=biology.ages[first],
    )
    return lengths, length_at_f_equal_m(lengths[first], lengths.max()), [warning]


def _target(biology: Biology, curves: Curves, trial: ClosedLoopSettings) -> tuple[float, float, float, float]:
    """The target F, its multiplier, and at its equilibrium the catch over SSB and the median SSB."""
    f = trial.target_f or float(np.median(production_points(biology, curves)["Fmsy"]))
    if 0 < f < math.inf:
        multiplier = biology.multiplier(np.array([f]))
        spr, _, catch = biology.per_recruit(multiplier)[0]
        ssb = float(np.median(equilibrium_recruits(curves.models, curves.parameters, curves.cap, spr) * spr))
        if 0 < ssb < math.inf:
            return f, float(multiplier[0]), float(catch[0] / spr[0]), ssb
    raise InputError(
        "index_rules.closed_loop.target_f",
        "most stock–recruit curves have no equilibrium at the target F",
        "Set it to an F that the stock can sustain.",
    )


def _from_today(loop: Loop, now: Today, series: Series) -> Start:
    """The assessment's last years, with any gap filled from its neighbours."""
    removed = np.where(np.isnan(series.catch), series.landings, series.catch)
    if np.isnan(removed[-SURVEYED:]).all():
        raise UnsupportedError(
            Text("the series has no recent catch for the rules to start from"),
            "Add a column `catch`, or set `start` to well_managed or overfished.",
        )
    years = np.arange(max(now.year - SURVEYED, series.year[0]), now.year)
    ssb, catch = (
        np.interp(years, series.year[np.isfinite(values)], values[np.isfinite(values)])[None]
        for values in (series.ssb, removed)
    )
    state = now.replicates(len(loop.curves), loop.seed)
    return Start(state, ssb, catch, loop.mean_length(now.state.numbers, np.asarray(now.state.f)))


def performance(outcome: Outcome, blim: float, rebuilt: float) -> list[Estimate]:
    """Each rule's highest yearly risk in the last years, and medians over the replicates of the rest."""
    rows = []
    for rule, ssb, catch, landings in zip(
        RULES, outcome["ssb"], outcome["catch"], outcome["landings"], strict=True
    ):
        change = np.abs(np.diff(catch)).sum(axis=1) / np.maximum(catch[:, :-1].sum(axis=1), 1e-30)
        for name, unit, values in (
            ("mean_yield", TONNES, landings.mean(axis=1)),
            ("catch_variability", "", change),
            ("final_SSB", SSB, ssb[:, -1]),
        ):
            median, low, high = np.percentile(values, [50, 5, 95]).tolist()
            rows.append(
                Estimate(METHOD, name, median, unit, model=rule, replicate_p05=low, replicate_p95=high)
            )
        rows += [_risk(rule, ssb, blim), _rebuilding(rule, np.median(ssb, axis=0) >= rebuilt)]
    return rows


def _risk(rule: str, ssb: Floats, blim: float) -> Estimate:
    if math.isnan(blim):
        return Estimate(
            METHOD, "risk", math.nan, model=rule, reason=Text("there is no {limit_name} to count it against")
        )
    return Estimate(METHOD, "risk", float(risk_below(ssb[:, -RISK_YEARS:], blim).max()), model=rule)


def _rebuilding(rule: str, above: Bools) -> Estimate:
    """The years until the median SSB is rebuilt for good; zero if it always is."""
    if not above[-_HELD_YEARS:].all():
        reason = Text("the median SSB is not rebuilt in all of the last five years")
        return Estimate(METHOD, "rebuilding_years", math.nan, "years", model=rule, reason=reason)
    years = float(np.flatnonzero(~above).max(initial=-1) + 1)
    return Estimate(METHOD, "rebuilding_years", years, "years", model=rule)


def _trajectories(outcome: Outcome, first_year: int) -> pd.DataFrame:
    years = outcome["ssb"].shape[-1]
    table = {
        "rule": np.repeat(RULES, years).tolist(),
        "year": np.tile(first_year + np.arange(years), len(RULES)),
    }
    for name in ("ssb", "catch"):
        for end, percent in (("", 50), ("_lower", 5), ("_upper", 95)):
            table[name + end] = np.percentile(outcome[name], percent, axis=1).ravel()
    return pd.DataFrame(table)
