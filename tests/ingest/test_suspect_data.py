"""Numbers that can be read, but are not what they seem, are put right or warned of."""

import numpy as np
import pytest
from pytest import approx

from refpoints.errors import InputError
from tests.caveats import warned
from tests.ingest import vpa_files
from tests.ingest.layouts import save_text
from tests.ingest.table_folders import MATURITY, SSB, WEIGHT, YEARS, F, M, N, save, save_stock

FBAR = F[:, 1:4].mean(axis=1)
LANDED = np.array([0.2, 0.5, 0.9, 1, 1, 1])
CATCH = N * F / (F + M) * -np.expm1(-F - M)


def codes(stock):
    return {warning.code: warning.severity for warning in stock.warnings if warning.severity != "note"}


@pytest.fixture
def series(tmp_path):
    def series(ssb=SSB, recruits=N[:, 0], fbar=FBAR, heading="recruits"):
        rows = zip(YEARS, ssb, recruits, fbar, fbar * ssb, strict=True)
        return save_text(tmp_path / "series.csv", [["year", "ssb", heading, "fbar", "catch"], *rows])

    return series


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, {}),
        ({"recruits": np.r_[N[:-2, 0], 3e4, 3e4]}, {"recruits_look_assumed": "caution"}),
        (
            {"recruits": np.r_[N[:-1, 0], np.exp(np.log(N[:-1, 0]).mean())]},
            {"recruits_look_averaged": "caution"},
        ),
        ({"recruits": np.array([1e4, 2e4, 2e4] * 4)}, {}),
        ({"heading": "Recruits (age 3)"}, {"recruitment_age_overridden": "caution"}),
        ({"ssb": SSB / SSB.mean()}, {"ssb_looks_relative": "grave"}),
        ({"ssb": SSB.round() / 1000}, {"ssb_may_be_thousands": "grave"}),
    ],
)
def test_a_doubtful_series_is_warned_of(read, series, changes, expected):
    assert codes(read(series(**changes), recruitment_age=1)) == expected


def test_a_last_f_of_zero_is_unknown_but_a_long_closure_is_not(read, series):
    stock = read(series(fbar=np.r_[FBAR[:-1], 0]), recruitment_age=1)
    assert np.isnan([stock.series.fbar[-1], stock.series.catch[-1]]).all() and "placeholder_f" in codes(stock)
    assert read(series(fbar=np.r_[FBAR[:-3], 0, 0, 0]), recruitment_age=1).series.fbar[-1] == 0


def test_a_last_year_of_zeros_for_f_at_age_holds_survivors(read, write):
    rows = [f"{year},{age},900,{f},0.2,1,1,1" for year, f in ((2000, 0.3), (2001, 0)) for age in (1, 2)]
    stock = read(write("\n".join(["year,age,n,f,m,mat,sw,cw", *rows])), fbar_ages=[1, 2])
    assert (stock.at_age.years.tolist(), stock.last_numbers.year) == ([2000], 2001)


@pytest.mark.parametrize(("share", "expected"), [(1, {}), (0.5, {"ssb_on_another_scale": "grave"})])
def test_ssb_is_held_to_a_table_without_numbers(read, series, tmp_path, share, expected):
    rows = zip(range(1, 7), F[0], [M] * 6, MATURITY, WEIGHT, WEIGHT, strict=True)
    table = save_text(tmp_path / "ages.csv", [["age", "f", "m", "mat", "sw", "cw"], *rows])
    assert codes(read({"series": series(ssb=SSB * share), "at_age": table}, fbar_ages=[2, 4])) == expected


@pytest.mark.parametrize(
    "factors",
    [
        {"latage": 1, "datage": 1000, "catage": 1},
        {"latage": 1, "datage": 0.001, "catage": 1},
        {"latage": 100, "datage": 1, "catage": 1},
        {"latage": 1, "datage": 1, "catage": 1000},
        {"latage": 1, "datage": 1000},
        {"latage": 0.001, "catage": 1},
    ],
)
def test_a_part_of_the_catch_in_another_unit_is_named_and_rescaled(read, tmp_path, factors):
    shares = {"latage": LANDED, "datage": 1 - LANDED, "catage": 1}
    for name, factor in factors.items():
        save(save_stock(tmp_path) / f"data/{name}.csv", CATCH * shares[name] * factor)
    stock = read(tmp_path)
    assert stock.at_age.landed_fraction[0] == approx(LANDED)
    assert codes(stock) == {"catch_part_rescaled": "caution"}


def test_parts_of_the_catch_that_cannot_be_made_to_agree_are_grave(read, tmp_path):
    for name, values in (("latage", CATCH * LANDED), ("datage", CATCH * 3), ("catage", CATCH)):
        save(save_stock(tmp_path) / f"data/{name}.csv", values)
    assert codes(read(tmp_path)) == {"catch_parts_disagree": "grave"}


@pytest.mark.parametrize(("top", "said"), [(1 + 2e-16, False), (1.03, True)])
def test_a_proportion_just_over_one_is_one(read, tmp_path, top, said):
    stock = read(save_stock(tmp_path, maturity=np.r_[MATURITY[:-1], top]))
    assert (stock.at_age.maturity.max(), warned(stock, "proportion_over_one")) == (1, said)
    with pytest.raises(InputError, match="from 0 to 1"):
        read(save_stock(tmp_path, maturity=np.r_[MATURITY[:-1], 1.2]))


def test_old_ages_that_start_empty_are_no_change_of_unit(read, tmp_path):
    n = np.where(np.arange(6) > np.arange(len(YEARS))[:, None] + 1, 1e-5, N)
    assert read(save_stock(tmp_path, n=n, ssb=None), fbar_ages=[2, 4]).at_age.n == approx(n)


def test_what_flr_and_sam_write_as_lowestoft_files_is_read(read, tmp_path):
    files = vpa_files.lowestoft_set()
    files["n.txt"] = vpa_files.table(13, 1, vpa_files.N / 1000, "cod - stock.n (units : 1e+06 )")
    files["lf.dat"] = vpa_files.table(2, 1, vpa_files.N * vpa_files.F / 8)
    files["index.txt"] = "cod\n1\n" + "\n".join(
        f"C:/work/out/{name}" for name in files if name != "index.txt"
    )
    vpa_files.save(tmp_path, files)
    stock = read("index.txt", fbar_ages=[2, 3])
    assert stock.at_age.n == approx(vpa_files.N) and stock.at_age.landed_fraction == approx(0.25)
    assert warned(stock, "files_beside_index", folder="C:/work/out") and warned(
        stock, "fraction_read_as_numbers"
    )
