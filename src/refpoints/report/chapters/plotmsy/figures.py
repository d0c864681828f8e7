"""Figures of PlotMSY's curves, points and risk."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from refpoints.report.chapters.estimate_tables import model_label
from refpoints.report.chapters.recruitment.figures import plot_pairs
from refpoints.report.model.content import Figure
from refpoints.report.model.quantities import literal
from refpoints.report.plotting import scales, style
from refpoints.report.plotting.canvas import Canvas, Panel, Scale
from refpoints.stock import Series
from refpoints.text import Text

Tables = Mapping[str, pd.DataFrame]
Marks = Sequence[tuple[Text, float]]
WEIGHTINGS = {
    "equal": Text("Equal"),
    "harmonic_mean": Text("Harmonic mean"),
    "aic": Text("AIC"),
    "by_hand": Text("By hand"),
}
_BEST: dict[str, Any] = {"color": style.INK, "linestyle": (0, (1.2, 1.2)), "linewidth": 1}
_DOTS: dict[str, Any] = {"color": style.GREY, "linestyle": "", "marker": "o", "mew": 0}
_BANDS = Text(
    "The thick line is the median, the bands hold 50% and 90% of the draws, and any thin lines are single "
    "draws. The dotted line is the deterministic result, where there is one."
)


def models(tables: Tables) -> list[str]:
    return tables["convergence"].model.tolist()


def model_legend(names: Sequence[str]) -> list[tuple[Text, dict[str, Any]]]:
    return [(model_label(model), style.model_line(model)) for model in names]


def _curve(tables: Tables, model: str, quantity: str) -> pd.DataFrame:
    curves = tables["curves"]
    return curves[(curves.model == model) & (curves.quantity == quantity)]


def _fan(panel: Panel, curve: pd.DataFrame, model: str) -> None:
    colour = style.model_line(model)["color"] if model else style.BLUE
    panel.band(curve.x, curve.p05, curve.p95, colour)
    panel.band(curve.x, curve.p25, curve.p75, colour)
    for _, hair in curve.filter(like="draw").items():
        panel.axes.plot(curve.x, hair, color=colour, lw=0.25)
    panel.axes.plot(curve.x, curve.p50, color=colour, lw=1.8)
    panel.axes.plot(curve.x, curve.deterministic, **_BEST)


def fits(tables: Tables) -> Figure:
    def draw(canvas: Canvas) -> None:
        pairs, names = tables["pairs"], models(tables)
        axes = [(scales.ssb(pairs.ssb), scales.recruits(pairs.recruits))] * len(names)
        for panel, model in zip(canvas.panels(axes, columns=3, height=1.5), names, strict=True):
            curve = _curve(tables, model, "recruits")
            _fan(panel, curve, model)
            plot_pairs(panel, pairs, **_DOTS)
            panel.title(model_label(model))
            panel.limits(right=curve.x.max(), top=1.06 * pairs.recruits.max())

    return Figure(
        "figure-plotmsy-fits",
        Text("The stock–recruit pairs and PlotMSY's curves. {bands}", bands=_BANDS),
        Text("Scatter plots of recruits against SSB, with the posterior band of each curve."),
        draw,
    )


def equilibria(tables: Tables, series: Series | None) -> Figure:
    return Figure(
        "figure-plotmsy-equilibria",
        Text(
            "Equilibrium yield and SSB of each curve. {bands} Any points are years of the assessment.",
            bands=_BANDS,
        ),
        Text("Line charts of equilibrium yield and SSB against F, with bands, for each curve."),
        partial(_draw_equilibria, tables, series),
    )


def _draw_equilibria(tables: Tables, series: Series | None, canvas: Canvas) -> None:
    titles = {"landings": Text("Yield"), "ssb": Text("SSB")}
    cases = [(model, name, _curve(tables, model, name)) for model in models(tables) for name in titles]
    axes = [(scales.FISHING, scales.amount(name, titles[name], curve.p75)) for _, name, curve in cases]
    right = max(_reach(tables, "Fmsy"), 1.1 * scales.highest(series.fbar if series else []))
    for panel, (model, name, curve) in zip(canvas.panels(axes, columns=2, height=1.3), cases, strict=True):
        _fan(panel, curve, model)
        seen = getattr(series, name, [])
        if series:
            panel.dated(series.fbar, seen, scales.YEAR, series.year, **_DOTS)
        panel.title(model_label(model))
        panel.limits(right=right, top=1.15 * max(scales.highest(curve.p75), scales.highest(seen)))


def _reach(tables: Tables, name: str) -> float:
    """How far an F axis must go to show what lies around a point."""
    rows = tables["summary"]
    return min(
        3 * scales.highest(rows.p50[rows.name == name]) or 2, tables["curves"].query("model == ''").x.max()
    )


def per_recruit(tables: Tables) -> Figure:
    def draw(canvas: Canvas) -> None:
        spr = scales.ratio(Text("SSB per recruit"), Text("{spr_unit}"), _curve(tables, "", "spr").p50)
        shown = {"ypr": Scale(Text("Yield per recruit (kg)")), "spr": spr}
        panels = canvas.panels([(scales.FISHING, scale) for scale in shown.values()], 2, 1.5, above=0.1)
        for panel, name in zip(panels, shown, strict=True):
            curve, right = _curve(tables, "", name), _reach(tables, "F20%")
            _fan(panel, curve, "")
            panel.limits(right=right, top=1.1 * curve.p95[curve.x <= right].max())

    return Figure(
        "figure-plotmsy-per-recruit",
        Text("Yield and SSB per recruit under the drawn biology. {bands}", bands=_BANDS),
        Text("Line charts of yield and SSB per recruit against F, with bands."),
        draw,
    )


def boxes(tables: Tables, marks: Marks) -> Figure:
    return Figure(
        "figure-plotmsy-points",
        Text(
            "PlotMSY's F reference points: the median, a thick bar for 50% of the draws and a thin one for "
            "90%. A bar that runs off the right side has no upper end within the bounds."
        ),
        Text("A box plot of each F reference point."),
        partial(_draw_boxes, tables["summary"], marks),
    )


def _draw_boxes(summary: pd.DataFrame, marks: Marks, canvas: Canvas) -> None:
    rows = summary[
        summary.name.isin(["F0.1", "Fmax", "F35%", "F40%", "Fmsy", "Fcrash"]) & summary.p50.notna()
    ]
    rows = rows.sort_values(
        "name", key=lambda names: names.map({"Fmsy": 1, "Fcrash": 2}).fillna(0), kind="stable"
    )
    legend = model_legend([model for model in rows.model.unique() if model])
    (panel,) = canvas.panels(
        [(scales.FISHING, Scale(Text("")))], height=0.17 * len(rows) + 0.2, legend=legend
    )
    right = 1.08 * scales.highest([*rows.p50, *rows.p75, *rows.p95, *(f for _, f in marks)]) or 1
    for y, row in enumerate(rows.fillna({"p75": right, "p95": right}).to_dict("records")):
        colour = style.model_line(row["model"])["color"] if row["model"] else style.GREY
        panel.axes.plot([row["p05"], row["p95"]], [y, y], color=colour, lw=1)
        panel.axes.plot([row["p25"], row["p75"]], [y, y], color=colour, lw=5, solid_capstyle="butt")
        panel.axes.plot(row["p50"], y, "|", color=style.INK, ms=8)
    panel.axes.set_yticks(range(len(rows)), [canvas.words(literal(name)) for name in rows.name])
    panel.axes.set(xlim=(0, right), ylim=(len(rows) - 0.3, -0.7))
    panel.verticals(marks)


def distributions(tables: Tables) -> Figure:
    return Figure(
        "figure-plotmsy-distributions",
        Text(
            "The distributions of Fmsy and Fcrash, with each curve's part stacked by its weight. Lines mark "
            "the percentiles of the mixture. Draws beyond the right side are not shown."
        ),
        Text("Stacked histograms of Fmsy and Fcrash, coloured by curve."),
        partial(_draw_distributions, tables),
    )


def _draw_distributions(tables: Tables, canvas: Canvas) -> None:
    names, draws, weights = models(tables), tables["draws"], tables["weights"].set_index("weighting")
    shown = weights.index[weights.chosen | (weights.index == "equal")]
    cases = [(scheme, name) for scheme in shown for name in ("Fmsy", "Fcrash")]
    share = Scale(Text("Draws (%)"), 0.01)
    axes = [(Scale(Text("{name} (per year)", name=name)), share) for _, name in cases]
    panels = canvas.panels(axes, columns=2, height=1.1, legend=model_legend(names), above=0.45)
    for panel, (scheme, name) in zip(panels, cases, strict=True):
        finite = draws[name][np.isfinite(draws[name])]
        edges = np.linspace(0, 1.15 * finite.quantile(0.98) if finite.any() else 1, 51)
        edges, below = edges if edges[-1] > 0 else np.linspace(0, 1, 51), np.zeros(50)
        for model in names:
            own = draws[name][draws.model == model].to_numpy()
            top = below + weights[model][scheme] * np.histogram(own, edges)[0] / own.size
            panel.axes.stairs(
                top, edges, baseline=below, fill=True, color=style.model_line(model)["color"], lw=0
            )
            below = top
        panel.limits(right=edges[-1], top=1.05 * below.max())
        row = tables["mixtures"].set_index(["weighting", "name"]).loc[scheme].loc[name]
        panel.verticals([(Text("{p}th", p=p), row[f"p{p:02}"]) for p in (5, 50, 95)])
        panel.axes.set_title(canvas.words(WEIGHTINGS[scheme]), loc="left", pad=19)


def risk(tables: Tables, marks: Marks) -> Figure:
    def draw(canvas: Canvas) -> None:
        table, names = tables["risk"], models(tables)
        legend = [*model_legend(names), (Text("Weighted"), {"color": style.INK, "lw": 1.8})]
        axes = [(scales.FISHING, Scale(Text("Risk (%)"), 0.01))]
        (panel,) = canvas.panels(axes, height=1.5, legend=legend, right=0.45)
        for model, (_, line) in zip([*names, "weighted"], legend, strict=True):
            panel.axes.plot(table.f, table[model], **line)
        panel.limits(right=table.f.max(), top=1.02)
        panel.verticals(marks)
        panel.horizontals([(Text("{p:.0%}", p=0.05), 0.05)])

    return Figure(
        "figure-plotmsy-risk",
        Text("The share of PlotMSY's draws whose equilibrium SSB is below {limit_name}."),
        Text("A line chart of the risk against F, for each curve and for their mixture."),
        draw,
    )
