"""What each job asks of a scheduler, and which jobs share a submission.

The requests are coarse, since a job that fails is tried again with more. No stage's time is modelled.
"""

import math
from dataclasses import dataclass

from refpoints.config import StockSettings
from refpoints.config.sizes import arrays_mb
from refpoints.pipeline.plan import StockPlan, whole_stage
from refpoints.registry.stages import STAGES

# A node runs Snakemake around the job, and compiles the kernel if its kind of CPU is new.
_MB, _MINUTES = 1400, 8
# Up to so many draws, no stage is worth a second thread or its own wait in the queue.
_DRAWS_A_THREAD = 10_000
# A report has a dozen figures or more, which it draws side by side.
_OTHER_THREADS = {"ingest": 1, "report": 4}


@dataclass(frozen=True)
class Demand:
    """`mem_mb` and `runtime`, in minutes, have Snakemake's names."""

    threads: int
    mem_mb: int
    runtime: int


def most_threads(stage: str) -> int:
    return _OTHER_THREADS.get(stage) or STAGES[whole_stage(stage)].threads


def demand(stage: str, settings: StockSettings, attempt: int = 1) -> Demand:
    """Each attempt gets twice the threads and memory of the last, and four times the time."""
    size, more = _size(stage, settings), 2 ** (attempt - 1)
    memory = _MB + math.ceil(max(arrays_mb(settings).values()))
    return Demand(min(most_threads(stage), more * size), more * memory, more**2 * size * _MINUTES)


def groups(plan: StockPlan, settings: StockSettings) -> dict[str, str]:
    """The group of each short job of a stock.

    A group holds the jobs that have equally many lone jobs on their longest path from the data. A path that
    leaves a group passes a lone job, and so cannot come back. `ingest` is never submitted.
    """
    found: dict[str, str] = {}
    depth_after: dict[str, int] = {}
    for stage, job in plan.recipes.items():
        depth = max((depth_after[need] for need in job.upstream), default=0)
        alone = stage != whole_stage(stage) or _size(stage, settings) > 1
        depth_after[stage] = depth + alone
        if not alone and stage != "ingest":
            found[stage] = f"{plan.stock_id}-{depth + 1}"
    return found


def _size(stage: str, settings: StockSettings) -> int:
    """The stages that can use threads are those that simulate, which take longer with more draws."""
    record = STAGES.get(whole_stage(stage))
    if record is None or record.threads == 1:
        return 1
    return math.ceil(settings.recruitment.draws / record.parts(settings) / _DRAWS_A_THREAD)
