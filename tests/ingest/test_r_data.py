"""R's serialisation, written here word by word from R Internals, section 1.8."""

import bz2
import contextlib
import gzip
import lzma
import os
import random
import struct

import numpy as np
import pytest

from refpoints.errors import InputError
from refpoints.ingest.parsing import r_data, r_data_stream
from refpoints.ingest.parsing.bounds import zstd
from refpoints.ingest.parsing.r_data_text import read_text_value
from tests.ingest import r_files

NIL, NA = 254, -(2**31)


def text(value):
    return [9, len(value.encode()), value]


def symbol(name):
    return [1, *text(name)]


def strings(*values):
    return [16, len(values), *(word for value in values for word in text(value))]


def pairs(**values):
    return [*(word for name, value in values.items() for word in [0x402, *symbol(name), *value]), NIL]


def with_attributes(value, **attributes):
    return [value[0] | 0x200, *value[1:], *pairs(**attributes)]


def altrep(name, state):
    return [238, 2, *symbol(name), 2, *symbol("base"), 2, 13, 1, 13, NIL, *state, NIL]


def encoded(words, form="X", workspace=True):
    """Whole numbers, floats, text, and bytes for a raw vector."""

    def binary(word):
        if isinstance(word, str | bytes):
            return word.encode() if isinstance(word, str) else word
        return struct.pack({"X": ">", "B": "<"}[form] + ("i" if isinstance(word, int) else "d"), word)

    def line(word):
        if isinstance(word, bytes):
            return "".join(f"{byte:02x}\n" for byte in word).encode()
        if isinstance(word, str):
            word = "".join(chr(byte) if 32 < byte < 127 else f"\\{byte:03o}" for byte in word.encode())
        return f"{'NA' if word == NA else word}\n".encode()

    words = [3, 0x40400, 0x30500, 5, "UTF-8", *words]
    return (
        f"RD{form}3\n".encode() * workspace
        + f"{form}\n".encode()
        + b"".join(map(line if form == "A" else binary, words))
    )


# A shared call with attributes, its second use, and bytecode within bytecode.
CALL = [244, 0, 240, *pairs(line=[13, 1, 7]), NIL, 0, *symbol("f"), 2, NIL, 0, 14, 1, 2.0, 0, NIL]
BYTECODE = [21, 2, 13, 2, 12, 1, 3, *CALL, 243, 0, 21, 13, 1, 12, 1, 16, *strings("inner")]
# In order, the references are: fit 1, line 2, f 3, the namespace 4, the environment 5, the pointer 6, self 7.
FIT = [19, 8, 0x403, 250, NIL, *BYTECODE, 249, 0, 1, *text("TMB"), 4, 0, 253, NIL, NIL, NIL, 22, NIL, NIL]
FIT += [24, 3, b"\0\n\xff", 8, 3, "sum", 15, 1, 1.0, 2.0, 0x402, *symbol("self"), 0x5FF, NIL]
WORKSPACE = pairs(
    fit=FIT,
    # Its attribute is named by a reference to the symbol `self`.
    slots=[0x219, 0x402, 0x7FF, *strings("l’été 1", ""), NIL],
    counts=[13, 3, 4, NA, 6],
    years=altrep("compact_intseq", [14, 3, 3.0, 2001.0, 1.0]),
    labels=altrep("deferred_string", [2, *altrep("compact_intseq", [14, 3, 2.0, 1.0, 1.0]), 13, 1, 0]),
    sorted=altrep("wrap_real", [19, 2, 14, 2, 0.5, 1.5, 13, 2, 1, 1]),
    huge=altrep("compact_realseq", [14, 3, 1e15, 1.0, 1.0]),
)


@pytest.mark.parametrize(
    ("form", "compress"),
    [("X", gzip.compress), ("X", lzma.compress), ("X", zstd.compress), ("B", bz2.compress), ("A", bytes)],
)
def test_data_that_follow_code_environments_and_pointers_are_read(write, form, compress):
    path = write(compress(encoded(WORKSPACE, form)), "all.RData")
    found = r_data.read_variables(path)
    assert r_data.is_r_data(path)
    assert found["slots"].labels("self") == ["l’été 1", ""]
    np.testing.assert_array_equal(found["counts"].numbers(), [4, np.nan, 6])
    assert found["years"].numbers().tolist() == [2001, 2002, 2003]
    assert found["labels"].strings() == ["1", "2"]
    assert found["sorted"].numbers().tolist() == [0.5, 1.5]


@pytest.mark.parametrize("form", "XBA")
@pytest.mark.slow
def test_any_damage_gives_values_or_our_own_error(write, form):
    whole, chance, refused = encoded(WORKSPACE, form), random.Random(14), 0
    for _ in range(300):
        at = chance.randrange(len(whole))
        path = write(whole[:at] + chance.randbytes(chance.randrange(5)) + whole[at + chance.randrange(5) :])
        try:
            assert isinstance(r_data.read_variables(path), dict)
        except InputError:
            refused += 1
    assert refused > 100


def test_a_file_that_is_cut_short_is_refused(write):
    whole = encoded(WORKSPACE)
    for size in range(20, len(whole), 7):
        with pytest.raises(InputError, match="cut short"):
            r_data.read_variables(write(whole[:size]))


def test_deep_nesting_is_refused_by_its_limit_and_a_long_workspace_is_not(write):
    with pytest.raises(InputError, match="nested more than 2,000 deep"):
        r_data.read_variables(write(encoded([19, 1] * 2100 + [NIL], workspace=False)))
    assert len(r_data.read_variables(write(encoded(pairs(**{f"x{i}": [NIL] for i in range(2100)}))))) == 2100


@pytest.mark.parametrize(("code", "things"), [(19, "objects"), (16, "texts")])
def test_a_vector_that_declares_too_many_elements_is_refused_before_any_is_read(write, code, things):
    with pytest.raises(InputError, match=f"passes a limit: it holds more than .* {things}"):
        r_data.read_variables(write(encoded([code, 11_000_000], workspace=False)))


@pytest.mark.parametrize(("form", "order"), [("X", ">"), ("B", "<")])
def test_integer64_gives_its_whole_numbers(write, form, order):
    bits = struct.pack(f"{order}3q", 227_823, -5, -(2**63))
    path = write(encoded(pairs(x=with_attributes([14, 3, bits], **{"class": strings("integer64")})), form))
    assert r_data.read_variables(path)["x"].strings() == ["227823", "-5", ""]


def test_a_file_is_parsed_once_and_again_when_only_its_bytes_change(write, monkeypatch):
    parsed, parse = [], r_data_stream.unserialise
    monkeypatch.setattr(r_data_stream, "unserialise", lambda *source: parsed.append(1) or parse(*source))
    for value in (71.0, 71.0, 72.0):
        path = write(encoded(pairs(x=[14, 1, value])))
        os.utime(path, (0, 0))
        assert r_data.read_variables(path)["x"].number() == value
    assert len(parsed) == 2


def test_a_data_frame_gives_a_header_and_rows(write):
    stock = with_attributes([13, 2, 2, NA], levels=strings("cod", "sole"))
    frame = with_attributes([19, 2, *stock, 14, 2, 2001.0, 0.25], names=strings("stock", "ssb"))
    (value,) = r_data.read_variables(write(encoded(frame, workspace=False))).values()
    assert r_data.frame_cells(value, "") == (["stock", "ssb"], [["sole", "2001"], ["", "0.25"]])


SOURCE = """### A comment (with "marks")
structure(list(a = structure(c(1.0e+000, NA, -1.#IND00e+000, 4L), .Dim = c(2,2),
.Dimnames = list(c("x", "y"), NULL)),
`b c` = 2001:2003, nan.count = TRUE), .Names = c("a", "b c", "d"))"""


def test_r_source_text_is_parsed_as_data(write):
    value = read_text_value(write(SOURCE))
    np.testing.assert_array_equal(value.get("a").array(), [[1, np.nan], [np.nan, 4]])
    assert value.get("a").dimnames(0) == ["x", "y"]
    assert (value.get("b c").numbers().tolist(), value.get("d").number()) == ([2001, 2002, 2003], 1)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("list(a = 1,\nb = mean(2))", "line 2: `mean` is R code"),
        ("list(a = 1 + 2)", "not plain R data"),
        ("list(a = c(1, 2", "ends early"),
        ("list(" * 200, "nested more than 100"),
        ("1:1e12", "the limit is 10,000,000"),
    ],
)
def test_source_text_that_is_not_data_is_refused(write, source, message):
    with pytest.raises(InputError, match=message):
        read_text_value(write(source))


def test_damaged_source_text_gives_a_value_or_our_own_error(write):
    chance, kinds = random.Random(14), set()
    for _ in range(300):
        at = chance.randrange(len(SOURCE))
        noise = "".join(chance.choices('(),=:"`#1ec\n', k=chance.randrange(3)))
        with contextlib.suppress(InputError):
            kinds.add(read_text_value(write(SOURCE[:at] + noise + SOURCE[at + chance.randrange(4) :])).kind)
    assert kinds == {"VEC"}


@pytest.mark.parametrize("packed", [bytes, gzip.compress])
def test_long_vectors_beyond_the_room_stay_on_disk_until_they_are_asked_for(write, monkeypatch, packed):
    monkeypatch.setattr(r_data_stream, "MOST_BYTES", 1_000_000)
    vectors = {name: np.arange(60_000.0) + shift for shift, name in enumerate("abcd")}
    found = r_data.read_variables(write(packed(r_files.workspace(**vectors, last=["end"]))))
    assert [type(found[name].value).__name__ for name in "ab"] == ["ndarray", "OnDisk"]
    assert found["d"].pick(np.array([[59_999, 0], [7, 7]])).tolist() == [[60_002, 3], [10, 10]]
    assert np.array_equal(found["c"].numbers(), vectors["c"])
    assert found["last"].strings() == ["end"]
