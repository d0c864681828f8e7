"""Settings of the proxies for MSY's points and for the limit."""

import re
from collections.abc import Callable
from typing import Annotated, NamedTuple, Self

from pydantic import AfterValidator, model_validator

from refpoints.config.base import Block

F01, DYNAMIC_B0 = "F0.1", "dynamic B0"
_NUMBER = r"(\d+\.?\d*|\.\d+)"
_RECIPE = re.compile(
    rf"((?P<multiple>{_NUMBER}) ?(?P<percent>%?) )?(?P<statistic>"
    r"(mean|median|geometric_mean)( (?P<first>\d{4}) ?- ?(?P<last>\d{4}))?|year (?P<year>\d{4})"
    r"|max( (?P<count>\d\d?))?|min|recovery( (?P<level>\d+) ?%)?)"
)
_RECIPES = (
    "a recipe from the series, such as mean 2005-2010, median 1990-2016, geometric_mean 2004-2012, "
    "year 2000, 0.5 max or recovery"
)


def spr_percent(proxy: str) -> float:
    """40 for `F40%` or `F40%SPR`."""
    found = re.fullmatch(rf"F ?{_NUMBER} ?%( ?SPR)?", proxy)
    if not found or not 0 < float(found[1]) < 100:
        raise ValueError("expected F0.1, or a percentage of unfished SSB per recruit such as F40%")
    return float(found[1])


def share_and_base(proxy: str) -> tuple[float, str]:
    """(0.2, "B0") for `0.2 B0` or `20% B0`."""
    found = re.fullmatch(rf"{_NUMBER} ?(%?) ?(B0|Bmsy|{DYNAMIC_B0})", proxy.replace("_", " "))
    share = float(found[1]) / (100 if found[2] else 1) if found else 0
    if not found or not 0 < share < 1:
        raise ValueError("expected a share below 1 of B0, dynamic B0 or Bmsy, such as 0.2 B0 or 40% Bmsy")
    return share, found[3]


class Recipe(NamedTuple):
    """A `multiple` of a `statistic` of the series. A period is its `years`, or else the whole series.

    `max` is the mean of the `count_of_highest` values. A `recovery` is a rise to `level` times the highest.
    """

    multiple: float
    statistic: str
    years: tuple[int, int] | None = None
    count_of_highest: int = 1
    level: float = 0.5


def recipe_of(proxy: str | None) -> Recipe | None:
    """None for a proxy of another form."""
    if not (found := _RECIPE.fullmatch(proxy or "")):
        return None
    multiple = float(found["multiple"] or 1) / (100 if found["percent"] else 1)
    first, last = found["first"] or found["year"], found["last"] or found["year"]
    statistic = re.findall(r"[a-z_]+", found["statistic"])[0]
    years = (int(first), int(last)) if first else None
    recipe = Recipe(multiple, statistic, years, int(found["count"] or 1), float(found["level"] or 50) / 100)
    if years and years[0] > years[1]:
        raise ValueError("the period ends before it begins; give its first year first")
    if not (multiple and recipe.count_of_highest and 0 < recipe.level <= 1):
        raise ValueError("a multiple or a count must be above 0, and a recovery at most 100% of the highest")
    return recipe


def _from_series(proxy: str) -> str:
    if not recipe_of(proxy := " ".join(proxy.replace("–", "-").split())):
        raise ValueError(f"expected {_RECIPES}")
    return proxy


def _or_from_series(other: Callable[[str], str]) -> AfterValidator:
    def checked(proxy: str) -> str:
        if re.search("mean|median|year|max|min|recovery", proxy):
            return _from_series(proxy)
        try:
            return other(proxy)
        except ValueError as fault:
            raise ValueError(f"{fault}; or {_RECIPES}") from None

    return AfterValidator(checked)


def _fishing(proxy: str) -> str:
    return proxy if proxy == F01 else f"F{spr_percent(proxy):g}%"


def _limit(proxy: str) -> str:
    return "{:g} {}".format(*share_and_base(proxy))


class Proxies(Block):
    """Stand-ins for points that the stock–recruit pairs cannot give. A fixed value comes before them."""

    Fmsy: Annotated[str, _or_from_series(_fishing)] | None = None
    """`F0.1`; the F that leaves a percentage of unfished SSB per recruit, as `F40%`; or a recipe from past F,
    as `mean 2005-2010`. With ages, Bmsy is then the SSB at that F with mean recruitment."""
    Bmsy: Annotated[str, AfterValidator(_from_series)] | None = None
    """A recipe from the series: `mean 2005-2010`, `median 1990-2016`, `geometric_mean 2004-2012`,
    `year 2000`, `max`, `min` or `recovery`, each with an optional multiple, as in `0.5 max`."""
    Busr: Annotated[str, AfterValidator(_from_series)] | None = None
    """Such a recipe for the upper stock reference, or for another framework's trigger."""
    Blim: Annotated[str, _or_from_series(_limit)] | None = None
    """Such a recipe, or a share of B0 or of Bmsy, as `0.2 B0` or `0.4 Bmsy`. B0 is the unfished SSB with mean
    recruitment. `0.2 dynamic B0` is a share of the SSB that the last year would have had without fishing."""

    @property
    def limit_base(self) -> str | None:
        return share_and_base(self.Blim)[1] if self.Blim and not recipe_of(self.Blim) else None

    @property
    def need_biology(self) -> bool:
        """Whether any rests on the per-recruit curves and mean recruitment."""
        return bool(self.Fmsy and not recipe_of(self.Fmsy)) or self.limit_base == "B0"

    @model_validator(mode="after")
    def _f_does_not_recover(self) -> Self:
        if "recovery" in (self.Fmsy or ""):
            raise ValueError("`recovery` is a biomass; for `Fmsy`, take a period or a year")
        return self
