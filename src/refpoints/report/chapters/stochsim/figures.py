"""Yield and risk in the simulations, by harvest rate."""

from typing import Any

import pandas as pd

from refpoints.report.model.quantities import LIMIT_NAME, literal
from refpoints.report.plotting import scales, style
from refpoints.report.plotting.canvas import Canvas, Scale
from refpoints.tables import Estimate
from refpoints.text import Text

Rows = dict[str, Estimate]
NOISE: dict[bool, tuple[Text, dict[str, Any]]] = {
    False: (Text("Correlated noise"), {"color": style.INK}),
    True: (Text("White noise"), {"color": style.ORANGE, "ls": (0, (5, 1.5))}),
}


def draw_curves(curves: pd.DataFrame, rows: Rows, blim: float, canvas: Canvas) -> None:
    rate, marks = Scale(Text("Harvest rate")), [(literal(name), rows[name].value) for name in ("Hmsy", "Hpa")]
    shown = {"landings": Text("Mean yield"), "ssb_p05": Text("Low SSB")}
    tops = {"landings": 1.08 * curves.landings.max(), "ssb_p05": min(1.05 * curves.ssb_p05.max(), 6 * blim)}
    axes = [(rate, scales.amount(name, title, tops[name])) for name, title in shown.items()]
    panels = canvas.panels(axes, columns=2, height=1.5, legend=list(NOISE.values()), right=0.42)
    reach = 1.6 * scales.highest([rows[name].value for name in ("Hmsy", "Hpa", "Hpa_white")])
    for panel, name in zip(panels, shown, strict=True):
        for white, (_, line) in NOISE.items():
            panel.axes.plot(curves.rate[curves.white == white], curves[name][curves.white == white], **line)
        panel.limits(right=min(reach, curves.rate.max()) or curves.rate.max(), top=tops[name])
        panel.verticals(marks)
    panels[1].horizontals([(LIMIT_NAME, blim)])
