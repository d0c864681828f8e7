"""The adopted points of one case, from no more work than they need."""

import traceback
from dataclasses import dataclass, field

from refpoints.advice.adoption import adopt
from refpoints.advice.harvest_rule import HarvestRule, status
from refpoints.advice.msy import ranking_under
from refpoints.config import StockSettings
from refpoints.errors import InputError, UnsupportedError
from refpoints.methods.eqsim.scan import Shocks
from refpoints.recruitment.fitting import fit_recruitment
from refpoints.registry.frameworks import FRAMEWORKS
from refpoints.registry.stages import PROXY_BIOLOGY, STAGES, is_required
from refpoints.stages import running
from refpoints.stages.limits import points_alone
from refpoints.stages.own_settings import own_settings, restricted
from refpoints.stages.robustness.cases import Case, changed
from refpoints.stages.robustness.eqsim import adopted_runs
from refpoints.stock import Stock
from refpoints.tables.result import Point, Result, Upstream
from refpoints.text import Text

_FEWEST_DRAWS = 20


@dataclass(frozen=True)
class Base:
    """The analysis as the config has it. Its cases all meet the same random `shocks` in EqSim."""

    stock: Stock
    settings: StockSettings
    results: Upstream
    shocks: Shocks = field(default_factory=dict)


def attempt(
    case: Case, base: Base, threads: int, known: Upstream | None = None
) -> tuple[list[Point], HarvestRule] | Text | None:
    """`recompute`, where what would stop a user's run is this case's reason."""
    try:
        return recompute(case, base, threads, known)
    except UnsupportedError as error:
        return error.reason
    except InputError as error:
        return Text("the run stops at {key}: “{why}”", key=error.place, why=error.problem)
    except (ArithmeticError, ValueError) as error:
        traceback.print_exc()
        return Text("a calculation fails: “{why}”", why=str(error))


def zone_under(rule: HarvestRule, stock: Stock) -> Text | None:
    """Of the latest SSB of the whole series, whatever years a case removes."""
    return next(iter(status(rule, stock).zone), None)


def recompute(
    case: Case, base: Base, threads: int, known: Upstream | None = None
) -> tuple[list[Point], HarvestRule] | None:
    """The points and the rule; None if the case touches no stage that they come from.

    The values are those of a whole run. The intervals are not, and must not be used. `known` are the
    case's results of any stages that the caller has a quicker way to.
    """
    stages = _Stages(case, base, threads, dict(known or {}), set(known or {}))
    methods = _best_founded_first(case.settings)
    if "eqsim" in stages.results:
        # EqSim is judged by the curves that it drew.
        stages.result("recruitment")
    for name in ("limits", *methods[:1]):
        stages.result(name)
    findings, adopted, rule = adopt(case.stock, case.settings, stages.results)
    if methods[1:] and not any(row.credible for row in findings.screened.select(name="Fmsy")):
        for name in methods[1:]:
            stages.result(name)
        _, adopted, rule = adopt(case.stock, case.settings, stages.results)
    return (adopted.points, rule) if stages.touched else None


def _best_founded_first(settings: StockSettings) -> list[str]:
    """The methods that give an Fmsy. If the first has a credible one, the framework looks at no other."""
    order = [
        *(["eqsim"] if FRAMEWORKS[settings.framework].fmsy_from_eqsim else []),
        *(["projection", "equilibrium"] if settings.scenarios else []),
        *ranking_under(settings.framework),
    ]
    return [name for name in dict.fromkeys(order) if name in settings.chosen_methods()]


@dataclass
class _Stages:
    """Runs each stage of a case when it is first needed, or takes the base's if its inputs are the same."""

    case: Case
    base: Base
    threads: int
    results: dict[str, Result] = field(default_factory=dict)
    touched: set[str] = field(default_factory=set)

    def result(self, name: str) -> Result:
        if name not in self.results:
            upstream = {need: self.result(need) for need in STAGES[name].needs(self.case.settings)}
            if self.touched & upstream.keys() or self._has_other_inputs(name):
                self.touched.add(name)
            self.results[name] = (
                self._run(name, upstream) if name in self.touched else self.base.results[name]
            )
        return self.results[name]

    def _has_other_inputs(self, name: str) -> bool:
        case, base, keys = self.case, self.base, STAGES[name].keys
        of_series = name == "recruitment" or (name == "limits" and not case.settings.proxies.need_biology)
        if name == "limits" and of_series:
            keys = tuple(key for key in keys if key not in PROXY_BIOLOGY)
        same = case.stock.series is base.stock.series if of_series else case.stock is base.stock
        return not same or own_settings(case.settings, keys) != own_settings(base.settings, keys)

    def _run(self, name: str, upstream: Upstream) -> Result:
        stock, settings, keys = self.case.stock, self.case.settings, STAGES[name].keys
        # Only EqSim takes a point from the draws. Elsewhere they give intervals.
        resampled = "eqsim" in settings.chosen_methods() and not settings.recruitment.draws_file
        if name == "limits" or (name == "recruitment" and not resampled):
            settings = changed(settings, recruitment=changed(settings.recruitment, draws=_FEWEST_DRAWS))
        # No other scenario can give a point.
        if (preferred := settings.preferred_scenario) and preferred in settings.scenarios:
            settings = changed(settings, scenarios={preferred: settings.scenarios[preferred]})
        own = restricted(own_settings(settings, keys))
        if name == "limits":
            required = is_required(name, settings)
            return running.attempt(name, stock, lambda: points_alone(stock, own), required=required)
        if name == "recruitment" and resampled:
            blim = upstream.get("limits", Result()).point("Blim")
            return fit_recruitment(stock, own, blim=blim, intervals=False)
        if name == "eqsim" and self.base.results[name].estimates:
            return adopted_runs(stock, own, upstream, self.threads, self.base.results[name], self.base.shocks)
        return running.run_stage(name, stock, settings, upstream, self.threads)
