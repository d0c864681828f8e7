"""Folders of tables, and how tables that differ are joined, on a simulated stock."""

import contextlib
import shutil
from pathlib import Path

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from pytest import approx

from refpoints.errors import InputError
from refpoints.ingest.readers import folders
from tests.caveats import warned
from tests.ingest.table_folders import MATURITY, SSB, WEIGHT, YEARS, F, M, N, save, save_stock

SEEDED = settings(
    max_examples=40, derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)


@pytest.fixture
def folder(tmp_path):
    return save_stock(tmp_path / "stock")


def test_a_taf_folder_needs_no_settings(folder, read):
    stock = read(folder)
    assert stock.series.ssb == approx(SSB)
    assert stock.at_age.f == approx(F)
    assert (stock.fbar_ages, stock.recruitment_age, stock.plus_group) == ((2, 4), 1, True)
    doubts = ("plus_group_assumed", "plus_group_merged", "totals_contradict_ages", "ssb_contradicts_ages")
    doubts += ("catch_out_of_scale", "cohorts_contradict_f", "unit_inferred")
    assert not any(warned(stock, code) for code in doubts)


def test_the_listed_files_are_enough_to_read_it_again(folder, read, tmp_path):
    save(folder / "data/survey.csv", N)
    for path in folders.files(folder):
        copy = tmp_path / "copy" / path.relative_to(folder)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(path, copy)
    assert not (tmp_path / "copy/data/survey.csv").exists()
    assert read(tmp_path / "copy").series.catch == approx(read(folder).series.catch)


def test_only_a_folder_with_tables_at_age_is_recognised(tmp_path):
    (tmp_path / "N.txt").write_text("Numbers\n1 13\n2000 2001\n1 2\n1\n500 400\n300 200\n")
    (tmp_path / "summary.csv").write_text("Year,SSB\n2000,1\n")
    assert not folders.recognises(tmp_path)


def test_forecasts_go_but_survivors_stay(folder, read):
    save(folder / "data/catage.csv", N[:-2], years=YEARS[:-2])
    assert read(folder).series.year[-1] == YEARS[-3]
    assert warned(read(folder), "forecast_years_dropped")
    save(folder / "output/fatage.csv", F[:-2], years=YEARS[:-2])
    assert (read(folder).series.year[-1], read(folder).at_age.years[-1]) == (YEARS[-2], YEARS[-3])


def test_years_of_a_closed_fishery_are_not_forecasts(folder, read):
    closed = np.where(YEARS[:, None] == YEARS[-1], 0, F)
    save(folder / "output/fatage.csv", closed)
    save(folder / "data/catage.csv", closed * N)
    assert read(folder, fbar_ages=[2, 4]).at_age.years[-1] == YEARS[-1]


def test_older_ages_merge_by_catch_or_else_by_survival(folder, read):
    (folder / "data/wcatch.csv").unlink()
    save(folder / "data/wcatch_full.csv", [*WEIGHT, 14, 0])
    z = F[0, -1] + M
    assert read(folder).at_age.catch_weight[0, -1] == approx((10 + 14 * np.exp(-z)) / (1 + np.exp(-z)))
    save(folder / "data/catage_full.csv", [9, 9, 9, 9, 9, 3, 1, 5])
    assert read(folder).at_age.catch_weight[0, -1] == approx(11)
    assert warned(read(folder), "plus_group_merged", weights="the catch in numbers")


def test_absent_ages_are_filled_or_dropped(folder, read):
    save(folder / "data/maturity.csv", MATURITY[1:5], first_age=2)
    assert read(folder).at_age.maturity[0].tolist() == [0, *MATURITY[1:5], MATURITY[4]]
    save(folder / "data/natmort.csv", [M] * 5, first_age=2)
    assert read(folder).at_age.ages[0] == 2


def test_the_landed_fraction_and_catch_weight_come_from_the_components(folder, read):
    (folder / "data/wcatch.csv").unlink()
    for name, values in (
        ("latage", N * 0.3),
        ("datage", N * 0.1),
        ("wlandings", WEIGHT),
        ("wdiscards", WEIGHT / 2),
    ):
        save(folder / f"data/{name}.csv", values)
    table = read(folder).at_age
    assert table.landed_fraction == approx(0.75)
    assert table.catch_weight[0] == approx(0.875 * WEIGHT)


def test_lengths_at_age_are_not_taken_for_landings(folder, read):
    save(folder / "data/catage.csv", N)
    save(folder / "data/latage.csv", [20, 35, 50, 60, 70, 80])
    assert (read(folder).at_age.landed_fraction == 1).all()


def test_agepror_needs_the_first_age_and_gets_f_from_the_cohorts(tmp_path, read):
    for name, values in (("NatA", N), ("WatAsea", WEIGHT), ("WatAcatch", WEIGHT), ("ogive", MATURITY)):
        rows = [[f"X{year}" for year in YEARS], *np.broadcast_to(values, N.shape).T]
        (tmp_path / f"{name}.csv").write_text("\n".join(",".join(map(str, row)) for row in rows))
    keys = {"fbar_ages": [4, 6], "natural_mortality": M}
    with pytest.raises(InputError, match=r"^recruitment_age"):
        read(tmp_path, **keys)
    stock = read(tmp_path, recruitment_age=3, **keys)
    assert stock.at_age.ages.tolist() == [3, 4, 5, 6, 7, 8]
    assert stock.at_age.f[:, :4] == approx(F[:-1, :4])
    assert stock.series.ssb == approx(SSB)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2003,", "2002,", "line 5: year 2002 comes twice"),
        ("Year,1,2,3,", "Year,1,2,2,", "age 2 comes twice"),
        ("5,6+", "5+,6", "the plus group is age 5"),
        ("5,6+", "5,old", "'old' is not an age"),
        ("Year,1,", "Year,NA,", "'NA' is not an age"),
        ("2003,", "#", "no row for year 2003"),
    ],
)
def test_a_faulty_table_is_named(folder, read, old, new, message):
    path = folder / "data/maturity.csv"
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(InputError, match=f"maturity.csv.*{message}"):
        read(folder)


@pytest.mark.slow
@SEEDED
@given(
    values=st.lists(st.floats(0.1, 30), min_size=6, max_size=6),
    delimiter=st.sampled_from(",;\t "),
    labels=st.sampled_from([("{}", "+"), ("X{}", "."), ('"Age {}', '+"'), ("a{}", "")]),
    transposed=st.booleans(),
)
def test_a_table_comes_back_in_any_layout(folder, read, values, delimiter, labels, transposed):
    ages = [labels[0].format(age) + (labels[1] if age == 6 else labels[1][1:]) for age in range(1, 7)]
    rows = [
        ["Age" if transposed else "Year", *ages],
        *([year, *(f"{x:.6f}" for x in values)] for year in YEARS),
    ]
    text = "\n".join(
        delimiter.join(map(str, row)) for row in (zip(*rows, strict=True) if transposed else rows)
    )
    (folder / "data/wcatch.csv").write_text("Weights\n" + text)
    assert read(folder).at_age.catch_weight[-1] == approx(values, abs=1e-6)


@pytest.mark.slow
@settings(SEEDED, max_examples=150)
@given(st.randoms(use_true_random=True))
def test_damage_gives_a_stock_or_an_input_error(folder, read, random):
    path = random.choice(sorted(folder.rglob("*.csv")))
    sound = path.read_bytes()
    start = random.randrange(random.choice([20, len(sound)]))
    junk = random.choice([b"", b",", b"\n", b"-", b"0", b"NA", b"e99", b'"', b"\0", b"+", b"99"])
    path.write_bytes(sound[:start] + junk + sound[start + random.choice([0, 1, 5, 200, 9999]) :])
    with contextlib.suppress(InputError):
        assert np.isfinite(read(folder).at_age.f).all()
    path.write_bytes(sound)


@pytest.mark.parametrize(
    ("name", "keys", "year", "ssb"),
    [("taf_cod", {}, 1983, 153737), ("taf_haddock", {"natural_mortality": 0.2}, 1999, 64440)],
)
def test_real_tables_give_their_reported_ssb(read, name, keys, year, ssb):
    path = Path(__file__).parents[3] / "shared/reference/user_files" / name
    if not path.exists():
        pytest.skip("the reference files are absent")
    table = read(path, **keys).at_age
    assert (table.n * table.maturity * table.stock_weight)[table.years == year].sum() == approx(ssb, rel=2e-3)
