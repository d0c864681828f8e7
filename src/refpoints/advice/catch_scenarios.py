"""The F of each catch scenario: the rule's, with its clauses, and the others of an advice sheet."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from refpoints.advice.managed import ManagedStock
from refpoints.arrays import Floats
from refpoints.kernel.year import HARDEST_FISHING
from refpoints.methods.forecast import highest_that_holds, taken
from refpoints.methods.per_recruit import per_recruit_estimates
from refpoints.population.base import Forecast
from refpoints.registry.frameworks import Framework
from refpoints.text import Text


class Option(NamedTuple):
    """An F, and the `reason` if it is NaN. `clause` is what moved it: `change_limit` or `Blim`."""

    f: float
    reason: Text | None = None
    clause: str = ""


@dataclass(frozen=True, eq=False)
class Scenarios:
    """The rule sees the SSB `seen`, and its catch is held within any `bounds`, in tonnes."""

    forecast: Forecast
    managed: ManagedStock
    seen: float
    bounds: tuple[float, float] | None = None

    @property
    def judged(self) -> int:
        """How many years after that of the catch is the spawning by which an option is judged.

        It is the same year's only if most of the catch is taken before it.
        """
        return int(self.managed.start.fished_first < 0.5)

    def all(self, framework: Framework, catches: Sequence[float]) -> dict[str, Option]:
        value = {name: point.value for name, point in self.managed.points.items() if point.exists}
        fishing = ("Flower", framework.target, "Fupper", "Fpa", "Flim")
        life, last = self.managed.population.life_table, self.managed.start.f
        proxies = per_recruit_estimates(life, "") if life else []
        last = last if math.isnan(last) else self._reported(last)
        return {
            **self._of_rule(value),
            **{row.name: Option(row.value, row.reason) for row in proxies if row.name == "F40%"},
            "todays_f": Option(last, Text("the data give no F") if math.isnan(last) else None),
            "no_fishing": Option(0.0),
            **{name: Option(value[name]) for name in fishing if name in value},
            **{
                f"SSB_at_{name}": self.leaving(value[name], name)
                for name in ("Blim", "Bpa", framework.trigger)
                if name in value
            },
            **{f"catch_{catch:.12g}": self.taking(catch) for catch in catches},
        }

    def _of_rule(self, value: dict[str, float]) -> dict[str, Option]:
        rule, seen = self.managed.rule, np.array([self.seen])
        plain = {"rule": rule.f(seen)} | {f"{name[2:]}_edge": f for name, f in rule.edges(seen).items()}
        if not rule.complete:
            return dict.fromkeys(plain, Option(math.nan, Text("the harvest rule lacks one of its points")))
        if self.seen < rule.trigger:
            ends = [name for name in ("Flower", "Fupper") if name in value]
            plain |= {f"rule_at_{name}": replace(rule, f_target=value[name]).f(seen) for name in ends}
        options = {name: self._with_clauses(float(f[0])) for name, f in plain.items()}
        return options | ({"rule_alone": Option(float(plain["rule"][0]))} if options["rule"].clause else {})

    def _with_clauses(self, f: float) -> Option:
        """The clause on Blim comes last, so that no limit on change can take the stock below it."""
        option, rule = Option(f), self.managed.rule
        if self.bounds:
            catch = float(self.forecast.at_f(self._multiplier(f), 1)[0]["catch"][0, 0])
            if (held := min(max(catch, self.bounds[0]), self.bounds[1])) != catch:
                outcome = self.forecast.at_catch(np.array([held]), 1)[0]
                option = Option(self._reported(outcome["f"][0, 0]), clause="change_limit")
        if rule.keeps_limit and self._ssb(self._multiplier(option.f))[0] < rule.limit:
            safe = self.leaving(rule.limit, "Blim")
            option = Option(0.0 if safe.reason else safe.f, clause="Blim")
        return option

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
