"""Apply the analyst's changes to a stock, once its data have been checked as the assessment left them."""

from dataclasses import replace
from typing import Any

import numpy as np

from refpoints.arrays import Bools, Floats, Ints
from refpoints.config.data import AtAgeChange, DataSettings
from refpoints.errors import InputError
from refpoints.kernel.history import fates
from refpoints.stock import AtAge, Stock
from refpoints.text import Caveat, Text, caution, note

_KEY = "at_age_changes"
_NAMES = {
    "m": Text("natural mortality"),
    "maturity": Text("maturity"),
    "stock_weight": Text("the weight in the stock"),
    "catch_weight": Text("the weight in the catch"),
    "landings_weight": Text("the weight in the landings"),
}
# What the year after the table can have of its own.
_OF_SPAWNERS = ("m", "maturity", "stock_weight")


def with_changes(stock: Stock, settings: DataSettings) -> Stock:
    """Every table changes alike: the stock's own, and those of scenarios."""
    age, changes = settings.discards_landed_from, settings.at_age_changes
    if age is None and not changes:
        return stock
    own = stock.at_age or next(iter(stock.scenario_at_age.values()), None)
    if own is None:
        key = _KEY if changes else "discards_landed_from"
        raise InputError(key, "the data have no table at age", "Add one under `data`, or remove this key.")
    for change in changes:
        _check(change, own, stock)

    def changed(table: AtAge) -> AtAge:
        for change in changes:
            table = _changed(table, change)
        return table if age is None else _with_discards_landed(table, age)

    after = replace(
        stock,
        at_age=stock.at_age and changed(stock.at_age),
        scenario_at_age={name: changed(table) for name, table in stock.scenario_at_age.items()},
    )
    warnings = [_said(change, own) for change in changes]
    if changes:
        after = _with_ssb_to_match(stock, after, changes, warnings)
    if age is not None:
        warnings.append(_about_discards(own, age))
    return replace(after, warnings=(*stock.warnings, *warnings))


def _within(values: Ints, span: tuple[int, int] | None) -> Bools:
    first, last = span or (-np.inf, np.inf)
    return (values >= first) & (values <= last)


def _check(change: AtAgeChange, table: AtAge, stock: Stock) -> None:
    if change.years and table.years is None:
        raise InputError(_KEY, "the table at age has no years", "Remove `years` from the change.")
    last_year = [stock.last_numbers.year] if stock.last_numbers else []
    years = [] if table.years is None else [*table.years, *last_year]
    for name, span, known in (("ages", change.ages, table.ages), ("years", change.years, years)):
        if span and not known[0] <= span[0] <= span[1] <= known[-1]:
            problem = f"the {name} {span[0]}–{span[1]} are not within the table's, {known[0]}–{known[-1]}"
            raise InputError(_KEY, problem, f"Choose {name} within that range.")
    if change.years and table.years is not None and change.years[0] > table.years[-1]:
        problem = f"the table at age ends in {table.years[-1]}, so this change would reach no reference point"
        raise InputError(_KEY, problem, "Include the years of `biology_years`.")
    if change.quantity == "stock_weight" and table.body_weight is not None:
        problem = "this stock's SSB is not the weight of all its mature fish"
        raise InputError(_KEY, problem, "Change `maturity` instead, or change the data.")


def _changed(table: AtAge, change: AtAgeChange) -> AtAge:
    name, ages = change.quantity, _within(table.ages, change.ages)
    years = _within(table.years, change.years) if table.years is not None else np.array([not change.years])
    count = _within(table.distinct_ages, change.ages).sum()
    if isinstance(change.value, list) and len(change.value) != count:
        problem = f"`{name}` has {len(change.value)} values for {count} ages"
        raise InputError(_KEY, problem, "Give one value for each of its `ages`, or a single number.")
    old, cells = getattr(table, name), np.ix_(years, ages)
    new = old.copy()
    new[cells] = old[cells] * change.factor if change.factor else table.in_every_group(change.value or 0)
    if name == "maturity":
        # Where only females count in SSB, the males stay out of it.
        new *= np.repeat(table.by_group(old).any(axis=(0, 2)) | (not table.groups), table.distinct_ages.size)
    if name == "maturity" and (new > 1).any():
        raise InputError(_KEY, f"maturity would reach {new.max():g}", "Keep it a proportion from 0 to 1.")
    if name != "maturity" and change.factor is None and (new[cells] == 0).any():
        raise InputError(_KEY, f"`{name}` would be zero", "Give a positive value.")
    columns: dict[str, Any] = {name: new}
    # The landings are a part of the catch, so neither weight can change alone.
    if name == "catch_weight":
        columns["landings_weight"] = np.divide(
            table.landings_weight * new, old, out=new.copy(), where=old > 0
        )
    elif name == "landings_weight":
        columns["catch_weight"] = np.maximum(table.catch_weight + table.landed_fraction * (new - old), 0)
    return replace(table, **columns)


def _said(change: AtAgeChange, table: AtAge) -> Caveat:
    ages = table.distinct_ages[_within(table.distinct_ages, change.ages)]
    how = (
        Text("multiplied by {factor:g}", factor=change.factor)
        if change.factor
        else Text("set to {values}", values=[Text("{m:g}", m=float(x)) for x in np.ravel(change.value or 0)])
    )
    return caution(
        "at_age_changed",
        "The analyst changed {quantity} at {ages} in {years} ({how}). The assessment's numbers and F were "
        "not re-estimated.",
        quantity=_NAMES[change.quantity],
        ages=Text("age {age}", age=int(ages[0]))
        if ages.size == 1
        else Text("ages {first}–{last}", first=int(ages[0]), last=int(ages[-1])),
        years=_years(change.years),
        how=how,
    )


def _years(span: tuple[int, int] | None) -> Text:
    if span is None:
        return Text("all years")
    return (
        Text("{year}", year=span[0])
        if span[0] == span[1]
        else Text("{first}–{last}", first=span[0], last=span[1])
    )


def _with_ssb_to_match(
    before: Stock, after: Stock, changes: list[AtAgeChange], warnings: list[Caveat]
) -> Stock:
    """Each year's SSB changes as its sum over ages does, so that past and future SSB stay one quantity."""
    if before.at_age is None or after.at_age is None:
        return after
    ratios = _ssb_ratios(before.at_age, after.at_age)
    if (last := before.last_numbers) is not None:
        old = new = _year_after(before)
        for change in changes:
            new = _changed(new, change)
        own: dict[str, Any] = {
            name: getattr(new, name)[0] for name in _OF_SPAWNERS if getattr(last, name) is not None
        }
        ratios, after = ratios | _ssb_ratios(old, new), replace(after, last_numbers=replace(last, **own))
    if (series := before.series) is None:
        return after
    late = before.at_age.m_before_spawning.any()
    of_ssb = [one for one in changes if one.quantity in _OF_SPAWNERS and (late or one.quantity != "m")]
    reached = np.any([_within(series.year, one.years) for one in of_ssb], axis=0) & (series.ssb > 0)
    if (missed := reached & ~np.isin(series.year, list(ratios))).any():
        warnings.append(
            caution(
                "ssb_not_recomputed",
                "Without numbers at age, the SSB of {n} of the series' years could not follow the analyst's "
                "change, so it is not on the same footing as the projected SSB.",
                n=int(missed.sum()),
            )
        )
    ratio = np.array([ratios.get(year, 1.0) for year in series.year.tolist()])
    if (ratio == 1).all():
        return after
    warnings.append(
        caution(
            "ssb_recomputed",
            "The past SSB was recomputed after the analyst's change, which moves it by up to {share:+.1%}.",
            share=float(ratio[np.abs(ratio - 1).argmax()] - 1),
        )
    )
    return replace(after, series=replace(series, ssb=series.ssb * ratio))


def _year_after(stock: Stock) -> AtAge:
    """The survivors as a table of one year. What they lack is as in the year before."""
    table, last = stock.at_age, stock.last_numbers
    assert table is not None and last is not None
    rows: dict[str, Any] = {name: v[-1:] for name, v in vars(table).items() if np.ndim(v) == 2}
    rows |= {name: getattr(last, name)[None] for name in _OF_SPAWNERS if getattr(last, name) is not None}
    rows["n"] = np.nan_to_num(last.n)[None]
    return replace(table, years=np.array([last.year]), **rows)


def _ssb_ratios(old: AtAge, new: AtAge) -> dict[int, float]:
    """By year, where there are numbers at age."""
    if old.years is None or (numbers := old.n) is None:
        return {}

    def ssb(table: AtAge) -> Floats:
        spawning = fates(table.f, table.m, table.f_before_spawning, table.m_before_spawning).spawning
        return (numbers * spawning * table.maturity * table.stock_weight).sum(axis=1)

    pairs = zip(old.years.tolist(), ssb(old), ssb(new), strict=True)
    return {year: float(now / was) for year, was, now in pairs if was > 0}


def _with_discards_landed(table: AtAge, age: int) -> AtAge:
    """An industrial by-catch, where the data set one apart, is no discard and stays out of the yield."""
    older, errors = table.ages >= age, table.uncertainty
    share, weight = np.ones_like(table.landed_fraction), table.catch_weight
    if errors is not None:
        fleets = {fleet.name: fleet for fleet in errors.fleets}
        if "discards" not in fleets:
            return table
        landings, discards = fleets["landings"], fleets["discards"]
        moved = np.where(older, discards.f, 0)
        f, spread = landings.f + moved, np.hypot(landings.f * landings.f_cv, moved * discards.f_cv)
        fleets["landings"] = replace(
            landings, f=f, f_cv=np.divide(spread, f, out=landings.f_cv.copy(), where=moved > 0)
        )
        fleets["discards"] = replace(discards, f=discards.f - moved)
        errors = replace(errors, fleets=tuple(fleets.values()))
        if (industrial := fleets.get("industrial")) is not None:
            other = np.divide(industrial.f, f + industrial.f, out=np.zeros_like(f), where=industrial.f > 0)
            share = share - other
            weight = np.divide(weight - other * industrial.weight, share, out=weight.copy(), where=share > 0)
    return replace(
        table,
        landed_fraction=np.where(older, share, table.landed_fraction),
        landings_weight=np.where(older, weight, table.landings_weight),
        uncertainty=errors,
    )


def _about_discards(table: AtAge, age: int) -> Caveat:
    if age > table.ages[-1]:
        problem = f"the table at age ends at age {table.ages[-1]}"
        raise InputError("discards_landed_from", problem, "Choose an age within it.")
    return note(
        "discards_landed",
        "From age {age} on, discards count as landings in the reference points and projections. Past "
        "landings are as reported.",
        age=age,
    )
