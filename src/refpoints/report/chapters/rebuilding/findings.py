"""What the rebuilding analysis found, in words."""

import math

import pandas as pd

from refpoints.report.headlines import chance
from refpoints.report.model.content import sentences
from refpoints.report.model.context import Dossier
from refpoints.report.model.quantities import rounded, with_unit
from refpoints.tables import Result
from refpoints.tables.result import PER_YEAR, SSB
from refpoints.text import Text

# By whether the framework's own status decides, and whether a plan is needed.
_NEED = {
    (False, True): Text("The limit reference point is breached, which calls for a rebuilding plan."),
    (False, False): Text("The limit reference point is not breached, so it calls for no rebuilding plan."),
    (True, True): Text("The stock's status calls for a rebuilding plan."),
    (True, False): Text("The stock's status calls for no rebuilding plan."),
}


def _years(count: float) -> Text:
    return Text("one year") if count == 1 else Text("{count} years", count=int(count))


def headline(result: Result, with_timeline: bool = True) -> Text:
    """That the stock cannot rebuild in time is always said. The chapter gives the timeline further on."""
    plan = result.tables["plan"].iloc[0]
    return sentences(
        _NEED[bool(plan.get("by_status")), bool(plan.breached)],
        _verdict(result) if (plan.breached and with_timeline) or plan.verdict != "can_rebuild" else None,
    )


def _verdict(result: Result) -> Text:
    plan = result.tables["plan"].iloc[0]
    values = {"target": with_unit(result.one(name="Brebuild").value, SSB), "year": int(plan.deadline)}
    if plan.verdict == "cannot_rebuild":
        return Text("The stock cannot rebuild to {target} even with no fishing.", target=values["target"])
    if plan.verdict == "not_in_time":
        return Text("Even with no fishing, the stock is not at the target of {target} in {year}.", **values)
    return Text(
        "With no fishing, the stock would be at the rebuilding target of {target} in {reached}, and the "
        "timeline allows until {year}.",
        reached=int(plan.first_year + result.one(name="Tmin").value),
        **values,
    )


def breach(result: Result) -> Text | None:
    plan, now = result.tables["plan"].iloc[0], result.one(name="p_below_Blim")
    if plan.get("by_status"):
        return None
    years = {"year": int(plan.status_year), "after": int(plan.first_year) + 1}
    if now.exists:
        return Text(
            "The chance that SSB is below {limit_name} is {now} in {year}, and would be {then} in {after} "
            "after a year with no catch.",
            now=chance(now.value),
            then=chance(result.one(name="p_below_Blim_unfished").value),
            **years,
        )
    sides = {True: Text("at or below {limit_name}"), False: Text("above {limit_name}")}
    return Text(
        "The assessment gives no error, so the test uses best estimates: SSB is {now} in {year}, and would "
        "be {then} in {after} after a year with no catch.",
        now=sides[bool(plan.breached_now)],
        then=sides[bool(plan.breached_unfished)],
        **years,
    )


def target(result: Result, analysis: Dossier) -> Text:
    basis, value = (
        result.tables["plan"].target_basis.iloc[0],
        with_unit(result.one(name="Brebuild").value, SSB),
    )
    if basis == "given":
        return Text("The analyst set the rebuilding target at {target}.", target=value)
    if basis == "Bmsy":
        return Text("The rebuilding target is {name}, {target}.", name=analysis.framework.bmsy, target=value)
    if basis == "trigger":
        name = analysis.framework.trigger
        return Text("The analyst set the rebuilding target at {name}, {target}.", name=name, target=value)
    return sentences(
        Text(
            "The rebuilding target is {target}: a stock that is assessed at that SSB is above {limit_name} "
            "with a probability of {high:.0%}.",
            target=value,
            high=analysis.settings.rebuilding.high_probability,
        ),
        Text("This rests on an assumed error of the assessment.")
        if basis == "assumed_error"
        else Text("This allows for the assessment's error, and takes {limit_name} as exact."),
    )


def timeline(result: Result, analysis: Dossier) -> Text:
    plan, options = result.tables["plan"].iloc[0], analysis.settings.rebuilding
    tmin, first = result.one(name="Tmin").value, int(plan.first_year)
    if math.isnan(tmin):
        least = Text(
            "There is no Tmin: in {years} years with no fishing, the chance of being at the target is never "
            "more than {best:.0%}.",
            years=int(plan.horizon),
            best=float(plan.best_chance),
        )
    elif tmin == 0:
        least = Text(
            "With no fishing the stock is already at the target in {year}, so Tmin is zero.", year=first
        )
    else:
        least = Text(
            "With no fishing from {first}, the stock reaches the target in {year}, so Tmin is {time}.",
            first=first,
            year=first + int(tmin),
            time=_years(tmin),
        )
    why = {
        "given": Text("as the analyst set it"),
        "ten_years": Text("which is Tmax, as there is no Tmin of over ten years"),
        "tmin_and_generation": Text("which is Tmax, or Tmin plus a generation"),
        "tmin": Text("or {multiple:g} times Tmin", multiple=options.tmin_multiple),
        "generations": Text("or {multiple:g} times the generation time", multiple=options.generations),
    }
    return sentences(
        least,
        Text("The generation time is {years:.1f} years.", years=result.one(name="generation_time").value),
        Text(
            "The timeline is {time}, {why}, and ends in {year}.",
            time=_years(result.one(name="timeline").value),
            why=why[plan.timeline_basis],
            year=int(plan.deadline),
        ),
    )


def highest_catch(result: Result) -> Text | None:
    """For the summary page, where no forecast gives a catch."""
    if (row := _highest_row(result)) is None:
        return None
    return sentences(
        _on_highest(row), Text("That is the most that the timeline allows, and is not catch advice.")
    )


def _highest_row(result: Result) -> pd.Series | None:
    options = result.tables["options"]
    rows = options[(options.control == "catch") & (options.option == "highest")]
    return None if rows.empty else rows.iloc[0]


def _on_highest(row: pd.Series) -> Text:
    return Text(
        "The highest constant catch that meets the timeline is {catch} t, with a chance of {above} that SSB "
        "is then above {limit_name}.",
        catch=rounded(row.value),
        above=chance(row.p_above_blim),
    )


def _safer_catch(result: Result, high: float) -> Text:
    options = result.tables["options"]
    catches = options.value[(options.control == "catch") & (options.p_above_blim >= high)]
    if not catches.max() > 0:
        return Text("A chance of {high:.0%} would need a lower catch, if any gives it.", high=high)
    return Text(
        "Of the catches tried, the highest that gives a chance of at least {high:.0%} is {catch} t.",
        high=high,
        catch=rounded(catches.max()),
    )


def highest(result: Result, analysis: Dossier) -> Text | None:
    if (row := _highest_row(result)) is None:
        return None
    f, high = result.one(name="Frebuild"), analysis.settings.rebuilding.high_probability
    limit_f = analysis.framework.limit_f
    return sentences(
        _on_highest(row),
        _safer_catch(result, high) if row.p_above_blim < high else None,
        Text("The highest constant F that meets the timeline is {f}.", f=rounded(f.value, PER_YEAR))
        if f.exists
        else None,
        Text("That is above {name}.", name=limit_f) if f.value > analysis.selection.point(limit_f) else None,
        Text("These are upper bounds, and are not catch advice."),
    )
