"""What a write to a CANopen object means. Each family has its own parameter behind an index."""

import struct

from families import LASER, change

TEC_INDICES = {2000: 0x2400, 2002: 0x2402, 2010: 0x2410, 2013: 0x2413, 2022: 0x2422, 3000: 0x2600,
               3010: 0x2610, 3011: 0x2611, 52000: 0x2F00, 52001: 0x2F01}
LASER_INDICES = {2100: 0x2400, 2102: 0x2402, 2110: 0x2410, 2113: 0x2413, 2122: 0x2422,
                 4000: 0x2600, 4010: 0x2610, 4011: 0x2611, 2000: 0x2710}
RESET = "111:1=1"


def indices(family):
    return LASER_INDICES if family.model == LASER.model else TEC_INDICES


def object_of(family, parameter):
    """Returns the index and the subindex."""
    number, instance = map(int, parameter.split(":"))
    return indices(family)[number], instance


def as_meant(what, actual, expected):
    """Spells a write that a node of one family has received as one to a node of another."""
    parameter, _, value = what.partition("=")
    if what == RESET:
        return "RS"
    if not value:
        return what
    number, instance = (int(each, 0) for each in parameter.split(":"))
    index = number if parameter.startswith("0x") else indices(actual).get(number)
    if value.startswith("0x"):
        bits = int(value, 0)
        [value] = [bits] if bits < 2**23 else struct.unpack("f", struct.pack("I", bits))
    meant = [each for each, its in indices(expected).items() if its == index]
    return change(f"{meant[0]}:{instance}" if meant else parameter, float(value))
