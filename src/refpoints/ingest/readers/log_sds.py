"""The standard deviation of log SSB, recruits and F, from a table's bounds, CVs or standard errors."""

import math
import re
from collections.abc import Collection
from statistics import NormalDist, median
from typing import Any, NamedTuple

from refpoints.errors import InputError
from refpoints.ingest.parsing.headings import ERRORS, ESTIMATES, error_of
from refpoints.ingest.parsing.source import Cell
from refpoints.ingest.parsing.table import TidyTable, Values
from refpoints.text import Caveat, note

_USUAL_COVERAGE = 0.95
_COVERAGE = re.compile(
    r"(\d\d) ?% (?:conf|cred|ci\b|prob|int|bound|limit)|(?:confiance|\bic)\D{0,6}(\d\d) ?%"
)
# No estimate is so precise that this is its CV, or so vague that this is.
_LEAST_CV, _MOST_CV = 0.002, 2


class LogSds(NamedTuple):
    """`columns` are named as in `raw.LOG_SDS`. `sources` are the table's columns that gave them."""

    columns: dict[str, list[Cell]]
    sources: list[Values]
    warnings: list[Caveat]


def log_sds(table: TidyTable, names: Collection[str]) -> LogSds:
    """Errors are an extra, so any that cannot be read, or that do not fit their estimate, are left out."""
    found = LogSds({}, [], [])
    for name in (name for name in ESTIMATES if name in names):
        errors = _errors_of(table, name)
        kinds = next(
            (k for k in (["log_sd"], ["cv"], ["low", "high"], ["se"]) if errors.keys() >= set(k)), None
        )
        if kinds is None:
            continue
        sources = [errors[kind] for kind in kinds]
        try:
            sds, warning = _log_sd(table, table[name], sources)
        except InputError:
            continue
        if any(sd > 0 for sd in sds):
            lines = (entry.line for entry in sources[0].entries)
            found.columns[f"{name}_log_sd"] = [
                Cell(sd if sd > 0 else math.nan, line) for sd, line in zip(sds, lines, strict=True)
            ]
            found.sources.extend(sources)
            found.warnings.extend(warning)
    return found


def _errors_of(table: TidyTable, name: str) -> dict[str, Values]:
    """Those that name it, or else those that stand after it, or on either side, with no name."""
    columns = [column for column in table.columns if column.name]
    named = {e: column for column in columns for e in ERRORS if column.name == f"{name}_{e}"}
    at = next(i for i, column in enumerate(columns) if column is table[name])
    bare = [column.name if column.name in ERRORS else "" for column in columns]
    bounds = "".join("b" if kind in ("low", "high") else " " for kind in bare)
    beside: dict[str, Values] = {}
    if "b" in bounds.split():
        places = [i for i in (at - 1, at + 1) if 0 <= i < len(bare) and bare[i]]
    else:
        places = list(range(at + 1, [*bare, ""].index("", at + 1)))
    for place in places:
        beside.setdefault(bare[place], columns[place])
    return named or beside


def _log_sd(table: TidyTable, estimate: Values, sources: list[Values]) -> tuple[list[float], list[Caveat]]:
    values = [cell.value for cell in estimate.numbers()]
    first, *others = (_in_unit_of(estimate, source) for source in sources)
    kind = error_of(sources[0].name)
    said: dict[str, Any] = {"file": table.source, "column": estimate.name}
    if kind == "log_sd":
        return first, []
    if others:
        rows = [row for row in zip(first, values, others[0], strict=True) if all(x > 0 for x in row)]
        if not rows or sum(low <= value <= high for low, value, high in rows) < 0.9 * len(rows):
            return [], []
        stated = _coverage(table, sources)
        z = NormalDist().inv_cdf((1 + (stated or _USUAL_COVERAGE)) / 2)
        sds = [
            math.log(b / a) / (2 * z) if 0 < a < b else math.nan
            for a, b in zip(first, others[0], strict=True)
        ]
        if stated:
            return sds, [
                note(
                    "bounds_read",
                    "The bounds of {column} in {file} were read as a lognormal {coverage:.0%} interval.",
                    coverage=stated,
                    **said,
                )
            ]
        return sds, [
            note(
                "bounds_assumed",
                "The bounds of {column} in {file} were assumed to be a lognormal {coverage:.0%} interval.",
                coverage=_USUAL_COVERAGE,
                **said,
            )
        ]
    cvs = (
        first
        if kind == "cv"
        else [se / x if x > 0 else math.nan for se, x in zip(first, values, strict=True)]
    )
    usual = median([cv for cv in cvs if cv > 0] or [1])
    if kind == "se" and usual < _LEAST_CV and median([se for se in first if se > 0]) < _MOST_CV:
        return first, [
            note(
                "log_error_assumed",
                "The standard error of {column} in {file} is so small that it was taken as that of the "
                "logarithm.",
                **said,
            )
        ]
    if usual > _MOST_CV:
        if kind == "se":
            return [], []
        cvs = [cv / 100 for cv in cvs]
    warning = note(
        "error_lognormal",
        "The error of {column} in {file} was taken to be lognormal, with a usual CV of {cv:.0%}.",
        cv=median([cv for cv in cvs if cv > 0] or [0]),
        **said,
    )
    return [math.sqrt(math.log1p(cv * cv)) if cv > 0 else math.nan for cv in cvs], [warning]


def _in_unit_of(estimate: Values, source: Values) -> list[float]:
    scales = source.meaning.scale, estimate.meaning.scale
    factor = scales[0] / scales[1] if scales[0] and scales[1] and error_of(source.name) != "cv" else 1
    return [cell.value * factor for cell in source.numbers()]


def _coverage(table: TidyTable, bounds: list[Values]) -> float | None:
    """From the headings, as in `5%` and `95%` or `Low 90%` and `High 90%`, or from the title or notes."""
    low, high = (
        re.findall(r"(?<![\d.])(?:0[._])?(\d\d?)(?:[._,]?(5))?(?!\d)", b.heading)[-1:] for b in bounds
    )
    if low and high and high[0][0] in ("80", "90", "95", "97", "99"):
        upper = float(".".join(filter(None, high[0]))) / 100
        return upper if low == high else 2 * upper - 1
    match = _COVERAGE.search(" ".join([*table.titles, *table.footnotes]).lower())
    return int(match[1] or match[2]) / 100 if match and int(match[1] or match[2]) >= 50 else None
