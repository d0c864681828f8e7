"""Where the workflow's own files are, their hash, and where a run puts its files."""

import functools
import hashlib
from dataclasses import dataclass
from pathlib import Path

PACKAGE = Path(__file__).parents[1]
# The Snakefile, workflow/, scripts/ and resources/: inside an installed package, or at a checkout's root.
BUNDLE = PACKAGE / "bundle" if (PACKAGE / "bundle").is_dir() else PACKAGE.parents[1]
SCRIPTS = BUNDLE / "scripts"
SEALS = ".checksums"
# An editor's backups and Python's bytecode are no part of the library.
_SOURCES = (".py", ".jinja", ".typ", ".css", ".js", ".toml", ".po")


def library_files() -> dict[str, Path]:
    """The source, templates, rules and scripts, by the names that a checkout and a wheel both give them."""
    workflow = [*SCRIPTS.glob("[!.]*.py"), *BUNDLE.glob("workflow/rules/[!.]*.smk")]
    found = {path.relative_to(BUNDLE).as_posix(): path for path in workflow}
    for path in PACKAGE.rglob("[!.]*"):
        name = path.relative_to(PACKAGE).as_posix()
        if path.suffix in _SOURCES and not name.startswith("bundle/"):
            found[name] = path
    return dict(sorted(found.items()))


@functools.cache
def library_hash() -> str:
    """Snakemake knows nothing of the library. The hash is the same whichever line ends a checkout has."""
    digest = hashlib.sha256()
    for name, path in library_files().items():
        digest.update(name.encode() + b"\0" + path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:12]


@dataclass(frozen=True)
class Layout:
    """`root` is the working directory, or the `prefix` under which another workflow imports this one."""

    root: Path = Path()

    @property
    def reports(self) -> Path:
        return self.root / "reports"

    @property
    def logs(self) -> Path:
        return self.root / "logs"

    def results(self, stock_id: str, stage: str = "selection") -> Path:
        """The data as read, and the final tables, stand at the top of the stock's folder."""
        top = self.root / "results" / stock_id
        return top if stage in ("ingest", "selection", "report") else top / stage

    def product(self, stock_id: str, stage: str) -> Path:
        """The output by which later rules name a job's result."""
        name = {"ingest": "stock.json", "selection": "result.json"}.get(stage, stage)
        return self.results(stock_id) / name

    def seal(self, stock_id: str, stage: str) -> Path:
        return self.results(stock_id) / SEALS / stage

    def log(self, stock_id: str, stage: str) -> Path:
        return self.logs / stock_id / f"{stage}.log"
