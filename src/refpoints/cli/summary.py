"""The answer, as a run prints it at its end."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

from rich.console import Console
from rich.table import Table

from refpoints.archive.manifest import altered_files, read_manifest
from refpoints.errors import InputError
from refpoints.measures import unit_words
from refpoints.pipeline.plan import Plan, StockPlan
from refpoints.pipeline.seals import outdated
from refpoints.report import headlines
from refpoints.report.sections.caveats import UNSUPPORTED, serious
from refpoints.tables.reading import StoredResult
from refpoints.tables.result import rounded
from refpoints.text import Caveat

_MOST_CAVEATS = 3


def plain_console() -> Console:
    """Users' text is never read as markup, and a path is never broken across lines."""
    return Console(markup=False, highlight=False, emoji=False)


def print_summary(plan: Plan) -> None:
    """Leave out a stock whose results are out of date, as they are after a dry run."""
    console = plain_console()
    for stock in plan.stocks():
        if "selection" in outdated(stock):
            continue
        stock_id, final = stock.stock_id, StoredResult(stock.folder())
        name = plan.request.stocks[stock_id].name
        console.print(f"\n{name} ({stock_id})" if name else f"\n{stock_id}", style="bold")
        for warning in _grave(final):
            console.print(f"Grave: {warning}", soft_wrap=True)
        if points := final.rows("reference_points"):
            console.print(_points_table(points))
        status = final.rows("status")
        lines = headlines.zone(status) + headlines.risks(status, [row["name"] for row in points])
        for stage, table, worded in _HEADLINES:
            lines += worded(_rows(stock, stage, table))
        lines += headlines.catch(partial(_rows, stock))
        lines += [*_disagreement(final), *_warnings(final), f"Results: {final.folder}"]
        lines += [
            f"{path.name.partition('.')[0].title()}: {path}" for path in stock.documents() if path.exists()
        ]
        if stock.documents():
            lines += _report_warnings(stock.version_folder) + _altered(stock.version_folder)
        console.print("\n".join(lines), soft_wrap=True)


def _rows(stock: StockPlan, stage: str, table: str) -> headlines.Rows:
    return StoredResult(stock.folder(stage)).rows(table) if stage in stock.recipes else []


def _report_warnings(version: Path) -> list[str]:
    with suppress(InputError):
        return [f"Caveat: {text}" for text in read_manifest(version).get("report_warnings", [])]
    return []


def _altered(version: Path) -> list[str]:
    """No run overwrites a published file, so one that was edited can only be named."""
    with suppress(InputError):
        if names := altered_files(version, read_manifest(version)):
            return [
                f"Caveat: {version} is not as it was published: {', '.join(names)}. Move it away and rerun."
            ]
    return []


def _disagreement(final: StoredResult) -> list[str]:
    wide = [row["name"] for row in final.rows("spread") if row["wide"]]
    return [f"Credible estimates disagree widely on {', '.join(wide)}: see comparison.csv"] if wide else []


def _grave(final: StoredResult) -> list[Caveat]:
    """These come before any number."""
    return [warning for warning in serious(final.warnings()) if warning.severity == "grave"]


def _warnings(final: StoredResult) -> list[str]:
    """The gravest of the rest in full, each method that could not run, and where to find them all."""
    if not (warnings := final.warnings()):
        return []
    cautions = [warning for warning in serious(warnings) if warning.severity != "grave"]
    return [
        *(f"Caveat: {text}" for text in cautions[:_MOST_CAVEATS]),
        *(f"Not run: {text}" for text in warnings if text.code == UNSUPPORTED),
        f"All warnings ({len(warnings)}): {final.folder / 'warnings.csv'}",
    ]


def _rule_verdict(verdicts: headlines.Rows) -> list[str]:
    return [
        f"Test of the rule: {row['verdict'].replace('_', ' ')}" + ", a close call" * bool(row["close"])
        for row in verdicts
        if row["option"] == "rule"
    ]


def _rebuilding_verdict(plans: headlines.Rows) -> list[str]:
    verdicts = {
        "can_rebuild": "unfished, the stock is at its target by {deadline}",
        "not_in_time": "even unfished, the stock is not at its target in {deadline}",
        "cannot_rebuild": "even unfished, the stock cannot reach its target",
    }
    return [
        f"Rebuilding: the limit is {'breached' if row['breached'] else 'not breached'}; "
        + (
            verdicts[row["verdict"]].format(**row)
            if row["breached"] or row["verdict"] != "can_rebuild"
            else "no plan is needed"
        )
        for row in plans
    ]


_HEADLINES: list[tuple[str, str, Callable[[headlines.Rows], list[str]]]] = [
    ("productivity", "regimes", headlines.recent_regime),
    ("rule_test", "verdicts", _rule_verdict),
    ("rebuilding", "plan", _rebuilding_verdict),
]


def _points_table(points: headlines.Rows) -> Table:
    table = Table(box=None, pad_edge=False)
    table.add_column("Point", no_wrap=True)
    table.add_column("Value", justify="right", no_wrap=True)
    table.add_column("Unit", no_wrap=True)
    table.add_column("Basis", overflow="fold")
    for row in points:
        value = rounded(row["value"], row["unit"])
        table.add_row(row["name"], str(value), unit_words(row["unit"]), str(row["basis"]))
    return table
