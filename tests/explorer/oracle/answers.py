"""What a client was told must be true, and it must be told something."""

from math import inf

from families import COMMANDS
from history import (Ask, Echo, Fault, Heal, Master, Pipeline, Read, Scan, SwitchUnit, Traffic,
                     Wait)
from oracle.facts import Finding, frames, has_kept_its_place, requests, stop_changes, was_calm
from record import DONE

HELD_FOR = 5


def received(record, request, changes):
    """Returns the frames with one of these changes from the time when the request was open."""
    return [frame for frame in frames(record, request.device)
            if frame.what in changes and not frame.refused
            and request.sent <= frame.latest and frame.earliest <= request.answered]


def is_held(record, request):
    """Whether it repeats a reset or save, which the gateway then acknowledges and does not send."""
    if record.history.rig.through != "gateway" or request.what not in COMMANDS:
        return False
    earlier = [each for each in requests(record, request.device, request.what)
               if each.number < request.number and request.sent < each.answered + HELD_FOR]
    # A connection goes on with what a closed one has held.
    return any(received(record, each, each.changes) or is_held(record, each) for each in earlier
               if each.client == request.client or each.closed < request.answered)


def done_is_received(record):
    for request in record.requests:
        for change in request.changes:
            if request.outcome == DONE and not received(record, request, [change]) \
                    and not is_held(record, request):
                yield Finding("done-but-not-sent", f"{request} is done without {change}")


def writes_follow_their_own_stop(record):
    for stop in record.requests:
        if stop.what != "stop" or not stop.queued or stop.outcome != DONE:
            continue
        stopping = received(record, stop, stop_changes(record, stop))
        for write in requests(record, stop.device, "target", "pair", "on"):
            if write.client == stop.client and write.number > stop.number and write.queued:
                writing = received(record, write, write.changes)
                if stopping and writing and writing[-1].index < stopping[0].index \
                        and write.outcome == DONE:
                    yield Finding("before-own-stop", f"{write} went out before {stop}")


def everybody_is_answered(record):
    for request in record.requests:
        if not request.outcome and request.closed == inf:
            yield Finding("no-answer", f"{request} was never answered", timed=True)


def is_harmless(step):
    match step:
        case Ask(call="service"):
            return False
        case Ask(what=what) | Pipeline(targets=2, then=what):
            return what not in ("stop", "reset", "save")
        case Scan(stop=stop):
            return stop < 0
        case Fault(kind=kind, count=count):
            return kind == "duplicate" or kind == "late" and count == 1
        case Master(what=what):
            return what in ("same", "identity")
    return isinstance(step, (Read, Wait, SwitchUnit, Echo, Heal, Traffic))


def was_left_in_peace(record, request, but=()):
    """Whether nothing worse than an echo, duplicates and one late answer came before its answer."""
    so_far = [step for time, step in record.steps if time < request.answered]
    rig = record.history.rig
    return (was_calm(record) and not rig.cold and not rig.neighbours
            and all(is_harmless(step) or isinstance(step, but) for step in so_far)
            and sum(isinstance(step, Fault) and step.kind == "late" for step in so_far) <= 1)


def nothing_fails_without_cause(record):
    """Else a product that refuses everything would keep every other promise."""
    rig = record.history.rig
    if rig.any_address and rig.timeout_ms >= 1000:
        return  # Each write listens for a whole timeout, so two do not fit into a write's 2 s.
    if all(has_kept_its_place(record, device) for device in range(len(record.history.devices))):
        for request in record.requests:
            if request.outcome != DONE and was_left_in_peace(record, request):
                yield Finding("needless-failure", f"{request} failed: {request.words}", timed=True)


def everything_recovers(record):
    for request in record.last_tries:
        if request.outcome != DONE:
            yield Finding("no-recovery", f"{request} still fails: {request.words}", timed=True)
