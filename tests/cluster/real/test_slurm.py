import os
import shutil
import signal
import subprocess
import sys
import time
from collections import namedtuple
from pathlib import Path

import pytest

from refpoints.cluster.submitting import refusal_of, status, submit
from tests.cluster.daemons import wait_for
from tests.cluster.node import INSIDE
from tests.cluster.real.analyses import CONFIG, RELEASED, analysis
from tests.workflow.commands import call, edit, files, succeed

Submitted = namedtuple("Submitted", "id state partition account qos features memory minutes command")


def submitted(folder):
    """The jobs of this folder, oldest first."""
    shown = subprocess.check_output(
        ["squeue", "-h", "-tall", "-Si", "-o%i|%T|%P|%a|%q|%f|%m|%l|%Z"], text=True
    )
    rows = [line.split("|") for line in shown.splitlines()]
    return [
        Submitted(*row[:6], megabytes(row[6]), minutes(row[7]), command_of(row[0]))
        for row in rows
        if row[8] == str(folder)
    ]


def megabytes(text):
    return float(text[:-1]) * {"M": 1, "G": 1024}[text[-1]]


def minutes(text):
    return sum(60**place * int(part) for place, part in enumerate(reversed(text.split(":")[:-1])))


COMMANDS = {}


def command_of(job_id):
    """The generic profile's script names Snakemake's, which is deleted when the run ends."""
    if job_id not in COMMANDS:
        script = subprocess.check_output(["scontrol", "write", "batch_script", job_id, "-"], text=True)
        for line in script.splitlines():
            if line.startswith("/bin/sh "):
                script = subprocess.getoutput(line.replace("/bin/sh", "cat", 1))
        COMMANDS[job_id] = script
    return COMMANDS[job_id]


def run_and_cancel_a_part(folder, *flags):
    """Return what the run printed, and the job that was cancelled once it had begun its work."""
    command = [sys.executable, "-m", "refpoints", "run", *flags]
    cancelled = None
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    with subprocess.Popen(command, cwd=folder, **options) as run:
        while run.poll() is None:
            parts = [job for job in submitted(folder) if "eqsim_part:stock=split,part=1" in job.command]
            if not cancelled and (folder / "logs/split/eqsim-part1.log").exists():
                cancelled = parts[0]
                subprocess.run(["scancel", cancelled.id], check=True)
            time.sleep(0.3)
        output = run.stdout.read()
    assert run.returncode == 0, output
    return output, cancelled


def test_a_run_survives_a_cancelled_job_and_equals_a_local_run(local, tmp_path, monkeypatch):
    folder = analysis(tmp_path / "morue d'été")
    monkeypatch.setenv("REFPOINTS_SUBMIT_OPTIONS", "--qos=urgent --nice=0")
    flags = ["--partition", "advice", "--account", "fish", "--constraint", "fast"]
    output, cancelled = run_and_cancel_a_part(folder, "--profile", "slurm", *flags)
    for name in ("results", "reports"):
        assert files(folder / name) == files(local / name)
    jobs = submitted(folder)
    # One for `cod`. For `split`: before the parts, two parts, the retry, and after the parts.
    assert sorted(job.state for job in jobs) == ["CANCELLED", *["COMPLETED"] * 5]
    assert sum("stock=cod" in job.command for job in jobs) == 1
    retry = [job for job in jobs if "part=1" in job.command][-1]
    assert (retry.memory, retry.minutes) == (2 * cancelled.memory, 4 * cancelled.minutes)
    assert {job[2:6] for job in jobs} == {("advice", "fish", "urgent", "fast")}
    for line in ("cod: recruitment", "split: eqsim-part2", "(trying again)", "Report: reports/split/"):
        assert line in output
    succeed("run", "--profile", "slurm", cwd=folder)
    assert len(submitted(folder)) == len(jobs)


def test_the_generic_profile_publishes_what_a_local_run_does(local, tmp_path):
    folder = shutil.copytree(local, tmp_path / "season")
    shutil.rmtree(folder / "reports/cod")
    succeed("run", "--profile", "cluster", "--account", "fish", "--qos", "urgent", cwd=folder)
    assert files(folder / "reports") == files(local / "reports")
    assert [(job.state, job.account, job.qos) for job in submitted(folder)] == [
        ("COMPLETED", "fish", "urgent")
    ]


def test_bad_stocks_give_their_causes_and_do_not_stop_a_good_one(local, tmp_path):
    config = CONFIG.partition("  split:")[0] + "  unread: {fbar_ages: [2, 99]}\n"
    config += "  grouped: {methods: [equilibrium], recruitment: {draws_file: draws.csv}}\n"
    folder = analysis(tmp_path, config)
    (folder / "draws.csv").write_text("model,a,b,sigma\nricker,many,1,1\n")
    shutil.copytree(RELEASED / "slurm", folder / "site")
    edit(folder / "site/config.yaml", "retries: 2", "retries: 1")
    done = call("refpoints", "run", "--profile", "site", cwd=folder)
    assert done.returncode == 1
    assert "2 of 3 stocks failed: unread, grouped" in done.stdout
    assert "grouped: recruitment (trying again)" in done.stdout
    assert "unread: ingest (trying again)" not in done.stdout
    index = (folder / "reports/index.html").read_text(encoding="utf-8")
    for cause in ("2–99 is not within", "draws.csv"):
        assert cause in done.stdout
        assert cause in index
    assert files(folder / "reports/cod") == files(local / "reports/cod")
    assert not any("stock=unread" in job.command for job in submitted(folder))


@pytest.mark.parametrize(
    ("profile", "flags", "reason"),
    [
        ("slurm", "--account fsh", "account fsh appears to be invalid"),
        ("slurm", "--qos urgnt", "Invalid qos specification"),
        ("slurm", "--partition absent", "invalid partition specified: absent"),
        ("cluster", "--account fsh", "Invalid account"),
    ],
)
def test_a_wrong_choice_is_explained_and_nothing_is_submitted(tmp_path, profile, flags, reason):
    done = call(
        "refpoints", "run", "--profile", profile, "--stock", "cod", *flags.split(), cwd=analysis(tmp_path)
    )
    assert done.returncode == 1
    assert reason in done.stdout.splitlines()[-1]
    assert "Job stats" not in done.stdout
    assert not submitted(tmp_path)


def test_the_generic_profile_removes_a_job_too_long_for_its_partition(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("REFPOINTS_PARTITION", "brief")
    job_id = submit(1, 1000, 5, "cod", Path("job.sh"))
    wait_for(Path(os.environ[INSIDE]), "Limit", "squeue", "-ho%r")
    assert status(job_id) == "failed"
    assert refusal_of("cod").problem == "PartitionTimeLimit"


@pytest.mark.parametrize("profile", ["slurm", "cluster"])
def test_ctrl_c_cancels_the_submitted_jobs(tmp_path, monkeypatch, profile):
    """Held jobs never start, so only the run can have ended them."""
    monkeypatch.setenv("REFPOINTS_SUBMIT_OPTIONS", "--hold")
    command = [sys.executable, "-m", "refpoints", "run", "--profile", profile, "--stock", "cod"]
    with subprocess.Popen(command, cwd=analysis(tmp_path), start_new_session=True) as run:
        logs = tmp_path / ".snakemake/log"
        while run.poll() is None and not any(" jobid " in log.read_text() for log in logs.glob("*")):
            time.sleep(0.3)
        # The executor lists the job as its own just after it has logged it.
        time.sleep(2)
        os.killpg(run.pid, signal.SIGINT)
    assert [job.state for job in submitted(tmp_path)] == ["CANCELLED"]
