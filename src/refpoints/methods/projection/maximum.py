"""One scenario's maximum yield, and whether it depends on where the stock starts."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from refpoints.arrays import Floats
from refpoints.config import StockSettings
from refpoints.methods.per_recruit import HIGHEST_F
from refpoints.methods.production import Points, calibrated_points, production_points
from refpoints.methods.projection import COLLAPSE
from refpoints.methods.projection.scenario import Projection
from refpoints.methods.projection.setup import models_of, prepare, starting_numbers
from refpoints.population.base import LifeTable
from refpoints.population.noise import random_mortality
from refpoints.recruitment.curves import Curves
from refpoints.seeds import stream
from refpoints.stock import Stock
from refpoints.tables import Estimate
from refpoints.tables.result import PER_YEAR, SSB, TONNES, Result
from refpoints.text import Caveat, Text, caution

# The answer depends on the start when MSY from one start is below this share of MSY from another.
SAME_ANSWER = 0.75
_COARSE = np.concatenate([[0], np.geomspace(0.005, HIGHEST_F, 47)])
_UNITS = {"Fmsy": PER_YEAR, "Fmsy_full": PER_YEAR, "Bmsy": SSB, "MSY": TONNES}
_MOST_NAMED = 3


def scenario_result(
    name: str, stock: Stock, settings: StockSettings, recruitment: Result, threads: int
) -> Result:
    projection = prepare(name, stock, settings, recruitment, threads)
    biology, models = projection.biology, models_of(name, settings, recruitment)
    numbers = starting_numbers(name, stock, settings, projection)
    start = projection.ssb_of(numbers)
    observed = np.array([start]) if stock.series is None else stock.series.ssb[stock.series.ssb > 0]
    unfished, peak = _peak(projection, numbers)
    low, high = (_peak(projection, numbers * ssb / start, 1)[1] for ssb in (observed.min(), observed.max()))
    yields = [found.landings for found in (peak, low, high)]
    pit_f, pit_ssb = _depensation(projection, max(peak.multiplier, high.multiplier), observed.max())
    about = {
        "start_ssb": start,
        "m": float(biology.mean_over(biology.m[0], biology.in_fbar)),
        "random_m": projection.random_m is not None,
        "msy_from_low": low.landings,
        "msy_from_high": high.landings,
        # Where even the best start ends in collapse, the yields are remnants that say nothing.
        "depends_on_start": min(yields) < SAME_ANSWER * max(yields) and high.ssb > COLLAPSE * observed.max(),
        "f_crash": _crash(projection),
        "threshold_f": pit_f,
        "threshold_ssb": pit_ssb,
    }
    faults = recruitment.tables["fits"].set_index("model").fault.reindex(models).dropna()
    evidence = {key: about[key] for key in ("m", "random_m", "depends_on_start")} | {"projected": True}
    evidence |= {} if faults.empty else {"interior_optimum": False}
    shown = np.linspace(0, min(max(2 * peak.multiplier, 0.1), HIGHEST_F), 47)
    curve = projection.outcome(np.unique([*shown, peak.multiplier]), numbers)
    tables = {
        "runs": pd.DataFrame(
            [{"recruitment": " ".join(models), "replicates": projection.replicates} | about]
        ),
        "curves": curve.assign(f=biology.reported_f(curve.multiplier.to_numpy())),
        "biology": biology.table(),
        "evidence": pd.DataFrame(
            {"model": "", "measure": list(evidence), "value": [*map(float, evidence.values())]}
        ),
    } | _mortality(projection)
    missing = _why_missing(unfished.ssb, peak, observed.max())
    estimates = _estimates(name, projection, peak, missing, _relative_errors(biology, models, recruitment))
    tables = {key: table.assign(scenario=name) for key, table in tables.items()}
    return Result(estimates, tables=tables, warnings=list(biology.warnings))


def _peak(projection: Projection, numbers: Floats, zooms: int = 2) -> tuple[pd.Series, pd.Series]:
    """The outcome without fishing, and at the F with the highest median yield."""
    scan = projection.outcome(_COARSE, numbers)
    unfished = scan.iloc[0]
    for _ in range(zooms):
        best = int(scan.landings.argmax())
        low, high = scan.multiplier[max(best - 1, 0)], scan.multiplier[min(best + 1, len(scan) - 1)]
        # A yield curve can end in a cliff, so the best F so far stays among those tried.
        scan = projection.outcome(np.unique([*np.linspace(low, high, 15), scan.multiplier[best]]), numbers)
    return unfished, scan.iloc[int(scan.landings.argmax())]


def _why_missing(unfished_ssb: float, peak: pd.Series, highest_ssb: float) -> Text | None:
    if unfished_ssb < COLLAPSE * highest_ssb:
        remnant = float(f"{unfished_ssb:.2g}")
        if highest_ssb < 1e3:
            share = unfished_ssb / highest_ssb
            return Text(
                "the stock collapses even without fishing, to {share:.2%} of its highest SSB", share=share
            )
        return Text(
            "the stock collapses even without fishing, to an SSB of {ssb:,.0f} {ssb_unit}", ssb=remnant
        )
    if not math.isfinite(unfished_ssb):
        return Text("the stock grows without limit")
    if peak.landings == 0:
        return Text("nothing is landed")
    return (
        Text("yield has no maximum below F = {f:g}", f=HIGHEST_F) if peak.multiplier > _COARSE[-2] else None
    )


def _estimates(
    name: str, projection: Projection, peak: pd.Series, missing: Text | None, errors: Points
) -> list[Estimate]:
    if missing:
        return [
            Estimate("projection", key, math.nan, unit, name, reason=missing) for key, unit in _UNITS.items()
        ]
    biology = projection.biology
    values = {
        "Fmsy": biology.reported_f(np.array([peak.multiplier]))[0],
        "Fmsy_full": peak.multiplier * biology.selectivity.max(),
        "Bmsy": peak.ssb,
        "MSY": peak.landings,
    }
    spread = {"Bmsy": (peak.ssb_p05, peak.ssb_p95), "MSY": (peak.landings_p05, peak.landings_p95)}
    spread = spread if projection.replicates > 1 else {}
    rows = []
    for key, unit in _UNITS.items():
        value, (low, high) = float(values[key]), spread.get(key, (math.nan, math.nan))
        error = errors.get(key.removesuffix("_full"))
        draws = None if error is None else value * error
        rows.append(
            Estimate("projection", key, value, unit, name, yearly_p05=low, yearly_p95=high, draws=draws)
        )
    return rows


def _relative_errors(biology: LifeTable, models: list[str], recruitment: Result) -> Points:
    """How far the calibrated draws move each point at equilibrium, in the mean over the scenario's curves.

    There are none where recruits are resampled, or where a curve has no draws or no maximum yield.
    """
    fits, draws = recruitment.tables["fits"], recruitment.tables.get("calibrated_model_draws")
    if draws is None or not set(models) <= set(draws.model):
        return {}
    ratios = []
    for model in models:
        own = draws[draws.model == model]
        best = production_points(
            biology, Curves.from_table(fits[fits.model == model].assign(cap=own.cap.max()))
        )
        if not 0 < best["Fmsy"][0] < math.inf:
            return {}
        drawn = calibrated_points(biology, Curves.from_table(own), own.scale.to_numpy())
        ratios.append({name: drawn[name] / best[name] for name in ("Fmsy", "Bmsy", "MSY")})
    return {name: np.mean([one[name] for one in ratios], axis=0) for name in ratios[0]}


def _crash(projection: Projection) -> float:
    """Fcrash at the mean M. NaN where recruitment is not that of one curve, or the stock persists."""
    if projection.recruits.random:
        return math.nan
    f = float(production_points(projection.biology, projection.recruits.curves)["Fcrash"][0])
    return f if 0 < f < math.inf else math.nan


def _depensation(projection: Projection, highest_f: float, highest_ssb: float) -> tuple[float, float]:
    """The lowest F at which there is an unstable equilibrium, and its SSB: below it the stock falls, and
    above it the stock grows. NaN if there is none up to `highest_f`.
    """
    multiplier, ssb = np.linspace(0, highest_f, 51), np.linspace(0, 2 * highest_ssb, 1001)[1:]
    grows = projection.biology.per_recruit(multiplier)[0][0][:, None] * projection.recruits.mean(ssb) > ssb
    rows, columns = np.nonzero(~grows[:, :-1] & grows[:, 1:])
    if rows.size == 0:
        return math.nan, math.nan
    f = projection.biology.reported_f(multiplier[rows[:1]])[0]
    return float(f), float(ssb[columns[rows == rows[0]][-1]])


def _mortality(projection: Projection) -> dict[str, pd.DataFrame]:
    """The density of a random M, as drawn and after smoothing."""
    m = projection.random_m
    if m is None:
        return {}
    edges = np.linspace(m.min, m.max, 41)
    table = {"m": (edges[1:] + edges[:-1]) / 2}
    for name, rho in (("drawn", 0), ("smoothed", m.autocorrelation)):
        series = random_mortality(
            m.model_copy(update={"autocorrelation": rho}), (500, 200), stream(projection.seed, "density of M")
        )
        table[name] = np.histogram(np.clip(series, m.min, m.max).astype(float), edges, density=True)[0]
    return {"mortality": pd.DataFrame(table)}


def _some(names: list[str], total: int) -> list[str] | Text:
    """A few are named. The table of runs says which the many are."""
    return (
        names
        if len(names) <= _MOST_NAMED
        else Text("{n} of the {total} scenarios", n=len(names), total=total)
    )


def start_warnings(runs: pd.DataFrame) -> Iterator[Caveat]:
    if names := list(runs.scenario[runs.depends_on_start]):
        yield caution(
            "depends_on_start",
            "The answer depends on the starting biomass in {scenarios}: the maximum yields from the "
            "lowest and the highest observed SSB differ by more than {share:.0%}.",
            scenarios=_some(names, len(runs)),
            share=1 - SAME_ANSWER,
        )
    if names := list(runs.scenario[runs.threshold_ssb.notna()]):
        yield caution(
            "depensation",
            "Recruitment is depensatory in {scenarios}, so there is a second equilibrium: a stock that "
            "falls below a threshold does not recover, at an F that is sustainable above it.",
            scenarios=_some(names, len(runs)),
        )
