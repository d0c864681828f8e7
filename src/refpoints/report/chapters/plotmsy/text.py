"""PlotMSY: the posterior MSY points of each curve and of their mixture, and the risk against Blim."""

import math

from refpoints.registry.curves import model_name
from refpoints.registry.frameworks import Role
from refpoints.report.chapters.biology_table import years_used
from refpoints.report.chapters.eqsim.text import WGMG
from refpoints.report.chapters.estimate_tables import by_columns, model_label, verdict
from refpoints.report.chapters.plotmsy import appendix as details
from refpoints.report.chapters.plotmsy import figures
from refpoints.report.model.content import Block, Column, See, Table, cited, paragraph
from refpoints.report.model.context import Chapter, Dossier
from refpoints.report.model.quantities import interval, literal, rounded, span
from refpoints.tables import Estimate, Result
from refpoints.tables.result import PER_YEAR
from refpoints.text import Text

_WEIGHED = {
    "equal": Text("The curves were given equal weights."),
    "harmonic_mean": Text("Each curve was weighted by the trimmed harmonic mean of its draws' likelihoods."),
    "aic": Text("The curves were weighted by their AICc."),
    "by_hand": Text("The analyst set the weights of the curves."),
}


def chapter(analysis: Dossier) -> Chapter:
    tables, rows = analysis.results["plotmsy"].tables, Result(analysis.selection.select(method="plotmsy"))
    title, summary = Text("PlotMSY"), Text("equilibrium points with their uncertainty (PlotMSY)")
    boxes = figures.boxes(tables, _marks(analysis))
    if "draws" not in tables:
        table = details.statistics(tables, "")
        lead = Text(
            "{table} and {figure} give the per-recruit points.", table=See(table.key), figure=See(boxes.key)
        )
        results: list[Block] = [paragraph(lead), table, boxes]
        return Chapter(
            title,
            summary,
            _methods(analysis),
            results,
            details=details.per_recruit(tables),
            judged=rows.estimates,
        )
    on_risk, risk = _risk(analysis, rows)
    return Chapter(
        title,
        summary,
        _methods(analysis),
        _points(tables, rows, on_risk),
        _finding(rows.one(model="weighted", name="Fmsy")),
        [*risk, *details.everything(analysis, boxes)],
        [row for row in rows.estimates if row.name != "F05"],
    )


def _marks(analysis: Dossier) -> list[tuple[Text, float]]:
    """The adopted limits on F, and the last F of the assessment."""
    limits = analysis.framework.names(Role.PRECAUTIONARY_F, Role.LIMIT_F)
    marks = [(literal(name), analysis.selection.point(name)) for name in limits]
    if series := analysis.stock.series:
        known = [
            (int(year), f) for year, f in zip(series.year, series.fbar, strict=True) if not math.isnan(f)
        ]
        marks += [(Text("F in {year}", year=year), f) for year, f in known[-1:]]
    return marks


def _methods(analysis: Dossier) -> list[Block]:
    tables, options = analysis.results["plotmsy"].tables, analysis.settings.plotmsy
    years = {name: years_used(tables["biology"], name) for name in ("biology", "selectivity")}
    varies = tables["biology"].filter(like="_cv").any(axis=None)
    biology = [
        Text(
            "PlotMSY ({source}) finds equilibrium points for each of {n:,} draws.",
            source=WGMG,
            n=options.draws,
        ),
        Text("A draw varies the biology at each age independently, by its coefficient of variation (CV).")
        if varies
        else Text("The biology is the same in every draw."),
        Text("The means are those of {biology} for biology, and of {selectivity} for selectivity.", **years)
        if years["biology"]
        else None,
    ]
    if "draws" not in tables:
        return [paragraph(*biology, Text("No stock–recruit curve was fitted."))]
    return [
        paragraph(
            *biology,
            Text(
                "Each curve ({models}) was sampled by Markov chain Monte Carlo from {n} year classes of "
                "{years}, with lognormal errors.",
                models=[model_name(model) for model in figures.models(tables)],
                n=len(tables["pairs"]),
                years=span(tables["pairs"].year_class),
            ),
            _WEIGHED[tables["weights"].weighting[tables["weights"].chosen].iloc[0]],
            Text(
                "An estimate is the median of the draws. Recruitment does not vary from year to year, so the "
                "intervals and the risk describe only the uncertainty of the equilibrium."
            ),
        )
    ]


def _finding(fmsy: Estimate) -> Text:
    if not fmsy.credible:
        return Text("PlotMSY's weighted curves give no credible Fmsy.")
    return Text(
        "PlotMSY's weighted curves put Fmsy at {f} (90% interval {interval}).",
        f=rounded(fmsy.value, PER_YEAR),
        interval=interval(fmsy),
    )


def _point_table(rows: Result) -> Table:
    fmsy = rows.select(name="Fmsy")

    def column(header: Text, name: str) -> tuple[Column, list[Text]]:
        return Column(header, numeric=True), [rounded(row.value, row.unit) for row in rows.select(name=name)]

    labels = [model_label(row.model) for row in fmsy]
    weights = [Text("{value:.2f}", value=row.value) for row in rows.select(name="weight")]
    columns = [
        (Column(Text("Curve")), labels),
        (Column(Text("Weight"), numeric=True), weights),
        column(Text("Fmsy"), "Fmsy"),
        (Column(Text("Interval"), numeric=True), [interval(row) for row in fmsy]),
        column(Text("Bmsy ({ssb_unit})"), "Bmsy"),
        column(Text("MSY (t)"), "MSY"),
        column(Text("Fcrash"), "Fcrash"),
        (Column(Text("Credible")), [verdict(row) for row in fmsy]),
    ]
    caption = Text("PlotMSY's medians for each curve and for their mixture, with the 90% interval of Fmsy.")
    return by_columns("table-plotmsy-points", caption, columns, keep=3)


def _points(tables: figures.Tables, rows: Result, on_risk: list[Text]) -> list[Block]:
    table, mixtures = _point_table(rows), tables["mixtures"]
    fmsy = mixtures.p50[mixtures.name == "Fmsy"]
    low, high = rounded(fmsy.min(), PER_YEAR), rounded(fmsy.max(), PER_YEAR)
    lead = paragraph(
        cited(_finding(rows.one(model="weighted", name="Fmsy")), table.key),
        Text(
            "The way of weighting moves the median Fmsy between {low} and {high} ({table}).",
            low=low,
            high=high,
            table=See(details.WEIGHTS),
        )
        if str(low) != str(high)
        else None,
        *on_risk,
    )
    return [lead, table]


def _risk(analysis: Dossier, rows: Result) -> tuple[list[Text], list[Block]]:
    tables, f05 = analysis.results["plotmsy"].tables, rows.one(name="F05")
    if f05.exists:
        lead = Text(
            "The risk of an equilibrium SSB below {limit_name} reaches 5% at F = {f}.",
            f=rounded(f05.value, PER_YEAR),
        )
    else:
        lead = Text("There is no F05: {reason}.", reason=f05.reason)
    if "risk" not in tables:
        return [lead], []
    figure = figures.risk(tables, [(literal("F05"), f05.value)])
    return [lead, Text("{figure} shows the risk at each F.", figure=See(figure.key))], [figure]
