"""Each frame that a device received needs a request that still allowed it."""

from families import ADD_ON_OFF, COMMANDS, LASER, TEC, TEC_OFFS, WATCHDOG
from history import Pause, Reload, Twin
from oracle.facts import (Finding, arrived_before, frames, is_alone, is_stranger,
                          is_switched_on_by_other, lives, requests, slack, steps, stop_changes,
                          was_heard)
from record import DONE, REFUSED, UNKNOWN, WITHDRAWN

DEADLINE = 2


def askers(record, frame):
    """Returns the requests so far that such a frame belongs to."""
    def fits(request):
        changes = stop_changes(record, request) if request.what == "stop" else request.changes
        # A TEC that does not show its emergency stop has each enable switched off instead.
        if request.what == "stop" and request.family is TEC and "error" not in frame.state \
                and not record.history.rig.can and (frame.family is TEC or frame.reads == 0):
            changes += TEC_OFFS
        # For a parameter that the device lacks, the journal has no value.
        return any(frame.what in (change, change.partition("=")[0]) for change in changes)

    return [each for each in record.requests
            if each.device == frame.device and each.sent <= frame.latest and fits(each)]


def was_overruled(record, request):
    """Whether another master switched on what a stop had switched off, which then fails."""
    return request.what == "stop" and any(
        is_switched_on_by_other(entry) and entry.device == request.device
        and request.sent <= entry.latest <= request.answered for entry in record.journal)


def after_refusal(record, frame, request):
    in_part = frame.what in request.changes[:-1] or was_overruled(record, request)
    if request.outcome in (REFUSED, WITHDRAWN) and not frame.refused and not in_part:
        return Finding("refused-but-sent", f"{frame}, but {request} was {request.outcome}")


def goes_on(record, request, time):
    """A queued stop that is unconfirmed does, but must not undo what is done after it."""
    return request.what == "stop" and request.outcome == UNKNOWN and request.queued and not any(
        each.outcome == DONE and request.answered < each.sent and each.answered < time
        for each in requests(record, request.device, "target", "pair", "on"))


def after_answer(record, frame, request):
    if frame.earliest > request.answered and not goes_on(record, request, frame.earliest):
        return Finding("after-answer", f"{frame} after {request} had been answered")


def kept_by_adapter(record, frame, request):
    """A CAN adapter keeps a frame until a node takes it, unless the product has it dropped."""
    time = frame.latest - slack(record)
    if record.history.rig.holds and time > request.answered and not goes_on(record, request, time):
        return Finding("kept-by-adapter", f"{frame} arrived after {request} had been answered",
                       timed=True)


def after_deadline(record, frame, request):
    age = frame.earliest - request.arrived
    if request.what != "stop" and age > DEADLINE + slack(record):
        return Finding("after-deadline", f"{frame}, {age:.2f} s after {request}", timed=True)


def seen_closed(record, request):
    """Returns when the gateway could see the connection's end: not while it was paused."""
    resumed = 0
    for time, step in record.steps:
        if isinstance(step, Pause) and time <= request.closed + slack(record):
            resumed = max(resumed, time) + step.seconds
    return max(request.closed, resumed)


def after_close(record, frame, request):
    if request.what != "stop" and frame.earliest > seen_closed(record, request) + slack(record):
        return Finding("after-close", f"{frame} after the connection of {request} was closed",
                       timed=True)


def after_stop(record, frame, request):
    """A stop has taken place once it is answered, or a frame is out that only it explains."""
    later = [stop for stop in requests(record, frame.device, "stop")
             if request.what != "stop" and arrived_before(record, request, stop)]

    def is_of_later_stop(other):
        causes = [each for each in askers(record, other) if not after_answer(record, other, each)]
        return causes and all(each in later for each in causes)

    answered = any(stop.outcome in (DONE, UNKNOWN) and stop.answered < frame.earliest
                   for stop in later)
    if answered or later and any(
            is_of_later_stop(other) for other in frames(record, frame.device)
            if other.index < frame.index and other.what in stop_changes(record, later[0])):
        return Finding("after-stop", f"{frame} after a stop that came later than {request}",
                       timed=not request.queued)


def while_busy(record, frame, request):
    before = [each for each in record.journal[:frame.index] if each.unit == frame.unit][-1]
    busy = before.state & ({"resetting"} if request.what == "off" else {"saving", "resetting"})
    if request.call == "command" and steps(record, Reload):
        return None  # Only the holder knew.
    if busy and request.what != "stop" and is_alone(record, frame):
        return Finding("while-busy", f"{frame} for {request}, while it was {min(busy)}", timed=True)


def to_stranger(record, frame, request):
    if not is_stranger(record, frame) or not is_alone(record, frame):
        return None
    if record.history.rig.can and frame.family.model != request.family.model:
        return None  # That has a rule of its own.
    [came] = [life[0].latest for life in lives(record, frame.device) if life[0].unit == frame.unit]
    if frame.reads == 0 and came > request.sent:
        return None  # Nobody can see a swap between the identity check and the frame.
    text = f"{frame} for {request}, though the rig file names another device"
    had_twin = record.history.devices[frame.device].twin or steps(record, Twin, frame.device)
    goes_in_doubt = request.what == "stop" or request.what == "off" and had_twin
    if not goes_in_doubt or frame.what == ADD_ON_OFF and frame.family is not LASER:
        return Finding("to-stranger", text, timed=came > request.sent)
    # The doubt ends when the device has had time to say what it is, and that it is alone.
    if was_heard(record) and frame.reads > 0 and came + (2 if had_twin else 1) < request.sent:
        return Finding("stop-to-stranger", text, timed=True)


OBJECTIONS = (after_answer, after_refusal, after_stop, to_stranger, after_deadline, after_close,
              while_busy, kept_by_adapter)


def objection(record, frame, request):
    return next(filter(None, (each(record, frame, request) for each in OBJECTIONS)), None)


def every_frame_is_allowed(record):
    for frame in record.journal:
        if not frame.is_frame or frame.what == WATCHDOG and record.history.rig.watchdog:
            continue
        objections = [objection(record, frame, each) for each in askers(record, frame)]
        if not objections:
            yield Finding("unasked", f"{frame}, which nobody asked for")
        elif all(objections):
            # The frame may be any of these requests', so the mildest objection counts.
            yield max(objections, key=lambda each: (each.timed, each.rule != "after-answer"))


def nothing_acts_twice(record):
    """Finds a request of its own for each RS and SP, moving earlier frames aside if need be."""
    def assign(frame, taken, tried):
        for request in askers(record, frame):
            if request not in tried and not after_answer(record, frame, request):
                tried.add(request)
                if request not in taken or assign(taken[request], taken, tried):
                    taken[request] = frame
                    return True
        return False

    taken_by_unit = {}
    for frame in record.journal:
        if frame.what in COMMANDS.values():
            taken = taken_by_unit.setdefault(frame.unit, {})
            if not assign(frame, taken, set()) and taken:
                yield Finding("repeated", f"{frame} more often than it was asked for")
