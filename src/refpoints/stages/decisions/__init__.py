"""The decision table: for each candidate limit, the points and the status that would follow."""

import math
from collections.abc import Iterator

import pandas as pd

from refpoints.advice.adoption import adopt
from refpoints.advice.blim_candidates import BlimCandidate, as_fixed, blim_candidates, unfished_ssb
from refpoints.advice.harvest_rule import HarvestRule
from refpoints.advice.thresholds import thresholds_of
from refpoints.config import StockSettings
from refpoints.config.checks import fixed_order
from refpoints.methods.eqsim.scan import CHUNK
from refpoints.population import dynamics_of
from refpoints.registry.frameworks import DECISION_COLUMNS, FRAMEWORKS
from refpoints.registry.stages import breakpoint_is_blim
from refpoints.stages.decisions.plotmsy import with_f05
from refpoints.stages.reruns import Base, Case, attempt, changed, with_risk_points, zone_under
from refpoints.stock import Stock
from refpoints.tables.lookup import limit_of
from refpoints.tables.result import SSB, Point, Result, Upstream
from refpoints.text import Text, clauses

# The points and the rule, or why there are none.
_Outcome = tuple[list[Point], HarvestRule] | Text
# A line of config gives a fixed limit to six figures.
_EQUAL = 1e-5


def run(stock: Stock, settings: StockSettings, upstream: Upstream, threads: int) -> Result:
    """Table: `decision_table`, from the lowest limit. There is none without a choice to make."""
    if FRAMEWORKS[settings.framework].by_policy:
        return Result()
    _, adopted, rule = adopt(stock, settings, upstream)
    blim = next(point for point in adopted.points if point.name == FRAMEWORKS[settings.framework].limit)
    unfished = unfished_ssb(stock, settings, adopted.points, upstream["limits"])
    groups = _merged(blim_candidates(stock, settings, upstream["limits"], adopted.points, unfished))
    own = next((group for group in groups if _equal(group[0].point, blim)), [])
    others = [group for group in groups if group is not own]
    if not others:
        return Result()
    base = Base(stock, settings, upstream)
    outcomes = list(_outcomes(base, [group[0] for group in others], threads))
    for place, (group, outcome) in enumerate(zip(others, outcomes, strict=True)):
        if not isinstance(outcome, Text) and not any(_equal(one, group[0].point) for one in outcome[0]):
            # Its line would move the point that it is a share of, as when a safeguard has raised that.
            group[0] = as_fixed(settings, group[0].name, group[0].point)
            (outcomes[place],) = _outcomes(base, group[:1], threads)
    choices = [
        (_about(group, group[0].point) | {"adopted": False, "config": group[0].line}, outcome)
        for group, outcome in zip(others, outcomes, strict=True)
    ]
    if blim.exists:
        choices.append((_about(own, blim) | {"adopted": True, "config": ""}, (adopted.points, rule)))
    ssb = dynamics_of(stock, settings, blim).last_ssb
    rows = []
    for row, outcome in choices:
        if isinstance(outcome, Text):
            rows.append(row | {blim.name: row["limit"], "zone": None, "reason": outcome})
            continue
        values = {point.name: point.value for point in outcome[0]}
        status = {"zone": zone_under(outcome[1], stock), "p_below_blim": ssb.below(values[blim.name])}
        rows.append(row | values | status | {"reason": _undefined(outcome[0])})
    table = pd.DataFrame(rows).sort_values(blim.name, ignore_index=True)
    b0 = unfished.point.value
    table = table.assign(unit=SSB, unfished_ssb=b0, share_of_b0=table[blim.name] / b0, Blim=table[blim.name])
    place, names = DECISION_COLUMNS.index("Blim"), [point.name for point in adopted.points]
    columns = dict.fromkeys([*DECISION_COLUMNS[: place + 1], *names, *DECISION_COLUMNS[place:]])
    return Result(tables={"decision_table": table.reindex(columns=list(columns))})


def _equal(one: Point, other: Point) -> bool:
    return math.isclose(one.value, other.value, rel_tol=_EQUAL)


def _merged(candidates: list[BlimCandidate]) -> list[list[BlimCandidate]]:
    """Equal candidates together. The first has a rule for its line if any has, as a rule follows the data."""
    groups: list[list[BlimCandidate]] = []
    for one in candidates:
        if groups and _equal(groups[-1][0].point, one.point):
            groups[-1].append(one)
        else:
            groups.append([one])
    return [
        sorted(group, key=lambda one: (one.key.startswith("fixed."), one.key, one.name)) for group in groups
    ]


def _about(group: list[BlimCandidate], blim: Point) -> dict[str, object]:
    """One estimate that passes its tests makes the value credible."""
    verdicts = [one.credible for one in group if one.credible is not None]
    return {
        "candidate": ", ".join(one.name for one in group) or "adopted",
        "credible": any(verdicts) if verdicts else None,
        "basis": blim.basis,
        "limit": blim.value,
    }


def _undefined(points: list[Point]) -> Text | None:
    missing: dict[Text, list[str]] = {}
    for point in (point for point in points if not point.exists):
        missing.setdefault(point.basis, []).append(point.name)
    parts = [Text("{names}: {why}", names=names, why=why) for why, names in missing.items()]
    return clauses(parts) if parts else None


def _outcomes(base: Base, candidates: list[BlimCandidate], threads: int) -> Iterator[_Outcome]:
    choices = _with_limits(base, [one.adopted_in(base.settings) for one in candidates])
    for (settings, limits), known in zip(choices, _unmoved(base, choices, threads), strict=True):
        if fault := next(fixed_order(settings), None):
            yield Text("it is not below the fixed {name}", name=fault[0][-1])
            continue
        if breakpoint_is_blim(settings):
            # This stage runs unasked and as one job, so it takes no more than one chunk of replicates.
            options = settings.recruitment
            settings = changed(settings, recruitment=changed(options, draws=min(options.draws, CHUNK)))
        case = Case("blim", "", Text("the decision table"), base.stock, settings)
        outcome = attempt(case, base, threads, {"limits": limits, **known})
        assert outcome is not None
        yield outcome


def _with_limits(base: Base, choices: list[StockSettings]) -> list[tuple[StockSettings, Result]]:
    """Neither the estimates of a limit nor the proxies depend on which is adopted."""
    return [(own, thresholds_of(own.framework, base.stock, own, base.results["limits"])) for own in choices]


def _unmoved(base: Base, choices: list[tuple[StockSettings, Result]], threads: int) -> list[Upstream]:
    """For each choice, the stages that build on the limits and yet need not be run again."""
    results, same_curves = base.results, not breakpoint_is_blim(base.settings)
    if not FRAMEWORKS[base.settings.framework].risk_points:
        # No adopted point is a risk of SSB below the limit. PlotMSY has curves of its own.
        names = ("eqsim", "plotmsy") if same_curves else ("plotmsy",)
        return [{name: results[name] for name in names if name in results}] * len(choices)
    found = {}
    if "plotmsy" in results:
        found["plotmsy"] = with_f05(base, [limit_of(limits) for _, limits in choices])
    if same_curves and f"as_{base.settings.framework}" in results.get("eqsim", Result()).tables:
        found["eqsim"] = with_risk_points(base, choices, threads)
    return [{name: each[i] for name, each in found.items()} for i in range(len(choices))]
