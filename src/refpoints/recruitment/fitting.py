"""Fit the stock–recruit curves, with diagnostics and both bootstraps."""

from dataclasses import replace

import numpy as np
import pandas as pd

from refpoints.arrays import Floats
from refpoints.config import StockSettings
from refpoints.config.recruitment import RecruitmentSettings
from refpoints.errors import InputError
from refpoints.recruitment.bootstrap import (
    aicc,
    as_table,
    autocorrelation,
    autocorrelations,
    average_models,
    chance_bound,
    correlation,
    log_likelihood,
)
from refpoints.recruitment.calibrated import MOST_DRAWS, Calibration, in_true_scale
from refpoints.recruitment.curves import Curves
from refpoints.recruitment.fits import Fits, positive
from refpoints.recruitment.given import given_alone, given_warnings
from refpoints.recruitment.models import STICKS, Model, chosen_models, rounding_of_corner, with_breakpoint
from refpoints.recruitment.own import own_model, own_warnings, with_own_curve
from refpoints.recruitment.pairs import Pairs, all_pairs, fitted_pairs, is_too_short
from refpoints.recruitment.samples import observed, resample_pairs, resample_residuals
from refpoints.registry.curves import OWN, model_name
from refpoints.seeds import stream
from refpoints.stock import OwnCurve, Stock
from refpoints.stock.biology import chosen_benchmark
from refpoints.tables import Estimate, Result
from refpoints.tables.lookup import row_with
from refpoints.text import Caveat, Text, note


def fit_recruitment(
    stock: Stock,
    settings: StockSettings,
    given_draws: pd.DataFrame | None = None,
    blim: float = np.nan,
    intervals: bool = True,
) -> Result:
    """Fit every model. `given_draws` (model, a, b, sigma) replace the model-averaging bootstrap.

    Tables: `fits`, a row per model; `draws`, the model-averaging bootstrap of pairs; `model_draws`, each
    fitted model's bootstrap of residuals; `calibrated_draws` and `calibrated_model_draws`, their counterparts
    behind the intervals; and `pairs`, `residuals`, `acf`, `spread` and `curves`.
    Without `intervals`, each model's own draws are empty, and there are neither warnings,
    `calibrated_draws`, nor the tables that only describe the fits.
    """
    options = settings.recruitment
    benchmark = chosen_benchmark(stock, settings)
    own = benchmark.curve if benchmark else None
    if (options.given or own) and (stock.series is None or is_too_short(stock, options)):
        return given_alone(options, own)
    pairs = fitted_pairs(stock, options)
    n, data, cap = len(pairs), observed(pairs), options.cap * pairs.recruits.max()
    models = chosen_models(options, data, settings.limits.spline_df, _breakpoint(options, pairs, blim))
    models |= {OWN: own_model(own)} if own else {}
    best = {name: model.fit(data) for name, model in models.items()}
    fits = pd.concat([as_table(name, fit, n) for name, fit in best.items()], ignore_index=True)
    fits = with_noise(with_own_curve(fits, own), pairs, options, np.nan)
    fits["fault"] = [models[name].fault(fit.parameters[0], pairs.ssb) for name, fit in best.items()]
    fits["squares"] = [fit.squares[0] for fit in best.values()]
    fits["df"] = [float(model.parameters) for model in models.values()]
    fitted = dict(
        zip(models, positive(Curves.from_table(fits).recruits(pairs.ssb), pairs.recruits), strict=True)
    )

    in_use = {name: models[name] for name in settings.credibility.curves_to_draw(models)}
    if given_draws is None:
        # The spline is not fitted by likelihood, so AICc cannot weigh it against the others.
        rivals = {name: model for name, model in in_use.items() if name != "spline"} or in_use
        draws = average_models(resample_pairs(pairs, options.draws, stream(settings.seed, "pairs")), rivals)
    else:
        draws = _completed(given_draws, pairs)
    draws = with_noise(with_own_curve(draws, own, drawn=True), pairs, options, cap)
    adopted = options.resampling == "autocorrelated"
    calibration = Calibration.of(stock, settings, options.draws if adopted else None)
    posteriors = calibration.of_models(models, fits, fitted) if intervals or adopted else {}
    if intervals or adopted:
        calibrated = calibration.in_place_of(draws, posteriors if given_draws is None else {})
        calibrated = with_own_curve(calibrated, own, drawn=True)
        draws = _for_projections(calibrated, options) if adopted else draws
    count = min(options.draws, MOST_DRAWS)
    model_draws = by_model = draws[:0]
    if intervals:
        refits = [
            _refits(name, models[name], best[name], pairs, fitted[name], settings, own) for name in models
        ]
        model_draws = with_own_curve(pd.concat(refits, ignore_index=True), own, drawn=True)
        model_draws = with_noise(model_draws, pairs, options, cap)
        each = [one.draws.head(count).assign(cap=cap) for one in posteriors.values()]
        each.append(model_draws[model_draws.model == OWN].head(count).assign(scale=1.0))
        by_model = pd.concat([part for part in each if len(part)] or each, ignore_index=True)
        by_model = with_own_curve(by_model, own, drawn=True)
    acf = autocorrelations(pairs, fitted)
    estimates = [
        estimate
        for (name, model), (_, fit) in zip(models.items(), fits.iterrows(), strict=True)
        for estimate in _parameters(model, fit, by_model[by_model.model == name] if intervals else by_model)
        + _diagnostics(model, fit, best[name].squares, n, draws, acf)
    ]
    everything = all_pairs(stock, options.extra_lag)
    tables = {
        "pairs": pd.DataFrame(vars(everything)).assign(used=np.isin(everything.year_class, pairs.year_class)),
        "fits": fits,
        "draws": draws,
        "model_draws": model_draws,
    }
    if not intervals:
        return Result(estimates, tables=tables | {"calibrated_model_draws": by_model})
    tables |= {
        "calibrated_draws": calibrated.iloc[:count],
        "calibrated_model_draws": by_model,
        "residuals": _residuals(pairs, fitted),
        "acf": acf,
        "spread": _spread(pairs, fitted),
        "curves": _curves(pairs, fits, by_model),
    }
    warnings = given_warnings(options) + own_warnings(own)
    warnings += _warnings(fits, draws, options.cap, given_draws is not None)
    return Result(estimates, tables=tables, warnings=warnings + _breakpoint_warnings(fits, models, pairs))


def _refits(
    name: str,
    model: Model,
    best: Fits,
    pairs: Pairs,
    fitted: Floats,
    settings: StockSettings,
    own: OwnCurve | None,
) -> pd.DataFrame:
    """The model's bootstrap of residuals. A given curve has none, and the assessment's has its own draws."""
    options, n = settings.recruitment, len(pairs)
    if name in options.given:
        return as_table(name, best, n)[:0]
    if name == OWN:
        return as_table(name, best, n).iloc[[0] * (options.draws if own and own.draws is not None else 0)]
    samples = resample_residuals(pairs, fitted, options.draws, stream(settings.seed, "residuals"))
    return as_table(name, model.fit(samples), n)


def draws_with_breakpoint(
    stock: Stock, settings: StockSettings, breakpoint: float, count: int
) -> pd.DataFrame:
    """The bootstrap of a hockey stick that breaks at a given SSB, whatever the `resampling`.

    It serves Flim, which is a median. Wider draws tell nothing more of that, and their larger sigmas would
    raise the mean recruitment, and Flim with it.
    """
    options = settings.recruitment.model_copy(update={"given": {}})
    pairs = fitted_pairs(stock, options)
    samples = resample_pairs(pairs, count, stream(settings.seed, "pairs"))
    draws = as_table("hockey_stick", with_breakpoint("hockey_stick", breakpoint).fit(samples), len(pairs))
    return with_noise(draws, pairs, options, options.cap * pairs.recruits.max())


def calibrated_with_breakpoint(stock: Stock, settings: StockSettings, breakpoint: float) -> pd.DataFrame:
    calibration = Calibration.of(stock, settings)
    cap = settings.recruitment.cap * calibration.pairs.recruits.max()
    return calibration.posterior("hockey_stick", breakpoint).draws.assign(cap=cap)


def _for_projections(calibrated: pd.DataFrame, options: RecruitmentSettings) -> pd.DataFrame:
    """Projections stay in the assessment's scale, and take any autocorrelation that the analyst set."""
    draws = calibrated.drop(columns="scale")
    return draws if options.autocorrelation == "estimate" else draws.assign(rho=options.autocorrelation)


def _breakpoint(options: RecruitmentSettings, pairs: Pairs, blim: float) -> float | None:
    if options.breakpoint == "Blim" and not blim > 0:
        raise InputError(
            "recruitment.breakpoint", "there is no Blim to put the breakpoint at", "Set `fixed: {Blim: …}`."
        )
    if isinstance(options.breakpoint, str):
        return {"Blim": blim, "lowest": pairs.ssb.min()}.get(options.breakpoint)
    return options.breakpoint


def _completed(given_draws: pd.DataFrame, pairs: Pairs) -> pd.DataFrame:
    """A file of draws has no c. The smooth hockey stick's is fixed, but other curves cannot do without."""
    draws = given_draws.reindex(columns=["model", "a", "b", "c", "sigma"])
    draws.loc[(draws.model == "smooth_hockey_stick") & draws.c.isna(), "c"] = rounding_of_corner(pairs.ssb)
    for model in draws.model[(draws.model == "spline") | ((draws.model == "shepherd") & draws.c.isna())]:
        raise InputError(
            "recruitment.draws_file",
            f"a and b do not describe a draw of the model `{model}`",
            "Use ricker, beverton_holt, hockey_stick or smooth_hockey_stick.",
        )
    return draws


def _breakpoint_warnings(fits: pd.DataFrame, models: dict[str, Model], pairs: Pairs) -> list[Caveat]:
    fixed = fits.b[[name in STICKS and "b" in model.fixed for name, model in models.items()]]
    if fixed.empty or pairs.ssb.min() <= fixed.iloc[0] < pairs.ssb.max():
        return []
    return [
        note(
            "breakpoint_outside_data",
            "The breakpoint was fixed at {b} {ssb_unit}, outside the SSB of the fitted year classes, so the "
            "data cover only one arm of the hockey stick.",
            b=float(fixed.iloc[0]),
        )
    ]


def with_noise(table: pd.DataFrame, pairs: Pairs, options: RecruitmentSettings, cap: float) -> pd.DataFrame:
    """Add the columns rho and cap, and any sigma that the analyst gave."""
    estimated = options.autocorrelation == "estimate"
    table = table.assign(rho=0.0 if estimated else options.autocorrelation, cap=cap)
    if estimated:
        batches = Curves.from_table(table).batches()
        table["rho"] = np.concatenate([autocorrelation(pairs, part.recruits(pairs.ssb)) for part in batches])
    for name, curve in options.given.items():
        if curve.sigma is not None:
            table.loc[table.model == name, "sigma"] = curve.sigma
    return table


def _parameters(model: Model, fit: pd.Series, own_draws: pd.DataFrame) -> list[Estimate]:
    rows = []
    for name, unit in (model.units | {"sigma": ""}).items():
        row = Estimate("recruitment", name, float(fit[name]), unit, model=fit.model)
        if name in model.fixed:
            row = replace(row, reason=Text("fixed, not estimated"))
        elif len(own_draws) and (fit.model, name) != (OWN, "sigma"):
            row = replace(
                row, draws=in_true_scale(own_draws[name].to_numpy(), unit, own_draws.scale.to_numpy())
            )
        rows.append(replace(row, credible=False, reason=fit.fault) if fit.fault and name != "sigma" else row)
    return rows


def _diagnostics(
    model: Model, fit: pd.Series, squares: np.ndarray, n: int, draws: pd.DataFrame, acf: pd.DataFrame
) -> list[Estimate]:
    values = {
        "loglik": log_likelihood(squares, n)[0],
        "AICc": aicc(squares, n, model.parameters)[0],
        "MSE": squares[0] / n,
        "weight": (draws["model"].to_numpy() == fit.model).mean(),
        "rho": fit.rho,
        "rho_observed": row_with(acf, "model", fit.model).rho,
    } | ({"df": model.parameters} if fit.model == "spline" else {})
    return [Estimate("recruitment", name, float(value), model=fit.model) for name, value in values.items()]


def _residuals(pairs: Pairs, fitted: dict[str, np.ndarray]) -> pd.DataFrame:
    parts = [
        pd.DataFrame(
            {
                "model": name,
                "year_class": pairs.year_class,
                "ssb": pairs.ssb,
                "fitted": recruits,
                "residual": np.log(pairs.recruits / recruits),
            }
        )
        for name, recruits in fitted.items()
    ]
    return pd.concat(parts, ignore_index=True)


def _spread(pairs: Pairs, fitted: dict[str, np.ndarray]) -> pd.DataFrame:
    """The rank correlation of the residuals' size with SSB, which the fits assume to be zero."""
    sizes = pd.DataFrame({name: np.abs(np.log(pairs.recruits / value)) for name, value in fitted.items()})
    found = correlation(sizes.round(9).rank().to_numpy().T, pd.Series(pairs.ssb).rank().to_numpy())
    return pd.DataFrame({"model": list(fitted), "correlation": found, "bound": chance_bound(pairs)})


def _curves(pairs: Pairs, fits: pd.DataFrame, model_draws: pd.DataFrame) -> pd.DataFrame:
    ssb = np.linspace(0, 1.1 * pairs.ssb.max(), 111)
    parts = []
    for name, recruits in zip(fits.model, Curves.from_table(fits).recruits(ssb), strict=True):
        drawn = Curves.from_table(model_draws[model_draws.model == name]).recruits(ssb)
        lower, upper = np.quantile(drawn, [0.05, 0.95], axis=0) if len(drawn) else (np.nan, np.nan)
        parts.append(
            pd.DataFrame({"model": name, "ssb": ssb, "recruits": recruits, "lower": lower, "upper": upper})
        )
    return pd.concat(parts, ignore_index=True)


def _warnings(fits: pd.DataFrame, draws: pd.DataFrame, cap: float, given: bool) -> list[Caveat]:
    warnings = [
        note(
            "no_interior_optimum",
            "The {model} curve has no interior optimum: {fault}.",
            model=model_name(row.model),
            fault=row.fault,
        )
        for row in fits.itertuples()
        if row.fault is not None
    ]
    if given:
        warnings.append(
            note(
                "draws_from_file",
                "The {n:,d} stock–recruit draws of the projections were read from a file.",
                n=len(draws),
            )
        )
    if (share := Curves.from_table(draws).reach_cap().mean()) >= 0.05:
        warnings.append(
            note(
                "recruitment_capped",
                "In {share:.0%} of the stock–recruit draws the data set no useful ceiling on recruitment, "
                "which is capped at {cap:g} times the largest observed. Upper percentiles and means depend "
                "on that cap.",
                share=share,
                cap=cap,
            )
        )
    return warnings
