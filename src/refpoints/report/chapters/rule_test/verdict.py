"""Whether a rule is precautionary, in words."""

import pandas as pd

from refpoints.methods.rule_test.measures import in_percent
from refpoints.report.model.content import sentences
from refpoints.summaries import ACCEPTED_RISK
from refpoints.tables import Result
from refpoints.text import Text


def percent(share: float) -> Text:
    """A small risk has a decimal, as a whole percent would hide its size."""
    if 0 < share < 0.001:
        return Text("{share:.2%}", share=share)
    return Text("{share:.1%}", share=share) if 0 < share < 0.095 else Text("{share:.0%}", share=share)


def tolerance_of(result: Result) -> float:
    """What the verdicts were judged by. Results that do not say were stored when all took ICES's."""
    return float(result.tables["verdicts"].iloc[0].get("tolerance", ACCEPTED_RISK))


def headline(result: Result) -> Text:
    """The verdict on the rule, or on the leaf's midrib and any edge that is worse."""
    verdicts = result.tables["verdicts"].set_index("option")
    rule, edge = verdicts.loc["rule"], verdicts.verdict.get("upper_edge")
    failing = ("too_risky", "slow")
    return sentences(
        _verdict(rule, verdicts.loc["no_fishing"], result),
        Text("Monte Carlo error could change this verdict.") if rule.close else None,
        Text("The upper edge of the leaf is not precautionary.")
        if edge in failing and rule.verdict not in failing
        else None,
    )


def _verdict(rule: pd.Series, unfished: pd.Series, result: Result) -> Text:
    tolerance = in_percent(tolerance_of(result))

    def risk(name: str, option: str = "rule") -> Text:
        value = result.one(name=name, model=option).value
        # Near the tolerance, a whole percent could hide which side a risk is on.
        return (
            Text("{share:.1%}", share=value) if abs(value - tolerance_of(result)) < 0.01 else percent(value)
        )

    if rule.verdict == "precautionary":
        return Text(
            "The rule is precautionary in simulation: the yearly risk of SSB below {limit_name} is at most "
            "{risk}, where {tolerance} is accepted.",
            tolerance=tolerance,
            risk=risk("risk3"),
        )
    if unfished.verdict == "precautionary":
        return Text(
            "The rule is not precautionary: the yearly risk of SSB below {limit_name} reaches {risk} in "
            "{year}, whereas without fishing it would stay within {tolerance}.",
            tolerance=tolerance,
            risk=risk("risk3"),
            year=int(rule.worst_year),
        )
    start = Text("The stock starts below {limit_name}.") if rule.starts_below else None
    if rule.verdict == "out_of_reach":
        verdict = Text(
            "No rule could be precautionary in simulation: in the long term, the yearly risk of SSB below "
            "{limit_name} reaches {unfished} without fishing, and {risk} under the rule.",
            unfished=risk("risk3_long", "no_fishing"),
            risk=risk("risk3_long"),
        )
        return sentences(start, verdict)
    early = Text(
        "Even with no fishing, the yearly risk of SSB below {limit_name} stays within {tolerance} only from "
        "{year}.",
        tolerance=tolerance,
        year=int(unfished.safe_from),
    )
    if rule.verdict == "too_risky":
        later = Text(
            "The rule is not precautionary after that either: its risk reaches {risk} in the long term.",
            risk=risk("risk3_long"),
        )
    elif rule.verdict == "slow":
        later = Text(
            "The rule takes longer, and is not precautionary before {year}.", year=int(rule.safe_from)
        )
    else:
        later = Text("The rule does as well, and is precautionary from then on.")
    return sentences(start, early, later)
