"""What a method assumed of the future, from its `biology` table."""

import math
from collections.abc import Mapping

import pandas as pd

from refpoints.config import Scenario
from refpoints.config.scenarios import RandomMortality
from refpoints.report.chapters.estimate_tables import Columns, by_columns
from refpoints.report.model.content import Column, Table, Verbatim
from refpoints.report.model.quantities import MISSING, span, whole
from refpoints.text import Text


def years_used(biology: pd.DataFrame, of: str) -> Text | None:
    """The years of `biology` or of `selectivity`; None where the input has no years."""
    first, last = biology[f"{of}_from"].iloc[0], biology[f"{of}_to"].iloc[0]
    return None if math.isnan(first) else span([first, last])


def distinct_scenarios(biology: pd.DataFrame, main: str) -> list[str]:
    """One scenario of each set with the same means by age: `main` for its own set, or else the first."""
    kept: dict[bytes, str] = {}
    for name, own in biology.groupby("scenario", sort=False):
        means = own.drop(columns=["scenario", "group"], errors="ignore").to_numpy(float).tobytes()
        if means not in kept or name == main:
            kept[means] = str(name)
    return list(kept.values())


def scenario_table(key: str, scenarios: Mapping[str, Scenario], biology: pd.DataFrame) -> Table:
    """The scenarios as a deterministic method takes them."""
    used = {name: biology[biology.scenario == name] for name in scenarios}
    edges = {name: one.knife_edge_age for name, one in scenarios.items()}
    files = [
        Verbatim(one.at_age.name) if one.at_age else Text("the stock's own") for one in scenarios.values()
    ]
    # A knife edge replaces the selectivity of any years.
    selectivity = [
        years_used(used[name], "selectivity") if edges[name] is None else None for name in scenarios
    ]
    columns: Columns = [
        (Column(Text("Scenario")), [Verbatim(name) for name in scenarios]),
        (Column(Text("At-age data")), files),
        (Column(Text("Mean biology of")), [years_used(own, "biology") or MISSING for own in used.values()]),
        (Column(Text("Mean selectivity of")), [years or MISSING for years in selectivity]),
        (
            Column(Text("Knife edge at age"), numeric=True),
            [MISSING if age is None else whole(age) for age in edges.values()],
        ),
        (
            Column(Text("Natural mortality"), prose=True),
            [_mortality(one, used[name].m) for name, one in scenarios.items()],
        ),
    ]
    return by_columns(key, Text("The scenarios."), columns, keep=2)


def _mortality(scenario: Scenario, m: pd.Series) -> Text:
    if isinstance(scenario.natural_mortality, RandomMortality):
        return Text("random, taken at its mean of {m:sig3}", m=m.iloc[0])
    if scenario.natural_mortality is None:
        return Text("as in the data")
    if m.min() == m.max():
        return Text("{m:g}", m=m.min())
    return Text("by age, between {low:g} and {high:g}", low=m.min(), high=m.max())
