"""The rules rfb, rb and chr: what they are, and the table of an ICES advice sheet."""

from functools import partial

import pandas as pd

from refpoints.report.chapters.index_rules.closed_loop import share
from refpoints.report.chapters.index_rules.figures import draw_lengths
from refpoints.report.model.content import (
    Block,
    Column,
    Equation,
    Figure,
    Source,
    Table,
    Variable,
    cited,
    paragraph,
)
from refpoints.report.model.context import Dossier
from refpoints.report.model.quantities import rounded, whole, with_unit
from refpoints.tables.result import TONNES
from refpoints.text import Text

GUIDELINES = Source(
    ["ICES"],
    2025,
    "ICES. 2025. ICES Guidelines - Advice rules for stocks in category 2 and 3. Version 3. ICES Guidelines "
    "and Policies - Advice Technical Guidelines. https://doi.org/10.17895/ices.pub.28506179",
)
_PRODUCTS = {"rfb": "Ay × r × f × b × m", "rb": "Ay × r × b × m", "chr": "I × H × b × m"}
Rows = list[tuple[Text, Text]]


def overview() -> Block:
    return paragraph(
        Text(
            "Since 2022, ICES has used three rules for stocks with an index and no assessment ({source}). "
            "The rfb rule scales the last advice by the trend of the index and by the mean length of the "
            "catch, and the rb rule by the trend alone. The chr rule applies a constant harvest rate to the "
            "index. Each has a precautionary multiplier, and cuts the catch further when the index is below "
            "a trigger.",
            source=GUIDELINES,
        )
    )


def equations() -> list[Block]:
    return [
        paragraph(
            Text(
                "The rfb, rb and chr rules start from the last advice {a} or the last index. The length "
                "ratio {f} is that of HCR 2, and {h} is the target ratio of catch to index:",
                a=Variable("A"),
                f=Variable("f"),
                h=Variable("H"),
            )
        ),
        Equation(
            "equation-category-3",
            "C_rfb == A[y] * r * f * b * m, C_rb == A[y] * r * b * m, C_chr == I[y-1] * H * b * m",
        ),
        paragraph(
            Text(
                "The safeguard b is the last index over its trigger, but at most 1. Unless it was tuned, "
                "the multiplier m is 0.5 for rb and chr; for rfb it is 0.95 where the growth rate k is below "
                "0.2, and otherwise 0.9. While b is 1, a stability clause holds the catch within −30% and "
                "+20% of the last advice. The advice of rfb and rb stands for two years."
            )
        ),
    ]


def of_advised_rule(analysis: Dossier) -> pd.Series | None:
    """Its row of the table `sheet`, if it is one of the three and gave a catch."""
    sheet, rule = analysis.results["index_rules"].tables.get("sheet"), analysis.settings.index_rules.rule
    return None if sheet is None or rule not in set(sheet.rule) else sheet[sheet.rule == rule].iloc[0]


def years_of_advice(analysis: Dossier) -> Text:
    advice = analysis.results["index_rules"].tables["advice"]
    row = advice[advice.adopted.astype(bool)].iloc[0]
    if row.get("until", row.year) == row.year:
        return whole(row.year)
    return Text("each of {first} and {last}", first=int(row.year), last=int(row.until))


def working(sheet: pd.Series) -> list[Text | None]:
    previous = with_unit(sheet.previous_advice, TONNES)
    change = Text(
        "The advice differs by {change} from the reference catch of {previous}.",
        change=share(sheet.change, signed=True),
        previous=previous,
    )
    clause = None
    if sheet.b < 1:
        clause = Text("The index is below its trigger, which cuts the catch and lifts the stability clause.")
    elif sheet.stabilised:
        clause = Text(
            "Without the stability clause, the rule would give {catch}.",
            catch=with_unit(sheet.calculated, TONNES),
        )
    return [change if sheet.previous_advice > 0 else None, clause]


def table(analysis: Dossier, sheet: pd.Series) -> Table:
    options = analysis.settings.index_rules
    previous = (
        Text("Ay: reference catch, the last advice")
        if options.previous_advice
        else Text("Ay: reference catch, the recent mean catch")
    )
    tuned = Text("m: multiplier, set by the analyst")
    clause = Text("applied") if sheet.stabilised else Text("lifted") if sheet.b < 1 else Text("not reached")
    index, product = Text("I: last index ({year})", year=int(sheet.index_year)), _PRODUCTS[sheet.rule]
    if sheet.rule == "chr" and (options.recent_years or 1) > 1:
        index = Text("I: mean index of the last {n} years", n=options.recent_years)
    if sheet.rule == "chr" and options.dead_share < 1:
        product += f" / {options.dead_share:.3f}"
    rows = [
        (previous, _tonnes(sheet.previous_advice)),
        *(_harvest_rate(sheet) if sheet.rule == "chr" else _trend(analysis, sheet)),
        *(_pressure(analysis, sheet) if sheet.rule == "rfb" else []),
        (index, rounded(sheet.last_index)),
        (Text("Index trigger"), rounded(sheet.trigger)),
        (Text("b: biomass safeguard, the index over its trigger, at most 1"), rounded(sheet.b)),
        (tuned if options.multiplier else Text("m: precautionary multiplier"), rounded(sheet.m)),
        (Text("Calculated catch, {product}", product=product), _tonnes(sheet.calculated)),
        (Text("Stability clause, −30% to +20% of Ay while b is 1"), clause),
        (Text("Catch advice for {years}", years=years_of_advice(analysis)), _tonnes(sheet.catch)),
    ]
    if options.discard_rate is not None:
        rows += [
            (Text("Discard rate"), share(options.discard_rate)),
            (Text("Landings under this advice"), _tonnes(sheet.landings)),
            (Text("Discards under this advice"), _tonnes(sheet.discards)),
        ]
    if options.discard_survival:
        rows += [
            (Text("Discard survival"), share(options.discard_survival)),
            (Text("Dead catch: the landings, and the discards that die"), _tonnes(sheet.dead_catch)),
        ]
    rows.append((Text("Change from Ay"), share(sheet.change, signed=True)))
    caption = Text(
        "The basis of the advice by the {rule} rule. It is calculated from unrounded values. Catches are to "
        "the tonne here, and to three figures elsewhere.",
        rule=sheet.rule,
    )
    columns = [Column(Text("Component of the advice"), prose=True), Column(Text("Value"), numeric=True)]
    return Table("table-index-sheet", caption, columns, rows)


def lengths(analysis: Dossier) -> list[Block]:
    """The mean lengths, where the advice rests on them."""
    survey, options = analysis.stock.survey, analysis.settings.index_rules
    if survey is None or options.rule == "rb" or (options.rule == "chr" and options.harvest_rate):
        return []
    figure = Figure(
        "figure-index-lengths",
        Text("The mean length of the catch, and the length expected at F = M."),
        Text("A chart of the mean length of the catch by year, with a line at the reference length."),
        partial(draw_lengths, survey.year, survey.mean_length, _reference_length(analysis)),
    )
    known = survey.mean_length[~pd.isna(survey.mean_length)]
    meaning = Text(
        "The mean length was below that expected at F = M in {below} of the {n} years. A length below it "
        "suggests that F is above its MSY proxy.",
        below=int((known < _reference_length(analysis)).sum()),
        n=len(known),
    )
    return [paragraph(cited(meaning, figure.key)), figure]


def _reference_length(analysis: Dossier) -> float:
    return float(analysis.results["index_rules"].tables["basis"].reference_length.iloc[0])


def _tonnes(catch: float) -> Text:
    """An advice sheet gives whole tonnes, and the next advice starts from them."""
    return with_unit(catch, TONNES) if catch < 100 else Text("{tonnes:,d} t", tonnes=round(catch))


def _trend(analysis: Dossier, sheet: pd.Series) -> Rows:
    data = analysis.results["index_rules"].tables["index"]
    recent, earlier = (
        data.iloc[window].dropna(subset="index").year.tolist()
        for window in analysis.settings.index_rules.windows
    )
    return [
        (Text("Index A ({years})", years=recent), rounded(sheet.index_a)),
        (Text("Index B ({years})", years=earlier), rounded(sheet.index_b)),
        (Text("r: biomass trend, index A over index B"), rounded(sheet.r)),
    ]


def _pressure(analysis: Dossier, sheet: pd.Series) -> Rows:
    return [
        (Text("Mean length of the catch ({year})", year=int(sheet.length_year)), rounded(sheet.mean_length)),
        (Text("MSY proxy length, at F = M"), rounded(_reference_length(analysis))),
        (Text("Fishing pressure proxy, 1/f"), rounded(1 / sheet.f)),
        (Text("f: mean length over the MSY proxy length"), rounded(sheet.f)),
    ]


def _harvest_rate(sheet: pd.Series) -> Rows:
    return [(Text("H: MSY proxy harvest rate, in tonnes per unit of the index"), rounded(sheet.harvest_rate))]
