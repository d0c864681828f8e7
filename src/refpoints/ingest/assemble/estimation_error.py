"""The assessment's own errors, cut to the years, ages and measures that the stock has kept."""

from dataclasses import replace
from itertools import compress
from typing import Any

import numpy as np

from refpoints.arrays import Floats
from refpoints.config.data import AssessmentCv
from refpoints.ingest.raw import LOG_SDS, Assessment, Records
from refpoints.stock import AssessmentError, Stock
from refpoints.stock.error import FBAR, SSB, has_error
from refpoints.text import Caveat, Text, caution, note

# Draws whose median is within this factor of the estimate are centred on it.
_CENTRED = 1.05


def with_error(stock: Stock, raw: Assessment) -> Stock:
    """An error of recruits or of Fbar holds only at the ages for which the files give it."""
    if stock.series is None or raw.series is None:
        return stock
    entry = stock.at_age.ages[0] if stock.at_age else raw.recruitment_age
    same_recruits = raw.recruitment_age in (None, entry)
    same_fbar = raw.fbar_ages is None or (raw.fbar_ages, "equal") == (stock.fbar_ages, stock.fbar_weighting)
    series = replace(
        stock.series,
        recruits_log_sd=stock.series.recruits_log_sd if same_recruits else None,
        fbar_log_sd=stock.series.fbar_log_sd if same_fbar else None,
    )
    # The model's curve and biology start at its own recruits, too.
    stock = stock if same_recruits else replace(stock, benchmark=None)
    if raw.error is None:
        return replace(stock, series=series)
    kept = np.isin(_span(raw.series, "year"), series.year)
    parts = _of_last_year(stock, raw)
    if (covariance := raw.error.series_covariance) is not None:
        known = np.repeat([1.0, same_recruits], kept.sum())
        parts["series_covariance"] = _block(covariance, np.tile(kept, 2)) * np.outer(known, known)
    if (draws := raw.error.series_draws) is not None:
        holds = np.array([True, same_recruits, same_fbar])[:, None]
        parts["series_draws"] = np.where(holds, draws[..., kept], np.nan)
    stock = replace(stock, series=series, error=AssessmentError(**parts) if parts else None)
    return replace(stock, warnings=(*stock.warnings, *_off_centre(stock)))


def _off_centre(stock: Stock) -> list[Caveat]:
    """A posterior's median can be far from the best fit, which is what the series holds."""
    if stock.series is None or stock.error is None or stock.error.series_draws is None:
        return []
    warnings = []
    for total, name in ((SSB, Text("SSB")), (FBAR, Text("F"))):
        draws = stock.error.series_draws[:, total]
        if not (drawn := np.flatnonzero(np.isfinite(draws).any(axis=0))).size:
            continue
        shift = float(np.nanmedian(draws[:, drawn[-1]]))
        if abs(shift) > np.log(_CENTRED):
            warnings.append(
                caution(
                    "draws_off_centre",
                    "The median of the assessment's draws of {total} in {year} differs by {gap:+.0%} from "
                    "its best fit. The values and the status here rest on the best fit, and the intervals "
                    "and probabilities on the draws, so the two can disagree.",
                    total=name,
                    year=stock.series.year[drawn[-1]],
                    gap=np.expm1(shift),
                )
            )
    return warnings


def with_stated_cv(stock: Stock, stated: float | AssessmentCv | None) -> Stock:
    """The analyst's CV, as the standard deviation √ln(1 + CV²) of each total that has none of its own."""
    if stated is None or stock.series is None:
        return stock
    cvs = [stated.ssb, stated.recruits, stated.fbar] if isinstance(stated, AssessmentCv) else [stated] * 3
    names, columns, taken, unused = (Text("SSB"), Text("recruits"), Text("F")), {}, [], []
    for total, (column, name, cv) in enumerate(zip(LOG_SDS, names, cvs, strict=True)):
        values = getattr(stock.series, column.removesuffix("_log_sd"))
        if cv is not None and has_error(stock, total):
            unused.append(name)
        elif cv is not None and np.isfinite(values).any():
            columns[column] = np.where(np.isnan(values), np.nan, np.sqrt(np.log1p(cv**2)))
            taken.append(Text("{cv:g} for {total}", cv=cv, total=name))
    said = [
        note("cv_stated", "The analyst gave the assessment's coefficient of variation: {cvs}.", cvs=taken),
        note(
            "cv_unused",
            "The assessment gives its own error for {totals}, which is used in place of the analyst's.",
            totals=unused,
        ),
    ]
    changes: dict[str, Any] = columns
    warnings = (*stock.warnings, *compress(said, (taken, unused)))
    return replace(stock, series=replace(stock.series, **changes), warnings=warnings)


def _of_last_year(stock: Stock, raw: Assessment) -> dict[str, Any]:
    """Nothing, if `years` ends before the year that these errors are of."""
    error, table = raw.error, stock.at_age
    if error is None or raw.at_age is None or table is None or table.years is None:
        return {}
    if error.last_year not in (table.years[-1], stock.last_numbers.year if stock.last_numbers else -1):
        return {}
    kept = np.tile(np.isin(_span(raw.at_age, "age"), table.ages), 2)
    return {
        "last_year": error.last_year,
        "last_covariance": None if error.last_covariance is None else _block(error.last_covariance, kept),
        "last_draws": None if error.last_draws is None else error.last_draws[:, kept],
        "process_sd": None if error.process_sd is None else error.process_sd[kept[: kept.size // 2]],
    }


def _span(records: Records, axis: str) -> Floats:
    labels = [cell.value for cell in records.columns[axis]]
    return np.arange(min(labels), max(labels) + 1)


def _block(covariance: Floats, kept: Any) -> Floats:
    return covariance[np.ix_(kept, kept)]
