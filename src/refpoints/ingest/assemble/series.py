"""The yearly totals: as given, or derived from numbers at age."""

from dataclasses import replace
from typing import Any

import numpy as np

from refpoints.arrays import Floats
from refpoints.ingest.assemble.grid import Grid
from refpoints.ingest.raw import LOG_SDS, SERIES_COLUMNS, SPAWNING
from refpoints.stock import Series
from refpoints.text import Caveat, note


def given_series(grid: Grid, lag: int) -> Series:
    assert grid.years is not None
    unknown = np.full(grid.rows.shape, np.nan)
    totals = {name: grid.values.get(name, unknown)[:, 0] for name in SERIES_COLUMNS}
    spreads = {name: grid.values[name][:, 0] for name in LOG_SDS if name in grid.values}
    return Series(year=grid.years, lag=lag, **totals, **spreads)


def derived_series(grid: Grid, recruitment_age: int, fbar_ages: tuple[int, int], weighting: str) -> Series:
    """Totals of a completed table. Thousands of fish times kilograms are tonnes.

    SSB = Σ N·maturity·weight·exp(−pF·F − pM·M); catch = Σ N·F/Z·(1 − exp(−Z))·weight.
    """
    assert grid.years is not None
    values, n = grid.values, grid.values["n"]
    spawning, caught = spawning_and_caught(values)
    # Immature fish add nothing, even in a last year that lacks their numbers.
    weight = np.where(values["stock_weight"] > 0, values["stock_weight"], np.nan)
    mature = np.where(values["maturity"] == 0, 0, n * spawning * values["maturity"] * weight)
    in_fbar = (grid.ages >= fbar_ages[0]) & (grid.ages <= fbar_ages[1])
    counts = (n if weighting == "numbers" else np.broadcast_to(grid.group_share, n.shape))[:, in_fbar]
    with np.errstate(invalid="ignore"):
        fbar = (values["f"][:, in_fbar] * counts).sum(axis=1) / counts.sum(axis=1)
    return Series(
        year=grid.years,
        ssb=mature.sum(axis=1),
        recruits=n[:, grid.ages == recruitment_age].sum(axis=1),
        fbar=fbar,
        catch=(n * caught * values["catch_weight"]).sum(axis=1),
        landings=(n * caught * values["landed_fraction"] * values["landings_weight"]).sum(axis=1),
        lag=recruitment_age,
    )


def spawning_and_caught(values: dict[str, Floats]) -> tuple[Floats, Floats]:
    """The shares that spawn and are caught, NaN where they depend on something unknown."""
    # Imported here so that a stock with its own series is read without loading Numba.
    from refpoints.kernel.history import fates

    f, m = values["f"], values["m"]
    f_before, m_before = (values[name] for name in SPAWNING)
    spawning, caught, _ = fates(*(np.nan_to_num(x, nan=1.0) for x in (f, m, f_before, m_before)))
    before = np.where(f_before == 0, 0, f * f_before) + np.where(m_before == 0, 0, m * m_before)
    return np.where(np.isnan(before), np.nan, spawning), np.where(np.isnan(f + m), np.nan, caught)


def supplemented(given: Series, derived: Series) -> Series:
    """Take from the at-age table each total that the series has in no year."""
    _, here, there = np.intersect1d(given.year, derived.year, return_indices=True)
    for name in SERIES_COLUMNS:
        if name == "recruits" and given.lag != derived.lag:
            continue
        total = getattr(given, name).copy()
        if np.isnan(total).all():
            total[here] = getattr(derived, name)[there]
            given = replace(given, **{name: total})
    return given


def without_zeros(series: Series, warnings: list[Caveat]) -> Series:
    """Assessment programs write 0 for an SSB or a recruitment that they did not estimate."""
    for name in ("ssb", "recruits"):
        total = getattr(series, name)
        if (zero := total == 0).any():
            warnings.append(
                note(
                    "zero_taken_as_unknown",
                    "A zero for {column} in {years} was taken as unknown.",
                    column=name,
                    years=series.year[zero],
                )
            )
            changes: dict[str, Any] = {name: np.where(zero, np.nan, total)}
            series = replace(series, **changes)
    return series
