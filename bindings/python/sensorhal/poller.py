"""Polling devices in the background, and taking their samples."""

from __future__ import annotations

import collections
import contextlib
import math
import select
import threading
import time
from ctypes import c_int
from typing import TYPE_CHECKING

from . import _c, _convert, _points
from ._calls import STEP, Handle, Resource, reads
from ._convert import Duration
from .errors import InvalidError, TimeoutError
from .model import Sample

if TYPE_CHECKING:
    from .device import Device

_BATCH = 64  # Samples that one call fetches from the library's queue.


class Poller(Resource):
    """An endless iterator over the samples of some devices, oldest first.

    A device that goes away gives offline samples, and is taken up again when it is back. The
    devices can be used meanwhile. Closing one of them closes the poller.
    """

    def __init__(self, devices: tuple[Device, ...]) -> None:
        self._pointer = _c.Poller()
        self._descriptor = c_int(-1)
        self._fetched: collections.deque[Sample] = collections.deque()
        self._fetching = threading.Lock()
        _c.poller_open(self._pointer)
        super().__init__(Handle("the poller of " + ", ".join(device.name for device in devices),
                                self._pointer, _c.poller_close,
                                [device._handle for device in devices], temporary=True), devices)

    def __iter__(self) -> Poller:
        return self

    def __next__(self) -> Sample:
        return self.take()

    def take(self, timeout: Duration | None = None) -> Sample:
        """Returns the next sample. If none comes within `timeout`, this raises TimeoutError."""
        end = time.monotonic() + (math.inf if timeout is None else _convert.seconds(timeout))
        while True:
            self._handle.check_open()
            with contextlib.suppress(IndexError):
                return self._fetched.popleft()
            left = max(end - time.monotonic(), 0)
            if not self._fetch(min(left, STEP)) and left == 0:
                raise TimeoutError(f"{self._handle.name} has had no sample in time")

    @reads
    def _fetch(self, seconds: float) -> bool:
        watch = select.poll()
        watch.register(self._descriptor.value, select.POLLIN)
        watch.poll(seconds * 1000)
        device, sample = _c.Device(), _c.Sample()
        with self._fetching:
            while len(self._fetched) < _BATCH and _c.poller_take(self._pointer, device, sample):
                self._fetched.extend(_points.samples(device, sample).values())
        return bool(self._fetched)

    @property
    @reads
    def dropped(self) -> int:
        """How many samples were lost because the queue was full."""
        return int(_c.poller_dropped(self._pointer))


@reads
def poll(*devices: Device, capacity: int = 65536, watchdog: bool = False) -> Poller:
    """Starts polling some devices, with one thread for each bus.

    Once `capacity` samples wait, the oldest is dropped. With `watchdog`, each device's own is set
    as its rig file says and kept fed, so that the device trips when the polls end.
    """
    if not devices or not all(isinstance(getattr(each, "_pointer", None), _c.Device)
                              for each in devices):
        raise InvalidError(f"expected one or more devices, not {devices!r}")
    poller = Poller(devices)
    try:
        for device in devices:
            _c.poller_add(poller._pointer, device._pointer)
        _c.poller_set_queue(poller._pointer, _convert.integer(capacity), poller._descriptor)
        _c.poller_start(poller._pointer, _c.POLLER_WATCHDOG * _convert.switch(watchdog))
    except BaseException:
        poller._handle.close_in_worker()
        raise
    return poller
