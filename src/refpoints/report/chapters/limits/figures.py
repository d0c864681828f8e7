"""The figures of the candidate biomass limits."""

from collections.abc import Mapping
from functools import partial

from refpoints.limits.year_classes import limit_pairs
from refpoints.report.chapters.recruitment.figures import draw_pairs, pair_scales
from refpoints.report.model.content import Figure
from refpoints.report.model.context import Dossier
from refpoints.report.model.quantities import stated
from refpoints.report.plotting import scales, style
from refpoints.report.plotting.canvas import Canvas, Panel, Scale
from refpoints.tables import Estimate
from refpoints.text import Text

# Each limit that is drawn on the pairs: the curve that it rests on, and that curve's style.
_ON_PAIRS = {
    "BH50": ("BH50", "beverton_holt"),
    "RK50": ("RK50", "ricker"),
    "HS50": ("HS50", "hockey_stick"),
    "NP50": ("NP50", "spline"),
    "Binfl": ("NP50", "spline"),
    "SB90/90": ("SB90/90", "survival"),
}
_ORDER = ("BH50", "RK50", "HS50", "NP50", "Binfl", "P0.1", "SB90/90", "Bloss")


def evidence_of(analysis: Dossier, name: str) -> dict[str, float]:
    table = analysis.results["limits"].tables["evidence"]
    rows = table[table.name == name]
    return dict(zip(rows.measure, rows.value, strict=True))


def candidates_figure(analysis: Dossier, rows: Mapping[str, Estimate]) -> Figure:
    return Figure(
        "figure-limits",
        Text(
            "How each candidate limit arises. Dashed lines lead from the level that defines a limit to its "
            "value, where that lies within the axes. The solid line for SB90/90 is the 90th percentile of "
            "survival. In the last panel, the dotted line is the SSB that counts as a recovery."
        ),
        Text("Eight panels, each with one candidate limit and the curve or series that it comes from."),
        partial(_draw_candidates, analysis, rows),
    )


def profile_figure(analysis: Dossier) -> Figure:
    return Figure(
        "figure-profile",
        Text(
            "Profile likelihood of the hockey stick's breakpoint. The deviance is twice the fall in log "
            "likelihood from the best fit. The interval spans the breakpoints below the dashed line."
        ),
        Text("Line chart of the deviance against the breakpoint, with the cut-off of the interval."),
        partial(_draw_profile, analysis),
    )


def _draw_candidates(analysis: Dossier, rows: Mapping[str, Estimate], canvas: Canvas) -> None:
    pairs, tables = analysis.results["recruitment"].tables["pairs"], analysis.results["limits"].tables
    pairs = pairs.assign(
        used=pairs.year_class.isin(limit_pairs(analysis.stock, analysis.settings).year_class)
    )
    series = analysis.stock.series
    assert series is not None
    other_axes = {
        "P0.1": (scales.ssb(pairs.ssb), Scale(Text("Cumulative share"))),
        "Bloss": (scales.YEAR, scales.ssb(series.ssb)),
    }
    axes = [other_axes.get(name, pair_scales(pairs)) for name in _ORDER]
    panels = dict(zip(_ORDER, canvas.panels(axes, columns=2, height=1.15), strict=True))
    for name, panel in panels.items():
        panel.title(_title(rows[name]))
    for name, (source, model) in _ON_PAIRS.items():
        curve = tables["curves"][tables["curves"].name == source]
        draw_pairs(panels[name], pairs)
        panels[name].axes.plot(curve.ssb, curve.recruits, color=style.model_line(model)["color"])
        if rows[name].exists:
            _lead(panels[name], rows[name].value, evidence_of(analysis, name)["recruits"])

    poor, colour = panels["P0.1"], style.model_line("spline")["color"]
    poor.axes.plot(tables["cumulative"].ssb, tables["cumulative"].share, color=colour)
    poor.limits(right=1.1 * pairs.ssb.max(), top=1.05)
    _lead(poor, rows["P0.1"].value, evidence_of(analysis, "P0.1")["share"])

    history, recovery = panels["Bloss"], evidence_of(analysis, "Bloss")
    history.axes.plot(series.year, series.ssb, color=style.INK, marker="o", markersize=1.2, linewidth=1)
    history.axes.axhline(recovery["recovered"], color=style.GREY, linewidth=0.8, linestyle=":")
    history.limits(top=1.08 * scales.highest(series.ssb))
    if rows["Bloss"].exists:
        _lead(history, recovery["year"], rows["Bloss"].value)


def _title(row: Estimate) -> Text:
    if not row.exists:
        return Text("{name} does not exist", name=row.name)
    return stated(row) if row.credible else Text("{limit}, not credible", limit=stated(row))


def _lead(panel: Panel, x: float, y: float) -> None:
    """Dashes from the y axis to a point, and down to the x axis, within the limits already set."""
    left = panel.axes.get_xlim()[0]
    panel.axes.plot(
        [left, x, x],
        [y, y, 0],
        color=style.INK,
        lw=0.6,
        ls=(0, (3, 2)),
        scalex=False,
        scaley=False,
        gid=style.GUIDE,
    )


def _draw_profile(analysis: Dossier, canvas: Canvas) -> None:
    profile = analysis.results["limits"].tables["profile"]
    cutoff = evidence_of(analysis, "HS50")["profile_cutoff"]
    axes = (scales.ssb(profile.breakpoint, Text("Breakpoint")), Scale(Text("Deviance")))
    (panel,) = canvas.panels([axes], height=1.2, above=0.1, right=0.5)
    panel.axes.plot(profile.breakpoint, profile.deviance, color=style.model_line("hockey_stick")["color"])
    panel.limits(right=1.02 * profile.breakpoint.max(), top=5 * cutoff)
    panel.horizontals([(Text("{level:.0%}", level=analysis.settings.limits.profile_level), cutoff)])
