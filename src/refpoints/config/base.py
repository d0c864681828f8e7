"""What all blocks of the config share."""

import re
from collections.abc import Callable
from pathlib import Path, PurePath
from typing import Annotated, Any, Literal

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationInfo,
    WrapSerializer,
)


class Block(BaseModel):
    """A block of keys. Each key's docstring is its description in the schema."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        use_attribute_docstrings=True,
        coerce_numbers_to_str=True,
        defer_build=True,
    )


def merged(inherited: Any, own: Any) -> Any:
    """Blocks merge key by key. Any other value, a list too, replaces the inherited one."""
    if not (isinstance(inherited, dict) and isinstance(own, dict)):
        return own
    return inherited | {key: merged(inherited.get(key), value) for key, value in own.items()}


def _not_a_boolean(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("expected a number, not true or false")
    return value


def _in_order(pair: tuple[int, int]) -> tuple[int, int]:
    if pair[0] > pair[1]:
        raise ValueError(f"the range runs backwards; write [{pair[1]}, {pair[0]}]")
    return pair


def _with_slashes(value: Any) -> Any:
    """A path is the same on every system, whether it was written with / or with a backslash."""
    if isinstance(value, str) and re.search(r"[\0-\x1f]", value):
        raise ValueError("a backslash in double quotes has become a control character; write the path with /")
    return value.replace("\\", "/") if isinstance(value, str) else value


def _as_posix(value: Any, otherwise: Callable[[Any], Any]) -> Any:
    """In a union, Pydantic offers the other forms to this too."""
    return value.as_posix() if isinstance(value, PurePath) else otherwise(value)


def _from_config_folder(path: Path, info: ValidationInfo) -> Path:
    return info.context["folder"] / path.expanduser() if info.context else path


_NUMBER = BeforeValidator(_not_a_boolean)
Positive = Annotated[float, Field(gt=0), _NUMBER]
NonNegative = Annotated[float, Field(ge=0), _NUMBER]
Proportion = Annotated[float, Field(ge=0, le=1), _NUMBER]
Correlation = Annotated[float, Field(gt=-1, lt=1), _NUMBER]
Whole = Annotated[int, Field(ge=0), _NUMBER]
Count = Annotated[int, Field(ge=1), _NUMBER]
Span = Annotated[tuple[Whole, Whole], AfterValidator(_in_order)]
YearWindow = Count | Span | Literal["all"]
# Relative to the config file, whose folder is passed as the validation context.
InputPath = Annotated[
    Path,
    BeforeValidator(_with_slashes),
    AfterValidator(_from_config_folder),
    WrapSerializer(_as_posix, when_used="json"),
]
