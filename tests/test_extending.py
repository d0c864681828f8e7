"""The recipes of docs/contributing/extending.md work when they are followed on a copy of the source."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from refpoints.tables.result import rounded
from tests.workflow.commands import cod_analysis, stages_in, succeed

ROOT = Path(__file__).parents[1]
pytestmark = pytest.mark.slow

USE = """
import json
import numpy as np
from refpoints.report.document import compose
from refpoints.report.model.content import Equation, Paragraph, walk
from refpoints.report.model.context import Dossier
from refpoints.stages.running import analyse
from tests import helpers

ssb = np.random.default_rng(1).permutation(np.linspace(15_000, 400_000, 40))
stock = helpers.stock(pairs=(ssb, 3 * ssb / (1 + 1e-5 * ssb) ** 2 * np.exp(0.001 * np.sin(ssb))))
settings = helpers.settings(framework="half", methods=["equilibrium"], recruitment={"models": ["hassell"]})
results = analyse(stock, settings)
provenance = {"version": "abc123", "seed": 1, "packages": {}, "inputs": {}}
blocks = list(walk(compose(Dossier("cod", stock, settings, results), provenance).sections))
print(json.dumps({
    "fit": results["recruitment"].tables["fits"][["a", "b"]].iloc[0].tolist(),
    "estimates": {row.name: row.value for row in results["equilibrium"].estimates},
    "spr0": results["equilibrium"].tables["per_recruit"].spr[0],
    "points": {point.name: point.value for point in results["selection"].points},
    "equations": [block.key for block in blocks if isinstance(block, Equation)],
    "prose": " ".join(str(block.text) for block in blocks if isinstance(block, Paragraph)),
}))
"""

MANAGE = """
import sys
import refpoints as rp

stock = rp.read_stock(sys.argv[1], f_before_spawning=0, m_before_spawning=0, assessment_cv=0.15)
methods = ["limits", "equilibrium", "eqsim", "catch_options", "rule_test", "rebuilding"]
fixed = {"MSST": 58_000, "Bmsy": 150_000, "MFMT": 0.3}
run = rp.analyse(stock, framework="half", methods=methods, recruitment={"draws": 40}, fixed=fixed)
for name in ("reference_points", "status", "decision_table", "estimates", "frameworks", "warnings"):
    run.table("selection", name).to_csv(f"{name}.csv")
run.table("catch_options", "options").to_csv("options.csv")
run.table("eqsim", "runs").to_csv("runs.csv")
run.write_report(".", ["html"], ["en"])
"""


def follow(page, tree):
    """Apply each `diff` block: a line `--- path`, then hunks between lines of `@@`."""
    for path, hunks in re.findall(r"^```diff\n--- (\S+)\n(.*?)^```", page, re.MULTILINE | re.DOTALL):
        file = tree / path
        source = file.read_text(encoding="utf-8") if file.exists() else ""
        for hunk in hunks.split("@@\n"):
            lines = hunk.splitlines(keepends=True)
            old, new = ("".join(line[1:] for line in lines if line[0] != other) for other in "+-")
            assert source.count(old) == 1, f"{path} does not hold this once: {old}"
            source = source.replace(old, new)
        file.write_text(source, encoding="utf-8")


@pytest.fixture(scope="module")
def extended(tmp_path_factory):
    """The environment in which refpoints is a changed copy."""
    tree = tmp_path_factory.mktemp("tree")
    for name in ("src", "workflow", "scripts", "profiles"):
        shutil.copytree(ROOT / name, tree / name)
    shutil.copy(ROOT / "Snakefile", tree)
    follow((ROOT / "docs/contributing/extending.md").read_text(encoding="utf-8"), tree)
    return os.environ | {
        "PYTHONPATH": f"{tree / 'src'}{os.pathsep}{ROOT}",
        "REFPOINTS_CACHE": str(tree / "cache"),
    }


def printed(code, *arguments, **where):
    command = [sys.executable, "-c", code, *arguments]
    run = subprocess.run(command, capture_output=True, text=True, check=False, **where)
    assert run.returncode == 0, run.stderr
    return run.stdout


@pytest.fixture(scope="module")
def managed(extended, tmp_path_factory):
    """The folder of North Sea cod's tables and report under the new framework, with its points fixed."""
    folder = tmp_path_factory.mktemp("half")
    printed(MANAGE, ROOT / "resources/north_sea_cod/cod.sen", env=extended, cwd=folder)
    return folder


def test_a_new_method_runs_in_the_workflow(extended, tmp_path):
    cod_analysis(tmp_path, "methods: [median_ssb]", "recruitment: {draws: 20}", top="report: {formats: []}")
    assert "median_ssb" in stages_in(succeed("run", cwd=tmp_path, env=extended))
    series, estimates = (
        pd.read_csv(tmp_path / f"results/cod/{name}.csv") for name in ("series", "estimates")
    )
    assert estimates.set_index("name").value["Bmedian"] == series.ssb.median()


def test_a_new_curve_and_a_new_framework_reach_the_points_and_the_report(extended, tmp_path):
    found = json.loads(printed(USE, env=extended, cwd=tmp_path))
    estimates, points = found["estimates"], found["points"]

    assert found["fit"] == pytest.approx([3, 1e-5], rel=0.01)
    recruits = 3 * estimates["B0"] / (1 + 1e-5 * estimates["B0"]) ** 2
    assert recruits * found["spr0"] == pytest.approx(estimates["B0"], rel=0.01)
    assert "equation-hassell" in found["equations"]
    assert "the Hassell curve" in found["prose"]

    assert points["MSST"] == pytest.approx(estimates["Bmsy"] / 2)
    assert points["Ftarget"] == pytest.approx(0.75 * estimates["Fmsy"])
    assert "under the Half framework" in found["prose"]
    assert "F is Ftarget from Bmsy upwards" in found["prose"]


def test_a_new_frameworks_points_can_be_fixed_and_have_their_declared_units(managed):
    points = pd.read_csv(managed / "reference_points.csv").set_index("name")
    assert points.unit.to_dict() == {"MSST": "t", "Bmsy": "t", "MFMT": "1/year", "Ftarget": "1/year"}
    assert points.value.tolist() == pytest.approx([58_000, 150_000, 0.3, 0.225])
    assert set(pd.read_csv(managed / "frameworks.csv").framework) == {"half"}
    assert "fixed_out_of_scale" not in set(pd.read_csv(managed / "warnings.csv").code)


def test_every_stage_holds_the_stock_against_a_limit_of_another_name(managed):
    status = pd.read_csv(managed / "status.csv").iloc[0]
    assert 0.5 < status.p_below_msst == status.p_below_blim < 0.7
    assert status.p_above_mfmt == status.p_above_flim > 0.9

    decisions = pd.read_csv(managed / "decision_table.csv")
    assert decisions.MSST.equals(decisions.Blim)
    assert decisions.MSST.is_unique
    assert decisions.p_below_blim[decisions.adopted].item() == status.p_below_msst
    assert decisions.config[0] == f"fixed: {{MSST: {decisions.MSST[0]:.0f}}}"

    estimates = pd.read_csv(managed / "estimates.csv").set_index(["method", "name"]).value.sort_index()
    assert estimates["rebuilding", "p_below_Blim"].item() == status.p_below_msst
    assert estimates["rebuilding", "Brebuild"].item() > 58_000
    assert estimates["rule_test", "years_to_MSST"].notna().all()
    assert set(pd.read_csv(managed / "runs.csv").blim) == {58_000}


def test_a_new_frameworks_own_options_lead_the_forecast(managed):
    options = pd.read_csv(managed / "options.csv").set_index("option")
    assert list(options.index[:2]) == ["ABC", "OFL"]
    assert options.f["OFL"] == 0.3
    assert 0 < options.catch["ABC"] < options.catch["OFL"]
    assert options.ssb_after["SSB_at_MSST"] == pytest.approx(58_000, rel=1e-3)
    page = (managed / "report.en.html").read_text(encoding="utf-8")
    assert f"ABC = {rounded(options.catch['ABC'])}" in " ".join(page.split())


def test_a_new_frameworks_sentences_name_its_own_limit(managed):
    page = re.sub(r"</?sub>", "", (managed / "report.en.html").read_text(encoding="utf-8"))
    assert "The choice of MSST" in page
    assert "above both Ftarget and MFMT" in page
    # The key `proxies.Blim` keeps its name, and the glossary explains it.
    assert set(re.findall(r".\b[BF]lim\b.", page)) <= {"{Blim:", ">Blim<"}
    for name, column in (("warnings", "warning"), ("estimates", "reason")):
        assert not pd.read_csv(managed / f"{name}.csv")[column].str.contains("Blim").any()
    assert pd.read_csv(managed / "warnings.csv").warning.str.contains("MSST").any()
