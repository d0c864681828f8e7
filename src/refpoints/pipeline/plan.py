"""What each result of a stock must be made from.

The config, the data and the library give each job a recipe, and the rules take their inputs and params from
it. Where someone has written anything else in a rule, the rule has the last word.
"""

import functools
import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

from refpoints.archive.manifest import portable
from refpoints.checksums import checksum, fingerprint
from refpoints.config import StockSettings
from refpoints.config.report import DOCUMENTS, formats_of
from refpoints.errors import InputError
from refpoints.pipeline.layout import Layout, library_hash
from refpoints.pipeline.request import Request, files_of
from refpoints.registry.stages import MAIN_METHODS, STAGES, is_required, stages_of
from refpoints.stages.own_settings import INGEST_KEYS, own_settings


@dataclass(frozen=True)
class Recipe:
    """One job's `params`, and their `mark`: a hash that does not depend on where the files are.

    `upstream` are the jobs whose results it reads. `sources` are the user's files that it reads, and `data`
    their checksums, both by their names in a report. `added` are inputs that only its rule names.
    A job with a `fault` only fails with it, so that one stock's missing file does not stop the others.
    """

    params: dict[str, Any]
    mark: str
    code: str
    upstream: list[str]
    sources: dict[str, Path] = field(default_factory=dict)
    data: dict[str, str] = field(default_factory=dict)
    added: list[Path] = field(default_factory=list)
    fault: InputError | None = None
    # The settings that `mark` is the hash of. The seal keeps them, so that results open without a config.
    keys: dict[str, Any] = field(default_factory=dict)


class Written(NamedTuple):
    """What its rule gives a job."""

    inputs: list[Path]
    params: dict[str, Any]


@dataclass(frozen=True)
class StockPlan:
    """`recipes` has each job after those that it builds on. The mark of `report` is the report's version."""

    stock_id: str
    layout: Layout
    recipes: dict[str, Recipe]

    def folder(self, stage: str = "selection") -> Path:
        return self.layout.results(self.stock_id, stage)

    def seal(self, stage: str) -> Path:
        return self.layout.seal(self.stock_id, stage)

    @property
    def version_folder(self) -> Path:
        return self.layout.reports / self.stock_id / self.recipes["report"].mark

    def documents(self) -> list[Path]:
        """The files of this version's summary page and report, whether or not they exist yet."""
        if "report" not in self.recipes:
            return []
        report = self.recipes["report"].params["settings"]["report"]
        names = (
            f"{document}.{language}.{kind}"
            for document in reversed(DOCUMENTS)
            for language in report["languages"]
            for kind in formats_of(document, report["formats"])
        )
        return [self.version_folder / name for name in dict.fromkeys(names)]


def whole_stage(name: str) -> str:
    return name.partition("-part")[0]


def can_be_input(path: Path) -> bool:
    """Snakemake reads braces in a name as wildcards, so such a file is watched by its checksum alone."""
    return not re.search("[{}]", str(path))


class Plan:
    """The plan of each stock, made when it is first asked for. Making one changes nothing on disk.

    `rules` says what is written for the job that makes a seal, if that is known.
    """

    def __init__(
        self,
        request: Request,
        root: Path = Path(),
        rules: Callable[[Path], Written | None] = lambda seal: None,
    ) -> None:
        self.request, self.layout, self._rules = request, Layout(root), rules
        self._stocks: dict[str, StockPlan] = {}
        # Many stocks may share one large file.
        self._checksum = functools.cache(checksum)
        self._files = functools.cache(self._find_files)
        self.configured = functools.cache(self._configured)

    def __getitem__(self, stock_id: str) -> StockPlan:
        if stock_id not in self._stocks:
            self._stocks[stock_id] = StockPlan(stock_id, self.layout, self._recipes(stock_id))
        return self._stocks[stock_id]

    def stocks(self) -> list[StockPlan]:
        return [self[stock_id] for stock_id in self.request.stocks]

    def _find_files(
        self, stock_id: str
    ) -> tuple[dict[str, list[Path]], StockSettings, dict[Path, str], InputError | None]:
        """Each job's files, the settings and names that a report would store, and any missing file."""
        settings = self.request.stocks[stock_id]
        try:
            files, fault = files_of(settings), None
        except InputError as error:
            files, fault = {}, error
        return files, *portable(settings, (path for paths in files.values() for path in paths)), fault

    def _configured(self, stock_id: str, job: str) -> Recipe:
        """The recipe that the config calls for."""
        settings, stage = self.request.stocks[stock_id], whole_stage(job)
        files, moved, names, fault = self._files(stock_id)
        paths = list(names) if job == "report" else files.get(stage, [])
        sources, code = {names[path]: path for path in paths}, library_hash()
        data = {name: self._checksum(sources[name]) for name in sorted(sources)}
        params: dict[str, Any]
        if job == "report":
            report, stocks = self.request.config.report, {stock_id: moved.model_dump(mode="json")}
            resolved = {"seed": settings.seed, "report": report.model_dump(mode="json"), "stocks": stocks}
            copies = {name: (path.as_posix(), data[name]) for name, path in sources.items()}
            params, mark = {"settings": resolved, "copies": copies}, fingerprint(resolved, data, code)
            return Recipe(params, mark, code, ["ingest", *stages_of(settings)], sources, data)
        keys = INGEST_KEYS if job == "ingest" else STAGES[stage].all_keys()
        params, placeless = {"settings": own_settings(settings, keys)}, own_settings(moved, keys)
        mark = fingerprint(placeless, is_required(stage, settings))
        if job == "ingest":
            return Recipe(params, mark, code, [], sources, data, fault=fault, keys=placeless)
        upstream, parts = ["ingest", *STAGES[stage].needs(settings)], _parts(stage, settings)
        if job in parts:
            params["part"] = parts.index(job), len(parts)
        else:
            upstream += parts
        if job in MAIN_METHODS:
            params["required"] = is_required(job, settings)
        return Recipe(params, mark, code, upstream, sources, data, keys=placeless)

    def _recipes(self, stock_id: str) -> dict[str, Recipe]:
        settings, report = self.request.stocks[stock_id], self.request.config.report
        jobs = ["ingest", *(job for stage in STAGES for job in (stage, *_parts(stage, settings)))]
        places = (self.layout.product, self.layout.seal)
        maker = {place(stock_id, job): job for job in jobs for place in places}
        recipes: dict[str, Recipe] = {}

        def add(job: str, later: tuple[str, ...] = ()) -> None:
            # A circle is for Snakemake to report.
            if job not in recipes and job not in later:
                recipe, written = self.configured(stock_id, job), self._rules(self.layout.seal(stock_id, job))
                recipe = _as_written(recipe, written, maker) if written else recipe
                for need in recipe.upstream:
                    add(need, (*later, job))
                recipes[job] = recipe

        for job in ["ingest", *stages_of(settings)]:
            add(job)
        if report.formats and report.languages:
            add("report")
            recipes["report"] = self._after_edits(stock_id, recipes)
        return recipes

    def _after_edits(self, stock_id: str, recipes: dict[str, Recipe]) -> Recipe:
        """An edited rule makes a new version, or none if the version's config and files would be untrue."""
        report = recipes["report"]
        for job, recipe in recipes.items():
            usual = self.configured(stock_id, job)
            if job == "report" or recipe.mark == usual.mark:
                continue
            report = replace(report, mark=fingerprint(report.mark, recipe.mark))
            if recipe.added or recipe.params.get("settings") != usual.params["settings"]:
                problem = "its rule gives it other settings or files than the config that a report stores"
                cure = "Make the change in the config, or ask for no report with `report: {formats: []}`."
                report = replace(report, fault=InputError(f"job {job}", problem, cure))
        return report


def _parts(stage: str, settings: StockSettings) -> list[str]:
    count = STAGES[stage].parts(settings)
    return [f"{stage}-part{number + 1}" for number in range(count) if count > 1]


def _as_written(usual: Recipe, written: Written, maker: dict[Path, str]) -> Recipe:
    """`maker` gives the job behind each of the stock's own results."""
    upstream = list(dict.fromkeys(maker[path] for path in written.inputs if path in maker))
    files = {path.absolute(): path for path in written.inputs if path not in maker}
    sources = {
        name: path
        for name, path in usual.sources.items()
        if path.absolute() in files or not can_be_input(path)
    }
    known = {path.absolute() for path in sources.values()}
    added = [path for place, path in files.items() if place not in known]
    if (written.params, upstream, sources, added) == (usual.params, usual.upstream, usual.sources, []):
        return usual
    settings = written.params.get("settings", {})
    return replace(
        usual,
        params=written.params,
        mark=fingerprint(usual.mark, repr(written)),
        upstream=upstream,
        sources=sources,
        data={name: digest for name, digest in usual.data.items() if name in sources},
        added=added,
        keys=usual.keys if settings == usual.params["settings"] else settings,
    )
