"""Runs a gateway under every fault at once, with clients reading and writing: soak.py [SECONDS]

It fails on a wrong value marked good, on an acknowledged write that is lost, on a write that was
refused and yet arrived or that arrived out of order, and on growing memory or descriptors.
"""

import collections
import contextlib
import math
import os
import random
import struct
import sys
import threading
import traceback

from gateway import (GOOD, UNCERTAIN, Client, Gateway, bus, device, floats_pdu, frame, read_pdu,
                     table, to_float, until, words_pdu, write_and_read_pdu)
from service import ServiceClient, float_payload, read_payload
from simulator import Simulator

# Frozen, each value is a number of its own, so that one in the wrong place shows.
LINE = {
    "mecom:2": ("tec:2,frozen=on", {100: 21000, 200: 21000.25}),
    "mecom:3": ("ldd-tec:3,frozen=on", {500: 31100}),
    "msp:0x40": ("m330:0x40,frozen=on,sensors=2", {100: 6410, 200: 6420}),
    "msp:0x41": ("evi:0x41,frozen=on", {100: 6510}),
}
WRITTEN = "mecom:4"
# A reload takes whatever it finds, unless the rig file names the model.
PINNED = {"mecom:3": "model = LDD-1321"}
TAGS = {"mecom:2": {100: "tec1.temperature", 200: "tec2.temperature"},
        "mecom:3": {500: "laser.current"}, "msp:0x40": {100: "p1.pressure", 200: "p2.pressure"}}
# The table's unit, and where it has the readings, each as float32, int32 and a quality.
TABLE, READINGS, READING_SIZE = 100, 10, 5
NO_INT16, NO_INT32 = 0x8000, -1 << 31
UNCONFIRMED = 11
GROWTH_ALLOWED_KB = 512


class Line:
    """A simulated line whose devices have the units from `first_unit`."""

    def __init__(self, name: str, first_unit: int, sim: Simulator) -> None:
        self.name, self.sim = name, sim
        self.units = dict(zip(LINE, range(first_unit, first_unit + len(LINE))))
        self.written_unit = first_unit + len(LINE)

    def rig(self) -> str:
        sections = [device(f"d{unit}", address, unit, PINNED.get(address, ""), bus=self.name,
                           poll="100ms")
                    for address, unit in self.units.items()]
        sections += [device(f"d{self.written_unit}", WRITTEN, self.written_unit,
                            "writable = tec1.target, tec2.target", bus=self.name, poll="100ms")]
        return bus(self.sim.port, "timeout = 50ms", "service = 127.0.0.1:0",
                   name=self.name) + "".join(sections)


def readings(lines: list[Line]) -> list[tuple[str, float]]:
    return [(f"d{line.units[address]}.{tag}", LINE[address][1][start]) for line in lines
            for address, tags in TAGS.items() for start, tag in tags.items()]


def rack_table(lines: list[Line]) -> str:
    """Begins with a target on each line."""
    entries = [f"{at} = d{line.written_unit}.tec2.target int16 x8" for at, line in enumerate(lines)]
    for index, (tag, _) in enumerate(readings(lines)):
        at = READINGS + READING_SIZE * index
        entries += [f"{at} = {tag}", f"{at + 2} = {tag} int32 x4", f"{at + 4} = {tag}.quality"]
    return table("rack", TABLE, *entries)


class Soak:
    def __init__(self, gateway: Gateway, lines: list[Line], seed: int) -> None:
        self.gateway, self.lines, self.seed = gateway, lines, seed
        self.over = threading.Event()
        self.failures: list[str] = []
        self.counts: collections.Counter[str] = collections.Counter()
        self.expected: dict[tuple[int, int], list[float]] = {}
        self._lock = threading.Lock()
        self._unclaimed: dict[tuple[str, str], set[float]] = collections.defaultdict(set)

    def count(self, what: str, number: int = 1) -> None:
        with self._lock:
            self.counts[what] += number

    def connect(self) -> contextlib.closing[Client]:
        return contextlib.closing(Client(self.gateway.host, self.gateway.port))

    def await_all_online(self, client: Client) -> None:
        until(lambda: client.word(255, 6) == client.word(255, 5), "every device to be online")

    def learn_values(self, client: Client) -> None:
        """Reads each block before any fault, and checks its main reading against the simulator."""
        for line in self.lines:
            # A device shows all its channels only once it has been opened in full.
            until(lambda: all(client.word(line.units[address], 182) == GOOD
                              for address in ("mecom:2", "mecom:3")), "the setpoints")
            for address, unit in line.units.items():
                for start in 0, 100, 200, 500:
                    block = client.words(unit, start, 48)
                    self.expected[unit, start] = [to_float(block[i:]) for i in range(0, 32, 2)]
                for start, value in LINE[address][1].items():
                    assert math.isclose(self.expected[unit, start][0], value, rel_tol=1e-5), address

    def read(self) -> None:
        with self.connect() as client:
            while not self.over.wait(0.01):
                for (unit, start), values in self.expected.items():
                    block = client.words(unit, start, 100)
                    for slot, expected in enumerate(values):
                        value = to_float(block[2 * slot:])
                        where = f"unit {unit} register {start + 2 * slot} is {value}"
                        if block[32 + slot] not in (GOOD, UNCERTAIN):
                            assert math.isnan(value), f"{where}, with quality {block[32 + slot]}"
                        elif (start, slot) != (0, 2):  # The state passes through a restart.
                            assert math.isclose(value, expected, rel_tol=1e-5), where
                    self.count("good values checked", block[32:48].count(GOOD))

    def check_table(self, words: list[int]) -> None:
        for index, (tag, expected) in enumerate(readings(self.lines)):
            at = READINGS + READING_SIZE * index
            value, scaled, quality = struct.unpack(">fiH", struct.pack(">5H", *words[at:at + 5]))
            where = f"the table has {value} and {scaled} for {tag}, with quality {quality}"
            if quality in (GOOD, UNCERTAIN):
                assert math.isclose(value, expected, rel_tol=1e-5), where
                assert math.isclose(scaled, 4 * expected, rel_tol=1e-5), where
                self.count("good values checked in the table")
            else:
                assert math.isnan(value) and scaled == NO_INT32, where

    def received(self, line: Line, parameter: str) -> set[float]:
        """Returns the values that the written device has got for it since the last call."""
        with self._lock:
            for change in line.sim.changes(WRITTEN, clear=True):
                name, _, value = change.split()[0].partition("=")
                self._unclaimed[line.name, name].add(float(value))
            return self._unclaimed.pop((line.name, parameter), set())

    def scan(self) -> None:
        """Writes to both lines and reads the whole table with function 23, as a PLC does."""
        count = READINGS + READING_SIZE * len(readings(self.lines))
        with self.connect() as client:
            step = 0
            while not self.over.wait(0.05):
                step += 1
                word, is_wrong = step % 600, step % 7 == 0
                write = words_pdu(0, word, 30000 if is_wrong else word)  # The device's own limit.
                answer = client.ask(TABLE, write_and_read_pdu(write, 0, count))
                exception = answer[1] if answer[0] & 0x80 else 0
                first, second = (self.received(line, "3000:2") for line in self.lines)
                story = f"{write.hex(' ')} gave {exception:02X}; the devices got {first}, {second}"
                if is_wrong:
                    assert exception and not first and not second, story
                    self.count("scans refused whole")
                elif exception == 0:
                    assert first == second == {word / 8}, story
                    words = list(struct.unpack(f">{count}H", answer[2:]))
                    assert set(words[:2]) <= {word, NO_INT16}, f"{story}; read {words}"
                    self.check_table(words)
                    self.count("scans acknowledged")
                elif client.word(255, 201) == UNCONFIRMED:
                    assert second <= first <= {word / 8}, story
                    self.count("scans unconfirmed")
                else:
                    assert not second and (not first or exception == 6), story
                    self.count("scans refused")
                self.check_table(client.words(TABLE, 0, count))

    def write(self, line: Line) -> None:
        """Writes values that all differ, and after each asks the device what it received."""
        with self.connect() as client:
            step = 0
            while not self.over.wait(0.02):
                step += 1
                value = step % 600 / 8
                exception = client.outcome(line.written_unit, floats_pdu(150, value))
                received = self.received(line, "3000:1")
                story = f"{line.name}: {value} gave {exception:02X}; the device got {received}"
                if exception == 0:
                    assert received == {value}, story
                    block = client.words(line.written_unit, 150, 33)
                    assert block[32] != GOOD or to_float(block) == value, f"{story}; read {block}"
                    self.count("writes acknowledged")
                elif client.word(255, 201) == UNCONFIRMED:
                    assert received <= {value}, story
                    self.count("writes unconfirmed")
                else:
                    # A device that says it is busy has discarded the request.
                    assert not received or exception == 6 and received == {value}, story
                    self.count("writes refused")

    def service(self, line: Line) -> None:
        """Reads and now and then writes through the service port, where an answer may not come."""
        chance = random.Random(f"{self.seed} service {line.name}")
        endpoint = self.gateway.announced["service"][line.name]
        sent: set[float] = set()
        while not self.over.is_set():
            with contextlib.closing(ServiceClient(endpoint)) as client, \
                    contextlib.suppress(TimeoutError):
                client.socket.settimeout(1)
                while not self.over.wait(0.1):
                    for parameter, form, value in (1000, ">f", 21000), (102, ">i", 1002):
                        answer = client.ask(2, read_payload(parameter))
                        right = struct.pack(form, value).hex().upper()
                        assert answer == right or answer[0] == "+", f"{parameter} is {answer}"
                        self.count("service answers checked", answer == right)
                    if chance.random() < 0.05:
                        sent.add(value := chance.randrange(8, 800) / 8)
                        answer = client.ask(4, float_payload(3010, value))
                        received = self.received(line, "3010:1")
                        assert received <= sent and (answer or value in received), received
                        self.count("service writes acknowledged", not answer)

    def disturb(self, line: Line) -> None:
        chance = random.Random(f"{self.seed} {line.name}")
        episodes = [
            ["mute mecom:2", "unmute mecom:2"], ["mute msp:0x40", "unmute msp:0x40"],
            [f"mute {WRITTEN}", f"unmute {WRITTEN}"], ["unplug", "replug"],
            ["babble on", "babble off"], ["echo on", "echo off"], ["reboot mecom:2"],
            ["replace mecom:3 tec:3", f"replace mecom:3 {LINE['mecom:3'][0]}"],
        ]
        if line.sim.port.startswith("tcp:"):
            episodes += [["drop"], ["stall"]]
        line.sim("fault damage rate=0.05")
        while not self.over.wait(chance.uniform(1, 3)):
            for command in chance.choice(episodes):
                line.sim(command)
                self.over.wait(chance.uniform(0.1, 2))
            self.count("device faults")
        line.sim("heal")

    def pester(self) -> None:
        """Connects in every rude way, and has the rig reloaded now and then."""
        chance = random.Random(self.seed)
        request = frame(1, read_pdu(100, 125))
        while not self.over.wait(0.1):
            with self.connect() as client, contextlib.suppress(ConnectionError):
                client.socket.sendall(chance.choice([
                    b"", request[:chance.randrange(len(request))], request * 2000,
                    b"\xff" + chance.randbytes(50), frame(1, chance.randbytes(5)),
                    frame(1, floats_pdu(150, chance.random())),
                    frame(TABLE, write_and_read_pdu(words_pdu(READINGS, 1), 0, 125)),
                ]))
                self.over.wait(0.05)
            self.count("rude clients")
            if chance.random() < 0.01:
                verdict = self.gateway.reload()
                assert verdict.startswith("reloaded"), verdict
                self.count("reloads")

    def start(self, job, *arguments) -> threading.Thread:
        def guarded() -> None:
            try:
                job(*arguments)
            except Exception:
                self.failures.append(traceback.format_exc())
                self.over.set()

        thread = threading.Thread(target=guarded)
        thread.start()
        return thread

    def run(self, seconds: float) -> None:
        client = self.gateway.connect()
        self.await_all_online(client)
        self.learn_values(client)
        descriptors = self.gateway.descriptors()
        threads = [self.start(job) for job in (self.read, self.read, self.scan, self.pester)]
        threads += [self.start(job, line) for job in (self.write, self.service, self.disturb)
                    for line in self.lines]
        memory = []
        try:
            while len(memory) < 10 and not self.over.wait(seconds / 10):
                memory.append(self.gateway.status("RssAnon"))
                print(f"{len(memory) * seconds / 10:5.0f} s  {memory[-1]} kB  "
                      f"{self.gateway.descriptors()} descriptors", flush=True)
        finally:
            self.over.set()
            for thread in threads:
                thread.join()
        for what, number in sorted(self.counts.items()):
            print(f"{number:10} {what}")

        assert not self.failures, "\n".join(self.failures)
        self.await_all_online(client)
        until(lambda: self.gateway.descriptors() == descriptors, "the descriptors to be as before")
        assert memory[-1] - memory[4] <= GROWTH_ALLOWED_KB, "memory grew in the second half"
        assert self.counts["good values checked"] and self.counts["writes acknowledged"]
        assert self.counts["good values checked in the table"] and self.counts["scans acknowledged"]
        assert self.counts["service answers checked"]
        assert self.gateway.stop() == 0


def main() -> None:
    seconds = float(sys.argv[1]) if len(sys.argv) > 1 else 600
    seed = int(os.environ.get("SOAK_SEED", random.randrange(1 << 31)))
    devices = [spec for spec, _ in LINE.values()] + ["tec:4"]
    print(f"Soaking for {seconds:.0f} s with SOAK_SEED={seed}", flush=True)
    options = {"paced": True, "seed": seed}
    with Simulator(*devices, **options) as serial, Simulator(*devices, tcp=True, **options) as tcp:
        lines = [Line("serial", 1, serial), Line("server", 11, tcp)]
        gateway = Gateway("".join(line.rig() for line in lines) + rack_table(lines), offline="nan",
                          allow_service="127.0.0.1")
        try:
            Soak(gateway, lines, seed).run(seconds)
        except AssertionError:
            print("The gateway's log ends:", *gateway.log().splitlines()[-30:], sep="\n")
            raise
        finally:
            gateway.close()
    print("No wrong value, no write lost, and memory and descriptors are flat.")


if __name__ == "__main__":
    main()
