"""The ICES framework: the stock type, the cap on Fmsy and the advice rule."""

import math

from refpoints.limits.stock_type import EMPIRICAL, NARROW, SPASMODIC
from refpoints.report.frameworks.harvest import harvest_rule, tac_table
from refpoints.report.frameworks.status import Landmarks, fishing, standing, stock_status
from refpoints.report.model.content import Block, Column, Paragraph, See, Table, paragraph, sentences
from refpoints.report.model.context import Advice, Dossier
from refpoints.report.model.quantities import literal, rounded
from refpoints.tables.result import PER_YEAR
from refpoints.text import Text

_LANDMARKS = Landmarks.of("ices", ("Flim",))
_ROLES = {
    **dict.fromkeys(("MSYBtrigger", "Fmsy", "Flower", "Fupper", "Bmsy", "B0"), Text("MSY approach")),
    **dict.fromkeys(("Blim", "Bpa", "Flim", "Fpa"), Text("Precautionary approach")),
}
_FIRMNESS = ("blim_firm", "blim_not_firm")
_TYPES = {
    "1": Text("1, spasmodic"),
    "2": Text("2, impaired, with a plateau"),
    "3": Text("3, impaired, with no plateau"),
    "4": Text("4, falling with SSB"),
    "5": Text("5, no relation"),
    "6": Text("6, narrow range of SSB"),
    EMPIRICAL: Text("Any (empirical)"),
}


def advice(analysis: Dossier) -> Advice:
    if analysis.kind.by_model:
        return _of_production(analysis)
    introduction = Text(
        "In the framework of the International Council for the Exploration of the Sea (ICES), "
        "recruitment is impaired below Blim, and Flim is the F that would take the stock there. Bpa and "
        "Fpa add a margin for uncertainty. Advice aims at Fmsy, within the range from Flower to Fupper, "
        "and lowers F when SSB is below MSYBtrigger."
    )
    if analysis.kind.by_proxies:
        introduction = Text(
            "The International Council for the Exploration of the Sea (ICES) holds a stock against a limit, "
            "Blim, and lowers F below MSYBtrigger. It has no default for these points from a series alone, "
            "so they rest on the analyst's choice."
        )
    clause = Text("Where that F would leave SSB below Blim, the catch is cut further, to zero if need be.")
    rule = harvest_rule(
        analysis,
        sentences(
            Text("Under the advice rule F is Fmsy, cut in proportion to SSB below MSYBtrigger."),
            clause if analysis.ran("catch_options") else None,
        ),
        Text("There is no harvest rule, because it needs adopted values of both Fmsy and MSYBtrigger."),
        _LANDMARKS,
    )
    status = _status(analysis)
    (on_type, types), (on_cap, ranges) = _stock_type(analysis), _cap(analysis)
    return Advice(
        Text("the ICES framework"),
        [paragraph(introduction)],
        Text("Framework"),
        _ROLES,
        status,
        [_real_risks(analysis), on_type, on_cap, stock_status(analysis, status, _LANDMARKS), rule],
        [*_evidence(analysis), *types, *ranges, tac_table(analysis)],
        intervals=False,
        trigger=_LANDMARKS.trigger,
        target=_LANDMARKS.target,
    )


def _status(analysis: Dossier) -> Text | None:
    zone = standing(analysis, lambda **values: Text("In {year}, SSB was {ssb}, which is {zone}.", **values))
    return zone and sentences(zone, fishing(analysis, "Fmsy"))


def _of_production(analysis: Dossier) -> Advice:
    introduction = Text(
        "For a stock with a production model, the International Council for the Exploration of the Sea "
        "(ICES) takes Blim and MSYBtrigger as shares of Bmsy. Advice aims at Fmsy, lowers F when biomass is "
        "below MSYBtrigger, and allows for uncertainty by a percentile of the catch."
    )
    options, status = analysis.settings.ices, _status(analysis)
    shapes = {
        "zero": Text("F is Fmsy, cut in proportion to biomass below MSYBtrigger, and zero below Blim."),
        "proportional": Text("Under the advice rule F is Fmsy, cut in proportion to SSB below MSYBtrigger."),
        "ramp": Text(
            "F is zero up to Blim, rises in a straight line to Fmsy at MSYBtrigger, and stays there."
        ),
    }
    needs = Text("There is no harvest rule, because it needs adopted values of both Fmsy and MSYBtrigger.")
    rule = harvest_rule(analysis, shapes[options.below_blim], needs, _LANDMARKS)
    return Advice(
        Text("the ICES framework"),
        [paragraph(introduction)],
        Text("Framework"),
        _ROLES,
        status,
        [stock_status(analysis, status, _LANDMARKS), rule],
        [tac_table(analysis)],
        trigger=_LANDMARKS.trigger,
        target=_LANDMARKS.target,
    )


def _real_risks(analysis: Dossier) -> Paragraph:
    risks = [
        Text("{risk:.1%} at {name}", risk=row.value, name=name)
        for name in ("Fpa", "Fmsy")
        for row in analysis.selection.select(method="eqsim", name=f"risk_{name}")
    ]
    on_risk = Text(
        "Under the calibrated draws, with advice error and the advice rule, the long-term probability that "
        "SSB is below Blim is {risks}.",
        risks=risks,
    )
    return paragraph(on_risk if risks else None)


def _stock_type(analysis: Dossier) -> tuple[Paragraph, list[Table]]:
    tables, settings = analysis.results["limits"].tables, analysis.settings
    if "stock_type" not in tables:
        return paragraph(), []
    found = tables["stock_type"].iloc[0]
    table = Table(
        "table-blim-by-type",
        Text("The Blim that each ICES stock type would give."),
        [
            Column(Text("Stock type")),
            Column(Text("Blim ({ssb_unit})"), numeric=True),
            Column(Text("Rule"), prose=True),
        ],
        [[_TYPES[row.rule], rounded(row.value), row.basis] for row in tables["blim_by_type"].itertuples()],
    )
    lead = paragraph(
        Text(
            "The stock–recruit pairs suggest ICES stock type {type}: {reason} ({table}).",
            type=found.suggested,
            reason=found.reason,
            table=[See("table-stock-type"), See(table.key)],
        ),
        Text("The analyst set type {type}.", type=settings.ices.stock_type)
        if settings.ices.stock_type
        else None,
        *(warning for warning in analysis.selection.warnings if warning.code in _FIRMNESS),
        Text("The adopted Blim is the analyst's fixed value.") if settings.fixed.Blim else None,
    )
    return lead, [table]


def _evidence(analysis: Dossier) -> list[Block]:
    tables, tests = analysis.results["limits"].tables, analysis.settings.credibility
    if "stock_type" not in tables:
        return []
    found, level = tables["stock_type"].iloc[0], tests.significance
    rows = [
        [
            Text("Share of recruits in the largest tenth of year classes, net of SSB"),
            Text("{share:.0%}", share=found.large_share),
            Text("Type 1 from {share:.0%}", share=SPASMODIC),
        ],
        [
            Text("p of the hockey stick against constant recruitment"),
            _p(found.p_constant),
            Text("Type 2 or 3 up to {level:g}", level=level),
        ],
        [
            Text("Pairs above the breakpoint"),
            Text("{n:.0f}", n=found.pairs_above),
            Text("Type 2 needs {n}", n=tests.edge_pairs),
        ],
        [
            Text("Upper end of the breakpoint's profile interval ({ssb_unit})"),
            rounded(found.breakpoint_upper),
            Text("Type 2 needs one"),
        ],
        [
            Text("p of a negative rank correlation of recruits and SSB"),
            _p(found.p_falling),
            Text("Type 4 up to {level:g}", level=level),
        ],
        [
            Text("Highest SSB over the lowest"),
            rounded(found.ssb_ratio),
            Text("Type 6 below {ratio}, else type 5", ratio=NARROW),
        ],
    ]
    caption = Text("The evidence for the stock type. The first type that fits, from the top, is suggested.")
    columns = [Column(Text("Measure"), prose=True), Column(Text("Value"), numeric=True), Column(Text("Test"))]
    return [Table("table-stock-type", caption, columns, rows)]


def _p(p: float) -> Text:
    return Text("{p:p}", p=p) if p < 0.001 else Text("{value:sig2}", value=p)


def _cap(analysis: Dossier) -> tuple[Paragraph, list[Table]]:
    ranges = analysis.selection.tables["fmsy_range"]
    no_fpa = math.isnan(analysis.selection.point("Fpa"))
    by_plotmsy = no_fpa and ranges.cap.notna().any()
    if ranges.uncapped.isna().all() or by_plotmsy or not analysis.ran("eqsim"):
        return paragraph(), []
    older = analysis.settings.ices.fpa == "from_Flim"
    headers = (Text("Uncapped"), Text("Cap (Fpa or Fp05)") if older else Text("Cap (Fpa)"), Text("Adopted"))
    table = Table(
        "table-fmsy-range",
        Text("Fmsy and its range, before and after the precautionary cap."),
        [Column(Text("Point")), *(Column(header, numeric=True) for header in headers)],
        [
            [literal(row.name), *(rounded(f, PER_YEAR) for f in (row.uncapped, row.cap, row.adopted))]
            for row in ranges.itertuples()
        ],
    )
    lowered = ranges.name[(ranges.adopted == ranges.cap) & ~(ranges.uncapped <= ranges.cap)].tolist()
    if no_fpa:
        outcome = Text("Here there is no Fpa.")
    elif lowered:
        outcome = Text("Here the cap lowers {names}.", names=lowered)
    else:
        outcome = Text("Here the cap lowers no adopted value.")
    lead = Text("Unless they are fixed, Fmsy and Fupper may not exceed Fpa ({table}).", table=See(table.key))
    return paragraph(lead, outcome), [table]
