"""An FLStock whose units, or areas, are fleets: each has a copy of the one stock, and its own F and catch."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from refpoints.arrays import Floats
from refpoints.ingest.parsing.r_data import RValue
from refpoints.ingest.raw import Assessment
from refpoints.ingest.readers.models.fleets import fleet_shares, weighted, with_fleets
from refpoints.ingest.readers.models.quants import is_quant, labels, with_values
from refpoints.text import note

_UNITS, _AREAS = 2, 4
_OF_THE_STOCK = ("stock.n", "stock.wt", "m", "mat")
_PARTS = ("catch", "landings", "discards")


def fleet_units(slots: Mapping[str, RValue]) -> FleetUnits | None:
    """Sexes and real areas cannot keep the same numbers under different F, so they are never taken so."""
    if not all(slot in slots and is_quant(slots[slot]) for slot in ("harvest", *_OF_THE_STOCK)):
        return None
    for axis in (_UNITS, _AREAS):
        if slots["harvest"].shape()[axis] > 1:
            fleets = FleetUnits(slots, axis)
            copies = all(_alike(fleets.each(slot)).all() for slot in _OF_THE_STOCK)
            return fleets if copies and not _alike(fleets.each("harvest")).all() else None
    return None


def _alike(values: Floats) -> np.ndarray:
    """[year]: whether all fleets have the same values."""
    return np.isclose(values, values[0], atol=0, equal_nan=True).all(axis=(0, 1, 3, 4, 5))


@dataclass(frozen=True)
class FleetUnits:
    """The fleets lie along `axis` of the `slots`."""

    slots: Mapping[str, RValue]
    axis: int

    def each(self, slot: str) -> Floats:
        """[fleet, age, year, …]. A slot that is not by fleet has one row for all."""
        return np.moveaxis(self.slots[slot].array(), self.axis, 0)

    def as_one(self) -> dict[str, RValue]:
        """The slots of the stock with all its fleets together."""
        return {
            slot: with_values(value, np.expand_dims(self._pooled(slot), self.axis))
            if is_quant(value) and value.shape()[self.axis] > 1
            else value
            for slot, value in self.slots.items()
        }

    def _pooled(self, slot: str) -> Floats:
        values, (part, _, kind) = self.each(slot), slot.partition(".")
        total = np.where(np.isnan(values).all(axis=0), np.nan, np.nansum(values, axis=0))
        if slot == "harvest":
            return total
        if part in _PARTS and kind == "wt":
            return weighted(values, self._f_of(part))
        if part in _PARTS:
            # In a year whose catch was never split, each fleet has a copy of the whole.
            return np.where(_alike(values)[:, None, None, None], values[0], total)
        return weighted(values, self.each("harvest")) if slot == "harvest.spwn" else values[0]

    def _f_of(self, part: str) -> Floats:
        """Each fleet's F of all its `catch`, or of its `landings` or `discards`."""
        f = self.each("harvest")
        if part == "catch" or not {"landings.n", "catch.n"} <= self.slots.keys():
            return f
        with np.errstate(invalid="ignore", divide="ignore"):
            landed = np.nan_to_num(self.each("landings.n") / self.each("catch.n"), nan=1).clip(0, 1)
        return f * (landed if part == "landings" else 1 - landed)

    def attached(self, raw: Assessment) -> Assessment:
        """The assessment of `as_one`, with the fleets' shares in the years and ages that it kept."""
        table, harvest, f = raw.at_age, self.slots["harvest"], self.each("harvest")
        assert table is not None
        caught, landed = (
            np.broadcast_to(self.each(slot) if slot in self.slots else np.nan, f.shape)
            for slot in ("catch.wt", "landings.wt")
        )
        kept = np.divide(self._f_of("landings"), f, out=np.ones(f.shape), where=f > 0)
        shares = fleet_shares(f, caught, kept, np.where(landed > 0, landed, caught))[..., 0, 0, 0]
        ages, years = (
            np.searchsorted(labels(harvest, axis)[:-1], [cell.value for cell in table.columns[name]])
            for axis, name in enumerate(("age", "year"))
        )
        names = harvest.dimnames(self.axis)
        said = note(
            "units_are_fleets",
            "The FLStock's parts {columns} share one set of numbers at age, so they were taken as fleets.",
            columns=names,
        )
        at_age = with_fleets(table, names, shares[:, :, ages, years])
        return replace(raw, at_age=at_age, warnings=(*raw.warnings, said))
