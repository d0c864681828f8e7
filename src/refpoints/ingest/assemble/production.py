"""A production model's fit as a `Stock`. Settings can give its unit, and change nothing else of it."""

from dataclasses import replace

import numpy as np

from refpoints.config import StockSettings
from refpoints.errors import InputError
from refpoints.ingest.raw import Assessment, Fitted
from refpoints.stock import Stock
from refpoints.stock.production import BMSY, PEAK, K
from refpoints.text import Text, caution, note

_TONNES = {
    **dict.fromkeys(("t", "mt", "ton", "tons", "tonne", "tonnes", "metrictons"), 1.0),
    **dict.fromkeys(("kt", "000t", "1000t", "000tonnes", "1000tonnes", "thousandtonnes"), 1e3),
    "kg": 1e-3,
}


def production_stock(fitted: Fitted, raw: Assessment, settings: StockSettings) -> Stock:
    fit, series, warnings = fitted.fit, fitted.series, list(raw.warnings)
    unfit: dict[str, object] = {
        "years": settings.years,
        "assessment_cv": settings.assessment_cv,
        "units.ssb": settings.units.ssb,
    }
    unfit |= {
        "data.index": raw.survey,
        "scenarios": settings.scenarios or None,
        "status_years": settings.status_years - 1 or None,
    }
    for key in (key for key, value in unfit.items() if value is not None):
        raise InputError(key, f"a fit of {fit.program} is used whole, as it was saved", "Remove this key.")
    unit = settings.units.biomass or "".join(filter(str.isalnum, fitted.unit)).lower()
    if unit and unit not in _TONNES:
        raise InputError(
            "units.biomass",
            f"the fit gives its catch in “{fitted.unit}”, which is no known weight",
            "Set `units: {biomass: t}` to keep its numbers as they are, or `kt` for thousands of tonnes.",
        )
    if not unit:
        warnings.append(
            note(
                "catch_unit_assumed",
                "The fit names no unit, so its catch is taken as tonnes.",
                hint=Text("For thousands of tonnes, set units.biomass to kt."),
            )
        )
    if fit.unprojectable:
        warnings.append(
            caution(
                "fit_not_projected",
                "The {program} fit gives points and a status, but it cannot be projected here, because "
                "{why}.",
                program=fit.program,
                why=fit.unprojectable,
            )
        )
    tonnes, factors = _TONNES.get(unit, 1.0), np.ones(len(fit.values))
    factors[[BMSY, K, PEAK]] = tonnes
    draws = None if fit.draws is None else fit.draws * factors
    return Stock(
        replace(series, ssb=series.ssb * tonnes, catch=series.catch * tonnes, landings=series.catch * tonnes),
        production=replace(fit, values=fit.values * factors, msy=fit.msy * tonnes, draws=draws),
        source_format=fit.program,
        warnings=tuple(warnings),
        ssb_measure="biomass_t",
    )
