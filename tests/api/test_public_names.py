"""The API as a user meets it: nothing here imports more than `refpoints`."""

import io
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import matplotlib
import numpy as np
import pandas as pd
import pytest
import yaml
from matplotlib.figure import Figure

import refpoints as rp

ROOT = Path(__file__).parents[2]
GULF = ROOT / "resources/southern_gulf_cod"
DATA = {"recruitment_age": 3, "fbar_ages": [7, 12], "plus_group": False}
QUICK = {"methods": ["limits", "equilibrium"], "recruitment": {"draws": 100}}
NAME = "<script>cod</script>"


@pytest.fixture(scope="module")
def cod():
    return rp.read_stock(series=GULF / "series.csv", at_age=GULF / "1990-95.csv", **DATA)


@pytest.fixture(scope="module")
def run(cod):
    return rp.analyse(cod, name=NAME, **QUICK)


@pytest.fixture
def version(tmp_path):
    shutil.unpack_archive(ROOT / "tests/stored/format_1.zip", tmp_path)
    return next((tmp_path / "reports/cod").iterdir())


def frame(name):
    return pd.read_csv(GULF / name, comment="#")


def python(*arguments, **options):
    environment = {name: value for name, value in os.environ.items() if not name.endswith("_THREADS")}
    done = subprocess.run([sys.executable, *arguments], env=environment, capture_output=True, **options)
    assert done.returncode == 0, done.stderr.decode()


def test_there_are_five_public_names_and_importing_them_is_put_off():
    assert dir(rp) == ["Analysis", "InputError", "analyse", "load_results", "read_stock"]
    python("-c", "import sys, refpoints; assert not {'numpy', 'pydantic'} & set(sys.modules)")


@pytest.mark.slow
def test_dataframes_give_the_numbers_of_their_files_and_leave_nothing(cod, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    held = rp.read_stock(series=frame("series.csv"), at_age=frame("1990-95.csv").set_index("age"), **DATA)
    one = rp.analyse(held, scenarios={"early": {"at_age": frame("1975-79.csv")}, "now": {}}, **QUICK)
    other = rp.analyse(cod, scenarios={"early": {"at_age": GULF / "1975-79.csv"}, "now": {}}, **QUICK)
    pd.testing.assert_frame_equal(one.estimates, other.estimates, check_exact=True)
    assert one.estimates.query("name == 'Fmsy' and model == 'ricker'").value.nunique() == 2
    assert not list(tmp_path.iterdir())


def test_three_decimals_in_a_dataframe_are_never_thousands():
    series = pd.DataFrame({"year": range(2000, 2003), "ssb": [12.345, 23.456, 9.876], "recruits": [5, 6, 7]})
    run = rp.analyse(rp.read_stock(series, recruitment_age=1, units={"biomass": "t"}), methods=[])
    assert run.table("selection", "series").ssb.tolist() == series.ssb.tolist()


@pytest.mark.slow
def test_draws_can_be_given_back_to_an_analysis(cod, run):
    draws = run.table("recruitment", "draws").head(40)
    again = rp.analyse(cod, methods=["equilibrium"], recruitment={"draws_file": draws})
    assert sorted(again.table("recruitment", "draws").a) == sorted(draws.a)


def test_a_bad_cell_is_named_by_its_row():
    series = frame("series.csv").astype({"ssb": object})
    series.loc[4, "ssb"] = "many"
    with pytest.raises(rp.InputError, match=r"^the DataFrame `data`, row 4: ssb is 'many'"):
        rp.read_stock(series, recruitment_age=3)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (
            {"framework": "ices", "fixed": {"Blim": np.float64(9e4), "Bpa": 5e4}},
            r"^fixed.Bpa: Bpa \(50000\) is not above Blim",
        ),
        ({"framwork": "ices"}, "^framwork: .* Did you mean `framework`"),
        ({"plus_group": True}, "^plus_group: this belongs to `read_stock`"),
        ({"seed": object()}, "^seed: a value of type object"),
        ({"stocks": {}}, "^stocks: .* A call is for one stock"),
        ({"threads": 0}, "^threads: "),
        ({"recruitment": {"draws_file": "none.csv"}}, "none.csv: .* working directory"),
    ],
)
def test_a_bad_setting_is_named_as_it_was_typed(cod, keys, message):
    with pytest.raises(rp.InputError, match=message):
        rp.analyse(cod, **keys)


def test_tables_are_copies_that_hold_plain_values(run):
    for table in (run.reference_points, run.estimates, run.status, run.warnings):
        assert {type(value) for value in table.astype(object).to_numpy().flat} <= {
            *(str, float, int, bool, type(pd.NA))
        }
    pairs = run.table("recruitment", "pairs")
    pairs.loc[:, "ssb"] = 0.0
    assert run.table("recruitment", "pairs").ssb.min() > 0
    with pytest.raises(rp.InputError, match="Did you mean `pairs`"):
        run.table("recruitment", "pair")


@pytest.mark.slow
def test_a_figure_can_be_saved_and_changes_no_setting(run):
    before = dict.copy(matplotlib.rcParams), dict(os.environ)
    figure = run.figure("recruitment", language="fr")
    figure.savefig(io.BytesIO())
    assert isinstance(figure, Figure)
    assert "BSR" in figure.axes[0].get_xlabel()
    assert {"series", "recruitment", "rule"} <= set(run.figures)
    assert (dict.copy(matplotlib.rcParams), dict(os.environ)) == before


def test_the_display_holds_the_answer_and_no_markup_of_the_user(cod, run):
    assert "ages 7–12" in repr(cod)
    assert "ages 7–12" in cod._repr_html_()
    assert all(words in repr(run) for words in (NAME, "Blim", "Zone: "))
    assert "&lt;script&gt;" in run._repr_html_()
    assert "<script" not in run._repr_html_()


def test_an_index_alone_gives_catch_advice():
    run = rp.analyse(rp.read_stock(ROOT / "resources/simulated_survey/survey.csv"))
    assert run.table("index_rules", "advice").adopted.sum() == 1
    assert "Zone: cautious (index 15.6" in repr(run)
    assert "Advised catch" in repr(run)
    assert "index" in run.figures


def test_a_version_of_the_first_format_opens_whole(version, tmp_path):
    old = rp.load_results(version)
    assert old.reference_points.set_index("name").value["Flim"] == 0.24
    assert old.figure("recruitment").axes
    (written,) = old.write_report(tmp_path / "out")
    assert written.name == "report.en.xlsx"
    with pytest.raises(rp.InputError, match="never written to"):
        old.write_report(version)


@pytest.mark.slow
def test_the_summary_alone_has_the_points_and_none_of_the_reports_other_sections(version, tmp_path):
    (written,) = rp.load_results(version).write_summary(tmp_path / "out", formats=["html"])
    assert list((tmp_path / "out").iterdir()) == [tmp_path / "out/summary.en.html"] == [written]
    page = written.read_text(encoding="utf-8")
    assert ">0.24<" in page
    assert "Decisions for the meeting" in page
    assert "References cited" not in page


def test_results_without_checksums_open_through_their_version(version, tmp_path):
    results = shutil.copytree(version / "results", tmp_path / "results/cod")
    assert "recruitment" in rp.load_results(results).figures
    (results / "status.csv").write_text("year\n")
    with pytest.raises(rp.InputError, match="no report version holds the same files"):
        rp.load_results(results)


def test_an_altered_version_and_a_wrong_folder_are_refused(version):
    (version / "results/estimates.csv").write_text("method\n")
    with pytest.raises(rp.InputError, match=r"results/estimates.csv \(changed\)"):
        rp.load_results(version)
    with pytest.raises(rp.InputError, match=f"such as .*{version.name}"):
        rp.load_results(version.parent)


@pytest.mark.slow
def test_the_command_and_the_api_agree_to_the_last_bit(tmp_path):
    data = {"series": str(GULF / "series.csv"), "at_age": str(GULF / "1990-95.csv")}
    keys = {"recruitment": {"draws": 100}, "scenarios": {"b": {}, "a": {"at_age": str(GULF / "1975-79.csv")}}}
    stocks = {"cod": {"data": data, "name": "Gulf cod", **DATA, **keys}}
    config = yaml.safe_dump({"report": {"formats": ["xlsx"]}, "stocks": stocks}, sort_keys=False)
    (tmp_path / "config.yaml").write_text(config)
    python("-m", "refpoints", "run", cwd=tmp_path)
    script = f"""
import sys, pandas as pd, refpoints as rp
from pathlib import Path
ours, theirs = rp.analyse(rp.read_stock({data}, **{DATA}), **{keys}), rp.load_results("results/cod")
for stage in ("selection", "recruitment", "limits", "equilibrium", "eqsim"):
    for path in Path("results/cod", stage.replace("selection", "")).glob("*.csv"):
        stored = pd.read_csv(path)
        if len(stored):
            table = ours.table(stage, path.stem)
            assert list(table) == list(stored), path
            pd.testing.assert_frame_equal(table, theirs.table(stage, path.stem), check_exact=True, obj=path)
ours.write_report("out", formats=["xlsx"])
assert "snakemake" not in sys.modules
"""
    python("-c", script, cwd=tmp_path)
    results = tmp_path / "results/cod"
    published = rp.load_results(results)
    assert "Gulf cod" in repr(published)
    shutil.rmtree(tmp_path / "reports")
    alone = rp.load_results(results)
    assert alone.figures == published.figures
    assert "draft-" in alone.write_report(tmp_path / "out", formats=["html"])[0].read_text(encoding="utf-8")
    (results / "eqsim/curves.csv").write_text("f\n")
    with pytest.raises(rp.InputError, match=r"eqsim/curves.csv \(changed\)"):
        rp.load_results(results)
