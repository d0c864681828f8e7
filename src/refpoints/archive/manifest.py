"""What a report version holds: its manifest.json, and the names that it gives the user's files."""

import json
import os
import platform
from collections.abc import Callable, Iterable
from datetime import UTC, datetime
from importlib.metadata import distributions
from itertools import islice
from pathlib import Path, PurePosixPath
from typing import Any

from refpoints.checksums import checksum
from refpoints.config import StockSettings
from refpoints.errors import InputError

FORMAT_VERSION = 3
MANIFEST, RESULTS = "manifest.json", "results"
_PACKAGES = ("refpoints", "numpy", "scipy", "pandas", "numba", "matplotlib", "typst", "snakemake")
_FIELDS = {"stock": str, "version": str, "seed": int, "packages": dict, "inputs": dict, "checksums": dict}
# File managers leave these in a folder that they show, and office programs beside a file that they open.
_CLUTTER = (".DS_Store", "Thumbs.db", "desktop.ini", "._", "~$", ".~lock.")
INPUTS = "inputs"


def package_versions() -> dict[str, str]:
    """Of those that are installed: a call from Python needs no Snakemake."""
    found = {name: package.version for name in _PACKAGES for package in islice(distributions(name=name), 1)}
    return {"python": platform.python_version()} | found


def stored_files(folder: Path) -> list[str]:
    """All but the manifest itself, by their names within the folder."""
    files = (path for path in folder.rglob("*") if path.is_file() and not path.name.startswith(_CLUTTER))
    return sorted({path.relative_to(folder).as_posix() for path in files} - {MANIFEST})


def write_manifest(facts: dict[str, Any], folder: Path) -> None:
    manifest = {
        "format_version": FORMAT_VERSION,
        **facts,
        "created": datetime.now(UTC).isoformat(timespec="microseconds"),
        "checksums": {name: checksum(folder / name) for name in stored_files(folder)},
    }
    (folder / MANIFEST).write_bytes(f"{json.dumps(manifest, indent=2, ensure_ascii=False)}\n".encode())


def read_manifest(folder: Path) -> dict[str, Any]:
    path = folder / MANIFEST
    if not path.is_file():
        near = [*folder.glob(f"*/{MANIFEST}"), *folder.parent.glob(MANIFEST)]
        inside = sorted(found.parent for found in near)
        cure = (
            f"Name one version, such as {inside[0]}."
            if inside
            else "Name a folder reports/<stock>/<version>."
        )
        raise InputError(str(folder), f"there is no {MANIFEST}, so this is not a report version", cure)
    try:
        manifest = json.loads(path.read_bytes())
        newer = manifest["format_version"] > FORMAT_VERSION
        sound = newer or all(isinstance(manifest[name], kind) for name, kind in _FIELDS.items())
    except (OSError, ValueError, LookupError, TypeError):
        sound = False
    if not sound:
        raise InputError(str(path), "the manifest is damaged", "Restore it from a copy of this version.")
    if newer:
        raise InputError(str(path), "this version was made by a later refpoints", "Upgrade refpoints.")
    return manifest


def altered_files(folder: Path, manifest: dict[str, Any]) -> dict[str, str]:
    """Each file that is not as it was published, and whether it is `changed`, `missing` or `added`."""
    listed, present = manifest["checksums"], stored_files(folder)
    found = {name: "missing" for name in listed if not (folder / name).is_file()}
    for name in {*present, *listed} - found.keys():
        if name not in listed or listed[name] != checksum(folder / name):
            found[name] = "changed" if name in listed else "added"
    return dict(sorted(found.items()))


class InputNames:
    """Names that keep neighbours together, as a .sen file must stay beside its .sum.

    The first folder of inputs is the top. Any other that is not inside it is `folder2`, `folder3` …
    """

    def __init__(self) -> None:
        self._folders: dict[Path, str] = {}

    def of(self, path: Path) -> PurePosixPath:
        full = Path(os.path.abspath(path))  # noqa: PTH100 (`resolve` would rename a link)
        folder = next((known for known in self._folders if full.is_relative_to(known)), None)
        if folder is None:
            folder = full if full.is_dir() else full.parent
            self._folders[folder] = f"folder{len(self._folders) + 1}" if self._folders else ""
        return PurePosixPath(self._folders[folder], *full.relative_to(folder).parts)


def portable(settings: StockSettings, files: Iterable[Path]) -> tuple[StockSettings, dict[Path, str]]:
    """The settings with every path pointing into inputs/, and each file's name there."""
    names = InputNames()
    moved = _map_paths(settings.model_dump(), lambda path: str(INPUTS / names.of(path)))
    return StockSettings.model_validate(moved), {path: str(names.of(path)) for path in files}


def _map_paths(value: Any, change: Callable[[Path], str]) -> Any:
    if isinstance(value, dict):
        return {key: _map_paths(item, change) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_map_paths(item, change) for item in value]
    return change(value) if isinstance(value, Path) else value
