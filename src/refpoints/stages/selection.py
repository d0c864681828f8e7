"""The last stage: gather and screen all estimates, and adopt the framework's reference points."""

import math

from refpoints.advice.adoption import adopt
from refpoints.advice.breach import breach
from refpoints.advice.comparison import comparison_tables
from refpoints.advice.credibility import analysts_verdicts
from refpoints.advice.fixed_scale import fixed_out_of_scale
from refpoints.advice.frameworks.base import standing_of, unused_fixed
from refpoints.advice.harvest_rule import status, status_span, tac_table
from refpoints.advice.managed import managed_stock
from refpoints.advice.soundness import NO_SOUND_POINTS
from refpoints.advice.status_risk import limit_among, status_risks
from refpoints.config import StockSettings
from refpoints.errors import InputError, UnsupportedError
from refpoints.methods.equilibrium.printed import printed_points
from refpoints.population import dynamics_of
from refpoints.population.base import Ensemble
from refpoints.registry.frameworks import FRAMEWORKS
from refpoints.registry.populations import kind_of
from refpoints.registry.stages import STAGES, method_name
from refpoints.stages import recruitment
from refpoints.stock import Stock
from refpoints.stock.error import error_warnings
from refpoints.tables.result import Point, Result, Upstream
from refpoints.text import SEVERITIES, Caveat, Text, caution, note


def run(stock: Stock, settings: StockSettings, upstream: Upstream, threads: int) -> Result:
    """Every estimate and warning of the analysis, the adopted points, the rule and the comparisons."""
    findings, adopted, rule = adopt(stock, settings, upstream)
    advised = upstream.get("index_rules", Result()).estimates
    if kind_of(stock).by_proxies and advised and math.isnan(rule.limit) and math.isnan(rule.trigger):
        # The catch advice then stands alone, as for ICES's stocks of category 3.
        adopted = Result()
    estimates = findings.screened.estimates
    # Joined only now, so that no framework can adopt what the assessment printed.
    printed = printed_points(stock)
    warnings = [
        *stock.warnings,
        *error_warnings(stock),
        *_status_gaps(stock),
        *_unprojected(settings),
        *_intermediate_unused(upstream),
        *fixed_out_of_scale(stock, settings),
        *unused_fixed(settings, adopted.points),
        *analysts_verdicts(estimates, settings.credibility),
        *(text for result in [*upstream.values(), adopted, printed] for text in result.warnings),
    ]
    risks = status_risks(stock, settings, adopted.points)
    now = status(rule, stock).assign(**risks)
    if standing := standing_of(findings, adopted.points):
        now = now.assign(**{name: [value] * len(now) for name, value in standing.columns.items()})
        warnings += standing.warnings
    elif not math.isnan(rule.limit):
        warnings += _plan_not_computed(stock, settings, upstream, adopted.points)
    tables = {"harvest_rule": tac_table(rule, stock), "status": now, **adopted.tables}
    tables |= comparison_tables(findings, adopted.points) | dict(printed.tables)
    tables |= upstream.get("decisions", Result()).tables
    return Result(
        [*estimates, *adopted.estimates, *printed.estimates],
        adopted.points,
        tables,
        sorted(dict.fromkeys(warnings), key=_gravest_first),
    )


def _status_gaps(stock: Stock) -> list[Caveat]:
    if not 0 < (known := stock.status_places.size) < stock.status_years:
        return []
    return [
        caution(
            "status_years_missing",
            "The status was to rest on the last {wanted} years, but SSB is known in only {known} of them.",
            wanted=stock.status_years,
            known=known,
        )
    ]


def _gravest_first(warning: Caveat) -> tuple[bool, int]:
    return warning.code != NO_SOUND_POINTS, -SEVERITIES.index(warning.severity)


def _plan_not_computed(
    stock: Stock, settings: StockSettings, upstream: Upstream, points: list[Point]
) -> list[Caveat]:
    limit, computed = limit_among(points, settings), "plan" in upstream.get("rebuilding", Result()).tables
    if not FRAMEWORKS[settings.framework].rebuilding_plans or computed or limit is None:
        return []
    ssb = dynamics_of(stock, settings, limit).last_ssb
    if breach(ssb, limit.value, None).now:
        why = (
            Text("SSB in {year} is more likely than not to be below {limit_name}.", year=status_span(stock))
            if ssb.value > limit.value
            else Text("SSB in {year} is at or below {limit_name}.", year=status_span(stock))
        )
    elif breach(ssb, limit.value, _next_years(stock, settings, upstream)).needs_plan:
        why = Text("After a year with no catch, SSB is more likely than not to be below {limit_name}.")
    else:
        return []
    return [
        caution(
            "rebuilding_plan_needed",
            "{breach} A breach of that limit calls for a rebuilding plan, whose target, timeline and catches "
            "are not computed here.",
            breach=why,
            hint=None
            if STAGES["rebuilding"].lacks(kind_of(stock))
            else Text("To compute them, add rebuilding to methods."),
        )
    ]


def _next_years(stock: Stock, settings: StockSettings, upstream: Upstream) -> Ensemble | None:
    """The futures that the rebuilding analysis would have, or None where it could not run."""
    if STAGES["rebuilding"].lacks(kind_of(stock)):
        return None
    try:
        if "recruitment" not in upstream and not STAGES["recruitment"].lacks(kind_of(stock)):
            upstream = {**upstream, "recruitment": recruitment.run(stock, settings, upstream, 1)}
        return managed_stock(stock, settings, upstream).population.ensemble(2)
    except (UnsupportedError, InputError):
        return None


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


def _intermediate_unused(upstream: Upstream) -> list[Caveat]:
    between = upstream.get("catch_options", Result()).tables.get("intermediate")
    others = [name for name in ("rule_test", "rebuilding") if upstream.get(name, Result()).tables]
    if between is None or not others:
        return []
    return [
        caution(
            "intermediate_year_unused",
            "The catch options assume a catch of {catch} t in {year}. That catch plays no part in {methods}, "
            "where the fishing that is tried starts in that same year.",
            catch=float(between.catch.iloc[0]),
            year=int(between.year.iloc[0]),
            methods=[method_name(name) for name in others],
        )
    ]
