"""Every candidate for the limit, with its basis and the line of config that adopts it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from refpoints.advice.frameworks.base import scaled
from refpoints.advice.frameworks.dfo import mean_of_credible
from refpoints.advice.frameworks.ices_biomass import margin_of
from refpoints.advice.frameworks.ices_blim import AUTO, blim_by
from refpoints.advice.proxies import early_bmsy, is_chosen, limit_share
from refpoints.config import StockSettings
from refpoints.limits.candidate import DESCRIPTIVE
from refpoints.limits.stock_type import EMPIRICAL
from refpoints.methods.proxies import limit_recipes, printed_b0, stored_proxy
from refpoints.registry.frameworks import FRAMEWORKS
from refpoints.registry.populations import kind_of
from refpoints.registry.stages import breakpoint_is_blim
from refpoints.stock import Stock
from refpoints.tables import Point, Result
from refpoints.text import Text

# The shares in common use: 0.3 Bmsy is NAFO's, and 0.4 Bmsy is DFO's default.
_SHARES = {"B0": (0.1, 0.2), "Bmsy": (0.3, 0.4)}


@dataclass(frozen=True)
class BlimCandidate:
    """`name` is stable: `auto`, `empirical`, `type 2`, `HS50`, `credible mean` or `0.2 B0`.

    Setting the dotted `key` to `value` adopts it, once any other choice is removed. `credible` is the
    verdict of the tests, where there are any.
    """

    name: str
    point: Point
    key: str
    value: str | float
    credible: bool | None = None

    @property
    def line(self) -> str:
        """As it is typed in the config."""
        block, key = self.key.split(".")
        return f"{block}: {{{key}: {self.value if isinstance(self.value, str) else f'{self.value:.12g}'}}}"

    def adopted_in(self, settings: StockSettings) -> StockSettings:
        """The settings with this choice of the limit, and no other."""
        keys: dict[str, dict[str, object]] = {
            "fixed": {FRAMEWORKS[settings.framework].limit: None},
            "proxies": {"Blim": None},
            "ices": {"stock_type": None, "blim": AUTO} if self.key.startswith("ices") else {},
        }
        block, key = self.key.split(".")
        keys[block][key] = self.value
        blocks = {name: getattr(settings, name).model_copy(update=own) for name, own in keys.items()}
        return settings.model_copy(update=blocks)


class Unfished(NamedTuple):
    """B0. A share of it can be adopted as a proxy only if it is that `of_proxies`."""

    point: Point
    of_proxies: bool


def blim_candidates(
    stock: Stock, settings: StockSettings, limits: Result, adopted: list[Point], unfished: Unfished
) -> list[BlimCandidate]:
    """Those that exist, from the lowest. It reads the keys of the stage whose result is `limits`.

    `adopted` are the framework's points, whose Bmsy gives its shares, as does the `unfished_ssb`.
    """
    # A series' default Bmsy follows a chosen limit. Its usual shares are among the recipes.
    circular = kind_of(stock).by_proxies and not is_chosen(settings, FRAMEWORKS[settings.framework].bmsy)
    found = [
        *_of_stock_types(stock, settings, limits),
        *_of_estimates(settings, limits),
        *_of_recipes(stock, limits),
        *(() if circular else _shares(settings, limits, adopted, unfished)),
    ]
    return sorted((one for one in found if one.point.exists), key=lambda one: one.point.value)


def unfished_ssb(stock: Stock, settings: StockSettings, adopted: list[Point], limits: Result) -> Unfished:
    """The B0 among the `adopted` points, or else the assessment's own, unless a proxy is set.

    Without either it is that of the proxies, which needs no curve.
    """
    of_proxies = settings.proxies.need_biology or kind_of(stock).by_model
    if not of_proxies and (point := _adopted(adopted, "B0") or printed_b0(stock)):
        return Unfished(point, of_proxies=False)
    return Unfished(stored_proxy(limits, "B0"), of_proxies=True)


def _adopted(points: list[Point], name: str) -> Point | None:
    return next((point for point in points if point.name == name and point.exists), None)


def as_fixed(settings: StockSettings, name: str, point: Point, credible: bool | None = None) -> BlimCandidate:
    """For a rule that the framework has no key for."""
    key = f"fixed.{FRAMEWORKS[settings.framework].limit}"
    return BlimCandidate(name, point, key, float(f"{point.value:.6g}"), credible)


def _of_stock_types(stock: Stock, settings: StockSettings, limits: Result) -> Iterator[BlimCandidate]:
    if "blim_by_type" not in limits.tables:
        return
    for rule in (AUTO, *limits.tables["blim_by_type"].rule):
        point = blim_by(rule, limits, margin_of(stock, settings))
        own = (
            BlimCandidate(rule, point, "ices.blim", rule)
            if rule in (AUTO, EMPIRICAL)
            else BlimCandidate(f"type {rule}", point, "ices.stock_type", int(rule))
        )
        yield own if FRAMEWORKS[settings.framework].by_stock_type else as_fixed(settings, own.name, point)


def _of_estimates(settings: StockSettings, limits: Result) -> Iterator[BlimCandidate]:
    for row in limits.estimates:
        if row.name not in DESCRIPTIVE:
            point = scaled(
                FRAMEWORKS[settings.framework].limit, row, 1, Text("The estimate {name}", name=row.name)
            )
            yield as_fixed(settings, row.name, point, row.credible)
    yield as_fixed(settings, "credible mean", mean_of_credible(limits), True)


def _of_recipes(stock: Stock, limits: Result) -> Iterator[BlimCandidate]:
    for proxy in limit_recipes(stock) if kind_of(stock).by_proxies else ():
        yield BlimCandidate(proxy, stored_proxy(limits, proxy), "proxies.Blim", proxy)


def _shares(
    settings: StockSettings, limits: Result, adopted: list[Point], unfished: Unfished
) -> Iterator[BlimCandidate]:
    framework = FRAMEWORKS[settings.framework]
    bases = {"Bmsy": point} if (point := _adopted(adopted, framework.bmsy)) else {}
    bases["B0"] = unfished.point
    follows_blim = framework.fmsy_from_eqsim or breakpoint_is_blim(settings)
    # There a proxy's line would give another limit, as it would change the point that this is a share of.
    by_value = {
        "Bmsy": follows_blim and not early_bmsy(settings, limits).exists,
        "B0": not unfished.of_proxies,
    }
    for base, point in bases.items():
        for share in _SHARES[base]:
            name = f"{share:g} {base}"
            own = BlimCandidate(name, limit_share(framework.limit, share, base, point), "proxies.Blim", name)
            yield as_fixed(settings, name, own.point) if by_value[base] else own
