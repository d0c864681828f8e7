import os
import re
import resource
import shutil
import signal
import subprocess
import sys
from functools import partial

import numpy as np
import pytest

from refpoints.stages import nsr
from tests import helpers
from tests.workflow.commands import NO_FIGURES, ROOT, call, cod_analysis, edit, files, stages_in, succeed

pytestmark = pytest.mark.slow
QUICK = ("recruitment: {draws: 100, models: [hockey_stick]}", "methods: [limits, eqsim]")


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    """Two versions of one stock, the second of which `results/` holds."""
    folder = cod_analysis(tmp_path_factory.mktemp("before") / "morue été", *QUICK, "seed: 1", top=NO_FIGURES)
    succeed("run", cwd=folder)
    before = shutil.copytree(folder, folder.with_name("pending é"))
    for each in (folder, before):
        edit(each / "config.yaml", "seed: 1", "seed: 2")
    succeed("run", cwd=folder)
    return before, folder


@pytest.fixture
def pending(finished, tmp_path):
    """One published version, and a changed config that has not yet run."""
    return shutil.copytree(finished[0], tmp_path / "dossier d'été")


def start(folder, until, **options):
    command = [sys.executable, "-m", "refpoints", "run"]
    run = subprocess.Popen(
        command,
        cwd=folder,
        stderr=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        text=True,
        start_new_session=True,
        **options,
    )
    assert any(until in line for line in run.stderr)
    return run


def assert_the_next_run_finishes(folder, expected):
    succeed("run", cwd=folder)
    for name in ("results", "reports"):
        assert files(folder / name) == files(expected / name)


def test_after_kill_9_the_next_run_gives_the_same_results(pending, finished):
    """Each run takes up what the last one left, and gets further before it is killed."""
    for stage, kill in [("recruitment", os.killpg), ("eqsim", os.kill), ("report", os.killpg)]:
        with start(pending, f"cod: {stage}") as run:
            kill(run.pid, signal.SIGKILL)
    assert_the_next_run_finishes(pending, finished[1])


def test_after_a_full_disk_the_next_run_gives_the_same_results(pending, finished):
    """A limit on the size of files makes writes fail part way, as a full disk does."""
    for room in (100, 20_000):
        full = subprocess.run(
            [sys.executable, "-B", "-m", "refpoints", "run"],
            cwd=pending,
            env=os.environ | {"PYTHONDONTWRITEBYTECODE": "1"},
            capture_output=True,
            text=True,
            preexec_fn=partial(resource.setrlimit, resource.RLIMIT_FSIZE, (room, room)),
        )
        assert full.returncode == 1
        assert "the disk or quota is full" in full.stderr
        assert "Traceback" not in full.stderr
    assert_the_next_run_finishes(pending, finished[1])


def test_a_second_run_in_a_folder_that_is_in_use_is_refused(pending, finished):
    with start(pending, "cod: recruitment") as first:
        os.killpg(first.pid, signal.SIGSTOP)
        try:
            second = call("refpoints", "run", cwd=pending)
            plain = call("snakemake", "-c1", "-s", ROOT / "Snakefile", cwd=pending)
        finally:
            os.killpg(first.pid, signal.SIGCONT)
        first.communicate()
    assert (second.returncode, plain.returncode) == (1, 1)
    assert "another run is using this folder" in second.stdout.splitlines()[-1]
    assert "Directory cannot be locked" in plain.stdout
    assert first.returncode == 0
    assert files(pending / "results") == files(finished[1] / "results")


def test_bad_stocks_are_named_and_do_not_stop_the_others(finished, tmp_path):
    folder = shutil.copytree(finished[1], tmp_path / "season")
    config = (folder / "config.yaml").read_text()
    others = "  absent: {data: absent.sen}\n  wrong: {data: cod.sen, fbar_ages: [2, 99]}\n"
    others += "  good: {data: cod.sen, methods: []}\n"
    (folder / "config.yaml").write_text(config.replace("stocks:\n", f"stocks:\n{others}"))
    done = call("refpoints", "run", cwd=folder)
    assert done.returncode == 1
    assert "2 of 4 stocks failed: absent, wrong" in done.stdout
    assert "Report: reports/good/" in done.stdout
    assert stages_in(done.stdout) == set()
    index = (folder / "reports/index.html").read_text(encoding="utf-8")
    for cause in ("absent.sen: there is no such file", "2–99 is not within"):
        assert cause in done.stdout
        assert cause in index
    edit(folder / "config.yaml", "absent.sen", "cod.sen, methods: []")
    edit(folder / "config.yaml", "fbar_ages: [2, 99]", "methods: []")
    succeed("run", cwd=folder)
    assert "Failed" not in (folder / "reports/index.html").read_text(encoding="utf-8")


def test_a_failed_stock_keeps_its_reports_but_not_its_old_answer(pending):
    before = files(pending / "reports")
    edit(pending / "config.yaml", "seed: 2", "biology_years: 5\n    fbar_ages: [2, 99]")
    assert call("refpoints", "run", cwd=pending).returncode == 1
    assert not (pending / "results/cod/reference_points.csv").exists()
    assert files(pending / "reports") == before
    assert "(out of date)" in (pending / "reports/index.html").read_text(encoding="utf-8")


def test_a_split_simulation_gives_the_same_bytes_as_a_whole_one(tmp_path):
    lines = [
        "report: {formats: []}",
        "defaults: {data: cod.sen, framework: ices, fixed: {Blim: 70000}, methods: [eqsim], recruitment: "
        "{draws: 3500, models: [hockey_stick, ricker]}}",
        "stocks: {whole: {eqsim: {years: 70}}, cod: {eqsim: {years: 70, jobs: 2}}}",
    ]
    (cod_analysis(tmp_path) / "config.yaml").write_text("\n".join(lines))
    assert "cod: eqsim-part2" in succeed("run", cwd=tmp_path)
    assert files(tmp_path / "results/cod/eqsim") == files(tmp_path / "results/whole/eqsim")


def test_an_optional_method_that_fails_is_reported_and_the_rest_stands(monkeypatch):
    monkeypatch.setattr(nsr, "fit_monotone", lambda *arguments: np.linalg.inv(np.zeros((2, 2))))
    result = helpers.quick_selection(methods=["equilibrium", "nsr"])
    assert any(
        re.search("could not be fitted: .*Singular matrix", str(warning)) for warning in result.warnings
    )
    assert result.point("Flim") > 0


def test_an_optional_method_that_the_data_cannot_support_is_reported():
    result = helpers.quick_selection(
        helpers.series_only(*helpers.hockey_pairs()), methods=["limits", "steepness"]
    )
    assert any("do not support the steepness analysis" in str(warning) for warning in result.warnings)
    assert result.point("Blim") > 0
