"""Settings of the index-based rules."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from refpoints.config.base import Block, Count, NonNegative, Positive, Proportion, Span

IndexRule = Literal["two_over_three", "hcr1", "hcr2", "hcr3", "hcr4", "fproxy", "rfb", "rb", "chr"]
# The rules that ICES has used since 2022.
CATEGORY_3: tuple[IndexRule, ...] = ("rfb", "rb", "chr")


class ClosedLoopSettings(Block):
    """A test of the index-based rules against the assessed stock."""

    start: Literal["today", "well_managed", "overfished"] = "today"
    """Today's stock, or the stock after 25 years at the target F, or at twice that."""
    years: Annotated[Count, Field(ge=10, le=100)] = 30
    """Length of the test."""
    replicates: Annotated[Count, Field(ge=20, le=100_000)] = 500
    """Simulated futures."""
    index_cv: Annotated[NonNegative, Field(le=2)] = 0.2
    """CV of the simulated index's lognormal error."""
    target_f: Annotated[Positive, Field(le=2)] | None = None
    """The F that the Fproxy rule aims at. Unset, the median F of highest equilibrium yield."""
    buffer_every: Count | None = None
    """Years between uses of the precautionary buffer. Unset, it applies to the first advice only."""
    growth_k: Positive | None = None
    """Another place for `index_rules.k`; needs `linf`."""
    growth_t0: float = 0
    """Von Bertalanffy age at length zero."""


class IndexRulesSettings(Block):
    """Catch advice from a survey index and catches."""

    rule: IndexRule = "two_over_three"
    """The rule whose catch is advised. The others are shown beside it. ICES now uses rfb, rb or chr."""
    previous_advice: Positive | None = None
    """The last advised catch, in tonnes, from which rfb, rb and chr start. Unset, the recent mean catch."""
    k: Annotated[Positive, Field(le=10)] | None = None
    """Von Bertalanffy's k, per year. It sets the multiplier of rfb, and says whether rfb or chr suits."""
    harvest_rate: Positive | None = None
    """The target of chr, in tonnes per unit of the index. Unset, it is found from the mean lengths."""
    multiplier: Annotated[Positive, Field(le=2)] | None = None
    """The multiplier m of the advised rfb, rb or chr, if simulations have tuned it. Unset, that of ICES."""
    discard_rate: Annotated[NonNegative, Field(lt=1)] | None = None
    """The share of the catch that is discarded, which splits the advice of rfb, rb or chr."""
    discard_survival: Proportion = 0
    """The share of discards that live. The harvest rate of chr is then on the dead catch."""
    recent_years: Annotated[Count, Field(le=5)] | None = None
    """The last years, whose mean index is the top of the index ratio and is the index of chr. Unset, 2 for
    the ratio and 1 for chr."""
    earlier_years: Annotated[Count, Field(le=10)] = 3
    """The years before those, whose mean index is the bottom of the ratio."""
    catch_years: Annotated[Count, Field(le=10)] = 3
    """The recent mean catch, which the two-over-three rule scales, is that of this many last years."""
    change_limit: Proportion | None = 0.2
    """The most that the two-over-three rule changes the catch by, before the buffer. null is no limit."""
    buffer: Proportion = 0.2
    """The two-over-three rule's precautionary cut, waived if the index rose by more than half."""
    linf: Positive | None = None
    """Asymptotic length, in the unit of the column `mean_length`, for rfb, chr, HCR 2 and HCR 4."""
    lc: Positive | None = None
    """Length at first capture, in the same unit and for the same rules."""
    fproxy_target: Positive | None = None
    """The Fproxy rule's target, in tonnes of catch per unit of the index."""
    fproxy_years: Span | None = None
    """Years of sound fishing, whose catch over index is that target."""
    trigger: Positive | None = None
    """The index below which rfb, rb, chr and Fproxy cut the catch in proportion. Unset, 1.4 times the
    lowest index, or none for Fproxy."""
    smooth: list[IndexRule] = ["fproxy"]
    """The rules that read the smoothed index."""
    min_cv: Positive = 0.1
    """A lower CV counts as this in the smoother's weights, so that no one survey rules them."""
    closed_loop: ClosedLoopSettings | None = None
    """Test the rules on this stock; `{}` takes the defaults. It needs at-age data and a series."""

    @property
    def growth_rate(self) -> float | None:
        """Von Bertalanffy's k, wherever it was given."""
        return self.k or (self.closed_loop.growth_k if self.closed_loop else None)

    @property
    def windows(self) -> tuple[slice, slice]:
        """The recent and the earlier years of the index ratio, counted from the end."""
        recent = self.recent_years or 2
        return slice(-recent, None), slice(-recent - self.earlier_years, -recent)

    @property
    def dead_share(self) -> float:
        """Of the catch: all but the discards that live."""
        return 1 - (self.discard_rate or 0) * self.discard_survival

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.fproxy_target and self.fproxy_years:
            raise ValueError("`fproxy_target` and `fproxy_years` both set the target; remove one")
        if self.linf and self.lc and self.lc >= self.linf:
            raise ValueError("`lc` is not below `linf`; correct one of them")
        if self.closed_loop and self.closed_loop.growth_k and not self.linf:
            raise ValueError("`closed_loop.growth_k` is half of a growth curve; add `linf`")
        if self.k and self.closed_loop and self.closed_loop.growth_k not in (None, self.k):
            raise ValueError("`k` and `closed_loop.growth_k` give two growth rates; remove the second")
        for key in ("multiplier", "discard_rate"):
            if getattr(self, key) is not None and self.rule not in CATEGORY_3:
                raise ValueError(f"`{key}` has no effect on {self.rule}; set `rule` to rfb, rb or chr")
        if self.discard_survival and self.discard_rate is None:
            raise ValueError("`discard_survival` is a share of the discards; add `discard_rate`")
        return self
