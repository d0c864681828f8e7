"""A second call starts within a first, and ends after it: the order that would leave a setting changed."""

import sys
from concurrent.futures import ThreadPoolExecutor
from threading import Event

import matplotlib
import scipy.linalg  # noqa: F401
from threadpoolctl import threadpool_info

import refpoints as rp
from refpoints.ingest.parsing import r_data_stream
from refpoints.report.plotting.canvas import Canvas
from refpoints.stages import running
from tests import helpers
from tests.ingest.r_files import flstock, rds
from tests.workflow.commands import ROOT

COD = ROOT / "resources/north_sea_cod/cod.sen"


def during_two_calls(monkeypatch, call, owner, step, look):
    """What `look` gives in each `call`, at its `step`. Afterwards it must give what it did before."""
    before, seen, real = look(), [], getattr(owner, step)
    first_in, second_in, first_out = Event(), Event(), Event()

    def paused(*arguments):
        if first_in.is_set():
            second_in.set()
            assert first_out.wait(60)
        else:
            first_in.set()
            # Where calls take turns, the second never comes.
            second_in.wait(0.3)
        seen.append(look())
        return real(*arguments)

    monkeypatch.setattr(owner, step, paused)
    with ThreadPoolExecutor(2) as pool:
        first = pool.submit(call, 0)
        first.add_done_callback(lambda _: first_out.set())
        assert first_in.wait(60)
        pool.submit(call, 1).result()
        first.result()
    assert look() == before
    return seen


def test_each_call_has_one_blas_thread_and_the_caller_keeps_its_own(monkeypatch):
    def threads():
        return {library["num_threads"] for library in threadpool_info()}

    stock = rp.read_stock(COD)
    seen = during_two_calls(monkeypatch, lambda _: rp.analyse(stock, methods=[]), running, "analyse", threads)
    assert seen == [{1}, {1}]


def test_the_recursion_limit_is_left_as_it_was(monkeypatch, tmp_path):
    def read(turn):
        (path := tmp_path / f"{turn}.rds").write_bytes(rds(flstock(helpers.at_age(m=0.311 + turn / 10))))
        rp.read_stock(path)

    first, second = during_two_calls(monkeypatch, read, r_data_stream, "_Parser", sys.getrecursionlimit)
    assert first == second > sys.getrecursionlimit()


def test_matplotlibs_settings_are_left_as_they_were(monkeypatch):
    def size():
        return matplotlib.rcParams["font.size"]

    run = rp.analyse(rp.read_stock(COD), methods=[])
    name = run.figures[0]
    with matplotlib.rc_context({"font.size": 31}):
        first, second = during_two_calls(monkeypatch, lambda _: run.figure(name), Canvas, "__init__", size)
    assert first == second != 31
