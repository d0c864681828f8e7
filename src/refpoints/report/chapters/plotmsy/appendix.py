"""PlotMSY's appendix: the output list of ICES WGMG 2013, A7.5, and the checks of its Annex 11."""

import pandas as pd

from refpoints.methods.per_recruit import HIGHEST_F
from refpoints.methods.plotmsy.points import HIGHEST_FMSY
from refpoints.registry.curves import model_name
from refpoints.report.chapters.estimate_tables import by_columns, model_label
from refpoints.report.chapters.plotmsy import check_figures as checks
from refpoints.report.chapters.plotmsy import figures
from refpoints.report.chapters.plotmsy.figures import Tables
from refpoints.report.model.content import Block, Column, Figure, See, Table, paragraph
from refpoints.report.model.context import Dossier
from refpoints.report.model.quantities import literal, rounded, whole
from refpoints.tables.result import PER_YEAR
from refpoints.text import Text

WEIGHTS = "table-plotmsy-weights"
_NAMES = {
    "Bmsy": Text("Bmsy ({ssb_unit})"),
    "MSY": Text("MSY (t)"),
    "Bmsy_pr": Text("SSB/R ({spr_unit})"),
    "MSY_pr": Text("Yield/R (kg)"),
    "F_at_Blim": Text("F at {limit_name}"),
    "level": Text("Level"),
    "shape": Text("Shape"),
    "sigma": literal("σ"),
}
Cells = tuple[Column, list[Text]]


def _names(rows: pd.DataFrame) -> Cells:
    return Column(Text("Quantity")), [_NAMES.get(name, literal(name)) for name in rows.name]


def _values(header: Text, rows: pd.DataFrame, column: str) -> Cells:
    return Column(header, numeric=True), [
        rounded(*cell) for cell in zip(rows[column], rows.unit, strict=True)
    ]


def _decimals(header: Text, values: pd.Series) -> Cells:
    return Column(header, numeric=True), [Text("{value:.2f}", value=value) for value in values]


def _counts(header: Text, values: pd.Series) -> Cells:
    return Column(header, numeric=True), [Text("{value:,.0f}", value=value) for value in values]


def _spread(rows: pd.DataFrame) -> list[Cells]:
    return [_values(Text("{p:.0%}", p=p / 100), rows, f"p{p:02}") for p in (5, 50, 95)]


def statistics(tables: Tables, model: str) -> Table:
    rows = tables["summary"][tables["summary"].model == model]
    caption = (
        Text(
            "Statistics of the draws of the {model} curve. Det. is the deterministic value.",
            model=model_name(model),
        )
        if model
        else Text(
            "Statistics of the per-recruit points. Det. is the value with the mean biology. "
            "SSB/R and Yield/R are per recruit at Fmax. The mean and "
            "CV are of the N draws within the bounds."
        )
    )
    columns = [
        _names(rows),
        _values(Text("Det."), rows, "deterministic"),
        _values(Text("Mean"), rows, "mean"),
        *_spread(rows),
        _decimals(Text("CV"), rows.cv),
        _counts(Text("N"), rows.n),
    ]
    return by_columns(f"table-plotmsy-{model or 'per-recruit'}".replace("_", "-"), caption, columns, keep=1)


def per_recruit(tables: Tables) -> list[Block]:
    biology, figure = tables["biology"], figures.per_recruit(tables)
    shown = Text("{figure} shows yield and SSB per recruit.", figure=See(figure.key))
    if not biology.filter(like="_cv").any(axis=None):
        return [paragraph(shown), figure]
    columns = [
        *([(Column(Text("Group")), list(biology.group))] if "group" in biology else []),
        (Column(Text("Age"), numeric=True), [whole(age) for age in biology.age]),
        _decimals(Text("M"), biology.m_cv),
        _decimals(Text("Maturity"), biology.maturity_cv),
        _decimals(Text("Stock weight"), biology.stock_weight_cv),
        _decimals(Text("Landings weight"), biology.landings_weight_cv),
        _decimals(Text("Selectivity"), biology.selectivity_cv),
    ]
    table = by_columns(
        "table-plotmsy-cvs", Text("The CVs of the drawn biology."), columns, keep=1 + ("group" in biology)
    )
    return [paragraph(Text("{table} gives the CVs.", table=See(table.key)), shown), table, figure]


def everything(analysis: Dossier, boxes: Figure) -> list[Block]:
    tables = analysis.results["plotmsy"].tables
    own = [statistics(tables, model) for model in figures.models(tables)]
    shown = [figures.fits(tables), figures.equilibria(tables, analysis.stock.series), boxes]
    points = statistics(tables, "")
    lead = paragraph(
        Text(
            "{fits} shows the curves, {equilibria} their equilibria, and {points} the F reference points.",
            fits=See(shown[0].key),
            equilibria=See(shown[1].key),
            points=See(boxes.key),
        ),
        Text(
            "The statistics of the draws are in {tables}.",
            tables=[See(table.key) for table in (*own, points)],
        ),
        Text(
            "A deterministic value is that of the best fit with the mean biology. N counts the draws within "
            "the bounds, which are {fmsy:g} for Fmsy and {other:g} for any other F, and only these give the "
            "mean and CV. The percentiles of an F count the other draws as high values.",
            fmsy=HIGHEST_FMSY,
            other=HIGHEST_F,
        ),
        Text(
            "A curve's level is its geometric mean recruitment at the observed SSBs, in thousands. Its "
            "shape is b, scaled by the mean SSB. The hockey stick's b is its breakpoint in {ssb_measure}; "
            "the others' is {per_ssb_measure}."
        ),
    )
    return [
        lead,
        *shown,
        *own,
        points,
        *per_recruit(tables),
        *_weights(tables),
        *_checks(tables),
    ]


def _weights(tables: Tables) -> list[Block]:
    names, weights, mixtures = figures.models(tables), tables["weights"], tables["mixtures"]
    histograms = figures.distributions(tables)
    shown = Text("{figure} shows the distributions of Fmsy and Fcrash.", figure=See(histograms.key))
    if len(names) == 1:
        return [paragraph(shown), histograms]

    def schemes(rows: pd.DataFrame) -> Cells:
        return Column(Text("Weighting")), [figures.WEIGHTINGS[name] for name in rows.weighting]

    columns = [schemes(weights), *(_decimals(model_label(model), weights[model]) for model in names)]
    columns.append(_values(Text("Median Fmsy"), mixtures[mixtures.name == "Fmsy"], "p50"))
    table = by_columns(WEIGHTS, Text("The weights of the curves, by each way of weighting."), columns, keep=1)
    rows = pd.concat([own for _, own in mixtures.groupby("name", sort=False)])
    columns = [_names(rows), schemes(rows), *_spread(rows), _counts(Text("At the bound"), rows.at_bound)]
    caption = Text("Percentiles of the mixtures, and the number of their draws beyond the bounds of F.")
    mixed, trimming = by_columns("table-plotmsy-mixtures", caption, columns, keep=2), checks.trimming(tables)
    lead = paragraph(
        Text(
            "{table} compares the weightings, and {mixed} their points.",
            table=See(WEIGHTS),
            mixed=See(mixed.key),
        ),
        shown,
        Text(
            "A few unlikely draws can dominate a harmonic mean, so the least likely {share:.1%} were trimmed "
            "({figure}). Even so it is a poor estimate of the evidence for a curve, and AIC weights are a "
            "check on it.",
            share=tables["trim"].trim[tables["trim"].chosen].iloc[0],
            figure=See(trimming.key),
        ),
    )
    return [lead, table, mixed, histograms, trimming]


def _checks(tables: Tables) -> list[Block]:
    chains, priors = tables["convergence"], tables["priors"].set_index("name")
    columns = [
        (Column(Text("Curve")), [model_label(model) for model in chains.model]),
        (Column(Text("R-hat"), numeric=True), [Text("{value:.3f}", value=value) for value in chains.r_hat]),
        _counts(Text("Effective draws"), chains.effective),
        *(
            _values(header, priors.loc[[name]].assign(unit=unit), "log")
            for name, header, unit in (
                ("Fmsy", Text("Fmsy"), PER_YEAR),
                ("Bmsy", _NAMES["Bmsy"], ""),
                ("MSY", _NAMES["MSY"], ""),
            )
        ),
    ]
    caption = Text(
        "The worst split R-hat and effective sample size among each curve's parameters, and its median "
        "points with priors that are flat on the log scale."
    )
    table = by_columns("table-plotmsy-checks", caption, columns, keep=3)
    shown = [checks.parameters(tables), checks.chains(tables), checks.priors(tables)]
    sensitive = [model_name(model) for model in priors.model[priors.notable].unique()]
    lead = paragraph(
        Text(
            "{parameters} shows the parameters, and {chains} and {table} the convergence of the chains.",
            parameters=See(shown[0].key),
            chains=See(shown[1].key),
            table=See(table.key),
        ),
        Text("All chains pass the tests of convergence.")
        if chains.converged.all()
        else Text("Not all chains pass the tests of convergence."),
        Text(
            "The priors are flat in the level, the shape and log sigma. Each curve was sampled again with "
            "priors that are flat in the logs of all three ({figure}).",
            figure=See(shown[2].key),
        ),
        Text("This moves the points notably for these curves: {models}.", models=sensitive)
        if sensitive
        else Text("This moves no median notably."),
    )
    return [lead, table, *shown]
