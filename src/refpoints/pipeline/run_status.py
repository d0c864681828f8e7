"""What the workflow does before its first job and after its last, so that each stock's state is plain.

Snakemake's lock is a file that stays behind after a kill, so a run also holds a lock of the system's, which
cannot outlive it.
"""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from filelock import FileLock, Timeout

from refpoints.archive.indexing import write_index
from refpoints.cluster.submitting import forget_refusals, refusal_of
from refpoints.config.errors import locate
from refpoints.errors import InputError
from refpoints.pipeline import failures
from refpoints.pipeline.internals import RECORDS, locks_naming
from refpoints.pipeline.layout import SEALS, Layout
from refpoints.pipeline.plan import Plan
from refpoints.pipeline.seals import outdated, read_seal
from refpoints.registry.frameworks import FINAL_TABLES
from refpoints.tables.reading import DRAWS, INDEX

# A killed run's processes take a moment to go.
_PATIENCE = 3
_HELD: list[FileLock] = []


def show_life() -> bool:
    """Hold the system's lock until this process ends. False on a file system that has no locks."""
    if not _HELD:
        path = RECORDS / "refpoints.lock"
        lock = FileLock(path, timeout=_PATIENCE, thread_local=False, fallback_to_soft=False)
        try:
            lock.acquire()
        except Timeout:
            cure = "Wait for it to end, or stop it, or work in another folder."
            raise InputError(str(Path.cwd()), "another run is using this folder", cure) from None
        except (NotImplementedError, OSError):
            return False
        _HELD.append(lock)
    return True


def clear_dead_lock() -> None:
    """Remove what a killed run of this workflow left of Snakemake's lock, and nothing of another's."""
    ours = locks_naming(SEALS)
    if ours and show_life():
        for path in ours:
            path.unlink(missing_ok=True)


def open_run(plan: Plan) -> None:
    """An old answer must not stand beside a config that no longer gives it, even if this run fails."""
    forget_refusals()
    for stock in plan.stocks():
        failures.forget(plan.layout, stock.stock_id)
        stale = outdated(stock)
        if "selection" in stale:
            stock.seal("selection").unlink(missing_ok=True)
            for name in (INDEX, DRAWS, *(f"{table}.csv" for table in FINAL_TABLES)):
                (stock.folder() / name).unlink(missing_ok=True)
        if "selection" in stale or "report" in stale:
            stock.seal("report").unlink(missing_ok=True)


def close_run(plan: Plan, succeeded: bool, submitted: bool = False) -> None:
    """Give every unfinished stock a cause, and bring the index up to date."""
    layout = plan.layout
    for stock in plan.stocks():
        stale = [] if succeeded else outdated(stock)
        if stale and not failures.recorded(layout, stock.stock_id):
            error = failures.stopped(stale[0], layout.log(stock.stock_id, stale[0]), submitted)
            failures.record(refusal_of(stock.stock_id) or error, layout, stock.stock_id, stale[0])
    if plan.request.config.report.formats or (layout.reports / "index.html").exists():
        with suppress(OSError):
            update_index(layout)


def error_messages(plan: Plan) -> list[str]:
    """Each with its stock, and its line of the config if it has one."""
    found = (
        locate(error, stock_id, plan.request.source)
        for stock_id in plan.request.stocks
        for error in failures.recorded(plan.layout, stock_id)
    )
    return list(dict.fromkeys(map(str, found)))


def update_index(layout: Layout, unsealed: Mapping[str, str] | None = None) -> None:
    """A stock's current version is the one that its results were last published as, or are about to be."""

    def current(stock_id: str) -> str | None:
        seal = read_seal(layout.seal(stock_id, "report")) or {}
        return (unsealed or {}).get(stock_id) or seal.get("settings")

    causes = {
        stock: [*map(str, failures.recorded(layout, stock))] for stock in failures.failed_stocks(layout)
    }
    write_index(layout.reports, current, causes)
