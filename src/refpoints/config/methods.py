"""The settings of the methods that have only a few keys, a block for each."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from refpoints.config.base import (
    Block,
    Correlation,
    Count,
    NonNegative,
    Positive,
    Proportion,
    Span,
    Whole,
    YearWindow,
)


class LimitsSettings(Block):
    """The candidate biomass limits."""

    year_classes: Span | None = None
    """First and last year class behind the limits. Unset, those of `recruitment`."""
    exclude: list[Whole] | None = None
    """Year classes to leave out of the limits. Unset, those of `recruitment`."""
    spline_df: Annotated[Positive, Field(ge=2, le=25)] | None = None
    """Degrees of freedom of the smoothing spline. Unset, those of a local cubic regression."""
    recovery: Annotated[Positive, Field(le=1)] = 0.3
    """For Bloss, the share of the highest SSB that counts as a recovery."""
    profile_level: Annotated[Positive, Field(lt=1)] = 0.9
    """Confidence level of the breakpoint's profile-likelihood interval."""


class MaskingSettings(Block):
    """How process error and a narrow range of SSB hide a stock–recruit relation."""

    model: Literal["ricker", "beverton_holt", "hockey_stick"] | None = None
    """The curve that is taken as true. Unset, the first of these three with an interior optimum."""
    sigma: Annotated[list[Annotated[Positive, Field(le=2)]], Field(min_length=1, max_length=6)] = [
        0.1,
        0.3,
        0.5,
    ]
    """Levels of process error: standard deviations of log recruitment."""
    f: Annotated[list[Annotated[Positive, Field(le=5)]], Field(min_length=1, max_length=6)] | None = None
    """Levels of constant F. Unset, one, three and five times F0.1."""
    years: Annotated[Count, Field(ge=10, le=200)] = 41
    """Length of each simulated series."""
    replicates: Annotated[Count, Field(ge=10)] = 200
    """Simulated series for each level of process error and F."""
    start_ssb: Positive | None = None
    """SSB in the first year. Unset, the first observed."""


class NsrSettings(Block):
    """A monotone spline of log(R/S), with two bootstraps of its residuals."""

    knots: Annotated[Count, Field(ge=5, le=40)] = 20
    """Coefficients of the spline, and so the most degrees of freedom that it can have."""
    draws: Annotated[Count, Field(ge=20)] = 1000
    """Resamples in each of the two bootstraps."""
    block_length: Annotated[Positive, Field(ge=1)] | None = None
    """Mean length in years of the stationary bootstrap's blocks. Unset, 3.15 times the cube root of the
    number of pairs."""


class SteepnessSettings(Block):
    """Curves fitted at fixed and free steepness."""

    values: list[Annotated[Positive, Field(gt=0.2)]] = [0.5, 0.65, 0.7, 0.75, 0.9]
    """The fixed values of h."""
    max_age: Count = 20
    """Per-recruit sums extend the last age's values to this age, with no plus group."""


class ProjectionSettings(Block):
    """Each scenario, projected to equilibrium at constant F."""

    years: Annotated[Count, Field(ge=50, le=5000)] = 300
    """Length of a projection."""
    replicates: Annotated[Count, Field(ge=20, le=100_000)] = 500
    """Replicates of a scenario that has anything random in it."""


class StochsimSettings(Block):
    """A harvest rate on a reference biomass, under noise that is correlated in time."""

    reference_biomass: Whole | Literal["ssb"] | None = None
    """The first age of the biomass that the rate applies to, or `ssb`. Unset, the first of `fbar_ages`."""
    trigger: Positive | Literal["framework"] | None = "framework"
    """SSB below which the rate is cut in the runs with a trigger; null for no such runs."""
    assessment_cv: NonNegative = 0.2
    """Standard deviation of the log error in the assessed biomass."""
    assessment_rho: Correlation = 0.5
    """Its lag-1 correlation."""
    weight_cv: NonNegative | Literal["estimate"] = "estimate"
    """Standard deviation of the log year factor on all weights."""
    weight_rho: Correlation | Literal["estimate"] = "estimate"
    """Its lag-1 correlation."""
    years: Annotated[Count, Field(ge=20, le=5000)] = 150
    """Length of a projection."""
    kept_years: Annotated[Count, Field(le=200)] = 50
    """The last years, over which yield is averaged and the highest risk is taken."""
    replicates: Annotated[Count, Field(ge=20, le=10_000)] = 1000
    """How many of the stock–recruit draws are projected, at most."""

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.kept_years >= self.years:
            raise ValueError("`kept_years` is not less than `years`; lengthen the projection")
        return self


class RobustnessSettings(Block):
    """The cases in which the adopted points are recomputed."""

    last_years: Annotated[Whole, Field(le=20)] = 5
    """Remove the last year, the last two, and so on up to this many. 0 for none."""
    year_classes: bool = True
    """Leave out each fitted year class in turn. These are most of the cases."""
    windows: Annotated[list[YearWindow], Field(max_length=20)] = [3, 5, 10, "all"]
    """Other values to try for `biology_years`, and for `selectivity_years`."""
    m_change: Annotated[Proportion, Field(lt=1)] = 0.2
    """Lower and raise M by this share. 0 for neither."""
    curves: bool = True
    """Use each stock–recruit curve alone."""
    threshold: Positive = 0.2
    """A point rests on one year if the loss of that year changes it by more than this share."""
