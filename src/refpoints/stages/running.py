"""Run one stage, or a whole analysis in this process."""

import importlib
import traceback
from collections.abc import Callable

from refpoints.config import StockSettings
from refpoints.errors import InputError, UnsupportedError
from refpoints.registry.populations import kind_of
from refpoints.registry.stages import METHODS, STAGES, is_optional, is_required, method_name, stages_of
from refpoints.stages.own_settings import for_stock, own_settings, restricted
from refpoints.stock import Stock
from refpoints.stock.given_f import require_f_ages
from refpoints.tables.measuring import in_measure, own_words
from refpoints.tables.result import Result, Upstream
from refpoints.text import caution, note


def attempt(
    name: str, stock: Stock, upstream: Upstream, work: Callable[[], Result], *, required: bool
) -> Result:
    """Do a stage's work. Where the data cannot support it, fail if it is `required`, or else say why.

    A stage that runs unasked says nothing of a kind of population that it does not serve.
    """
    lacking, measure = STAGES[name].lacks(kind_of(stock)), stock.ssb_measure
    if lacking and name not in METHODS:
        return Result()
    try:
        if lacking:
            raise lacking.refusal()
        return in_measure(work(), measure, upstream.values())
    except UnsupportedError as error:
        reason = error.reason.filled(own_words(measure, upstream.values()))
        if required:
            raise InputError("methods", f"`{name}` cannot run: {reason}", error.cure) from None
        warning = note(
            "method_unsupported",
            "The data do not support {method}: {reason}.",
            method=method_name(name),
            reason=reason,
        )
    except (ArithmeticError, ValueError) as error:
        # NumPy's failures of linear algebra are ValueErrors.
        if not is_optional(name):
            raise
        traceback.print_exc()
        warning = caution(
            "method_failed",
            "One method is left out, because it could not be fitted: {method} ({error}).",
            method=method_name(name),
            error=str(error),
        )
    return Result(warnings=[warning])


def run_stage(
    name: str, stock: Stock, settings: StockSettings, upstream: Upstream, threads: int = 1
) -> Result:
    """As the stage's rule runs it: with its own settings alone."""
    run, keys = importlib.import_module(f"refpoints.stages.{name}").run, STAGES[name].all_keys()
    own = restricted(own_settings(for_stock(settings, stock), keys))
    require_f_ages(stock, own)
    return attempt(
        name,
        stock,
        upstream,
        lambda: run(stock, own, upstream, threads),
        required=is_required(name, settings),
    )


def analyse(stock: Stock, settings: StockSettings, threads: int = 1) -> dict[str, Result]:
    """The result of every stage, by name, just as the workflow would write it."""
    results: dict[str, Result] = {}
    settings = settings.for_population(kind_of(stock))
    for name in stages_of(settings):
        upstream = {need: results[need] for need in STAGES[name].needs(settings)}
        results[name] = run_stage(name, stock, settings, upstream, threads)
    return results
