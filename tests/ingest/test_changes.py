from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from refpoints.config import StockSettings
from refpoints.errors import InputError
from refpoints.ingest.assemble.changes import with_changes
from refpoints.ingest.reading import read_stock
from refpoints.stock import LastNumbers
from tests import helpers
from tests.caveats import codes, warned

COD = Path(__file__).parents[2] / "resources/north_sea_cod/cod.sen"


def changed(*changes, stock=None, **keys):
    return with_changes(stock or helpers.stock(), helpers.settings(at_age_changes=changes, **keys))


def test_a_change_reaches_only_its_ages_and_years_and_is_said():
    before = helpers.stock()
    after = changed({"quantity": "m", "ages": [2, 3], "years": [2015, 2019], "value": [0.5, 0.4]})
    expected = before.at_age.m.copy()
    expected[5:, 1:3] = 0.5, 0.4
    np.testing.assert_array_equal(after.at_age.m, expected)
    np.testing.assert_array_equal(after.series.ssb, before.series.ssb)
    assert codes(after) == ["at_age_changed"]
    assert warned(after, "at_age_changed", ages="ages 2–3", years="2015–2019", how="set to 0.5 and 0.4")


def test_past_ssb_follows_the_weights_up_to_the_survivors():
    before = helpers.stock()
    before = replace(before, last_numbers=LastNumbers(2020, before.at_age.n[-1], stock_weight=np.ones(10)))
    after = changed({"quantity": "stock_weight", "years": [2015, 2020], "factor": 0.8}, stock=before)
    np.testing.assert_allclose(
        after.series.ssb / before.series.ssb, np.where(after.series.year < 2015, 1, 0.8)
    )
    np.testing.assert_allclose(after.last_numbers.stock_weight, 0.8)
    assert codes(after) == ["at_age_changed", "ssb_recomputed"]


def test_ssb_that_cannot_follow_is_flagged():
    assert "ssb_not_recomputed" in codes(changed({"quantity": "maturity", "ages": [3, 3], "value": 0}))


def test_the_weights_of_catch_and_landings_change_together():
    stock = helpers.stock(discards=False)
    for quantity in ("catch_weight", "landings_weight"):
        table = changed({"quantity": quantity, "factor": 2}, stock=stock).at_age
        np.testing.assert_allclose(
            [table.catch_weight, table.landings_weight], [2 * stock.at_age.catch_weight] * 2
        )


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"quantity": "m", "ages": [0, 3], "value": 0.3}, "not within the table's, 1–10"),
        ({"quantity": "m", "years": [2018, 2030], "value": 0.3}, "not within the table's, 2010–2019"),
        ({"quantity": "m", "ages": [1, 3], "value": [0.3, 0.2]}, "2 values for 3 ages"),
        ({"quantity": "m", "value": 0}, "would be zero"),
        ({"quantity": "maturity", "factor": 1.5}, "would reach 1.5"),
    ],
)
def test_an_impossible_change_is_refused(change, words):
    with pytest.raises(InputError, match=words):
        changed(change)


def test_with_discards_landed_from_an_age_its_whole_catch_is_yield():
    before, table = helpers.stock().at_age, changed(discards_landed_from=3).at_age
    landed = table.landed_fraction * table.landings_weight
    np.testing.assert_allclose(landed[:, 2:], before.catch_weight[:, 2:])
    np.testing.assert_allclose(landed[:, :2], (before.landed_fraction * before.landings_weight)[:, :2])


def test_the_fleets_of_a_sen_file_land_their_discards_too():
    table = read_stock(StockSettings(data=COD, discards_landed_from=2)).at_age
    f = {fleet.name: fleet.f for fleet in table.uncertainty.fleets}
    assert f["discards"][0] > 0 == f["discards"][1:].max()
    np.testing.assert_allclose(table.landed_fraction[0], f["landings"] / sum(f.values()))
