"""Points from a stock's own history: a statistic of some years of its SSB, or of its F."""

import math

import numpy as np

from refpoints.arrays import Floats, Ints
from refpoints.config.proxies import Recipe
from refpoints.errors import UnsupportedError
from refpoints.summaries import lowest_recovered_from
from refpoints.tables import Point
from refpoints.tables.result import SSB
from refpoints.text import Text


def by_recipe(recipe: Recipe, unit: str, year: Ints, values: Floats, errors: Floats | None) -> Point:
    """From `values` [year], NaN where unknown, and their log `errors` [draw, year]. The point has no name.

    Every draw uses the same years, since the highest of a noisier series would be higher still.
    """
    known = np.isfinite(values)
    if not known.any():
        raise UnsupportedError(Text("the data hold no such series"), "Add it under `data`.")
    used = np.flatnonzero(known)[_places(recipe, year[known], values[known])]
    value = recipe.multiple * float(_statistic(recipe, values[used]))
    if not value > 0:
        raise UnsupportedError(Text("it comes to zero"), "Choose other years, or another recipe.")
    draws = None
    if errors is not None:
        draws = recipe.multiple * _statistic(recipe, values[used] * np.exp(errors[:, used]))
    return Point("", value, unit, _basis(recipe, year[used], unit), draws=draws)


def _places(recipe: Recipe, year: Ints, values: Floats) -> Ints:
    if recipe.statistic == "max":
        return np.sort(np.argsort(-values, kind="stable")[: recipe.count_of_highest])
    if recipe.statistic == "min":
        return values.argmin(axis=0, keepdims=True)
    if recipe.statistic == "recovery":
        (low,) = lowest_recovered_from(values[None], recipe.level * values.max(keepdims=True))
        if math.isnan(low):
            why = Text("the stock never rose from below to {share:.0%} of its highest", share=recipe.level)
            raise UnsupportedError(why, "Choose another recipe.")
        return (values == low).argmax(axis=0, keepdims=True)
    first, last = recipe.years or (year[0], year[-1])
    places = np.flatnonzero((year >= first) & (year <= last))
    if first < year[0] or last > year[-1]:
        why = Text("the values run only from {first} to {last}", first=year[0], last=year[-1])
        raise UnsupportedError(why, "Choose years within these.")
    if not places.size:
        raise UnsupportedError(Text("no value is known in those years"), "Choose other years.")
    return places


def _statistic(recipe: Recipe, values: Floats) -> Floats:
    """Over the last axis."""
    if recipe.statistic == "geometric_mean":
        with np.errstate(divide="ignore"):
            return np.exp(np.log(values).mean(axis=-1))
    return np.median(values, axis=-1) if recipe.statistic == "median" else values.mean(axis=-1)


def _basis(recipe: Recipe, used: Ints, unit: str) -> Text:
    first, last = recipe.years or (used[0], used[-1])
    words = {"first": first, "last": last, "year": used[0], "years": used, "share": recipe.level}
    texts = _of_ssb(**words) if unit == SSB else _of_f(**words)
    basis = texts["highest" if recipe.statistic == "max" and used.size > 1 else recipe.statistic]
    if recipe.statistic != "max" and used.size < last - first + 1:
        basis = Text("{basis}, from the {n} years with a value", basis=basis, n=used.size)
    if recipe.multiple == 1:
        return basis
    return Text("{basis}, times {multiple:g}", basis=basis, multiple=recipe.multiple)


def _of_ssb(**words: object) -> dict[str, Text]:
    return {
        "mean": Text("The mean SSB of {first}–{last}", **words),
        "median": Text("The median SSB of {first}–{last}", **words),
        "geometric_mean": Text("The geometric mean SSB of {first}–{last}", **words),
        "year": Text("The SSB of {year}", **words),
        "max": Text("The highest SSB, that of {year}", **words),
        "highest": Text("The mean SSB of the highest years, {years}", **words),
        "min": Text("The lowest SSB, that of {year}", **words),
        "recovery": Text(
            "The SSB of {year}, the lowest from which the stock rose to {share:.0%} of its highest", **words
        ),
    }


def _of_f(**words: object) -> dict[str, Text]:
    return {
        "mean": Text("The mean F of {first}–{last}", **words),
        "median": Text("The median F of {first}–{last}", **words),
        "geometric_mean": Text("The geometric mean F of {first}–{last}", **words),
        "year": Text("The F of {year}", **words),
        "max": Text("The highest F, that of {year}", **words),
        "highest": Text("The mean F of the highest years, {years}", **words),
        "min": Text("The lowest F, that of {year}", **words),
    }
