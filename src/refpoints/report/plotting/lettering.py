"""A figure's words as outlines. Each label is laid out once, and a subscript needs no parser."""

import io
import re
from functools import cache, lru_cache
from typing import Any, NamedTuple

from matplotlib.backends.backend_svg import RendererSVG
from matplotlib.colors import to_hex
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.ft2font import FT2Font, Kerning, LoadFlags
from matplotlib.path import Path

# A subscript as `Canvas.words` writes it. Its size and its drop are shares of the font's size.
_SUBSCRIPT, _SMALLER, _DROP = re.compile(r"(?<!\\)\$_\{\\mathrm\{(.*?)\}\}\$"), 0.7, 0.17
# Outlines are taken at this size, in points and at 72 to the inch.
_EM = 100
_COMMANDS = {Path.MOVETO: "M", Path.LINETO: "L", Path.CURVE3: "Q", Path.CURVE4: "C", Path.CLOSEPOLY: "z"}


class _Label(NamedTuple):
    """In units of the font's size. `uses` places the `glyphs`, each of which is an SVG definition."""

    width: float
    ascent: float
    descent: float
    uses: str
    glyphs: tuple[str, ...]


@cache
def _font_file(weight: str | int, style: Any) -> str:
    return findfont(FontProperties(family="DejaVu Sans", weight=weight, style=style))


class _Glyph(NamedTuple):
    """In the units of `_EM`. `definition` is its outline in SVG, under the id `name`."""

    name: str
    definition: str
    index: Any
    advance: float
    ascent: float
    descent: float


def _font(file: str) -> FT2Font:
    font = get_font(file)
    font.set_size(_EM, 72)
    return font


@cache
def _glyph(file: str, character: str) -> _Glyph:
    font = _font(file)
    advance = font.load_char(ord(character), LoadFlags.NO_HINTING).linearHoriAdvance / 65536
    (vertices, codes), name = font.get_path(), f"{font.postscript_name}-{ord(character):x}"
    steps = [
        _COMMANDS[code] + " ".join(f"{one:.1f}" for one in points if code != Path.CLOSEPOLY)
        for points, code in (Path(vertices, codes).iter_segments(simplify=False) if len(codes) else ())
    ]
    heights, definition = vertices[:, 1], f'<path id="{name}" d="{"".join(steps)}"/>'
    index = font.get_char_index(ord(character))
    return _Glyph(name, definition, index, advance, heights.max(initial=0), -heights.min(initial=0))


@cache
def _kerning(file: str, left: Any, right: Any) -> float:
    return _font(file).get_kerning(left, right, Kerning.UNFITTED) / 64


@lru_cache(4096)
def _label(words: str, file: str, is_math: bool) -> _Label:
    pen = ascent = descent = 0.0
    uses, glyphs = [], []
    for position, part in enumerate(_SUBSCRIPT.split(words) if is_math else [words]):
        if position % 2:
            part, scale, drop = part.replace(r"\%", "%").replace("{,}", ","), _SMALLER, _DROP * _EM
        else:
            part, scale, drop = part.replace(r"\$", "$") if is_math else part, 1, 0
        letters = [_glyph(file, character) for character in part]
        for before, glyph in zip([None, *letters], letters, strict=False):
            pen += scale * _kerning(file, before.index, glyph.index) if before else 0
            place = f'transform="translate({pen:.1f} {-drop:g}) scale({scale})"' if drop else f'x="{pen:.1f}"'
            uses.append(f'<use xlink:href="#{glyph.name}" {place}/>')
            glyphs.append(glyph.definition)
            pen += scale * glyph.advance
            ascent, descent = (
                max(ascent, scale * glyph.ascent - drop),
                max(descent, scale * glyph.descent + drop),
            )
    return _Label(pen / _EM, ascent / _EM, descent / _EM, "".join(uses), tuple(glyphs))


class LetteringRenderer(RendererSVG):
    """For the one family of fonts and the one kind of mathematics that the figures use."""

    def __init__(self, width: float, height: float, svg: io.StringIO) -> None:
        super().__init__(width, height, svg, metadata={"Date": None, "Creator": None})
        self._svg, self._defined = svg, set[str]()

    def get_text_width_height_descent(
        self, s: str, prop: FontProperties, ismath: Any
    ) -> tuple[float, float, float]:
        label, size = (
            _label(s, _font_file(prop.get_weight(), prop.get_style()), ismath),
            prop.get_size_in_points(),
        )
        return size * label.width, size * (label.ascent + label.descent), size * label.descent

    def draw_text(
        self,
        gc: Any,
        x: float,
        y: float,
        s: str,
        prop: FontProperties,
        angle: float,
        ismath: Any = False,
        mtext: Any = None,
    ) -> None:
        label, scale = (
            _label(s, _font_file(prop.get_weight(), prop.get_style()), ismath),
            prop.get_size_in_points() / _EM,
        )
        new = [glyph for glyph in dict.fromkeys(label.glyphs) if glyph not in self._defined]
        self._defined.update(new)
        turn = f" rotate({-angle:g})" if angle else ""
        place = f"translate({x:.2f} {y:.2f}){turn} scale({scale:g} {-scale:g})"
        # The comment also closes any tag that the writer has left open.
        self.writer.comment(s)
        self._svg.write(f"<defs>{''.join(new)}</defs>" if new else "")
        self._svg.write(f'<g fill="{to_hex(gc.get_rgb())}" transform="{place}">{label.uses}</g>\n')
