"""The assessment as it was understood: its series, and its biology at age."""

from functools import partial, reduce
from typing import Any

import numpy as np

from refpoints.arrays import Floats
from refpoints.registry.curves import OWN
from refpoints.report.chapters.estimate_tables import by_columns
from refpoints.report.model.content import Block, Column, Figure, See, Table, Verbatim, paragraph, sentences
from refpoints.report.model.context import Dossier
from refpoints.report.model.quantities import as_given, span, whole
from refpoints.report.plotting import scales, style
from refpoints.report.plotting.canvas import Canvas, Scale
from refpoints.stock.error import RECRUITS, bounds
from refpoints.stock.model import AtAge, Series, Stock
from refpoints.text import Text

# A series in this form holds recruits beside the SSB that spawned them.
_PAIRED = Text("Recruits are shown in the year that they were spawned.")
BAND = Text("A band is the assessment's 90% interval.")

# A share this close to 1 is the rounding of a file's landings and catch.
_ALL_LANDED = 0.999


def blocks(analysis: Dossier) -> list[Block]:
    stock = analysis.stock
    result: list[Block] = [
        paragraph(*_series_text(stock), _measure_text(stock), *_at_age_text(stock), _discards(analysis))
    ]
    result += [paragraph(Verbatim(note)) for note in analysis.settings.notes]
    return result + _series_figure(stock)


def tables(analysis: Dossier) -> list[Block]:
    stock = analysis.stock
    result: list[Block] = []
    if stock.series is not None:
        result.append(_series_table(stock.series))
    if stock.at_age is not None:
        result += [_at_age_figure(stock.at_age), _at_age_table(stock.at_age, stock.plus_group)]
    return result


def _series_text(stock: Stock) -> list[Text | None]:
    if stock.series is None:
        return [Text("The data hold no series of spawning stock biomass (SSB) and recruitment.")]
    age = stock.recruitment_age
    return [
        Text(
            "The assessment's series of spawning stock biomass (SSB) and recruitment covers {years} "
            "({where}).",
            years=span(stock.series.year),
            where=[*(See("figure-series") for _ in _series_figure(stock)), See("table-series")],
        ),
        None if age is None else Text("Fish recruit at age {age}.", age=age),
        _PAIRED if stock.series.lag == 0 and age != 0 else None,
    ]


def _measure_text(stock: Stock) -> Text | None:
    if stock.ssb_measure == "t":
        return None
    return Text(
        "SSB, and every biomass reference point, is in the assessment's own measure: {measure}. Catch and "
        "yield are the weight of all fish caught.",
        measure={
            "spawning_output": Text("output units, which are its spawning output on the scale that it gives"),
            "relative": Text("relative units, which have no absolute scale"),
        }.get(stock.ssb_measure, Text("{ssb_measure}")),
    )


def _at_age_text(stock: Stock) -> list[Text | None]:
    at_age = stock.at_age
    if at_age is None or stock.fbar_ages is None:
        return [
            Text("The data hold no table of weights, maturity and mortality at age for the stock itself.")
        ]
    where = [See("figure-at-age"), See("table-at-age")]
    ages, fbar_ages = span(at_age.ages), span(stock.fbar_ages)
    return [
        Text(
            "Weights, maturity and mortality are given for ages {ages}, as one set for all years ({where}).",
            ages=ages,
            where=where,
        )
        if at_age.years is None
        else Text(
            "Weights, maturity and mortality are given for ages {ages} in {years} ({where}).",
            ages=ages,
            years=span(at_age.years),
            where=where,
        ),
        *_groups_text(at_age),
        Text("The last age is a plus group.") if stock.plus_group else Text("There is no plus group."),
        Text(
            "Fishing mortality (F) is per year, and is the numbers-weighted mean over ages {ages}.",
            ages=fbar_ages,
        )
        if stock.fbar_weighting == "numbers"
        else Text("Fishing mortality (F) is per year, and is the mean over ages {ages}.", ages=fbar_ages),
    ]


def _groups_text(at_age: AtAge) -> list[Text | None]:
    if not at_age.groups:
        return []
    shares = [Text("{group} ({share:.0%})", group=group.name, share=group.share) for group in at_age.groups]
    return [
        Text(
            "The stock is kept in groups that share one recruitment: {shares}. In a mean F, each counts by "
            "that share.",
            shares=reduce(
                lambda first, second: Text("{first}; {second}", first=first, second=second), shares
            ),
        ),
        None
        if at_age.by_group(at_age.maturity).any(axis=(0, 2)).all()
        else Text("Males do not count in SSB, so they are shown as immature."),
    ]


def _discards(analysis: Dossier) -> Text | None:
    at_age, benchmark = analysis.stock.at_age, analysis.stock.benchmark
    if at_age is None or not (at_age.landed_fraction < _ALL_LANDED).any():
        return None
    if benchmark and benchmark.dead_yield and OWN in analysis.settings.recruitment.models:
        return Text("Part of the catch is not landed. As in the assessment, all that dies counts as yield.")
    return Text("Part of the catch is not landed: it dies, but does not count as yield.")


def _known(values: Floats) -> bool:
    return bool(np.isfinite(values).any())


def _series_figure(stock: Stock) -> list[Block]:
    """Recruits and catch. SSB and F are drawn with the stock's status."""
    if (series := stock.series) is None:
        return []
    removed, name = (
        (series.catch, Text("Catch")) if _known(series.catch) else (series.landings, Text("Landings"))
    )
    wanted = [(scales.recruits(series.recruits), series.recruits), (scales.tonnes(name, removed), removed)]
    shown = [item for item in wanted if _known(item[1])]
    if not shown:
        return []
    if len(shown) == 2:
        caption = Text("Recruits and removals by year.")
    else:
        caption = Text("Removals by year.") if _known(removed) else Text("Recruits by year.")
    alt = Text("Line charts of the assessment's series by year, {years}.", years=span(series.year))
    ends = bounds(stock)[:, RECRUITS]
    caption = sentences(caption, BAND) if _known(ends) else caption
    return [Figure("figure-series", caption, alt, partial(_draw_series, series, shown, ends))]


def _draw_series(series: Series, shown: list[tuple[Scale, Floats]], ends: Floats, canvas: Canvas) -> None:
    """`ends` [(lower, upper), year] are the interval of the recruits, which come first."""
    both = _known(series.catch) and _known(series.landings) and not np.allclose(series.catch, series.landings)
    landed: dict[str, Any] = {"color": style.ORANGE, "linewidth": 1}
    legend = [(Text("Landed part of the catch"), landed)] if both else []
    axes = [(scales.YEAR, scale) for scale, _ in shown]
    panels = canvas.panels(axes, columns=2, height=1.2, legend=legend, above=0.1)
    for panel, (_, values) in zip(panels, shown, strict=True):
        panel.axes.plot(series.year, values, color=style.INK, marker="o", markersize=1.5, linewidth=1.1)
        panel.limits(top=1.06 * scales.highest(values))
    if _known(ends):
        panels[0].band(series.year, ends[0], ends[1], style.INK)
        panels[0].limits(top=1.06 * scales.highest(scales.with_band(series.recruits, ends[1])))
    if both:
        panels[-1].axes.plot(series.year, series.landings, **landed)


def _at_age_figure(at_age: AtAge) -> Figure:
    caption = Text("Biology and fishing at age.")
    if at_age.years is not None and len(at_age.years) > 1:
        caption = Text(
            "Biology and fishing at age. The line is {last}; the band is the range over {years}.",
            last=at_age.years[-1],
            years=span(at_age.years),
        )
    alt = Text("Line charts of stock weight, maturity, natural mortality and fishing mortality by age.")
    return Figure("figure-at-age", caption, alt, partial(_draw_at_age, at_age))


def _fishing_at_age(at_age: AtAge) -> Text:
    return Text("F or selectivity") if at_age.years is None else Text("F (per year)")


def _draw_at_age(at_age: AtAge, canvas: Canvas) -> None:
    shown = [
        (Text("Stock weight (kg)"), at_age.weight_in_kg),
        (Text("Proportion mature"), at_age.maturity),
        (Text("M (per year)"), at_age.m),
        (_fishing_at_age(at_age), at_age.f),
    ]
    ages, lines = at_age.distinct_ages, _group_lines(len(at_age.groups))
    legend = [(group.name, line) for group, line in zip(at_age.groups, lines, strict=False)]
    panels = canvas.panels(
        [(scales.AGE, Scale(title)) for title, _ in shown], columns=2, height=1.15, above=0.1, legend=legend
    )
    for panel, (_, values) in zip(panels, shown, strict=True):
        for own, line in zip(at_age.by_group(values).swapaxes(0, 1), lines, strict=True):
            panel.band(ages, own.min(axis=0), own.max(axis=0), line["color"] if legend else style.GREY)
            panel.axes.plot(ages, own[-1], **line)
        panel.limits(top=1.08 * values.max())


def _group_lines(groups: int) -> list[dict[str, Any]]:
    """Later lines are broken, so that a group shows through one that is just like it."""
    if not groups:
        return [{"color": style.INK, "marker": "o", "linewidth": 1.1}]
    colours = (style.VERMILION, style.BLUE, style.GREEN, style.ORANGE, style.PURPLE, style.SKY, style.INK)
    return [
        {"color": colours[i % len(colours)], "linestyle": "-" if 2 * i < groups else "--", "linewidth": 1.1}
        for i in range(groups)
    ]


def _series_table(series: Series) -> Table:
    wanted = [
        (Text("SSB ({ssb_unit})"), series.ssb),
        (Text("Recruits (thousands)"), series.recruits),
        (Text("F"), series.fbar),
        (Text("Catch (t)"), series.catch),
        (Text("Landings (t)"), series.landings),
    ]
    columns = [
        (Column(Text("Year")), [whole(year) for year in series.year]),
        *((Column(header, numeric=True), as_given(values)) for header, values in wanted if _known(values)),
    ]
    caption = Text("The assessment's series. A dash marks a value that the input does not give.")
    return by_columns("table-series", caption, columns, keep=len(columns))


def _at_age_table(at_age: AtAge, plus_group: bool) -> Table:
    shown = [
        (Text("Stock weight (kg)"), at_age.weight_in_kg),
        (Text("Catch weight (kg)"), at_age.catch_weight),
        (Text("Proportion mature"), at_age.maturity),
        (Text("M (per year)"), at_age.m),
        (_fishing_at_age(at_age), at_age.f),
    ]
    if at_age.body_weight is not None:
        shown.insert(3, (Text("SSB of 1,000 mature fish ({ssb_unit})"), at_age.stock_weight))
    if (at_age.landed_fraction < 1).any():
        shown.append((Text("Proportion landed"), at_age.landed_fraction))
    plus = at_age.oldest & plus_group
    ages = [
        Text("{age}+", age=whole(a)) if last else whole(a) for a, last in zip(at_age.ages, plus, strict=True)
    ]
    labels = [(Column(Text("Age")), ages)]
    if at_age.groups:
        labels.insert(0, (Column(Text("Group")), at_age.group_names))
    return Table(
        "table-at-age",
        Text("Biology and fishing at age.")
        if at_age.years is None
        else Text("Biology and fishing at age in the last year, {year}.", year=at_age.years[-1]),
        [*(column for column, _ in labels), *(Column(header, numeric=True) for header, _ in shown)],
        list(
            zip(*(cells for _, cells in labels), *(as_given(values[-1]) for _, values in shown), strict=True)
        ),
    )
