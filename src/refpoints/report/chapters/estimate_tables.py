"""Tables of estimates, for any method's chapter."""

from collections.abc import Sequence

from refpoints.registry.curves import model_name
from refpoints.report.model.content import Column, Table, Verbatim
from refpoints.report.model.quantities import BLANK, MISSING, headed, interval, literal, rounded
from refpoints.tables import Estimate
from refpoints.text import Text

Columns = Sequence[tuple[Column, Sequence[Text]]]
_LABELS = {
    "hockey_stick": Text("Hockey stick"),
    "smooth_hockey_stick": Text("Smooth hockey stick"),
    "spline": Text("Spline"),
    "weighted": Text("Weighted"),
    "assessment": Text("Assessment's curve"),
}
_METHODS = {
    "recruitment": Text("Curve fits"),
    "limits": Text("Biomass limits"),
    "per_recruit": Text("Per recruit"),
    "equilibrium": Text("Equilibrium"),
    "eqsim": Text("EqSim"),
    "projection": Text("Projections"),
    "steepness": Text("Steepness"),
    "plotmsy": Text("PlotMSY"),
    "nsr": Text("NSR"),
    "robustness": Text("Robustness"),
    "catch_options": Text("Catch options"),
    "rebuilding": Text("Rebuilding"),
    "stochsim": Text("StochSim"),
}


def method_label(method: str) -> Text:
    """A method's name on its own, as in a table."""
    return _METHODS.get(method, literal(method))


def model_label(model: str) -> Text:
    """A model's name on its own, as in a legend."""
    return _LABELS.get(model, Text("{model}", model=model_name(model)))


def by_columns(key: str, caption: Text, columns: Columns, keep: int) -> Table:
    """A table from its columns' cells. After the first `keep`, a column that holds nothing is left out."""
    kept = [*columns[:keep], *(item for item in columns[keep:] if set(item[1]) - {MISSING, BLANK})]
    rows = list(zip(*(cells for _, cells in kept), strict=True))
    return Table(key, caption, [column for column, _ in kept], rows)


def verdict(row: Estimate) -> Text:
    return {True: Text("yes"), False: Text("no"), None: MISSING}[row.credible]


def compared(
    key: str,
    caption: Text,
    rows: Sequence[Estimate],
    values: Sequence[str],
    intervals: Sequence[str] = (),
    judged: str = "",
) -> Table:
    """A row for each scenario and model, with a column for each name in `intervals` and in `values`,
    and one for the verdict on the estimate called `judged`.
    """
    cases: dict[tuple[str, str], dict[str, Estimate]] = {}
    for row in rows:
        cases.setdefault((row.scenario, row.model), {})[row.name] = row
    first = next(iter(cases.values()))
    table: list[tuple[Column, list[Text]]] = []
    if len({scenario for scenario, _ in cases}) > 1:
        table.append((Column(Text("Scenario"), prose=True), [Verbatim(scenario) for scenario, _ in cases]))
    if any(model for _, model in cases):
        table.append((Column(Text("Curve")), [model_label(model) for _, model in cases]))
    for name in intervals:
        header = Text("Interval of {name}", name=headed(first[name]))
        table.append((Column(header, numeric=True), [interval(case[name]) for case in cases.values()]))
    for name in values:
        cells = [rounded(case[name].value, case[name].unit) for case in cases.values()]
        table.append((Column(headed(first[name]), numeric=True), cells))
    if judged:
        table.append((Column(Text("Credible")), [verdict(case[judged]) for case in cases.values()]))
    return by_columns(key, caption, table, keep=len(table))
