"""A matplotlib figure as SVG, without the work that matplotlib repeats for each tick."""

import io
from typing import Any

import numpy as np
from matplotlib import cbook, rcParams
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis, XAxis, YAxis
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.transforms import IdentityTransform

from refpoints.report.plotting.lettering import LetteringRenderer

_POINTS_PER_INCH = 72
# The height of a figure's digits, as a share of the font's size.
_DIGITS = 0.76


class _Tickless(Axis):
    def set_tick_params(self, *arguments: Any, **keywords: Any) -> None:
        """A tick that is built later takes these anyway."""
        unbuilt: dict[str, list[Artist]] = {
            name: [] for name in ("majorTicks", "minorTicks") if name not in vars(self)
        }
        vars(self).update(unbuilt)
        super().set_tick_params(*arguments, **keywords)
        for name in unbuilt:
            vars(self).pop(name, None)

    def set_clip_path(self, path: Any, transform: Any = None) -> None:
        """Matplotlib would build ticks only to clip their grid lines, which no figure has."""


class _X(_Tickless, XAxis): ...


class _Y(_Tickless, YAxis): ...


class PlainAxes(Axes):
    """Axes that build no tick until one is asked for."""

    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        super().__init__(*arguments, **keywords)
        # Matplotlib leaves a spine at zero of the data until the first tick asks where it is.
        for spine in self.spines.values():
            spine.set_position(("outward", 0))

    def _init_axis(self) -> None:
        self.xaxis, self.yaxis = _X(self, clear=False), _Y(self, clear=False)
        for side, spine in self.spines.items():
            spine.register_axis(self.xaxis if side in ("bottom", "top") else self.yaxis)


def paint(figure: Figure) -> str:
    """Call it once for a figure. An axis shows its major ticks and its label, whose place must be set."""
    for axes in figure.axes:
        for axis in (axes.xaxis, axes.yaxis):
            if axes.axison and axis.get_visible():
                axes.add_artist(_Ruler(axis))
                axis.set_visible(False)
    FigureCanvasSVG(figure)
    figure.set_dpi(_POINTS_PER_INCH)
    width, height = figure.get_size_inches() * _POINTS_PER_INCH
    svg = io.StringIO()
    renderer = LetteringRenderer(width, height, svg)
    figure.draw(renderer)
    renderer.finalize()
    return svg.getvalue()


class _Ruler(Artist):
    """Draws an axis's ticks as one path, and their labels. Matplotlib would build five artists for each."""

    def __init__(self, axis: Axis) -> None:
        super().__init__()
        self._axis = axis
        self.set_zorder(axis.get_zorder())

    def draw(self, renderer: RendererBase) -> None:
        axis, upright = self._axis, isinstance(self._axis, YAxis)
        low, high = sorted(axis.get_view_interval())
        slack, places = 1e-10 * (high - low), list(axis.get_majorticklocs())
        labels = zip(places, axis.get_major_formatter().format_ticks(places), strict=True)
        if shown := [(place, label) for place, label in labels if low - slack <= place <= high + slack]:
            ends = np.zeros((len(shown), 2))
            ends[:, int(upright)] = [place for place, _ in shown]
            frame = axis.axes.get_yaxis_transform() if upright else axis.axes.get_xaxis_transform()
            self._ticks(renderer, frame.transform(ends), [label for _, label in shown], upright)
        axis.label.draw(renderer)

    def _ticks(self, renderer: RendererBase, feet: np.ndarray, labels: list[str], upright: bool) -> None:
        """The style is that of the y axis's ticks, which the x axis shares."""
        length = self._axis.get_tick_params().get("length", rcParams["ytick.major.size"])
        outward, pen = np.array([-1, 0] if upright else [0, -1]), renderer.new_gc()
        pen.set_foreground(rcParams["ytick.color"])
        pen.set_linewidth(rcParams["ytick.major.width"])
        marks = np.stack([feet, feet + length * outward], axis=1).reshape(-1, 2)
        renderer.draw_path(pen, Path(marks, [Path.MOVETO, Path.LINETO] * len(feet)), IdentityTransform())
        pen.set_foreground(rcParams["ytick.labelcolor"])
        font, top = FontProperties(size=rcParams["ytick.labelsize"]), renderer.get_canvas_width_height()[1]
        height = _DIGITS * font.get_size_in_points()
        for (x, y), label in zip(
            feet + (length + rcParams["ytick.major.pad"]) * outward, labels, strict=True
        ):
            is_math = cbook.is_math_text(label)
            words = label if is_math else label.replace(r"\$", "$")
            width = renderer.get_text_width_height_descent(words, font, is_math)[0]
            left, base = (x - width, y - height / 2) if upright else (x - width / 2, y - height)
            renderer.draw_text(pen, left, top - base, words, font, 0, is_math)
