"""DFO's precautionary approach."""

from refpoints.report.frameworks.harvest import harvest_rule, tac_table
from refpoints.report.frameworks.status import Landmarks, fishing, standing, stock_status
from refpoints.report.model.content import Paragraph, Source, paragraph, sentences
from refpoints.report.model.context import Advice, Dossier
from refpoints.text import Text

DFO = Source(
    ["DFO"],
    2006,
    "DFO. 2006. A harvest strategy compliant with the precautionary approach. DFO Can. Sci. Advis. Sec. "
    "Sci. Advis. Rep. 2006/023.",
)
_LANDMARKS = Landmarks.of("dfo", ("Btar", "Flim"))
_ROLES = {
    "Blim": Text("Limit reference point"),
    "Busr": Text("Upper stock reference"),
    "Btar": Text("Target biomass"),
    "Flim": Text("Limit F"),
    "Ftar": Text("Target F"),
    "Fcz": Text("F in the critical zone"),
}


def advice(analysis: Dossier) -> Advice:
    introduction = Text(
        "The framework of Fisheries and Oceans Canada ({source}) has three zones. Below the limit reference "
        "point, Blim, the stock is in the critical zone, where its productivity is likely to suffer serious "
        "harm. Above the upper stock reference, Busr, it is in the healthy zone. Between them lies the "
        "cautious zone, where fishing is reduced so that the stock can rebuild.",
        source=DFO,
    )
    rule = harvest_rule(
        analysis,
        Text("F is Fcz up to Blim, rises in a straight line to Ftar at Busr, and stays there."),
        Text("There is no harvest rule, because it needs Ftar, Blim, and a Busr above Blim."),
        _LANDMARKS,
    )
    status = sentences(standing(analysis), fishing(analysis, "Ftar")) if analysis.stock.series else None
    return Advice(
        Text("DFO's precautionary approach"),
        [paragraph(introduction)],
        Text("Role"),
        _ROLES,
        status,
        [stock_status(analysis, status, _LANDMARKS), rule],
        [_choice(analysis), tac_table(analysis)],
        trigger=_LANDMARKS.trigger,
        target=_LANDMARKS.target,
    )


def _choice(analysis: Dossier) -> Paragraph:
    """How one Fmsy is chosen, where there were several to choose from."""
    if sum(bool(row.credible) for row in analysis.selection.select(name="Fmsy")) < 2:
        return paragraph()
    return paragraph(
        Text(
            "Unless they are fixed, Flim and Btar are a credible Fmsy and its Bmsy. With scenarios, they "
            "come from the preferred one. Without, a projection comes before an equilibrium "
            "method, and a method that carries the uncertainty of the curves before one that does not. "
            "Among curves, the one with the lowest AICc is taken."
        )
    )
