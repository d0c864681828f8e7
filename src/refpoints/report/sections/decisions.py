"""The decision table: what would follow from each candidate for the limit."""

from dataclasses import replace
from functools import partial
from string import ascii_uppercase

import pandas as pd
from matplotlib.lines import Line2D

from refpoints.advice.harvest_rule import status_span
from refpoints.config.proxies import Recipe, recipe_of
from refpoints.limits.year_classes import limit_pairs
from refpoints.recruitment.pairs import is_too_short
from refpoints.registry.curves import OWN
from refpoints.registry.frameworks import Role
from refpoints.report.chapters.estimate_tables import Columns, by_columns
from refpoints.report.chapters.recruitment.figures import draw_pairs, pair_scales
from refpoints.report.frameworks.status import MEAN_BAR
from refpoints.report.frameworks.status_figures import draw_status_mean
from refpoints.report.headlines import short_chance
from refpoints.report.model.content import (
    Block,
    Code,
    Column,
    Figure,
    See,
    SsbLine,
    Table,
    cited,
    paragraph,
    sentences,
)
from refpoints.report.model.context import Dossier
from refpoints.report.model.quantities import BLANK, MISSING, headed, literal, rounded, with_unit
from refpoints.report.plotting import scales, style
from refpoints.report.plotting.canvas import Canvas, Panel
from refpoints.report.plotting.labels import spread
from refpoints.report.plotting.point_labels import label_points
from refpoints.stock import Stock, error
from refpoints.tables import Point
from refpoints.tables.result import SSB
from refpoints.text import Text

_NAMES = {
    "auto": Text("ICES default"),
    "empirical": Text("Empirical"),
    "credible mean": Text("Credible mean"),
}
# The page has no room for these beside the rest.
_IN_APPENDIX = (Role.PRECAUTIONARY_BIOMASS, Role.LOWER_F, Role.UPPER_F)
# No choice moves B0, although a proxy changes how it is found.
_NO_CONSEQUENCE = (Role.LIMIT, Role.UNFISHED)
# As shares of the figure's axes: the room for a letter, and where it stands above or beside them.
_LETTER, _LEAD, _LEVEL_LEAD = 0.022, 1.1, 1.06
# The figure reaches to this multiple of the highest observed SSB.
_FARTHEST = 1.25


def blocks(analysis: Dossier) -> list[Block]:
    if (rows := _lettered(analysis)) is None:
        return []
    table, figures = _table(analysis, rows), _figures(analysis, rows)
    moved = _moved(analysis, rows)
    same = [point.name for point in _others(analysis) if point.exists and point not in moved]
    lead = paragraph(
        Text(
            "{limit_name} is a judgement. {table} gives the points and the status that would follow from "
            "each candidate, with all else as it is.",
            table=See(table.key),
        ),
        _verdict(analysis, rows),
        _above_fixed(analysis, rows),
        Text("The choice does not move {names}.", names=same) if same else None,
        *(
            Text("{figure} sets the candidates on the series.", figure=See(figure.key))
            if analysis.kind.by_proxies or analysis.kind.by_model
            else Text("{figure} sets the candidates among the year classes.", figure=See(figure.key))
            for figure in figures
        ),
        Text("{table} gives each one's basis, and how to adopt it.", table=See("table-decision-config")),
    )
    return [lead, table, *figures]


def details(analysis: Dossier) -> list[Block]:
    if (rows := _lettered(analysis)) is None:
        return []
    letters = Column(Text("Row")), [literal(letter) for letter in rows.index]
    # The table of reference points already says why the adopted row lacks a point.
    said = {str(reason) for reason in rows.reason[rows.adopted.astype(bool)]}
    bases = [
        Text("{basis} ({reason})", basis=basis, reason=reason)
        if isinstance(reason, Text) and str(reason) not in said
        else basis
        for basis, reason in zip(rows.basis, rows.reason, strict=True)
    ]
    lines = [Text("adopted") if row.adopted else Code(row.config) for row in rows.itertuples()]
    caption = Text(
        "The basis of each candidate for {limit_name}, and the line of config that adopts it. The line "
        "takes the place of any other choice of {limit_name}."
    )
    columns: Columns = [letters, (Column(Text("Basis"), prose=True), bases), (Column(Text("Config")), lines)]
    tables: list[Block] = [by_columns("table-decision-config", caption, columns, keep=3)]
    if rest := [point for point in _moved(analysis, rows) if _in_appendix(analysis, point)]:
        columns = [letters, *(_column(point, rows) for point in [_limit(analysis), *rest])]
        caption = Text("Further points that would follow from each candidate for {limit_name}.")
        further = by_columns("table-decision-further", caption, columns, keep=2)
        lead = cited(
            Text("The choice also moves {names}.", names=[point.name for point in rest]), further.key
        )
        tables += [paragraph(lead), further]
    return tables


def _lettered(analysis: Dossier) -> pd.DataFrame | None:
    """With the candidates' values in the column `limit`."""
    if (table := analysis.selection.tables.get("decision_table")) is None:
        return None
    return table.assign(limit=table[analysis.framework.limit]).set_axis(list(ascii_uppercase[: len(table)]))


def _limit(analysis: Dossier) -> Point:
    return next(point for point in analysis.selection.points if point.name == analysis.framework.limit)


def _others(analysis: Dossier) -> list[Point]:
    apart = analysis.framework.names(*_NO_CONSEQUENCE)
    return [point for point in analysis.selection.points if point.name not in apart]


def _in_appendix(analysis: Dossier, point: Point) -> bool:
    return point.name in (*analysis.framework.names(*_IN_APPENDIX), "Bmsy")


def _moved(analysis: Dossier, rows: pd.DataFrame) -> list[Point]:
    """The other points, where the rows that could be worked out do not all show one value."""
    others = _others(analysis)
    rows = rows[rows[[point.name for point in others]].notna().any(axis=1)]
    return [point for point in others if len(set(map(str, _column(point, rows)[1]))) > 1]


def _column(point: Point, rows: pd.DataFrame) -> tuple[Column, list[Text]]:
    cells = [MISSING if pd.isna(value) else rounded(value, point.unit) for value in rows[point.name]]
    return Column(headed(point), numeric=True), cells


def _verdict(analysis: Dossier, rows: pd.DataFrame) -> Text | None:
    """Whether the choice decides the stock's status."""
    status = analysis.selection.tables["status"]
    if status.empty:
        return None
    year, below = status_span(analysis.stock), int((rows.limit > status.ssb.iloc[0]).sum())
    if below == 0:
        return Text("SSB in {year} was not below any of them.", year=year)
    if below == len(rows):
        return Text("SSB in {year} was below all of them.", year=year)
    return Text("SSB in {year} was below {some} of the {n} candidates.", year=year, some=below, n=len(rows))


def _above_fixed(analysis: Dossier, rows: pd.DataFrame) -> Text | None:
    for name in analysis.framework.names(Role.PRECAUTIONARY_BIOMASS):
        if (fixed := analysis.settings.fixed.value(name)) and (
            above := list(rows.index[rows.limit >= fixed])
        ):
            return Text(
                "From row {row} on, {limit_name} is not below the fixed {name}, so the two cannot both be "
                "adopted.",
                row=above[0],
                name=name,
            )
    return None


def _name(row: pd.Series) -> Text:
    if row.adopted:
        return Text("Adopted")
    first = row.candidate.split(", ")[0]
    if first.startswith("type "):
        return Text("Type {type}", type=int(first.removeprefix("type ")))
    if recipe := recipe_of(first):
        return _recipe_name(recipe)
    if first[0].isdigit():
        share, base = first.split()
        return Text("{share:g} {name}", share=float(share), name=base)
    name = _NAMES.get(first, literal(first))
    return name if pd.isna(row.credible) or row.credible else Text("{name}†", name=name)


def _recipe_name(recipe: Recipe) -> Text:
    share, count = recipe.multiple, recipe.count_of_highest
    return {
        "max": Text("{share:g} × highest {n}", share=share, n=count)
        if count > 1
        else Text("{share:g} × highest", share=share),
        "mean": Text("{share:g} × mean", share=share),
        "recovery": Text("Recovery"),
        "min": Text("Lowest"),
    }[recipe.statistic]


def _risk(analysis: Dossier) -> Text:
    if analysis.stock.status_places.size > 1:
        years = status_span(analysis.stock)
        return Text(
            "The risk is the chance that the mean SSB of {years} was below {limit_name}.", years=years
        )
    return Text("The risk is the chance that the last SSB was below {limit_name}.")


def _table(analysis: Dossier, rows: pd.DataFrame) -> Table:
    names = [_name(row) for _, row in rows.iterrows()]
    lettered = [
        Text("{letter}. {name}", letter=row, name=name) for row, name in zip(rows.index, names, strict=True)
    ]
    moved = [point for point in _moved(analysis, rows) if not _in_appendix(analysis, point)]
    shares = [MISSING if pd.isna(share) else Text("{share:.0%}", share=share) for share in rows.share_of_b0]
    columns: Columns = [
        (Column(Text("Candidate")), lettered),
        _column(_limit(analysis), rows),
        (Column(Text("Of B0"), numeric=True), shares),
        *(_column(point, rows) for point in moved),
        (Column(Text("Zone"), prose=True), [zone if isinstance(zone, Text) else BLANK for zone in rows.zone]),
        (Column(Text("Risk"), numeric=True), [short_chance(p) for p in rows.p_below_blim.astype(float)]),
    ]
    caption = sentences(
        Text("The decision table: each candidate for {limit_name}, and what would follow from it."),
        _which_b0(analysis, rows.unfished_ssb.iloc[0]),
        Text("A dagger marks an estimate that is not credible.") if "†" in "".join(map(str, names)) else None,
        _risk(analysis) if rows.p_below_blim.notna().any() else None,
    )
    lines = [SsbLine(name, ssb) for name, ssb in zip(names, rows.limit, strict=True)]
    return replace(by_columns("table-decision", caption, columns, keep=2), ssb_lines=lines)


def _on_series(analysis: Dossier, rows: pd.DataFrame) -> Figure:
    caption = sentences(
        Text("The candidates for {limit_name} on the series, lettered as in the decision table."),
        Text("The thick line is the adopted {limit_name}.") if rows.adopted.any() else None,
        MEAN_BAR if analysis.stock.status_places.size > 1 else None,
    )
    alt = Text("SSB by year, with a line at each candidate for {limit_name}.")
    return Figure("figure-decision", caption, alt, partial(_draw_on_series, analysis.stock, rows))


def _draw_on_series(stock: Stock, rows: pd.DataFrame, canvas: Canvas) -> None:
    series, (lower, upper) = stock.series, error.bounds(stock)[:, error.SSB]
    assert series is not None
    top = 1.06 * scales.highest([*scales.with_band(series.ssb, upper), *rows.limit])
    (panel,) = canvas.panels([(scales.YEAR, scales.ssb(top))], height=3.1, above=0.1, right=0.6)
    panel.band(series.year, lower, upper, style.INK)
    panel.axes.plot(series.year, series.ssb, color=style.INK, marker="o", markersize=2.5, linewidth=1.1)
    draw_status_mean(panel, stock)
    panel.limits(top=top)
    _lines(panel, rows, level=True)


def _figures(analysis: Dossier, rows: pd.DataFrame) -> list[Figure]:
    if analysis.kind.by_proxies or analysis.kind.by_model:
        return [_on_series(analysis, rows)]
    if analysis.stock.series is None or is_too_short(analysis.stock, analysis.settings.recruitment):
        return []
    # A line far beyond the data would crowd the year classes into a corner.
    near = (
        rows.limit <= _FARTHEST * analysis.results["recruitment"].tables["pairs"].ssb.max()
    ) | rows.adopted
    caption = sentences(
        Text("The candidates for {limit_name} among the year classes, lettered as in the decision table."),
        Text("The thick line is the adopted {limit_name}.") if rows.adopted.any() else None,
        None if near.all() else Text("Off the scale to the right: {rows}.", rows=list(rows.index[~near])),
    )
    alt = Text(
        "Recruits against SSB, with each year class labelled and a line at each candidate for {limit_name}."
    )
    return [Figure("figure-decision", caption, alt, partial(_draw, analysis, rows[near]))]


def _draw(analysis: Dossier, rows: pd.DataFrame, canvas: Canvas) -> None:
    pairs = analysis.results["recruitment"].tables["pairs"]
    years = pairs.year_class.astype(int)
    pairs = pairs.assign(used=years.isin(limit_pairs(analysis.stock, analysis.settings).year_class))
    (panel,) = canvas.panels([pair_scales(pairs)], height=3.1, above=0.5)
    draw_pairs(panel, pairs)
    panel.limits(right=1.06 * max(pairs.ssb.max(), rows.limit.max()), top=1.08 * pairs.recruits.max())
    _lines(panel, rows)
    labels = [f"{year % 100:02}" if years.max() - years.min() < 100 else str(year) for year in years]
    label_points(panel, pairs.ssb.to_numpy(), pairs.recruits.to_numpy(), labels)


def _lines(panel: Panel, rows: pd.DataFrame, level: bool = False) -> None:
    """Pale, so that the labels that they cross can be read. Many crowd together, so their leads are long."""
    axes, frame = panel.axes, panel.axes.transAxes
    shares = rows.limit / (axes.get_ylim() if level else axes.get_xlim())[1]
    places = spread(list(shares), [2 * _LETTER if level else _LETTER] * len(rows))
    for (letter, share), place, adopted in zip(shares.items(), places, rows.adopted, strict=True):
        colour, width = (style.VERMILION, 1.1) if adopted else (style.SKY, 0.5)
        x, y = [share, share, place], [0, 1, _LEAD]
        if level:
            x, y = [0, 1, _LEVEL_LEAD], x
            axes.text(_LEVEL_LEAD + 0.005, place, str(letter), transform=frame, ha="left", va="center")
        else:
            axes.text(place, _LEAD + 0.005, str(letter), transform=frame, ha="center", va="bottom")
        axes.add_artist(Line2D(x, y, transform=frame, clip_on=False, zorder=1, color=colour, lw=width))


def _which_b0(analysis: Dossier, unfished: float) -> Text | None:
    if not unfished > 0:
        return None
    b0 = with_unit(unfished, SSB)
    if unfished == analysis.selection.point("B0"):
        return Text("B0 is {b0}, as among the reference points.", b0=b0)
    if analysis.kind.by_model:
        return Text("B0 is {b0}, the production model's K.", b0=b0)
    if unfished in (row.value for row in analysis.selection.select(model=OWN, name="B0")):
        return Text("B0 is {b0}, that of the assessment's own curve.", b0=b0)
    return Text("B0 is here {b0}, the unfished SSB with mean recruitment.", b0=b0)
