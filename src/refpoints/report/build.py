"""Write a stock's report in each format and language."""

import warnings
from collections.abc import Callable, Collection, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import Any

from refpoints.config import StockSettings
from refpoints.config.report import SUMMARY, ReportSettings, formats_of
from refpoints.report.document import compose
from refpoints.report.model.authoring import personalise
from refpoints.report.model.content import Code, unpaired
from refpoints.report.model.context import Dossier
from refpoints.report.render.edition import Edition, ShortEdition
from refpoints.report.render.fonts import lacking_letters
from refpoints.report.render.templating import Overrides, find_overrides, sets_pairs
from refpoints.stock import Stock
from refpoints.tables import Result
from refpoints.tables.storage import all_tables
from refpoints.text import Caveat


def write_report(
    stock_id: str,
    stock: Stock,
    settings: StockSettings,
    results: Mapping[str, Result],
    report: ReportSettings,
    provenance: Mapping[str, Any],
    folder: Path,
    threads: int = 1,
    warn: Callable[[Caveat], None] = lambda caveat: warnings.warn(str(caveat), stacklevel=5),
    documents: Collection[str] = ("report",),
) -> list[Path]:
    """Write <document>.<language>.<format>, for the `report` or its `summary` page or both.

    The same arguments give the same bytes, on any number of threads.
    `provenance` has `version`, `seed`, `packages` {name: version} and `inputs` {name: SHA-256}. `warn` is
    told of a warning about the documents themselves, which also stands on their title page.
    """
    written: list[Path] = []
    if not report.formats:
        return written
    overrides = find_overrides(settings.document)
    folder.mkdir(parents=True, exist_ok=True)
    for code in dict.fromkeys(report.languages):
        analysis = Dossier(stock_id, stock, settings.worded_in(code), results)
        document, language = compose(analysis, provenance), analysis.language(code)
        document = personalise(document, settings.document, code)
        if not sets_pairs(overrides):
            document = replace(document, sections=[*map(unpaired, document.sections)])
        if caveat := lacking_letters(document):
            warn(caveat)
            document = replace(document, imprint=[*document.imprint, caveat])
        edition = Edition(document, language)
        files: dict[Path, Edition] = {}
        for name in documents:
            shown = ShortEdition(edition, Code(str(provenance["version"]))) if name == SUMMARY else edition
            files |= {
                folder / f"{name}.{code}.{suffix}": shown for suffix in formats_of(name, report.formats)
            }
        _write(files, overrides, results, threads)
        written += files
    return written


def _write(
    files: Mapping[Path, Edition], overrides: Overrides, results: Mapping[str, Result], threads: int
) -> None:
    """Typst takes longest and leaves Python free, so it sets the first PDF beside the other work.

    It also remembers what it has set. So it sets the text once with blank figures, while they are drawn.
    """

    def write(path: Path) -> None:
        path.write_bytes(_render(path.suffix[1:], files[path], overrides, results))

    first = next((path for path in files if path.suffix == ".pdf"), None)
    if first is None or threads == 1:
        for path in files:
            write(path)
        return
    with ThreadPoolExecutor(1) as beside:
        beside.submit(import_module("refpoints.report.render.pdf").rehearsal(files[first], overrides))
        # Matplotlib's style is global, so only this thread may draw.
        _ = files[first].drawings
        setting = beside.submit(write, first)
        for path in files:
            if path != first:
                write(path)
        setting.result()


def _render(suffix: str, edition: Edition, overrides: Overrides, results: Mapping[str, Result]) -> bytes:
    """A format's module, and so its library, is imported only when the format is asked for."""
    render = getattr(import_module(f"refpoints.report.render.{suffix}"), f"render_{suffix}")
    return render(edition, all_tables(results["selection"]) if suffix == "xlsx" else overrides)
