"""Bloss, the lowest SSB from which the stock has recovered, and the paper's stand-in for it."""

import math

import numpy as np

from refpoints.limits.candidate import Candidate
from refpoints.stock import Series
from refpoints.summaries import lowest_recovered_from
from refpoints.text import Text

_STAND_IN = 0.2


def recovery_limits(series: Series, share: float, draws: int, random: np.random.Generator) -> list[Candidate]:
    """Bloss and Bmax20, from every year with an SSB. A recovery is a rise to `share` of the highest SSB.

    A resample draws years with replacement and keeps them in order. Row 0 of `sampled` is the data.
    """
    known = series.ssb > 0
    years, ssb = series.year[known], series.ssb[known]
    sampled = np.vstack([ssb, ssb[np.sort(random.integers(ssb.size, size=(draws, ssb.size)), axis=1)]])
    highest = sampled.max(axis=1)
    extent = {"lowest_ssb": ssb.min(), "highest_ssb": ssb.max()}
    stand_in = _STAND_IN * highest
    of_peak = {"share_of_highest": _STAND_IN, "year": years[ssb.argmax()]}
    bmax20 = Candidate("Bmax20", stand_in[0], stand_in[1:], evidence=extent | of_peak)
    recovered = share * highest
    lows = lowest_recovered_from(sampled, recovered)
    evidence = extent | {"recovered": recovered[0]}
    if np.isnan(lows[0]):
        level = Text("{share:.0%} of its maximum, {ssb} {ssb_unit}", share=share, ssb=recovered[0])
        fault = (
            Text("no recovery was seen: SSB fell below {level}, and never returned", level=level)
            if ssb.min() < recovered[0]
            else Text("no recovery was seen: SSB never fell below {level}", level=level)
        )
        return [Candidate("Bloss", math.nan, np.empty(0), fault, evidence), bmax20]
    low = int((ssb == lows[0]).argmax())
    evidence |= {"year": years[low], "later_peak": ssb[low:].max()}
    return [Candidate("Bloss", lows[0], lows[1:], evidence=evidence), bmax20]
