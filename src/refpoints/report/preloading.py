"""Work that is the same for every report, which a worker does while it waits for a job."""

from refpoints.report.model.content import Verbatim
from refpoints.report.model.quantities import literal
from refpoints.report.plotting.canvas import Canvas, Scale, draw_svg
from refpoints.report.render import html, pdf
from refpoints.report.render.templating import environment
from refpoints.text import ENGLISH


def draw_a_figure() -> None:
    """Loads the fonts, and builds the parser of subscripts."""

    def draw(canvas: Canvas) -> None:
        scales = [(Scale(literal("Fmsy")), Scale(literal("Bmsy")))]
        (panel,) = canvas.panels(scales, legend=[(Verbatim("0"), {})])
        panel.band([0, 1], [0, 0], [1, 1], "black")
        panel.axes.plot([0, 1], [0, 1], marker="o")

    draw_svg(draw, ENGLISH)


def compile_templates() -> None:
    for name in (html.TEMPLATE, "index.html.jinja"):
        environment(html=True).get_template(name)
    environment(html=False).get_template(pdf.TEMPLATE)
