"""A failure here means that a release of Snakemake has changed what `pipeline/internals.py` relies on."""

import json

import pytest

from refpoints.registry.stages import METHODS, STAGES
from tests.workflow.commands import ROOT, call, cod_analysis

pytestmark = pytest.mark.slow
SNAKEFILE = """
import json
from refpoints.pipeline.internals import Internals, for_script, locks_naming

internals = Internals(workflow)
sources = internals.config_sources()

rule probe:
    input: own="Snakefile"
    output: seal="results/{stock}/.checksums/probe"
    params: own=lambda wildcards: wildcards.stock, derived=lambda wildcards, threads: threads
    resources: runtime=7
    run:
        written = internals.written(Path(output.seal))
        internals.use_threads_on_a_node()
        internals.submit_as_one("group", 2)
        facts = {
            "sources": sources,
            "written": [written.inputs, written.params],
            "given": [vars(one) for one in for_script(input, params, output)],
            "filled in": [log[0], threads, resources.mem_mb, resources.runtime, resources.qos],
            "run": [internals.is_main_process, internals.on_cluster, internals.groups, internals.cores],
            "slurm": internals.slurm_requests(),
            "locks": len(locks_naming(".checksums")),
            "settings": [workflow.group_settings.group_components, workflow.execution_settings.use_threads],
        }
        Path(output.seal).write_text(json.dumps(facts, default=Path.as_posix))

for sealed, name in internals.new_sealed_rules():
    internals.complete(
        sealed,
        notes=lambda wildcards: ["note"],
        code="abc",
        log="logs/{stock}/" + name,
        message="{wildcards.stock} is probed",
        group=lambda wildcards: None,
        threads=lambda wildcards: 2,
        resources={"mem_mb": 5, "runtime": 5, "qos": "low"},
    )
"""
# Every job of a stock with every method, and whether its rule departs from the config.
DEPARTURES = """
include: {snakefile!r}

own = plan()["cod"].recipes
print("Departures:", [job for job in own if own[job] != plan().configured("cod", job)], "of", len(own))
print("Read:", len(sys.modules["refpoints.pipeline.internals"].WRITTEN))
"""


def test_snakemake_still_has_all_that_the_workflow_takes_from_its_internals(tmp_path):
    (tmp_path / "Snakefile").write_text(SNAKEFILE)
    (tmp_path / "note").touch()
    seal = "results/cod/.checksums/probe"
    flags = ["--cores", 3, "--force-use-threads", "--config", "key=1", "--set-resources", "probe:mem_mb=9"]
    done = call("snakemake", seal, *flags, cwd=tmp_path)
    assert done.returncode == 0, f"{__doc__}\n{done.stdout}"
    assert "cod is probed" in done.stdout, __doc__
    assert json.loads((tmp_path / seal).read_text()) == {
        "sources": {"files": [], "overrides": {"key": 1}, "imported": False},
        "written": [["Snakefile"], {"own": "cod"}],
        "given": [{"own": "Snakefile"}, {"own": "cod", "derived": 2, "code": "abc"}, {"seal": seal}],
        "filled in": ["logs/cod/probe", 2, 9, 7, "low"],
        "run": [True, False, False, 3],
        "slurm": [],
        "locks": 1,
        "settings": [{"group": 2}, True],
    }, __doc__


def test_the_rules_as_read_give_each_job_just_what_the_config_calls_for(tmp_path):
    """Otherwise the command and Python would give one analysis two versions."""
    settings = "recruitment: {draws: 3000}", "eqsim: {jobs: 2}", "index_rules: {closed_loop: {}}"
    cod_analysis(tmp_path, f"methods: {list(METHODS)}", *settings)
    (tmp_path / "Snakefile").write_text(DEPARTURES.format(snakefile=(ROOT / "Snakefile").as_posix()))
    output = call("snakemake", "--list-rules", cwd=tmp_path).stdout
    jobs = len(STAGES) + 4
    assert f"Departures: [] of {jobs}\nRead: {jobs}\n" in output
