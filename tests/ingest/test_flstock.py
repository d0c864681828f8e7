import bz2
import contextlib
import gzip
import lzma
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from refpoints.errors import InputError
from refpoints.ingest.raw import AT_AGE_COLUMNS
from refpoints.ingest.reading import read_stock
from tests import helpers
from tests.caveats import warned
from tests.ingest.r_files import R, flstock, quant, rds, workspace

TABLE = helpers.at_age(spawning=0.25)


def read(folder, content, name="stock.RData", **data):
    path = Path(folder, name)
    path.write_bytes(content)
    return read_stock(helpers.settings(data={"path": path, **data}))


@pytest.mark.slow
@pytest.mark.parametrize("compress", [bytes, gzip.compress, bz2.compress, lzma.compress])
@pytest.mark.parametrize("save", [rds, lambda stock: workspace(other=["text"], cod=stock)])
def test_a_stock_comes_back_whole_however_it_was_saved(tmp_path, compress, save):
    stock = read(tmp_path, compress(save(flstock(TABLE))))
    for name in set(AT_AGE_COLUMNS) - {"fecundity"}:
        np.testing.assert_allclose(getattr(stock.at_age, name), getattr(TABLE, name), err_msg=name)
    assert (stock.fbar_ages, stock.recruitment_age, stock.plus_group, stock.warnings) == ((3, 5), 1, True, ())


@pytest.mark.parametrize(
    ("unit", "factor"), [("10^6", 1e-3), ("1e+06", 1e-3), ("millions", 1e-3), ("1", 1e3)]
)
def test_the_units_of_the_slots_are_applied(tmp_path, unit, factor):
    slots = {
        "stock.n": quant(TABLE.n * factor, TABLE, unit),
        "stock.wt": quant(TABLE.stock_weight * 1e3, TABLE, "g"),
    }
    stock = read(tmp_path, rds(flstock(TABLE, **slots)))
    np.testing.assert_allclose(stock.at_age.n, TABLE.n)
    np.testing.assert_allclose(stock.at_age.stock_weight, TABLE.stock_weight)


def test_one_stock_of_a_list_is_chosen_by_name(tmp_path):
    content = workspace(stocks={"cod": flstock(TABLE), "sole": flstock(helpers.at_age(ages=8))})
    for name in ("sole", "stocks$sole"):
        assert read(tmp_path, content, object=name).at_age.ages[-1] == 8
    with pytest.raises(InputError, match="holds 2 stocks: cod, sole"):
        read(tmp_path, content)
    with pytest.raises(InputError, match=r"no assessment `sol`.*sole"):
        read(tmp_path, content, object="sol")


@pytest.mark.parametrize(
    ("slots", "message"),
    [
        ({"m": quant(TABLE.m, TABLE, extra=(2, 1, 1, 1))}, "2 units"),
        ({"m": quant(TABLE.m, TABLE, extra=(1, 4, 1, 1))}, "4 seasons"),
        ({"m": quant(TABLE.m, TABLE, extra=(1, 1, 3, 1))}, "3 areas"),
        ({"harvest": quant(TABLE.f, TABLE, "hr")}, "harvest rate"),
        ({"stock.n": quant(TABLE.n, TABLE, measure="len")}, "structured by `len`"),
        ({"stock.n": quant(TABLE.n * np.nan, TABLE)}, "not yet assessed"),
        ({"mat": quant(-TABLE.maturity, TABLE)}, r"stock@mat, year 2010"),
    ],
)
def test_what_is_not_supported_is_refused_by_name(tmp_path, slots, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, rds(flstock(TABLE, **slots)))


def test_a_data_frame_under_a_csv_name_is_called_what_it_is(tmp_path):
    frame = R({"year": np.arange(3)}, {"class": ["data.frame"]})
    with pytest.raises(InputError, match=r"R data that holds a data frame.*was expected"):
        read(tmp_path, gzip.compress(workspace(table=frame)), "table.csv")


SMALL = rds(flstock(helpers.at_age(ages=6, years=3)))


@pytest.mark.slow
@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(st.integers(0, len(SMALL) - 1), st.binary(max_size=4), st.integers(0, 8))
def test_damage_gives_a_stock_or_our_own_error(tmp_path_factory, at, noise, lost):
    with contextlib.suppress(InputError):
        stock = read(tmp_path_factory.mktemp("r"), SMALL[:at] + noise + SMALL[at + lost :])
        assert np.isfinite(stock.at_age.f).all()


def test_kilograms_that_are_labelled_as_grams_are_caught(tmp_path):
    small = TABLE.stock_weight / 10
    slots = {name: quant(small, TABLE, "g") for name in ("stock.wt", "catch.wt", "landings.wt")}
    stock = read(tmp_path, rds(flstock(TABLE, **slots)))
    np.testing.assert_allclose(stock.at_age.stock_weight, small)
    assert warned(stock, "unit_inferred", unit="kilograms")


def test_a_reported_catch_in_the_wrong_unit_is_caught(tmp_path):
    catch = read(tmp_path, rds(flstock(TABLE))).series.catch
    total = quant(catch[:, None] / 1000, replace(TABLE, ages=np.array([0])), "tonnes")
    stock = read(tmp_path, rds(flstock(TABLE, catch=total)))
    np.testing.assert_allclose(stock.series.catch, catch)
    assert warned(stock, "unit_inferred", column="catch", unit="thousands of tonnes")
