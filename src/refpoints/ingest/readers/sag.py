"""Exports of ICES Stock Assessment Graphs: a row for each year, with the assessment's details on each.

The summary table of icesSAG has `SSB` and `F`, and the full download `StockSize` and `FishingPressure`.
In both, other columns say what these really hold.
"""

import re
from dataclasses import replace

from refpoints.errors import InputError
from refpoints.ingest.parsing.columns import unit_scale, words
from refpoints.ingest.parsing.headings import is_known, is_usual
from refpoints.ingest.parsing.source import Line, is_missing
from refpoints.ingest.parsing.table import TidyTable, Values
from refpoints.ingest.raw import Assessment
from refpoints.ingest.readers.log_sds import log_sds
from refpoints.ingest.readers.series_and_ages import records_of
from refpoints.text import Caveat, note

_RENAMED = {"stocksize": "ssb", "fishingpressure": "fbar", "f": "fbar"} | {
    f"{bound}{old}": f"{new}_{bound}"
    for old, new in (("stocksize", "ssb"), ("fishingpressure", "fbar"))
    for bound in ("low", "high")
}
# Together these tell one assessment from another.
_IDENTITY = (
    "stockkeylabel",
    "fishstock",
    "assessmentyear",
    "purpose",
    "assessmentcomponent",
    "assessmentkey",
)
_RELATIVE = r"/|relative|ratio|index|indices|proxy"
_SSB = r"\bssb\b|spawning.(stock.)?biomass"
_NOT_F = r"relative|ratio|harvest|\bhr\b|exploitation|effort|proxy|msy|catch/|/.*biomass"


def series(export: TidyTable, name: str | None = None) -> Assessment:
    """`name` chooses among several assessments, by any of their stock, year, purpose and key."""
    table = _chosen(_table(export), name)
    _require_ssb(table)
    for old, new in _RENAMED.items():
        table = table.renamed(old, new)
    table.require("year", "ssb", "recruits")
    warnings = table.warnings(["year"])
    scales = _required_scale(table, "ssb", "biomass", "stocksizeunits")
    scales |= _required_scale(table, "recruits", "numbers", "unitofrecruitment", "recruitmentunits")
    used = ["year", "ssb", "recruits", *_catches(table, scales, warnings), *_fbar(table, warnings)]
    columns = {column: table.numbers(column) for column in used}
    spreads = log_sds(table, used)
    return Assessment(
        series=records_of(table, columns | spreads.columns, **scales),
        recruitment_age=_recruitment_age(table),
        fbar_ages=_fbar_ages(table) if "fbar" in used else None,
        warnings=tuple(warnings + spreads.warnings + _forecast(table)),
    )


def names(export: TidyTable) -> list[str]:
    """Each assessment's stock, year, purpose and key, as far as the export gives them."""
    return list(_assessments(_table(export)))


def _table(export: TidyTable) -> TidyTable:
    """Its details go by their headings, without case or punctuation."""

    def named(column: Values) -> Values:
        is_bound = column.name.endswith(("_low", "_high")) and is_known(column.name)
        return (
            column if is_usual(column.heading) or is_bound else column.called("".join(words(column.heading)))
        )

    export.check()
    return replace(export, columns=tuple(map(named, export.columns)))


def _assessments(table: TidyTable) -> dict[str, list[int]]:
    keys = [table.columns[table.names.index(key)].texts for key in _IDENTITY if key in table.names]
    assessments: dict[str, list[int]] = {}
    for row in range(len(table.columns[0].entries)):
        label = " ".join(dict.fromkeys(key[row].lower() for key in keys if not is_missing(key[row])))
        assessments.setdefault(label, []).append(row)
    return assessments


def _first_row(table: TidyTable) -> Line:
    return table.columns[0].entries[0].line


def _chosen(table: TidyTable, name: str | None) -> TidyTable:
    assessments = _assessments(table)
    wanted = set((name or "").lower().split())
    matches = [label for label in assessments if wanted <= set(label.split())]
    matches = [label for label in matches if wanted == set(label.split())] or matches
    if len(matches) == 1:
        return table.of_rows(assessments[matches[0]])
    choices = matches or list(assessments)
    problem = f"there are {len(matches)} assessments" if matches else f"no assessment matches {name!r}"
    listed = "; ".join(choices[:12]) + "; …" * (len(choices) > 12)
    raise InputError(
        str(table.header.path),
        problem,
        f"Choose one with `data: {{path: …, object: …}}`, by enough words of its name: {listed}.",
    )


def _detail(table: TidyTable, *names: str) -> str:
    """What the columns of these names say of the whole assessment, or nothing."""
    said = {
        text.lower(): (line, text)
        for column in table.columns
        if column.name in names
        for line, text in column.entries
        if not is_missing(text)
    }
    if len(said) > 1:
        (_, first), (line, second) = list(said.values())[:2]
        raise InputError(line.place, f"{names[0]} is both {first!r} and {second!r}", "Keep the right one.")
    return next((text for _, text in said.values()), "")


def _require_ssb(table: TidyTable) -> None:
    size = _detail(table, "stocksizedescription")
    if not size and "ssb" not in table.names and "stocksize" in table.names:
        raise InputError(
            table.header.place, "nothing says what StockSize is", "If it is SSB, rename the column to `ssb`."
        )
    if size and (re.search(_RELATIVE, size.lower()) or not re.search(_SSB, size.lower())):
        raise InputError(
            _first_row(table).place,
            f"the stock size is {size!r}, not an absolute spawning biomass",
            "Use an assessment that estimates SSB. If this is SSB, write SSB as its description.",
        )


def _required_scale(table: TidyTable, name: str, kind: str, *sources: str) -> dict[str, float]:
    if not (unit := _detail(table, *sources)):
        return {}
    if (scale := unit_scale(kind, unit)) is None:
        raise InputError(
            _first_row(table).place,
            f"the unit of {name} is {unit!r}, which is not a known absolute unit of {kind}",
            "Relative values cannot be used. If these are absolute, empty the unit's column and set `units`.",
        )
    return {name: scale}


def _catches(table: TidyTable, scales: dict[str, float], warnings: list[Caveat]) -> list[str]:
    present: list[str] = [name for name in ("catch", "landings") if name in table.names]
    # Some downloads misspell the heading.
    if unit := _detail(table, "catcheslandingsunits", "catchesladingsunits") or _detail(table, "units"):
        if (scale := unit_scale("biomass", unit)) is None:
            warnings.append(
                note(
                    "catch_not_by_weight",
                    "Catches are given in {unit}, not by weight, so they were left out.",
                    unit=unit,
                )
            )
            return []
        scales.update(dict.fromkeys(present, scale))
    return present


def _fbar(table: TidyTable, warnings: list[Caveat]) -> list[str]:
    measure, unit = _detail(table, "fishingpressuredescription"), _detail(table, "fishingpressureunits")
    is_f = re.match(r"$|(mean |average |weighted )?f(bar|ishing)?(\b|\d|_)(?! ?/)", measure.lower())
    if not is_f or re.search(f"{_NOT_F}|%|percent", f"{measure} {unit}".lower()):
        warnings.append(
            note(
                "pressure_not_f",
                "Fishing pressure is given as {measure}, not as F, so it was left out.",
                measure=", ".join(filter(None, (measure, unit))),
            )
        )
        return []
    return ["fbar"] if "fbar" in table.names else []


def _recruitment_age(table: TidyTable) -> int | None:
    age = _detail(table, "recruitmentage")
    match = re.fullmatch(r"(\d{1,3})([.,]0+)?", age)
    return int(match[1]) if match else None


def _fbar_ages(table: TidyTable) -> tuple[int, int] | None:
    match = re.fullmatch(r"\D*(\d\d?) ?(?:-|–|to) ?(\d\d?)\)?", _detail(table, "fage"))
    return (int(match[1]), int(match[2])) if match and int(match[1]) <= int(match[2]) else None


def _forecast(table: TidyTable) -> list[Caveat]:
    """The last recruitments of an advice sheet are often a mean of earlier ones."""
    assessed = _detail(table, "assessmentyear")
    if not re.fullmatch(r"\d{4}", assessed):
        return []
    pairs = zip(table.numbers("year"), table.numbers("recruits"), strict=True)
    years = [
        int(year.value) for year, recruits in pairs if year.value >= int(assessed) and recruits.value > 0
    ]
    warning = note(
        "recruitment_may_be_assumed",
        "Recruitment in {years} may be assumed rather than estimated, as the assessment is of {assessed}.",
        years=sorted(years),
        assessed=int(assessed),
    )
    return [warning] if years else []
