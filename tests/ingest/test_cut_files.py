"""Each text format, cut at random places, gives the same stock or a message that names the file."""

from dataclasses import fields, is_dataclass
from pathlib import Path
from random import Random

import numpy as np
import pytest

from refpoints.errors import InputError
from tests.ingest import model_files, table_folders, vpa_files
from tests.ingest.stock_synthesis_runs import Run

RESOURCES = Path(__file__).parents[2] / "resources"
AGES = {"fbar_ages": [2, 3]}


def texts(folder, *names):
    return {name: (RESOURCES / folder / name).read_text() for name in names}


def taf(folder):
    table_folders.save_stock(folder)
    return {str(path.relative_to(folder)): path.read_text() + "\n" for path in sorted(folder.glob("*/*.csv"))}


# The files, what `data` names, and the keys.
FORMATS = {
    "Stock Synthesis": (lambda _: {"Report.sso": (run := Run()).report(), **run.side_files()}, ".", {}),
    "ASAP": (
        lambda _: {"run.rdat": model_files.asap(), "run.cor": model_files.correlations()},
        "run.rdat",
        {},
    ),
    "Lowestoft": (lambda _: vpa_files.lowestoft_set(), "index.txt", AGES),
    "PlotMSY": (lambda _: vpa_files.plotmsy_pair(), "srmsymc.dat", AGES),
    "Aberdeen": (lambda _: texts("north_sea_cod", "cod.sen", "cod.sum"), "cod.sen", {}),
    "series": (lambda _: texts("northern_gulf_limits", "series.csv"), "series.csv", {"recruitment_age": 3}),
    "at age": (lambda _: texts("southern_gulf_cod", "1990-95.csv"), "1990-95.csv", {"fbar_ages": [7, 10]}),
    "index": (lambda _: texts("simulated_survey", "survey.csv"), "survey.csv", {}),
    "TAF": (taf, ".", AGES),
}
CUTS = 6


def same(one, other):
    if is_dataclass(one) and is_dataclass(other):
        names = [item.name for item in fields(one) if item.name != "warnings"]
        return all(same(getattr(one, name), getattr(other, name)) for name in names)
    if isinstance(one, np.ndarray):
        return np.shape(other) == one.shape and np.allclose(one, other, rtol=1e-9, atol=0, equal_nan=True)
    if isinstance(one, tuple) and isinstance(other, tuple):
        return len(one) == len(other) and all(map(same, one, other))
    return str(one) == str(other)


@pytest.mark.parametrize("kind", FORMATS)
def test_a_file_that_is_cut_gives_the_same_stock_or_is_named(read, tmp_path, kind):
    make, data, keys = FORMATS[kind]
    files, chance, silent = make(tmp_path), Random(25), []
    vpa_files.save(tmp_path, files)
    whole = read(data, **keys)
    known = set(map(str, whole.warnings))
    for name, text in files.items():
        for at in chance.sample(range(len(text)), CUTS):
            # A CSV file that ends with a whole row is a whole file, of fewer years or ages.
            if name.endswith(".csv") and "\n" in text[at - 1 : at + 1]:
                continue
            (tmp_path / name).write_text(text[:at])
            try:
                stock = read(data, **keys)
                said = name if same(stock, whole) else " ".join(set(map(str, stock.warnings)) - known)
            except InputError as error:
                said = str(error)
            if name.rpartition("/")[2] not in said:
                silent.append((name, text[:at][-20:], said))
        (tmp_path / name).write_text(text)
    assert not silent
