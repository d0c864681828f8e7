"""Each scheduler's commands, for the generic profile."""

import math
import os
import re
import shutil
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from refpoints.cluster.site import (
    ACCOUNT,
    CONSTRAINT,
    PARALLEL_ENVIRONMENT,
    PARTITION,
    QOS,
    SCHEDULER,
    ask,
    chosen,
    submit_options,
)
from refpoints.cluster.slurm import sbatch_arguments, slurm_resources
from refpoints.errors import InputError

# Grid Engine's words.
_NO_QUEUE = "no suitable queues"
# The reasons that do not pass when other jobs end. `qf` and `hf` mark a queue's or a host's fixed limit.
_LASTING = (
    r"hard queue list|because of cluster queue|unknown resource|no permission|offers only [qhg]f:"
    r"|not in pe list|'forced' resource|verification:"
)


@dataclass(frozen=True)
class Submission:
    name: str
    log: str
    threads: int
    mem_mb: int
    minutes: int

    @property
    def clock(self) -> str:
        return f"{self.minutes // 60:02}:{self.minutes % 60:02}:00"


@dataclass(frozen=True)
class Scheduler:
    """`submit` reads the script from standard input, and `job_id` finds the id in what it prints.

    `query` takes an id. Its answer matches `failed` if the job has failed, and `gone` if it is over but the
    outcome is not told. `stuck` finds in it why a job will stay queued without ever starting. A scheduler
    that does not tell that is asked: for an `objection` before a job is submitted, and an `obstacle` after.
    """

    submit: str
    arguments: Callable[[Submission], list[str]]
    job_id: str
    query: tuple[str, ...]
    cancel: str
    gone: str
    failed: str | None = None
    stuck: str | None = None
    objection: Callable[[Submission], str | None] | None = None
    obstacle: Callable[[str], str | None] | None = None


def _site(account_flag: str = "-A") -> list[str]:
    return [*chosen({account_flag: ACCOUNT, "-q": PARTITION}), *submit_options()]


def _slurm(job: Submission) -> list[str]:
    size = [f"--cpus-per-task={job.threads}", f"--mem={job.mem_mb}", f"--time={job.minutes}"]
    names = [f"--job-name={job.name}", f"--output={job.log}"]
    return ["--parsable", "--export=ALL", *names, *size, *sbatch_arguments(slurm_resources())]


def _qsub(job: Submission) -> list[str]:
    return ["-V", "-S", "/bin/sh", "-N", job.name, "-o", job.log]


def _pbs(job: Submission) -> list[str]:
    size = f"select=1:ncpus={job.threads}:mem={job.mem_mb}mb"
    return [*_qsub(job), "-j", "oe", "-l", size, "-l", f"walltime={job.clock}", *_site()]


def _torque(job: Submission) -> list[str]:
    size = f"nodes=1:ppn={job.threads},mem={job.mem_mb}mb,walltime={job.clock}"
    return [*_qsub(job), "-j", "oe", "-l", size, *_site()]


def _sge_unsized(job: Submission) -> list[str]:
    return [*_qsub(job), "-terse", "-cwd", "-j", "y", "-l", f"h_rt={job.clock}"]


def _sge(job: Submission) -> list[str]:
    return [*_sge_unsized(job), *_sge_size(job.threads, job.mem_mb), *_site()]


def _sge_size(threads: int, mem_mb: int) -> list[str]:
    """`h_vmem` would count address space, of which the compiler maps far more than it uses."""
    share = math.ceil(mem_mb / threads) if threads > 1 and _counts_memory_by_slot() else mem_mb
    return ["-l", f"mem_free={share}M", *_slots(threads)]


def _sge_objection(job: Submission) -> str | None:
    """Why an empty cluster could not run a job. Grid Engine queues even one that fits nowhere.

    `-w v` submits nothing. It knows a host's total memory but nothing that varies, such as its free memory,
    so it cannot judge a job that asks for such a thing. It says so only for a job of one slot.
    """
    for slots in sorted({1, job.threads}):
        size = ["-l", f"mem_total={job.mem_mb}M", *_slots(slots)]
        answer = ask(["qsub", *_sge_unsized(job), *size, *_site(), "-w", "v"], "true\n").stdout
        if "unknown resource" in answer:
            return None
        if _NO_QUEUE in answer:
            return answer.removeprefix("Unable to run job:").replace("Exiting.", "")
    return None


def _sge_obstacle(job_id: str) -> str | None:
    """Why a waiting job will never start. `qalter -w p` finds no queue on a busy cluster either."""
    answer = ask(["qalter", "-w", "p", job_id]).stdout
    lasting = all(re.search(_LASTING, line) for line in answer.splitlines() if line.strip())
    return answer if lasting and _NO_QUEUE in answer and "cannot run" in answer else None


def _slots(threads: int) -> list[str]:
    return ["-pe", os.environ.get(PARALLEL_ENVIRONMENT) or "smp", str(threads)] if threads > 1 else []


def _counts_memory_by_slot() -> bool:
    """A request is multiplied by the slots only if the site made it consumable: YES, but not JOB or NO."""
    with suppress(OSError):
        return bool(re.search(r"^mem_free(\s+\S+){4}\s+YES\b", ask(["qconf", "-sc"]).stdout, re.MULTILINE))
    return False


def _lsf(job: Submission) -> list[str]:
    size = f"span[hosts=1] rusage[mem={job.mem_mb}MB]"
    limits = ["-n", str(job.threads), "-W", str(job.minutes), "-R", size]
    return ["-J", job.name, "-o", job.log, *limits, *_site("-P")]


def _like_pbs(arguments: Callable[[Submission], list[str]]) -> Scheduler:
    gone = r"Unknown Job Id|Job has finished|job_state = [CF]\b"
    failed = r"(?i)exit_status = -?[1-9]"
    # The system also holds a job that waits for another. Its comment, if it has one, says why it is held.
    held = r"\A(?![\s\S]*^ *depend = )[\s\S]*^ *(Hold_Types = \w*[sp]\w*)$(?:[\s\S]*^ *comment = (.*))?"
    stuck = rf"comment = (Can Never Run.*)|{held}"
    return Scheduler("qsub", arguments, r"^(\d+\S*)$", ("qstat", "-f"), "qdel", gone, failed, stuck)


SCHEDULERS = {
    "slurm": Scheduler(
        "sbatch",
        _slurm,
        r"^(\d+)(?:;\S+)?$",
        ("squeue", "--noheader", "--states=all", "--format=%T %r", "--jobs"),
        "scancel",
        gone=r"Invalid job id|^COMPLETED",
        failed=r"^(BOOT_FAIL|CANCELLED|DEADLINE|FAILED|NODE_FAIL|OUT_OF_MEMORY|PREEMPTED|TIMEOUT)",
        stuck=r"^PENDING (Partition(?:Time|Node)Limit|\w+PerJobLimit|DependencyNeverSatisfied)",
    ),
    "pbs": _like_pbs(_pbs),
    "torque": _like_pbs(_torque),
    "sge": Scheduler(
        "qsub",
        _sge,
        r"^(\d+)$",
        ("qstat", "-j"),
        "qdel",
        gone="Following jobs do not exist",
        stuck=r"^(error reason.*)",
        objection=_sge_objection,
        obstacle=_sge_obstacle,
    ),
    "lsf": Scheduler(
        "bsub",
        _lsf,
        r"Job <(\d+)>",
        ("bjobs", "-noheader", "-o", "stat"),
        "bkill",
        gone=r"is not found|^DONE",
        failed=r"^(EXIT|ZOMBI)",
    ),
}
# Three schedulers have a `qsub`, so each is known by a command of its own.
_SIGNS = {"sbatch": "slurm", "bsub": "lsf", "qconf": "sge", "pbs_rstat": "pbs"}


def site_scheduler() -> Scheduler:
    """The one that the site names, or else the one whose commands are installed."""
    installed = (name for command, name in _SIGNS.items() if shutil.which(command))
    name = os.environ.get(SCHEDULER) or next(installed, None)
    if name not in SCHEDULERS:
        problem = f"`{name}` is unknown" if name else "none was found on this machine"
        cure = f"Name one of {', '.join(SCHEDULERS)} with --scheduler or {SCHEDULER}."
        raise InputError("the scheduler", problem, cure)
    if name != "slurm" and (flags := chosen({"--qos": QOS, "--constraint": CONSTRAINT})):
        cure = f"Give {name}'s own options in REFPOINTS_SUBMIT_OPTIONS."
        raise InputError(" ".join(flags), "this is for SLURM only", cure)
    return SCHEDULERS[name]
