"""A stock's settings, and the whole config."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import Field, StringConstraints, model_validator

from refpoints.config.advice import CredibilitySettings, Fixed
from refpoints.config.base import Block, Whole, YearWindow, merged
from refpoints.config.catch_options import CatchOptionsSettings
from refpoints.config.data import DataSettings
from refpoints.config.document import DocumentSettings, FrenchWords
from refpoints.config.eqsim import EqsimSettings
from refpoints.config.ices import IcesSettings
from refpoints.config.index_rules import IndexRulesSettings
from refpoints.config.methods import (
    LimitsSettings,
    MaskingSettings,
    NsrSettings,
    ProjectionSettings,
    RobustnessSettings,
    SteepnessSettings,
    StochsimSettings,
)
from refpoints.config.plotmsy import PlotmsySettings
from refpoints.config.proxies import Proxies
from refpoints.config.rebuilding import RebuildingSettings
from refpoints.config.recruitment import RecruitmentSettings
from refpoints.config.report import ReportSettings
from refpoints.config.rule_test import RuleTestSettings
from refpoints.config.scenarios import Scenario, ScenarioGrid
from refpoints.config.us import UsSettings
from refpoints.registry.frameworks import FRAMEWORKS
from refpoints.registry.populations import Kind
from refpoints.registry.stages import MAIN_METHODS, METHODS

# Among `methods`, it stands for those that run where the key is unset.
USUAL = "usual"
if TYPE_CHECKING:
    Method = str
    Framework = str
else:
    Method = Literal[(USUAL, *METHODS)]
    Framework = Literal[tuple(FRAMEWORKS)]
# The keys that change the biology or the curves, and so decline a default of the assessment's own.
_OWN_WAY = {
    *("biology_years", "selectivity_years", "natural_mortality", "at_age_changes", "discards_landed_from"),
    *(
        "f_before_spawning",
        "m_before_spawning",
        "recruitment_age",
        "models",
        "given",
        "draws_file",
        "breakpoint",
    ),
}
StockId = Annotated[str, StringConstraints(pattern=r"^[A-Za-z0-9_][A-Za-z0-9_.-]*$")]


class StockSettings(DataSettings):
    """All the settings of one stock, with `defaults` and the top-level `seed` merged in."""

    name: str | None = None
    """The stock's name in the report. Unset, it is the id."""
    notes: list[str] = []
    """Caveats in your own words, which the report shows with its data. The first is in the abstract too."""
    french: FrenchWords = FrenchWords()
    document: DocumentSettings = DocumentSettings()
    seed: Whole = 1
    """Seed of all random numbers. Unset, it is the top-level seed."""
    biology_years: YearWindow = 10
    """Years of weights, maturity and M: the last N, [first, last], or all. In the US it defaults to 5."""
    selectivity_years: YearWindow = 10
    """Years of selectivity and discarding: the last N, [first, last], or all. In the US it defaults to 5."""
    framework: Framework = "dfo"
    """Whose rules turn the estimates into reference points."""
    fixed: Fixed = Fixed()
    """Accepted values, used in place of estimates."""
    proxies: Proxies = Proxies()
    methods: list[Method] | None = None
    """All the methods to run. Unset, those of limits, equilibrium and eqsim that the data support; with
    steepness under NAFO, projection where a scenario needs it, and index_rules for an index or a
    closed loop. In the US, equilibrium and catch_options replace the first three. In the list, `usual`
    stands for those, as in [usual, catch_options]."""
    recruitment: RecruitmentSettings = RecruitmentSettings()
    limits: LimitsSettings = LimitsSettings()
    eqsim: EqsimSettings = EqsimSettings()
    projection: ProjectionSettings = ProjectionSettings()
    steepness: SteepnessSettings = SteepnessSettings()
    masking: MaskingSettings = MaskingSettings()
    plotmsy: PlotmsySettings = PlotmsySettings()
    stochsim: StochsimSettings = StochsimSettings()
    ices: IcesSettings = IcesSettings()
    us: UsSettings = UsSettings()
    nsr: NsrSettings = NsrSettings()
    index_rules: IndexRulesSettings = IndexRulesSettings()
    robustness: RobustnessSettings = RobustnessSettings()
    rule_test: RuleTestSettings = RuleTestSettings()
    rebuilding: RebuildingSettings = RebuildingSettings()
    catch_options: CatchOptionsSettings = CatchOptionsSettings()
    credibility: CredibilitySettings = CredibilitySettings()
    scenarios: dict[str, Scenario] = {}
    """Alternative futures, by name. With none there is one, `base`."""
    scenario_grid: ScenarioGrid | list[ScenarioGrid] | None = None
    """More scenarios, one for each combination of values; or a list of such grids."""
    preferred_scenario: str | None = None
    """The scenario whose Fmsy and Bmsy are adopted, and which EqSim projects."""

    @model_validator(mode="before")
    @classmethod
    def _with_frameworks_defaults(cls, given: Any) -> Any:
        """They are stored as if they had been written, so a stored config keeps them."""
        framework = FRAMEWORKS.get(str(given.get("framework"))) if isinstance(given, dict) else None
        if framework is None:
            return given
        curves = given.get("recruitment")
        keys = {*given, *(curves if isinstance(curves, dict) else ())}
        own_way = {"recruitment": {"prefer_own": False}} if keys & _OWN_WAY else {}
        return merged(merged(dict(framework.defaults), own_way), given)

    @model_validator(mode="after")
    def _expand_grid(self) -> Self:
        """From here on, the grid's scenarios are like any others."""
        grids, scenarios = self.scenario_grid or [], dict(self.scenarios)
        for grid in grids if isinstance(grids, list) else [grids]:
            more = grid.scenarios()
            if both := sorted(more.keys() & scenarios.keys()):
                raise ValueError(f"`scenario_grid` makes a second scenario `{both[0]}`; rename one of them")
            scenarios |= more
        vars(self).update(scenarios=scenarios, scenario_grid=None)
        return self

    @model_validator(mode="after")
    def _resolve_tolerance(self) -> Self:
        """So a stored config keeps the tolerance that it was judged by, whatever the default becomes."""
        if self.rule_test.risk_tolerance is None:
            own = {"risk_tolerance": FRAMEWORKS[self.framework].risk_tolerance}
            vars(self).update(rule_test=self.rule_test.model_copy(update=own))
        return self

    def chosen_methods(self) -> list[str]:
        return self._with_usual(self._usual_methods() if self.wants_usual() else [])

    def wants_usual(self) -> bool:
        return self.methods is None or USUAL in self.methods

    def _with_usual(self, usual: Sequence[str]) -> list[str]:
        listed = [USUAL] if self.methods is None else self.methods
        return list(dict.fromkeys(one for name in listed for one in (usual if name == USUAL else [name])))

    def _usual_methods(self) -> list[str]:
        extra = {
            "projection": any(scenario.needs_projection() for scenario in self.scenarios.values()),
            **dict.fromkeys(FRAMEWORKS[self.framework].methods, True),
            "index_rules": self._wants_index_rules(),
        }
        main = FRAMEWORKS[self.framework].main_methods or MAIN_METHODS
        return [*main, *(name for name, wanted in extra.items() if wanted)]

    def _wants_index_rules(self) -> bool:
        """The plan asks this, with all the settings. A job is given neither key, and has no need of them."""
        data, options = vars(self).get("data"), vars(self).get("index_rules")
        return bool(getattr(data, "index", None) or getattr(options, "closed_loop", None))

    def for_population(self, kind: Kind | None) -> Self:
        """With that kind's own methods as the usual ones."""
        if kind is None or kind.methods is None or not self.wants_usual():
            return self
        asked = ["index_rules"] if self.index_rules != IndexRulesSettings() else []
        return self.model_copy(update={"methods": self._with_usual([*kind.methods, *asked])})

    def scenario_of_eqsim(self) -> str | None:
        """None for the stock as it is."""
        return self.preferred_scenario if self.preferred_scenario in self.scenarios else None

    def scenarios_or_base(self) -> dict[str, Scenario]:
        return self.scenarios or {"base": Scenario()}

    @model_validator(mode="after")
    def _keeps_every_note_in_french(self) -> Self:
        if self.french.notes is not None and len(self.french.notes) != len(self.notes):
            raise ValueError("`french.notes` and `notes` differ in length; give each note in both languages")
        return self

    def worded_in(self, language: str) -> Self:
        """These settings with the name and notes of that language's report."""
        return self.model_copy(update=self.french.model_dump(exclude_none=True)) if language == "fr" else self


class Config(Block):
    """A whole config file."""

    seed: Whole = 1
    """Seed of all random numbers."""
    report: ReportSettings = ReportSettings()
    stocks: Annotated[dict[StockId, StockSettings], Field(min_length=1)]
    """The stocks, by id."""
