"""The scenario projections."""

import math
from functools import partial

import pandas as pd

from refpoints.config.scenarios import RandomMortality
from refpoints.registry.frameworks import Role
from refpoints.report.chapters.estimate_tables import Columns, by_columns, model_label, verdict
from refpoints.report.model.content import (
    Block,
    Column,
    Equation,
    Figure,
    See,
    Source,
    Table,
    Variable,
    Verbatim,
    cited,
    paragraph,
)
from refpoints.report.model.context import Chapter, Dossier
from refpoints.report.model.quantities import MISSING, headed, literal, rounded, stated
from refpoints.report.plotting import scales, style
from refpoints.report.plotting.canvas import Canvas, Scale
from refpoints.tables import Estimate
from refpoints.tables.result import PER_YEAR, without_dregs
from refpoints.text import Text

AGEPRO = Source(
    ["Duplisea"],
    2012,
    "Duplisea, D.E. 2012. Equilibrium estimates of Fmsy and Bmsy for 3Pn4RS cod. DFO Can. Sci. Advis. Sec. "
    "Res. Doc. 2012/171.",
)
Cases = dict[str, dict[str, Estimate]]


def chapter(analysis: Dossier) -> Chapter:
    tables = analysis.results["projection"].tables
    runs = tables["runs"].set_index("scenario", drop=False)
    cases: Cases = {}
    for row in analysis.selection.select(method="projection"):
        cases.setdefault(row.scenario, {})[row.name] = row
    shown = _shown(analysis, cases)
    curve = tables["curves"][tables["curves"].scenario == shown]
    finding = _finding(cases)
    on_starts, starts = _starts(runs)
    results: list[Block] = [
        paragraph(
            cited(finding, "table-projection"),
            cited(_on_scenario(shown, cases[shown]), "figure-projection"),
            on_starts,
        ),
        _table(runs, cases),
        Figure(
            "figure-projection",
            Text(
                "Median long-term yield and SSB in scenario {name}. A band, where the scenario is random, "
                "runs from the 5th to the 95th percentile.",
                name=Verbatim(shown),
            ),
            Text("Line charts of long-term yield and SSB against F."),
            partial(draw_curves, curve, cases[shown], analysis),
        ),
    ]
    random_m = _random_mortality(analysis)
    return Chapter(
        Text("Scenario projections"),
        Text("scenario projections"),
        [*_methods(analysis, runs), *random_m[:2]],
        results,
        finding,
        [*random_m[2:], *starts],
        [case["Fmsy"] for case in cases.values()],
    )


def _shown(analysis: Dossier, cases: Cases) -> str:
    """The adopted scenario, or else the first credible one, or else the first."""
    adopted = [point.value for point in analysis.selection.points]

    def rank(name: str) -> tuple[bool, ...]:
        fmsy = cases[name]["Fmsy"]
        return name != analysis.settings.preferred_scenario, fmsy.value not in adopted, not fmsy.credible

    return min(cases, key=rank)


def _finding(cases: Cases) -> Text:
    credible = [case["Fmsy"].value for case in cases.values() if case["Fmsy"].credible]
    if not credible:
        return Text("No scenario projection gives a credible Fmsy.")
    if len(credible) == 1:
        return Text(
            "The only credible scenario projection puts Fmsy at {f}.", f=rounded(credible[0], PER_YEAR)
        )
    return Text(
        "Of {n} scenario projections, {credible} are credible, and they put Fmsy between {low} and {high}.",
        n=len(cases),
        credible=len(credible),
        low=rounded(min(credible), PER_YEAR),
        high=rounded(max(credible), PER_YEAR),
    )


def _on_scenario(name: str, case: dict[str, Estimate]) -> Text:
    if points := [stated(case[point]) for point in ("Fmsy", "Bmsy", "MSY") if case[point].exists]:
        return Text("Scenario {name} gives {points}.", name=Verbatim(name), points=points)
    return Text("Scenario {name} gives no Fmsy.", name=Verbatim(name))


def _methods(analysis: Dossier, runs: pd.DataFrame) -> list[Block]:
    options = analysis.settings.projection
    models = [set(names.split()) for names in runs.recruitment]
    return [
        paragraph(
            Text(
                "Each scenario was projected for {years} years at constant F, as in ageproR ({source}), with "
                "mean biology and no error about the stock–recruit curve. Fmsy gives the highest median "
                "yield in the last 20 years.",
                years=options.years,
                source=AGEPRO,
            ),
            Text("Where a scenario has several kinds of recruitment, each year draws one of them.")
            if any(len(names) > 1 for names in models)
            else None,
            Text("Resampled recruits are drawn from the observed ones, whatever the SSB.")
            if any("resample" in names for names in models)
            else None,
            Text("A random scenario has {n:,d} replicates.", n=options.replicates)
            if runs.replicates.max() > 1
            else None,
            Text(
                "A scenario is rejected if the stock collapses, if Bmsy is below an established Busr, or if "
                "Fmsy is above {limit}. Each was also run from the lowest and the highest observed SSB.",
                limit=Text("{f:g}", f=limit)
                if (limit := analysis.settings.credibility.max_fmsy)
                else Text("twice M"),
            ),
        )
    ]


def _random_mortality(analysis: Dossier) -> list[Block]:
    """The text and the equation, then the figure for the appendix."""
    found = analysis.settings.scenarios.items()
    kinds = {
        one.natural_mortality: name
        for name, one in found
        if isinstance(one.natural_mortality, RandomMortality)
    }
    if not kinds:
        return []
    density = analysis.results["projection"].tables["mortality"]
    values = [
        Text(
            "Beta({a:g}, {b:g}) from {low:g} to {high:g}, with ρ = {rho:g}",
            a=m.beta[0],
            b=m.beta[1],
            low=m.min,
            high=m.max,
            rho=m.autocorrelation,
        )
        for m in kinds
    ]
    return [
        paragraph(
            Text(
                "A random M follows {equation}, where {x} is a beta draw ({figure}): {values:clauses}.",
                equation=See("equation-random-m"),
                x=Variable("X"),
                figure=See("figure-random-m"),
                values=values,
            )
        ),
        Equation("equation-random-m", "M[y] == rho * M[y - 1] + (1 - rho) * min(M_min + X[y], M_max)"),
        Figure(
            "figure-random-m",
            Text("The distribution of a random M, as drawn and after smoothing over time."),
            Text("Line chart of the density of natural mortality."),
            partial(draw_mortality, density[density.scenario.isin(kinds.values())]),
        ),
    ]


def _recruitment(names: str) -> Text:
    labels = [Text("Resampled") if name == "resample" else model_label(name) for name in names.split()]
    return Text("{labels}", labels=labels)


def _table(runs: pd.DataFrame, cases: Cases) -> Table:
    first = next(iter(cases.values()))
    mortality = [
        Text("{m:.2f}, random", m=run.m) if run.random_m else Text("{m:.2f}", m=run.m)
        for run in runs.itertuples()
    ]
    headers = {name: headed(row) for name, row in first.items()} | {"Fmsy_full": Text("Full F")}
    columns: Columns = [
        (Column(Text("Scenario")), [Verbatim(name) for name in cases]),
        (Column(Text("Recruitment"), prose=True), [_recruitment(names) for names in runs.recruitment]),
        (Column(Text("M")), mortality),
        *(
            (
                Column(header, numeric=True),
                [rounded(case[name].value, case[name].unit) for case in cases.values()],
            )
            for name, header in headers.items()
        ),
        (Column(Text("Credible")), [verdict(case["Fmsy"]) for case in cases.values()]),
    ]
    caption = Text(
        "Reference points of the scenario projections. M is the mean over the ages of F. Full F is the F of "
        "the most selected age at Fmsy."
    )
    return by_columns("table-projection", caption, columns, keep=len(columns))


def _starts(runs: pd.DataFrame) -> tuple[Text, list[Block]]:
    highest_ssb, scenarios = runs.start_ssb.max(), len(runs)
    runs = runs[runs.depends_on_start | runs.threshold_ssb.notna()]
    if runs.empty:
        return Text("No scenario has a second equilibrium, or a yield that depends on its start."), []

    def amounts(header: Text, values: pd.Series, usual: float = math.inf) -> tuple[Column, list[Text]]:
        return Column(header, numeric=True), [
            Text("{value:g}", value=without_dregs(value, usual)) if value < 100 else rounded(value)
            for value in values
        ]

    columns: Columns = [
        (Column(Text("Scenario")), [Verbatim(name) for name in runs.scenario]),
        amounts(Text("Starting SSB ({ssb_unit})"), runs.start_ssb, highest_ssb),
        amounts(Text("MSY from the lowest SSB (t)"), runs.msy_from_low),
        amounts(Text("MSY from the highest SSB (t)"), runs.msy_from_high),
        amounts(Text("Threshold SSB ({ssb_unit})"), runs.threshold_ssb, highest_ssb),
        (
            Column(Text("At F"), numeric=True),
            [Text("{f:.2f}", f=f) if f >= 0 else MISSING for f in runs.threshold_f],
        ),
    ]
    caption = Text(
        "Scenarios in which the start matters. A stock below the threshold does not recover; F is the "
        "lowest at which there is such a threshold."
    )
    lead = Text(
        "There is a second equilibrium, or a yield that depends on the starting biomass, in {which}.",
        which=Text("{some} of the {n} scenarios", some=len(runs), n=scenarios)
        if scenarios > 1
        else Text("this scenario"),
    )
    return cited(lead, "table-starts"), [by_columns("table-starts", caption, columns, keep=4)]


def draw_curves(curve: pd.DataFrame, case: dict[str, Estimate], analysis: Dossier, canvas: Canvas) -> None:
    shown = {"landings": Text("Yield"), "ssb": Text("SSB")}
    axes = [(scales.FISHING, scales.amount(name, title, curve[name])) for name, title in shown.items()]
    panels = canvas.panels(axes, columns=2, right=0.55)
    for panel, name in zip(panels, shown, strict=True):
        panel.band(curve.f, curve[f"{name}_p05"], curve[f"{name}_p95"], style.INK)
        panel.axes.plot(curve.f, curve[name], color=style.INK)
        panel.limits(right=curve.f.max(), top=1.05 * scales.highest(curve[f"{name}_p95"]))
        panel.verticals([(literal("Fmsy"), case["Fmsy"].value)])
    panels[0].horizontals([(literal("MSY"), case["MSY"].value)])
    borders = analysis.framework.names(Role.LIMIT, Role.TRIGGER)
    limits = [(literal(name), analysis.selection.point(name)) for name in borders]
    panels[1].horizontals([*limits, (literal("Bmsy"), case["Bmsy"].value)])


def draw_mortality(density: pd.DataFrame, canvas: Canvas) -> None:
    lines = {
        "drawn": (Text("As drawn"), {"color": style.GREY}),
        "smoothed": (Text("Smoothed"), {"color": style.INK}),
    }
    axes = [(Scale(Text("M (per year)")), Scale(Text("Density")))]
    (panel,) = canvas.panels(axes, height=1.1, legend=list(lines.values()), above=0.1)
    for _, rows in density.groupby("scenario"):
        for name, (_, line) in lines.items():
            panel.axes.plot(rows.m, rows[name], color=line["color"])
    panel.limits()
