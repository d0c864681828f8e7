"""Checks across keys. They are not validators, because a job rebuilds only part of the settings."""

from collections.abc import Callable, Iterator
from itertools import pairwise

from refpoints.config.errors import suggest
from refpoints.config.sizes import too_large
from refpoints.config.source import Key
from refpoints.config.stock import Config, StockSettings
from refpoints.registry.curves import OWN
from refpoints.registry.frameworks import FRAMEWORKS

# The key, the problem and the cure.
Fault = tuple[Key, str, str]
# These files stand beside the stocks' folders.
_RESERVED = ("readme.md", "index.html")


def faults_across_keys(config: Config, is_fitted: Callable[[StockSettings], bool]) -> Iterator[Fault]:
    """A stock that `is_fitted` with its own Bmsy needs no method to find it. Only a fault asks that."""
    yield from _ids(config)
    for stock_id, settings in config.stocks.items():
        for check in _CHECKS:
            for key, problem, cure in check(settings):
                if not (check in (_share_of_bmsy, _points_to_test) and is_fitted(settings)):
                    yield ("stocks", stock_id, *key), problem, cure


def _ids(config: Config) -> Iterator[Fault]:
    seen: dict[str, str] = {}
    for stock_id in config.stocks:
        first = seen.setdefault(stock_id.lower(), stock_id)
        if first != stock_id:
            problem = f"this id differs from `{first}` only in case, so some disks would mix their results"
            yield ("stocks", stock_id), problem, "Rename one of them."
        if stock_id.lower() in _RESERVED:
            yield ("stocks", stock_id), "this id is the name of a generated file", "Rename the stock."


def _preferred_scenario(settings: StockSettings) -> Iterator[Fault]:
    name, known = settings.preferred_scenario, settings.scenarios_or_base()
    if name is not None and name not in known:
        yield ("preferred_scenario",), f"there is no scenario `{name}`", suggest(name, known)


def fixed_order(settings: StockSettings) -> Iterator[Fault]:
    fixed, framework = settings.fixed.given(), FRAMEWORKS[settings.framework]
    cure = "Correct one of them. Fixed biomass is in tonnes, never kt, or in SSB's own measure."
    for order in framework.order:
        given = [name for name in order.split() if name in fixed]
        for low, high in pairwise(given):
            if fixed[low] > fixed[high] or (fixed[low] == fixed[high] and f"{low} < {high}" in order):
                problem = f"{high} ({fixed[high]:.10g}) is not above {low} ({fixed[low]:.10g})"
                yield ("fixed", high), problem, cure if low == framework.limit else "Correct one of them."


def _curves(settings: StockSettings) -> Iterator[Fault]:
    options = settings.recruitment
    for given, curve in options.given.items():
        if curve.steepness is not None and given not in ("beverton_holt", "ricker"):
            yield ("recruitment", "given", given), "this curve has no steepness", "Give its `a` and `b`."
        elif given == "beverton_holt" and (curve.steepness or 0) > 1:
            yield ("recruitment", "given", given), "its steepness cannot exceed 1", "Lower it."
        elif (curve.c is None) == (given == "shepherd"):
            yield (
                ("recruitment", "given", given),
                "`c` belongs to the Shepherd curve alone",
                "Add or remove it.",
            )
    for name, scenario in settings.scenarios.items():
        for model in scenario.recruitment_models():
            if model not in ("resample", *options.models, *options.given):
                problem = f"the curve `{model}` is neither fitted nor given"
                yield ("scenarios", name, "recruitment_model"), problem, "Add it to `recruitment.models`."


def _own_biology(settings: StockSettings) -> Iterator[Fault]:
    if OWN in settings.recruitment.models or settings.recruitment.prefer_own:
        timing = ("f_before_spawning", "m_before_spawning")
        for key in ("natural_mortality", "at_age_changes", "discards_landed_from", *timing):
            if getattr(settings, key) not in (None, []):
                cure = f"Remove this key, or `{OWN}` from `recruitment.models`. A scenario can change M."
                yield (key,), "the assessment's own curve brings its own biology", cure


def _breakpoint(settings: StockSettings) -> Iterator[Fault]:
    options = settings.recruitment
    fitted = [
        model for model in options.models if model.endswith("hockey_stick") and model not in options.given
    ]
    if options.breakpoint != "estimate" and not fitted:
        cure = "Add `hockey_stick` to `recruitment.models`, or remove this key."
        yield ("recruitment", "breakpoint"), "no hockey stick is fitted", cure


def _share_of_bmsy(settings: StockSettings) -> Iterator[Fault]:
    framework, fixed = FRAMEWORKS[settings.framework], settings.fixed
    proxies = settings.proxies
    known = proxies.Fmsy or proxies.Bmsy or fixed.value(framework.bmsy) or fixed.value(framework.limit)
    if framework.fmsy_from_eqsim and proxies.limit_base == "Bmsy" and not known:
        problem = "this framework's Bmsy is at an Fmsy that its limit caps, so it cannot also set the limit"
        yield ("proxies", "Blim"), problem, "Set `proxies.Fmsy` or `fixed.Bmsy` too, or take a share of B0."


def _points_to_test(settings: StockSettings) -> Iterator[Fault]:
    methods = set(settings.methods or [])
    only_tests = methods - {"catch_options"} and methods <= {
        "rule_test",
        "rebuilding",
        "robustness",
        "catch_options",
    }
    given = settings.fixed.given() or settings.proxies.model_dump(exclude_none=True)
    if only_tests and not (given or FRAMEWORKS[settings.framework].by_policy):
        problem = "this list replaces the default methods, and none in it gives reference points to test"
        yield (
            ("methods",),
            problem,
            "Add `usual`, which stands for `limits`, `equilibrium` and `eqsim`.",
        )


def _change_limit(settings: StockSettings) -> Iterator[Fault]:
    if settings.rule_test.change_limit is not None and FRAMEWORKS[settings.framework].by_policy:
        yield ("rule_test", "change_limit"), "this framework's catches have no such limit", "Remove this key."


def _verdicts(settings: StockSettings) -> Iterator[Fault]:
    for name in settings.credibility.reject:
        if name in settings.credibility.accept:
            yield ("credibility", "reject", name), "this is accepted too", "Remove one of the two."


_CHECKS = (
    _preferred_scenario,
    fixed_order,
    _curves,
    _own_biology,
    _breakpoint,
    _share_of_bmsy,
    _points_to_test,
    _change_limit,
    _verdicts,
    too_large,
)
