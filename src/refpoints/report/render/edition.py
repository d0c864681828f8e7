"""A document in one language, numbered and with its figures drawn: all that a format needs."""

from collections import Counter
from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from functools import cached_property
from string import ascii_uppercase
from typing import NamedTuple

from refpoints.report.model.content import (
    Abreast,
    Block,
    Document,
    Equation,
    Figure,
    Preformatted,
    Section,
    Table,
    walk,
)
from refpoints.report.plotting.canvas import HALF_WIDTH, WIDTH, Drawing, draw_once
from refpoints.report.render.inline import Run, printable, runs
from refpoints.report.render.maths import Node, layout
from refpoints.text import Language, Text


class Paper(NamedTuple):
    """Its name in Typst, and its size in twentieths of a point, as Word has it. The margins are an inch."""

    typst: str
    width: int
    height: int

    @property
    def text_width(self) -> int:
        return self.width - 2 * 1440


PAPERS = {"letter": Paper("us-letter", 12240, 15840), "a4": Paper("a4", 11906, 16838)}
_BLANK = Drawing('<svg xmlns="http://www.w3.org/2000/svg" width="400" height="200"/>', 0.5, [])


class Edition:
    def __init__(self, document: Document, language: Language) -> None:
        self.document, self.language = document, language
        # By identity, as a `Text` is slow to hash. Keeping the text stops its id from being reused.
        self._runs: dict[int, tuple[Text, list[Run]]] = {}
        self.paper = PAPERS[document.paper]
        # Whether a sheet stands before the contents, and whether it is the whole document.
        self.opens_on_sheet = any(section.one_sheet for section in document.sections[:1])
        self.sheet_alone = self.opens_on_sheet and len(document.sections) + len(document.appendices) == 1
        self.contents = Text("Contents")
        self.download = Text("Download as CSV")
        self.numbers: dict[str, str] = {}
        self.labels: dict[str, Text] = {}
        self._number(document.sections, "")
        self.sections = list(document.sections)
        for letter, appendix in zip(ascii_uppercase, document.appendices, strict=False):
            self._number(appendix.blocks, f"{letter}.")
            self.labels[appendix.key] = label = Text("Appendix {letter}", letter=letter)
            blocks = [self._in_order(block) for block in appendix.blocks]
            self.sections.append(replace(appendix, title=_labelled(label, appendix.title), blocks=blocks))
        for block in walk(self.sections):
            if isinstance(block, Section) and block.key:
                self.labels.setdefault(block.key, block.title)

    @cached_property
    def drawings(self) -> dict[str, Drawing]:
        """Each figure by its key, drawn when the first format asks."""
        figures = [block for block in walk(self.sections) if isinstance(block, Figure)]
        return {one.key: draw_once(one.draw, self.language, self.inches[one.key]) for one in figures}

    def with_blank_figures(self) -> "Edition":
        blank = copy(self)
        blank.drawings = dict.fromkeys(self.inches, _BLANK)
        return blank

    @cached_property
    def inches(self) -> dict[str, float]:
        """The width at which each figure is drawn."""
        blocks = list(walk(self.sections))
        halves = {one.key for pair in blocks if isinstance(pair, Abreast) for one in (pair.left, pair.right)}
        return {
            one.key: HALF_WIDTH if one.key in halves else WIDTH for one in blocks if isinstance(one, Figure)
        }

    @property
    def svg(self) -> dict[str, str]:
        return {key: drawing.svg for key, drawing in self.drawings.items()}

    def runs(self, text: Text) -> list[Run]:
        if id(text) not in self._runs:
            self._runs[id(text)] = text, runs(text, self.language, self.labels)
        return self._runs[id(text)][1]

    def plain(self, text: Text) -> str:
        return "".join(run.text for run in self.runs(text))

    def lines(self, block: Preformatted) -> list[str]:
        return [printable(line) for line in block.lines]

    def caption(self, block: Table | Figure) -> Text:
        return _labelled(self.labels[block.key], block.caption)

    def maths(self, equation: Equation) -> Node:
        return layout(equation.source, self.language)

    def _in_order(self, block: Block) -> Block:
        if not (isinstance(block, Table) and block.alphabetical):
            return block
        return replace(block, rows=sorted(block.rows, key=lambda row: self.plain(row[0]).casefold()))

    def _number(self, blocks: Sequence[Block], prefix: str) -> None:
        counts: Counter[type] = Counter()
        for block in walk(blocks):
            if not isinstance(block, Table | Figure | Equation):
                continue
            if block.key in self.labels:
                raise ValueError(f"Two blocks of the report have the key {block.key}")
            counts[type(block)] += 1
            self.numbers[block.key] = number = f"{prefix}{counts[type(block)]}"
            self.labels[block.key] = {
                Table: Text("Table {number}", number=number),
                Figure: Text("Figure {number}", number=number),
                Equation: Text("Equation {number}", number=number),
            }[type(block)]


def _labelled(label: Text, text: Text) -> Text:
    return Text("{label}. {text}", label=label, text=text)


class ShortEdition(Edition):
    """The sheet opens the whole report, so its figures have the same numbers in both, and are drawn once."""

    def __init__(self, whole: Edition, version: Text) -> None:
        imprint = [
            Text("This is the summary page of the research document, version {version}.", version=version)
        ]
        sheet = replace(whole.document, sections=whole.document.sections[:1], appendices=[], imprint=imprint)
        super().__init__(sheet, whole.language)
        self._own = {getattr(block, "key", "") for block in walk(self.sections)}
        self._whole, self.labels = whole, whole.labels

    @cached_property
    def drawings(self) -> dict[str, Drawing]:
        if "drawings" not in vars(self._whole):
            return super().drawings
        return {key: one for key, one in self._whole.drawings.items() if key in self._own}

    def runs(self, text: Text) -> list[Run]:
        """The analyst's text may refer to the rest of the report. It keeps the label, and loses the link."""
        return [
            run._replace(style="plain", target="") if run.target and run.target not in self._own else run
            for run in super().runs(text)
        ]
