import csv
import random
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

from refpoints.cli.draft import draft_config
from refpoints.errors import InputError
from refpoints.ingest.formats import recognise
from refpoints.stock.series_table import series_columns
from tests.caveats import codes, warned
from tests.ingest import model_files as files
from tests.ingest.model_files import AGES, SD, SSB, TABLE, YEARS, array, numbers
from tests.ingest.r_files import R, flstock, quant, rds, workspace

SHARED = Path(__file__).parents[3] / "shared/reference"
BIOLOGY = ("n", "f", "m", "maturity", "stock_weight", "f_before_spawning", "m_before_spawning")


def assert_table(stock, *more):
    for name in (*BIOLOGY, *more):
        assert_allclose(getattr(stock.at_age, name), getattr(TABLE, name), atol=1e-12, err_msg=name)
    assert_allclose(stock.series.ssb, SSB)
    assert (stock.fbar_ages, stock.recruitment_age) == ((3, 5), 1)


def test_the_fleets_of_sam_collapse_exactly_and_its_errors_are_kept(read, write):
    stock = read(write(rds(files.sam())))
    assert_table(stock, "catch_weight", "landed_fraction", "landings_weight")
    assert (stock.source_format, stock.last_numbers) == ("SAM", None)
    assert_allclose(series_columns(stock.series)["ssb_log_sd"], SD)
    # The total F is a quarter of one independent state and three quarters of another.
    assert_allclose(np.diag(stock.error.last_covariance), np.repeat([0.04, 0.04 * (1 + 9) / 16], AGES))


def test_a_last_year_without_catch_keeps_its_ssb_and_numbers_but_not_its_f(read, write):
    stock = read(write(rds(files.sam(last_catch=YEARS - 1))))
    assert (stock.at_age.years[-1], stock.last_numbers.year, stock.error.last_year) == (2016, 2017, 2017)
    assert_allclose(stock.last_numbers.n, TABLE.n[-1])
    assert_allclose([stock.series.ssb[-1], stock.series.recruits[-1]], [SSB[-1], TABLE.n[-1, 0]])
    assert np.isnan(stock.series.fbar[-1])


def test_sams_recruits_of_a_year_without_catch_are_unknown_unless_a_survey_counted_them(read, write):
    fit = files.sam(last_catch=YEARS - 1)
    seen = [(year, 1, 1) for year in TABLE.years[:-1]] + [(TABLE.years[-1], 2, 3)]
    fit["data"]["aux"] = array(seen, [], ["year", "fleet", "age"])
    stock = read(write(rds(fit)))
    assert np.isnan([stock.last_numbers.n[0], stock.series.recruits[-1]]).all()
    assert_allclose(stock.last_numbers.n[1:], TABLE.n[-1, 1:])


def test_sams_catch_is_the_reported_one_in_the_years_that_have_one(read, write):
    fit, z = files.sam(), TABLE.f + TABLE.m
    fitted, caught = read(write(rds(fit))).series.catch, TABLE.n * files.FLEET_F / z * -np.expm1(-z)
    last = [(TABLE.years[-1], fleet, age) for fleet in (1, 3) for age in TABLE.ages]
    fit["data"] |= {
        "aux": array(last, [], ["year", "fleet", "age"]),
        "logobs": np.log(1.1 * caught[:, -1]).ravel(),
    }
    assert_allclose(fitted, (caught * files.FLEET_WEIGHTS).sum(axis=(0, 2)))
    assert_allclose(read(write(rds(fit), "other.rds")).series.catch, [*fitted[:-1], 1.1 * fitted[-1]])


@pytest.mark.parametrize(
    ("content", "name", "heavier"),
    [(rds(files.sam()), "a.rds", 0.7), (rds(files.wham(True)), "a.rds", 0.7), (files.asap(), "a.rdat", 1)],
    ids=["SAM", "WHAM", "ASAP"],
)
def test_a_model_keeps_each_fleets_share_of_f_and_of_catch(read, write, content, name, heavier):
    table = read(write(content, name)).at_age
    assert table.fleet_names == ("1", "2")
    assert_allclose(table.fleet_shares[:, 0, 0], 0.25)
    assert_allclose(table.fleet_shares[:, 1, 0], 0.25 * heavier)


def test_an_flstock_whose_units_share_their_numbers_has_fleets(read, write):
    def units(each, unit):
        one = quant(each[0], TABLE, unit, extra=(2, 1, 1, 1))
        labels = one.attributes["dimnames"] | {"unit": ["A", "B"]}
        return R(np.ravel(each), one.attributes | {"dimnames": labels})

    slots = {"harvest": units(files.FLEET_F, "f"), "catch.wt": units(files.FLEET_WEIGHTS, "kg")}
    for slot, values, unit in (
        ("stock.n", TABLE.n, "1000"),
        ("stock.wt", TABLE.stock_weight, "kg"),
        ("m", TABLE.m, "m"),
        ("mat", TABLE.maturity, ""),
    ):
        slots[slot] = units([values, values], unit)
    stock = read(write(rds(flstock(TABLE, **slots))))
    assert_table(stock, "catch_weight", "landed_fraction")
    assert stock.at_age.fleet_names == ("A", "B")
    assert_allclose(stock.at_age.fleet_shares[:, 1, 0], 0.25 * 0.7)
    with pytest.raises(InputError, match="2 units"):
        read(
            write(rds(flstock(TABLE, **slots | {"stock.n": units([TABLE.n, 2 * TABLE.n], "1000")})), "b.rds")
        )


def test_an_flstock_whose_last_year_has_no_f_keeps_its_numbers(read, write):
    f = np.vstack([TABLE.f[:-1], np.full(AGES, np.nan)])
    last = read(write(rds(flstock(TABLE, harvest=quant(f, TABLE, "f"))))).last_numbers
    assert last.year == 2017
    assert_allclose([last.n, last.stock_weight], [TABLE.n[-1], TABLE.stock_weight[-1]])


def test_a_sam_fit_with_an_empty_landed_fraction_lands_all_its_catch(read, write):
    fit = files.sam()
    fit["data"]["landFrac"] = array(np.empty((0, AGES)))
    stock = read(write(rds(fit)))
    assert_table(stock, "catch_weight")
    assert_allclose(stock.series.landings, stock.series.catch)
    assert warned(stock, "fit_all_landed")


def test_a_weight_that_one_fleet_lends_another_is_named(read, write):
    weights = files.FLEET_WEIGHTS.copy()
    weights[1, 2, 3] = np.nan
    stock = read(write(rds(files.sam(of=replace(files.USUAL, catch_weight=weights)))))
    assert warned(
        stock, "filled_from_other_fleets", column="catch_weight", ages=[4], share=pytest.approx(0.75)
    )


@pytest.mark.parametrize(("key", "early_f"), [("keySel", 0), ("keyLogFsta", 0.25)])
def test_ccam_gives_its_separable_f_and_the_spawning_time_of_its_own_ssb(read, write, key, early_f):
    f, fit = files.ccam(key, early_f)
    stock = read(write(rds(fit)))
    assert_allclose(stock.at_age.f, f)
    assert_allclose(stock.at_age.f_before_spawning, early_f)
    assert_allclose(stock.error.last_covariance, 0.04 * np.eye(2 * AGES))
    assert (stock.source_format, warned(stock, "early_f_ignored")) == ("CCAM", not early_f)


def test_modelled_maturity_replaces_the_input(read, write):
    estimates = {"logitMO": array(np.zeros((YEARS + 10, AGES)))}
    stock = read(write(rds(files.sam(conf={"matureModel": numbers(1)}, estimates=estimates))))
    assert_allclose(stock.at_age.maturity, 0.5)


def test_errors_are_cut_to_the_chosen_years_and_ages(read, write):
    path = write(rds(files.sam()))
    error = read(path, years=[2012, 2015]).error
    assert_allclose(np.diag(error.series_covariance), np.r_[SD[2:6], 2 * SD[2:6]] ** 2)
    assert error.last_covariance is None
    older = read(path, recruitment_age=2, fbar_ages=[2, 5])
    assert_allclose(older.series.recruits, TABLE.n[:, 1])
    assert older.series.recruits_log_sd is older.series.fbar_log_sd is older.benchmark is None
    assert_allclose(np.diag(older.error.series_covariance), np.r_[SD**2, np.zeros(YEARS)])
    assert older.error.last_covariance.shape == (2 * AGES - 2,) * 2


def test_the_curve_of_sam_follows_the_units_of_the_stock(read, write):
    conf = {"stockRecruitmentModelCode": numbers(2), "keyVarLogN": numbers(1, 0)}
    estimates = {"rec_pars": np.log([2, 1e-5]), "logSdLogN": np.log([0.1, 0.5])}
    curve = read(write(rds(files.sam(conf=conf, estimates=estimates)))).benchmark.curve
    assert curve.form == "beverton_holt"
    assert_allclose([*curve.parameters[:2], curve.sigma], [2, 1e-5, 0.5])
    path = write(rds(files.sam(conf=conf, estimates=estimates, unit=1e-3)))
    stock = read(path, units={"numbers": "millions", "weight": "kg"})
    assert_allclose(stock.series.ssb, SSB)
    assert_allclose(stock.benchmark.curve.parameters[:2], [2, 1e-8])


@pytest.mark.parametrize("multi_stock", [False, True])
def test_both_layouts_of_wham_give_the_stock_without_its_projection(read, write, multi_stock):
    stock = read(write(workspace(mod=files.wham(multi_stock))))
    assert_table(stock, "catch_weight")
    assert_allclose(stock.series.ssb_log_sd, SD)
    assert_allclose(
        np.diag(stock.error.last_covariance) ** 0.5, [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, *[0.3] * AGES]
    )
    f = TABLE.f[:2].mean(axis=0)
    assert_allclose(stock.benchmark.biology.f[0], f / f[3])
    assert_allclose(stock.benchmark.points[0].recruits, TABLE.n[:3, 0].mean())


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ({"n_regions": numbers(2)}, "has 2 regions"),
        ({"fleet_seasons": numbers(1, 0)}, "only in some seasons"),
        ({"waa_pointer_ssb": numbers(9)}, "names and sizes of the results of WHAM"),
    ],
)
def test_a_wham_fit_that_cannot_be_used_is_not_called_damaged(read, write, data, message):
    with pytest.raises(InputError, match=message):
        read(write(rds(files.wham(True, **data))))


def test_asap_gives_its_discards_its_points_and_the_errors_beside_it(read, write):
    write(files.correlations(), "RUN.COR")
    stock = read(write(files.asap(), "run.rdat"))
    assert_table(stock, "landed_fraction", "landings_weight")
    assert_allclose(stock.at_age.catch_weight, TABLE.landings_weight * (1 + TABLE.landed_fraction) / 2)
    assert_allclose(stock.error.series_covariance[0, [0, YEARS]], [0.01, 0.5 * 0.1 * 0.3], rtol=1e-5)
    doubted = {point.rule: bool(point.doubt) for point in stock.benchmark.points}
    assert doubted == {"unfished": False, "Fmax": True, "spr": False}


def test_the_errors_of_another_asap_run_are_not_used(read, write):
    write(files.correlations(1.1 * SSB), "run.cor")
    stock = read(write(files.asap(), "run.rdat"))
    assert stock.series.ssb_log_sd is None
    assert "errors_of_another_run" in codes(stock)


def test_an_asap_run_that_counts_eggs_is_not_in_tonnes(read, write):
    stock = read(write(files.asap(isfecund=1), "run.rdat"))
    assert_allclose(stock.at_age.body_weight, TABLE.stock_weight)
    assert_allclose(stock.benchmark.biology.body_weight[0], TABLE.stock_weight[-1])
    assert_allclose(stock.benchmark.biology.stock_weight[0], (TABLE.maturity * TABLE.stock_weight)[-1])
    assert stock.ssb_measure == "spawning_output"
    assert_allclose(stock.at_age.maturity * stock.at_age.stock_weight, TABLE.maturity * TABLE.stock_weight)


def flsam(years=YEARS):
    table = files.first_years(years)
    parameters = {"name": ["logssb"] * years, "value": np.log(SSB[:years]), "std.dev": SD[:years]}
    slots = flstock(table).attributes
    return R(None, {name: slots[name] for name in ("stock.n", "harvest", "range")} | {"params": parameters})


UNASSESSED = flstock(TABLE, **{name: quant(TABLE.n * np.nan, TABLE) for name in ("stock.n", "harvest")})


@pytest.mark.parametrize("inputs", [UNASSESSED, flstock(TABLE)])
def test_an_flsam_fit_joins_the_flstock_beside_it(read, write, inputs):
    peels = {str(2009 + years): flsam(years) for years in (8, 7, 6)}
    stock = read(write(workspace(stock=inputs, fit=flsam(), runs=peels)))
    assert_table(stock, "catch_weight")
    assert_allclose(stock.series.ssb_log_sd, SD)


def a4a(convergence=0):
    slots, summary = flstock(TABLE).attributes, array([[convergence]], ["convergence"], ["1"])
    return R(None, {name: slots[name] for name in ("stock.n", "harvest", "range")} | {"fitSumm": summary})


@pytest.mark.parametrize("convergence", [0, 1])
def test_an_a4a_fit_joins_the_flstock_beside_it(read, write, convergence):
    stock = read(write(workspace(stk=UNASSESSED, fit=a4a(convergence))))
    assert_table(stock, "catch_weight", "landed_fraction")
    assert (stock.source_format, warned(stock, "assessment_not_converged")) == ("a4a", convergence)


def test_a_fit_with_other_results_than_its_flstock_is_named_and_can_be_chosen(read, write):
    path = write(workspace(stk=flstock(replace(TABLE, n=2 * TABLE.n)), fit=a4a()))
    assert warned(read(path), "fit_beside_unused", fit="fit")
    assert_table(read({"path": path, "object": "fit"}))


@pytest.mark.parametrize("fit", [flsam(), a4a()])
def test_a_fit_without_biology_asks_for_its_flstock(read, write, fit):
    with pytest.raises(InputError, match="has no FLStock beside it"):
        read(write(rds(fit)))


STEPS = np.array([-0.2, 0.0, 0.1])
REPLICATES = tuple(flstock(replace(TABLE, n=TABLE.n * np.exp(step))) for step in STEPS)
ITERATED = quant(TABLE.n, TABLE, "1000", (1, 1, 1, 3))._replace(
    value=np.outer(np.exp(STEPS), TABLE.n).ravel()
)


@pytest.mark.parametrize("saved", [flstock(TABLE, **{"stock.n": ITERATED}), REPLICATES])
def test_iterations_and_replicates_give_their_median_and_their_scatter(read, write, saved):
    stock = read(write(rds(saved)))
    assert_table(stock, "catch_weight")
    assert_allclose(stock.series.ssb_log_sd, STEPS.std(ddof=1))
    assert_allclose(stock.error.series_draws[..., 0], np.outer(STEPS, [1, 1, 0]), atol=1e-12)
    assert_allclose(stock.error.last_draws, np.outer(STEPS, np.repeat([1, 0], AGES)), atol=1e-12)


def test_named_runs_are_no_replicates(write):
    path = write(workspace(runs=dict(zip(("base", "low_m", "high_m"), REPLICATES, strict=True))))
    assert recognise(path).objects(path) == ["base", "low_m", "high_m"]


def test_a_retrospective_peel_is_no_stock_of_its_own(read, write, tmp_path):
    peels = R(tuple(files.sam(years, years) for years in (7, 6)), {"fit": files.sam()})
    stocks = tuple(flstock(files.first_years(years)) for years in (6, 8, 7))
    for variables in ({"fit": files.sam(), "RETRO": peels}, {"RETRO": peels}, {"runs": stocks}):
        path = write(workspace(**variables))
        assert draft_config(path, tmp_path, "").count("data:") == 1
        assert read(path).series.year[-1] == 2017
    assert read({"path": path, "object": "runs$1"}).series.year[-1] == 2015


def test_a_draft_asks_for_accepted_points_in_the_measure_of_the_ssb(write, tmp_path):
    for eggs, unit in enumerate(["tonnes", "output units"]):
        path = write(files.asap(isfecund=eggs), "run.rdat")
        assert f"accepted values, in {unit}," in draft_config(path, tmp_path, "")


def test_a_file_that_every_assessment_calls_the_same_gives_the_stock_its_folders_name(write, tmp_path):
    path = write(rds(files.sam()), "fit.rds")
    assert f'"{path.parent.name.strip("_")}":' in draft_config(path, tmp_path, "")


def test_a_config_with_no_stock_is_never_drafted(write, tmp_path):
    with pytest.raises(InputError, match="not yet assessed"):
        draft_config(write(workspace(cod=UNASSESSED, sole=UNASSESSED)), tmp_path, "")


@pytest.mark.skipif(not SHARED.is_dir(), reason="the real assessments are in ../shared, which is absent")
@pytest.mark.parametrize("model", ["sam", "wham", "asap"])
def test_real_fits_give_their_own_ssb_recruits_and_errors(read, model):
    columns = {"SSB": "ssb", "recruitment": "recruits", "sd_log_SSB": "ssb_log_sd"}
    found, expected = [], []
    for path in SHARED.glob(f"models/{model}_*/*.[rR][dD]*"):
        series = read(path).series
        if not (path.parent / "key.csv").exists():
            continue
        for row in csv.DictReader((path.parent / "key.csv").read_text().splitlines()):
            if row["quantity"] in columns:
                found.append(getattr(series, columns[row["quantity"]])[int(row["year"]) - series.year[0]])
                expected.append(float(row["value"]))
    assert expected
    assert_allclose(found, expected, rtol=1e-6)


@pytest.mark.parametrize("fit", [files.sam(), files.wham(True)])
@pytest.mark.slow
def test_a_fit_with_any_part_missing_or_misshapen_gives_a_stock_or_our_own_error(read, write, fit):
    chance, outcomes = random.Random(14), set()
    for _ in range(60):
        block = chance.choice([name for name, part in fit.items() if isinstance(part, dict)])
        parts = fit[block].get("data", fit[block])
        odd = chance.choice([numbers(), numbers(np.nan), numbers(-1, 1e9), ["text"], array(np.zeros((2, 3)))])
        changed = parts | {chance.choice(list(parts)): odd}
        saved = fit | {block: {"data": changed} if "data" in fit[block] else changed}
        try:
            outcomes.add(bool(np.isfinite(read(write(rds(saved))).at_age.f).all()))
        except InputError as error:
            outcomes.add("damaged" not in str(error) and "refused")
    assert outcomes == {True, "refused"}
