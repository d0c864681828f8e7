"""`refpoints check`: read everything, compute nothing, and say what was understood."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np
from rich.table import Table

from refpoints.advice.fixed_scale import fixed_out_of_scale
from refpoints.arrays import Floats, Ints
from refpoints.cli.summary import plain_console
from refpoints.config import StockSettings
from refpoints.config.errors import ConfigError
from refpoints.errors import InputError, UnsupportedError
from refpoints.ingest.readers.draws import read_draws
from refpoints.ingest.reading import read_stock
from refpoints.measures import ssb_name, ssb_words, unit_fields
from refpoints.methods.index_rules.advice import advise
from refpoints.methods.proxies import asked_recipes
from refpoints.pipeline.request import files_of, read_request
from refpoints.recruitment.pairs import FEWEST_PAIRS, fitted_pairs, is_too_short
from refpoints.registry.populations import kind_of
from refpoints.registry.stages import STAGES, stages_of
from refpoints.report.model.authoring import check_keys, own_blocks, possible_keys
from refpoints.report.render.templating import find_overrides
from refpoints.stock import AtAge, Series, Stock, Survey
from refpoints.stock.biology import select_biology
from refpoints.stock.given_f import require_f_ages
from refpoints.stock.production import ProductionFit
from refpoints.text import ENGLISH

Fact = tuple[str, str]


def check_stocks(config: Path, stock_ids: list[str]) -> None:
    """A bad stock does not hide the others: all faults are raised together at the end."""
    request, console = read_request(config, stock_ids), plain_console()
    faults: list[InputError] = []
    for stock_id, settings in request.stocks.items():
        try:
            with request.locating(stock_id):
                table = _table(
                    [*_facts(settings), *_document_facts(settings, request.config.report.languages)]
                )
        except InputError as error:
            faults.append(error)
        else:
            console.print(f"{settings.name} ({stock_id})" if settings.name else stock_id, style="bold")
            console.print(table, "")
    if faults:
        raise ConfigError(faults)
    console.print("The config and the data are valid.")


def _table(facts: list[Fact]) -> Table:
    table = Table(box=None, show_header=False)
    table.add_column(no_wrap=True)
    table.add_column(overflow="fold")
    for fact in facts:
        table.add_row(*fact)
    return table


def _facts(settings: StockSettings) -> Iterator[Fact]:
    files = [str(path) for paths in files_of(settings).values() for path in paths]
    stock = read_stock(settings)
    require_f_ages(stock, settings)
    yield "Files", ", ".join(files)
    yield "Format", stock.source_format
    units = ", ".join(f"{name} in {unit}" for name, unit in settings.units if unit)
    shown = "shown here in t, thousands and kg" + ", but for SSB" * (
        stock.ssb_measure not in ("t", "biomass_t")
    )
    yield "Input units", units or f"as the files say, or as assumed below; {shown}"
    if stock.series is not None and stock.production is not None:
        yield from _production_facts(stock.series, stock.production)
    elif stock.series is not None and not stock.series_of:
        yield from _series_facts(stock.series, stock.ssb_measure)
        if settings.chosen_methods() and is_too_short(stock, settings.recruitment):
            yield "Fitted pairs", f"none, as a fit needs {FEWEST_PAIRS}; per-recruit points do not"
        elif settings.chosen_methods():
            pairs = fitted_pairs(stock, settings.recruitment)
            yield "Fitted pairs", f"{len(pairs)}, of year classes {_span(pairs.year_class)}"
    if stock.at_age is not None:
        yield from _at_age_facts(stock, stock.at_age)
    if stock.survey is not None:
        yield from _survey_facts(stock.survey, settings, stock.ssb_measure if stock.series_of else "index")
    yield from _future_facts(stock, settings)
    if settings.recruitment.draws_file:
        yield "Given draws", f"{len(read_draws(settings.recruitment.draws_file)['model']):,}"
    yield "Methods", _methods(stock, settings)
    yield "Framework", settings.framework
    for point in asked_recipes(stock, settings):
        basis = point.basis.filled(unit_fields(stock.ssb_measure))
        yield "Proxy", f"{ENGLISH.number(point.value)}: {basis}"
    yield from (("Assumption", str(warning)) for warning in stock.warnings)
    yield from (("Warning", str(warning)) for warning in fixed_out_of_scale(stock, settings))


def _methods(stock: Stock, settings: StockSettings) -> str:
    chosen = settings.chosen_methods()
    listed = ", ".join(chosen) or "none"
    if idle := [name for name in chosen if STAGES[name].lacks(kind_of(stock))]:
        return f"{listed}; but {' and '.join(idle)} cannot run without data at age"
    return listed


def _production_facts(series: Series, fit: ProductionFit) -> Iterator[Fact]:
    yield "Years", _span(series.year)
    yield "Biomass", f"{_range(series.ssb)} t"
    yield "Catch", f"{_range(series.catch)} t"
    yield "Advice year", str(fit.advice_year)
    for check in (check for check in fit.checks if check.passed is not None):
        verdict = "Check passed" if check.passed else "Fit rejected" if check.decisive else "Check failed"
        yield verdict, f"{check.question}: {check.finding}"


def _series_facts(series: Series, measure: str) -> Iterator[Fact]:
    yield "Years", _span(series.year)
    yield "SSB", f"{_range(series.ssb)} {ssb_words(measure)}"
    for label, values, unit in (("Catch", series.catch, " t"), ("Past F", series.fbar, "")):
        if np.isfinite(values).any():
            yield label, _range(values) + unit
    lag = f"paired with the SSB of year − {series.lag}" if series.lag else "paired with the SSB in their row"
    yield "Recruits", f"{_range(series.recruits)} thousands, {lag}"


def _survey_facts(survey: Survey, settings: StockSettings, measure: str) -> Iterator[Fact]:
    name, caught = ssb_name(measure), np.isfinite(survey.catch).any()
    label, unit = name[0].upper() + name[1:], f" {ssb_words(measure)}" * (measure != "index")
    count = np.isfinite(survey.index).sum()
    yield label, f"{_range(survey.index)}{unit}, from {count} values in {_span(survey.year)}"
    yield f"Catch with {name}", f"{_range(survey.catch)} t" if caught else "none"
    for title, values in ((f"{label} CV", survey.cv), ("Mean length", survey.mean_length)):
        if np.isfinite(values).any():
            yield title, _range(values)
    if caught and "index_rules" in settings.chosen_methods():
        row = advise(survey, settings.index_rules).one(model=settings.index_rules.rule)
        yield "Index rule", row.model if row.exists else f"{row.model}, which gives no advice: {row.reason}"


def _at_age_facts(stock: Stock, at_age: AtAge) -> Iterator[Fact]:
    yield "Ages", f"{_span(at_age.ages)}, {'with a' if stock.plus_group else 'with no'} plus group"
    if at_age.groups:
        yield "Groups", "; ".join(f"{group.name} ({group.share:.0%} of recruits)" for group in at_age.groups)
    if stock.fbar_ages:
        yield "Fbar", f"ages {stock.fbar_ages[0]}–{stock.fbar_ages[1]}, weighting: {stock.fbar_weighting}"
    yield "Stock weights", f"{_range(at_age.weight_in_kg)} kg"
    yield "M", _range(at_age.m)
    yield (
        "Before spawning",
        f"{_range(at_age.f_before_spawning)} of F, {_range(at_age.m_before_spawning)} of M",
    )


def _future_facts(stock: Stock, settings: StockSettings) -> Iterator[Fact]:
    for name in (None, *settings.scenarios):
        with suppress(UnsupportedError):
            biology = select_biology(stock, settings, name)
            years = f"biology {_span(biology.biology_years)}, selectivity {_span(biology.selectivity_years)}"
            yield "Future" if name is None else f"Scenario {name}", years
            yield from (("Assumption", str(warning)) for warning in biology.warnings)


def _document_facts(settings: StockSettings, languages: Sequence[str]) -> Iterator[Fact]:
    """Reads the analyst's text and compiles the templates. Links to blocks must wait for the results."""
    document = settings.document
    check_keys(document, possible_keys([stage for stage in stages_of(settings) if stage != "selection"]))
    for key, parts in document.own_sections().items():
        for part in parts:
            for code in languages:
                own_blocks(part, code, key)
        yield "Own text", f"{key} ({', '.join(part.position for part in parts)})"
    if overrides := find_overrides(document):
        yield "Templates", ", ".join(overrides)


def _span(values: Ints | None) -> str:
    return "constant" if values is None else "–".join(dict.fromkeys(map(str, values[[0, -1]])))


def _range(values: Floats) -> str:
    known = values[np.isfinite(values)]
    ends = (known.min(), known.max()) if known.size else (None,)
    return " to ".join(dict.fromkeys(map(ENGLISH.number, ends)))
