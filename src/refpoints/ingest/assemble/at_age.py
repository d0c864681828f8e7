"""Check and complete a table at age."""

from dataclasses import fields, replace
from typing import Any, TypeVar

import numpy as np

from refpoints.arrays import Bools
from refpoints.config.data import DataSettings
from refpoints.errors import InputError
from refpoints.ingest.assemble.grid import Grid, scale
from refpoints.ingest.assemble.weights import fill_weights
from refpoints.ingest.raw import SPAWNING, WEIGHTS
from refpoints.stock import AtAge, Fleet, Uncertainty
from refpoints.text import Caveat, caution, note

_Part = TypeVar("_Part", AtAge, Uncertainty, Fleet)


def complete(grid: Grid, settings: DataSettings, warnings: list[Caveat]) -> AtAge:
    """Fill `grid.values` with every quantity, and return the years up to the last that has F.

    Later years, which hold only survivors, stay in the grid with their gaps.
    """
    values, shares = grid.values, grid.records.fleet_shares
    count = _years_with_f(grid, warnings)
    _set_natural_mortality(grid, settings, warnings)
    if grid.records.f_includes_m:
        _subtract_m(grid, warnings)
    _set_spawning_time(grid, settings, warnings)
    _set_landings(grid, warnings)
    for name in ("maturity", "landed_fraction", *SPAWNING):
        grid.refuse(name, values[name] > 1, "Give a proportion from 0 to 1, not a percentage.")
    grid.refuse("m", values["m"] == 0, "Natural mortality must be positive.")
    for name in values:
        if name not in (*WEIGHTS, "fecundity"):
            cure = (
                "Fill it in." if grid.years is None else "Fill it in, or set `years` to leave that year out."
            )
            grid.refuse(name, np.isnan(values[name][:count]), cure)
    fill_weights(grid, count, warnings)
    return AtAge(
        years=None if grid.years is None else grid.years[:count],
        ages=grid.ages,
        n=values["n"][:count] if "n" in values else None,
        uncertainty=_uncertainty(grid, settings),
        groups=grid.groups,
        fleet_names=grid.records.fleet_names,
        fleet_shares=None if shares is None else shares[..., grid.rows[:count]].transpose(2, 0, 1, 3),
        **{name: array[:count] for name, array in values.items() if name not in ("n", "fecundity")},
    )


def from_age(table: AtAge, age: int) -> AtAge:
    """The table without the ages below `age`."""
    return _drop_ages(table, table.ages >= age)


def _drop_ages(part: _Part, kept: Bools) -> _Part:
    changes: dict[str, Any] = {}
    for item in fields(part):
        value = getattr(part, item.name)
        if isinstance(value, np.ndarray) and item.name != "years":
            changes[item.name] = value[..., kept]
        elif isinstance(value, Uncertainty):
            changes[item.name] = _drop_ages(value, kept)
        elif item.name == "fleets":
            changes[item.name] = tuple(_drop_ages(fleet, kept) for fleet in value)
    return replace(part, **changes)


def _years_with_f(grid: Grid, warnings: list[Caveat]) -> int:
    missing = np.isnan(grid.values["f"])
    if missing.all():
        grid.refuse("f", missing, "Give F at age for at least one year.")
    count = int(np.flatnonzero(~missing.all(axis=1))[-1]) + 1
    if grid.years is not None and count < len(grid.years):
        warnings.append(
            note(
                "last_years_without_f",
                "{file} has no F for {years}, so biology and selectivity end in {last}.",
                file=grid.records.path.name,
                years=grid.years[count:],
                last=grid.years[count - 1],
            )
        )
    return count


def _set_natural_mortality(grid: Grid, settings: DataSettings, warnings: list[Caveat]) -> None:
    given, path = settings.natural_mortality, grid.records.path
    if given is None:
        if "m" not in grid.values:
            raise InputError(str(path), "there is no column `m`", "Add it, or set `natural_mortality`.")
        return
    if isinstance(given, list) and len(given) != len(grid.distinct_ages):
        raise InputError(
            "natural_mortality",
            f"there are {len(given)} values for the {len(grid.distinct_ages)} ages of {path}",
            "Give one value for each age, or a single number.",
        )
    m = np.full(grid.rows.shape, grid.in_every_group(given))
    if (np.abs(grid.values.get("m", m) - m) > 1e-9).any():
        warnings.append(
            caution(
                "natural_mortality_replaced",
                "The analyst's natural mortality replaces that in {file}; the assessment's numbers and "
                "F were not re-estimated.",
                file=path.name,
            )
        )
    grid.values["m"] = m


def _subtract_m(grid: Grid, warnings: list[Caveat]) -> None:
    """F is what M leaves unexplained of the decline of the cohorts."""
    f = grid.values["f"] - grid.values["m"]
    # Rounded numbers can make an unfished age decline a little more slowly than M.
    if (f < -0.02).sum() > 0.25 * np.isfinite(f).sum():
        raise InputError(
            "natural_mortality",
            f"{grid.records.path} has no F, and its cohorts often decline more slowly than M alone allows",
            "Give the assessment's own M, or add its F as fatage.csv.",
        )
    grid.values["f"] = np.maximum(f, 0)
    warnings.append(
        note(
            "f_from_cohorts",
            "{file} has no F, so it was derived from the decline of each cohort, less M; "
            "the last two ages took the F of the age before them.",
            file=grid.records.path.name,
        )
    )


def _set_spawning_time(grid: Grid, settings: DataSettings, warnings: list[Caveat]) -> None:
    unknown = []
    for name in SPAWNING:
        given = getattr(settings, name)
        if given is None and name not in grid.values:
            unknown.append(name[0].upper())
        if given is not None or name not in grid.values:
            grid.values[name] = np.full(grid.rows.shape, given or 0.0)
    if unknown:
        warnings.append(
            note(
                "spawning_time_assumed",
                "The data do not give the share of {rates} before spawning; zero was assumed.",
                rates=unknown,
            )
        )


def _set_landings(grid: Grid, warnings: list[Caveat]) -> None:
    values, file = grid.values, grid.records.path.name
    if "landed_fraction" in values and "landings_weight" not in values:
        warnings.append(
            note(
                "landings_weights_assumed",
                "{file} has no landings weights; catch weights were used.",
                file=file,
            )
        )
    if "landings_weight" in values and "landed_fraction" not in values:
        warnings.append(
            note(
                "all_catch_landed",
                "{file} has no landed fraction; all the catch was taken as landed.",
                file=file,
            )
        )
    landed = values.setdefault("landed_fraction", np.ones(grid.rows.shape))
    # Exports give 0/0 where nothing was caught.
    landed[np.isnan(landed) & (values["f"] == 0)] = 1


def _uncertainty(grid: Grid, settings: DataSettings) -> Uncertainty | None:
    """The components' weights in kg, with the landings' as the table now has them."""
    given = grid.records.uncertainty
    if given is None:
        return None
    to_kg = scale(grid.records, "catch_weight", settings.units, [])
    landed = grid.values["landings_weight"][0]
    fleets = (replace(f, weight=landed if f.name == "landings" else f.weight * to_kg) for f in given.fleets)
    return replace(given, fleets=tuple(fleets))
