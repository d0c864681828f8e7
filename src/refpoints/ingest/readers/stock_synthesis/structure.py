"""A run's numbers and rates by year, season, area, morph and age, from the tables of its report."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import numpy as np

from refpoints.arrays import Bools, Floats, Ints
from refpoints.errors import InputError
from refpoints.ingest.parsing.bounds import check_ages, check_cells, check_years
from refpoints.ingest.readers.stock_synthesis.pooling import Calendar, Rates, share
from refpoints.ingest.readers.stock_synthesis.report import PrintedTable, Report
from refpoints.kernel.history import fates

# The rows of the start year less this hold the averages behind the reference points.
BENCHMARK = 3
_HIGHEST_F = 20
_UNFINISHED = "Check that the model converged and finished writing its report."
# In kg. No fish is so heavy on average.
_HEAVIEST = 1500
# Rounding moves a mortality that was worked out from printed numbers by less than this share.
_SAME_M = 0.005
# Of its most recruits: what a group has in place of none, so that it still has a biology.
TRACE = 1e-9


class Run:
    """`years` run from the first of the assessment to the one after its last catch, if the report has that.

    Arrays by year have one more row at the end, for the benchmark. All start at the recruits' age, `entry`.
    """

    def __init__(self, report: Report) -> None:
        self.report = report
        self._numbers = table = report.table("NUMBERS_AT_AGE", "beg/mid").where("beg/mid", "B")
        fished = table.where("era", "TIME").whole("yr")
        if not fished.size:
            raise self.refusal("it has no years", "Run the model to its end.")
        self.first, self.last = int(fished.min()), int(fished.max())
        check_years(self.last - self.first + 1, table.place)
        self.years: Ints = np.arange(self.first, self.last + 1 + (self.last + 1 in table.whole("yr")))
        self.durations = np.array(report.setting("Season_Durations") or [1.0])
        self.morphs, rows = np.unique(table.whole("morph"), return_index=True)
        self.sex, self.pattern = table.whole("sex")[rows], table.whole("gp")[rows]
        self.settlement = table.whole("settlement" if "settlement" in table.header else "birthseas")[rows]
        self.areas = int(table.whole("area").max())
        self._ages = len(table.header) - table.header.index("0")
        check_ages(self._ages, table.place)
        self._selex = report.table("AGE_SELEX", "factor")
        self.fleets = int(self._selex.where("factor", "Asel2").whole("fleet").max(initial=0))
        if self.fleets < self._catch_at_age.whole("fleet").max(initial=1):
            raise self.refusal("its table AGE_SELEX lacks a fleet's selectivity", _UNFINISHED)
        self._sizes = {"seas": self.durations.size, "area": self.areas, "fleet": self.fleets}
        self._sizes |= {"yr": self.years.size + 1, "morph": self.morphs.size}
        self.entry = 0
        self.entry = self._entry_age()
        self.ages = np.arange(self.entry, self._ages)
        self._refuse_other_structures()

    @property
    def platoons(self) -> Bools:
        """[morph, morph]: whether the two differ by platoon alone."""
        kinds = np.column_stack([self.sex, self.pattern, self.settlement])
        return (kinds[:, None] == kinds).all(axis=-1)

    def refusal(self, problem: str, cure: str = "Give the stock as a table at age instead.") -> InputError:
        return InputError(str(self.report.path), problem, cure)

    def _entry_age(self) -> int:
        virgin = self.gather(self._numbers.where("era", "VIRG"), "seas", "area", "morph")
        alive = np.nan_to_num(virgin).sum(axis=(0, 1)) > 0
        ages = set(alive.argmax(axis=1)[alive.any(axis=1)].tolist())
        if not ages:
            raise self.refusal("the unfished stock has no fish", "Check that the model converged.")
        if len(ages) > 1:
            raise self.refusal("its recruits settle at several ages, which one yearly stock cannot represent")
        return int(ages.pop())

    def _refuse_other_structures(self) -> None:
        if any(name.startswith("herm") for name in self.report.parameters):
            raise self.refusal("its fish are hermaphrodites, and here no fish can change its sex")
        if abs(self.durations.sum() - 1) > 0.01:
            raise self.refusal("it takes seasons as years, and reference points need a step of one year")

    def gather(self, table: PrintedTable, *axes: str, values: Floats | None = None) -> Floats:
        """A table's rows as an array [*axes, age], NaN where it has none. Other years are left out."""
        values = table.at_age()[:, self.entry :] if values is None else values
        shape = [*(self._sizes[axis] for axis in axes), values.shape[1]]
        check_cells(int(np.prod(shape)) // 10, table.place)
        index = np.array([self._positions(table, axis) for axis in axes]).reshape(len(axes), -1)
        kept = ((index >= 0) & (index < np.array(shape[:-1])[:, None])).all(axis=0)
        array = np.full(shape, np.nan)
        array[tuple(index[:, kept])] = values[kept]
        return array

    def _positions(self, table: PrintedTable, axis: str) -> Ints:
        values = table.whole(axis)
        if axis == "yr":
            within = np.where(values <= self.years[-1], values - self.first, -1)
            return np.where(values == self.first - BENCHMARK, self.years.size, within)
        if axis == "morph":
            return np.where(np.isin(values, self.morphs), np.searchsorted(self.morphs, values), -1)
        return values - 1

    def selex(self, factor: str, *axes: str) -> Floats:
        found = self.gather(self._selex.where("factor", factor), *axes)
        return self._whole(found, "AGE_SELEX") if factor == "Fecund" else found

    def _whole(self, array: Floats, table: str) -> Floats:
        """What a table prints for any year of the assessment, it must print for all its years and ages."""
        missing = np.isnan(array[: self.last - self.first + 1])
        gaps = missing & ~missing.all(axis=(0, -1), keepdims=True)
        for row, *_ in np.argwhere(gaps)[:1]:
            raise self.refusal(f"its table {table} lacks values for {self.first + row}", _UNFINISHED)
        return array

    def _carried(self, array: Floats, name: str) -> Floats:
        """A year that is not printed, or is all zeros, is like the year before."""
        printed = np.count_nonzero(np.nan_to_num(array).reshape(len(array), -1), axis=1) > 0
        if not printed[0]:
            cure = "Set the report detail in starter.ss to 1, and run the model again."
            raise self.refusal(f"it has no {name} for {self.first}", cure)
        return np.nan_to_num(array[np.maximum.accumulate(np.where(printed, np.arange(len(array)), 0))])

    @cached_property
    def numbers(self) -> Floats:
        """[year, season, area, morph, age]. The benchmark's row holds the virgin stock."""
        numbers = self.gather(self._numbers, "yr", "seas", "area", "morph")
        numbers[-1] = self.gather(self._numbers.where("era", "VIRG"), "seas", "area", "morph")
        self._whole(numbers, "NUMBERS_AT_AGE")
        return np.maximum(np.nan_to_num(numbers), 0) * self.thousands

    @cached_property
    def _weights(self) -> Floats:
        table = self.report.table(r"MEAN_BODY_WT\([Bb]egin\)", "morph")
        weights = self.gather(table, "yr", "seas", "morph")
        if np.isnan(weights[0]).any():
            raise self.refusal(f"its table MEAN_BODY_WT lacks values for {self.first}", _UNFINISHED)
        return self._carried(weights, "weights at age")

    @cached_property
    def thousands(self) -> int:
        """Thousands of fish in the run's unit of numbers. A run that weighs in grams counts in millions."""
        return 1000 if self._weights.max() > _HEAVIEST else 1

    @cached_property
    def _settling(self) -> Floats:
        """[year, season, area, morph]: the recruits, in the first season in which their morph has any."""
        young = self.numbers[..., 0]
        season = (young.sum(axis=(0, 2)) > 0).argmax(axis=0)
        return young * (np.arange(self.durations.size)[:, None, None] == season)

    @cached_property
    def recruits(self) -> Floats:
        """[year], by the year of settling. The benchmark's row holds the virgin recruitment."""
        names = [*(f"recr_{year - self.entry}" for year in self.years), "recr_virgin"]
        printed = np.array([self.report.value(name) for name in names]) * self.thousands
        if not printed[-1] > 0:
            raise self.refusal("its table DERIVED_QUANTITIES has no virgin recruitment", _UNFINISHED)
        counted = self._settling.sum(axis=(1, 2, 3))
        # Fish that settle within a season are printed as if they had been there, and dying, from its start.
        return np.where(printed > 0, printed, counted * printed[-1] / counted[-1])

    @cached_property
    def rates(self) -> Rates:
        """The benchmark's row has its biology, and no fishing."""
        m = self._natural_mortality() * self.durations[:, None, None, None]
        if not (m > 0).all():
            raise self.refusal("natural mortality is missing or zero at some age")
        output = self._carried(self.selex("Fecund", "yr", "morph"), "spawning output at age")
        settlers = share(self._settling, self.recruits[:, None, None, None])
        settlers[~settlers.any(axis=(1, 2, 3))] = settlers[-1]
        settlers = np.maximum(settlers, TRACE * settlers.max(axis=0))
        caught, dead, landed = (
            np.einsum("ysfga,fp->yspga", part, self.fleet_in_area) for part in self.catch_by_fleet
        )
        rates = Rates(
            self._calendar(),
            m,
            _baranov_f(share(caught, self.numbers), m),
            share(dead, caught),
            share(landed, caught),
            self._weights[:, :, None] / self.thousands,
            output[:, None, None] / self.thousands,
            settlers,
        )
        return self._without_young_spawners(rates)

    def _without_young_spawners(self, rates: Rates) -> Rates:
        """Recruits that settle after spawning do not count, though they do in the model's equilibria."""
        output = rates.spawning_output(self.numbers)[: self.last - self.first + 1]
        printed = np.array([self.report.value(f"ssb_{year}") for year in range(self.first, self.last + 1)])
        gaps = [
            np.median(np.abs(share(part.sum(axis=1), printed, 1) - 1)) for part in (output, output[:, 1:])
        ]
        counted = np.ones_like(rates.output)
        counted[: self.years.size, ..., 0] = 0
        return rates if gaps[0] <= gaps[1] else replace(rates, output=rates.output * counted)

    def _calendar(self) -> Calendar:
        season = int(self._selex.where("factor", "Fecund").index("seas")[0])
        delay = self.report.setting("Spawn_timing_in_season|spawntiming as frac. of year") or [0.0]
        shape = (self.durations.size, self.morphs.size, self.ages.size, self.areas, self.areas)
        movement = np.zeros(shape)
        if table := self.report.optional("MOVEMENT", "source_area"):
            keys = (
                table.index("seas"),
                table.whole("gp"),
                table.index("dest_area"),
                table.index("source_area"),
            )
            for when, pattern, to, source, rate in zip(*keys, table.at_age()[:, self.entry :], strict=True):
                movement[when, self.pattern == pattern, :, to, source] = rate * (to != source)
        movement += np.eye(self.areas) * (1 - movement.sum(axis=-2, keepdims=True))
        return Calendar(self.durations, season, delay[0], movement)

    def _natural_mortality(self) -> Floats:
        """Yearly rates [year, season, area, morph, age]."""
        table = self.report.table("Natural_Mortality", "seas")
        if "yr" in table.header:
            by_area = "area" in table.header
            m = self._carried(
                self.gather(table, "yr", "seas", *["area"] * by_area, "morph"), "natural mortality"
            )
            m = m if by_area else m[:, :, None]
            m = np.where(m > 0, m, m.max(axis=2, keepdims=True))
            # It is printed for the middle platoon, and is the same in the others.
            m = np.where(m > 0, m, np.stack([m[..., kin, :].max(axis=-2) for kin in self.platoons], axis=-2))
        else:
            m = self._m_by_year(self._m_by_morph(table))
            if benchmark := self.report.optional("Natural_Mortality_Bmark", "seas"):
                m[-1] = np.where((own := self._m_by_morph(benchmark)) > 0, own, m[-1])
            m = m[:, :, None]
        return np.broadcast_to(m, self.numbers.shape)

    def _m_by_morph(self, table: PrintedTable) -> Floats:
        m = np.full((self.durations.size, self.morphs.size, self.ages.size), np.nan)
        timing = "settlement" if "settlement" in table.header else "birthseas"
        keys = (table.whole("gp"), table.whole("sex"), table.whole(timing), table.index("seas"))
        for pattern, sex, settlement, season, row in zip(*keys, table.at_age()[:, self.entry :], strict=True):
            m[season, (self.pattern == pattern) & (self.sex == sex) & (self.settlement == settlement)] = row
        return m

    def _m_by_year(self, m: Floats) -> Floats:
        """Older versions print one year's M. Any change shows in the mortality of their unfished stock."""
        yearly = np.tile(m, (self.years.size + 1, 1, 1, 1))
        table = self.report.optional("Z_AT_AGE_Annual_1", "yr")
        if table is None or not table.rows:
            return yearly
        # The last two ages are mixed in the plus group, and late settlers distort the first.
        usable = np.clip(np.arange(self.ages.size), int(self._settling[:, 1:].any()), self.ages.size - 3)
        for morph in range(self.morphs.size):
            own = table.where("gp", str(self.pattern[morph])).where("sex", str(self.sex[morph]))
            z = self.gather(own, "yr")
            # In 3.24 even this stock is fished in the forecast.
            z[self.last - self.first + 1 :] = np.nan
            z = self._carried(z, "natural mortality")[:, usable]
            if (np.ptp(z, axis=0) > _SAME_M * z[0]).any() and (z > 0).all():
                yearly[:, :, morph] *= (z / (self.durations @ m[:, morph])[usable])[:, None]
        return yearly

    def catch_weights(self) -> tuple[Floats, Floats]:
        """Kilograms dead and landed for each fish killed [year, season, fleet, morph, age].

        How discarding depends on age is printed for one year only, and is taken to hold in all.
        """
        axes = ("seas", "fleet", "morph")
        weight = self._carried(self.selex("bodywt", "yr", *axes), "catch weights at age") / self.thousands
        selected = share(self.selex("sel*wt", *axes), self.selex("sel_nums", *axes))
        dead = self.selex("dead*wt", *axes)
        weight = weight * share(share(dead, self.selex("dead_nums", *axes)), selected, 1)
        return weight, weight * np.minimum(share(self.selex("sel*ret*wt", *axes), dead, 1), 1)

    @cached_property
    def _catch_at_age(self) -> PrintedTable:
        table = self.report.table("CATCH_AT_AGE", "fleet").where("era", "TIME")
        return table.where("type", "dead") if "type" in table.header else table

    @cached_property
    def fleet_in_area(self) -> Floats:
        """[fleet, area]: 1 where a fishing fleet works."""
        table, where = self._catch_at_age, np.zeros((self.fleets, self.areas))
        where[table.index("fleet"), table.index("area")] = 1
        return where

    def by_fleet(self, *quantities: str) -> Floats:
        """A column of TIME_SERIES for each fleet, as [year, season, fleet, 1, 1]. NaN where there is none."""
        table = self.report.table("TIME_SERIES", "era").where("era", "TIME")
        values = np.full((len(table.rows), self.fleets), np.nan)
        for fleet in range(self.fleets):
            for column in {f"{quantity}:_{fleet + 1}" for quantity in quantities} & {*table.header}:
                values[:, fleet] = table.numbers(column)
        found = self.gather(table, "yr", "seas", "area", values=values)
        own = found[:, :, self.fleet_in_area.argmax(axis=1), np.arange(self.fleets)]
        return own[..., None, None]

    @cached_property
    def catch_by_fleet(self) -> tuple[Floats, Floats, Floats]:
        """Numbers killed, and tonnes dead and landed [year, season, fleet, morph, age].

        Each fleet's tonnes are those of TIME_SERIES.
        """
        caught = self._whole(self.gather(self._catch_at_age, "yr", "seas", "fleet", "morph"), "CATCH_AT_AGE")
        caught = np.maximum(np.nan_to_num(caught), 0) * self.thousands
        dead_weight, landed_weight = self.catch_weights()
        dead = _scaled(caught * dead_weight, self.by_fleet("dead(b)"))
        kept = dead * share(landed_weight, dead_weight, 1)
        retained = self.by_fleet("retain(b)")
        # A fleet that landed more than its pattern allows discarded less of every age.
        lost = _scaled(dead - kept, _total(dead) - retained)
        landed = np.where(retained > _total(kept), dead - lost, _scaled(kept, retained))
        return caught, dead, np.clip(landed, 0, dead)


def _total(at_age: Floats) -> Floats:
    return at_age.sum(axis=(-2, -1), keepdims=True)


def _scaled(at_age: Floats, total: Floats) -> Floats:
    return at_age * np.where(np.isnan(total), 1, share(np.maximum(total, 0), _total(at_age)))


def _baranov_f(caught: Floats, m: Floats) -> Floats:
    """The F that catches this share of the fish."""
    f = caught
    for _ in range(100):
        f, before = np.minimum(f * share(caught, fates(f, m).caught), _HIGHEST_F), f
        if np.allclose(f, before, rtol=1e-7, atol=0):
            break
    return f
