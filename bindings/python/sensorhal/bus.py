"""Ports: opening them, and finding and opening the devices on them."""

from __future__ import annotations

from dataclasses import dataclass

from . import _c, _convert, _points
from ._calls import Handle, Progress, Resource, reads, report_progress
from ._convert import Duration, FilePath
from .device import Device
from .model import Identity


@dataclass(frozen=True)
class Found(Identity):
    """A device that has answered a probe. `open(found.port, found.address)` opens it.

    `baud` is its rate, or None on a port whose rate is not set from here.
    """

    port: str
    baud: int | None


class Bus(Resource):
    """An open port, for several devices on one line. It comes from open_bus()."""

    def __init__(self, port: FilePath) -> None:
        self._pointer = _c.Bus()
        _c.bus_open(_convert.path(port), self._pointer)
        self.port = _c.decode(_c.bus_port(self._pointer))
        """The port as it was given."""
        super().__init__(Handle(self.port, self._pointer, _c.bus_close, bus=self._pointer))

    @reads
    def open(self, address: str | None = None, *, connect: bool = True) -> Device:
        """Opens the device at an address such as "mecom:2", or else the only one. Only reads.

        Without `connect` the device is not asked yet, so that one that is silent can be stopped.
        """
        pointer = _c.Device()
        _c.device_declare(self._pointer, None if address is None else _convert.text(address),
                          pointer)
        try:
            if connect:
                _c.device_connect(pointer)
        except BaseException:
            _c.device_close(pointer)
            raise
        return Device(pointer, self, owned=False)

    @reads
    def probe(self, *, full: bool = False, progress: Progress | None = None) -> list[Found]:
        """Searches for devices, at the port's "@baud" or else at every common rate. Only reads.

        It takes seconds. `full` also tries the addresses that are seldom used, which is slow.
        """
        found: list[Found] = []

        def add(device: _c.Device, baud: int, _: None) -> None:
            has_rate = not baud or self.port.endswith(f"@{baud}")
            found.append(Found(**vars(_points.identity(device)), baud=baud or None,
                               port=self.port if has_rate else f"{self.port}@{baud}"))

        _c.bus_probe(self._pointer, _c.PROBE_FULL * _convert.switch(full), _c.FoundFn(add),
                     report_progress, None)
        return found


@reads
def open_bus(port: FilePath, *, timeout: Duration | None = None) -> Bus:
    """Opens and locks a port, such as "/dev/ttyUSB0@115200" or "tcp://host:50000".

    `timeout` is how long a device may take to answer, on top of the time on the wire.
    """
    timeout_ms = 0 if timeout is None else _convert.integer(_convert.milliseconds(timeout))
    bus = Bus(port)
    _c.bus_set_timeout(bus._pointer, timeout_ms)
    return bus


def open(port: FilePath, address: str | None = None, *, timeout: Duration | None = None,
         connect: bool = True) -> Device:
    """Opens a port and one device on it, as open_bus() and Bus.open() do. Only reads.

    A running gateway is a port too: `open("modbus://host:502", "unit:1")`.
    """
    bus = open_bus(port, timeout=timeout)
    try:
        device = bus.open(address, connect=connect)
    except BaseException:
        bus.close()
        raise
    device._closes = bus._handle
    return device


def probe(port: FilePath, *, full: bool = False, timeout: Duration | None = None,
          progress: Progress | None = None) -> list[Found]:
    """Opens a port, searches it as Bus.probe() does, and closes it."""
    with open_bus(port, timeout=timeout) as bus:
        return bus.probe(full=full, progress=progress)


@reads
def ports() -> dict[str, str]:
    """Returns the ports of the USB serial adapters, with their descriptions. Opens none."""
    found: dict[str, str] = {}
    add = _c.PortFn(lambda port, text, _: found.update({_c.decode(port): _c.decode(text)}))
    _c.ports_list(add, None)
    return found
