"""Publish one version of a report, with all that is needed to rebuild it."""

import json
import math
import os
import shutil
import uuid
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import yaml

from refpoints.archive.manifest import (
    INPUTS,
    MANIFEST,
    RESULTS,
    package_versions,
    read_manifest,
    stored_files,
    write_manifest,
)
from refpoints.checksums import checksum
from refpoints.config import Config
from refpoints.config.report import DOCUMENTS
from refpoints.errors import InputError
from refpoints.report.build import write_report
from refpoints.report.headlines import advised, rows_of, until
from refpoints.stock.storage import STOCK_FILE, load_stock
from refpoints.tables import Result
from refpoints.tables.storage import read_result
from refpoints.text import Caveat

_SCRATCH = ".building-"


@dataclass(frozen=True)
class Contents:
    """A version's resolved `config`, the `stages` that ran, and its files by name, with checksums."""

    config: dict[str, Any]
    stages: Sequence[str]
    inputs: Mapping[str, tuple[Path, str]]
    results: Mapping[str, tuple[Path, str]]


def publish(contents: Contents, target: Path, threads: int = 1) -> None:
    """Build aside and rename, so that a version appears whole or not at all. No file is overwritten."""
    target.parent.mkdir(parents=True, exist_ok=True)
    for abandoned in target.parent.glob(f"{_SCRATCH}*"):
        shutil.rmtree(abandoned, ignore_errors=True)
    # Not a temporary directory: on Windows, what is made in one stays closed to all but its owner.
    draft = target.parent / f"{_SCRATCH}{uuid.uuid4().hex[:8]}" / target.name
    draft.mkdir(parents=True)
    try:
        _build(contents, draft, threads)
        _flush(draft)
        if target.exists():
            _restore_missing(draft, target)
        else:
            draft.rename(target)
    finally:
        shutil.rmtree(draft.parent, ignore_errors=True)


def _build(contents: Contents, folder: Path, threads: int) -> None:
    """The documents are made from the version's own copies, so they follow from what it stores."""
    _copy_checked(contents.inputs, folder / INPUTS)
    _copy_checked(contents.results, folder / RESULTS)
    resolved = yaml.safe_dump(contents.config, sort_keys=False, allow_unicode=True, default_flow_style=None)
    (folder / "config.yaml").write_bytes(resolved.encode())
    config = Config.model_validate(contents.config, context={"folder": folder})
    ((stock_id, settings),) = config.stocks.items()
    provenance = {
        "version": folder.name,
        "seed": settings.seed,
        "packages": package_versions(),
        "inputs": {name: digest for name, (_, digest) in contents.inputs.items()},
    }
    top = folder / RESULTS
    stock = load_stock(top / STOCK_FILE)
    results = {stage: read_result(top if stage == "selection" else top / stage) for stage in contents.stages}
    caveats: list[Caveat] = []
    try:
        write_report(
            stock_id,
            stock,
            settings,
            results,
            config.report,
            provenance,
            folder,
            threads,
            caveats.append,
            documents=DOCUMENTS,
        )
    except InputError as error:
        raise _at_source(error, contents, folder) from None
    facts: dict[str, Any] = {
        "stock": stock_id,
        "name": settings.name or stock_id,
        "framework": settings.framework,
    }
    facts["ssb_measure"] = stock.ssb_measure
    facts["names"] = {code: settings.worded_in(code).name or stock_id for code in config.report.languages}
    facts["report_warnings"] = list(dict.fromkeys(map(str, caveats)))
    if not results["selection"].points:
        facts["framework"] = ""
    write_manifest(facts | provenance | _summary(results["selection"]) | _advice(results), folder)


def _at_source(error: InputError, contents: Contents, folder: Path) -> InputError:
    """Name the user's own file, and not the copy, which is about to be removed."""
    place = error.place
    for name, (source, _) in contents.inputs.items():
        place = place.replace(str(folder / INPUTS / name), str(source))
    return InputError(place, error.problem, error.cure)


def _summary(selection: Result) -> dict[str, Any]:
    """What the index shows, so that it need not open the results."""
    status = (
        selection.tables["status"]
        .filter(regex="^(year|ssb|fbar|zone|f_year|p_(below|above)_.*)$")
        .map(lambda value: value.template if hasattr(value, "template") else value)
    )
    return {
        "points": {point.name: point.value for point in selection.points if point.exists},
        "status": next(iter(json.loads(status.to_json(orient="records"))), None),
        "warnings": len(selection.warnings),
    }


def _advice(results: dict[str, Result]) -> dict[str, Any]:
    """The one advised catch, if there is a forecast or an index."""
    advice = advised(partial(rows_of, results))
    if advice is None:
        return {}
    catch = float(advice["catch"]) if math.isfinite(advice["catch"]) else None
    years = {"year": int(advice["year"])} | ({"until": last} if (last := until(advice)) else {})
    return {"advice": {"rule": advice["rule"], **years, "catch": catch}}


def _copy_checked(files: Mapping[str, tuple[Path, str]], folder: Path) -> None:
    for name, (source, expected) in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, folder / name)
        if checksum(folder / name) != expected:
            raise InputError(str(source), "the file changed during the run", "Run again.")


def _flush(folder: Path) -> None:
    """The rename must not reach the disk before the files do, or a power cut could leave them empty."""
    for name in [*stored_files(folder), MANIFEST]:
        with (folder / name).open("rb+") as file:
            os.fsync(file.fileno())


def _restore_missing(draft: Path, target: Path) -> None:
    """Put back a deleted file, but only if it is the very one that was published."""
    rebuilt = read_manifest(draft)["checksums"]
    has_manifest = (target / MANIFEST).exists()
    kept = {name: checksum(target / name) for name in stored_files(target)}
    published = read_manifest(target)["checksums"] if has_manifest else rebuilt | kept
    missing = [name for name in published if name not in kept]
    if any(published[name] != rebuilt.get(name) for name in (missing if has_manifest else published)):
        raise InputError(
            str(target),
            "this version has lost files, which this machine's packages cannot rebuild exactly",
            "Restore them from a copy, or move the folder away so that the version is built anew.",
        )
    for name in missing + [MANIFEST] * (not has_manifest):
        (target / name).parent.mkdir(parents=True, exist_ok=True)
        (draft / name).rename(target / name)
