"""Warnings are matched by their code and values, so that their words are free to change."""

import re
from functools import cache
from pathlib import Path

import refpoints
from refpoints.text import Text


@cache
def _quoted_in_source():
    files = Path(refpoints.__file__).parent.rglob("*.py")
    return {word for path in files for word in re.findall(r'"(\w+)"', path.read_text("utf-8"))}


def _plain(value):
    if isinstance(value, list):
        return [_plain(item) for item in value]
    return str(value) if isinstance(value, Text) else value


def _all(source):
    """`source` is a stock, a result or anything else with `warnings`, or the warnings themselves."""
    return getattr(source, "warnings", source)


def codes(source):
    return [one.code for one in _all(source)]


def _matching(source, code, values):
    # A code that was misspelt or renamed would let `not warned(...)` pass for ever.
    assert code in _quoted_in_source(), f"no warning has the code {code}"
    coded = [one for one in _all(source) if one.code == code]
    return [one for one in coded if all(_plain(one.values[key]) == x for key, x in values.items())]


def warned(source, code, /, **values):
    """Whether a warning has this code and these of its values. A `Text` among them counts as its English."""
    return bool(_matching(source, code, values))


def the_warning(source, code, /, **values):
    """The only one that `warned` finds."""
    found = _matching(source, code, values)
    assert len(found) == 1, f"{len(found)} match among {codes(source)}"
    return found[0]
