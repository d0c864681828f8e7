"""Where the stock stands and has stood, for any framework."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from refpoints.advice.harvest_rule import status_span
from refpoints.advice.soundness import NO_SOUND_POINTS
from refpoints.methods.fitted import FIT_REJECTED
from refpoints.registry.frameworks import FRAMEWORKS
from refpoints.report.frameworks.status_figures import Marks, draw_history, draw_phases
from refpoints.report.headlines import chance, chances
from refpoints.report.model.content import Column, Figure, Section, Table, cited, paragraph, sentences
from refpoints.report.model.context import Dossier
from refpoints.report.model.quantities import rounded, span, with_unit
from refpoints.report.sections.data import BAND
from refpoints.stock import Series, error
from refpoints.stock.error import bounds, has_error
from refpoints.tables.result import PER_YEAR, SSB
from refpoints.text import Text

MEAN_BAR = Text("The blue bar is the mean on which the status rests.")


@dataclass(frozen=True)
class Landmarks:
    """The names of a framework's upper border of the zones, its target F, and its other points to draw."""

    trigger: str
    target: str
    others: tuple[str, ...]

    @classmethod
    def of(cls, framework: str, others: tuple[str, ...]) -> "Landmarks":
        return cls(FRAMEWORKS[framework].trigger, FRAMEWORKS[framework].target, others)

    def marks(self, analysis: Dossier) -> Marks:
        selection, names = (
            analysis.selection,
            (analysis.framework.limit, self.trigger, self.target, *self.others),
        )
        points = [point for point in selection.points if point.name in names]
        if analysis.unsound:
            return Marks(np.nan, np.nan, points, self.trigger)
        return Marks(analysis.limit, selection.point(self.trigger), points, self.trigger)


def latest(analysis: Dossier) -> pd.Series | None:
    """The last year with an SSB: year, ssb, zone, fbar and the rule's advice.

    Its `period` is the year or years that this SSB is of.
    """
    status = analysis.selection.tables["status"]
    return None if status.empty else status.assign(period=[status_span(analysis.stock)]).iloc[0]


def leaf(analysis: Dossier) -> pd.DataFrame | None:
    table = analysis.selection.tables.get("leaf")
    return None if table is None or table.empty else table


def _in_zone(**values: object) -> Text:
    return Text("In {year}, SSB was {ssb}, which puts the stock in the {zone} zone.", **values)


def standing(analysis: Dossier, sentence: Callable[..., Text] = _in_zone) -> Text | None:
    """Where the stock stands. `sentence` takes the `year`, the `ssb` and the `zone`."""
    now = latest(analysis)
    if now is None:
        return None
    for fault in (one for one in analysis.selection.warnings if one.code == NO_SOUND_POINTS):
        return sentences(
            fault, Text("In {year}, SSB was {ssb}.", year=now.period, ssb=with_unit(now.ssb, SSB))
        )
    for fault in (one for one in analysis.selection.warnings if one.code == FIT_REJECTED):
        return fault
    limit = analysis.framework.limit
    risk = chances(now.to_dict(), "below", [limit]).get(limit)
    return sentences(
        _zone(analysis, now, sentence),
        Text("That SSB is the mean of those years.") if analysis.stock.status_places.size > 1 else None,
        None
        if risk is None
        else Text("The probability that it was below {limit_name} is {p}.", p=chance(risk)),
    )


def _zone(analysis: Dossier, now: pd.Series, sentence: Callable[..., Text]) -> Text:
    values = {"year": now.period, "ssb": with_unit(now.ssb, SSB)}
    if isinstance(now.zone, Text):
        return sentence(**values, zone=now.zone)
    if now.ssb >= analysis.limit:
        return Text(
            "In {year}, SSB was {ssb}, which is not below {limit_name}; with no upper border, its zone is "
            "not defined.",
            **values,
        )
    return Text(
        "In {year}, SSB was {ssb}; the points that would place the stock in a zone are not defined.", **values
    )


def zone_in_doubt(analysis: Dossier) -> Text | None:
    """Where the last SSB is on the other side of an end of the limit's interval. An end may be open."""
    now = latest(analysis)
    limit = next((p for p in analysis.selection.points if p.name == analysis.framework.limit), None)
    if (
        now is None
        or analysis.kind.by_model
        or not isinstance(now.zone, Text)
        or limit is None
        or np.isnan([limit.lower, limit.upper]).all()
    ):
        return None
    if now.ssb < limit.value and not now.ssb < limit.lower:
        return Text("The zone would differ at the lower end of {limit_name}'s interval, which SSB is above.")
    if now.ssb >= limit.value and not now.ssb >= limit.upper:
        return Text("The zone would differ at the upper end of {limit_name}'s interval, which SSB is below.")
    return None


def fishing(analysis: Dossier, target: str) -> Text | None:
    """The last F of the assessment against the point called `target`, and the limit F if it is above that."""
    series, aim = analysis.stock.series, analysis.selection.point(target)
    if series is None or np.isnan(series.fbar).all() or np.isnan(aim):
        return None
    last = np.flatnonzero(~np.isnan(series.fbar))[-1]
    f = series.fbar[last]
    values = {"year": series.year[last], "f": rounded(f, PER_YEAR), "name": target}
    if str(values["f"]) == str(rounded(aim, PER_YEAR)):
        return Text("F in {year} was {f}, about equal to {name}.", **values)
    limit = analysis.selection.point(limit_f := analysis.framework.limit_f)
    if f > aim and f > limit and str(values["f"]) != str(rounded(limit, PER_YEAR)):
        return Text("F in {year} was {f}, above both {name} and {limit_f}.", limit_f=limit_f, **values)
    if f > aim:
        return Text("F in {year} was {f}, above {name}.", **values)
    return Text("F in {year} was {f}, below {name}.", **values)


def without_risks(analysis: Dossier) -> Text | None:
    """Why the status has no probability, where the assessment gives no error."""
    now = latest(analysis)
    basis = None if now is None or has_error(analysis.stock) or analysis.kind.by_model else now.get("p_basis")
    return basis if isinstance(basis, Text) else None


def _risks(analysis: Dossier, now: pd.Series) -> tuple[list[Text | None], list[Table]]:
    """What the text says of the probabilities, and their table."""
    row, names = now.to_dict(), [point.name for point in analysis.selection.points]
    events = [
        (Text("SSB in {year} was below {name}", year=now.period, name=name), p)
        for name, p in chances(row, "below", names).items()
    ] + [
        (Text("F in {year} was above {name}", year=int(now.f_year), name=name), p)
        for name, p in chances(row, "above", names).items()
    ]
    if not events:
        return [without_risks(analysis)], []
    table = Table(
        "table-status",
        sentences(Text("The stock's status as probabilities."), now.p_basis),
        [Column(Text("Event")), Column(Text("Probability"), numeric=True)],
        [[event, chance(p)] for event, p in events],
    )
    interval = Text(
        "The 90% interval of SSB in {year} is from {lower} to {upper}.",
        year=now.period,
        lower=rounded(now.ssb_lower),
        upper=with_unit(now.ssb_upper, SSB),
    )
    return [interval if now.ssb_lower > 0 else None], [table]


def _band(analysis: Dossier) -> Text:
    return Text("A band is the 90% interval.") if analysis.kind.by_proxies else BAND


def history_figure(analysis: Dossier, marks: Marks, key: str, height: float) -> Figure:
    """For a stock with a series. Each panel is `height` inches tall."""
    series, ends = analysis.stock.series, bounds(analysis.stock)[:, [error.SSB, error.FBAR]]
    assert series is not None
    return Figure(
        key,
        sentences(
            Text("The stock's history."),
            _band(analysis) if np.isfinite(ends).any() else None,
            MEAN_BAR if analysis.stock.status_places.size > 1 else None,
            Text("The zone below {limit_name} is red.") if marks.limit > 0 else None,
            Text("The zone above {name} is green.", name=marks.trigger_name) if marks.trigger > 0 else None,
        ),
        Text(
            "Line charts of the stock by year, {years}, with any reference points.", years=span(series.year)
        ),
        partial(draw_history, analysis.stock, ends, marks, height),
    )


def _years_below(series: Series, limit: float) -> Text | None:
    ssb = series.ssb[np.isfinite(series.ssb)]
    if not limit > 0:
        return None
    if not (below := int((ssb < limit).sum())):
        return Text("SSB was never below today's {limit_name} in {years}.", years=span(series.year))
    return Text("SSB was below today's {limit_name} in {below} of the {n} years.", below=below, n=ssb.size)


def stock_status(analysis: Dossier, status: Text | None, landmarks: Landmarks) -> Section:
    """The history against the zones, and the phase plot where two years have both an SSB and an F."""
    series, now, title = analysis.stock.series, latest(analysis), Text("Stock status")
    if series is None or now is None:
        return Section(title, [], "stock-status")
    marks, ends = landmarks.marks(analysis), bounds(analysis.stock)[:, [error.SSB, error.FBAR]]
    on_risks, risks = _risks(analysis, now)
    by_year = history_figure(analysis, marks, "figure-history", 1.45)
    past = _years_below(series, marks.limit) or Text(
        "SSB has ranged from {low} to {high}.",
        low=rounded(np.nanmin(series.ssb)),
        high=with_unit(np.nanmax(series.ssb), SSB),
    )
    lead = [status and cited(status, *(table.key for table in risks)), *on_risks]
    history = pd.DataFrame({"year": series.year, "ssb": series.ssb, "f": series.fbar}).dropna()
    if len(history) < 2:
        return Section(title, [paragraph(*lead, cited(past, by_year.key)), *risks, by_year], "stock-status")
    last_ends = ends[..., history.index[-1]]
    phases = Figure(
        "figure-phases",
        sentences(
            Text("Phase plot. Each point is one year's SSB and F; any reference points are today's."),
            Text("The bars are the last point's 90% intervals.") if np.isfinite(last_ends).any() else None,
        ),
        Text("The path of F against SSB through the years, with any zones and reference points."),
        partial(draw_phases, history, last_ends, leaf(analysis), marks),
    )
    lead.append(cited(past, by_year.key, phases.key))
    return Section(title, [paragraph(*lead), *risks, by_year, phases], "stock-status")
