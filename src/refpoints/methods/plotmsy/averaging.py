"""The weights of the curves (ICES WGMG 2013, section 5.1 and A7.5), and the estimates of their mixture."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from refpoints.arrays import Floats, Ints
from refpoints.config.plotmsy import PlotmsySettings
from refpoints.methods.per_recruit import HIGHEST_F
from refpoints.methods.plotmsy import summary
from refpoints.methods.plotmsy.models import Sampled
from refpoints.methods.production import Points
from refpoints.registry.curves import model_name
from refpoints.summaries import ACCEPTED_RISK, percentile
from refpoints.tables import Estimate
from refpoints.tables.result import Result
from refpoints.text import Caveat, note

WEIGHTED = "weighted"
_POINTS = ("Fmsy", "Bmsy", "MSY", "Fcrash")
# Draws without an Fmsy earn a warning from this share on, as they then reach into the interval.
_MANY = 0.05


@dataclass(frozen=True, eq=False)
class Weighting:
    """The weights [curve] of each scheme; the harmonic mean's `by_trim` [curve, k], and the k used."""

    schemes: dict[str, Floats]
    chosen: str
    by_trim: Floats
    trimmed: int


def weigh(models: Sequence[Sampled], options: PlotmsySettings, rows: Ints | slice = slice(None)) -> Weighting:
    """From the draws in `rows`. A curve that is not among the `options`' models gets no weight."""
    used = [one for one in models if one.model in options.models]
    places = np.array([[one is other for other in used] for one in models], dtype=float)
    by_trim = places @ trimmed_weights(np.array([one.draws["loglik"].to_numpy()[rows] for one in used]))
    if options.trim == "auto":
        trimmed = automatic_trim(by_trim, options.draws)
    else:
        trimmed = min(round(options.trim * options.draws), by_trim.shape[1] - 1)
    schemes = {
        "equal": places.sum(axis=1) / len(used),
        "harmonic_mean": by_trim[:, trimmed],
        "aic": places @ normalised(np.array([-one.aicc / 2 for one in used])),
    }
    if isinstance(options.weights, str):
        return Weighting(schemes, options.weights, by_trim, trimmed)
    given = {str(name): weight for name, weight in options.weights.items()}
    by_hand = places @ np.array([given.get(one.model, 0.0) for one in used])
    return Weighting(schemes | {"by_hand": by_hand / by_hand.sum()}, "by_hand", by_trim, trimmed)


def average(models: Sequence[Sampled], options: PlotmsySettings, resamples: Ints) -> Result:
    """The `resamples` [resample, draw] are weighed afresh, so Monte Carlo errors include the weights."""
    weighting, size = weigh(models, options), options.draws
    stacked = {name: np.array([one.points[name] for one in models]) for name in models[0].points}
    mixed = {
        scheme: {name: values[mixture(weights, size), np.arange(size)] for name, values in stacked.items()}
        for scheme, weights in weighting.schemes.items()
    }
    again = np.array([weigh(models, options, rows).schemes[weighting.chosen] for rows in resamples])
    suppliers = np.array([mixture(weights, size) for weights in again])
    resampled = {name: values[suppliers, resamples] for name, values in stacked.items()}
    points, weights = mixed[weighting.chosen], weighting.schemes[weighting.chosen]
    estimates = []
    for one, weight, others in zip(models, weights, again.T, strict=True):
        estimates += _medians(one.model, one.points, {name: one.points[name][resamples] for name in _POINTS})
        error = summary.standard_error(others) if weighting.chosen == "harmonic_mean" else math.nan
        estimates.append(Estimate(summary.METHOD, "weight", float(weight), model=one.model, mc_error=error))
    estimates += [
        *_medians(WEIGHTED, points, resampled),
        Estimate(summary.METHOD, "weight", 1.0, model=WEIGHTED),
        summary.f_at_risk(WEIGHTED, points.get("F_at_Blim"), resampled.get("F_at_Blim")),
    ]
    tables = _weight_tables(models, weighting, size) | {
        "mixtures": pd.concat(
            [summary.statistics(scheme, one, {}) for scheme, one in mixed.items()], ignore_index=True
        ).rename(columns={"model": "weighting"}),
        "evidence": _evidence(models, weights),
    }
    if "F_at_Blim" in points:
        tables["risk"] = _risk({one.model: one.points for one in models} | {WEIGHTED: points})
    warnings = [warning for one in models for warning in _bound_warnings(one)]
    return Result(estimates, tables=tables, warnings=[*warnings, *_risk_warnings(points)])


def _medians(model: str, points: Points, resampled: Points) -> list[Estimate]:
    return summary.medians(model, {name: points[name] for name in _POINTS}, resampled)


def _weight_tables(models: Sequence[Sampled], weighting: Weighting, size: int) -> dict[str, pd.DataFrame]:
    names = [one.model for one in models]
    weights = pd.DataFrame(list(weighting.schemes.values()), columns=names)
    weights.insert(0, "weighting", list(weighting.schemes))
    counts = np.arange(min(max(size // 10, 2 * weighting.trimmed) + 1, weighting.by_trim.shape[1]))
    trim = pd.DataFrame(
        {"trim": counts / size, **dict(zip(names, weighting.by_trim[:, counts], strict=True))}
    )
    return {
        "weights": weights.assign(chosen=weights.weighting == weighting.chosen),
        "trim": trim.assign(chosen=counts == weighting.trimmed),
    }


def _evidence(models: Sequence[Sampled], weights: Floats) -> pd.DataFrame:
    """The mixture counts as determined if curves with an interior optimum carry at least half of it."""
    interior = [float(one.interior) for one in models]
    return pd.DataFrame(
        {
            "scenario": "",
            "model": [*(one.model for one in models), WEIGHTED],
            "measure": "interior_optimum",
            "value": [*interior, float(weights @ interior >= 0.5)],
        }
    )


def _risk(points: dict[str, Points]) -> pd.DataFrame:
    """The share of draws whose equilibrium SSB is below Blim, by F."""
    ordered = {model: np.sort(one["F_at_Blim"]) for model, one in points.items()}
    finite = ordered[WEIGHTED][np.isfinite(ordered[WEIGHTED])]
    f = np.linspace(0, min(1.2 * np.quantile(finite, 0.95), HIGHEST_F) if finite.any() else 1, 201)
    risks = {model: np.searchsorted(one, f, side="right") / one.size for model, one in ordered.items()}
    return pd.DataFrame({"f": f, **risks})


def _risk_warnings(points: Points) -> list[Caveat]:
    fmsy = percentile(points["Fmsy"], 0.5)
    risk = float((points["F_at_Blim"] <= fmsy).mean()) if "F_at_Blim" in points else 0
    warning = note(
        "plotmsy_risk_high",
        "At PlotMSY's weighted Fmsy, the risk of an equilibrium SSB below {limit_name} is {risk:.1%}, above "
        "{limit:.0%}.",
        risk=risk,
        limit=ACCEPTED_RISK,
    )
    return [warning] if risk > ACCEPTED_RISK else []


def _bound_warnings(one: Sampled) -> Iterator[Caveat]:
    beyond, dead = float(np.isinf(one.points["Fmsy"]).mean()), float((one.points["Fcrash"] == 0).mean())
    model = model_name(one.model)
    if beyond >= _MANY:
        yield note(
            "plotmsy_fmsy_unbounded",
            "In PlotMSY, {share:.0%} of the draws of the {model} curve have no Fmsy within the bound. "
            "They count as high values of Fmsy, and are left out of Bmsy and MSY.",
            share=beyond,
            model=model,
        )
    if dead >= _MANY:
        yield note(
            "plotmsy_no_replacement",
            "In PlotMSY, {share:.0%} of the draws of the {model} curve cannot replace the stock even "
            "without fishing. Their points count as zero.",
            share=dead,
            model=model,
        )


def normalised(log_weights: Floats) -> Floats:
    """Weights that sum to 1 along the first axis."""
    weights = np.exp(log_weights - log_weights.max(axis=0))
    return weights / weights.sum(axis=0)


def trimmed_weights(loglik: Floats) -> Floats:
    """Weights [curve, k] by the harmonic mean of the likelihoods without the k lowest, up to half of them."""
    inverse = np.sort(-loglik, axis=1)
    sums = np.cumsum(np.exp(inverse - inverse[:, -1:]), axis=1)[:, ::-1]
    return normalised(-np.log(sums[:, : loglik.shape[1] // 2 + 1]) - inverse[:, -1:])


def automatic_trim(weights: Floats, draws: int) -> int:
    """The fewest draws to trim such that one more changes no weight by 1000/`draws` percent.

    Where no number does, it is the one with the least change.
    """
    change = (np.abs(np.diff(weights)) / np.maximum(weights[:, :-1], 1e-300)).max(axis=0)
    stable = change < 10 / draws
    return int(stable.argmax() if stable.any() else change.argmin())


def mixture(weights: Floats, draws: int) -> Ints:
    """The curve [draw] that supplies each draw of the mixture, in proportion to the weights."""
    return np.searchsorted(np.cumsum(weights), (np.arange(draws) + 0.5) / draws)
