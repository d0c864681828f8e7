"""R's serialisation format, versions 2 and 3 (R Internals, section 1.8), in XDR, native and ASCII form.

Code, environments and pointers are walked only to keep later back-references aligned. Nothing is run.
"""

import io
import math
import re
import struct
import sys
import threading
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from refpoints.ingest.parsing.bounds import MOST_BYTES, MOST_CELLS, MOST_OBJECTS, MOST_R_BYTES, check_bytes
from refpoints.ingest.parsing.r_data_values import NULL, OnDisk, RValue, Steps

DEEPEST = 2_000
# A vector of more bytes is left on disk, once three quarters of the room for values are taken.
_LONG = 1 << 18

_SYMBOL, _PAIRLIST, _ENVIRONMENT, _CALL, _TEXT, _STRINGS = 1, 2, 4, 6, 9, 16
_BYTECODE, _POINTER, _WEAK_REFERENCE, _RAW, _S4 = 21, 22, 23, 24, 25
_ALTREP, _SHARED_USE, _SHARED_DEFINITION, _NIL, _REFERENCE = 238, 243, 244, 254, 255
# Pairlists, closures, promises, calls and `...` are all chains of cells.
_CHAINS = {_PAIRLIST, 3, 5, _CALL, 17}
_PRIMITIVES = {7, 8}
_LISTS = {19, 20}
_NUMBERS = {10: ("LGL", "i4", 1), 13: ("INT", "i4", 1), 14: ("REAL", "f8", 1), 15: ("CPLX", "f8", 2)}
# The base, empty and global environments, the base namespace, and missing and unbound values.
_MARKERS = {241, 242, 250, 251, 252, 253}
# Persistent names, packages and namespaces.
_NAMED = {247, 248, 249}
_CELLS_WITH_ATTRIBUTES = {239, 240}
_BYTECODE_CELLS = {_PAIRLIST, _CALL, _SHARED_USE, _SHARED_DEFINITION, *_CELLS_WITH_ATTRIBUTES}
_HAS_ATTRIBUTES, _HAS_TAG = 1 << 9, 1 << 10
_ESCAPES = dict(zip(b"ntvbrfa", b"\n\t\v\b\r\f\a", strict=True))
_CODE = RValue("code")
# The limit of recursion is shared by all threads.
_DEEP_RECURSION = threading.Lock()


class TooLargeError(Exception):
    """The data may be sound, but pass a limit, which the message names."""


def unserialise(file: BinaryIO, path: Path) -> RValue:
    """Damage raises `ValueError`, `LookupError`, `OverflowError` or `struct.error`."""
    stream = _Ascii(file, path) if file.read(1) == b"A" else _Binary(file, path)
    version, _, _ = stream.version, stream.integer(), stream.integer()
    if version == 3:
        stream.text(stream.integer())  # The writer's encoding.
    with _DEEP_RECURSION:
        usual = sys.getrecursionlimit()
        sys.setrecursionlimit(usual + 4 * DEEPEST)
        try:
            return _Parser(stream).item(0)
        finally:
            sys.setrecursionlimit(usual)


def tagged(chain: RValue) -> dict[str, RValue]:
    """A pairlist by its tags."""
    return {tag: value for tag, value in chain.value if tag} if chain.kind == "LIST" else {}


class _Binary:
    def __init__(self, file: BinaryIO, path: Path) -> None:
        self.file, self.path, self._read, self.kept = file, path, file.read, 0
        # The version, 2 or 3, shows the byte order.
        version = file.read(5)[1:]
        self.order = "<" if version[0] else ">"
        self._unpack = struct.Struct(f"{self.order}i").unpack
        self.version: int = self._unpack(version)[0]

    def integer(self) -> int:
        return self._unpack(self._read(4))[0]

    def text(self, size: int) -> bytes:
        self.kept += size
        if self.kept > MOST_BYTES:
            raise TooLargeError(f"its texts and short vectors take more than {MOST_BYTES / 1e6:g} MB")
        if size < 0 or len(found := self._read(size)) != size:
            raise ValueError("the data end early")
        return found

    def numbers(self, dtype: str, count: int) -> Any:
        size = count * int(dtype[1])
        if size <= _LONG or self.kept + size <= 0.75 * MOST_BYTES:
            return np.frombuffer(self.text(size), self.order + dtype)
        start = self.file.tell()
        if start + size > MOST_R_BYTES:
            raise TooLargeError(f"it holds more than {MOST_R_BYTES / 1e9:g} GB")
        for passed in range(0, size, _LONG):
            if not self._read(min(_LONG, size - passed)):
                raise ValueError("the data end early")
        return OnDisk(self.path, start, self.order + dtype, count)


class _Ascii:
    """One value on each line."""

    def __init__(self, file: BinaryIO, path: Path) -> None:
        check_bytes(len(content := file.read(MOST_BYTES + 1)), str(path))
        self._line = io.BytesIO(content).readline
        self._line()
        self.version = self.integer()

    def integer(self) -> int:
        return int(self._line())

    def text(self, size: int) -> bytes:
        def unescaped(match: re.Match[bytes]) -> bytes:
            return bytes([int(match[1], 8) if match[1] else _ESCAPES.get(match[2][0], match[2][0])])

        found = re.sub(rb"\\(?:([0-7]{1,3})|(.))", unescaped, self._line().rstrip(b"\r\n"))
        if len(found) != size:
            raise ValueError("a text is not of its stated length")
        return found

    def numbers(self, dtype: str, count: int) -> Any:
        def number(word: bytes) -> float:
            if word == b"NA":
                return math.nan
            return float.fromhex(word.decode()) if dtype == "u1" or b"x" in word else float(word)

        return np.array([number(self._line().strip()) for _ in range(count)])


class _Parser:
    def __init__(self, stream: _Binary | _Ascii) -> None:
        self.stream, self.integer = stream, stream.integer
        self.references: list[RValue] = []
        self.objects = self.texts = 0

    def item(self, depth: int, flags: int | None = None) -> RValue:
        self._admit(depth)
        flags = self.integer() if flags is None else flags
        code, depth = flags & 0xFF, depth + 1
        if code == _NIL:
            return NULL
        if code == _REFERENCE:
            index = flags >> 8 or self.integer()
            if index < 1:
                raise ValueError("a reference points nowhere")
            return self.references[index - 1]
        if code in _CHAINS:
            return self._chain(flags, depth)
        if code == _SYMBOL:
            self.references.append(RValue("SYM", self._text(self.integer())))
            return self.references[-1]
        if code in _MARKERS:
            return _CODE
        if code == _ENVIRONMENT or code in _NAMED:
            self.references.append(environment := RValue("environment"))
            self.integer()
            # An environment has a parent, a frame, a hash table and attributes.
            self._skip(4 if code == _ENVIRONMENT else self.integer(), depth)
            return environment
        if code == _ALTREP:
            description, state, attributes = self.item(depth), self.item(depth), self.item(depth)
            return RValue(*_plain_vector(description, state), tagged(attributes))
        kind, value = self._body(code, depth)
        return RValue(kind, value, tagged(self.item(depth)) if flags & _HAS_ATTRIBUTES else {})

    def _admit(self, depth: int, declared: int = 0) -> None:
        """One more object. A list is refused for the elements that it has `declared`, before any is read."""
        self.objects += 1
        if depth > DEEPEST:
            raise TooLargeError(f"its objects are nested more than {DEEPEST:,} deep")
        if self.objects + declared > MOST_OBJECTS:
            raise TooLargeError(f"it holds more than {MOST_OBJECTS:,} objects")

    def _skip(self, count: int, depth: int) -> None:
        for _ in range(count):
            self.item(depth)

    def _length(self) -> int:
        length = self.integer()
        if length == -1:
            length = (self.integer() << 32) + self.integer() % 2**32
        if length < 0:
            raise ValueError("a length is negative")
        return length

    def _body(self, code: int, depth: int) -> tuple[str, Any]:
        if code in _NUMBERS:
            kind, dtype, width = _NUMBERS[code]
            return kind, self.stream.numbers(dtype, width * self._length())
        if code == _STRINGS:
            self.texts += (length := self._length())
            if self.texts > MOST_CELLS:
                raise TooLargeError(f"it holds more than {MOST_CELLS:,} texts")
            return "STR", [self._text(self.integer()) for _ in range(length)]
        if code in _LISTS:
            self._admit(depth, length := self._length())
            return "VEC", [self.item(depth) for _ in range(length)]
        if code == _S4:
            return "S4", None
        if code == _RAW:
            return "RAW", self.stream.numbers("u1", self._length())
        if code == _TEXT:
            return "STR", [self._text(code)]
        if code in _PRIMITIVES:
            self.stream.text(self.integer())
        elif code in (_POINTER, _WEAK_REFERENCE):
            self.references.append(_CODE)
            self._skip(2 if code == _POINTER else 0, depth)
        elif code == _BYTECODE:
            self.integer()  # How many of its calls are shared.
            self._bytecode(depth)
        else:
            raise ValueError(f"R has no type {code}")
        return _CODE.kind, None

    def _text(self, flags: int) -> str | None:
        if flags & 0xFF != _TEXT:
            raise ValueError("a text was expected")
        if (size := self.integer()) == -1:
            return None
        raw = self.stream.text(size)
        try:
            return raw.decode()
        except UnicodeDecodeError:
            return raw.decode("cp1252", errors="replace")

    def _chain(self, flags: int, depth: int) -> RValue:
        """In a loop, since a workspace is one chain of all its variables."""
        is_data, pairs = flags & 0xFF == _PAIRLIST, []
        while flags & 0xFF in _CHAINS:
            self._skip(bool(flags & _HAS_ATTRIBUTES), depth)
            tag = self.item(depth) if flags & _HAS_TAG else NULL
            pairs.append((tag.value if tag.kind == "SYM" else None, self.item(depth)))
            flags = self.integer()
        self.item(depth, flags)
        return RValue("LIST", pairs) if is_data else _CODE

    def _bytecode(self, depth: int) -> None:
        """Its instructions, and then its constants."""
        self.item(depth)
        for _ in range(self.integer()):
            if (code := self.integer()) == _BYTECODE:
                self._bytecode(depth + 1)
            else:
                self._constant(code, depth + 1)

    def _constant(self, code: int, depth: int) -> None:
        """Bytecode has its own form for calls, in which they can be shared."""
        self._admit(depth)
        while code in _BYTECODE_CELLS:
            if code == _SHARED_USE:
                self.integer()
                return
            if code == _SHARED_DEFINITION:
                _, code = self.integer(), self.integer()
            self._skip(1 + (code in _CELLS_WITH_ATTRIBUTES), depth)
            self._constant(self.integer(), depth + 1)
            code = self.integer()
        self.item(depth)


def _plain_vector(description: RValue, state: RValue) -> tuple[str, Any]:
    """The kind and value that an ALTREP object stands for. Those that packages define have none."""
    name = description.value[0][1].value if description.kind == "LIST" else None
    if name in ("compact_intseq", "compact_realseq"):
        length, start, step = state.numbers()
        return "REAL", Steps(length, start, step)
    if state.kind in ("LIST", "VEC") and isinstance(name, str):
        inner = state.value[0][1] if state.kind == "LIST" else state.value[0]
        if name == "deferred_string" and inner.kind in ("INT", "REAL"):
            return "STR", RValue(inner.kind, inner.value)
        if name.startswith("wrap_"):
            return inner.kind, inner.value
    return "ALTREP", None
