"""The devices of a rig file."""

from __future__ import annotations

import functools
import itertools
import os
from collections.abc import Iterator

from . import _c, _convert, _points
from ._calls import Call, Effect, Handle, Resource, reads, stops
from ._convert import FilePath
from .device import Device
from .errors import Error
from .model import Action
from .poller import Poller, poll


class Rig(Resource):
    """A rig's devices by name: `rig["oven"]`. Like a dict, it iterates over the names."""

    def __init__(self, path: FilePath) -> None:
        self._pointer = _c.Rig()
        _c.rig_open(_convert.path(path), self._pointer)
        # The devices keep this. If they kept the rig, which keeps them, it would be closed late.
        self._owner = Resource(Handle(os.fspath(path), self._pointer, _c.rig_close))
        self._handle = self._owner._handle
        self.devices = tuple(Device(_c.rig_device(self._pointer, index), self._owner, owned=True)
                             for index in range(_c.rig_device_count(self._pointer)))
        """The devices, in the file's order."""
        texts = (_c.rig_warning(self._pointer, index) for index in itertools.count())
        self.warnings = tuple(map(_c.decode, itertools.takewhile(bool, texts)))
        """Settings that are valid, but will not work as meant."""

    @reads
    def __getitem__(self, name: str) -> Device:
        found = _c.Device()
        _c.rig_find_device(self._pointer, _convert.text(name), found)
        return next(device for device in self.devices if device._pointer.value == found.value)

    def __iter__(self) -> Iterator[str]:
        return (device.name for device in self.devices)

    def __len__(self) -> int:
        return len(self.devices)

    def poll(self, *, watchdog: bool = False) -> Poller:
        """Starts polling all devices, as the file says. sensorhal.poll() explains `watchdog`."""
        return poll(*self.devices, watchdog=watchdog)

    @stops
    def stop(self) -> None:
        """Stops all devices that have outputs, at the same time, even those that were closed.

        If any fails, this raises the first failure with the messages of all, once all have ended.
        """
        calls = [Call(Effect.STOP, functools.partial(_stop, device._pointer),
                      bus=device._handle.bus) for device in self.devices]
        for device, call in zip(self.devices, calls):
            device._handle.stops += 1
            call.start()
        failures = [failure for call in calls if (failure := call.run())]
        if failures:
            raise _as_one(failures)


def _as_one(failures: list[Error]) -> Error:
    joined = type(failures[0])("\n".join(map(str, failures)))
    joined.device_code = failures[0].device_code
    return joined


def _stop(device: _c.Device) -> Error | None:
    def may_have_outputs() -> bool:
        return (not _points.identity(device).model
                or _c.device_has_action(device, _points.BOARD, Action.STOP.value))

    try:
        if may_have_outputs():
            _c.device_act(device, _points.BOARD, Action.STOP.value)
    except Error as failure:
        return failure if may_have_outputs() else None
    return None


@reads
def open_rig(path: FilePath) -> Rig:
    """Reads and checks a rig file. Each port is opened by the first call that needs it."""
    return Rig(path)
