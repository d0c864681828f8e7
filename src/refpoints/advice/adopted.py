"""What a stage that builds on the adopted points starts from."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from refpoints.advice.adoption import adopt
from refpoints.advice.harvest_rule import HarvestRule
from refpoints.advice.msy import Findings
from refpoints.advice.status_risk import scale_cancels
from refpoints.config import StockSettings
from refpoints.methods.simulation.current_stock import Today, today
from refpoints.registry.frameworks import FRAMEWORKS
from refpoints.stock import Stock
from refpoints.stock.biology import Biology, select_biology
from refpoints.tables.result import Point, Upstream


@dataclass(frozen=True, eq=False)
class Adopted:
    """The rule, the biology of its Fmsy, and today's stock. The stock's own biology has no `scenario`."""

    rule: HarvestRule
    scenario: str
    biology: Biology
    lag: int
    start: Today
    points: Mapping[str, Point]


def adopted(stock: Stock, settings: StockSettings, upstream: Upstream) -> Adopted:
    findings, result, rule = adopt(stock, settings, upstream)
    scenario = _scenario(findings)
    biology = select_biology(stock, settings, scenario)
    lag = int(biology.ages[0]) + settings.recruitment.extra_lag
    start = today(stock, biology, lag, select_biology(stock, settings, scenario, recent=True))
    points = {point.name: point for point in result.points}
    start = replace(start, relative=scale_cancels(points["Blim"]))
    return Adopted(rule, scenario or "", biology, lag, start, points)


def _scenario(findings: Findings) -> str | None:
    """That of the adopted Fmsy. Where none was estimated, it is the one that the analyst prefers."""
    settings, eqsim = findings.settings, findings.screened.select(method="eqsim", name="Fmsy")
    # ICES takes EqSim's Fmsy, or its cap where there is none.
    if FRAMEWORKS[settings.framework].fmsy_from_eqsim and any(
        row.credible or not row.exists for row in eqsim
    ):
        return settings.scenario_of_eqsim()
    fmsy = findings.choose_msy().fmsy
    name = fmsy.scenario if fmsy and fmsy.method != "eqsim" else settings.preferred_scenario
    return name if name in settings.scenarios else None
