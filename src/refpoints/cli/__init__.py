"""The commands. Each imports what it needs when it is called, so that all start quickly."""

import codecs
import io
import os
import sys
import unicodedata
from importlib.metadata import version
from pathlib import Path
from typing import Annotated

import typer

from refpoints.errors import InputError, refused_by_system
from refpoints.pipeline.workers import loading
from refpoints.registry.frameworks import FRAMEWORKS
from refpoints.threads import ONE_BLAS_THREAD

_PLAIN = {"−": "-", "–": "-", "→": "->", "≥": ">=", "≤": "<=", "×": "x", "σ": "sigma", "ρ": "rho", "∞": "inf"}
app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)

ConfigFile = Annotated[Path, typer.Option("--config", metavar="FILE", help="The config file.")]
Stocks = Annotated[
    list[str] | None, typer.Option("--stock", metavar="ID", help="Only this stock. May be repeated.")
]
Version = Annotated[Path, typer.Argument(metavar="REPORT_DIR", help="A folder reports/<stock>/<version>.")]
_CONFIG = Path("config.yaml")


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"refpoints {version('refpoints')}")
        raise typer.Exit


@app.callback()
def _options(
    _: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Precautionary reference points and a research document from a fish stock assessment."""


@app.command()
def run(
    snakemake_args: Annotated[
        list[str] | None, typer.Argument(metavar="[-- SNAKEMAKE ARGS]", help="Passed on to Snakemake.")
    ] = None,
    config: ConfigFile = _CONFIG,
    stock: Stocks = None,
    cores: Annotated[int | None, typer.Option(min=1, metavar="N", help="Cores to use. Default: all.")] = None,
    profile: Annotated[
        str | None, typer.Option(metavar="NAME", help="local, slurm, cluster, or your own Snakemake profile.")
    ] = None,
    account: Annotated[str | None, typer.Option(metavar="NAME", help="The cluster's account.")] = None,
    partition: Annotated[
        str | None, typer.Option("--partition", "--queue", metavar="NAME", help="The partition or queue.")
    ] = None,
    qos: Annotated[str | None, typer.Option(metavar="NAME", help="SLURM's quality of service.")] = None,
    constraint: Annotated[
        str | None, typer.Option(metavar="FEATURES", help="The features that SLURM's nodes must have.")
    ] = None,
    scheduler: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="For --profile cluster: pbs, torque, sge, lsf or slurm."),
    ] = None,
) -> None:
    """Build results/ and reports/ in the working directory, and print the reference points."""
    from refpoints.pipeline.workers import WORKERS

    # It warms up while Snakemake starts. With a profile or other arguments, the jobs may not be local.
    if not profile and not snakemake_args:
        WORKERS.start_one()
    from refpoints.pipeline.compiling import start_compiling

    # Other arguments may ask only for a look at the workflow.
    if not snakemake_args and (cores or os.cpu_count() or 1) > 1:
        start_compiling()
    with loading():
        from refpoints.cli.profiles import choose_site
        from refpoints.cli.run import run_workflow

    choose_site(
        profile, account=account, partition=partition, qos=qos, constraint=constraint, scheduler=scheduler
    )
    raise typer.Exit(run_workflow(config, stock or [], cores, profile, snakemake_args or []))


@app.command()
def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where the analysis will be.")],
    example: Annotated[str | None, typer.Option(metavar="ID", help="Copy this example stock.")] = None,
    data: Annotated[
        Path | None, typer.Option("--from", metavar="DATA", help="Write a config for this file or folder.")
    ] = None,
    framework: Annotated[
        str | None,
        typer.Option(metavar="NAME", help=f"Whose rules apply: {', '.join(FRAMEWORKS)}. Default: dfo."),
    ] = None,
) -> None:
    """Start an analysis with a short, commented config."""
    from refpoints.cli.init import start_analysis

    start_analysis(folder, example, data, framework)


@app.command()
def check(config: ConfigFile = _CONFIG, stock: Stocks = None) -> None:
    """Validate the config and the data, and show what was understood."""
    from refpoints.cli.check import check_stocks

    check_stocks(config, stock or [])


@app.command()
def verify(
    folder: Version,
    tolerance: Annotated[
        float, typer.Option(min=0, help="Largest relative difference that still agrees.")
    ] = 0.005,
) -> None:
    """Check a report version's files, rebuild its results from them alone, and compare."""
    from refpoints.cli.verify import verify_version

    raise typer.Exit(0 if verify_version(folder, tolerance, os.cpu_count() or 1) else 1)


@app.command()
def diff(old: Version, new: Version) -> None:
    """Show which inputs and settings differ between two report versions, and how far each point moved."""
    from refpoints.cli.diff import diff_versions

    diff_versions(old, new)


@app.command()
def profile(
    name: Annotated[str, typer.Argument(metavar="NAME", help="local, slurm or cluster.")],
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A new folder for the copy.")],
) -> None:
    """Copy a bundled profile, to edit for your site."""
    from refpoints.cli.profiles import copy_profile

    copy_profile(name, folder)


def _nearest(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    letters = (
        _PLAIN.get(letter)
        or unicodedata.normalize("NFKD", letter.replace("⁻", "^-")).encode("ascii", "ignore").decode()
        for letter in error.object[error.start : error.end]
    )
    return "".join(letter or "?" for letter in letters), error.end


def _tolerate_any_console() -> None:
    """A letter that the console lacks, as when Windows redirects output, is written as the nearest it has."""
    codecs.register_error("nearest", _nearest)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="nearest")


def main() -> None:
    os.environ.update(ONE_BLAS_THREAD)
    _tolerate_any_console()
    try:
        app(prog_name="refpoints")
    except InputError as error:
        sys.exit(f"Error: {error}")
    except OSError as error:
        sys.exit(f"Error: {refused_by_system(error)}")
