import csv
import hashlib
import json
import os
import shutil

import pytest

from refpoints.pipeline.plan import Plan
from refpoints.pipeline.request import read_request
from tests.workflow.commands import NO_FIGURES, ROOT, call, cod_analysis, edit, stages_in, succeed

pytestmark = pytest.mark.slow
FROM_EQSIM = {"eqsim", "decisions", "productivity", "selection", "report"}
EVERY_STAGE = {"ingest", "recruitment", "limits", "equilibrium", *FROM_EQSIM}


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("run") / "Anne's $cod 2024"
    cod_analysis(
        folder, 'name: "Cod {x} [red] $(exit 1) \'é"', "recruitment: {draws: 100}", "fixed: {Blim: 70000}"
    )
    return folder, succeed("run", cwd=folder)


@pytest.fixture
def built(first_run, tmp_path):
    """A finished analysis, moved to another folder."""
    return shutil.copytree(first_run[0], tmp_path / "moved")


def versions(folder):
    return sorted((folder / "reports/cod").iterdir())


def without_figures(folder):
    edit(folder / "config.yaml", "stocks:", f"{NO_FIGURES}\nstocks:")


def would_run(folder, env=None):
    return stages_in(succeed("run", "--", "--dry-run", cwd=folder, env=env))


def test_a_run_ends_with_the_points_the_zone_and_the_report(first_run):
    folder, output = first_run
    (version,) = versions(folder)
    assert stages_in(output) == EVERY_STAGE
    assert "Cod {x} [red] $(exit 1) 'é (cod)" in output
    assert "70,000" in output
    assert "Zone: " in output
    assert output.endswith(f"Report: reports/cod/{version.name}/report.en.pdf\n")
    assert (version / "report.en.pdf").read_bytes().startswith(b"%PDF")
    assert version.name in (folder / "reports/index.html").read_text(encoding="utf-8")


def test_the_series_names_each_rows_year_class(first_run):
    with (first_run[0] / "results/cod/series.csv").open() as file:
        row = next(csv.DictReader(file))
    assert list(row) == ["year", "ssb", "recruits", "fbar", "catch", "landings", "year_class", "ssb_log_sd"]
    assert int(row["year_class"]) == int(row["year"]) - 1


def test_the_manifest_has_the_checksum_of_every_stored_file(first_run):
    (version,) = versions(first_run[0])
    manifest = json.loads((version / "manifest.json").read_bytes())
    files = [path for path in version.rglob("*") if path.is_file() and path.name != "manifest.json"]
    found = {
        path.relative_to(version).as_posix(): hashlib.sha256(path.read_bytes()).hexdigest() for path in files
    }
    assert manifest["checksums"] == found
    assert {"inputs/cod.sen", "inputs/cod.sum", "config.yaml", "results/estimates.csv"} <= set(found)


def test_the_stored_config_gives_the_same_version(first_run):
    (version,) = versions(first_run[0])
    assert Plan(read_request(version / "config.yaml"))["cod"].version_folder.name == version.name


def test_plain_snakemake_finds_nothing_to_do_in_a_moved_folder_and_builds_no_example(built):
    done = call("snakemake", "--snakefile", ROOT / "Snakefile", "--cores", "all", cwd=built)
    assert done.returncode == 0
    assert "Nothing to be done" in done.stdout


def test_a_changed_setting_reruns_what_depends_on_it_and_keeps_the_old_report(built):
    (old,) = versions(built)
    before = (old / "manifest.json").read_bytes()
    edit(built / "config.yaml", "    fixed", "    eqsim: {f_cv: 0.3}\n    fixed")
    without_figures(built)
    assert stages_in(succeed("run", cwd=built)) == FROM_EQSIM
    assert len(versions(built)) == 2
    assert (old / "manifest.json").read_bytes() == before


def test_a_changed_setting_is_noticed_without_snakemakes_records(built):
    shutil.rmtree(built / ".snakemake")
    edit(built / "config.yaml", "    fixed", "    eqsim: {f_cv: 0.3}\n    fixed")
    output = succeed("run", "--", "--dry-run", cwd=built)
    assert stages_in(output) == FROM_EQSIM
    assert "70,000" not in output


def test_a_changed_library_reruns_everything(built, tmp_path):
    copy = tmp_path / "checkout"
    for name in ("src", "workflow", "scripts", "profiles"):
        shutil.copytree(ROOT / name, copy / name, copy_function=shutil.copy2)
    shutil.copy(ROOT / "Snakefile", copy)
    with (copy / "src/refpoints/kernel/curves.py").open("a") as file:
        file.write("# changed\n")
    assert would_run(built, os.environ | {"PYTHONPATH": str(copy / "src")}) == EVERY_STAGE


def test_an_edited_point_is_rebuilt_once_and_never_published(built):
    before = (built / "results/cod/reference_points.csv").read_bytes()
    edit(built / "results/cod/reference_points.csv", "70000", "50000")
    edit(built / "config.yaml", "Cod {x}", "Morue")
    without_figures(built)
    output = succeed("run", cwd=built)
    assert "cod: rebuilding selection, because results/cod/reference_points.csv was altered" in output
    assert stages_in(output) == {"selection", "report"}
    assert [(one / "results/reference_points.csv").read_bytes() for one in versions(built)] == [before] * 2
    again = succeed("run", cwd=built)
    assert stages_in(again) == set()
    assert "70,000" in again


def test_a_deleted_document_is_restored_and_the_rest_is_not_overwritten(built):
    (version,) = versions(built)
    (version / "report.en.pdf").unlink()
    (version / "report.en.html").write_text("annotated")
    assert "is not as it was published: report.en.html" in succeed("run", cwd=built)
    assert (version / "report.en.pdf").is_file()
    assert (version / "report.en.html").read_text() == "annotated"


def test_a_chosen_stock_with_no_formats_builds_only_its_results(tmp_path):
    cod_analysis(tmp_path / "in", "methods: []", top="  other: {data: absent.sen}\nreport: {formats: []}")
    succeed("run", "--config", "in/config.yaml", "--stock", "cod", cwd=tmp_path)
    assert [path.name for path in (tmp_path / "results").iterdir()] == ["cod"]
    assert not (tmp_path / "reports").exists()
