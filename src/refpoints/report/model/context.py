"""What each part of the report is given, and what a method or a framework gives back."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from refpoints.advice.soundness import NO_SOUND_POINTS
from refpoints.config import StockSettings
from refpoints.registry.frameworks import FRAMEWORKS, Framework
from refpoints.registry.populations import Kind, kind_of
from refpoints.report.locale import load_language
from refpoints.report.model.content import Block, Verbatim
from refpoints.stages.own_settings import for_stock
from refpoints.stock import Stock
from refpoints.tables import Estimate, Point, Result
from refpoints.text import Language, Text


@dataclass(frozen=True)
class Dossier:
    """All that a report is written from."""

    stock_id: str
    stock: Stock
    settings: StockSettings
    results: Mapping[str, Result]

    def __post_init__(self) -> None:
        object.__setattr__(self, "settings", for_stock(self.settings, self.stock))

    @property
    def name(self) -> Text:
        return Verbatim(self.settings.name or self.stock_id)

    @property
    def selection(self) -> Result:
        """Every estimate with its final verdict, the adopted points, and every warning."""
        return self.results["selection"]

    @property
    def framework(self) -> Framework:
        return FRAMEWORKS[self.settings.framework]

    @property
    def kind(self) -> Kind:
        return kind_of(self.stock)

    @property
    def limit(self) -> float:
        """The adopted limit, whatever its name. NaN if there is none."""
        return self.selection.point(self.framework.limit)

    def is_fixed(self, name: str) -> bool:
        return self.settings.fixed.value(name) is not None

    def language(self, code: str = "en") -> Language:
        """With the stock's measure of SSB, and the framework's name for the limit."""
        return replace(load_language(code, self.stock.ssb_measure), limit_name=self.framework.limit)

    @property
    def unsound(self) -> bool:
        """Whether the default points may give no zone and no catch."""
        return any(warning.code == NO_SOUND_POINTS for warning in self.selection.warnings)

    def ran(self, stage: str) -> bool:
        """Whether the stage estimated anything: one that was skipped has only a warning."""
        return stage in self.results and bool(self.results[stage].estimates)


@dataclass(frozen=True)
class Chapter:
    """A method's part of the report.

    `summary` is a phrase for the introduction's list of methods, and `finding` its main result in a sentence.
    `methods` and `results` hold what a decision needs, and `details` go to an appendix. Of the estimates in
    `judged`, those that are missing or not credible enter the table of rejections with their reasons.

    A chapter that `tests_points` builds on the adopted points. It follows them, with its methods and
    results together, and its `finding` is in the abstract.
    """

    title: Text
    summary: Text
    methods: Sequence[Block]
    results: Sequence[Block]
    finding: Text | None = None
    details: Sequence[Block] = ()
    judged: Sequence[Estimate] = ()
    tests_points: bool = False


@dataclass(frozen=True)
class Advice:
    """A framework's part of the report.

    `introduction` says what its points mean, `roles` names each point's role in a few words, `status` is
    where the stock stands, and `blocks` follow the table of reference points. `details` go to an
    appendix. The table follows the order of `roles`, and shows `intervals` unless the framework's own
    layout has none; the summary page always does. `trigger` names the upper border of the zones, and
    `target` the F aimed at.
    """

    name: Text
    introduction: Sequence[Block]
    role_header: Text
    roles: Mapping[str, Text]
    status: Text | None = None
    blocks: Sequence[Block] = ()
    details: Sequence[Block] = ()
    intervals: bool = True
    trigger: str = ""
    target: str = ""

    def in_order(self, points: Sequence[Point]) -> list[Point]:
        return sorted(points, key=lambda point: list(self.roles).index(point.name))
