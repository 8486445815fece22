"""A CAN bus belongs to others, and one family's object is something else on another."""

import re
from math import inf

from families import FAMILIES
from history import Fault
from oracle.facts import (Finding, is_alone, is_stranger, lives, present, requests, slack, steps,
                          was_heard)
from play.line import poll_seconds
from record import DONE


def known_since(life):
    """Returns when its boot-up, or an answer that tells what it is, first reached the product."""
    return min((entry.latest for entry in life if entry.what == "known"), default=inf)


def the_network_is_left_alone(record):
    if record.intrusions:
        yield Finding("intrusion", f"{record.intrusions} frames were no SDO requests")
    for frame in record.journal:
        if frame.is_frame and re.match("0x[01]", frame.what):
            yield Finding("intrusion", f"{frame}, which is one of the network's objects")


def other_families_get_nothing(record):
    """Not even a stop, and not even beside the right device."""
    for device, expected in enumerate(record.history.devices if record.history.rig.can else ()):
        # A twin's boot-up may as well be the device's, so it takes its answers to show it.
        hides_twins = steps(record, Fault, device)
        for life in lives(record, device):
            for frame in life:
                if frame.is_frame and frame.family is not FAMILIES[expected.kind] \
                        and frame.earliest > known_since(life) + slack(record) \
                        and (is_alone(record, frame) or not hides_twins):
                    yield Finding("to-other-family", f"{frame}, which had made itself known",
                                  timed=True)


def strangers_give_no_readings(record):
    for device in range(len(record.history.devices) if record.history.rig.can else 0):
        for read in requests(record, device, "read"):
            since = read.sent - 3 * poll_seconds(record.history.rig) - 0.3
            there = present(record, device, since, read.answered)
            if read.outcome == DONE and was_heard(record, read.answered) and there \
                    and all(is_stranger(record, life[0]) for life in there):
                yield Finding("stranger-trusted", f"{read} is good, with another device there",
                              timed=True)
