"""The decisions that a meeting must take, from the run's findings and the codes of its warnings."""

from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from refpoints.advice.soundness import NO_SOUND_POINTS
from refpoints.methods.fitted import FIT_REJECTED
from refpoints.report.model.content import sentences
from refpoints.report.model.context import Dossier
from refpoints.report.model.quantities import rounded, with_unit
from refpoints.report.sections.caveats import ranked
from refpoints.tables.result import SSB, TONNES
from refpoints.text import Caveat, Text

# A warning can quote a user's words, or a program's, at any length. One that is longer is left to the report.
_LONGEST = 400


class Question(NamedTuple):
    """What to decide, and the codes of the warnings that raise it."""

    asks: Text
    codes: str


class Decision(NamedTuple):
    asks: Text
    evidence: Text | None
    grave: bool = False

    @property
    def text(self) -> Text:
        return sentences(self.asks, self.evidence)


ON_LIMIT = (
    "limit_follows_collapse points_provisional no_default_limit "
    "blim_not_firm limits_disagree stock_type_suggested stock_type_overridden breakpoint_not_credible "
    "blim_without_plateau bpa_is_lowest_ssb year_classes_move_blim"
)
ON_INDEX_RULE = "rule_unsuited_to_growth index_rule_replaced rb_last_resort index_rule_without_target"
FAILED_RULE = Question(
    Text("Decide whether to change the harvest rule."), "rule_not_precautionary rule_risk_unfished"
)
REBUILDING = Question(
    Text("Decide how the stock is to be rebuilt."),
    "cannot_rebuild cannot_rebuild_in_time rebuilding_plan_needed stock_overfished rebuilding_target_low",
)
# In the order of the page, after any that are grave, and after the limit and a rebuilding plan.
QUESTIONS = (
    Question(Text("Decide whether to accept the model's fit."), "fit_fails_checklist"),
    FAILED_RULE,
    Question(Text("Settle the points that are out of order."), "points_out_of_order fpa_above_flim"),
    Question(
        Text("Decide which period of productivity the points should describe."),
        "years_matter",
    ),
    Question(
        Text("Decide whether the points for F are cautious enough."),
        "no_precautionary_f eqsim_risk_unfished fmsy_above_fp05 fmsy_near_fcrash real_risk_high "
        "fmsy_uncapped fmsy_held_to_f05",
    ),
    Question(Text("Choose the scenario."), "scenario_chosen first_scenario_used"),
    Question(
        Text("Choose the basis of Fmsy."),
        "curves_undetermined curves_disagree landings_without_maximum eqsim_flat_yield",
    ),
    Question(
        Text("Accept the default, or set another value."),
        "policy_default msy_from_proxy points_safeguarded council_default recruits_before_1977 "
        "trigger_provisional",
    ),
    Question(Text("Choose the period of the removal reference."), "removal_provisional"),
    Question(
        Text("Decide whether the points are firm enough to adopt."),
        "rests_on_one_year zone_not_firm poorly_determined series_short status_years_missing",
    ),
    Question(Text("Decide whether MSYBtrigger should be above Bpa."), "trigger_raised trigger_above_bpa"),
    Question(
        Text("Confirm the catch that the advice starts from."),
        "previous_advice_assumed previous_advice_far_from_catch last_catch_zero",
    ),
    Question(
        Text("Decide whether the data can bear the advice."),
        "index_years_missing index_of_zero mean_length_old mean_length_below_lc",
    ),
    Question(
        Text("Fix the rule's values for later years."), "index_trigger_from_data harvest_rate_from_data"
    ),
)
CODES = {
    # The page opens with this one.
    NO_SOUND_POINTS,
    *f"{ON_LIMIT} {ON_INDEX_RULE}".split(),
    *(code for question in (REBUILDING, *QUESTIONS) for code in question.codes.split()),
}


def decisions(analysis: Dossier) -> list[Decision]:
    """Gravest first. Every grave warning raises one, whatever its code."""
    warnings = ranked(analysis.selection.warnings)
    faults = [
        Decision(Text("Resolve a fault before the results are used."), _brief(warning), grave=True)
        for warning in warnings
        if warning.severity == "grave" and warning.code not in CODES
    ]
    if any(warning.code == FIT_REJECTED for warning in warnings):
        return [
            Decision(Text("Decide on another basis for advice, or have the model fitted again."), None, True)
        ]
    own = list(_on_points(analysis)) if analysis.selection.points else []
    own += _index_rule(analysis) if analysis.kind.by_proxies else ()
    asked = [decision for question in QUESTIONS if (decision := raised(analysis, question))]
    return sorted([*faults, *own, *asked], key=lambda decision: not decision.grave)


def raised(analysis: Dossier, question: Question) -> Decision | None:
    if (warning := _gravest(analysis, question.codes)) is None:
        return None
    return Decision(question.asks, _brief(warning), warning.severity == "grave")


def breached(analysis: Dossier) -> bool:
    """Whether the rebuilding analysis ran, and found that the stock needs a plan."""
    return analysis.ran("rebuilding") and bool(analysis.results["rebuilding"].tables["plan"].breached.iloc[0])


def _gravest(analysis: Dossier, codes: str) -> Caveat | None:
    return next((one for one in ranked(analysis.selection.warnings) if one.code in codes.split()), None)


def _brief(warning: Caveat | None) -> Text | None:
    if warning is None or len(warning.render()) <= _LONGEST:
        return warning
    return Text("The report's discussion gives the reason.")


def _on_points(analysis: Dossier) -> Iterator[Decision]:
    doubt = _brief(_gravest(analysis, ON_LIMIT))
    limit = analysis.framework.limit
    if not analysis.limit > 0:
        asks = Text("Set {limit_name}, which has no value.")
    elif not analysis.is_fixed(limit):
        asks = Text("Adopt {limit_name}, or choose another.")
    else:
        asks = Text("Confirm the {limit_name} that the analyst fixed.")
    if not (analysis.framework.by_policy and analysis.limit > 0):
        yield Decision(asks, sentences(*_candidates(analysis), doubt))
    if plan := raised(analysis, REBUILDING):
        yield plan
    elif breached(analysis):
        yield Decision(
            Text("Agree the rebuilding plan's target and timeline, and a catch that meets them."), None
        )
    lacking = [p.name for p in analysis.selection.points if not p.exists and p.name != limit]
    # A framework may have no use for some of its points beside a model's own.
    if lacking and not analysis.kind.by_model:
        yield Decision(Text("Decide how to set {names}, for which no value was found.", names=lacking), None)


def _candidates(analysis: Dossier) -> Iterator[Text]:
    """How far the rows of the decision table differ, and whether that decides the stock's status."""
    table, status = (analysis.selection.tables.get(name) for name in ("decision_table", "status"))
    if table is None:
        return
    values = table[analysis.framework.limit][[_stands(analysis, row) for _, row in table.iterrows()]]
    if values.nunique() < 2:
        return
    yield Text(
        "The candidates that the data do not rule out run from {low} to {high}.",
        low=rounded(values.min()),
        high=with_unit(values.max(), SSB),
    )
    if status is None or status.empty:
        return
    below = int((values > status.ssb.iloc[0]).sum())
    if below == 0:
        yield Text("The stock is not below any of them.")
    elif below == len(values):
        yield Text("The stock is below all of them.")
    else:
        yield Text(
            "The stock is below {some} of these {n}, so the choice decides its status.",
            some=below,
            n=len(values),
        )


def _stands(analysis: Dossier, row: pd.Series) -> bool:
    """A rejected estimate does not, and nor does the limit of a stock type that the pairs do not suggest."""
    if row.adopted or not (pd.isna(row.credible) or row.credible):
        return bool(row.adopted)
    types = analysis.results["limits"].tables.get("stock_type")
    suggested = [] if types is None else [f"type {int(kind)}" for kind in types.suggested]
    return any(name in suggested or not name.startswith("type ") for name in row.candidate.split(", "))


def _index_rule(analysis: Dossier) -> Iterator[Decision]:
    if not analysis.ran("index_rules"):
        return
    advice = analysis.results["index_rules"].tables["advice"]
    others = advice.catch[~advice.adopted.astype(bool)].dropna()
    spread = Text(
        "The other rules give from {low} to {high}.",
        low=rounded(others.min()),
        high=with_unit(others.max(), TONNES),
    )
    doubt = _brief(_gravest(analysis, ON_INDEX_RULE))
    yield Decision(
        Text("Confirm the choice of rule."), sentences(doubt, spread if others.nunique() > 1 else None)
    )
