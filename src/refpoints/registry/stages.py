"""The stages. Each has its entry point in `stages/<name>.py`, and its rule in `workflow/rules/`."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from pathlib import Path
from typing import TYPE_CHECKING

from refpoints.registry.frameworks import FRAMEWORK_KEYS
from refpoints.registry.populations import Ability, Kind
from refpoints.text import Text

if TYPE_CHECKING:
    from refpoints.config import StockSettings

# The assessment's own curve brings its own biology.
_BIOLOGY = ("biology_years", "selectivity_years", "recruitment.models", "recruitment.prefer_own")
# What a projection from today's stock reads.
_START = ("biology_years", "selectivity_years", "recruits", "mohns_rho", "weights")
_TODAY = (*_BIOLOGY, *(f"catch_options.{key}" for key in _START))
# And one with random futures.
_FUTURES = (*_TODAY, "seed", "recruitment.extra_lag", "rule_test.assessment_sd")
_PAIRS = ("recruitment.year_classes", "recruitment.exclude", "recruitment.extra_lag")
# With `recruitment.models`, what the curves are. A limit that is a share of dynamic B0 rests on them.
CURVE_KEYS = ("recruitment.given", "recruitment.breakpoint")
_CHANGE_LIMIT = ("rule_test.change_limit", "rule_test.limit_above")
# What a forecast reads. A framework may judge the stock by one.
_FORECAST = (*_FUTURES, *_CHANGE_LIMIT, "catch_options")
# What says which curves are in use.
_REJECTED = "credibility.reject"
# The preferred scenario, and what it takes to fit its curves.
_SCENARIO = ("scenarios", "preferred_scenario", "limits.spline_df", _REJECTED)
# What `advice.adoption.adopt` reads.
_ADOPTION = (
    *_PAIRS,
    "methods",
    "framework",
    "fixed",
    "proxies",
    *FRAMEWORK_KEYS,
    "credibility",
    "scenarios",
    "preferred_scenario",
)


class Tier(Enum):
    """Where a stage stands in the flow."""

    GROUNDWORK = auto()
    """Runs for every stock that a later stage needs it for."""
    ESTIMATES = auto()
    """A method that estimates. These run side by side, if the stock's `methods` name them."""
    TESTS_POINTS = auto()
    """A method that starts from the adopted points, and so builds on all the estimates."""
    CHECK = auto()
    """Builds on all the estimates too, but runs unasked wherever recruitment is fitted."""
    SELECTION = auto()
    """Builds on everything."""


def always(settings: StockSettings) -> bool:
    return True


def breakpoint_is_blim(settings: StockSettings) -> bool:
    return settings.recruitment.breakpoint == "Blim"


def has_closed_loop(settings: StockSettings) -> bool:
    return settings.index_rules.closed_loop is not None


def fits_recruitment(settings: StockSettings) -> bool:
    """Every method needs the fits, except advice from an index alone."""
    methods = settings.chosen_methods()
    return bool(methods) and (methods != ["index_rules"] or has_closed_loop(settings))


def no_files(settings: StockSettings) -> list[Path]:
    return []


def draws_file(settings: StockSettings) -> list[Path]:
    return [settings.recruitment.draws_file] if settings.recruitment.draws_file else []


def one_part(settings: StockSettings) -> int:
    return 1


def eqsim_parts(settings: StockSettings) -> int:
    return settings.eqsim.jobs


@dataclass(frozen=True)
class Stage:
    """`title` is its name in a sentence, and `keys` are the only settings that it can read.

    It reads the results of the stages in `builds_on`, `only_if` the settings call for them, and the
    user's `files`. `threads` is the most that it can use. With several `parts`, each is a job that calls
    the module's `run_part`, and `run` gets what they return. It runs the stages in `calls` itself.

    It serves the kinds of population that have all the abilities that it `asks` for.
    """

    title: Text
    keys: tuple[str, ...]
    builds_on: tuple[str, ...] = ()
    only_if: Callable[[StockSettings], bool] = always
    tier: Tier = Tier.ESTIMATES
    files: Callable[[StockSettings], list[Path]] = no_files
    threads: int = 1
    parts: Callable[[StockSettings], int] = one_part
    calls: tuple[str, ...] = ()
    asks: tuple[Ability, ...] = ()

    def lacks(self, kind: Kind) -> Ability | None:
        """What keeps it from serving this kind, if anything does."""
        return next((ability for ability in self.asks if ability not in kind.abilities), None)

    def needs(self, settings: StockSettings) -> list[str]:
        """The stages whose results it reads, in the order in which their estimates are listed."""
        gathered = _GATHERS.get(self.tier)
        if gathered is None:
            return list(self.builds_on) if self.only_if(settings) else []
        methods = [name for name in settings.chosen_methods() if STAGES[name].tier in gathered]
        if self.tier == Tier.SELECTION and fits_recruitment(settings):
            methods += [name for name, stage in STAGES.items() if stage.tier == Tier.CHECK]
        return ["recruitment", "limits", *methods] if fits_recruitment(settings) else ["limits", *methods]

    def all_keys(self) -> tuple[str, ...]:
        return (*self.keys, *(key for name in self.calls for key in STAGES[name].keys))


# The stages that a case reruns, to find the points that it would give.
_BEHIND_POINTS = (
    "recruitment",
    "limits",
    "projection",
    "eqsim",
    "plotmsy",
    "equilibrium",
    "steepness",
    "nsr",
)
_GATHERS = {
    Tier.CHECK: (Tier.ESTIMATES,),
    Tier.TESTS_POINTS: (Tier.ESTIMATES,),
    Tier.SELECTION: (Tier.ESTIMATES, Tier.TESTS_POINTS),
}

# In the order of the report's chapters.
STAGES = {
    "recruitment": Stage(
        Text("the stock–recruit analysis"),
        ("seed", "recruitment", "limits.spline_df", _REJECTED),
        builds_on=("limits",),
        only_if=breakpoint_is_blim,
        tier=Tier.GROUNDWORK,
        files=draws_file,
        asks=(Ability.RECRUITS,),
    ),
    # Runs even without the method `limits`, because it also passes on fixed biomass points.
    "limits": Stage(
        Text("the estimation of biomass limits"),
        (
            *_PAIRS,
            *CURVE_KEYS,
            "seed",
            "recruitment.draws",
            "limits",
            "methods",
            "framework",
            "fixed",
            "proxies",
            *FRAMEWORK_KEYS,
            "credibility",
            *_BIOLOGY,
            "scenarios",
            "preferred_scenario",
        ),
        tier=Tier.GROUNDWORK,
    ),
    "equilibrium": Stage(
        Text("the equilibrium analysis"),
        (*_BIOLOGY, "scenarios", _REJECTED),
        builds_on=("recruitment",),
        asks=(Ability.AGES,),
    ),
    "masking": Stage(
        Text("the simulation of a hidden stock–recruit relation"),
        (*_BIOLOGY, "seed", "masking", "recruitment.extra_lag", _REJECTED),
        builds_on=("recruitment",),
        asks=(Ability.AGES,),
    ),
    "nsr": Stage(
        Text("the non-parametric stock–recruit analysis (NSR)"),
        (*_BIOLOGY, *_PAIRS, "seed", "nsr", "recruitment.cap"),
        builds_on=("recruitment",),
        asks=(Ability.RECRUITS,),
    ),
    "steepness": Stage(
        Text("the steepness analysis"),
        (*_BIOLOGY, *_PAIRS, "seed", "recruitment.draws", "steepness", _REJECTED, "credibility.accept"),
        asks=(Ability.AGES,),
    ),
    "projection": Stage(
        Text("the scenario projections"),
        (*_BIOLOGY, "seed", "scenarios", "projection", "recruitment.cap", "recruitment.extra_lag", _REJECTED),
        builds_on=("recruitment",),
        threads=4,
        asks=(Ability.AGES,),
    ),
    "eqsim": Stage(
        Text("EqSim"),
        (
            *_BIOLOGY,
            *_PAIRS,
            "seed",
            "recruitment",
            "eqsim",
            "framework",
            "fixed",
            "proxies",
            *FRAMEWORK_KEYS,
            *_SCENARIO,
        ),
        builds_on=("recruitment", "limits"),
        threads=8,
        parts=eqsim_parts,
        asks=(Ability.AGES,),
    ),
    "plotmsy": Stage(
        Text("PlotMSY"),
        (*_BIOLOGY, *_PAIRS, "seed", "plotmsy", "recruitment.breakpoint", _REJECTED, "credibility.accept"),
        builds_on=("limits",),
        asks=(Ability.AGES,),
    ),
    "index_rules": Stage(
        Text("the index-based rules"),
        (*_TODAY, "seed", "index_rules", "recruitment.extra_lag"),
        builds_on=("recruitment", "limits"),
        only_if=has_closed_loop,
    ),
    "stochsim": Stage(
        Text("StochSim"),
        (*_BIOLOGY, "seed", "stochsim", "recruitment.extra_lag"),
        builds_on=("recruitment", "limits"),
        threads=4,
        asks=(Ability.AGES,),
    ),
    "decisions": Stage(
        Text("the decision table"),
        _ADOPTION,
        tier=Tier.CHECK,
        files=draws_file,
        threads=4,
        calls=_BEHIND_POINTS,
        asks=(Ability.POINTS,),
    ),
    "productivity": Stage(
        Text("the analysis of changes in productivity"),
        _ADOPTION,
        tier=Tier.CHECK,
        files=draws_file,
        threads=4,
        calls=_BEHIND_POINTS,
        asks=(Ability.RECRUITS,),
    ),
    "rule_test": Stage(
        Text("the test of the rule"),
        (*_ADOPTION, *_FUTURES, "rule_test", "catch_options.rule_ssb"),
        tier=Tier.TESTS_POINTS,
        asks=(Ability.PROJECTION,),
    ),
    "rebuilding": Stage(
        Text("the rebuilding analysis"),
        (*_ADOPTION, *_FORECAST, "rebuilding"),
        tier=Tier.TESTS_POINTS,
        asks=(Ability.PROJECTION,),
    ),
    "catch_options": Stage(
        Text("the catch options"),
        (*_ADOPTION, *_FORECAST),
        tier=Tier.TESTS_POINTS,
        asks=(Ability.PROJECTION,),
    ),
    "robustness": Stage(
        Text("the robustness analysis"),
        ("robustness", *_ADOPTION),
        tier=Tier.TESTS_POINTS,
        files=draws_file,
        threads=4,
        calls=_BEHIND_POINTS,
        asks=(Ability.RECRUITS,),
    ),
    # It projects the stock for a year, to tell whether the limit is breached.
    "selection": Stage(
        Text("the choice of reference points"),
        (*_ADOPTION, *_FORECAST),
        tier=Tier.SELECTION,
        files=draws_file,
        calls=("recruitment",),
    ),
}
# What a stock's `methods` can name, and the main ones among them.
METHODS = ("limits", *(name for name, stage in STAGES.items() if stage.tier in _GATHERS[Tier.SELECTION]))
MAIN_METHODS = ("limits", "equilibrium", "eqsim")


def stages_of(settings: StockSettings) -> list[str]:
    """The stages that the final tables build on, each after those that it needs."""

    def through(name: str) -> list[str]:
        return [*(stage for need in STAGES[name].needs(settings) for stage in through(need)), name]

    return list(dict.fromkeys(through("selection")))


def is_required(name: str, settings: StockSettings) -> bool:
    """Whether the run fails when the data cannot support this stage: a main method that the config names."""
    return name in (settings.methods or []) and not is_optional(name)


def is_optional(name: str) -> bool:
    """A method that the report can do without, if it cannot be fitted."""
    return name in METHODS and name not in MAIN_METHODS


def method_name(method: str) -> Text | str:
    return STAGES[method].title if method in STAGES else method
