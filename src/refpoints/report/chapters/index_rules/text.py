"""The index-based rules: their advice, and their test in closed loop."""

from functools import partial

import pandas as pd

from refpoints.config.index_rules import CATEGORY_3
from refpoints.report.chapters.eqsim.text import WGMG
from refpoints.report.chapters.estimate_tables import by_columns
from refpoints.report.chapters.index_rules import advice_sheet
from refpoints.report.chapters.index_rules import closed_loop as index_trial
from refpoints.report.chapters.index_rules.closed_loop import share
from refpoints.report.chapters.index_rules.figures import RULE_LABELS, draw_index, labels_in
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
    sentences,
)
from refpoints.report.model.context import Chapter, Dossier
from refpoints.report.model.quantities import BLANK, as_given, rounded, whole, with_unit
from refpoints.tables.result import TONNES
from refpoints.text import Text, clauses

_IN_SENTENCES = RULE_LABELS | {
    **{rule: Text("the {rule} rule", rule=rule) for rule in CATEGORY_3},
    "two_over_three": Text("the two-over-three rule"),
    "fproxy": Text("the Fproxy rule"),
}


def chapter(analysis: Dossier) -> Chapter:
    tables = analysis.results["index_rules"].tables
    methods, details = [_overview()], _equations(analysis)
    if "rfb" in labels_in(tables["advice" if "advice" in tables else "trajectories"]):
        methods.insert(0, advice_sheet.overview())
        details += advice_sheet.equations()
    results: list[Block] = []
    finding = None
    if "advice" in tables:
        finding = advised(analysis)
        results += _advice(analysis)
        details.append(_data_table(analysis))
    if "design" in tables:
        finding = finding or index_trial.finding(analysis)
        methods.append(index_trial.methods(analysis))
        results += index_trial.results(analysis)
        details += index_trial.details(analysis)
    return Chapter(Text("Index-based rules"), Text("index-based rules"), methods, results, finding, details)


def advised(analysis: Dossier) -> Text:
    """The answer, in one sentence."""
    tables = analysis.results["index_rules"].tables
    row, basis = tables["advice"][tables["advice"].adopted.astype(bool)].iloc[0], tables["basis"].iloc[0]
    rule = _IN_SENTENCES[row.rule]
    if pd.isna(row.catch):
        return Text("No catch is advised by {rule}, because {reason}.", rule=rule, reason=row.reason)
    return Text(
        "By {rule}, the advised catch for {year} is {catch}, against {last} caught in {last_year}.",
        rule=rule,
        year=advice_sheet.years_of_advice(analysis),
        catch=with_unit(row.catch, TONNES),
        last=with_unit(basis.last_catch, TONNES),
        last_year=int(basis.last_year),
    )


def working(analysis: Dossier) -> list[Text | None]:
    """How the advised rule came to its catch, where that takes several steps."""
    if (sheet := advice_sheet.of_advised_rule(analysis)) is not None:
        return advice_sheet.working(sheet)
    basis, options = analysis.results["index_rules"].tables["basis"].iloc[0], analysis.settings.index_rules
    if options.rule != "two_over_three" or pd.isna(basis.index_ratio):
        return []
    return [
        Text(
            "The mean index of the last {recent} years is {ratio:.2f} times that of the {earlier} before, "
            "and this ratio scales a recent catch of {catch}.",
            recent=-options.windows[0].start,
            earlier=options.earlier_years,
            ratio=basis.index_ratio,
            catch=with_unit(basis.recent_catch, TONNES),
        ),
        Text("The change is limited to {limit:.0%}.", limit=options.change_limit) if basis.limited else None,
        Text("A precautionary buffer then takes off {buffer:.0%}.", buffer=options.buffer)
        if basis.buffered
        else Text("No precautionary buffer applies."),
    ]


def _overview() -> Block:
    return paragraph(
        Text(
            "Six earlier rules set a catch from a survey index and past catches ({source}).",
            source=WGMG,
        ),
        Text(
            "The two-over-three rule scales recent catch by the trend of the index, with a change limit and "
            "a precautionary buffer; HCR 1 is the same trend without them. HCR 3 steps the catch up or down "
            "when the last index departs from its long-term mean. HCR 2 and 4 add to these a target for the "
            "mean length of the catch. The Fproxy rule aims at a ratio of catch to index."
        ),
        Text("{where} gives the equations.", where=See("appendix-details")),
    )


def _mean_index(window: slice) -> str:
    terms = [f"I[y-{back}]" for back in range(1 - (window.stop or 0), 1 - window.start)]
    return terms[0] if len(terms) == 1 else f"(({' + '.join(terms)}) / {len(terms)})"


def _equations(analysis: Dossier) -> list[Block]:
    smooth = [_IN_SENTENCES[rule] for rule in dict.fromkeys(analysis.settings.index_rules.smooth)]
    recent, earlier = map(_mean_index, analysis.settings.index_rules.windows)
    return [
        paragraph(
            Text(
                "The data end in the year before {y}, and the advice is for the year after it. HCR 1 "
                "multiplies the last catch {c} by the ratio {r} of the index {i}:",
                y=Variable("y"),
                c=Variable("C"),
                r=Variable("r"),
                i=Variable("I"),
            )
        ),
        Equation("equation-index-ratio", f"r == {recent} / {earlier}"),
        paragraph(
            Text(
                "The two-over-three rule holds that ratio within its change limit, applies it to the recent "
                "mean catch, and takes off its buffer unless the ratio exceeds 1.5."
            ),
            Text(
                "HCR 3 multiplies the last catch by 0.85, 1 or 1.15, when the last index is below, within or "
                "above 2.33 standard errors of the mean of the whole index."
            ),
            Text(
                "HCR 2 and 4 are HCR 1 and 3 times the mean length of the catch over the length expected at "
                "F = M, which lies a quarter of the way from first capture to the asymptotic length."
            ),
            Text("The Fproxy rule takes the latest index, and cuts its rate below a trigger:"),
        ),
        Equation("equation-fproxy", "C[y+1] == F_proxy * I[y-1] * min(I[y-1] / I_trigger, 1)"),
        paragraph(
            Text(
                "For {rules}, the index is first smoothed by a cubic spline with a third as many degrees of "
                "freedom as surveys, weighted by the inverse of the squared CV where that is given.",
                rules=smooth,
            )
            if smooth
            else None
        ),
    ]


def _advice(analysis: Dossier) -> list[Block]:
    tables = analysis.results["index_rules"].tables
    basis, sheet = tables["basis"].iloc[0], advice_sheet.of_advised_rule(analysis)
    advice = tables["advice"].set_index("rule").loc[list(labels_in(tables["advice"]))].reset_index()
    notes = [_note(analysis, row) for _, row in advice.iterrows()]
    columns = [
        (Column(Text("Rule")), [RULE_LABELS[rule] for rule in advice.rule]),
        (Column(Text("Catch (t)"), numeric=True), [rounded(catch) for catch in advice.catch]),
        (
            Column(Text("Change from {year}", year=int(basis.last_year)), numeric=True),
            [share(change, signed=True) for change in advice.change],
        ),
        (Column(Text("Note"), prose=True), notes),
    ]
    caption = Text("The catch that each rule gives for {year}.", year=advice.year[0])
    table = by_columns("table-index-advice", caption, columns, keep=2)
    figure = index_figure(analysis)
    answer = sentences(advised(analysis), *working(analysis))
    others = cited(Text("The other rules are shown for comparison, and are not advice."), table.key)
    if sheet is None:
        return [paragraph(cited(answer, figure.key), others), table, figure]
    steps = advice_sheet.table(analysis, sheet)
    lead = paragraph(cited(answer, steps.key, figure.key), others)
    return [lead, steps, figure, table, *advice_sheet.lengths(analysis)]


def index_figure(analysis: Dossier) -> Figure:
    tables, sheet = analysis.results["index_rules"].tables, advice_sheet.of_advised_rule(analysis)
    marks = tables["advice"][tables["advice"].adopted.astype(bool)].dropna(subset="catch")
    lines = [] if sheet is None else [(Text("Trigger"), sheet.trigger)]
    if sheet is not None:
        marks = pd.concat([marks, marks.assign(year=marks.until)])
    return Figure(
        "figure-index",
        Text("The survey index and the catch, with any smoothed index and advised catch."),
        Text("Charts of the survey index and of the catch by year."),
        partial(draw_index, tables["index"], marks, lines),
    )


def _note(analysis: Dossier, row: pd.Series) -> Text:
    if pd.isna(row.catch):
        reason: Text = row.reason
        return reason
    parts = [Text("advised")] if row.adopted else []
    if row.rule in CATEGORY_3:
        if not analysis.results["index_rules"].tables["sheet"].set_index("rule").suits_k[row.rule]:
            parts.append(Text("not meant for this growth rate"))
        if analysis.settings.index_rules.previous_advice is None:
            parts.append(Text("the recent mean catch stands for the last advice"))
    return clauses(parts) if parts else BLANK


def _data_table(analysis: Dossier) -> Table:
    survey, data = analysis.stock.survey, analysis.results["index_rules"].tables["index"]
    assert survey is not None
    shown = [
        (Text("Survey index"), as_given(survey.index)),
        (Text("Catch (t)"), as_given(survey.catch)),
        (Text("CV"), as_given(survey.cv)),
        (Text("Smoothed index"), [rounded(value) for value in data.smoothed]),
        (Text("Mean length"), as_given(survey.mean_length)),
    ]
    columns = [
        (Column(Text("Year")), [whole(year) for year in survey.year]),
        *((Column(header, numeric=True), cells) for header, cells in shown),
    ]
    return by_columns("table-index", Text("The survey index and the catch."), columns, keep=3)
