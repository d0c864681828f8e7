"""The stock–recruit fits."""

from functools import partial

import pandas as pd

from refpoints.config.recruitment import RecruitmentSettings
from refpoints.registry.curves import CURVES, OWN, OWN_FORMS, Curve, model_name
from refpoints.report.chapters.estimate_tables import Columns, by_columns, model_label
from refpoints.report.chapters.recruitment import intervals
from refpoints.report.chapters.recruitment.figures import diagnostics, draw_curves
from refpoints.report.model.content import (
    Block,
    Column,
    Equation,
    Figure,
    See,
    Source,
    Table,
    Variable,
    cited,
    paragraph,
    sentences,
)
from refpoints.report.model.context import Chapter, Dossier
from refpoints.report.model.quantities import MISSING, interval, rounded, span, unit_words
from refpoints.tables import Estimate, Result
from refpoints.text import Text

BUCKLAND = Source(
    ["Buckland", "Burnham", "Augustin"],
    1997,
    "Buckland, S.T., Burnham, K.P., and Augustin, N.H. 1997. Model selection: an integral part of "
    "inference. Biometrics 53: 603–618.",
)
_EQUATIONS = {name: curve.equation for name, curve in CURVES.items() if curve.equation}


def chapter(analysis: Dossier) -> Chapter:
    result = analysis.results["recruitment"]
    models = list(result.tables["fits"].model)
    if "pairs" not in result.tables:
        lead = Text("{table} lists the given curves.", table=See("table-parameters"))
        methods = [paragraph(_curves(models), *_sources(analysis, models)), *_equations(analysis, models)]
        return Chapter(
            Text("Stock and recruitment"),
            Text("given stock–recruit curves"),
            methods,
            [paragraph(lead), _parameters(result)],
        )
    found, residuals = diagnostics(result, analysis.settings.recruitment.autocorrelation == "estimate")
    return Chapter(
        Text("Stock and recruitment"),
        Text("stock–recruit fits"),
        _methods(analysis, result.tables["pairs"], models),
        _results(result, models, found, analysis.limit),
        details=[
            _draws(analysis.settings.recruitment),
            _parameters(result),
            _fits(result, models),
            residuals,
        ],
        judged=[row for row in result.estimates if row.name in ("a", "b", "c")],
    )


def _curves(models: list[str]) -> Text:
    curves = [
        Text("the {model} curve ({equation})", model=model_name(model), equation=See(f"equation-{model}"))
        if model in (*_EQUATIONS, OWN)
        else Text("a cubic smoothing spline")
        for model in models
    ]
    return Text(
        "Recruits {r} (thousands) were related to the SSB {s} ({ssb_unit}) that spawned them by {curves}.",
        r=Variable("R"),
        s=Variable("S"),
        curves=curves,
    )


def _own_form(analysis: Dossier) -> Curve:
    fits = analysis.results["recruitment"].tables["fits"]
    return OWN_FORMS[fits.form[fits.model == OWN].iloc[0]]


def _equations(analysis: Dossier, models: list[str]) -> list[Block]:
    known = _EQUATIONS | ({OWN: _own_form(analysis).equation} if OWN in models else {})
    return [Equation(f"equation-{model}", known[model]) for model in models if model in known]


def _sources(analysis: Dossier, models: list[str]) -> list[Text]:
    """Where each curve comes from."""
    given = analysis.settings.recruitment.given
    sentences = [Text("The {model} curve was given, not fitted.", model=model_name(model)) for model in given]
    if OWN in models:
        sentences.append(
            Text(
                "The assessment's curve, of the {form} form, was not fitted here: its parameters and any "
                "intervals are the assessment's own.",
                form=_own_form(analysis).title,
            )
        )
    if set(models) - {"spline", OWN, *given}:
        sentences.append(
            Text(
                "Each fitted equation has lognormal errors of standard deviation σ, and is at the global "
                "maximum of the likelihood."
            )
        )
    if "spline" in models:
        sentences.append(
            Text(
                "The spline is fitted by least squares on the natural scale, is straight beyond the data "
                "and is never negative."
            )
        )
    if "spline" in models and len(models) > 1:
        sentences.append(Text("It is left out of the model averaging."))
    return sentences


def _pairing(options: RecruitmentSettings) -> list[Text]:
    sentences = []
    if options.exclude:
        sentences.append(
            Text("It leaves out the recruits spawned in {years}.", years=sorted(set(options.exclude)))
        )
    if options.extra_lag == 1:
        sentences.append(Text("Recruits were paired with the SSB one year earlier than their age implies."))
    elif options.extra_lag:
        sentences.append(
            Text(
                "Recruits were paired with the SSB {n} years earlier than their age implies.",
                n=options.extra_lag,
            )
        )
    return sentences


def _sticks(analysis: Dossier) -> list[Text]:
    """The parameters of the hockey sticks that were not estimated."""
    result, setting = analysis.results["recruitment"], analysis.settings.recruitment.breakpoint
    fits, sentences = result.tables["fits"], []
    for c in fits.c[fits.model == "smooth_hockey_stick"]:
        sentences.append(
            Text(
                "The smooth hockey stick's corner is rounded by {c}, which is fixed at 1% of the mean SSB "
                "({value} {ssb_unit}).",
                c=Variable("c"),
                value=rounded(c),
            )
        )
    if fixed := [row for row in result.estimates if _is_fixed(row)]:
        value = rounded(fixed[0].value)
        where = {
            "Blim": Text("{limit_name} ({value} {ssb_unit})", value=value),
            "lowest": Text("the lowest SSB of those year classes ({value} {ssb_unit})", value=value),
        }.get(str(setting), Text("{value} {ssb_unit}", value=value))
        sentences.append(
            Text(
                "The breakpoint {b} was fixed at {where}. It is not an estimate and has no interval: only "
                "the slope was fitted.",
                b=Variable("b"),
                where=where,
            )
        )
    return sentences


def _is_fixed(row: Estimate) -> bool:
    """An estimated parameter has a reason only where it is not credible."""
    return row.name == "b" and row.reason is not None and row.credible is None


def _rho(setting: str | float) -> Text:
    if setting == "estimate":
        return Text("The autocorrelation ρ is that of the log residuals of consecutive year classes.")
    if setting == 0:
        return Text("Projections take the log residuals as independent, whatever their autocorrelation ρ.")
    return Text(
        "Projections give the log residuals an autocorrelation of {rho:g}, in place of the observed ρ.",
        rho=setting,
    )


def _methods(analysis: Dossier, pairs: pd.DataFrame, models: list[str]) -> list[Block]:
    options, used = analysis.settings.recruitment, pairs[pairs.used]
    return [
        paragraph(
            _curves(models),
            Text(
                "The analysis uses {n} year classes from {years}.", n=len(used), years=span(used.year_class)
            ),
            *_pairing(options),
            *_sources(analysis, models),
            *_sticks(analysis),
        ),
        *_equations(analysis, models),
        intervals.method(analysis),
        paragraph(
            _weights(options, models),
            *(
                Text("The analyst rejected the {model} curve, so it has no weight.", model=model_name(model))
                for model in models
                if analysis.settings.credibility.rejection(model)
            ),
        ),
    ]


def _weights(options: RecruitmentSettings, models: list[str]) -> Text | None:
    if options.draws_file:
        return Text("The draws for projections were read from a file; a curve's weight is its share of them.")
    if options.resampling == "autocorrelated":
        return Text(
            "Projections use the calibrated draws. A curve's weight is its share of them, which follows its "
            "marginal likelihood."
        )
    if len(set(models) - {"spline", *options.given}) < 2:
        return None
    return Text(
        "A curve's weight is the share of {n:,d} resamples of the pairs in which it has the lowest "
        "small-sample Akaike criterion, AICc ({source}).",
        n=options.draws,
        source=BUCKLAND,
    )


def _draws(options: RecruitmentSettings) -> Block:
    return paragraph(
        Text(
            "In refits and projections, expected recruitment is capped at {cap:g} times the largest "
            "observed.",
            cap=options.cap,
        ),
        _rho(options.autocorrelation),
    )


def _results(result: Result, models: list[str], on_residuals: list[Text], blim: float) -> list[Block]:
    pairs = result.tables["pairs"]
    caption = Text(
        "Stock–recruit pairs and fitted curves. The band runs from the 5th to the 95th percentile of the "
        "curve."
    )
    if not pairs.used.all():
        caption = sentences(caption, Text("Open points were not fitted."))
    return [
        paragraph(
            cited(
                sentences(
                    *_comparison(result, models) or [Text("The fit was not ranked against another curve.")]
                ),
                "figure-recruitment",
                "table-parameters",
                "table-fits",
            ),
            *on_residuals,
        ),
        Figure(
            "figure-recruitment",
            caption,
            Text("Scatter plots of recruits against SSB, each with one fitted curve and its band."),
            partial(draw_curves, result, models, blim),
        ),
    ]


def _comparison(result: Result, models: list[str]) -> list[Text]:
    if len(models) < 2:
        return []
    best, second, *_ = sorted(result.select(name="AICc"), key=lambda row: row.value)
    names = {"best": model_name(best.model), "second": model_name(second.model)}
    # Fits within two units of AICc are conventionally held to be equally well supported.
    if second.value - best.value < 2:
        return [
            Text(
                "By AICc the {best} curve fits best, but the data hardly tell it from the {second} curve.",
                **names,
            )
        ]
    return [Text("By AICc the {best} curve fits best, followed by the {second} curve.", **names)]


def _parameters(result: Result) -> Table:
    rows = [row for row in result.estimates if row.name in ("a", "b", "c", "d", "df")]
    columns: Columns = [
        (Column(Text("Curve")), [model_label(row.model) for row in rows]),
        (Column(Text("Parameter")), [Variable(row.name) for row in rows]),
        (Column(Text("Unit")), [unit_words(row.unit) or MISSING for row in rows]),
        (Column(Text("Value"), numeric=True), [rounded(row.value) for row in rows]),
        (
            Column(Text("Interval"), numeric=True),
            [Text("fixed") if _is_fixed(row) else interval(row) for row in rows],
        ),
    ]
    caption = Text("Parameters of the curves, with the 5th to 95th percentiles of any that were fitted.")
    return by_columns("table-parameters", caption, columns, keep=4)


def _fits(result: Result, models: list[str]) -> Table:
    columns = {
        "sigma": (Variable("σ"), lambda value: Text("{value:.2f}", value=value)),
        "rho_observed": (Variable("ρ"), lambda value: Text("{value:.2f}", value=value)),
        "loglik": (Text("Log likelihood"), lambda value: Text("{value:.1f}", value=value)),
        "AICc": (Text("AICc"), lambda value: Text("{value:.1f}", value=value)),
        "weight": (Text("Weight"), lambda value: Text("{value:.0%}", value=value)),
    }
    return Table(
        "table-fits",
        Text(
            "How well each curve fits. A lower AICc is better, and the weight is the share of the draws for "
            "projections."
        ),
        [Column(Text("Curve")), *(Column(header, numeric=True) for header, _ in columns.values())],
        [
            [
                model_label(model),
                *(cell(result.one(model=model, name=name).value) for name, (_, cell) in columns.items()),
            ]
            for model in models
        ],
    )
