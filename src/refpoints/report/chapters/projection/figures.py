"""The projected curves, and the distribution of a random M."""

import pandas as pd

from refpoints.registry.frameworks import Role
from refpoints.report.model.context import Analysis
from refpoints.report.model.quantities import literal
from refpoints.report.plotting import scales, style
from refpoints.report.plotting.canvas import Canvas, Scale
from refpoints.tables import Estimate
from refpoints.text import Text


def draw_curves(curve: pd.DataFrame, case: dict[str, Estimate], analysis: Analysis, canvas: Canvas) -> None:
    shown = {"landings": Text("Yield"), "ssb": Text("SSB")}
    axes = [(scales.FISHING, scales.amount(name, title, curve[name])) for name, title in shown.items()]
    panels = canvas.panels(axes, columns=2, right=0.55)
    for panel, name in zip(panels, shown, strict=True):
        panel.band(curve.f, curve[f"{name}_p05"], curve[f"{name}_p95"], style.INK)
        panel.axes.plot(curve.f, curve[name], color=style.INK)
        panel.limits(right=curve.f.max(), top=1.05 * scales.highest(curve[f"{name}_p95"]))
        panel.verticals([(literal("Fmsy"), case["Fmsy"].value)])
    panels[0].horizontals([(literal("MSY"), case["MSY"].value)])
    borders = analysis.framework.names(Role.LIMIT, Role.TRIGGER)
    limits = [(literal(name), analysis.selection.point(name)) for name in borders]
    panels[1].horizontals([*limits, (literal("Bmsy"), case["Bmsy"].value)])


def draw_mortality(density: pd.DataFrame, canvas: Canvas) -> None:
    lines = {
        "drawn": (Text("As drawn"), {"color": style.GREY}),
        "smoothed": (Text("Smoothed"), {"color": style.INK}),
    }
    axes = [(Scale(Text("M (per year)")), Scale(Text("Density")))]
    (panel,) = canvas.panels(axes, height=1.1, legend=list(lines.values()), above=0.1)
    for _, rows in density.groupby("scenario"):
        for name, (_, line) in lines.items():
            panel.axes.plot(rows.m, rows[name], color=line["color"])
    panel.limits()
