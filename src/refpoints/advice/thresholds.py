"""The biomass points that a framework adopts before any projection."""

from dataclasses import replace

from refpoints.advice.frameworks.base import rules_of
from refpoints.config import StockSettings
from refpoints.config.advice import Fixed
from refpoints.config.proxies import Proxies
from refpoints.methods.proxies import stored_proxy
from refpoints.registry.frameworks import FRAMEWORKS
from refpoints.stock import Stock
from refpoints.tables.result import Result


def thresholds_of(name: str, stock: Stock, settings: StockSettings, limits: Result) -> Result:
    """`limits` with the points of the framework `name`. Fixed values belong to the stock's own framework."""
    points = rules_of(name).thresholds(stock, settings_under(name, settings), limits)
    trigger = [replace(point, name="trigger") for point in points if point.name == FRAMEWORKS[name].trigger]
    return replace(limits, points=points + trigger)


def trigger_f(settings: StockSettings, limits: Result, estimated: float) -> float:
    """The Fmsy that a trigger may refer to. It is uncapped, because a cap depends on the trigger."""
    fixed = settings.fixed.value(FRAMEWORKS[settings.framework].target)
    return fixed or (stored_proxy(limits, "Fmsy").value if settings.proxies.Fmsy else estimated)


def settings_under(name: str, settings: StockSettings) -> StockSettings:
    """The settings as they are for the stock's framework, and with no fixed value or proxy for another."""
    if name == settings.framework:
        return settings
    return settings.model_copy(update={"framework": name, "fixed": Fixed(), "proxies": Proxies()})
