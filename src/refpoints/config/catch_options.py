"""Settings of the catch options."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from refpoints.config.base import Block, Count, NonNegative, Positive, YearWindow

_MOST_INTERMEDIATE, _MOST_YEARS = 5, 30
# The most years that a forecast runs: the last is for the SSB after the last catch.
FORECAST_YEARS = _MOST_INTERMEDIATE + _MOST_YEARS + 2
_F = Annotated[NonNegative, Field(le=5)]
_FEW = Field(min_length=1, max_length=_MOST_INTERMEDIATE)


class CatchOptionsSettings(Block):
    """The short-term forecast: next year's catch at several F, and the replacement yield."""

    biology_years: YearWindow | None = None
    """Years of weights, maturity and M for the first years of every projection from today's stock. Unset,
    the last 3, or the stock's `biology_years` if that is 1 or 2."""
    selectivity_years: YearWindow | None = None
    """The same for selectivity and discarding."""
    recruitment: Literal["mean", "geometric_mean", "curve"] | Positive = "mean"
    """Future recruits: a mean of the last `recruit_years`, the median of the stock–recruit draws, or a
    number in thousands."""
    recruit_years: Count = 10
    """How many last years of recruits are averaged, and resampled for the probabilities."""
    intermediate_catch: NonNegative | Annotated[list[NonNegative], _FEW] | None = None
    """The catch, in tonnes, of the first year after the data, or a list for several years. The options are
    then for the next year."""
    intermediate_f: _F | Annotated[list[_F], _FEW] | None = None
    """The F of those years, in place of their catch."""
    years: Annotated[Count, Field(le=_MOST_YEARS)] = 1
    """Years of advice. With more than one, a table follows the rule and each constant F and catch."""
    rule_ssb: Literal["previous_year", "same_year"] | None = None
    """Whose spawning the rule sees, where fish are caught before it. Unset, ICES takes the previous year's,
    and the others that year's at the F of the year before."""
    stochastic: bool = False
    """Whether the table holds the medians of replicates, with resampled recruits, as SAM's forecast does."""
    previous_advice: NonNegative | None = None
    """The catch, in tonnes, advised for the year before the options. `rule_test.change_limit` is measured
    from it, or else from that year's catch."""
    catches: list[NonNegative] = []
    """More options: catches in tonnes."""
    f: list[_F] = []
    """More options: values of F."""

    @property
    def intermediate(self) -> list[float]:
        """The catch or the F of each year between the data and the options."""
        given = self.intermediate_f if self.intermediate_catch is None else self.intermediate_catch
        return [] if given is None else given if isinstance(given, list) else [given]

    @model_validator(mode="after")
    def _one_assumption(self) -> Self:
        if self.intermediate_catch is not None and self.intermediate_f is not None:
            raise ValueError("both `intermediate_catch` and `intermediate_f` are set; remove one of them")
        return self
