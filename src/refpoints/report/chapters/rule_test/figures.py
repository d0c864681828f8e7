"""The stock and the catch under each option, year by year."""

from typing import Any

import pandas as pd

from refpoints.methods.rule_test.measures import in_percent
from refpoints.report.chapters.option_names import option_label
from refpoints.report.model.context import Dossier
from refpoints.report.model.quantities import literal
from refpoints.report.plotting import scales, style
from refpoints.report.plotting.canvas import Canvas, Panel, Scale
from refpoints.text import Text

_LINES: dict[str, dict[str, Any]] = {
    "rule": {"color": style.BLUE},
    "lower_edge": {"color": style.SKY, "linestyle": (0, (1.2, 1.2))},
    "upper_edge": {"color": style.PURPLE, "linestyle": (0, (5, 1.2, 1, 1.2))},
    "todays_f": {"color": style.VERMILION, "linestyle": (0, (5, 1.5))},
    "no_fishing": {"color": style.GREEN, "linestyle": (0, (8, 1.5))},
}


def draw_years(
    years: pd.DataFrame, points: list[str], tolerance: float, analysis: Dossier, canvas: Canvas
) -> None:
    options, fans = dict(list(years.groupby("option", sort=False))), ("ssb", "landings", "f")
    rule, marks = options["rule"], [(literal(name), analysis.selection.point(name)) for name in points]
    tops = {name: max(scales.highest(years[name]), scales.highest(rule[f"{name}_p95"])) for name in fans}
    tops["ssb"] = max(tops["ssb"], *(value for _, value in marks))
    tops["risk"] = max(scales.highest(years.risk), 1.6 * tolerance)
    titles = [
        scales.ssb(tops["ssb"]),
        scales.tonnes(Text("Landings"), tops["landings"]),
        scales.FISHING,
        Scale(Text("Risk (%)"), 0.01),
    ]
    legend = [(option_label(name, analysis), _LINES[name]) for name in options]
    axes = [(scales.YEAR, title) for title in titles]
    panels = canvas.panels(axes, columns=2, height=1.35, legend=legend, above=0.12, right=0.72)
    for panel, (name, top) in zip(panels, tops.items(), strict=True):
        if name in fans:
            _fan(panel, rule, name)
        # The rule is drawn last, as other lines may lie on it.
        for option, rows in reversed(options.items()):
            panel.axes.plot(rows.year, rows[name], **_LINES[option])
        panel.limits(top=1.05 * top)
    panels[0].horizontals(marks)
    panels[-1].horizontals([(in_percent(tolerance), tolerance)])


def _fan(panel: Panel, rows: pd.DataFrame, name: str) -> None:
    for low, high in (("p05", "p95"), ("p25", "p75")):
        panel.band(rows.year, rows[f"{name}_{low}"], rows[f"{name}_{high}"], style.BLUE)
