"""`refpoints run`: Snakemake, with progress in place of its log, and the answer at the end."""

import errno
import io
import json
import re
import shutil
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, redirect_stderr, redirect_stdout
from pathlib import Path

from rich.console import Console
from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

from refpoints.cli.profiles import find_profile, refusals
from refpoints.cli.summary import print_summary
from refpoints.errors import InputError, refused_by_system
from refpoints.pipeline.compiling import COMPILING
from refpoints.pipeline.internals import WRITTEN, run_snakemake
from refpoints.pipeline.layout import BUNDLE
from refpoints.pipeline.plan import Plan
from refpoints.pipeline.request import read_request
from refpoints.pipeline.run_status import clear_dead_lock, error_messages
from refpoints.pipeline.seals import outdated
from refpoints.pipeline.workers import WORKERS

# Snakemake reports an error of the system as Python prints it, among its own lines.
_REFUSED = re.compile(
    r"\[(?P<system>Errno|WinError) (?P<number>1|5|13|16|27|28|30|32|122)\] "
    r"(?P<why>[^:\n]+)(?:: '(?P<path>[^'\n]+)')?"
)
_STARTED = re.compile(r" *Job (\d+): (\S+: \S+)$")
_REBUILDING = re.compile(r" *Job \d+: (\S+: rebuilding .+)")
# Snakemake lists a job that has failed with its id on an indented line.
_ENDED = re.compile(r"(?:Finished| +) ?jobid: (\d+)")
_STEPS = re.compile(r"(\d+) of (\d+) steps")


def run_workflow(
    config: Path, stock_ids: list[str], cores: int | None, profile: str | None, extra: list[str]
) -> int:
    """Return the exit status. Whoever passes arguments to Snakemake sees its own output."""
    request = read_request(config, stock_ids)
    arguments = _arguments(config, stock_ids, cores, profile, extra)
    if not _only_looks(extra):
        _require_writable()
        clear_dead_lock()
    with nullcontext(list[str]()) if extra else _progress_in_place_of_log() as log:
        status = run_snakemake(arguments)
    WORKERS.stop()
    if _prints_a_graph(extra):
        return status
    plan = Plan(request, rules=WRITTEN.get)
    if status == 0 or _jobs_ran(log):
        print_summary(plan)
    if status and not extra:
        _explain_failure(plan, log)
    if status == 0 and not extra and (stale := _unfinished(plan)):
        raise InputError(", ".join(stale), "the config, data or results changed during the run", "Run again.")
    return status


def _require_writable() -> None:
    try:
        Path(tempfile.mkdtemp(prefix=".", dir=".")).rmdir()
    except OSError as error:
        raise refused_by_system(OSError(error.errno, error.strerror, Path.cwd())) from None


def _arguments(
    config: Path, stock_ids: list[str], cores: int | None, profile: str | None, extra: list[str]
) -> list[str]:
    request = json.dumps({"config": str(config), "stocks": stock_ids}, ensure_ascii=False)
    arguments = ["--config", f"refpoints={request}"]
    if profile:
        arguments += ["--profile", find_profile(profile)]
    # A profile may set its own cores.
    if cores or not profile:
        arguments += ["--cores", str(cores or "all")]
    # A profiles/default in the working directory would otherwise take the place of the workflow's own.
    own = BUNDLE / "profiles" / "default" / "config.yaml"
    return [*arguments, "--workflow-profile", str(own), "--snakefile", str(BUNDLE / "Snakefile"), *extra]


def _prints_a_graph(extra: list[str]) -> bool:
    """Such output goes to another program, so nothing may follow it."""
    return any(re.match(r"--(dag|d3dag|rulegraph|filegraph)\b", argument) for argument in extra)


def _only_looks(extra: list[str]) -> bool:
    looking = r"-[a-z]*n[a-z]*$|--(dry-?run|lint|list|summary|detailed-summary)"
    return _prints_a_graph(extra) or any(re.match(looking, argument) for argument in extra)


def _jobs_ran(log: list[str]) -> bool:
    return any(line.startswith("Execute ") for line in log)


def _unfinished(plan: Plan) -> list[str]:
    return [stock.stock_id for stock in plan.stocks() if outdated(stock)]


def _explain_failure(plan: Plan, log: list[str]) -> None:
    text = "\n".join(log)
    if not shutil.disk_usage(".").free:
        raise refused_by_system(OSError(errno.ENOSPC, ""))
    if refused := _REFUSED.search(text):
        number = errno.EACCES if refused["system"] == "WinError" else int(refused["number"])
        raise refused_by_system(
            OSError(number, refused["why"], refused["path"] and refused["path"].replace("\\\\", "/"))
        )
    if "LockException" in text:
        # The lock is another workflow's, or the file system cannot tell whether its run lives.
        cure = "Wait for it to end. If none is running, use `refpoints run -- --unlock`."
        raise InputError(str(Path.cwd()), "another run has locked this folder", cure)
    messages = [*error_messages(plan), *map(str, refusals(text))] if _jobs_ran(log) else []
    # The workflow itself may have refused to start.
    messages = messages or [line.removeprefix("Error: ") for line in log[-1:] if line.startswith("Error: ")]
    if not messages:
        print(*log[-30:] or ["Error: Snakemake was stopped. Run again to go on."], sep="\n", file=sys.stderr)
        return
    if len(plan.request.stocks) > 1 and _jobs_ran(log):
        failed, all_stocks = _unfinished(plan), plan.request.stocks
        print(f"\n{len(failed)} of {len(all_stocks)} stocks failed: {', '.join(failed)}", file=sys.stderr)
    print(*(f"Error: {message}" for message in messages), sep="\n", file=sys.stderr)


class _Follower(io.TextIOBase):
    """Stands in for the standard streams, and keeps their `lines`."""

    def __init__(self, progress: Progress) -> None:
        self.lines: list[str] = []
        self._progress, self._bar = progress, progress.add_task("Planning", total=None)
        self._running: dict[str, str] = {}
        self._seen: set[str] = set()
        self._rest, self._lock = "", threading.RLock()

    def write(self, text: str) -> int:
        with self._lock:
            *whole, self._rest = (self._rest + text).split("\n")
            for line in map(str.rstrip, whole):
                self.lines.append(line)
                self._show(line)
        return len(text)

    def _show(self, line: str) -> None:
        progress, console = self._progress, self._progress.console
        if line == COMPILING:
            console.print(line)
            progress.update(self._bar, description="Compiling")
        elif rebuilding := _REBUILDING.match(line):
            console.print(rebuilding[1])
        elif started := _STARTED.match(line):
            self._running[started[1]] = started[2]
            progress.update(self._bar, description=self._listed())
            if started[1] in self._seen:
                console.print(f"{started[2]} (trying again)")
            elif not console.is_terminal:
                console.print(started[2])
            self._seen.add(started[1])
        elif ended := _ENDED.match(line):
            self._running.pop(ended[1], None)
            progress.update(self._bar, description=self._listed())
        elif steps := _STEPS.match(line):
            progress.update(self._bar, completed=int(steps[1]), total=int(steps[2]))

    def _listed(self) -> str:
        """On a cluster, hundreds of jobs may be under way."""
        names = list(self._running.values())
        return ", ".join(names[:3]) + (f" and {len(names) - 3} more" if len(names) > 3 else "")


@contextmanager
def _progress_in_place_of_log() -> Iterator[list[str]]:
    """A bar on a terminal, and elsewhere a line for each job. Yields the list that the log's lines go to."""
    console = Console(file=sys.stderr, markup=False, highlight=False, emoji=False, soft_wrap=True)
    columns = (SpinnerColumn(), BarColumn(20), TimeElapsedColumn(), TextColumn("{task.description}"))
    with Progress(
        *columns,
        console=console,
        transient=True,
        disable=not console.is_terminal,
        redirect_stdout=False,
        redirect_stderr=False,
    ) as progress:
        follower = _Follower(progress)
        with redirect_stdout(follower), redirect_stderr(follower):
            yield follower.lines
