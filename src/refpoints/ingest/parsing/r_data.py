"""R's .RData and .rds files as plain values with their attributes. No R is needed, and nothing is run."""

import hashlib
import re
import struct
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from refpoints.errors import InputError
from refpoints.ingest.parsing.bounds import check_cells, opened, read_bytes
from refpoints.ingest.parsing.r_data_values import NULL, RValue

__all__ = ["RValue", "expected_layout", "frame_cells", "is_frame", "is_r_data", "read_variables", "search"]

_START = re.compile(rb"(RD[ABX][23]\r?\n)|[BX]\n\0{0,3}[\2\3]|A\r?\n[23]\r?\n\d+\r?\n")
_DEEPEST_LIST = 4
_SAVE_ALONE = "In R, save the assessment alone: saveRDS(fit, 'fit.rds')."
# The last file parsed, by the digest of its bytes, which unlike a time stamp cannot go stale.
_PARSED: dict[tuple[Path, bytes], RValue | dict[str, RValue]] = {}


def is_r_data(path: Path) -> bool:
    return path.is_file() and _START.match(read_bytes(path, 32)) is not None


def read_variables(path: Path) -> dict[str, RValue]:
    """The variables of a workspace. The one value of an .rds file is called after the file."""
    with path.open("rb") as file:
        key = path.resolve(), hashlib.file_digest(file, "sha256").digest()
    if (found := _PARSED.get(key)) is None:
        _PARSED.clear()
        found = _PARSED[key] = _parse(path)
    return {path.stem: found} if isinstance(found, RValue) else dict(found)


def _parse(path: Path) -> RValue | dict[str, RValue]:
    from refpoints.ingest.parsing.r_data_stream import TooLargeError, tagged, unserialise

    workspace = (start[1] or b"") if (start := _START.match(read_bytes(path, 32))) else b""
    try:
        with opened(path) as stream:
            stream.read(len(workspace))
            found = unserialise(stream, path)
            # A compressed file's checksum is at its end.
            stream.read(1)
        return tagged(found) if workspace else found
    except TooLargeError as error:
        raise InputError(str(path), f"this R file passes a limit: {error}", _SAVE_ALONE) from None
    except (ValueError, LookupError, OverflowError, struct.error) as error:
        raise InputError(
            str(path), "this R file is cut short or damaged", "Copy or save it again."
        ) from error


@contextmanager
def expected_layout(place: str, what: str) -> Iterator[None]:
    """A sound file can hold values of any shape where `what` has others."""
    import numpy as np

    try:
        # What is not finite is refused later, with its place.
        with np.errstate(all="ignore"):
            yield
    except (AttributeError, LookupError, TypeError, ValueError, OverflowError) as error:
        raise InputError(
            place,
            f"its parts do not have the names and sizes of {what}",
            "Save it as the model left it, or export its tables at age as CSV.",
        ) from error


def search(
    values: Mapping[str, RValue], wanted: Callable[[RValue], object], depth: int = _DEEPEST_LIST
) -> Iterator[tuple[str, RValue]]:
    """The wanted variables and elements of lists, as `stocks$cod`. A wanted one is not searched further."""
    for name, value in values.items():
        if wanted(value):
            yield name, value
        elif depth:
            yield from (
                (f"{name}${key}", found) for key, found in search(value.elements(), wanted, depth - 1)
            )


def is_frame(value: RValue) -> bool:
    return value.kind == "VEC" and "data.frame" in value.labels("class")


def frame_cells(frame: RValue, place: str) -> tuple[list[str], list[list[str]]]:
    """A data frame's header and rows as text, with a point for decimals and nothing for NA.

    Row names that are text or years come first, under an empty heading. Lists and matrices are left out.
    """
    with expected_layout(place, "a data frame"):
        columns = [
            (name, column.strings())
            for name, column in zip(frame.labels("names"), frame.value, strict=True)
            if column.kind in ("REAL", "INT", "LGL", "STR") and all(size == 1 for size in column.shape()[1:])
        ]
        row_names = frame.attributes.get("row.names", NULL)
        years = row_names.numbers()
        if row_names.kind == "STR" or (years.size and 1800 <= years.min() <= years.max() < 2200):
            columns.insert(0, ("", row_names.strings()))
        check_cells(sum(len(cells) for _, cells in columns), place)
        return [name for name, _ in columns], [
            list(row) for row in zip(*(c for _, c in columns), strict=True)
        ]
