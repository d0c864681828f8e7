"""Checks of one part of an assessment against another, apart from those of units."""

import math
from dataclasses import replace

import numpy as np

from refpoints.arrays import Floats
from refpoints.config.data import DataSettings
from refpoints.errors import InputError
from refpoints.ingest.assemble.approximate_totals import median, power
from refpoints.ingest.assemble.grid import Grid, arrange
from refpoints.ingest.raw import SPAWNING, WEIGHTS, Records
from refpoints.stock import Series
from refpoints.text import Caveat, Text, grave, note

# The share by which a reported total may differ from the table's. Reported catches are often the
# observed ones, which a model does not fit exactly.
_TOLERANCES = {"ssb": 0.1, "recruits": 0.1, "fbar": 0.1, "catch": 0.25, "landings": 0.25}
_SAME = 0.02
# Smoothing can lift a proportion this far. Arithmetic in single precision stays within the second.
_NEARLY_ONE, _ROUNDING = 1.05, 1e-6
# An F of 10 leaves one fish in 22,000.
_HIGHEST_F = 10
# Process error averages out over this many steps of cohorts, to within the gap below.
_ENOUGH_STEPS, _MORTALITY_GAP = 20, 0.1


def as_proportions(records: Records, settings: DataSettings, warnings: list[Caveat]) -> Records:
    """Maturity in percent is divided by 100, and a proportion just over 1 is taken as 1."""
    records = _from_percent(records, settings, warnings)
    columns = dict(records.columns)
    for name in (name for name in ("maturity", "landed_fraction", *SPAWNING) if name in columns):
        over = [cell.value for cell in columns[name] if 1 < cell.value <= _NEARLY_ONE]
        columns[name] = [c._replace(value=1.0) if 1 < c.value <= _NEARLY_ONE else c for c in columns[name]]
        if max(over, default=1) > 1 + _ROUNDING:
            warnings.append(
                note(
                    "proportion_over_one",
                    "In {file}, values of {column} just over 1 ({count} in all, up to {highest:g}) were "
                    "taken as 1.",
                    file=records.path.name,
                    column=name,
                    count=len(over),
                    highest=max(over),
                )
            )
    return replace(records, columns=columns)


def _from_percent(records: Records, settings: DataSettings, warnings: list[Caveat]) -> Records:
    """Maturity is in percent if the oldest fish pass 1 in every year, and some reach 50."""
    maturity = arrange(records, settings, []).values["maturity"]
    oldest = maturity[:, -1][maturity[:, -1] > 0]
    if not (oldest.size and oldest.min() > 1 and 50 <= np.nanmax(maturity) <= 100 * _NEARLY_ONE):
        return records
    warnings.append(
        note(
            "maturity_in_percent",
            "Maturity in {file} is in percent, and was divided by 100.",
            file=records.path.name,
        )
    )
    cells = [cell._replace(value=cell.value / 100) for cell in records.columns["maturity"]]
    return replace(records, columns=records.columns | {"maturity": cells})


def check_steady_units(grid: Grid) -> None:
    """Refuse a year whose weights or numbers are all hundreds of times off those of the others."""
    for name in (*WEIGHTS, "n"):
        if name in grid.values and grid.years is not None:
            values = grid.values[name]
            with np.errstate(all="ignore"):
                levels = np.array([median(row) for row in values / [median(age) for age in values.T]])
            known = np.flatnonzero(~np.isnan(levels))
            jumps = np.abs(np.diff(np.log(levels[known]))) > math.log(300)
            for step in np.flatnonzero(jumps):
                jumps[step] = _all_ages_jump(values[known[step]], values[known[step + 1]])
            if jumps.any():
                year = known[1:][jumps][0]
                raise InputError(
                    grid.records.columns[name][grid.rows[year, 0]].line.place,
                    f"{name} seems to change its unit in {grid.years[year]}",
                    "Use one unit throughout, or set `years` to keep to one side.",
                )


def _all_ages_jump(before: Floats, after: Floats) -> bool:
    """A unit moves every age alike. Old ages that a model starts empty fill up one by one."""
    both = (before > 0) & (after > 0)
    steps = np.log(after[both] / before[both])
    return bool(max((steps > math.log(30)).sum(), (steps < -math.log(30)).sum()) >= 0.8 * steps.size)


def check_f(grid: Grid, settings: DataSettings, warnings: list[Caveat]) -> None:
    """F should explain how cohorts decline: ln(N[y, a] / N[y+1, a+1]) = F + M."""
    values, file = grid.values, grid.records.path.name
    f = values["f"]
    if median(np.nan_to_num(f).max(axis=1)) > _HIGHEST_F:
        grid.refuse(
            "f", f > _HIGHEST_F, "Give fishing mortality as a yearly rate, not a percentage or a catch."
        )
    if "n" not in values or (settings.natural_mortality is not None and "m" in grid.records.columns):
        return
    with np.errstate(all="ignore"):
        implied = np.log(values["n"][:-1, :-2] / values["n"][1:, 1:-1]) - values["m"][:-1, :-2]
    used = np.isfinite(implied) & np.isfinite(f[:-1, :-2]) & (grid.ages[:-2] < grid.ages[-1] - 1)
    if used.sum() < _ENOUGH_STEPS:
        return
    implied, given = implied[used], f[:-1, :-2][used]
    if _are_harvest_rates(given, implied):
        raise InputError(
            str(grid.records.path),
            "the decline of the cohorts shows that F holds harvest rates",
            "Give instantaneous rates, F = −ln(1 − rate).",
        )
    if abs(implied.mean() - given.mean()) <= max(_MORTALITY_GAP, 0.25 * given.mean()):
        return
    if (np.nanmax(f[np.isfinite(f).any(axis=1)], axis=1) == 1).all():
        raise InputError(
            str(grid.records.path),
            "F peaks at 1 in every year and does not match the decline of the cohorts, so it is selectivity",
            "Multiply it by each year's fully selected F.",
        )
    warnings.append(
        grave(
            "cohorts_contradict_f",
            "The cohorts in {file} decline as if F averaged {implied:.2f}, but it averages {given:.2f}; "
            "check that N, F and M are of one assessment.",
            file=file,
            implied=implied.mean(),
            given=given.mean(),
        )
    )


def _are_harvest_rates(given: Floats, implied: Floats) -> bool:
    """As shares caught they explain the decline almost exactly, and as rates they do not."""
    if given.max() >= 1:
        return False
    as_rates, as_shares = (np.abs(implied - x).mean() for x in (given, -np.log1p(-given)))
    return bool(as_rates > 0.01 and as_shares < as_rates / 10)


def age_of_recruits(table: Grid, series: Grid) -> int | None:
    """The one age whose numbers are the reported recruits, in any unit."""
    if (
        table.years is None
        or series.years is None
        or "n" not in table.values
        or "recruits" not in series.values
    ):
        return None
    _, here, there = np.intersect1d(series.years, table.years, return_indices=True)
    with np.errstate(all="ignore"):
        ratios = series.values["recruits"][here] / table.values["n"][there]
    matches = []
    for age, column in zip(table.ages, ratios.T, strict=True):
        known = column[np.isfinite(column) & (column > 0)]
        if known.size >= 3 and np.median(np.abs(known / 1000.0 ** power(median(known)) - 1)) < _SAME:
            matches.append(int(age))
    return matches[0] if len(matches) == 1 else None


def compare_totals(given: Series, derived: Series, warnings: list[Caveat]) -> None:
    """Warn where a reported total differs from the table's in the median year."""
    for name, tolerance in _TOLERANCES.items():
        # A series by year class has its recruits in the row of their parents.
        shift = derived.lag - given.lag if name == "recruits" else 0
        _, here, there = np.intersect1d(given.year + shift, derived.year, return_indices=True)
        with np.errstate(all="ignore"):
            ratio = median(getattr(given, name)[here] / getattr(derived, name)[there])
        if abs(ratio - 1) > tolerance:
            warnings.append(_disagreement(name, ratio))


def _disagreement(name: str, ratio: float) -> Caveat:
    if name == "ssb":
        return grave(
            "ssb_contradicts_ages",
            "The series' SSB is {ratio} times that of the at-age table; check the units and the time of "
            "spawning.",
            ratio=ratio,
        )
    keys = {"recruits": "recruitment_age", "fbar": "fbar_ages"}
    return grave(
        "totals_contradict_ages",
        "The series' values of {column} are {ratio} times those of the at-age table.",
        column=name,
        ratio=ratio,
        hint=Text("Check the setting {key}.", key=keys.get(name, "units")),
    )
