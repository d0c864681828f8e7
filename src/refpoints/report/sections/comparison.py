"""Fmsy, MSY and Bmsy across the methods and curves, and the points of each framework."""

import re
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from refpoints.advice.comparison import QUANTITIES, WIDE
from refpoints.registry.frameworks import FRAMEWORKS
from refpoints.report.chapters.estimate_tables import by_columns, method_label, model_label, verdict
from refpoints.report.frameworks.plain import MAIN_ROLES
from refpoints.report.model.content import (
    Block,
    Column,
    Figure,
    See,
    Table,
    Verbatim,
    cited,
    paragraph,
    sentences,
)
from refpoints.report.model.context import Dossier
from refpoints.report.model.quantities import MISSING, headed, interval, literal, rounded, stated, with_unit
from refpoints.report.plotting import scales, style
from refpoints.report.plotting.canvas import Canvas, Panel, Scale
from refpoints.tables import Point
from refpoints.tables.result import PER_YEAR, SSB, TONNES
from refpoints.text import Caveat, Text, caution

_UNITS = {"Fmsy": PER_YEAR, "MSY": TONNES, "Bmsy": SSB}
FRAMEWORK_NAMES = {name: framework.title for name, framework in FRAMEWORKS.items()}
_STEEPNESS = re.compile(r"_h(free|[\d.]+)$")
# An axis ends at most this many times beyond the highest credible estimate.
_REACH = 2
# In inches.
_WIDTH, _ROW, _BELOW, _GAP = 6.5, 0.18, 0.46, 0.2


def blocks(analysis: Dossier) -> list[Block]:
    return [*_methods(analysis), *_frameworks(analysis)]


def details(analysis: Dossier) -> list[Block]:
    points = framework_points(analysis)
    columns = [
        Column(Text("Framework")),
        Column(Text("Point")),
        Column(Text("Value"), numeric=True),
        Column(Text("Technical basis"), prose=True),
    ]
    rows = [
        [FRAMEWORK_NAMES[row.framework], headed(row), rounded(row.value, row.unit), row.basis]
        for row in points[~points.adopted].itertuples()
    ]
    cases = analysis.selection.tables["comparison"]
    return [
        *([_table(cases)] if cases.Fmsy.count() > 1 else []),
        Table("table-other-frameworks", Text("What the other frameworks would adopt."), columns, rows),
    ]


def disagreement(analysis: Dossier) -> Caveat | None:
    """A caveat, where credible estimates lie far apart."""
    ranges = [_range(row) for row in analysis.selection.tables["spread"].itertuples() if row.wide]
    if not ranges:
        return None
    return caution(
        "methods_disagree",
        "The credible methods and curves disagree widely: {ranges:clauses} ({figure}).",
        ranges=ranges,
        figure=See("figure-comparison"),
    )


def _range(row: pd.Series) -> Text:
    low, high = (with_unit(value, _UNITS[row.name]) for value in (row.lowest, row.highest))
    return Text("{name} runs from {low} to {high}", name=row.name, low=low, high=high)


def _methods(analysis: Dossier) -> list[Block]:
    cases, spread = (analysis.selection.tables[name] for name in ("comparison", "spread"))
    if cases.Fmsy.count() < 2:
        return []
    scenarios = [name for name in cases.scenario.unique() if name in analysis.settings.scenarios]
    wide = [row.name for row in spread.itertuples() if row.wide]
    lead = paragraph(
        cited(
            Text(
                "Among the credible estimates, {ranges:clauses}.", ranges=[*map(_range, spread.itertuples())]
            )
            if len(spread)
            else Text("Too few estimates are credible for the methods and curves to check one another."),
            "figure-comparison",
            "table-comparison",
        ),
        Text(
            "For {names} that is more than a factor of {factor}, so the choice of method and curve matters.",
            names=wide,
            factor=WIDE,
        )
        if wide
        else None,
        Text("Methods that run scenarios are shown for {name} alone.", name=Verbatim(scenarios[0]))
        if scenarios
        else None,
    )
    figure = Figure(
        "figure-comparison",
        sentences(
            Text("Fmsy, MSY and Bmsy by method and curve, with 90% intervals where a method gives them."),
            None if cases.credible.all() else Text("Open grey points are not credible."),
            Text("An arrowhead marks an estimate or interval that runs beyond the axis."),
        ),
        Text("Three dot plots, of Fmsy, MSY and Bmsy, with a row for each method and curve."),
        partial(_draw, cases),
    )
    return [lead, figure]


def case_label(case: pd.Series) -> Text:
    method = method_label(case.method)
    return Text("{method}, {curve}", method=method, curve=model_label(case.model)) if case.model else method


def _cell(case: pd.Series, name: str) -> Text:
    value, lower, upper = (getattr(case, name + end) for end in ("", "_lower", "_upper"))
    number, ends = (
        rounded(value, _UNITS[name]),
        interval(Point(name, value, _UNITS[name], MISSING, lower, upper)),
    )
    return number if ends == MISSING else Text("{number} ({ends})", number=number, ends=ends)


def _table(cases: pd.DataFrame) -> Table:
    rows = list(cases.itertuples())
    headers = {"Fmsy": Text("Fmsy"), "MSY": Text("MSY (t)"), "Bmsy": Text("Bmsy ({ssb_unit})")}
    columns = [
        (Column(Text("Method and curve"), prose=True), [case_label(case) for case in rows]),
        *(
            (Column(header, numeric=True), [_cell(case, name) for case in rows])
            for name, header in headers.items()
        ),
        (Column(Text("Credible")), [verdict(case) for case in rows]),
    ]
    caption = Text("Fmsy, MSY and Bmsy by method and curve, with any 90% intervals in brackets.")
    return by_columns("table-comparison", caption, columns, keep=2)


def _draw(cases: pd.DataFrame, canvas: Canvas) -> None:
    labels = [case_label(case) for case in cases.itertuples()]
    left, height = max(map(canvas.width, labels)) * 0.92 + 0.15, _ROW * len(cases)
    total, step = height + _BELOW + 0.05, (_WIDTH - left) / len(QUANTITIES)
    canvas.figure.set_size_inches(_WIDTH, total)
    for index, name in enumerate(QUANTITIES):
        believed = cases[cases.credible] if cases[name][cases.credible].count() else cases
        farthest = scales.highest(cases[[name, f"{name}_upper"]])
        right = 1.06 * min(farthest, _REACH * scales.highest(believed[name])) or 1
        x = Scale(Text("Fmsy (per year)")) if name == "Fmsy" else scales.amount(name, literal(name), right)
        box = ((left + index * step) / _WIDTH, _BELOW / total, (step - _GAP) / _WIDTH, height / total)
        panel = Panel(canvas, canvas.figure.add_axes(box), x, Scale(literal("")))
        _draw_estimates(panel, cases, name, right)
        panel.axes.set(xlim=(0, right), ylim=(len(cases) - 0.5, -0.5))
        panel.axes.locator_params(axis="x", nbins=3)
        panel.axes.set_yticks(
            range(len(cases)), [canvas.words(text) if index == 0 else "" for text in labels]
        )
        panel.axes.tick_params(axis="y", length=0)


def _draw_estimates(panel: Panel, cases: pd.DataFrame, name: str, right: float) -> None:
    for y in np.flatnonzero(cases.method.ne(cases.method.shift()))[1:]:
        panel.axes.axhline(y - 0.5, color=style.PALE, linewidth=0.5)
    for y, case in enumerate(cases.itertuples()):
        value, lower, upper = (getattr(case, name + end) for end in ("", "_lower", "_upper"))
        if np.isnan(value):
            continue
        colour = style.model_line(_STEEPNESS.sub("", case.model))["color"]
        colour = colour if case.credible else style.GREY
        # An interval with only a lower end is open above.
        upper = np.inf if np.isnan(upper) and not np.isnan(lower) else upper
        panel.axes.plot(
            np.minimum([np.fmin(lower, value), upper], right), [y, y], color=colour, linewidth=1.2
        )
        mark: dict[str, Any] = {
            "color": colour,
            "mfc": colour if case.credible else "white",
            "ms": 4.5,
            "clip_on": False,
        }
        if value <= right:
            panel.axes.plot(value, y, "o", **mark)
        if np.fmax(value, upper) > right:
            panel.axes.plot(right, y, ">", **mark)


def framework_points(analysis: Dossier) -> pd.DataFrame:
    """No rows where the other frameworks would adopt nothing."""
    points = analysis.selection.tables["frameworks"]
    return points if (points.value[~points.adopted] > 0).any() else points.iloc[:0]


def _frameworks(analysis: Dossier) -> list[Block]:
    points = {(row.framework, row.name): row for row in framework_points(analysis).itertuples()}
    if not points:
        return []
    headers = {name: FRAMEWORK_NAMES[name] for name, _ in points}
    headers[analysis.settings.framework] = Text("{framework} (adopted)", framework=analysis.framework.title)
    columns = [[points[name, FRAMEWORKS[name].names(role)[0]] for role in MAIN_ROLES] for name in headers]
    rows = [
        [role, *(stated(point) if point.value >= 0 else MISSING for point in alike)]
        for role, *alike in zip(MAIN_ROLES.values(), *columns, strict=True)
    ]
    table = Table(
        "table-frameworks",
        Text(
            "The main points under each framework. Those in one row play a like part, but are defined "
            "differently. A dash is a point that its rules do not define here."
        ),
        [Column(Text("Role")), *(Column(header, numeric=True) for header in headers.values())],
        rows,
    )
    limits = [point.value for point in (column[0] for column in columns) if point.value > 0]
    lead = (
        Text(
            "Across the frameworks, with nothing fixed in those that were not adopted, {limit_name} runs "
            "from {low} to {high}.",
            low=rounded(min(limits)),
            high=with_unit(max(limits), SSB),
        )
        if len(set(limits)) > 1
        else Text("The other frameworks' rules, with nothing fixed in them, give no other {limit_name}.")
    )
    return [paragraph(cited(lead, table.key, "table-other-frameworks")), table]
