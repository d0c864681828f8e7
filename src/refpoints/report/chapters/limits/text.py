"""The candidate biomass limits."""

import math

from refpoints.limits.candidate import DESCRIPTIVE
from refpoints.report.chapters.estimate_tables import Columns, by_columns, verdict
from refpoints.report.chapters.limits.figures import candidates_figure, evidence_of, profile_figure
from refpoints.report.model.content import (
    Block,
    Column,
    Items,
    See,
    Source,
    Table,
    Variable,
    cited,
    paragraph,
)
from refpoints.report.model.context import Chapter, Dossier
from refpoints.report.model.quantities import interval, literal, rounded, stated
from refpoints.tables import Estimate
from refpoints.text import Text

DUPLISEA_FRECHET = Source(
    ["Duplisea", "Fréchet"],
    2010,
    "Duplisea, D., and Fréchet, A. 2010. Precautionary reference point estimates for northern Gulf of "
    "St. Lawrence (3Pn4RS) cod (Gadus morhua) and methods for their calculation. DFO Can. Sci. Advis. Sec. "
    "Res. Doc. 2009/097.",
)


def chapter(analysis: Dossier) -> Chapter:
    rows = {row.name: row for row in analysis.selection.select(method="limits")}
    candidates = [row for name, row in rows.items() if name not in DESCRIPTIVE]
    credible = [stated(row) for row in candidates if row.credible]
    finding = (
        Text("Of the candidate biomass limits, the screening keeps {limits}.", limits=credible)
        if credible
        else Text("None of the candidate biomass limits is credible.")
    )
    table = _table(analysis, candidates)
    lead = paragraph(cited(finding, table.key, "figure-limits"), *_analysts_verdicts(analysis, candidates))
    details: list[Block] = [
        paragraph(*_fitting(analysis)),
        *_tests(analysis),
        *_kept(candidates),
        paragraph(*_spline(analysis, rows)),
        paragraph(*_breakpoint(analysis)),
        profile_figure(analysis),
        candidates_figure(analysis, rows),
    ]
    title, summary = Text("Biomass limits"), Text("screened biomass limits")
    return Chapter(title, summary, [_methods()], [lead, table], finding, details, candidates)


def _methods() -> Block:
    return paragraph(
        Text(
            "The candidate limits, defined in {table}, are those of {source}.",
            table=See("table-limits"),
            source=DUPLISEA_FRECHET,
        ),
        Text(
            "One is credible only if it lies within the observed SSB, its method is established, and the "
            "data determine the curve or the recovery that it rests on. {appendix} gives the fits and the "
            "tests.",
            appendix=See("appendix-details"),
        ),
    )


def _kept(candidates: list[Estimate]) -> list[Block]:
    items = [
        Text("{name}: {reason}.", name=r.name, reason=r.reason) for r in candidates if r.credible and r.reason
    ]
    return (
        [paragraph(Text("The tests found the following for each limit that was kept:")), Items(items)]
        if items
        else []
    )


def _analysts_verdicts(analysis: Dossier, candidates: list[Estimate]) -> list[Text | None]:
    options = analysis.settings.credibility
    accepted = [row.name for row in candidates if row.name in options.accept and row.credible]
    rejected = [row.name for row in candidates if row.name in options.reject]
    return [
        Text("The analyst accepted {names}.", names=accepted) if accepted else None,
        Text("The analyst rejected {names}.", names=rejected) if rejected else None,
    ]


def _spline(analysis: Dossier, rows: dict[str, Estimate]) -> list[Text | None]:
    plateau, uniqueness = rows["NP95"], rows["Binfl_uniqueness"]
    return [
        Text("The spline has {df:.1f} degrees of freedom.", df=evidence_of(analysis, "NP50")["df"]),
        Text("It first reaches 95% of its maximum at {point}.", point=stated(plateau))
        if plateau.exists
        else None,
        Text(
            "The uniqueness of Binfl is {value:.2f} (interval {interval}): over that share of the observed "
            "SSB, the spline is at least 80% as steep as at Binfl.",
            value=uniqueness.value,
            interval=Text("{lower:.2f}–{upper:.2f}", lower=uniqueness.lower, upper=uniqueness.upper),
        )
        if rows["Binfl"].exists
        else None,
    ]


def _breakpoint(analysis: Dossier) -> list[Text]:
    found = evidence_of(analysis, "HS50")
    lower, upper = found["profile_lower"], found["profile_upper"]
    level, figure = analysis.settings.limits.profile_level, See("figure-profile")
    values = {"level": level, "figure": figure}
    if math.isnan(lower) and math.isnan(upper):
        profile = Text("Its {level:.0%} profile interval is open at both ends ({figure}).", **values)
    elif math.isnan(upper):
        profile = Text(
            "Its {level:.0%} profile interval starts at {ssb} {ssb_unit}, and has no upper end ({figure}).",
            ssb=lower,
            **values,
        )
    elif math.isnan(lower):
        profile = Text(
            "Its {level:.0%} profile interval ends at {ssb} {ssb_unit}, and has no lower end ({figure}).",
            ssb=upper,
            **values,
        )
    else:
        profile = Text(
            "Its {level:.0%} profile interval is {lower}–{upper} {ssb_unit} ({figure}).",
            lower=lower,
            upper=upper,
            **values,
        )
    return [
        Text("The hockey stick breaks at {ssb} {ssb_unit}.", ssb=found["breakpoint"]),
        profile,
        Text(
            "Against constant recruitment, its F ratio is {f:,.1f}, p {p:p}.",
            f=found["F"],
            p=found["p_constant"],
        ),
        Text(
            "The profile takes the year classes as independent, so its interval can differ widely from the "
            "calibrated one, which allows for runs."
        ),
    ]


def _table(analysis: Dossier, rows: list[Estimate]) -> Table:
    options = analysis.settings.limits
    definitions = {
        "BH50": Text("SSB at half of the Beverton–Holt curve's maximum recruitment"),
        "RK50": Text("SSB at half of the Ricker curve's maximum recruitment"),
        "HS50": Text("Half of the hockey stick's breakpoint"),
        "NP50": Text("Lowest SSB at half of the spline's maximum recruitment"),
        "Binfl": Text("SSB at which the spline rises most steeply"),
        "P0.1": Text("SSB at a tenth of the spline's cumulative recruitment"),
        "SB90/90": Text(
            "90th percentile of recruitment over that of survival, in recruits {per_ssb_measure} of SSB"
        ),
        "SB90/90_qr": Text("SB90/90 with survival from a quantile regression"),
        "Bloss": Text(
            "Lowest SSB from which the stock rose to {share:.0%} of its highest", share=options.recovery
        ),
        "Bmax20": Text("A fifth of the highest SSB, a stand-in for Bloss"),
    }
    columns: Columns = [
        (Column(Text("Limit")), [literal(row.name) for row in rows]),
        (Column(Text("Definition"), prose=True), [definitions[row.name] for row in rows]),
        (Column(Text("SSB ({ssb_unit})"), numeric=True), [rounded(row.value) for row in rows]),
        (Column(Text("90% interval"), numeric=True), [interval(row) for row in rows]),
        (Column(Text("Credible")), [verdict(row) for row in rows]),
    ]
    return by_columns("table-limits", Text("The candidate biomass limits."), columns, keep=3)


def _fitting(analysis: Dossier) -> list[Text]:
    options = analysis.settings.limits
    return [
        Text(
            "As in {source}, the Beverton–Holt and Ricker curves are fitted here by least squares on "
            "the natural scale, so they differ from the lognormal fits. The hockey stick is lognormal.",
            source=DUPLISEA_FRECHET,
        ),
        Text("The degrees of freedom of the cubic smoothing spline were set by the analyst.")
        if options.spline_df
        else Text(
            "The cubic smoothing spline takes the degrees of freedom of a local cubic regression, up to "
            "a third of the number of pairs."
        ),
        Text(
            "The intervals of the curves' limits come from the calibrated draws, and those of the others "
            "from simulated series with the same autocorrelation. Bloss and Bmax20 rest on the SSB of one "
            "year, so they have an interval only if the assessment gives its error."
        ),
    ]


def _tests(analysis: Dossier) -> list[Block]:
    tests = analysis.settings.credibility
    items = [
        Text("The limit lies within the observed SSB."),
        Text(
            "For BH50 and RK50, the parameters {names} are significant at the {level:g} level.",
            names=[Variable("a"), Variable("b")],
            level=tests.significance,
        ),
        Text(
            "For HS50 and NP50, the curve fits better than constant recruitment, by an F test at the "
            "{level:g} level on {n:,d} shuffles.",
            level=tests.significance,
            n=int(evidence_of(analysis, "HS50")["shuffles"]),
        ),
        Text("For HS50, the pairs on each side of the breakpoint number at least {n}.", n=tests.edge_pairs),
        Text(
            "For NP50, the spline rises to a plateau. It reaches 95% of its maximum by {reach:.0%} of the "
            "highest SSB, without first dipping by over {dip:.0%} of that maximum, and the pairs on each "
            "side of that point number at least {n}.",
            reach=1 - tests.plateau_width,
            dip=tests.max_dip,
            n=tests.edge_pairs,
        ),
        Text("For SB90/90, the pairs above the survival line number at least {n}.", n=tests.line_pairs),
        Text("For Bloss, SSB later rose to at least {ratio:g} times that low.", ratio=tests.min_recovery),
        Text(
            "The method is established and counts once. Binfl and P0.1 are experimental, Bmax20 is "
            "arbitrary, and SB90/90_qr repeats SB90/90."
        ),
    ]
    lead = Text("A limit is credible if it exists and passes each test that applies to it:")
    return [paragraph(lead), Items(items)]
