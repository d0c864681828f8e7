"""A stock's dynamics, behind the questions that methods ask of any kind of population."""

from pkgutil import resolve_name

from refpoints.config import StockSettings
from refpoints.population.base import Dynamics
from refpoints.registry.populations import kind_of
from refpoints.stock import Stock
from refpoints.tables.result import Point, Upstream


def dynamics_of(
    stock: Stock,
    settings: StockSettings,
    limit: Point | None = None,
    upstream: Upstream | None = None,
    scenario: str | None = None,
) -> Dynamics:
    """To be held against the adopted `limit`. One with draws was estimated from the assessment, and so
    shares the stock's error of scale.
    """
    relative = limit is not None and limit.draws is not None
    return resolve_name(kind_of(stock).dynamics)(stock, settings, relative, upstream or {}, scenario)
