"""What an analyst can tell the forecast: recruits, a retrospective bias, weights and the fleets' catches."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq

from refpoints.errors import InputError
from refpoints.ingest.readers.models.fleets import fleet_shares, pooled
from refpoints.population import dynamics_of
from tests import helpers
from tests.advice.test_catch_options import Oracle, ices

YEAR = 2020


def by_table(stock=None):
    """Its totals are those of its table at age, which ends in 2019."""
    return replace(stock or helpers.stock(), series=None)


def population(stock, **options):
    return dynamics_of(stock, helpers.settings(catch_options={"recruitment": 1e5} | options))


def first_numbers(stock, **options):
    return population(stock, **options).forecast().opening()[1]


def baranov(n, f, z, weight):
    return (n * f / z * -np.expm1(-z) * weight).sum(axis=-1)


def test_given_recruits_replace_a_year_class_of_the_assessment_and_the_assumed_ones():
    stock = by_table()
    plain = first_numbers(stock)
    given = first_numbers(stock, recruits={2018: 2 * stock.at_age.n[-2, 0], YEAR: 7e4})
    np.testing.assert_allclose(given, [7e4, plain[1], 2 * plain[2], *plain[3:]])
    later = population(stock, recruits={YEAR + 1: 3e4}).forecast().at_f(np.zeros(1), 3)[0]["recruits"]
    np.testing.assert_allclose(later[0], [1e5, 3e4, 1e5], rtol=1e-6)


def test_mohns_rho_divides_the_last_numbers_which_still_yield_their_catch():
    table = (stock := by_table()).at_age
    n, f, m, weight = table.n[-1], table.f[-1], table.m[-1], table.catch_weight[-1]
    catch = baranov(n, f, f + m, weight)
    factor = brentq(lambda x: baranov(n / 1.5, x * f, x * f + m, weight) - catch, 1, 5)
    survivors = n / 1.5 * np.exp(-factor * f - m)
    np.testing.assert_allclose(first_numbers(stock, mohns_rho=0.5)[1:-1], survivors[:-2], rtol=1e-6)
    start = population(stock, mohns_rho=0.5).present
    assert start.f == pytest.approx(factor * population(stock).present.f)
    assert "retrospective_bias_corrected" in [warning.code for warning in start.warnings]


def test_two_like_sexes_take_the_corrections_as_one_stock_does():
    weights = {YEAR + 1: {"stock": np.linspace(1, 5, 10).tolist()}}
    keys = {"recruits": {2018: 5e4, YEAR: 7e4}, "mohns_rho": 0.3, "weights": weights}
    one, two = (
        population(by_table(helpers.stock(**sexes)), **keys).forecast().at_f(np.array([0.3]), 3)[0]
        for sexes in ({}, {"males": {}})
    )
    np.testing.assert_allclose(two["catch"], one["catch"], rtol=1e-5)


def test_given_weights_hold_from_their_year_on():
    forecast, f = population(by_table()).forecast(), np.array([0.3])
    mean = forecast.opening()[0]
    weights = {"stock": (2 * mean.stock_weight[0]).tolist(), "catch": (3 * mean.catch_weight[0]).tolist()}
    plain = forecast.at_f(f, 3)[0]
    given = population(by_table(), weights={YEAR + 1: weights}).forecast().at_f(f, 3)[0]
    for name, factor in (("ssb", 2), ("catch", 3), ("landings", 3)):
        np.testing.assert_allclose(given[name][0] / plain[name][0], [1, factor, factor], rtol=1e-5)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"recruits": {2010: 1}}, "no longer a year class"),
        ({"recruits": {2052: 1}}, "forecast ends in 2021"),
        ({"mohns_rho": 10}, "cannot have yielded"),
        ({"weights": {2019: {"stock": [1] * 10}}}, "starts in 2020"),
        ({"weights": {YEAR: {"stock": [1] * 3}}}, "3 weights for 10 ages"),
        ({"weights": {YEAR: {"stock": [900] * 10}}}, "in kg"),
        ({"recruit_years": [1990, 2019]}, "not within"),
        ({"fleet_catch": {"A": 1}}, "no fleet `A`"),
    ],
)
def test_a_step_that_cannot_be_taken_is_refused(options, words):
    with pytest.raises(InputError, match=words):
        population(by_table(), **options).forecast()


def test_the_share_on_assumed_recruits_is_what_the_forecast_loses_without_them():
    stock = helpers.stock(first_age=0)
    full, none = (ices(stock, recruitment=r, intermediate_f=0.3).loc["Fmsy"] for r in (1e5, 1e-6))
    assert full.catch_assumed == pytest.approx(1 - none.catch / full.catch, abs=1e-5)
    assert 0 < full.ssb_after_assumed == pytest.approx(1 - none.ssb_after / full.ssb_after, abs=1e-5)


def with_fleets():
    """Fleet A takes old fish, B light young ones and C a little of all, alike in every year."""
    table, age = (stock := helpers.stock(noise=0, discards=False)).at_age, np.arange(10)
    f = np.array([table.f, 0.2 * np.exp(-age) + 0 * table.f, 0.02 + 0 * table.f])
    weight = table.catch_weight * np.array([1, 0.5, 0.9])[:, None, None]
    columns, shares = pooled(f, weight), fleet_shares(f, weight).transpose(2, 0, 1, 3)
    columns |= {"landings_weight": columns["catch_weight"], "fleet_shares": shares}
    return helpers.with_at_age(stock, fleet_names=("A", "B", "C"), **columns), f[:, -1], weight[:, -1]


def test_each_fleets_catch_is_baranovs_with_its_own_f_and_weights():
    stock, f, weight = with_fleets()
    row, f = ices(stock).loc["Fmsy"], 0.5 * f / f.sum(axis=0)[2:5].mean()
    expected = baranov(Oracle(stock).numbers, f, f.sum(axis=0) + 0.2, weight)
    np.testing.assert_allclose(row[["catch_of_A", "catch_of_B", "catch_of_C"]].astype(float), expected, 1e-5)


def test_a_fixed_catch_and_shares_hold_in_every_option_and_the_stock_feels_them():
    (stock, f, weight), keys = with_fleets(), {"fleet_catch": {"B": 300}, "fleet_shares": {"C": 0.25}}
    table, oracle = ices(stock, catches=[20_000], **keys), Oracle(stock)
    rows = table.loc[["Fmsy", "Fpa", "catch_20000"]]
    np.testing.assert_allclose(rows.catch_of_B, 300, rtol=1e-4)
    np.testing.assert_allclose(rows.catch_of_C / (rows.catch - 300), 0.25, rtol=1e-4)
    assert (table.catch["catch_20000"], table.catch["no_fishing"]) == (pytest.approx(20_000, rel=1e-4), 0)
    row, effort = table.loc["Fmsy"], np.ones(3)
    for _ in range(100):
        catches = baranov(oracle.numbers, effort[:, None] * f, effort @ f + 0.2, weight)
        effort *= np.array([row.catch_of_A, row.catch_of_B, row.catch_of_C]) / catches
    assert (effort @ f)[2:5].mean() == pytest.approx(0.5, rel=1e-4)
    oracle.mean = replace(oracle.mean, selectivity=(effort @ f)[None])
    oracle.fish(1)
    assert row.ssb_after == pytest.approx(oracle.ssb(0), rel=1e-4)


@pytest.mark.parametrize(("spawning", "rule_ssb"), [(0, None), (0.3, None), (0.67, "same_year")])
@pytest.mark.parametrize("cut", [False, True])
def test_without_error_the_rules_test_opens_with_the_advised_catch(spawning, rule_ssb, cut):
    stock = helpers.stock(spawning=spawning)
    keys = {"biology_years": 3, "selectivity_years": 3, "rule_ssb": rule_ssb}
    judged, free = "ssb" if spawning > 0.5 else "ssb_after", ices(stock, **keys)
    blim = (free[judged]["rule"] + free[judged]["no_fishing"]) / 2 if cut else 30_000
    results = helpers.quick_results(
        stock,
        framework="ices",
        methods=["catch_options", "rule_test"],
        fixed={"Blim": blim, "Bpa": 9e5, "MSYBtrigger": 9e5, "Fmsy": 0.5, "Fpa": 0.7},
        catch_options=keys,
        rule_test={"assessment_sd": 0, "years": 5, "short_years": 2, "long_years": 2},
        recruitment={"draws": 60},
    )
    advised = results["catch_options"].tables["options"].iloc[0]
    assert advised.clause == "Blim" * cut
    assert results["rule_test"].tables["years"].catch[0] == pytest.approx(advised.catch, rel=2e-3)
