"""What a production model itself estimated, under the verdict of its checklist."""

import math
from dataclasses import replace

from refpoints.config import StockSettings
from refpoints.errors import InputError
from refpoints.population.base import DRAWS
from refpoints.stock import Stock
from refpoints.stock.production import BMSY, FMSY, Check, K, ProductionFit
from refpoints.tables import Estimate, Point, Result
from refpoints.tables.result import unit_of
from refpoints.text import Caveat, Text, caution, clauses, grave

FITTED = "production_model"
FIT_REJECTED = "fit_rejected"
# Its name among the stored proxies, where `Bmsy` is that of a proxy for Fmsy.
FITTED_BMSY = "Bmsy_fitted"


def fitted_estimates(stock: Stock, settings: StockSettings) -> list[Estimate]:
    """Fmsy, Bmsy, MSY and B0, which is K. A stock without such a fit has none."""
    if (fit := stock.production) is None:
        return []
    names = ("Fmsy", "Bmsy", "MSY", "B0")
    if why := rejection(fit, settings):
        return [Estimate(FITTED, name, math.nan, unit_of(name), credible=False, reason=why) for name in names]
    drawn = fit.drawn(DRAWS, settings.seed)
    msy_error = drawn[:, FMSY] * drawn[:, BMSY] / fit.values[[FMSY, BMSY]].prod()
    values = fit.values[FMSY], fit.values[BMSY], fit.msy, fit.values[K]
    draws = drawn[:, FMSY], drawn[:, BMSY], fit.msy * msy_error, drawn[:, K]
    reason = Text("as {program} estimated it", program=fit.program)
    return [
        Estimate(FITTED, name, float(value), unit_of(name), credible=True, reason=reason, draws=own)
        for name, value, own in zip(names, values, draws, strict=True)
    ]


def fitted_yardsticks(stock: Stock, settings: StockSettings) -> list[Point]:
    """B0 and `FITTED_BMSY`, of which a limit can be a share. A stock without such a fit has none."""
    rows = {row.name: row for row in fitted_estimates(stock, settings)}
    if rows and settings.proxies.Fmsy:
        raise InputError("proxies.Fmsy", "the production model has its own", "Give another under `fixed`.")

    def point(name: str, row: Estimate, basis: Text) -> Point:
        basis = basis if row.exists else Text("Not defined: {why}", why=row.reason)
        return Point(name, row.value, row.unit, basis, draws=row.draws)

    bmsy = Text("{name} from {source}", name="Bmsy", source=Text("the production model"))
    wanted = (("B0", "B0", Text("The production model's K")), (FITTED_BMSY, "Bmsy", bmsy))
    return [point(name, rows[own], basis) for name, own, basis in wanted if rows]


def rejection(fit: ProductionFit, settings: StockSettings) -> Text | None:
    if faults := _faults(fit, settings):
        return Text("the fit is rejected, as {faults}", faults=faults)
    if why := settings.credibility.reject.get(FITTED):
        return Text("rejected by the analyst: “{why}”", why=why)
    return None


def _faults(fit: ProductionFit, settings: StockSettings) -> Text | None:
    """The checklist's, or else an Fmsy above the analyst's ceiling."""
    if fit.faults:
        return _findings(fit.faults)
    fmsy, limit = float(fit.values[FMSY]), settings.credibility.max_fmsy
    if limit and fmsy > limit and FITTED not in settings.credibility.accept:
        return Text("Fmsy is {f}, above the limit of {limit:g}", f=fmsy, limit=limit)
    return None


def with_checklist(adopted: Result, stock: Stock, settings: StockSettings) -> Result:
    """A framework's points with the checklist's warning. Any rejection is why they are undefined."""
    if (fit := stock.production) is None:
        return adopted
    points = adopted.points
    if why := rejection(fit, settings):
        # The others need not repeat the first one's reason.
        reasons = [why, *[Text("the fit is rejected")] * (len(points) - 1)]
        points = [
            point if point.exists else replace(point, basis=Text("Not defined: {why}", why=reason))
            for point, reason in zip(points, reasons, strict=True)
        ]
    return replace(adopted, points=points, warnings=[*_warnings(fit, settings), *adopted.warnings])


def _warnings(fit: ProductionFit, settings: StockSettings) -> list[Caveat]:
    if faults := _faults(fit, settings):
        return [
            grave(
                "fit_rejected",
                "The {program} fit is rejected, and gives no reference point: {faults}.",
                program=fit.program,
                faults=faults,
            )
        ]
    if failed := [check for check in fit.checks if check.passed is False]:
        return [
            caution(
                "fit_fails_checklist",
                "The {program} fit fails ICES's checklist for accepting a production model: {faults}.",
                program=fit.program,
                faults=_findings(failed),
            )
        ]
    return []


def _findings(checks: list[Check]) -> Text:
    return clauses([check.finding for check in checks])
