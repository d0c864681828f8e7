"""The catch options and the replacement yield."""

from functools import partial

import pandas as pd

from refpoints.report.chapters import production_forecast
from refpoints.report.chapters.eqsim.text import WGMG
from refpoints.report.chapters.estimate_tables import Columns, by_columns
from refpoints.report.chapters.forecast_tables import by_fleet, on_assumed_recruits, several_years
from refpoints.report.chapters.option_names import option_label, scenario_used
from refpoints.report.headlines import chance, short_chance
from refpoints.report.model.content import Column, See, Table, paragraph
from refpoints.report.model.context import Chapter, Dossier
from refpoints.report.model.quantities import MISSING, rounded, span, with_unit
from refpoints.tables import Result
from refpoints.tables.result import PER_YEAR, SSB, THOUSANDS, TONNES
from refpoints.text import Text

_LATER_COLUMNS = ["ssb_change", "catch_change", "advice_change", "p_below_blim"]
_QUANTITIES = {
    "biology": (Text("Weights, maturity and M"), ""),
    "selectivity": (Text("Selectivity and discarding"), ""),
    "weights": (Text("Weights at age"), ""),
    "mohns_rho": (Text("Mohn's ρ"), ""),
    "recruits": (Text("Recruits"), THOUSANDS),
    "f": (Text("F"), PER_YEAR),
    "catch": (Text("Catch"), TONNES),
    "advice": (Text("Advised catch"), TONNES),
    "ssb": (Text("SSB that the rule sees"), SSB),
}


def chapter(analysis: Dossier) -> Chapter:
    """Results that were stored without `assumptions` lack the changes and the probabilities too."""
    result = analysis.results["catch_options"]
    options, design = result.tables["options"], result.tables["design"].iloc[0]
    year, finding = int(design.year), _finding(options, design, _own_catches(result))
    assumptions = [_assumptions(result.tables["assumptions"])] if "assumptions" in result.tables else []
    methods = paragraph(
        Text("The stock was projected by age, on the assumptions in {table}.", table=See("table-forecast"))
        if assumptions
        else Text(
            "The stock was projected without error, with mean biology and selectivity, and with the mean "
            "recruitment of {years}, {recruits}.",
            years=span([design.recruits_from, design.recruits_to]),
            recruits=_recruits(design.recruits),
        ),
        scenario_used(result.estimates[0].scenario),
        _intermediate(result, year),
        _seen(design) if finding else None,
        Text("The rule's catch may change by at most {limit:.0%}.", limit=design.change_limit)
        if finding and pd.notna(design.get("change_limit"))
        else None,
        Text("The results are the medians of replicates, with the assessment's error and random recruits.")
        if design.get("stochastic")
        else None,
        _on_risk(options) if assumptions and not analysis.unsound else None,
    )
    if by_model := analysis.kind.by_model:
        methods = production_forecast.methods(analysis, result)
        finding = production_forecast.with_percentile(finding, analysis, result)
    each = Text("{table} gives each option.", table=See("table-catch-options"))
    results, label = (
        paragraph(finding, each, on_assumed_recruits(options)),
        partial(catch_label, analysis=analysis),
    )
    later, yearly = several_years(result.tables.get("years"), analysis, label)
    return Chapter(
        Text("Catch options"),
        Text("catch options"),
        [methods, *assumptions],
        [results, _table(options, design, analysis), *by_fleet(options, analysis, label), *later],
        finding,
        details=[
            paragraph(*([] if by_model else _yardsticks(result, design)), _replacement(result, design)),
            *yearly,
        ],
        judged=[row for row in result.estimates if row.name == "F"],
        tests_points=True,
    )


def _seen(design: pd.Series) -> Text:
    year = int(design.get("seen_year", design.year))
    values = {"year": year, "ssb": with_unit(design.ssb_seen, SSB)}
    if year < design.year:
        return Text(
            "Fish are caught before they spawn, so the rule takes its F from the SSB of {year}, {ssb}.",
            **values,
        )
    if design.get("own_spawning"):
        return Text("The rule takes its F from the SSB that {year} has at that very F, {ssb}.", **values)
    if design.get("ssb_assessed"):
        return Text("The rule takes its F from the assessment's SSB for {year}, {ssb}.", **values)
    return Text(
        "The rule takes its F from the SSB that {year} would have at the F of the year before, {ssb}.",
        **values,
    )


def _on_risk(options: pd.DataFrame) -> Text:
    if options.p_below_blim.isna().all():
        return Text(
            "No probability is stated, as that needs both {limit_name} and the assessment's error in SSB."
        )
    return Text(
        "The probabilities allow for the assessment's error and for future recruitment. Each "
        "option's catch is taken in full, whatever the true size of the stock."
    )


def _assumptions(table: pd.DataFrame) -> Table:
    def value(quantity: str, number: float) -> Text:
        return _recruits(number) if quantity == "recruits" else with_unit(number, _QUANTITIES[quantity][1])

    columns: Columns = [
        (Column(Text("Quantity")), [_QUANTITIES[name][0] for name in table.quantity]),
        (
            Column(Text("Years")),
            [MISSING if pd.isna(ends[0]) else span(ends) for ends in table[["first", "last"]].to_numpy()],
        ),
        (Column(Text("Value"), numeric=True), [*map(value, table.quantity, table.value)]),
        (Column(Text("Source"), prose=True), [*table.source]),
    ]
    return by_columns("table-forecast", Text("The assumptions of the forecast."), columns, keep=len(columns))


def _recruits(thousands: float) -> Text:
    if pd.isna(thousands):
        return MISSING
    if thousands < 1e3:
        return with_unit(thousands, THOUSANDS)
    return Text("{number} million", number=rounded(thousands / 1e3))


def _own_catches(result: Result) -> Text | None:
    """Where the framework advises catches with names of its own, those of the first year, from the last."""
    table = result.tables.get("advice")
    if table is None or "rule" in set(table.option):
        return None
    first = table[table.year == table.year.iloc[0]].iloc[::-1]
    return Text(
        "For {year}, {catches}.",
        year=int(first.year.iloc[0]),
        catches=[
            Text("{name} = {value}", name=name, value=with_unit(catch, TONNES))
            for name, catch in zip(first.option, first.catch, strict=True)
        ],
    )


def _finding(options: pd.DataFrame, design: pd.Series, own: Text | None) -> Text | None:
    """The first option is the framework's advice."""
    rule = options.iloc[0]
    if pd.isna(rule.f):
        return None
    judged, clause, risk = int(design.get("judged_year", 0)), rule.get("clause"), rule.get("p_below_blim")
    parts = [
        Text("The rule allows no catch in {year}.", year=int(rule.year))
        if rule.f == 0
        else Text(
            "The rule gives a catch of {catch} in {year}, at F = {f}.",
            catch=with_unit(rule.catch, TONNES),
            year=int(rule.year),
            f=rounded(rule.f, PER_YEAR),
        )
    ]
    if own:
        parts = [own]
    elif rule.f > 0 and pd.isna(rule.get("advice_change")) and pd.notna(change := rule.get("catch_change")):
        parts.append(
            Text(
                "That is a change of {change:+,.0%} from the catch of {year}.",
                change=round(change, 2) + 0.0,
                year=int(rule.year) - 1,
            )
        )
    if clause == "change_limit":
        parts.append(Text("The limit on catch change sets that catch."))
    elif clause == "Blim" and rule.f == 0:
        parts.append(Text("Even so, SSB is below {limit_name} in {year}.", year=judged))
    elif clause == "Blim":
        parts.append(Text("Any more would leave SSB below {limit_name} in {year}.", year=judged))
    if pd.notna(risk):
        parts.append(
            Text(
                "The probability of SSB below {limit_name} in {year} is then {risk}.",
                year=judged,
                risk=chance(risk),
            )
        )
    return Text("{parts:sentences}", parts=parts)


def _intermediate(result: Result, year: int) -> Text:
    if "intermediate" not in result.tables:
        return Text("The options are for {year}, the first year whose catch is not in the data.", year=year)
    row = (between := result.tables["intermediate"]).iloc[0]
    if len(between) > 1:
        return Text(
            "The options are for {year}, after the fishing that the analyst assumed for {years}.",
            year=year,
            years=span(between.year.to_numpy()),
        )
    return Text(
        "The options are for {year}. The analyst assumed for {before} a catch of {catch}, at F = {f}.",
        year=year,
        before=int(row.year),
        catch=with_unit(row.catch, TONNES),
        f=rounded(row.f, PER_YEAR),
    )


def _yardsticks(result: Result, design: pd.Series) -> list[Text | None]:
    lasting = result.one(name="equilibrium_yield")
    return [
        Text(
            "These yields are yardsticks, and not advice. They have the long-term biology, and the mean "
            "recruitment of {years}, {recruits}.",
            years=span([design.recruits_from, design.recruits_to]),
            recruits=_recruits(design.recruits),
        ),
        Text(
            "At the mean recruitment, the equilibrium yield at F40% is {landings}.",
            landings=with_unit(lasting.value, TONNES),
        )
        if lasting.exists
        else None,
    ]


def _replacement(result: Result, design: pd.Series) -> Text:
    year, replacing = int(design.year), result.one(name="replacement_yield")
    return (
        Text(
            "The replacement yield is {catch}: that catch, taken every year from {year}, leaves the same SSB "
            "in {end} ({source}, Annex 6).",
            catch=with_unit(replacing.value, TONNES),
            year=year,
            end=year + 10,
            source=WGMG,
        )
        if replacing.exists
        else Text("There is no ten-year replacement yield: {reason}.", reason=replacing.reason)
    )


def catch_label(option: str, analysis: Dossier) -> Text:
    kind, _, rest = option.rpartition("_")
    if kind == "SSB_at":
        return Text("SSB at {name}", name=rest)
    if kind == "percentile":
        return Text("Percentile {number}", number=int(rest))
    if kind == "rule_at":
        return Text("The rule, with {name}", name=rest)
    if kind == "catch":
        return Text("Catch of {catch}", catch=with_unit(float(rest), TONNES))
    if option.startswith("f_"):
        return Text("F = {f}", f=rounded(float(rest), PER_YEAR))
    if option == "rule_alone":
        return Text("The rule's F, unadjusted")
    return option_label(option, analysis)


def _change(share: float) -> Text:
    return MISSING if pd.isna(share) else Text("{share:,.0%}", share=round(share, 2) + 0.0)


def _table(options: pd.DataFrame, design: pd.Series, analysis: Dossier) -> Table:
    year = int(design.year)
    judged = int(design.get("judged_year", year + 1))
    options = options.reindex(columns=options.columns.union(_LATER_COLUMNS))
    # Where no fish is caught before spawning, the first SSB is the same in all, and is among the assumptions.
    amounts = {
        "catch": Text("Catch (t)"),
        "landings": Text("Landings (t)"),
        "ssb": Text("SSB in {year} ({ssb_unit})", year=year),
        "ssb_after": Text("SSB in {year} ({ssb_unit})", year=year + 1),
    }
    if options.ssb.nunique() == 1:
        del amounts["ssb"]
    if options.landings.equals(options.catch):
        del amounts["landings"]
    changes = {"ssb_change": Text("SSB change")} | (
        {"advice_change": Text("Advice change")}
        if options.advice_change.notna().any()
        else {"catch_change": Text("Catch change")}
    )
    columns: Columns = [
        (Column(Text("Option")), [catch_label(name, analysis) for name in options.option]),
        (Column(Text("F"), numeric=True), [rounded(f, PER_YEAR) for f in options.f]),
        *((Column(text, numeric=True), [*map(rounded, options[name])]) for name, text in amounts.items()),
        *((Column(text, numeric=True), [*map(_change, options[name])]) for name, text in changes.items()),
        (
            Column(Text("Risk"), numeric=True),
            [short_chance(risk) for risk in options.p_below_blim.astype(float)],
        ),
    ]
    parts = [
        Text(
            "Catch options for {year}. SSB is at spawning time, and the same F goes on in {after}.",
            year=year,
            after=year + 1,
        )
        if not analysis.kind.by_model
        else Text("Catch options for {year}. Biomass is at the start of the year.", year=year)
    ]
    if options.ssb_change.notna().any():
        parts.append(
            Text(
                "The change in SSB is from {before} to {year}, the year in which an option meets any SSB "
                "that it aims at. The change in catch or advice is from {last}.",
                year=judged,
                before=judged - 1,
                last=year - 1,
            )
        )
    if options.f.isna().any():
        parts.append(Text("A dash marks an option that cannot be met."))
    if options.p_below_blim.notna().any():
        parts.append(Text("The risk is the probability of SSB below {limit_name} in {year}.", year=judged))
    return by_columns("table-catch-options", Text("{parts:sentences}", parts=parts), columns, keep=3)
