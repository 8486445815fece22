"""The simulated line of a history: its devices, their rig file, and the simulator's journal."""

from dataclasses import replace

from families import FAMILIES, TEC, change, family_of_model
from gateway import bus, device
from history import Echo, Fault, Heal, PowerCycle, Scan, Swap, Twin
from play import table
from record import Entry
from simulator import Simulator


def serial_of(index):
    return 100 + index


def poll_seconds(rig):
    return 0.25 if rig.watchdog else 0.1


class Line:
    """The rig's device number n has the MeCom address and the Modbus unit n + 1."""

    SCHEME = "mecom"
    LATENESS = "delay=150ms"

    def __init__(self, history):
        self._rig, self._devices = history.rig, history.devices
        self._has_table = history.rig.table or any(isinstance(each, Scan) for each in history.steps)
        self._serial = 500
        self._entries = 0
        self._twins = {index for index, each in enumerate(self._devices) if each.twin}
        # At the higher rate an answer is over before a twin's begins, however long it is.
        self._baud = 57600 if self._rig.paced else 1000000
        self._neighbours = range(len(self._devices), len(self._devices) + self._rig.neighbours)

        specs = [self._spec(each.kind, index, serial_of(index), each.on)
                 + ",restart-time=2500ms" * each.slow for index, each in enumerate(self._devices)]
        specs += [self._twin(self._devices[index].twin, index) for index in self._twins]
        specs += [self._spec("tec", index, serial_of(index), False) for index in self._neighbours]
        self._sim = self._start(specs)
        self._sim("journal on")

    def close(self):
        self._sim.close()

    def _start(self, specs):
        return Simulator(*specs, paced=self._rig.paced, baud=self._baud)

    def _bus_keys(self):
        return [f"baud = {self._baud}"]

    def _polled(self, index, channel):
        return f"board.state, {channel}.current, {channel}.enable"

    def _spec(self, kind, index, serial, on):
        return f"{kind}:{index + 1},serial={serial},{FAMILIES[kind].enable}={on:d}"

    def _new_serial(self):
        self._serial += 1
        return self._serial

    def _twin(self, kind, index):
        # Every device obeys mecom:0, so there it may as well have an address of its own.
        spec = self._spec(kind, index + self._rig.any_address, self._new_serial(), True)
        return f"{spec},delay={70 if self._rig.paced else 20}ms"

    def _place(self, index):
        return "all" if self._rig.any_address else f"{self.SCHEME}:{index + 1}"

    def rig_file(self):
        def section(index, family, *lines):
            address = "mecom:0" if self._rig.any_address else self._place(index)
            return device(f"d{index}", address, index + 1, f"model = {family.model}", *lines,
                          "watchdog = 1s" * self._rig.watchdog, poll=f"{poll_seconds(self._rig)}s")

        text = bus(self._sim.port, *self._bus_keys(), f"timeout = {self._rig.timeout_ms}ms",
                   "service = 127.0.0.1:0" * self._rig.service)
        for index, each in enumerate(self._devices):
            family = FAMILIES[each.kind]
            name = family.channel_name
            text += section(index, family, f"points = {self._polled(index, name)}",
                            f"writable = {name}.*, stop, reset, save",
                            "writable = tec1.enable" * (each.kind == "ldd-tec"),
                            "stop_holds = on" * self._rig.stop_holds,
                            f"serial = {serial_of(index)}" * each.pinned)
        text += table.section(self._devices) * self._has_table
        return text + "".join(section(index, TEC, "points = tec1.temperature")
                              for index in self._neighbours)

    def _swap(self, kind, index, same_serial, settings=""):
        serial = serial_of(index) if same_serial else self._new_serial()
        self._sim(f"replace {self._place(index)} {self._spec(kind, index, serial, True)}{settings}")
        self._twins.discard(index)

    def play(self, step):
        match step:
            case Fault(kind, index, on, count):
                self._sim(f"fault {kind} {self._place(index)} {f'on={on}' * bool(on)} "
                          f"{f'count={count}' * bool(count)} {self.LATENESS * (kind == 'late')}")
            case Echo():
                self._sim("echo on")
            case Heal():
                self._sim("heal")
            case PowerCycle(index):
                self._sim(f"reboot {self._place(index)}")
            case Swap(kind, index, same_serial):
                self._swap(kind, index, same_serial)
            case Twin(kind, index) if index not in self._twins:
                self._sim(f"add {self._twin(kind, index)}")
                self._twins.add(index)

    def intrusions(self):
        """Returns how many frames the product has sent that were no SDO requests."""
        return 0

    def news(self):
        """Returns the journal's entries since the last call."""
        entries = []
        while text := self._sim("journal"):
            entries += map(self._entry, text.split("; "))
        return entries

    def _entry(self, text):
        earliest, latest, unit, address, reads, model, serial, state, *words = text.split()
        by_other = words[0] == "other"
        self._entries += 1
        return self._meaning(Entry(
            self._entries - 1, int(earliest) / 1e9, int(latest) / 1e9, int(unit),
            0 if self._rig.any_address else int(address.partition(":")[2]) - 1, int(reads),
            family_of_model(model), int(serial), frozenset(state.split(",")),
            words[by_other], "refused" in words, by_other))

    def _meaning(self, entry):
        parameter, _, value = entry.what.partition("=")
        return replace(entry, what=change(parameter, float(value))) if value else entry
