"""A `Stock` as JSON, exact to the last bit."""

import json
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Any

import numpy as np

from refpoints.stock import Stock, model, production
from refpoints.text import Text, stored_caveat

FORMAT_VERSION = 3
STOCK_FILE = "stock.json"
_PARTS: dict[str, Any] = {
    name: part for name, part in (vars(model) | vars(production)).items() if is_dataclass(part)
}


def write_stock(stock: Stock, path: Path) -> None:
    path.write_text(json.dumps({"format_version": FORMAT_VERSION, "stock": _encode(stock)}), encoding="utf-8")


def load_stock(path: Path) -> Stock:
    return _decode(json.loads(path.read_text(encoding="utf-8"))["stock"])


def _encode(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return {"type": "array", "value": np.where(np.isnan(value), np.array(None), value).tolist()}
    if isinstance(value, Text):
        return {"type": "Text", "value": value.to_json()}
    if is_dataclass(value):
        parts = {item.name: _encode(getattr(value, item.name)) for item in fields(value)}
        return {"type": type(value).__name__, "value": parts}
    if isinstance(value, dict):
        return {"type": "mapping", "value": {key: _encode(item) for key, item in value.items()}}
    if isinstance(value, tuple | list):
        return [_encode(item) for item in value]
    return value.item() if isinstance(value, np.generic) else value


def _decode(value: Any) -> Any:
    if isinstance(value, list):
        return tuple(_decode(item) for item in value)
    if not isinstance(value, dict):
        return value
    kind, content = value["type"], value["value"]
    if kind == "array":
        return np.array(content, dtype=np.float64)
    if kind == "Text":
        return stored_caveat(Text.from_json(content))
    parts = {key: _decode(item) for key, item in content.items()}
    return parts if kind == "mapping" else _PARTS[kind](**parts)
