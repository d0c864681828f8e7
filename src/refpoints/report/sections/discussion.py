"""What the results mean for a decision: how firm the zone is, how far the methods agree, and the caveats."""

import pandas as pd

from refpoints.registry.curves import OWN, model_name
from refpoints.registry.frameworks import LIMITS
from refpoints.registry.stages import method_name
from refpoints.report.chapters.recruitment.intervals import counts_assessment_error
from refpoints.report.frameworks.status import latest
from refpoints.report.model.content import Block, Items, Section, See, paragraph
from refpoints.report.model.context import Advice, Dossier
from refpoints.report.model.quantities import rounded, with_unit
from refpoints.report.plotting import scales
from refpoints.report.sections import caveats
from refpoints.report.sections.comparison import FRAMEWORK_NAMES, case_label, framework_points
from refpoints.tables.result import PER_YEAR, SSB
from refpoints.text import Text


def blocks(analysis: Dossier, advice: Advice) -> list[Block]:
    now, cases = latest(analysis), analysis.selection.tables["comparison"]
    cases = cases[cases.credible.astype(bool) & (cases.Fmsy > 0)]
    on_status = (
        []
        if now is None or analysis.unsound
        else [*_intervals(analysis, advice, now), _limits(analysis, now), *_frameworks(analysis, now)]
    )
    scope = [
        Text(
            "The estimates take the assessment's model as given. Their intervals count the error that it "
            "gives for SSB and recruits, but not that of the biology."
        )
        if counts_assessment_error(analysis)
        else Text("The estimates take the assessment as given, with its own error for its curve.")
        if analysis.settings.recruitment.models == [OWN]
        else Text("The estimates take the assessment as given, so their intervals leave out its own error."),
        Text(
            "They hold while the stock's productivity and the fishery's selectivity stay as they were in the "
            "years used, and should be revisited when either changes."
        ),
    ]
    return [
        paragraph(*on_status),
        paragraph(
            *_agreement(cases),
            _target(analysis, advice, cases),
            _scenarios(analysis),
            _beyond_data(analysis, cases),
        ),
        paragraph(*(scope if analysis.selection.estimates else [])),
        Section(Text("Caveats on the results"), [Items(caveats.on_results(analysis))], "caveats"),
        Section(Text("Assumptions about the data"), [Items(caveats.assumptions(analysis))], "assumptions"),
    ]


def _intervals(analysis: Dossier, advice: Advice, now: pd.Series) -> list[Text]:
    """Whether the last SSB lies within the interval of a border of the zones."""
    borders = [
        point
        for point in analysis.selection.points
        if point.name in (analysis.framework.limit, advice.trigger)
    ]
    borders = [point for point in borders if point.exists and (point.lower >= 0 or point.upper >= 0)]
    # An end that is NaN is open.
    near = [point.name for point in borders if not (now.ssb < point.lower or now.ssb > point.upper)]
    if near:
        return [
            Text(
                "The SSB of {year} lies within the 90% interval of {names}, so the stock's zone is "
                "uncertain.",
                year=now.period,
                names=near,
            )
        ]
    if not borders:
        return []
    return [
        Text(
            "The SSB of {year} lies outside the 90% interval of {names}, so the uncertainty of the points "
            "alone is unlikely to change the stock's status.",
            year=now.period,
            names=[point.name for point in borders],
        )
    ]


def _limits(analysis: Dossier, now: pd.Series) -> Text | None:
    rows = [row for row in analysis.selection.select(method="limits") if row.credible and row.exists]
    if not rows:
        return None
    rows.sort(key=lambda row: row.value)
    low, high = (with_unit(row.value, SSB) for row in (rows[0], rows[-1]))
    if len(rows) == 1:
        return Text(
            "Only {name} is a credible biomass limit, so no second estimate checks it.", name=rows[0].name
        )
    if now.ssb < rows[0].value:
        return Text("The stock is below every credible biomass limit, the lowest of which is {low}.", low=low)
    if now.ssb >= rows[-1].value:
        return Text(
            "The stock is above every credible biomass limit, the highest of which is {high}.", high=high
        )
    return Text(
        "The credible biomass limits run from {low} to {high}, and the stock lies among them, so whether it "
        "is below its limit depends on the one that is chosen.",
        low=low,
        high=high,
    )


def _frameworks(analysis: Dossier, now: pd.Series) -> list[Text]:
    """Whether another framework's limit would put the stock on the other side."""
    points, blim = framework_points(analysis), analysis.limit
    others = points[~points.adopted & points.name.isin(LIMITS) & (points.value > 0)]
    if others.empty or not blim > 0:
        return []
    differing = others[(now.ssb < others.value) != (now.ssb < blim)]
    table = See("table-frameworks")
    if differing.empty:
        return [
            Text(
                "No other framework would put the stock on the other side of {limit_name} ({table}).",
                table=table,
            )
        ]
    names = [FRAMEWORK_NAMES[name] for name in differing.framework]
    if now.ssb < blim:
        return [
            Text(
                "By the rules of {names} alone, the stock would not be below {limit_name} ({table}).",
                names=names,
                table=table,
            )
        ]
    return [
        Text(
            "By the rules of {names} alone, the stock would be below {limit_name} ({table}).",
            names=names,
            table=table,
        )
    ]


def _ratio(values: pd.Series) -> float:
    return float(values.max() / values.min())


def _agreement(cases: pd.DataFrame) -> list[Text]:
    """Which cases give the extremes of Fmsy, and whether the curve or the method parts them."""
    if len(cases) < 2:
        return []
    lowest, highest = cases.loc[cases.Fmsy.idxmin()], cases.loc[cases.Fmsy.idxmax()]
    low, high = rounded(lowest.Fmsy, PER_YEAR), rounded(highest.Fmsy, PER_YEAR)
    if str(low) == str(high):
        return [Text("The credible estimates of Fmsy agree, at {f}.", f=low)]
    extremes = Text(
        "The lowest credible Fmsy is {low} ({first}) and the highest {high} ({last}).",
        low=low,
        high=high,
        first=case_label(lowest),
        last=case_label(highest),
    )
    within = cases.groupby("method").Fmsy.agg(_ratio)
    # On the log scale, one method's curves span more than half of the whole range.
    if len(within) > 1 and within.max() ** 2 > _ratio(cases.Fmsy):
        cause = Text(
            "Within one method ({method}), the choice of stock–recruit curve alone spans most of that range.",
            method=method_name(str(within.idxmax())),
        )
        return [extremes, cause]
    return [extremes]


def _target(analysis: Dossier, advice: Advice, cases: pd.DataFrame) -> Text | None:
    f = analysis.selection.point(advice.target)
    if len(cases) < 2 or not f > 0:
        return None
    values = {"name": advice.target, "f": rounded(f, PER_YEAR)}
    if not (below := int((cases.Fmsy < f).sum())):
        return Text("The adopted {name}, {f}, exceeds none of these estimates.", **values)
    if below == len(cases):
        return Text("The adopted {name}, {f}, exceeds all of these estimates.", **values)
    return Text(
        "The adopted {name}, {f}, exceeds {below} of these {n} estimates. If a lower estimate is the right "
        "one, constant fishing at {name} would hold the stock below Bmsy.",
        **values,
        below=below,
        n=len(cases),
    )


def _scenarios(analysis: Dossier) -> Text | None:
    """The widest range that the scenarios give with one method and, but in projections, one curve."""
    groups: dict[tuple[str, str], list[float]] = {}
    for row in analysis.selection.select(name="Fmsy"):
        if row.credible and row.value > 0 and row.scenario in analysis.settings.scenarios:
            groups.setdefault((row.method, "" if row.method == "projection" else row.model), []).append(
                row.value
            )
    if not groups:
        return None
    (_, model), widest = max(groups.items(), key=lambda item: max(item[1]) / min(item[1]))
    low, high = rounded(min(widest), PER_YEAR), rounded(max(widest), PER_YEAR)
    if str(low) == str(high):
        return None
    if not model or len(groups) == 1:
        return Text(
            "The choice among the credible scenarios moves Fmsy from {low} to {high}.", low=low, high=high
        )
    return Text(
        "The choice of scenario matters most with the {model} curve, where it moves Fmsy from {low} to "
        "{high}.",
        model=model_name(model),
        low=low,
        high=high,
    )


def _beyond_data(analysis: Dossier, cases: pd.DataFrame) -> Text | None:
    series = analysis.stock.series
    if series is None or not cases.Bmsy.min() > (highest := scales.highest(series.ssb)):
        return None
    return Text(
        "No credible Bmsy among those compared lies within the observed SSB, which reaches {ssb}, so the "
        "long-term biomass and yield assume that growth and survival would hold in a larger stock.",
        ssb=with_unit(highest, SSB),
    )
