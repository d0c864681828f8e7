"""Settings of the rebuilding analysis."""

from typing import Annotated, Literal

from pydantic import Field

from refpoints.config.base import Block, Count, NonNegative, Positive, Proportion

_Likely = Annotated[Proportion, Field(ge=0.5, le=0.99)]
_Multiple = Annotated[Positive, Field(ge=1, le=5)]


class RebuildingSettings(Block):
    """The numbers of a rebuilding plan: a target, a timeline, and the catches and F that meet them."""

    target: Positive | Literal["trigger", "Bmsy"] | None = None
    """The SSB to rebuild to, or `trigger` for Busr, MSYBtrigger or Btrigger, or `Bmsy`. Unset, it is Bmsy
    in the US, and otherwise the SSB at which the stock is above Blim with `high_probability`."""
    high_probability: _Likely = 0.75
    """The chance that a stock which is assessed at the target is above Blim."""
    reach_probability: _Likely = 0.5
    """The target counts as reached in a year when SSB is at or above it with this chance."""
    tmin_multiple: _Multiple = 2
    """The timeline, as a multiple of Tmin, the time to reach the target with no fishing."""
    generations: _Multiple = 2
    """The timeline in generations, where Tmin is zero or does not exist."""
    generation_time: Annotated[Positive, Field(le=100)] | None = None
    """In years. Unset, it is the mean age of the unfished SSB."""
    timeline: Annotated[Count, Field(le=500)] | Literal["Tmax"] | None = None
    """An agreed timeline in years, in place of those. `Tmax`, the default in the US, is ten years, or Tmin
    plus a generation if Tmin is over ten."""
    years: Annotated[Count, Field(ge=2, le=200)] = 100
    """The longest Tmin that is looked for, unless a timeline that does not rest on Tmin is longer."""
    decline_years: Annotated[Count, Field(le=100)] = 3
    """A decline is an SSB below the first year's after this many years."""
    catches: Annotated[list[NonNegative], Field(max_length=12)] | None = None
    """Constant catches to project, in tonnes. Unset, round steps to beyond the highest that rebuilds."""
    f: Annotated[list[Annotated[NonNegative, Field(le=5)]], Field(max_length=12)] | None = None
    """Constant F to project. Unset, round steps to beyond the highest that rebuilds."""
