"""Settings of the catch options."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from refpoints.config.base import Block, Count, NonNegative, Positive, Proportion, Whole, YearWindow

_MOST_INTERMEDIATE, _MOST_YEARS = 5, 30
# The most years that a forecast runs: the last is for the SSB after the last catch.
FORECAST_YEARS = _MOST_INTERMEDIATE + _MOST_YEARS + 2
_F = Annotated[NonNegative, Field(le=5)]
_FEW = Field(min_length=1, max_length=_MOST_INTERMEDIATE)


class Weights(Block):
    """Weights at age in kg, one for each age of the stock."""

    stock: list[NonNegative] | None = None
    """In the stock."""
    catch: list[NonNegative] | None = None
    """In the catch. Unset, they follow any change in the landings'."""
    landings: list[NonNegative] | None = None
    """In the landings. Unset, they change in proportion to the catch's."""


class CatchOptionsSettings(Block):
    """The short-term forecast: next year's catch at several F, and the replacement yield."""

    biology_years: YearWindow | Literal["long_term"] | None = None
    """Years of weights, maturity and M for the first years of every projection from today's stock. Unset,
    the last 3, or the stock's `biology_years` if that is 1 or 2. `long_term`, the default in the US, is the
    biology of the reference points."""
    selectivity_years: YearWindow | Literal["long_term"] | None = None
    """The same for selectivity and discarding."""
    recruitment: Literal["mean", "geometric_mean", "curve", "fitted_mean", "assessment"] | Positive = (
        "geometric_mean"
    )
    """Future recruits: a mean of the last `recruit_years`, the median of the stock–recruit draws, or a
    number in thousands. `fitted_mean`, the North Pacific's default, is the mean of the fitted year classes.
    `assessment`, the Pacific's, is the assessment's own curve if that is in use, and otherwise `mean`."""
    recruit_years: YearWindow = 10
    """The years of entry whose recruits are averaged, and resampled for the probabilities."""
    recruits: dict[Whole, Positive] = {}
    """Recruits in thousands by their year of entry, which replace the assessment's or the assumed ones, as
    in `{2025: 22062028}`."""
    mohns_rho: Annotated[float, Field(gt=-1, le=10)] | None = None
    """A retrospective bias. The last numbers are divided by 1 + ρ, and that year's F is solved again from
    its catch."""
    weights: dict[Whole, Weights] = {}
    """Weights for the coming years, by year. Each stands until another follows."""
    fleet_shares: dict[str, Proportion] = {}
    """By fleet, its share of the catch that is not fixed. Other fleets take the rest, with F in their recent
    proportions."""
    fleet_catch: dict[str, NonNegative] = {}
    """By fleet, a catch in tonnes that is the same in all options, as for bycatch or another country's."""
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

    @property
    def span(self) -> int:
        """The years that the forecast runs, up to the spawning after its last catch."""
        return len(self.intermediate) + self.years + 1

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.intermediate_catch is not None and self.intermediate_f is not None:
            raise ValueError("both `intermediate_catch` and `intermediate_f` are set; remove one of them")
        if sum(self.fleet_shares.values()) > 1 + 1e-6:
            raise ValueError("`fleet_shares` sum to more than 1; give shares such as 0.4")
        if both := sorted(set(self.fleet_shares) & set(self.fleet_catch)):
            raise ValueError(f"fleet `{both[0]}` is in both `fleet_shares` and `fleet_catch`; remove one")
        if self.stochastic and self.fleet_catch:
            raise ValueError("medians cannot hold a `fleet_catch` fixed; remove it, or `stochastic`")
        return self
