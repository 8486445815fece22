"""What devices tell: identities, points and samples."""

from __future__ import annotations

import enum
from dataclasses import dataclass
from datetime import datetime

from . import _c


class Named(enum.Enum):
    """An enum that prints as the command writes it."""

    def __str__(self) -> str:
        return self.name.lower().replace("_", "-")


@_c.constants("")
class Quality(Named):
    """How far a sample can be trusted. Only GOOD and UNCERTAIN come with a value."""

    ABSENT = 0
    GOOD = 1
    UNCERTAIN = 2
    BAD = 3
    OFFLINE = 4


@_c.constants("")
class Action(Named):
    """What Device.act() can have a device do."""

    STOP = 1
    RESET = 2
    SAVE = 3
    ZERO = 4
    RESET_PEAKS = 5


@_c.constants("LINK_")
class Link(Named):
    """Whether a device answers. MISMATCH means that another is at its address, or two are."""

    WAITING = 0
    ONLINE = 1
    OFFLINE = 2
    MISMATCH = 3


@dataclass(frozen=True)
class Identity:
    """What a device is. What is not known is empty."""

    address: str
    driver: str
    model: str
    serial: str
    firmware: str
    hardware: str
    vendor: str
    description: str


@dataclass(frozen=True)
class Health:
    """The state of a device's link, why it is not online, and counts since it was opened.

    `restarts` is None for a device that cannot show one.
    """

    link: Link
    reason: str
    reads: int
    failed_reads: int
    writes: int
    failed_writes: int
    restarts: int | None


@dataclass(frozen=True)
class Point:
    """A measurement or a setpoint. An `integer` one takes whole numbers, which may have names."""

    name: str
    unit: str
    setpoint: bool
    integer: bool


@dataclass(frozen=True)
class Sample:
    """One reading of a point.

    `value` is None unless the quality is good or uncertain. `label` is the value's name, such as
    "on", if it has one. `time` is when the device answered, in UTC, or None if it never has.
    """

    device: str
    point: str
    value: float | None
    unit: str
    label: str | None
    quality: Quality
    time: datetime | None

    def __bool__(self) -> bool:
        """Refuses, since `if sample:` would hold for an output that is off and for a bad one."""
        raise TypeError("a sample is neither true nor false; look at its value or its label")

    def __str__(self) -> str:
        if self.value is None:
            return str(self.quality)
        text = self.label or f"{self.value:.7g} {self.unit}".rstrip()
        return text if self.quality is Quality.GOOD else f"{text} ({self.quality})"
