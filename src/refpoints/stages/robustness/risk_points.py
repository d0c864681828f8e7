"""ICES's Fp05 and Flim for any Blim and trigger, from only the values of F about them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from refpoints.arrays import Floats
from refpoints.config import StockSettings
from refpoints.kernel.jit import in_threads
from refpoints.methods.eqsim.estimates import NO_TRIGGER, why_not_reached
from refpoints.methods.eqsim.points import falls_to
from refpoints.methods.eqsim.risk_search import Search, finish_searches
from refpoints.methods.eqsim.scan import Eqsim
from refpoints.methods.eqsim.setup import with_breakpoint_at
from refpoints.stages.eqsim import RISK_POINT_COLUMNS
from refpoints.stock import Stock
from refpoints.tables.lookup import curve_of
from refpoints.tables.result import NO_BLIM, Result

# With variable recruitment, a stock falls below the breakpoint at a lower F. A guess settles only the time.
_WITH_NOISE = 0.95


@dataclass(frozen=True, eq=False)
class RiskPoints:
    """Searches among `steps` of F. `curves` hold `eqsim`'s run `error`, and `base` is the stage's own result.

    Both only say where to look first. Without `errors`, no point has a Monte Carlo error.
    """

    eqsim: Eqsim
    stock: Stock
    settings: StockSettings
    steps: Floats
    curves: pd.DataFrame
    base: Result
    errors: bool = False

    def tables(self, limits: Sequence[tuple[float, float]]) -> list[pd.DataFrame]:
        """The stage's table `as_ices` for each Blim and trigger."""
        (f, low_ssb), power = curve_of(self.curves, "error", "ssb_p05"), self._power()
        fp05 = []
        for blim, trigger in limits:
            guess = min(falls_to(f, low_ssb, blim), f[-1]) * max(1, trigger / blim) ** power
            fp05.append(Search(self.steps, blim, guess, trigger))
        finish_searches(self.eqsim, 5, [one for one in fp05 if one.trigger > 0 and one.blim > 0], self.errors)
        # Each Blim has curves of its own, and so a pass of its own. A thread takes a whole one.
        each = replace(self.eqsim, threads=1) if len(limits) > 1 else self.eqsim
        flim = in_threads(
            lambda one: self._flim(each, limits[one.start][0]), len(limits), 1, self.eqsim.threads
        )
        return [
            pd.DataFrame([_row("Fp05", first), _row("F50_Blim", second)], columns=RISK_POINT_COLUMNS)
            for first, second in zip(fp05, flim, strict=True)
        ]

    def _power(self) -> float:
        """Fp05 is F05·(trigger/Blim)^k, with k from 0 to 1. The base gives k."""
        runs = {row.run: row for row in self.base.tables["runs"].itertuples()}
        if (rule := runs.get("error_and_trigger")) is None or not rule.trigger > rule.blim:
            return 0.5
        f05 = runs["error"].F05
        return math.log(rule.F05 / f05) / math.log(rule.trigger / rule.blim) if rule.F05 >= f05 > 0 else 0.5

    def _flim(self, eqsim: Eqsim, blim: float) -> Search:
        """It is near the F at which the typical hockey stick's recruits just replace their spawners."""
        if not blim > 0:
            return Search(self.steps, blim, math.nan)
        eqsim = with_breakpoint_at(blim, eqsim, self.stock, self.settings)
        per_recruit = eqsim.biology.per_recruit(eqsim.biology.multiplier(self.steps))[0][0]
        crash = falls_to(self.steps, per_recruit * np.median(eqsim.curves.parameters[:, 0]), 1)
        search = Search(self.steps, blim, _WITH_NOISE * crash, may_dip=False)
        finish_searches(eqsim, 50, [search], self.errors)
        return search


def _row(name: str, search: Search) -> tuple[object, ...]:
    if not search.done:
        return name, math.nan, math.nan, NO_TRIGGER if search.blim > 0 else NO_BLIM, False
    if math.isfinite(point := search.point):
        return name, point, search.error, None, False
    return name, math.nan, math.nan, why_not_reached(point, search.steps[-1]), point < 0
