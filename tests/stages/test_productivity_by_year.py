from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import refpoints as rp
from refpoints.errors import InputError
from refpoints.methods.per_recruit import per_recruit_points
from refpoints.methods.production import production_points
from refpoints.methods.productivity.causes import CAUSES, Productivity, causes_of_change
from refpoints.methods.productivity.points import points_of
from refpoints.population.by_age.unfished import dynamic_b0
from refpoints.stock import Group
from refpoints.stock.biology import select_biology
from refpoints.stock.yearly import in_year, periods, whole_series
from refpoints.text import Text
from tests import helpers

A, B = 3.0, 2e-5
CURVE = helpers.curves(("beverton_holt", A, B))
SETTINGS = helpers.settings()


def lived(fishing, first_age=1, years=25):
    """A stock that follows the curve, with the same luck in recruitment and survival at any `fishing`."""
    table, random = helpers.at_age(first_age, years=years, spawning=0.3), np.random.default_rng(5)
    f, n, ssb = fishing * table.f, table.n.copy(), np.zeros(years)
    mature = table.maturity * table.stock_weight * np.exp(-0.3 * (f + table.m))
    for t in range(years):
        luck = np.append(np.exp(0.2 * random.standard_normal(9)), 1)
        if t:
            alive = n[t - 1] * np.exp(-f[t - 1] - table.m[t - 1])
            n[t, 1:] = np.append(alive[:-2], alive[-2:].sum()) * luck[1:]
        ssb[t] = n[t] @ mature[t]
        if t >= first_age:
            n[t, 0] = luck[0] * A * ssb[t - first_age] / (1 + B * ssb[t - first_age])
    series = replace(helpers.series(ssb, n[:, 0], first_year=2010), lag=first_age)
    return replace(helpers.stock(first_age=first_age), series=series, at_age=replace(table, n=n, f=f))


def replayed(stock, curve=CURVE):
    return dynamic_b0(stock, SETTINGS, whole_series(stock, SETTINGS), curve)


@pytest.mark.parametrize("first_age", [0, 1, 3])
def test_dynamic_b0_is_the_ssb_of_the_same_stock_unfished(first_age):
    found = replayed(lived(1.0, first_age))
    np.testing.assert_allclose(found.dynamic_b0, lived(0.0, first_age).series.ssb, rtol=1e-10)
    assert found.from_start.iloc[0] == 1 and found.from_start.iloc[-1] < 0.02


def test_without_a_curve_the_recruits_stay_and_dynamic_b0_is_lower():
    stock = lived(1.0)
    assert (
        stock.series.ssb[-1] < replayed(stock, None).dynamic_b0.iloc[-1] < replayed(stock).dynamic_b0.iloc[-1]
    )


def test_a_plus_group_that_its_cohorts_do_not_explain_adds_only_its_own_fish():
    stock = replace(lived(1.0), series=None)
    swollen = helpers.with_at_age(stock, n=stock.at_age.n * np.append(np.ones(9), 5))
    assert 1 < replayed(swollen, None).dynamic_b0.iloc[-1] / replayed(stock, None).dynamic_b0.iloc[-1] < 1.5


def test_two_like_sexes_have_the_dynamic_b0_of_one():
    stock, sexes = lived(1.0), (Group(Text("Females"), 0.5), Group(Text("Males"), 0.5))
    both = {name: np.tile(rows, 2) for name, rows in vars(stock.at_age).items() if np.ndim(rows) == 2}
    both |= {"n": both["n"] / 2, "ages": np.tile(stock.at_age.ages, 2), "groups": sexes}
    np.testing.assert_allclose(replayed(helpers.with_at_age(stock, **both)), replayed(stock))


def test_without_numbers_at_age_steady_recruits_reach_the_unfished_equilibrium():
    stock = helpers.stock((np.full(90, 5e4), np.full(90, 1e4)), years=1)
    stock = helpers.with_at_age(stock, n=None, years=None)
    spr0 = select_biology(stock, SETTINGS).per_recruit(np.zeros(1))[0][0, 0]
    assert replayed(stock, None).dynamic_b0.iloc[-1] == pytest.approx(1e4 * spr0)


@pytest.mark.parametrize("weighting", ["equal", "numbers"])
def test_a_years_points_are_those_of_an_analysis_of_that_year(weighting):
    stock = helpers.stock(fbar_weighting=weighting)
    found = points_of([in_year(whole_series(stock, SETTINGS), year) for year in (2012, 2015)], CURVE, 1e4)
    alone = select_biology(
        stock, helpers.settings(biology_years=[2015, 2015], selectivity_years=[2015, 2015])
    )
    expected = {name.lower(): values[0] for name, values in production_points(alone, CURVE).items()}
    expected |= {"f01": per_recruit_points(alone)["F0.1"], "f40": per_recruit_points(alone)["F40%"]}
    expected["b_f40"] = 0.4 * 1e4 * found["spr0"][1]
    assert {name: found[name][1] for name in expected} == pytest.approx(expected, rel=1e-5)


def test_a_closed_year_has_only_its_unfished_points():
    stock = lived(1.0)
    stock = helpers.with_at_age(stock, f=stock.at_age.f * (stock.at_age.years != 2015)[:, None])
    table = helpers.results(stock, methods=["limits"])["productivity"].tables["by_year"].set_index("year")
    assert list(table.index[table.f40.isna()]) == [2015]
    assert table.spr0.notna().all()


@pytest.mark.parametrize(("curve", "names"), [(CURVE, ["msy", "bmsy"]), (None, ["yield_f40", "b_f40"])])
def test_the_causes_add_up_and_what_did_not_change_has_no_part(curve, names):
    old = helpers.biology()
    new = replace(old, m=1.3 * old.m, maturity=old.maturity**2)
    table = causes_of_change(Productivity(old, curve, 1e4), Productivity(new, curve, 1e4))
    assert list(table.name) == names
    np.testing.assert_allclose(table[list(CAUSES)].sum(axis=1), table.in_use - table.whole_series)
    assert (table[["recruitment", "growth", "selectivity"]] == 0).all(axis=None)
    assert (table.m < 0).all()


def test_two_causes_that_multiply_share_their_joint_effect_equally():
    old = helpers.biology()
    heavier = {name: 3 * getattr(old, name) for name in ("stock_weight", "catch_weight", "landings_weight")}
    row = causes_of_change(Productivity(old, None, 1), Productivity(replace(old, **heavier), None, 2)).iloc[0]
    assert (row[["recruitment", "growth"]] / row.whole_series).tolist() == pytest.approx([2, 3])


def test_a_limit_can_be_a_share_of_the_dynamic_b0_with_a_warning():
    found = helpers.results(lived(2.0), methods=["limits"], proxies={"Blim": "25% dynamic_B0"})
    depletion = found["productivity"].tables["depletion"].iloc[0]
    assert found["selection"].point("Blim") == pytest.approx(0.25 * depletion.dynamic_b0)
    assert "limit_follows_collapse" in [warning.code for warning in found["selection"].warnings]


def test_a_share_of_dynamic_b0_needs_ages():
    with pytest.raises(InputError, match="dynamic B0 needs"):
        helpers.results(helpers.series_only(*helpers.hockey_pairs()), proxies={"Blim": "0.2 dynamic B0"})


@pytest.mark.parametrize(
    ("names", "years"),
    [
        (["1998-01", "2002–2003", "high_m"], range(1998, 2004)),
        (["1990-95", "1995-99"], []),
        (["1990-95"], []),
    ],
)
def test_scenarios_stand_for_years_only_as_periods_that_do_not_overlap(names, years):
    stock = replace(helpers.stock(), scenario_at_age=dict.fromkeys(names, helpers.at_age(years=1)))
    assert list(periods(stock)) == list(years)


def test_the_southern_gulf_shows_sinclairs_table_3():
    folder = Path(__file__).parents[2] / "resources" / "southern_gulf_cod"
    stock = rp.read_stock(
        series=folder / "series.csv",
        at_age=folder / "1990-95.csv",
        units={"biomass": "t", "numbers": "thousands", "weight": "kg"},
        recruitment_age=3,
        fbar_ages=[7, 12],
        plus_group=False,
    )
    scenarios = {path.stem: {"at_age": path} for path in sorted(folder.glob("19*.csv"))}
    run = rp.analyse(stock, scenarios=scenarios, methods=["limits"], recruitment={"draws": 20})
    ricker = run.table("productivity", "by_curve").query("model == 'ricker'").set_index("year")
    ricker = ricker.loc[[1975, 1984, 1985, 1995]]
    np.testing.assert_allclose(ricker.fmsy, [0.40, 0.30, 0.23, 0.23], atol=0.01)
    np.testing.assert_allclose(ricker.fcrash, [1.33, 1.47, 0.92, 0.79], rtol=0.02)
    np.testing.assert_allclose(ricker.msy, [78_053, 58_041, 37_460, 30_653], rtol=0.01)
    assert "productivity" in run.figures
