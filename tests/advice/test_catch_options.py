from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from pydantic import ValidationError
from scipy.optimize import brentq

from refpoints.errors import InputError
from refpoints.methods.forecast import replacement_yield
from refpoints.population.by_age.engine import State
from refpoints.population.by_age.forecast import ForecastByAge
from refpoints.population.by_age.today import today
from refpoints.report import headlines
from refpoints.report.frameworks.harvest import tac_table
from refpoints.report.model.context import Dossier
from refpoints.stock.biology import select_biology
from tests import helpers

DFO = {"Blim": 30_000, "Busr": 900_000, "Btar": 1e6, "Flim": 1, "Ftar": 0.5}


def run(stock, fixed=DFO, years=10, keys=None, ahead=1, **options):
    usual = {"biology_years": years, "selectivity_years": years, "years": ahead, "recruitment": "mean"}
    options = usual | options
    results = helpers.quick_results(
        stock, methods=["catch_options"], fixed=fixed, catch_options=options, **keys or {}
    )
    return results["catch_options"]


class Oracle:
    """A projection in plain NumPy, from today's numbers at the mean of the last ten recruitments."""

    def __init__(self, stock, years=10):
        windows = helpers.settings(biology_years=years, selectivity_years=years)
        self.mean = select_biology(stock, windows).averaged()
        later = stock.series.recruits[stock.series.year > stock.at_age.years[-1]]
        self.recruits = np.append(stock.at_age.n[:, 0], later)[-10:].mean()
        self.numbers = np.append(self.recruits, today(stock, self.mean, 1).state.numbers[1:])

    def catch(self, f):
        fishing = f * self.mean.selectivity[0]
        z = fishing + self.mean.m[0]
        return self.numbers * fishing / z * (1 - np.exp(-z)) @ self.mean.catch_weight[0]

    def ssb(self, f):
        mean = self.mean
        before = f * mean.selectivity * mean.f_before_spawning + mean.m * mean.m_before_spawning
        return (self.numbers * np.exp(-before) * mean.maturity * mean.stock_weight).sum()

    def f_for(self, catch):
        return brentq(lambda f: self.catch(f) - catch, 0, 5)

    def fish(self, f):
        alive = self.numbers * np.exp(-f * self.mean.selectivity[0] - self.mean.m[0])
        self.numbers = np.array([self.recruits, *alive[:-2], alive[-2:].sum()])


@pytest.mark.parametrize("table", [{}, {"first_age": 0, "spawning": 0.6}, {"fbar_weighting": "numbers"}])
def test_the_replacement_yield_leaves_ssb_unchanged_after_ten_years(table):
    stock = helpers.stock(**table)
    catch, oracle, ssb = run(stock).one(name="replacement_yield").value, Oracle(stock), []
    for _ in range(11):
        f = oracle.f_for(catch)
        ssb.append(oracle.ssb(f))
        oracle.fish(f)
    assert ssb[10] == pytest.approx(ssb[0], rel=1e-4)


@pytest.mark.parametrize("options", [{}, {"intermediate_f": 0.3}, {"intermediate_catch": 20_000}])
def test_each_option_matches_an_independent_forecast_for_its_year(options):
    stock = helpers.stock(spawning=0.4)
    for row in run(stock, years=None, **options).tables["options"].dropna(subset="f").itertuples():
        oracle, last_f = Oracle(stock, years=3), 0.4
        if options:
            last_f = options.get("intermediate_f") or oracle.f_for(20_000)
            oracle.fish(last_f)
        if row.option == "rule":
            assert row.f == pytest.approx(0.5 * (oracle.ssb(last_f) - 30_000) / 870_000, rel=1e-5)
        assert row.year == stock.series.year[-1] + 1 + len(options)
        assert row.catch == pytest.approx(oracle.catch(row.f), rel=1e-5)
        oracle.fish(row.f)
        assert row.ssb_after == pytest.approx(oracle.ssb(row.f), rel=1e-5)


def test_a_long_forecast_at_f40_settles_on_the_equilibrium_yield():
    stock = helpers.stock(fbar_weighting="numbers")
    result, oracle = run(stock), Oracle(stock)
    f = oracle.mean.multiplier(np.array([result.one(name="F", model="F40%").value, 0]))
    outcome = ForecastByAge(oracle.mean, oracle.recruits, 1, State(oracle.numbers, np.ones(1)), 0).at_f(
        f, 150
    )[0]
    assert outcome["landings"][0, -1] == pytest.approx(result.one(name="equilibrium_yield").value, rel=1e-5)
    assert outcome["ssb"][0, -1] / outcome["ssb"][1, -1] == pytest.approx(0.4, rel=1e-4)


@pytest.mark.parametrize(("size", "words"), [(2, "even with no catch"), (1e-4, "grows under every")])
def test_a_replacement_yield_that_does_not_exist_has_a_reason(size, words):
    biology = helpers.biology().averaged()
    numbers = size * 1e5 * biology.per_recruit(np.zeros(1))[1][0]
    catch, reason = replacement_yield(ForecastByAge(biology, 1e5, 1, State(numbers, np.ones(1)), 0))
    assert np.isnan(catch)
    assert words in str(reason)


def test_an_incomplete_rule_leaves_the_other_options():
    result = run(helpers.stock(), fixed={"Blim": 30_000})
    assert not result.one(name="catch", model="rule").exists
    assert result.one(name="catch", model="F40%").value > 0


def test_an_impossible_or_double_intermediate_year_is_refused():
    with pytest.raises(InputError, match="cannot yield"):
        run(helpers.stock(), intermediate_catch=1e9)
    with pytest.raises(ValidationError, match="remove one"):
        run(helpers.stock(), intermediate_catch=1, intermediate_f=0.1)


ICES = {"Blim": 30_000, "Bpa": 400_000, "MSYBtrigger": 900_000, "Fmsy": 0.5, "Fpa": 0.7}


def ices(stock, keys=None, points=None, **options):
    result = run(stock, ICES | (points or {}), keys={"framework": "ices"} | (keys or {}), **options)
    return result.tables["options"].set_index("option")


@pytest.mark.parametrize(("spawning", "judged"), [(0, "ssb_after"), (0.2, "ssb_after"), (0.7, "ssb")])
@pytest.mark.slow
def test_ices_cuts_the_catch_to_the_one_that_leaves_blim_or_else_to_zero(spawning, judged):
    stock = helpers.stock(spawning=spawning)
    free = ices(stock)
    assert (free.clause["rule"], "rule_alone" in free.index) == ("", False)
    blim = (free[judged]["rule"] + free[judged]["no_fishing"]) / 2
    cut = ices(stock, points={"Blim": blim, "Bpa": 9e5})
    assert cut[judged]["rule"] == cut[judged]["SSB_at_Blim"] == pytest.approx(blim, rel=1e-5)
    assert 0 < cut.catch["rule"] < cut.catch["rule_alone"] == free.catch["rule"]
    closed = ices(stock, points={"Blim": 1.001 * free[judged]["no_fishing"], "Bpa": 9e5})
    assert (closed.catch["rule"], closed.clause["rule"]) == (0, "Blim")
    assert "even with no catch" in str(closed.reason["SSB_at_Blim"])


def test_where_fish_are_caught_before_spawning_ices_looks_at_the_spawning_before():
    stock = helpers.stock(spawning=0.4)
    assert ices(stock).f["rule"] == pytest.approx(0.5 * stock.series.ssb[-1] / 900_000)
    assert ices(stock, intermediate_f=0.3).f["rule"] == pytest.approx(
        0.5 * Oracle(stock).ssb(0.3) / 9e5, 1e-5
    )


def test_a_named_catch_has_its_f_and_its_changes():
    stock = helpers.stock()
    table, oracle = ices(stock, catches=[20_000, 1e9], previous_advice=25_000), Oracle(stock)
    row, before = table.loc["catch_20000"], oracle.ssb(0)
    assert row.f == pytest.approx(oracle.f_for(20_000), rel=1e-5)
    oracle.fish(row.f)
    expected = [oracle.ssb(0) / before - 1, -0.2, 20 / 33 - 1]
    assert [row.ssb_change, row.advice_change, row.catch_change] == pytest.approx(expected, abs=1e-5)
    assert "cannot supply" in str(table.reason["catch_1000000000"])
    assert (table.f["Fmsy"], table.f["Fpa"]) == (0.5, 0.7)


@pytest.mark.parametrize(
    ("last", "above", "expected"), [(2, "Blim", 1.6), (0.5, "Blim", 0.6), (0, "Blim", 1), (2, "trigger", 1)]
)
@pytest.mark.slow
def test_the_limit_on_change_holds_above_its_level_and_not_after_a_closure(last, above, expected):
    stock, limit = helpers.stock(), {"rule_test": {"change_limit": 0.2, "limit_above": above}}
    free = ices(stock).catch["rule"]
    held = ices(stock, limit, previous_advice=last * free).catch["rule"]
    assert held == pytest.approx(expected * free, rel=1e-5)


def test_no_limit_on_change_takes_the_stock_below_blim():
    stock, limit = helpers.stock(), {"rule_test": {"change_limit": 0.2, "limit_above": "zero"}}
    free = ices(stock).loc["rule"]
    table = ices(stock, limit, {"Blim": 0.99 * free.ssb_after, "Bpa": 9e5}, previous_advice=3 * free.catch)
    assert table.ssb_after["rule"] == pytest.approx(0.99 * free.ssb_after, rel=1e-5)


@pytest.mark.parametrize("recruitment", ["mean", "curve"])
@pytest.mark.slow
def test_a_catch_that_aims_at_blim_has_an_even_chance_and_less_catch_has_less_risk(recruitment):
    stock = helpers.stock(noise=0)
    exact = ices(stock, recruitment=recruitment)
    sd = np.full(stock.series.year.size, 0.2)
    stock = replace(stock, series=replace(stock.series, ssb_log_sd=sd))
    points = {"Blim": 0.8 * exact.ssb_after["no_fishing"], "Bpa": 9e5}
    table = ices(stock, points=points, recruitment=recruitment).dropna(subset="f").sort_values("catch")
    assert exact.p_below_blim.isna().all()
    assert table.p_below_blim.is_monotonic_increasing
    assert table.p_below_blim["SSB_at_Blim"] == pytest.approx(0.5, abs=0.03)


@pytest.mark.slow
def test_the_risk_with_no_catch_is_that_of_the_assessments_lognormal_error():
    stock = helpers.stock(noise=0)
    stock = helpers.with_at_age(stock, maturity=stock.at_age.maturity * (stock.at_age.ages > 4))
    blim = ices(stock).ssb_after["no_fishing"] * np.exp(-0.2)
    stock = replace(stock, series=replace(stock.series, ssb_log_sd=np.full(stock.series.year.size, 0.2)))
    risk = ices(stock, points={"Blim": blim, "Bpa": 9e5}).p_below_blim["no_fishing"]
    assert risk == pytest.approx(0.159, abs=0.015)


@pytest.mark.parametrize("choice", ["mean", "geometric_mean", 250_000])
def test_the_chosen_recruitment_is_projected_and_stated(choice):
    stock = helpers.stock(first_age=0)
    oracle, recent = Oracle(stock), stock.at_age.n[:, 0]
    level = {"mean": recent.mean(), "geometric_mean": np.exp(np.log(recent).mean())}.get(choice, choice)
    oracle.recruits = oracle.numbers[0] = level
    tables = run(stock, recruitment=choice, years=10).tables
    (stated,) = tables["assumptions"].query("quantity == 'recruits'").itertuples()
    assert (stated.last - stated.first, stated.value) == (1, pytest.approx(level))
    assert tables["options"].catch[0] == pytest.approx(oracle.catch(tables["options"].f[0]), rel=1e-5)


def test_the_forecast_is_the_one_catch_that_is_quoted():
    results = {"catch_options": run(helpers.stock())}
    index = [{"adopted": True, "rule": "rb", "year": 2021, "catch": 5.0}]

    def rows(stage, table):
        return index if stage == "index_rules" else headlines.rows_of(results, stage, table)

    assert headlines.catch(rows) == headlines.catch(partial(headlines.rows_of, results))
    assert headlines.advised(rows)["catch"] == results["catch_options"].one(name="catch", model="rule").value
    results.clear()
    assert headlines.catch(rows) == ["Advised catch for 2021: 5.00 t (rule rb)"]


@pytest.mark.parametrize("methods", [["catch_options"], ["limits"]])
def test_the_report_gives_a_share_of_ssb_as_a_tac_only_where_there_is_no_forecast(methods):
    stock, keys = helpers.stock(), {"methods": methods, "fixed": DFO}
    table = tac_table(Dossier("cod", stock, helpers.settings(**keys), helpers.quick_results(stock, **keys)))
    assert ("TAC" in str(table.caption)) == (methods == ["limits"])
