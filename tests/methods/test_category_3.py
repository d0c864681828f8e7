from pathlib import Path

import numpy as np
import pytest

import refpoints as rp
from refpoints.config.index_rules import CATEGORY_3, IndexRulesSettings
from refpoints.methods.index_rules.category_3 import Category3
from tests.methods.test_index_rules import CATCH, NAN, catch_by, result

# r is 1.1, and the trigger 1.4 × 8 = 11.2 lies below the last index. The length at F = M is 40.
INDEX = [8, 10, 12, 10, 12]
KEYS = {"previous_advice": 1000, "lc": 30, "linf": 70, "k": 0.1}
PLAICE = Path(__file__).parents[3] / "shared/reference/index_rules/plaice.csv"


def codes(*args, **keys):
    return {warning.code for warning in result(*args, **keys).warnings}


@pytest.mark.parametrize(("k", "m"), [(0.19, 0.95), (0.2, 0.9), (0.4, 0.9)])
def test_rfb_takes_its_multiplier_from_k(k, m):
    assert catch_by("rfb", INDEX, length=38, **KEYS | {"k": k}) == pytest.approx(1000 * 1.1 * 38 / 40 * m)


@pytest.mark.parametrize(
    ("index", "trigger", "expected"),
    [
        (INDEX, None, 700),
        (INDEX, 12, 700),
        (INDEX, 15, 1000 * 1.1 * 0.8 * 0.5),
        ([1, 1, 1, 9, 9], None, 1200),
        ([1, 1, 1, 9, 9], 10, 1000 * 9 * 0.9 * 0.5),
        ([0, 9, 9, 9, 3], None, 1000 * 1 / 1.4 * 0.5),
    ],
)
def test_the_stability_clause_holds_only_while_the_index_is_not_below_its_trigger(index, trigger, expected):
    assert catch_by("rb", index, trigger=trigger, **KEYS) == pytest.approx(expected)


def test_chr_aims_at_the_mean_harvest_rate_of_the_years_with_long_fish_unless_it_is_set():
    lengths, keys = [41, 40, NAN, 45, 39], KEYS | {"previous_advice": 600}
    assert catch_by("chr", INDEX, length=lengths, **keys) == pytest.approx(12 * (700 / 8 + 100) / 2 * 0.5)
    assert catch_by("chr", INDEX, harvest_rate=90, **keys) == pytest.approx(12 * 90 * 0.5)


def test_a_tuned_multiplier_moves_only_the_advised_rule():
    found = result(INDEX, length=40, rule="rb", multiplier=0.8, **KEYS)
    assert [found.one(model=rule).value for rule in ("rb", "rfb")] == pytest.approx([880, 1045])


def test_rfb_and_rb_advise_for_two_years_and_a_discard_rate_splits_the_catch():
    tables = result(INDEX, rule="rb", discard_rate=0.25, **KEYS).tables
    assert tables["advice"].set_index("rule").until[list(CATEGORY_3)].tolist() == [2027, 2027, 2026]
    assert tables["sheet"][["catch", "landings", "discards"]].iloc[0].tolist() == pytest.approx(
        [700, 525, 175]
    )


def test_a_missing_last_survey_or_length_falls_back_with_a_caution():
    keys = KEYS | {"rule": "rfb", "length": [NAN, NAN, 30, 38, NAN]}
    index = [8, 10, 12, 12, NAN]
    assert catch_by("rfb", index, **KEYS, length=keys["length"]) == pytest.approx(1000 * 1.2 * 0.95 * 0.95)
    assert {"index_years_missing", "mean_length_old"} <= codes(index, **keys)


def test_without_the_last_advice_the_recent_mean_catch_stands_for_it():
    assert catch_by("rb", INDEX) == pytest.approx(0.7 * np.mean(CATCH[-3:]))
    assert "previous_advice_assumed" in codes(INDEX, rule="rb")
    assert "previous_advice_far_from_catch" in codes(INDEX, rule="rb", previous_advice=1.2)


@pytest.mark.parametrize(
    ("rule", "k", "warned"),
    [
        ("rfb", 0.31, False),
        ("rfb", 0.32, True),
        ("chr", 0.31, True),
        ("chr", 0.32, False),
        ("chr", 0.45, True),
    ],
)
def test_a_rule_that_does_not_suit_k_is_cautioned(rule, k, warned):
    assert ("rule_unsuited_to_growth" in codes(INDEX, length=42, rule=rule, **KEYS | {"k": k})) == warned


def test_the_default_rule_is_cautioned_with_its_successors():
    (caveat,) = (one for one in result(INDEX).warnings if one.code == "index_rule_replaced")
    assert all(f"the {rule} rule" in str(caveat) for rule in CATEGORY_3)
    assert "index_rule_replaced" not in codes(INDEX, rule="rb")


@pytest.mark.parametrize(
    ("rule", "keys", "reason"),
    [
        ("rfb", {}, "no mean length"),
        ("rfb", {"length": 40, "k": None}, "growth rate"),
        ("rfb", {"length": 400}, "units"),
        ("chr", {}, "no target harvest rate"),
        ("chr", {"length": [400, 41, 41, 41, 41]}, "units"),
        ("chr", {"length": 39}, "no year"),
    ],
)
def test_a_current_rule_that_lacks_its_inputs_is_empty_with_the_reason(rule, keys, reason):
    assert reason in str(result(INDEX, **KEYS | keys).one(model=rule).reason)


@pytest.mark.parametrize(
    "keys", [{"multiplier": 0.8}, {"k": 0.1, "linf": 9, "closed_loop": {"growth_k": 0.2}}]
)
def test_a_setting_that_would_be_ignored_is_refused(keys):
    with pytest.raises(ValueError, match=r"no effect|two growth rates"):
        IndexRulesSettings(**keys)


@pytest.mark.parametrize("rule", CATEGORY_3)
def test_replicates_get_the_current_advice_that_each_would_alone(rule):
    index, (previous, length, trigger) = np.split(np.random.default_rng(2).lognormal(3, 0.4, (9, 20)), [6])
    options = IndexRulesSettings()
    together = Category3(options, 20, 2, trigger).advise(rule, previous, index.T, length).catch
    alone = [
        Category3(options, 20, 2, trigger[i]).advise(rule, previous[i], index[:, i], length[i]).catch
        for i in range(20)
    ]
    np.testing.assert_allclose(together, alone)


@pytest.mark.skipif(not PLAICE.exists(), reason="the plaice data are in ../shared")
@pytest.mark.parametrize(
    ("rule", "lc", "linf", "calculated"),
    [("rfb", 264, 585, 1134), ("rb", 264, 585, 643), ("chr", 260, 540, 1138)],
)
def test_plaice_gets_the_advice_tables_of_cat3advice(rule, lc, linf, calculated):
    keys = {"rule": rule, "previous_advice": 1742, "lc": lc, "linf": linf, "k": 0.1, "discard_rate": 0.27}
    sheet = rp.analyse(rp.read_stock(PLAICE), index_rules=keys).table("index_rules", "sheet")
    row = sheet.set_index("rule").loc[rule]
    assert [round(row[name]) for name in ("calculated", "catch", "landings")] == [calculated, 1219, 890]
    assert round(row.trigger, 2) == 0.39


def test_the_windows_set_the_ratio_and_the_index_of_chr():
    keys = KEYS | {"trigger": 12}
    windows = {"recent_years": 1, "earlier_years": 2}
    assert catch_by("hcr1", INDEX, **windows) == pytest.approx(CATCH[-1] * 12 / 11)
    assert catch_by("chr", INDEX, harvest_rate=90, recent_years=2, **keys) == pytest.approx(
        11 * 90 * 11 / 12 * 0.5
    )


def test_chr_adds_the_discards_that_live_to_a_dead_catch():
    keys = KEYS | {"previous_advice": 600, "rule": "chr", "discard_rate": 0.4, "discard_survival": 0.5}
    row = result(INDEX, harvest_rate=90, **keys).tables["sheet"].set_index("rule").loc["chr"]
    assert (row.dead_catch, row.catch) == pytest.approx((12 * 90 * 0.5, 12 * 90 * 0.5 / 0.8))
