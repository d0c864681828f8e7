"""The analyst's own part of a stock's report: title, authors, text and templates."""

from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import StringConstraints, model_validator

from refpoints.config.base import Block, InputPath
from refpoints.errors import InputError

Line = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)]


class FrenchWords(Block):
    """The stock's `name` and `notes` in French. One that is unset appears as you wrote it for English."""

    name: str | None = None
    """The stock's name."""
    notes: list[str] | None = None
    """The notes, one for each of the stock's `notes`."""


class _ByLanguage(Block):
    @model_validator(mode="after")
    def _has_a_language(self) -> Self:
        if all(value is None for _, value in self):
            raise ValueError("no language is given; add `en` or `fr`")
        return self


class TextByLanguage(_ByLanguage):
    """Words in each language. A language that is left out gets those of the other."""

    en: Line | None = None
    """In English."""
    fr: Line | None = None
    """In French."""


class FileByLanguage(_ByLanguage):
    """A file for each language. A language that is left out gets that of the other."""

    en: InputPath | None = None
    """In English."""
    fr: InputPath | None = None
    """In French."""


class Author(Block):
    """An author of the report."""

    name: Line
    """The name, as the title page and the citation show it."""
    affiliation: Line | TextByLanguage | None = None
    """The author's institution."""


class OwnSection(Block):
    """Your Markdown for a section, from `text` or from `file`."""

    text: str | TextByLanguage | None = None
    """The Markdown itself."""
    file: InputPath | FileByLanguage | None = None
    """A Markdown file, in UTF-8."""
    position: Literal["before", "after", "replace"] = "after"
    """Before or after the generated text, or in its place. Figures and tables always stay."""
    title: Line | TextByLanguage | None = None
    """The section's heading. Unset, it is the usual one."""

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if self.text is not None and self.file is not None:
            raise ValueError("both `text` and `file` are given; keep one, and set an inherited one to null")
        if self.text is None and self.file is None and (self.title is None or self.position == "replace"):
            raise ValueError("there is no Markdown; add `text` or `file`")
        return self

    def files(self) -> list[Path]:
        if isinstance(self.file, FileByLanguage):
            return [path for _, path in self.file if path]
        return [self.file] if self.file else []


class DocumentSettings(Block):
    """Your own title, authors, text and templates for the report."""

    title: Line | TextByLanguage | None = None
    """The report's title. Unset, it is made from the stock's name."""
    authors: list[Line | Author] = []
    """The authors in order, each a name or a block."""
    sections: dict[str, OwnSection | list[OwnSection] | None] = {}
    """Your Markdown, by the key of a section. Null drops an inherited entry."""
    templates: InputPath | None = None
    """A folder whose `.jinja` and `.css` files override the built-in templates."""

    def own_sections(self) -> dict[str, list[OwnSection]]:
        return {key: own if isinstance(own, list) else [own] for key, own in self.sections.items() if own}

    def template_files(self) -> list[Path]:
        if self.templates is None:
            return []
        try:
            paths = sorted(self.templates.iterdir())
        except OSError as error:
            problem = f"the folder {self.templates} cannot be read ({error.strerror})"
            cure = "Correct the path; it starts from the config's folder."
            raise InputError("document.templates", problem, cure) from None
        return [path for path in paths if path.suffix in (".jinja", ".css") and not path.name.startswith(".")]

    def files(self) -> list[Path]:
        """Every file of the user's that the report reads, each once and in a fixed order."""
        texts = [path for parts in self.own_sections().values() for part in parts for path in part.files()]
        return list(dict.fromkeys([*texts, *self.template_files()]))
