"""The adopted rule under test."""

from functools import partial
from typing import Any

import pandas as pd

from refpoints.methods.rule_test import in_percent
from refpoints.report.chapters import production_forecast
from refpoints.report.chapters.estimate_tables import Columns, by_columns
from refpoints.report.chapters.option_names import option_label, scenario_used
from refpoints.report.model.content import Block, Column, Figure, Table, cited, paragraph, sentences
from refpoints.report.model.context import Chapter, Dossier
from refpoints.report.model.quantities import MISSING, literal, rounded, span, whole
from refpoints.report.plotting import scales, style
from refpoints.report.plotting.canvas import Canvas, Panel, Scale
from refpoints.stock.error import has_error
from refpoints.summaries import ACCEPTED_RISK
from refpoints.tables import Estimate, Result
from refpoints.tables.result import TONNES
from refpoints.text import Text

# Estimates by option and name.
Cases = dict[str, dict[str, Estimate]]
_LINES: dict[str, dict[str, Any]] = {
    "rule": {"color": style.BLUE},
    "lower_edge": {"color": style.SKY, "linestyle": (0, (1.2, 1.2))},
    "upper_edge": {"color": style.PURPLE, "linestyle": (0, (5, 1.2, 1, 1.2))},
    "todays_f": {"color": style.VERMILION, "linestyle": (0, (5, 1.5))},
    "no_fishing": {"color": style.GREEN, "linestyle": (0, (8, 1.5))},
}

# The first is in results of earlier releases.
_NOT_THE_RULE = ("rule_test_without_clauses", "rule_test_approximate")


def chapter(analysis: Dossier) -> Chapter:
    result = analysis.results["rule_test"]
    cases: Cases = {}
    for row in result.estimates:
        cases.setdefault(row.model, {})[row.name] = row
    periods = {name: span(years) for name, *years in result.tables["periods"].itertuples(index=False)}
    points = [name.removeprefix("years_to_") for name in cases["rule"] if name.startswith("years_to_")]
    finding, years = headline(result), result.tables["years"]
    lead = cited(finding, "table-rule-test", "figure-rule-test", "table-rule-measures")
    figure = Figure(
        "figure-rule-test",
        Text(
            "Median SSB, landings and F under each option, and the yearly risk of SSB below {limit_name}. "
            "The fans hold 50% and 90% of the replicates under the rule."
        ),
        Text("Fan charts of SSB, landings and F by year, and a line chart of risk."),
        partial(draw_years, years, points, tolerance_of(result), analysis),
    )
    details: list[Block] = [_assumptions(analysis), _measures(cases, periods, points, analysis)]
    return Chapter(
        Text("The rule under test"),
        Text("a simulation test of the rule"),
        [_methods(analysis, result)],
        [paragraph(lead, _worst_between(result)), _summary(cases, periods, points, analysis), figure],
        finding,
        details,
        tests_points=True,
    )


def _worst_between(result: Result) -> Text | None:
    """The verdict's risk is the highest of all years, and so can exceed both of the table's."""
    risks = {row.name: row.value for row in result.estimates if row.model == "rule"}
    if not risks["risk3"] > max(risks["risk3_short"], risks["risk3_long"]):
        return None
    year = int(result.tables["verdicts"].set_index("option").worst_year["rule"])
    return Text("The risk is highest in {year}, between the two periods that the tables show.", year=year)


def _methods(analysis: Dossier, result: Result) -> Block:
    options = analysis.settings.rule_test
    limit = {"share": percent(options.change_limit or 0)}
    limits = {
        "trigger": Text(
            "Where the rule gives its full F, the catch changes by at most {share} a year.", **limit
        ),
        "Blim": Text("Above {limit_name}, the catch changes by at most {share} a year.", **limit),
        "zero": Text("At any SSB, the catch changes by at most {share} a year.", **limit),
    }
    return paragraph(
        Text(
            "The stock was projected over {years} in {n:,d} replicates. Each year, the rule set a quota on "
            "the stock as an assessment would see it.",
            years=span(result.tables["years"].year.to_numpy()),
            n=int(result.tables["verdicts"].replicates.iloc[0]),
        ),
        limits[options.limit_above] if options.change_limit else None,
        Text("It is the rule that gives the catch advice, with all its clauses.")
        if not any(warning.code in _NOT_THE_RULE for warning in result.warnings)
        else None,
        scenario_used(result.estimates[0].scenario),
        Text(
            "A rule counts as precautionary if the risk of SSB below {limit_name} is within {tolerance} "
            "every year.",
            tolerance=in_percent(tolerance_of(result)),
        ),
    )


def _assumptions(analysis: Dossier) -> Block:
    options = analysis.settings.rule_test
    if analysis.kind.by_model:
        return production_forecast.under_test(options)
    return paragraph(
        Text(
            "Each replicate has its own draw of the stock–recruit curve, whichever curve gave the reference "
            "points, and each year draws its biology and selectivity from the chosen years."
        ),
        Text("Recruitment varies about the curve, and goes on from the last residual.")
        if options.process_error
        else None,
        Text(
            "The starting stock is drawn from the assessment's own error. In later years, the log error of "
            "the assessment has a standard deviation of {sd:g} and an autocorrelation of {rho:g}, and is the "
            "same at all ages.",
            sd=options.assessment_sd,
            rho=options.assessment_rho,
        )
        if has_error(analysis.stock)
        else Text(
            "The log error of the assessment has a standard deviation of {sd:g} and an autocorrelation of "
            "{rho:g}. It is the same at all ages, and applies to the starting stock too.",
            sd=options.assessment_sd,
            rho=options.assessment_rho,
        ),
        Text("A constant F has no such error, and all options share their random numbers."),
    )


def _cell(row: Estimate) -> Text:
    if not row.exists:
        return MISSING
    if row.unit == TONNES:
        return rounded(row.value)
    return whole(round(row.value)) if row.unit else percent(row.value)


def _with_error(row: Estimate) -> Text:
    if not row.mc_error > 0:
        return _cell(row)
    error = Text("{value:sig2}", value=row.mc_error) if row.unit else percent(row.mc_error)
    return Text("{value} ± {error}", value=_cell(row), error=error)


def _headers(periods: dict[str, Text], points: list[str]) -> dict[str, Text]:
    headers: dict[str, Text] = {}
    for term, years in periods.items():
        headers |= {f"risk{n}_{term}": Text("Risk {n}, {years}", n=n, years=years) for n in (1, 2, 3)}
        headers[f"yield_{term}"] = Text("Yield (t), {years}", years=years)
        headers[f"catch_change_{term}"] = Text("Catch change, {years}", years=years)
    return headers | {f"years_to_{name}": Text("Years to {name}", name=name) for name in points}


def _summary(cases: Cases, periods: dict[str, Text], points: list[str], analysis: Dossier) -> Table:
    headers = _headers(periods, points)
    shown = ["risk3_short", "risk3_long", "yield_long", "catch_change_long"]
    shown += [f"years_to_{name}" for name in points]
    columns: Columns = [
        (Column(Text("Option")), [option_label(name, analysis) for name in cases]),
        *(
            (Column(headers[name], numeric=True), [_cell(case[name]) for case in cases.values()])
            for name in shown
        ),
    ]
    caption = Text(
        "How each option performs. Risk 3 is the highest yearly risk of SSB below {limit_name}. Yield and "
        "catch change are yearly means. The years are the median time until SSB first reaches a point; a "
        "dash there means that at least half of the replicates do not reach it."
    )
    return by_columns("table-rule-test", caption, columns, keep=len(columns))


def _measures(cases: Cases, periods: dict[str, Text], points: list[str], analysis: Dossier) -> Table:
    headers = _headers(periods, points)
    columns: Columns = [
        (Column(Text("Measure")), list(headers.values())),
        *(
            (
                Column(option_label(option, analysis), numeric=True),
                [_with_error(case[name]) for name in headers],
            )
            for option, case in cases.items()
        ),
    ]
    caption = Text(
        "Every measure of the test, with its Monte Carlo standard error. Of the yearly chances of SSB below "
        "{limit_name}, risk 1 is the mean and risk 3 the highest. Risk 2 is the chance of being below it at "
        "least once."
    )
    return by_columns("table-rule-measures", caption, columns, keep=len(columns))


def percent(share: float) -> Text:
    """A small risk has a decimal, as a whole percent would hide its size."""
    if 0 < share < 0.001:
        return Text("{share:.2%}", share=share)
    return Text("{share:.1%}", share=share) if 0 < share < 0.095 else Text("{share:.0%}", share=share)


def tolerance_of(result: Result) -> float:
    """What the verdicts were judged by. Results that do not say were stored when all took ICES's."""
    return float(result.tables["verdicts"].iloc[0].get("tolerance", ACCEPTED_RISK))


def headline(result: Result) -> Text:
    """The verdict on the rule, or on the leaf's midrib and any edge that is worse."""
    verdicts = result.tables["verdicts"].set_index("option")
    rule, edge = verdicts.loc["rule"], verdicts.verdict.get("upper_edge")
    failing = ("too_risky", "slow")
    return sentences(
        _verdict(rule, verdicts.loc["no_fishing"], result),
        Text("Monte Carlo error could change this verdict.") if rule.close else None,
        Text("The upper edge of the leaf is not precautionary.")
        if edge in failing and rule.verdict not in failing
        else None,
    )


def _verdict(rule: pd.Series, unfished: pd.Series, result: Result) -> Text:
    tolerance = in_percent(tolerance_of(result))

    def risk(name: str, option: str = "rule") -> Text:
        value = result.one(name=name, model=option).value
        # Near the tolerance, a whole percent could hide which side a risk is on.
        return (
            Text("{share:.1%}", share=value) if abs(value - tolerance_of(result)) < 0.01 else percent(value)
        )

    if rule.verdict == "precautionary":
        return Text(
            "The rule is precautionary in simulation: the yearly risk of SSB below {limit_name} is at most "
            "{risk}, where {tolerance} is accepted.",
            tolerance=tolerance,
            risk=risk("risk3"),
        )
    if unfished.verdict == "precautionary":
        return Text(
            "The rule is not precautionary: the yearly risk of SSB below {limit_name} reaches {risk} in "
            "{year}, whereas without fishing it would stay within {tolerance}.",
            tolerance=tolerance,
            risk=risk("risk3"),
            year=int(rule.worst_year),
        )
    start = Text("The stock starts below {limit_name}.") if rule.starts_below else None
    if rule.verdict == "out_of_reach":
        verdict = Text(
            "No rule could be precautionary in simulation: in the long term, the yearly risk of SSB below "
            "{limit_name} reaches {unfished} without fishing, and {risk} under the rule.",
            unfished=risk("risk3_long", "no_fishing"),
            risk=risk("risk3_long"),
        )
        return sentences(start, verdict)
    early = Text(
        "Even with no fishing, the yearly risk of SSB below {limit_name} stays within {tolerance} only from "
        "{year}.",
        tolerance=tolerance,
        year=int(unfished.safe_from),
    )
    if rule.verdict == "too_risky":
        later = Text(
            "The rule is not precautionary after that either: its risk reaches {risk} in the long term.",
            risk=risk("risk3_long"),
        )
    elif rule.verdict == "slow":
        later = Text(
            "The rule takes longer, and is not precautionary before {year}.", year=int(rule.safe_from)
        )
    else:
        later = Text("The rule does as well, and is precautionary from then on.")
    return sentences(start, early, later)


def draw_years(
    years: pd.DataFrame, points: list[str], tolerance: float, analysis: Dossier, canvas: Canvas
) -> None:
    options, fans = dict(list(years.groupby("option", sort=False))), ("ssb", "landings", "f")
    rule, marks = options["rule"], [(literal(name), analysis.selection.point(name)) for name in points]
    tops = {name: max(scales.highest(years[name]), scales.highest(rule[f"{name}_p95"])) for name in fans}
    tops["ssb"] = max(tops["ssb"], *(value for _, value in marks))
    tops["risk"] = max(scales.highest(years.risk), 1.6 * tolerance)
    titles = [
        scales.ssb(tops["ssb"]),
        scales.tonnes(Text("Landings"), tops["landings"]),
        scales.FISHING,
        Scale(Text("Risk (%)"), 0.01),
    ]
    legend = [(option_label(name, analysis), _LINES[name]) for name in options]
    axes = [(scales.YEAR, title) for title in titles]
    panels = canvas.panels(axes, columns=2, height=1.35, legend=legend, above=0.12, right=0.72)
    for panel, (name, top) in zip(panels, tops.items(), strict=True):
        if name in fans:
            _fan(panel, rule, name)
        # The rule is drawn last, as other lines may lie on it.
        for option, rows in reversed(options.items()):
            panel.axes.plot(rows.year, rows[name], **_LINES[option])
        panel.limits(top=1.05 * top)
    panels[0].horizontals(marks)
    panels[-1].horizontals([(in_percent(tolerance), tolerance)])


def _fan(panel: Panel, rows: pd.DataFrame, name: str) -> None:
    for low, high in (("p05", "p95"), ("p25", "p75")):
        panel.band(rows.year, rows[f"{name}_{low}"], rows[f"{name}_{high}"], style.BLUE)
