"""The PlotMSY stage: per-recruit points from drawn biology and, with a series, MSY points and risk."""

import pandas as pd

from refpoints.arrays import Ints
from refpoints.config import StockSettings
from refpoints.config.plotmsy import CURVES
from refpoints.methods.plotmsy import summary
from refpoints.methods.plotmsy.averaging import average
from refpoints.methods.plotmsy.biology import draw_schedules, variation
from refpoints.methods.plotmsy.models import check_priors, describe, sample_model
from refpoints.methods.plotmsy.points import GRID, Lives
from refpoints.recruitment.pairs import fitted_pairs
from refpoints.seeds import stream
from refpoints.stock import Stock
from refpoints.stock.biology import select_biology
from refpoints.tables.lookup import limit_of
from refpoints.tables.result import Result, Upstream, combine
from refpoints.text import Caveat, Text, note

# Resamples of the draws, for Monte Carlo errors that are good to about 13%.
_RESAMPLES = 30


def run(stock: Stock, settings: StockSettings, upstream: Upstream, threads: int) -> Result:
    """Per-recruit rows have an empty `model`. Every curve meets the same draws of biology."""
    options, seed = settings.plotmsy, settings.seed
    biology = select_biology(stock, settings)
    cvs, assumed = variation(biology, stock.at_age.uncertainty if stock.at_age else None, options)
    schedules, distorted = draw_schedules(biology, cvs, options.draws, seed)
    lives = Lives.of(biology, schedules)
    resamples = stream(seed, "plotmsy", "resamples").integers(options.draws, size=(_RESAMPLES, options.draws))
    parts = [
        Result(tables={"biology": cvs.table(biology)}, warnings=[*biology.warnings, *assumed, *distorted]),
        _per_recruit(lives, resamples, options.hairs),
    ]
    if options.per_recruit_only:
        return combine(parts)
    if stock.series is None:
        warning = note(
            "plotmsy_without_series",
            "The data have no series of SSB and recruits, so PlotMSY gives only per-recruit points.",
        )
        return combine([*parts, Result(warnings=[warning])])
    pairs = fitted_pairs(stock, settings.recruitment)
    blim = limit_of(upstream["limits"])
    models = [sample_model(model, pairs, lives, blim, seed) for model in CURVES if model in options.models]
    in_use = {"models": _curves_to_mix(settings)}
    return combine(
        [
            *parts,
            Result(tables={"pairs": pd.DataFrame(vars(pairs))}, warnings=_breakpoint_warnings(settings)),
            Result(tables={"design": pd.DataFrame({"blim": [blim]})}),
            average(models, options.model_copy(update=in_use), resamples),
            *(describe(one, pairs, lives, options.hairs) for one in models),
            *(check_priors(one, pairs, lives, seed) for one in models),
        ]
    )


def _curves_to_mix(settings: StockSettings) -> list[str]:
    """Those in use; or all, if none of those has a weight. The mixture is then not credible."""
    options = settings.plotmsy
    in_use = settings.credibility.curves_in_use(options.models, "plotmsy")
    weights = options.weights if isinstance(options.weights, dict) else dict.fromkeys(options.models, 1.0)
    weighted = any(weight for curve, weight in weights.items() if curve in in_use)
    return in_use if weighted else list(options.models)


def _per_recruit(lives: Lives, resamples: Ints, hairs: int) -> Result:
    points, mean = lives.per_recruit_points(), Lives.of(lives.biology, lives.biology.schedule()[None])
    best = {name: values[0] for name, values in mean.per_recruit_points().items()}
    curves = {"spr": lives.spr, "ypr": lives.ypr}, {"spr": mean.spr[0], "ypr": mean.ypr[0]}
    return Result(
        summary.medians("", points, {name: values[resamples] for name, values in points.items()}),
        tables={
            "summary": summary.statistics("", points, best),
            "curves": summary.bands("", lives.biology.reported_f(GRID), *curves, hairs),
        },
    )


def _breakpoint_warnings(settings: StockSettings) -> list[Caveat]:
    if settings.recruitment.breakpoint == "estimate" or "smooth_hockey_stick" not in settings.plotmsy.models:
        return []
    return [
        note(
            "plotmsy_own_breakpoint",
            "PlotMSY estimates its own breakpoint, and does not use the one that the analyst chose.",
            hint=Text("It ignores recruitment.breakpoint."),
        )
    ]
