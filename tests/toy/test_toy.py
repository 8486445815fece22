"""A family that was added as docs/drivers.md says works in the commands and in the gateway."""

import contextlib
import os
import re
import threading
import tty
from pathlib import Path
from unittest import mock

from gateway import BAD, GOOD, LINK_MISMATCH, bus, coil_pdu, device, floats_pdu, until
from remote import RemoteTest

SOURCE = Path(os.environ["TOP_SRCDIR"])
WITH_TOY = f"{os.environ['TOP_BUILDDIR']}/tests/toy/sensorhal"


class Mister:
    """The humidifier at toy:3, on a pseudo-terminal."""

    def __init__(self):
        self.values = {"MODEL": "MISTER-100", "SERIAL": "77", "T": "24.5", "RH": "41.25",
                       "TANK": "1", "SP": "50", "RUN": "0"}
        self.changes = []
        self._line, self._port = os.openpty()
        tty.setraw(self._port)
        self.port = os.ttyname(self._port) + "@57600"
        self._thread = threading.Thread(target=self._serve, daemon=True)
        self._thread.start()

    def _serve(self):
        pending = ""
        with contextlib.suppress(OSError):
            while received := os.read(self._line, 256):
                *requests, pending = (pending + received.decode()).split("\r")
                for address, number, command in map(str.split, requests):
                    if address == ">3":
                        os.write(self._line, f"<3 {number} {self._run(command)}\r".encode())

    def _run(self, command):
        key, _, value = command.partition("=")
        if value and key in self.values:
            self.changes.append(command)
            self.values[key] = value
        return self.values.get(key, "E5")

    def close(self):
        os.close(self._port)
        self._thread.join()
        os.close(self._line)


class Toy(RemoteTest):
    def setUp(self):
        self.mister = Mister()
        self.addCleanup(self.mister.close)
        self.where = "-p", self.mister.port, "-a", "toy:3", "--answer-timeout=5s"

    def serve_toy(self):
        with mock.patch.dict(os.environ, SENSORHAL=WITH_TOY):
            self.serve(bus(self.mister.port, "timeout = 5s") + device(
                "chamber", "toy:3", 4, "model = MISTER-100", "writable = air.*, stop",
                "air.target.max = 80"), online=[4])

    def test_probe_finds_it(self):
        [found] = self.objects("probe", self.mister.port, "--answer-timeout=300ms",
                               program=WITH_TOY)
        self.assertEqual([found[key] for key in ("address", "driver", "model", "serial")],
                         ["toy:3", "mister", "MISTER-100", "77"])

    def test_the_commands_read_write_and_stop_it(self):
        del self.mister.values["T"]
        samples = self.objects("get", *self.where, program=WITH_TOY)
        self.assertEqual([(each["point"], each["value"], each["quality"]) for each in samples],
                         [("board.temperature", None, "bad"), ("air.humidity", 41.25, "good"),
                          ("air.tank", 1, "good"), ("air.target", 50, "good"),
                          ("air.enable", 0, "good")])
        self.command("set", *self.where, "air.enable", "on", program=WITH_TOY)
        self.command("set", *self.where, "air.target", "99", program=WITH_TOY, status=1)
        self.command("do", *self.where, "stop", program=WITH_TOY)
        self.assertEqual(self.mister.changes, ["RUN=1", "RUN=0"])

    def test_the_gateway_serves_it(self):
        self.serve_toy()
        self.assertEqual((self.client.float(4, 600), self.client.word(4, 632)), (41.25, GOOD))
        self.assert_written(4, floats_pdu(650, 65))
        self.assert_written(4, coil_pdu(6, True))
        self.assert_outcome(4, floats_pdu(650, 85), 3)
        self.assertEqual(self.mister.changes, ["SP=65", "RUN=1"])

        self.mister.values["RH"] = "E2"
        until(lambda: self.client.word(4, 632) == BAD, "the sensor's fault")
        self.mister.values["SERIAL"] = "78"
        until(lambda: self.client.text(4, 1140, 16) == "78", "the new serial number")
        self.assertNotEqual(self.client.word(4, 1004), LINK_MISMATCH)

    def test_a_command_without_its_driver_reaches_it_through_the_gateway(self):
        on_wire = self.command("get", *self.where, program=WITH_TOY).stdout
        self.assertRegex(on_wire, r"air\.tank +low")
        self.serve_toy()
        self.assertEqual(self.command("get", "-p", self.port).stdout, on_wire)
        self.command("set", "-p", self.port, "air.enable", "on")
        self.command("wait", "-p", self.port, "air.tank", "low")
        self.assertEqual(self.mister.changes, ["RUN=1"])

    def test_the_code_in_the_guide_is_this_code(self):
        code = "".join(path.read_text("utf-8") for path in SOURCE.glob("tests/toy/*.[ch]"))
        guide = (SOURCE / "docs/drivers.md").read_text("utf-8")
        excerpts = re.findall(r"```c\n(.*?)```", guide, re.S)
        self.assertGreater(len(excerpts), 4)
        for excerpt in excerpts:
            self.assertTrue(excerpt in code, excerpt)
