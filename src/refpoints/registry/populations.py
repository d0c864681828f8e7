"""The kinds of population, and what each can give to a method."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum
from typing import TYPE_CHECKING

from refpoints.errors import UnsupportedError
from refpoints.text import Text

if TYPE_CHECKING:
    from refpoints.stock import Stock

_NO_AGES = Text("the data have no weights, maturity and mortality at age")


class Ability(Enum):
    """What a stage can ask of a population."""

    POINTS = "points"
    """A biomass by year, and draws of its last value: what a framework's points and status are about."""
    RECRUITS = "recruits"
    """Recruits, or a curve that gives them."""
    PROJECTION = "projection"
    """Its equilibrium at an F, and its course from today under an F, a catch or a rule: a `Projectable`."""
    AGES = "ages"
    """Its biology by age, for the methods that are defined on that."""

    def refusal(self) -> UnsupportedError:
        if self in (Ability.AGES, Ability.PROJECTION):
            return UnsupportedError(_NO_AGES, "Add an at-age table under `data`.")
        return UnsupportedError(Text("the data hold no series of SSB and recruits"), "Add one under `data`.")


@dataclass(frozen=True)
class Kind:
    """It `holds` of the stocks that are of this kind. `dynamics` names its `population.base.Dynamics`, and
    `contents` what lays out its report. Any `methods` replace the usual defaults. If it goes `by_proxies`,
    no method estimates its points, and the defaults are the policies' proxies from its own series. If it
    goes `by_model`, the assessment has estimated Bmsy and Fmsy together with the stock, and they stand.
    """

    holds: Callable[[Stock], bool]
    abilities: tuple[Ability, ...]
    dynamics: str = "refpoints.population.base:Dynamics"
    contents: str = "refpoints.report.document:of_assessment"
    methods: tuple[str, ...] | None = None
    by_proxies: bool = False
    by_model: bool = False


# A stock is of the first kind that holds.
POPULATIONS = {
    "by_age": Kind(
        lambda stock: stock.at_age is not None or bool(stock.scenario_at_age),
        tuple(Ability),
        "refpoints.population.by_age.dynamics:ByAge",
    ),
    "production": Kind(
        lambda stock: stock.production is not None,
        (Ability.POINTS, Ability.PROJECTION),
        "refpoints.population.production:Production",
        "refpoints.report.document:of_production",
        methods=("catch_options",),
        by_model=True,
    ),
    "index": Kind(
        # Earlier releases stored such a stock without a series.
        lambda stock: stock.series_of == "index" or (stock.survey is not None and stock.series is None),
        (Ability.POINTS,),
        contents="refpoints.report.document:of_series",
        methods=("limits", "index_rules"),
        by_proxies=True,
    ),
    "biomass": Kind(
        lambda stock: stock.series_of == "biomass",
        (Ability.POINTS,),
        contents="refpoints.report.document:of_series",
        methods=("limits",),
        by_proxies=True,
    ),
    "series": Kind(lambda stock: True, (Ability.POINTS, Ability.RECRUITS)),
}


def kind_of(stock: Stock) -> Kind:
    return next(kind for kind in POPULATIONS.values() if kind.holds(stock))
