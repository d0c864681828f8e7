"""Compile the kernel once, before the jobs that would each wait for it.

Two processes can share the work. One that starts early takes the entry points from the first, which soon
brings it to the engine, the slowest. The run takes them from the last, and each reads what the other made.
"""

import atexit
import os
import subprocess
import sys
import threading

from refpoints.kernel.cache import is_compiled
from refpoints.pipeline.workers import loading

COMPILING = "Compiling the numerical kernel. This happens once, and can take a minute."


def start_compiling() -> subprocess.Popen[bytes] | None:
    """Begin on an empty cache, in a process that ends with this one.

    It is silent, as `ensure_compiled` does whatever it has left undone, and meets any fault again.
    """
    if is_compiled():
        return None
    command, nowhere = [sys.executable, "-P", "-m", __name__], subprocess.DEVNULL
    process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=nowhere, stderr=nowhere)
    atexit.register(_stop, process)
    return process


def ensure_compiled() -> None:
    """Fill the kernel's cache, and say so. With a full cache this does not even import Numba."""
    if not is_compiled():
        print(COMPILING, file=sys.stderr, flush=True)
        _compile_all()


def load_if_compiled() -> None:
    if is_compiled():
        _compile_all()


@loading()
def _compile_all() -> None:
    from refpoints.kernel.jit import compile_all

    compile_all()


def _stop(process: subprocess.Popen[bytes]) -> None:
    with process:
        process.kill()


def _end_with_run(pipe: int) -> None:
    """The pipe closes however the run ends."""
    os.read(pipe, 1)
    os._exit(0)


@loading()
def _compile_from_the_first() -> None:
    from refpoints.kernel.jit import entry_points

    for function in entry_points():
        _ = function.compiled


if __name__ == "__main__":
    # As in a worker, the pipe moves out of the libraries' reach.
    threading.Thread(target=_end_with_run, args=[os.dup(0)], daemon=True).start()
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    _compile_from_the_first()
    os._exit(0)
