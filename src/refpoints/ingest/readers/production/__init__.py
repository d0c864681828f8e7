"""The fits of surplus-production models, as R saved them. Importing this loads no numerical library."""

from pathlib import Path

from refpoints.ingest.parsing.bounds import read_bytes
from refpoints.ingest.parsing.r_data import is_r_data
from refpoints.ingest.readers import r_objects

# Names near the start of a SPiCT and of a JABBA fit, and the bytes in which they are looked for.
_MARKS, _START = (b"logBBmsy", b"slope.HS"), 4_000_000


def is_production_fit(path: Path, name: str | None) -> bool:
    """The plan asks this, and cannot wait for a large file. One of several objects must be read."""
    if not is_r_data(path) or not any(map(read_bytes(path, _START).__contains__, _MARKS)):
        return False
    return name is None or r_objects.read_object(path, name).production is not None
