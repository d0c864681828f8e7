"""StochSim: the harvest rates of highest yield and of 5% risk (ICES WGMG 2013, Annex 9)."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from refpoints.arrays import Floats
from refpoints.config import StockSettings
from refpoints.config.eqsim import EqsimSettings
from refpoints.errors import InputError
from refpoints.kernel.engine import BY_RATE, Future
from refpoints.methods.eqsim.points import Reader, falls_to
from refpoints.methods.eqsim.runs import first_scan
from refpoints.methods.eqsim.scan import Eqsim
from refpoints.methods.eqsim.setup import prepare
from refpoints.methods.per_recruit import F_GRID, HIGHEST_F
from refpoints.population.by_age.engine import Simulation, for_engine, percentiles
from refpoints.population.noise import lognormal_ar1
from refpoints.population.rules import ramp
from refpoints.seeds import stream
from refpoints.stock import Stock
from refpoints.stock.biology import Biology, select_biology
from refpoints.summaries import ACCEPTED_RISK
from refpoints.tables import Estimate
from refpoints.tables.result import NO_BLIM, TONNES, Result
from refpoints.text import Caveat, Text, note

RESAMPLES = 40
# The standard deviation and lag-1 correlation of a log factor.
Noise = tuple[float, float]
_FEWEST_YEARS = 10
_STEPS, _MORE_STEPS = 32, 16


@dataclass(frozen=True, eq=False)
class Stochsim:
    """`stock` has the biology and recruits. The rate is of the biomass by `reference_weight` [age]."""

    stock: Eqsim
    reference_weight: Floats
    assessment: Noise
    weights: Noise
    blim: float = math.nan
    trigger: float = 0

    def white(self) -> Stochsim:
        """The same variances, with no correlation in time."""
        curves = replace(self.stock.curves, rho=np.zeros(len(self.stock.curves)))
        stock = replace(self.stock, curves=curves)
        return replace(self, stock=stock, assessment=(self.assessment[0], 0), weights=(self.weights[0], 0))

    def rate_at(self, multiplier: Floats) -> Floats:
        """The harvest rate that an F amounts to, at equilibrium."""
        sums, numbers = self.stock.biology.per_recruit(multiplier)
        return sums[2] / (numbers @ self.reference_weight)

    def future(self, block: slice) -> Future:
        drawn, seed = self.stock.future(block), self.stock.seed
        shape = (block.stop - block.start, self.stock.settings.years)
        return drawn._replace(
            ssb_error=lognormal_ar1(
                *self.assessment, shape, stream(seed, "stochsim", "assessment", block.start)
            ),
            growth=lognormal_ar1(*self.weights, shape, stream(seed, "stochsim", "weights", block.start)),
        )

    @cached_property
    def _shares(self) -> Floats:
        """Weights [1 + resample, replicate]: equal ones, then those of a bootstrap of the replicates."""
        count = len(self.stock.curves)
        drawn = stream(self.stock.seed, "stochsim", "resamples").multinomial(
            count, np.full(count, 1 / count), RESAMPLES
        )
        return np.vstack([np.ones(count), drawn]) / count

    def scan(self, rates: Floats) -> pd.DataFrame:
        """A row for each rate and `sample`: mean `landings`, the highest yearly `risk`, and percentiles of
        SSB.

        Sample 0 is the run itself, and the others are resamples of its replicates.
        """
        stock, biology = self.stock, self.stock.biology
        sums, numbers = biology.per_recruit(
            np.interp(rates, np.maximum.accumulate(self.rate_at(F_GRID)), F_GRID)
        )
        engine = for_engine(biology, stock.curves, stock.lag, self.reference_weight[None])
        simulation = Simulation(
            engine, self.future, len(stock.curves), stock.settings.kept_years, stock.threads, BY_RATE
        )
        start = numbers * stock.mean_recruits, sums[0] * stock.mean_recruits
        tables: list[pd.DataFrame] = []
        for outcome in simulation.run(ramp(rates, self.trigger), *start, "landings"):
            for ssb, landings, (low, middle) in zip(
                outcome["ssb"], outcome["landings"], percentiles(outcome["ssb"], (5, 50)), strict=True
            ):
                columns = {
                    "rate": rates[len(tables)],
                    "sample": np.arange(RESAMPLES + 1),
                    "landings": self._shares @ landings.mean(axis=1, dtype=np.float64),
                    "risk": (self._shares @ (ssb < self.blim)).max(axis=1) if self.blim > 0 else np.nan,
                }
                tables.append(pd.DataFrame(columns | {"ssb_p05": low, "ssb_p50": middle}))
        return pd.concat(tables, ignore_index=True)


def build(
    stock: Stock, settings: StockSettings, recruitment: Result, threads: int
) -> tuple[Stochsim, list[Caveat]]:
    options = settings.stochsim
    lengths = {"years": options.years, "kept_years": options.kept_years}
    steady = EqsimSettings.model_validate(
        lengths | {"f_cv": 0, "constant_biology": True, "constant_selectivity": True}
    )
    # StochSim takes the stock's own biology, whichever scenario EqSim follows.
    own = settings.model_copy(update={"eqsim": steady, "scenarios": {}, "preferred_scenario": None})
    eqsim = prepare(stock, own, recruitment, threads)
    eqsim = replace(eqsim, curves=eqsim.curves.subset(slice(options.replicates)))
    biology, age = eqsim.biology, first_age(eqsim.biology, settings)
    counted = biology.maturity[0] if math.isnan(age) else biology.ages >= age
    estimated, warnings = weight_noise(stock, biology), list(biology.warnings)
    if estimated is None and "estimate" in (options.weight_cv, options.weight_rho):
        warnings.append(
            note(
                "weight_noise_unknown",
                "The data have too few years of weights to estimate their noise, so StochSim has only "
                "the noise that the analyst gave.",
            )
        )
    cv, rho = (
        found if given == "estimate" else float(given)
        for given, found in zip((options.weight_cv, options.weight_rho), estimated or (0.0, 0.0), strict=True)
    )
    noise = (options.assessment_cv, options.assessment_rho), (cv, rho)
    return Stochsim(eqsim, counted * _in_kg(stock, settings), *noise), warnings


def _in_kg(stock: Stock, settings: StockSettings) -> Floats:
    """Mean weights [age]. A harvest rate is a share of a biomass in tonnes, whatever SSB is in."""
    assert stock.at_age is not None
    weighed = replace(stock, at_age=replace(stock.at_age, stock_weight=stock.at_age.weight_in_kg))
    return select_biology(weighed, settings).averaged().stock_weight[0]


def first_age(biology: Biology, settings: StockSettings) -> float:
    """Of the reference biomass; NaN where that is the mature biomass."""
    given = settings.stochsim.reference_biomass
    if given == "ssb":
        return math.nan
    if given is not None and given > biology.ages[-1]:
        problem = f"age {given} is beyond the last age, {biology.ages[-1]}"
        raise InputError("stochsim.reference_biomass", problem, "Choose a younger age, or `ssb`.")
    return float(biology.ages[biology.in_fbar][0] if given is None else max(given, biology.ages[0]))


def weight_noise(stock: Stock, biology: Biology) -> Noise | None:
    """The year factor is the mean log departure of the Fbar ages' stock weights from their own means."""
    if stock.at_age is None or len(stock.at_age.stock_weight) < _FEWEST_YEARS:
        return None
    weights = stock.at_age.weight_in_kg[:, biology.in_fbar]
    logs = np.log(weights[:, weights.min(axis=0) > 0])
    factor = (logs - logs.mean(axis=0)).sum(axis=1) / max(logs.shape[1], 1)
    if factor.std() < 1e-9:
        return 0.0, 0.0
    return float(factor.std(ddof=1)), float(factor[1:] @ factor[:-1] / (factor @ factor))


def find_rates(model: Stochsim, suffix: str) -> Result:
    """Scan even steps, go further if a point lies beyond them, and then look closely about Hpa."""
    biology = model.stock.biology
    first, highest = model.rate_at(np.array([biology.multiplier(first_scan(model.stock))[-1], HIGHEST_F]))
    even = np.linspace(0, first, _STEPS)
    table = model.scan(even)
    if math.inf in _points(table, even, samples=1)[0].values() and highest > 1.01 * first:
        further = np.geomspace(first, highest, _MORE_STEPS + 1)[1:]
        even, table = np.concatenate([even, further]), pd.concat([table, model.scan(further)])
    if 0 < (hpa := _points(table, even, samples=1)[0]["Hpa"]) < math.inf:
        after = int(np.searchsorted(even, hpa))
        table = pd.concat(
            [table, model.scan(np.linspace(even[after - 1], even[after], _MORE_STEPS + 2)[1:-1])]
        )
    found = pd.DataFrame(_points(table, even))
    # As in the paper, the yield is maximised without a trigger.
    rows = [
        _estimate(name, suffix, found[name], even[-1]) for name in found if name == "Hpa" or not model.trigger
    ]
    curves = table[table["sample"] == 0].drop(columns="sample").sort_values("rate")
    return Result(
        rows, tables={"curves": curves.assign(white=suffix.endswith("white"), triggered=model.trigger > 0)}
    )


def _points(table: pd.DataFrame, even: Floats, samples: int | None = None) -> list[dict[str, float]]:
    """Hmsy, MSY and Hpa of each sample. One beyond the rates is inf, and one below zero is −inf."""
    rates = np.unique(table.rate)
    reader, found = Reader(rates, np.isin(rates, even)), []
    for _, rows in list(table.sort_values("rate").groupby("sample"))[:samples]:
        top = reader.yield_points(
            {name: rows[name].to_numpy() for name in ("landings", "ssb_p50")}, "landings"
        )
        hpa = math.nan if rows.risk.isna().any() else falls_to(rates, -rows.risk.to_numpy(), -ACCEPTED_RISK)
        found.append({"Hmsy": top["Fmsy"], "MSY": top["highest"], "Hpa": hpa})
    return found


def _estimate(name: str, suffix: str, samples: pd.Series, highest: float) -> Estimate:
    value, unit = samples.iloc[0], TONNES if name == "MSY" else ""
    if math.isfinite(value):
        error = samples[1:].std() if np.isfinite(samples).all() else math.nan
        return Estimate("stochsim", name + suffix, float(value), unit, mc_error=float(error))
    if math.isnan(value):
        reason = NO_BLIM
    elif value < 0:
        reason = Text("the risk is higher even without fishing")
    else:
        reason = Text("it is not reached by a harvest rate of {rate}", rate=highest)
    return Estimate("stochsim", name + suffix, math.nan, unit, reason=reason)
