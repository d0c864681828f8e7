"""EqSim's figures."""

from typing import Any

import pandas as pd

from refpoints.report.model.quantities import LIMIT_NAME, literal
from refpoints.report.plotting import scales, style
from refpoints.report.plotting.canvas import Canvas, Scale
from refpoints.tables import Estimate
from refpoints.text import Text

RUNS: dict[str, tuple[Text, dict[str, Any]]] = {
    "error": (Text("Advice error"), {"color": style.INK}),
    "error_and_trigger": (Text("Advice error and trigger"), {"color": style.ORANGE, "ls": (0, (5, 1.5))}),
    "neither": (Text("No error or trigger"), {"color": style.PURPLE, "ls": (0, (1, 1))}),
    "breakpoint_at_blim": (
        Text("Breakpoint at {limit_name}"),
        {"color": style.SKY, "ls": (0, (5, 1.2, 1, 1.2))},
    ),
}
Rows = dict[str, Estimate]


def _lines(rows: Rows, *names: str) -> list[tuple[Text, float]]:
    return [(literal(name), rows[name].value) for name in names if name in rows]


def _reach(curves: pd.DataFrame, rows: Rows) -> float:
    """An F axis that shows the main points, without a distant one squeezing them."""
    points = [value for _, value in _lines(rows, "Fupper", "F05", "Fp05", "F50", "F50_Blim")]
    wanted = max(1.25 * scales.highest(points), 2.5 * scales.highest(rows["Fmsy"].value))
    return min(wanted, curves.f.max()) or curves.f.max()


def draw_distribution(curves: pd.DataFrame, rows: Rows, blim: float, measure: str, canvas: Canvas) -> None:
    run = curves[curves.run == "error"]
    shown = {measure: Text("Catch") if measure == "catch" else Text("Yield"), "ssb": Text("SSB")}
    # The upper percentiles can be many times the median, which would then be too low to read.
    tops = {name: min(1.05 * run[f"{name}_p95"].max(), 2.2 * run[f"{name}_p50"].max()) for name in shown}
    axes = [(scales.FISHING, scales.amount(name, title, tops[name])) for name, title in shown.items()]
    landings, ssb = canvas.panels(axes, columns=2, right=0.42)
    for panel, name in zip((landings, ssb), shown, strict=True):
        panel.band(run.f, run[f"{name}_p05"], run[f"{name}_p95"], style.GREY)
        panel.band(run.f, run[f"{name}_p25"], run[f"{name}_p75"], style.INK)
        panel.axes.plot(run.f, run[f"{name}_p50"], color=style.INK)
        panel.limits(right=_reach(run, rows), top=tops[name])
    landings.axes.plot(
        run.f, run[f"{measure}_mean"], color=style.VERMILION, linewidth=0.9, linestyle=(0, (2, 1))
    )
    landings.verticals(_lines(rows, "Flower", "Fmsy", "Fupper"))
    ssb.verticals(_lines(rows, "Fmsy"))
    ssb.horizontals([(LIMIT_NAME, blim)])


def draw_probabilities(curves: pd.DataFrame, fmsy: pd.DataFrame, rows: Rows, canvas: Canvas) -> None:
    """The risk to Blim, where there is one, beside the distribution of Fmsy."""
    runs = curves.run[curves.risk_blim.notna()].unique()
    axes = [(scales.FISHING, Scale(Text("Probability")))] * (2 if len(runs) else 1)
    *risk, spread = canvas.panels(axes, 2, 1.5, [RUNS[run] for run in runs], above=0.45, right=0.42)
    for panel in risk:
        for run in runs:
            panel.axes.plot(curves.f[curves.run == run], curves.risk_blim[curves.run == run], **RUNS[run][1])
        panel.limits(right=_reach(curves, rows), top=1.02)
        panel.verticals(_lines(rows, "F05", "Fp05", "F50"))
        panel.horizontals([(Text("{level:.0%}", level=level), level) for level in (0.05, 0.5)])
    spread.axes.plot(fmsy.f, fmsy.probability, color=style.INK)
    spread.limits(right=_reach(curves, rows), top=1.02)
    spread.verticals(_lines(rows, "Fmsy"))


def draw_trajectories(table: pd.DataFrame, canvas: Canvas) -> None:
    """A row for each F: a few replicates' SSB and realised F."""
    axes = [(scales.YEAR, scales.ssb(table.ssb)), (scales.YEAR, Scale(Text("Realised F")))]
    panels = iter(canvas.panels(axes * table.f.nunique(), columns=2, height=1.1))
    for f, rows in table.groupby("f"):
        for name in ("ssb", "realised_f"):
            panel = next(panels)
            panel.axes.plot(rows.pivot(index="year", columns="replicate", values=name), linewidth=0.6)
            panel.limits()
            panel.title(Text("F = {f:g}", f=f))
