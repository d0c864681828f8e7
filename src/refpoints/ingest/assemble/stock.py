"""Turn any reader's raw assessment into a `Stock`: settings, units, checks and derivation."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from refpoints.config.data import DataSettings
from refpoints.errors import InputError
from refpoints.ingest.assemble.at_age import complete, from_age
from refpoints.ingest.assemble.benchmark_units import rescaled
from refpoints.ingest.assemble.changes import with_changes
from refpoints.ingest.assemble.cross_checks import (
    age_of_recruits,
    as_proportions,
    check_f,
    check_steady_units,
    compare_totals,
)
from refpoints.ingest.assemble.estimation_error import with_error
from refpoints.ingest.assemble.grid import Grid, arrange
from refpoints.ingest.assemble.series import derived_series, given_series, supplemented, without_zeros
from refpoints.ingest.assemble.spawning_output import in_own_measure
from refpoints.ingest.assemble.survey import as_series, survey_of
from refpoints.ingest.assemble.suspect_totals import doubts, without_placeholders
from refpoints.ingest.assemble.units import settle_scenario, settle_units
from refpoints.ingest.raw import Assessment, Records
from refpoints.measures import unit_fields
from refpoints.stock import AtAge, LastNumbers, Series, Stock
from refpoints.stock.given_f import AGES_CHOSEN
from refpoints.text import Caveat, caution, note


def assemble(raw: Assessment, scenarios: Mapping[str, Records], settings: DataSettings) -> Stock:
    """`scenarios` are the at-age tables that scenarios name. They get the same settings as the stock's."""
    warnings = [one for one in raw.warnings if not (settings.fbar_ages and one.code == AGES_CHOSEN)]
    settings = _with_measure(raw, settings, warnings)
    raw = _cross_checked(raw, settings, warnings)
    scenarios = {
        name: settle_scenario(as_proportions(records, settings, warnings), raw.at_age, settings, warnings)
        for name, records in scenarios.items()
    }
    # The stock's own table has the key None, and comes first.
    sources = [(None, raw.at_age), *scenarios.items()]
    grids = {name: arrange(records, settings, warnings) for name, records in sources if records}
    tables = {name: complete(grid, settings, warnings) for name, grid in grids.items()}
    for grid in grids.values():
        check_f(grid, settings, warnings)
    first_age = int(next(iter(grids.values())).ages[0]) if grids else None
    age = _recruitment_age(raw, settings, first_age, warnings)
    stock = Stock(
        series=None,
        recruitment_age=age,
        fbar_ages=settings.fbar_ages or raw.fbar_ages,
        fbar_weighting=settings.fbar_weighting,
        benchmark=raw.benchmark,
        plus_group=_plus_group(raw, settings, warnings if grids else []),
        ssb_measure=settings.units.ssb or "t",
        status_years=settings.status_years,
    )
    if age is not None:
        entry = _entry_age(raw, age, first_age, warnings)
        for name, grid in grids.items():
            tables[name] = _from_recruitment(tables[name], grid, entry, warnings)
            _check_fbar_ages(stock.fbar_ages, tables[name], grid)
    if grids and stock.ssb_measure != "t":
        lag = 0 if raw.paired else age or 0
        given = given_series(arrange(raw.series, settings, []), lag) if raw.series else None
        tables = in_own_measure(tables, grids, given, stock, warnings)
    else:
        warnings += [
            note(
                "fecundity_unused",
                "SSB is in tonnes, so the fecundity in {file} was not used.",
                file=grid.records.path.name,
            )
            for grid in grids.values()
            if "fecundity" in grid.values
        ]
    series = _series(raw, grids.get(None), stock, settings, warnings)
    stock = replace(
        stock,
        series=series and without_placeholders(without_zeros(series, warnings), warnings),
        at_age=tables.get(None),
        survey=survey_of(raw.survey, series, settings, warnings) if raw.survey else None,
        scenario_at_age={name: table for name, table in tables.items() if name is not None},
        last_numbers=_last_numbers(grids[None], tables[None]) if raw.at_age else None,
    )
    warnings += doubts(stock, raw, settings)
    stock = replace(stock, warnings=tuple(dict.fromkeys(warnings)))
    return as_series(with_changes(with_error(stock, raw), settings), raw.survey, settings)


def _with_measure(raw: Assessment, settings: DataSettings, warnings: list[Caveat]) -> DataSettings:
    """The settings, with the files' measure of SSB unless they name one themselves."""
    given, stated = settings.units.ssb, raw.ssb_measure
    if given and stated and given != stated:
        warnings.append(
            caution(
                "ssb_measure_overridden",
                "The files give SSB in {stated}, but the same numbers were taken to be in {given}.",
                stated=unit_fields(stated)["ssb_measure"],
                given=unit_fields(given)["ssb_measure"],
            )
        )
    return settings.model_copy(update={"units": settings.units.model_copy(update={"ssb": given or stated})})


def _last_numbers(grid: Grid, table: AtAge) -> LastNumbers | None:
    """The survivors of the table's last year, if the files count every age of them."""
    if table.years is None or "n" not in grid.values or len(grid.rows) == len(table.years):
        return None
    row = {name: values[len(table.years), grid.ages >= table.ages[0]] for name, values in grid.values.items()}
    n, weight = row["n"], row["stock_weight"]
    if np.isnan(n[~table.youngest]).any() or not n[~table.youngest].any():
        return None
    whole = {
        "m": np.isfinite(row["m"]),
        "maturity": np.isfinite(row["maturity"]),
        "stock_weight": (weight > 0) | ((weight == 0) & (table.stock_weight[-1] == 0)),
    }
    return LastNumbers(
        year=int(table.years[-1]) + 1,
        n=n if table.recruits_of(n) > 0 else table.with_recruits(n, np.nan),
        **{name: row[name] for name, known in whole.items() if known.all()},
    )


def _cross_checked(raw: Assessment, settings: DataSettings, warnings: list[Caveat]) -> Assessment:
    """The assessment with the ages, proportions and units that its own numbers prove."""
    table, age = raw.at_age, raw.recruitment_age
    if table:
        table = as_proportions(_with_ages(table, settings), settings, warnings)
        grid = arrange(table, settings, [])
        check_steady_units(grid)
        if raw.series and not raw.paired and age is None and settings.recruitment_age is None:
            age = age_of_recruits(grid, arrange(raw.series, settings, []))
            if age is not None and age > grid.ages[0]:
                warnings.append(
                    note(
                        "recruitment_age_inferred",
                        "Recruitment was taken to be at age {age}, whose numbers are the reported recruits.",
                        age=age,
                    )
                )
    known = (
        settings
        if settings.recruitment_age is not None
        else settings.model_copy(update={"recruitment_age": age})
    )
    table, series = settle_units(table, raw.series, known, warnings)
    settled = replace(raw, at_age=table, series=series, recruitment_age=age)
    return replace(settled, benchmark=rescaled(raw, settled, settings.units))


def _with_ages(table: Records, settings: DataSettings) -> Records:
    if not table.ages_from_zero:
        return table
    if settings.recruitment_age is None:
        raise InputError(
            "recruitment_age",
            f"the tables in {table.path} do not label their ages",
            "Set `recruitment_age` to the age of their first row.",
        )
    ages = [cell._replace(value=cell.value + settings.recruitment_age) for cell in table.columns["age"]]
    return replace(table, columns=table.columns | {"age": ages}, ages_from_zero=False)


def _plus_group(raw: Assessment, settings: DataSettings, warnings: list[Caveat]) -> bool:
    for said in (settings.plus_group, raw.plus_group):
        if said is not None:
            return said
    warnings.append(
        note(
            "plus_group_assumed",
            "The data do not say whether the last age is a plus group; it was assumed to be.",
        )
    )
    return True


def _recruitment_age(
    raw: Assessment, settings: DataSettings, first_age: int | None, warnings: list[Caveat]
) -> int | None:
    for said in (settings.recruitment_age, raw.recruitment_age):
        if said is not None:
            return said
    if first_age is not None:
        warnings.append(
            note(
                "recruitment_age_assumed",
                "Recruitment was assumed to be at the first age, {age}.",
                age=first_age,
            )
        )
    elif raw.series and not raw.paired:
        raise InputError(
            "recruitment_age",
            f"{raw.series.path} does not say how old the recruits are, so they cannot be paired with SSB",
            "Set `recruitment_age`, or name the year column `year_class` if the rows are already paired.",
        )
    return first_age


def _entry_age(raw: Assessment, age: int, first_age: int | None, warnings: list[Caveat]) -> int:
    """The age in the table at which the recruits are counted.

    Where the files give a series of them at the table's first age, another setting can only mean their
    lag, as for herring aged in winter rings.
    """
    counted = raw.series is not None and "recruits" in raw.series.columns
    if first_age is None or not counted or raw.recruitment_age != first_age or age == first_age:
        return age
    warnings.append(
        note(
            "recruitment_lag_differs",
            "Recruits enter at age {first}, as the files say, but are paired with SSB at a lag of {lag}.",
            first=first_age,
            lag=age,
        )
    )
    return first_age


def _from_recruitment(table: AtAge, grid: Grid, age: int, warnings: list[Caveat]) -> AtAge:
    """Per-recruit sums start at a table's first age, so that must be the age of the recruits."""
    first, last = table.ages[0], table.ages[-1]
    if not first <= age < last:
        raise InputError(
            "recruitment_age",
            f"recruits are of age {age}, but {grid.records.path} has ages {first}–{last}",
            "The table must hold the recruits' age and an older one: extend it, or set `recruitment_age`.",
        )
    if age > first:
        warnings.append(
            note(
                "ages_below_recruitment_dropped",
                "Ages below the recruitment age, {age}, were left out of {file}; "
                "their catch and spawning do not count in the reference points.",
                age=age,
                file=grid.records.path.name,
            )
        )
    return from_age(table, age)


def _check_fbar_ages(ages: tuple[int, int] | None, table: AtAge, grid: Grid) -> None:
    first, last, path = table.ages[0], table.ages[-1], grid.records.path
    cure = f"Set `fbar_ages: [first, last]`, within {first}–{last}."
    if ages is None:
        raise InputError("fbar_ages", f"{path} does not say over which ages F is averaged", cure)
    if not first <= ages[0] <= ages[1] <= last:
        raise InputError("fbar_ages", f"{ages[0]}–{ages[1]} is not within the recruited ages of {path}", cure)


def _series(
    raw: Assessment, grid: Grid | None, stock: Stock, settings: DataSettings, warnings: list[Caveat]
) -> Series | None:
    derived = None
    if grid and grid.years is not None:
        assert stock.recruitment_age is not None and stock.fbar_ages is not None
        if "n" in grid.values:
            derived = derived_series(grid, stock.recruitment_age, stock.fbar_ages, stock.fbar_weighting)
        elif raw.series is None:
            raise InputError(
                str(grid.records.path),
                "there is no column `n`, so SSB and recruits cannot be derived",
                "Add it, or give a series too: `data: {series: …, at_age: …}`.",
            )
    if raw.series is None:
        return derived
    given = given_series(
        arrange(raw.series, settings, warnings), 0 if raw.paired else stock.recruitment_age or 0
    )
    if (
        "fbar" in raw.series.columns
        and raw.fbar_ages
        and (raw.fbar_ages, "equal") != (stock.fbar_ages, stock.fbar_weighting)
    ):
        warnings.append(
            note(
                "past_f_dropped",
                "Past F in {file} is the plain mean of ages {first}–{last}, not the chosen measure, "
                "so it was left out.",
                file=raw.series.path.name,
                first=raw.fbar_ages[0],
                last=raw.fbar_ages[1],
            )
        )
        given = replace(given, fbar=np.full_like(given.fbar, np.nan))
    if derived is None:
        return given
    compare_totals(given, derived, warnings)
    return supplemented(given, derived)
