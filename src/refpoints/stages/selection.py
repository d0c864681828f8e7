"""The last stage: gather and screen all estimates, and adopt the framework's reference points."""

from refpoints.advice.adoption import adopt
from refpoints.advice.breach import plan_not_asked_for
from refpoints.advice.comparison import comparison_tables
from refpoints.advice.credibility import analysts_verdicts
from refpoints.advice.fixed_scale import fixed_out_of_scale
from refpoints.advice.frameworks.base import unused_fixed
from refpoints.advice.harvest_rule import status, tac_table
from refpoints.advice.soundness import NO_SOUND_POINTS
from refpoints.advice.status_risk import status_risks
from refpoints.config import StockSettings
from refpoints.methods.equilibrium.printed import printed_points
from refpoints.registry.frameworks import FRAMEWORKS
from refpoints.stock import Stock
from refpoints.stock.error import error_warnings
from refpoints.tables.result import Result, Upstream
from refpoints.text import SEVERITIES, Caveat, note


def run(stock: Stock, settings: StockSettings, upstream: Upstream, threads: int) -> Result:
    """Every estimate and warning of the analysis, the adopted points, the rule and the comparisons."""
    findings, adopted, rule = adopt(stock, settings, upstream)
    if stock.index_only:
        # No framework applies to a stock that has no SSB.
        adopted = Result()
    estimates = findings.screened.estimates
    # Joined only now, so that no framework can adopt what the assessment printed.
    printed = printed_points(stock)
    warnings = [
        *stock.warnings,
        *error_warnings(stock),
        *_unprojected(settings),
        *fixed_out_of_scale(stock, settings),
        *unused_fixed(settings, adopted.points),
        *analysts_verdicts(estimates, settings.credibility),
        *(text for result in [*upstream.values(), adopted, printed] for text in result.warnings),
    ]
    risks = status_risks(stock, adopted.points, FRAMEWORKS[settings.framework].target, settings.seed)
    now = status(rule, stock).assign(**risks)
    warnings += plan_not_asked_for(now, rule.limit, settings)
    tables = {"harvest_rule": tac_table(rule, stock), "status": now, **adopted.tables}
    tables |= comparison_tables(findings, adopted.points) | dict(printed.tables)
    tables |= upstream.get("decisions", Result()).tables
    return Result(
        [*estimates, *adopted.estimates, *printed.estimates],
        adopted.points,
        tables,
        sorted(dict.fromkeys(warnings), key=_gravest_first),
    )


def _gravest_first(warning: Caveat) -> tuple[bool, int]:
    return warning.code != NO_SOUND_POINTS, -SEVERITIES.index(warning.severity)


def _unprojected(settings: StockSettings) -> list[Caveat]:
    methods = settings.chosen_methods()
    names = [name for name, scenario in settings.scenarios.items() if scenario.needs_projection()]
    if not names or "equilibrium" not in methods or "projection" in methods:
        return []
    return [
        note(
            "scenarios_not_projected",
            "The scenario projections did not run, so what is random in {scenarios}, and any starting "
            "biomass, plays no part.",
            scenarios=names,
        )
    ]
