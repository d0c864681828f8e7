"""A harvest rule as advice: the TAC table, and the stock's zone."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
import pandas as pd

from refpoints.arrays import Floats
from refpoints.kernel.harvest import STRAIGHT, rule_curve
from refpoints.registry.populations import kind_of
from refpoints.stock import Stock
from refpoints.text import Text

_MOST_STEPS = 60
NO_TAC = Text("SSB is in {ssb_measure}, so a share of it is no catch")
_BY_INDEX_RULES = Text("an index gives catch advice only through the index-based rules")


@dataclass(frozen=True)
class HarvestRule:
    """F rises from `f_low` at `ramp_start` to `f_target` at `trigger`. Any number may be NaN.

    The three `zones` are split at `limit` and `trigger`. The table should extend past `reach`.
    F is zero where the fishery is `closed_below` an SSB. Its advice rests on these `percentiles` of the
    catch, of SSB and of the target F.
    A rule with a `leaf` allows a range of F: it holds the bends of the lower and the upper edge.

    Two clauses need a forecast. A rule that `keeps_limit` cuts a catch that would leave SSB below the limit.
    One that `looks_back` takes its F from the year before, where fish are caught before they spawn.

    The ramp itself has a `bend`. A rule that is no ramp has a `curve` of F by SSB, for which the ramp stands
    in the rule's test. `departure` says how the rule that is tested differs from the advice.
    """

    zones: tuple[Text, Text, Text]
    limit: float
    trigger: float
    ramp_start: float
    f_low: float
    f_target: float
    reach: float = math.nan
    leaf: tuple[float, float] | None = None
    keeps_limit: bool = False
    looks_back: bool = False
    closed_below: float = 0
    percentiles: tuple[float, float, float] = (50, 50, 50)
    bend: float = STRAIGHT
    curve: Callable[[Floats], Floats] | None = None
    departure: Text | None = None

    @property
    def complete(self) -> bool:
        return self.trigger > self.ramp_start and not math.isnan(self.f_low + self.f_target)

    def f(self, ssb: Floats, bend: float | None = None) -> Floats:
        if not self.complete:
            return np.full(ssb.size, np.nan)
        if self.curve:
            return self.curve(ssb)
        rule = (self.f_low, self.f_target, self.ramp_start, self.trigger, bend or self.bend)
        return rule_curve(np.ascontiguousarray(ssb, dtype=np.float64), rule) * ~(ssb < self.closed_below)

    def buffers(self, log_sds: Sequence[float]) -> list[float]:
        """The factors that take the catch, SSB and the target F from their medians to the `percentiles`."""
        return [*map(lognormal_factor, self.percentiles, log_sds)]

    def level(self, name: str) -> float:
        """The SSB that `limit_above` names."""
        return {"trigger": self.trigger, "Blim": self.limit, "zero": 0}[name]

    def zone(self, ssb: float) -> Text | None:
        """None where the points that would settle it are not defined."""
        if ssb < self.limit:
            return self.zones[0]
        if ssb >= self.trigger:
            return self.zones[2]
        return self.zones[1] if self.limit <= ssb < self.trigger else None

    def advice(self, ssb: Floats) -> pd.DataFrame:
        """As in Table 2 of the ageproR paper: the exploitation rate is 1 − exp(−F), applied to SSB."""
        f = self.f(ssb)
        rate = -np.expm1(-f)
        zones = pd.Series([self.zone(value) for value in ssb], dtype=object)
        columns = {"ssb": ssb, "zone": zones, "f": f, "exploitation_rate": rate, "tac": ssb * rate}
        return pd.DataFrame(columns | self.edges(ssb))

    def edges(self, ssb: Floats) -> dict[str, Floats]:
        """`f_lower` and `f_upper` at each SSB; nothing for a rule without a leaf."""
        if self.leaf is None:
            return {}
        return {"f_lower": self.f(ssb, self.leaf[0]), "f_upper": self.f(ssb, self.leaf[1])}


def lognormal_factor(percentile: float, log_sd: float) -> float:
    """A lognormal quantity's percentile over its median."""
    return math.exp(NormalDist().inv_cdf(percentile / 100) * log_sd)


def tac_table(rule: HarvestRule, stock: Stock) -> pd.DataFrame:
    """Advice at round steps of SSB, and at the rule's own corners. No rows if the rule is incomplete."""
    if not rule.complete:
        return _measured(rule.advice(np.empty(0)), stock)
    today = status(rule, stock).ssb.tolist()
    # A distant target would leave the ramp with too few rows.
    top = 1.2 * np.nanmax([1.15 * rule.trigger, np.minimum(rule.reach, 2.5 * rule.trigger), *today])
    power = 10.0 ** math.floor(math.log10(top / _MOST_STEPS))
    step = next(size * power for size in (1, 2, 5, 10) if top / (size * power) <= _MOST_STEPS)
    ssb = np.concatenate([step * np.arange(math.ceil(top / step) + 1), [rule.limit, rule.trigger]])
    ssb = np.append(ssb, [0.9999 * rule.closed_below] * (rule.closed_below > 0))
    return _measured(rule.advice(np.unique(ssb[~np.isnan(ssb)])), stock)


def status(rule: HarvestRule, stock: Stock) -> pd.DataFrame:
    """The last year with an SSB: year, fbar and the rule's advice. No row where there is no series.

    Where the status rests on several years, `ssb` is their mean from `first_year`.
    """
    series = stock.series
    if series is None:
        return pd.DataFrame(columns=["year", *rule.advice(np.empty(0)).columns, "fbar"])
    last = stock.status_places[-1:]
    table = rule.advice(np.full(last.size, stock.status_ssb)).assign(fbar=series.fbar[last])
    table.insert(0, "year", series.year[last])
    if stock.status_years > 1:
        table["first_year"] = series.year[stock.status_places[:1]]
    if rule.leaf:
        table["position"] = pd.Series(map(_position, table.fbar, table.f_lower, table.f_upper), dtype=object)
    return _measured(table, stock)


def status_span(stock: Stock) -> Text | int:
    """The year or years that the status rests on, for a sentence."""
    assert stock.series is not None
    first, last = stock.series.year[stock.status_places[[0, -1]]]
    return int(last) if first == last else Text("{first}–{last}", first=first, last=last)


def _measured(advice: pd.DataFrame, stock: Stock) -> pd.DataFrame:
    """Only tonnes of both sexes give a TAC. Another measure is named, with the reason for the empty cells."""
    why = None if stock.ssb_measure in ("t", "biomass_t") else NO_TAC
    if kind_of(stock).by_model:
        advice, why = advice.assign(exploitation_rate=advice.f), Text("the model's forecast gives the catch")
    if kind_of(stock).by_proxies:
        # Its F is already catch over the series.
        advice = advice.assign(exploitation_rate=np.nan if why else advice.f, tac=advice.f * advice.ssb)
        why = _BY_INDEX_RULES if "index_rules" in (kind_of(stock).methods or ()) else None
    if why is None:
        return advice if stock.ssb_measure == "t" else advice.assign(ssb_unit=stock.ssb_measure)
    reasons = pd.Series([why] * len(advice), advice.index, dtype=object)
    return advice.assign(tac=np.nan, ssb_unit=stock.ssb_measure, reason=reasons)


def _position(fbar: float, lower: float, upper: float) -> Text | None:
    """Where an F lies against the leaf's edges. None where either is unknown."""
    if math.isnan(fbar + lower + upper):
        return None
    if lower <= fbar <= upper or math.isclose(fbar, upper):
        return Text("on the leaf")
    return Text("above the leaf") if fbar > upper else Text("below the leaf")
