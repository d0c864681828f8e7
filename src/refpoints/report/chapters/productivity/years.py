"""The table of the choice of years."""

import pandas as pd

from refpoints.recruitment.pairs import FEWEST_PAIRS
from refpoints.report.chapters.estimate_tables import Columns, by_columns
from refpoints.report.model.content import Block, Code, Column, See, paragraph, sentences
from refpoints.report.model.context import Dossier
from refpoints.report.model.quantities import MISSING, headed, rounded, span
from refpoints.text import Text

_NAMES = {
    "in_use": Text("In use"),
    "whole_series": Text("Whole series"),
    "earlier": Text("Earlier regime"),
    "recent": Text("Recent regime"),
}


def of_regimes(regimes: pd.DataFrame, points: pd.DataFrame) -> pd.DataFrame:
    """The `windows` of results of format 2, which tried only the regimes, and did not say which matter."""
    values = points.dropna(subset="value").pivot(index="regime", columns="name", values="value")
    windows = regimes.join(values, on="regime").assign(window=regimes.regime.replace("all", "in_use"))
    labels = [span([row.first, row.last]) for row in regimes.itertuples()]
    return windows.assign(label=pd.Series(labels, regimes.index, object), replicates=float("nan"))


def choice(analysis: Dossier, windows: pd.DataFrame) -> list[Block]:
    lost: dict[Text, list[Text]] = {}
    for row in windows[windows.reason.notna()].itertuples():
        lost.setdefault(row.reason, []).append(row.label)
    missing = [
        Text("No points are given for {years}: {reason}.", years=some, reason=why)
        for why, some in lost.items()
    ]
    shown, blocks = windows[windows.reason.isna()], []
    if len(shown) > 1:
        lead = Text(
            "{table} gives the points that follow if the future is like other years. The estimates of a "
            "biomass limit keep the year classes that they had, and a curve takes no fewer than {n}.",
            n=FEWEST_PAIRS,
            table=See("table-years"),
        )
        moves = Text("A limit that is a share of B0 or Bmsy, or is capped by one, still moves.")
        verdict = _verdict(analysis, shown) if "matters" in shown else None
        limit = analysis.framework.limit
        several = limit in shown and shown[limit].nunique() > 1
        blocks = [
            paragraph(lead, moves if several else None, verdict),
            _table(analysis, shown),
        ]
    adopt = Text("{table} says how to adopt each period.", table=See("table-years-config"))
    return [*blocks, paragraph(*missing, adopt if lines_of_config(windows) else None)]


def _name(window: str) -> Text:
    return _NAMES.get(window) or Text("Last {n} years", n=int(window.removeprefix("last_")))


def _verdict(analysis: Dossier, shown: pd.DataFrame) -> Text:
    target = analysis.framework.target
    if not shown.matters.any():
        return Text("None of them changes the zone, or moves {name} by over a fifth.", name=target)
    return Text(
        "The zone changes, or {name} moves by over a fifth, with {years}. Which years the future will be "
        "like is a judgement that no test can make, and a few year classes say little about a curve.",
        name=target,
        years=list(shown.label[shown.matters.astype(bool)]),
    )


def _table(analysis: Dossier, shown: pd.DataFrame) -> Block:
    points = [point for point in analysis.selection.points if point.name in shown]
    years = [MISSING if pd.isna(row.first) else span([row.first, row.last]) for row in shown.itertuples()]
    columns: Columns = [
        (Column(Text("Years")), [_name(window) for window in shown.window]),
        (Column(Text("Year classes")), years),
        *(
            (
                Column(headed(point), numeric=True),
                [MISSING if pd.isna(value) else rounded(value, point.unit) for value in shown[point.name]],
            )
            for point in points
        ),
        (
            Column(Text("Zone"), prose=True),
            [zone if isinstance(zone, Text) else MISSING for zone in shown.zone],
        ),
    ]
    fewest = shown.replicates.min()
    caption = sentences(
        Text("The choice of years: the points and the zone with the productivity of each period."),
        Text(
            "Where they rest on EqSim, the rows after the first take as few as {n} replicates, so a full run "
            "gives somewhat different values.",
            n=int(fewest),
        )
        if fewest > 0
        else None,
        Text("A row has no zone where its points are missing or not sound.")
        if 0 < shown.zone.isna().sum() < len(shown)
        else None,
    )
    return by_columns("table-years", caption, columns, keep=1)


def lines_of_config(windows: pd.DataFrame) -> list[Block]:
    windows = windows[windows.config.fillna("") != ""]
    columns: Columns = [
        (Column(Text("Years")), [_name(window) for window in windows.window]),
        (Column(Text("Config"), prose=True), [Code(line) for line in windows.config]),
    ]
    caption = Text("The keys of config that adopt each period.")
    return [by_columns("table-years-config", caption, columns, keep=2)] if len(windows) else []
