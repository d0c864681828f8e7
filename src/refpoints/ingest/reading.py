"""Read a stock from the files that its settings name."""

from dataclasses import replace
from pathlib import Path

from refpoints.config import StockSettings
from refpoints.config.data import DataFiles
from refpoints.errors import InputError
from refpoints.ingest.assemble.estimation_error import with_stated_cv
from refpoints.ingest.assemble.production import production_stock
from refpoints.ingest.assemble.stock import assemble
from refpoints.ingest.files import data_files, input_files
from refpoints.ingest.formats import ASAP, CSV, R_DATA, STOCK_SYNTHESIS, SURVEY, WORKBOOK, Format, recognise
from refpoints.ingest.parsing.damage import doubtful_end
from refpoints.ingest.parsing.once import once
from refpoints.ingest.raw import Assessment
from refpoints.ingest.readers.tables import read_at_age, read_both, series_beside_parts
from refpoints.stock import Stock
from refpoints.text import caution


def read_stock(settings: StockSettings) -> Stock:
    """The stock in tonnes, thousands and kilograms. Bad or missing data is an `InputError`."""
    input_files(settings)
    try:
        return stock_from(*read_raw(settings), settings)
    except InputError as error:
        data = data_files(settings)
        if not (data.path and data.object is None and recognise(data.path) is WORKBOOK):
            raise
        if (sheet := series_beside_parts(data.path)) is None:
            raise
        # Earlier releases read only the series of such a workbook, and their configs must still run.
        alone = settings.model_copy(update={"data": data.model_copy(update={"object": sheet})})
        stock = stock_from(*read_raw(alone), alone)
        warning = caution(
            "sheets_at_age_unused",
            "Only the sheet {sheet} was read. The sheets at age could not be used: “{why}”",
            sheet=sheet,
            why=f"{error.problem.rstrip('.')}. {error.cure}".replace(str(data.path), data.path.name),
        )
        return replace(stock, warnings=(*stock.warnings, warning))


def stock_from(source: Format, raw: Assessment, settings: StockSettings) -> Stock:
    """The stock from what its files say, with the tables that its scenarios name."""
    if raw.production:
        return production_stock(raw.production, raw, settings)
    tables = {}
    for name, scenario in settings.scenarios.items():
        if scenario.at_age:
            other = read_at_age(scenario.at_age)
            assert other.at_age is not None
            tables[name] = other.at_age
            raw = replace(raw, warnings=raw.warnings + other.warnings)
    try:
        stock = with_stated_cv(assemble(raw, tables, settings), settings.assessment_cv)
    except InputError as error:
        # The fault that a cut leaves can show in another file.
        if doubts := [str(warning) for warning in raw.warnings if warning.code == "file_may_be_cut"]:
            raise InputError(error.place, error.problem, " ".join([error.cure, *doubts])) from None
        raise
    return replace(stock, source_format=raw.model or source.name)


def read_raw(settings: StockSettings) -> tuple[Format, Assessment]:
    """What the files under `data` themselves say."""
    data = data_files(settings)
    source, raw = _read_assessment(data)
    if data.index is not None:
        if raw.survey:
            raise InputError("data.index", f"{data.path} is an index too", "Name only one.")
        index = SURVEY.read(data.index)
        raw = replace(raw, survey=index.survey, warnings=raw.warnings + index.warnings)
    # A model's own files show where they end.
    paths = [] if source in (STOCK_SYNTHESIS, R_DATA, ASAP, WORKBOOK) else input_files(settings)
    return source, replace(
        raw, warnings=(*raw.warnings, *(one for path in paths for one in doubtful_end(path)))
    )


@once
def _read_assessment(data: DataFiles) -> tuple[Format, Assessment]:
    if data.path is None:
        return CSV, read_both(data.series, data.at_age)
    path, name = data.path, data.object
    source = recognise(path)
    return source, source.read(path) if name is None else _read_object(source, path, name)


def _read_object(source: Format, path: Path, name: str) -> Assessment:
    if source.read_object is None:
        raise InputError(
            "data.object", f"{path} is in the {source.name} format, which holds one stock", "Remove `object`."
        )
    return source.read_object(path, name)
