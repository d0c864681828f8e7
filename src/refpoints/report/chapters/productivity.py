"""Whether recruitment productivity has shifted, and the points under each regime."""

import pandas as pd

from refpoints.registry.curves import model_name
from refpoints.report.chapters.estimate_tables import Columns, by_columns
from refpoints.report.model.content import Block, Column, See, paragraph
from refpoints.report.model.context import Chapter, Dossier
from refpoints.report.model.quantities import MISSING, headed, rounded, span
from refpoints.text import Text


def chapter(analysis: Dossier) -> Chapter:
    result = analysis.results["productivity"]
    title, summary = Text("Shifts in productivity"), Text("a test for a shift in productivity")
    if "shift" not in result.tables:
        why = Text(
            "A shift in recruitment productivity was not tested: {reason}.", reason=result.estimates[0].reason
        )
        return Chapter(title, summary, [], [paragraph(why)], tests_points=True)
    shift = result.tables["shift"].iloc[0]
    blocks: list[Block] = [paragraph(_verdict(shift))]
    if "regimes" in result.tables:
        blocks += _regimes(analysis, result.tables["regimes"], result.tables["points"])
    method = Text(
        "The test for a shift looks for one step in the mean of the log residuals, by the likelihood "
        "ratio under autocorrelated noise. Its p-value comes from the same search in simulated "
        "series that have no step, and a lag-1 correlation of {rho:.2f}. A short series, or one in "
        "which SSB changed along with productivity, can hide a real shift.",
        rho=shift.rho,
    )
    return Chapter(title, summary, [], blocks, details=[paragraph(method)], tests_points=True)


def _verdict(shift: pd.Series) -> Text:
    values = {"model": model_name(shift.model), "year": shift.year_class, "ratio": shift.ratio, "p": shift.p}
    if shift.significant:
        return Text(
            "The residuals of the {model} curve show a shift in productivity: from year class {year} on, "
            "recruitment at a given SSB is {ratio:sig2} times what it was (p {p:p}).",
            **values,
        )
    return Text(
        "The residuals of the {model} curve establish no shift in productivity. The likeliest, by a factor "
        "of {ratio:sig2} from year class {year} on, could be chance (p {p:p}).",
        **values,
    )


def _regimes(analysis: Dossier, regimes: pd.DataFrame, points: pd.DataFrame) -> list[Block]:
    years = {row.regime: span([row.first, row.last]) for row in regimes.itertuples()}
    lost: dict[Text, list[Text]] = {}
    for row in regimes[regimes.reason.notna()].itertuples():
        lost.setdefault(row.reason, []).append(years[row.regime])
    missing = [
        Text("The year classes {years} give no points of their own: {reason}.", years=spans, reason=reason)
        for reason, spans in lost.items()
    ]
    shown = regimes[regimes.reason.isna()].set_index("regime")
    if len(shown) == 1:
        return [paragraph(*missing)]
    value = points.set_index(["regime", "name"]).value
    rows = [p for p in analysis.selection.points if points.value[points.name == p.name].notna().any()]
    headers = {
        "all": Text("Adopted, {years}", years=years["all"]),
        "earlier": Text("Earlier, {years}", years=years["earlier"]),
        "recent": Text("Recent, {years}", years=years["recent"]),
    }
    zoned = bool(shown.zone.notna().any())
    columns: Columns = [
        (Column(Text("Reference point")), [*map(headed, rows), *[Text("Zone")] * zoned]),
        *(
            (
                Column(headers[name], numeric=True),
                [rounded(value.get((name, p.name), float("nan")), p.unit) for p in rows]
                + [zone if isinstance(zone, Text) else MISSING] * zoned,
            )
            for name, zone in shown.zone.items()
        ),
    ]
    caption = Text("The reference points with recruitment from the year classes of each regime.")
    table = by_columns("table-regimes", caption, columns, keep=len(columns))
    lead = Text(
        "{table} gives the points that follow if the future is like one of the two regimes. The curves were "
        "fitted to that regime's year classes alone, while the estimates of a biomass limit keep the years "
        "that they had. Whether the recent regime will last is a judgement that the test cannot make.",
        table=See(table.key),
    )
    return [paragraph(lead, *missing), table]
