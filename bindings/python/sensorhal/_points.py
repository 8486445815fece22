"""Finding a device's channels and points by name, and their values. For use in a worker."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from ctypes import Array, c_double, c_int, c_int32, create_string_buffer
from datetime import datetime, timedelta, timezone

from . import _c, _convert
from .errors import AmbiguousError, InvalidError, NotFoundError
from .model import Action, Identity, Point, Quality, Sample

BOARD = 0

_EPOCH = datetime.fromtimestamp(0, timezone.utc)
_FLOAT32_EPSILON = 2.0**-23


def name_of(device: _c.Device) -> str:
    return _c.decode(_c.device_name(device))


def identity(device: _c.Device) -> Identity:
    struct = _c.Identity()
    _c.device_get_identity(device, struct)
    return _convert.record(Identity, struct)


def learn_model(device: _c.Device) -> None:
    if not identity(device).model:
        _c.device_connect(device)


def find(device: _c.Device, name: str) -> int:
    """Asks the device only if the answer depends on it, so that a slip shows while it is away."""
    point = c_int32()
    learn_model(device)
    try:
        _c.device_find_point(device, _convert.text(name), point)
    except NotFoundError:
        # A gateway's user points do not follow from the model.
        if not name.lower().startswith("user."):
            raise
        _c.device_connect(device)
        _c.device_find_point(device, _convert.text(name), point)
    return point.value


def match(device: _c.Device, patterns: Sequence[str]) -> Array[c_int32]:
    """Returns the points of these patterns, each once. With no pattern, it returns all."""
    room = (c_int32 * _c.POINTS)()
    points: list[int] = []
    for pattern in patterns or ["*"]:
        count = _c.device_list_points(device, _convert.text(pattern), room, len(room))
        points += room[:count] if count or not patterns else [find(device, pattern)]
    unique = dict.fromkeys(points)
    return (c_int32 * len(unique))(*unique)


def describe(device: _c.Device, point: int) -> Point | None:
    """A point can go away when its device is identified anew."""
    info = _c.PointInfo()
    if not _c.device_point_info(device, point, info):
        return None
    return _convert.record(Point, info, setpoint=bool(info.flags & _c.POINT_SETPOINT),
                           integer=bool(info.flags & (_c.POINT_INTEGER | _c.POINT_ENUMERATED)))


def samples(device: _c.Device, *structs: _c.Sample) -> dict[str, Sample]:
    result = {}
    for struct in structs:
        if point := describe(device, struct.point):
            value = None if math.isnan(struct.value) else struct.value
            label = _c.device_label(device, struct.point, struct.value)
            time = _EPOCH + timedelta(microseconds=struct.time_ns // 1000)
            result[point.name] = Sample(
                name_of(device), point.name, value, point.unit, label and _c.decode(label),
                Quality(struct.quality), time if struct.time_ns else None)
    return result


def value_for(device: _c.Device, point: int, value: float | str) -> float:
    if _convert.is_bool(value):
        value = _convert.on_or_off(value)
    if not isinstance(value, str):
        return _convert.number(value)
    result = c_double()
    _c.device_parse_value(device, point, _convert.text(value), result)
    return result.value


def band(device: _c.Device, point: int, value: float | str,
         within: float | str) -> tuple[float, float]:
    middle, margin = value_for(device, point, value), value_for(device, point, within)
    if isinstance(within, str):  # A difference has no offset: within 0.5K is within 0.5 °C.
        margin -= value_for(device, point, re.sub(r"^[-+\s\d.]*([eE][-+]?\d+)?", "0", within))
    if not margin >= 0:
        raise InvalidError(f"within must be 0 or more, not {within!r}")
    if (described := describe(device, point)) and not described.integer:
        margin += abs(middle) * _FLOAT32_EPSILON  # A device holds 21.7 as the nearest such float.
    return middle - margin, middle + margin


def channels(device: _c.Device) -> dict[str, int]:
    name = create_string_buffer(_c.NAME_SIZE)
    return {_c.decode(name.value): number for number in range(_c.CHANNELS)
            if _c.device_channel_name(device, number, name)}


def find_channel(device: _c.Device, name: str) -> int:
    channel = c_int()
    learn_model(device)
    _c.device_find_channel(device, _convert.text(name), channel)
    return channel.value


def only_channel(device: _c.Device, action: Action) -> int:
    """Returns the one channel that has an action."""
    _c.device_connect(device)
    found = {name: number for name, number in channels(device).items()
             if _c.device_has_action(device, number, action.value)}
    if not found:
        raise NotFoundError(f"{name_of(device)} has no action {action}")
    if len(found) > 1:
        raise AmbiguousError(f"{name_of(device)}: name the channel for {action}: "
                             + ", ".join(found))
    return found.popitem()[1]
