"""How firm the adopted points are."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from refpoints.report.model.content import Block, Column, Figure, See, Table, paragraph
from refpoints.report.model.context import Chapter, Dossier
from refpoints.report.model.quantities import MISSING, literal, rounded
from refpoints.report.plotting import style
from refpoints.report.plotting.canvas import Canvas, Scale
from refpoints.text import Text

_KINDS = {
    "last_years": Text("without the last years"),
    "year_class": Text("without each year class in turn"),
    "biology_years": Text("with other years of biology"),
    "selectivity_years": Text("with other years of selectivity"),
    "m": Text("with a lower and a higher M"),
    "curve": Text("with each curve alone"),
}
_YEAR_CLASSES = 5
_FINDINGS = {
    "vanishes": Text("has no value"),
    "appears": Text("gains a value"),
    "basis": Text("has another basis"),
}
BARS = 5
# In inches: a bar's row, the room for its label, and the margin that a panel with no y axis can take back.
_ROW, _LABEL, _SPARE = 0.15, 1.75, 0.5


def chapter(analysis: Dossier) -> Chapter:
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
    details = _details(analysis, points, changes, cases)
    blocks: list[Block] = [findings, *figure]
    return Chapter(title, summary, _methods(analysis, cases), blocks, largest, details, tests_points=True)


def _methods(analysis: Dossier, cases: pd.DataFrame) -> list[Block]:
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


def _one_year(analysis: Dossier, points: pd.DataFrame, cases: pd.DataFrame) -> Text | None:
    if not (cases.one_year & cases.reason.isna()).any():
        return None
    if (points.one_year_case > 0).any():
        warnings = analysis.results["robustness"].warnings
        return next((warning for warning in warnings if warning.code == "rests_on_one_year"), None)
    return Text(
        "No point depends on a single year by more than {share:.0%}, beyond simulation noise.",
        share=analysis.settings.robustness.threshold,
    )


def _zone(analysis: Dossier, cases: pd.DataFrame) -> Text | None:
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


def _details(
    analysis: Dossier, points: pd.DataFrame, changes: pd.DataFrame, cases: pd.DataFrame
) -> list[Block]:
    """`changes` has the cases' columns too."""
    settings, kinds = analysis.settings, set(cases.kind)
    own_years = any(s.biology_years or s.selectivity_years for s in settings.scenarios.values())
    notes = paragraph(
        Text(
            "Each case repeats the estimation, the screening and the framework's choice, with the same seed. "
            "The zone is that of the latest SSB of the whole series."
        ),
        Text("Other year classes give other bootstrap resamples, so some simulation noise remains.")
        if points.mc_error.notna().any()
        else None,
        Text("A curve or draws that the analyst gave are not refitted.")
        if settings.recruitment.given or settings.recruitment.draws_file
        else None,
        Text("A scenario that sets its own years of biology or selectivity keeps them.")
        if own_years and kinds & {"biology_years", "selectivity_years"}
        else None,
    )
    return [notes, _changes(points, changes), _findings(changes, cases)]


def _changes(points: pd.DataFrame, changes: pd.DataFrame) -> Table:
    def share(value: float) -> Text:
        return MISSING if math.isnan(value) else Text("{value:.1f}", value=100 * value)

    of_years = changes[changes.kind == "year_class"]
    size = of_years.change.abs().fillna(math.inf).groupby(of_years.case).max()
    hidden = size.sort_values(ascending=False, kind="stable").index[_YEAR_CLASSES:]
    rows = [[Text("Adopted value"), *map(rounded, points.value, points.unit)]]
    if points.mc_error.notna().any():
        rows.append([Text("Monte Carlo error"), *map(share, points.mc_error / points.value)])
    for _, own in changes[~changes.case.isin(hidden)].groupby("case"):
        rows.append([own.label.iloc[0], *map(share, own.set_index("name").change.reindex(points.name))])
    caption = paragraph(
        Text("Each adopted point, with biomass in {ssb_measure}, and its change in each case, in percent."),
        Text("Of the year classes, the {n} that matter most are shown.", n=_YEAR_CLASSES)
        if len(hidden)
        else None,
    )
    columns = [
        Column(Text("Case"), prose=True),
        *(Column(literal(name), numeric=True) for name in points.name),
    ]
    return Table("table-robustness", caption.text, columns, rows)


def _findings(changes: pd.DataFrame, cases: pd.DataFrame) -> Table:
    """Cases with the same finding share a row."""
    alike: dict[Text, list[Text]] = {}
    for row in changes[changes.finding.isin(_FINDINGS)].itertuples():
        said = Text(
            "{name} {finding} ({basis}).", name=row.name, finding=_FINDINGS[row.finding], basis=row.basis
        )
        alike.setdefault(said, []).append(row.label)
    for row in cases[cases.other_zone].itertuples():
        alike.setdefault(Text("Another zone: {zone}.", zone=row.zone), []).append(row.label)
    for row in cases[cases.reason.notna()].itertuples():
        alike.setdefault(Text("Could not run: {reason}.", reason=row.reason), []).append(row.label)
    return Table(
        "table-robustness-findings",
        Text("The cases that change more than a number, and any that could not run."),
        [Column(Text("Finding"), prose=True), Column(Text("Cases"), prose=True)],
        [[said, Text("{parts:clauses}", parts=labels)] for said, labels in alike.items()],
    )


@dataclass(frozen=True)
class Ranking:
    """Points that move alike, and their `bars` (change, label, one_year), the longest first."""

    names: list[str]
    bars: pd.DataFrame
    noise: float


def rankings(summary: pd.DataFrame, changes: pd.DataFrame) -> list[Ranking]:
    """For each kind of case, the largest rise and the largest fall. `changes` has the cases' columns too."""
    found: list[tuple[np.ndarray, Ranking]] = []
    for point in summary[summary.change.abs() > 0].itertuples():
        own = changes[changes.name == point.name]
        shares = own.change.to_numpy()
        twin = [ranking for other, ranking in found if np.allclose(other, shares, equal_nan=True)]
        if twin:
            twin[0].names.append(point.name)
            continue
        moved = own[own.change.abs() > 0].sort_values("change", key=abs, ascending=False, kind="stable")
        bars = moved.groupby([moved.kind, moved.change > 0]).head(1).head(BARS)
        found.append((shares, Ranking([point.name], bars, point.noise)))
    return [ranking for _, ranking in found]


def draw(panels: Sequence[Ranking], canvas: Canvas) -> None:
    rows = max(len(ranking.bars) for ranking in panels)
    scales = [(Scale(Text("Change (%)"), 0.01), Scale(Text("")))] * len(panels)
    reach = 1.08 * max(ranking.bars.change.abs().max() for ranking in panels)
    drawn = canvas.panels(scales, columns=2, height=_ROW * rows, above=0.24, right=_LABEL)
    spare = _SPARE / canvas.figure.get_figwidth()
    for panel, ranking in zip(drawn, panels, strict=True):
        axes, bars = panel.axes, ranking.bars
        left, bottom, width, height = axes.get_position().bounds
        axes.set_position((left - spare, bottom, width + spare, height))
        axes.yaxis.set_visible(False)
        axes.spines["left"].set_visible(False)
        colours = [style.VERMILION if single else style.BLUE for single in bars.one_year]
        axes.barh(range(len(bars)), bars.change, height=0.7, color=colours)
        if ranking.noise > 0:
            axes.axvspan(-ranking.noise, ranking.noise, color=style.GREY, alpha=0.35, linewidth=0)
        axes.axvline(0, color=style.INK, lw=0.6)
        axes.set(xlim=(-reach, reach), ylim=(rows - 0.5, -0.5))
        for row, label in enumerate(bars.label):
            axes.text(
                1.03, row, canvas.words(label), transform=axes.get_yaxis_transform(), va="center", size=7
            )
        panel.title(Text("{names}", names=ranking.names))
