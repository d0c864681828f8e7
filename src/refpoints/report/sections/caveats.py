"""The warnings of a run, grouped, and ranked by how far they bear on the advice."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from refpoints.text import SEVERITIES, Caveat

# A run's summary ranks with this module, and must not wait for the numerical libraries.
if TYPE_CHECKING:
    from refpoints.report.model.context import Dossier

# Among warnings of one severity, these codes come first, and in this order: the points cannot be used, the
# data contradict themselves, a point lacks evidence, the analyst overrode it, or it is weak.
PRECEDENCE = """
    no_sound_points fit_rejected fit_fails_checklist fit_not_projected
    fixed_out_of_scale no_precautionary_f eqsim_risk_unfished rule_not_precautionary rule_risk_unfished
    points_out_of_order fpa_above_flim fmsy_near_fcrash fmsy_above_fp05 cohorts_contradict_f
    ssb_contradicts_ages totals_contradict_ages catch_out_of_scale numbers_contradict_ssb units_disagree
    numbers_too_small weights_too_large msy_from_proxy points_safeguarded
    no_default_limit points_provisional trigger_provisional series_short status_years_missing
    removal_provisional limit_follows_collapse policy_default rests_on_one_year curves_undetermined
    real_risk_high limits_disagree curves_disagree poorly_determined
    fmsy_uncapped fmsy_held_to_f05 eqsim_ignores_scenarios steepness_ignores_scenarios
    landings_without_maximum bmsy_extrapolated blim_without_plateau breakpoint_not_credible
    blim_not_firm bpa_is_lowest_ssb year_classes_move_blim trigger_raised
    trigger_above_bpa analyst_accepted analyst_rejected stock_type_overridden natural_mortality_replaced
    ssb_not_recomputed at_age_changed ssb_recomputed recruits_before_spawning
    quota_not_taken numbers_from_unfished
    numbers_from_equilibrium productivity_shift years_matter zone_not_firm eqsim_unsettled
    eqsim_flat_yield first_scenario_used scenario_chosen stock_type_suggested depensation
    depends_on_start plotmsy_unconverged last_catch_zero previous_advice_assumed rule_unsuited_to_growth
    previous_advice_far_from_catch index_of_zero index_years_missing index_rule_replaced
    index_rule_without_target method_failed
""".split()  # noqa: SIM905
# These concern estimates that are not adopted, or are in the abstract already, so none is ever the main
# caveat.
ASIDES = (
    "no_sound_points",
    "fit_rejected",
    "series_error_assumed",
    "per_recruit_collapse",
    "per_recruit_above_fmsy",
    "growth_assumed",
    "no_interior_optimum",
    "masking_curve_degenerate",
    "plotmsy_without_series",
    "rule_not_precautionary",
    "rule_risk_unfished",
    "cannot_rebuild",
    "cannot_rebuild_in_time",
)
UNSUPPORTED = "method_unsupported"


def unsupported(analysis: Dossier) -> list[Caveat]:
    """Why a method could not run."""
    return [warning for warning in analysis.selection.warnings if warning.code == UNSUPPORTED]


def assumptions(analysis: Dossier) -> list[Caveat]:
    """What was assumed or noticed in reading the data."""
    return list(dict.fromkeys(analysis.stock.warnings))


def on_results(analysis: Dossier) -> list[Caveat]:
    """All other warnings, gravest first."""
    elsewhere = {*assumptions(analysis), *unsupported(analysis)}
    return ranked(one for one in analysis.selection.warnings if one not in elsewhere)


def main_caveat(analysis: Dossier) -> Caveat | None:
    """The gravest of all. Among notes, one on the results comes before one on the data."""
    from refpoints.report.sections.comparison import disagreement

    found = [*on_results(analysis), disagreement(analysis), *unsupported(analysis), *assumptions(analysis)]
    return min((one for one in found if one and one.code not in ASIDES), key=_rank, default=None)


def serious(warnings: Iterable[Caveat]) -> list[Caveat]:
    """Those that are more than notes, gravest first."""
    return ranked(warning for warning in warnings if warning.severity != "note")


def ranked(warnings: Iterable[Caveat]) -> list[Caveat]:
    return sorted(warnings, key=_rank)


def _rank(warning: Caveat) -> tuple[int, int]:
    place = PRECEDENCE.index(warning.code) if warning.code in PRECEDENCE else len(PRECEDENCE)
    return -SEVERITIES.index(warning.severity), place
