"""What only Meriam's instruments have: their own units, zero and field recalibration."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from ctypes import c_bool, c_int, c_size_t
from dataclasses import dataclass
from typing import TYPE_CHECKING

from . import _c, _convert, _points
from ._calls import Handle, Holder, Resource, changes, check_wanted, reads, stops
from .errors import InvalidError
from .model import Named

if TYPE_CHECKING:
    from .device import Device


@_c.constants("MSP_RESTORE_")
class Calibration(Named):
    """A part of the calibration: all, the values to apply, or the stored correction."""

    ALL = 0
    POINTS = 1
    RECAL = 2


@dataclass(frozen=True)
class Unit:
    """One of the instrument's units. On a pressure channel, `factor` of it make one psi."""

    name: str
    index: int
    factor: float
    accuracy_decimals: int
    precision_decimals: int


@dataclass(frozen=True)
class RecalPoint:
    """Point `number` of `count`, from 1. Its values are in `unit`, the instrument's own.

    It asks for `apply`, and takes from `minimum` to `maximum` in its place. The reading may be
    `max_error` from what is applied.
    """

    number: int
    count: int
    apply: float
    minimum: float
    maximum: float
    max_error: float
    unit: str


class Recalibration(Resource):
    """A field recalibration under way. Iterate over its points, save() each, and finish().

    Nothing is stored before finish(). Leaving `with` without it aborts the recalibration.
    """

    def __init__(self, pointer: _c.MspRecal, device: Device) -> None:
        self._pointer = pointer
        self._lock = threading.Lock()  # The library allows one thread at a time.
        super().__init__(Handle(f"the recalibration of {device.name}", pointer, _c.msp_recal_close,
                                [device._handle], device._handle.bus, temporary=True), device)

    @property
    @reads
    def point(self) -> RecalPoint:
        """The present point."""
        point = _c.MspPoint()
        with self._lock:
            _c.msp_recal_get_point(self._pointer, point)
        return _convert.record(RecalPoint, point)

    def __iter__(self) -> Iterator[RecalPoint]:
        """Yields the present point and those after it, taking the instrument along."""
        yield (point := self.point)
        while point.number < point.count:
            self._next()
            yield (point := self.point)

    @changes
    def _next(self) -> None:
        with self._lock:
            _c.msp_recal_next(self._pointer)

    @changes
    def save(self, value: float) -> None:
        """Saves the present point with what is being applied. After RangeError, try again."""
        with self._lock:
            _c.msp_recal_save(self._pointer, _convert.number(value))

    @changes
    def finish(self, *, enable: bool | None = True) -> None:
        """Stores the result. `enable` is whether it applies to readings; None leaves that."""
        use = (_c.MSP_AS_BEFORE if enable is None
               else _c.MSP_ENABLE if _convert.switch(enable) else _c.MSP_DISABLE)
        with self._lock:
            _c.msp_recal_finish(self._pointer, use)

    @stops
    def abort(self) -> None:
        """Ends it and stores nothing. Unlike close(), this raises if the instrument stays in it."""
        with self._lock:
            _c.msp_recal_abort(self._pointer)

    def __exit__(self, *exception: object) -> None:
        try:
            if not self.closed:
                self.abort()
        finally:
            self.close()


class Msp(Holder):
    """`device.msp`. On another make, or behind a gateway, its calls raise UnsupportedError.

    A channel is a name such as "p1".
    """

    def __init__(self, device: Device) -> None:
        self._device, self._handle, self._pointer = device, device._handle, device._pointer

    def _channel(self, name: str) -> int:
        number = _points.find_channel(self._pointer, name)
        check_wanted()
        return number

    @reads
    def unit(self, channel: str) -> Unit:
        """Reads the unit that the instrument keeps for a channel."""
        unit = _c.MspUnit()
        _c.msp_get_unit(self._pointer, self._channel(channel), unit)
        return _convert.record(Unit, unit)

    @reads
    def units(self, channel: str) -> list[Unit]:
        """Lists the units that a channel offers."""
        units, count = (_c.MspUnit * _c.MSP_UNITS_MAX)(), c_size_t()
        _c.msp_list_units(self._pointer, self._channel(channel), units, len(units), count)
        return [_convert.record(Unit, unit) for unit in units[:count.value]]

    @changes
    def set_unit(self, channel: str, unit: Unit | str | int) -> None:
        """Changes the instrument's unit, by name or index. The points stay in their own."""
        number = self._channel(channel)
        if isinstance(unit, str):
            found = _c.MspUnit()
            _c.msp_find_unit(self._pointer, number, _convert.text(unit), found)
            check_wanted()
            unit = found.index
        _c.msp_set_unit(self._pointer, number,
                        _convert.integer(unit.index if isinstance(unit, Unit) else unit))

    @changes
    def zero(self, channel: str, *others: str) -> None:
        """Takes the present readings as zero. If one channel refuses, another may be zeroed."""
        numbers = [self._channel(name) for name in (channel, *others)]
        _c.msp_zero(self._pointer, (c_int * len(numbers))(*numbers), len(numbers), None)

    @changes
    def restore(self, channel: str, part: Calibration) -> None:
        """Puts a part of the calibration back to the factory's, for good."""
        if not isinstance(part, Calibration):
            raise InvalidError(f"expected a sensorhal.msp.Calibration, not {part!r}")
        _c.msp_restore(self._pointer, self._channel(channel), part.value)

    @reads
    def recal_enabled(self, channel: str) -> bool:
        """Reads whether the stored field recalibration is applied to the readings."""
        enabled = c_bool()
        _c.msp_get_recal_state(self._pointer, self._channel(channel), enabled)
        return enabled.value

    @changes
    def set_recal_enabled(self, channel: str, enabled: bool) -> None:
        """Changes that. The stored recalibration is kept either way."""
        _c.msp_set_recal_state(self._pointer, self._channel(channel), _convert.switch(enabled))

    @changes
    def recalibrate(self, channel: str, *, view: bool = False,
                    procedure: int = 0) -> Recalibration:
        """Starts a field recalibration. With `view`, saving a point moves what it asks for."""
        pointer = _c.MspRecal()
        _c.msp_recal_start(self._pointer, self._channel(channel),
                           _c.MSP_VIEW if _convert.switch(view) else _c.MSP_PERFORM,
                           _convert.integer(procedure), pointer)
        return Recalibration(pointer, self._device)

    @changes
    def abort_leftover(self, channel: str, *, procedure: int = 0) -> bool:
        """Aborts a recalibration that another program left, and returns whether there was one."""
        found = c_bool()
        _c.msp_abort_leftover(self._pointer, self._channel(channel), _convert.integer(procedure),
                              found)
        return found.value
