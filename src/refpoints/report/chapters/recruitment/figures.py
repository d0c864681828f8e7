"""The stock–recruit pairs, the curves fitted to them, and their residuals."""

from functools import partial
from typing import Any

import pandas as pd

from refpoints.registry.curves import model_name
from refpoints.report.chapters.estimate_tables import model_label
from refpoints.report.model.content import Figure, See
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


def diagnostics(result: Result, carried: bool) -> tuple[list[Text], Figure]:
    """What the best curve's residuals show. `carried` is whether projections take their autocorrelation."""
    best = min(result.select(name="AICc"), key=lambda row: row.value).model
    acf, spread = (result.tables[name] for name in ("acf", "spread"))
    return (
        [
            *_autocorrelation(acf[acf.model == best].iloc[0], carried),
            _spread(spread[spread.model == best].iloc[0]),
        ],
        Figure(
            "figure-residuals",
            Text(
                "Log residuals by year class and by SSB, and their autocorrelation. A run on one side of "
                "zero is a spell of good or poor recruitment. The autocorrelation of independent residuals "
                "stays between the dashed lines 95% of the time."
            ),
            Text("Each curve's log residuals against year class and SSB, and their autocorrelation by lag."),
            partial(draw_residuals, result.tables["residuals"], acf),
        ),
    )


def _autocorrelation(first_lag: pd.Series, carried: bool) -> list[Text]:
    values = {
        "model": model_name(first_lag.model),
        "rho": float(first_lag.rho),
        "figure": See("figure-residuals"),
    }
    if abs(first_lag.rho) <= first_lag.bound:
        return [
            Text(
                "The residuals of the {model} curve show no clear correlation between consecutive year "
                "classes (ρ = {rho:.2f}; {figure}).",
                **values,
            )
        ]
    found = (
        Text(
            "The residuals of the {model} curve come in runs (ρ = {rho:.2f}; {figure}), which the "
            "calibrated intervals allow for. Resampling does not, and so understates the uncertainty.",
            **values,
        )
        if first_lag.rho > 0
        else Text(
            "The residuals of the {model} curve tend to alternate in sign (ρ = {rho:.2f}; {figure}).",
            **values,
        )
    )
    return [found] if carried else [found, Text("The setting for projections does not follow this estimate.")]


def _spread(row: pd.Series) -> Text:
    if abs(row.correlation) <= row.bound:
        return Text("The size of the residuals shows no clear trend with SSB.")
    if row.correlation > 0:
        return Text("The residuals are larger at high SSB, although the fit assumes one variance throughout.")
    return Text("The residuals are larger at low SSB, although the fit assumes one variance throughout.")
