"""The demo from end to end, with mbpoll and pymodbus as the clients."""

import json
import os
import re
import signal
import socket
import subprocess
import unittest

from any_pymodbus import PymodbusClient
from gateway import DEADLINE, side_by_side, to_float, until

load_tests = side_by_side

DEMO = [os.environ["SENSORHAL"], "demo"]
ANY_PORT = ["--listen=127.0.0.1:0"]


def run(command):
    return subprocess.run(command, capture_output=True, encoding="utf-8", timeout=DEADLINE)


def mbpoll(line):
    """Returns the value that an mbpoll command reads, or 0 if it fails."""
    value = re.search(r"^\[\d+\]:\s+(\S+)", run(line.split()).stdout, re.M)
    return float(value[1]) if value else 0


class Demo(unittest.TestCase):
    def start(self, *options):
        demo = subprocess.Popen([*DEMO, *ANY_PORT, *options], stdout=subprocess.PIPE,
                                stderr=subprocess.DEVNULL, encoding="utf-8")
        self.addCleanup(demo.communicate)
        self.addCleanup(demo.kill)
        return demo

    def test_the_printed_mbpoll_lines_work_and_ctrl_c_stops_it(self):
        demo = self.start()
        lines = (line.strip() for line in demo.stdout)
        read, write = (next(line for line in lines if line.startswith("mbpoll")) for _ in range(2))

        self.assertAlmostEqual(until(lambda: mbpoll(read)), 23.5, delta=2)
        current = read.replace("-a 1 -r 100", "-a 2 -r 500")
        until(lambda: abs(mbpoll(current) - 0.25) < 0.01, "the laser current")
        pressure = read.replace("-a 1", "-a 3")
        self.assertAlmostEqual(until(lambda: mbpoll(pressure)), 101.325, delta=0.1)

        self.assertEqual(run(write.split()).returncode, 0)
        self.assertEqual(mbpoll(read.replace("-r 100", "-r 150")), 30)
        self.assertEqual(run(write.replace(" 30", " 15").split()).returncode, 0)
        turning_point = mbpoll(read)
        until(lambda: 0 < mbpoll(read) < turning_point - 0.3, "the temperature to follow")

        live = next(line for line in lines if "kPa" in line)
        self.assertRegex(live, r"oven \d+\.\d+ °C .* diode \d\.\d+ A +inlet 101\.\d+ kPa")
        demo.send_signal(signal.SIGINT)
        self.assertEqual(demo.wait(DEADLINE), 0)

    def test_pymodbus_reads_and_sets_both_families(self):
        demo = self.start("--json")
        host, port = json.loads(demo.stdout.readline())["listen"].split(":")
        client = PymodbusClient(host, port)
        self.addCleanup(client.close)

        def value(unit, address):
            answer = client.read_input_registers(address, count=2, slave=unit)
            return 0 if answer.isError() else to_float(answer.registers)

        self.assertNotEqual(client.read_input_registers(1004, count=1, slave=3).registers, [0])
        self.assertAlmostEqual(until(lambda: value(3, 100)), 101.325, delta=0.1)
        until(lambda: abs(value(2, 500) - 0.25) < 0.01, "the laser current")
        start = until(lambda: value(1, 100))
        self.assertFalse(client.write_registers(150, [0x4170, 0], slave=1).isError())
        self.assertEqual(value(1, 150), 15)
        until(lambda: 0 < value(1, 100) < start - 0.1, "the temperature to follow")
        self.assertFalse(client.write_coil(5, False, slave=2).isError())
        self.assertFalse(client.read_coils(5, count=1, slave=2).bits[0])
        identity = client.read_device_information(read_code=1, slave=2)
        self.assertEqual(identity.information[1], b"LDD-1321")

        sample = json.loads(demo.stdout.readline())
        self.assertEqual((sample["device"], sample["point"]), ("oven", "tec1.temperature"))
        demo.terminate()
        self.assertEqual(demo.wait(DEADLINE), 0)

    def test_it_stops_after_the_duration(self):
        self.assertEqual(run([*DEMO, *ANY_PORT, "--duration=50ms"]).returncode, 0)

    def test_bad_input_is_named(self):
        with socket.create_server(("127.0.0.1", 0)) as taken:
            busy = f"127.0.0.1:{taken.getsockname()[1]}"
            for options, status, message in [
                ([f"--listen={busy}"], 3, f"cannot listen on {busy}: Address already in use"),
                (["--listen=1502"], 2, "write it like 127.0.0.1:1502"),
                (["--listen=127.0.0.1:65536"], 2, "write it like 127.0.0.1:1502"),
                ([*ANY_PORT, "--duration=0"], 2, "--duration"),
                ([*ANY_PORT, "--duration=soon"], 2, "--duration"),
            ]:
                with self.subTest(options):
                    result = run([*DEMO, *options])
                    self.assertEqual((result.returncode, result.stdout), (status, ""))
                    self.assertIn(message, result.stderr)
