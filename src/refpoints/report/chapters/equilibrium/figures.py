"""The figures of the equilibrium analysis (Sinclair's Figs. 4 and 6 to 8)."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from refpoints.report.chapters.estimate_tables import model_label
from refpoints.report.model.context import Dossier
from refpoints.report.model.quantities import literal, span
from refpoints.report.plotting import scales, style
from refpoints.report.plotting.canvas import Canvas, Panel, Scale
from refpoints.text import Text

# In grey print, the markers tell scenarios apart.
SCENARIO_LINES: list[dict[str, Any]] = [
    {"color": colour, "marker": marker, "ms": 4.5}
    for colour, marker in zip(
        (style.BLUE, style.VERMILION, style.GREEN, style.ORANGE, style.PURPLE, style.SKY),
        "os^Dv<",
        strict=True,
    )
]
_RECENT_YEARS = 11
_OBSERVED: dict[str, Any] = {"color": style.GREY, "marker": "o", "ms": 2.2, "linestyle": "none"}
_RECENT: dict[str, Any] = {"color": style.INK, "marker": "o", "ms": 2.2, "lw": 0.6}
_YPR = Scale(Text("Yield per recruit (kg)"))


def draw_per_recruit(analysis: Dossier, scenario: str, canvas: Canvas) -> None:
    right = _highest_f(analysis, [scenario])
    curves = _table(analysis, "per_recruit", [scenario], right)
    points = {
        row.name: row.value for row in analysis.selection.select(method="per_recruit", scenario=scenario)
    }
    shown = [
        (_YPR, curves.ypr, ("F0.1", "Fmax")),
        (
            scales.ratio(Text("SSB per recruit"), Text("{spr_unit}"), curves.spr),
            curves.spr,
            ("F20%", "F30%", "F40%"),
        ),
    ]
    panels = canvas.panels([(scales.FISHING, scale) for scale, _, _ in shown], columns=2, height=1.5)
    for panel, (_, values, names) in zip(panels, shown, strict=True):
        panel.axes.plot(curves.f, values, color=style.INK)
        panel.limits(right=right)
        panel.verticals([(literal(name), points[name]) for name in names])


def draw_production(analysis: Dossier, scenario: str, canvas: Canvas) -> None:
    """One scenario's yield and SSB with each curve, under the observed history."""
    right = _highest_f(analysis, [scenario])
    curves = _table(analysis, "curves", [scenario], right)
    rows = analysis.selection.select(method="equilibrium", scenario=scenario)
    value = {(row.model, row.name): row.value for row in rows}
    believed = [row.model for row in rows if row.name == "Fmsy" and row.credible]
    # A curve that is not credible may be far off the scale of those that are.
    scaled = curves[curves.model.isin(believed)] if believed else curves
    shown = {"landings": (Text("Yield"), "MSY"), "ssb": (Text("SSB"), "Bmsy")}
    history = {column: _history(analysis, column) for column in shown}
    top = {column: scales.highest([*scaled[column], *history[column].value]) for column in shown}
    legend = [(model_label(model), style.model_line(model)) for model in curves.model.unique()]
    legend += _history_legend(history["ssb"])
    axes = [
        (scales.FISHING, scales.amount(column, title, top[column])) for column, (title, _) in shown.items()
    ]
    panels = canvas.panels(axes, columns=2, height=1.6, legend=legend, above=0.1)
    for panel, (column, (_, point)) in zip(panels, shown.items(), strict=True):
        for model, curve in curves.groupby("model", sort=False):
            panel.axes.plot(curve.f, curve[column], **style.model_line(model))
        for model in believed:
            colour = style.model_line(model)["color"]
            panel.axes.plot(value[model, "Fmsy"], value[model, point], "o", ms=4.5, color=colour)
        _draw_history(panel, history[column], history["ssb"])
        panel.limits(right=right, top=1.08 * top[column])


def draw_comparison(
    analysis: Dossier, labels: Mapping[str, Text], model: str, observed: bool, canvas: Canvas
) -> None:
    """Yield beside yield per recruit, with a line for each scenario. With no `model`, only the latter."""
    lines = dict(zip(labels, SCENARIO_LINES, strict=False))
    right = _highest_f(analysis, list(labels), model)
    history = _history(analysis, "landings")[: None if observed and model else 0]
    shown = [(_YPR, _table(analysis, "per_recruit", list(labels), right), "ypr", "Fmax", "")]
    if model:
        curves = _table(analysis, "curves", list(labels), right)
        curves = curves[curves.model == model]
        scale = scales.tonnes(Text("Yield"), [*curves.landings, *history.value])
        shown.insert(0, (scale, curves, "landings", "Fmsy", model))
    legend = [*((labels[name], line) for name, line in lines.items()), *_history_legend(history)]
    axes = [(scales.FISHING, scale) for scale, *_ in shown]
    panels = canvas.panels(axes, columns=2, height=1.8, legend=legend, above=0.1)
    _draw_history(panels[0], history, history)
    for panel, (_, table, column, point, of) in zip(panels, shown, strict=True):
        for name, line in lines.items():
            curve = table[table.scenario == name]
            method = "equilibrium" if of else "per_recruit"
            f = analysis.selection.one(method=method, scenario=name, model=of, name=point).value
            peak = curve[column].max()
            panel.axes.plot(curve.f, curve[column], color=line["color"])
            panel.axes.plot(f, peak, **line)
        panel.limits(right=right)


def _table(analysis: Dossier, name: str, scenarios: list[str], right: float) -> pd.DataFrame:
    """The scenarios' rows up to a little beyond the end of the axis."""
    table = analysis.results["equilibrium"].tables[name]
    return table[table.scenario.isin(scenarios) & (table.f <= 1.1 * right)]


def _highest_f(analysis: Dossier, scenarios: list[str], model: str | None = None) -> float:
    """An end for the F axis that shows the points and the history, without a distant point squeezing them."""
    result = analysis.results["equilibrium"]
    rows = [
        row
        for row in result.estimates
        if row.scenario in scenarios and (not model or row.model in ("", model))
    ]
    f = {
        name: scales.highest([row.value for row in rows if row.name == name])
        for name in ("Fmsy", "Fmax", "Fcrash", "F0.1")
    }
    near = max(3 * f["F0.1"], 1.05 * scales.highest(_history(analysis, "ssb").f), 0.1)
    far = max(1.5 * f["Fmsy"], 1.2 * f["Fmax"], 1.1 * f["Fcrash"])
    return min(max(near, min(far, 2 * near), 1.1 * f["Fmsy"]), result.tables["per_recruit"].f.max())


def _history(analysis: Dossier, column: str) -> pd.DataFrame:
    """The years that have both an F and a value of a column of the series."""
    series = analysis.stock.series
    if series is None:
        return pd.DataFrame(np.empty((0, 3)), columns=["year", "f", "value"])
    return pd.DataFrame({"year": series.year, "f": series.fbar, "value": getattr(series, column)}).dropna()


def _history_legend(history: pd.DataFrame) -> list[tuple[Text, dict[str, Any]]]:
    parts = ((history.year[:-_RECENT_YEARS], _OBSERVED), (history.year[-_RECENT_YEARS:], _RECENT))
    return [
        (Text("Observed, {years}", years=span(years.to_numpy())), line) for years, line in parts if len(years)
    ]


def _draw_history(panel: Panel, history: pd.DataFrame, named: pd.DataFrame) -> None:
    """The last years, as the legend of `named` gives them, are joined to show the trend."""
    recent = history.year.isin(named.year[-_RECENT_YEARS:])
    for part, line in ((history[~recent], _OBSERVED), (history[recent], _RECENT)):
        panel.dated(part.f, part.value, scales.YEAR, part.year, zorder=3, **line)


def draw_risk(risk: pd.DataFrame, canvas: Canvas) -> None:
    # The last few percentiles can lie far out, and would squeeze the rest.
    body = risk[risk.probability <= 0.9]
    probability = Scale(Text("Probability"))
    axes = [
        (Scale(Text("Fmsy (per year)")), probability),
        (scales.ssb(body.Bmsy, Text("Bmsy")), probability),
    ]
    legend = [(model_label(model), style.model_line(model)) for model in risk.model.unique()]
    panels = canvas.panels(axes, columns=2, height=1.45, legend=legend, above=0.1, right=0.42)
    for panel, name, level in zip(panels, ("Fmsy", "Bmsy"), (0.2, 0.8), strict=True):
        for model, curve in risk.groupby("model", sort=False):
            panel.axes.plot(curve[name], curve.probability, **style.model_line(model))
        panel.limits(right=1.2 * scales.highest(body[name]), top=1)
        panel.horizontals([(Text("{level:.0%}", level=level), level)])
