"""Limits on the input: far above any real assessment, they keep a damaged file from filling memory."""

import bz2
import gzip
import io
import lzma
import sys
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from refpoints.errors import InputError

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

MOST_YEARS = 500
MOST_AGES = 150
MOST_BYTES = 200_000_000
# Of a text file or a sheet. A table of all the years and ages has 75,000 rows.
MOST_ROWS = 1_000_000
MOST_CELLS = 10_000_000
# Of an R file. Each takes some 300 bytes of memory.
MOST_OBJECTS = 2_000_000
# Of an R file, with the long vectors that are passed over. A large SPiCT fit has 0.7 GB.
MOST_R_BYTES = 5_000_000_000

_CHUNK = 1 << 20
_OPENERS = {b"\x1f\x8b": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ\0": lzma.open, b"(\xb5/\xfd": zstd.open}
_DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError, zstd.ZstdError)
_ONLY_THE_ASSESSMENT = "Save the assessment in a file of its own."


def check_years(count: int, place: str) -> None:
    """`count` is the span from the first year to the last."""
    _check(count, MOST_YEARS, "years", place, "Look for a mistyped year.")


def check_ages(count: int, place: str) -> None:
    """`count` is the span from the first age to the last."""
    _check(count, MOST_AGES, "ages", place, "Look for a mistyped age, or gather the oldest in a plus group.")


def check_rows(count: int, place: str) -> None:
    _check(count, MOST_ROWS, "rows", place, _ONLY_THE_ASSESSMENT)


def check_cells(count: int, place: str) -> None:
    """`count` is the rectangle that holds all of a sheet's cells."""
    _check(count, MOST_CELLS, "cells", place, "Delete any stray cell far below or beside the table.")


def _check(count: int, most: int, things: str, place: str, cure: str) -> None:
    if count > most:
        raise InputError(place, f"the data span {count:,} {things}, and the limit is {most:,}", cure)


def check_bytes(count: int, place: str) -> None:
    if count > MOST_BYTES:
        problem = f"the file holds more than the limit of {MOST_BYTES / 1e6:g} MB"
        raise InputError(place, problem, _ONLY_THE_ASSESSMENT)


def listing(folder: Path) -> list[Path]:
    """In the same order on every system, and without the companions that macOS and Office leave."""
    try:
        paths = list(folder.iterdir()) if folder.is_dir() else []
    except OSError as error:
        raise InputError(
            str(folder), f"cannot be read ({error.strerror})", "Check its permissions."
        ) from None
    return sorted((path for path in paths if not path.name.startswith(("._", "~$"))), key=lambda p: p.name)


@contextmanager
def opened(path: Path) -> Iterator[BinaryIO]:
    """A file's content as a stream, out of any gzip, bzip2, xz or zstd compression."""
    try:
        with path.open("rb") as file:
            start = file.read(6)
            file.seek(0)
            opener: Any = next((one for magic, one in _OPENERS.items() if start.startswith(magic)), None)
            if opener is None:
                yield file
                return
            try:
                yield io.BufferedReader(opener(file))
            except _DAMAGE:
                raise InputError(
                    str(path), "this compressed file is damaged", "Copy or save it again."
                ) from None
    except OSError as error:
        raise InputError(str(path), f"cannot be read ({error.strerror})", "Check its permissions.") from None


def read_bytes(path: Path, first: int | None = None) -> bytes:
    """The whole of an `opened` file, or its `first` bytes."""
    with opened(path) as stream:
        if first is None:
            check_bytes(path.stat().st_size, str(path))
        content = stream.read(first or MOST_BYTES + 1)
    if first is None:
        check_bytes(len(content), str(path))
    return content


def check_zip(path: Path) -> None:
    """Refuse an archive that declares too much, or whose members are not the size that it declares."""
    check_bytes(path.stat().st_size, str(path))
    try:
        with zipfile.ZipFile(path) as archive:
            check_bytes(sum(member.file_size for member in archive.infolist()), str(path))
            for member in archive.infolist():
                # zipfile stops at the declared size, so it is asked for one byte more than that.
                declared, real = member.file_size, 0
                member.file_size += 1
                with archive.open(member) as stream:
                    while chunk := stream.read(_CHUNK):
                        real += len(chunk)
                if real != declared:
                    raise zipfile.BadZipFile
    except (*_DAMAGE, zipfile.BadZipFile, RuntimeError, ValueError):
        raise InputError(str(path), "this zip archive is damaged", "Copy or save it again.") from None
