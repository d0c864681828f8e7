import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from refpoints.advice.msy import RANKING
from refpoints.archive.manifest import portable
from refpoints.config import StockSettings
from refpoints.pipeline import layout
from refpoints.pipeline.layout import BUNDLE, PACKAGE
from refpoints.pipeline.plan import Plan, Written
from refpoints.pipeline.request import read_request
from refpoints.registry.stages import STAGES


def marks(folder, settings=""):
    shutil.copytree(BUNDLE / "resources/north_sea_cod", folder, dirs_exist_ok=True)
    (folder / "config.yaml").write_text(f"stocks: {{cod: {{data: cod.sen, {settings}}}}}")
    recipes = Plan(read_request(folder / "config.yaml"))["cod"].recipes
    return {stage: recipe.mark for stage, recipe in recipes.items()}


@pytest.mark.parametrize(
    ("setting", "changed"),
    [
        ("name: Cod", {"report"}),
        ("eqsim: {f_cv: 0.3}", {"eqsim", "decisions", "productivity", "report"}),
        ("eqsim: {f_cv: 0.212}", set()),
    ],
)
def test_a_setting_marks_only_the_jobs_that_read_it(tmp_path, setting, changed):
    before, after = marks(tmp_path), marks(tmp_path, setting)
    assert {stage for stage in before if before[stage] != after[stage]} == changed


def test_the_version_does_not_depend_on_where_the_folder_is(tmp_path):
    assert marks(tmp_path / "a") == marks(tmp_path / "b" / "c")


@pytest.mark.parametrize(
    ("params", "inputs", "published"),
    [({"mine": 1}, [], True), ({"settings": {"seed": 5}}, [], False), ({}, [Path("mine.csv")], False)],
)
def test_an_edited_rule_gives_a_new_version_if_the_config_stays_true(tmp_path, params, inputs, published):
    before, request = marks(tmp_path), read_request(tmp_path / "config.yaml")
    usual = Plan(request).configured("cod", "limits").params
    edit = Written([Path("results/cod/stock.json"), *inputs], usual | params)
    recipes = Plan(request, rules={Path("results/cod/.checksums/limits"): edit}.get)["cod"].recipes
    assert {job for job in before if recipes[job].mark != before[job]} == {"limits", "report"}
    assert (recipes["report"].fault is None) == published


def test_inputs_with_one_name_stay_apart_and_neighbours_stay_together():
    settings = StockSettings(
        data="a/cod.sen", scenarios={"x": {"at_age": "b/t.csv"}, "y": {"at_age": "c/t.csv"}}
    )
    moved, names = portable(settings, map(Path, ["a/cod.sen", "a/cod.sum", "b/t.csv", "c/t.csv"]))
    assert list(names.values()) == ["cod.sen", "cod.sum", "folder2/t.csv", "folder3/t.csv"]
    assert moved.scenarios["y"].at_age == Path("inputs/folder3/t.csv")


def test_the_librarys_hash_covers_every_file_of_the_package():
    files = {path for path in PACKAGE.rglob("[!.]*.*") if path.suffix not in (".pyc", ".typed")}
    files |= {*BUNDLE.glob("workflow/rules/*.smk"), *BUNDLE.glob("scripts/*.py")}
    assert files <= set(layout.library_files().values())


def test_the_librarys_hash_sees_an_edit_but_not_windows_line_ends(tmp_path, monkeypatch):
    monkeypatch.setattr(layout, "library_files", lambda: {"a.py": tmp_path / "a.py"})

    def hash_of(content):
        (tmp_path / "a.py").write_bytes(content)
        return layout.library_hash.__wrapped__()

    assert hash_of(b"a = 1\n") == hash_of(b"a = 1\r\n") != hash_of(b"a = 2\n")


def test_robustness_can_rerun_every_method_that_gives_an_fmsy():
    stage = STAGES["robustness"]
    assert set(stage.calls) >= {"recruitment", "limits", *RANKING}
    assert not {"name", "notes", "french", "document"} & set(stage.all_keys())


@pytest.mark.slow
def test_snakemakes_own_process_loads_no_numerical_library():
    modules = ", ".join(f"refpoints.pipeline.{name}" for name in ("workers", "run_status", "resources"))
    code = f"import sys, {modules}; print({{'numpy', 'pandas', 'numba', 'matplotlib'}} & sys.modules.keys())"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
