"""FLR's FLStock, from its slots, each with one iteration."""

import math
from collections.abc import Mapping
from pathlib import Path

from refpoints.errors import InputError
from refpoints.ingest.assemble.matrices import Matrix, join
from refpoints.ingest.from_arrays import Part
from refpoints.ingest.parsing.bounds import check_ages, check_years
from refpoints.ingest.parsing.r_data import RValue
from refpoints.ingest.parsing.source import Cell
from refpoints.ingest.parsing.titles import flr_scale
from refpoints.ingest.raw import Assessment, Records
from refpoints.text import Caveat, note

SLOTS = {
    "stock.n": "n",
    "harvest": "f",
    "m": "m",
    "mat": "maturity",
    "stock.wt": "stock_weight",
    "catch.wt": "catch_weight",
    "landings.wt": "landings_weight",
    "discards.wt": "discards_weight",
    "catch.n": "catch_n",
    "landings.n": "landings_n",
    "discards.n": "discards_n",
    "harvest.spwn": "f_before_spawning",
    "m.spwn": "m_before_spawning",
}
# What an FLQuant's third to fifth dimensions are called, and the FLCore function that removes each.
_DIMENSIONS = (
    ("units (such as sexes)", "simplify(stock, 'unit')"),
    ("seasons", "simplify(stock, 'season')"),
    ("areas", "simplify(stock, 'area')"),
)
_KINDS = {"wt": "weight", "n": "numbers"}
_TONNES = {"kg": 1e-3, "kt": 1e3, "1000t": 1e3, "thousandtonnes": 1e3}


def assessment(path: Path, name: str, slots: Mapping[str, RValue]) -> Assessment:
    # Imported here so that listing a stock's files stays quick.
    from refpoints.ingest.readers.models.fleet_units import fleet_units

    if fleets := fleet_units(slots):
        return fleets.attached(assessment(path, name, fleets.as_one()))
    warnings: list[Caveat] = []
    tables = {
        column: _matrix(path, f"{name}@{slot}", slots[slot])
        for slot, column in SLOTS.items()
        if slot in slots
    }
    for slot in ("stock.n", "harvest"):
        if all(math.isnan(cell.value) for row in tables[SLOTS[slot]].cells for cell in row):
            cure = "Save the stock after the assessment's results are added to it."
            raise InputError(
                f"{path}, {name}@{slot}", "this slot is empty, so the stock is not yet assessed", cure
            )
    _check_harvest(f"{path}, {name}@harvest", _unit(slots["harvest"]), warnings)
    span = dict(zip(slots["range"].labels("names"), slots["range"].numbers(), strict=True))
    ages = tables["n"].ages or []
    fbar = span.get("minfbar", math.nan), span.get("maxfbar", math.nan)
    known = all(map(math.isfinite, fbar))
    if known and fbar == (ages[0], ages[-1]) and len(ages) > 2:
        warnings.append(
            note(
                "fbar_over_all_ages",
                "The FLStock averages F over all its ages, which is FLR's default and may not have been "
                "chosen.",
            )
        )
    at_age = join(path, tables, warnings)
    return Assessment(
        series=_totals(path, name, slots, at_age),
        at_age=at_age,
        recruitment_age=ages[0],
        fbar_ages=(int(fbar[0]), int(fbar[1])) if known else None,
        # An NA may mean that there is no plus group, or that nobody set it.
        plus_group=True if span.get("plusgroup") == ages[-1] else None,
        warnings=tuple(warnings),
    )


def _totals(path: Path, name: str, slots: Mapping[str, RValue], at_age: Records) -> Records | None:
    """The reported catch and landings, against which the units at age are checked."""
    years = {int(cell.value): cell for cell in at_age.columns["year"]}
    columns, scales = {}, {}
    for slot in ("catch", "landings"):
        values = slots[slot].numbers().tolist() if slot in slots else []
        if any(value > 0 for value in values):
            labels = list(slots[slot].attributes["dimnames"].elements().values())[1].strings()
            by_year = dict(zip(map(int, labels), values, strict=True))
            columns[slot] = [
                Cell(by_year.get(year, math.nan), Part(path, year, f"{name}@{slot}")) for year in years
            ]
            scales[slot] = _TONNES.get(_unit(slots[slot]), 1.0)
    return Records(path, {"year": list(years.values()), **columns}, scales) if columns else None


def _check_harvest(place: str, unit: str, warnings: list[Caveat]) -> None:
    if unit in ("", "na"):
        warnings.append(
            note(
                "harvest_unit_assumed",
                "The FLStock gives no unit for its harvest; it was taken to be F, not a harvest rate.",
            )
        )
    elif unit != "f":
        kind = "a harvest rate (`hr`)" if unit == "hr" else f"in the unit `{unit}`"
        raise InputError(
            place,
            f"the harvest is {kind}, not an instantaneous F",
            "In R, convert it to F and set its units to 'f'.",
        )


def _unit(quant: RValue) -> str:
    return "".join(quant.labels("units")).lower().replace(" ", "")


def _matrix(path: Path, slot: str, quant: RValue) -> Matrix:
    place, shape = f"{path}, {slot}", [int(size) for size in quant.attributes["dim"].numbers()]
    for size, (things, cure) in zip(shape[2:], _DIMENSIONS, strict=False):
        if size > 1:
            problem = f"the stock has {size} {things}, and only one is supported"
            raise InputError(place, problem, f"In R, reduce it to one, as with {cure}.")
    check_ages(shape[0], place)
    check_years(shape[1], place)
    (measure, first), (_, second), *_ = quant.attributes["dimnames"].elements().items()
    if measure.lower().startswith("len") or not all(label.isdigit() for label in first.strings()):
        raise InputError(
            place, f"the stock is structured by `{measure}`, not by whole ages", "Use an assessment by age."
        )
    ages, years = ([int(label) for label in labels.strings()] for labels in (first, second))
    values = quant.numbers().reshape(len(years), len(ages)).tolist()
    if any(math.isinf(value) for row in values for value in row) and not slot.endswith(".wt"):
        raise InputError(place, "there is an infinite value", "Correct it, or set it to NA.")
    cells = [
        [Cell(value if math.isfinite(value) else math.nan, Part(path, year, slot)) for value in row]
        for year, row in zip(years, values, strict=True)
    ]
    return Matrix(
        path, years, ages, cells, scale=flr_scale(_KINDS.get(slot.rpartition(".")[2], ""), _unit(quant))
    )
