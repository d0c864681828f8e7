import pkgutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest

from refpoints.pipeline.layout import Layout, library_hash
from refpoints.pipeline.plan import Recipe, StockPlan
from refpoints.pipeline.workers import _PRELOADS, FAILED, SUCCEEDED, Workers
from tests.workflow.commands import ROOT

pytestmark = pytest.mark.slow


def run(workers, folder, code):
    """The answer to a job whose script has this body, and its log."""
    plan = StockPlan("cod", Layout(folder), {"report": Recipe({}, "", library_hash(), [])})
    plan.seal("report").parent.mkdir(parents=True, exist_ok=True)
    (folder / "job.py").write_text(f"import os, time\ndef main(job):\n    {code}")
    given = [SimpleNamespace(), SimpleNamespace(copies={}), SimpleNamespace()]
    answer = workers.run(str(folder / "job.py"), plan, "report", given, 1, folder / "log")
    return answer, (folder / "log").read_text()


def test_a_worker_outlives_a_failed_job_and_a_killed_worker_is_replaced(tmp_path, monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "8")
    workers, who = Workers(), "print(os.getpid(), os.environ['OPENBLAS_NUM_THREADS'])"
    answer, first = run(workers, tmp_path, who)
    assert (answer, first.split()[1]) == (SUCCEEDED, "1")
    answer, log = run(workers, tmp_path, "1 / 0")
    assert answer == FAILED
    assert "ZeroDivisionError" in log
    assert run(workers, tmp_path, who) == (SUCCEEDED, first)
    assert run(workers, tmp_path, "os._exit(9)")[0] == b""
    answer, second = run(workers, tmp_path, who)
    assert answer == SUCCEEDED
    assert second != first
    workers.stop()


@pytest.mark.parametrize("name", _PRELOADS)
def test_all_that_a_worker_preloads_exists(name):
    assert pkgutil.resolve_name(name)


def test_a_stream_of_short_jobs_side_by_side_gets_a_second_worker(tmp_path):
    workers, seen = Workers(), set()

    def stream(name):
        (tmp_path / name).mkdir()
        for _ in range(600):
            if len(seen) < 2:
                seen.add(run(workers, tmp_path / name, "time.sleep(0.05); print(os.getpid())")[1])

    run(workers, tmp_path, "pass")
    with ThreadPoolExecutor(2) as threads:
        list(threads.map(stream, "ab"))
    workers.stop()
    assert len(seen) == 2


def test_a_job_ends_when_its_run_is_killed(tmp_path):
    host = (
        "import sys, pathlib; from tests.pipeline.test_workers import Workers, run; "
        "run(Workers(), pathlib.Path(sys.argv[1]), \"os.write(2, b'started\\\\n'); time.sleep(600)\")"
    )
    with subprocess.Popen(
        [sys.executable, "-c", host, tmp_path], cwd=ROOT, stderr=subprocess.PIPE
    ) as process:
        assert process.stderr.readline().strip() == b"started"
        process.kill()
        # The worker holds this pipe too, so the read ends only when both have.
        assert process.communicate(timeout=60)[1] == b""
