"""SSB and the chance of being at the target, year by year."""

from typing import Any

import pandas as pd

from refpoints.report.model.quantities import LIMIT_NAME
from refpoints.report.plotting import scales, style
from refpoints.report.plotting.canvas import Canvas, Scale
from refpoints.text import Text

_LINES: dict[tuple[str, str], tuple[Text, dict[str, Any]]] = {
    ("f", "no_fishing"): (Text("No fishing"), {"color": style.GREEN}),
    ("catch", "highest"): (Text("Highest catch"), {"color": style.BLUE, "linestyle": (0, (5, 1.5))}),
    ("f", "highest"): (Text("Highest F"), {"color": style.PURPLE, "linestyle": (0, (1.2, 1.2))}),
    ("f", "last"): (Text("Last known F"), {"color": style.VERMILION, "linestyle": (0, (5, 1.2, 1, 1.2))}),
}


def draw_years(years: pd.DataFrame, blim: float, target: float, needed: float, canvas: Canvas) -> None:
    courses = {key: years[(years.control == key[0]) & (years.option == key[1])] for key in _LINES}
    courses = {key: rows for key, rows in courses.items() if len(rows)}
    unfished = courses["f", "no_fishing"]
    # A long upper tail must not squeeze the target and the limit together.
    top = max(min(scales.highest(unfished.ssb_p95), 2 * scales.highest(unfished.ssb)), target, blim)
    axes = [(scales.YEAR, scales.ssb(top)), (scales.YEAR, Scale(Text("Chance at the target (%)"), 0.01))]
    legend = [_LINES[key] for key in courses]
    ssb, chance = canvas.panels(axes, columns=2, height=1.7, legend=legend, above=0.12, right=0.6)
    ssb.band(unfished.year, unfished.ssb_p05, unfished.ssb_p95, style.GREEN)
    for key, rows in courses.items():
        ssb.axes.plot(rows.year, rows.ssb, **_LINES[key][1])
        chance.axes.plot(rows.year, rows.p_target, **_LINES[key][1])
    ssb.limits(top=1.05 * top)
    chance.limits(top=1.02)
    ssb.horizontals([(LIMIT_NAME, blim), (Text("Target"), target)])
    chance.horizontals([(Text("{share:.0%}", share=needed), needed)])
