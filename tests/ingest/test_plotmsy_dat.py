import pytest
from pytest import approx

from refpoints.errors import InputError
from tests.caveats import warned
from tests.ingest.vpa_files import MATURITY, WEIGHT, plotmsy_pair, save


@pytest.mark.parametrize("data", ["srmsymc.dat", "out.dat", "."])
def test_the_pair_gives_series_biology_and_cvs(tmp_path, read, data):
    save(tmp_path, plotmsy_pair())
    stock = read(data, fbar_ages=[2, 3], units={"biomass": "kt", "numbers": "millions"})
    table = stock.at_age
    assert (stock.series.year[1], stock.series.ssb[1], stock.series.recruits[1]) == (2002, 16500, 85000)
    assert (stock.recruitment_age, stock.plus_group) == (1, True)
    assert (table.f[0, 0], table.landed_fraction[0, 0], table.catch_weight[0, 0]) == approx(
        (0.4, 0.25, 0.125)
    )
    assert (table.f_before_spawning[0, 0], table.m_before_spawning[0, 0]) == (0.25, 0.5)
    assert [(f.f_cv[0], f.weight_cv[0]) for f in table.uncertainty.fleets] == [(0.11, 0.05), (0.12, 0.06)]
    assert list(table.uncertainty.stock_weight_cv) == [0.3, 0.2, 0.1]


def test_the_fleet_named_for_yield_is_the_landings(tmp_path, read):
    save(tmp_path, plotmsy_pair(landed=2))
    assert read(".", fbar_ages=[2, 3]).at_age.landed_fraction[0, 0] == approx(0.75)


def test_repeated_cvs_are_flagged_and_a_sen_of_the_same_stock_mends_them(tmp_path, read):
    save(tmp_path, plotmsy_pair(stock_weight_cvs=[0.05] * 3))
    assert warned(read("out.dat", fbar_ages=[2, 3]), "weight_cvs_repeated")
    values = {"sH": WEIGHT, "WH": WEIGHT, "WS": WEIGHT, "M": WEIGHT, "MT": MATURITY}
    lines = [f"{label}{i + 1} {x} 0.2\n" for label, row in values.items() for i, x in enumerate(row)]
    save(tmp_path, {"stock.sen": "Stock\n1 3\n1 0 0\n" + "".join(lines)})
    assert list(read("out.dat", fbar_ages=[2, 3]).at_age.uncertainty.stock_weight_cv) == [0.2] * 3


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("60 20\n", "", "4 numbers, but recruits and SSB for 2001–2003 call for 6"),
        ("1 3 1", "1 4 1", "2 fleets and 4 ages"),
        ("out.dat", "age.dat", "there is no file age.dat"),
        ("out.dat", "../out.dat", "outside"),
    ],
)
def test_a_fault_is_named(tmp_path, read, old, new, message):
    files = plotmsy_pair()
    save(tmp_path, files | {"srmsymc.dat": files["srmsymc.dat"].replace(old, new)})
    with pytest.raises(InputError, match=message):
        read("srmsymc.dat", fbar_ages=[2, 3])
