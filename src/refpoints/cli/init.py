"""`refpoints init`: a folder with a config to start from."""

import shlex
from pathlib import Path

from refpoints.config import StockSettings
from refpoints.config.errors import suggest
from refpoints.errors import InputError
from refpoints.pipeline.layout import BUNDLE
from refpoints.registry.frameworks import FRAMEWORKS


def examples() -> dict[str, Path]:
    return {path.parent.name: path.parent for path in sorted(BUNDLE.glob("resources/*/config.yaml"))}


def start_analysis(
    folder: Path, example: str | None, data: Path | None = None, framework: str | None = None
) -> None:
    """Write the template, an example, or a config for `data`. If a file is already there, write nothing."""
    if example and data:
        raise InputError("--from", "an analysis has one start", "Give `--example` or `--from`, not both.")
    if example and framework:
        raise InputError("--framework", "an example has its own", "Leave this out, and edit its config.")
    chosen = StockSettings.model_fields["framework"].default if framework is None else framework.lower()
    if chosen not in FRAMEWORKS:
        raise InputError("--framework", f"there is no framework `{framework}`", suggest(chosen, FRAMEWORKS))
    others = ", ".join(name for name in FRAMEWORKS if name != chosen)
    choice = f"framework: {chosen}  # whose rules apply; or {others}"
    contents = {folder / name: source.read_bytes() for name, source in _files(example).items()}
    for target in contents:
        if target.exists():
            raise InputError(
                str(target), "this file already exists", "Choose another folder, or move the file."
            )
    next_step = "Next"
    if data:
        print(f"Reading {data} …", flush=True)
        from refpoints.cli.draft import MUST_SUPPLY, draft_config

        config = draft_config(data, folder, choice, chosen)
        contents[folder / "config.yaml"] = config.encode()
        next_step = f"Fill in what is marked {MUST_SUPPLY}, then" if MUST_SUPPLY in config else "Next"
    elif not example:
        contents[folder / "config.yaml"] += f"\n    {choice}\n".encode()
        next_step = "Point its `data` at your files, then"
    try:
        for target, content in contents.items():
            target.parent.mkdir(parents=True, exist_ok=True)
            target.write_bytes(content)
    except OSError as error:
        problem = f"the folder cannot be written ({error.strerror})"
        raise InputError(str(folder), problem, "Choose another folder.") from None
    if not example:
        why = "" if framework else f", the default. Change `framework` in the config for another: {others}"
        print(f"The framework is {chosen}{why}.")
    print(f"Wrote {folder / 'config.yaml'}. {next_step}:")
    print(f"  cd {shlex.quote(str(folder))}\n  refpoints check\n  refpoints run")


def _files(example: str | None) -> dict[Path, Path]:
    if example is None:
        return {Path("config.yaml"): BUNDLE / "workflow" / "template.yaml"}
    if example not in examples():
        raise InputError("--example", f"there is no example `{example}`", suggest(example, examples()))
    source = examples()[example]
    return {path.relative_to(source): path for path in sorted(source.rglob("*")) if path.is_file()}
