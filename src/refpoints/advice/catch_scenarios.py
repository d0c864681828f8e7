"""The F of each catch scenario: the rule's, with its clauses, and the others of an advice sheet."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from refpoints.advice.frameworks.base import rules_of
from refpoints.advice.managed import ManagedStock
from refpoints.arrays import Floats
from refpoints.config import StockSettings
from refpoints.kernel.year import HARDEST_FISHING
from refpoints.methods.forecast import highest_that_holds, taken
from refpoints.methods.per_recruit import per_recruit_estimates
from refpoints.population.base import Forecast
from refpoints.registry.frameworks import FRAMEWORKS, Framework, Role
from refpoints.text import Text

# The points that each give an option, in the order of the table.
_FISHING = (Role.LOWER_F, Role.TARGET_F, Role.UPPER_F, Role.PRECAUTIONARY_F, Role.LIMIT_F)
_BIOMASS = (Role.LIMIT, Role.PRECAUTIONARY_BIOMASS, Role.TRIGGER)


class Option(NamedTuple):
    """An F, and the `reason` if it is NaN. `clause` is what moved it: `change_limit`, or `Blim` for the
    limit on SSB.
    """

    f: float
    reason: Text | None = None
    clause: str = ""


class Before(NamedTuple):
    """The year before the options: its SSB, its catch, and any catch that was advised for it."""

    ssb: float
    catch: float
    advice: float | None = None


@dataclass(frozen=True, eq=False)
class Scenarios:
    """The ways to fish in the year at whose start the `forecast` stands."""

    forecast: Forecast
    managed: ManagedStock
    settings: StockSettings
    before: Before

    @property
    def framework(self) -> Framework:
        return FRAMEWORKS[self.settings.framework]

    @property
    def assessed_ssb(self) -> float:
        """The assessment's own for this year, or NaN."""
        start = self.managed.start
        return start.ssb if self.forecast.year == start.year else math.nan

    @cached_property
    def seen(self) -> float:
        """The SSB from which the rule takes its F."""
        rule, whose = self.managed.rule, self.managed.rule_ssb
        if whose == "previous_year":
            return self.before.ssb
        if whose == "same_year" and rule.complete:
            return float(self._spawning(self._multiplier(self.under(rule.f)))[0])
        # The rule cannot know this year's F before it sets it, so it looks ahead with last year's.
        known = self.assessed_ssb
        return float(self._spawning(self.forecast.f_before)[0]) if math.isnan(known) else known

    @property
    def bounds(self) -> tuple[float, float] | None:
        """In tonnes, from the limit on change that the rule is tested with. There is none after a closure.

        They are NaN where neither the last advice nor the last catch is known.
        """
        options, before = self.settings.rule_test, self.before
        limit, last = options.change_limit, before.catch if before.advice is None else before.advice
        if limit is None or last == 0 or not self.seen > self.managed.rule.level(options.limit_above):
            return None
        return (1 - limit) * last, (1 + limit) * last

    def after(self, f: float) -> Scenarios:
        """Those of the next year, after this F."""
        outcome, later = self.forecast.at_f(self._multiplier(f), 1)
        before = Before(float(outcome["ssb"][0, 0]), float(outcome["catch"][0, 0]))
        return replace(self, forecast=later, before=before)

    def advice(self) -> dict[str, Option]:
        """The framework's own options, of which the first is its advice."""
        # Without a whole rule there is no advice, and the rule's option says so.
        advise = rules_of(self.settings.framework).advise if self.managed.rule.complete else Scenarios.of_rule
        return advise(self)

    def all(self) -> dict[str, Option]:
        """The `advice`, and then the options of any framework."""
        return {
            **self.advice(),
            **self.constant_f(),
            **{f"SSB_at_{name}": self.leaving(ssb, name) for name, ssb in self.biomass_points().items()},
            **{name: self.taking(catch) for name, catch in self.constant_catch().items()},
        }

    def constant_f(self) -> dict[str, Option]:
        life, last = self.managed.population.life_table, self.managed.start.f
        proxies = per_recruit_estimates(life, "") if life else []
        last = last if math.isnan(last) else self._reported(last)
        return {
            **{row.name: Option(row.value, row.reason) for row in proxies if row.name == "F40%"},
            "todays_f": Option(last, Text("the data give no F") if math.isnan(last) else None),
            "no_fishing": Option(0.0),
            **{name: Option(f) for name, f in self._values(*_FISHING).items()},
            **{f"f_{f:.12g}": Option(f) for f in self.settings.catch_options.f},
        }

    def constant_catch(self) -> dict[str, float]:
        return {f"catch_{catch:.12g}": catch for catch in self.settings.catch_options.catches}

    def biomass_points(self) -> dict[str, float]:
        return self._values(*_BIOMASS)

    def _values(self, *roles: Role) -> dict[str, float]:
        points = [self.managed.points[name] for name in self.framework.names(*roles)]
        return {point.name: point.value for point in points if point.exists}

    def under(self, rule_f: Callable[[Floats], Floats]) -> float:
        """The F that a rule gives from the SSB that it sees. That of the same year depends on this very F."""
        if self.managed.rule_ssb != "same_year":
            return float(rule_f(np.array([self.seen]))[0])
        population = self.managed.population

        def allowed(multiplier: Floats) -> Floats:
            return rule_f(self._spawning(multiplier))

        low, _ = highest_that_holds(lambda f: population.reported_f(f) <= allowed(f), HARDEST_FISHING)
        return float(allowed(np.array([low]))[0])

    def of_rule(self) -> dict[str, Option]:
        """`rule`, with its clauses; and the edges of any leaf or range."""
        rule = self.managed.rule
        bends = {"rule": rule.bend} | dict(zip(("lower_edge", "upper_edge"), rule.leaf or (), strict=False))
        if not rule.complete:
            return dict.fromkeys(bends, Option(math.nan, Text("the harvest rule lacks one of its points")))
        plain = {name: self.under(partial(rule.f, bend=bend)) for name, bend in bends.items()}
        if self.seen < rule.trigger:
            ends = self._values(Role.LOWER_F, Role.UPPER_F)
            plain |= {f"rule_at_{name}": self.under(replace(rule, f_target=f).f) for name, f in ends.items()}
        options = {name: self.with_clauses(f) for name, f in plain.items()}
        return options | ({"rule_alone": Option(plain["rule"])} if options["rule"].clause else {})

    def with_clauses(self, f: float) -> Option:
        """The clause on the limit comes last, so that no limit on change can take the stock below it."""
        option, rule = Option(f), self.managed.rule
        if (bounds := self.bounds) and not math.isnan(bounds[0]):
            catch = self.catch_at(f)
            if (held := min(max(catch, bounds[0]), bounds[1])) != catch:
                outcome = self.forecast.at_catch(np.array([held]), 1)[0]
                option = Option(self._reported(outcome["f"][0, 0]), clause="change_limit")
        if rule.keeps_limit and self._ssb(self._multiplier(option.f))[0] < rule.limit:
            safe = self.leaving(rule.limit, self.framework.limit)
            option = Option(0.0 if safe.reason else safe.f, clause="Blim")
        return option

    def at(self, name: str) -> Option:
        """The F of an adopted point."""
        point = self.managed.points[name]
        return Option(point.value, None if point.exists else Text("it needs {other}", other=name))

    def catch_at(self, f: float) -> float:
        return float(self.forecast.at_f(self._multiplier(f), 1)[0]["catch"][0, 0])

    def leaving(self, ssb: float, name: str) -> Option:
        """The highest F that leaves this SSB."""
        unfished, hardest = self._ssb(np.array([0, HARDEST_FISHING]))
        if unfished < ssb:
            return Option(math.nan, Text("SSB is below {name} even with no catch", name=name))
        if hardest >= ssb:
            return Option(math.nan, Text("SSB is above {name} at any F up to 5", name=name))
        return Option(self._reported(highest_that_holds(lambda f: self._ssb(f) >= ssb, HARDEST_FISHING)[0]))

    def taking(self, catch: float) -> Option:
        outcome = self.forecast.at_catch(np.array([catch]), 1)[0]
        if not taken(outcome, np.array([catch])).all():
            return Option(math.nan, Text("the stock cannot supply that catch"))
        return Option(self._reported(outcome["f"][0, 0]))

    def _ssb(self, multiplier: Floats) -> Floats:
        return self.forecast.at_f(multiplier, 2)[0]["ssb"][:, self.managed.judged].astype(np.float64)

    def _spawning(self, multiplier: Floats) -> Floats:
        return self.forecast.at_f(multiplier, 1)[0]["ssb"][:, 0].astype(np.float64)

    def _multiplier(self, f: float) -> Floats:
        return self.managed.population.multiplier(np.array([f]))

    def _reported(self, multiplier: float) -> float:
        return float(self.managed.population.reported_f(np.array([multiplier], np.float64))[0])
