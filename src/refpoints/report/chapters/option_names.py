"""What the test of the rule and the catch options share: the names of the ways to fish."""

from refpoints.report.model.context import Dossier
from refpoints.report.model.quantities import literal
from refpoints.text import Text

_LABELS = {
    "rule": Text("The rule"),
    "lower_edge": Text("Lower edge of the leaf"),
    "upper_edge": Text("Upper edge of the leaf"),
    "todays_f": Text("Last known F"),
    "no_fishing": Text("No fishing"),
}


def option_label(option: str, analysis: Dossier) -> Text:
    """An option that is a point, or one of the framework's own, goes by its name."""
    on_leaf = option == "rule" and "leaf" in analysis.framework.tables
    return Text("Midrib of the leaf") if on_leaf else _LABELS.get(option, literal(option))


def scenario_used(scenario: str) -> Text | None:
    return Text("The biology is that of scenario {scenario}.", scenario=scenario) if scenario else None
