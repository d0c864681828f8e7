"""Stock Synthesis runs, and the use of an assessment's own curve."""

import gzip
from dataclasses import replace

import numpy as np
import pytest

from refpoints.errors import InputError
from refpoints.ingest.reading import read_stock
from refpoints.methods.eqsim.setup import prepare
from refpoints.methods.equilibrium.printed import printed_points
from refpoints.population.by_age.engine import State
from refpoints.population.by_age.forecast import ForecastByAge
from refpoints.registry.frameworks import FINAL_TABLES
from refpoints.report.model.context import Dossier
from refpoints.report.sections import printed_points as section
from refpoints.stages.running import analyse, run_stage
from refpoints.stock.biology import select_biology
from refpoints.stock.given_f import require_f_ages
from refpoints.stock.storage import load_stock, write_stock
from tests import helpers
from tests.caveats import codes, the_warning, warned
from tests.ingest.r_files import rds
from tests.ingest.stock_synthesis_runs import CAUGHT_WEIGHT, DYING, KEPT, R0, SELECTED, SIGMA, YEARS, Run

OWN = {"models": ["assessment"]}


def read(path, **keys):
    settings = helpers.settings(data=path, **keys)
    return read_stock(settings), settings


def test_fleets_discards_and_sexes_are_read_exactly(tmp_path):
    run = Run()
    stock, _ = read(run.write(tmp_path))
    killed = run.killed(run.numbers[-2], run.f[-1]) * CAUGHT_WEIGHT[:, None]
    assert stock.at_age.f == pytest.approx(np.tile(run.f @ DYING, 2), rel=1e-5)
    assert stock.series.ssb == pytest.approx(run.ssb)
    assert stock.series.catch[-1] == pytest.approx(killed.sum())
    assert stock.series.landings[-1] == pytest.approx((killed * (SELECTED * KEPT / DYING)[:, None]).sum())
    assert stock.last_numbers.n == pytest.approx(run.numbers[-1].ravel())
    assert stock.series.ssb_log_sd == pytest.approx(0.1)
    assert not [code for code in codes(stock) if "pooled" in code]
    assert "the sum of the fleets'" in str(the_warning(stock, "fbar_ages_chosen").values["measure"])


@pytest.mark.parametrize(("end", "encoding"), [("\r\n", "utf-8"), ("\r", "utf-8-sig"), ("\r\n", "utf-16")])
def test_a_gzipped_report_in_any_encoding_and_line_ends_gives_the_same_stock(tmp_path, end, encoding):
    path = tmp_path / "Report.sso.gz"
    path.write_bytes(gzip.compress(Run().report().replace("\n", end).encode(encoding)))
    assert read(path)[0].series.ssb == pytest.approx(Run().ssb)


@pytest.mark.parametrize(("eggs", "measure"), [(1.0, "female_t"), (3e5, "spawning_output")])
def test_ssb_keeps_the_measure_of_the_model(tmp_path, eggs, measure):
    run = Run(eggs=eggs)
    stock, settings = read(run.write(tmp_path))
    assert stock.ssb_measure == measure
    assert select_biology(stock, settings).per_recruit(np.zeros(1))[0][0, 0] == pytest.approx(run.b0 / R0)


@pytest.mark.parametrize("function", [2, 3, 9])
@pytest.mark.slow
def test_the_own_curve_gives_the_printed_points(tmp_path, function):
    run = Run(function)
    stock, settings = read(run.write(tmp_path), recruitment=OWN, methods=["equilibrium"])
    write_stock(stock, tmp_path / "stock.json")
    found = analyse(load_stock(tmp_path / "stock.json"), settings)["selection"]
    _, bmsy, msy = run.points()["MSY"]
    for name, value in {"B0": run.b0, "Bmsy": bmsy, "MSY": msy}.items():
        ours = found.one(method="equilibrium", model="assessment", name=name)
        assert ours.value == pytest.approx(value, rel=0.003)
        assert ours.lower < ours.value < ours.upper
        assert found.one(method="assessment", name=name).value == pytest.approx(value)
    assert found.tables["assessment"].difference.abs().max() < 0.003
    assert "assessment" not in set(found.tables["comparison"].method)
    assert found.tables["decision_table"].unfished_ssb.to_numpy() == pytest.approx(run.b0, rel=0.003)


def test_each_fleet_keeps_its_share_of_f_catch_and_landings_in_each_sex(tmp_path):
    run = Run(male_selectivity=0.5)
    table = read(run.write(tmp_path))[0].at_age
    killed = run.killed(run.numbers[-2], run.f[-1])
    dead = killed * CAUGHT_WEIGHT[:, None]
    amounts = np.array([killed, dead, dead * (SELECTED * KEPT / DYING)[:, None]]).reshape(3, 2, -1)
    assert table.fleet_names == ("Lines", "Trawl")
    assert table.fleet_shares[-1] == pytest.approx(amounts / amounts.sum(axis=1, keepdims=True), abs=1e-6)


def test_popes_harvest_rates_give_the_printed_msy_and_the_engine_takes_the_same_catch(tmp_path):
    run = Run(male_selectivity=0.5, popes=True)
    stock, settings = read(run.write(tmp_path), recruitment=OWN)
    ours = printed_points(stock).tables["assessment"].set_index("name").ours
    assert ours[["Bmsy", "MSY"]].tolist() == pytest.approx(run.points()["MSY"][1:], rel=0.005)
    said = the_warning(stock, "structure_pooled_closely").values["text"].values
    assert said["left"] < said["error"] / 2
    biology, f = select_biology(stock, settings), np.array([0.05])
    (ssb, _, catch), numbers = biology.per_recruit(f)
    forecast = ForecastByAge(biology, R0, 0, State(R0 * numbers[0], R0 * ssb[:0]), 2021)
    assert forecast.at_catch(R0 * catch, 1)[0]["f"] == pytest.approx(0.05, rel=1e-4)


def test_unlike_sexes_give_the_printed_points(tmp_path):
    run = Run(male_m=0.4, male_selectivity=0.5)
    stock, settings = read(run.write(tmp_path))
    assert select_biology(stock, settings).per_recruit(np.zeros(1))[0][0, 0] == pytest.approx(run.b0 / R0)
    assert [(str(group.name), group.share) for group in stock.at_age.groups] == [
        ("females", 0.5),
        ("males", 0.5),
    ]
    assert printed_points(stock).tables["assessment"].difference.abs().max() < 0.001
    assert not [code for code in codes(stock) if "pooled" in code]


@pytest.mark.parametrize(
    ("factor", "code"), [(1.05, "printed_points_differ"), (1.15, "printed_points_contradicted")]
)
def test_a_printed_point_that_is_missed_by_over_a_tenth_is_grave(tmp_path, factor, code):
    stock, _ = read(Run().write(tmp_path))
    points = tuple(replace(point, ssb=point.ssb / factor) for point in stock.benchmark.points)
    found = printed_points(replace(stock, benchmark=replace(stock.benchmark, points=points)))
    assert the_warning(found, code).severity == ("grave" if factor > 1.1 else "caution")


@pytest.mark.parametrize(
    ("msy_at", "words"), [("SPR", "equal to its SPR target"), (0.9, "does not converge")]
)
def test_a_printed_msy_that_is_no_maximum_is_told(tmp_path, msy_at, words):
    found = printed_points(read(Run(msy_at=msy_at).write(tmp_path))[0])
    assert words in str(found.one(name="MSY").reason)
    assert codes(found) == ["printed_point_doubtful"]


def test_simulated_recruits_have_the_curve_as_their_mean(tmp_path):
    stock, settings = read(Run().write(tmp_path), recruitment=OWN)
    eqsim = prepare(stock, settings, run_stage("recruitment", stock, settings, {}), 1)
    factors = eqsim.future(slice(0, 100)).recruitment
    assert factors.mean() == pytest.approx(1, abs=0.02)
    assert np.log(factors).std() == pytest.approx(SIGMA, abs=0.02)


def test_a_curve_that_cannot_be_represented_is_refused_by_name_and_the_stock_still_fitted(tmp_path):
    stock, settings = read(Run(function=7).write(tmp_path), methods=["equilibrium"])
    assert analyse(stock, settings)["selection"].one(method="equilibrium", model="ricker", name="B0").exists
    with pytest.raises(InputError, match="survival-based"):
        analyse(*read(tmp_path, recruitment=OWN))


def test_data_without_a_curve_cannot_use_their_own():
    with pytest.raises(InputError, match="the data hold none"):
        select_biology(helpers.stock(), helpers.settings(recruitment=OWN))


def test_hermaphrodites_and_short_reports_are_refused_by_name(tmp_path):
    with pytest.raises(InputError, match="hermaphrodites"):
        read(Run(extra_parameter="Herm_Infl_age").write(tmp_path))
    (tmp_path / "Report.sso").write_text(Run().report().partition("\nAGE_SELEX")[0])
    with pytest.raises(InputError, match=r"no table NUMBERS_AT_AGE.*starter\.ss"):
        read(tmp_path)


def test_a_missing_row_of_catch_is_refused_with_its_year(tmp_path):
    lines = [line for line in Run().report().split("\n") if not line.startswith("1 2 1 dead 1 2010")]
    (tmp_path / "Report.sso").write_text("\n".join(lines))
    with pytest.raises(InputError, match="CATCH_AT_AGE lacks values for 2010"):
        read(tmp_path)


def test_a_report_that_ends_between_two_rows_of_a_table_is_refused(tmp_path):
    (tmp_path / "Report.sso").write_text(Run().report().rstrip().rpartition("\n")[0] + "\n")
    with pytest.raises(InputError, match=r"Report\.sso, MEAN_BODY_WT.*cut short"):
        read(tmp_path)


def test_a_report_that_ends_before_the_yearly_m_of_its_contents_gets_a_warning(tmp_path):
    (tmp_path / "Report.sso").write_text(Run().report().replace("\n", "\nY Dynamic_Bzero report:59\n", 1))
    assert warned(read(tmp_path)[0], "report_ends_early", file="Report.sso")


@pytest.mark.parametrize("name", Run().side_files())
def test_a_side_file_that_is_a_pointer_or_has_lost_its_last_line_is_named(tmp_path, name):
    files = (run := Run()).side_files()
    for other, text in files.items():
        (tmp_path / other).write_text(text)
    assert not warned(read(run.write(tmp_path))[0], "side_file_damaged")
    damage = {
        "only a Git LFS pointer": "version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 9\n",
        "cut short or damaged": files[name].rstrip().rpartition("\n")[0] + "\n",
    }
    for fault, text in damage.items():
        (tmp_path / name).write_text(text)
        assert the_warning(read(tmp_path)[0], "side_file_damaged", fault=fault).values["file"] == name


@pytest.mark.parametrize("keys", [{"fixed": {"Fmsy": 0.2}}, {"catch_options": {"intermediate_f": 0.2}}])
def test_an_f_given_as_a_number_needs_its_ages_where_the_model_has_none(tmp_path, keys):
    run = Run().write(tmp_path)
    with pytest.raises(InputError, match="Set `fbar_ages`"):
        analyse(*read(run, methods=["catch_options"], **keys))
    require_f_ages(*read(run, fbar_ages=[2, 5], **keys))
    require_f_ages(*read(run, proxies={"Fmsy": "F45%"}, fixed={"Blim": 900}))


def test_the_list_of_r4ss_gives_the_same_stock_as_the_report(tmp_path):
    run = Run(male_m=0.4)
    (run.write(tmp_path) / "covar.sso").write_text(run.side_files()["covar.sso"])
    (tmp_path / "run.rds").write_bytes(rds(run.r4ss()))
    ours, listed = read(tmp_path)[0], read(tmp_path / "run.rds")[0]
    for name in ("n", "f", "m", "stock_weight", "catch_weight", "landed_fraction", "m_before_spawning"):
        assert getattr(listed.at_age, name) == pytest.approx(getattr(ours.at_age, name), rel=1e-6)
    assert listed.error.series_covariance == pytest.approx(ours.error.series_covariance)
    assert listed.benchmark.points == ours.benchmark.points
    assert (listed.source_format, codes(listed)) == ("Stock Synthesis", codes(ours))


def test_correlations_give_the_covariance_of_logarithms(tmp_path):
    (Run().write(tmp_path) / "covar.sso").write_text(Run().side_files()["covar.sso"])
    covariance = read(tmp_path)[0].error.series_covariance
    assert covariance[0, [0, 1, YEARS.size + 1]] == pytest.approx([0.01, 0, 0.005], abs=1e-9)


def test_a_chain_is_a_posterior_and_appended_runs_are_not(tmp_path):
    run, header = Run(), "Iter Objective_function SSB_2001\n"
    path = run.write(tmp_path) / "derived_posteriors.sso"
    path.write_text(header + "".join(f"{i} 9 {run.ssb[0] * i}\n" for i in range(1, 31)))
    assert read(tmp_path)[0].error.series_draws[:, 0, 0] == pytest.approx(np.log(np.arange(1, 31)), abs=1e-7)
    path.write_text(f"{header}0 9 {run.ssb[0]}\n" * 30)
    stock, _ = read(tmp_path)
    assert stock.error is None and "not_a_posterior" in codes(stock)


@pytest.mark.parametrize(("median", "said"), [(1.15, True), (0.8, True), (1.02, False)])
def test_a_posterior_whose_median_is_not_the_best_fit_gets_a_warning(tmp_path, median, said):
    run = Run()
    rows = "".join(f"{i} 9 {run.ssb[0] * median * 1.01 ** (i - 16)}\n" for i in range(1, 32))
    (run.write(tmp_path) / "derived_posteriors.sso").write_text(f"Iter Objective_function SSB_2001\n{rows}")
    assert warned(read(tmp_path)[0], "draws_off_centre", gap=pytest.approx(median - 1, abs=0.001)) == said


def test_year_classes_known_no_better_than_from_the_curve_get_a_warning(tmp_path):
    report = Run().write(tmp_path) / "Report.sso"
    assert not warned(read(tmp_path)[0], "recruits_without_data")
    report.write_text(report.read_text().replace(f"SR_sigmaR {SIGMA}", "SR_sigmaR 0.1"))
    assert warned(read(tmp_path)[0], "recruits_without_data")


def test_the_printed_points_are_among_the_tables_that_a_report_version_keeps(tmp_path):
    tables = analyse(*read(Run().write(tmp_path), methods=[]))["selection"].tables
    assert "assessment" in tables and set(tables) <= set(FINAL_TABLES)


def test_the_report_sets_the_printed_points_beside_ours(tmp_path):
    stock, settings = read(Run(msy_at=0.8).write(tmp_path), methods=[])
    _, table = section.blocks(Dossier("invented", stock, settings, analyse(stock, settings)))
    rows = {str(name): [str(cell) for cell in cells] for name, *cells in table.rows}
    printed, ours, difference = rows["Yield at F40% (t)"]
    assert printed == ours and difference == "0.0%"
    assert float(rows["Fmsy"][2].strip("%")) == pytest.approx(25, abs=0.3)
