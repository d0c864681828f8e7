"""The futures of the stock whose points were adopted."""

from refpoints.advice.adopted import Adopted
from refpoints.config import StockSettings
from refpoints.config.scenarios import RandomMortality, Scenario
from refpoints.errors import UnsupportedError
from refpoints.methods.simulation.futures import Futures
from refpoints.recruitment.curves import Curves
from refpoints.tables.result import Result
from refpoints.text import Text


def scenario_of(basis: Adopted, settings: StockSettings) -> Scenario:
    return settings.scenarios.get(basis.scenario, Scenario())


def futures_of(basis: Adopted, settings: StockSettings, fits: Result, years: int, threads: int) -> Futures:
    """One for each curve that the recruitment stage drew, with any random M of the adopted scenario."""
    if "draws" not in fits.tables or "pairs" not in fits.tables:
        raise UnsupportedError(
            Text("there are no stock–recruit pairs to draw from"), "Add a series under `data`."
        )
    pairs, m = fits.tables["pairs"], scenario_of(basis, settings).natural_mortality
    return Futures(
        basis.biology,
        Curves.from_table(fits.tables["draws"]),
        basis.lag,
        basis.start,
        pairs[pairs.used],
        years,
        settings.seed,
        m if isinstance(m, RandomMortality) else None,
        threads=threads,
        assumed_sd=settings.rule_test.assessment_sd,
    )
