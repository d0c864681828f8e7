"""How the calibrated intervals of every chapter were made."""

from refpoints.report.model.content import Paragraph, paragraph
from refpoints.report.model.context import Dossier
from refpoints.text import Text


def method(analysis: Dossier) -> Paragraph:
    tables = analysis.results["recruitment"].tables
    if "calibrated_draws" not in tables or not tables["fits"].df.any():
        return paragraph()
    return paragraph(
        Text(
            "Good and poor year classes often come in runs, so a series says less than its length suggests. "
            "The 90% intervals allow for that. They come from {n:,d} calibrated draws of each curve, from "
            "the likelihood of its fit, in which the pairs count for less the more their residuals are "
            "correlated. An interval leaves out the farthest tenth of the draws on each side of its "
            "estimate.",
            n=len(tables["calibrated_draws"]),
        ),
        Text("Each draw also carries the error that the assessment gives for its SSB and recruits.")
        if counts_assessment_error(analysis)
        else None,
        Text("An interval is the uncertainty of an estimate, and not its variation from year to year."),
    )


def counts_assessment_error(analysis: Dossier) -> bool:
    draws = (
        analysis.results["recruitment"].tables.get("calibrated_model_draws")
        if analysis.ran("recruitment")
        else None
    )
    return draws is not None and bool((draws.scale != 1).any())
