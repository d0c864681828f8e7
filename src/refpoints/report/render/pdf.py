"""A PDF, set by Typst with the fonts that come in the typst and matplotlib wheels."""

import json
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import typst

from refpoints.errors import InputError
from refpoints.report.render import fonts
from refpoints.report.render.edition import Edition
from refpoints.report.render.templating import MEND, Overrides, fill

TEMPLATE = "report.typ.jinja"


def render_pdf(edition: Edition, overrides: Overrides | None = None) -> bytes:
    overrides = overrides or {}
    return _set(fill(TEMPLATE, overrides, html=False, edition=edition), edition, overrides)


def rehearsal(edition: Edition, overrides: Overrides) -> Callable[[], bytes]:
    """Setting the text with blank figures, which leaves Typst little to do for the real ones."""
    blank = edition.with_blank_figures()
    return partial(_set, fill(TEMPLATE, overrides, html=False, edition=blank), blank, overrides)


def _set(source: str, edition: Edition, overrides: Overrides) -> bytes:
    # Typst may read its root folder, so that holds the figures and nothing else.
    with TemporaryDirectory() as name:
        folder = Path(name)
        for key, svg in edition.svg.items():
            (folder / f"{edition.numbers[key]}.svg").write_bytes(svg.encode())
        # These stay out of the source, so that Typst knows a text that it has set with other figures.
        aspects = {key: drawing.aspect for key, drawing in edition.drawings.items()}
        (folder / "aspects.json").write_bytes(json.dumps(aspects).encode())
        (folder / "report.typ").write_bytes(source.encode())
        try:
            return typst.compile(
                folder / "report.typ",
                font_paths=[fonts.FOLDER],
                ignore_system_fonts=True,
            )
        except typst.TypstError as error:
            if TEMPLATE not in overrides:
                raise
            problem = f"Typst cannot set what the template wrote ({error.message})"
            raise InputError(str(overrides[TEMPLATE]), problem, MEND) from None
