import shutil

import numpy as np
import pytest
from pytest import approx

from refpoints.config import StockSettings
from refpoints.errors import InputError
from refpoints.ingest.files import input_files
from tests.caveats import warned
from tests.ingest.vpa_files import MATURITY, WEIGHT, F, N, lowestoft_set, save, table

SSB = (N * WEIGHT * MATURITY * np.exp(-F * np.array([[0.1], [0.2], [0.3], [0.4]]) - 0.1)).sum(axis=1)


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "set").mkdir()
    save(tmp_path / "set", lowestoft_set())
    return tmp_path / "set"


@pytest.fixture
def stock(read, folder):
    return lambda data="set": read(data, fbar_ages=[2, 3])


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new, 1))


@pytest.mark.parametrize("data", ["set", "set/index.txt"])
def test_all_four_data_format_codes_give_the_ssb(stock, data):
    assert stock(data).series.ssb == approx(SSB)
    assert stock(data).at_age.catch_weight[0] == approx(WEIGHT * 1.2)


def test_codes_tell_the_tables_without_an_index_or_names(folder, stock):
    (folder / "index.txt").unlink()
    for i, path in enumerate(sorted(folder.iterdir())):
        path.rename(folder / f"table{i}.dat")
    assert stock().series.ssb == approx(SSB)


def test_an_index_may_have_any_order_case_and_windows_paths(folder, stock):
    (folder / "Run 1").mkdir()
    (folder / "n.txt").rename(folder / "Run 1" / "N.TXT")
    names = [name.upper() for name in lowestoft_set() if name not in ("n.txt", "index.txt")]
    save(folder, {"index.txt": "\n".join(["Stock", "1", r".\run 1\n.txt  results", "****", *names[::-1]])})
    assert stock().series.ssb == approx(SSB)


def test_a_copy_of_the_listed_files_reads_the_same(folder, stock, tmp_path):
    edit(folder / "index.txt", "f.txt\nn.txt", "fleet.txt\nlost.txt")
    save(folder, {"fleet.txt": "Surveys\n101\n", "notes.txt": "Not used"})
    (tmp_path / "copy").mkdir()
    for path in input_files(StockSettings(data=folder)):
        shutil.copy(path, tmp_path / "copy")
    assert stock("copy").series.ssb == approx(SSB)
    assert stock("copy").warnings == stock().warnings
    assert warned(stock(), "file_not_in_index", files=["f.txt", "n.txt"])
    assert warned(stock(), "listed_file_missing", files=["lost.txt"])


@pytest.mark.parametrize("entry", ["../n.txt", r"..\n.txt", r"C:\vpa\n.txt", "{outside}", "link.txt"])
def test_an_entry_outside_the_folder_is_refused(folder, stock, entry):
    outside = (folder / "n.txt").rename(folder.parent / "n.txt")
    (folder / "link.txt").symlink_to(outside)
    edit(folder / "index.txt", "\nn.txt", "\n" + entry.format(outside=outside))
    with pytest.raises(InputError, match=r"index\.txt, line 11: .*outside.*Copy the file into"):
        stock()


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("300.0\n", "300.0  # revised in 2004\n"),
        ("300.0\n", "300.0 2001\n"),
        ("600.0 ", "600.0\n"),
        ("380.0\n", "380.0\n1 2 3\n"),
        ("1000.0 600.0 300.0", "1 000;600;300"),
        ("1 3\n", "1 3+\n"),
    ],
)
def test_remarks_wrapped_rows_and_extra_years_change_nothing(folder, stock, old, new):
    edit(folder / "n.txt", old, new)
    assert stock().series.ssb == approx(SSB)


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("n.txt", "600.0 ", "", "line 6: the row has 2 values"),
        ("n.txt", "1 3\n", "1 2\n", "line 6: the row has 3 values"),
        ("n.txt", "2001 2004", "2000 2004", "call for 5 rows, but there are 4"),
        ("n.txt", "2001 2004", "2001 9004", "the limit is 500"),
        ("natmor.txt", "\n3\n", "\n4\n", "line 5: the data-format code is 4"),
        ("mprop.txt", "2001 2004\n", "", "mprop.txt: the name is that of a Lowestoft table"),
        ("f.txt", "Stock", "harvest (units : hr )", "harvest rates"),
    ],
)
def test_a_fault_is_named(folder, stock, name, old, new, message):
    edit(folder / name, old, new)
    with pytest.raises(InputError, match=message):
        stock()


def test_a_header_copied_from_another_table_yields_to_the_name(folder, stock):
    edit(folder / "mprop.txt", "1 8", "1 7")
    assert stock().series.ssb == approx(SSB)
    assert warned(stock(), "file_read_by_name", file="mprop.txt", column="m_before_spawning")


def test_swapped_codes_are_refused_unless_the_titles_settle_them(folder, stock):
    edit(folder / "fprop.txt", "1 7", "1 8")
    edit(folder / "mprop.txt", "1 8", "1 7")
    with pytest.raises(InputError, match="code, 8, stands for m_before_spawning"):
        stock()
    edit(folder / "fprop.txt", "Stock", "Proportion of F before spawning")
    edit(folder / "mprop.txt", "Stock", "Proportion of M before spawning")
    assert stock().series.ssb == approx(SSB)


def test_discards_split_the_catch(folder, stock):
    (folder / "index.txt").unlink()
    save(folder, {"a.txt": table(22, 1, N * F / 6), "b.txt": table(23, 2, WEIGHT * 400, "(grams)")})
    at_age = stock().at_age
    assert at_age.landed_fraction == approx(0.75)
    assert at_age.landings_weight[0] == approx(WEIGHT * 1.2)
    assert at_age.catch_weight[0] == approx(WEIGHT)


def test_a_set_of_inputs_alone_is_explained(folder, stock):
    for name in ("f.txt", "n.txt", "index.txt"):
        (folder / name).unlink()
    with pytest.raises(InputError, match=r"fishing mortality \(index code 12\) or stock numbers.*results"):
        stock()


def test_an_index_beside_a_sen_gives_the_last_years_spawning_time(cod, read):
    save(cod.parent, lowestoft_set())
    stock = read(cod)
    assert (stock.at_age.f_before_spawning == 0.4).all() and (stock.at_age.m_before_spawning == 0.5).all()
    assert warned(stock, "spawning_time_from_index", file="fprop.txt", index="index.txt", sen="cod.sen")
    assert cod.with_name("mprop.txt") in input_files(StockSettings(data=cod))
    assert (read(cod, f_before_spawning=0).at_age.f_before_spawning == 0).all()
