"""A run of Stock Synthesis 3.24 or 3.30: its folder, or the Report.sso in it, gzipped or not."""

import re
from pathlib import Path

from refpoints.errors import InputError
from refpoints.ingest.parsing.bounds import read_bytes
from refpoints.ingest.parsing.encoding import decode
from refpoints.ingest.parsing.sniff import seems_to_be
from refpoints.ingest.raw import Assessment

_NAME = re.compile(r"(.*)\.sso(\.gz|\.bz2|\.xz|\.zst)?", re.IGNORECASE)
_VERSION = re.compile(r"\W*(?:SS-)?V(3\.\d\d)")
_POSTERIORS = ("posteriors", "derived_posteriors")


def recognises(path: Path) -> bool:
    return "report" in _outputs(path) if path.is_dir() else _NAME.fullmatch(path.name) is not None


def files(path: Path) -> list[Path]:
    return list(_run(path).values())


def read(path: Path) -> Assessment:
    from refpoints.ingest.readers.stock_synthesis.assessment import from_files

    found = _run(path)
    report = found["report"]
    version = _VERSION.match(decode(read_bytes(report, 200)))
    if version is None:
        cure = "Name the Report.sso of a finished run, or its folder."
        problem = f"it starts with no version of Stock Synthesis, and seems to be {seems_to_be(report)}"
        raise InputError(str(report), problem, cure)
    if float(version[1]) < 3.24:
        problem = f"it is from Stock Synthesis {version[1]}, and only 3.24 and 3.30 are read"
        raise InputError(str(report), problem, "Run the model with a later version.")
    return from_files(report, found)


def _outputs(folder: Path) -> dict[str, Path]:
    """By stem in lower case. A plain file comes before a compressed copy."""
    paths = sorted(folder.iterdir(), reverse=True) if folder.is_dir() else []
    return {
        name[1].lower(): path for path in paths if (name := _NAME.fullmatch(path.name)) and path.is_file()
    }


def _run(path: Path) -> dict[str, Path]:
    """The files beside a renamed report may be of another run, so it is read alone."""
    folder = path if path.is_dir() else path.parent
    found = _outputs(folder)
    if not path.is_dir():
        stem = next((stem for stem, other in found.items() if other == path), path.name.split(".")[0].lower())
        if stem in ("covar", "forecast-report", "compreport", "ss_summary", "warning", *_POSTERIORS):
            cure = "Name the Report.sso of this run, or its folder."
            raise InputError(str(path), "this output of Stock Synthesis does not hold the stock", cure)
        if stem != "report":
            return {"report": path}
        found["report"] = path
    found |= {stem: file for stem, file in _outputs(folder / "mcmc").items() if stem in _POSTERIORS}
    return {
        stem: found[stem] for stem in ("report", "forecast-report", "covar", *_POSTERIORS) if stem in found
    }
