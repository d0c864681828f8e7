import io
import re

import matplotlib
import pytest
from matplotlib.backends.backend_svg import FigureCanvasSVG

from refpoints.report.plotting import style
from refpoints.report.plotting.canvas import Canvas, Scale
from refpoints.report.plotting.svg import paint
from refpoints.text import ENGLISH, Text


@pytest.fixture(autouse=True)
def our_style():
    with matplotlib.rc_context(style.RC):
        yield


def figure(adjust):
    canvas = Canvas(ENGLISH)
    (panel,) = canvas.panels([(Scale(Text("Fmsy")), Scale(Text("SSB"), 1000))])
    panel.axes.plot([0, 0.3], [0, 25_000])
    panel.limits(right=0.3)
    adjust(panel.axes)
    return canvas.figure


def labels(svg):
    """Each label's words, and where it starts."""
    found = re.findall(r"<!-- (.*?) -->\s*(?:<defs>.*?</defs>)?<g [^>]*translate\(([-\d.]+) ([-\d.]+)\)", svg)
    return [words for words, *_ in found], [float(number) for _, *place in found for number in place]


@pytest.mark.parametrize(
    "adjust",
    [
        lambda axes: None,
        lambda axes: axes.set_yticks([]),
        lambda axes: (axes.set_yticks([0, 1], ["a", "b"]), axes.set_ylim(1.5, -0.5)),
        lambda axes: axes.tick_params(axis="y", length=0),
        lambda axes: axes.set_axis_off(),
    ],
)
def test_labels_are_within_a_point_of_where_matplotlib_puts_them(adjust):
    usual = io.StringIO()
    FigureCanvasSVG(figure(adjust)).print_svg(usual)
    (words, places), (usual_words, usual_places) = labels(paint(figure(adjust))), labels(usual.getvalue())
    assert words == usual_words
    assert places == pytest.approx(usual_places, abs=1)


def test_the_axes_lines_are_at_the_edges_where_zero_is_not():
    drawn = figure(lambda axes: axes.set(xlim=(1990, 2020), ylim=(-1, 1)))
    paint(drawn)
    (axes,) = drawn.axes
    for side in ("left", "bottom"):
        spine = axes.spines[side]
        assert spine.get_transform().transform(spine.get_path().vertices[0]) == pytest.approx(axes.bbox.p0)
