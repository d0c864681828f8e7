import json
import os
import shutil

import pytest

from refpoints.checksums import checksum
from refpoints.cli.diff import diff_versions
from refpoints.cli.verify import verify_version
from tests.workflow.commands import ROOT, call, cod_analysis, edit, succeed, with_site

pytestmark = pytest.mark.slow
SETTINGS = (
    "recruitment: {draws: 300, models: [hockey_stick, ricker]}",
    "methods: [limits, eqsim]",
    "document: {sections: {discussion: {file: text/mine.md}}}",
)


def analysis(folder):
    cod_analysis(folder, *SETTINGS, top="report: {formats: [html, pdf]}")
    (folder / "text").mkdir()
    (folder / "text/mine.md").write_text("My own *words*.")
    return folder


def versions(folder):
    return sorted((folder / "reports/cod").iterdir())


def contents(version):
    return {path.relative_to(version): path.read_bytes() for path in version.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    folder = analysis(tmp_path_factory.mktemp("first"))
    succeed("run", "--cores", 2, cwd=folder)
    return folder


@pytest.fixture
def built(first, tmp_path):
    return shutil.copytree(first, tmp_path / "copy")


@pytest.fixture
def alone(first, tmp_path):
    """A version with nothing around it."""
    return shutil.copytree(versions(first)[0], tmp_path / "sent by mail")


def test_another_folder_day_and_number_of_cores_give_the_same_bytes(first, tmp_path):
    other = analysis(tmp_path / "autre dossier é")
    for path in other.rglob("*"):
        os.utime(path, (1e9, 1e9))
    elsewhere = {
        "TZ": "Pacific/Kiritimati",
        "SOURCE_DATE_EPOCH": "86400",
        "LC_ALL": "C",
        "PYTHONHASHSEED": "7",
        "REFPOINTS_WORKER": "off",
    }
    succeed("run", "--cores", 1, cwd=other, env=os.environ | elsewhere)
    (one,), (two,) = versions(first), versions(other)
    assert one.name == two.name
    assert [name.name for name, content in contents(one).items() if content != contents(two)[name]] == [
        "manifest.json"
    ]
    manifests = [
        json.loads((version / "manifest.json").read_bytes()) | {"created": ""} for version in (one, two)
    ]
    assert manifests[0] == manifests[1]


def test_forceall_leaves_a_version_untouched(built):
    (version,) = versions(built)
    before, times = contents(version), [path.stat().st_mtime_ns for path in sorted(version.rglob("*"))]
    succeed("run", "--", "--forceall", cwd=built)
    assert versions(built) == [version]
    assert contents(version) == before
    assert [path.stat().st_mtime_ns for path in sorted(version.rglob("*"))] == times


@pytest.fixture(scope="module")
def revised(first, tmp_path_factory):
    """The old and the new version, and what a run that was killed while it published said and left."""
    folder = shutil.copytree(first, tmp_path_factory.mktemp("revised") / "copy")
    (old,) = versions(folder)
    edit(folder / "config.yaml", "html, pdf", "html")
    edit(folder / "config.yaml", "    methods", "    fixed: {Flim: 0.5}\n    methods")
    edit(folder / "text/mine.md", "own", "new")
    (folder / "site").mkdir()
    (folder / "site/sitecustomize.py").write_text("import os\nos.fsync = lambda file: os._exit(9)\n")
    said = call("refpoints", "run", cwd=folder, env=with_site(folder / "site")).stdout
    left = [path for path in versions(folder) if not path.name.startswith(".")]
    succeed("run", cwd=folder)
    (new,) = set(versions(folder)) - {old}
    return old, new, said, left


def test_a_kill_while_publishing_leaves_no_version_and_the_next_run_finishes_it(revised):
    old, new, said, left = revised
    assert "job report: it was stopped before it finished" in said
    assert left == [old]
    assert "My new <em>words</em>" in (new / "report.en.html").read_text(encoding="utf-8")


def test_a_lost_file_that_cannot_be_rebuilt_exactly_is_not_replaced(built):
    (version,) = versions(built)
    edit(version / "manifest.json", checksum(version / "report.en.pdf"), "0" * 64)
    (version / "report.en.pdf").unlink()
    assert "cannot rebuild exactly" in call("refpoints", "run", cwd=built).stdout
    assert not (version / "report.en.pdf").exists()


def test_verify_needs_only_the_version_and_changes_nothing(alone):
    before = contents(alone)
    assert "they are identical" in succeed("verify", alone, cwd=alone.parent)
    assert contents(alone) == before
    assert list(alone.parent.iterdir()) == [alone]


def test_verify_names_each_changed_missing_and_added_file(alone):
    edit(alone / "inputs/cod.sum", "1963", "1962")
    (alone / "report.en.pdf").unlink()
    (alone / "results/extra.csv").write_text("")
    done = call("refpoints", "verify", alone, cwd=ROOT)
    assert done.returncode == 1
    assert done.stdout.startswith(
        "inputs/cod.sum: changed\nreport.en.pdf: missing\nresults/extra.csv: added\n"
    )


@pytest.mark.parametrize(("factor", "agrees"), [(1.001, True), (1.02, False)])
def test_verify_allows_for_another_cpu_but_not_for_another_answer(alone, capsys, factor, agrees):
    table = alone / "results/reference_points.csv"
    published, value = checksum(table), table.read_text(encoding="utf-8").splitlines()[1].split(",")[1]
    edit(table, value, repr(float(value) * factor))
    edit(alone / "manifest.json", published, checksum(table))
    assert verify_version(alone, tolerance=0.005, threads=1) == agrees
    assert ("reference_points.csv, Blim, value: was" in capsys.readouterr().out) != agrees


def test_diff_says_what_changed_and_how_far_each_point_moved(revised, capsys):
    old, new, *_ = revised
    diff_versions(old, old)
    assert "Inputs: no change" in capsys.readouterr().out
    output = succeed("diff", old, new, cwd=ROOT)
    flim = json.loads((old / "manifest.json").read_bytes())["points"]["Flim"]
    assert "text/mine.md: changed" in output
    assert "fixed.Flim: unset → 0.5" in output
    assert output.count(f"{0.5 / flim - 1:+.1%}") == 2


def test_a_folder_that_is_no_version_is_told_where_to_look(first):
    done = call("refpoints", "verify", "reports/cod", cwd=first)
    assert done.returncode == 1
    assert f"such as reports/cod/{versions(first)[0].name}" in done.stdout
