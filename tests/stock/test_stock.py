import numpy as np
import pytest

from refpoints.errors import InputError
from refpoints.stock.biology import select_biology
from refpoints.stock.storage import load_stock, write_stock
from tests import helpers
from tests.caveats import warned


def test_a_stored_stock_comes_back_exactly_and_read_only(tmp_path):
    stock = helpers.stock()
    write_stock(stock, tmp_path / "stock.json")
    loaded = load_stock(tmp_path / "stock.json")
    assert loaded.at_age.f.tobytes() == stock.at_age.f.tobytes()
    assert (loaded.fbar_ages, loaded.series.year.dtype) == (stock.fbar_ages, np.int64)
    with pytest.raises(ValueError, match="read-only"):
        loaded.series.ssb[0] = 1


def test_selectivity_is_each_years_f_over_its_fbar_and_skips_a_closure():
    f = helpers.at_age().f.copy()
    f[-2] = 0
    biology = select_biology(helpers.with_at_age(helpers.stock(), f=f), helpers.settings(selectivity_years=3))
    assert biology.selectivity_years.tolist() == [2017, 2019]
    np.testing.assert_allclose(biology.selectivity[1], f[-1] / f[-1, 2:5].mean())
    assert warned(biology, "unfished_years_dropped", years=[2018])


def test_years_outside_the_data_are_refused():
    with pytest.raises(InputError, match="biology_years: 2005–2012 is not within the at-age data, 2010–2019"):
        select_biology(helpers.stock(), helpers.settings(biology_years=[2005, 2012]))
