"""Settings of the stock–recruit fits."""

from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from refpoints.config.base import Block, Correlation, Count, InputPath, NonNegative, Positive, Span, Whole
from refpoints.registry.curves import CURVES, OWN

if TYPE_CHECKING:
    Model = str
    Equation = str
else:
    Model = Literal[(*CURVES, OWN)]
    Equation = Literal[tuple(name for name, curve in CURVES.items() if curve.can_be_given)]


def _off_is_zero(value: object) -> object:
    """YAML reads a bare `off` as false."""
    return 0 if value is False or value == "off" else value


class GivenCurve(Block):
    """A published curve, for SSB in tonnes (or its own measure) and recruits in thousands."""

    a: Positive | None = None
    """Slope at the origin."""
    b: Positive | None = None
    """The breakpoint of a hockey stick, and otherwise the density dependence."""
    c: Positive | None = None
    """The Shepherd curve's exponent."""
    sigma: NonNegative | None = None
    """Standard deviation of log residuals. Unset, that of the observed pairs about this curve."""
    steepness: Annotated[Positive, Field(gt=0.2)] | None = None
    """In place of `a` and `b`, for Beverton–Holt or Ricker: the share of `r0` that 20% of `b0` gives."""
    r0: Positive | None = None
    """With `steepness`: the unfished recruits."""
    b0: Positive | None = None
    """With `steepness`: the unfished SSB."""

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        given = {key for key in ("a", "b", "steepness", "r0", "b0") if getattr(self, key) is not None}
        if given not in ({"a", "b"}, {"steepness", "r0", "b0"}):
            raise ValueError("a curve has one of two forms; give `a` and `b`, or `steepness`, `r0` and `b0`")
        return self


class RecruitmentSettings(Block):
    """Which curves are fitted, to which year classes, and how their uncertainty is drawn."""

    models: Annotated[list[Model], Field(min_length=1)] = ["ricker", "beverton_holt", "hockey_stick"]
    """The curves to fit. `assessment` is the assessment's own, and brings its biology and kind of yield."""
    prefer_own: bool = False
    """Use `models: [assessment]` wherever the data hold such a curve. It is the default under `us_pacific`,
    unless the config chooses curves or changes the biology."""
    year_classes: Span | None = None
    """First and last year class to fit."""
    exclude: list[Whole] = []
    """Year classes to leave out of the fits, each named by the year of its spawners."""
    extra_lag: Annotated[Whole, Field(le=10)] = 0
    """Years between spawning and age 0, as for herring that spawn in autumn and are aged by winter rings."""
    already_paired: bool = False
    """Each row's SSB is the one that spawned its age-0 recruits, so late spawning raises no warning."""
    breakpoint: Literal["estimate", "Blim", "lowest"] | Positive = "estimate"
    """The hockey sticks' breakpoint: estimated, at Blim, at the lowest observed SSB, or at a given SSB."""
    draws: Annotated[Count, Field(ge=20)] = 1000
    """Draws of the curves, which are also the replicates of a stochastic projection."""
    resampling: Literal["pairs", "autocorrelated"] = "pairs"
    """The draws that projections use: `msy`'s bootstrap of pairs, or the intervals' calibrated draws."""
    draws_file: InputPath | None = None
    """CSV of model, a, b, sigma to use in place of the model-averaging bootstrap."""
    given: dict[Equation, GivenCurve] = {}
    """Published curves, by model, to use in place of fits."""
    autocorrelation: Annotated[Literal["estimate"] | Correlation, BeforeValidator(_off_is_zero)] = "estimate"
    """Lag-1 correlation of the log residuals in projections. 0 turns it off."""
    cap: Annotated[Positive, Field(ge=1)] = 10
    """Ceiling on the expected recruitment of a draw, as a multiple of the largest observed."""

    @model_validator(mode="after")
    def _one_source_of_draws(self) -> Self:
        if self.draws_file and self.resampling != "pairs":
            raise ValueError("`draws_file` and `resampling` both choose the draws; remove one of them")
        return self
