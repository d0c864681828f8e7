"""All that the workflow needs of Snakemake beyond what Snakemake documents.

`tests/workflow/test_internals.py` fails where a release changes any of it.
"""

import gc
import re
import sys
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from refpoints.pipeline.layout import SEALS
from refpoints.pipeline.plan import Written
from refpoints.pipeline.workers import loading

RECORDS = Path(".snakemake")
# What the rules gave each job of this process's workflow, by the job's seal. It outlasts the workflow.
WRITTEN: dict[Path, Written] = {}
# The input and the param that `complete` adds.
_NOTE, _CODE = "rebuilt", "code"


class Internals:
    """Of a Snakefile's `workflow`."""

    def __init__(self, workflow: Any) -> None:
        self._workflow, self._reading = workflow, False

    def config_sources(self) -> dict[str, Any]:
        """The --configfile `files`, the --config `overrides`, and whether the Snakefile is `imported`."""
        return {
            "files": self._workflow.overwrite_configfiles or [],
            "overrides": self._workflow.config_settings.config or {},
            "imported": not self._workflow.modifier.is_main_snakefile(),
        }

    @property
    def is_main_process(self) -> bool:
        return self._workflow.is_main_process

    @property
    def on_cluster(self) -> bool:
        """Whether this process submits jobs, or was submitted."""
        return self._workflow.non_local_exec or self._workflow.remote_exec

    @property
    def groups(self) -> bool:
        """Whether jobs can be grouped."""
        return not self._workflow.local_exec

    @property
    def cores(self) -> int | None:
        return self._workflow.resource_settings.cores

    def slurm_requests(self) -> list[dict[str, Any]]:
        """The resources of each job that the SLURM plugin is about to submit."""
        if self._workflow.executor_plugin.name != "slurm":
            return []
        return [dict(job.resources.items()) for job in self._workflow.dag.needrun_jobs() if not job.is_local]

    def use_threads_on_a_node(self) -> None:
        """There Snakemake reads no profile, and each job of a group would start a Snakemake and a worker.

        The setting does not yet exist while the Snakefile is read.
        """
        if self._workflow.remote_exec:
            self._workflow.execution_settings.use_threads = True

    def submit_as_one(self, group: str, jobs: int) -> None:
        """Snakemake would submit apart the jobs of a group that do not build on one another.

        It replaces these settings after it has read the Snakefile, so they cannot be set sooner.
        """
        settings = self._workflow.group_settings
        settings.group_components = {group: jobs, **settings.group_components}

    def new_sealed_rules(self) -> Iterator[tuple[Any, str]]:
        """Each rule that makes a seal and is not yet complete, with the pattern of the seal's name."""
        for rule in self._workflow.rules:
            seal = _seal_of(rule)
            if seal.parent.name == SEALS and _NOTE not in rule.input.keys():  # noqa: SIM118 (it is no dict)
                yield rule, seal.name

    def complete(
        self,
        rule: Any,
        *,
        notes: Callable[[Any], list[str]],
        code: str,
        log: str,
        message: str,
        group: Callable[..., str | None],
        threads: Callable[..., int],
        resources: Mapping[str, Any],
    ) -> None:
        """Add the `notes` to a rule's inputs and the `code` to its params, and fill in the rest.

        What the rule, --set-threads or --set-resources says stands.
        """
        written, flags = rule.ruleinfo, self._workflow.resource_settings
        # An importing workflow's prefix is not put before inputs that it has written itself.
        root = Path() if rule.input_modifier is rule.output_modifier else _seal_of(rule).parents[3]
        rule.set_input(**{_NOTE: lambda job: [] if self._reading else [root / note for note in notes(job)]})
        rule.set_params(**{_CODE: code})
        if not written.log:
            rule.log_modifier = rule.output_modifier
            rule.set_log(log)
        rule.message = written.message or message
        # A rule that can have a group is never local.
        if written.localrule:
            return
        rule.group = written.group or group
        if written.threads is None and rule.name not in flags._parsed_overwrite_threads:
            rule.resources["_cores"] = threads
        taken = {*(written.resources[1] if written.resources else ())}
        taken |= {*flags._parsed_overwrite_resources.get(rule.name, {}).keys()}
        rule.resources.update({name: value for name, value in resources.items() if name not in taken})

    def written(self, seal: Path) -> Written | None:
        """The inputs and params of the job that makes a seal. As in Snakemake, no derived param counts."""
        target = seal.as_posix()
        rule = next((rule for rule in self._workflow.rules if rule.is_producer(target)), None)
        if rule is None:
            return None
        wildcards = rule.get_wildcards(target)
        # The notes follow from the plan that is being made.
        self._reading = True
        try:
            inputs = rule.expand_input(wildcards)[0]
        finally:
            self._reading = False
        job = SimpleNamespace(resources=_AnyResources())
        params, tracked = rule.expand_params(wildcards, inputs, rule.expand_output(wildcards)[0], job)
        own = {name: value for name, value in params.items() if any(value is one for one in tracked)}
        own.pop(_CODE, None)
        WRITTEN[seal] = Written([Path(name) for name in inputs], own)
        return WRITTEN[seal]


def _seal_of(rule: Any) -> Path:
    """Without the constraints that Snakemake has written into its wildcards."""
    return Path(re.sub(r"\{(\w+),[^}]*\}", r"{\1}", str(rule.output.get("seal", ""))))


class _AnyResources:
    def __getattr__(self, name: str) -> int:
        return 1


def for_script(inputs: Any, params: Any, outputs: Any) -> list[SimpleNamespace]:
    """A job's named items as plain values, since a worker does not import Snakemake."""

    def paths(files: Any) -> SimpleNamespace:
        named = {name: item for name, item in files.items() if name != _NOTE}
        return SimpleNamespace(
            **{
                name: Path(item) if isinstance(item, str) else [*map(Path, item)]
                for name, item in named.items()
            }
        )

    return [paths(inputs), SimpleNamespace(**dict(params.items())), paths(outputs)]


def locks_naming(word: str) -> list[Path]:
    """Snakemake's lock files that list a path with this word in it."""
    found = []
    for path in (RECORDS / "locks").glob("*.lock"):
        with suppress(OSError):
            found += [path] * (word.encode() in path.read_bytes())
    return found


def run_snakemake(arguments: list[str]) -> int:
    """In this process, so that the worker which started with it serves the run."""
    with loading():
        from snakemake.cli import get_argument_parser, main

        # This imports the plugins.
        get_argument_parser()
    try:
        main(arguments)
    except SystemExit as stop:
        if isinstance(stop.code, int):
            return stop.code
        print(stop.code, file=sys.stderr)
    finally:
        # The scheduler leaves a timer running, for which the process would wait a second before it ends.
        for thread in threading.enumerate():
            if isinstance(thread, threading.Timer):
                thread.cancel()
        gc.freeze()
    return 1
