"""These run a copy of the kernel's machinery with one tiny entry point."""

import os
import shutil
import subprocess
import sys

import pytest

from refpoints.kernel import cache
from refpoints.pipeline.layout import PACKAGE

TINY = """
from refpoints.kernel.jit import entry_point
from refpoints.kernel.part import part

@entry_point("int64(int64)")
def tiny(x):
    return part(x)
"""
PART = "from refpoints.kernel.jit import inline\n@inline\ndef part(x):\n    return x + {}\n"
JOB = """
from refpoints.pipeline.compiling import ensure_compiled
ensure_compiled()
from refpoints.kernel.tiny import tiny
print(tiny(1), "compiled" if tiny.compiled.stats.cache_misses else "read")
"""
# Numba has written its index, but not yet the code that the index names.
KILLED = (
    "import os, numba.core.caching as c\nc.IndexDataCacheFile._save_data = lambda *_: os.kill(os.getpid(), 9)"
)
EARLY = "from refpoints.pipeline.compiling import start_compiling\nearly = start_compiling()\n"
HOLDING = """
import filelock, signal
from refpoints.kernel.cache import cache_folder
held = filelock.FileLock(cache_folder() / "refpoints.kernel.first.tiny.lock")
held.acquire()
getattr(signal, "alarm", int)(120)
"""
ABANDONED = """
from refpoints.kernel.tiny import tiny
tiny(1)
assert early.poll() is None
early.stdin.close()
early.wait()
held.release()
"""
# The alarm ends a job that would wait for ever.
WITHOUT_FLOCK = """
import errno, fcntl, signal, socket
def refuse(*_):
    raise OSError(errno.{}, "This disk has no locks")
fcntl.flock, socket.gethostname = refuse, lambda: "{}"
signal.alarm(120)
"""


class Install:
    def __init__(self, folder):
        self.folder, self.kernel = folder, folder / "site/refpoints/kernel"
        for name in (
            "kernel/jit.py",
            "kernel/cache.py",
            "pipeline/compiling.py",
            "pipeline/workers.py",
            "threads.py",
        ):
            copy = self.kernel.parent / name
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(PACKAGE / name, copy)
        (self.kernel.parent / "__init__.py").touch()
        (self.kernel / "tiny.py").write_text(TINY)
        (self.kernel / "part.py").write_text(PART.format(1))

    def start(self, first="", **variables):
        own = {"PYTHONPATH": self.folder / "site", "REFPOINTS_CACHE": self.folder / "cache"} | variables
        env = os.environ | {name: str(value) for name, value in own.items()}
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
        return subprocess.Popen([sys.executable, "-B", "-c", first + JOB], env=env, **pipes)

    def job(self, first="", **variables):
        return self.start(first, **variables).communicate()[0].strip()


@pytest.fixture
def install(tmp_path):
    return Install(tmp_path)


@pytest.mark.slow
def test_one_of_several_jobs_compiles_and_a_change_in_any_module_renews_the_cache(install):
    outputs = [job.communicate()[0] for job in [install.start() for _ in range(3)]]
    assert sorted(output.split()[-1] for output in outputs) == ["compiled", "read", "read"]
    assert install.job() == "2 read"
    (install.kernel / "part.py").write_text(PART.format(2))
    said, found = install.job().splitlines()
    assert said.startswith("Compiling the numerical kernel")
    assert found == "3 compiled"


@pytest.mark.slow
def test_a_run_reads_what_its_early_process_compiled_and_still_says_that_it_compiles(install):
    said, found = install.job(EARLY + "assert early.wait() == 0\n").splitlines()
    assert said.startswith("Compiling the numerical kernel")
    assert found == "2 read"
    assert install.job(EARLY + "assert early is None\n") == "2 read"


@pytest.mark.slow
def test_the_early_process_ends_when_its_run_is_gone_and_blocks_no_other_entry_point(install):
    # The run holds the lock of the first entry point, so the early process cannot end by finishing.
    (install.kernel / "first.py").write_text(TINY)
    assert install.job(HOLDING + EARLY + ABANDONED).endswith("2 compiled")


@pytest.mark.slow
def test_different_cpus_share_a_cache_folder(install):
    assert install.job().endswith("2 compiled")
    assert install.job(NUMBA_CPU_NAME="generic").startswith("Compiling")
    assert install.job() == install.job(NUMBA_CPU_NAME="generic") == "2 read"


@pytest.mark.slow
def test_a_kill_while_compiling_leaves_no_lock_and_no_false_cache(install):
    assert install.job(KILLED).endswith("can take a minute.")
    assert install.job().endswith("2 compiled")
    assert install.job() == "2 read"


@pytest.mark.slow
@pytest.mark.parametrize("fault", ["ENOSYS", "ENOLCK"])
def test_without_flock_a_dead_job_does_not_block_its_retry_on_another_node(install, fault):
    on_node = WITHOUT_FLOCK.format
    assert install.job(on_node(fault, "first") + KILLED).endswith("can take a minute.")
    assert install.job(on_node(fault, "second")).endswith("2 compiled")


@pytest.mark.slow
def test_without_a_writable_install_or_home_jobs_still_share_one_cache(install, tmp_path):
    # Not even root can make a folder where a file stands.
    for blocked in (tmp_path / "home", install.kernel / "__pycache__"):
        blocked.touch()
    before = set(install.kernel.iterdir())
    places = {"HOME": tmp_path / "home", "XDG_CACHE_HOME": "", "REFPOINTS_CACHE": "", "TMPDIR": tmp_path}
    assert install.job(**places).endswith("2 compiled")
    assert install.job(**places) == "2 read"
    assert set(install.kernel.iterdir()) == before


@pytest.mark.slow
def test_only_the_longest_unused_kernel_folders_are_removed(install, tmp_path):
    folders = [tmp_path / "cache" / name for name in ("mine", *(f"kernel-{i:016x}" for i in range(20)))]
    for age, folder in enumerate(folders):
        folder.mkdir(parents=True)
        os.utime(folder, (age, age))
    install.job()
    assert [folder for folder in folders if folder.exists()] == [
        folders[0],
        *folders[1 - cache.KEPT_FOLDERS :],
    ]
