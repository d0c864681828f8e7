"""The corrections and new defaults that move a number of an older version, so that `verify` can name them."""

import re
from dataclasses import dataclass, fields

import numpy as np

from refpoints.archive.comparing import Difference
from refpoints.config import StockSettings
from refpoints.registry.curves import CURVES
from refpoints.stock import AtAge, Series, Stock, Survey
from refpoints.tables import Result

PAGE = "docs/upgrading.md"
INTERVALS = ("lower", "upper")


@dataclass(frozen=True)
class Change:
    """`heading` is its section of the page. Versions in a format before `since` were made without it.

    `moves` is a pattern for what it can move, as "table, row". That is the row's interval if it is a change
    `of_intervals`, and otherwise the rest of the row. It applies only to an analysis with all its `signs`.
    """

    heading: str
    since: int
    moves: str
    signs: tuple[str, ...] = ()
    of_intervals: bool = False


def _estimates(*methods: str) -> str:
    return f"estimates, ({'|'.join(methods)}) .*"


_FROM_TODAY = _estimates("catch_options", "rule_test", "index_rules")
# The adopted points, and all that builds on them.
_ADOPTED = "(reference_points|harvest_rule|status), .*|" + _estimates(
    "catch_options", "rule_test", "robustness"
)
_WITH_EQSIM = f"{_ADOPTED}|{_estimates('eqsim')}"
_ESTIMATED = "(?!series).*"
_SAFEGUARDED = (
    "points_safeguarded msy_from_proxy no_sound_points policy_default blim_not_firm limit_set_aside"
)
_FILLED = "count_by_difference empty_count_is_zero landed_fraction_filled weights_implied weights_from_twin"
_ABOUT = "Intervals lie about their own value"
_READ, _CURVE = "read_differently", "curve_rejected"

CHANGES = (
    Change("SAM's catch is the reported one, and unobserved recruits are assumed", 3, ".*", (_READ, "sam")),
    Change("The test of the rule has ICES's clauses", 3, _estimates("rule_test"), ("ices",)),
    *(
        Change("Stock Synthesis runs keep their groups", 3, ".*", (sign,), of_intervals)
        for sign in ("in_groups", "structure_pooled", "structure_pooled_closely")
        for of_intervals in (False, True)
    ),
    *(
        Change("An empty cell takes what the file says elsewhere", 3, ".*", (_READ, sign))
        for sign in _FILLED.split()
    ),
    Change("Rows that are not history are left out", 3, ".*", (_READ, "rows_not_history")),
    Change("Damaged files are named, and an F needs its ages", 3, ".*", ("side_file_damaged",), True),
    Change(
        "Projections from today take the lag of the pairs",
        3,
        _estimates("rebuilding", "rule_test", "catch_options"),
        ("recruitment_lag_differs",),
    ),
    Change(
        "Every probability is against the adopted number",
        3,
        "(status|decision_table), .*|" + _estimates("rebuilding", "rule_test"),
    ),
    Change(
        "Rebuilding and the test of the rule share their futures",
        3,
        _estimates("rebuilding", "rule_test", "catch_options"),
    ),
    *(
        Change("Default points keep to the stock's history", 3, _ESTIMATED, (sign,))
        for sign in _SAFEGUARDED.split()
    ),
    Change("Productivity is followed by year", 3, "estimates, productivity p", ("yearly_biology",)),
    Change("An index alone gives reference points", 3, "(?!estimates).*", ("series_alone",)),
    Change(_ABOUT, 3, ".*", of_intervals=True),
    Change(_ABOUT, 3, _estimates("eqsim") + "risk_F.*"),
    Change(_ABOUT, 3, _ESTIMATED, ("autocorrelated",)),
    Change("MSYBtrigger rises no higher than the stock has reached", 2, _WITH_EQSIM, ("trigger_held_down",)),
    Change("EqSim projects the preferred scenario", 2, _WITH_EQSIM, ("eqsim_takes_scenario",)),
    Change("A rejected curve leaves all that rests on it", 2, _ESTIMATED, (_CURVE,)),
    *(
        Change("Two more tests of a biomass limit", 2, moves, signs)
        for moves, signs in (
            (_estimates("limits"), ("limit_set_aside",)),
            (_ESTIMATED, ("limit_set_aside", "dfo")),
            # A limit may fail them only in one of the cases.
            (_estimates("robustness"), ("dfo",)),
        )
    ),
    Change("A steepness that the data refute is not credible", 2, _estimates("steepness")),
    Change("Intervals are calibrated", 2, ".*", of_intervals=True),
    Change("Projections start from the assessment's last numbers, SSB and catch", 2, _FROM_TODAY),
    Change("Projections from today begin with recent biology", 2, _FROM_TODAY, ("yearly_biology",)),
    *(
        Change(
            "The rule's catch follows its clauses", 2, _estimates("catch_options.* (rule|.*_edge)"), (sign,)
        )
        for sign in ("ices", "change_limit")
    ),
    *(
        Change(heading, 2, ".*", (_READ, sign))
        for heading, signs in {
            "An older recruitment age leaves out an FLStock's younger ages": (
                "ages_below_recruitment_dropped",
            ),
            "Units in a title, a note or a row above the header are read": (
                "unit_from_title",
                "heading_interpreted",
            ),
            "Landings, discards and catch in numbers are held to each other": ("catch_part_rescaled",),
            "A last F of zero is unknown": ("placeholder_f", "placeholder_f_at_age"),
            "More headings, sheets and files are understood": ("heading_interpreted", "table_interpreted"),
        }.items()
        for sign in signs
    ),
)


def signs_of(stored: Stock, stock: Stock, settings: StockSettings, final: Result) -> set[str]:
    """What tells which changes apply: the framework, the rebuilt warnings' codes, and these facts."""
    facts = {
        _READ: any(
            _differs(getattr(stored, part), getattr(stock, part)) for part in ("series", "at_age", "survey")
        ),
        _CURVE: any(name.rpartition("/")[2] in CURVES for name in settings.credibility.reject),
        "series_alone": stock.series_of is not None,
        "in_groups": bool(stock.at_age and stock.at_age.groups),
        "yearly_biology": stock.at_age is not None and len(stock.at_age.m) > 1,
        "sam": stock.source_format == "SAM",
        "autocorrelated": settings.recruitment.resampling == "autocorrelated",
        "change_limit": settings.rule_test.change_limit is not None,
    }
    codes = (warning.code for warning in final.warnings)
    return {settings.framework, *codes, *(name for name, holds in facts.items() if holds)}


def _differs(old: Series | AtAge | Survey | None, new: Series | AtAge | Survey | None) -> bool:
    """Whether any table that the stored part holds is now read as other numbers."""
    if old is None or new is None:
        return old is not new
    pairs = ((getattr(old, item.name), getattr(new, item.name)) for item in fields(old))
    return any(
        np.shape(other) != one.shape or not np.allclose(one, other, atol=0, equal_nan=True)
        for one, other in pairs
        if isinstance(one, np.ndarray)
    )


def causes(item: Difference, format_version: int, signs: set[str]) -> list[str]:
    """The headings of the changes that can explain a difference."""
    found = (
        change.heading
        for change in CHANGES
        if format_version < change.since
        and signs.issuperset(change.signs)
        and change.of_intervals == (item.column in INTERVALS)
        and re.fullmatch(change.moves, f"{item.table}, {item.row}")
    )
    return list(dict.fromkeys(found))
