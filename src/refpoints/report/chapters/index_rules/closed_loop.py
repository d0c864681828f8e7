"""The index-based rules in closed loop."""

import math
from functools import partial

import pandas as pd

from refpoints.report.chapters.estimate_tables import by_columns
from refpoints.report.chapters.index_rules.figures import draw_paths, labels_in
from refpoints.report.model.content import Block, Column, Figure, cited, paragraph
from refpoints.report.model.context import Dossier
from refpoints.report.model.quantities import LIMIT_NAME, MISSING, rounded, whole, with_unit
from refpoints.summaries import ACCEPTED_RISK
from refpoints.tables.result import PER_YEAR, SSB, without_dregs
from refpoints.text import Text

_STARTS = {
    "today": Text("The test starts from today's stock."),
    "well_managed": Text("The test starts from a well-managed stock, after 25 years at the target F."),
    "overfished": Text("The test starts from an overfished stock, after 25 years at twice the target F."),
}


def share(value: float, signed: bool = False) -> Text:
    if math.isnan(value):
        return MISSING
    return Text("{change:+.0%}", change=value) if signed else Text("{share:.0%}", share=value)


def _labels(analysis: Dossier) -> dict[str, Text]:
    return labels_in(analysis.results["index_rules"].tables["trajectories"])


def _values(analysis: Dossier, name: str) -> list[float]:
    return [analysis.results["index_rules"].one(name=name, model=rule).value for rule in _labels(analysis)]


def _design(analysis: Dossier) -> pd.Series:
    return analysis.results["index_rules"].tables["design"].iloc[0]


def methods(analysis: Dossier) -> Block:
    options, design = analysis.settings.index_rules.closed_loop, _design(analysis)
    assert options is not None
    return paragraph(
        Text(
            "Each rule managed a simulation of this stock for {years} years, in {n:,d} replicates, from an "
            "index of SSB with a CV of {cv:.0%} and data that are two years old when the catch is taken.",
            years=options.years,
            n=options.replicates,
            cv=options.index_cv,
        ),
        _STARTS[design.start],
        Text(
            "The target F is {f}. The Fproxy rule is given the true ratio of catch to SSB at that F, which "
            "favours it.",
            f=rounded(design.target_f, PER_YEAR),
        ),
        Text(
            "The chr rule takes the same ratio as its target harvest rate. The rfb rule has a multiplier of "
            "{m:.2f}, and it and the rb rule advise every second year. These three keep a trigger of 1.4 "
            "times the lowest index before the test.",
            m=design.rfb_multiplier,
        )
        if "rfb" in _labels(analysis)
        else None,
    )


def finding(analysis: Dossier) -> Text:
    """A median can rebuild while many replicates collapse, so it never stands without the risk."""
    return paragraph(_on_rebuilding(analysis), _on_risk(analysis)).text


def _on_rebuilding(analysis: Dossier) -> Text:
    level = with_unit(_design(analysis).rebuilt_ssb, SSB)
    years = _values(analysis, "rebuilding_years")
    rebuilt = [label for label, value in zip(_labels(analysis).values(), years, strict=True) if value >= 0]
    if not rebuilt:
        return Text("In closed loop, no index-based rule holds the median SSB above {level}.", level=level)
    return Text(
        "In closed loop, the median SSB comes to stay above {level} under these index-based rules: {rules}.",
        level=level,
        rules=rebuilt,
    )


def _on_risk(analysis: Dossier) -> Text:
    labels, risks = _labels(analysis).values(), _values(analysis, "risk")
    if math.isnan(risks[0]):
        return Text("Risk is not given, as there is no {limit_name} to count it against.")
    risky = [label for label, risk in zip(labels, risks, strict=True) if risk > ACCEPTED_RISK]
    if not risky:
        return Text("Every rule keeps the risk of SSB below {limit_name} within 5%.")
    return Text(
        "With a risk above 5% of SSB below {limit_name}, these are not precautionary: {rules}.", rules=risky
    )


def results(analysis: Dossier) -> list[Block]:
    design, of = _design(analysis), partial(_values, analysis)
    cells = [
        (Text("Yield (t)"), [rounded(x) for x in of("mean_yield")]),
        (Text("Catch variability"), [share(x) for x in of("catch_variability")]),
        (
            Text("Final SSB ({ssb_unit})"),
            [rounded(without_dregs(x, design.rebuilt_ssb)) for x in of("final_SSB")],
        ),
        (Text("Years to rebuild"), [whole(x) if x >= 0 else MISSING for x in of("rebuilding_years")]),
        (Text("Risk"), [Text("{risk:.1%}", risk=x) if x >= 0 else MISSING for x in of("risk")]),
    ]
    caption = Text(
        "The rules in closed loop. Yield, the yearly change in catch and the final SSB are medians. The "
        "stock is rebuilt once its median SSB stays above {level}, which is 80% of the equilibrium at the "
        "target F; a dash means that it does not for the last five years. Risk is the highest yearly "
        "probability of SSB below {limit_name} in the last {n} years.",
        level=with_unit(design.rebuilt_ssb, SSB),
        n=int(design.risk_years),
    )
    columns = [
        (Column(Text("Rule")), list(_labels(analysis).values())),
        *((Column(header, numeric=True), column) for header, column in cells),
    ]
    table = by_columns("table-index-trial", caption, columns, keep=5)
    return [paragraph(cited(finding(analysis), table.key, "figure-index-ssb")), table]


def details(analysis: Dossier) -> list[Block]:
    options, design = analysis.settings.index_rules.closed_loop, _design(analysis)
    assert options is not None
    paths = analysis.results["index_rules"].tables["trajectories"]
    lines = [(LIMIT_NAME, design.blim), (Text("Rebuilt"), design.rebuilt_ssb)]
    alt = Text("A chart for each rule, with the median by year and a band around it.")
    return [
        paragraph(
            Text(
                "In the closed loop, each replicate has its own stock–recruit curve and recruitment "
                "variation, with mean biology and selectivity. Catches are known exactly, and taken in full "
                "where the stock allows. The Fproxy rule's trigger is an SSB of {trigger}.",
                trigger=with_unit(design.trigger, SSB),
            ),
            Text("The buffer applies to the first advice only.")
            if options.buffer_every is None
            else Text("The buffer applies to one advice in {n}.", n=options.buffer_every),
        ),
        Figure(
            "figure-index-ssb",
            Text("SSB under each rule: the median, and the 5th to 95th percentiles. The scales differ."),
            alt,
            partial(draw_paths, paths, "ssb", lines),
        ),
        Figure(
            "figure-index-catch",
            Text("Catch under each rule: the median, and the 5th to 95th percentiles. The scales differ."),
            alt,
            partial(draw_paths, paths, "catch", []),
        ),
    ]
