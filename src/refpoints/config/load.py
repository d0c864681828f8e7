"""From a YAML file to a validated `Config`."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from refpoints.config.base import merged
from refpoints.config.checks import faults_across_keys
from refpoints.config.errors import ConfigError, explain
from refpoints.config.source import Source, read_source
from refpoints.config.stock import Config, StockSettings
from refpoints.errors import InputError


def load_config(path: Path | str) -> Config:
    """Read and check a config. Stocks inherit `defaults` and `seed`; paths start at the file's folder."""
    return validate_source(read_source(Path(path)))


def validate_source(source: Source, is_fitted: Callable[[StockSettings], bool] = lambda _: False) -> Config:
    values = _inherit(source)
    try:
        config = Config.model_validate(values, context={"folder": source.path.parent})
    except ValidationError as error:
        raise explain(error, values, source) from None
    faults = [
        InputError(source.place(key), problem, cure)
        for key, problem, cure in faults_across_keys(config, is_fitted)
    ]
    if faults:
        raise ConfigError(faults)
    return config


def _inherit(source: Source) -> dict[str, Any]:
    if not isinstance(source.values, dict):
        cure = "Write `stocks:` and a stock under it, or start from `refpoints init DIR`."
        raise InputError(str(source.path), "the config holds no keys", cure)
    values = dict(source.values)
    defaults = values.pop("defaults", None) or {}
    if not isinstance(defaults, dict):
        raise InputError(
            source.place(("defaults",)), "this is not a block of keys", "Put stock keys under it."
        )
    if "seed" in values:
        defaults = {"seed": values["seed"]} | defaults
    if isinstance(stocks := values.get("stocks"), dict):
        values["stocks"] = {
            name: merged(defaults, {} if own is None else own) for name, own in stocks.items()
        }
    return values
