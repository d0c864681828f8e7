"""The public Python names, which docs/python.md describes."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from threading import RLock
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from refpoints.archive.manifest import MANIFEST, package_versions, portable
from refpoints.checksums import checksum, fingerprint
from refpoints.config import StockSettings
from refpoints.config.data import DataFiles, DataSettings
from refpoints.config.errors import suggest
from refpoints.config.keywords import STOCK_ID, as_config_values, checked
from refpoints.config.report import ReportSettings
from refpoints.errors import InputError
from refpoints.ingest.files import input_files
from refpoints.ingest.formats import Format
from refpoints.ingest.parsing.source import require_file
from refpoints.ingest.raw import Assessment
from refpoints.ingest.reading import read_raw, stock_from
from refpoints.pipeline.layout import library_hash
from refpoints.pipeline.opening import Finished, open_finished
from refpoints.registry.frameworks import DECISION_COLUMNS
from refpoints.registry.populations import kind_of
from refpoints.registry.stages import STAGES, stages_of
from refpoints.report import display
from refpoints.report.model import content, context
from refpoints.stages import running
from refpoints.stock import Stock
from refpoints.stock.series_table import series_columns
from refpoints.tables.storage import all_tables
from refpoints.text import Text

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_Place = str | os.PathLike[str]
_TURN = RLock()


@dataclass(frozen=True, repr=False, eq=False)
class StockData:
    """A stock as it was read, to be given to `analyse`. A later change to its files does not reach it."""

    _name: str
    _keys: dict[str, Any]
    _raw: tuple[Format, Assessment]
    _stock: Stock
    _checksums: dict[Path, str]

    def __repr__(self) -> str:
        return display.of_stock(self._name, self._stock).text()

    def _repr_html_(self) -> str:
        return display.of_stock(self._name, self._stock).html()


def read_stock(data: _Place | pd.DataFrame | Mapping[str, Any] | None = None, **keys: Any) -> StockData:
    """Read a stock from a path or a DataFrame, or from several under `series`, `at_age` and `index`.

    The other keywords are the config's data keys, such as `units` and `recruitment_age`.
    """
    files = {key: keys.pop(key) for key in DataFiles.model_fields if key in keys}
    _refuse(keys.keys() & StockSettings.model_fields.keys() - DataSettings.model_fields.keys(), "analyse")
    if isinstance(data, Mapping):
        data = {**data, **files}
    elif files:
        first = "series" if "at_age" in files else "path"
        if data is not None and first in files:
            raise InputError(first, "the first argument gives this too", "Keep one of the two.")
        data = files if data is None else {first: data, **files}
    with as_config_values({"data": data, **keys}) as values:
        settings = checked(values).stocks[STOCK_ID]
        checksums = {path: checksum(path) for path in input_files(settings)}
        with _our_turn():
            raw = read_raw(settings)
            stock = stock_from(*raw, settings)
    name = Path(data).stem if isinstance(data, str | os.PathLike) else getattr(settings.data, "object", None)
    own = settings.model_dump(mode="json", include=set(DataSettings.model_fields), exclude_unset=True)
    return StockData(name or STOCK_ID, own, raw, stock, checksums)


def analyse(stock: StockData, *, threads: int = 1, **keys: Any) -> Analysis:
    """Run the methods and adopt the reference points. The keywords are the config's other keys.

    The numbers do not depend on `threads`.
    """
    if not isinstance(stock, StockData):
        problem = f"this is a {type(stock).__name__}, not a stock"
        raise InputError("stock", problem, "Give `analyse` what `read_stock` returns.")
    if isinstance(threads, bool) or not isinstance(threads, int | np.integer) or threads < 1:
        raise InputError("threads", f"`{threads}` is not allowed here", "Write a whole number from 1.")
    _refuse(keys.keys() & DataSettings.model_fields.keys(), "read_stock")
    with as_config_values(keys) as values:
        report = values.pop("report", {})
        config = checked(stock._keys | values, fitted=kind_of(stock._stock).by_model, report=report)
        settings = config.stocks[STOCK_ID]
        settings = settings.for_population(kind_of(stock._stock))
        files = [scenario.at_age for scenario in settings.scenarios.values() if scenario.at_age]
        files += [path for name in stages_of(settings) for path in STAGES[name].files(settings)]
        files += settings.document.files()
        checksums = stock._checksums | {path: checksum(require_file(path)) for path in files}
        names = portable(settings, checksums)[1]
        with _our_turn():
            whole = stock_from(*stock._raw, settings)
            results = running.analyse(whole, settings, int(threads))
    inputs = {names[path]: digest for path, digest in checksums.items()}
    return Analysis(Finished(context.Dossier(stock._name, whole, settings, results), config.report, inputs))


def load_results(folder: _Place) -> Analysis:
    """Open reports/<stock>/<version> or results/<stock>. Files that were altered are an `InputError`."""
    return Analysis(open_finished(Path(folder).expanduser()))


class Analysis:
    """The results of one stock, from `analyse` or `load_results`. Each table is a copy of your own."""

    def __init__(self, finished: Finished) -> None:
        self._finished, self._analysis = finished, finished.analysis

    @property
    def reference_points(self) -> pd.DataFrame:
        """The adopted points, each with its basis."""
        return self.table("selection", "reference_points")

    @property
    def estimates(self) -> pd.DataFrame:
        """Every method's estimates, with their verdicts."""
        return self.table("selection", "estimates")

    @property
    def status(self) -> pd.DataFrame:
        """Where the stock stands in its last year."""
        return self.table("selection", "status")

    @property
    def decision_table(self) -> pd.DataFrame:
        """Each candidate limit, with the points and the status that would follow. Empty with no choice."""
        if "decision_table" not in self._analysis.selection.tables:
            return pd.DataFrame(columns=list(DECISION_COLUMNS))
        return self.table("selection", "decision_table")

    @property
    def warnings(self) -> pd.DataFrame:
        """Every assumption and caveat."""
        return self.table("selection", "warnings")

    def table(self, stage: str, name: str) -> pd.DataFrame:
        """What a run writes as <stage>/<name>.csv. The tables above those folders are of `selection`."""
        result = _chosen(self._analysis.results, stage, "stage")
        tables = all_tables(result)
        if stage == "selection":
            stock = self._analysis.stock
            tables["series"] = pd.DataFrame(series_columns(stock.series, stock.ssb_measure))
        table = _chosen(tables, name, "table").reset_index(drop=True)
        return pd.DataFrame({column: _plain(table[column]) for column in table})

    @property
    def figures(self) -> list[str]:
        """The names of the report's figures, in its order."""
        return list(self._figures)

    def figure(self, name: str, language: str = "en") -> Figure:
        """A new matplotlib figure, as the report shows it."""
        from refpoints.report.plotting.canvas import draw_figure

        (code,) = self._report_settings(languages=[language]).languages
        with _our_turn():
            return draw_figure(_chosen(self._figures, name, "figure").draw, self._analysis.language(code))

    def write_report(
        self, folder: _Place, formats: Sequence[str] | None = None, languages: Sequence[str] | None = None
    ) -> list[Path]:
        """Write report.<language>.<format> in the folder, and return the paths."""
        return self._write("report", folder, formats, languages)

    def write_summary(
        self, folder: _Place, formats: Sequence[str] | None = None, languages: Sequence[str] | None = None
    ) -> list[Path]:
        """Write the report's first page alone, as summary.<language>.<format>, and return the paths."""
        return self._write("summary", folder, formats, languages)

    def _write(
        self, document: str, folder: _Place, formats: Sequence[str] | None, languages: Sequence[str] | None
    ) -> list[Path]:
        from refpoints.report.build import write_report

        report = self._report_settings(formats=formats, languages=languages)
        target, of = Path(folder).expanduser(), self._analysis
        if (target / MANIFEST).exists():
            raise InputError(str(target), "a report version is never written to", "Name another folder.")
        try:
            with _our_turn():
                return write_report(
                    of.stock_id,
                    of.stock,
                    of.settings,
                    of.results,
                    report,
                    self._provenance,
                    target,
                    documents=[document],
                )
        except OSError as error:
            problem = f"the report cannot be written ({error.strerror})"
            raise InputError(str(target), problem, "Name a folder that you can write to.") from None

    def __repr__(self) -> str:
        return display.of_analysis(self._analysis).text()

    def _repr_html_(self) -> str:
        return display.of_analysis(self._analysis).html()

    def _report_settings(self, **given: Any) -> ReportSettings:
        given = {key: [item] if isinstance(item, str) else item for key, item in given.items()}
        with as_config_values({key: item for key, item in given.items() if item is not None}) as values:
            # A config may ask for no documents, but this call asks for some.
            usual = {key: item for key, item in self._finished.report.model_dump().items() if item}
            return checked({"data": "."}, report=usual | values).report

    @cached_property
    def _figures(self) -> dict[str, content.Figure]:
        from refpoints.report.document import compose

        document = compose(self._analysis, self._provenance)
        blocks = content.walk([*document.sections, *document.appendices])
        return {item.key.removeprefix("figure-"): item for item in blocks if isinstance(item, content.Figure)}

    @cached_property
    def _provenance(self) -> Mapping[str, Any]:
        """Only a published version can be verified, so no other report may pass for one."""
        settings, inputs = self._analysis.settings, self._finished.inputs
        mark = fingerprint(portable(settings, [])[0].model_dump(mode="json"), inputs, library_hash())
        own = {"version": f"draft-{mark}", "seed": settings.seed, "inputs": inputs}
        return self._finished.manifest or own | {"packages": package_versions()}


@contextmanager
def _our_turn() -> Iterator[None]:
    """A call changes the BLAS threads, matplotlib's settings and the recursion limit for the whole process.

    So calls take turns. Otherwise one would take another's change for the caller's, and put it back for good.
    """
    # SciPy has a BLAS of its own, which must be loaded first.
    import scipy.linalg  # noqa: F401

    # One thread, as in the command, for the same last bits.
    with _TURN, threadpool_limits(1):
        yield


def _refuse(keys: Iterable[str], owner: str) -> None:
    if names := ", ".join(sorted(keys)):
        raise InputError(names, f"this belongs to `{owner}`", "Give it there.")


def _chosen(known: Mapping[str, Any], name: str, kind: str) -> Any:
    if name not in known:
        cure = suggest(str(name), known) if known else "It has none."
        raise InputError(str(name), f"this analysis has no such {kind}", cure)
    return known[name]


def _plain(column: pd.Series) -> pd.Series:
    """As its CSV file has it, whether the column was computed or read: no `Text`, and no infinity."""
    values = column.tolist()
    if column.dtype.kind == "f":
        return column.where(np.isfinite(column))
    if any(isinstance(value, str | Text) for value in values):
        return pd.Series([str(value) if isinstance(value, str | Text) else "" for value in values])
    if all(value is None or isinstance(value, bool | np.bool_) for value in values):
        verdicts = column.name != "reason" and bool(values)
        return pd.Series(values, dtype="boolean") if verdicts else pd.Series([""] * len(values), dtype=str)
    return pd.to_numeric(column)
