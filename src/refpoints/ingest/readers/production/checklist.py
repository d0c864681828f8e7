"""ICES's checklist for accepting a production model, as far as a saved fit can answer it."""

import math
from collections.abc import Mapping

from refpoints.stock.production import Check
from refpoints.text import Text

NOT_SAVED = Text("not in the file")
CONVERGED = Text("The fit converged")
RESIDUALS = Text("The residuals meet the model's assumptions")
RETROSPECTIVE = Text("Mohn's ρ is from −0.2 to 0.2")
STARTS = Text("Other starting values give the same fit")
B_RATIO, F_RATIO = Text("B / Bmsy"), Text("F / Fmsy")
SIGNIFICANCE = 0.05


def positive(points: Mapping[str, float]) -> Check:
    """A point that allows for process error can be negative in a fit that converged."""
    wrong = [
        Text("{name} is {value}", name=name, value=x) for name, x in points.items() if not 0 < x < math.inf
    ]
    finding = Text("{faults}", faults=wrong) if wrong else Text("all three are")
    return Check(Text("Bmsy, Fmsy and MSY are positive"), not wrong, finding, decisive=True)


def realistic_curve(bmsy: float, k: float) -> Check:
    share = bmsy / k
    finding = Text("Bmsy is {share:.2f} of K", share=share)
    return Check(Text("Bmsy is from 0.1 to 0.9 of K"), 0.1 <= share <= 0.9, finding)


def precise(name: Text, lower: float, upper: float) -> Check:
    """As SPiCT counts it: the leading digits of the two ends are at most one place apart."""
    passed = (
        0 < lower <= upper < math.inf and math.floor(math.log10(upper)) - math.floor(math.log10(lower)) <= 1
    )
    return Check(
        Text(
            "The 95% interval of {name} spans at most one order of magnitude, as SPiCT counts it", name=name
        ),
        passed,
        Text(
            "the interval of {name} is from {lower:sig2} to {upper:sig2}", name=name, lower=lower, upper=upper
        ),
    )


def tests_pass(question: Text, p_values: Mapping[str, float], level: float = SIGNIFICANCE) -> Check:
    """From the program's own tests, by its names for them."""
    known = {name: p for name, p in p_values.items() if not math.isnan(p)}
    if not known:
        return Check(question, None, NOT_SAVED)
    if failed := [name for name, p in known.items() if p < level]:
        return Check(question, False, Text("the program's tests fail for {names}", names=failed))
    return Check(question, True, Text("none of {n} tests fails", n=len(known)))
