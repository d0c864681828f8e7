"""The stock under its adopted points, from which the stages that test those points start."""

from collections.abc import Mapping
from dataclasses import dataclass

from refpoints.advice.adoption import adopt
from refpoints.advice.harvest_rule import HarvestRule
from refpoints.advice.msy import Findings
from refpoints.config import StockSettings
from refpoints.config.scenarios import Scenario
from refpoints.population import dynamics_of
from refpoints.population.base import Present, Projectable
from refpoints.registry.frameworks import FRAMEWORKS
from refpoints.registry.populations import Ability
from refpoints.stock import Stock
from refpoints.tables.result import Point, Upstream


@dataclass(frozen=True, eq=False)
class ManagedStock:
    """The `population` is that of the `scenario` of the adopted Fmsy. The stock's own biology has none."""

    rule: HarvestRule
    points: Mapping[str, Point]
    scenario: str
    population: Projectable
    start: Present
    findings: Findings

    @property
    def judged(self) -> int:
        """How many years after that of a catch is the spawning by which it is judged.

        It is the same year's only if most of the catch is taken before it.
        """
        return int(self.start.fished_first < 0.5)

    @property
    def rule_ssb(self) -> str | None:
        """Whose spawning the rule sees: `previous_year`, `same_year`, or else that year's at last year's F.

        Where no fish is caught before it, there is no choice to make.
        """
        chosen = self.population.settings.catch_options.rule_ssb
        usual = "previous_year" if self.rule.looks_back else None
        return chosen or usual if self.start.fished_first > 0 else None

    @property
    def ignores_scenario_recruits(self) -> bool:
        """Whether the scenario has a recruitment of its own, which no projection from today takes."""
        return bool(self.population.settings.scenarios.get(self.scenario, Scenario()).recruitment_models())


def managed_stock(stock: Stock, settings: StockSettings, upstream: Upstream) -> ManagedStock:
    findings, result, rule = adopt(stock, settings, upstream)
    points, scenario = {point.name: point for point in result.points}, _scenario(findings)
    population = dynamics_of(
        stock, settings, points[FRAMEWORKS[settings.framework].limit], upstream, scenario
    )
    if not isinstance(population, Projectable):
        raise Ability.PROJECTION.refusal()
    return ManagedStock(rule, points, scenario or "", population, population.present, findings)


def _scenario(findings: Findings) -> str | None:
    """That of the adopted Fmsy. Where none was estimated, it is the one that the analyst prefers."""
    settings, eqsim = findings.settings, findings.screened.select(method="eqsim", name="Fmsy")
    # ICES takes EqSim's Fmsy, or its cap where there is none.
    if FRAMEWORKS[settings.framework].fmsy_from_eqsim and any(
        row.credible or not row.exists for row in eqsim
    ):
        return settings.scenario_of_eqsim()
    fmsy = findings.choose_msy().fmsy
    name = fmsy.scenario if fmsy and fmsy.method != "eqsim" else settings.preferred_scenario
    return name if name in settings.scenarios else None
