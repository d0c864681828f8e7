"""The stock against its reference points: by year, as a phase plot, and on the harvest rule."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from refpoints.arrays import Floats
from refpoints.report.model.quantities import literal, whole
from refpoints.report.plotting import scales, style
from refpoints.report.plotting.canvas import Canvas, Panel
from refpoints.stock import Stock
from refpoints.tables import Point
from refpoints.tables.result import PER_YEAR, SSB, unit_of
from refpoints.text import Text

Line = dict[str, Any]
_ZONE_OPACITY = 0.11
_PATH: Line = {"color": style.GREY, "marker": "o", "linewidth": 0.5, "mew": 0, "ms": 3.5}
_MARK: Line = {"mec": style.INK, "ms": 7, "ls": "none"}
_FIRST: Line = _MARK | {"marker": "s", "color": "white"}
_LAST: Line = _MARK | {"marker": "o", "color": style.ORANGE}
_ADVISED: Line = _MARK | {"marker": "D", "color": "white", "ms": 5}
_LEAF: Line = {"color": style.BLUE, "linewidth": 7, "alpha": 2 * style.BAND_OPACITY}


@dataclass(frozen=True)
class Marks:
    """The borders of the zones, either of which may be NaN, and the points to draw as lines."""

    limit: float
    trigger: float
    points: Sequence[Point]
    trigger_name: str = ""

    def lines(self, unit: str) -> list[tuple[Text, float]]:
        return [(literal(p.name), p.value) for p in self.points if unit_of(p.name) == unit and p.value > 0]

    def end(self, unit: str, values: Any) -> float:
        """An end for an axis that holds the values and the lines."""
        return 1.08 * scales.highest([*values, *(value for _, value in self.lines(unit))])

    def room(self, canvas: Canvas, *units: str) -> float:
        """The inches that the labels of horizontal lines need."""
        return 0.14 + max((canvas.width(text) for unit in units for text, _ in self.lines(unit)), default=0)

    def shade(self, span: Callable[..., object], end: float) -> None:
        """Where the borders are the wrong way round, the limit prevails, as it does for the status."""
        upper = max(self.trigger, self.limit) if self.limit > 0 and self.trigger > 0 else self.trigger
        zones = (0, self.limit, style.VERMILION), (self.limit, upper, style.ORANGE), (upper, end, style.GREEN)
        for low, high, colour in zones:
            if low < high:
                span(low, high, color=colour, alpha=_ZONE_OPACITY, linewidth=0)


def draw_status_mean(panel: Panel, stock: Stock) -> None:
    """A bar across the years whose mean SSB decides the zone."""
    if stock.series is not None and stock.status_places.size > 1:
        years = stock.series.year[stock.status_places]
        panel.axes.plot(years, [stock.status_ssb] * years.size, color=style.BLUE, linewidth=2.5)


def draw_history(stock: Stock, ends: Floats, marks: Marks, height: float, canvas: Canvas) -> None:
    """`ends` [(lower, upper), (SSB, F), year] are the assessment's intervals, NaN where it has none."""
    series = stock.series
    assert series is not None
    tops = {SSB: marks.end(SSB, scales.with_band(series.ssb, ends[1, 0]))}
    tops[PER_YEAR] = marks.end(PER_YEAR, scales.with_band(series.fbar, ends[1, 1]))
    shown = [(scales.ssb(tops[SSB]), series.ssb, SSB)]
    if np.isfinite(series.fbar).any():
        shown.append((scales.FISHING, series.fbar, PER_YEAR))
    room = marks.room(canvas, *(unit for *_, unit in shown))
    panels = canvas.panels([(scales.YEAR, scale) for scale, *_ in shown], 2, height, above=0.1, right=room)
    for total, (panel, (_, values, unit)) in enumerate(zip(panels, shown, strict=True)):
        panel.band(series.year, ends[0, total], ends[1, total], style.INK)
        panel.axes.plot(series.year, values, color=style.INK, marker="o", markersize=1.5, linewidth=1.1)
        panel.limits(top=tops[unit])
        panel.horizontals(marks.lines(unit))
    draw_status_mean(panels[0], stock)
    marks.shade(panels[0].axes.axhspan, tops[SSB])


def draw_phases(
    history: pd.DataFrame, last: Floats, leaf: pd.DataFrame | None, marks: Marks, canvas: Canvas
) -> None:
    """`history` has the year, ssb and f of two years or more. `last` has the ends of its last intervals."""
    ends = [(history.iloc[0], _FIRST), (history.iloc[-1], _LAST)]
    legend = [(Text("History"), _PATH), *((whole(end.year), mark) for end, mark in ends)]
    panel = _plane(
        canvas, marks, [*history.ssb, last[1, 0]], [*history.f, last[1, 1]], leaf, legend, height=1.8
    )
    ssb, f = history.ssb.iloc[-1], history.f.iloc[-1]
    panel.axes.plot(last[:, 0], [f, f], [ssb, ssb], last[:, 1], color=style.INK, linewidth=1.1, zorder=4)
    panel.dated(history.ssb, history.f, scales.YEAR, history.year, **_PATH)
    for end, mark in ends:
        panel.axes.plot(end.ssb, end.f, clip_on=False, zorder=5, **mark)


def draw_rule(
    rule: pd.DataFrame, now: pd.Series | None, leaf: pd.DataFrame | None, marks: Marks, canvas: Canvas
) -> None:
    line: Line = {"color": style.INK, "linewidth": 2}
    today = []
    if now is not None:
        assessed = (Text("F in {year}", year=now.year), now.fbar, _LAST)
        advised = (Text("Rule, {year}", year=now.period), now.f, _ADVISED)
        today = [(text, now.ssb, f, mark) for text, f, mark in (assessed, advised) if f >= 0]
    legend = [(Text("Harvest rule"), line), *((text, mark) for text, *_, mark in today)]
    rates = [*rule.f, *(f for _, _, f, _ in today)]
    panel = _plane(canvas, marks, rule.ssb, rates, leaf, legend, height=1.4)
    panel.axes.plot([*rule.ssb, marks.end(SSB, rule.ssb)], [*rule.f, rule.f.iloc[-1]], clip_on=False, **line)
    for _, ssb, f, mark in today:
        panel.axes.plot(ssb, f, clip_on=False, zorder=5, **mark)


def _plane(
    canvas: Canvas,
    marks: Marks,
    ssb: Any,
    f: Any,
    leaf: pd.DataFrame | None,
    legend: list[tuple[Text, Line]],
    height: float,
) -> Panel:
    """F against SSB, with the zones, the reference points and any leaf."""
    right = marks.end(SSB, ssb)
    legend = legend if leaf is None else [*legend, (Text("Leaf"), _LEAF)]
    axes = [(scales.ssb(right), scales.FISHING)]
    (panel,) = canvas.panels(axes, height=height, legend=legend, right=marks.room(canvas, PER_YEAR))
    marks.shade(panel.axes.axvspan, right)
    if leaf is not None:
        panel.band(leaf.ssb, leaf.f_lower, leaf.f_upper, style.BLUE)
        panel.axes.plot(leaf.ssb, leaf[["f_lower", "f_upper"]], color=style.BLUE, linewidth=0.8)
    panel.limits(right=right, top=marks.end(PER_YEAR, f))
    panel.verticals(marks.lines(SSB))
    panel.horizontals(marks.lines(PER_YEAR))
    return panel
