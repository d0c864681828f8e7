from dataclasses import replace

import numpy as np
import pytest

from refpoints.methods.per_recruit import per_recruit_estimates, per_recruit_points
from refpoints.methods.production import production_curve, production_estimates, production_points
from refpoints.stock.biology import select_biology
from tests import helpers
from tests.caveats import warned

F = np.linspace(0, 2, 20_001)


def points_of(biology, curve):
    rows = production_estimates("equilibrium", production_points(biology, helpers.curves(curve)))
    return {row.name: row for row in rows}


def test_a_plus_group_equals_very_many_more_ages():
    biology = helpers.biology(spawning=0.4).averaged()
    names = [name for name, value in vars(biology).items() if np.ndim(value) == 2]
    longer = {name: np.pad(getattr(biology, name), ((0, 0), (0, 300)), "edge") for name in names}
    f = np.array([0, 0.3, 1])
    extended = replace(biology, plus_group=False, ages=biology.ages[0] + np.arange(310), **longer)
    np.testing.assert_allclose(biology.per_recruit(f)[0], extended.per_recruit(f)[0])


def test_per_recruit_sums_match_a_cohort_in_which_no_two_columns_are_alike():
    early = {"f_before_spawning": np.full((10, 10), 0.7), "m_before_spawning": np.full((10, 10), 0.2)}
    stock = helpers.with_at_age(helpers.stock(noise=0, plus_group=False), **early)
    table, f = stock.at_age, stock.at_age.f[0]
    z = f + 0.2
    alive = np.exp(z - z.cumsum())
    caught = alive * f / z * (1 - np.exp(-z))
    expected = [
        alive * np.exp(-0.7 * f - 0.2 * 0.2) @ (table.maturity * table.stock_weight)[0],
        caught @ (table.landed_fraction * table.landings_weight)[0],
        caught @ table.catch_weight[0],
    ]
    sums, _ = select_biology(stock, helpers.settings()).per_recruit(np.array([f[2:5].mean()]))
    np.testing.assert_allclose(sums[:, 0], expected)


def test_per_recruit_points_meet_their_definitions():
    biology = helpers.biology()
    spr, ypr, _ = biology.per_recruit(F)[0]
    slope = np.gradient(ypr, F, edge_order=2)
    points = per_recruit_points(biology)
    assert points["Fmax"] == pytest.approx(F[ypr.argmax()], abs=1e-4)
    assert np.interp(points["F0.1"], F, slope) == pytest.approx(0.1 * slope[0], rel=1e-4)
    assert np.interp(points["F35%"], F, spr) == pytest.approx(0.35 * spr[0], rel=1e-6)


def test_discards_die_but_do_not_count():
    with_discards, without = (
        helpers.biology(discards=d).per_recruit(np.array([0.3]))[0] for d in (True, False)
    )
    assert with_discards[0] == without[0]
    assert with_discards[1] < with_discards[2] == pytest.approx(without[1])


def test_a_flat_yield_curve_has_no_fmax_rather_than_the_edge_of_the_search():
    rows = per_recruit_estimates(helpers.biology(m=1.2, growth=2, discards=False), "base")
    fmax = next(row for row in rows if row.name == "Fmax")
    assert not fmax.exists
    assert "no maximum" in str(fmax.reason)


@pytest.mark.parametrize(
    "curve", [("ricker", 2.0, 5e-6), ("beverton_holt", 3.0, 2e-5), ("hockey_stick", 1.5, 8e4)]
)
def test_msy_points_agree_with_a_fine_grid(curve):
    biology = helpers.biology(spawning=0.3)
    table, points = production_curve(biology, helpers.curves(curve), F), points_of(biology, curve)
    best = table.loc[table.landings.idxmax()]
    found = [points[name].value for name in ("Fmsy", "Bmsy", "MSY", "Fcrash", "B0")]
    assert found == pytest.approx(
        [best.f, best.ssb, best.landings, table.f[table.ssb > 0].max(), table.ssb[0]], rel=5e-4
    )


def test_an_unproductive_hockey_stick_peaks_at_the_corner():
    points = points_of(helpers.biology(), ("hockey_stick", 0.2, 8e4))
    assert points["Fmsy"].value == points["Fcrash"].value
    assert points["Bmsy"].value == pytest.approx(8e4)


@pytest.mark.parametrize(
    ("curve", "why"), [(("ricker", 0.01, 1e-6), "cannot replace"), (("ricker", 1.0, 0), "straight")]
)
def test_a_curve_with_no_equilibrium_gives_reasons_in_place_of_values(curve, why):
    points = points_of(helpers.biology(), curve)
    for name in ("Fmsy", "Bmsy", "MSY", "B0"):
        assert not points[name].exists
        assert why in str(points[name].reason)


def test_weighting_fbar_by_numbers_changes_f_but_not_the_yield():
    equal, numbers = (
        points_of(helpers.biology(fbar_weighting=w), ("ricker", 2.0, 5e-6)) for w in ("equal", "numbers")
    )
    assert numbers["MSY"].value == equal["MSY"].value
    assert numbers["Fmsy"].value < 0.98 * equal["Fmsy"].value
    biology = helpers.biology(fbar_weighting="numbers")
    assert biology.multiplier(np.array([numbers["Fmsy"].value])) == pytest.approx(
        equal["Fmsy"].value, rel=1e-5
    )


def test_each_scenario_gets_its_own_points_and_risk_averse_values():
    result = helpers.quick_selection(
        methods=["equilibrium"], scenarios={"low": {}, "high": {"natural_mortality": 0.4}}
    )

    def value(scenario, name):
        return result.one(scenario=scenario, model="ricker", name=name).value

    assert value("high", "MSY") < 0.7 * value("low", "MSY")
    assert value("low", "Fmsy_p20") < value("low", "Fmsy")
    assert value("low", "Bmsy_p80") > value("low", "Bmsy")


def test_without_a_series_there_are_per_recruit_points_and_a_warning():
    result = helpers.quick_selection(replace(helpers.stock(), series=None))
    assert {row.method for row in result.estimates} == {"per_recruit"}
    assert warned(result, "method_unsupported", method="EqSim")
