"""The symbols and abbreviations that a report uses."""

import re
from collections.abc import Iterator, Sequence

from refpoints.registry.frameworks import POINTS
from refpoints.report.model.content import Block, Column, Figure, Items, Paragraph, Table, walk
from refpoints.report.model.context import Dossier
from refpoints.report.model.quantities import literal
from refpoints.text import Text

_TERMS = {
    "AIC, AICc": Text("Akaike's information criterion, and its form for small samples; lower is better"),
    "Bmsy_p80": Text("80th percentile of Bmsy, a risk-averse choice"),
    "CV": Text("Coefficient of variation"),
    "F": Text("Fishing mortality, per year"),
    "F0.1": Text("F at which the slope of yield per recruit is a tenth of that at the origin"),
    "F05, F10, F50": Text(
        "Constant F at which SSB is below {limit_name} with a probability of 5%, 10% or 50%"
    ),
    "F20%, F25%, F30%, F35%, F40%": Text("F that leaves this share of the unfished SSB per recruit"),
    "F50_Blim": Text("F50 with a hockey stick whose breakpoint is at Blim"),
    "F_at_Blim": Text("F at which the equilibrium SSB is {limit_name}"),
    "Fcrash": Text("F at which the stock can no longer replace itself"),
    "Fmax": Text("F that gives the highest yield per recruit"),
    "Fmsy_p20": Text("20th percentile of Fmsy, a risk-averse choice"),
    "Fp05": Text("F at which SSB is below {limit_name} with a probability of 5%, under the advice rule"),
    "Fproxy": Text("Catch over the survey index, which stands in for F"),
    "GCV": Text("Generalised cross-validation; lower is better"),
    "Hmsy, Hpa": Text("Harvest rates of highest mean yield, and of a 5% risk in the worst year"),
    "HCR": Text("Harvest control rule"),
    "M": Text("Natural mortality, per year"),
    "MSY": Text("Maximum sustainable yield"),
    "NP95": Text("Lowest SSB at 95% of the spline's maximum recruitment"),
    "NSR": Text("Non-parametric stock–recruit curve"),
    "R-hat": Text("Measure of how far Markov chains agree; near 1 when they have converged"),
    "SPR, SPR0": Text("SSB per recruit, and its value without fishing"),
    "SSB": Text("Spawning stock biomass"),
    "TAC": Text("Total allowable catch"),
    "YPR": Text("Yield per recruit"),
}
# Another language may have one symbol for both.
_SYNONYMS = {"Ftar, Ftarget": Text("Ftar, Ftarget")}
_WORD = re.compile(r"R-hat|\w+(?:\.\d+)?%?")


def table(analysis: Dossier, blocks: Sequence[Block]) -> Table:
    """The terms that occur in the blocks. The candidate limits are defined in their own table."""
    english = analysis.language()
    used = {word for text in _texts(blocks) for word in _WORD.findall(text.render(english))}
    own = {"F": Text("A year's catch over its SSB")} if analysis.kind.by_proxies else {}
    rows = [
        [_SYNONYMS.get(names, literal(names)), meaning]
        for names, meaning in (_TERMS | own | _points(analysis)).items()
        if used.intersection(names.split(", "))
    ]
    columns = [Column(Text("Symbol")), Column(Text("Meaning"), prose=True)]
    return Table("table-glossary", Text("Symbols and abbreviations."), columns, rows, alphabetical=True)


def _points(analysis: Dossier) -> dict[str, Text]:
    """Those of every framework, in the words of the stock's own. Names with one meaning share a row."""
    names: dict[Text, list[str]] = {}
    for name, point in sorted({**POINTS, **analysis.framework.points}.items()):
        names.setdefault(point.meaning, []).append(name)
    return {", ".join(alike): meaning for meaning, alike in names.items()}


def _texts(blocks: Sequence[Block]) -> Iterator[Text]:
    for block in walk(blocks):
        match block:
            case Paragraph(texts) | Items(texts):
                yield from texts
            case Figure():
                yield block.caption
            case Table():
                yield block.caption
                for index, column in enumerate(block.columns):
                    yield column.header
                    yield from () if column.numeric else (row[index] for row in block.rows)
