"""How firm the adopted points are."""

from functools import partial

import pandas as pd

from refpoints.report.chapters.robustness import appendix as robustness_details
from refpoints.report.chapters.robustness.figures import draw, rankings
from refpoints.report.model.content import Block, Figure, See, paragraph
from refpoints.report.model.context import Analysis, Chapter
from refpoints.text import Text

_KINDS = {
    "last_years": Text("without the last years"),
    "year_class": Text("without each year class in turn"),
    "biology_years": Text("with other years of biology"),
    "selectivity_years": Text("with other years of selectivity"),
    "m": Text("with a lower and a higher M"),
    "curve": Text("with each curve alone"),
}


def chapter(analysis: Analysis) -> Chapter:
    result = analysis.results["robustness"]
    title, summary = Text("How firm the points are"), Text("a test of how firm the points are")
    if "cases" not in result.tables:
        lead = paragraph(Text("No estimated point could be tested in another case."))
        return Chapter(title, summary, [], [lead], tests_points=True)
    cases, points = result.tables["cases"], result.tables["summary"]
    changes = result.tables["changes"].merge(cases, on="case")
    figure, largest = _figure(points, changes), _largest(points, cases)
    findings = paragraph(
        largest,
        Text("{figure} ranks the causes.", figure=See(figure[0].key)) if figure else None,
        *_exceptions(changes, cases),
        _one_year(analysis, points, cases),
        _zone(analysis, cases),
    )
    details = robustness_details.blocks(analysis, points, changes, cases)
    blocks: list[Block] = [findings, *figure]
    return Chapter(title, summary, _methods(analysis, cases), blocks, largest, details, tests_points=True)


def _methods(analysis: Analysis, cases: pd.DataFrame) -> list[Block]:
    kinds = list(cases.kind.unique())
    fixed = [p.name for p in analysis.selection.points if analysis.is_fixed(p.name)]
    return [
        paragraph(
            Text(
                "The adopted points were recomputed with one change at a time: {kinds} ({table}).",
                kinds=[_KINDS[kind] for kind in kinds],
                table=See("table-robustness"),
            ),
            Text("What the analyst fixed is not tested: {names}.", names=fixed) if fixed else None,
            Text("The assessment is not refitted, so removing years is no retrospective analysis.")
            if "last_years" in kinds
            else None,
            Text("Another M leaves the assessment's SSB, recruits and F as they are.")
            if "m" in kinds
            else None,
        )
    ]


def _largest(points: pd.DataFrame, cases: pd.DataFrame) -> Text | None:
    # Points in fixed proportion differ in their last bits, and the first of them should be named.
    size = points.change.abs().round(9).dropna()
    if size.empty:
        return None
    if size.max() == 0:
        return Text("No case of the robustness analysis changes the value of a point.")
    worst = points.loc[size.idxmax()]
    return Text(
        "The most sensitive point is {name}, which changes by {change:+.0%} in the case “{case}”.",
        change=worst.change,
        name=worst["name"],
        case=cases.set_index("case").label[worst.case],
    )


def _exceptions(changes: pd.DataFrame, cases: pd.DataFrame) -> list[Text]:
    def about(finding: str) -> dict[str, object]:
        own = changes[changes.finding == finding]
        return {"names": list(own.name.unique()), "n": own.case.nunique(), "total": cases.reason.isna().sum()}

    told = {
        "vanishes": Text("In {n} of {total} cases, a point has no value: {names}.", **about("vanishes")),
        "appears": Text(
            "In {n} of {total} cases, an undefined point has a value: {names}.", **about("appears")
        ),
        "basis": Text("In {n} of {total} cases, a point has another basis: {names}.", **about("basis")),
    }
    found = [text for finding, text in told.items() if (changes.finding == finding).any()]
    if failed := cases.reason.notna().sum():
        found.append(Text("Of the {total} cases, {n} could not run.", n=failed, total=len(cases)))
    if found:
        found.append(Text("{table} lists these cases.", table=See("table-robustness-findings")))
    return found


def _one_year(analysis: Analysis, points: pd.DataFrame, cases: pd.DataFrame) -> Text | None:
    if not (cases.one_year & cases.reason.isna()).any():
        return None
    if (points.one_year_case > 0).any():
        warnings = analysis.results["robustness"].warnings
        return next((warning for warning in warnings if warning.code == "rests_on_one_year"), None)
    return Text(
        "No point depends on a single year by more than {share:.0%}, beyond simulation noise.",
        share=analysis.settings.robustness.threshold,
    )


def _zone(analysis: Analysis, cases: pd.DataFrame) -> Text | None:
    zone, ran = next(iter(analysis.selection.tables["status"].zone), None), cases[cases.reason.isna()]
    if not isinstance(zone, Text) or ran.empty:
        return None
    if ran.other_zone.any():
        return Text(
            "The stock's zone ({zone}) is another in {n} of {total} cases: {others}.",
            zone=zone,
            n=ran.other_zone.sum(),
            total=len(ran),
            others=list(dict.fromkeys(ran.zone[ran.other_zone])),
        )
    if ran.zone.isna().any():
        return Text("The stock's zone ({zone}) is the same in every case whose points define one.", zone=zone)
    return Text("The stock's zone ({zone}) is the same in every case.", zone=zone)


def _figure(points: pd.DataFrame, changes: pd.DataFrame) -> list[Figure]:
    panels = rankings(points, changes)
    if not panels:
        return []
    caption = paragraph(
        Text("What moves each point most, among the largest rise and fall in each kind of case."),
        Text("Orange marks the loss of a single year.")
        if any(p.bars.one_year.any() for p in panels)
        else None,
        Text("A change within the grey band may be simulation noise.")
        if any(panel.noise > 0 for panel in panels)
        else None,
    )
    alt = Text("Bar charts of the change in each reference point, with the longest bar first.")
    return [Figure("figure-robustness", caption.text, alt, partial(draw, panels))]
