"""Settings of the United States' frameworks."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from refpoints.config.base import Block, Positive, Whole


class UsSettings(Block):
    """The choices that a US council makes for each stock."""

    spr: Annotated[Positive, Field(gt=1, lt=100)] | None = None
    """MFMT leaves this percentage of unfished SSB per recruit. Unset, 45 in the Pacific (30 for flatfish,
    and the rockfishes' 50 if the assessment has it), 35 in the North Pacific, and otherwise 40."""
    flatfish: bool = False
    """Pacific: the flatfish target of 0.25 B0 and the 25-5 rule, in place of 0.4 B0 and the 40-10 rule."""
    p_star: Annotated[Positive, Field(le=0.5)] | None = None
    """The accepted chance of overfishing. Unset, 0.45 in the Pacific, and in the Mid-Atlantic the policy's
    maximum for the stock's size, which always caps it."""
    sigma: Annotated[Positive, Field(le=2)] | None = None
    """Standard deviation of log OFL. Unset, 0.5 in the Pacific, which is category 1."""
    cv: Annotated[Positive, Field(le=7)] | None = None
    """The CV of OFL in place of `sigma`, as 0.6 for 60%. With neither, 1 in the Mid-Atlantic."""
    assessment_year: Annotated[Whole, Field(ge=1900)] | None = None
    """Pacific: the year from which sigma grows. Unset, the first year whose catch is not in the data."""

    @model_validator(mode="after")
    def _one_spread(self) -> Self:
        if self.sigma is not None and self.cv is not None:
            raise ValueError("both `sigma` and `cv` are set; remove one of them")
        return self
