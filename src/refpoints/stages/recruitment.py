"""The recruitment stage: the fits, with the analyst's own draws if the config names a file."""

from dataclasses import replace
from pathlib import Path

import pandas as pd

from refpoints.config import StockSettings
from refpoints.ingest.readers.draws import read_draws
from refpoints.recruitment.fitting import fit_recruitment
from refpoints.stock import Stock
from refpoints.tables.lookup import limit_of
from refpoints.tables.result import Result, Upstream
from refpoints.text import caution


def run(stock: Stock, settings: StockSettings, upstream: Upstream, threads: int) -> Result:
    path = settings.recruitment.draws_file
    blim = limit_of(upstream.get("limits", Result()))
    result = fit_recruitment(stock, settings, _draws_in_use(path, settings) if path else None, blim)
    draws = result.tables.get("draws")
    if draws is None or settings.credibility.curves_in_use(draws.model.unique()):
        return result
    warning = caution(
        "all_curves_rejected",
        "The analyst rejected every stock–recruit curve that could be drawn, so any simulation of the stock "
        "still rests on those curves.",
    )
    return replace(result, warnings=[*result.warnings, warning])


def _draws_in_use(path: Path, settings: StockSettings) -> pd.DataFrame:
    draws = pd.DataFrame(read_draws(path))
    kept = draws.model.isin(settings.credibility.curves_to_draw(draws.model.unique()))
    return draws[kept].reset_index(drop=True)
