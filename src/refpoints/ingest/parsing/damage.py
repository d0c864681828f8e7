"""What is said of a file beside an assessment that cannot be used, though the assessment can."""

from pathlib import Path

from refpoints.ingest.parsing.sniff import LFS_POINTER, seems_to_be
from refpoints.text import Caveat, Text, caution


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
