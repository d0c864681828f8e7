"""Time the whole command, as a user runs it, in an empty folder."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path


def ices_stock(data: Path, fbar_ages: tuple[int, int], **keys: object) -> dict[str, object]:
    """An ICES stock with the three main methods, and every point estimated."""
    methods = ["limits", "equilibrium", "eqsim"]
    return {
        "data": str(data.resolve()),
        "fbar_ages": fbar_ages,
        "framework": "ices",
        "methods": methods,
    } | keys


def _seconds(command: list[str], folder: str, env: dict[str, str] | None = None) -> float:
    start = time.perf_counter()
    subprocess.run([sys.executable, "-m", *command], cwd=folder, env=env, check=True, capture_output=True)
    return time.perf_counter() - start


def empty_snakemake_seconds(cores: int) -> float:
    """A workflow of one rule that does nothing: what any run pays before its own work."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "Snakefile").write_text(
            'rule all:\n    output:\n        touch("done"),\n', encoding="utf-8"
        )
        return _seconds(["snakemake", "--cores", str(cores)], folder)


def command_seconds(
    stock: dict[str, object],
    copies: int,
    formats: list[str],
    cores: int,
    *,
    first_run: bool = False,
    then: dict[str, object] | None = None,
) -> float:
    """Each copy of the stock has its own seed. A `first_run` finds the kernel's cache empty.

    With `then`, the time is that of a second run, after those keys have changed.
    """
    stocks = {f"stock{i}": {"seed": i + 1} for i in range(copies)}
    with tempfile.TemporaryDirectory() as folder:
        env = os.environ | ({"REFPOINTS_CACHE": str(Path(folder, "cache"))} if first_run else {})
        for keys in [stock, stock | then] if then else [stock]:
            config = {"report": {"formats": formats}, "defaults": keys, "stocks": stocks}
            Path(folder, "config.yaml").write_text(json.dumps(config), encoding="utf-8")
            seconds = _seconds(["refpoints", "run", "--cores", str(cores)], folder, env)
        return seconds
