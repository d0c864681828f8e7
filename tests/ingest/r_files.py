"""Write R's serialisation format (R Internals, section 1.8), enough for an FLStock."""

import struct
from typing import NamedTuple

import numpy as np


class R(NamedTuple):
    """A value with attributes. With no value it is an S4 object, whose attributes are its slots."""

    value: object
    attributes: dict


def _integers(*values):
    return struct.pack(f">{len(values)}i", *values)


def _characters(text):
    return _integers(0x8009, len(text.encode())) + text.encode()


def _pairlist(values):
    pairs = (_integers(0x402, 1) + _characters(name) + _item(value) for name, value in values.items())
    return b"".join(pairs) + _integers(254)


def _item(item):
    value, attributes = item if isinstance(item, R) else (item, {})
    if isinstance(value, dict):
        value, attributes = tuple(value.values()), attributes | {"names": list(value)}
    if value is None:
        kind, body = 25, b""
    elif isinstance(value, tuple):
        kind, body = 19, _integers(len(value)) + b"".join(map(_item, value))
    elif isinstance(value, list):
        kind, body = 16, _integers(len(value)) + b"".join(map(_characters, value))
    else:
        kind, body = 14, _integers(value.size) + value.astype(">f8").tobytes()
    return _integers(kind | 0x200 * bool(attributes)) + body + (_pairlist(attributes) if attributes else b"")


_HEADER = b"X\n" + _integers(2, 0x40202, 0x20300)


def rds(value):
    return _HEADER + _item(value)


def workspace(**variables):
    return b"RDX2\n" + _HEADER + _pairlist(variables)


def frame(columns, **attributes):
    return R(columns, {"class": ["data.frame"], **attributes})


def quant(values, table, unit="NA", extra=(1, 1, 1, 1), measure="age"):
    """`values` [year, age] as an FLQuant, repeated along the `extra` dimensions."""
    labels = {measure: [str(age) for age in table.ages], "year": [str(year) for year in table.years]}
    labels |= {
        name: ["1"] * size for name, size in zip(("unit", "season", "area", "iter"), extra, strict=True)
    }
    shape = np.array([*values.shape[::-1], *extra])
    return R(
        np.tile(values.ravel(), int(np.prod(extra))), {"dim": shape, "dimnames": labels, "units": [unit]}
    )


def flstock(table, **slots):
    """From an `AtAge` whose ages start at 1."""
    caught = table.n * table.f / (table.f + table.m) * -np.expm1(-table.f - table.m)
    span = R(np.array([table.ages[-1], 3, 5]), {"names": ["plusgroup", "minfbar", "maxfbar"]})
    usual = {
        "stock.n": (table.n, "1000"),
        "harvest": (table.f, "f"),
        "m": (table.m, "m"),
        "mat": (table.maturity, ""),
        "stock.wt": (table.stock_weight, "kg"),
        "catch.wt": (table.catch_weight, "kg"),
        "landings.wt": (table.landings_weight, "kg"),
        "catch.n": (caught, "1000"),
        "landings.n": (caught * table.landed_fraction, "1000"),
        "discards.n": (caught * (1 - table.landed_fraction), "1000"),
        "harvest.spwn": (table.f_before_spawning, ""),
        "m.spwn": (table.m_before_spawning, ""),
    }
    quants = {name: quant(values, table, unit) for name, (values, unit) in usual.items()}
    return R(None, quants | {"range": span, "class": ["FLStock"]} | slots)
