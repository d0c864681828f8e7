"""The advice frameworks, and the final tables."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any

from refpoints.measures import PER_YEAR, SSB
from refpoints.text import Text


class Role(Enum):
    """The part that a point plays. Every framework fills the first five, and a point may play several."""

    LIMIT = auto()
    TRIGGER = auto()
    """The SSB below which the rule cuts F."""
    TARGET_BIOMASS = auto()
    """Bmsy, or what stands for it."""
    LIMIT_F = auto()
    TARGET_F = auto()
    PRECAUTIONARY_BIOMASS = auto()
    HEALTHY = auto()
    """An SSB that is found apart from Bmsy, and that a credible Bmsy must reach."""
    PRECAUTIONARY_F = auto()
    LOWER_F = auto()
    UPPER_F = auto()
    """With `LOWER_F`, the ends of a range about the target."""
    FLOOR_F = auto()
    """The F below the limit. It is a policy and never an estimate, and may be zero."""
    UNFISHED = auto()
    """B0."""


class Declared:
    """A framework's point. The glossary and the config's key under `fixed` both give its `meaning`."""

    def __init__(self, unit: str, meaning: Text, *roles: Role) -> None:
        self.unit, self.meaning, self.roles = unit, meaning, roles


@dataclass(frozen=True)
class Framework:
    """`rules` names its `advice.frameworks.base.Rules`, and `chapter` what writes its part of the report.

    Fixed values of its `points` must keep each `order`, as in "Blim < Busr <= Btar". It reads the config's
    blocks in `keys`. Its report shows what the frameworks that it is `compared_with` would adopt.

    `risk_points` are those of EqSim's that it adopts, each of which costs a simulation: `Fp05` under its own
    trigger, and `F50_Blim`. They are run for its own stocks and for those that are compared with it.

    Its own `methods` run by default, and their Fmsy comes before any other method's. With `fmsy_from_eqsim`,
    EqSim's comes even before a scenario's. With `by_stock_type`, its limit needs no estimate but those of
    the stock types. `tables` has the columns of the final tables that it alone fills.

    With `rebuilding_plans`, a stock at or below the limit must have one. `risk_tolerance` is the yearly
    chance of SSB below the limit that it accepts of a rule. Its report has the `series` above its title,
    and is set on `paper`, which is "letter" or "a4".

    Its `defaults` are written as a stock's keys are, and replace the usual ones. Any `main_methods` run by
    default in place of the usual ones. If its limit is set `by_policy`, there are no candidates to choose
    among, and no test of its soundness.
    """

    title: Text
    rules: str
    points: Mapping[str, Declared]
    order: tuple[str, ...] = ()
    keys: tuple[str, ...] = ()
    compared_with: tuple[str, ...] = ()
    chapter: str = "refpoints.report.frameworks.plain:advice"
    risk_points: tuple[str, ...] = ()
    methods: tuple[str, ...] = ()
    fmsy_from_eqsim: bool = False
    by_stock_type: bool = False
    rebuilding_plans: bool = False
    risk_tolerance: float = 0.05
    series: Text = field(default_factory=lambda: Text("Research document"))
    paper: str = "letter"
    tables: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    defaults: Mapping[str, Any] = field(default_factory=dict)
    main_methods: tuple[str, ...] | None = None
    by_policy: bool = False

    def names(self, *roles: Role) -> list[str]:
        """Of its points that play these roles, in the order of the roles."""
        found = (name for role in roles for name, point in self.points.items() if role in point.roles)
        return list(dict.fromkeys(found))

    @property
    def limit(self) -> str:
        return self.names(Role.LIMIT)[0]

    @property
    def trigger(self) -> str:
        return self.names(Role.TRIGGER)[0]

    @property
    def bmsy(self) -> str:
        return self.names(Role.TARGET_BIOMASS)[0]

    @property
    def limit_f(self) -> str:
        return self.names(Role.LIMIT_F)[0]

    @property
    def target(self) -> str:
        """The F to aim for."""
        return self.names(Role.TARGET_F)[0]


_BLIM = Declared(
    SSB, Text("Limit SSB, below which recruitment or productivity is likely to be impaired"), Role.LIMIT
)
_BMSY = Declared(SSB, Text("Long-term SSB when fishing at Fmsy"), Role.TARGET_BIOMASS)
_BTRIGGER = Declared(SSB, Text("SSB below which the harvest rule cuts F"), Role.TRIGGER)
_FLIM = Declared(PER_YEAR, Text("Limit F"), Role.LIMIT_F)
_FTARGET = Declared(PER_YEAR, Text("Target F"), Role.TARGET_F)
_RANGE = Text("Ends of the range of F that gives at least 95% of MSY, before any cap")
_B0 = Declared(SSB, Text("Equilibrium SSB without fishing"), Role.UNFISHED)
_MSST = Declared(SSB, Text("Minimum stock size threshold, below which the stock is overfished"), Role.LIMIT)
_MFMT = Declared(
    PER_YEAR, Text("Maximum fishing mortality threshold, above which there is overfishing"), Role.LIMIT_F
)
_FABC = Declared(PER_YEAR, Text("Highest F of the acceptable biological catch"), Role.TARGET_F)
_TARGET = Text("Target SSB, which stands for the long-term SSB at Fmsy")
_TARGET_AND_TRIGGER = Declared(SSB, _TARGET, Role.TRIGGER, Role.TARGET_BIOMASS)


def _council(
    title: Text,
    rules: str,
    chapter: str,
    points: Mapping[str, Declared],
    order: tuple[str, ...],
    catch_options: Mapping[str, Any],
    **defaults: Any,
) -> Framework:
    """A US council's. Its catches have the biology and the fishing pattern of its MFMT."""
    same_biology = dict.fromkeys(("biology_years", "selectivity_years"), "long_term")
    return Framework(
        title,
        f"refpoints.advice.frameworks.{rules}",
        points,
        order,
        keys=("us",),
        chapter=f"refpoints.report.frameworks.us:{chapter}",
        risk_tolerance=0.5,
        defaults={
            "biology_years": 5,
            "selectivity_years": 5,
            "catch_options": {**same_biology, **catch_options},
            "rebuilding": {"target": "Bmsy", "timeline": "Tmax"},
            **defaults,
        },
        main_methods=("equilibrium", "catch_options"),
        by_policy=True,
    )


FRAMEWORKS = {
    "dfo": Framework(
        Text("DFO"),
        "refpoints.advice.frameworks.dfo:RULES",
        {
            "Blim": _BLIM,
            "Busr": Declared(
                SSB,
                Text("Upper stock reference, the SSB at which the healthy zone begins"),
                Role.TRIGGER,
                Role.HEALTHY,
            ),
            "Btar": Declared(SSB, Text("Target SSB"), Role.TARGET_BIOMASS),
            "Flim": _FLIM,
            "Ftar": _FTARGET,
            "Fcz": Declared(PER_YEAR, Text("F in the critical zone"), Role.FLOOR_F),
        },
        order=("Blim < Busr <= Btar", "Fcz <= Ftar <= Flim"),
        compared_with=("ices", "nafo"),
        chapter="refpoints.report.frameworks.dfo:advice",
        rebuilding_plans=True,
        risk_tolerance=0.25,
        series=Text("CSAS-style research document"),
    ),
    "ices": Framework(
        Text("ICES"),
        "refpoints.advice.frameworks.ices:RULES",
        {
            "Blim": _BLIM,
            "Bpa": Declared(
                SSB, Text("Blim with a margin for the assessment's error"), Role.PRECAUTIONARY_BIOMASS
            ),
            "MSYBtrigger": _BTRIGGER,
            "Flim": _FLIM,
            "Fpa": Declared(PER_YEAR, Text("Precautionary F, which caps Fmsy"), Role.PRECAUTIONARY_F),
            "Fmsy": Declared(PER_YEAR, Text("F that gives the highest long-term yield"), Role.TARGET_F),
            "Flower": Declared(PER_YEAR, _RANGE, Role.LOWER_F),
            "Fupper": Declared(PER_YEAR, _RANGE, Role.UPPER_F),
            "Bmsy": _BMSY,
            "B0": _B0,
        },
        order=("Blim <= Bpa", "Blim <= MSYBtrigger", "Fpa <= Flim", "Flower <= Fmsy <= Fupper"),
        keys=("ices",),
        compared_with=("dfo", "nafo"),
        chapter="refpoints.report.frameworks.ices:advice",
        risk_points=("Fp05", "F50_Blim"),
        fmsy_from_eqsim=True,
        by_stock_type=True,
        paper="a4",
        tables={"fmsy_range": ("name", "uncapped", "cap", "adopted")},
    ),
    "nafo": Framework(
        Text("NAFO"),
        "refpoints.advice.frameworks.nafo:RULES",
        {"Blim": _BLIM, "Btrigger": _BTRIGGER, "Bmsy": _BMSY, "Flim": _FLIM, "Ftarget": _FTARGET},
        order=("Blim < Btrigger <= Bmsy", "Ftarget <= Flim"),
        compared_with=("dfo", "ices"),
        chapter="refpoints.report.frameworks.nafo:advice",
        methods=("steepness",),
        risk_tolerance=0.1,
        tables={
            "leaf": ("ssb", "f", "f_lower", "f_upper"),
            "points_by_fit": ("biology", "model", "Fmsy", "Bmsy", "MSY", "Blim", "Btrigger", "Ftarget"),
            "leaves_by_fit": ("ssb", "f", "f_lower", "f_upper", "biology", "model"),
        },
    ),
    "us_pacific": _council(
        Text("US Pacific"),
        "us_pacific:RULES",
        "pacific",
        {
            "MSST": _MSST,
            "Bmsy": _TARGET_AND_TRIGGER,
            "Bcutoff": Declared(SSB, Text("SSB below which the annual catch limit is zero")),
            "B0": _B0,
            "MFMT": _MFMT,
            "Ftarget": _FTARGET,
        },
        ("MSST < Bmsy < B0", "Bcutoff < Bmsy", "Ftarget <= MFMT"),
        {"years": 10, "recruitment": "assessment"},
        recruitment={"prefer_own": True},
    ),
    "us_north_pacific": _council(
        Text("US North Pacific"),
        "us_north_pacific:RULES",
        "north_pacific",
        {
            "MSST": _MSST,
            "Bmsy": Declared(SSB, _TARGET, Role.TARGET_BIOMASS),
            "B40": Declared(SSB, Text("B40%, below which the F of both OFL and ABC is cut"), Role.TRIGGER),
            "B0": _B0,
            "MFMT": _MFMT,
            "Fabc": _FABC,
        },
        ("MSST < Bmsy <= B40 < B0", "Fabc <= MFMT"),
        {"years": 2, "recruitment": "fitted_mean", "rule_ssb": "same_year"},
    ),
    "us_new_england": _council(
        Text("US New England"),
        "us_northeast:NEW_ENGLAND",
        "new_england",
        {"MSST": _MSST, "Bmsy": _TARGET_AND_TRIGGER, "MFMT": _MFMT, "Fabc": _FABC},
        ("MSST < Bmsy", "Fabc <= MFMT"),
        {"years": 3},
    ),
    "us_mid_atlantic": _council(
        Text("US Mid-Atlantic"),
        "us_northeast:MID_ATLANTIC",
        "mid_atlantic",
        {"MSST": _MSST, "Bmsy": _TARGET_AND_TRIGGER, "MFMT": _MFMT, "Ftarget": _FTARGET},
        ("MSST < Bmsy", "Ftarget <= MFMT"),
        {"years": 3},
    ),
}
# A name has one unit in every framework, and one framework's limit is no other point of another.
POINTS = {name: point for one in reversed(FRAMEWORKS.values()) for name, point in one.points.items()}
LIMITS = {one.limit for one in FRAMEWORKS.values()}
FRAMEWORK_KEYS = tuple(dict.fromkeys(key for one in FRAMEWORKS.values() for key in one.keys))
FRAMEWORK_TABLES = {name: columns for one in FRAMEWORKS.values() for name, columns in one.tables.items()}
# `Blim` holds the limit, whatever its name. The framework's own points follow it.
DECISION_COLUMNS = (
    *("candidate", "adopted", "credible", "basis", "share_of_b0", "Blim"),
    *("unfished_ssb", "unit", "zone", "p_below_blim", "reason", "config"),
)
PRINTED_COLUMNS = ("name", "unit", "printed", "ours", "difference", "doubt")
# The final tables that not every run fills.
OPTIONAL_TABLES = {**FRAMEWORK_TABLES, "decision_table": DECISION_COLUMNS, "assessment": PRINTED_COLUMNS}
FINAL_TABLES = (
    *("reference_points", "estimates", "harvest_rule", "status", "warnings"),
    *("comparison", "spread", "frameworks", *OPTIONAL_TABLES),
)


def compared(own: str) -> list[str]:
    """The frameworks whose points a run under `own` gives, itself included."""
    return [name for name in FRAMEWORKS if name in (own, *FRAMEWORKS[own].compared_with)]
