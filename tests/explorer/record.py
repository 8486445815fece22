"""What was seen while a history was played. Times are seconds on the monotonic clock."""

from dataclasses import dataclass, field
from functools import cached_property
from math import inf

from families import COMMANDS, Family, change
from history import History, spell

DONE, UNKNOWN, REFUSED, WITHDRAWN = "done", "unknown", "refused", "withdrawn"
EVENTS = "added", "removed", "restarted", "rebooted", "saved", "tripped", "known"


@dataclass(eq=False)
class Request:
    number: int
    client: str  # A connection or a thread.
    device: int
    family: Family
    what: str  # As in `Ask`, or "read".
    values: dict = field(default_factory=dict)  # By slot, in the device's unit.
    call: str = "poller"
    in_scan: bool = False  # It shares a request, and its answer, with others.
    sent: float = inf  # It had not reached the product before this,
    arrived: float = inf  # and had by this. Of a blocking call, that cannot be known.
    closed: float = inf  # Its connection had been closed by this.
    answered: float = inf
    outcome: str = ""  # For a read, DONE means that it was good.
    words: str = ""  # The answer as the product gave it.

    @property
    def queued(self):
        return self.call in ("poller", "service")

    @property
    def is_frame(self):
        """Whether it is sent as it is, and once, and nothing checks its effect."""
        return self.call == "service"

    @cached_property
    def changes(self):
        """What it asks the device to receive. A stop has its own rules."""
        if self.what in COMMANDS:
            return [COMMANDS[self.what]]
        return [change(self.family.parameters[slot], value) for slot, value in self.values.items()]

    def __str__(self):
        return " ".join([f"#{self.number} {self.what}", *self.changes, f"of {self.client}"])


@dataclass(frozen=True)
class Entry:
    """A line of the simulator's journal."""

    index: int
    earliest: float
    latest: float
    unit: int  # Which simulated device it was,
    device: int  # and in the place of which of the rig's.
    reads: int  # Of its identity.
    family: Family
    serial: int
    state: frozenset
    what: str
    refused: bool
    by_other: bool = False  # Another master on a CAN bus has sent it.

    @property
    def is_frame(self):
        return self.what not in EVENTS and not self.by_other

    def __str__(self):
        remarks = " (refused)" * self.refused + " (another master's)" * self.by_other
        return f"{self.what}{remarks} at {self.family.model} {self.serial}"


@dataclass
class Record:
    history: History
    steps: list = field(default_factory=list)  # Pairs of a time and a step.
    requests: list = field(default_factory=list)
    last_tries: list = field(default_factory=list)  # Of a write to each device, after all else.
    journal: list = field(default_factory=list)
    stall: float = 0  # The longest that the machine kept a thread waiting.
    watchdog_warning: bool = False  # From `sensorhal check`.
    intrusions: int = 0  # Frames on a CAN bus that were no SDO requests.
    crash: str = ""

    def __str__(self):
        """Everything in the order of time."""
        lines = [(time, spell(step)) for time, step in self.steps]
        lines += [(each.answered, f"    told  {each}: {each.outcome} ({each.words})")
                  for each in self.requests if each.outcome]
        lines += [(each.latest, f"        line  {each} -> {','.join(sorted(each.state))}")
                  for each in self.journal]
        start = self.steps[0][0] if self.steps else 0
        return "".join(f"{time - start:7.3f} {text}\n"
                       for time, text in sorted(lines, key=lambda line: line[0])
                       ) + f"The longest stall was {1000 * self.stall:.0f} ms."
