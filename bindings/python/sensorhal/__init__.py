"""Meerstetter TEC controllers and laser drivers, and Meriam pressure instruments.

    with sensorhal.open("/dev/ttyUSB0", "mecom:2") as oven:
        oven.set("tec1.target", 25)
        oven.wait("tec1.stable", "stable", timeout=600)
        print(oven.get("tec1.temperature"))

Every failure is an Error. Only a call that says so changes a device, and closing leaves the outputs
as they are. simulate() stands in for the hardware.
"""

from ctypes import c_double as _c_double

from . import _c, _convert, mecom, msp
from ._calls import Progress
from ._convert import Duration
from .bus import Bus, Found, open, open_bus, ports, probe
from .device import Device
from .errors import (AmbiguousError, BusyError, CancelledError, ClosedError, Error, InvalidError,
                     LockedError, MismatchError, NoAnswerError, NotFoundError, PortError,
                     ProtocolError, QualityError, RangeError, ReadOnlyError, RefusedError, RigError,
                     SystemResourceError, TimeoutError, UnconfirmedError, UnsupportedError)
from .model import Action, Health, Identity, Link, Point, Quality, Sample
from .poller import Poller, poll
from .rig import Rig, open_rig
from .simulator import Simulator, simulate

__all__ = [
    "Action", "AmbiguousError", "Bus", "BusyError", "CancelledError", "ClosedError", "Device",
    "Duration", "Error", "Found", "Health", "Identity", "InvalidError", "Link", "LockedError",
    "MismatchError", "NoAnswerError", "NotFoundError", "Point", "Poller", "PortError", "Progress",
    "ProtocolError", "Quality", "QualityError", "RangeError", "ReadOnlyError", "RefusedError",
    "Rig", "RigError", "Sample", "Simulator", "SystemResourceError", "TimeoutError",
    "UnconfirmedError", "UnsupportedError", "convert", "mecom", "msp", "open", "open_bus",
    "open_rig", "poll", "ports", "probe", "simulate",
]

__version__: str = _c.decode(_c.version())


def convert(value: float, unit: str, to: str) -> float:
    """Converts between two units of one kind: `convert(1, "bar", "psi")`."""
    result = _c_double()
    _c.unit_convert(_convert.number(value), _convert.text(unit), _convert.text(to), result)
    return result.value
