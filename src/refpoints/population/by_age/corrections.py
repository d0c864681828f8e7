"""Today's stock with the analyst's corrections: a retrospective bias, recruits by year, and coming weights.

They reach every projection from today. The status and the reference points rest on the assessment as it is.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from refpoints.arrays import Floats
from refpoints.config import StockSettings
from refpoints.config.catch_options import Weights
from refpoints.errors import InputError
from refpoints.kernel.history import fates
from refpoints.kernel.year import HARDEST_FISHING
from refpoints.population.by_age.engine import HELD_YEARS, Recent
from refpoints.population.by_age.history import History, history, recruit_lag
from refpoints.population.by_age.today import Today, today
from refpoints.stock import AtAge, Stock
from refpoints.stock.biology import Biology, select_biology
from refpoints.text import caution

_RECRUITS, _RHO, _WEIGHTS = (f"catch_options.{key}" for key in ("recruits", "mohns_rho", "weights"))


def corrected_today(
    stock: Stock, settings: StockSettings, biology: Biology, scenario: str | None = None
) -> Today:
    """From which to project with the recent biology, and then with the long-term `biology`."""
    options, recent = settings.catch_options, select_biology(stock, settings, scenario, recent=True)
    known, warnings = history(stock, biology), []
    if options.mohns_rho:
        stock = _without_bias(stock, known, options.mohns_rho)
        warnings.append(
            caution(
                "retrospective_bias_corrected",
                "Projections start from the last numbers at age divided by {divisor:.3g}, for a Mohn's ρ of "
                "{rho:g}. The status and the reference points are as assessed.",
                divisor=1 + options.mohns_rho,
                rho=options.mohns_rho,
            )
        )
    if replaced := sorted(year for year in options.recruits if year in known.recruits):
        warnings.append(
            caution(
                "recruits_replaced",
                "Projections have the analyst's recruits for {years}, in place of the assessment's. The "
                "status and the reference points are as assessed.",
                years=replaced,
            )
        )
    for year, recruits in sorted(options.recruits.items(), reverse=True):
        stock = _with_year_class(stock, known, year, recruits)
    now = today(stock, biology, recruit_lag(stock, settings), recent, options.recruits)
    if (table := known.table) and table.years is None and min(options.recruits, default=np.inf) <= now.year:
        _dated(stock, known, _RECRUITS)
    if options.weights:
        coming = _with_weights(stock, now.known.mean, now.year, options.weights)
        held = max(HELD_YEARS, len(coming.stock_weight))
        now = replace(now, state=replace(now.state, recent=Recent(coming, held=held)))
    return replace(now, warnings=(*now.warnings, *warnings))


def _dated(stock: Stock, known: History, key: str) -> tuple[AtAge, Floats, int]:
    """The table, its numbers [year, age] with any of the year after it, and their first year."""
    table = known.table and stock.at_age
    if table is None or table.n is None or table.years is None or known.ssb.index[-1] > table.years[-1] + 1:
        problem = "the data have no numbers at age by year up to their last SSB, so there are none to correct"
        raise InputError(key, problem, "Add them under `data`, or make the correction in the data.")
    if (last := stock.last_numbers) is None:
        return table, table.n.copy(), int(table.years[0])
    # Recruits that are not estimated weigh in the assessment's SSB as those of the year before.
    return table, np.vstack([table.n, np.where(np.isnan(last.n), table.n[-1], last.n)]), int(table.years[0])


def _without_bias(stock: Stock, known: History, rho: float) -> Stock:
    """The last numbers over 1 + ρ. If their year has an F, it is raised until it takes that year's catch."""
    table, numbers, first = _dated(stock, known, _RHO)
    numbers[-1] /= 1 + rho
    if stock.last_numbers is not None:
        return _with_numbers(stock, known, numbers, table.f)
    year, f, step = first + len(numbers) - 1, table.f.copy(), HARDEST_FISHING / max(table.f[-1].max(), 1e-9)
    weight = table.catch_weight if year in known.catch else table.landed_fraction * table.landings_weight

    def short(factor: float) -> float:
        caught = numbers[-1] * fates(factor * table.f[-1], table.m[-1]).caught
        return float(known.removed[year] - caught @ weight[-1])

    if short(step) > 0:
        problem = f"so small a stock cannot have yielded the catch of {year}"
        raise InputError(_RHO, problem, "Give ρ as a share, such as 0.25, and not as a percentage.")
    from scipy.optimize import brentq  # slow to import, and rarely needed

    f[-1] *= brentq(short, 0, step)
    return _with_numbers(stock, known, numbers, f)


def _with_year_class(stock: Stock, known: History, year: int, recruits: float) -> Stock:
    """The year class keeps its F and M, and so changes alike at each age. Later years need no change here."""
    table, last = known.table, stock.last_numbers
    if (
        table is None
        or table.n is None
        or table.years is None
        or year > (last.year if last else table.years[-1])
    ):
        return stock
    table, numbers, first = _dated(stock, known, _RECRUITS)
    ages = table.ages[0] + first + np.arange(len(numbers)) - year
    if year < first or ages[-1] >= table.ages[-1]:
        problem = f"the recruits of {year} are no longer a year class of their own in the last numbers at age"
        raise InputError(_RECRUITS, problem, "Give the year in which the recruits enter the first age.")
    if not (assessed := table.recruits_of(numbers[year - first])) > 0:
        raise InputError(_RECRUITS, f"the assessment has no recruits in {year} to scale", "Correct the data.")
    numbers[table.ages == ages[:, None]] *= recruits / assessed
    return _with_numbers(stock, known, numbers, table.f)


def _with_numbers(stock: Stock, known: History, numbers: Floats, f: Floats) -> Stock:
    """Each year's SSB changes as its sum over ages does. One that lies beyond the numbers is projected."""
    table, before, first = _dated(stock, known, _RECRUITS)
    last, series = stock.last_numbers, stock.series

    def rows(name: str, values: Floats | None = None) -> Floats:
        values, own = getattr(table, name) if values is None else values, getattr(last, name, None)
        return values if last is None else np.vstack([values, values[-1] if own is None else own])

    def ssb(n: Floats, fishing: Floats) -> Floats:
        rates = rows("f", fishing), *map(rows, ("m", "f_before_spawning", "m_before_spawning"))
        return (n * fates(*rates).spawning * rows("maturity") * rows("stock_weight")).sum(axis=1)

    if series is not None:
        ratios = dict(enumerate(ssb(numbers, f) / ssb(before, table.f), first))
        ratio = [ratios.get(year, 1.0 if year < first else np.nan) for year in series.year.tolist()]
        series = replace(series, ssb=series.ssb * ratio)
    return replace(
        stock,
        series=series,
        at_age=replace(table, n=numbers[: len(f)], f=f),
        last_numbers=last and replace(last, n=np.where(np.isnan(last.n), np.nan, numbers[-1])),
    )


def _with_weights(stock: Stock, mean: Biology, first: int, given: Mapping[int, Weights]) -> Biology:
    """`mean`, with a row of weights for each year from `first`. Given weights stand until others follow."""
    if (early := min(given)) < first:
        raise InputError(
            _WEIGHTS, f"the forecast starts in {first}, after {early}", "Use `at_age_changes` for past years."
        )
    if stock.ssb_measure != "t" and any(weights.stock for weights in given.values()):
        raise InputError(_WEIGHTS, "this stock's SSB is not the weight of its mature fish", "Remove `stock`.")

    def by_age(values: list[float] | None, otherwise: Floats) -> Floats:
        if values is not None and len(values) != (count := mean.distinct_ages.size):
            problem = f"there are {len(values)} weights for {count} ages"
            raise InputError(_WEIGHTS, problem, f"Give one for each age from {mean.ages[0]}, in kg.")
        new = otherwise if values is None else mean.in_every_group(values)
        if not otherwise.sum() / 5 < new.sum() < otherwise.sum() * 5:
            raise InputError(_WEIGHTS, "they are over five times from the recent ones", "Give them in kg.")
        return new

    rows = [(mean.stock_weight[0], mean.catch_weight[0], mean.landings_weight[0])]
    for year in range(first, max(given) + 1):
        weights, (in_stock, caught, landed) = given.get(year, Weights()), rows[-1]
        # The landings are a part of the catch, so neither weight can change alone.
        landings = by_age(weights.landings, landed)
        catch = by_age(weights.catch, caught + mean.landed_fraction[0] * (landings - landed))
        if weights.landings is None:
            landings = np.divide(landed * catch, caught, out=catch.copy(), where=caught > 0)
        rows.append((by_age(weights.stock, in_stock), catch, landings))
    in_stock, caught, landed = np.array(rows[1:]).transpose(1, 0, 2)
    return replace(mean, stock_weight=in_stock, catch_weight=caught, landings_weight=landed)
