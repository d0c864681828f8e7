"""Panels with translated labels. Margins are fixed, because automatic layout draws a figure twice."""

from __future__ import annotations

import io
import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, NamedTuple

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import Formatter, MaxNLocator
from numpy.typing import ArrayLike

from refpoints.arrays import Floats
from refpoints.report.plotting import style
from refpoints.report.plotting.labels import spread
from refpoints.report.plotting.readout import Record, read_out
from refpoints.report.plotting.svg import PlainAxes, paint
from refpoints.report.render.inline import runs
from refpoints.text import Language, Text

# In inches. The width is that of the text on a Letter page, and two figures of half the width stand abreast.
WIDTH, HALF_WIDTH = 6.5, 3.15
_LEFT, _RIGHT, _BELOW, _LEGEND_ROW, _CHARACTER = 0.62, 0.14, 0.46, 0.19, 0.068


@dataclass(frozen=True)
class Scale:
    """An axis's title, and the number of data units in one of the units that the title names.

    On an axis of `ssb`, the HTML page can draw a table's `SsbLine`.
    """

    title: Text
    per: float = 1
    whole: bool = False
    ssb: bool = False


class Drawing(NamedTuple):
    """A figure for every format. `aspect` is its height over its width, and `panels` are its values."""

    svg: str
    aspect: float
    panels: list[Record]


class ReportFigure(Figure):
    """A notebook shows it, although pyplot does not know of it."""

    def _repr_png_(self) -> bytes:
        picture = io.BytesIO()
        self.savefig(picture, format="png", dpi=120)
        return picture.getvalue()


class Canvas:
    def __init__(self, language: Language, inches: float = WIDTH) -> None:
        self.language, self.inches = language, inches
        self.figure = ReportFigure()
        # For the readout: the panels, the legend's entries, and the plain text of what `words` gave out.
        self.drawn: list[Panel] = []
        self.keys: list[tuple[str, Line2D]] = []
        self.plain: dict[str, str] = {}

    def panels(
        self,
        scales: Sequence[tuple[Scale, Scale]],
        columns: int = 1,
        height: float = 1.8,
        legend: Sequence[tuple[Text, dict[str, Any]]] = (),
        above: float = 0.3,
        right: float = _RIGHT,
    ) -> list[Panel]:
        """A panel `height` inches tall for each (x, y), with inches of room `above` and to its `right`.

        A narrow canvas has fewer `columns`.
        """
        columns = max(1, min(round(columns * self.inches / WIDTH), len(scales)))
        cell_width, cell_height = self.inches / columns, above + height + _BELOW
        foot = self._legend(legend) if legend else 0
        total = math.ceil(len(scales) / columns) * cell_height + foot
        self.figure.set_size_inches(self.inches, total)
        panels = []
        for index, (x, y) in enumerate(scales):
            row, column = divmod(index, columns)
            left, bottom = column * cell_width + _LEFT, total - (row + 1) * cell_height + _BELOW
            width = cell_width - _LEFT - right
            box = (left / self.inches, bottom / total, width / self.inches, height / total)
            panels.append(Panel(self, self.figure.add_axes(box, axes_class=PlainAxes), x, y))
        return panels

    def words(self, text: Text) -> str:
        """The text as matplotlib needs it: subscripts as mathematics, and dollar signs as themselves."""
        parts = runs(text, self.language, {})
        words = "".join(
            "$_{\\mathrm{" + run.text.replace("%", r"\%").replace(",", "{,}") + "}}$"
            if run.style == "subscript"
            else run.text.replace("$", r"\$")
            for run in parts
        )
        self.plain[words] = "".join(run.text for run in parts)
        return words

    def width(self, text: Text) -> float:
        """About how many inches the text takes."""
        return _CHARACTER * len(text.render(self.language))

    def _legend(self, entries: Sequence[tuple[Text, dict[str, Any]]]) -> float:
        """Put a legend below all panels, where it covers no data, and return its height."""
        widest = max(self.width(text) for text, _ in entries) + 0.5
        columns = max(1, min(len(entries), int(self.inches / widest)))
        lines = [Line2D([], [], **line) for _, line in entries]
        labels = [self.words(text) for text, _ in entries]
        self.keys += [(self.plain[label], line) for label, line in zip(labels, lines, strict=True)]
        self.figure.legend(lines, labels, loc="lower center", ncols=columns, borderaxespad=0)
        return _LEGEND_ROW * math.ceil(len(entries) / columns) + 0.05


class Panel:
    """Draw data on `axes`, then set the `limits`, then add reference lines.

    In HTML, a reader can point at any line, point or bar for its values, under its name in the legend.
    """

    def __init__(self, canvas: Canvas, axes: Axes, x: Scale, y: Scale) -> None:
        self.canvas, self.axes, self.x, self.y = canvas, axes, x, y
        self.bands: list[tuple[Floats, Floats, Floats, str]] = []
        self.years: dict[Line2D, tuple[Text, Floats]] = {}
        canvas.drawn.append(self)
        self.inches = axes.get_position().size * canvas.figure.get_size_inches()
        self._width, self._height = self.inches
        self._scale(axes.xaxis, x, 7 if self._width > 3 else 4)
        self._scale(axes.yaxis, y, 4)
        axes.xaxis.set_label_coords(0.5, -0.26 / self._height)
        axes.yaxis.set_label_coords(-0.44 / self._width, 0.5)
        # The name of a measure of SSB can make a title longer than its axis.
        if canvas.language.units and canvas.width(y.title) > self._height + 0.4:
            axes.yaxis.label.set(text=canvas.words(y.title).replace(" (", "\n(", 1), size=6, linespacing=1)

    def title(self, text: Text) -> None:
        self.axes.set_title(self.canvas.words(text), loc="left")

    def band(self, x: ArrayLike, lower: ArrayLike, upper: ArrayLike, colour: str) -> None:
        self.axes.fill_between(x, lower, upper, color=colour, alpha=style.BAND_OPACITY, linewidth=0)
        along, low, high = np.array(np.broadcast_arrays(x, lower, upper), dtype=float)
        self.bands.append((along, low, high, colour))

    def dated(self, x: ArrayLike, y: ArrayLike, scale: Scale, years: ArrayLike, **line: Any) -> None:
        """Plot points whose year or year class is on neither axis, so that a reader can point at it."""
        (drawn,) = self.axes.plot(x, y, **line)
        self.years[drawn] = scale.title, np.asarray(years, dtype=float)

    def limits(self, right: float | None = None, top: float | None = None) -> None:
        """Start the y axis at zero, and the x axis too if its `right` end is given."""
        self.axes.set_ylim(0, top if top and top > 0 else None)
        if right and right > 0:
            self.axes.set_xlim(0, right)

    def verticals(self, lines: Sequence[tuple[Text, float]]) -> None:
        """Reference lines, labelled above the panel. Those that are NaN or off the axis are left out."""
        shown = _shares(lines, self.axes.get_xlim())
        sizes = [(self.canvas.width(text) * 0.85 + 0.07) / self._width for text, _ in shown]
        places = spread([share for _, share in shown], sizes)
        for (text, share), place in zip(shown, places, strict=True):
            end = 1 + 0.08 / self._height
            self._reference(text, [share, share, place], [0, 1, end], ha="center", va="bottom")

    def horizontals(self, lines: Sequence[tuple[Text, float]]) -> None:
        """Reference lines, labelled to the right of the panel, which needs room there."""
        shown = _shares(lines, self.axes.get_ylim())
        places = spread([share for _, share in shown], [0.15 / self._height] * len(shown))
        for (text, share), place in zip(shown, places, strict=True):
            end = 1 + 0.08 / self._width
            self._reference(text, [0, 1, end], [share, share, place], ha="left", va="center")

    def _reference(self, text: Text, x: list[float], y: list[float], **alignment: Any) -> None:
        frame = self.axes.transAxes
        line = Line2D(x, y, transform=frame, color=style.INK, lw=0.6, ls=(0, (3, 2)), clip_on=False)
        self.axes.add_artist(line)
        self.axes.text(x[-1], y[-1], self.canvas.words(text), transform=frame, **alignment)

    def _scale(self, axis: Axis, scale: Scale, intervals: int) -> None:
        axis.set_label_text(self.canvas.words(scale.title))
        steps = [1, 2, 5, 10]
        axis.set_major_locator(MaxNLocator(intervals + 1, steps=steps, integer=scale.whole, min_n_ticks=1))
        axis.set_major_formatter(_Ticks(scale, self.canvas.language))


class _Ticks(Formatter):
    """Numbers in the report's language, with as many decimals as the step between ticks needs."""

    def __init__(self, scale: Scale, language: Language) -> None:
        self._scale, self._language = scale, language

    def __call__(self, x: float, pos: int | None = None) -> str:
        return self.format_ticks([x])[0]

    def format_ticks(self, values: list[float]) -> list[str]:
        scaled = np.asarray(values) / self._scale.per
        step = scaled[1] - scaled[0] if len(scaled) > 1 else 1
        decimals = max(0, -math.floor(math.log10(step) + 1e-6))
        spec = ".0f" if self._scale.whole else f",.{decimals}f"
        return [self._language.number(value, spec) for value in scaled]


def _shares(lines: Sequence[tuple[Text, float]], limits: tuple[float, float]) -> list[tuple[Text, float]]:
    low, high = limits
    return [(text, (value - low) / (high - low)) for text, value in lines if low <= value <= high]


@contextmanager
def _drawn(draw: Callable[[Canvas], None], language: Language, inches: float = WIDTH) -> Iterator[Canvas]:
    """Our style holds only inside the block, where the user's matplotlibrc does not."""
    with matplotlib.rc_context():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(style.RC)
        canvas = Canvas(language, inches)
        draw(canvas)
        yield canvas


def draw_once(draw: Callable[[Canvas], None], language: Language, inches: float = WIDTH) -> Drawing:
    """The bytes do not depend on the date."""
    with _drawn(draw, language, inches) as canvas:
        width, height = canvas.figure.get_size_inches()
        panels = read_out(canvas)
        return Drawing(paint(canvas.figure), float(height / width), panels)


def draw_svg(draw: Callable[[Canvas], None], language: Language) -> str:
    return draw_once(draw, language).svg


def draw_figure(draw: Callable[[Canvas], None], language: Language) -> Figure:
    """A figure for the user to show, change or save."""
    with _drawn(draw, language) as canvas:
        # Ticks take their style when they are first drawn.
        canvas.figure.draw_without_rendering()
        return canvas.figure
