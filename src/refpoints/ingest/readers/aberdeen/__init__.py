"""A pair of Aberdeen files: the .sen with the biology, and the .sum with the series."""

from dataclasses import replace
from pathlib import Path

from refpoints.errors import InputError
from refpoints.ingest.assemble.catch_components import component_records
from refpoints.ingest.assemble.matrices import Matrix
from refpoints.ingest.parsing.neighbours import files_in, in_any_case
from refpoints.ingest.parsing.source import Cell, require_file
from refpoints.ingest.raw import SPAWNING, Assessment
from refpoints.ingest.readers.aberdeen.sen_file import read_sen
from refpoints.ingest.readers.aberdeen.sum_file import read_sum
from refpoints.ingest.readers.lowestoft.index import indexes_in, read_index
from refpoints.ingest.readers.lowestoft.kinds import identify, listed_tables, seems_to_hold
from refpoints.ingest.readers.lowestoft.table import read_matrix
from refpoints.text import Caveat, note


def recognises(path: Path) -> bool:
    return bool(sens_in(path)) if path.is_dir() else path.suffix.lower() in (".sen", ".sum")


def files(path: Path) -> list[Path]:
    sen, summary = _pair(path)
    return [sen, summary, *spawning_files(sen)]


def read(path: Path) -> Assessment:
    sen, summary = _pair(path)
    ages, estimates = read_sen(sen)
    at_age = component_records(sen, ages, estimates)
    warnings: list[Caveat] = []
    at_age = replace(at_age, columns=at_age.columns | spawning_columns(sen, ages, warnings))
    return replace(read_sum(summary), at_age=at_age, warnings=tuple(warnings))


def sens_in(folder: Path) -> list[Path]:
    return [path for path in files_in(folder) if path.suffix.lower() == ".sen"]


def _pair(path: Path) -> tuple[Path, Path]:
    """The .sen and the .sum, given either of them or their folder."""
    if path.is_dir():
        sens = sens_in(path)
        paired = [sen for sen in sens if in_any_case(path, f"{sen.stem}.sum")] or sens
        if len(paired) > 1:
            raise InputError(str(path), "there are several .sen files", "Name one of them in `data`.")
        path = paired[0]
    is_sen = require_file(path).suffix.lower() == ".sen"
    wanted = path.with_suffix(".sum" if is_sen else ".sen")
    partner = in_any_case(path.parent, wanted.name)
    if partner is None:
        # If the file is not what its name says, that is the fault to report.
        (read_sen if is_sen else read_sum)(path)
        raise InputError(
            str(wanted),
            "there is no such file",
            f"Put the {wanted.suffix} file beside {path.name}, with the same name.",
        )
    return (path, partner) if is_sen else (partner, path)


def spawning_files(sen: Path) -> list[Path]:
    indexes = indexes_in(sen.parent)
    return indexes + (read_index(indexes[0]).files if len(indexes) == 1 else [])


def spawning_columns(sen: Path, ages: range, warnings: list[Caveat]) -> dict[str, list[Cell]]:
    """The last year's shares, as the .sen describes the present."""
    indexes = indexes_in(sen.parent)
    if len(indexes) > 1:
        warnings.append(
            note(
                "several_lowestoft_indexes",
                "There are several Lowestoft indexes beside {file}, so none gave the time of spawning.",
                file=sen.name,
            )
        )
    if len(indexes) != 1:
        return {}
    listed = listed_tables(read_index(indexes[0]).files)
    tables = identify([table for table in listed if seems_to_hold(table) in SPAWNING], warnings)
    columns = {}
    for name in SPAWNING:
        if name in tables:
            columns[name] = _at_ages(read_matrix(tables[name], None, False, warnings), ages, sen)
            warnings.append(
                note(
                    "spawning_time_from_index",
                    "Unless the analyst gave it, the share of {rate} before spawning is the latest in "
                    "{file}, which the index {index} beside {sen} lists.",
                    rate=name[0].upper(),
                    file=tables[name].path.name,
                    index=indexes[0].name,
                    sen=sen.name,
                )
            )
    return columns


def _at_ages(values: Matrix, ages: range, sen: Path) -> list[Cell]:
    row = values.cells[-1]
    if values.ages is None or len({cell.value for cell in row}) == 1:
        return [row[0]] * len(ages)
    if not set(ages) <= set(values.ages):
        raise InputError(
            str(row[0].line.path),
            f"the ages are {values.ages[0]}–{values.ages[-1]}, but {sen.name} has {ages[0]}–{ages[-1]}",
            "Add the missing ages, or move the index out of the folder if it is another stock's.",
        )
    return [row[values.ages.index(age)] for age in ages]
