"""Settings given as Python keywords. They pass the checks of a config file, and fail in Python's terms."""

import os
import re
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import pandas as pd

from refpoints.config.errors import ConfigError
from refpoints.config.load import validate_source
from refpoints.config.source import Key, Source, dotted
from refpoints.config.stock import Config
from refpoints.errors import InputError

STOCK_ID = "stock"
_IN_PYTHON = {
    "Check the path in the config; it is relative to the config file.": (
        "Check the path; it is relative to the working directory."
    ),
    "Move it to the top level, with no indent.": "A call is for one stock; give `report` to `analyse`.",
    "Write a path or a block of keys (`{}` if empty).": "Give a path or a DataFrame.",
}


class _Call(Source):
    def place(self, key: Key) -> str:
        return dotted(key[2:] if key[0] == "stocks" else key) or "the settings"


def checked(stock: Mapping[str, Any], *, fitted: bool = False, **top: Any) -> Config:
    """The config of one stock with these plain keys. Paths start at the working directory."""
    return validate_source(
        _Call(Path.cwd() / "call", {**top, "stocks": {STOCK_ID: stock}}, {}), lambda _: fitted
    )


@contextmanager
def as_config_values(keywords: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    """The keywords as YAML would give them.

    A DataFrame becomes a CSV file that lasts as long as the block, so that the same reader checks it.
    """
    frames: dict[Path, str] = {}

    def plain(value: Any, key: Key) -> Any:
        if isinstance(value, pd.DataFrame):
            folder = cleanup.enter_context(tempfile.TemporaryDirectory(prefix="refpoints-"))
            path = Path(folder, re.sub(r"[^\w-]+", "_", dotted(key).removeprefix("data.")) + ".csv")
            frames[path] = f"the DataFrame `{dotted(key)}`"
            # An index with a name, such as year or age, is a column. Row numbers are not.
            named = [name for name in value.index.names if name is not None and name not in value.columns]
            (value.reset_index(named) if named else value).to_csv(path, index=False)
            return str(path)
        if isinstance(value, Mapping):
            return {str(name): plain(item, (*key, str(name))) for name, item in value.items()}
        if hasattr(value, "tolist"):
            value = value.tolist()
        if isinstance(value, list | tuple | range):
            return [plain(item, (*key, i)) for i, item in enumerate(value)]
        if isinstance(value, os.PathLike):
            return os.fsdecode(value)
        if value is None or isinstance(value, str | int | float):
            return value
        problem = f"a value of type {type(value).__name__} is not allowed here"
        raise InputError(dotted(key), problem, "Give a number, a string, a list or a dict.")

    with ExitStack() as cleanup:
        try:
            yield plain(keywords, ())
        except ConfigError as error:
            raise ConfigError([_in_python(fault, frames) for fault in error.faults]) from None
        except InputError as error:
            raise _in_python(error, frames) from None


def _in_python(error: InputError, frames: Mapping[Path, str]) -> InputError:
    return InputError(*(_reworded(part, frames) for part in (error.place, error.problem, error.cure)))


def _reworded(words: str, frames: Mapping[Path, str]) -> str:
    """The line after the header is the row that `iloc` calls 0."""
    for path, name in frames.items():
        words = words.replace(str(path), name)
    words = re.sub(r"(?<=`), line (\d+)", lambda at: f", row {int(at[1]) - 2}" * (at[1] != "1"), words)
    return _IN_PYTHON.get(words, words)
