"""What EqSim projects: the stock's biology and curves, or those of the preferred scenario."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from refpoints.config import Scenario, StockSettings
from refpoints.config.scenarios import RandomMortality
from refpoints.errors import UnsupportedError
from refpoints.methods.eqsim.scan import Eqsim
from refpoints.population.by_age.history import recruit_lag
from refpoints.recruitment.curves import Curves
from refpoints.recruitment.fitting import draws_with_breakpoint, fit_recruitment
from refpoints.recruitment.models import STICKS
from refpoints.recruitment.pairs import is_too_short
from refpoints.seeds import stream
from refpoints.stock import Stock
from refpoints.stock.biology import select_biology
from refpoints.tables import Result
from refpoints.text import Caveat, Text, caution, note


def prepare(stock: Stock, settings: StockSettings, recruitment: Result, threads: int) -> Eqsim:
    options = settings.eqsim
    biology = select_biology(stock, settings, settings.scenario_of_eqsim())
    biology = biology.averaged(options.constant_biology, options.constant_selectivity)
    if is_too_short(stock, settings.recruitment):
        raise UnsupportedError(
            Text("there are too few stock–recruit pairs to draw from"), "Supply more years, or widen `years`."
        )
    if "draws" not in recruitment.tables or stock.recruitment_age is None:
        raise UnsupportedError(
            Text("there are no stock–recruit pairs to draw from"), "Add a series under `data`."
        )
    tables = under_scenario(stock, settings, recruitment, intervals=False).tables
    pairs, curves = tables["pairs"], Curves.from_table(tables["draws"])
    # A file of draws may be sorted, and every batch of replicates must be a fair sample of them.
    curves = curves.subset(stream(settings.seed, "order of draws").permutation(np.arange(len(curves))))
    recruits = options.start_recruits or pairs.recruits[pairs.used].mean()
    lag = recruit_lag(stock, settings)
    return Eqsim(biology, curves, lag, recruits, options, settings.seed, threads, shocks={})


def with_breakpoint_at(blim: float, eqsim: Eqsim, stock: Stock, settings: StockSettings) -> Eqsim:
    """ICES's run for Flim: a hockey stick that breaks at Blim, with neither error nor trigger."""
    curves = Curves.from_table(draws_with_breakpoint(stock, settings, blim, len(eqsim.curves)))
    return replace(eqsim, curves=curves, error=False, trigger=0, blim=blim)


def _curves(settings: StockSettings) -> list[str]:
    """Those that the scenario names, and that can be drawn from."""
    named = settings.scenarios.get(settings.scenario_of_eqsim() or "", Scenario()).recruitment_models()
    if not named or settings.recruitment.draws_file:
        return []
    return list(settings.credibility.curves_in_use([name for name in named if name != "resample"]))


def under_scenario(stock: Stock, settings: StockSettings, recruitment: Result, intervals: bool) -> Result:
    """The recruitment stage's result with the scenario's curves alone.

    It is run afresh, as the resamples in which a curve beat all the others are no fair sample of its fits.
    """
    options, curves, fits = settings.recruitment, _curves(settings), recruitment.tables.get("fits")
    if fits is None or not curves or set(curves) == set(fits.model):
        return recruitment
    given = {name: curve for name, curve in options.given.items() if name in curves}
    sticks = fits.b[fits.model.isin(set(STICKS) - options.given.keys())]
    at_blim = options.breakpoint == "Blim" and len(sticks)
    breakpoint = float(sticks.iloc[0]) if at_blim else options.breakpoint
    own = options.model_copy(update={"models": curves, "given": given, "breakpoint": breakpoint})
    return fit_recruitment(stock, settings.model_copy(update={"recruitment": own}), intervals=intervals)


def scenario_warnings(settings: StockSettings) -> Iterator[Caveat]:
    if (name := settings.scenario_of_eqsim()) is None:
        return
    scenario = settings.scenarios[name]
    yield note("eqsim_takes_scenario", "EqSim projects the preferred scenario, {scenario}.", scenario=name)
    parts = []
    if isinstance(scenario.natural_mortality, RandomMortality):
        parts.append(Text("its random M is taken at its mean"))
    if set(scenario.recruitment_models()) - set(_curves(settings)):
        parts.append(Text("its recruits come from EqSim's own draws of curves"))
    if parts:
        yield caution(
            "eqsim_simplifies_scenario",
            "EqSim cannot follow all of the scenario {scenario}: {parts:clauses}.",
            scenario=name,
            parts=parts,
        )
