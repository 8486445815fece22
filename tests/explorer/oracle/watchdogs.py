"""A healthy device's watchdog is kept fed."""

from history import Fault, Pause
from oracle.facts import Finding, steps, was_calm


def no_watchdog_trips(record):
    if record.watchdog_warning or not was_calm(record) or steps(record, Pause):
        return
    faults = steps(record, Fault)
    # A late answer holds up the whole wire, which is not the product's doing.
    if any(fault.kind == "late" for fault in faults):
        return
    for entry in record.journal:
        if entry.what == "tripped" and all(fault.device != entry.device for fault in faults):
            yield Finding("watchdog", str(entry), timed=True)
