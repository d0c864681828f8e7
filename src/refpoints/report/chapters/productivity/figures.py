"""The stock against the static points and the moving ones."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import pandas as pd

from refpoints.registry.curves import OWN
from refpoints.report.chapters.estimate_tables import model_label
from refpoints.report.plotting import scales, style
from refpoints.report.plotting.canvas import Canvas, Scale
from refpoints.text import Text

# Dynamic B0 is doubted where more than this share of it is in fish that were alive when the series began.
FROM_START = 0.1
Lines = Sequence[tuple[Text, float]]
_STEPS: dict[str, Any] = {"drawstyle": "steps-mid", "linewidth": 1.1}
_STOCK: dict[str, Any] = {"color": style.INK, "marker": "o", "markersize": 1.5, "linewidth": 1.1, "zorder": 3}
# Each key of the legend, and the columns of `by_year` that it stands for.
_KEYS = (
    (Text("Assessment"), _STOCK, ("ssb", "fbar", "landings")),
    (Text("Dynamic B0"), {"color": style.SKY, "linewidth": 2}, ("dynamic_b0",)),
    (Text("F40%"), _STEPS | {"color": style.GREY}, ("b_f40", "f40", "yield_f40")),
    (Text("F0.1"), _STEPS | {"color": style.PURPLE, "linestyle": (0, (1, 1))}, ("f01",)),
)
# A curve's line may run off an axis that reaches this multiple of all else in its panel.
_FARTHEST = 1.6


class Static(NamedTuple):
    """The static points that are drawn as lines."""

    unfished: Lines
    biomass: Lines
    target_f: Lines
    limit_f: Lines


class _Plot(NamedTuple):
    """It shows `columns` of `by_year`, and a column `of_curves` for each curve."""

    title: Text
    columns: tuple[str, ...]
    of_curves: str = ""
    lines: Lines = ()


def draw_by_year(table: pd.DataFrame, curves: pd.DataFrame, static: Static, canvas: Canvas) -> None:
    """`curves` is the table `by_curve`. A panel is left out if it has no moving point."""
    known = {*table.dropna(axis=1, how="all"), *curves.dropna(axis=1, how="all")}
    plots = [
        _Plot(Text("With and without fishing"), ("ssb", "dynamic_b0"), lines=static.unfished),
        _Plot(Text("SSB and Bmsy"), ("ssb", "b_f40"), "bmsy", static.biomass),
        _Plot(Text("Landings and MSY"), ("landings", "yield_f40"), "msy"),
        _Plot(Text("Fmsy and its proxies"), ("f01", "f40"), "fmsy", static.target_f),
        _Plot(Text("F and Fcrash"), ("fbar",), "fcrash", static.limit_f),
    ]
    plots = [plot for plot in plots if known & {*plot.columns[1:], plot.of_curves}]
    tops = [_top(table, curves, plot) for plot in plots]
    models = {model: _STEPS | style.model_line(model) for model in curves.model.unique()}
    if OWN in models:
        # Its usual black is the stock's here.
        models[OWN] |= {"color": style.ORANGE}
    legend = [(text, line) for text, line, columns in _KEYS if known.intersection(columns)]
    legend += [(model_label(model), line) for model, line in models.items()]
    room = 0.14 + max((canvas.width(text) for plot in plots for text, _ in plot.lines), default=0)
    axes = [(scales.YEAR, _scale(plot, top)) for plot, top in zip(plots, tops, strict=True)]
    shown = table.assign(dynamic_b0=table.dynamic_b0.mask(table.from_start > FROM_START))
    for panel, plot, top in zip(canvas.panels(axes, 2, 1.1, legend, right=room), plots, tops, strict=True):
        if "dynamic_b0" in plot.columns:
            panel.axes.plot(table.year, table.dynamic_b0, color=style.SKY, linewidth=0.6, gid=style.GUIDE)
        for _, line, columns in _KEYS:
            for column in sorted(known.intersection(columns, plot.columns)):
                panel.axes.plot(table.year, shown[column], **line)
        for model, line in models.items() if plot.of_curves else ():
            own = curves[curves.model == model]
            panel.axes.plot(own.year, own[plot.of_curves], **line)
        panel.title(plot.title)
        panel.limits(top=top)
        panel.horizontals(plot.lines)


def _top(table: pd.DataFrame, curves: pd.DataFrame, plot: _Plot) -> float:
    near = max(scales.highest(table[list(plot.columns)]), scales.highest([value for _, value in plot.lines]))
    far = scales.highest(curves[plot.of_curves]) if plot.of_curves else 0
    return 1.08 * (min(max(near, far), _FARTHEST * near) if near else far)


def _scale(plot: _Plot, top: float) -> Scale:
    if "landings" in plot.columns:
        return scales.tonnes(Text("Landings"), top)
    return scales.ssb(top) if "ssb" in plot.columns else scales.FISHING
