"""The points that the assessment printed, beside the same points as they were computed here."""

import math

import pandas as pd

from refpoints.report.model.content import Block, Column, See, Table, Verbatim, paragraph
from refpoints.report.model.context import Dossier
from refpoints.report.model.quantities import MISSING, headed
from refpoints.text import Text


def blocks(analysis: Dossier) -> list[Block]:
    benchmark, tables = analysis.stock.benchmark, analysis.selection.tables
    if benchmark is None or "assessment" not in tables:
        return []
    points = tables["assessment"]
    table = Table(
        "table-printed-points",
        Text(
            "The assessment's printed points, and the same points computed here. A point such as F40% "
            "leaves that share of unfished SSB per recruit, and one such as B40% is that share of unfished "
            "SSB."
        ),
        [
            Column(Text("Point")),
            Column(Text("Printed"), numeric=True),
            Column(Text("Computed here"), numeric=True),
            Column(Text("Difference"), numeric=True),
        ],
        [
            [
                headed(row._replace(name=_in_words(row.name))),
                _figures(row.printed),
                _figures(row.ours),
                _difference(row.difference),
            ]
            for row in points.itertuples()
        ],
    )
    lead = paragraph(
        Text(
            "{program} printed reference points of its own. As a check that its files were understood, "
            "{table} sets them beside the same points, computed here from the assessment's own biology and "
            "fishing pattern.",
            program=Verbatim(benchmark.program),
            table=See(table.key),
        ),
        None if analysis.framework.by_policy else Text("The printed points are never adopted."),
        Text("In this table alone, F is {measure}.", measure=benchmark.f_words),
        Text("Its yield is all the catch that dies.")
        if benchmark.dead_yield
        else Text("Its yield is the landings."),
        *(
            Text("The printed {name} is no check: {why}.", name=row.name, why=row.doubt)
            for row in points[points.doubt.notna()].drop_duplicates("doubt").itertuples()
        ),
        _largest(points[points.doubt.isna()]),
        Text("What needs the assessment's curve is left out, as {why}.", why=benchmark.no_curve)
        if benchmark.no_curve and points.ours.isna().any()
        else None,
    )
    return [lead, table]


def _in_words(name: str) -> Text | str:
    quantity, _, point = name.partition("_")
    words = {
        "F": Text("F at {point}", point=point),
        "B": Text("SSB at {point}", point=point),
        "Y": Text("Yield at {point}", point=point),
    }
    return words[quantity] if point else name


def _figures(value: float) -> Text:
    return Text("{value:sig4}", value=value)


def _difference(share: float) -> Text:
    if math.isnan(share):
        return MISSING
    return Text("{share:+.1%}", share=share) if abs(share) >= 0.0005 else Text("{share:.1%}", share=0.0)


def _largest(points: pd.DataFrame) -> Text | None:
    sizes = points.difference.abs().dropna()
    if sizes.empty:
        return None
    if sizes.max() < 0.001:
        return Text("The points that serve as a check agree to within 0.1%.")
    return Text(
        "Among the points that serve as a check, the largest difference is {size:.1%}, in {name}.",
        size=sizes.max(),
        name=points.name[sizes.idxmax()],
    )
