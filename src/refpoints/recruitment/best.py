"""The one curve that stands for the fits, where a method takes no mixture of them."""

import math

from refpoints.config import StockSettings
from refpoints.recruitment.curves import Curves
from refpoints.recruitment.fitting import fit_recruitment
from refpoints.stock import Stock
from refpoints.tables import Result


def best_model(recruitment: Result, settings: StockSettings) -> str:
    """That of the lowest AICc: one that is not rejected and has an interior optimum, if there is any."""
    fits, scores = (
        recruitment.tables["fits"],
        {row.model: row.value for row in recruitment.select(name="AICc")},
    )
    faulty = set(fits.model[fits.fault.notna()]) if "fault" in fits else set()
    # The spline is not fitted by likelihood, so its AICc ranks nothing.
    return min(
        fits.model,
        key=lambda model: (
            settings.credibility.rejection(model) is not None,
            model == "spline",
            model in faulty,
            scores.get(model, 0),
        ),
    )


def credible_curve(recruitment: Result, settings: StockSettings, model: str = "") -> Curves | None:
    """The fit of the `model`, or else of the best. None if it is rejected, or has no interior optimum."""
    if "fits" not in recruitment.tables:
        return None
    fits, model = recruitment.tables["fits"], model or best_model(recruitment, settings)
    fit = fits[fits.model == model]
    if settings.credibility.rejection(model) or ("fault" in fit and fit.fault.notna().any()):
        return None
    return Curves.from_table(fit)


def point_fits(stock: Stock, settings: StockSettings, blim: float = math.nan) -> Result:
    """The recruitment stage's fits, for a caller that has not its result. The draws are too few to use."""
    of_draws = {"draws": 1, "resampling": "pairs", "autocorrelation": 0, "cap": 1}
    options = settings.recruitment.model_copy(update=of_draws)
    return fit_recruitment(
        stock, settings.model_copy(update={"recruitment": options}), blim=blim, intervals=False
    )
