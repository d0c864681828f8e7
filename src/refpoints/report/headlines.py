"""The answer in a line, for a run's summary and a notebook. It imports no numerical library."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from refpoints.measures import ssb_name, ssb_words
from refpoints.tables.result import PER_YEAR, Result, rounded
from refpoints.text import Text

Rows = Iterable[Mapping[Any, Any]]
FORECAST = "forecast"
_CLAUSES = {"Blim": ", cut to protect the limit", "change_limit": ", held by the limit on change"}


def _name(row: Mapping[Any, Any]) -> str:
    return "mean " * ("–" in _period(row)) + ssb_name(row.get("ssb_unit", "t"))


def _period(row: Mapping[Any, Any], year: str = "year") -> str:
    first = row.get("first_year", row[year]) if year == "year" else row[year]
    return "–".join(dict.fromkeys(str(int(one)) for one in (first, row[year])))


def zone(status: Rows) -> list[str]:
    return [
        f"Zone: {row['zone']} ({_name(row)} {rounded(row['ssb'])} {unit} in {_period(row)})"
        for row in status
        if row["zone"] and (unit := ssb_words(row.get("ssb_unit", "t")))
    ]


def chance(probability: float | None) -> Text:
    """A whole percentage. Draws cannot show that anything is certain."""
    if probability is not None and probability < 0.01:
        return Text("under {share:.0%}", share=0.01)
    if probability is not None and probability > 0.99:
        return Text("over {share:.0%}", share=0.99)
    return Text("{share:.0%}", share=probability)


def short_chance(probability: float) -> Text:
    """As `chance`, in signs, for which a wide table has room."""
    if math.isnan(probability):
        return Text("{value}", value=None)
    sign = "<" if probability < 0.01 else ">" if probability > 0.99 else ""
    return Text("{sign}{share:.0%}", sign=sign, share=min(max(probability, 0.01), 0.99))


def chances(row: Mapping[Any, Any], side: str, points: Iterable[str]) -> dict[str, float]:
    """By point, the probabilities `below` or `above` that a row of the status has. Older rows have none."""
    found = {name: row.get(f"p_{side}_{name.lower()}") for name in points}
    return {name: p for name, p in found.items() if p is not None and math.isfinite(p)}


def risks(status: Rows, points: Sequence[str]) -> list[str]:
    return [
        f"Probability that {total} in {_period(row, year)} was {side} "
        + "; ".join(f"{name}: {chance(p)}" for name, p in found.items())
        for row in status
        for total, year, side in ((_name(row), "year", "below"), ("F", "f_year", "above"))
        if (found := chances(row, side, points))
    ]


def recent_regime(regimes: Rows) -> list[str]:
    return [
        f"To adopt the recent regime of productivity, add to the stock's config: {{{row['config']}}}"
        for row in regimes
        if row["regime"] == "recent" and row["config"]
    ]


def advised(rows: Callable[[str, str], Rows]) -> Mapping[Any, Any] | None:
    """The one catch to quote: the forecast's first option, or else an index-based rule's.

    `rows` reads a stage's table.
    """
    first = next(iter(rows("catch_options", "options")), None)
    if first and math.isfinite(first["catch"]):
        return {**first, "rule": FORECAST}
    return next((row for row in rows("index_rules", "advice") if row["adopted"]), None)


def until(advice: Mapping[Any, Any]) -> int | None:
    """The second year of advice that stands for two."""
    return int(advice["until"]) if advice.get("until", 0) > advice["year"] else None


def rows_of(results: Mapping[str, Result], stage: str, table: str) -> Rows:
    tables = results[stage].tables if stage in results else {}
    return tables[table].to_dict("records") if table in tables else []


def catch(rows: Callable[[str, str], Rows]) -> list[str]:
    if (row := advised(rows)) is None:
        return []
    if not math.isfinite(row["catch"]):
        return [f"No catch is advised (rule {row['rule']}): {row['reason']}"]
    years = f"each of {row['year']} and {last}" if (last := until(row)) else row["year"]
    amount = f"{years}: {rounded(row['catch'])} t"
    if row["rule"] != FORECAST:
        return [f"Advised catch for {amount} (rule {row['rule']})"]
    clause = _CLAUSES.get(row.get("clause", ""), "")
    what = "Catch under the rule" if row.get("option", "rule") == "rule" else row["option"]
    return [f"{what} in {amount} (F {rounded(row['f'], PER_YEAR)}{clause})"]
