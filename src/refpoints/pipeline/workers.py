"""The processes that run jobs. Each imports the numerical libraries once, and then takes job after job.

Snakemake schedules the jobs, and each of its threads waits here for one. A worker is a plain child process
that talks through its standard streams, so this is the same on every system. It imports nothing heavy.
"""

import atexit
import gc
import os
import pickle
import pkgutil
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from queue import Empty, LifoQueue, SimpleQueue
from typing import IO, Any

from refpoints.threads import ONE_BLAS_THREAD

READY, SUCCEEDED, FAILED = b"r", b"s", b"f"
# A new worker costs about a second, so one is added only once jobs have waited that long in all.
_PATIENCE, _STEP = 1.0, 0.05
# Modules to import and functions to call while no job waits, in the order in which jobs need them.
_PRELOADS = (
    "refpoints.ingest.reading",
    "refpoints.stages.recruitment",
    "refpoints.stages.limits",
    "refpoints.stages.equilibrium",
    "refpoints.stages.eqsim",
    "refpoints.pipeline.compiling:load_if_compiled",
    "refpoints.stages.selection",
    "matplotlib",
    "matplotlib.figure",
    "refpoints.archive.publishing",
    "refpoints.report.preloading:draw_a_figure",
    "refpoints.report.preloading:compile_templates",
)

Worker = subprocess.Popen[bytes]


@contextmanager
def loading() -> Iterator[None]:
    """Most of what is made here stays for good, so the garbage collector need never search it."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


class Workers:
    """There are never more workers than jobs that Snakemake has started side by side."""

    def __init__(self) -> None:
        self._idle: LifoQueue[Worker] = LifoQueue()
        self._alive: set[Worker] = set()
        self._jobs, self._waited = 0, 0.0
        self._lock = threading.RLock()
        atexit.register(self.stop)

    def start_one(self) -> None:
        command = [sys.executable, "-P", "-m", "refpoints.pipeline.workers"]
        pipe = subprocess.PIPE
        worker = subprocess.Popen(command, stdin=pipe, stdout=pipe, env=os.environ | ONE_BLAS_THREAD)
        with self._lock:
            self._alive.add(worker)
        threading.Thread(target=self._admit, args=[worker], daemon=True).start()

    def run(self, *order: object) -> bytes:
        """Have a worker call `job.run_job` with these arguments. The answer is empty if the worker died."""
        with self._lock:
            self._jobs += 1
        worker, answer = self._take(), b""
        assert worker.stdin and worker.stdout
        with suppress(OSError):
            pickle.dump((Path.cwd(), order), worker.stdin)
            worker.stdin.flush()
            answer = worker.stdout.read(1)
        with self._lock:
            self._jobs -= 1
            if answer and os.environ.get("REFPOINTS_WORKER") != "off":
                self._idle.put(worker)
            else:
                self._retire(worker)
        return answer

    def stop(self) -> None:
        with self._lock:
            for worker in list(self._alive):
                self._retire(worker)

    def _take(self) -> Worker:
        while True:
            with self._lock:
                if len(self._alive) < (self._jobs if self._waited >= _PATIENCE else 1):
                    self.start_one()
                short_of_workers = self._jobs > len(self._alive)
            worker, start = None, time.monotonic()
            with suppress(Empty):
                worker = self._idle.get(timeout=_STEP)
            with self._lock:
                self._waited += short_of_workers * (time.monotonic() - start)
            if worker:
                return worker

    def _admit(self, worker: Worker) -> None:
        """One that dies while it starts is admitted too, so that a job fails and does not wait for ever."""
        assert worker.stdout
        os.read(worker.stdout.fileno(), 1)
        self._idle.put(worker)

    def _retire(self, worker: Worker) -> None:
        self._alive.discard(worker)
        worker.kill()
        worker.wait()


WORKERS = Workers()


def serve(orders: IO[bytes], answers: IO[bytes]) -> None:
    """Be a worker: take jobs from `orders`, and end at once when that closes."""
    with loading():
        from refpoints.pipeline.job import run_job
        from refpoints.pipeline.layout import library_hash

    # A job compares this with the hash that its run was planned with.
    library_hash()
    waiting: SimpleQueue[Any] = SimpleQueue()
    threading.Thread(target=_listen, args=[orders, waiting], daemon=True).start()
    answers.write(READY)
    preloads = list(reversed(_PRELOADS))
    while True:
        if preloads and waiting.empty():
            _preload(preloads.pop())
        else:
            folder, order = waiting.get()
            os.chdir(folder)
            answers.write(SUCCEEDED if run_job(*order) else FAILED)


def _listen(orders: IO[bytes], waiting: SimpleQueue[Any]) -> None:
    """The pipe closes however the run ends, so no job outlives its run."""
    try:
        while True:
            waiting.put(pickle.load(orders))
    finally:
        os._exit(0)


def _preload(name: str) -> None:
    """A fault here will be met again by the job that needs the code, which logs it."""
    with loading(), suppress(Exception):
        if callable(loaded := pkgutil.resolve_name(name)):
            loaded()


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    # The pipes move to descriptors of their own, out of reach of whatever a library reads or prints.
    own = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb", buffering=0)
    for standard in (0, 1):
        os.dup2(os.open(os.devnull, os.O_RDWR), standard)
    with suppress(BrokenPipeError):
        serve(*own)
    os._exit(0)
