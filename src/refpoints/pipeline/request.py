"""A checked config, and the stocks that are wanted from it."""

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from refpoints.config import Config, StockSettings
from refpoints.config.errors import locate, suggest
from refpoints.config.load import validate_source
from refpoints.config.source import Source, read_source
from refpoints.errors import InputError
from refpoints.ingest.files import expected_kind, input_files, is_fitted
from refpoints.registry.stages import STAGES, stages_of


@dataclass(frozen=True)
class Request:
    source: Source
    config: Config
    stocks: dict[str, StockSettings]

    @contextmanager
    def locating(self, stock_id: str) -> Iterator[None]:
        """Add the stock, and the config's line, to an `InputError`."""
        try:
            yield
        except InputError as error:
            raise locate(error, stock_id, self.source) from None


def read_request(path: Path, stock_ids: Sequence[str] = ()) -> Request:
    """With no ids, all stocks are wanted."""
    # Relative paths let the working directory move without a rerun, and keep messages short.
    near = path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path
    return request_from(read_source(near), stock_ids)


def request_of_workflow(
    config: Mapping[str, Any], files: Sequence[Path], overrides: Mapping[str, Any], imported: bool
) -> Request:
    """From Snakemake's `config`, its --configfile `files` and its --config `overrides`.

    `refpoints run` names the file and the stocks under the key `refpoints`. A workflow that has `imported`
    this one does the same, or else gives the config itself.
    """
    named = config.get("refpoints", {})
    if imported and not named and config:
        values = json.loads(json.dumps(config, default=str))
        return request_from(Source(Path("the module's config"), values, {}))
    paths = [*([named["config"]] if named else []), *([] if imported else files)]
    if len(paths) > 1 or (overrides.keys() - {"refpoints"} and not imported):
        raise InputError(
            "Snakemake's --config and --configfile",
            "settings come from one config file, so that a report can store them",
            "Put them all in that file.",
        )
    return read_request(Path(paths[0] if paths else "config.yaml"), named.get("stocks", []))


def request_from(source: Source, stock_ids: Sequence[str] = ()) -> Request:
    config = validate_source(source, is_fitted)
    for stock_id in stock_ids:
        if stock_id not in config.stocks:
            raise InputError(
                str(source.path), f"there is no stock `{stock_id}`", suggest(stock_id, config.stocks)
            )
    stocks = {stock_id: config.stocks[stock_id] for stock_id in stock_ids or config.stocks}
    stocks = {stock_id: own.for_population(expected_kind(own)) for stock_id, own in stocks.items()}
    return Request(source, config, stocks)


def files_of(settings: StockSettings) -> dict[str, list[Path]]:
    """The user's files that each job reads. All exist."""
    files = {"ingest": input_files(settings)} | {
        name: STAGES[name].files(settings) for name in stages_of(settings)
    }
    files["report"] = settings.document.files()
    for path in (path for paths in files.values() for path in paths):
        try:
            path.open("rb").close()
        except OSError as error:
            cure = "Correct the path in the config; it starts from the config's folder."
            raise InputError(str(path), f"the file cannot be read ({error.strerror})", cure) from None
    return files
