"""The reasoning of Duplisea and Fréchet (2010) about biomass limits as general tests, and three more."""

import math

from refpoints.advice.credibility import Evidence, Test, Verdict
from refpoints.config.advice import CredibilitySettings
from refpoints.text import Text, clauses

# The other limits mark where recruitment has fallen to half.
_HARMED = 0.5
# The highest share of the unfished SSB that is in use as a limit: Pacific herring's.
HIGHEST_LIMIT = 0.3


def significant_parameters(value: float, evidence: Evidence, settings: CredibilitySettings) -> Verdict | None:
    if "p_b" not in evidence:
        return None
    p = {name: evidence[f"p_{name}"] for name in "ab"}
    weak = [
        Text("{name} is not significant, p {p:p}", name=name, p=p[name])
        for name in p
        if not p[name] <= settings.significance
    ]
    if weak:
        return Verdict(False, clauses(weak))
    return Verdict(True, Text("a and b are significant, p {a:p} and p {b:p}", a=p["a"], b=p["b"]))


def within_observed_ssb(value: float, evidence: Evidence, settings: CredibilitySettings) -> Verdict | None:
    lowest, highest = evidence["lowest_ssb"], evidence["highest_ssb"]
    if value > highest:
        return Verdict(False, Text("it is above the highest observed SSB, {ssb} {ssb_unit}", ssb=highest))
    if value < lowest:
        return Verdict(False, Text("it is below the lowest observed SSB, {ssb} {ssb_unit}", ssb=lowest))
    return Verdict(True, Text("it is within the observed SSB"))


def breakpoint_inside(value: float, evidence: Evidence, settings: CredibilitySettings) -> Verdict | None:
    if "breakpoint" not in evidence:
        return None
    below, above = int(evidence["pairs_below"]), int(evidence["pairs_above"])
    sides = _sides(below, above)
    if min(below, above) < settings.edge_pairs:
        return Verdict(False, Text("the breakpoint is at the edge of the data ({sides})", sides=sides))
    return Verdict(True, Text("the breakpoint is inside the data ({sides})", sides=sides))


def beats_constant_recruitment(
    value: float, evidence: Evidence, settings: CredibilitySettings
) -> Verdict | None:
    if "p_constant" not in evidence:
        return None
    p = evidence["p_constant"]
    if p > settings.significance:
        return Verdict(False, Text("the curve fits no better than constant recruitment, p {p:p}", p=p))
    return Verdict(True, Text("the curve fits better than constant recruitment, p {p:p}", p=p))


def rises_to_plateau(value: float, evidence: Evidence, settings: CredibilitySettings) -> Verdict | None:
    if "plateau" not in evidence:
        return None
    start, highest = evidence["plateau"], evidence["highest_ssb"]
    below, above = int(evidence["pairs_below"]), int(evidence["pairs_above"])
    if 1 - start / highest < settings.plateau_width:
        reason = Text(
            "the spline has no plateau, as it nears its maximum only at {share:.0%} of the highest SSB",
            share=start / highest,
        )
    elif min(below, above) < settings.edge_pairs:
        reason = Text("the plateau starts at the edge of the data ({sides})", sides=_sides(below, above))
    elif evidence["dip"] > settings.max_dip:
        reason = Text("the spline dips by {dip:.0%} of its maximum before its plateau", dip=evidence["dip"])
    else:
        return Verdict(True, Text("the spline rises to a plateau at {ssb} {ssb_unit}", ssb=start))
    return Verdict(False, reason)


def established_method(value: float, evidence: Evidence, settings: CredibilitySettings) -> Verdict | None:
    if "experimental" in evidence:
        return Verdict(False, Text("the method is experimental"))
    if "share_of_highest" in evidence:
        share = evidence["share_of_highest"]
        return Verdict(False, Text("it is an arbitrary {share:.0%} of one year's SSB", share=share))
    return None


def line_is_supported(value: float, evidence: Evidence, settings: CredibilitySettings) -> Verdict | None:
    if "pairs_over_line" not in evidence:
        return None
    n, needed = int(evidence["pairs_over_line"]), settings.line_pairs
    if n < needed:
        reason = Text(
            "too few pairs set the survival line (above it: {n}, needed: {needed})", n=n, needed=needed
        )
        return Verdict(False, reason)
    return Verdict(True, Text("enough pairs set the survival line (above it: {n})", n=n))


def counted_once(value: float, evidence: Evidence, settings: CredibilitySettings) -> Verdict | None:
    if "second_estimate" not in evidence:
        return None
    return Verdict(False, Text("it is a second estimate of SB90/90, shown for comparison"))


def recovery_seen(value: float, evidence: Evidence, settings: CredibilitySettings) -> Verdict | None:
    if "later_peak" not in evidence:
        return None
    year, peak = int(evidence["year"]), evidence["later_peak"]
    if peak < settings.min_recovery * value:
        reason = Text("after {year}, SSB rose to only {ratio:.2f} times this", year=year, ratio=peak / value)
        return Verdict(False, reason)
    return Verdict(
        True, Text("SSB recovered from this low in {year} to {ssb} {ssb_unit}", year=year, ssb=peak)
    )


def survives_autocorrelation(
    value: float, evidence: Evidence, settings: CredibilitySettings
) -> Verdict | None:
    """Silent where the curve has already failed the same test for independent year classes."""
    plain = max(evidence.get(measure, 0) for measure in ("p_a", "p_b", "p_constant"))
    if "p_autocorrelated" not in evidence or plain > settings.significance:
        return None
    p, rho = evidence["p_autocorrelated"], evidence["rho"]
    if p > settings.significance:
        reason = Text(
            "with recruitment's autocorrelation of {rho:.2f}, the fit is not significant, p {p:p}",
            rho=rho,
            p=p,
        )
        return Verdict(False, reason)
    return Verdict(
        True,
        Text(
            "with recruitment's autocorrelation of {rho:.2f}, the fit stays significant, p {p:p}",
            rho=rho,
            p=p,
        ),
    )


def recruitment_unharmed(value: float, evidence: Evidence, settings: CredibilitySettings) -> Verdict | None:
    """A stock can return from a collapse, but the limit lies above the SSB at which it was harmed."""
    if "recruitment_share" not in evidence:
        return None
    share = evidence["recruitment_share"]
    if share < _HARMED:
        return Verdict(
            False, Text("recruitment near this SSB was only {share:.0%} of that at high SSB", share=share)
        )
    return Verdict(True, Text("recruitment near this SSB was {share:.0%} of that at high SSB", share=share))


def has_been_low(value: float, evidence: Evidence, settings: CredibilitySettings) -> Verdict | None:
    """Every estimate lies within the observed SSB, so without a low one it only marks where the data end."""
    share = evidence["lowest_ssb"] / evidence.get("unfished_ssb", math.nan)
    if share > HIGHEST_LIMIT:
        return Verdict(False, never_low(share))
    return None


def never_low(share: float) -> Text:
    return Text("the stock has never been below {share:.0%} of its unfished SSB", share=share)


def _sides(below: int, above: int) -> Text:
    return Text("pairs below it: {below}, above it: {above}", below=below, above=above)


PAPERS_TESTS: dict[str, Test] = {
    test.__name__: test
    for test in (
        significant_parameters,
        within_observed_ssb,
        breakpoint_inside,
        rises_to_plateau,
        beats_constant_recruitment,
        established_method,
        line_is_supported,
        counted_once,
        recovery_seen,
    )
}
LIMIT_TESTS = PAPERS_TESTS | {
    test.__name__: test for test in (survives_autocorrelation, recruitment_unharmed, has_been_low)
}
