"""`refpoints init --from`: a config for the user's own files, with what they leave open marked."""

import json
import os
import re
from pathlib import Path
from typing import Any

from refpoints.config import StockSettings
from refpoints.config.stock import USUAL
from refpoints.errors import InputError
from refpoints.ingest.assemble.grid import ASSUMED_UNITS
from refpoints.ingest.formats import recognise
from refpoints.ingest.parsing.once import reading_once
from refpoints.ingest.raw import Assessment, Records
from refpoints.ingest.reading import read_raw, read_stock
from refpoints.measures import ssb_words
from refpoints.registry.frameworks import FRAMEWORKS, Framework
from refpoints.registry.populations import Kind, kind_of
from refpoints.registry.stages import STAGES
from refpoints.text import Caveat

MUST_SUPPLY = "YOU MUST SUPPLY"
_HEAD = """\
# `refpoints check` shows how the data were understood; `refpoints run` builds the report.
# Paths start from this file's folder. To set a key, delete its # and the one space after it.
stocks:
"""
_NAME = "# name: My stock  # for the report's title"
# What a first report should hold besides the reference points, wherever the kind of population allows.
_ADVICE = ("catch_options", "rebuilding")
_FURTHER = ("rule_test", "robustness")
_YEARS = [
    "# biology_years: {years}  # the future is like the last N years; or [first, last], or all",
    "# selectivity_years: {years}",
]
_FIXED = "# fixed: {{{limit}: 70000}}  # accepted values, in {unit}, used in place of estimates"
_OWN_CURVE = "# recruitment: {models: [assessment]}  # the model's own curve and biology"
_PRODUCTION_CHOICES = [
    "# units: {biomass: kt}  # if the model was given catches in thousands of tonnes",
    "# proxies: {Blim: 0.4 Bmsy}  # in place of the framework's own share",
    "# catch_options: {catches: [1000, 2000]}  # more options, in tonnes",
]
_ICES_PERCENTILE = "# ices: {catch_percentile: 35}  # the percentile of the catch that ICES advises"
_INDEX_CHOICES = [
    "# index_rules:",
    "#   rule: rfb  # ICES now uses rfb, rb or chr; unset, the older two_over_three",
    "#   previous_advice: 1000  # the last advised catch, in tonnes",
    "#   k: 0.15  # von Bertalanffy's; rfb and chr also need linf, lc and a column mean_length",
]
# Files that every assessment calls the same.
_SHARED_NAMES = ("index", "report", "fit", "model")
_USUAL_UNITS = {"biomass": "t", "numbers": "thousands", "weight": "kg"}
_FORMS = {
    "fbar_ages": "[FIRST, LAST]",
    "recruitment_age": "AGE",
    "natural_mortality": "M",
    "units": "{biomass: UNIT, numbers: UNIT, weight: UNIT}",
}


@reading_once()
def draft_config(data: Path, folder: Path, framework_line: str, framework: str = "dfo") -> str:
    """One stock for each that `data` holds. Data with no stock that can be read is an `InputError`."""
    objects = recognise(data).objects(data)
    path = _path_from(folder.resolve(), data.resolve())
    entries: dict[str, list[str]] = {}
    failures = []
    for name in objects if len(objects) > 1 else [None]:
        stock_id = base = (
            re.sub(r"[^\w.-]+", "_", name or _stem(data), flags=re.ASCII).strip("_.-") or "my_stock"
        )
        while stock_id.lower() in map(str.lower, entries):
            stock_id = f"{base}_{len(entries) + 1}"
            base = stock_id
        where = {"path": path, "object": name} if name else path
        try:
            keys = {"data": {"path": data, "object": name}}
            raw = read_raw(StockSettings.model_validate(keys))[1]
            gaps, kind = _gaps(keys, raw)
        except InputError as error:
            failures.append(error)
            entries[stock_id] = [f"# {json.dumps(stock_id)} cannot be read. {_one_line(error)}"]
            outcome = f"cannot be read ({_one_line(error.problem)})"
        else:
            lines = [f"data: {json.dumps(where, ensure_ascii=False)}", framework_line, *_methods(kind), *gaps]
            lines += ["# Your choices:", *_choices(raw, kind, FRAMEWORKS[framework])]
            entries[stock_id] = [f"{json.dumps(stock_id)}:", *(f"  {line}" for line in lines)]
            outcome = "read"
        if name:
            print(f"  {len(entries)} of {len(objects)}, {stock_id}: {outcome}", flush=True)
    if len(failures) == len(entries):
        raise failures[0]
    return _HEAD + "\n".join("".join(f"  {line}\n" for line in lines) for lines in entries.values())


def _methods(kind: Kind | None) -> list[str]:
    """Naming a main method would fail the run where the data cannot support it, so those stay `usual`."""
    advice, further = (
        [name for name in names if kind is None or not STAGES[name].lacks(kind)]
        for names in (_ADVICE, _FURTHER)
    )
    more = f"  # you can add {', '.join(further)}" if further else ""
    return [f"methods: [{', '.join([USUAL, *advice])}]{more}"] if advice or further else []


def _choices(raw: Assessment, kind: Kind | None, framework: Framework) -> list[str]:
    """Only keys that this framework reads, with its own defaults."""
    if kind and kind.by_proxies and raw.survey:
        return [_NAME, *_series_choices(raw.survey, kind)]
    if raw.production:
        return [_NAME, *_PRODUCTION_CHOICES, *[_ICES_PERCENTILE] * ("ices" in framework.keys)]
    measure = raw.ssb_measure or "t"
    fixed = _FIXED.format(limit=framework.limit, unit="tonnes" if measure == "t" else ssb_words(measure))
    own_curve = [_OWN_CURVE] if raw.benchmark and raw.benchmark.curve else []
    years = dict(framework.defaults).get("biology_years", StockSettings.model_fields["biology_years"].default)
    return [_NAME, *(line.format(years=years) for line in _YEARS if raw.at_age), fixed, *own_curve]


def _series_choices(survey: Records, kind: Kind) -> list[str]:
    """The period is the whole series, for the analyst to narrow."""
    values = survey.columns.get("index") or survey.columns["ssb"]
    years = [year.value for year, own in zip(survey.columns["year"], values, strict=True) if own.value >= 0]
    period, caught = f"mean {min(years):.0f}-{max(years):.0f}", survey.columns.keys() & {"catch", "landings"}
    return [
        "# status_years: 3  # judge the status on the mean of the last years",
        "# proxies:  # unset, the points are provisional shares of the highest value",
        f"#   Bmsy: {period}  # a productive period; or median, geometric_mean, 0.5 max",
        "#   Blim: 0.4 Bmsy  # or such a recipe, or recovery",
        *([f"#   Fmsy: {period}  # the removal reference, as catch over the series"] if caught else []),
        *(_INDEX_CHOICES if caught and "index_rules" in (kind.methods or ()) else []),
    ]


def _path_from(folder: Path, data: Path) -> str:
    """Relative where the two could move together, and otherwise whole."""
    related = folder.parts[:2] == data.parts[:2]
    return (Path(os.path.relpath(data, folder)) if related else data).as_posix()


def _stem(data: Path) -> str:
    full = data.resolve()
    stem = Path(full.name.removesuffix(".gz")).stem
    return full.name if full.is_dir() else full.parent.name if stem.lower() in _SHARED_NAMES else stem


def _one_line(text: object) -> str:
    return " ".join(str(text).split())


def _gaps(keys: dict[str, Any], raw: Assessment) -> tuple[list[str], Kind | None]:
    """Read the data, with a stand-in for each missing key in turn, to find all that must be supplied.

    The kind of population is unknown where no stand-in serves.
    """
    lines: list[str] = []
    while True:
        try:
            stock = read_stock(StockSettings.model_validate(keys))
        except InputError as error:
            key = next((key for key in _FORMS if key in error.place or f"`{key}" in error.cure), None)
            if key is None or key in keys:
                if not lines:
                    raise
                return lines, None
            lines += [f"# {MUST_SUPPLY} the next key: {_one_line(error.problem)}.", f"# {key}: {_FORMS[key]}"]
            keys = keys | {key: _stand_in(key, raw)}
        else:
            assumed = [
                f"#   {_one_line(warning)}"
                for warning in stock.warnings
                if not lines or "assumed" in str(warning)
            ]
            lines += ["# What was assumed or corrected:"] * bool(assumed) + assumed
            return lines + _optional(raw, stock.warnings), kind_of(stock)


def _stand_in(key: str, raw: Assessment) -> Any:
    ages = [int(cell.value) for cell in raw.at_age.columns["age"]] if raw.at_age else [1]
    return {
        "fbar_ages": (min(ages) + 1, max(ages)),
        "recruitment_age": min(ages),
        "natural_mortality": 0.2,
    }.get(key, {})


def _optional(raw: Assessment, warnings: tuple[Caveat, ...]) -> list[str]:
    """The keys that would replace an assumption."""
    units = [f"{kind}: {unit}" for kind, unit in _USUAL_UNITS.items() if ASSUMED_UNITS[kind] in warnings]
    wanted = {
        f"units: {{{', '.join(units)}}}": units,
        "plus_group: true": raw.at_age and raw.plus_group is None,
        "f_before_spawning: 0": raw.at_age and "f_before_spawning" not in raw.at_age.columns,
        "m_before_spawning: 0": raw.at_age and "m_before_spawning" not in raw.at_age.columns,
    }
    lines = [f"# {line}" for line, missing in wanted.items() if missing]
    return ["# The files do not give these, so check them:"] * bool(lines) + lines
