"""Fill the gaps in the weights at age, and say what the fills add to SSB and catch."""

import numpy as np

from refpoints.arrays import Bools, Floats
from refpoints.ingest.assemble.grid import Grid
from refpoints.ingest.assemble.series import spawning_and_caught
from refpoints.ingest.raw import WEIGHTS
from refpoints.text import Caveat, Text, caution, note

# Shares of a year's total that are worth a note, and a caution.
_NOTICED, _LARGE = 0.005, 0.05


def fill_weights(grid: Grid, count: int, warnings: list[Caveat]) -> None:
    """In the first `count` years, where a weight is zero or missing."""
    values = {name: array[:count] for name, array in grid.values.items()}
    fished = values["f"] > 0
    needed = {"stock_weight": values["maturity"] > 0, "catch_weight": fished}
    needed |= {"landings_weight": fished & (values["landed_fraction"] > 0)}
    given = {name: values[name].copy() for name in WEIGHTS if name in values}
    for name in given:
        _fill_weight(grid, name, given, needed[name], warnings)
    grid.values.setdefault("landings_weight", grid.values["catch_weight"])
    filled = {name: ~(weight > 0) & needed[name] for name, weight in given.items()}
    # The readers have already named the ages to which they extended a table.
    for extended in (warning.values for warning in warnings if warning.code == "old_ages_repeated"):
        if (name := extended["column"]) in (*given, "maturity", "f"):
            filled[name] = filled.get(name, np.zeros_like(fished)) | (grid.ages > extended["own"])
    if "n" in values and grid.years is not None:
        warnings += [
            one for name, cells in filled.items() if cells.any() for one in _effect(grid, name, cells)
        ]


def _fill_weight(
    grid: Grid, name: str, given: dict[str, Floats], needed: Bools, warnings: list[Caveat]
) -> None:
    weight, file = grid.values[name][: len(needed)], grid.records.path.name
    for other, twin in given.items():
        both = (given[name] > 0) & (twin > 0)
        alike = (both.sum(axis=0) > 1) & (~both | np.isclose(given[name], twin, atol=0)).all(axis=0)
        if (fillable := ~(weight > 0) & (twin > 0) & alike).any():
            np.copyto(weight, twin, where=fillable)
            warnings.append(
                note(
                    "weights_from_twin",
                    "In {file}, zero or missing values of {column} at age {ages} took {other}, which "
                    "equals it in that age's other years.",
                    file=file,
                    column=name,
                    ages=np.unique(grid.ages[fillable.any(axis=0)]),
                    other=other,
                )
            )
    known = weight > 0
    never = ~known.any(axis=0)
    if (fillable := ~known & ~never).any():
        mean = np.where(known, weight, 0).sum(axis=0) / np.maximum(known.sum(axis=0), 1)
        np.copyto(weight, mean, where=fillable)
        warnings.append(
            note(
                "weights_filled",
                "In {file}, zero or missing values of {column} at age {ages} ({count} in all) "
                "took the mean of that age's other years.",
                file=file,
                column=name,
                ages=np.unique(grid.ages[fillable.any(axis=0)]),
                count=fillable.sum(),
            )
        )
    if never.any():
        weight[:, never] = _stand_in(grid, name, needed & never, warnings)[:, never]


def _stand_in(grid: Grid, name: str, needed: Bools, warnings: list[Caveat]) -> Floats:
    """Weights for ages that have none in any year: landings take the catch's, and the catch the stock's."""
    if name == "stock_weight":
        grid.refuse(name, needed, "Fish of this age are mature, so give their weight in at least one year.")
        return np.zeros(needed.shape)
    other = WEIGHTS[WEIGHTS.index(name) - 1]
    if needed.any():
        warnings.append(
            note(
                "weights_borrowed_at_age",
                "{file} has no {column} at age {ages}; {other} was used.",
                file=grid.records.path.name,
                column=name,
                ages=np.unique(grid.ages[needed.any(axis=0)]),
                other=other,
            )
        )
    return grid.values[other][: len(needed)]


def _effect(grid: Grid, name: str, filled: Bools) -> list[Caveat]:
    """What the `filled` cells [year, age] add to the total that the other cells give."""
    assert grid.years is not None
    values = {key: array[: len(filled)] for key, array in grid.values.items()}
    spawning, caught = spawning_and_caught(values)
    if name in ("stock_weight", "maturity"):
        if name == "stock_weight" and "fecundity" in values:
            return []
        total, each = Text("SSB"), spawning * values["maturity"] * values["stock_weight"]
    elif name == "landings_weight":
        total, each = Text("landings"), caught * values["landed_fraction"] * values["landings_weight"]
    else:
        total, each = Text("catch"), caught * values["catch_weight"]
    parts = np.nan_to_num(values["n"] * each)
    added, rest = (parts * filled).sum(axis=1), (parts * ~filled).sum(axis=1)
    # A year that is wholly filled in has no total to raise.
    whole = (rest == 0) & (added > 0)
    rise = np.divide(added, rest, out=np.zeros_like(added), where=rest > 0)
    effects = []
    if whole.any():
        effects.append(
            caution(
                "fill_gives_total",
                "In {years}, the {total} that the table at age gives rests wholly on values of {column} that "
                "were filled in.",
                years=grid.years[: len(filled)][whole],
                total=total,
                column=name,
            )
        )
    if rise.max() > _NOTICED:
        text = Text(
            "The values of {column} that were filled in raise the {total} that the table at age gives by "
            "up to {rise:.1%}, in {year}.",
            column=name,
            total=total,
            rise=rise.max(),
            year=int(grid.years[rise.argmax()]),
        )
        effects.append(
            caution("fill_moves_total", "{text}", text=text)
            if rise.max() > _LARGE
            else note("fill_moves_total_little", "{text}", text=text)
        )
    return effects
