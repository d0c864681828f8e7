import re
import subprocess
import sys

import pytest

from refpoints.cli import summary
from tests.workflow.commands import cod_analysis, edit, succeed

METHODS = "methods: [limits, equilibrium, eqsim, rule_test, catch_options]"
QUICK = {"top": "report: {formats: []}\ndefaults: {recruitment: {draws: 100}}"}


@pytest.mark.slow
def test_the_summary_rounds_as_ices_does_and_shows_what_bears_on_the_advice(tmp_path):
    fixed = "fixed: {Blim: 70000, Bpa: 150000, Fmsy: 0.2234, Flower: 0.1434, Flim: 0.5}"
    output = succeed("run", cwd=cod_analysis(tmp_path, "framework: ices", METHODS, fixed, **QUICK))
    assert re.search(r"^Fmsy +0\.22 .*^Flower +0\.143 ", output, re.MULTILINE | re.DOTALL)
    assert re.search(r"^Grave: Fpa \(.*\) is above Flim \(0\.50\).*^Point ", output, re.MULTILINE | re.DOTALL)
    assert "per-recruit point" not in output
    assert "Test of the rule: " in output
    assert "Catch under the rule in 2012: " in output

    edit(tmp_path / "config.yaml", "equilibrium, eqsim, ", "")
    edit(tmp_path / "config.yaml", "Fmsy: 0.2234, ", "")
    output = succeed("run", cwd=tmp_path)
    assert "Not run: The data do not support the test of the rule" in output
    assert "Test of the rule: " not in output
    assert "Catch under the rule" not in output


def test_a_stock_above_its_limit_is_given_no_year_by_which_to_rebuild():
    plan = {"verdict": "can_rebuild", "deadline": 2069}
    healthy, breached = summary._rebuilding_verdict([plan | {"breached": one} for one in (False, True)])
    assert healthy.endswith("no plan is needed") and breached.endswith("by 2069")


def test_the_points_have_their_measure_in_the_words_of_the_zone():
    rows = [{"name": "B", "value": 4.2, "unit": unit, "basis": ""} for unit in ("female_t", "t", "1/year")]
    assert list(summary._points_table(rows).columns[2].cells) == ["t of females", "t", "1/year"]


@pytest.mark.parametrize("library", ["numpy", "pandas"])
@pytest.mark.slow
def test_the_summary_does_not_wait_for_a_numerical_library(library):
    code = f"import sys, refpoints.cli.summary; sys.exit({library!r} in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
