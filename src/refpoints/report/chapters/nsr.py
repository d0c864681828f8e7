"""NSR: the non-parametric stock–recruit curve and its MSY points."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import pandas as pd

from refpoints.report.chapters.eqsim.text import WGMG
from refpoints.report.chapters.estimate_tables import model_label
from refpoints.report.chapters.recruitment.figures import ACF_SCALES, draw_bounds, draw_pairs, pair_scales
from refpoints.report.model.content import (
    Block,
    Column,
    Equation,
    Figure,
    See,
    Table,
    Variable,
    cited,
    paragraph,
)
from refpoints.report.model.context import Chapter, Dossier
from refpoints.report.model.quantities import headed, interval, rounded, stated
from refpoints.report.plotting import scales, style
from refpoints.report.plotting.canvas import Canvas
from refpoints.tables import Estimate, Point
from refpoints.text import Text

# A smoothing parameter this large leaves log(R/S) all but straight.
_STRAIGHT = 1e5
Tables = Mapping[str, pd.DataFrame]
BOOTSTRAPS = {"plain": Text("NSR, plain bootstrap"), "stationary": Text("NSR, stationary bootstrap")}
_BAND = {"color": style.INK, "alpha": style.BAND_OPACITY, "linewidth": 6}
_DOTS: dict[str, Any] = {"color": style.INK, "linestyle": (0, (1, 1.5)), "linewidth": 0.9}


def chapter(analysis: Dossier) -> Chapter:
    tables = analysis.results["nsr"].tables
    points = [row for row in analysis.selection.select(method="nsr") if row.unit]
    found = points[0].exists
    finding = (
        Text("NSR gives {points}.", points=[stated(row) for row in points]) if points[0].credible else None
    )
    rejected = Text("Its estimate, {point}, is not credible.", point=stated(points[0]))
    lead = paragraph(_shape(tables), cited(finding or rejected, "table-nsr") if found else None)
    shown: list[Block] = [
        Figure(
            "figure-nsr",
            Text(
                "The NSR curve and the other fitted curves, as recruits and as recruits per spawner. The "
                "band and the dotted lines run from the 5th to the 95th percentile of each bootstrap."
            ),
            Text("Recruits, and recruits per spawner, against SSB, with the NSR curve and its two bands."),
            partial(draw_curves, tables, analysis.results["recruitment"].tables),
        ),
        *([_points(tables, points)] if found else []),
    ]
    return Chapter(
        Text("Non-parametric stock–recruit curve (NSR)"),
        Text("a non-parametric stock–recruit curve"),
        _methods(analysis, tables),
        [lead],
        finding,
        [*shown, *_details(tables, found)],
        points,
    )


def _methods(analysis: Dossier, tables: Tables) -> list[Block]:
    options = analysis.settings.nsr
    return [
        paragraph(
            Text(
                "NSR assumes only that recruits per spawner do not rise with SSB ({source}, Annex 10). In "
                "{equation}, {g} is a penalised cubic spline with {knots} coefficients that cannot rise, "
                "and is straight beyond the data.",
                source=WGMG,
                equation=See("equation-nsr"),
                g=Variable("g"),
                knots=options.knots,
            ),
            Text("Generalised cross-validation (GCV) chose its smoothness; the smoothest is a Ricker curve."),
        ),
        Equation("equation-nsr", "log(R / S) == g(S) + epsilon"),
        paragraph(
            Text(
                "The curve was refitted, and its smoothness chosen again, in {n:,d} resamples of single "
                "residuals (the plain bootstrap) and as many of runs of residuals, {length:.1f} years long "
                "on average (the stationary bootstrap), which keep their autocorrelation.",
                n=options.draws,
                length=float(tables["design"].block_length.iloc[0]),
            ),
            Text(
                "MSY points are those of the equilibrium with mean biology, and with recruitment capped at "
                "{cap:g} times the largest observed.",
                cap=analysis.settings.recruitment.cap,
            )
            if "intervals" in tables
            else None,
        ),
    ]


def _shape(tables: Tables) -> Text:
    df, figure = float(tables["fits"].df.iloc[0]), See("figure-nsr")
    if df < 1.001:
        return Text(
            "Recruits per spawner do not fall with SSB, so NSR is a straight line ({figure}).", figure=figure
        )
    if tables["design"].penalty.iloc[0] >= _STRAIGHT:
        return Text(
            "GCV chose the smoothest curve, so NSR is in effect a Ricker curve ({figure}).", figure=figure
        )
    return Text("GCV chose a curve with {df:.1f} degrees of freedom ({figure}).", df=df, figure=figure)


def _points(tables: Tables, points: list[Estimate]) -> Table:
    cases = [(BOOTSTRAPS[str(name)], rows) for name, rows in tables["intervals"].groupby("bootstrap")]
    cases += [
        (curve_label(str(name)), rows) for name, rows in tables["parametric"].groupby("model", sort=False)
    ]
    columns = [Column(Text("Curve"), prose=True)]
    for point in points[:2]:
        columns += [Column(headed(point), numeric=True), Column(Text("Interval"), numeric=True)]
    columns.append(Column(headed(points[2]), numeric=True))

    def cells(rows: pd.DataFrame) -> list[Text]:
        values = rows.set_index("name")[["value", "lower", "upper"]].T
        found = []
        for point in points:
            value, lower, upper = values[point.name]
            limits = Point(point.name, value, point.unit, Text(""), lower, upper)
            found += [rounded(value, point.unit), interval(limits)]
        return found[:-1]

    caption = Text(
        "MSY points of NSR and of the other curves, with their 5th to 95th percentiles over resampled "
        "residuals. These are not the calibrated intervals."
    )
    return Table("table-nsr", caption, columns, [[label, *cells(rows)] for label, rows in cases])


def _details(tables: Tables, with_yield: bool) -> list[Block]:
    fits = tables["fits"]
    blocks: list[Block] = [
        Table(
            "table-nsr-fits",
            Text(
                "Mean squared log residual (MSE), degrees of freedom (df) and GCV of NSR and of the other "
                "curves. A lower GCV is better."
            ),
            [
                Column(Text("Curve")),
                *(Column(h, numeric=True) for h in (Text("MSE"), Text("df"), Text("GCV"))),
            ],
            [
                [curve_label(model), rounded(mse), Text("{value:.1f}", value=df), rounded(gcv)]
                for model, mse, df, gcv in zip(fits.model, fits.MSE, fits.df, fits.GCV, strict=True)
            ],
        ),
        Figure(
            "figure-nsr-acf",
            Text(
                "Autocorrelation of NSR's residuals, and its mean over the resamples of each bootstrap. "
                "Independent residuals stay between the dashed lines 95% of the time."
            ),
            Text("Three bar charts of autocorrelation against lag."),
            partial(draw_acf, tables["acf"]),
        ),
    ]
    if with_yield:
        caption = Text("Equilibrium landings under NSR and the other curves. The axes follow NSR's curve.")
        alt = Text("Line chart of equilibrium landings against F for each curve.")
        blocks.append(Figure("figure-nsr-yield", caption, alt, partial(draw_yield, tables["yield"])))
    keys = [block.key for block in blocks if isinstance(block, Table | Figure)]
    best = Text(
        "The curve with the lowest GCV is “{curve}”.", curve=curve_label(fits.model[fits.GCV.idxmin()])
    )
    return [paragraph(cited(best, *keys)), *blocks]


def curve_label(model: str) -> Text:
    return Text("NSR") if model == "nsr" else model_label(model)


def _line(model: str) -> dict[str, Any]:
    return style.model_line(model) | {"linewidth": 1.6 if model == "nsr" else 1}


def _legend(models: pd.Series) -> list[tuple[Text, dict[str, Any]]]:
    return [(curve_label(model), _line(model)) for model in models.unique()]


def draw_curves(tables: Tables, parametric: Tables, canvas: Canvas) -> None:
    pairs, curves = parametric["pairs"], tables["curves"]
    plain, stationary = (curves[curves.bootstrap == name] for name in BOOTSTRAPS)
    bands = [(Text("Plain bootstrap"), _BAND), (Text("Stationary bootstrap"), _DOTS)]
    ssb, recruits = pair_scales(pairs)
    left, right = canvas.panels(
        [
            (ssb, recruits),
            (ssb, scales.ratio(Text("R/S"), Text("thousands {per_ssb_unit}"), pairs.recruits / pairs.ssb)),
        ],
        columns=2,
        legend=[*_legend(tables["fits"].model), *bands],
        above=0.1,
    )
    draw_pairs(left, pairs)
    draw_pairs(right, pairs.assign(recruits=pairs.recruits / pairs.ssb))
    for model, curve in parametric["curves"].groupby("model", sort=False):
        left.axes.plot(curve.ssb, curve.recruits, **_line(str(model)))
        right.axes.plot(curve.ssb[1:], (curve.recruits / curve.ssb)[1:], **_line(str(model)))
    for panel, middle, prefix in ((left, "recruits", ""), (right, "survival", "survival_")):
        lower, upper = f"{prefix}lower", f"{prefix}upper"
        panel.band(plain.ssb, plain[lower], plain[upper], style.INK)
        panel.axes.plot(stationary.ssb, stationary[[lower, upper]], **_DOTS)
        panel.axes.plot(plain.ssb, plain[middle], **_line("nsr"))


def draw_acf(acf: pd.DataFrame, canvas: Canvas) -> None:
    titles = {
        "rho": Text("Observed"),
        "plain": Text("Plain bootstrap"),
        "stationary": Text("Stationary bootstrap"),
    }
    panels = canvas.panels([ACF_SCALES] * 3, columns=3, height=1.2)
    for panel, (column, title) in zip(panels, titles.items(), strict=True):
        panel.axes.bar(acf.lag, acf[column], width=0.5, color=style.INK)
        draw_bounds(panel, acf)
        panel.title(title)


def draw_yield(yields: pd.DataFrame, canvas: Canvas) -> None:
    own = yields[yields.model == "nsr"]
    top, right = 1.5 * own.landings.max(), 1.3 * own.f[own.landings > 0.02 * own.landings.max()].max()
    (panel,) = canvas.panels(
        [(scales.FISHING, scales.tonnes(Text("Landings"), top))], legend=_legend(yields.model), above=0.1
    )
    for model, curve in yields.groupby("model", sort=False):
        panel.axes.plot(curve.f, curve.landings, **_line(str(model)))
    panel.limits(right=min(right, own.f.max()), top=top)
