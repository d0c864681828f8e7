"""An R object as plain data. Importing this loads no numerical library."""

import math
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from refpoints.ingest.parsing.bounds import MOST_CELLS, check_bytes, opened

_MISSING_INTEGER, _MISSING_INTEGER64 = -(2**31), -(2**63)


class Steps(NamedTuple):
    """R stores 1:n in a few bytes, however long it is."""

    length: float
    start: float
    step: float


class OnDisk(NamedTuple):
    """A long vector that was passed over. It begins at the byte `start` of the opened file."""

    path: Path
    start: int
    dtype: str
    length: int

    def read(self, places: list[int] | None = None) -> Any:
        """All its numbers, or those at these rising `places`."""
        import numpy as np

        width = np.dtype(self.dtype).itemsize
        size = width if places else width * self.length
        check_bytes(size, str(self.path))
        parts = []
        with opened(self.path) as stream:
            for place in places or [0]:
                stream.seek(self.start + width * place)
                parts.append(stream.read(size))
        return np.frombuffer(b"".join(parts), self.dtype)


@dataclass(eq=False, repr=False, slots=True)
class RValue:
    """`kind` is R's own name for the type. For an S4 object, the `attributes` are its slots.

    `value` is an array, `Steps` or `OnDisk` for REAL, INT and LGL; a list of text, with None for NA, for STR,
    or the numbers that R has yet to turn into text; a list of values for VEC; (tag, value) pairs for LIST;
    and the name for SYM. Code and pointers keep no value.
    """

    kind: str
    value: Any = None
    attributes: dict[str, "RValue"] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return self.kind != "NULL"

    def strings(self) -> list[str]:
        """Empty for NA. Numbers are written out, and a factor gives its labels."""
        if self.kind == "STR":
            return self.value.strings() if isinstance(self.value, RValue) else [x or "" for x in self.value]
        numbers = self.numbers().tolist()
        if "levels" in self.attributes and self.attributes["levels"].kind == "STR":
            levels = dict(enumerate(self.labels("levels"), 1))
            return [levels.get(code, "") for code in numbers]
        return ["" if math.isnan(x) else repr(x).removesuffix(".0") for x in numbers]

    def labels(self, attribute: str) -> list[str]:
        return self.attributes.get(attribute, NULL).strings()

    def numbers(self) -> Any:
        """A flat array of floats, NaN for NA. It is empty unless the value is numeric."""
        import numpy as np

        if self.kind not in ("REAL", "INT", "LGL"):
            return np.empty(0)
        if isinstance(self.value, Steps):
            if not self.value.length <= MOST_CELLS:
                raise ValueError("a sequence is too long")
            return self.value.start + self.value.step * np.arange(self.value.length)
        if isinstance(self.value, OnDisk):
            return RValue(self.kind, self.value.read(), self.attributes).numbers()
        if self.kind == "REAL" and "integer64" in self.labels("class"):
            # The package bit64, which data.table and databases use, keeps whole numbers in a double's bits.
            whole = self.value.astype("f8").view("i8")
            return np.where(whole == _MISSING_INTEGER64, np.nan, whole)
        # R's NA is a signalling NaN, on which NumPy would warn.
        with np.errstate(invalid="ignore"):
            values = self.value.astype(float)
            values[np.isnan(values) if self.kind == "REAL" else values == _MISSING_INTEGER] = np.nan
        return values

    def pick(self, places: Any) -> Any:
        """`numbers()[places]`, without a copy of all the others."""
        import numpy as np

        wanted, order = np.unique(places, return_inverse=True)
        found = self.value.read(wanted.tolist()) if isinstance(self.value, OnDisk) else self.value[wanted]
        return RValue(self.kind, found).numbers()[order].reshape(np.shape(places))

    def number(self, default: float = math.nan) -> float:
        """The first, as R has no scalars."""
        return float(next(iter(self.numbers()), default))

    def shape(self) -> list[int]:
        return [int(size) for size in self.attributes.get("dim", NULL).numbers()]

    def array(self) -> Any:
        """The numbers, indexed as in R."""
        return self.numbers().reshape(self.shape() or -1, order="F")

    def dimnames(self, axis: int) -> list[str]:
        axes = list(self.attributes.get("dimnames", NULL).elements().values())
        return axes[axis].strings() if axis < len(axes) else []

    def elements(self) -> dict[str, "RValue"]:
        """A list's elements, by name or else by position from 1."""
        if self.kind != "VEC":
            return {}
        names = self.labels("names")[: len(self.value)]
        counts = Counter(names)
        names += [""] * (len(self.value) - len(names))
        return {
            name if name and counts[name] == 1 else str(i): part
            for i, (name, part) in enumerate(zip(names, self.value, strict=True), 1)
        }

    def get(self, route: str) -> "RValue":
        """As `value$a$b` for "a$b": NULL where there is no such element."""
        found = self
        for name in route.split("$"):
            found = found.elements().get(name, NULL)
        return found


NULL = RValue("NULL")
