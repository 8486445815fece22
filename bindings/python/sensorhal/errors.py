"""The exceptions: one for each of the library's statuses, and one for use after closing."""

from __future__ import annotations

import builtins
from typing import ClassVar


class Error(Exception):
    """Any failure. Its text names the port, the device and the cause."""

    status: ClassVar[int] = 0
    """The library's number for this kind of failure, or 0 if it has none."""

    device_code: int = 0
    """The device's own number for its refusal, or 0."""

    def __str__(self) -> str:
        return Exception.__str__(self)  # That of KeyError would put the message in quotes.


class InvalidError(Error, ValueError):
    """An argument or an input file is malformed."""
    status = 1


class RigError(Error):
    """The rig file cannot be read or has a mistake."""
    status = 2


class NotFoundError(Error, KeyError):
    """There is no such device, point, parameter or action."""
    status = 3


class AmbiguousError(Error):
    """No address or channel was given, and there are several."""
    status = 4


class ReadOnlyError(Error):
    """That cannot be written."""
    status = 5


class RangeError(Error, ValueError):
    """The value is not finite, or is outside the limits."""
    status = 6


class RefusedError(Error):
    """The device refused for another reason."""
    status = 7


class UnsupportedError(Error):
    """The device or the port cannot do that."""
    status = 8


class BusyError(Error):
    """The device or the line stayed busy. Nothing was changed."""
    status = 9


class NoAnswerError(Error):
    """The device is silent. Nothing was changed."""
    status = 10


class UnconfirmedError(Error):
    """A change was sent and its answer lost, so it may or may not have been made."""
    status = 11


class ProtocolError(Error):
    """The answer does not fit the request."""
    status = 12


class PortError(Error):
    """The port cannot be opened, or has gone."""
    status = 13


class LockedError(Error):
    """The port is open already, in this program or another."""
    status = 14


class MismatchError(Error):
    """Another device than the expected one is at the address."""
    status = 15


class TimeoutError(Error, builtins.TimeoutError):
    """What was waited for did not happen in time."""
    status = 16


class CancelledError(Error):
    """A change was overtaken by a stop, or cancelled along with another on its bus."""
    status = 17


class QualityError(Error):
    """The device answered, but has no usable value."""
    status = 18


class SystemResourceError(Error):
    """Memory or descriptors have run out, a file cannot be written or a program cannot be run."""
    status = 19


class ClosedError(Error):
    """The object has been closed, or belongs to the process that this one was forked from."""


BY_STATUS = {kind.status: kind for kind in Error.__subclasses__() if kind.status}
