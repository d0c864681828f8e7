"""Put the tables at age in the series' measure of SSB, so that SSB per recruit and the curves agree.

A mature fish adds its `fecundity` to SSB. Without one it adds its weight, or where spawners are counted, one.
A single factor, the median over the years of the series' SSB over the table's, sets the scale.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from refpoints.arrays import Floats
from refpoints.errors import InputError
from refpoints.ingest.assemble.grid import Grid
from refpoints.measures import ssb_words, unit_fields
from refpoints.stock import AtAge, Series, Stock
from refpoints.text import Caveat, Text, caution, note

# What a thousand mature fish count for.
_COUNTS = {"spawners": 1e3, "thousand_spawners": 1.0, "million_spawners": 1e-3}
# A fecundity is in the series' measure if the factor is this near 1: with the table's numbers, and without.
_AGREES, _ROUGHLY_AGREES = 1.02, 1.5
# Yearly ratios within this factor of each other show that the two are proportional.
_STEADY = 1.05
_FIRST_YEARS = 5


def in_own_measure(
    tables: Mapping[str | None, AtAge],
    grids: Mapping[str | None, Grid],
    series: Series | None,
    stock: Stock,
    warnings: list[Caveat],
) -> dict[str | None, AtAge]:
    """The tables, with `stock_weight` in the stock's measure. The `grids` are changed to match.

    The first table sets the factor for all. `series` is as the files give it.
    """
    measure, first = stock.ssb_measure, next(iter(grids))
    has_fecundity = "fecundity" in grids[first].values
    for grid in grids.values():
        if ("fecundity" in grid.values) != has_fecundity:
            raise InputError(
                str(grid.records.path),
                f"only one of this table and {grids[first].records.path.name} has a column `fecundity`",
                "Give it in every table at age, or in none.",
            )
        grid.values["stock_weight"] = _output(grid, measure)

    def converted(name: str | None, factor: float) -> AtAge:
        table = tables[name]
        output = grids[name].values["stock_weight"][: len(table.f), grids[name].ages >= table.ages[0]]
        return replace(table, stock_weight=factor * output, body_weight=table.stock_weight)

    factor, warning = _factor(converted(first, 1), grids[first], series, stock)
    warnings.append(warning.filled(unit_fields(measure)))
    result = {name: converted(name, factor) for name in tables}
    for grid in grids.values():
        grid.values["stock_weight"] *= factor
    return result


def _output(grid: Grid, measure: str) -> Floats:
    """[year, age]: what a thousand mature fish add to SSB, before the factor."""
    values = grid.values
    if "fecundity" not in values:
        return np.full(grid.rows.shape, _COUNTS[measure]) if measure in _COUNTS else values["stock_weight"]
    mature, fished = values["maturity"] > 0, np.isfinite(values["f"]).any(axis=1, keepdims=True)
    grid.refuse("fecundity", mature & fished & np.isnan(values["fecundity"]), "Fill it in.")
    return np.where(mature, values["fecundity"], np.nan_to_num(values["fecundity"]))


def _factor(table: AtAge, grid: Grid, series: Series | None, stock: Stock) -> tuple[float, Caveat]:
    given, file = "fecundity" in grid.values, grid.records.path.name
    counted = table.n is not None and table.years is not None
    ratios = np.empty(0)
    if series is not None:
        with np.errstate(all="ignore"):
            ratios = series.ssb / (_ssb(table, series) if counted else rebuilt_ssb(table, series, stock))
        ratios = ratios[np.isfinite(ratios) & (ratios > 0)]
    factor = float(np.median(ratios)) if ratios.size else 1.0
    agrees = max(factor, 1 / factor) < (_AGREES if counted else _ROUGHLY_AGREES)
    if given and (agrees or "fecundity" in grid.records.settled):
        return 1.0, note(
            "ssb_from_fecundity",
            "SSB is in {ssb_measure}, and SSB per recruit comes from the fecundity at age in {file}.",
            file=file,
        )
    if not ratios.size:
        return _without_ratio(grid, series is not None and bool(np.isfinite(series.ssb).any()), stock)
    basis = Text("the count") if stock.ssb_measure in _COUNTS else Text("the tonnage")
    how = Text(
        "SSB is in {ssb_measure}. For SSB per recruit and in projections, it was taken as {factor} times "
        "{basis} of the mature fish in {file}, which is the median of yearly ratios from {low} to {high}",
        factor=factor,
        basis=Text("the fecundity") if given else basis,
        file=file,
        low=ratios.min(),
        high=ratios.max(),
    )
    if counted and ratios.size > 1 and ratios.max() < _STEADY * ratios.min():
        return factor, note("ssb_scaled", "{how}.", how=how)
    if counted:
        return factor, caution(
            "ssb_scaled_unsteady",
            "{how}. If old fish add more to SSB than this gives them, the F reference points are too high.",
            how=how,
        )
    return factor, caution(
        "ssb_scaled_without_numbers",
        "{how}. The numbers at age were rebuilt from the recruits and F, so that factor is rough, and so are "
        "the MSY points.",
        how=how,
    )


def _without_ratio(grid: Grid, has_ssb: bool, stock: Stock) -> tuple[float, Caveat]:
    """Females and spawners have a scale of their own. Eggs have none."""
    if stock.ssb_measure != "female_t" and stock.ssb_measure not in _COUNTS:
        cure = (
            "numbers `n` for years of the series, or recruits and `fbar` in the series"
            if has_ssb
            else "a series"
        )
        raise InputError(
            str(grid.records.path),
            f"SSB is in {ssb_words(stock.ssb_measure)}, and nothing relates that to weights at age",
            f"Add a column `fecundity`, the SSB of a thousand mature fish; or add {cure}.",
        )
    # An ogive of females alone, among both sexes, never passes a half by much.
    halved = stock.ssb_measure == "female_t" and np.nanmax(grid.values["maturity"]) > 0.6
    factor = 0.5 if halved else 1.0
    return factor, caution(
        "ssb_share_assumed",
        "SSB is in {ssb_measure}, and {share:.0%} of the mature fish in {file} were assumed to count in it.",
        share=factor,
        file=grid.records.path.name,
    )


def _ssb(table: AtAge, series: Series) -> Floats:
    """The table's own, in the years of the series."""
    # Imported here so that a stock in tonnes is read without loading Numba.
    from refpoints.kernel.history import fates

    assert table.n is not None and table.years is not None
    spawning = fates(table.f, table.m, table.f_before_spawning, table.m_before_spawning).spawning
    ssb = (table.n * spawning * table.maturity * table.stock_weight).sum(axis=1)
    return np.interp(series.year, table.years, ssb, np.nan, np.nan)


def rebuilt_ssb(table: AtAge, series: Series, stock: Stock) -> Floats:
    """From each year class, reduced by the series' F at the table's selectivity; NaN without those.

    The first ages are at equilibrium, so the years count only once most of those fish have gone.
    """
    from refpoints.kernel.history import fates

    assert stock.fbar_ages is not None
    entering = np.interp(
        series.year, series.year - series.lag + table.ages[0], series.recruits, np.nan, np.nan
    )
    rows = np.zeros(series.year.size, int)
    if table.years is not None:
        rows = np.clip(series.year - table.years[0], 0, len(table.years) - 1)
    f, in_fbar = table.f[rows], (table.ages >= stock.fbar_ages[0]) & (table.ages <= stock.fbar_ages[1])
    scaled = f * (series.fbar / table.mean_over(f, in_fbar))[:, None]
    if table.years is not None:
        scaled = np.where(np.isin(series.year, table.years)[:, None], f, scaled)
    known = np.flatnonzero(np.isfinite(scaled).all(axis=1) & (entering > 0))
    if known.size < _FIRST_YEARS:
        return np.full(series.year.size, np.nan)
    # A gap takes the last year that is known.
    used = known[np.searchsorted(known, np.arange(known[0], known[-1] + 1), side="right") - 1]
    names = ("m", "maturity", "stock_weight", "f_before_spawning", "m_before_spawning")
    own = replace(table, f=scaled[used], **{name: getattr(table, name)[rows[used]] for name in names})
    surviving, n = fates(own.f, own.m).surviving, np.empty(own.f.shape)
    usual = surviving[:_FIRST_YEARS].mean(axis=0)
    left = np.cumprod(table.by_group(np.where(table.youngest, 1, np.roll(usual, 1))), axis=-1).ravel()
    steady = entering[used[:_FIRST_YEARS]].mean() * table.group_share * left
    n[0] = table.with_recruits(steady / (1 - usual * table.oldest * stock.plus_group), entering[used[0]])
    for year in range(1, len(n)):
        n[year] = table.aged(n[year - 1] * surviving[year - 1], entering[used[year]], stock.plus_group)
    years = series.year[known[0]] + np.arange(len(n))
    ssb = _ssb(replace(own, n=n, years=years), series)
    return np.where(series.year >= years[min(len(table.distinct_ages), len(n) // 2)], ssb, np.nan)
