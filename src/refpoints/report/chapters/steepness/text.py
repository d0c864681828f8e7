"""Curves at fixed and free steepness, their MSY points, and how the years of biology move them."""

import pandas as pd

from refpoints.registry.curves import model_name
from refpoints.report.chapters.biology_table import years_used
from refpoints.report.chapters.estimate_tables import by_columns, model_label, verdict
from refpoints.report.chapters.steepness import figures
from refpoints.report.model.content import (
    Block,
    Column,
    Equation,
    See,
    Source,
    Table,
    Variable,
    cited,
    paragraph,
)
from refpoints.report.model.context import Chapter, Dossier
from refpoints.report.model.quantities import interval, rounded, span
from refpoints.tables.result import PER_YEAR
from refpoints.text import Text

GULLAGE = Source(
    ["Gullage", "Kumar", "Varkey"],
    2024,
    "Gullage, N., Kumar, R. and Varkey, D. 2024. Re-estimation of equilibrium reference points for NAFO "
    "Division 3M cod for application in MSE simulations. NAFO SCR Doc. 24/051.",
)
# Fits within this much of the lowest AIC are about as well supported as the best.
_SIMILAR_AIC = 2


def chapter(analysis: Dossier) -> Chapter:
    tables = analysis.results["steepness"].tables
    fits, whole = (tables["fits"][tables["fits"].biology == name] for name in ("configured", "whole"))
    believed = [
        row.model for row in analysis.selection.select(method="steepness", name="Fmsy") if row.credible
    ]
    credible = fits[fits.model.isin(believed)]
    on_fits, *by_fit = _fit_results(analysis, fits, credible)
    on_biology, *by_biology = [paragraph()] if whole.empty else _comparison(analysis, fits, whole)
    results = [on_fits, *_msy_results(analysis, fits, credible), on_biology]
    return Chapter(
        Text("Steepness analysis"),
        Text("fits at fixed and free steepness"),
        _methods(analysis),
        results,
        _finding(credible),
        [*by_fit, *by_biology],
        analysis.selection.select(method="steepness"),
    )


def _years(analysis: Dossier, label: str) -> dict[str, Text | None]:
    biology = analysis.results["steepness"].tables["biology"]
    return {name: years_used(biology[biology.biology == label], name) for name in ("biology", "selectivity")}


def _methods(analysis: Dossier) -> list[Block]:
    tables, years = analysis.results["steepness"].tables, _years(analysis, "configured")
    lead = Text(
        "Steepness, {h}, is the share of the unfished recruitment, R0, that a fifth of the unfished SSB "
        "produces. Following {source}, the Beverton–Holt curve ({first}) and the Ricker curve ({second}) "
        "were written in these terms, where {s} is SSB and SPR0 the unfished SSB per recruit.",
        h=Variable("h"),
        s=Variable("S"),
        source=GULLAGE,
        first=See("equation-steepness-bh"),
        second=See("equation-steepness-ricker"),
    )
    return [
        paragraph(lead),
        Equation("equation-steepness-bh", "R == 4 * R_0 * h * S / ((1 - h) * R_0 * SPR_0 + (5 * h - 1) * S)"),
        Equation(
            "equation-steepness-ricker", "R == (S / SPR_0) * (5 * h) ** (1.25 * (1 - S / (R_0 * SPR_0)))"
        ),
        paragraph(
            Text(
                "Each curve was fitted to {n} year classes of {years} by least squares on the natural scale, "
                "so it describes mean recruitment.",
                n=len(tables["pairs"]),
                years=span(tables["pairs"].year_class),
            ),
            Text(
                "Fits are compared by their root-mean-square error (RMSE) and by AIC, which counts R0, the "
                "error variance and a free {h} as parameters. Ricker's {h} may exceed 1.",
                h=Variable("h"),
            ),
            Text(
                "Sums per recruit run to age {age}, with no plus group. Any age beyond the data takes the "
                "values of the last.",
                age=int(tables["biology"].age.max()),
            ),
            Text("Biology is averaged over {biology}, and selectivity over {selectivity}.", **years)
            if years["biology"]
            else None,
            Text(
                "Fmsy maximises the equilibrium yield. It is not credible if the fit has no interior optimum."
            ),
        ),
    ]


def _finding(credible: pd.DataFrame) -> Text:
    if credible.empty:
        return Text("The steepness analysis gives no credible Fmsy.")
    low, high = rounded(credible.Fmsy.min(), PER_YEAR), rounded(credible.Fmsy.max(), PER_YEAR)
    if str(low) == str(high):
        return Text("The steepness analysis puts Fmsy at {f}.", f=low)
    return Text(
        "In the steepness analysis, the credible estimates of Fmsy run from {low} to {high}.",
        low=low,
        high=high,
    )


def _support(credible: pd.DataFrame) -> list[Text]:
    ranked = credible.dropna(subset="AIC").sort_values("AIC", kind="stable")
    if ranked.empty:
        return []
    best = Text(
        "Of the credible fits, the {model} curve has the lowest AIC.", model=model_name(ranked.model.iloc[0])
    )
    close = ranked[ranked.AIC.iloc[0] + _SIMILAR_AIC >= ranked.AIC]
    low, high = rounded(close.Fmsy.min(), PER_YEAR), rounded(close.Fmsy.max(), PER_YEAR)
    if str(low) == str(high):
        return [best]
    return [
        best,
        Text(
            "The {n} fits within {gap} units of that AIC put Fmsy between {low} and {high}. AIC takes the "
            "year classes as independent, so a credible fit beyond these is not ruled out.",
            n=len(close),
            gap=_SIMILAR_AIC,
            low=low,
            high=high,
        ),
    ]


def _decimals(header: Text, values: pd.Series, places: int) -> tuple[Column, list[Text]]:
    cells = [Text("{value:.2f}", value=v) if places == 2 else Text("{value:,.1f}", value=v) for v in values]
    return Column(header, numeric=True), cells


def _figures(header: Text, values: pd.Series, unit: str = "") -> tuple[Column, list[Text]]:
    return Column(header, numeric=True), [rounded(value, unit) for value in values]


def _curve_column(fits: pd.DataFrame) -> tuple[Column, list[Text]]:
    return Column(Text("Curve"), prose=True), [model_label(model) for model in fits.model]


def _fit_table(fits: pd.DataFrame) -> Table:
    caption = Text("Fits by steepness. R0 and RMSE are in thousands of fish; SE is the standard error.")
    columns = [
        _curve_column(fits),
        _decimals(Text("h"), fits.h, 2),
        _decimals(Text("SE of h"), fits.se_h, 2),
        _decimals(Text("ln R0"), fits.logR0, 2),
        _decimals(Text("SE of ln R0"), fits.se_logR0, 2),
        _figures(Text("RMSE"), fits.RMSE),
        _decimals(Text("AIC"), fits.AIC, 1),
    ]
    return by_columns("table-steepness-fits", caption, columns, keep=len(columns))


def _msy_columns(fits: pd.DataFrame) -> list[tuple[Column, list[Text]]]:
    return [
        _curve_column(fits),
        _figures(Text("Fmsy"), fits.Fmsy, PER_YEAR),
        _figures(Text("Bmsy ({ssb_unit})"), fits.Bmsy),
        _figures(Text("MSY (t)"), fits.MSY),
    ]


def _fit_results(analysis: Dossier, fits: pd.DataFrame, credible: pd.DataFrame) -> list[Block]:
    table = _fit_table(fits)
    figure = figures.fitted_curves(analysis.results["steepness"].tables)
    best, *rivals = _support(credible) or [Text("No credible fit could be ranked.")]
    return [paragraph(cited(best, table.key, figure.key), *rivals), table, figure]


def _msy_results(analysis: Dossier, fits: pd.DataFrame, credible: pd.DataFrame) -> list[Block]:
    rows = analysis.selection.select(method="steepness")
    verdicts = (Column(Text("Credible")), [verdict(row) for row in rows if row.name == "Fmsy"])
    columns = _msy_columns(fits)
    cells = [interval(row) for row in rows if row.name == "Bmsy"]
    columns.insert(3, (Column(Text("90% interval"), numeric=True), cells))
    caption = Text(
        "MSY points by steepness, with the calibrated interval of Bmsy at that steepness. An adopted point "
        "takes an interval that also allows for other curves and any steepness."
    )
    table = by_columns("table-steepness-msy", caption, [*columns, verdicts], keep=6)
    if credible.empty:
        return [paragraph(cited(_finding(credible), table.key)), table]
    figure = figures.yield_curves(analysis.results["steepness"].tables, credible)
    return [paragraph(cited(_finding(credible), table.key, figure.key)), table, figure]


def _comparison(analysis: Dossier, fits: pd.DataFrame, whole: pd.DataFrame) -> list[Block]:
    columns = [
        *_msy_columns(whole),
        _decimals(Text("h"), whole.h, 2),
        _decimals(Text("ln R0"), whole.logR0, 2),
        _figures(Text("RMSE"), whole.RMSE),
        _decimals(Text("AIC"), whole.AIC, 1),
    ]
    caption = Text(
        "The fits and their MSY points with the biology and selectivity of the whole series. They are for "
        "comparison, and are neither tested for credibility nor adopted."
    )
    table = by_columns("table-steepness-whole", caption, columns, keep=4)
    lead = [
        Text(
            "The analysis was repeated with the mean biology and selectivity of {years} ({table}).",
            years=_years(analysis, "whole")["biology"],
            table=See(table.key),
        ),
        Text(
            "SPR0 is then {whole} {spr_unit}, against {own} {spr_unit}.",
            whole=rounded(whole.SPR0.iloc[0]),
            own=rounded(fits.SPR0.iloc[0]),
        ),
        Text("A free fit keeps its curve and RMSE, but its steepness depends on SPR0."),
    ]
    if not (whole.interior_optimum & whole.Fmsy.notna()).any():
        return [paragraph(*lead), table]
    figure = figures.by_biology(pd.concat([fits, whole]))
    shown = Text("{figure} sets the two side by side.", figure=See(figure.key))
    return [paragraph(*lead, shown), table, figure]
