"""Settings of the ICES framework."""

from typing import Annotated, Literal

from pydantic import Field

from refpoints.config.base import Block, Count, NonNegative, Positive

# ICES's usual standard deviation of log SSB, and the floor under an assessment's own.
USUAL_SIGMA = 0.2
Percentile = Annotated[float, Field(ge=1, le=50)]


class IcesSettings(Block):
    """The choices that ICES leaves to the analyst."""

    stock_type: Annotated[Count, Field(le=6)] | None = None
    """The ICES stock type, 1 to 6, whose rule then sets Blim."""
    blim: Literal["auto", "by_type", "empirical"] = "auto"
    """`empirical` is the mean of the three lowest SSBs that gave above-median recruitment. `auto` is that
    with three safeguards, unless `stock_type` is set. `by_type` follows the set or the suggested type."""
    sigma: Annotated[NonNegative, Field(le=2)] | Literal["assessment"] = USUAL_SIGMA
    """Standard deviation of log SSB in the last year: Bpa = Blim·exp(1.645·sigma). `assessment` takes the
    assessment's own, but at least 0.2."""
    trigger: Literal["auto", "Bpa", "percentile"] = "auto"
    """MSYBtrigger: by ICES's decision tree, at Bpa, or at the 5th percentile of SSB at Fmsy if that is
    higher."""
    trigger_years: Count = 5
    """Years of F at or below Fmsy after which the decision tree may raise MSYBtrigger above Bpa."""
    trigger_in_force: Positive | None = None
    """The MSYBtrigger of the current advice, for the decision tree."""
    fpa: Literal["Fp05", "from_Flim"] = "Fp05"
    """`from_Flim` is the older Fpa = Flim·exp(−1.645·sigma). Fp05 then still caps Fmsy too."""
    catch_percentile: Percentile = 35
    """For a production model: the percentile of the catch at the rule's F that is advised."""
    biomass_percentile: Percentile = 50
    """For a production model: the percentile of B/Bmsy that the rule sees."""
    f_percentile: Percentile = 50
    """For a production model: below 50, F is lowered by the error of F/Fmsy, as SPiCT's fractile does."""
    below_blim: Literal["zero", "proportional", "ramp"] = "zero"
    """For a production model: F drops to zero below Blim, stays proportional to biomass, or falls in a
    straight line from MSYBtrigger to zero at Blim."""

    @property
    def chooses_limit(self) -> bool:
        return self.stock_type is not None or self.blim != "auto"
