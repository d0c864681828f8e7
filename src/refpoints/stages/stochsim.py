"""StochSim's runs, with correlated and with white noise, and the rates that each gives."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from refpoints.config import StockSettings
from refpoints.methods.stochsim import build, find_rates, first_age
from refpoints.stock import Stock
from refpoints.tables.lookup import limit_of
from refpoints.tables.result import Result, Upstream, combine


def run(stock: Stock, settings: StockSettings, upstream: Upstream, threads: int) -> Result:
    """Tables: `curves` by run and rate, and `design`, with the noise and the trigger that were used."""
    options, limits = settings.stochsim, upstream["limits"]
    model, warnings = build(stock, settings, upstream["recruitment"], threads)
    model = replace(model, blim=limit_of(limits))
    trigger = limits.point("trigger") if options.trigger == "framework" else options.trigger or math.nan
    runs = {"": model, "_white": model.white()}
    if trigger > 0:
        runs |= {f"_trigger{suffix}": replace(one, trigger=trigger) for suffix, one in runs.items()}
    design = {
        "first_age": first_age(model.stock.biology, settings),
        "replicates": len(model.stock.curves),
        "recruitment_rho": np.median(model.stock.curves.rho),
        "weight_cv": model.weights[0],
        "weight_rho": model.weights[1],
        "trigger": trigger,
    }
    about = Result(tables={"design": pd.DataFrame([design])}, warnings=warnings)
    return combine([*(find_rates(one, suffix) for suffix, one in runs.items()), about])
