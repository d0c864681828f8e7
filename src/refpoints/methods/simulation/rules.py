"""Harvest rules, and the stock that they start from, in the engine's terms."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from refpoints.arrays import Floats, Singles
from refpoints.kernel.harvest import STRAIGHT
from refpoints.stock.biology import Biology

Values = float | Floats
_NO_LIMIT = 1e9
# Recent biology holds for the years of a forecast: the intermediate one, that of the advice, and the next.
# It then fades, as a sudden change of weights would look like a jump in SSB.
HELD_YEARS, FADING_YEARS = 3, 5


def rules(
    low: Values,
    high: Values,
    ssb_low: Values = 0,
    ssb_high: Values = 1,
    bend: Values = STRAIGHT,
    change_limit: Values = _NO_LIMIT,
    limited_above: Values = 0,
) -> Floats:
    """[row, rule]. Each rises from `low` at `ssb_low` to `high` at `ssb_high`, as in `kernel.harvest.rule_f`.

    A quota may change by at most the share `change_limit` a year, while SSB is seen above `limited_above`.
    """
    rows = (low, high, ssb_low, ssb_high, bend, np.minimum(change_limit, _NO_LIMIT), limited_above)
    return np.array(np.broadcast_arrays(*map(np.atleast_1d, rows)), dtype=np.float64)


def ramp(f_high: Floats, trigger: float = 0) -> Floats:
    """Rules that fish at `f_high`, cut in proportion to SSB below `trigger`."""
    return rules(0 if trigger else f_high, f_high, 0, trigger or 1)


@dataclass(frozen=True, eq=False)
class Recent:
    """The one row of `biology` and selectivity with which a projection began, `elapsed` years ago."""

    biology: Biology
    elapsed: int = 0

    def shares(self) -> Floats:
        """[year]: its weight against the long-term biology, from this year until it has none."""
        fading = np.linspace(1, 0, FADING_YEARS + 2)[1:-1]
        return np.append(np.ones(HELD_YEARS), fading)[self.elapsed :]

    def after(self, years: int) -> Recent | None:
        later = replace(self, elapsed=self.elapsed + years)
        return later if later.shares().size else None


@dataclass(frozen=True, eq=False)
class State:
    """A stock at the start of a year. Each array broadcasts to [rule, replicate], with a last axis of ages
    for `numbers`, and of the `lag` years before (oldest first) for `spawners`.

    `quota` and `f` are last year's. If `resumed`, the first age is yet to be recruited from the curve.
    Where the assessment gives this year's SSB, `mature_weight` [age] is what yields it, in this year alone.
    With `recent`, the first years have that biology, whatever the long term's.
    The real stock is `scale` [replicate] times this one. Catches and quotas are always real tonnes.
    """

    numbers: Floats
    spawners: Floats
    quota: Values = 0
    f: Values = 0
    resumed: bool = False
    mature_weight: Floats | None = None
    recent: Recent | None = None
    scale: Values = 1.0

    def rows(self, count: int, lag: int) -> Floats:
        """[rule, replicate, row], as the engine keeps it, for `count` rules."""
        spawners = np.broadcast_to(self.spawners, (*np.shape(self.spawners)[:-1], lag))
        parts = [
            np.asarray(self.numbers),
            spawners,
            *(np.asarray(x)[..., None] for x in (self.quota / self.scale, self.f)),
        ]
        shape = np.broadcast_shapes((count, 1), *(part.shape[:-1] for part in parts))
        return np.concatenate([np.broadcast_to(part, (*shape, part.shape[-1])) for part in parts], axis=-1)

    def later(self, rows: Singles, lag: int, years: int) -> State:
        """The state that the engine's `rows` hold after so many `years`."""
        values, ages = rows.astype(np.float64), rows.shape[-1] - lag - 2
        return State(
            numbers=values[..., :ages],
            spawners=values[..., ages:-2],
            quota=values[..., -2] * self.scale,
            f=values[..., -1],
            resumed=True,
            recent=self.recent and self.recent.after(years),
            scale=self.scale,
        )
