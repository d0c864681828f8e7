"""An empty cell takes what the file says elsewhere, and each fill is named."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests import helpers
from tests.caveats import the_warning, warned
from tests.ingest.r_files import flstock, quant, rds

USUAL = helpers.at_age(ages=6, years=5)
# Age 1 is never landed, and the last three are never discarded.
LANDED = np.tile([0, 0.4, 0.8, 1, 1, 1], (5, 1))
KEPT, LOST = 1.2 * USUAL.catch_weight, 0.5 * USUAL.catch_weight
TABLE = replace(
    USUAL, landed_fraction=LANDED, landings_weight=KEPT, catch_weight=LANDED * KEPT + (1 - LANDED) * LOST
)
CAUGHT = TABLE.n * TABLE.f / (TABLE.f + TABLE.m) * -np.expm1(-TABLE.f - TABLE.m)
COUNTS = {
    "landings.n": np.where(LANDED > 0, CAUGHT * LANDED, np.nan),
    "discards.n": np.where(LANDED < 1, CAUGHT * (1 - LANDED), np.nan),
}


def saved(**slots):
    units = {"n": "1000", "wt": "kg"}
    quants = {name: quant(values, TABLE, units[name.partition(".")[2]]) for name, values in slots.items()}
    return rds(flstock(TABLE, **quants))


def emptied(values, *cells):
    values = values.copy()
    values[cells] = np.nan
    return values


@pytest.mark.parametrize(
    ("catch", "code"),
    [
        (CAUGHT, "count_by_difference"),
        (sum(COUNTS.values()), "empty_count_is_zero"),
        (1.2 * CAUGHT, "empty_count_is_zero"),
    ],
    ids=["whole", "as empty as its parts", "fitted"],
)
def test_ages_that_are_never_landed_or_never_discarded_keep_their_fraction(read, write, catch, code):
    stock = read(write(saved(**COUNTS, **{"catch.n": catch})))
    assert_allclose(stock.at_age.landed_fraction, LANDED)
    assert warned(stock, code, column="landings_n") and warned(stock, code, column="discards_n")


def test_the_same_holds_in_a_flat_table(read, write):
    columns = {"year": TABLE.years[:, None], "age": TABLE.ages, **COUNTS}
    columns |= {
        name: getattr(TABLE, name) for name in ("n", "f", "m", "maturity", "stock_weight", "catch_weight")
    }
    rows = zip(*(np.broadcast_to(values, LANDED.shape).ravel() for values in columns.values()), strict=True)
    text = "".join(",".join(map(str, row)) + "\n" for row in [columns, *rows])
    assert_allclose(read(write(text), fbar_ages=[3, 5]).at_age.landed_fraction, LANDED)


def test_a_year_without_counts_takes_the_fraction_of_the_others_and_is_named(read, write):
    counts = {name: emptied(values, 2, 1) for name, values in (COUNTS | {"catch.n": CAUGHT}).items()}
    stock = read(write(saved(**counts)))
    assert_allclose(stock.at_age.landed_fraction, LANDED)
    assert warned(stock, "landed_fraction_filled", ages=[2], count=1)


@pytest.mark.parametrize(
    ("slot", "column"), [("catch.wt", "catch_weight"), ("landings.wt", "landings_weight")]
)
@pytest.mark.parametrize("cells", [(1, 2), (slice(None), 5)], ids=["one year", "the oldest age"])
def test_an_empty_weight_of_the_catch_follows_from_the_others(read, write, slot, column, cells):
    stock = read(write(saved(**{"discards.wt": LOST, slot: emptied(getattr(TABLE, column), *cells)})))
    assert_allclose(getattr(stock.at_age, column), getattr(TABLE, column))
    assert warned(stock, "weights_implied", column=column)


def test_a_filled_stock_weight_is_named_with_what_it_adds_to_ssb(read, write):
    stock = read(write(saved(**{"stock.wt": emptied(TABLE.stock_weight, 1, 3)})))
    table = stock.at_age
    ssb = (table.n * table.maturity * table.stock_weight)[1]
    said = the_warning(stock, "fill_moves_total").values["text"].values
    assert (said["year"], said["rise"]) == (TABLE.years[1], pytest.approx(ssb[3] / (ssb.sum() - ssb[3])))
    assert warned(stock, "weights_filled", column="stock_weight", ages=[4])


def test_a_stock_weight_that_is_the_catch_weight_in_other_years_takes_it(read, write):
    weight = TABLE.catch_weight * np.linspace(1, 2, 5)[:, None]
    stock = read(write(saved(**{"catch.wt": weight, "stock.wt": emptied(weight, 4, 3)})))
    assert_allclose(stock.at_age.stock_weight, weight)
    assert warned(stock, "weights_from_twin", other="catch_weight")


def test_weights_that_are_repeated_at_older_ages_are_named_with_their_effect(read, write):
    stock = read(write(saved(**{"stock.wt": emptied(TABLE.stock_weight, slice(None), 5)})))
    assert warned(stock, "old_ages_repeated") and warned(stock, "fill_moves_total")
