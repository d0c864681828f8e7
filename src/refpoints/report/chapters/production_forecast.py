"""How a production model was projected, for the chapters that project any kind of population."""

from collections.abc import Iterator

from refpoints.config.rule_test import RuleTestSettings
from refpoints.report.model.content import Paragraph, See, paragraph, sentences
from refpoints.report.model.context import Dossier
from refpoints.report.model.quantities import rounded, with_unit
from refpoints.tables import Result
from refpoints.tables.result import PER_YEAR, TONNES
from refpoints.text import Text


def methods(analysis: Dossier, result: Result) -> Paragraph:
    """Of the catch options."""
    design = result.tables["design"].iloc[0]
    return paragraph(
        Text(
            "The model was run on from its last state, on the assumptions in {table}. The options are for "
            "{year}.",
            table=See("table-forecast"),
            year=int(design.year),
        ),
        Text("The values are the medians of its draws.")
        if design.stochastic
        else Text("The values follow its best estimates, without process error."),
        *(
            _percentiles(analysis)
            if result.tables["options"].option.str.startswith("percentile").any()
            else ()
        ),
        Text("The rule's catch may change by at most {limit:.0%}.", limit=design.change_limit)
        if design.change_limit > 0
        else None,
        Text(
            "The probabilities allow for the errors of the parameters and of the last state, and for future "
            "process error. Each option's catch is taken in full, whatever the true size of the stock."
        ),
    )


def with_percentile(finding: Text | None, analysis: Dossier, result: Result) -> Text | None:
    """The advice, and then what kind of catch it is."""
    options = result.tables["options"].set_index("option")
    if finding is None or "percentile_50" not in options.index or options.clause.iloc[0]:
        return finding
    which = Text(
        "The advice is percentile {number:g} of the catch at F = {f}, whose median is {catch}.",
        number=analysis.settings.ices.catch_percentile,
        f=rounded(options.f["percentile_50"], PER_YEAR),
        catch=with_unit(options.catch["percentile_50"], TONNES),
    )
    return sentences(finding, which)


def _percentiles(analysis: Dossier) -> Iterator[Text]:
    options = analysis.settings.ices
    if options.biomass_percentile < 50:
        yield Text("The rule sees percentile {number:g} of biomass.", number=options.biomass_percentile)
    if options.f_percentile < 50:
        yield Text(
            "Its F is lowered as if F / Fmsy were at percentile {number:g}.",
            number=100 - options.f_percentile,
        )
    yield Text(
        "The catch at the rule's F is uncertain, and is taken as lognormal, with the error that the delta "
        "method gives. The table has several percentiles, each with the F that would take it."
    )


def under_test(options: RuleTestSettings) -> Paragraph:
    return paragraph(
        Text("Each replicate has its own draw of the model's parameters and of its last state."),
        Text("Biomass varies with the model's process error.") if options.process_error else None,
        Text(
            "The first quota rests on the estimates. Their error then fades, and gives way to a log error "
            "with a standard deviation of {sd:g} and an autocorrelation of {rho:g}.",
            sd=options.assessment_sd,
            rho=options.assessment_rho,
        ),
        Text("A constant F has no such error, and all options share their random numbers."),
    )


def rebuilt(analysis: Dossier, result: Result) -> Text:
    replicates = Text(
        "The stock was projected in {n:,d} replicates. Each has its own draw of the model's parameters and "
        "of its last state, and its own process error.",
        n=int(result.tables["plan"].replicates.iloc[0]),
    )
    stand_in = Text("The model has no ages, so 1 / Fmsy stands for the generation time.")
    return sentences(replicates, None if analysis.settings.rebuilding.generation_time else stand_in)
