"""A stock of several seasons, areas and morphs, and the yearly groups that stand for it.

A morph is one sex, growth pattern, time of settlement and platoon. A group is one morph in one area, or in
several that its fish move between. Only those areas and the seasons are pooled. Ages start at the recruits'.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from refpoints.arrays import Floats, Ints
from refpoints.kernel.history import Fates, fates

_AREAS = (2, 3)
_SEASONS_AND_AREAS = (1, 2, 3)
_HIGHEST_HARVEST = 0.99


class Place(NamedTuple):
    """Where a group is on the axes of morphs and areas."""

    morph: int
    areas: Ints

    def of(self, values: Floats) -> Floats:
        """Its part of an array [year, season, area, morph, ...], which may have one area for all."""
        return values[:, :, self.areas if values.shape[2] > 1 else [0]][:, :, :, [self.morph]]


@dataclass(frozen=True, eq=False)
class Calendar:
    """`durations` [season] are in years. Fish spawn `delay` years into the `spawning_season`.

    `movement` [season, morph, age, to, from] is the share of a season's survivors that go from area to area.
    With `popes`, the catch is taken at mid-season, and an `f` is the share of the fish that it takes.
    """

    durations: Floats
    spawning_season: int
    delay: float
    movement: Floats
    popes: bool = False


@dataclass(frozen=True, eq=False)
class Rates:
    """Arrays that broadcast to [year, season, area, morph, age].

    `m` and `f`, which counts the discards that die, are what acts within the season. `dead_weight` and
    `landed_weight` are kg for each fish that fishing kills. `output` is one fish's spawning output.
    `settlers` [year, season, area, morph] enter at the start of the season, for each recruit of the year.
    """

    calendar: Calendar
    m: Floats
    f: Floats
    dead_weight: Floats
    landed_weight: Floats
    weight: Floats
    output: Floats
    settlers: Floats

    def of(self, place: Place) -> "Rates":
        movement = self.calendar.movement[:, [place.morph]][..., place.areas, :][..., place.areas]
        arrays = {name: place.of(values) for name, values in vars(self).items() if name != "calendar"}
        return Rates(replace(self.calendar, movement=movement), **arrays)

    def continuous(self, multiplier: float) -> "Rates":
        """At this multiple of F, as rates that give the same survivors and tonnes by Baranov's equation."""
        if not self.calendar.popes:
            return replace(self, f=multiplier * self.f)
        harvest = np.minimum(multiplier * self.f, _HIGHEST_HARVEST)
        f = -np.log1p(-harvest)
        scale = share(harvest * np.exp(-self.m / 2), fates(f, self.m).caught, 1)
        weights = {name: scale * getattr(self, name) for name in ("dead_weight", "landed_weight")}
        return replace(self, calendar=replace(self.calendar, popes=False), f=f, **weights)

    def shares(self, places: list[Place]) -> Floats:
        """Of the recruits [year, group]."""
        settled = np.stack([place.of(self.settlers).sum(axis=_SEASONS_AND_AREAS) for place in places], axis=1)
        return settled / settled.sum(axis=1, keepdims=True)

    def fates(self, multiplier: float = 1) -> Fates:
        early = self.calendar.delay / self.calendar.durations[self.calendar.spawning_season]
        return fates(multiplier * self.f, self.m, early, early)

    def spawning_output(self, numbers: Floats, multiplier: float = 1) -> Floats:
        """[year, age], from numbers [year, season, area, morph, age]."""
        output = numbers * self.fates(multiplier).spawning * self.output
        return output[:, self.calendar.spawning_season].sum(axis=(1, 2))

    def per_recruit(self, multiplier: float) -> tuple[float, float]:
        """The first year's spawning output and dead catch per recruit."""
        fished = self.continuous(multiplier)
        numbers = fished.equilibrium(1)
        catch = numbers * fished.fates().caught * fished.dead_weight
        return float(fished.spawning_output(numbers)[0].sum()), float(catch[0].sum())

    def equilibrium(self, multiplier: float) -> Floats:
        """Numbers per recruit at the start of each season, if each year's rates held for ever."""
        surviving = self.fates(multiplier).surviving
        years, seasons, areas, morphs, ages = surviving.shape
        # [season, age, year, morph, to, from]: one season's survival and movement.
        step = np.einsum("ysfga,sgatf->saygtf", surviving, self.calendar.movement)
        numbers = np.zeros((seasons, ages, years, morphs, areas, 1))
        alive = np.zeros(numbers.shape[2:])
        for age in range(ages):
            if age == ages - 1:
                whole_year = np.eye(areas)
                for season in range(seasons):
                    whole_year = step[season, age] @ whole_year
                alive = np.linalg.solve(np.eye(areas) - whole_year, alive)
            for season in range(seasons):
                if age == 0:
                    alive = alive + self.settlers[:, season].transpose(0, 2, 1)[..., None]
                numbers[season, age] = alive
                alive = step[season, age] @ alive
        return numbers[..., 0].transpose(2, 0, 4, 3, 1)


def by_group(
    rates: Rates, numbers: Floats, recruits: Floats, places: list[Place], in_tonnes: bool
) -> dict[str, Floats]:
    """The columns [year, group, age] of a table, for a stock with these `numbers` and `recruits` [year]."""
    tables = []
    for place, part in zip(places, rates.shares(places).T, strict=True):
        own = rates.of(place)
        own = replace(own, settlers=own.settlers / part[:, None, None, None])
        tables.append(_pooled(own, place.of(numbers), recruits * part))
    columns = {name: np.stack([table[name] for table in tables], axis=1) for name in tables[0]}
    output = columns.pop("output")
    return columns | _spawners(output, columns["stock_weight"], in_tonnes)


def _pooled(rates: Rates, numbers: Floats, recruits: Floats) -> dict[str, Floats]:
    """One group's columns [year, age], which are exact for one season and one area.

    M, weight and spawning output are those of the unfished stock, so that its SSB per recruit is kept. F is
    the logarithm of unfished over fished survivors, and the catch weight then keeps the catch in tonnes.
    """
    calendar, unfished = rates.calendar, rates.equilibrium(0)
    natural, fished = rates.fates(0), rates.fates()
    start = _at_start(unfished, np.ones(len(unfished)))
    m = np.log(start / (unfished * natural.surviving)[:, -1].sum(axis=(1, 2)))
    by_season = np.log(
        share((numbers * natural.surviving).sum(_AREAS), (numbers * fished.surviving).sum(_AREAS), 1)
    )
    f, n = by_season.sum(axis=1), _at_start(numbers, recruits)
    season = calendar.spawning_season
    before = np.append(np.ones(season), calendar.delay / calendar.durations[season])
    time = float(before @ calendar.durations[: season + 1])
    whole = fates(f, m, 0, time)
    output = rates.spawning_output(unfished, 0) / (start * whole.spawning)
    present = unfished[:, 0] + (unfished[:, 0].sum(axis=(1, 2), keepdims=True) == 0)
    weight = share((present * rates.weight[:, 0]).sum(axis=(1, 2)), present.sum(axis=(1, 2)))
    dead, landed = (
        (numbers * fished.caught * kg).sum(_SEASONS_AND_AREAS)
        for kg in (rates.dead_weight, rates.landed_weight)
    )
    return {
        "n": n,
        "f": f,
        "m": m,
        "output": output,
        "stock_weight": weight,
        "catch_weight": np.where(dead > 0, share(dead, n * whole.caught), weight),
        "landed_fraction": np.minimum(share(landed, dead, 1), 1),
        "f_before_spawning": np.minimum(share(before @ by_season[:, : season + 1], f, time), 1),
        "m_before_spawning": np.full_like(m, time),
    }


def _spawners(output: Floats, weight: Floats, in_tonnes: bool) -> dict[str, Floats]:
    """Only a fish's spawning output is printed, so maturity is its output per kg, as a share of the most."""
    per_kg = share(output, weight)
    # A fish can weigh more when it spawns than at the start of the year.
    maturity = np.minimum(per_kg, 1) if in_tonnes else share(per_kg, per_kg.max(axis=(1, 2), keepdims=True))
    maturity = np.where((maturity == 0) & (output > 0), 1, maturity)
    fecundity = np.where(maturity > 0, share(output, maturity), weight * in_tonnes)
    return {"maturity": maturity, "fecundity": fecundity}


def share(part: Floats, whole: Floats, otherwise: float = 0) -> Floats:
    """The ratio, or `otherwise` where the `whole` is nothing."""
    known = whole > 0
    return np.where(known, part / np.where(known, whole, 1), otherwise)


def _at_start(numbers: Floats, recruits: Floats) -> Floats:
    """Recruits count from the start of the year, whenever in it they settle."""
    start = numbers[:, 0].sum(axis=(1, 2))
    start[:, 0] = recruits
    return start
