"""StochSim's harvest rates."""

import math
from functools import partial
from typing import Any

import pandas as pd

from refpoints.report.chapters.eqsim.text import WGMG
from refpoints.report.model.content import Block, Column, Equation, Figure, See, Table, Variable, paragraph
from refpoints.report.model.context import Chapter, Dossier
from refpoints.report.model.quantities import LIMIT_NAME, literal, rounded, with_unit
from refpoints.report.plotting import scales, style
from refpoints.report.plotting.canvas import Canvas, Scale
from refpoints.tables import Estimate
from refpoints.tables.result import PER_YEAR, SSB
from refpoints.text import Text

_LABELS = {
    "Hmsy": Text("Hmsy, the rate of highest mean yield"),
    "MSY": Text("Mean yield at Hmsy (t)"),
    "Hpa": Text("Hpa, without a trigger"),
    "Hpa_trigger": Text("Hpa, with the trigger"),
}
Rows = dict[str, Estimate]
NOISE: dict[bool, tuple[Text, dict[str, Any]]] = {
    False: (Text("Correlated noise"), {"color": style.INK}),
    True: (Text("White noise"), {"color": style.ORANGE, "ls": (0, (5, 1.5))}),
}


def chapter(analysis: Dossier) -> Chapter:
    rows = {row.name: row for row in analysis.selection.select(method="stochsim")}
    tables, finding = analysis.results["stochsim"].tables, _finding(rows)
    results: list[Block] = [
        paragraph(
            finding,
            *_contrast(rows),
            Text(
                "{table} and {figure} compare the two kinds of noise.",
                table=See("table-stochsim"),
                figure=See("figure-stochsim"),
            ),
        ),
        _table(rows),
    ]
    figure = Figure(
        "figure-stochsim",
        Text(
            "Long-term mean yield and the 5th percentile of SSB in StochSim, without a trigger. The rates "
            "marked are those with correlated noise."
        ),
        Text("Line charts of mean yield and of low SSB against the harvest rate."),
        partial(
            draw_curves,
            tables["curves"].query("not triggered"),
            rows,
            analysis.results["limits"].point(analysis.framework.limit),
        ),
    )
    judged = [rows[name] for name in ("Hmsy", "Hpa", "Hpa_trigger") if name in rows]
    methods = _methods(analysis, tables["design"].iloc[0])
    return Chapter(
        Text("Harvest rates (StochSim)"),
        Text("harvest-rate simulations (StochSim)"),
        methods,
        results,
        finding,
        [figure],
        judged,
    )


def _rate(row: Estimate) -> Text:
    return rounded(row.value, row.unit or PER_YEAR)


def _finding(rows: Rows) -> Text:
    found = [
        Text("{name} = {value}", name=name, value=_rate(rows[name]))
        for name in ("Hmsy", "Hpa")
        if rows[name].exists
    ]
    if not found:
        return Text("StochSim gives neither Hmsy nor Hpa.")
    return Text("With correlated noise and no trigger, StochSim gives {rates}.", rates=found)


def _contrast(rows: Rows) -> list[Text]:
    hpa, white, sentences = rows["Hpa"], rows["Hpa_white"], []
    if rows["Hmsy"].value > hpa.value:
        sentences.append(
            Text("Hmsy is above Hpa, so without a trigger the rate of highest yield is not precautionary.")
        )
    if white.value - hpa.value > 2 * math.hypot(hpa.mc_error, white.mc_error):
        sentences.append(
            Text(
                "Ignoring the correlations would understate the risk, and raise Hpa to {rate}.",
                rate=_rate(white),
            )
        )
    return sentences


def _table(rows: Rows) -> Table:
    def cell(row: Estimate) -> Text:
        return (
            Text("{value} ({error:sig2})", value=_rate(row), error=row.mc_error)
            if row.mc_error >= 0
            else _rate(row)
        )

    return Table(
        "table-stochsim",
        Text("Harvest rates from StochSim, with Monte Carlo standard errors in brackets."),
        [
            Column(Text("Estimate"), prose=True),
            *(Column(label, numeric=True) for label, _ in NOISE.values()),
        ],
        [
            [label, cell(rows[name]), cell(rows[f"{name}_white"])]
            for name, label in _LABELS.items()
            if name in rows
        ],
    )


def _methods(analysis: Dossier, design: pd.Series) -> list[Block]:
    options = analysis.settings.stochsim
    biomass = (
        (
            Text("the mature biomass")
            if analysis.stock.ssb_measure == "t"
            else Text("the weight of all mature fish")
        )
        if math.isnan(design.first_age)
        else Text("the biomass from age {age}", age=int(design.first_age))
    )
    return [
        paragraph(
            Text(
                "StochSim ({source}) sets each year's catch as a share {h} of {biomass} at the start of the "
                "year, as the assessment sees it ({equation}).",
                source=WGMG,
                h=Variable("H"),
                biomass=biomass,
                equation=See("equation-harvest-rate"),
            ),
            Text(
                "The log assessment error {error} has a standard deviation of {cv:g} and an autocorrelation "
                "of {rho:g}.",
                error=Variable("ε"),
                cv=options.assessment_cv,
                rho=options.assessment_rho,
            ),
            Text(
                "For a year factor on all weights these are {cv:.2f} and {rho:.2f}.",
                cv=design.weight_cv,
                rho=design.weight_rho,
            )
            if design.weight_cv > 0
            else Text("Weights do not vary from year to year."),
            Text(
                "The median autocorrelation of recruitment is {recruitment:.2f}. White noise has the same "
                "variances and no autocorrelation.",
                recruitment=design.recruitment_rho,
            ),
            Text(
                "Hpa is the highest rate at which the probability that SSB is below {limit_name} is at most "
                "5% in each of the last {kept} of {years:,d} years, over {n:,d} replicates.",
                kept=options.kept_years,
                years=options.years,
                n=int(design.replicates),
            ),
            Text(
                "With the trigger, the rate is cut in proportion to SSB below {trigger}.",
                trigger=with_unit(design.trigger, SSB),
            )
            if design.trigger > 0
            else None,
            Text("That is not the higher {name} that was adopted.", name=analysis.framework.trigger)
            if options.trigger == "framework"
            and analysis.selection.point(analysis.framework.trigger) > 1.001 * design.trigger > 0
            else None,
        ),
        Equation("equation-harvest-rate", "C[y] == H * B[y] * exp(epsilon[y])"),
    ]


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
