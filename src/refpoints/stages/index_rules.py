"""The stage `index_rules`: advice where the stock has a survey, and the closed loop on request."""

import numpy as np

from refpoints.config import StockSettings
from refpoints.config.index_rules import IndexRulesSettings
from refpoints.errors import InputError, UnsupportedError
from refpoints.methods.index_rules.advice import advise
from refpoints.methods.index_rules.trial import run_trial
from refpoints.stock import Stock
from refpoints.tables.result import Result, Upstream, combine
from refpoints.text import Text


def run(stock: Stock, settings: StockSettings, upstream: Upstream, threads: int) -> Result:
    options = settings.index_rules
    if stock.survey is not None and np.isnan(stock.survey.catch).all() and not options.closed_loop:
        if options != IndexRulesSettings():
            raise InputError(
                "index_rules", "there is no catch in any year of the index", "Add a column `catch`."
            )
        return Result()
    parts = [] if stock.survey is None else [advise(stock.survey, options)]
    if options.discard_rate and any(warning.code == "advice_for_landings" for warning in stock.warnings):
        raise InputError(
            "index_rules.discard_rate",
            "the index file gives landings, which have no discards to take off",
            "Give the whole catch in a column `catch`, or remove this key.",
        )
    if options.closed_loop:
        try:
            parts.append(run_trial(stock, settings, upstream))
        except UnsupportedError as error:
            problem = f"the rules cannot be tested: {error.reason}"
            raise InputError("index_rules.closed_loop", problem, error.cure) from None
    if not parts:
        raise UnsupportedError(
            Text("the data have no survey index"), "Add `data: {index: …}`, or set `index_rules.closed_loop`."
        )
    return combine(parts)
