"""The yearly totals that an assessment reports beside its tables at age."""

import math
from collections import defaultdict
from itertools import combinations_with_replacement

from refpoints.errors import InputError
from refpoints.ingest.parsing.columns import Column
from refpoints.ingest.parsing.source import Cell, whole_number
from refpoints.ingest.parsing.table import TidyTable, source_of
from refpoints.ingest.raw import SERIES_COLUMNS, Assessment, Records
from refpoints.ingest.readers.log_sds import log_sds
from refpoints.text import Caveat, caution

# Reported means of F are rounded, often to three decimals, and so is F at age.
_FBAR_TOLERANCE = 0.0011
# Rounding explains this much between two reports of one total.
_SAME = 0.02

_Totals = dict[str, dict[int, Cell]]


def read_totals(tables: list[TidyTable], at_age: Records, warnings: list[Caveat]) -> Assessment:
    """The totals in the years of the table at age, and the ages of recruits and Fbar where they show.

    The first table that has a total gives it. Where it can be, Fbar is left to be derived, so that it
    follows `fbar_ages`.
    """
    totals: _Totals = {}
    headings: dict[str, Column] = {}
    for table in (table.renamed("f", "fbar") for table in tables if "year" in table.names):
        columns = _read(table, totals.keys() & set(SERIES_COLUMNS), warnings)
        for name in totals.keys() & columns.keys() & set(SERIES_COLUMNS):
            factor = (table[name].meaning.scale or 1) / (headings[name].scale or 1)
            warnings += _compared(name, totals[name], columns[name], factor)
        totals = columns | totals
        headings = {name: table[name].meaning for name in SERIES_COLUMNS if name in columns} | headings
    fbar, dated = totals.pop("fbar", None), "year" in at_age.columns
    ages = {name: column.ages for name, column in headings.items() if column.ages}
    if fbar and dated and not at_age.ages_from_zero and (matched := _fbar_ages(fbar, at_age)):
        ages.setdefault("fbar", matched)
    if fbar and not (dated and "n" in at_age.columns):
        totals["fbar"] = fbar
    elif "fbar" not in ages:
        totals.pop("fbar_log_sd", None)
    scales = {name: column.scale for name, column in headings.items() if name in totals and column.scale}
    return Assessment(
        series=_series(totals, scales, at_age),
        fbar_ages=ages.get("fbar"),
        recruitment_age=ages["recruits"][0] if "recruits" in ages else None,
        ssb_measure=headings["ssb"].measure if "ssb" in headings else None,
    )


def _series(totals: _Totals, scales: dict[str, float], at_age: Records) -> Records | None:
    years = sorted({year for column in totals.values() for year in column})
    if years and "year" in at_age.columns:
        own = sorted({int(cell.value) for cell in at_age.columns["year"]})
        years = own if "n" in at_age.columns else [year for year in years if year <= own[-1]]
    if not years:
        return None
    line = next(iter(next(iter(totals.values())).values())).line
    series = {
        name: [column.get(year, Cell(math.nan, line)) for year in years] for name, column in totals.items()
    }
    return Records(line.path, {"year": [Cell(float(year), line) for year in years], **series}, scales)


def _read(table: TidyTable, taken: set[str], warnings: list[Caveat]) -> _Totals:
    # Several ranges of Fbar, or several estimates of one total, leave none to prefer.
    columns = {name: table.numbers(name) for name in SERIES_COLUMNS if table.has_one(name)}
    columns = {name: cells for name, cells in columns.items() if not all(math.isnan(c.value) for c in cells)}
    if not columns:
        return {}
    years: list[int] = []
    for cell in table.numbers("year"):
        if (year := whole_number(cell, "year")) in years:
            raise InputError(cell.line.place, f"year {year} comes twice", "Keep each year once.")
        years.append(year)
    spreads = log_sds(table, [name for name in columns if name not in taken])
    warnings += [*table.warnings(["year", *columns]), *spreads.warnings]
    return {name: dict(zip(years, cells, strict=True)) for name, cells in (columns | spreads.columns).items()}


def _compared(name: str, used: dict[int, Cell], other: dict[int, Cell], factor: float) -> list[Caveat]:
    pairs = [(cell, other[year]) for year, cell in used.items() if year in other and cell.value > 0]
    differ = [(a, b) for a, b in pairs if abs(b.value * factor / a.value - 1) > _SAME]
    if 2 * len(differ) <= len(pairs):
        return []
    first, second = (source_of(cell.line) for cell in differ[0])
    return [
        caution(
            "totals_differ",
            "{first} and {second} give different values of {column}; those of the first were used.",
            first=first,
            second=second,
            column=name,
        )
    ]


def _fbar_ages(fbar: dict[int, Cell], at_age: Records) -> tuple[int, int] | None:
    """The one range of ages whose mean F is the reported one in every year, if there is just one."""
    f: dict[int, list[float]] = defaultdict(list)
    for year, cell in zip(at_age.columns["year"], at_age.columns["f"], strict=True):
        f[int(year.value)].append(cell.value)
    pairs = [(f[y], cell.value) for y, cell in fbar.items() if cell.value > 0 and sum(f.get(y, [])) > 0]
    if len(pairs) < 3:
        return None
    first = int(at_age.columns["age"][0].value)
    fits = [
        (first + i, first + j)
        for i, j in combinations_with_replacement(range(len(pairs[0][0])), 2)
        if all(abs(sum(row[i : j + 1]) / (j + 1 - i) - mean) < _FBAR_TOLERANCE for row, mean in pairs)
    ]
    return fits[0] if len(fits) == 1 else None
