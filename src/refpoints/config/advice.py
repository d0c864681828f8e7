"""The analyst's own values and verdicts."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Annotated, Any

from pydantic import Field, StringConstraints, create_model

from refpoints.config.base import Block, Count, NonNegative, Positive, Proportion
from refpoints.registry.frameworks import FRAMEWORKS, POINTS, Role

Reason = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)]


class _Fixed(Block):
    def value(self, name: str) -> float | None:
        """None for a point that is not fixed, or cannot be."""
        return vars(self).get(name)

    def given(self) -> dict[str, float]:
        return self.model_dump(exclude_none=True)


def _fixed_keys() -> dict[str, Any]:
    """One for each point that a framework declares."""
    keys = {}
    for name in dict.fromkeys(name for one in FRAMEWORKS.values() for name in one.points):
        point, users = POINTS[name], [one.title for one in FRAMEWORKS.values() if name in one.points]
        number = NonNegative if Role.FLOOR_F in point.roles else Positive
        keys[name] = (
            number | None,
            Field(None, description=f"{point.meaning} ({', '.join(map(str, users))})."),
        )
    return keys


if TYPE_CHECKING:

    class Fixed(_Fixed):
        def __getattr__(self, name: str) -> float | None: ...

else:
    Fixed = create_model(
        "Fixed",
        __base__=_Fixed,
        __module__=__name__,
        __doc__="Accepted values, used in place of estimates. Biomass is in tonnes, or in SSB's own measure.",
        **_fixed_keys(),
    )


class CredibilitySettings(Block):
    """Limits on what is believed."""

    max_fmsy: Positive | None = None
    """Reject an Fmsy above this. Unset, a scenario projection's Fmsy may be up to twice M."""
    accept: dict[str, Reason] = {}
    """Limits, scenarios or methods to accept whatever the tests say, each with your reason."""
    reject: dict[str, Reason] = {}
    """Limits, curves, scenarios or methods to reject whatever the tests say, each with your reason."""
    max_extrapolation: Positive = 10
    """Reject a Bmsy above this multiple of the highest observed SSB."""
    max_error: Annotated[Positive, Field(gt=1)] = 1.5
    """Call an estimate poorly determined if the data allow a value that differs by more than this factor."""
    significance: Proportion = 0.05
    """A test is passed when its p-value is at most this."""
    edge_pairs: Count = 3
    """Fewest stock–recruit pairs on each side of a credible breakpoint, or of the start of a plateau."""
    plateau_width: Proportion = 0.2
    """Least width of the spline's plateau, as a share of the highest observed SSB."""
    max_dip: Proportion = 0.2
    """Largest fall of the spline on its way up to the plateau, as a share of its maximum."""
    line_pairs: Count = 5
    """Fewest stock–recruit pairs above a credible Serebryakov survival line."""
    min_recovery: Positive = 1.5
    """Least multiple of a credible Bloss that SSB later reached."""

    def rejection(self, curve: str, method: str = "") -> str | None:
        """The analyst's reason against a curve. A verdict on its use in the `method` comes first."""
        own = f"{method}/{curve}"
        if method and own in self.accept:
            return None
        return self.reject.get(own) or self.reject.get(curve)

    def curves_in_use(self, curves: Iterable[str], method: str = "") -> list[str]:
        """Those that may be drawn, mixed or chosen. A rejected curve is still fitted, to be shown."""
        return [curve for curve in curves if self.rejection(curve, method) is None]

    def curves_to_draw(self, curves: Iterable[str], method: str = "") -> list[str]:
        """Those in use; or all if none is, so that the run goes on, with a result that is not credible."""
        every = list(curves)
        return self.curves_in_use(every, method) or every
