"""A running gateway for Python tests, and a Modbus client that shows every byte."""

import json
import os
import re
import signal
import socket
import struct
import subprocess
import tempfile
import threading
import time
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from simulator import Simulator

DEADLINE = 30
ABSENT, GOOD, UNCERTAIN, BAD, OFFLINE = range(5)
LINK, LINK_ONLINE, LINK_OFFLINE, LINK_MISMATCH = 1004, 1, 2, 3


def until(condition, what="the condition", deadline=DEADLINE):
    """Returns the first true result of `condition`."""
    end = time.monotonic() + deadline
    while not (result := condition()):
        if time.monotonic() > end:
            raise AssertionError(f"waited in vain for {what}")
        time.sleep(0.01)
    return result


def frame(unit, pdu, transaction=1):
    return struct.pack(">HHHB", transaction, 0, len(pdu) + 1, unit) + pdu


def read_pdu(address, count, function=3):
    return struct.pack(">BHH", function, address, count)


def word_pdu(address, value):
    return struct.pack(">BHH", 6, address, value)


def words_pdu(address, *words):
    return struct.pack(f">BHHB{len(words)}H", 16, address, len(words), 2 * len(words), *words)


def write_and_read_pdu(write, address, count):
    """Makes function 23 of a PDU for function 16, and a read."""
    return struct.pack(">BHH", 23, address, count) + write[1:]


def floats_pdu(address, *values):
    data = struct.pack(f">{len(values)}f", *values)
    return words_pdu(address, *struct.unpack(f">{2 * len(values)}H", data))


def coil_pdu(address, on):
    return struct.pack(">BHH", 5, address, 0xFF00 if on else 0)


def coils_pdu(address, *states):
    data = sum(on << i for i, on in enumerate(states)).to_bytes((len(states) + 7) // 8, "little")
    return struct.pack(">BHHB", 15, address, len(states), len(data)) + data


def to_float(words):
    return struct.unpack(">f", struct.pack(">2H", *words[:2]))[0]


def to_text(words):
    return struct.pack(f">{len(words)}H", *words).partition(b"\0")[0].decode()


def exception_of(pdu):
    """Returns an answer's exception code, or 0."""
    return pdu[1] if pdu[0] & 0x80 else 0


class Refused(Exception):
    """A read was answered with an exception."""


class Client:
    """One connection. `source` is the loopback address that it comes from."""

    gateway_unit = 255

    def __init__(self, host, port, source=None):
        self.socket = socket.create_connection((host, port), DEADLINE, source and (source, 0))
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._input = self.socket.makefile("rb")
        self._transaction = 0

    def send(self, unit, *pdus):
        """Sends requests in one segment, and returns their transaction numbers."""
        numbers = [(self._transaction + 1 + i) % 65536 for i in range(len(pdus))]
        self._transaction = numbers[-1]
        self.socket.sendall(b"".join(frame(unit, *each) for each in zip(pdus, numbers)))
        return numbers

    def receive(self):
        """Returns the next answer's transaction number, unit and PDU."""
        header = self._input.read(7)
        if len(header) < 7:
            raise ConnectionError("the gateway closed the connection")
        transaction, protocol, length, unit = struct.unpack(">HHHB", header)
        assert protocol == 0
        return transaction, unit, self._input.read(length - 1)

    def outcomes(self, count):
        """Returns the exception codes of the next answers."""
        return [exception_of(self.receive()[2]) for _ in range(count)]

    def ask(self, unit, pdu):
        [sent] = self.send(unit, pdu)
        transaction, answering, answer = self.receive()
        assert (transaction, answering, answer[0] & 0x7F) == (sent, unit, pdu[0] & 0x7F)
        return answer

    def outcome(self, unit, pdu):
        return exception_of(self.ask(unit, pdu))

    def _read(self, unit, pdu):
        answer = self.ask(unit, pdu)
        if exception_of(answer):
            raise Refused(f"exception {answer[1]:02X}: {self.reason()}")
        assert answer[1] == len(answer) - 2
        return answer[2:]

    def words(self, unit, address, count, function=3):
        data = self._read(unit, read_pdu(address, count, function))
        return list(struct.unpack(f">{count}H", data))

    def coils(self, unit, address, count):
        bits = int.from_bytes(self._read(unit, read_pdu(address, count, 1)), "little")
        return [bits >> i & 1 for i in range(count)]

    def word(self, unit, address):
        return self.words(unit, address, 1)[0]

    def long(self, unit, address):
        high, low = self.words(unit, address, 2)
        return high << 16 | low

    def float(self, unit, address):
        return to_float(self.words(unit, address, 2))

    def text(self, unit, address, count):
        return to_text(self.words(unit, address, count))

    def reason(self):
        """Returns the reason for this connection's latest exception."""
        return self.text(self.gateway_unit, 204, 120)

    def await_link(self, unit, link=LINK_ONLINE):
        until(lambda: self.word(unit, LINK) == link, f"link {link} of unit {unit}")

    def is_closed(self):
        """Waits for the next thing to happen, and returns whether it is the connection's end."""
        try:
            return self._input.read(1) == b""
        except ConnectionError:
            return True

    def close(self):
        self._input.close()
        self.socket.close()


def device(name, address, unit, *lines, bus="rack", poll="20ms"):
    """Returns a rig file's section for a device. `unit` may be None."""
    head = [f"[device {name}]", f"bus = {bus}", f"address = {address}",
            f"unit = {unit}" * (unit is not None)]
    return "\n".join([*head, f"poll = {poll}", *lines, ""])


def table(name, unit, *lines):
    return "\n".join([f"[table {name}]", f"unit = {unit}", *lines, ""])


def bus(port, *lines, name="rack"):
    return "\n".join([f"[bus {name}]", f"port = {port}", *lines, ""])


class Gateway:
    """A `sensorhal serve` process. `settings` go into [gateway], and `popen` to subprocess."""

    def __init__(self, rig, popen=None, arguments=(), **settings):
        self._folder = tempfile.TemporaryDirectory(prefix="sensorhal-")
        self._log = Path(self._folder.name, "log")
        self._clients = []
        self.rig = Path(self._folder.name, "rig.ini")
        self.write_rig(rig, **settings)
        with self._log.open("wb") as log:
            self.process = subprocess.Popen(
                [os.environ["SENSORHAL"], "serve", "--json", "-c", self.rig, *arguments],
                **{"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": log,
                   **(popen or {})})
        line = self.process.stdout.readline()
        if not line:
            raise RuntimeError(f"the gateway did not start: {self.close()}")
        self.announced = json.loads(line)
        host, _, port = self.announced["listen"].rpartition(":")
        self.host, self.port = host.strip("[]"), int(port)

    def write_rig(self, rig, **settings):
        lines = [f"{key} = {text}" for key, text in {"listen": "127.0.0.1:0", **settings}.items()]
        self.rig.write_text("\n".join(["[gateway]", *lines, rig]), encoding="utf-8")

    def connect(self, source=None, host=None):
        """Returns a new client, which is closed with the gateway."""
        self._clients.append(Client(host or self.host, self.port, source))
        return self._clients[-1]

    def log(self):
        return self._log.read_text(encoding="utf-8", errors="replace")

    def await_log(self, pattern):
        return until(lambda: re.search(pattern, self.log()), f"{pattern!r} in the log")

    def reload(self, rig=None, **settings):
        """Has it read its rig file again, after writing `rig`. Returns the log's verdict."""
        def verdicts():
            return re.findall(r"Z (reload(?:ed| failed).*)\n", self.log())

        before = len(verdicts())
        if rig is not None:
            self.write_rig(rig, **settings)
        self.process.send_signal(signal.SIGHUP)
        return until(lambda: verdicts()[before:], "the reload")[0]

    def proc(self, name):
        return Path(f"/proc/{self.process.pid}", name)

    def descriptors(self):
        return len(os.listdir(self.proc("fd")))

    def cpu_seconds(self):
        fields = self.proc("stat").read_text().rpartition(")")[2].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")

    def status(self, key):
        """Returns a number from the status of the process and its main thread."""
        return int(re.search(rf"^{key}:\s*(\d+)", self.proc("status").read_text(), re.M)[1])

    def stop(self):
        """Ends it as a service manager would, and returns its exit status."""
        self.process.terminate()
        try:
            return self.process.wait(DEADLINE)
        finally:
            self.process.kill()

    def close(self):
        """Returns the whole log."""
        with self.process:
            self.stop()
        for client in self._clients:
            client.close()
        log = self.log()
        self._folder.cleanup()
        return log


class _OneAtATime:
    """Lets several threads share a test result."""

    def __init__(self, result):
        self._result, self._lock = result, threading.Lock()

    def __getattr__(self, name):
        member = getattr(self._result, name)

        def locked(*arguments):
            with self._lock:
                return member(*arguments)

        return locked if callable(member) else member


def _cases(suite):
    for test in suite:
        yield from _cases(test) if isinstance(test, unittest.TestSuite) else [test]


class _SideBySide(unittest.TestSuite):
    def run(self, result, debug=False):
        shared = _OneAtATime(result)
        with ThreadPoolExecutor(8) as pool:
            list(pool.map(lambda case: case.run(shared), _cases(self)))
        return result


def side_by_side(loader, tests, pattern):
    """As a module's `load_tests`, runs several of its cases at a time, since they mostly wait."""
    return _SideBySide(tests)


class GatewayTest(unittest.TestCase):
    """Starts simulators and gateways that end with the test. A gateway must end with status 0."""

    maxDiff = None

    def simulate(self, *devices, **options):
        sim = Simulator(*devices, **options)
        self.addCleanup(sim.close)
        return sim

    def serve(self, rig, online=(), popen=None, arguments=(), **settings):
        """Starts `self.gateway` and connects `self.client`, once the units in `online` are."""
        self.gateway = Gateway(rig, popen, arguments, **settings)
        self.addCleanup(self._close, self.gateway)
        self.client = self.gateway.connect()
        for unit in online:
            self.client.await_link(unit)

    def _close(self, gateway):
        log = gateway.close()
        self.assertEqual(gateway.process.returncode, 0, log)

    def assert_outcome(self, unit, pdu, exception, client=None):
        client = client or self.client
        outcome = client.outcome(unit, pdu)
        self.assertEqual(outcome, exception, f"{pdu.hex(' ')}: {outcome and client.reason()}")

    def assert_written(self, unit, pdu, client=None):
        """The answer to a write repeats its first five bytes."""
        client = client or self.client
        answer = client.ask(unit, pdu)
        self.assertEqual(answer, pdu[:5], client.reason())
