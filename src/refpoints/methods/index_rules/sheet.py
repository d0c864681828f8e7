"""The rules rfb, rb and chr on a stock's own survey: the figures of an ICES advice sheet, and its caveats."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from refpoints.arrays import Bools, Floats
from refpoints.config.index_rules import IndexRule, IndexRulesSettings
from refpoints.methods.index_rules.category_3 import (
    SUITED_K,
    Category3,
    index_trigger,
    suits,
    target_harvest_rate,
)
from refpoints.methods.index_rules.rules import lacks_lengths, period_means
from refpoints.stock import Survey
from refpoints.text import Caveat, Text, caution, note

# The last advice is far from the recent catch when one is this many times the other.
_FAR = 2
# A mean length serves for this many years.
_LENGTH_YEARS = 5


@dataclass(frozen=True, eq=False)
class Sheet:
    """`last` is the position of the last catch."""

    survey: Survey
    options: IndexRulesSettings
    reference_length: float
    last: int

    @cached_property
    def recent_catch(self) -> float:
        return float(np.nanmean(self.survey.catch[: self.last + 1][-self.options.catch_years :]))

    @cached_property
    def previous(self) -> float:
        """A. ICES lets the mean of recent catches stand for the last advice."""
        return self.options.previous_advice or self.recent_catch

    @cached_property
    def target_years(self) -> Bools:
        """[year]: those with f > 1 that have a harvest rate."""
        survey = self.survey
        return (survey.mean_length > self.reference_length) & (survey.index > 0) & np.isfinite(survey.catch)

    @cached_property
    def rules(self) -> Category3:
        survey, used = self.survey, self.target_years
        dead = survey.catch * self.options.dead_share
        rate = target_harvest_rate(dead[used], survey.index[used]) if used.any() else math.nan
        trigger = self.options.trigger or float(index_trigger(survey.index))
        return Category3(self.options, self.reference_length, self.options.harvest_rate or rate, trigger)

    def lacks(self, rule: IndexRule) -> Text | None:
        """Why the lengths or the settings do not serve the rule."""
        options, lengths = self.options, self.survey.mean_length
        if rule == "rfb":
            year, length = self._latest(lengths)
            if not year > self.survey.year[-1] - _LENGTH_YEARS:
                return Text("the last five years have no mean length")
            if not (options.growth_rate or (options.multiplier and options.rule == rule)):
                return Text("the growth rate k, which sets the multiplier, is not given")
            return lacks_lengths(np.array([length]), options)
        if rule == "rb" or options.harvest_rate:
            return None
        if np.isnan(lengths).all():
            return Text("there is no target harvest rate, and no mean length to find one from")
        if reason := lacks_lengths(lengths[np.isfinite(lengths)], options):
            return reason
        if not self.rules.harvest_rate > 0:
            return Text("no year with a catch and an index has a mean length above that at F = M")
        return None

    def row(self, rule: IndexRule, index: Floats) -> dict[str, Any]:
        """A row of the table `sheet`, from the index that the rule reads."""
        length_year, length = self._latest(self.survey.mean_length)
        steps = self.rules.advise(rule, self.previous, index, length)
        catch, unused = float(steps.catch), (math.nan, math.nan)
        recent, earlier = unused if rule == "chr" else map(float, period_means(index, self.options))
        discarded = math.nan if self.options.discard_rate is None else self.options.discard_rate
        return {
            "rule": rule,
            "suits_k": suits(rule, self.options.growth_rate),
            "previous_advice": self.previous,
            "index_a": recent,
            "index_b": earlier,
            "index_year": self._latest(index)[0],
            "trigger": self.rules.trigger,
            "length_year": length_year if rule == "rfb" else math.nan,
            "mean_length": length if rule == "rfb" else math.nan,
            "harvest_rate": self.rules.harvest_rate if rule == "chr" else math.nan,
            **{name: float(value) for name, value in steps._asdict().items()},
            "stabilised": catch != float(steps.calculated),
            "change": catch / (self.previous or math.nan) - 1,
            "landings": catch * (1 - discarded),
            "discards": catch * discarded,
            "dead_catch": catch * self.options.dead_share,
        }

    def warnings(self, rule: IndexRule) -> Iterator[Caveat]:
        """On the advised rule, which gave a catch."""
        yield from self._on_the_choice(rule)
        yield from self._on_the_last_advice()
        if self.options.trigger is None:
            yield note(
                "index_trigger_from_data",
                "The index trigger, {value:sig4}, is 1.4 times the lowest index above zero in these data. It "
                "is meant to be set once and then kept, so that it cannot fall with the stock.",
                value=self.rules.trigger,
            )
        finds_rate = rule == "chr" and not self.options.harvest_rate
        if finds_rate:
            yield note(
                "harvest_rate_from_data",
                "The target harvest rate, {value:sig4} t per unit of the index, comes from {years}. It is "
                "meant to be set once and then kept.",
                value=self.rules.harvest_rate,
                years=self.survey.year[self.target_years],
            )
        year, length = self._latest(self.survey.mean_length)
        if rule == "rfb" and year < self.survey.year[self.last]:
            yield caution(
                "mean_length_old",
                "The last catch has no mean length, so that of {year} was used.",
                year=int(year),
            )
        if (rule == "rfb" or finds_rate) and length < (self.options.lc or 0):
            yield caution(
                "mean_length_below_lc",
                "The last mean length is below the length at first capture, but the rule needs the mean of "
                "the fish above that length.",
            )

    def _on_the_choice(self, rule: IndexRule) -> Iterator[Caveat]:
        k = self.options.growth_rate
        if not suits(rule, k):
            yield caution(
                "rule_unsuited_to_growth",
                "The growth rate k is {k:g} per year, which does not suit the {rule} rule, so its advice may "
                "not be precautionary. ICES uses rfb below {slow:g}, and chr from there to below {fast:g}.",
                k=k,
                rule=rule,
                slow=SUITED_K["chr"][0],
                fast=SUITED_K["chr"][1],
            )
        if k is None and rule in SUITED_K:
            yield note(
                "growth_rate_unknown",
                "The growth rate k is not given, so it is not known whether the {rule} rule suits the stock.",
                rule=rule,
            )
        if rule == "rb":
            yield caution(
                "rb_last_resort",
                "The rb rule has no target, and keeps cutting the catch even when the index is steady. ICES "
                "uses it only where the catch has no reliable lengths.",
            )
        if self.options.multiplier:
            yield note(
                "multiplier_set",
                "The analyst set the multiplier m to {m:g}. ICES asks that such a choice rest on simulations "
                "of the stock.",
                m=self.options.multiplier,
            )

    def _on_the_last_advice(self) -> Iterator[Caveat]:
        if self.options.previous_advice is None:
            yield caution(
                "previous_advice_assumed",
                "The last advice is not given, so the recent mean catch, {catch:sig3} t, stands for it.",
                catch=self.previous,
            )
        elif not self.previous / _FAR <= self.recent_catch <= self.previous * _FAR:
            yield caution(
                "previous_advice_far_from_catch",
                "The last advice, {advice:sig3} t, is far from the recent mean catch, {catch:sig3} t. In "
                "such a case ICES may start from the mean catch.",
                advice=self.previous,
                catch=self.recent_catch,
            )

    def _latest(self, values: Floats) -> tuple[float, float]:
        """The year and the value of the last that is known; NaN if none is."""
        known = np.flatnonzero(np.isfinite(values))
        if not known.size:
            return math.nan, math.nan
        return int(self.survey.year[known[-1]]), float(values[known[-1]])
