"""A stop takes effect, and holds against the resets that came before it."""

from math import inf

from families import LASER, TEC, TEC_OFFS
from history import BootUp, BusOff, Cut, Fault, Pause, PowerCycle, Reload
from oracle.facts import (Finding, arrived_before, has_kept_its_place, is_switched_on_by_other,
                          lives, present, requests, slack, steps, stop_changes, was_heard)
from record import DONE, REFUSED, UNKNOWN


def is_stopped(record, entry):
    by_enables = record.history.rig.can or entry.family is LASER or entry.what == TEC_OFFS[-1]
    return ("off" if by_enables else "error") in entry.state \
        and not entry.state & {"resetting", "profile"}


def shows(record, life, stop, by):
    """Whether the device was stopped, with no restart ahead, some time from the stop's frame on."""
    first = next((index for index, entry in enumerate(life)
                  if stop.sent <= entry.latest and entry.earliest <= by
                  and entry.what in stop_changes(record, stop)), 0)
    ends = [entry.latest for entry in life[1:]] + [inf]
    if any(is_switched_on_by_other(each) and stop.sent <= each.latest <= by for each in life):
        return True
    return any(is_stopped(record, entry) and entry.what != "removed"
               and entry.earliest <= by and stop.sent <= end
               for entry, end in zip(life[first:], ends[first:]))


def done_is_stopped(record):
    for stop in record.requests:
        if stop.what != "stop" or stop.outcome != DONE:
            continue
        if not any(shows(record, life, stop, stop.answered) for life in lives(record, stop.device)):
            yield Finding("stop-undone", f"{stop} is done, but the device runs or will run again")
        elif record.history.rig.any_address and was_heard(record, stop.answered):
            for life in present(record, stop.device, stop.sent, stop.answered):
                if not shows(record, life, stop, stop.answered):
                    yield Finding("stop-of-one", f"{stop} is done, but {life[0].serial} runs",
                                  timed=True)


def may_be_unknown(record, device):
    """Whether a node may be silent without having told its identity. It then gets no stop."""
    rig = record.history.rig
    if len(steps(record, (PowerCycle, BootUp), device)) > 1 and rig.can:
        return True  # Each may end an attempt to identify it.
    return rig.can and steps(record, (Fault, Pause), device) and (
        rig.cold or rig.through == "commands" or requests(record, device, "reset")
        or steps(record, (PowerCycle, BootUp, Reload), device))


def owed_stops(record):
    """Returns the stops that can reach their device and have not, whatever was answered."""
    def can_reach(stop):
        return (has_kept_its_place(record, stop.device)
                and not steps(record, (BusOff, Cut)) and not may_be_unknown(record, stop.device)
                and (not stop.is_frame or stop.family is TEC and not requests(
                    record, stop.device, "reset"))
                and (stop.call != "command" or stop.closed == inf)
                and all(each.kind != "ignore" for each in steps(record, Fault, stop.device))
                and (stop.queued or not requests(record, stop.device, "reset")))

    return [stop for stop in record.requests if stop.what == "stop" and can_reach(stop)
            and not any(shows(record, life, stop, inf) for life in lives(record, stop.device))]


def every_stop_arrives(record):
    for stop in owed_stops(record):
        yield Finding("stop-lost", f"{stop} has left the device running ({stop.words})",
                      timed=True)


def stops_hold(record):
    def may_release(off, stop, on):
        return (off.family is on.family and off.outcome not in (REFUSED, UNKNOWN)
                and not arrived_before(record, off, stop) and off.sent < on.answered)

    for on in record.requests:
        if not record.history.rig.stop_holds or on.what != "on" or on.outcome != DONE \
                or on.is_frame:
            continue
        for stop in requests(record, on.device, "stop"):
            came_first = (stop.number < on.number if stop.client == on.client
                          else stop.answered < on.sent)
            if came_first and not stop.is_frame and stop.outcome in (DONE, UNKNOWN) and not any(
                    may_release(off, stop, on) for off in requests(record, on.device, "off")):
                yield Finding("stop-released", f"{on} is done, with no off since {stop}")


def no_stop_waits_for_a_busy_device(record):
    history = record.history
    # Only where nothing else can be holding the line.
    if len(history.devices) > 1 or history.rig.paced or steps(record, Reload) \
            or history.rig.through == "commands" or history.devices[0].save_waits \
            or not has_kept_its_place(record, 0) or not was_heard(record):
        return
    [life] = lives(record, 0)
    for stop in requests(record, 0, "stop"):
        limit = stop.sent + 0.05 + slack(record)
        before = [each for each in life if each.latest < stop.sent]
        during = [each for each in life[len(before):] if each.earliest < limit]
        if before[-1].state & {"saving", "resetting"} and "on" in before[-1].state and not during:
            yield Finding("stop-held", f"{stop} waited for a device that was busy", timed=True)
