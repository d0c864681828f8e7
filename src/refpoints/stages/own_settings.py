"""Give each job just its own settings, so that no other change reruns it."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from pydantic import BaseModel

from refpoints.config import StockSettings
from refpoints.config.data import DataSettings
from refpoints.registry.curves import OWN

if TYPE_CHECKING:
    from refpoints.stock import Stock

_Tree = dict[str, Any]
# Reading the data gives a `Stock`, and so is no stage of the registry.
INGEST_KEYS = (*DataSettings.model_fields, "scenarios.*.at_age")


def own_settings(settings: StockSettings, keys: Iterable[str]) -> dict[str, Any]:
    """The values under dotted `keys`, as JSON. A `*` stands for each entry that sets what follows it."""
    return _pick(settings.model_dump(mode="json"), _tree(keys))


def for_stock(settings: StockSettings, stock: Stock) -> StockSettings:
    """With `recruitment.prefer_own` settled, which only the data can do. Any restriction stays."""
    options = vars(settings).get("recruitment")
    if options is None or not vars(options).get("prefer_own"):
        return settings
    own = {"models": [OWN]} if stock.benchmark and stock.benchmark.curve else {}
    return settings.model_copy(update={"recruitment": options.model_copy(update=own | {"prefer_own": False})})


def restricted(values: dict[str, Any]) -> StockSettings:
    """Rebuild settings from `own_settings`.

    Reading any other key raises AttributeError, where it would otherwise give a default in silence.
    """
    return _hide(StockSettings.model_validate({"data": ".", **values}), values)


def _tree(keys: Iterable[str]) -> _Tree:
    """Nested dicts of the keys' parts; an empty one takes the whole value."""
    branches: dict[str, list[str]] = {}
    for key in keys:
        head, _, rest = key.partition(".")
        branches.setdefault(head, []).append(rest)
    return {head: {} if "" in rests else _tree(rests) for head, rests in branches.items()}


def _pick(value: Any, tree: _Tree) -> Any:
    if not tree:
        return value
    if "*" in tree:
        entries = {name: _pick(entry, tree["*"]) for name, entry in value.items()}
        return {name: entry for name, entry in entries.items() if any(v is not None for v in entry.values())}
    return {key: _pick(value[key], branch) for key, branch in tree.items()}


def _hide(value: Any, given: Any) -> Any:
    if not isinstance(given, dict) or not isinstance(value, dict | BaseModel):
        return value
    if isinstance(value, dict):
        return {name: _hide(entry, given.get(name)) for name, entry in value.items()}
    kept = {key: _hide(getattr(value, key), branch) for key, branch in given.items()}
    view = value.model_copy()
    vars(view).clear()
    vars(view).update(kept)
    return view
