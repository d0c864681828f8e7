"""A kind of population that the product does not have runs through the stages as they are."""

from dataclasses import dataclass, replace
from functools import cache
from pkgutil import resolve_name

import numpy as np
import pytest

from refpoints.kernel.engine import BY_F, BY_QUOTA, BY_TAC
from refpoints.population.base import DRAWS, Present, Projectable
from refpoints.population.rules import ramp
from refpoints.registry import populations
from refpoints.registry.populations import POPULATIONS, Ability, Kind
from refpoints.stages.running import analyse
from tests import helpers

R, K, SSB = 0.4, 1e6, 1.5e5
FIXED = {"Blim": 2e5, "Busr": 4e5, "Btar": 5e5, "Flim": 0.2, "Ftar": 0.1}


@dataclass(frozen=True)
class Biomass:
    """B' = B + rB(1 − B/K) − FB, from `start`. It serves as a forecast and as an ensemble."""

    start: np.ndarray
    year: int
    f_before = np.array([0.3])

    def project(self, rules, control, years, catch=None, seen=None):
        low, high, foot, top = rules[:4].reshape(4, -1, *[1] * (self.start.ndim - 1))
        ssb, record = self.start + 0 * low, []
        for year in range(years):
            error = 1 if seen is None else seen[:, year]
            f = low + (high - low) * np.clip((ssb * error - foot) / (top - foot), 0, 1)
            f = {BY_F: f, BY_TAC: f * error}[control] if catch is None else catch.reshape(low.shape) / ssb
            f = np.minimum(f, 0.99)
            record.append((ssb, f * ssb, f * ssb, f))
            ssb = ssb + R * ssb * (1 - ssb / K) - f * ssb
        outcome = dict(zip(("ssb", "catch", "landings", "f"), np.moveaxis(record, 0, -1), strict=True))
        return outcome, Biomass(ssb, self.year + years)

    def at_f(self, multiplier, years):
        return self.project(ramp(multiplier), BY_F, years)

    def at_catch(self, catch, years):
        return self.project(ramp(0 * catch), BY_QUOTA, years, catch)

    def settled(self):
        return self


class Replicates:
    def __init__(self, stock):
        self.stock, self.replicates, self.first_error = stock, stock.start.size, SSB / stock.start[0]

    def at_f(self, multiplier, years):
        return self.stock.at_f(multiplier, years)[0]

    def at_catch(self, catch, years):
        return self.stock.at_catch(catch, years)[0]

    def managed(self, rules, control, seen, clauses=None):
        return self.stock.project(rules, control, seen.shape[1], seen=seen)[0]


class Schaefer(Projectable):
    @property
    def present(self):
        return Present(int(self.last_ssb.year), SSB, np.nan, False, 4e4, 4e4, f=0.3, f_before=0.3)

    def equilibrium(self, multiplier):
        ssb = K * np.maximum(1 - multiplier / R, 0)
        return {"ssb": ssb, "landings": multiplier * ssb, "catch": multiplier * ssb}

    def forecast(self, *, drawn=False):
        return Biomass(self.last_ssb.draws[None, :DRAWS] if drawn else np.array([SSB]), self.present.year)

    def ensemble(self, years, threads=1, *, process_error=True):
        return Replicates(Biomass(self.last_ssb.draws[None, :500], self.present.year))

    def generation_time(self):
        return 1 / R


def biomass_stock():
    stock = helpers.series_only(np.linspace(6e5, SSB, 20), np.full(20, np.nan))
    return replace(stock, series=replace(stock.series, ssb_log_sd=np.full(20, 0.2)))


@cache
def results():
    kind = Kind(lambda stock: True, (Ability.POINTS, Ability.PROJECTION), f"{__name__}:Schaefer")
    methods = ["plotmsy", "catch_options", "rule_test", "rebuilding"]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(populations, "POPULATIONS", {"production": kind})
        return analyse(biomass_stock(), helpers.settings(methods=methods, fixed=FIXED))


def test_the_catch_options_are_those_of_the_populations_own_equation():
    found, growth = results()["catch_options"], R * SSB * (1 - SSB / K)
    options = found.tables["options"].set_index("option")
    assert "F40%" not in options.index
    assert options.catch["Ftar"] == pytest.approx(0.1 * SSB)
    assert options.ssb_after["no_fishing"] == pytest.approx(SSB + growth)
    assert found.one(name="replacement_yield").value == pytest.approx(growth, rel=1e-4)


def test_the_rule_takes_the_stock_to_the_populations_equilibrium():
    last = results()["rule_test"].tables["years"].groupby("option").last()
    assert last.ssb["todays_f"] == pytest.approx(K * (1 - 0.3 / R), rel=0.01)
    assert last.ssb["rule"] == pytest.approx(K * (1 - 0.1 / R), rel=0.02)


def test_the_forecast_the_rules_test_and_rebuilding_give_one_risk():
    found = results()
    tested = found["rule_test"].tables["years"].query("option == 'no_fishing'").risk.iloc[1]
    forecast = found["catch_options"].tables["options"].set_index("option").p_below_blim["no_fishing"]
    assert found["rebuilding"].one(name="p_below_Blim_unfished").value == tested
    assert 0.3 < tested == pytest.approx(forecast, abs=0.06)
    assert found["rebuilding"].tables["plan"].breached[0]


def test_a_method_that_the_population_cannot_serve_says_so_and_groundwork_is_silent():
    found = results()
    assert [warning.code for warning in found["plotmsy"].warnings] == ["method_unsupported"]
    assert not any(found[name].warnings or found[name].tables for name in ("recruitment", "productivity"))


@pytest.mark.parametrize("kind", POPULATIONS.values(), ids=POPULATIONS)
def test_a_kinds_record_and_its_code_agree(kind):
    assert issubclass(resolve_name(kind.dynamics), Projectable) == (Ability.PROJECTION in kind.abilities)
    assert callable(resolve_name(kind.contents))
