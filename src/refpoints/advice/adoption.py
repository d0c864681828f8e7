"""Screen the estimates, and adopt the framework's reference points."""

import math
from dataclasses import replace

from refpoints.advice.frameworks.base import rules_of
from refpoints.advice.harvest_rule import HarvestRule
from refpoints.advice.msy import Findings
from refpoints.advice.msy_tests import screen_msy
from refpoints.advice.precision import wide_points
from refpoints.advice.proxies import proxy_warnings
from refpoints.advice.soundness import unsound
from refpoints.config import StockSettings
from refpoints.methods.fitted import fitted_estimates, with_checklist
from refpoints.registry.populations import kind_of
from refpoints.stock import Stock
from refpoints.tables.result import Result, Upstream


def adopt(stock: Stock, settings: StockSettings, upstream: Upstream) -> tuple[Findings, Result, HarvestRule]:
    """The screened estimates, the framework's points and its rule. A stage that tests them calls this too."""
    rows = [row for result in upstream.values() for row in result.estimates]
    screened = [*screen_msy(rows, stock, upstream, settings), *fitted_estimates(stock, settings)]
    findings = Findings(stock, settings, upstream, Result(screened))
    framework = rules_of(settings.framework)
    adopted = with_checklist(framework.adopt(findings), stock, settings)
    values = {point.name: point.value for point in adopted.points}
    rule, proxies = framework.suited(framework.rule(values), findings), proxy_warnings(findings, adopted)
    if fault := unsound(findings, values):
        warnings = [fault, *adopted.warnings, *proxies]
        rule = replace(rule, limit=math.nan, trigger=math.nan, f_target=math.nan)
    elif kind_of(stock).by_model:
        # The stock moves with such points, so their intervals say nothing of its zone.
        warnings = [*adopted.warnings, *proxies]
    else:
        wide = wide_points(adopted.points, framework.rule, stock.status_ssb, settings.credibility)
        warnings = [*adopted.warnings, *wide, *proxies]
    return findings, replace(adopted, warnings=warnings), rule
