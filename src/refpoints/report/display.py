"""A stock or an analysis at a glance, in a terminal or a notebook."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from html import escape

import pandas as pd

from refpoints.measures import ssb_name, ssb_words
from refpoints.report import headlines
from refpoints.report.model.context import Dossier
from refpoints.report.model.quantities import rounded, span
from refpoints.stock import Stock


@dataclass(frozen=True)
class Glance:
    """The first of the `rows` is their header. All are plain text."""

    title: str
    rows: Sequence[Sequence[str]]
    lines: Sequence[str]

    def text(self) -> str:
        widths = [max(map(len, column)) for column in zip(*self.rows, strict=True)]
        rows = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in self.rows]
        return "\n".join([self.title, *(rows if self.rows[1:] else []), *self.lines])

    def html(self) -> str:
        # MathJax would set the words between two dollar signs as mathematics.
        parts = ['<div class="tex2jax_ignore mathjax_ignore">', f"<p><b>{escape(self.title)}</b></p>"]
        if self.rows[1:]:
            with pd.option_context("display.max_colwidth", None):
                parts.append(pd.DataFrame(self.rows[1:], columns=self.rows[0]).to_html(index=False, border=0))
        return "\n".join([*parts, *(f"<p>{escape(line)}</p>" for line in self.lines), "</div>"])


def of_stock(name: str, stock: Stock) -> Glance:
    rows = [("Data", "Extent")]
    if series := stock.series:
        rows.append(("Series", f"{span(series.year)}"))
    if stock.ssb_measure != "t":
        rows.append((ssb_name(stock.ssb_measure), f"in {ssb_words(stock.ssb_measure)}"))
    if at_age := stock.at_age:
        years = "the same in all years" if at_age.years is None else span(at_age.years)
        rows.append(("At age", f"ages {span(at_age.ages)}{'+' * stock.plus_group}, {years}"))
    if (survey := stock.survey) and not stock.series_of:
        rows.append(("Index", f"{span(survey.year)}"))
    if stock.recruitment_age is not None:
        rows.append(("Recruits", f"age {stock.recruitment_age}"))
    if stock.fbar_ages:
        rows.append(("Mean F", f"ages {span(stock.fbar_ages)}"))
    return Glance(f"{name} ({stock.source_format})", rows, [f"Warning: {text}" for text in stock.warnings])


def of_analysis(analysis: Dossier) -> Glance:
    selection = analysis.selection
    rows = [(p.name, str(rounded(p.value, p.unit)), p.unit, str(p.basis)) for p in selection.points]
    status = selection.tables["status"].to_dict("records")
    lines = headlines.zone(status) + headlines.risks(status, [point.name for point in selection.points])
    lines += headlines.catch(partial(headlines.rows_of, analysis.results))
    lines.append(f"Warnings: {len(selection.warnings)}, in .warnings")
    kind = f"{analysis.framework.title} framework" if selection.points else "catch advice"
    return Glance(f"{analysis.name}: {kind}", [("Point", "Value", "Unit", "Basis"), *rows], lines)
