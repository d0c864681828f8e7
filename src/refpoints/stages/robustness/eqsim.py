"""EqSim with only the runs, and the values of F, that a framework's points are read from."""

import math
from dataclasses import replace

from refpoints.advice.frameworks.ices_trigger import may_rise, msy_btrigger
from refpoints.advice.thresholds import trigger_f
from refpoints.config import StockSettings
from refpoints.methods.eqsim.estimates import curves_table, estimates_and_curves
from refpoints.methods.eqsim.runs import explore_about, explore_yield, finest_steps, first_scan
from refpoints.methods.eqsim.scan import Shocks
from refpoints.methods.eqsim.setup import prepare
from refpoints.registry.frameworks import FRAMEWORKS
from refpoints.stages import eqsim as stochastic
from refpoints.stages.robustness.risk_points import RiskPoints
from refpoints.stock import Stock
from refpoints.tables.lookup import limit_of
from refpoints.tables.result import Result, Upstream


def adopted_runs(
    stock: Stock, settings: StockSettings, upstream: Upstream, threads: int, base: Result, shocks: Shocks
) -> Result:
    """As `stochastic.run`, for the adopted points alone: the other estimates must not be used.

    The `base` result says where to look for a risk point.
    """
    limits = upstream["limits"]
    eqsim = prepare(stock, settings, upstream["recruitment"], threads)
    if len(eqsim.chunks()) > 1:
        # Later replicates move a point among the values of F, so none of them can be spared.
        runs = stochastic.first_chunks(stock, settings, upstream, threads, alone=True)
        return stochastic.finish(stochastic.with_later_chunks(runs), settings)
    eqsim = replace(eqsim, blim=limit_of(limits), shocks=shocks)
    f = first_scan(eqsim)
    risk_points = FRAMEWORKS[settings.framework].risk_points
    runs = {"error": explore_yield(eqsim, f, reach=trigger_f(settings, limits, 0) if risk_points else 0)}
    result = estimates_and_curves(runs)
    if not risk_points:
        return result
    fmsy = trigger_f(settings, limits, runs["error"].points["Fmsy"])
    if not math.isnan(limits.point("MSYBtrigger")) and may_rise(stock, settings, fmsy):
        runs["neither"] = explore_about(replace(eqsim, error=False), f, fmsy)
        result = replace(result, tables={"curves": curves_table(runs)})
    search = RiskPoints(eqsim, stock, settings, finest_steps(eqsim, f), result.tables["curves"], base, True)
    (table,) = search.tables([(eqsim.blim, msy_btrigger(stock, settings, limits, result).value)])
    return replace(result, tables={**result.tables, "as_ices": table})
