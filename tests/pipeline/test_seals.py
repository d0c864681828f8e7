"""Jobs run here as a worker runs them, without Snakemake."""

import os
import shutil
from pathlib import Path
from types import SimpleNamespace

import pytest

from refpoints.pipeline import failures
from refpoints.pipeline.job import run_job
from refpoints.pipeline.plan import Plan, Written
from refpoints.pipeline.request import read_request
from refpoints.pipeline.seals import Rebuilds, outdated
from tests.workflow.commands import cod_analysis, edit

SCRIPTS = {"ingest": "read_data.py", "limits": "estimate_limits.py", "selection": "select_points.py"}
TOP = Path("results/cod")
OUTPUTS = {
    "ingest": {"stock": TOP / "stock.json", "series": TOP / "series.csv"},
    "limits": {"folder": TOP / "limits"},
    "selection": {"index": TOP / "result.json"},
}


def planned(**rules):
    return Plan(read_request(Path("config.yaml")), rules=lambda seal: rules.get(seal.name))["cod"]


def run(stage, plan=None):
    plan = plan or planned()
    plan.seal(stage).parent.mkdir(parents=True, exist_ok=True)
    recipe = plan.recipes[stage]
    inputs = {"stock": TOP / "stock.json", "results": [TOP / need for need in recipe.upstream[1:]]}
    given = [inputs, recipe.params, OUTPUTS[stage] | {"seal": plan.seal(stage)}]
    if run_job(SCRIPTS[stage], plan, stage, [SimpleNamespace(**one) for one in given], 1, Path("log")):
        return None
    return str(failures.recorded(plan.layout, "cod")[-1])


@pytest.fixture(autouse=True)
def finished(tmp_path, monkeypatch):
    monkeypatch.chdir(
        cod_analysis(tmp_path, "methods: []", "fixed: {Blim: 70000}", top="report: {formats: []}")
    )
    assert [run(stage) for stage in SCRIPTS] == [None] * 3
    assert outdated(planned()) == []


def causes():
    return Rebuilds(planned(), examine=True).causes


def test_an_edited_table_is_named_and_no_later_job_reads_it():
    edit(Path("results/cod/limits/reference_points.csv"), "70000", "50000")
    assert causes() == {"limits": "results/cod/limits/reference_points.csv was altered"}
    assert outdated(planned()) == ["limits", "selection"]
    assert "reference_points.csv was altered" in run("selection")


def test_a_deleted_table_and_a_damaged_seal_are_named():
    Path("results/cod/limits/estimates.csv").unlink()
    assert causes() == {"limits": "results/cod/limits/estimates.csv was deleted"}
    Path("results/cod/.checksums/ingest").write_text("{")
    assert causes() == {"ingest": "it has no checksums"}


def test_data_that_are_swapped_under_an_old_date_are_noticed():
    edit(Path("cod.sum"), "1963", "1963 ")
    os.utime("cod.sum", (1e9, 1e9))
    assert causes() == {"ingest": "its input files have changed"}


def test_data_that_are_edited_after_the_run_was_planned_are_not_read():
    plan = planned()
    edit(Path("cod.sum"), "1963", "1963 ")
    assert run("ingest", plan) == "cod.sum: the file changed during the run. Run again."


def test_an_edit_that_is_undone_while_the_data_are_read_fails_the_job(monkeypatch):
    from refpoints.ingest import reading

    def read_while_edited(settings):
        shutil.copy2("cod.sum", "original")
        edit(Path("cod.sum"), "1963", "1963 ")
        stock = read(settings)
        shutil.copy2("original", "cod.sum")
        return stock

    read = reading.read_stock
    monkeypatch.setattr(reading, "read_stock", read_while_edited)
    assert "changed during the run" in run("ingest")


def test_a_job_does_not_build_on_the_results_of_other_settings():
    edit(Path("config.yaml"), "70000", "80000")
    assert causes() == {"limits": "its settings have changed"}
    assert "its settings have changed" in run("selection")
    assert run("limits") is None
    assert causes() == {"selection": "its settings have changed"}


def test_a_file_that_only_a_rule_names_is_sealed_too():
    Path("mine.csv").write_text("1")
    edited = planned(
        limits=Written([TOP / "stock.json", Path("mine.csv")], planned().recipes["limits"].params)
    )
    assert run("limits", edited) is None
    assert outdated(edited) == ["selection"]
    Path("mine.csv").write_text("2")
    assert Rebuilds(edited, examine=True).causes == {"limits": "its input files have changed"}


def test_a_job_does_not_read_a_file_that_its_rule_has_dropped():
    shutil.copy("cod.sen", "other.sen")
    edited = planned(ingest=Written([Path("other.sen")], planned().recipes["ingest"].params))
    assert "its settings name cod.sen, which is no input of its rule" in run("ingest", edited)
