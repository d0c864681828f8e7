"""A stage's chapter is the function `chapter` in <stage>.py, or in <stage>/text.py if it needs a package."""

from importlib import import_module
from importlib.util import find_spec

from refpoints.registry.stages import STAGES, Tier
from refpoints.report.chapters.estimate_tables import by_columns, method_label, model_label, verdict
from refpoints.report.model.content import Column, See, Verbatim, paragraph
from refpoints.report.model.context import Chapter, Dossier
from refpoints.report.model.quantities import BLANK, headed, interval, rounded
from refpoints.text import Text


def chapters_of(analysis: Dossier) -> dict[str, Chapter]:
    """By stage, in the registry's order. A stage that estimated nothing has none."""
    stages = [name for name, stage in STAGES.items() if stage.tier != Tier.SELECTION and analysis.ran(name)]
    return {stage: _chapter(stage, analysis) for stage in stages}


def _chapter(stage: str, analysis: Dossier) -> Chapter:
    if (spec := find_spec(f"{__name__}.{stage}")) is None:
        return _plain(stage, analysis)
    return import_module(f"{spec.name}.text" if spec.submodule_search_locations else spec.name).chapter(
        analysis
    )


def _plain(stage: str, analysis: Dossier) -> Chapter:
    """For a method with no chapter of its own: a table of its estimates, with their final verdicts."""
    methods = {row.method for row in analysis.results[stage].estimates}
    rows = [row for row in analysis.selection.estimates if row.method in methods]
    columns = [
        (Column(Text("Estimate")), [headed(row) for row in rows]),
        (Column(Text("Scenario"), prose=True), [Verbatim(r.scenario) if r.scenario else BLANK for r in rows]),
        (Column(Text("Curve")), [model_label(row.model) if row.model else BLANK for row in rows]),
        (Column(Text("Value"), numeric=True), [rounded(row.value, row.unit) for row in rows]),
        (Column(Text("Interval"), numeric=True), [interval(row) for row in rows]),
        (Column(Text("Credible")), [verdict(row) for row in rows]),
    ]
    record, label = STAGES[stage], method_label(stage)
    table = by_columns(f"table-{stage}", Text("{method}: the estimates.", method=label), columns, keep=1)
    lead = paragraph(Text("{table} gives this method's estimates.", table=See(table.key)))
    tests_points = record.tier == Tier.TESTS_POINTS
    return Chapter(label, record.title, [], [lead, table], judged=rows, tests_points=tests_points)
