"""What the methods found, and the choice of one Fmsy and Bmsy among it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from refpoints.advice.precision import curves_disagree
from refpoints.advice.rivals import at_any_steepness, criterion, p_against_best, rival_values
from refpoints.config import StockSettings
from refpoints.methods.fitted import FITTED
from refpoints.methods.proxies import PROXY, stored_proxy
from refpoints.registry.curves import model_name
from refpoints.registry.frameworks import FRAMEWORKS
from refpoints.registry.stages import method_name
from refpoints.stock import Stock
from refpoints.tables import Estimate, Point, Result
from refpoints.tables.result import PER_YEAR, Upstream, rounded
from refpoints.text import Caveat, Text, caution, grave

# Best founded first: a method that carries the uncertainty of the curves comes before one that does not.
RANKING = ("projection", "eqsim", "plotmsy", "equilibrium", "steepness", "nsr")
# A Bmsy this many times the highest observed SSB is an extrapolation that readers should know of.
_FAR_BEYOND = 1.5
_NEAR_CRASH = 0.9


def ranking_under(framework: str) -> tuple[str, ...]:
    """The framework's own methods come first."""
    return tuple(dict.fromkeys([*FRAMEWORKS[framework].methods, *RANKING]))


@dataclass(frozen=True)
class MsyChoice:
    """`source` names where the estimates come from, or says why there are none."""

    source: Text
    fmsy: Estimate | None = None
    bmsy: Estimate | None = None
    warnings: tuple[Caveat, ...] = ()


@dataclass(frozen=True)
class Findings:
    """`screened` holds every method's estimates, with their verdicts."""

    stock: Stock
    settings: StockSettings
    upstream: Upstream
    screened: Result

    def threshold(self, name: str) -> Point:
        return next(point for point in self.upstream["limits"].points if point.name == name)

    def choose_msy(self, ranking: tuple[str, ...] = RANKING) -> MsyChoice:
        """The credible Fmsy of the preferred scenario, by the best-founded method and best-fitting curve."""
        if self.settings.proxies.Fmsy:
            return self._proxy()
        if self.screened.select(method=FITTED):
            fmsy, bmsy = (self.screened.one(method=FITTED, name=name) for name in ("Fmsy", "Bmsy"))
            return MsyChoice(Text("the production model"), fmsy, bmsy, self._extrapolation(bmsy))
        everything = [row for row in self.screened.select(name="Fmsy") if row.method in ranking]
        if not everything:
            return MsyChoice(Text("no method that estimates Fmsy was run"))
        candidates, warnings = self._of_preferred_scenario(everything)
        credible = [row for row in candidates if row.credible]
        if not credible:
            return MsyChoice(Text("no estimate of Fmsy is credible"))
        fmsy = min(credible, key=lambda row: (ranking.index(row.method), criterion(self.screened, row)))
        bmsy = self.screened.one(method=fmsy.method, scenario=fmsy.scenario, model=fmsy.model, name="Bmsy")
        warnings += tuple(self._disagreement(fmsy, bmsy))
        warnings = (*warnings, *self._extrapolation(bmsy), *self._fragility(fmsy))
        fmsy, bmsy = (at_any_steepness(row, self.upstream) for row in (fmsy, bmsy))
        return MsyChoice(self._source(fmsy), fmsy, bmsy, warnings)

    def _proxy(self) -> MsyChoice:
        """The analyst's proxy comes before any estimate."""
        scenario = self.settings.preferred_scenario or ""
        fmsy, bmsy = (
            Estimate(PROXY, one.name, one.value, one.unit, scenario, reason=one.basis, draws=one.draws)
            for one in (stored_proxy(self.upstream["limits"], name) for name in ("Fmsy", "Bmsy"))
        )
        return MsyChoice(
            Text("{proxy}", proxy=self.settings.proxies.Fmsy), fmsy, bmsy, self._extrapolation(bmsy)
        )

    def _of_preferred_scenario(self, rows: list[Estimate]) -> tuple[list[Estimate], tuple[Caveat, ...]]:
        in_scenarios = [row for row in rows if row.scenario in self.settings.scenarios]
        if not in_scenarios:
            return rows, ()
        # A scenario that fails the projections' screen must not return by way of a simpler method.
        rows = [row for row in in_scenarios if row.method == "projection"] or [
            row for row in in_scenarios if self._has_own_curve(row)
        ]
        name, credible = self.settings.preferred_scenario, [row for row in rows if row.credible]
        warnings: tuple[Caveat, ...] = ()
        if name is None and credible:
            name, warning = self._preferred(credible)
            warnings = (warning,) if len(self.settings.scenarios) > 1 else ()
        return [row for row in rows if row.scenario == name], warnings

    def _has_own_curve(self, row: Estimate) -> bool:
        curves = set(self.settings.scenarios[row.scenario].recruitment_models()) - {"resample"}
        return not curves or row.model in curves

    def _preferred(self, credible: list[Estimate]) -> tuple[str, Caveat]:
        if credible[0].method != "projection":
            name = credible[0].scenario
            return name, caution(
                "first_scenario_used",
                "No scenario is preferred, so the first credible one, {scenario}, is used.",
                scenario=name,
                hint=Text("Choose one with preferred_scenario."),
            )
        runs = self.upstream["projection"].tables["runs"].set_index("scenario")
        best = min(
            credible,
            key=lambda row: (runs.depends_on_start[row.scenario], not runs.random_m[row.scenario], row.value),
        )
        return best.scenario, caution(
            "scenario_chosen",
            "The analyst preferred no scenario, so {scenario} was chosen from the credible ones: "
            "first for not depending on the start, then for a random M, then for the lowest Fmsy.",
            scenario=best.scenario,
            hint=Text("Choose one with preferred_scenario."),
        )

    def _disagreement(self, *rows: Estimate) -> Iterator[Caveat]:
        p, tests = p_against_best(self.screened, self.upstream), self.settings.credibility
        for row in rows:
            yield from curves_disagree(row, rival_values(self.screened, row, p, tests.significance), tests)

    def _source(self, row: Estimate) -> Text:
        source = Text("{method}", method=method_name(row.method))
        if row.model:
            source = Text("{source} with the {model} curve", source=source, model=model_name(row.model))
        if row.scenario in self.settings.scenarios:
            source = Text("{source}, scenario {scenario}", source=source, scenario=row.scenario)
        return source

    def _crash(self, fmsy: Estimate) -> float:
        if fmsy.method == "projection":
            return float(
                self.upstream["projection"].tables["runs"].set_index("scenario").f_crash[fmsy.scenario]
            )
        rows = self.screened.select(
            method=fmsy.method, scenario=fmsy.scenario, model=fmsy.model, name="Fcrash"
        )
        return rows[0].value if rows else math.nan

    def _fragility(self, fmsy: Estimate) -> Iterator[Caveat]:
        crash = self._crash(fmsy)
        if fmsy.value > _NEAR_CRASH * crash:
            yield grave(
                "fmsy_near_fcrash",
                "The estimate of Fmsy is at or close to Fcrash ({crash}), so a slightly higher F would "
                "collapse the stock.",
                crash=rounded(crash, PER_YEAR),
            )
        slopes = self.screened.select(method="recruitment", name="a")
        if fmsy.method != "steepness" and slopes and all(row.credible is False for row in slopes):
            yield caution(
                "curves_undetermined",
                "The data determine none of the stock–recruit curves, so Fmsy rests on their assumed shapes.",
            )

    def _extrapolation(self, bmsy: Estimate) -> tuple[Caveat, ...]:
        ratio = math.nan if self.stock.series is None else bmsy.value / np.nanmax(self.stock.series.ssb)
        if not ratio > _FAR_BEYOND:
            return ()
        return (
            caution(
                "bmsy_extrapolated",
                "Bmsy is {ratio:.1f} times the highest observed SSB, so it is an extrapolation.",
                ratio=ratio,
            ),
        )
