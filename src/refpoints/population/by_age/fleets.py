"""The fleets of a forecast: what each one catches, and the F of each that meets the analyst's allocation."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from refpoints.arrays import Floats
from refpoints.config.catch_options import CatchOptionsSettings
from refpoints.config.errors import suggest
from refpoints.errors import InputError
from refpoints.kernel.history import fates
from refpoints.kernel.year import HARDEST_FISHING
from refpoints.population.base import Outcome, joined
from refpoints.population.by_age.engine import Recent, State
from refpoints.population.by_age.forecast import ForecastByAge
from refpoints.stock import AtAge
from refpoints.stock.biology import Biology

_MOST_ROUNDS, _CLOSE = 200, 1e-7
# The axes that each array of a state has once it differs between options.
_AXES = {"numbers": 3, "spawners": 3, "quota": 2, "f": 2}


@dataclass(frozen=True, eq=False)
class Fleets:
    """Their recent shares [fleet, age] of `f`, `catch` and `landings`.

    An effort [fleet] multiplies each one's share of the selectivity. Unless NaN, a fleet has a `fixed` catch
    [fleet] in tonnes, or is `allotted` a share of the catch that is not fixed. The others move together.
    """

    names: tuple[str, ...]
    f: Floats
    catch: Floats
    landings: Floats
    fixed: Floats
    allotted: Floats

    @property
    def allocated(self) -> bool:
        return not (np.isnan(self.fixed) & np.isnan(self.allotted)).all()

    def per_effort(self, biology: Biology, numbers: Floats, effort: Floats) -> Floats:
        """The catch [fleet, age] of a unit of effort, while all fish at this `effort`."""
        share = effort @ self.f
        # The catch per unit of F has a limit as F goes to zero.
        share = np.maximum(share, 1e-12)
        caught = numbers * fates(share * biology.selectivity[0], biology.m[0]).caught
        return self.catch * caught * biology.catch_weight[0] / share

    def effort(self, biology: Biology, numbers: Floats, aim: float, by_catch: bool) -> Floats:
        """That at which all together have the multiplier `aim`, or that catch.

        Fixed catches come first, but are cut in proportion where they alone would exceed the aim.
        """
        fixed, allotted = np.isfinite(self.fixed), np.isfinite(self.allotted)
        free, f_at_age = ~fixed & ~allotted, self.f * biology.selectivity
        effort, most = np.zeros(len(self.names)), HARDEST_FISHING / np.maximum(f_at_age.max(axis=1), 1e-12)
        for _ in range(_MOST_ROUNDS):
            yields = np.maximum(self.per_effort(biology, numbers, effort).sum(axis=1), 1e-30)
            counts = yields if by_catch else biology.fbar(f_at_age)
            held = np.minimum(np.nan_to_num(self.fixed) / yields, most)
            rest = np.nan_to_num(self.allotted) / yields
            rest[free] = (1 - np.nansum(self.allotted)) / (yields[free].sum() or 1)
            if (used := held @ counts) >= aim:
                wanted = held * (aim / used if aim else 0)
            else:
                wanted = held + rest * (aim - used) / (rest @ counts)
            effort, before = wanted * min(1, 1e3 / max(wanted.max(), 1e-30)) if by_catch else wanted, effort
            if np.allclose(effort, before, rtol=_CLOSE, atol=0):
                break
        return effort

    def fishing(self, biology: Biology, effort: Floats) -> Biology:
        """The one row of `biology`, with the selectivity and the weights of this mix of fleets."""
        if not (f := effort @ self.f).any():
            return biology

        def heavier(shares: Floats) -> Floats:
            return np.divide(effort @ shares, f, out=np.ones_like(f), where=f > 0)

        selectivity = biology.selectivity * f
        return replace(
            biology,
            selectivity=selectivity / max(float(biology.fbar(selectivity[0])), 1e-12),
            catch_weight=biology.catch_weight * heavier(self.catch),
            landings_weight=biology.landings_weight * heavier(self.landings),
        )


def fleets_of(table: AtAge, recent: Biology, options: CatchOptionsSettings) -> Fleets | None:
    """In the years of the `recent` selectivity. None where the table has no fleets."""
    names = table.fleet_names
    for key in ("fleet_catch", "fleet_shares"):
        for name in set(getattr(options, key)) - set(names):
            cure = suggest(name, names) if names else "Remove this key, or use an assessment with F by fleet."
            raise InputError(f"catch_options.{key}", f"the data have no fleet `{name}`", cure)
    if table.fleet_shares is None:
        return None
    years = recent.selectivity_years
    rows = [-1] if years is None or table.years is None else years - table.years[0]
    landed = table.landed_fraction * table.landings_weight
    # Each year counts for what it adds to the mean F, catch or landings at that age.
    weights = recent.selectivity[:, None] * np.stack([table.f * 0 + 1, table.catch_weight, landed], 1)[rows]
    amounts = (table.fleet_shares[rows] * np.maximum(weights, 1e-30)[:, :, None]).sum(axis=0)
    f, catch, landings = amounts / amounts.sum(axis=1, keepdims=True)
    if (recent.landed_fraction == 1).all():
        landings = catch
    fixed, allotted = (
        np.array([given.get(name, np.nan) for name in names], np.float64)
        for given in (options.fleet_catch, options.fleet_shares)
    )
    fleets = Fleets(names, f, catch, landings, fixed, allotted)
    _check(fleets, recent.averaged())
    return fleets


def _check(fleets: Fleets, biology: Biology) -> None:
    f_at_age, free = fleets.f * biology.selectivity, np.isnan(fleets.fixed) & np.isnan(fleets.allotted)
    for key, given in (("fleet_catch", fleets.fixed), ("fleet_shares", fleets.allotted)):
        for idle in np.flatnonzero((given > 0) & (f_at_age.max(axis=1) < 1e-12)):
            raise InputError(
                f"catch_options.{key}",
                f"fleet `{fleets.names[idle]}` did not fish in the recent years, so it has no selectivity",
                "Set `catch_options.selectivity_years` to years in which it did.",
            )
    left, in_fbar = 1 - np.nansum(fleets.allotted), biology.fbar(f_at_age) > 1e-12
    if np.isfinite(fleets.allotted).any() and left > 1e-6 and not f_at_age[free].any():
        problem = f"the shares sum to {1 - left:g}, and no other fleet can take the rest"
        raise InputError("catch_options.fleet_shares", problem, "Make them sum to 1.")
    if not in_fbar[(fleets.allotted > 0) | (free & (left > 1e-6))].any():
        problem = "no fleet that fishes the Fbar ages is left to follow each option's F"
        raise InputError("catch_options.fleet_catch", problem, "Leave the main fleet out of this key.")


@dataclass(frozen=True, eq=False)
class Allocated:
    """A forecast whose `fleets` keep to their allocation from the year `first` on.

    Each option then has a selectivity of its own in each year. Draws all have that of their median stock.
    """

    pooled: ForecastByAge
    fleets: Fleets
    first: int

    @property
    def year(self) -> int:
        return self.pooled.year

    @property
    def f_before(self) -> Floats:
        return self.pooled.f_before

    def settled(self) -> ForecastByAge:
        return self.pooled.settled()

    def at_f(self, multiplier: Floats, years: int) -> tuple[Outcome, Allocated]:
        return self._project(multiplier, years, False)

    def at_catch(self, catch: Floats, years: int) -> tuple[Outcome, Allocated]:
        return self._project(catch, years, True)

    def _project(self, aims: Floats, years: int, by_catch: bool) -> tuple[Outcome, Allocated]:
        steps, now = [], self.pooled
        for _ in range(years):
            each = [self._year(now, i, aim, by_catch) for i, aim in enumerate(aims)]
            steps.append({name: np.concatenate([one[name] for one, _ in each]) for name in each[0][0]})
            ends: dict[str, Any] = {
                name: np.concatenate([getattr(later.state, name) for _, later in each]) for name in _AXES
            }
            recent, later = now.state.recent, each[0][1]
            now = replace(later, state=replace(later.state, recent=recent and recent.after(1), **ends))
        return joined(steps), replace(self, pooled=now)

    def _year(
        self, now: ForecastByAge, option: int, aim: float, by_catch: bool
    ) -> tuple[Outcome, ForecastByAge]:
        one = replace(now, state=_of_option(now.state, option))
        if one.year >= self.first:
            biology, numbers = one.opening()
            mixed = self.fleets.fishing(biology, self.fleets.effort(biology, numbers, aim, by_catch))
            one = replace(one, state=replace(one.state, recent=Recent(mixed)))
        return (one.at_catch if by_catch else one.at_f)(np.array([aim]), 1)


def _of_option(state: State, option: int) -> State:
    own: dict[str, Any] = {
        name: values[option : option + 1]
        for name, axes in _AXES.items()
        if np.ndim(values := getattr(state, name)) == axes and len(values) > 1
    }
    return replace(state, **own)
