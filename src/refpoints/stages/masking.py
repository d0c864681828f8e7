"""How process error and a narrow range of SSB hide a stock–recruit relation (Sinclair, Figs. 1–3)."""

import math

import numpy as np
import pandas as pd

from refpoints.config import StockSettings
from refpoints.config.methods import MaskingSettings
from refpoints.errors import InputError, UnsupportedError
from refpoints.methods.masking import CLEAR_AICC, YIELD_YEARS, Experiment, f_levels, summarise
from refpoints.methods.production import production_points
from refpoints.population.by_age.history import recruit_lag
from refpoints.recruitment.curves import Curves
from refpoints.recruitment.pairs import FEWEST_PAIRS
from refpoints.registry.curves import model_name
from refpoints.stock import Stock
from refpoints.stock.biology import select_biology
from refpoints.tables.result import Result, Upstream, combine
from refpoints.text import Caveat, Text, note

_CURVES = ("ricker", "beverton_holt", "hockey_stick")


def run(stock: Stock, settings: StockSettings, upstream: Upstream, threads: int) -> Result:
    """Tables: `design`, the true `curve`, a row of `levels` for each F and process error, and the first
    replicate's `series` and `pairs`.
    """
    options, biology = settings.masking, select_biology(stock, settings).averaged()
    model, truth, warnings = _true_curve(upstream["recruitment"], settings)
    lag = recruit_lag(stock, settings)
    if options.years - lag < FEWEST_PAIRS:
        problem = f"{options.years} years give fewer than {FEWEST_PAIRS} stock–recruit pairs"
        raise InputError("masking.years", problem, "Simulate more years.")
    experiment = Experiment(biology, model, truth, lag, _start_ssb(stock, options), options, settings.seed)
    f = f_levels(biology, options)
    found = combine(
        summarise(experiment, outcome, float(level), sigma)
        for sigma in sorted(set(options.sigma))
        for level, outcome in zip(f, experiment.simulate(f, sigma), strict=True)
    )
    ssb = np.linspace(0, 1.1 * found.tables["pairs"].ssb.max(), 111)
    fmsy = float(production_points(biology, truth)["Fmsy"][0])
    design = {
        "model": model,
        "start_ssb": experiment.start_ssb,
        "true_fmsy": fmsy if 0 < fmsy < math.inf and not warnings else math.nan,
        "clear_aicc": CLEAR_AICC,
        "yield_years": YIELD_YEARS,
    }
    tables = {
        "design": pd.DataFrame([design]),
        "curve": pd.DataFrame({"ssb": ssb, "recruits": truth.recruits(ssb)[0]}),
    }
    return combine([found, Result(tables=tables, warnings=[*biology.warnings, *warnings])])


def _true_curve(recruitment: Result, settings: StockSettings) -> tuple[str, Curves, list[Caveat]]:
    options, in_use = settings.masking, settings.credibility.curves_in_use(_CURVES)
    fits = recruitment.tables.get("fits", pd.DataFrame({"model": []}))
    known = [name for name in ([options.model] if options.model else in_use) if name in set(fits.model)]
    if not known:
        raise UnsupportedError(
            Text("there is no suitable stock–recruit curve to take as true"),
            f"Fit or give the curve `{options.model or 'ricker'}` under `recruitment`.",
        )
    faulty = {row.model for row in recruitment.estimates if row.credible is False}
    model = min(known, key=lambda name: name in faulty)
    warning = note(
        "masking_curve_degenerate",
        "The simulation of a hidden relation takes the {model} curve as true, though it has no interior "
        "optimum.",
        model=model_name(model),
    )
    return model, Curves.from_table(fits[fits.model == model]), [warning] if model in faulty else []


def _start_ssb(stock: Stock, options: MaskingSettings) -> float:
    if options.start_ssb is not None:
        return options.start_ssb
    if stock.series is None or not (stock.series.ssb > 0).any():
        raise UnsupportedError(Text("there is no observed SSB to start from"), "Set `masking.start_ssb`.")
    return float(stock.series.ssb[stock.series.ssb > 0][0])
