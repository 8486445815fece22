"""A history: a rig, and the steps that are played on it. As text, it has one of them a line."""

import ast
from dataclasses import dataclass, fields


@dataclass(frozen=True)
class Rig:
    through: str = "gateway"  # Or "library", or "commands" on a port that another one has.
    paced: bool = False  # Bytes take their time at 57,600 baud.
    timeout_ms: int = 100
    cold: bool = False  # The steps begin before the devices have been identified.
    any_address: bool = False  # The only device is addressed as mecom:0.
    watchdog: bool = False  # Each device has one of 1 s.
    neighbours: int = 0  # Further TECs, which are only polled.
    stop_holds: bool = False  # Each device has that key.
    table: bool = False  # Client 1 uses a table, and client 2 function 23, there and elsewhere.
    service: bool = False  # The line has a service port.
    can: str = ""  # The line is a CAN bus, behind this kind of adapter. Paced, it has 500 kbit/s.
    holds: bool = False  # That adapter keeps a frame until some node takes it.


@dataclass(frozen=True)
class Device:
    kind: str = "tec"
    on: bool = False  # It was saved with its output on.
    pinned: bool = False  # The rig file names its serial number.
    slow: bool = False  # It takes longer to restart than a client waits.
    twin: str = ""  # The kind of a second device that has its address from the start.
    save_waits: bool = False  # On CAN, it answers a save only when that is over.


@dataclass(frozen=True)
class Ask:
    """A client sends a request, and the history goes on without waiting for the answer."""

    # "target", "pair" (two setpoints), "on", "off", "stop", "reset" or "save". "tec-off" is "off",
    # but on a laser driver with the TEC add-on it is for that.
    what: str
    client: int = 0
    device: int = 0
    # On the library also "blocking", or "mecom" for <sensorhal/mecom.h>. On a gateway also
    # "service", for a frame to the service port.
    call: str = "poller"


@dataclass(frozen=True)
class Pipeline:
    """So many targets, and then one more request, all at once."""

    targets: int
    then: str
    client: int = 0
    device: int = 0


@dataclass(frozen=True)
class Scan:
    """One request to the table, with a target for each device."""

    client: int = 0
    stop: int = -1  # The device that it also stops, if any.
    on: bool = False  # It also enables each.


@dataclass(frozen=True)
class Read:
    """A client looks at the quality of the main reading."""

    client: int = 0
    device: int = 0


@dataclass(frozen=True)
class GiveUp:
    """A Modbus client closes its connection. A thread withdraws, and a command is killed."""

    client: int = 0
    listening: bool = False  # The connection is closed for sending only.


@dataclass(frozen=True)
class SwitchUnit:
    """The target's unit goes from °C to K or from A to mA, or back."""

    device: int = 0


@dataclass(frozen=True)
class Reload:
    """The gateway gets SIGHUP. The command that has the port is ended, and started again."""


@dataclass(frozen=True)
class Pause:
    """The process under test stands still for so long, while the history goes on."""

    seconds: float


@dataclass(frozen=True)
class Wait:
    seconds: float


@dataclass(frozen=True)
class Fault:
    """As the simulator's command. With a count of 0 it lasts until `Heal`."""

    kind: str
    device: int = 0
    on: str = ""
    count: int = 1


@dataclass(frozen=True)
class Echo:
    """The host hears its own bytes."""


@dataclass(frozen=True)
class Heal:
    """Faults and echo end. So do other masters, traffic and a cut."""


@dataclass(frozen=True)
class PowerCycle:
    device: int = 0


@dataclass(frozen=True)
class Swap:
    """A new device, with its output on, takes the place of all that have the address."""

    kind: str  # On CAN also "foreign", for another vendor's node with a TEC's objects.
    device: int = 0
    same_serial: bool = False
    quiet: bool = False  # On CAN, its boot-up is lost.


@dataclass(frozen=True)
class Twin:
    """A second device, slower to answer and with its output on, appears at the address."""

    kind: str
    device: int = 0


@dataclass(frozen=True)
class Master:
    """Another master on a CAN bus. With a count of 0 it goes on until `Heal`."""

    # It reads "same", which is whatever we ask for, or "identity". Or it writes "target" or "on".
    what: str
    device: int = 0
    when: str = "before"  # Or "after" our request for that object, or "often".
    count: int = 1


@dataclass(frozen=True)
class Traffic:
    """Another station sends PDOs and heartbeats, and acknowledges every frame."""


@dataclass(frozen=True)
class BootUp:
    """The network's master resets a node's communication. The device runs on."""

    device: int = 0


@dataclass(frozen=True)
class BusOff:
    """The adapter neither sends nor receives until its channel has been closed."""


@dataclass(frozen=True)
class Cut:
    """All nodes that are there now are off the CAN bus until `Heal`."""


@dataclass(frozen=True)
class Profile:
    """On CAN, a TEC starts a profile that keeps switching its output on."""

    device: int = 0


PARTS = {part.__name__: part for part in (
    Rig, Device, Ask, Pipeline, Scan, Read, GiveUp, SwitchUnit, Reload, Pause, Wait, Fault, Echo,
    Heal, PowerCycle, Swap, Twin, Master, Traffic, BootUp, BusOff, Cut, Profile)}


@dataclass(frozen=True)
class History:
    rig: Rig
    devices: tuple
    steps: tuple

    def __str__(self):
        return "\n".join(map(spell, (self.rig, *self.devices, *self.steps)))

    @classmethod
    def parse(cls, text):
        rig, *parts = [
            PARTS[line.value.func.id](
                *map(ast.literal_eval, line.value.args),
                **{each.arg: ast.literal_eval(each.value) for each in line.value.keywords})
            for line in ast.parse(text).body]
        return cls(rig, tuple(part for part in parts if isinstance(part, Device)),
                   tuple(part for part in parts if not isinstance(part, Device)))


def spell(part):
    """Returns a part of a history as a call, without what is at its default."""
    arguments = [f"{field.name}={getattr(part, field.name)!r}" for field in fields(part)
                 if getattr(part, field.name) != field.default]
    return f"{type(part).__name__}({', '.join(arguments)})"
