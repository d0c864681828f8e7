"""Figures of the steepness analysis: a panel for each curve, and a colour for each fixed steepness."""

import math
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

import pandas as pd
from matplotlib import colormaps

from refpoints.report.chapters.estimate_tables import model_label
from refpoints.report.chapters.recruitment.figures import plot_pairs
from refpoints.report.model.content import Figure
from refpoints.report.model.context import Dossier
from refpoints.report.plotting import scales, style
from refpoints.report.plotting.canvas import Canvas, Panel, Scale
from refpoints.text import Text

Tables = Mapping[str, pd.DataFrame]
Line = dict[str, Any]


def configured(table: pd.DataFrame) -> pd.DataFrame:
    return table[table.biology == "configured"]


def adopted_curve(analysis: Dossier) -> pd.DataFrame | None:
    """The fit whose Fmsy or Bmsy is an adopted point, if one is."""
    adopted = {point.value for point in analysis.selection.points if point.exists}
    for row in analysis.selection.select(method="steepness"):
        if row.name in ("Fmsy", "Bmsy") and row.value in adopted:
            curves = configured(analysis.results["steepness"].tables["curves"])
            return curves[curves.model == row.model]
    return None


def _line(h: float, values: list[float]) -> Line:
    if math.isnan(h):
        return {"color": style.INK, "linestyle": (0, (4, 1.5))}
    return {"color": colormaps["viridis"](0.85 - 0.7 * values.index(h) / max(len(values) - 1, 1))}


def by_steepness(
    canvas: Canvas, every: pd.DataFrame, fits: pd.DataFrame, axes: tuple[Scale, Scale], above: float = 0.3
) -> Iterator[tuple[Panel, list[tuple[Any, Line]]]]:
    """A panel for each curve among `fits`, with each fit's row and line. `every` fit sets the colours."""
    values = sorted(every.fixed_h.dropna().unique())
    legend = [
        (Text("Free h") if math.isnan(h) else Text("h = {h:.10g}", h=h), _line(h, values))
        for h in fits.fixed_h.sort_values().unique()
    ]
    curves = fits.curve.unique()
    panels = canvas.panels([axes] * len(curves), columns=2, height=1.7, legend=legend, above=above)
    for panel, curve in zip(panels, curves, strict=True):
        panel.title(model_label(curve))
        yield panel, [(fit, _line(fit.fixed_h, values)) for fit in fits[fits.curve == curve].itertuples()]


def fitted_curves(tables: Tables) -> Figure:
    return Figure(
        "figure-steepness-fits",
        Text("The stock–recruit pairs, and the curves fitted at each steepness."),
        Text("Scatter plots of recruits against SSB, with a fitted line for each steepness."),
        partial(_draw_fits, tables),
    )


def _draw_fits(tables: Tables, canvas: Canvas) -> None:
    pairs, fits, curves = tables["pairs"], configured(tables["fits"]), configured(tables["curves"])
    axes = (scales.ssb(pairs.ssb), scales.recruits(pairs.recruits))
    for panel, lines in by_steepness(canvas, fits, fits[fits.model.isin(curves.model)], axes):
        plot_pairs(panel, pairs, color=style.GREY, mew=0, ms=3.5)
        for fit, line in lines:
            curve = curves[curves.model == fit.model]
            panel.axes.plot(curve.ssb, curve.recruits, **line)
        panel.limits(right=curves.ssb.max(), top=1.06 * pairs.recruits.max())


def yield_curves(tables: Tables, credible: pd.DataFrame) -> Figure:
    return Figure(
        "figure-steepness-yield",
        Text("Equilibrium yield of each credible fit. A point marks its Fmsy."),
        Text("Line charts of equilibrium yield against F, with a line for each steepness."),
        partial(_draw_yield, tables, credible),
    )


def _draw_yield(tables: Tables, credible: pd.DataFrame, canvas: Canvas) -> None:
    curves = configured(tables["yield"])
    axes = (scales.FISHING, scales.tonnes(Text("Yield"), credible.MSY))
    for panel, lines in by_steepness(canvas, tables["fits"], credible, axes):
        for fit, line in lines:
            curve = curves[curves.model == fit.model]
            panel.axes.plot(curve.f, curve.landings, **line)
            panel.axes.plot(fit.Fmsy, fit.MSY, "o", ms=4.5, color=line["color"])
        panel.limits(right=min(curves.f.max(), 2.5 * credible.Fmsy.max()), top=1.08 * credible.MSY.max())


def by_biology(fits: pd.DataFrame) -> Figure:
    return Figure(
        "figure-steepness-biology",
        Text(
            "Fmsy and Bmsy by steepness, with the chosen years of biology and with the whole series. Lines "
            "join the fits at fixed steepness, and stars mark the free fits. Fits with no interior optimum "
            "are left out."
        ),
        Text("Line charts of Fmsy and Bmsy against steepness, for two curves and two spans of years."),
        partial(_draw_biology, fits[fits.interior_optimum]),
    )


def _draw_biology(fits: pd.DataFrame, canvas: Canvas) -> None:
    groups: list[tuple[Text, Line, pd.DataFrame]] = []
    for (curve, biology), rows in fits.groupby(["curve", "biology"], sort=False):
        line: Line = {"color": style.model_line(curve)["color"], "marker": "o", "ms": 4}
        label = Text("{curve}, chosen years", curve=model_label(curve))
        if biology == "whole":
            line |= {"linestyle": (0, (1.2, 1.2)), "mfc": "white"}
            label = Text("{curve}, whole series", curve=model_label(curve))
        groups.append((label, line, rows))
    h = Scale(Text("Steepness"))
    axes = [(h, Scale(Text("Fmsy (per year)"))), (h, scales.ssb(fits.Bmsy, Text("Bmsy")))]
    legend = [(label, line) for label, line, _ in groups]
    panels = canvas.panels(axes, columns=2, height=1.6, legend=legend, above=0.1)
    for panel, name in zip(panels, ("Fmsy", "Bmsy"), strict=True):
        for _, line, rows in groups:
            fixed, free = rows[rows.fixed_h.notna()], rows[rows.fixed_h.isna()]
            panel.axes.plot(fixed.h, fixed[name], **line)
            star: Line = {**line, "marker": "*", "ms": 8}
            panel.axes.plot(free.h, free[name], **star)
        panel.limits(top=1.1 * scales.highest(fits[name]))
