"""Open a finished analysis: a report version, or a stock's folder under results/."""

from collections.abc import Container, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from refpoints.archive.manifest import MANIFEST, RESULTS, altered_files, read_manifest
from refpoints.checksums import checksum
from refpoints.config import StockSettings
from refpoints.config.report import ReportSettings
from refpoints.config.source import read_source
from refpoints.errors import InputError
from refpoints.pipeline.layout import SEALS
from refpoints.pipeline.request import request_from
from refpoints.pipeline.seals import read_seal
from refpoints.registry.stages import STAGES, stages_of
from refpoints.report.model.context import Dossier
from refpoints.stock.storage import STOCK_FILE, load_stock
from refpoints.tables.reading import INDEX
from refpoints.tables.storage import read_result


@dataclass(frozen=True)
class Finished:
    """All that a report is written from. `inputs` are checksums by name; `manifest` is that of a version."""

    analysis: Dossier
    report: ReportSettings
    inputs: Mapping[str, str]
    manifest: Mapping[str, Any] | None = None


def open_finished(folder: Path) -> Finished:
    """Files that are not as they were written are an `InputError`."""
    if (folder / MANIFEST).is_file():
        return _version(folder)
    if (folder / SEALS).is_dir():
        return _sealed(folder)
    if not (folder / INDEX).is_file() or not (folder / STOCK_FILE).is_file():
        inside = sorted(path.parent for name in (MANIFEST, STOCK_FILE) for path in folder.glob(f"*/{name}"))
        cure = f"Name one, such as {inside[0]}." if inside else "Name results/<stock> or one of its versions."
        problem = "this is no report version or stock's results"
        raise InputError(str(folder), problem if folder.exists() else "there is no such folder", cure)
    return _version(_published_copy(folder))


def _version(folder: Path) -> Finished:
    manifest = read_manifest(folder)
    # A file that a reader has put beside the others changes no result.
    altered = {name: state for name, state in altered_files(folder, manifest).items() if state != "added"}
    _refuse(folder, altered, "Restore these files from a copy.")
    request = request_from(read_source(folder.absolute() / "config.yaml"))
    ((stock_id, settings),) = request.stocks.items()
    folders = {Path(name).parent.name for name in manifest["checksums"] if name.endswith(f"/{INDEX}")}
    analysis = _read(folder / RESULTS, stock_id, settings, {*folders, "selection"})
    return Finished(analysis, request.config.report, manifest["inputs"], manifest)


def _sealed(folder: Path) -> Finished:
    """Each seal has its job's own settings. The name and the analyst's text are the report's alone."""
    seals = _seals_behind(folder, "selection", {})
    with suppress(InputError):
        version = _versions(folder) / _seals_behind(folder, "report", dict(seals))["report"]["settings"]
        return _version(version)
    keys: dict[str, Any] = {}
    for seal in seals.values():
        keys = _merged(keys, seal.get("keys", {}))
    if "data" not in keys:
        raise InputError(str(folder), "these results hold no settings", "Run the stock again.")
    analysis = _read(folder, folder.resolve().name, StockSettings.model_validate(keys), seals)
    inputs = {name: digest for seal in seals.values() for name, digest in seal["data"].items()}
    return Finished(analysis, ReportSettings(), inputs)


def _seals_behind(folder: Path, job: str, found: dict[str, dict[str, Any]]) -> dict[str, dict[str, Any]]:
    """The seals of a job and of all that it builds on, each checked against its files."""
    cure = "Run the stock again, which rebuilds what is out of date."
    if (seal := read_seal(folder / SEALS / job)) is None:
        raise InputError(str(folder), f"the stage `{job}` has not finished", cure)
    found[job] = seal
    _refuse(folder, _altered(folder, seal["files"]), cure)
    for need in seal["results"]:
        if need not in found:
            _seals_behind(folder, need, found)
    if stale := _altered(folder / SEALS, seal["results"]):
        raise InputError(str(folder), f"`{job}` was made from an earlier result of {', '.join(stale)}", cure)
    return found


def _published_copy(folder: Path) -> Path:
    """Results without seals are vouched for by the newest version that holds the same files."""
    manifests = {}
    for path in _versions(folder).glob(f"*/{MANIFEST}"):
        with suppress(InputError):
            manifests[path.parent] = read_manifest(path.parent)
    for version in sorted(manifests, key=lambda path: manifests[path].get("created", ""), reverse=True):
        files, top = manifests[version]["checksums"], f"{RESULTS}/"
        own = {name.removeprefix(top): digest for name, digest in files.items() if name.startswith(top)}
        if not _altered(folder, own):
            return version
    if (folder.resolve().parent / MANIFEST).is_file():
        return folder.resolve().parent
    problem = "these results have no checksums, and no report version holds the same files"
    raise InputError(str(folder), problem, "Run the stock again, or name a report version.")


def _versions(folder: Path) -> Path:
    return folder.resolve().parent.parent / "reports" / folder.resolve().name


def _altered(folder: Path, files: Mapping[str, str]) -> dict[str, str]:
    now = {name: checksum(folder / name) if (folder / name).is_file() else None for name in files}
    return {name: "changed" if digest else "missing" for name, digest in now.items() if digest != files[name]}


def _refuse(folder: Path, altered: Mapping[str, str], cure: str) -> None:
    if altered:
        listed = ", ".join(f"{name} ({state})" for name, state in altered.items())
        raise InputError(str(folder), f"these files were altered after they were written: {listed}", cure)


def _merged(first: dict[str, Any], second: dict[str, Any]) -> dict[str, Any]:
    """Jobs agree where their keys overlap. The first sets the order, which counts for scenarios."""
    both = {key for key in first.keys() & second.keys() if isinstance(first[key], dict)}
    return first | {key: _merged(first[key], item) if key in both else item for key, item in second.items()}


def _read(top: Path, stock_id: str, settings: StockSettings, held: Container[str]) -> Dossier:
    """Every table is read now, because a later run may replace the files."""
    stages = [name for name in dict.fromkeys([*stages_of(settings), *STAGES]) if name in held]
    stored = {stage: read_result(top if stage == "selection" else top / stage) for stage in stages}
    results = {stage: replace(result, tables=dict(result.tables)) for stage, result in stored.items()}
    return Dossier(stock_id, load_stock(top / STOCK_FILE), settings, results)
