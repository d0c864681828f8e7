"""Per-recruit points, and the equilibrium with each stock–recruit curve."""

from functools import partial

from refpoints.registry.curves import OWN, model_name
from refpoints.report.chapters.biology_table import distinct_scenarios, scenario_table, years_used
from refpoints.report.chapters.equilibrium import figures
from refpoints.report.chapters.equilibrium.scenarios import comparison
from refpoints.report.chapters.estimate_tables import compared
from refpoints.report.model.content import (
    Block,
    Equation,
    Figure,
    Paragraph,
    See,
    Source,
    Variable,
    Verbatim,
    cited,
    paragraph,
    sentences,
)
from refpoints.report.model.context import Chapter, Dossier
from refpoints.report.model.quantities import rounded, span
from refpoints.tables import Estimate
from refpoints.tables.result import PER_YEAR
from refpoints.text import Text


class _Undated(Source):
    """A paper whose copy gives no year or venue."""

    def __init__(self, author: str, entry: str) -> None:
        Text.__init__(self, "{author} n.d.", author=author)
        self.entry = entry


SINCLAIR = _Undated(
    "Sinclair",
    "Sinclair, A. n.d. Biological reference points relevant to a precautionary approach to fisheries "
    "management: an example for southern Gulf of St. Lawrence cod. Department of Fisheries and Oceans, "
    "Moncton.",
)


def chapter(analysis: Dossier) -> Chapter:
    """One scenario, the preferred or else the first, is shown in full; then all are compared."""
    names = list(analysis.settings.scenarios_or_base())
    main = analysis.settings.preferred_scenario or names[0]
    scenarios = distinct_scenarios(analysis.results["equilibrium"].tables["biology"], main)
    which = Text("The scenario is {name}.", name=Verbatim(main)) if len(names) > 1 else None
    rows = analysis.selection.select(method="equilibrium", scenario=main)
    assumptions, described = _assumptions(analysis, scenarios)
    methods = [*_per_recruit_methods(), assumptions]
    on_per_recruit, per_recruit = _per_recruit_results(analysis, main, which)
    on_scenarios, by_scenario = comparison(analysis, scenarios, main)
    judged = [*analysis.selection.select(method="per_recruit", scenario=main), *rows]
    if not rows:
        results = [on_per_recruit, *per_recruit, *on_scenarios]
        title, summary = Text("Per-recruit analysis"), Text("a per-recruit analysis")
        return Chapter(title, summary, methods, results, None, [*described, *by_scenario], judged)
    on_risk, risk = _risk_results(analysis, rows, which)
    return Chapter(
        Text("Per-recruit and equilibrium analysis"),
        Text("a per-recruit and equilibrium analysis"),
        [*methods, *_production_methods(analysis)],
        [*_production_results(analysis, rows, which, [on_risk, on_per_recruit]), *on_scenarios],
        _finding(rows, named=len(names) > 1),
        [*described, *per_recruit, *risk, *by_scenario],
        judged,
    )


def _per_recruit_methods() -> list[Block]:
    letters = {name: Variable(name) for name in "iNsMZmwvqfg"}
    return [
        paragraph(
            Text(
                "One recruit is followed through its life at constant F. At age {i}, the survivors {N} die "
                "at the rate {Z}, which depends on the selectivity {s} and the natural mortality {M} "
                "({survival}). Sums over ages give the SSB per recruit (SPR) and the yield per recruit "
                "(YPR).",
                survival=See("equation-survival"),
                **{name: letters[name] for name in "iNZsM"},
            )
        ),
        Equation("equation-survival", "Z[i] == s[i] * F + M[i], N[i + 1] == N[i] * exp(-Z[i])"),
        Equation("equation-spr", "SPR == sum(N[i] * m[i] * w[i] * exp(-f[i] * s[i] * F - g[i] * M[i]), i)"),
        Equation("equation-ypr", "YPR == sum(N[i] * q[i] * v[i] * (s[i] * F / Z[i]) * (1 - exp(-Z[i])), i)"),
        paragraph(
            Text(
                "Here {m} is maturity, {w} the weight in the stock, {v} the weight in the landings, {q} the "
                "proportion landed, and {f} and {g} the shares of F and of {M} that come before spawning.",
                **{name: letters[name] for name in "mwvqfgM"},
            ),
            Text("Selectivity is F at age divided by its mean over the ages that define F."),
        ),
    ]


def _assumptions(analysis: Dossier, scenarios: list[str]) -> tuple[Block, list[Block]]:
    settings, stock = analysis.settings, analysis.stock
    biology = analysis.results["equilibrium"].tables["biology"]
    general = [
        Text("The plus group holds the survivors of all older ages.") if stock.plus_group else None,
        Text(
            "In these equations F multiplies the selectivity; the results restate it as the mean weighted by "
            "equilibrium numbers."
        )
        if stock.fbar_weighting == "numbers"
        else None,
    ]
    if not settings.scenarios:
        years = {name: years_used(biology, name) for name in ("biology", "selectivity")}
        means = Text("Biology is averaged over {biology}, and selectivity over {selectivity}.", **years)
        if OWN in settings.recruitment.models:
            general.append(Text("Biology and selectivity are those behind the assessment's own points."))
        return paragraph(*general, means if years["biology"] else None), []
    table = scenario_table("table-scenarios", {name: settings.scenarios[name] for name in scenarios}, biology)
    preferred = settings.preferred_scenario
    lead = paragraph(
        *general,
        Text("The analysis was run for each scenario in {table}.", table=See(table.key)),
        Text(
            "Left out are the scenarios, {n} in all, whose biology and selectivity repeat one of those.",
            n=repeats,
        )
        if (repeats := len(settings.scenarios) - len(scenarios))
        else None,
        Text(
            "With a knife edge, fish are fully selected from that age and not caught before it. F is still "
            "the mean over ages {ages}, so it is below the fully selected F if the edge is later than the "
            "first of them.",
            ages=span(stock.fbar_ages or ()),
        )
        if any(one.knife_edge_age is not None for one in settings.scenarios.values())
        else None,
        None if preferred is None else Text("The preferred scenario is {name}.", name=Verbatim(preferred)),
    )
    return lead, [table]


def _production_methods(analysis: Dossier) -> list[Block]:
    limit = analysis.settings.credibility.max_fmsy
    return [
        paragraph(
            Text(
                "With a stock–recruit curve, the stock is at equilibrium where the recruits that its SSB "
                "produces replace that SSB ({source}).",
                source=SINCLAIR,
            )
        ),
        Equation("equation-equilibrium", "S == R(S) * SPR, Y == R(S) * YPR"),
        paragraph(
            Text(
                "Fmsy maximises the yield {y}, and gives MSY and Bmsy. At Fcrash the stock can no longer "
                "replace itself, and B0 is the SSB without fishing.",
                y=Variable("Y"),
            ),
            Text(
                "The calculation was repeated for each calibrated draw to give intervals, and for each refit "
                "of a curve to resampled residuals to give risk curves. Their "
                "20th percentile of Fmsy and 80th of Bmsy are risk-averse choices, Fmsy_p20 and Bmsy_p80."
            )
            if analysis.selection.select(method="equilibrium", name="Fmsy_p20")
            else None,
            Text("An Fmsy is not credible if its curve has no interior optimum."),
            None if limit is None else Text("Nor is one above {limit:g}.", limit=limit),
        ),
    ]


def _finding(rows: list[Estimate], named: bool) -> Text:
    where = Text("the equilibrium analysis")
    if named:
        where = Text("the equilibrium analysis of scenario {name}", name=Verbatim(rows[0].scenario))
    values = sorted(row.value for row in rows if row.name == "Fmsy" and row.credible and row.exists)
    if not values:
        return Text("In {where}, no Fmsy is credible.", where=where)
    low, high = rounded(values[0], PER_YEAR), rounded(values[-1], PER_YEAR)
    if str(low) == str(high):
        return Text("In {where}, Fmsy is {f}.", where=where, f=low)
    return Text(
        "In {where}, the credible estimates of Fmsy run from {low} to {high}.",
        where=where,
        low=low,
        high=high,
    )


def _per_recruit_results(
    analysis: Dossier, scenario: str, which: Text | None
) -> tuple[Paragraph, list[Block]]:
    rows = analysis.selection.select(method="per_recruit", scenario=scenario)
    caption = sentences(Text("Per-recruit reference points."), which)
    table = compared("table-per-recruit", caption, rows, [row.name for row in rows])
    figure = Figure(
        "figure-per-recruit",
        sentences(Text("Yield and SSB per recruit."), which),
        Text("Line charts of yield per recruit and SSB per recruit against F."),
        partial(figures.draw_per_recruit, analysis, scenario),
    )
    lead = Text(
        "The per-recruit points ({table}, {figure}) need no stock–recruit curve, and so take no account of "
        "the effect of fishing on recruitment.",
        table=See(table.key),
        figure=See(figure.key),
    )
    return paragraph(lead), [table, figure]


def _production_results(
    analysis: Dossier, rows: list[Estimate], which: Text | None, more: list[Paragraph]
) -> list[Block]:
    names = ("Fmsy", "Bmsy", "MSY", "Fcrash", "B0")
    caption = sentences(Text("Equilibrium reference points."), which)
    table = compared("table-equilibrium", caption, rows, names, judged="Fmsy")
    figure = Figure(
        "figure-equilibrium",
        sentences(
            Text("Equilibrium yield and SSB with each stock–recruit curve."),
            Text("A coloured point marks each credible Fmsy."),
            which,
        ),
        Text("Line charts of the stock's equilibrium against F, with a line for each stock–recruit curve."),
        partial(figures.draw_production, analysis, rows[0].scenario),
    )
    pointers = [text for part in more for text in part.sentences]
    return [
        paragraph(cited(_finding(rows, which is not None), table.key, figure.key), *pointers),
        table,
        figure,
    ]


def _risk_results(
    analysis: Dossier, rows: list[Estimate], which: Text | None
) -> tuple[Paragraph, list[Block]]:
    refitted = {row.model for row in rows if row.name == "Fmsy_p20"}
    given = [model_name(row.model) for row in rows if row.name == "Fmsy" and row.model not in refitted]
    certain = (
        Text(
            "A given curve ({models}) is not refitted, so it has no interval and no risk curve.", models=given
        )
        if given
        else None
    )
    rows = [row for row in rows if row.model in refitted]
    if not any(row.exists for row in rows if row.name == "Fmsy"):
        return paragraph(certain), []
    caption = sentences(
        Text(
            "Uncertainty of the equilibrium points: calibrated 90% intervals, and the risk-averse choices "
            "from resampled residuals."
        ),
        which,
    )
    table = compared("table-risk", caption, rows, ("Fmsy_p20", "Bmsy_p80"), intervals=("Fmsy", "Bmsy"))
    lead = Text("The fit of each curve adds uncertainty of its own.")
    risk = analysis.results["equilibrium"].tables["risk"]
    risk = risk[risk.scenario == rows[0].scenario].dropna(subset=["Fmsy", "Bmsy"], how="all")
    if risk.empty:
        return paragraph(cited(lead, table.key), certain), [table]
    figure = Figure(
        "figure-risk",
        sentences(
            Text(
                "Risk curves: the probability that Fmsy, or Bmsy, is below a given value. A vertical step "
                "is many refits with one answer, as at Fmax or at the cap on recruitment."
            ),
            which,
        ),
        Text("Cumulative distributions of Fmsy and Bmsy, with a line for each stock–recruit curve."),
        partial(figures.draw_risk, risk),
    )
    return paragraph(cited(lead, table.key, figure.key), certain), [table, figure]
