"""Parse a file once for all the stocks that it holds."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import Any, TypeVar

Source = TypeVar("Source", bound=Hashable)
Found = TypeVar("Found")
_KEPT: ContextVar[dict[Hashable, Any] | None] = ContextVar("kept", default=None)


@contextmanager
def reading_once() -> Iterator[None]:
    """Within this, no file is expected to change. Nothing is kept beyond it."""
    token = _KEPT.set({})
    try:
        yield
    finally:
        _KEPT.reset(token)


def once(read: Callable[[Source], Found]) -> Callable[[Source], Found]:
    """Within `reading_once`, callers share one answer, and so must not alter it."""

    @wraps(read)
    def kept(source: Source) -> Found:
        if (answers := _KEPT.get()) is None:
            return read(source)
        if (read, source) not in answers:
            answers[read, source] = read(source)
        return answers[read, source]

    return kept
