"""What the catch options add where they can: assumed recruits, the fleets' catches, and several years."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from refpoints.report.chapters.estimate_tables import Columns, by_columns
from refpoints.report.headlines import chance, short_chance
from refpoints.report.model.content import Block, Column, See, Table, Verbatim, paragraph
from refpoints.report.model.context import Dossier
from refpoints.report.model.quantities import BLANK, rounded, whole, with_unit
from refpoints.tables.result import PER_YEAR, TONNES
from refpoints.text import Text

Label = Callable[[str], Text]
_FLEET = "catch_of_"
_MOST_FLEETS, _MOST_YEARS = 6, 5


def on_assumed_recruits(options: pd.DataFrame) -> Text | None:
    """Of the first option that has a catch, which is the advice if there is any."""
    caught = options[options.catch > 0]
    if "catch_assumed" not in options or caught.empty:
        return None
    row = caught.iloc[0]
    return Text(
        "At F = {f}, recruits that are assumed, and not assessed, make up {catch} of the catch of {year} and "
        "{ssb} of the SSB of {after}.",
        f=rounded(row.f, PER_YEAR),
        catch=chance(row.catch_assumed),
        year=int(row.year),
        ssb=chance(row.ssb_after_assumed),
        after=int(row.year) + 1,
    )


def by_fleet(options: pd.DataFrame, analysis: Dossier, label: Label) -> list[Block]:
    """The fleets with the most catch have a column each, and the others share one."""
    catches = options.filter(regex=f"^{_FLEET}").rename(columns=lambda name: name.removeprefix(_FLEET))
    if catches.columns.empty:
        return []
    settings, count = analysis.settings.catch_options, len(catches.columns)
    small = catches.sum().nsmallest(count - _MOST_FLEETS + 1).index if count > _MOST_FLEETS else []
    shown = [(Text("{fleet}", fleet=Verbatim(name)), catches[name]) for name in catches if name not in small]
    shown += [(Text("Other fleets"), catches[small].sum(axis=1, skipna=False))] if len(small) else []
    columns: Columns = [
        (Column(Text("Option")), [*map(label, options.option)]),
        *((Column(header, numeric=True), [*map(rounded, values)]) for header, values in shown),
    ]
    fixed = [
        Text("{catch} for fleet {fleet}", catch=with_unit(catch, TONNES), fleet=Verbatim(name))
        for name, catch in settings.fleet_catch.items()
    ]
    lead = paragraph(
        Text("{table} gives each fleet's catch.", table=See("table-fleets")),
        Text("These catches are fixed, unless an option's F allows less: {catches}.", catches=fixed)
        if fixed
        else None,
        *(
            Text(
                "Fleet {fleet} takes {share:.0%} of the catch that is not fixed.",
                fleet=Verbatim(name),
                share=share,
            )
            for name, share in settings.fleet_shares.items()
        ),
        Text("The reference points assume the past mix of fleets, and not this one.")
        if settings.fleet_catch or settings.fleet_shares
        else Text("The fleets keep their recent shares of F."),
    )
    caption = Text("The catch of each fleet in {year}, in tonnes.", year=int(options.year.iloc[0]))
    return [lead, by_columns("table-fleets", caption, columns, keep=2)]


def several_years(
    years: pd.DataFrame | None, analysis: Dossier, label: Label
) -> tuple[list[Block], list[Block]]:
    """The decision table with its lead, and the table of each year for the appendix."""
    if years is None:
        return [], []
    names = [name for name in analysis.framework.points if f"p_below_{name.lower()}" in years]
    risks = {Text("Below {name}", name=name): f"p_below_{name.lower()}" for name in names}
    first, end = int(years.year.min()), int(years.year.max())
    last, catches = years[years.year == end], years.groupby("option", sort=False).catch
    columns: Columns = [
        (Column(Text("Option")), [*map(label, last.option)]),
        (Column(Text("Mean catch (t)"), numeric=True), [*map(rounded, catches.mean())]),
        (Column(Text("SSB in {year} ({ssb_unit})", year=end), numeric=True), [*map(rounded, last.ssb)]),
        *_chances(last, risks),
    ]
    lead = paragraph(
        Text(
            "{table} follows the advice, and each constant F or catch, from {first} to {last}. {each} gives "
            "the years between.",
            table=See("table-several-years"),
            first=first,
            last=end - 1,
            each=See("table-each-year"),
        ),
        Text(
            "In the probabilities, the advised catches are taken in full, with no new assessment. So is the "
            "first year's catch of a constant F."
        )
        if risks
        else None,
    )
    caption = Text(
        "The stock in {year}, after {n} years of each option. Any percentage is the probability of SSB below "
        "that point.",
        year=end,
        n=end - first,
    )
    return [lead, by_columns("table-several-years", caption, columns, keep=2)], [
        _each_year(years, risks, label)
    ]


def _chances(rows: pd.DataFrame, risks: dict[Text, str]) -> Columns:
    return [
        (Column(header, numeric=True), [*map(short_chance, rows[name])]) for header, name in risks.items()
    ]


def _each_year(years: pd.DataFrame, risks: dict[Text, str], label: Label) -> Table:
    first, end = years.year.min(), years.year.max()
    rows = years[years.year.isin(np.linspace(first, end, min(end - first, _MOST_YEARS) + 1).round())]
    columns: Columns = [
        (
            Column(Text("Option")),
            [label(n) if y == first else BLANK for n, y in rows[["option", "year"]].to_numpy()],
        ),
        (Column(Text("Year")), [*map(whole, rows.year)]),
        (Column(Text("F"), numeric=True), [rounded(f, PER_YEAR) for f in rows.f]),
        (Column(Text("Catch (t)"), numeric=True), [*map(rounded, rows.catch)]),
        (Column(Text("SSB ({ssb_unit})"), numeric=True), [*map(rounded, rows.ssb)]),
        *_chances(rows, risks),
    ]
    caption = Text("The course of each option. Any percentage is the probability of SSB below that point.")
    return by_columns("table-each-year", caption, columns, keep=3)
