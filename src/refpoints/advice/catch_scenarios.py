"""The F of each catch scenario: the rule's, with its clauses, and the others of an advice sheet."""

import math
from dataclasses import dataclass, replace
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


@dataclass(frozen=True, eq=False)
class Scenarios:
    """The rule sees the SSB `seen`, and its catch is held within any `bounds`, in tonnes."""

    forecast: Forecast
    managed: ManagedStock
    settings: StockSettings
    seen: float
    bounds: tuple[float, float] | None = None

    @property
    def judged(self) -> int:
        """How many years after that of the catch is the spawning by which an option is judged.

        It is the same year's only if most of the catch is taken before it.
        """
        return int(self.managed.start.fished_first < 0.5)

    @property
    def framework(self) -> Framework:
        return FRAMEWORKS[self.settings.framework]

    def all(self) -> dict[str, Option]:
        """The framework's own options, of which the first is its advice, and then those of any framework."""
        # Without a whole rule there is no advice, and the rule's option says so.
        advise = rules_of(self.settings.framework).advise if self.managed.rule.complete else Scenarios.of_rule
        life, last = self.managed.population.life_table, self.managed.start.f
        proxies = per_recruit_estimates(life, "") if life else []
        last = last if math.isnan(last) else self._reported(last)
        return {
            **advise(self),
            **{row.name: Option(row.value, row.reason) for row in proxies if row.name == "F40%"},
            "todays_f": Option(last, Text("the data give no F") if math.isnan(last) else None),
            "no_fishing": Option(0.0),
            **{name: Option(f) for name, f in self._values(*_FISHING).items()},
            **{f"SSB_at_{name}": self.leaving(ssb, name) for name, ssb in self._values(*_BIOMASS).items()},
            **{f"catch_{catch:.12g}": self.taking(catch) for catch in self.settings.catch_options.catches},
        }

    def _values(self, *roles: Role) -> dict[str, float]:
        points = [self.managed.points[name] for name in self.framework.names(*roles)]
        return {point.name: point.value for point in points if point.exists}

    def of_rule(self) -> dict[str, Option]:
        """`rule`, with its clauses; and the edges of any leaf or range."""
        rule, seen = self.managed.rule, np.array([self.seen])
        plain = {"rule": rule.f(seen)} | {f"{name[2:]}_edge": f for name, f in rule.edges(seen).items()}
        if not rule.complete:
            return dict.fromkeys(plain, Option(math.nan, Text("the harvest rule lacks one of its points")))
        if self.seen < rule.trigger:
            ends = self._values(Role.LOWER_F, Role.UPPER_F)
            plain |= {f"rule_at_{name}": replace(rule, f_target=f).f(seen) for name, f in ends.items()}
        options = {name: self._with_clauses(float(f[0])) for name, f in plain.items()}
        return options | ({"rule_alone": Option(float(plain["rule"][0]))} if options["rule"].clause else {})

    def _with_clauses(self, f: float) -> Option:
        """The clause on the limit comes last, so that no limit on change can take the stock below it."""
        option, rule = Option(f), self.managed.rule
        if self.bounds:
            catch = self.catch_at(f)
            if (held := min(max(catch, self.bounds[0]), self.bounds[1])) != catch:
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
        return self.forecast.at_f(multiplier, 2)[0]["ssb"][:, self.judged].astype(np.float64)

    def _multiplier(self, f: float) -> Floats:
        return self.managed.population.multiplier(np.array([f]))

    def _reported(self, multiplier: float) -> float:
        return float(self.managed.population.reported_f(np.array([multiplier], np.float64))[0])
