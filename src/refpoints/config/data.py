"""The keys that say where a stock's data are and how to read them."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from refpoints.config.base import Block, InputPath, NonNegative, Positive, Proportion, Span, Whole
from refpoints.measures import SsbMeasure

Cv = Annotated[Positive, Field(le=2)]


class AtAgeChange(Block):
    """New values of one quantity, for some ages and years."""

    quantity: Literal["m", "maturity", "stock_weight", "catch_weight", "landings_weight"]
    """What to change."""
    ages: Span | None = None
    """First and last age. Unset, all."""
    years: Span | None = None
    """First and last year. Unset, all."""
    value: NonNegative | Annotated[list[NonNegative], Field(min_length=1)] | None = None
    """One number, or one for each of those ages. Weights are in kg."""
    factor: Positive | None = None
    """In place of `value`, multiply the assessment's own by this."""

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if (self.value is None) == (self.factor is None):
            raise ValueError("a change needs a `value` or a `factor`; give one of the two")
        return self


class DataFiles(Block):
    """Separate files for the series, the at-age table and a survey index, or one object in a file."""

    series: InputPath | None = None
    """CSV of SSB and recruits by year."""
    at_age: InputPath | None = None
    """CSV with a row for each age, or for each year and age."""
    index: InputPath | None = None
    """CSV of a survey index and catch by year, alone or beside any of the others."""
    path: InputPath | None = None
    """An R data file, workbook or Stock Assessment Graphs export that holds several stocks or sheets."""
    object: str | None = None
    """Which of them: a variable, an element of a list, a sheet or a stock."""

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if self.path and (self.series or self.at_age):
            raise ValueError("`path` names all the data; remove it, or `series` and `at_age`")
        if self.object and not self.path:
            raise ValueError("`object` is a part of a file; add the file as `path`")
        return self


class Units(Block):
    """The units of the input. Unset, they are what the files say, or else t, thousands and kg."""

    biomass: Literal["t", "kt"] | None = None
    """Unit of catch and landings, and of an SSB that is a weight."""
    ssb: SsbMeasure | None = None
    """What SSB measures, if not tonnes of both sexes. Every setting that is an SSB is in this measure."""
    numbers: Literal["individuals", "thousands", "millions"] | None = None
    """Unit of recruits and numbers at age."""
    weight: Literal["kg", "g"] | None = None
    """Unit of weights at age."""


class AssessmentCv(Block):
    """Coefficients of variation of the assessment's estimates, in every year."""

    ssb: Cv
    """Of SSB."""
    recruits: Cv | None = None
    """Of recruits."""
    fbar: Cv | None = None
    """Of the mean F."""


class DataSettings(Block):
    """All that the readers need."""

    data: InputPath | DataFiles
    """A file or folder, whose format is recognised; separate files; or one object in a file."""
    years: Span | None = None
    """Use only these assessment years."""
    status_years: Annotated[Whole, Field(ge=1, le=20)] = 1
    """The zone and its probabilities are those of the mean SSB, biomass or index of so many last years."""
    units: Units = Units()
    """Units of the input."""
    recruitment_age: Whole | None = None
    """Age of the recruits, and so their lag behind SSB."""
    fbar_ages: Span | None = None
    """First and last age of the mean F."""
    fbar_weighting: Literal["equal", "numbers"] = "equal"
    """How the ages count in the mean F."""
    plus_group: bool | None = None
    """Whether the last age holds all older fish. True where the files do not say."""
    natural_mortality: Positive | list[Positive] | None = None
    """M for all years: one number, or one for each age."""
    at_age_changes: list[AtAgeChange] = []
    """Other M, maturity or weights for some ages and years, applied in order. Past SSB follows."""
    discards_landed_from: Whole | None = None
    """From this age on, discards count as landings, and so as yield."""
    f_before_spawning: Proportion | None = None
    """Share of the year's F that comes before spawning. Zero where the files do not say."""
    m_before_spawning: Proportion | None = None
    """Share of the year's M that comes before spawning. Zero where the files do not say."""
    assessment_cv: Cv | AssessmentCv | None = None
    """The assessment's error where the files give none: one CV, such as 0.2, or one for each estimate."""
