"""The scenarios of the equilibrium analysis side by side (Sinclair's Table 3 and Figs. 6 and 7)."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from refpoints.registry.curves import model_name
from refpoints.report.chapters.equilibrium.figures import SCENARIO_LINES, draw_comparison
from refpoints.report.chapters.estimate_tables import by_columns, compared
from refpoints.report.model.content import (
    Block,
    Column,
    Figure,
    Table,
    Verbatim,
    cited,
    paragraph,
    sentences,
)
from refpoints.report.model.context import Dossier
from refpoints.report.model.quantities import rounded, with_unit
from refpoints.tables import Estimate
from refpoints.text import Text

# With more scenarios than this, the second table is left to the result files.
_FEW = 12


def comparison(analysis: Dossier, scenarios: list[str], main: str) -> tuple[list[Block], list[Block]]:
    """For the body and the appendix. The scenarios share one curve, and differ in biology and selectivity."""
    if len(scenarios) < 2:
        return [], []
    model = _best_curve(analysis, main)
    rows = [
        row
        for row in analysis.selection.estimates
        if row.scenario in scenarios
        and (row.method, row.model) in (("per_recruit", ""), ("equilibrium", model))
    ]
    tables = [_points_table(rows, model)]
    if len(scenarios) <= _FEW:
        tables.append(_per_recruit_table(analysis, scenarios, model))
    edges = [name for name in scenarios if analysis.settings.scenarios[name].knife_edge_age is not None]
    others = [name for name in scenarios if name not in edges]
    if min(len(edges), len(others)) < 2 and len(scenarios) <= len(SCENARIO_LINES):
        groups = {"figure-scenarios": scenarios}
    else:
        groups = {"figure-scenarios": others, "figure-knife-edges": edges}
    figures = [_figure(analysis, key, names, main, model) for key, names in groups.items() if len(names) > 1]
    parts: list[Table | Figure] = [*tables, *figures]
    lead = paragraph(
        cited(
            Text("The scenarios were compared under the {model} curve.", model=model_name(model))
            if model
            else Text("The scenarios were compared per recruit."),
            *(part.key for part in parts),
        ),
        *(_spread(rows, name) for name in (("F0.1", "Fmsy", "MSY") if model else ("F0.1",))),
    )
    return [lead, parts[0]], [*parts[1:]]


def _best_curve(analysis: Dossier, scenario: str) -> str:
    """The lowest AICc among the curves with a credible Fmsy, or else among all. Empty with no curve."""
    aicc = {row.model: row.value for row in analysis.selection.select(method="recruitment", name="AICc")}
    rows = analysis.selection.select(method="equilibrium", scenario=scenario, name="Fmsy")
    best = min(rows, key=lambda row: (not row.credible, aicc.get(row.model, math.inf)), default=None)
    return "" if best is None else best.model


def _spread(rows: list[Estimate], name: str) -> Text | None:
    found = sorted((row for row in rows if row.name == name and row.exists), key=lambda row: row.value)
    if len(found) < 2:
        return None
    low, high = (with_unit(row.value, row.unit) for row in (found[0], found[-1]))
    if str(low) == str(high):
        return Text("{name} hardly changes.", name=name)
    return Text(
        "{name} runs from {low} ({first}) to {high} ({last}).",
        name=name,
        low=low,
        high=high,
        first=Verbatim(found[0].scenario),
        last=Verbatim(found[-1].scenario),
    )


def _points_table(rows: list[Estimate], model: str) -> Table:
    names = ("Fmsy", "Bmsy", "MSY", "Fcrash") if model else ("F30%", "F40%", "SPR0")
    return compared(
        "table-scenario-points",
        Text("Reference points in each scenario. A dash is a point that does not exist."),
        [replace(row, model="") for row in rows],
        ("F0.1", "Fmax", *names),
        judged="Fmsy" if model else "",
    )


def _per_recruit_table(analysis: Dossier, scenarios: list[str], model: str) -> Table:
    points = analysis.results["equilibrium"].tables["points"]
    points = points[points.model.fillna("").isin(["", model])].set_index(["name", "scenario"])
    columns: list[tuple[Column, list[Text]]] = [
        (Column(Text("Scenario"), prose=True), [Verbatim(name) for name in scenarios])
    ]
    for point in ("F0.1", "Fmax", "Fmsy") if model else ("F0.1", "Fmax"):
        headers = {"spr": Text("SPR at {point}", point=point), "ypr": Text("YPR at {point}", point=point)}
        for column, header in headers.items():
            cells = [rounded(points[column][point, name]) for name in scenarios]
            columns.append((Column(header, numeric=True), cells))
    caption = Text(
        "SSB per recruit (SPR, in {spr_unit}) and yield per recruit (YPR, in kg) at the reference points of "
        "each scenario."
    )
    return by_columns("table-scenario-per-recruit", caption, columns, keep=1)


def _figure(analysis: Dossier, key: str, scenarios: list[str], main: str, model: str) -> Figure:
    shown = _representatives(analysis, scenarios, main, model)
    # The history was fished with the stock's own selectivity, and says nothing of a knife edge.
    edges = all(analysis.settings.scenarios[name].knife_edge_age is not None for name in shown)
    caption = sentences(
        Text("Equilibrium yield with the {model} curve, beside yield per recruit.", model=model_name(model))
        if model
        else Text("Yield per recruit."),
        Text("Each line is a scenario with knife-edged selectivity.")
        if edges
        else Text("Each line is a scenario."),
        Text("Symbols mark Fmsy on the left and Fmax on the right.") if model else Text("Symbols mark Fmax."),
        Text("Of {total} scenarios, {n} that span the range are drawn.", total=len(scenarios), n=len(shown))
        if shown != scenarios
        else None,
    )
    labels: dict[str, Text] = {name: Verbatim(name) for name in shown}
    alt = Text("Line charts against F, with a line for each scenario.")
    return Figure(key, caption, alt, partial(draw_comparison, analysis, labels, model, not edges))


def _representatives(analysis: Dossier, scenarios: list[str], main: str, model: str) -> list[str]:
    """As many as there are line styles: the main one, and others evenly through the order of MSY or SPR0."""
    if len(scenarios) <= len(SCENARIO_LINES):
        return scenarios
    where = {"method": "equilibrium", "name": "MSY"} if model else {"method": "per_recruit", "name": "SPR0"}
    size = {row.scenario: np.nan_to_num(row.value) for row in analysis.selection.select(model=model, **where)}
    ranked = sorted((name for name in scenarios if name != main), key=lambda name: size[name])
    places = np.linspace(0, len(ranked) - 1, len(SCENARIO_LINES) - (main in scenarios))
    chosen = {main, *(ranked[round(place)] for place in places)}
    return [name for name in scenarios if name in chosen]
