"""The rebuilding target: the assessed SSB at which the stock is very likely to be above its limit."""

import math
from statistics import NormalDist

from refpoints.arrays import Floats
from refpoints.summaries import percentile

# The log error of SSB where the assessment gives none. It is EqSim's usual error of advice.
ASSUMED_SD = 0.23


def safe_ssb(blim: float, error: Floats, probability: float) -> float:
    """The SSB T for which P(T·error ≥ Blim) = `probability`. `error` [draw] is true over assessed SSB."""
    if not error.size:
        return blim * math.exp(NormalDist().inv_cdf(probability) * ASSUMED_SD)
    return percentile(blim / error, probability)
