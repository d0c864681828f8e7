"""The registry of formats. The Snakefile imports it, so a reader imports heavy libraries only to read."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from refpoints.errors import InputError
from refpoints.ingest.parsing import r_data, workbook
from refpoints.ingest.parsing.once import once
from refpoints.ingest.parsing.sniff import seems_to_be
from refpoints.ingest.parsing.source import require_file
from refpoints.ingest.raw import Assessment
from refpoints.ingest.readers import (
    aberdeen,
    asap,
    folders,
    lowestoft,
    plotmsy_dat,
    r_objects,
    stock_synthesis,
    survey,
    tables,
)


@dataclass(frozen=True)
class Format:
    """Each function takes the file or folder that `data` names. `files` lists all that `read` opens.

    A format whose files can hold several stocks or sheets has `read_object`, which takes a name too.
    `objects` lists the names of the stocks. A format that always holds one kind of `population` names it, if
    that kind has default methods of its own.
    """

    name: str
    description: str
    recognises: Callable[[Path], bool]
    read: Callable[[Path], Assessment]
    files: Callable[[Path], list[Path]] = lambda path: [path]
    read_object: Callable[[Path, str], Assessment] | None = None
    objects: Callable[[Path], list[str]] = lambda path: []
    population: str | None = None


ABERDEEN = Format(
    "Aberdeen", "an Aberdeen .sen or .sum file", aberdeen.recognises, aberdeen.read, aberdeen.files
)
PLOTMSY = Format(
    "PlotMSY", "PlotMSY's pair of .dat files", plotmsy_dat.recognises, plotmsy_dat.read, plotmsy_dat.files
)
LOWESTOFT = Format(
    "Lowestoft",
    "the index or folder of a set of Lowestoft files",
    lowestoft.recognises,
    lowestoft.read,
    lowestoft.files,
)
CSV = Format(
    "CSV",
    "a CSV file with a header of year, ssb, recruits or of age, f, m, maturity, stock_weight, catch_weight",
    tables.recognises,
    tables.read,
    read_object=tables.read,
    objects=tables.names,
)
CSV_FOLDER = Format(
    "CSV",
    "a folder with one such file of each form",
    folders.recognises_forms,
    folders.read,
    folders.files,
    read_object=folders.read,
)
SAG = Format(
    "SAG",
    "an export of ICES Stock Assessment Graphs",
    tables.recognises_sag,
    tables.read,
    read_object=tables.read,
    objects=tables.names,
)
WORKBOOK = Format(
    "Workbook",
    "a workbook of tables",
    lambda path: (
        workbook.is_workbook(path) and not (survey.recognises(path) or survey.recognises_biomass(path))
    ),
    tables.read,
    read_object=tables.read,
    objects=tables.names,
)
R_DATA = Format(
    "R data",
    "an FLStock, r4ss's list, or a fit of SAM, CCAM, FLSAM, a4a, WHAM, SPiCT or JABBA, in .RData or .rds",
    r_data.is_r_data,
    r_objects.read,
    read_object=r_objects.read_object,
    objects=r_objects.names,
)
ASAP = Format("ASAP", "ASAP's .rdat", asap.recognises, asap.read, asap.files)
FOLDER = Format(
    "Tables",
    "a folder of tables by year and age, such as natage.csv and fatage.csv",
    folders.recognises,
    folders.read,
    folders.files,
    read_object=folders.read,
)
SURVEY = Format(
    "Index CSV",
    "a CSV file with a header of year, index",
    survey.recognises,
    survey.read,
    population="index",
)
BIOMASS = Format(
    "Biomass CSV",
    "one with year, biomass",
    survey.recognises_biomass,
    survey.read_biomass,
    population="biomass",
)
STOCK_SYNTHESIS = Format(
    "Stock Synthesis",
    "the folder or Report.sso of a Stock Synthesis run",
    stock_synthesis.recognises,
    stock_synthesis.read,
    stock_synthesis.files,
)
# The first that recognises a path reads it.
FORMATS = (
    STOCK_SYNTHESIS,
    R_DATA,
    ASAP,
    WORKBOOK,
    SAG,
    ABERDEEN,
    PLOTMSY,
    LOWESTOFT,
    FOLDER,
    SURVEY,
    BIOMASS,
    CSV,
    CSV_FOLDER,
)


@once
def recognise(path: Path) -> Format:
    if not path.is_dir():
        require_file(path)
    for candidate in FORMATS:
        if candidate.recognises(path):
            return candidate
    choices = ", or ".join(candidate.description for candidate in FORMATS)
    raise InputError(
        str(path),
        f"the format is not recognised; this seems to be {seems_to_be(path)}",
        f"Let `data` name {choices}.",
    )
