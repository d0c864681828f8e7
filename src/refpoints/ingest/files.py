"""Which files a stock is read from. Importing this loads no numerical library."""

from contextlib import suppress
from pathlib import Path

from refpoints.config import StockSettings
from refpoints.config.data import DataFiles
from refpoints.errors import InputError
from refpoints.ingest.formats import FORMATS, recognise
from refpoints.ingest.parsing.source import require_file
from refpoints.ingest.readers.production import is_production_fit
from refpoints.registry.populations import POPULATIONS, Kind


def data_files(settings: StockSettings) -> DataFiles:
    """`data` in its long form, as a bare path is short for `path`."""
    return DataFiles(path=settings.data) if isinstance(settings.data, Path) else settings.data


def expected_kind(settings: StockSettings) -> Kind | None:
    """The stock's kind of population, where its files' names or headers are enough to tell."""
    data = data_files(settings)
    if data.path is None:
        return POPULATIONS["index"] if data.index and not data.series and not data.at_age else None
    # A bad file is for the job that reads it to report.
    with suppress(InputError, OSError):
        if is_production_fit(data.path, data.object):
            return POPULATIONS["production"]
        if any(one.population and one.recognises(data.path) for one in FORMATS):
            return POPULATIONS.get(recognise(data.path).population or "")
    return None


def is_fitted(settings: StockSettings) -> bool:
    """Whether the data seem to be a model's fit that holds its own Bmsy and Fmsy."""
    return (kind := expected_kind(settings)) is not None and kind.by_model


def input_files(settings: StockSettings) -> list[Path]:
    """Every file that `read_stock` opens, once each. A missing one is an `InputError`."""
    data = data_files(settings)
    paths = (
        recognise(data.path).files(data.path) if data.path else [p for p in (data.series, data.at_age) if p]
    )
    paths += [data.index] if data.index else []
    if not paths:
        raise InputError("data", "no file is named", "Give `series`, `at_age` or both, or `index`.")
    paths += [scenario.at_age for scenario in settings.scenarios.values() if scenario.at_age]
    return [require_file(path) for path in dict.fromkeys(paths)]
