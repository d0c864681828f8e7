"""Dynamic B0: the stock's history, replayed without fishing."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from refpoints.arrays import Floats, Ints
from refpoints.config import StockSettings
from refpoints.kernel.history import fates
from refpoints.population.by_age.history import History, history, recruit_lag
from refpoints.recruitment.curves import Curves
from refpoints.recruitment.pairs import FEWEST_PAIRS
from refpoints.stock import Stock
from refpoints.stock.biology import Biology
from refpoints.stock.yearly import has_years, in_year

# Without numbers at age, the replay starts from the equilibrium of this many first years.
_FIRST_YEARS = 5


class _Past(NamedTuple):
    """What fishing does not change. Arrays are [year, age], but for the `recruits` and the `first` numbers.

    `spawning` is the SSB of one unfished fish at the start of the year. The numbers of a year are `luck`
    times the survivors of the year before, and the `arrivals` (or losses) beyond those.
    """

    years: Ints
    first: Floats
    recruits: Floats
    surviving: Floats
    spawning: Floats
    luck: Floats
    arrivals: Floats


def dynamic_b0(stock: Stock, settings: StockSettings, whole: Biology, curve: Curves | None) -> pd.DataFrame:
    """By year: `dynamic_b0`, and `from_start`, the share of it in year classes older than the series.

    Those bear the fishing of earlier years. Every other year class keeps its deviation from the `curve`, or
    without one its size. There are no rows without numbers at age or recruits.
    """
    known, lag = history(stock, whole), recruit_lag(stock, settings)
    past = _assessed(stock, known) if has_numbers(stock) else _rebuilt(whole, known)
    if past is None:
        return pd.DataFrame({"dynamic_b0": [], "from_start": []}, index=np.empty(0, np.int64))
    real, (unfished, old) = known.ssb.reindex(past.years).to_numpy(), np.zeros((2, past.years.size))
    # The second row follows the first year's older fish alone.
    numbers = np.array([past.first, whole.with_recruits(past.first, 0.0)])
    for t, recruits in enumerate(past.recruits):
        if t:
            numbers = whole.aged(numbers * past.surviving[t - 1], 0.0, stock.plus_group) * past.luck[t]
            numbers[0] = whole.with_recruits(np.maximum(numbers[0] + past.arrivals[t], 0), recruits)
        # Recruits of age 0 are spawned by this very SSB.
        unfished[t] = numbers[0] @ past.spawning[t]
        if curve is not None and t >= lag and real[t - lag] > 0:
            ((without, with_fishing),) = curve.recruits(np.array([unfished[t - lag], real[t - lag]]))
            numbers[0, whole.youngest] *= without / with_fishing if with_fishing > 0 else 1
        unfished[t], old[t] = numbers @ past.spawning[t]
    unfished[unfished == 0] = np.nan
    return pd.DataFrame({"dynamic_b0": unfished, "from_start": old / unfished}, index=past.years)


def has_numbers(stock: Stock) -> bool:
    return has_years(stock) and stock.at_age is not None and stock.at_age.n is not None


def _assessed(stock: Stock, known: History) -> _Past:
    """A cohort keeps what the assessment adds to it or takes beyond F and M, such as SAM's process error."""
    table = stock.at_age
    assert table is not None and table.years is not None and table.n is not None
    years, last = table.years, stock.last_numbers
    names = ("n", "f", "m", "maturity", "stock_weight", "f_before_spawning", "m_before_spawning")
    at = {name: getattr(table, name) for name in names}
    if last is not None and last.year == years[-1] + 1 and last.year in known.ssb:
        years = np.append(years, last.year)
        for name, rows in at.items():
            own = getattr(last, name, None)
            at[name] = np.vstack([rows, rows[-1] if own is None else own])
        usual = known.usual_recruits(table.recruits_of(table.n[-1]))
        at["n"][-1] = table.with_recruits(last.n, known.recruits_in(last.year, usual))
    n, mature = at["n"], at["maturity"] * at["stock_weight"]
    fished = fates(at["f"], at["m"], at["f_before_spawning"], at["m_before_spawning"])
    unfished = fates(0 * at["f"], at["m"], 0, at["m_before_spawning"])
    expected = np.vstack([n[:1], table.aged((n * fished.surviving)[:-1], 0.0, stock.plus_group)])
    # A factor on a plus group would compound without end, so its fish are added or taken by number.
    by_factor = (expected > 0) & ~(table.oldest & stock.plus_group)
    luck, arrivals = np.divide(n, expected, out=np.ones_like(n), where=by_factor), (n - expected) * ~by_factor
    # The series' SSB, which the points refer to, can differ from the table's.
    own, reported = (n * fished.spawning * mature).sum(axis=1), known.ssb.reindex(years).to_numpy()
    scale = np.divide(reported, own, out=np.ones_like(own), where=(own > 0) & (reported > 0))
    spawning = unfished.spawning * mature * scale[:, None]
    return _Past(years, n[0], table.recruits_of(n), unfished.surviving, spawning, luck, arrivals)


def _rebuilt(whole: Biology, known: History) -> _Past | None:
    """From the series' recruits. A year with none has their mean, and one with no biology the nearest."""
    if known.ssb.empty or len(recruits := known.recruits.loc[: known.ssb.index[-1]]) < FEWEST_PAIRS:
        return None
    years = np.arange(recruits.index[0], known.ssb.index[-1] + 1)
    rows = [in_year(whole, year) for year in years]
    m, before = (np.concatenate([getattr(row, name) for row in rows]) for name in ("m", "m_before_spawning"))
    mature = np.concatenate([row.maturity * row.stock_weight for row in rows])
    f = known.f.head(_FIRST_YEARS).mean() if len(known.f) else 0.0
    first = recruits.head(_FIRST_YEARS).mean() * rows[0].per_recruit(np.array([f]))[1][0]
    entering, unfished = (
        recruits.reindex(years).fillna(recruits.mean()).to_numpy(),
        fates(0 * m, m, 0, before),
    )
    first = whole.with_recruits(first, entering[0])
    return _Past(years, first, entering, unfished.surviving, unfished.spawning * mature, 1 + 0 * m, 0 * m)
