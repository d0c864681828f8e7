"""Each result's seal: the checksums of what it was made from, and of its own files.

Snakemake trusts dates and its own records. A seal also shows a table that was edited, data that were swapped
under an old date, and a change of settings after `.snakemake/` was lost.

Planning changes nothing on disk. Each job has the note of its last rebuild as an input, and for a result that
does not match, that is a note which does not exist yet. Snakemake has it written, and runs the job again.
"""

import json
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from refpoints.checksums import checksum
from refpoints.pipeline.plan import StockPlan

_CAUSES = {
    "code": "refpoints has changed",
    "data": "its input files have changed",
    "settings": "its settings have changed",
    "results": "the results that it builds on have changed",
}
NOT_BUILT = "it has not been built"


def made_from(plan: StockPlan, stage: str) -> dict[str, Any]:
    """What the stage would be made from now. An earlier result counts by the checksum of its own seal."""
    recipe = plan.recipes[stage]
    results = {need: _checksum_if_any(plan.seal(need)) for need in recipe.upstream}
    # Another rule may have to make these first, so the plan cannot hold their checksums.
    added = (file for path in recipe.added for file in sorted(path.rglob("[!.]*")) or [path])
    data = recipe.data | {file.as_posix(): _checksum_if_any(file) for file in added}
    return {"code": recipe.code, "data": data, "settings": recipe.mark, "results": results}


def write_seal(plan: StockPlan, stage: str, origin: dict[str, Any], files: Iterable[Path]) -> None:
    own = {Path(os.path.relpath(path, plan.folder())).as_posix(): checksum(path) for path in files}
    content = json.dumps(
        origin | {"files": dict(sorted(own.items())), "keys": plan.recipes[stage].keys}, indent=1
    )
    plan.seal(stage).write_bytes(f"{content}\n".encode())


def read_seal(path: Path) -> dict[str, Any] | None:
    """None if it is missing or damaged."""
    try:
        seal = json.loads(path.read_bytes())
        return seal if isinstance(seal["files"], dict) and seal.keys() >= _CAUSES.keys() else None
    except (OSError, ValueError, LookupError, TypeError):
        return None


def sealed_files(seal: Path) -> dict[str, tuple[Path, str]]:
    """Each file of a result with its checksum, by its name in the stock's folder."""
    files = json.loads(seal.read_bytes())["files"]
    return {name: (seal.parents[1] / name, digest) for name, digest in files.items()}


def mismatch(plan: StockPlan, stage: str) -> str | None:
    """Why the stage's result is not what the plan calls for, if it is not. It ignores earlier stages."""
    seal = read_seal(plan.seal(stage))
    if seal is None:
        return "it has no checksums" if _has_files(plan, stage) else NOT_BUILT
    now = made_from(plan, stage)
    for part, cause in _CAUSES.items():
        if seal[part] != now[part]:
            return cause
    for name, expected in seal["files"].items():
        if (found := _checksum_if_any(plan.folder() / name)) != expected:
            return f"{(plan.folder() / name).as_posix()} was {'altered' if found else 'deleted'}"
    # As outputs of a rule, Snakemake would delete these before every rebuild.
    published = [*plan.documents(), plan.layout.reports / "index.html"] if stage == "report" else []
    return next((f"{path.as_posix()} was deleted" for path in published if not path.exists()), None)


def outdated(plan: StockPlan) -> list[str]:
    """The jobs whose results do not follow from the plan, whether in themselves or through an earlier one."""
    found: list[str] = []
    for stage, recipe in plan.recipes.items():
        if any(need in found for need in recipe.upstream) or mismatch(plan, stage):
            found.append(stage)
    return found


class Rebuilds:
    """One stock's results as a run found them."""

    def __init__(self, plan: StockPlan, *, examine: bool) -> None:
        self.causes: dict[str, str] = {}
        self._stock_id, self._last = plan.stock_id, dict.fromkeys(plan.recipes, 0)
        for path in (plan.layout.logs / plan.stock_id / "rebuilt").glob("*.*"):
            if path.stem in self._last and path.suffix[1:].isdecimal():
                self._last[path.stem] = max(self._last[path.stem], int(path.suffix[1:]))
        rerun: set[str] = set()
        for stage, recipe in plan.recipes.items() if examine else ():
            if rerun.intersection(recipe.upstream):
                rerun.add(stage)
            elif cause := mismatch(plan, stage):
                rerun.add(stage)
                if cause != NOT_BUILT:
                    self.causes[stage] = cause
                    self._last[stage] += 1

    def notes(self, stage: str) -> list[str]:
        """The one note of the stage, or none if it was never rebuilt."""
        return [f"logs/{self._stock_id}/rebuilt/{stage}.{self._last[stage]}"] if self._last[stage] else []


def write_note(path: Path, cause: str) -> None:
    """It replaces the earlier notes of its stage."""
    for earlier in path.parent.glob(f"{path.stem}.*"):
        earlier.unlink()
    path.write_text(f"{cause}\n", encoding="utf-8")


def _has_files(plan: StockPlan, stage: str) -> bool:
    return plan.seal(stage).exists() or plan.layout.product(plan.stock_id, stage).exists()


def _checksum_if_any(path: Path) -> str | None:
    return checksum(path) if path.is_file() else None
