"""Ask pip for wheels for each system and Python in the README's table: `make wheels`."""

import json
import os
import re
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
_GLIBC = ["manylinux2014", *(f"manylinux_2_{minor}" for minor in range(17, 29))]
# By the README's name: the wheels' tags, and then os.name, sys.platform, the system and the machine.
SYSTEMS = {
    "Linux on x86-64": ([f"{tag}_x86_64" for tag in _GLIBC], ("posix", "linux", "Linux", "x86_64")),
    "macOS on Apple silicon": (["macosx_14_0_arm64"], ("posix", "darwin", "Darwin", "arm64")),
    "macOS on Intel": (["macosx_14_0_x86_64"], ("posix", "darwin", "Darwin", "x86_64")),
    "Windows on x86-64": (["win_amd64"], ("nt", "win32", "Windows", "AMD64")),
}
_MARKERS = ("os_name", "sys_platform", "platform_system", "platform_machine")
# These have no wheel, but are plain Python, which any system builds.
_SOURCE_ONLY = ["connection_pool"]
# With --platform, pip still holds a requirement's markers against the system that it runs on.
_PIP_AS_IF = """
import json, runpy, sys
from pip._vendor.packaging import markers
there = markers.default_environment() | json.loads(sys.argv.pop(1))
markers.default_environment = there.copy
runpy.run_module("pip", run_name="__main__")
"""


def promised() -> list[tuple[str, str]]:
    """Each system and Python, from rows such as `| Windows on x86-64 | 3.11 to 3.13 |`."""
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| (.+) \| 3\.(\d+) to 3\.(\d+) \|$", readme, re.MULTILINE)
    return [(name, f"3.{minor}") for name, low, high in rows for minor in range(int(low), int(high) + 1)]


def markers_of(system: str, python: str) -> dict[str, str]:
    versions = {"python_version": python, "python_full_version": f"{python}.0"}
    return dict(zip(_MARKERS, SYSTEMS[system][1], strict=True)) | versions


def resolve(system: str, python: str, scratch: Path) -> tuple[bool, str]:
    """Whether there are wheels of everything, and what pip found or lacked."""
    needs = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["dependencies"]
    command = [sys.executable, "-c", _PIP_AS_IF, json.dumps(markers_of(system, python)), "install", *needs]
    command += ["--dry-run", "--ignore-installed", "--quiet", "--report=-", "--only-binary=:all:"]
    command += [f"--target={scratch / 'unused'}", f"--find-links={scratch}", f"--python-version={python}"]
    command += [f"--platform={tag}" for tag in SYSTEMS[system][0]]
    own = os.environ | {"PYTHONPATH": str(scratch / "pip")}
    done = subprocess.run(command, env=own, capture_output=True, encoding="utf-8")
    if done.returncode:
        return False, " ".join(line[:160] for line in done.stderr.splitlines() if line.startswith("ERROR"))
    found = {x["metadata"]["name"]: x["metadata"]["version"] for x in json.loads(done.stdout)["install"]}
    return True, f"{len(found)} wheels, with numba {found['numba']} and llvmlite {found['llvmlite']}"


def main() -> None:
    """Arguments such as "Windows on x86-64" 3.14 try that one alone."""
    wanted = [(sys.argv[1], sys.argv[2])] if sys.argv[1:] else promised()
    failed = not wanted
    with tempfile.TemporaryDirectory() as name:
        pip = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
        # An earlier pip downloads every wheel, even in a dry run.
        subprocess.run([*pip, "install", f"--target={Path(name, 'pip')}", "pip>=25.3"], check=True)
        subprocess.run([*pip, "wheel", "--no-deps", f"--wheel-dir={name}", *_SOURCE_ONLY], check=True)
        for system, python in wanted:
            resolved, said = resolve(system, python, Path(name))
            print(f"{system}, Python {python}: {said}", flush=True)
            failed |= not resolved
    sys.exit("The README promises more than pip can find." if failed else 0)


if __name__ == "__main__":
    main()
