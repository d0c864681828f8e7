"""The stock–recruit pairs, and the curves fitted to them."""

from typing import Any

import pandas as pd

from refpoints.report.chapters.estimate_tables import model_label
from refpoints.report.model.quantities import LIMIT_NAME
from refpoints.report.plotting import scales, style
from refpoints.report.plotting.canvas import Canvas, Panel, Scale
from refpoints.tables import Result
from refpoints.text import Text

ACF_SCALES = Scale(Text("Lag (years)"), whole=True), Scale(Text("Autocorrelation"))


def pair_scales(pairs: pd.DataFrame) -> tuple[Scale, Scale]:
    return scales.ssb(pairs.ssb), scales.recruits(pairs.recruits)


def plot_pairs(panel: Panel, pairs: pd.DataFrame, **look: Any) -> None:
    dots = {"marker": "o", "linestyle": "none"} | look
    panel.dated(pairs.ssb, pairs.recruits, scales.YEAR_CLASS, pairs.year_class, **dots)


def draw_pairs(panel: Panel, pairs: pd.DataFrame) -> None:
    """The pairs, open where they were not fitted, on axes that hold them all."""
    for used, rows in pairs.groupby("used"):
        fill = style.INK if used else "none"
        plot_pairs(panel, rows, color=style.INK, mfc=fill, mew=0.5, ms=2.4, alpha=0.75)
    panel.limits(right=1.1 * pairs.ssb.max(), top=1.08 * pairs.recruits.max())


def draw_curves(result: Result, models: list[str], blim: float, canvas: Canvas) -> None:
    pairs, curves = result.tables["pairs"], result.tables["curves"]
    panels = canvas.panels([pair_scales(pairs)] * len(models), columns=3, height=1.4, above=0.42)
    for panel, model in zip(panels, models, strict=True):
        curve, line = curves[curves.model == model], style.model_line(model)
        panel.band(curve.ssb, curve.lower, curve.upper, line["color"])
        draw_pairs(panel, pairs)
        panel.axes.plot(curve.ssb, curve.recruits, **line)
        panel.verticals([(LIMIT_NAME, blim)])
        panel.axes.set_title(canvas.words(model_label(model)), loc="left", pad=19)


def draw_overview(result: Result, lines: list[tuple[Text, float]], height: float, canvas: Canvas) -> None:
    """Every curve in one panel, without its band, and the biomass points in `lines`."""
    pairs, curves = result.tables["pairs"], result.tables.get("curves", pd.DataFrame({"model": []}))
    legend = [(model_label(model), style.model_line(model)) for model in curves.model.unique()]
    (panel,) = canvas.panels([pair_scales(pairs)], height=height, legend=legend)
    draw_pairs(panel, pairs)
    for model, curve in curves.groupby("model", sort=False):
        panel.axes.plot(curve.ssb, curve.recruits, **style.model_line(str(model)))
    panel.verticals(lines)


def draw_bounds(panel: Panel, acf: pd.DataFrame) -> None:
    """The axis of an autocorrelation, with the bounds for independent residuals."""
    panel.axes.axhline(0, color=style.GREY, linewidth=0.6)
    for side in (-1, 1):
        panel.axes.axhline(side * acf.bound.iloc[0], color=style.GREY, linewidth=0.6, linestyle=(0, (3, 2)))
    panel.axes.set_ylim(-1, 1)


def draw_residuals(residuals: pd.DataFrame, acf: pd.DataFrame, canvas: Canvas) -> None:
    models, residual = residuals.model.unique(), Scale(Text("Log residual"))
    by_year, by_ssb, by_lag = canvas.panels(
        [(scales.YEAR_CLASS, residual), (scales.ssb(residuals.ssb), residual), ACF_SCALES],
        columns=3,
        height=1.4,
        legend=[(model_label(model), style.model_line(model)) for model in models],
        above=0.1,
    )
    for panel in (by_year, by_ssb):
        panel.axes.axhline(0, color=style.GREY, linewidth=0.6)
    draw_bounds(by_lag, acf)
    by_year.axes.locator_params(axis="x", nbins=3)
    years = range(residuals.year_class.min(), residuals.year_class.max() + 1)
    for model in models:
        own, lags = residuals[residuals.model == model], acf[acf.model == model]
        line: dict[str, Any] = style.model_line(model) | {"marker": "o", "markersize": 1.5, "linewidth": 0.8}
        by_year.axes.plot(years, own.set_index("year_class").residual.reindex(years), **line)
        by_ssb.dated(own.ssb, own.residual, scales.YEAR_CLASS, own.year_class, **line | {"linestyle": "none"})
        by_lag.axes.plot(lags.lag, lags.rho, **line)
