"""The stock–recruit curves. Each has its equation in `kernel/curves.py`, under its name in capitals."""

from dataclasses import dataclass

from refpoints.text import Text


@dataclass(frozen=True)
class Curve:
    """`title` stands in "the … curve", and `equation` is what the report sets, if there is one.

    `model` names its `recruitment.models.Model`. With none, a is the slope at the origin, b is the density
    dependence, and the fit searches over b. A curve keeps its `colour`, from the palette of Okabe and Ito,
    in every figure, and its `dashes` mark it in grey print.
    """

    title: Text
    equation: str
    colour: str
    dashes: tuple[float, ...] = ()
    model: str = ""
    has_breakpoint: bool = False
    can_be_given: bool = True


CURVES = {
    "ricker": Curve(
        Text("Ricker"), "R == a * S * exp(-b * S)", "#0072b2", model="refpoints.recruitment.models:RICKER"
    ),
    "beverton_holt": Curve(Text("Beverton–Holt"), "R == a * S / (1 + b * S)", "#d55e00", (5, 1.5)),
    "hockey_stick": Curve(
        Text("hockey-stick"),
        "R == a * min(S, b)",
        "#009e73",
        (5, 1.2, 1, 1.2),
        model="refpoints.recruitment.models:HOCKEY_STICK",
        has_breakpoint=True,
    ),
    "smooth_hockey_stick": Curve(
        Text("smooth hockey-stick"),
        "R == a / 2 * (S + (b**2 + c**2 / 4) ** 0.5 - ((S - b) ** 2 + c**2 / 4) ** 0.5)",
        "#56b4e9",
        (5, 1.2, 1, 1.2, 1, 1.2),
        model="refpoints.recruitment.models:SMOOTH_HOCKEY_STICK",
        has_breakpoint=True,
        can_be_given=False,
    ),
    "shepherd": Curve(
        Text("Shepherd"),
        "R == a * S / (1 + (b * S) ** c)",
        "#e69f00",
        (1.2, 1.2),
        model="refpoints.recruitment.models:SHEPHERD",
    ),
    "spline": Curve(Text("spline"), "", "#cc79a7", (8, 1.5), can_be_given=False),
}
# The model that stands for the assessment's own curve, which is not fitted. It has one of these forms.
OWN = "assessment"
OWN_FORMS = {name: CURVES[name] for name in ("beverton_holt", "ricker")} | {
    "ricker_power": Curve(Text("Ricker-power"), "R == a * S * exp(d * (1 - b * S) ** c)", "#000000")
}


def model_name(model: str) -> Text | str:
    """To stand in "the … curve". A model is a curve, one at a steepness (`ricker_h0.7`), or `weighted`."""
    curve, _, h = model.rpartition("_h")
    if curve in CURVES and h == "free":
        return Text("{curve} (free h)", curve=CURVES[curve].title)
    if curve in CURVES and h.replace(".", "", 1).isdigit():
        return Text("{curve} (h = {h:.10g})", curve=CURVES[curve].title, h=float(h))
    if model == OWN:
        return Text("assessment's")
    if model == "weighted":
        return Text("weighted")
    return CURVES[model].title if model in CURVES else model
