"""What a reviewer checks first, on unattended runs of invented stocks from pristine to collapsed."""

import itertools
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from benchmarks.population import LIFE_HISTORIES, Population
from refpoints.registry.frameworks import FRAMEWORKS
from refpoints.stock import AtAge, Series, Stock
from tests import helpers

YEARS = 40
RISING = {
    "dfo": [["Blim", "Busr", "Btar"], ["Ftar", "Flim"]],
    "ices": [["Blim", "Bpa", "MSYBtrigger", "B0"], ["Fmsy", "Fpa"]],
    "nafo": [["Blim", "Btrigger", "Bmsy"], ["Ftarget", "Flim"]],
}
# F at the start, middle and end of the series, and how far recruitment and growth fall in its second half.
HISTORIES = {
    "pristine": ((0, 0.02, 0.03), 1),
    "fished down": ((0, 0.25, 0.35), 1),
    "always overfished": ((0.45, 0.5, 0.45), 1),
    "collapsed": ((0.1, 1.0, 0.75), 1),
    "unproductive": ((0.1, 0.3, 0.1), 0.15),
}


@cache
def invented(history):
    efforts, left = HISTORIES[history]
    fish = Population(LIFE_HISTORIES["cod"], "beverton_holt", 10, 0)
    random, year = np.random.default_rng(1), np.arange(YEARS)
    f = np.interp(year, [0, YEARS / 2, YEARS - 1], efforts) + 0.005
    growth = np.interp(year, [YEARS / 2, 0.75 * YEARS], [1, left])
    survivors = fish.survivors(f[0])
    numbers, catch = [survivors * 100_000], []
    for now in year:
        caught, alive = fish.fish(numbers[-1], f[now])
        recruits = fish.recruits(growth[now] * fish.ssb(numbers[-1])) * np.sqrt(growth[now])
        numbers.append(
            np.r_[recruits * np.exp(0.35 * random.standard_normal()), alive[:-2], alive[-2:].sum()]
        )
        catch.append(growth[now] * caught)
    n, same = np.array(numbers[:-1]), np.ones((YEARS, fish.ages.size))
    weight = np.outer(growth, fish.weight)
    table = AtAge(
        years=1980 + year,
        ages=fish.ages,
        n=n,
        f=np.outer(f, fish.selectivity),
        m=fish.life.m * same,
        maturity=fish.maturity * same,
        stock_weight=weight,
        catch_weight=weight,
        landings_weight=weight,
        landed_fraction=same,
        f_before_spawning=0 * same,
        m_before_spawning=0 * same,
    )
    series = Series(1980 + year, growth * fish.ssb(n), n[:, 0], f, np.array(catch), np.array(catch), lag=1)
    series = replace(series, ssb_log_sd=np.full(YEARS, 0.15))
    return Stock(series, table, recruitment_age=1, fbar_ages=fish.life.fbar_ages), fish.b0


@cache
def run(history, framework):
    quick = {"recruitment": {"draws": 60}, "eqsim": {"years": 100, "kept_years": 30}}
    return helpers.selection(invented(history)[0], framework=framework, **quick)


def codes(result):
    return [warning.code for warning in result.warnings]


def zone(history, framework):
    return run(history, framework).tables["status"].zone[0]


every_framework = pytest.mark.parametrize("framework", RISING)
pytestmark = pytest.mark.slow


@every_framework
@pytest.mark.parametrize("history", [name for name in HISTORIES if name != "unproductive"])
def test_a_run_does_not_contradict_itself(history, framework):
    result, highest = run(history, framework), invented(history)[0].series.ssb.max()
    point, status = {one.name: one.value for one in result.points}, result.tables["status"].iloc[0]
    assert "no_sound_points" not in codes(result)
    for order in RISING[framework]:
        assert all(point[low] <= point[high] for low, high in itertools.pairwise(order))
    assert not [
        one.name for one in result.points if one.value < 0.99 * one.lower or one.value > 1.01 * one.upper
    ]
    decisions = result.tables["decision_table"]
    assert point["Blim"] <= min(highest, 0.4 * max(highest, decisions.unfished_ssb[0])) * 1.001
    assert decisions.p_below_blim.dropna().is_monotonic_increasing
    assert decisions.p_below_blim[decisions.adopted].item() == status.p_below_blim
    names = sorted((name for name in point if f"p_below_{name.lower()}" in status), key=point.get)
    chances = [status[f"p_below_{name.lower()}"] for name in names]
    assert chances == sorted(chances)
    for name, chance in zip(names, chances, strict=True):
        assert abs(np.log(status.ssb / point[name])) < 0.05 or (chance > 0.5) == (status.ssb < point[name])


@every_framework
def test_a_stock_that_was_never_low_is_healthy_and_shows_no_limit(framework):
    result = run("pristine", framework)
    assert result.tables["status"].ssb[0] > result.point(FRAMEWORKS[framework].trigger)
    assert not any(row.credible for row in result.select(method="limits"))
    assert "blim_firm" not in codes(result)


@every_framework
def test_a_collapsed_stock_is_below_its_limit(framework):
    result = run("collapsed", framework)
    assert result.tables["status"].ssb[0] < min(0.05 * invented("collapsed")[1], result.point("Blim"))


@every_framework
def test_without_a_sound_set_the_run_says_so_first_and_states_no_zone_and_no_catch(framework):
    result = run("unproductive", framework)
    assert (result.warnings[0].code, result.warnings[0].severity) == ("no_sound_points", "grave")
    assert zone("unproductive", framework) is None
    assert result.tables["harvest_rule"].empty


def test_the_analysts_own_points_give_a_zone_whatever_the_productivity():
    fixed = {"Blim": 3e5, "Busr": 6e5, "Btar": 8e5, "Flim": 0.1}
    result = helpers.quick_selection(invented("unproductive")[0], methods=["equilibrium"], fixed=fixed)
    assert "no_sound_points" not in codes(result)
    assert str(result.tables["status"].zone[0]) == "critical"


@pytest.mark.parametrize("framework", ["dfo", "nafo"])
def test_a_bmsy_far_beyond_the_data_gives_way_to_a_proxy(framework):
    result, stock = run("always overfished", framework), invented("always overfished")[0]
    assert "msy_from_proxy" in codes(result)
    assert result.point(FRAMEWORKS[framework].bmsy) <= 2.5 * stock.series.ssb.max()
    assert result.point("Flim") <= result.one(method="per_recruit", name="F40%").value


def test_a_closed_fishery_keeps_the_selectivity_of_its_last_fished_years():
    stock = invented("fished down")[0]
    f = stock.at_age.f * (np.arange(YEARS) < YEARS - 12)[:, None]
    biology = helpers.select_biology(replace(stock, at_age=replace(stock.at_age, f=f)), helpers.settings())
    assert list(biology.selectivity_years) == list(range(1998, 2008))
    assert [warning.code for warning in biology.warnings] == ["selectivity_before_closure"]


@every_framework
def test_a_stock_with_too_few_years_for_any_rule_says_so_gravely(framework):
    stock = helpers.stock(helpers.hockey_pairs(n=3))
    assert codes(helpers.quick_selection(stock, framework=framework))[0] == "no_sound_points"
