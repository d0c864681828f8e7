"""How productivity has changed, and what that does to the points."""

from collections.abc import Iterator, Mapping
from functools import partial

import pandas as pd

from refpoints.methods.productivity.causes import CAUSES
from refpoints.registry.curves import model_name
from refpoints.report.chapters.estimate_tables import Columns, by_columns
from refpoints.report.chapters.productivity.figures import FROM_START, Static, draw_by_year
from refpoints.report.chapters.productivity.years import choice, lines_of_config, of_regimes
from refpoints.report.model.content import Block, Column, Figure, See, paragraph, sentences
from refpoints.report.model.context import Chapter, Dossier
from refpoints.report.model.quantities import literal, rounded, span, with_unit
from refpoints.tables.result import PER_YEAR, SSB, TONNES
from refpoints.text import Text

Tables = Mapping[str, pd.DataFrame]
# Each cause in a sentence, and at the head of a row.
_CAUSES = {
    "recruitment": (Text("recruitment"), Text("Recruitment")),
    "growth": (Text("growth"), Text("Growth")),
    "maturity": (Text("maturity"), Text("Maturity")),
    "m": (Text("natural mortality"), Text("Natural mortality")),
    "selectivity": (Text("selectivity"), Text("Selectivity")),
}
_POINTS = {
    "msy": (Text("MSY"), TONNES),
    "bmsy": (Text("Bmsy"), SSB),
    "yield_f40": (Text("Yield at F40%"), TONNES),
    "b_f40": (Text("SSB at F40%"), SSB),
}
# A part of a change is named if it rounds to a percent.
_NOTABLE = 0.005
# The years at each end of the series that are averaged, as one year's selectivity is noisy.
_END_YEARS = 5
# An SSB this many times the dynamic B0 needs explaining.
_OVERTAKEN = 1.05


def chapter(analysis: Dossier) -> Chapter:
    result = analysis.results["productivity"]
    tables = result.tables
    blocks: list[Block] = []
    details: list[Block] = []
    if "by_year" in tables:
        blocks += [*_by_year(analysis, tables), paragraph(*_depletion(tables)), *_causes(tables)]
        details.append(paragraph(*_methods(tables)))
    if "shift" in tables:
        blocks.append(paragraph(_verdict(tables["shift"].iloc[0])))
        details.append(paragraph(_method_of_shift(tables["shift"].iloc[0])))
    else:
        why = result.estimates[0].reason
        blocks.append(
            paragraph(Text("A shift in recruitment productivity was not tested: {reason}.", reason=why))
        )
    if "windows" in tables or "regimes" in tables:
        windows = (
            tables["windows"] if "windows" in tables else of_regimes(tables["regimes"], tables["points"])
        )
        blocks += choice(analysis, windows)
        details += lines_of_config(windows)
    title, summary = Text("Changes in productivity"), Text("an analysis of changes in productivity")
    return Chapter(title, summary, [], blocks, details=details, tests_points=True)


def _by_year(analysis: Dossier, tables: Tables) -> list[Block]:
    table, design, framework = tables["by_year"], tables["design"].iloc[0], analysis.framework
    if table[["dynamic_b0", "f40"]].isna().all(axis=None):
        return []

    def lines(*names: str) -> list[tuple[Text, float]]:
        return [
            (literal(p.name), p.value) for p in analysis.selection.points if p.name in names and p.value > 0
        ]

    b0 = [(literal("B0"), value) for value in tables["depletion"].static_b0] if "depletion" in tables else []
    static = Static(
        b0, lines(framework.limit, framework.bmsy), lines(framework.target), lines(framework.limit_f)
    )
    curves = tables["by_curve"]
    caption = sentences(
        Text("The stock against the static points, which are named at the right, and the moving ones."),
        Text("Dynamic B0 is the SSB without fishing, and is thin while it still bears earlier fishing.")
        if b0
        else None,
        Text("The other moving points are the equilibrium under each year's biology and selectivity.")
        if design.yearly_biology
        else Text("The data give one biology for all years, so the other points do not move."),
        Text("Each credible curve has its own, and those of F40% take the mean recruitment.")
        if len(curves)
        else Text("No curve is credible, so they are those of F40% with the mean recruitment."),
    )
    alt = Text("SSB, F and landings by year, with the reference points of each year.")
    figure = Figure("figure-productivity", caption, alt, partial(draw_by_year, table, curves, static))
    lead = Text(
        "{figure} sets the stock against points that follow its productivity. They inform the choice of "
        "points, but a limit that follows productivity down can hide a collapse.",
        figure=See(figure.key),
    )
    return [paragraph(lead, *(_trends(table, curves) if design.yearly_biology else ())), figure]


def _trends(table: pd.DataFrame, curves: pd.DataFrame) -> Iterator[Text]:
    known = table.dropna(subset="f01")
    if len(known) < 2 * _END_YEARS:
        return
    early, late = known.year.head(_END_YEARS), known.year.tail(_END_YEARS)

    def change(rows: pd.DataFrame, name: str, unit: str) -> Text | None:
        old, new = (rows[name][rows.year.isin(years)].mean(skipna=False) for years in (early, late))
        return (
            Text("from {old} to {new}", old=rounded(old, unit), new=with_unit(new, unit))
            if old + new > 0
            else None
        )

    yield Text(
        "Between {early} and {late}, F0.1 went {change}.",
        early=span(early.to_numpy()),
        late=span(late.to_numpy()),
        change=change(known, "f01", PER_YEAR),
    )
    for model, rows in curves.groupby("model", sort=False):
        if (fmsy := change(rows, "fmsy", PER_YEAR)) and (msy := change(rows, "msy", TONNES)):
            name = model_name(str(model))
            yield Text(
                "With the {model} curve, Fmsy went {fmsy}, and MSY {msy}.", model=name, fmsy=fmsy, msy=msy
            )


def _depletion(tables: Tables) -> list[Text | None]:
    if "depletion" not in tables:
        return []
    row, design, years = tables["depletion"].iloc[0], tables["design"].iloc[0], tables["by_year"]
    model, overtaken = design.model, (years.ssb > _OVERTAKEN * years.dynamic_b0).any()
    return [
        Text(
            "SSB in {year} was {share:.0%} of the dynamic B0 ({b0}), which measures the effect of "
            "fishing alone.",
            year=int(row.year),
            share=row.share_of_dynamic,
            b0=with_unit(row.dynamic_b0, SSB),
        ),
        Text(
            "It was {share:.0%} of the static B0 ({b0}). The two differ as far as recent recruitment and "
            "biology differ from what the static B0 assumes.",
            share=row.share_of_static,
            b0=with_unit(row.static_b0, SSB),
        )
        if row.static_b0 > 0
        else None,
        None
        if isinstance(model, str) and model
        else Text(
            "No stock–recruit curve is credible, so dynamic B0 keeps the recruits as they were. It is too "
            "low if fishing has reduced them."
        ),
        Text(
            "Fish from before the series make up {share:.0%} of dynamic B0, so it is too low if "
            "they had been fished before.",
            share=row.from_start,
        )
        if row.from_start > FROM_START
        else None,
        None
        if design.numbers_at_age
        else Text("The data have no numbers at age by year, so dynamic B0 is only rough."),
        Text(
            "Dynamic B0 is at times below the real SSB, because the {model} curve gives fewer recruits at a "
            "high SSB. It then says more about that curve than about the stock.",
            model=model_name(model),
        )
        if overtaken and design.numbers_at_age and isinstance(model, str) and model
        else None,
    ]


def _causes(tables: Tables) -> list[Block]:
    if "causes" not in tables:
        return []
    rows, columns = [row for _, row in tables["causes"].iterrows()], []
    for row in rows:
        name, unit = _POINTS[row["name"]]
        header = Text("{name} ({unit})", name=name, unit=Text("{ssb_unit}") if unit == SSB else literal(unit))
        # What is lost in the rounding of the totals is no change.
        parts = [
            row[cause] * (abs(row[cause]) > 5e-4 * max(row.whole_series, row.in_use)) for cause in CAUSES
        ]
        cells = [rounded(value + 0.0) for value in (row.whole_series, *parts, row.in_use)]
        columns.append((Column(header, numeric=True), cells))
    labels = [Text("Whole series"), *(_CAUSES[cause][1] for cause in CAUSES), Text("Years in use")]
    caption = Text(
        "What changed: the equilibrium of the whole series, plus each cause's part, is that of the years "
        "in use."
    )
    every: Columns = [(Column(Text("Cause")), labels), *columns]
    table = by_columns("table-causes", caption, every, keep=3)
    lead = Text("{table} splits the change from the whole series to the years in use.", table=See(table.key))
    same = (
        Text("Recruitment has no part, as all year classes are in use.") if not rows[0].recruitment else None
    )
    model = tables["design"].model.iloc[0]
    curve = Text("It takes the {model} curve.", model=model_name(model)) if rows[0]["name"] == "msy" else None
    return [paragraph(lead, curve, *map(_change, rows), same), table]


def _change(row: pd.Series) -> Text | None:
    if not row.whole_series > 0:
        return None
    name, shares = _POINTS[row["name"]][0], {cause: row[cause] / row.whole_series for cause in CAUSES}
    parts = [
        Text("{cause} ({share:+.0%})", cause=_CAUSES[cause][0], share=share)
        for cause, share in sorted(shares.items(), key=lambda item: -abs(item[1]))
        if abs(share) > _NOTABLE
    ]
    if not parts:
        return Text("{name} hardly changes.", name=name)
    return Text(
        "{name} changes by {share:+.0%}, from {parts}.", name=name, share=sum(shares.values()), parts=parts
    )


def _methods(tables: Tables) -> list[Text | None]:
    replay = Text(
        "Dynamic B0 replays the history without fishing, with each year's biology. Each year class keeps its "
        "deviation from the best curve, and any change in its numbers that F and M do not explain. "
        "The replay starts from the stock of the first year, so its early years still bear earlier fishing."
    )
    split = Text(
        "A cause's part of a change is its effect averaged over every order in which the causes could be "
        "applied (its Shapley value). Growth is all the weights, and selectivity includes discarding."
    )
    yearly = Text("A year's points are deterministic, and take its biology and selectivity to last for ever.")
    return [yearly, replay if "depletion" in tables else None, split if "causes" in tables else None]


def _method_of_shift(shift: pd.Series) -> Text:
    return Text(
        "The test for a shift looks for one step in the mean of the log residuals, by the likelihood "
        "ratio under autocorrelated noise. Its p-value comes from the same search in simulated "
        "series that have no step, and a lag-1 correlation of {rho:.2f}. A short series, or one in "
        "which SSB changed along with productivity, can hide a real shift.",
        rho=shift.rho,
    )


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
