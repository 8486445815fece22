"""Counts the characters that commands put on the wire, requests and answers together.

A relay between the command and a simulated serial server does the counting, so the figures depend
neither on the library's own counters nor on the machine's load.
"""

from __future__ import annotations

import json
import select
import socket
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from gateway import DEADLINE, GOOD, LINK, LINK_ONLINE, Gateway, bus, device
from running import run
from simulator import Simulator

# Long enough that no request is repeated on a loaded machine.
PATIENCE = "20s"
MAIN_QUALITY = 132
CROWD = 10
# As start_of_gateway() counts it for version 0.1.0.
RELEASED_START = 15_880


class Relay(threading.Thread):
    """Serves one client. It counts until `is_enough` says so of a request that it has passed on."""

    def __init__(self, port: str, is_enough: Callable[[bytes], bool]) -> None:
        super().__init__(daemon=True)
        host, _, number = port.removeprefix("tcp://").rpartition(":")
        self._line = socket.create_connection((host, int(number)))
        self._listener = socket.create_server(("127.0.0.1", 0))
        self._listener.settimeout(DEADLINE)
        self._is_enough = is_enough
        self.port = f"tcp://127.0.0.1:{self._listener.getsockname()[1]}"
        self.counted = threading.Event()
        self.characters = 0
        self.last_request = 0
        self.start()

    def _pass(self, data: bytes, is_request: bool) -> None:
        if self.counted.is_set():
            return
        self.characters += len(data)
        if is_request and self._is_enough(data):
            self.last_request = len(data)
            self.counted.set()

    def run(self) -> None:
        with self._listener, self._line, self._listener.accept()[0] as client:
            while True:
                source = select.select([client, self._line], [], [])[0][0]
                try:
                    if not (data := source.recv(4096)):
                        break
                    self._pass(data, source is client)
                    (self._line if source is client else client).sendall(data)
                except ConnectionError:
                    break
        self.counted.set()

    def result(self) -> int:
        if not self.counted.wait(2 * DEADLINE):
            raise AssertionError("the count has not come to an end")
        return self.characters


def count(sim: Simulator, address: str, *words: object, until: bytes = b"") -> tuple[int, str]:
    """Returns the characters up to the end or a request that has `until`, and the JSON output."""
    relay = Relay(sim.port, lambda request: bool(until) and until in request)
    result = run(*words, "-p", relay.port, "-a", address, "--answer-timeout", PATIENCE, "--json")
    if result.returncode != 0:
        raise AssertionError(result.stderr)
    characters = relay.result()
    if until and not relay.last_request:
        raise AssertionError(f"no request had {until!r}")
    return characters, result.stdout


def of_command(spec: str, address: str, *words: object, until: bytes = b"") -> int:
    with Simulator(spec, tcp=True) as sim:
        return count(sim, address, *words, until=until)[0]


@contextmanager
def backed_up(spec: str) -> Iterator[tuple[Simulator, Path, int, int]]:
    """Yields the line, the backup's path, its characters and its number of settings."""
    with Simulator(spec, tcp=True) as sim, tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "backup")
        characters, output = count(sim, "mecom:2", "mecom", "backup", path)
        yield sim, path, characters, json.loads(output)["settings"]


def of_backup(spec: str) -> float:
    with backed_up(spec) as (_, _, characters, settings):
        return characters / settings


def of_comparison(spec: str, *words: str) -> float:
    with backed_up(spec) as (sim, path, _, settings):
        return count(sim, "mecom:2", "mecom", *words, path)[0] / settings


def start_of_gateway() -> int:
    """The relay holds each request back until it has seen what the answers so far have led to."""
    units = range(1, CROWD + 1)
    waiting = set(units)
    started = threading.Event()

    def is_good(unit: int) -> bool:
        return client.word(unit, LINK) == LINK_ONLINE and client.word(unit, MAIN_QUALITY) == GOOD

    def all_have_been_good(_: bytes) -> bool:
        started.wait(DEADLINE)
        waiting.difference_update([unit for unit in waiting if is_good(unit)])
        return not waiting

    with Simulator(*(f"tec:{unit}" for unit in units), tcp=True) as sim:
        relay = Relay(sim.port, all_have_been_good)
        rig = [bus(relay.port, f"timeout = {PATIENCE}")]
        rig += [device(f"tec{unit}", f"mecom:{unit}", unit, poll="1s") for unit in units]
        with closing(Gateway("\n".join(rig))) as gateway:
            client = gateway.connect()
            started.set()
            return relay.result() - relay.last_request


TEC, LASER, MERIAM = ("tec:2", "mecom:2"), ("ldd:2", "mecom:2"), ("m330:0x40", "msp:0x40")

# What is counted, its limit, and how.
COUNTS: list[tuple[str, float, Callable[[], float]]] = [
    ("TEC-1122: `get tec1.temperature`", 250, lambda: of_command(*TEC, "get", "tec1.temperature")),
    ("`set tec1.target`", 450, lambda: of_command(*TEC, "set", "tec1.target", 30)),
    ("`do stop`, until `ES` is out", 150, lambda: of_command(*TEC, "do", "stop", until=b"ES")),
    ("`mecom backup`, a setting", 60, lambda: of_backup(TEC[0])),
    ("`mecom diff`, a setting", 60, lambda: of_comparison(TEC[0], "diff")),
    ("`mecom restore` with nothing to write, a setting", 60,
     lambda: of_comparison(TEC[0], "restore")),
    ("A gateway's start, until ten have had a good main reading", RELEASED_START // 2,
     start_of_gateway),
    ("LDD-1321: `get laser.current`", 300, lambda: of_command(*LASER, "get", "laser.current")),
    ("`set laser.target`", 750, lambda: of_command(*LASER, "set", "laser.target", 0.1)),
    ("`do stop`, until the laser's `VS` is out", 170,
     lambda: of_command(*LASER, "do", "stop", until=b"VS")),
    ("`mecom backup`, a setting", 80, lambda: of_backup(LASER[0])),
    ("M330: `get p1.pressure`", 300, lambda: of_command(*MERIAM, "get", "p1.pressure")),
]
