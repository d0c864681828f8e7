"""What is said of a file that seems cut short, where the stock can still be read."""

import re
from pathlib import Path

from refpoints.ingest.parsing.bounds import read_bytes
from refpoints.ingest.parsing.encoding import decode
from refpoints.ingest.parsing.once import once
from refpoints.ingest.parsing.sniff import LFS_POINTER, seems_to_be
from refpoints.text import Caveat, Text, caution, note

_LAST_NUMBER = re.compile(r"(?<![\w.+-])[\d.+-][\d.eE+-]*$")
_FEWEST_ROWS, _ROWS_COMPARED = 5, 50


def left_out(path: Path, loss: Text) -> Caveat:
    """`loss` is what the file would have given."""
    pointer = seems_to_be(path) == LFS_POINTER
    return caution(
        "side_file_damaged",
        "{file} is {fault}, so it was left out, and with it {loss}.",
        hint=Text("Fetch it with `git lfs pull`.") if pointer else Text("Copy it again from the run."),
        file=path.name,
        fault=Text("only a Git LFS pointer") if pointer else Text("cut short or damaged"),
        loss=loss,
    )


@once
def doubtful_end(path: Path) -> list[Caveat]:
    """A table of plain text has no mark of its end. Only a last line without a line end can show a cut.

    A full last row whose last number is as long as any of several above it is taken as whole.
    """
    text = decode(read_bytes(path))
    if "\0" in text or text.endswith(("\n", "\r")):
        return []
    *above, last = [line.rstrip() for line in text.splitlines()[-_ROWS_COMPARED:]] or [""]
    *others, own = (len(found[0]) if (found := _LAST_NUMBER.search(line)) else 0 for line in (*above, last))
    before, fields = (len(re.findall(r"[^\s,;]+", line)) for line in ("".join(above[-1:]), last))
    whole = sum(map(bool, others)) >= _FEWEST_ROWS and own >= max(others) and fields >= before
    if whole or not re.match(r"\W*\w*\W*\d", last):
        return []
    return [
        note(
            "file_may_be_cut",
            "{file} stops without a line end, after “{end}”. If it was cut short, its last values are wrong.",
            file=path.name,
            end=" ".join(last.split())[-30:],
        )
    ]
