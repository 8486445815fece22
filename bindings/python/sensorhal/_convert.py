"""From Python's values to C's and back. Left to itself, ctypes cuts texts and integers short."""

from __future__ import annotations

import dataclasses
import math
import operator
import os
from ctypes import Structure, c_int64
from datetime import timedelta
from typing import Any, SupportsFloat, TypeVar, Union, cast

from . import _c
from .errors import InvalidError

Duration = Union[float, str, timedelta]
"""Seconds, a timedelta, or a text such as "10min"."""

FilePath = Union[str, "os.PathLike[str]"]

_Record = TypeVar("_Record")


def text(value: object) -> bytes:
    if not isinstance(value, str) or "\0" in value:
        raise InvalidError(f"expected a text without zero characters, not {value!r}")
    try:
        return value.encode(errors="surrogateescape")
    except UnicodeError as failure:
        raise InvalidError(f"{value!r}: {failure}") from None


def path(value: object) -> bytes:
    return text(os.fspath(value) if isinstance(value, os.PathLike) else value)


def is_bool(value: object) -> bool:
    return type(value).__name__ in ("bool", "bool_")  # NumPy has its own.


def on_or_off(value: object) -> str:
    """A bool goes by its name, so that True cannot become 1 A."""
    return "on" if value else "off"


def number(value: object) -> float:
    try:
        if isinstance(value, SupportsFloat) and not is_bool(value):
            return float(value)
    except (TypeError, ValueError, OverflowError) as failure:
        raise InvalidError(f"expected a number: {failure}") from None
    raise InvalidError(f"expected a number, not {value!r}")


def integer(value: Any) -> int:
    """Returns a count or an index that fits any of C's parameters."""
    if is_bool(value) or not hasattr(value, "__index__") or not 0 <= operator.index(value) < 2**31:
        raise InvalidError(f"expected a whole number from 0 to {2**31 - 1}, not {value!r}")
    return operator.index(value)


def switch(value: object) -> bool:
    """Refuses such as "off", which Python takes for true."""
    if value not in (True, False):
        raise InvalidError(f"expected True or False, not {value!r}")
    return bool(value)


def seconds(duration: Duration) -> float:
    if isinstance(duration, str):
        nanoseconds = c_int64()
        _c.duration_parse(text(duration), 10**9, nanoseconds)
        return nanoseconds.value / 1e9
    result = duration.total_seconds() if isinstance(duration, timedelta) else number(duration)
    if not result >= 0:
        raise InvalidError(f"expected a time of 0 or more, not {duration!r}")
    return result


def milliseconds(duration: Duration) -> int:
    """Rounds up, since 0 often has a meaning of its own."""
    return math.ceil(min(seconds(duration) * 1000, 2**62))


def record(kind: type[_Record], struct: Structure, **others: Any) -> _Record:
    """Fills a dataclass from `others`, and from the structure's fields of the same names."""
    for field in dataclasses.fields(cast(Any, kind)):
        if field.name not in others:
            value = getattr(struct, field.name)
            others[field.name] = _c.decode(value) if isinstance(value, bytes) else value
    return kind(**others)
