"""What a file seems to be, from its first bytes, for the message that refuses it."""

import re
import zipfile
from pathlib import Path

from refpoints.errors import InputError
from refpoints.ingest.parsing.bounds import listing, read_bytes
from refpoints.ingest.parsing.encoding import decode

WORKBOOK = "a spreadsheet workbook"
OLD_OFFICE = "an old Excel workbook or another Office file"
LFS_POINTER = "a Git LFS pointer, which `git lfs pull` replaces with the file itself"
PLAIN_TEXT = "text that starts with"

_START = 16_384
_ZIP, _OLD_OFFICE = b"PK\3\4", b"\xd0\xcf\x11\xe0"
_SIGNATURES = (
    (rb"RD[ABX][23]\n|[ABX]\n\0\0\0[\2\3]|A\n[23]\n\d+\n", "R data"),
    (rb"%PDF-", "a PDF document"),
    (_OLD_OFFICE, OLD_OFFICE),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a", "a picture"),
    (rb"CDF[\1\2\5]|\x89HDF", "a NetCDF or HDF file"),
    (rb"PAR1", "a Parquet file"),
    (rb"SQLite format", "an SQLite database"),
    (rb"7z\xbc\xaf|Rar!|.{257}ustar", "an archive of other files"),
)
# The first that is found in the text describes it.
_PHRASES = (
    (r"\Aversion https://git-lfs", LFS_POINTER),
    (r"\A\s*<(!doctype html|html|head|body|table)|\A\s*<.*<html", "a web page (HTML)"),
    (r"\A\s*<[?\w]", "an XML document"),
    (r"\A\{\\rtf", "a text document (RTF)"),
    (r'\A\s*(\[\s*)?\{\s*"', "JSON"),
    (r"\bICA\b|integrated catch.at.age|[³│] *SoP *[³│]", "a table printed by ICA (Integrated Catch at Age)"),
    (r"\bXSA\b|extended survivors", "a report printed by XSA"),
    (r"stock.synthesis|\A#V3\.\d", "a Stock Synthesis file"),
    (r"\A# Number of parameters", "an AD Model Builder parameter file"),
    (r"(?m:^(library\(|[\w.]+ *<- ))", "an R script"),
)


def seems_to_be(path: Path) -> str:
    """A phrase that completes "this seems to be …". It never raises, and reads only the file's start."""
    if path.is_dir():
        return _folder(path)
    try:
        start = read_bytes(path, _START)
    except InputError:
        return "a damaged or unreadable file"
    if start.startswith(_ZIP):
        return _archive(path)
    for signature, kind in _SIGNATURES:
        if re.match(signature, start, re.DOTALL):
            return kind
    return _text(decode(start))


def may_be_workbook(path: Path) -> bool:
    """From a file's first bytes, which is far quicker than to say what a text seems to be."""
    try:
        return read_bytes(path, _START).startswith((_ZIP, _OLD_OFFICE))
    except InputError:
        return False


def _folder(path: Path) -> str:
    try:
        names = [entry.name for entry in listing(path) if not entry.name.startswith(".")]
    except InputError:
        return "a folder that cannot be read"
    if not names:
        return "an empty folder"
    return f"a folder with {', '.join(names[:6])}{' and more' if names[6:] else ''}"


def _archive(path: Path) -> str:
    try:
        with zipfile.ZipFile(path) as archive:
            names = archive.namelist()
    except (zipfile.BadZipFile, OSError, RuntimeError, ValueError):
        return "a damaged zip archive or workbook"
    if "content.xml" in names or any(name.startswith("xl/") for name in names):
        return WORKBOOK
    return "a Word document" if "word/document.xml" in names else "a zip archive, which must be unpacked"


def _text(text: str) -> str:
    if "\0" in text:
        return "a binary file"
    lines = [" ".join(line.split()) for line in text.splitlines() if line.strip()]
    if not lines:
        return "an empty file"
    for phrase, kind in _PHRASES:
        if re.search(phrase, text, re.IGNORECASE | re.DOTALL):
            return kind
    first = lines[0][:80] + "…" * (len(lines[0]) > 80)
    if len(lines) == 1:
        return f"one line of text, {first!r}"
    if not re.search(r"[a-df-z]", text.replace("NA", ""), re.IGNORECASE):
        return "numbers with no header row"
    return f"{PLAIN_TEXT} {first!r}"
