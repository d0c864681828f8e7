"""A reader's records as arrays over consecutive years and ages, in standard units."""

import math
from dataclasses import dataclass
from itertools import product

import numpy as np

from refpoints.arrays import Bools, Floats, Ints
from refpoints.config.data import DataSettings, Units
from refpoints.errors import InputError
from refpoints.ingest.parsing.bounds import check_ages, check_years
from refpoints.ingest.parsing.source import whole_number
from refpoints.ingest.raw import WEIGHTS, Records
from refpoints.measures import is_weight
from refpoints.stock.groups import AgeAxis, Group
from refpoints.text import Caveat, Text, note

_SCALES = {"t": 1.0, "kt": 1e3, "individuals": 1e-3, "thousands": 1.0, "millions": 1e3, "kg": 1.0, "g": 1e-3}
_KINDS = {
    **dict.fromkeys(("ssb", "catch", "landings"), "biomass"),
    **dict.fromkeys(("n", "recruits"), "numbers"),
    **dict.fromkeys(WEIGHTS, "weight"),
}
ASSUMED_UNITS = {
    "biomass": note("biomass_unit_assumed", "The data do not give the unit of biomass; tonnes were assumed."),
    "numbers": note(
        "numbers_unit_assumed", "The data do not give the unit of numbers; thousands of fish were assumed."
    ),
    "weight": note(
        "weight_unit_assumed", "The data do not give the unit of weights at age; kilograms were assumed."
    ),
}


@dataclass(frozen=True)
class Grid(AgeAxis):
    """`values` are [year, age], with a length of 1 where an axis is absent. `rows` index the records."""

    records: Records
    years: Ints | None
    ages: Ints
    rows: Ints
    values: dict[str, Floats]
    groups: tuple[Group, ...] = ()

    def refuse(self, name: str, bad: Bools, cure: str) -> None:
        """Raise at the first cell that is `bad` [leading years, age]."""
        if bad.any():
            value, line = self.records.columns[name][self.rows[: len(bad)][bad][0]]
            raise InputError(
                line.place, f"{name} is {'missing' if math.isnan(value) else f'{value:g}'}", cure
            )


def arrange(records: Records, settings: DataSettings, warnings: list[Caveat]) -> Grid:
    """Rows outside the config's `years` are dropped before they are checked."""
    axes: list[str] = [name for name in ("year", "group", "age") if name in records.columns]
    keys = zip(*([whole_number(cell, name) for cell in records.columns[name]] for name in axes), strict=True)
    keyed = list(enumerate(keys))
    if settings.years and "year" in axes:
        keyed = _within(keyed, settings.years, records, warnings)
    spans = {
        name: range(min(key[i] for _, key in keyed), max(key[i] for _, key in keyed) + 1)
        for i, name in enumerate(axes)
    }
    check_years(len(spans.get("year", [])), str(records.path))
    check_ages(len(spans.get("age", [])), str(records.path))
    ages = np.tile(spans.get("age", [0]), len(records.groups) or 1)
    rows = np.array(_ordered(records, keyed, spans)).reshape(-1, ages.size)
    values = {
        name: np.array([cell.value for cell in cells])[rows] * scale(records, name, settings.units, warnings)
        for name, cells in records.columns.items()
        if name not in axes
    }
    years = np.array(spans["year"]) if "year" in spans else None
    grid = Grid(records, years, ages, rows, values, records.groups)
    for name, array in values.items():
        grid.refuse(name, array < 0, "It cannot be negative: correct it, or leave it empty if it is unknown.")
    return grid


_Keyed = list[tuple[int, tuple[int, ...]]]


def _within(keyed: _Keyed, years: tuple[int, int], records: Records, warnings: list[Caveat]) -> _Keyed:
    first, last = min(key[0] for _, key in keyed), max(key[0] for _, key in keyed)
    kept = [(row, key) for row, key in keyed if years[0] <= key[0] <= years[1]]
    if not kept:
        raise InputError(
            "years",
            f"{records.path} runs from {first} to {last}, and has no row in {years[0]}–{years[1]}",
            "Choose years that it covers.",
        )
    if years[0] < first or years[1] > last:
        warnings.append(
            note(
                "years_not_covered",
                "{file} covers {first}–{last}, which is not all of the chosen years.",
                file=records.path.name,
                first=first,
                last=last,
            )
        )
    return kept


def _ordered(records: Records, keyed: _Keyed, spans: dict[str, range]) -> list[int]:
    """The row of each year and age in turn."""
    lines = [cell.line for cell in records.columns[next(iter(spans))]]

    def label(key: tuple[int, ...]) -> str:
        return ", ".join(f"{name} {value}" for name, value in zip(spans, key, strict=True))

    found: dict[tuple[int, ...], int] = {}
    for row, key in keyed:
        if key in found:
            problem = f"{label(key)} is also on line {lines[found[key]].number}"
            raise InputError(lines[row].place, problem, f"Keep one row for each {' and '.join(spans)}.")
        found[key] = row
    rows: list[int] = []
    for key in product(*spans.values()):
        if key not in found:
            raise InputError(
                lines[rows[-1] if rows else keyed[0][0]].place,
                f"there is no row for {label(key)}",
                "Add it, with empty cells for what is unknown, or set `years` to leave that year out.",
            )
        rows.append(found[key])
    return rows


def scale(records: Records, name: str, units: Units, warnings: list[Caveat]) -> float:
    """The factor that turns a column into t, thousands or kg. An SSB that is no weight stays as it is."""
    if name not in _KINDS or (name == "ssb" and not is_weight(units.ssb)):
        return 1.0
    unit, stated = getattr(units, _KINDS[name]), records.scales.get(name)
    if stated is not None and (unit is None or name in records.settled):
        return stated
    if unit is None:
        warnings.append(ASSUMED_UNITS[_KINDS[name]])
        return 1.0
    if stated is not None and not math.isclose(stated, _SCALES[unit]):
        warnings.append(
            note(
                "unit_overridden",
                "The analyst's unit, {unit}, overrides a different one in {file}.",
                unit=unit,
                file=records.path.name,
                hint=Text("It comes from units.{key}.", key=_KINDS[name]),
            )
        )
    return _SCALES[unit]
