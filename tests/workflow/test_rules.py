"""The written rules, as Snakemake reads them."""

import re
import shutil
from pathlib import Path

import pandas as pd
import pytest

from refpoints.config.source import Source
from refpoints.pipeline.plan import Plan
from refpoints.pipeline.request import request_from
from refpoints.registry.stages import METHODS, STAGES
from tests.workflow.commands import NO_FIGURES, ROOT, call, cod_analysis, edit
from tools.draw_rule_graph import PICTURE, draw, job_edges

pytestmark = pytest.mark.slow
SNAKEFILE = ["--snakefile", ROOT / "Snakefile"]
STOCKS = {
    "usual": {},
    "nothing": {"methods": []},
    "every": {"methods": list(METHODS)},
    "conditional": {
        "methods": ["eqsim", "index_rules"],
        "recruitment": {"breakpoint": "Blim", "draws": 3000},
        "eqsim": {"jobs": 2},
        "index_rules": {"closed_loop": {}},
    },
}


def snapshot(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path: path.read_bytes() for path in files if path.parent.name not in ("log", "iocache")}


@pytest.fixture(scope="module")
def edges():
    return job_edges(STOCKS)


@pytest.mark.parametrize("stock", STOCKS)
def test_the_rules_edges_are_the_registrys(edges, stock):
    values = {"defaults": {"data": str(ROOT / "resources/north_sea_cod/cod.sen")}, "stocks": STOCKS}
    recipes = Plan(request_from(Source(Path("config.yaml"), values, {})))[stock].recipes

    def rule(stage):
        return re.sub(r"-part\d+", "_part", stage).replace("report", "publish")

    assert edges[stock] == {
        (rule(need), rule(stage)) for stage in recipes for need in recipes[stage].upstream
    }
    assert stock != "every" or recipes.keys() == {"ingest", *STAGES, "report"}


def test_each_rule_has_a_script_of_its_own():
    rules = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "workflow/rules").iterdir())
    named = re.findall(r'run_script\("(\w+\.py)"', rules)
    assert sorted(named) == sorted(path.name for path in (ROOT / "scripts").glob("*.py"))


def test_the_picture_in_the_docs_is_of_todays_rules(edges):
    assert PICTURE.read_text(encoding="utf-8") == draw(edges["every"]), "run `make graph`"


def test_a_dry_run_and_the_lint_change_nothing(tmp_path):
    cod_analysis(tmp_path)
    for name in ("results/cod/.checksums/eqsim", "results/cod/status.csv", ".snakemake/locks/0.output.lock"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text("another workflow's")
    before = snapshot(tmp_path)
    assert call("refpoints", "run", "--", "--dry-run", cwd=tmp_path).returncode == 0
    lint = call("snakemake", "--lint", *SNAKEFILE, cwd=tmp_path).stdout
    assert snapshot(tmp_path) == before
    assert "workflow is in a good condition" in lint


def test_an_edited_rule_gives_what_was_written_and_no_report_that_would_be_untrue(tmp_path):
    other = "  other: {data: other.csv, methods: [], recruitment_age: 1}"
    cod_analysis(tmp_path, "methods: []", "fixed: {Blim: 70000}", top=f"{other}\n{NO_FIGURES}")
    rows = (f"{1980 + i},{20000 + 1000 * i},{50000 + 104729 * i % 70000}\n" for i in range(30))
    (tmp_path / "other.csv").write_text(f"year,ssb,recruits\n{''.join(rows)}")
    rules = shutil.copytree(ROOT / "workflow", tmp_path / "workflow") / "rules"
    shutil.copy(ROOT / "Snakefile", tmp_path)
    own = 'settings=lambda wildcards: (own := settings_of("limits")(wildcards)) | '
    edit(
        rules / "limits.smk", 'settings=settings_of("limits")', own + '{"fixed": own["fixed"] | {"Blim": 5}}'
    )
    edit(rules / "selection.smk", "results/{stock}/stock.json", "results/other/stock.json")
    flags = ["--cores", 1, "--force-use-threads", "--scheduler", "greedy"]
    done = call("snakemake", "results/cod/.checksums/report", *flags, cwd=tmp_path)
    assert "its rule gives it other settings or files than the config" in done.stdout
    assert pd.read_csv(tmp_path / "results/cod/limits/reference_points.csv").value[0] == 5
    assert pd.read_csv(tmp_path / "results/cod/status.csv").ssb[0] == 49000
    assert not list(tmp_path.glob("reports/*/*"))


def test_another_workflow_imports_this_one_as_a_module_and_changes_a_rule(tmp_path):
    (cod_analysis(tmp_path) / "config.yaml").unlink()
    stock = {"data": "cod.sen", "methods": [], "fixed": {"Blim": 70000}}
    (tmp_path / "Snakefile").write_text(
        f"""
module refpoints:
    snakefile: {(ROOT / "Snakefile").as_posix()!r}
    config: {{"stocks": {{"cod": {stock}}}, "report": {{"formats": []}}}}
    prefix: "points"

use rule * from refpoints as rp_*

use rule limits from refpoints as rp_limits with:
    input: stock="points/results/cod/stock.json", mine="cod.sum"

rule mine:
    input: "points/results/cod/reference_points.csv"
    output: "mine.txt"
    run:
        Path(output[0]).write_text(Path(input[0]).read_text())
"""
    )
    done = call("snakemake", "mine", "--cores", 1, "--force-use-threads", cwd=tmp_path)
    assert done.returncode == 0, done.stdout
    assert "Blim,70000" in (tmp_path / "mine.txt").read_text()
    assert not Path(tmp_path, "results").exists()
    assert '"cod.sum"' in (tmp_path / "points/results/cod/.checksums/limits").read_text()
    assert (tmp_path / "points/logs/cod/limits.log").is_file()
