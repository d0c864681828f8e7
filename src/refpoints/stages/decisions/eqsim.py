"""ICES's Fp05 and Flim for other choices of Blim, where the curves stay as they are."""

from collections.abc import Sequence
from dataclasses import replace

from refpoints.advice.frameworks.ices_trigger import msy_btrigger
from refpoints.config import StockSettings
from refpoints.methods.eqsim.runs import finest_steps, first_scan
from refpoints.methods.eqsim.setup import prepare
from refpoints.stages.robustness.recomputing import Base
from refpoints.stages.robustness.risk_points import RiskPoints
from refpoints.tables import Result
from refpoints.tables.lookup import limit_of


def with_risk_points(
    base: Base, choices: Sequence[tuple[StockSettings, Result]], threads: int
) -> list[Result]:
    """For each choice's settings and limits, the stage's result with that Blim's table `as_ices`.

    The runs without a trigger do not depend on Blim, and are the base's. No point has an interval.
    """
    stock, result = base.stock, base.results["eqsim"]
    eqsim = prepare(stock, base.settings, base.results["recruitment"], threads)
    curves, steps = result.tables["curves"], finest_steps(eqsim, first_scan(eqsim))
    limits = [(limit_of(own), msy_btrigger(stock, settings, own, result).value) for settings, own in choices]
    tables = RiskPoints(eqsim, stock, base.settings, steps, curves, result).tables(limits)
    return [replace(result, tables={"curves": curves, "as_ices": table}) for table in tables]
