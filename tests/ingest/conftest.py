import shutil
from pathlib import Path

import pytest

from refpoints.config import StockSettings
from refpoints.ingest.reading import read_stock
from refpoints.stages.own_settings import INGEST_KEYS, own_settings, restricted


@pytest.fixture
def resources():
    return Path(__file__).parents[2] / "resources"


@pytest.fixture
def read(tmp_path):
    """Read a stock in `tmp_path` as a job does, with only the ingest keys."""

    def read(data, **keys):
        settings = StockSettings.model_validate({"data": data, **keys}, context={"folder": tmp_path})
        return read_stock(restricted(own_settings(settings, INGEST_KEYS)))

    return read


@pytest.fixture
def write(tmp_path):
    def write(text, name="data.csv"):
        (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return tmp_path / name

    return write


@pytest.fixture
def cod(tmp_path, resources):
    """A copy of the North Sea cod .sen, with the .sum beside it."""
    shutil.copytree(resources / "north_sea_cod", tmp_path, dirs_exist_ok=True)
    return tmp_path / "cod.sen"
