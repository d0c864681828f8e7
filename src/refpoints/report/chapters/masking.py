"""Sinclair's simulation of a hidden stock–recruit relation (his Figs. 1 to 3)."""

import math
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any

import pandas as pd

from refpoints.registry.curves import model_name
from refpoints.report.chapters.equilibrium.figures import SCENARIO_LINES
from refpoints.report.chapters.equilibrium.text import SINCLAIR
from refpoints.report.chapters.estimate_tables import Columns, by_columns
from refpoints.report.model.content import (
    Block,
    Column,
    Equation,
    Figure,
    Table,
    Variable,
    cited,
    paragraph,
)
from refpoints.report.model.context import Chapter, Dossier
from refpoints.report.model.quantities import interval, rounded, with_unit
from refpoints.report.plotting import scales, style
from refpoints.report.plotting.canvas import Canvas, Scale
from refpoints.tables import Estimate, Result
from refpoints.tables.result import PER_YEAR, SSB
from refpoints.text import Text


def chapter(analysis: Dossier) -> Chapter:
    result = analysis.results["masking"]
    levels = result.tables["levels"].sort_values(["f", "sigma"])
    for name in ("detected", "mean_yield"):
        levels[name] = [result.one(scenario=level, name=name).value for level in levels.scenario]
    lead, *details = _results(result, levels)
    return Chapter(
        Text("How a stock–recruit relation can hide"),
        Text("a simulation of how a stock–recruit relation can hide"),
        _methods(analysis, result.tables["design"].iloc[0]),
        [lead],
        details=details,
    )


def _methods(analysis: Dossier, design: pd.Series) -> list[Block]:
    options = analysis.settings.masking
    return [
        paragraph(
            Text(
                "Scattered stock–recruit data do not show that there is no relation ({source}). To see how "
                "well one can hide, a stock was simulated whose recruits truly follow the {model} curve, "
                "with process error {e}: independent and normal, with mean zero.",
                source=SINCLAIR,
                model=model_name(design.model),
                e=Variable("e"),
            )
        ),
        Equation("equation-masking", "R == R(S) * exp(e)"),
        paragraph(
            Text(
                "The stock has the mean biology and selectivity of the data, whatever the scenarios. It "
                "starts from an SSB of {ssb} and is fished at constant F for {years} years. Each level of F "
                "and of process error has {n:,d} replicates, and all levels share their random numbers.",
                ssb=with_unit(design.start_ssb, SSB),
                years=options.years,
                n=options.replicates,
            ),
            Text(
                "The curve was fitted again to each series, which has no sampling error. The relation counts "
                "as detected if the curve's AICc is more than {gap:g} below that of constant recruitment.",
                gap=design.clear_aicc,
            ),
        ),
    ]


def _results(result: Result, levels: pd.DataFrame) -> list[Block]:
    design = result.tables["design"].iloc[0]
    table = _table(result, levels, design)
    pairs = Figure(
        "figure-masking-pairs",
        Text(
            "SSB and recruits in one replicate, at the extremes of F and of process error (sd). The line is "
            "the true curve."
        ),
        Text("Scatter plots of simulated recruits against SSB, around the true curve."),
        partial(draw_pairs, result, _corners(levels)),
    )
    series = Figure(
        "figure-masking-series",
        Text("Recruits, SSB and yield through the same replicate."),
        Text("Line charts of simulated recruits, SSB and yield by year."),
        partial(draw_series, result.tables["series"], _corners(levels)),
    )
    means = Figure(
        "figure-masking-yield",
        Text(
            "The share of replicates in which the relation is detected, and the mean yield of the last {n} "
            "years. The error multiplies recruitment, so a larger one raises its mean.",
            n=int(design.yield_years),
        ),
        Text("Line charts of detection and of mean yield against F, for each level of process error."),
        partial(draw_levels, levels),
    )
    lead = paragraph(
        cited(_detection(levels), table.key, means.key),
        cited(
            Text("This is an illustration, not evidence that the stock follows the curve."),
            pairs.key,
            series.key,
        ),
    )
    return [lead, table, means, pairs, series]


def _detection(levels: pd.DataFrame) -> Text:
    worst, best = (levels.loc[index] for index in (levels.detected.idxmin(), levels.detected.idxmax()))
    if worst.detected == best.detected:
        return Text("The relation is detected in {share:.0%} of the replicates.", share=best.detected)
    return Text(
        "The relation is detected in {high:.0%} of the replicates at best ({best}), and in {low:.0%} at "
        "worst ({worst}).",
        high=best.detected,
        best=level_label(best.f, best.sigma),
        low=worst.detected,
        worst=level_label(worst.f, worst.sigma),
    )


def _table(result: Result, levels: pd.DataFrame, design: pd.Series) -> Table:
    def values(name: str) -> list[Text]:
        return [rounded(row.value, row.unit) for row in rows[name]]

    def shares(name: str) -> list[Text]:
        return [Text("{share:.0%}", share=row.value) for row in rows[name]]

    names = {row.name for row in result.estimates}
    rows = {name: [result.one(scenario=level, name=name) for level in levels.scenario] for name in names}
    cells = [
        (Text("F"), [Text("{f:g}", f=f) for f in levels.f]),
        (Text("Process error (sd)"), [Text("{sigma:g}", sigma=sigma) for sigma in levels.sigma]),
        (Text("Range of SSB"), values("SSB_range")),
        (Text("Detected"), shares("detected")),
        (Text("Refitted Fmsy"), values("refit_Fmsy")),
        (Text("Interval"), [_spread(row) for row in rows["refit_Fmsy"]]),
        (Text("No Fmsy"), shares("no_Fmsy")),
        (Text("Mean yield (t)"), values("mean_yield")),
    ]
    columns: Columns = [(Column(header, numeric=True), column) for header, column in cells]
    caption = Text(
        "The simulated series. The range of SSB is the median of its highest value over its lowest. The "
        "refitted Fmsy is the median, with the 5th to 95th percentiles, of the refits that have one."
    )
    true = (
        Text("The true Fmsy is {f}.", f=rounded(design.true_fmsy, PER_YEAR)) if design.true_fmsy > 0 else None
    )
    return by_columns("table-masking", paragraph(caption, true).text, columns, keep=2)


def _corners(levels: pd.DataFrame) -> list[tuple[float, float]]:
    """(F, process error) at the extremes, with the highest F first, as in the paper."""
    extremes = product((levels.f.max(), levels.f.min()), (levels.sigma.min(), levels.sigma.max()))
    return list(dict.fromkeys(extremes))


def _spread(row: Estimate) -> Text:
    """Results in format 1 hold it as the row's interval."""
    if math.isnan(row.replicate_p05):
        return interval(row)
    return interval(replace(row, lower=row.replicate_p05, upper=row.replicate_p95))


def level_label(f: float, sigma: float) -> Text:
    return Text("F = {f:g}, sd = {sigma:g}", f=f, sigma=sigma)


def _at(table: pd.DataFrame, f: float, sigma: float) -> pd.DataFrame:
    return table[(table.f == f) & (table.sigma == sigma)]


def draw_pairs(result: Result, corners: list[tuple[float, float]], canvas: Canvas) -> None:
    pairs, curve = result.tables["pairs"], result.tables["curve"]
    axes = [(scales.ssb(pairs.ssb), scales.recruits(pairs.recruits))] * len(corners)
    for panel, corner in zip(canvas.panels(axes, columns=2, height=1.15), corners, strict=True):
        own = _at(pairs, *corner)
        panel.axes.plot(curve.ssb, curve.recruits, **style.model_line(result.tables["design"].model[0]))
        panel.axes.plot(own.ssb, own.recruits, "o", ms=2.2, color=style.INK)
        panel.limits(right=curve.ssb.max(), top=1.08 * pairs.recruits.max())
        panel.title(level_label(*corner))


def draw_series(series: pd.DataFrame, corners: list[tuple[float, float]], canvas: Canvas) -> None:
    lines: dict[tuple[float, float], dict[str, Any]] = {
        (f, sigma): {
            "color": style.VERMILION if f == series.f.max() else style.BLUE,
            "linestyle": "solid" if sigma == series.sigma.min() else (0, (2, 1)),
            "lw": 1.1,
        }
        for f, sigma in corners
    }
    shown = {
        "recruits": scales.recruits(series.recruits),
        "ssb": scales.ssb(series.ssb),
        "landings": scales.tonnes(Text("Yield"), series.landings),
    }
    legend = [(level_label(*corner), line) for corner, line in lines.items()]
    axes = [(scales.YEAR, scale) for scale in shown.values()]
    for panel, column in zip(
        canvas.panels(axes, columns=3, height=1.35, legend=legend, above=0.1), shown, strict=True
    ):
        for corner, line in lines.items():
            own = _at(series, *corner)
            panel.axes.plot(own.year, own[column], **line)
        panel.limits(right=series.year.max())


def draw_levels(levels: pd.DataFrame, canvas: Canvas) -> None:
    lines = dict(zip(levels.sigma.unique(), SCENARIO_LINES, strict=False))
    shown = {
        "detected": Scale(Text("Detected (%)"), 0.01),
        "mean_yield": scales.tonnes(Text("Mean yield"), levels.mean_yield),
    }
    legend = [(Text("sd = {sigma:g}", sigma=sigma), line) for sigma, line in lines.items()]
    axes = [(scales.FISHING, scale) for scale in shown.values()]
    for panel, column in zip(
        canvas.panels(axes, columns=2, height=1.35, legend=legend, above=0.1), shown, strict=True
    ):
        for sigma, line in lines.items():
            own = levels[levels.sigma == sigma]
            panel.axes.plot(own.f, own[column], **line)
        panel.limits(right=1.08 * levels.f.max(), top=1.05 if column == "detected" else None)
