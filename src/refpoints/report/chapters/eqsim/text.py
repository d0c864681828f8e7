"""EqSim's stochastic projections."""

from dataclasses import replace
from functools import partial

import pandas as pd

from refpoints.config.eqsim import EqsimSettings
from refpoints.report.chapters.biology_table import years_used
from refpoints.report.chapters.eqsim.figures import (
    RUNS,
    Rows,
    draw_distribution,
    draw_probabilities,
    draw_trajectories,
)
from refpoints.report.chapters.estimate_tables import Columns, by_columns
from refpoints.report.model.content import (
    Block,
    Column,
    Equation,
    Figure,
    Items,
    See,
    Source,
    Table,
    Variable,
    cited,
    paragraph,
)
from refpoints.report.model.context import Chapter, Dossier
from refpoints.report.model.quantities import MISSING, headed, interval, rounded, with_unit
from refpoints.tables import Estimate
from refpoints.tables.result import PER_YEAR, SSB, TONNES
from refpoints.text import Text

WGMG = Source(
    ["ICES"],
    2013,
    "ICES. 2013. Report of the Working Group on Methods of Fish Stock Assessments (WGMG), 30 September – "
    "4 October 2013, Reykjavik, Iceland. ICES CM 2013/SSGSUE:09.",
)
_RUN_OF = {"Fp05": "error_and_trigger", "F50": "neither", "F50_Blim": "breakpoint_at_blim"}
_MAIN = ("Fmsy", "Flower", "Fupper", "MSY", "Bmsy", "F05", "Fp05", "F50", "F50_Blim")
_MEANINGS = {
    "F10": Text("A 10% probability that SSB is below {limit_name}"),
    "Fcrash05": Text("The 5th percentile of catch falls to 5% of its maximum"),
    "Fcrash50": Text("The median catch falls to 5% of its maximum"),
    "Fmsy_replicates": Text("The median of each replicate's own Fmsy"),
}


def chapter(analysis: Dossier) -> Chapter:
    rows = {row.name: row for row in analysis.selection.select(method="eqsim")}
    tables, options = analysis.results["eqsim"].tables, analysis.settings.eqsim
    curves, runs = tables["curves"], tables["runs"].set_index("run")
    blim, finding = runs.blim["error"], _finding(rows)
    main = [rows[name] for name in _MAIN if name in rows]
    results: list[Block] = [
        paragraph(
            cited(finding, "table-eqsim", "figure-eqsim"),
            _real_risk(rows),
            cited(
                Text("The appendix has the other points and the probabilities."),
                "table-eqsim-more",
                "figure-eqsim-risk",
            ),
        ),
        _table(
            "table-eqsim",
            Text(
                "Reference points from EqSim. The yearly range runs from the 5th to the 95th percentile of "
                "the simulated years at Fmsy. The error is the Monte Carlo standard error."
            ),
            main,
            (Column(Text("Run"), prose=True), [RUNS[_RUN_OF.get(row.name, "error")][0] for row in main]),
        ),
        Figure(
            "figure-eqsim",
            Text(
                "Long-term yield and SSB with advice error and no trigger. The solid line is the median and "
                "the dotted one the mean. The bands run from the 25th to the 75th and from the 5th to the "
                "95th percentile, and may be cut off at the top."
            ),
            Text("Line charts with bands of long-term yield and SSB against F."),
            partial(draw_distribution, curves, rows, blim, options.maximise),
        ),
    ]
    risk = Figure(
        "figure-eqsim-risk",
        Text(
            "Left: the long-term probability that SSB is below {limit_name}, {blim}. Right: the share of "
            "replicates whose own Fmsy is below each F.",
            blim=with_unit(blim, SSB),
        )
        if blim > 0
        else Text("The share of replicates whose own Fmsy is below each F."),
        Text("Line charts of probabilities against F."),
        partial(draw_probabilities, curves, tables["fmsy"], rows),
    )
    return Chapter(
        Text("Stochastic projection (EqSim)"),
        Text("stochastic projections (EqSim)"),
        [*_projection(analysis, runs, rows["rho"]), *_runs(analysis, runs), _intervals(analysis, rows)],
        results,
        finding,
        [_more(rows, options), risk, *_trajectories(tables.get("trajectories"))],
        main,
    )


def _table(key: str, caption: Text, rows: list[Estimate], last: tuple[Column, list[Text]]) -> Table:
    def label(row: Estimate) -> Text:
        return headed(replace(row, name=row.name.partition("_")[0]))

    yearly = [replace(row, lower=row.yearly_p05, upper=row.yearly_p95, draws=None) for row in rows]
    errors = [Text("{error:sig2}", error=row.mc_error) if row.mc_error >= 0 else MISSING for row in rows]
    columns: Columns = [
        (Column(Text("Estimate")), [label(row) for row in rows]),
        (Column(Text("Value"), numeric=True), [rounded(row.value, row.unit) for row in rows]),
        (Column(Text("90% interval"), numeric=True), [interval(row) for row in rows]),
        (Column(Text("Yearly range"), numeric=True), [interval(row) for row in yearly]),
        (Column(Text("Error"), numeric=True), errors),
        last,
    ]
    return by_columns(key, caption, columns, keep=2)


def _more(rows: Rows, options: EqsimSettings) -> Table:
    mean = Text("From the mean yield") if options.trim == (0, 1) else Text("From the trimmed mean yield")
    meanings = _MEANINGS | {name: mean for name in rows if name.endswith("_mean")}
    if rows["MSY_catch"].value != rows["MSY"].value:
        meanings |= {
            name: Text("From the median catch, with discards") for name in rows if name.endswith("_catch")
        }
    caption = Text(
        "Further points from EqSim's run with advice error. A point with no value was not reached."
    )
    last = Column(Text("Meaning"), prose=True), list(meanings.values())
    return _table("table-eqsim-more", caption, [rows[name] for name in meanings], last)


def _trajectories(table: pd.DataFrame | None) -> list[Block]:
    if table is None:
        return []
    shown = table[
        (table.run == table.run.iloc[-1]) & (table.replicate <= 5) & table.f.isin(table.f.unique()[:4])
    ]
    caption = Text("The first replicates of EqSim's run “{run}”.", run=RUNS[shown.run.iloc[0]][0])
    alt = Text("Line charts of SSB and realised F by year of the projection.")
    figure = Figure("figure-eqsim-paths", caption, alt, partial(draw_trajectories, shown))
    return [paragraph(Text("{figure} shows single projections.", figure=See(figure.key))), figure]


def _finding(rows: Rows) -> Text:
    fmsy = rows["Fmsy"]
    if not fmsy.credible:
        return Text("EqSim gives no credible Fmsy.")
    return Text(
        "EqSim puts Fmsy at {f}, with a median yield of {msy} and a median SSB of {ssb}.",
        f=rounded(fmsy.value, PER_YEAR),
        msy=with_unit(rows["MSY"].value, TONNES),
        ssb=with_unit(rows["Bmsy"].value, SSB),
    )


def _real_risk(rows: Rows) -> Text | None:
    if "risk_Fp05" not in rows:
        return None
    return Text(
        "Under the calibrated draws, the probability that SSB is below {limit_name} at Fp05 is {risk:.1%}.",
        risk=rows["risk_Fp05"].value,
    )


def _intervals(analysis: Dossier, rows: Rows) -> Block:
    if not any(row.draws is not None for row in rows.values()):
        return paragraph()
    return paragraph(
        Text("For the intervals, the runs were repeated with each draw from the file taken as the truth.")
        if analysis.settings.recruitment.draws_file
        else Text(
            "For the intervals, the runs were repeated with each calibrated draw taken as the truth, and "
            "each curve counted by its marginal likelihood."
        ),
        Text("{limit_name} and the trigger were held at their values."),
    )


def _yearly_draws(options: EqsimSettings, biology: pd.DataFrame) -> list[Text]:
    years, selectivity = years_used(biology, "biology"), years_used(biology, "selectivity")
    if years is None:
        return [Text("Biology and selectivity are the same in every year.")]
    return [
        Text("Biology is averaged over {years}.", years=years)
        if options.constant_biology
        else Text("Each year draws its biology from {years}.", years=years),
        Text("Selectivity is averaged over {years}.", years=selectivity)
        if options.constant_selectivity
        else Text("Each year draws its selectivity from {years}.", years=selectivity),
    ]


def _recruitment_noise(options: EqsimSettings, rho: Estimate) -> list[Text | None]:
    if not options.process_error:
        return [Text("Recruits have no error about their curve.")]
    low, high = options.clip_range()
    return [
        Text("Log recruitment residuals have an autocorrelation of {rho:.2f}.", rho=rho.value)
        if rho.lower == rho.upper
        else Text(
            "Log recruitment residuals have each draw's own autocorrelation, whose median is {rho:.2f}.",
            rho=rho.value,
        ),
        Text("They are clipped at {low:g} and {high:g} standard deviations.", low=low, high=high)
        if options.residual_clip
        else None,
    ]


def _scenario(analysis: Dossier) -> Text | None:
    if name := analysis.settings.scenario_of_eqsim():
        return Text("It projects the preferred scenario, {scenario}.", scenario=name)
    if analysis.settings.scenarios:
        return Text("It uses the stock's own at-age data, whatever the scenarios.")
    return None


def _projection(analysis: Dossier, runs: pd.DataFrame, rho: Estimate) -> list[Block]:
    options = analysis.settings.eqsim
    error = Text(
        "With advice error, the realised F in year {y} departs from the intended F as in {equation}, where "
        "{eta} is standard normal, {phi} is {f_phi:g} and {c} is {f_cv:g}.",
        y=Variable("y"),
        equation=See("equation-advice-error"),
        eta=Variable("η"),
        phi=Variable("φ"),
        c=Variable("c"),
        f_phi=options.f_phi,
        f_cv=options.f_cv,
    )
    equation = "F[y] == F_intended * exp(epsilon[y]), epsilon[y] == phi * epsilon[y - 1] + c * eta[y]"
    return [
        paragraph(
            Text(
                "EqSim ({source}) projects the stock for {years:,d} years at each F, and keeps the last "
                "{kept:,d} years. Each of the {n:,d} stock–recruit draws is one replicate. The steps of F "
                "are finer where a point falls.",
                source=WGMG,
                years=options.years,
                kept=options.kept_years,
                n=runs.replicates["error"],
            ),
            _scenario(analysis),
            *_yearly_draws(options, analysis.results["eqsim"].tables["biology"]),
            *_recruitment_noise(options, rho),
            Text("The fishing before spawning is at the previous year's F, as in the R package msy.")
            if options.spawning_f == "previous"
            else None,
            Text(
                "Mean yields keep the values from the {low:.1%} to the {high:.1%} quantile.",
                low=options.trim[0],
                high=options.trim[1],
            )
            if options.trim != (0, 1)
            else None,
            Text("Fmsy maximises the median catch, with discards, on a smoothed curve.")
            if options.maximise == "catch"
            else Text("Fmsy maximises the median yield, on a smoothed curve."),
            error if options.f_cv else Text("The advice error in F was set to zero."),
        ),
        *([Equation("equation-advice-error", equation)] if options.f_cv else []),
    ]


def _runs(analysis: Dossier, runs: pd.DataFrame) -> list[Block]:
    items = [
        Text(
            "With advice error and no trigger: Fmsy; Flower and Fupper, which give 95% of its yield; and "
            "F05, which gives a 5% probability that SSB is below {limit_name}."
        ),
        Text(
            "With neither error nor trigger: F50, which gives a 50% probability that SSB is below "
            "{limit_name}."
        ),
    ]
    triggered, ssb_cv = "error_and_trigger" in runs.index, analysis.settings.eqsim.ssb_cv
    if triggered:
        items.append(
            Text(
                "With advice error, and the intended F cut in proportion to SSB below {trigger}: Fp05, "
                "which gives a 5% probability that SSB is below {limit_name}.",
                trigger=with_unit(runs.trigger["error_and_trigger"], SSB),
            )
        )
    if "breakpoint_at_blim" in runs.index:
        items.append(
            Text(
                "With neither error nor trigger, and a hockey stick whose breakpoint is at {limit_name}: a "
                "second F50."
            )
        )
    observed = Text(
        "The SSB that is held against the trigger has a log error of standard deviation {cv:g}.", cv=ssb_cv
    )
    late = Text(
        "These runs use only the biomass points that are fixed or estimated beforehand, not those derived "
        "from Bmsy."
    )
    derived = analysis.limit > 0 and not (triggered and runs.blim["error"] > 0)
    return [
        paragraph(Text("The points come from these runs:")),
        Items(items),
        paragraph(observed if ssb_cv and triggered else None, late if derived else None),
    ]
