"""The ICES stock type that the stock–recruit pairs suggest, and the Blim that each type would give."""

import math
from collections.abc import Callable

import numpy as np
import pandas as pd

from refpoints.arrays import Floats, Ints
from refpoints.config import StockSettings
from refpoints.limits.calibrated import observed_ssb
from refpoints.limits.hockey_stick import unit_sticks
from refpoints.limits.shuffling import p_value, shuffle_pairs
from refpoints.recruitment.calibrated import Calibration
from refpoints.recruitment.pairs import Pairs
from refpoints.recruitment.samples import Samples, observed
from refpoints.seeds import stream
from refpoints.tables import Point, Result
from refpoints.tables.result import SSB
from refpoints.text import Text

# ICES describes its types in words; these numbers are ours. The top tenth of the year classes are large.
LARGE = 0.1
# The large year classes of a lognormal series hold this share of all recruits when sigma is about 1.
SPASMODIC = 0.4
# The highest SSB over the lowest.
NARROW = 2
EMPIRICAL = "empirical"
_LOWEST = 3


def stock_type_tables(
    calibration: Calibration, others: Samples | None, settings: StockSettings, limits: Result
) -> dict[str, pd.DataFrame]:
    """`stock_type`, one row: the `suggested` type, its `reason` and the measures behind it.
    `blim_by_type`: rule (a type's number, or `empirical`), value, lower, upper and basis.
    `blim_draws`: the calibrated draws, in a column for each rule that has any. Those that rest on
    the recruits have none without `others`, the series `about_the_spline`.
    """
    evidence = _evidence(calibration.pairs, settings, limits)
    suggested, reason = _suggest(evidence, settings)
    blims = _blims(calibration, others, settings, limits)
    rules = [(rule, one.value, one.lower, one.upper, one.basis) for rule, one in blims.items()]
    return {
        "stock_type": pd.DataFrame([{"suggested": suggested, "reason": reason, **evidence}]),
        "blim_by_type": pd.DataFrame(rules, columns=["rule", "value", "lower", "upper", "basis"]),
        "blim_draws": pd.DataFrame({rule: one.draws for rule, one in blims.items() if one.draws is not None}),
    }


def _evidence(pairs: Pairs, settings: StockSettings, limits: Result) -> dict[str, float]:
    table = limits.tables["evidence"]
    stick = table[table.name == "HS50"].set_index("measure").value
    about_the_curve = pairs.recruits / unit_sticks(np.array([stick["breakpoint"]]), pairs.ssb)[0]
    ssb, recruits = (_standard_ranks(values) for values in (pairs.ssb, pairs.recruits))
    shuffles = shuffle_pairs(len(pairs), stream(settings.seed, "shuffles"))
    correlations = np.vstack([recruits, recruits[shuffles]]) @ ssb
    return {
        # Year classes that are large only because SSB was do not make a stock spasmodic.
        "large_share": min(_large_share(pairs.recruits), _large_share(about_the_curve)),
        "p_constant": stick["p_constant"],
        "breakpoint": stick["breakpoint"],
        "breakpoint_upper": stick["profile_upper"],
        "pairs_above": stick["pairs_above"],
        "correlation": correlations[0],
        "p_falling": p_value(-correlations),
        "ssb_ratio": pairs.ssb.max() / pairs.ssb.min(),
    }


def _standard_ranks(values: Floats) -> Floats:
    """Centred and of length 1, so that the product of two is Spearman's correlation."""
    centred = pd.Series(values).rank().to_numpy() - (values.size + 1) / 2
    return centred / np.linalg.norm(centred)


def _large_share(values: Floats) -> float:
    """The share of the total that the largest tenth hold, read off the Lorenz curve."""
    held = np.cumsum([0, *np.sort(values)[::-1]]) / values.sum()
    return float(np.interp(LARGE * values.size, np.arange(held.size), held))


def _suggest(evidence: dict[str, float], settings: StockSettings) -> tuple[int, Text]:
    """The first type whose description fits, in the order 1, 2 or 3, 4, 6, 5."""
    tests, p = settings.credibility, evidence["p_constant"]
    if evidence["large_share"] >= SPASMODIC:
        return 1, Text(
            "the largest tenth of the year classes hold at least {share:.0%} of all recruits",
            share=evidence["large_share"],
        )
    if p <= tests.significance:
        if evidence["pairs_above"] >= tests.edge_pairs and math.isfinite(evidence["breakpoint_upper"]):
            return 2, Text(
                "recruitment is lower at low SSB (p {p:p}), and levels off at {ssb} {ssb_unit}",
                p=p,
                ssb=evidence["breakpoint"],
            )
        return 3, Text("recruitment is lower at low SSB (p {p:p}), and the data establish no plateau", p=p)
    if evidence["p_falling"] <= tests.significance:
        return 4, Text(
            "recruitment falls as SSB rises (rank correlation {r:.2f}, p {p:p})",
            r=evidence["correlation"],
            p=evidence["p_falling"],
        )
    if evidence["ssb_ratio"] < NARROW:
        return 6, Text(
            "no relation shows, and the highest SSB is only {ratio:.2f} times the lowest",
            ratio=evidence["ssb_ratio"],
        )
    return 5, Text(
        "recruitment is not clearly lower at low SSB (p {p:p}), although SSB spans a factor of {ratio:.1f}",
        p=p,
        ratio=evidence["ssb_ratio"],
    )


def _blims(
    calibration: Calibration, others: Samples | None, settings: StockSettings, limits: Result
) -> dict[str, Point]:
    """The Blim of each rule."""
    pairs, half = calibration.pairs, limits.one(name="HS50")
    data = observed(pairs)

    def missing(why: Text) -> Point:
        return Point("Blim", math.nan, SSB, why)

    def of_pair(row: np.intp, basis: Text) -> Point:
        value = float(pairs.ssb[row])
        return Point(
            "Blim", value, SSB, basis, draws=observed_ssb(value, pairs.year_class[[row]], calibration)
        )

    def of_recruits(rule: Callable[[Samples], Ints], basis: Text) -> Point:
        """The mean SSB of the pairs [sample, place] that a `rule` picks, each with its own year's error."""
        value = float(data.ssb[rule(data)].mean())
        if others is None:
            return Point("Blim", value, SSB, basis)
        error = calibration.ssb_error(pairs.year_class[np.argsort(pairs.ssb, kind="stable")])
        ssb = data.ssb * (np.ones_like(others.recruits) if error is None else error)
        return Point("Blim", value, SSB, basis, draws=np.take_along_axis(ssb, rule(others), 1).mean(axis=1))

    doubled = None if half.draws is None else 2 * half.draws
    stick = Point("Blim", 2 * half.value, SSB, Text("the breakpoint of the hockey stick"), draws=doubled)
    verdicts = settings.credibility
    if "HS50" in verdicts.reject or (
        "HS50" not in verdicts.accept and verdicts.rejection("hockey_stick", "limits")
    ):
        stick = missing(Text("the analyst rejected the hockey stick's HS50"))
    return {
        "1": of_recruits(_lowest_with_large, Text("the lowest SSB that gave a large year class")),
        "2": stick,
        "3": of_pair(pairs.ssb.argmax(), Text("the highest SSB of the fitted year classes")),
        "4": missing(Text("there is no Blim where recruitment falls as SSB rises")),
        "5": of_pair(pairs.ssb.argmin(), Text("the lowest SSB of the fitted year classes")),
        "6": missing(Text("there is no Blim where the range of SSB is narrow")),
        EMPIRICAL: of_recruits(
            _lowest_with_good, Text("the mean of the three lowest SSBs with above-median recruitment")
        )
        if (pairs.recruits > np.median(pairs.recruits)).sum() >= _LOWEST
        else missing(Text("fewer than three year classes are above the median")),
    }


def _lowest_with_large(samples: Samples) -> Ints:
    large = samples.recruits >= np.quantile(samples.recruits, 1 - LARGE, axis=1, keepdims=True)
    return large.argmax(axis=1, keepdims=True)


def _lowest_with_good(samples: Samples) -> Ints:
    good = samples.recruits > np.median(samples.recruits, axis=1, keepdims=True)
    return np.argsort(~good, axis=1, kind="stable")[:, :_LOWEST]
