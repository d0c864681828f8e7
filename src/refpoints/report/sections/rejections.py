"""The one place that says what was rejected, does not exist or could not run, and why."""

from collections.abc import Sequence

from refpoints.report.chapters.catch_options import catch_label
from refpoints.report.chapters.estimate_tables import method_label, model_label
from refpoints.report.model.content import Block, Column, Items, Table, Verbatim, cited, paragraph
from refpoints.report.model.context import Chapter, Dossier
from refpoints.report.sections.caveats import unsupported
from refpoints.tables import Estimate
from refpoints.text import Text

# Names up to this many characters stay on one line, which leaves more width for the reasons.
_SHORT = 40


def blocks(analysis: Dossier, chapters: Sequence[Chapter]) -> list[Block]:
    rows = [row for chapter in chapters for row in _rows(chapter.judged, analysis)]
    wraps = any(len(str(names)) > _SHORT for _, names, _ in rows)
    table = Table(
        "table-rejected",
        Text("Estimates that are not credible or do not exist."),
        [Column(Text("Method")), Column(Text("Estimate"), prose=wraps), Column(Text("Reason"), prose=True)],
        rows,
    )
    lead = cited(Text("Some estimates failed a test of credibility, or could not be made."), table.key)
    return [paragraph(lead if table.rows else None), table, Items(unsupported(analysis))]


def _rows(estimates: Sequence[Estimate], analysis: Dossier) -> list[list[Text]]:
    """Estimates that share a reason share a row, and so do cases that lose the same ones."""
    several = len({row.scenario for row in estimates}) > 1
    names: dict[tuple[str, Text, str, str], list[str]] = {}
    for row in estimates:
        if row.reason is not None and (row.credible is False or not row.exists):
            key = (row.method, row.reason, row.scenario if several else "", row.model)
            names.setdefault(key, []).append(row.name)
    cases: dict[tuple[str, Text, tuple[str, ...]], list[Text]] = {}
    for (method, reason, scenario, model), own in names.items():
        case = [catch_label(model, analysis)] if method == "catch_options" else _case(scenario, model)
        cases.setdefault((method, reason, tuple(own)), []).extend(case)
    return [
        [
            method_label(method),
            Text("{names} ({cases:clauses})", names=own, cases=where)
            if where
            else Text("{names}", names=own),
            reason,
        ]
        for (method, reason, own), where in cases.items()
    ]


def _case(scenario: str, model: str) -> list[Text]:
    if scenario and model:
        return [Text("{scenario}, {curve}", scenario=Verbatim(scenario), curve=model_label(model))]
    if scenario:
        return [Verbatim(scenario)]
    return [model_label(model)] if model else []
