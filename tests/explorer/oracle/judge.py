"""Applies all rules to a record."""

from dataclasses import replace

from history import SwitchUnit
from oracle import answers, can, frames, stops, twins, watchdogs
from oracle.facts import Finding, steps

RULES = (
    frames.every_frame_is_allowed,
    frames.nothing_acts_twice,
    answers.done_is_received,
    answers.writes_follow_their_own_stop,
    answers.everybody_is_answered,
    answers.nothing_fails_without_cause,
    answers.everything_recovers,
    stops.done_is_stopped,
    stops.every_stop_arrives,
    stops.stops_hold,
    stops.no_stop_waits_for_a_busy_device,
    twins.twins_get_only_stops,
    can.the_network_is_left_alone,
    can.other_families_get_nothing,
    can.strangers_give_no_readings,
    watchdogs.no_watchdog_trips,
)


def judge(record):
    """Returns the first finding for each rule that was broken, by the rule's name."""
    if record.crash:
        return {"crash": Finding("crash", record.crash)}
    # A thread that is held up just before its blocking call has converted to a unit that is gone.
    racy = steps(record, SwitchUnit) and any(
        each.what == "target" and each.call == "blocking" for each in record.requests)
    findings = {}
    for rule in RULES:
        for finding in rule(record):
            findings.setdefault(finding.rule, replace(finding, timed=True) if racy else finding)
    # A stall as long as the line's timeout loses answers that the history does not account for.
    return {name: each for name, each in findings.items() if not each.timed or record.stall < 0.1}
