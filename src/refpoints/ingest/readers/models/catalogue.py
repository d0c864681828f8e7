"""The assessments in R data, and which of them are stocks of their own."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from refpoints.errors import InputError
from refpoints.ingest.parsing.r_data import RValue, search
from refpoints.ingest.raw import Assessment
from refpoints.ingest.readers import flstock
from refpoints.ingest.readers.models import a4a, asap, flsam, iterations, sam, wham
from refpoints.ingest.readers.models.quants import labels
from refpoints.ingest.readers.production import jabba, spict
from refpoints.ingest.readers.stock_synthesis import r4ss
from refpoints.text import Text, caution

_FEWEST_REPLICATES = 3
_REPLICATE = re.compile(r"((it|iter|iteration|rep|replicate|sim|boot|draw)[._ ]?)?\d+", re.IGNORECASE)
# The models that are plain lists: their reader, the parts that mark them, and their years and weights.
_LISTS: dict[str, tuple[Callable[[Path, str, RValue], Assessment], tuple[str, ...], str, str]] = {
    "SAM": (sam.assessment, ("pl$logN", "pl$logF", "conf$keyLogFsta"), "data$years", "data$stockMeanWeight"),
    "CCAM": (sam.assessment, ("pl$logN", "pl$logFy"), "data$years", "data$stockMeanWeight"),
    "WHAM": (wham.assessment, ("rep$NAA", "rep$FAA", "years"), "years", "input$data$mature"),
    "SPiCT": (spict.assessment, ("inp$obsC", "inp$timeC", "opt"), "inp$timeC", "inp$obsC"),
    "JABBA": (jabba.assessment, ("pars_posterior", "kobe", "timeseries", "refpts"), "yr", "catch"),
    "ASAP": (asap.assessment, ("N.age", "F.age", "WAA.mats"), "parms$endyr", "WAA.mats$WAA.ssb"),
    "Stock Synthesis": (r4ss.from_list, ("derived_quants", "timeseries", "SS_version"), "endyr", "lbinspop"),
}
# The fits that hold results alone, and are read with an FLStock.
_FITS = {"FLSAM": flsam.assessment, "a4a": a4a.assessment}


@dataclass(frozen=True)
class Entry:
    """Runs on one stock share a `likeness`. An entry that is not `offered` is read only if it is named."""

    model: str
    read: Callable[[], Assessment]
    last_year: float = 0
    likeness: bytes = b""
    offered: bool = True


def catalogue(path: Path, variables: Mapping[str, RValue]) -> dict[str, Entry]:
    """By the whole name of each, as in `stocks$cod`."""
    found = dict(search(variables, _model))
    lists = dict(search(variables, lambda value: _model(value) or _has_base_fit(value)))
    # SAM keeps the fit itself as an attribute of its retrospective and leave-out runs.
    bases = {name: value.attributes["fit"] for name, value in lists.items() if _has_base_fit(value)}
    stocks, fits = ({k: x for k, x in found.items() if _model(x) in kinds} for kinds in ({"FLStock"}, _FITS))
    entries = {}
    for name, value in (found | bases).items():
        if name in stocks:
            entries[name] = _stock_entry(path, name, value, fits)
        elif name in fits:
            entries[name] = _fit_entry(path, name, value, stocks)
        else:
            read, _, years, biology = _LISTS[model := _model(value)]
            last_year = max(value.get(years).numbers(), default=0)
            entries[name] = Entry(
                model, partial(read, path, name, value), last_year, _first(value.get(biology))
            )
    aside = {name for name in entries if name.rpartition("$")[0] in bases}
    for name in bases:
        others = (entry for key, entry in entries.items() if key != name and key not in aside)
        if any(_same_run(entries[name], other) for other in others):
            aside.add(name)
    for name, value in search(variables, lambda value: _model(value) or _are_replicates(value)):
        if not _model(value):
            members = list(value.elements().values())
            entries[name] = Entry("FLStock", partial(_read_replicates, path, name, members))
            aside |= {f"{name}${key}" for key in value.elements()}
    aside |= set(_peels({name: entry for name, entry in entries.items() if name not in aside}))
    return {name: replace(x, offered=False) if name in aside else x for name, x in entries.items()}


def _model(value: RValue) -> str:
    slots = value.attributes.keys()
    if {"stock.n", "harvest", "range"} <= slots:
        marks = {"params": "FLSAM", "fitSumm": "a4a", "mat": "FLStock"}
        return next((model for slot, model in marks.items() if slot in slots), "")
    return next((model for model, (_, parts, _, _) in _LISTS.items() if all(map(value.get, parts))), "")


def _has_base_fit(value: RValue) -> bool:
    return "fit" in value.attributes and _model(value.attributes["fit"]) == "SAM"


def _first(table: RValue) -> bytes:
    """The first year of a table […, year, age]."""
    values = table.array()
    return values[..., :1, :].tobytes() if values.ndim > 1 else b""


def _same_run(one: Entry, other: Entry) -> bool:
    return (one.likeness, one.last_year) == (other.likeness, other.last_year)


def _last_estimated(value: RValue) -> float:
    """Zero for a stock that is not yet assessed."""
    n = value.attributes["stock.n"]
    return max(labels(n, 1)[np.isfinite(n.array()).any(axis=(0, 2, 3, 4, 5))], default=0)


def _likeness(stock: RValue) -> bytes:
    return stock.attributes["stock.wt"].array()[:, 0].tobytes() if "stock.wt" in stock.attributes else b""


def _stock_entry(path: Path, name: str, stock: RValue, fits: Mapping[str, RValue]) -> Entry:
    """A stock without results stands back for a fit that has them."""
    own = {key: fit for key, fit in fits.items() if flsam.belongs_to(fit, stock)}

    def read() -> Assessment:
        alone = [key for key in own if "$" not in key] or list(own)
        if not last_year and len(alone) == 1:
            return _FITS[_model(own[alone[0]])](path, name, own[alone[0]], stock)
        if iterations.count(stock.attributes) > 1:
            return iterations.assessment(path, name, stock.attributes)
        raw = flstock.assessment(path, name, stock.attributes)
        source = next((key for key, fit in own.items() if flsam.has_results_of(stock, fit)), None)
        if source is None and alone:
            warning = caution(
                "fit_beside_unused",
                "The FLStock {stock} was read with its own results. The fit {fit} beside it has others.",
                hint=Text("To read the fit, name it as data.object."),
                stock=name,
                fit=alone[0],
            )
            return replace(raw, warnings=(*raw.warnings, warning))
        return (
            flsam.with_errors(raw, source, own[source]) if source and _model(own[source]) == "FLSAM" else raw
        )

    last_year = _last_estimated(stock)
    return Entry("FLStock", read, last_year, _likeness(stock), bool(last_year or not own))


def _fit_entry(path: Path, name: str, fit: RValue, stocks: Mapping[str, RValue]) -> Entry:
    """Its FLStock is the one that fits it; of several, that with its name, or whose name starts its own."""
    partners = {key: stock for key, stock in stocks.items() if flsam.belongs_to(fit, stock)}
    named = {key: stock for key, stock in partners.items() if stock.labels("name") == fit.labels("name")}
    partners = named or partners
    partners = {key: stock for key, stock in partners.items() if name.startswith(key)} or partners
    kinds = {_likeness(stock) for stock in partners.values()}

    def read() -> Assessment:
        if len(kinds) != 1:
            found = f"could belong to {' or '.join(partners)}" if partners else "has no FLStock beside it"
            raise InputError(
                f"{path}, {name}",
                f"this {_model(fit)} fit lacks the stock's inputs, such as its catch weights, and {found}",
                "In R, save it with its own FLStock alone: save(stock, fit, file = 'stock.RData').",
            )
        return _FITS[_model(fit)](path, name, fit, next(iter(partners.values())))

    needed = not any(map(_last_estimated, (partners or stocks).values()))
    return Entry(_model(fit), read, _last_estimated(fit), min(kinds, default=b""), needed)


def _are_replicates(value: RValue) -> bool:
    """Numbered FLStocks of one name, shape and size of fish. Named ones are stocks or runs of their own."""
    members = value.elements()
    if len(members) < _FEWEST_REPLICATES or not all(map(_REPLICATE.fullmatch, members)):
        return False
    stocks = list(members.values())
    if any(_model(stock) != "FLStock" or "stock.wt" not in stock.attributes for stock in stocks):
        return False
    marks = {
        (*x.labels("name"), *x.labels("range"), _last_estimated(x), *x.attributes["stock.wt"].shape())
        for x in stocks
    }
    weights = [np.nansum(stock.attributes["stock.wt"].numbers()) for stock in stocks]
    return len(marks) == 1 and max(weights) <= 1.5 * min(weights)


def _read_replicates(path: Path, name: str, stocks: list[RValue]) -> Assessment:
    return iterations.assessment(path, name, iterations.stacked(stocks))


def _peels(entries: Mapping[str, Entry]) -> Iterator[str]:
    """Runs on one stock, in one list, that each end in another year.

    The longest stays, unless the assessment itself is elsewhere in the file.
    """
    groups = defaultdict(list)
    for name, entry in entries.items():
        if "$" in name and entry.last_year:
            groups[name.rpartition("$")[0], entry.likeness].append(name)
    for (parent, likeness), names in groups.items():
        ends = {entries[name].last_year: name for name in names}
        if len(ends) == len(names) and (len(names) > 2 or re.search("retro|peel", parent, re.IGNORECASE)):
            others = (entry for name, entry in entries.items() if name not in names and entry.offered)
            elsewhere = any(x.likeness == likeness and x.last_year >= max(ends) for x in others)
            yield from (name for end, name in ends.items() if elsewhere or end < max(ends))
