"""Two devices at one address, from when their second answers must have been noticed."""

from math import inf

from families import ADD_ON_OFF, FAMILIES, LASER, LASER_OFF, TEC_STOPS, WATCHDOG
from history import Twin
from oracle.answers import received, was_left_in_peace
from oracle.facts import Finding, frames, lives, requests, span, was_heard
from oracle.stops import shows
from play.line import poll_seconds
from record import DONE


def noticed_pairs(record, device):
    """Yields the two lives, and the times from when and until when they are known to be two."""
    everyone = lives(record, device)
    for first, second in zip(everyone, everyone[1:]):
        from_the_start = second is everyone[1] and record.history.devices[device].twin
        start = -inf if from_the_start else (
            span(second)[0] + 3 * poll_seconds(record.history.rig) + 0.3)
        end = min(span(first)[1], span(second)[1])
        # A device that restarts is silent, and the other then seems to be alone.
        end = min([end, *(each.latest for each in frames(record, device) if each.what == "RS")])
        if start < end:
            yield (first, second), start, end


def judge_frame(record, frame, family):
    harmless = "ES", LASER_OFF, f"{family.enable}=0", WATCHDOG
    if record.history.rig.can:
        harmless += TEC_STOPS
    if frame.what not in harmless and not frame.refused and (
            frame.what != ADD_ON_OFF or frame.family is not LASER):
        yield Finding("write-to-twins", f"{frame}, with two devices at the address", timed=True)


def judge_request(record, request, pair):
    if request.outcome == DONE:
        yield Finding("twins-trusted", f"{request} is good, with two devices there", timed=True)
    elif record.history.rig.can and any(
            life[0].family.model != request.family.model for life in pair):
        return  # No frame is safe for both.
    elif request.what == "stop":
        if not all(shows(record, life, request, request.answered) for life in pair):
            yield Finding("twins-not-stopped", f"{request} has left one running", timed=True)
    elif request.what == "off" and ADD_ON_OFF not in request.changes:
        if was_left_in_peace(record, request, but=Twin) \
                and not received(record, request, request.changes):
            yield Finding("twins-not-stopped", f"{request} was not sent", timed=True)


def comes_too_soon(record, request):
    """On CAN a first poll can be over before the twin's first answer. Only changes wait for it."""
    rig = record.history.rig
    return rig.can and request.what == "read" \
        and request.sent < record.steps[0][0] + 3 * poll_seconds(rig) + 0.3


def twins_get_only_stops(record):
    if record.history.rig.through == "commands":
        return  # A borrower gets only the first answer to each request.
    for device in range(len(record.history.devices)):
        asked = requests(record, device, "target", "pair", "on", "off", "stop", "reset", "save",
                         "read")
        for pair, start, end in noticed_pairs(record, device):
            for frame in frames(record, device):
                if start < frame.earliest and frame.latest < end \
                        and was_heard(record, frame.latest):
                    yield from judge_frame(record, frame,
                                           FAMILIES[record.history.devices[device].kind])
            for request in asked:
                if start < request.sent and request.answered < end \
                        and was_heard(record, request.answered) \
                        and not comes_too_soon(record, request):
                    yield from judge_request(record, request, pair)
