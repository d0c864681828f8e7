import numpy as np
import pytest
from pytest import approx

from refpoints.errors import InputError
from tests.caveats import codes


def edit(path, old, new):
    text = path.read_text()
    assert old in text
    path.write_text(text.replace(old, new, 1))


@pytest.mark.parametrize("data", ["cod.sen", "cod.sum", "."])
def test_the_sum_gives_the_series_its_units_and_ages(cod, read, data):
    stock = read(data)
    series = stock.series
    last = [getattr(series, name)[-1] for name in ("year", "ssb", "recruits", "fbar", "catch", "landings")]
    assert last == approx([2011, 56330, 165710, 0.572, 66900, 50160])
    assert (stock.recruitment_age, series.lag, stock.fbar_ages) == (1, 1, (2, 4))
    assert not any("unit" in code for code in codes(stock))


def test_components_add_up_and_keep_their_cvs(cod, read):
    edit(cod, "1\t1\t0", "1\t1\t1\n" + "".join(f"'sI{a}' 0.056 0.3\n'WI{a}' 0.1 0.4\n" for a in range(1, 8)))
    table = read(cod).at_age
    assert table.years is None
    assert table.f[0, 0] == approx(0.2)
    assert table.landed_fraction[0, 0] == approx(0.08)
    assert table.landings_weight[0, 0] == 0.747
    assert table.catch_weight[0, 0] == approx((0.016 * 0.747 + 0.128 * 0.286 + 0.056 * 0.1) / 0.2)
    assert table.uncertainty.stock_weight_cv[0] == 0.196
    assert [(f.name, f.f_cv[0], f.weight_cv[0]) for f in table.uncertainty.fleets] == [
        ("landings", 0.175, 0.112),
        ("discards", 0.175, 0.255),
        ("industrial", 0.3, 0.4),
    ]


def test_an_unfished_age_has_finite_values(cod, read):
    edit(cod, "'sH1'\t0.016", "'sH1'\t0")
    edit(cod, "'sD1'\t0.128", "'sD1'\t0")
    table = read(cod).at_age
    assert (table.landed_fraction[0, 0], table.catch_weight[0, 0]) == (1, 0.747)


@pytest.mark.parametrize("gap", [",", ", ", " ; "])
def test_commas_or_semicolons_may_separate_the_values(cod, read, gap):
    plain = read(cod)
    for path in (cod, cod.with_suffix(".sum")):
        path.write_text(path.read_text().replace("\t", gap))
    assert np.array_equal(read(cod).at_age.f, plain.at_age.f)
    assert np.array_equal(read(cod).series.ssb, plain.series.ssb)


@pytest.mark.slow
@pytest.mark.parametrize(("suffix", "needed"), [(".sen", "'MT7'"), (".sum", "\n2011")])
def test_a_file_cut_anywhere_before_its_last_value_is_refused(cod, read, suffix, needed):
    path = cod.with_suffix(suffix)
    text = path.read_text()
    for end in range(0, text.index(needed) + 8, 7):
        path.write_text(text[:end])
        with pytest.raises(InputError, match=f"cod{suffix}"):
            read(cod)


@pytest.mark.parametrize(
    ("suffix", "old", "new", "message"),
    [
        (".sen", "'WD2'\t0.755", "'WD2'\t-0.755", "line 33: .*'WD2'.*none negative"),
        (".sen", "'M1'\t1.0385", "'M1'\t1,0385", "line 46: .*'1,0385'"),
        (".sen", "'M2'", "'M1'", "line 47: 'M1' is also on line 46"),
        (".sen", "'MT2'\t0.05", "'MT2'\t5", "line 54: maturity is 5"),
        (".sen", "1\t7\t2011", "1\t6\t2011", "line 10: 'N7' is outside"),
        (".sen", "1\t1\t0", "1\t0\t0", "line 3: the discards component is marked as unused"),
        (".sen", "1\t1\t0", "1\t1\t1", "without 'sI1'"),
        (".sum", "1\t1000000", "1\t0", "line 7: the multiplier of recruits is 0"),
        (".sum", "1964\t852.56", "1964", "line 29: there are 11 values"),
    ],
)
def test_a_fault_is_named_with_its_line(cod, read, suffix, old, new, message):
    edit(cod.with_suffix(suffix), old, new)
    with pytest.raises(InputError, match=message):
        read(cod)


def test_configured_units_override_the_multipliers_with_a_warning(cod, read):
    stock = read(cod, units={"biomass": "t", "numbers": "millions", "weight": "g"})
    assert (stock.series.ssb[-1], stock.series.recruits[-1]) == approx((56.33, 165710))
    assert stock.at_age.n[0, 0] == 327748
    assert stock.at_age.uncertainty.fleets[1].weight[0] == approx(0.000286)
    assert codes(stock).count("unit_overridden") == 2


def test_fbar_over_other_ages_is_not_passed_off_as_the_chosen_one(cod, read):
    assert np.isnan(read(cod, fbar_ages=[3, 5]).series.fbar).all()
    assert read(cod, fbar_ages=[2, 4]).series.fbar[-1] == 0.572


def test_recruits_of_the_first_age_keep_it_when_their_lag_is_changed(cod, read):
    stock = read(cod, recruitment_age=2)
    assert (stock.series.lag, stock.at_age.ages[0]) == (2, 1)


def test_older_recruits_shorten_the_table_and_its_cvs(cod, read):
    edit(cod.with_suffix(".sum"), "1\t1000000", "2\t1000000")
    table = read(cod).at_age
    assert (table.ages[0], table.m[0, 0]) == (2, 0.6975)
    assert (table.uncertainty.stock_weight_cv[0], table.uncertainty.fleets[1].f[0]) == (0.138, 0.28)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.sen", "MSH\n", "only a title, 'MSH'.*Aberdeen .sen was expected"),
        ("a.sum", "| Year | Recruits | Spawning | SoP |\n1960 5 4 99\n", "ICA.*Aberdeen .sum was expected"),
    ],
)
def test_a_lone_file_of_another_kind_is_told_what_it_seems_to_be(write, read, name, text, message):
    with pytest.raises(InputError, match=message):
        read(write(text, name))


def test_a_folder_may_hold_a_stray_sen_beside_its_one_pair(cod, write, read):
    write("MSH\n", "other.sen")
    assert read(".").series.ssb[-1] == approx(56330)
