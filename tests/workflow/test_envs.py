import re
import sys
import tomllib
from importlib.metadata import packages_distributions

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.workflow.commands import ROOT
from tools.find_wheels import SYSTEMS, markers_of, promised

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
_RUN_TIME = PROJECT["project"]["dependencies"] + PROJECT["project"]["optional-dependencies"]["cluster"]
RANGES = {
    canonicalize_name(one.name): one.specifier
    for one in map(Requirement, _RUN_TIME)
    if not one.marker or one.marker.evaluate()
}
CONDA = yaml.safe_load((ROOT / "envs/environment.yaml").read_text(encoding="utf-8"))["dependencies"]
RECIPE = (ROOT / "envs/Containerfile").read_text(encoding="utf-8")


def test_every_dependency_is_pinned_within_its_range():
    lines = (ROOT / "envs/constraints.txt").read_text(encoding="utf-8").split()
    pins = {canonicalize_name(name): version for name, version in (line.split("==") for line in lines)}
    extras = PROJECT["project"]["optional-dependencies"].values()
    for needed in map(Requirement, sum(extras, PROJECT["project"]["dependencies"])):
        if not needed.marker or needed.marker.evaluate(markers_of("Linux on x86-64", "3.11")):
            assert pins[canonicalize_name(needed.name)] in needed.specifier, needed


def imports():
    """The other packages' modules that the library imports."""
    text = "\n".join(path.read_text(encoding="utf-8") for path in (ROOT / "src").rglob("*.py"))
    found = re.findall(r"^ *(?:from ([\w.]+) import |import ([\w.]+)(?: as \w+)?$)", text, re.MULTILINE)
    return {"".join(names).partition(".")[0] for names in found} - {"refpoints", *sys.stdlib_module_names}


def test_every_imported_package_is_declared():
    owners = packages_distributions()
    # These are parts of Snakemake, Jinja and Pydantic, which choose their versions.
    parts = ("snakemake_interface_", "markupsafe", "pydantic_core")
    # Python's own from 3.14, and a declared backport before.
    imported = [name for name in imports() if not name.startswith(parts) and name != "compression"]
    assert "llvmlite" in imported
    assert [name for name in imported if not RANGES.keys() & map(canonicalize_name, owners[name])] == []


@pytest.mark.parametrize("name", ["llvmlite", "numba", "snakemake", "snakemake-executor-plugin-slurm"])
def test_a_package_whose_internals_are_used_has_an_upper_bound(name):
    assert "<" in {bound.operator for bound in RANGES[name]}


def test_make_wheels_tries_every_system_of_the_readme_from_the_oldest_python():
    oldest = PROJECT["project"]["requires-python"].removeprefix(">=")
    assert {system for system, python in promised() if python == oldest} == SYSTEMS.keys()
    assert {system for system, _ in promised()} == SYSTEMS.keys()


def test_conda_and_the_container_take_every_version_from_the_pins():
    python = re.search(r"^FROM python:([\d.]+)-slim$", RECIPE, re.MULTILINE)[1]
    assert PROJECT["project"]["requires-python"] == f">={python}"
    assert [
        f"python={python}",
        "pip",
        {"pip": ["--constraint constraints.txt", "--editable ..[cluster]"]},
    ] == CONDA
    assert re.findall(r"^RUN .*", RECIPE, re.MULTILINE) == [
        "RUN pip install --no-cache-dir --constraint envs/constraints.txt '.[cluster]'"
    ]


def test_the_container_gets_all_that_the_wheel_is_built_from():
    copied = {name for line in re.findall(r"^COPY (.*) \S+$", RECIPE, re.MULTILINE) for name in line.split()}
    bundled = PROJECT["tool"]["hatch"]["build"]["targets"]["wheel"]["force-include"]
    assert copied >= {*bundled, "src", "envs", "pyproject.toml", PROJECT["project"]["readme"]}
    assert all((ROOT / name).exists() for name in copied)
