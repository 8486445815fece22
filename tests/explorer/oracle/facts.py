"""What several rules need to know about a record."""

from dataclasses import dataclass
from math import inf

from families import ADD_ON_OFF, FAMILIES, LASER, LASER_OFF, TEC_STOPS
from history import BusOff, Cut, Fault, Pause, Swap, Twin
from play.line import serial_of


@dataclass(frozen=True)
class Finding:
    rule: str
    text: str
    timed: bool = False  # A slow machine could be the cause, so it counts only if it comes again.


def slack(record):
    """How long may pass between the product's last look at a request and its frame."""
    return 0.05 + 2 * record.stall


def was_calm(record):
    """Whether the machine was quick enough to expect that something does happen in time."""
    return record.stall < 0.04


def steps(record, kinds, device=None, before=inf):
    return [step for time, step in record.steps if time < before and isinstance(step, kinds)
            and device in (None, getattr(step, "device", device))]


def requests(record, device, *whats):
    return [each for each in record.requests if each.device == device and each.what in whats]


def frames(record, device):
    return [each for each in record.journal if each.device == device and each.is_frame]


def lives(record, device):
    """Returns the entries of each simulated device that has had the address."""
    by_unit = {}
    for entry in record.journal:
        if entry.device == device:
            by_unit.setdefault(entry.unit, []).append(entry)
    return list(by_unit.values())


def span(life):
    return life[0].latest, life[-1].latest if life[-1].what == "removed" else inf


def present(record, device, start, end):
    """Returns the lives of those that had the address for all of that time."""
    return [life for life in lives(record, device)
            if span(life)[0] <= start and end <= span(life)[1]]


def is_alone(record, entry):
    return len(present(record, entry.device, entry.latest, entry.latest)) == 1


def is_stranger(record, entry):
    """Whether it is another model than the rig file's, or not the serial number that that pins."""
    if entry.device >= len(record.history.devices):
        return False
    expected = record.history.devices[entry.device]
    return (entry.family is not FAMILIES[expected.kind]
            or expected.pinned and entry.serial != serial_of(entry.device))


def is_switched_on_by_other(entry):
    return entry.by_other and entry.what.endswith("=1")


def is_in_its_place(record, device):
    """Whether, in the end, one device has the address and fits the rig file."""
    there = present(record, device, inf, inf)
    return len(there) == 1 and not is_stranger(record, there[0][0])


def has_kept_its_place(record, device):
    return not record.history.devices[device].twin and not steps(record, (Swap, Twin), device)


def was_heard(record, before=inf):
    """Whether every answer could reach the product."""
    return was_calm(record) and not steps(record, (Fault, Pause, BusOff, Cut), before=before)


def stop_changes(record, stop):
    """What a stop may consist of."""
    if record.history.rig.can:
        return (LASER_OFF, ADD_ON_OFF) if stop.family is LASER else TEC_STOPS
    if stop.family is LASER:
        return "ES", LASER_OFF, ADD_ON_OFF
    if any(life[0].family is LASER for life in lives(record, stop.device)):
        return "ES", LASER_OFF
    return ("ES",)


def arrived_before(record, first, second):
    if first.client == second.client:
        return first.number < second.number
    if first.call == "command":
        return False  # Nothing shows when it has come to its change.
    return (first.arrived if first.queued else first.sent + slack(record)) < second.sent
