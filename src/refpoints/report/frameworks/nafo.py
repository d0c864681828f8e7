"""NAFO's precautionary approach, and the stock's place on the leaf."""

import math
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from refpoints.report.chapters.estimate_tables import model_label
from refpoints.report.chapters.steepness.figures import by_steepness, configured
from refpoints.report.chapters.steepness.text import GULLAGE
from refpoints.report.frameworks.harvest import harvest_rule, tac_table
from refpoints.report.frameworks.status import Landmarks, latest, leaf, standing, stock_status
from refpoints.report.model.content import (
    Block,
    Column,
    Equation,
    Figure,
    Paragraph,
    See,
    Table,
    Variable,
    cited,
    paragraph,
    sentences,
)
from refpoints.report.model.context import Advice, Dossier
from refpoints.report.model.quantities import rounded
from refpoints.report.plotting import scales, style
from refpoints.report.plotting.canvas import Canvas
from refpoints.tables.result import PER_YEAR
from refpoints.text import Text

_LANDMARKS = Landmarks.of("nafo", ("Bmsy", "Flim"))
_ROLES = {
    "Blim": Text("Limit biomass"),
    "Btrigger": Text("Trigger biomass"),
    "Bmsy": Text("Biomass at MSY"),
    "Flim": Text("Limit F"),
    "Ftarget": Text("Target F"),
}


def advice(analysis: Dossier) -> Advice:
    introduction = Text(
        "The framework of the Northwest Atlantic Fisheries Organization (NAFO) is applied as in {source}. "
        "Below Blim the stock is in the critical zone, and is not fished. From Btrigger it is in the healthy "
        "zone, and is fished at Ftarget. In the cautious zone between them, managers choose F from a "
        "leaf-shaped range.",
        source=GULLAGE,
    )
    rule = harvest_rule(
        analysis,
        Text("The rule's F is the leaf's midrib, a straight line from zero at Blim to Ftarget at Btrigger."),
        Text("There is no harvest rule, because it needs Ftarget, Blim, and a Btrigger above Blim."),
        _LANDMARKS,
    )
    status, (on_fits, by_fit) = _status(analysis), _by_fit(analysis)
    return Advice(
        Text("NAFO's precautionary approach"),
        [paragraph(introduction)],
        Text("Role"),
        _ROLES,
        status,
        [
            stock_status(analysis, status, _LANDMARKS),
            replace(rule, blocks=[*_leaf(analysis), *rule.blocks, on_fits]),
        ],
        [*_choice(analysis), *by_fit, tac_table(analysis)],
        trigger=_LANDMARKS.trigger,
        target=_LANDMARKS.target,
    )


def _choice(analysis: Dossier) -> list[Block]:
    fixed = analysis.settings.fixed
    if (fixed.Flim and fixed.Bmsy) or sum(
        bool(r.credible) for r in analysis.selection.select(name="Fmsy")
    ) < 2:
        return []
    text = Text(
        "Unless they are fixed, Flim and Bmsy come from one credible fit. Where a method ran scenarios, it "
        "is that of the preferred one. Otherwise a steepness analysis comes before any other method, and its "
        "fit of lowest AIC is taken."
    )
    return [paragraph(text)]


def _status(analysis: Dossier) -> Text | None:
    now = latest(analysis)
    return None if now is None else sentences(standing(analysis), _against_leaf(now))


def _against_leaf(now: pd.Series) -> Text | None:
    if not isinstance(now.position, Text):
        return None
    f, lower, upper = (rounded(value, PER_YEAR) for value in (now.fbar, now.f_lower, now.f_upper))
    if math.isclose(now.f_lower, now.f_upper):
        return Text("F was {f}, where the rule gives {rule}.", f=f, rule=upper)
    return Text(
        "F was {f}, which is {position}, the range of F from {lower} to {upper} that is set for that SSB.",
        f=f,
        position=now.position,
        lower=lower,
        upper=upper,
    )


def _leaf(analysis: Dossier) -> list[Block]:
    if leaf(analysis) is None:
        return []
    lead = Text(
        "The leaf follows {equation}, where {x} is 0.25 for the upper edge, 0.5 for the midrib and 0.75 for "
        "the lower edge. F is zero below Blim, and Ftarget above Btrigger.",
        equation=See("equation-leaf"),
        x=Variable("x"),
    )
    equation = Equation(
        "equation-leaf",
        "F == F_target * (u * (1 - x) / (x + u * (1 - 2 * x))), u == (SSB - B_lim) / (B_trigger - B_lim)",
    )
    return [paragraph(lead), equation]


def _by_fit(analysis: Dossier) -> tuple[Paragraph, list[Block]]:
    """What the framework would give with each credible fit of the steepness analysis."""
    believed = [
        row.model for row in analysis.selection.select(method="steepness", name="Fmsy") if row.credible
    ]
    if len(believed) < 2:
        return paragraph(), []
    points = analysis.selection.tables["points_by_fit"]
    points = points[points.model.isin(believed)]
    headers = [Text("Blim ({ssb_unit})"), Text("Btrigger ({ssb_unit})"), Text("Ftarget")]
    compared = points.biology.nunique() > 1
    if compared:
        headers += [Text("{name}, whole series", name=header) for header in headers]
    rows = [
        [model_label(model), *(cell for fit in fits.itertuples() for cell in _cells(fit))]
        for model, fits in points.groupby("model", sort=False)
    ]
    table = Table(
        "table-nafo-fits",
        sentences(
            Text("The points that each credible fit would give, with no value fixed."),
            Text("The last three columns use the biology of the whole series.") if compared else None,
        ),
        [Column(Text("Curve")), *(Column(header, numeric=True) for header in headers)],
        rows,
    )
    now = latest(analysis)
    figure = Figure(
        "figure-leaves",
        sentences(
            Text("The leaf that each credible fit would give."),
            None if now is None else Text("The dotted line is the SSB of {year}.", year=now.period),
        ),
        Text("Leaf-shaped harvest rules, as F against SSB, with one for each curve and steepness."),
        partial(_draw_leaves, analysis, believed),
    )
    own = configured(points)
    spread = Text(
        "The rule depends on the curve and its steepness: the credible fits put Ftarget between "
        "{low} and {high}.",
        low=rounded(own.Ftarget.min(), PER_YEAR),
        high=rounded(own.Ftarget.max(), PER_YEAR),
    )
    lead = cited(spread, table.key, figure.key)
    return paragraph(lead), [table, figure]


def _cells(fit: pd.Series) -> list[Text]:
    return [rounded(fit.Blim), rounded(fit.Btrigger), rounded(fit.Ftarget, PER_YEAR)]


def _draw_leaves(analysis: Dossier, models: list[str], canvas: Canvas) -> None:
    fits, now = configured(analysis.results["steepness"].tables["fits"]), latest(analysis)
    leaves = configured(analysis.selection.tables["leaves_by_fit"])
    leaves = leaves[leaves.model.isin(models)]
    right = 1.1 * max(leaves.ssb.max(), 0 if now is None else now.ssb)
    axes = (scales.ssb(right), scales.FISHING)
    for panel, lines in by_steepness(canvas, fits, fits[fits.model.isin(models)], axes):
        for fit, line in lines:
            leaf = leaves[leaves.model == fit.model]
            panel.band(leaf.ssb, leaf.f_lower, leaf.f_upper, line["color"])
            panel.axes.plot([*leaf.ssb, right], np.pad(leaf.f, (0, 1), mode="edge"), **line)
        if now is not None:
            panel.axes.axvline(now.ssb, color=style.INK, linewidth=0.8, linestyle=":")
        panel.limits(right=right, top=1.08 * leaves.f.max())
