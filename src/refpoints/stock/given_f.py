"""An F that the config gives as a number means nothing without its ages."""

from refpoints.config import StockSettings
from refpoints.errors import InputError
from refpoints.measures import PER_YEAR
from refpoints.registry.frameworks import POINTS
from refpoints.stock.model import Stock

# The code of the warning with which a reader says that it chose the ages, as the assessment has none.
AGES_CHOSEN = "fbar_ages_chosen"
_KEYS = (
    *(f"fixed.{name}" for name, point in POINTS.items() if point.unit == PER_YEAR),
    *("catch_options.intermediate_f", "rebuilding.f", "credibility.max_fmsy"),
    *("masking.f", "eqsim.trajectories"),
)


def require_f_ages(stock: Stock, settings: StockSettings) -> None:
    """A per-recruit proxy, or an F of zero, is the same fishing whatever the ages."""
    chosen = next((warning.values for warning in stock.warnings if warning.code == AGES_CHOSEN), None)
    for key in _KEYS if chosen else ():
        # A job is given only its own keys.
        block, _, name = key.partition(".")
        given = getattr(getattr(settings, block, None), name, None)
        if chosen and any(given if isinstance(given, list) else [given]):
            raise InputError(
                key,
                f"this F would be taken as a mean over ages, but the assessment's F is {chosen['measure']}, "
                "and it names no ages",
                "Set `fbar_ages` to the ages that this F is a mean of. Ages "
                f"{chosen['first']}–{chosen['last']} give most of the recent catch. For an F in the "
                "assessment's own measure, give what it stands for: a catch, or `proxies.Fmsy: F40%`.",
            )
