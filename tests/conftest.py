"""Settings that save time and change no result."""

import gc
import os

# OpenBLAS's idle threads otherwise spin for a tenth of a second after each product.
os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "4")


def pytest_collection_finish():
    """The libraries and tests stay for good, so the garbage collector need never search them."""
    gc.freeze()
    gc.set_threshold(100_000)
