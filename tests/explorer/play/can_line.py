"""The line of a history that is played on a CAN bus."""

import struct
from dataclasses import replace

from families import ENABLE, FAMILIES, FOREIGN, LASER, TARGET, TEC
from history import BootUp, BusOff, Cut, Heal, Master, Profile, Swap, Traffic
from play.line import Line
from play.objects import as_meant, object_of
from simulator import Simulator

# Each has all its outputs on or off together.
NODES = {"tec": ("tec", "", "2010:1", "2010:2"),
         "foreign": ("tec", ",vendor=0x2a", "2010:1", "2010:2"),
         "ldd": ("ldd", ",firmware=1.30,edition=1.30", "2100:1"),
         "ldd-tec": ("ldd-new", "", "2100:1", "2000:1")}
FOREIGN_SERIALS = 10000
TABLE_INFO, REPEAT_MARK, SET_STATUS, WAIT, END_OF_FILE = 0, 2, 4, 5, 254


def profile():
    """Returns a table in hex, whose profile 1 enables the output every 30 ms."""
    records = ((TABLE_INFO, 0, 1), (REPEAT_MARK, 0, 0), (SET_STATUS, 1, 0), (WAIT, 1, 30),
               (REPEAT_MARK, 1, 0), (TABLE_INFO, 1, 0))
    words = [word for instruction, first, second in records
             for word in (instruction | first << 8, second)]
    crc = 0xFFFFFFFF
    for word in words:
        crc ^= word
        for _ in range(32):
            crc = (crc << 1 ^ (crc >> 31) * 0x04C11DB7) & 0xFFFFFFFF
    return struct.pack(f"<{len(words) + 2}I", *words, END_OF_FILE, crc).hex()


class CanLine(Line):
    """The rig's device number n has the node ID n + 1."""

    SCHEME = "canopen"
    LATENESS = "delay=230ms"  # It comes while the next poll waits for the same object.

    def _start(self, specs):
        self._kinds = [each.kind for each in self._devices]
        sim = Simulator(*specs, paced=self._rig.paced, adapter=self._rig.can,
                        bitrate=500000 if self._rig.paced else 1000000)
        sim(f"adapter holds {'on' if self._rig.holds else 'off'}")
        return sim

    def _bus_keys(self):
        return []

    def _polled(self, index, channel):
        # A poll that begins with a moving value shows when it takes a late answer for its own.
        points = super()._polled(index, channel)
        return points if index or channel != "tec1" else points.replace("board.state",
                                                                        "tec1.temperature")

    def _spec(self, kind, index, serial, on):
        model, settings, *enables = NODES[kind]
        waits = index < len(self._devices) and self._devices[index].save_waits
        return (f"{model}:{self._place(index)}{settings}"
                f",serial={serial + FOREIGN_SERIALS * (kind == 'foreign')}"
                + "".join(f",{enable}={on:d}" for enable in enables) + ",save-waits=on" * waits)

    def _expected(self, index):
        return FAMILIES[self._devices[index].kind] if index < len(self._devices) else TEC

    def _master(self, what, index, when, count):
        family = self._expected(index)
        if what in ("target", "on"):
            place = object_of(family, family.parameters[TARGET if what == "target" else ENABLE])
            # No client's target is that high.
            [bits] = struct.unpack("I", struct.pack("f", family.least + 0.99))
            request = "0x{:04X}:{}={}".format(*place, bits if what == "target" else 1)
            prompt = "on=download:{:04X}:{:02X}".format(*place)
        else:
            request = "same" if what == "same" and when != "often" else "0x1018:2"
            prompt = ""
        moment = "every=15ms" if when == "often" else f"when={when} {prompt}"
        self._sim(f"master {self._place(index)} {request} {moment} "
                  + f"count={count}" * bool(count))

    def play(self, step):
        match step:
            case Master(what, index, when, count):
                self._master(what, index, when, count)
            case Traffic():
                self._sim("traffic 500")
            case BootUp(index):
                self._sim(f"frame t000282{index + 1:02X}")
            case BusOff():
                self._sim("adapter bus-off on")
            case Cut():
                self._sim("mute all")
            case Heal():
                self._sim("unmute all")
                super().play(step)
            case Profile(index):
                if self._kinds[index] == "tec" and index not in self._twins:
                    for setting in f"table {profile()}", "52010:1 1", "52012:1 100000":
                        self._sim(f"set {self._place(index)} {setting}")
                    self._sim(f"master {self._place(index)} 0x2F00:1=1")
            case Swap(kind, index, same_serial, quiet):
                self._swap(kind, index, same_serial, ",muted=on" * quiet)
                self._sim(f"unmute {self._place(index)}")
                self._kinds[index] = kind
            case _:
                super().play(step)

    def intrusions(self):
        return int(self._sim("adapter non-sdo"))

    def _meaning(self, entry):
        if entry.family is not LASER and entry.serial >= FOREIGN_SERIALS:
            entry = replace(entry, family=FOREIGN)
        return replace(entry, what=as_meant(entry.what, entry.family, self._expected(entry.device)))
