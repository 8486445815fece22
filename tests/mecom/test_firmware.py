"""mecom firmware."""

import json
import os
import random
import signal
import sys
import tempfile
import unittest
import zlib

from simulator import Simulator

sys.path.append(os.path.join(os.environ["TOP_SRCDIR"], "tests", "cli"))
from running import Running, run  # noqa: E402

IMAGE = random.Random(1).randbytes(4096)
RECEIVED = f"{len(IMAGE)} {zlib.crc32(IMAGE):08X}"


def record(kind, address, data=b""):
    body = bytes([len(data), address >> 8, address & 0xFF, kind]) + data
    return f":{body.hex()}{-sum(body) & 0xFF:02x}\r\n"


def hex_file(width):
    data = [record(0, at, IMAGE[at:at + width]) for at in range(0, len(IMAGE), width)]
    return "".join([record(4, 0, b"\x08\x00"), *data, record(1, 0)])


class Firmware(unittest.TestCase):
    def start(self, device="tec:2", text=hex_file(16), **options):
        self.sim = Simulator(device + ",update-time=300ms,next-firmware=6.01", **options)
        self.addCleanup(self.sim.close)
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = folder.name
        self.words = ["mecom", "firmware", self.write("new.hex", text)]
        self.words += ["-p", self.sim.port, "-a", "mecom:2"]

    def write(self, name, text):
        path = os.path.join(self.folder, name)
        with open(path, "w", encoding="ascii") as file:
            file.write(text)
        return path

    def commands(self):
        """The changes, but for the image's packets."""
        return [change for change in self.sim("changes mecom:2").split("; ") if change != "?BS"]

    def assert_installed(self, result):
        self.assertEqual(result.returncode, 0, result.stderr)
        self.assertIn("6.01", result.stdout)
        self.assertEqual(self.sim("get mecom:2 image"), RECEIVED)
        self.assertEqual(self.sim.number("count mecom:2 reboots"), 1)

    def assert_untouched(self, errors):
        self.assertIn("old firmware is untouched", errors)
        self.assertNotIn("?BC 4", self.commands())

    def test_it_follows_the_documented_sequence(self):
        self.start()
        result = run(*self.words, "--yes", "--json")
        self.assert_installed(result)
        self.assertEqual(self.commands(), ["?BC 1", "?BC 2", "?BC 4"])
        self.assertEqual(self.sim.number("count mecom:2 ?BS"), 26)  # 258 records, ten at a time.
        self.assertEqual(json.loads(result.stdout),
                         {"device": "mecom:2", "firmware": "6.01", "old_firmware": "6.00"})

    def test_long_records_keep_to_the_payload_limit(self):
        self.start("ldd:2", hex_file(64), tcp=True)
        self.assert_installed(run(*self.words, "--yes"))

    def test_it_asks_first_and_shows_a_bar(self):
        self.start()
        self.assertEqual(run(*self.words).returncode, 2)
        with Running(*self.words, terminal=(24, 80)) as command:
            command.expect(r"replaces firmware 6\.00.*\s+Go on\? ")
            self.assertEqual(self.commands(), [""])
            command.type("y\n")
            command.expect(r"\[[# ]+\] +\d+%  Installing")
            self.assertEqual(command.finish(), 0)

    def test_a_bad_file_never_reaches_the_device(self):
        self.start(text=hex_file(16).replace(":10001000", ":10001100"))
        result = run(*self.words, "--yes")
        self.assertEqual(result.returncode, 2)
        self.assertIn("new.hex:3: the record's checksum is wrong", result.stderr)
        self.assertEqual(self.sim.number("count mecom:2 requests"), 0)

    def test_a_refused_image_is_explained_and_never_installed(self):
        for stage, bits, words in (
            ("activate", 0x8, "has met an error"),
            ("clear", 0x800, "older than this device's update limit"),
            ("stream", 0x20, "for another kind of device"),
            ("end", 0x2210, "checksum is wrong; the firmware is too new.*bit 13"),
        ):
            with self.subTest(stage):
                self.start(f"tec:2,boot-error={bits},boot-error-at={stage}")
                result = run(*self.words, "--yes")
                self.assertEqual(result.returncode, 1)
                self.assertRegex(result.stderr, words)
                self.assert_untouched(result.stderr)

    def test_a_packet_or_its_answer_is_lost(self):
        for fault in ("lose", "ignore"):
            with self.subTest(fault):
                self.start()
                self.sim(f"fault {fault} on=?BS skip=7 count=1")
                self.assert_installed(run(*self.words, "--yes"))

    def test_a_line_that_keeps_failing_ends_in_a_clean_stop(self):
        self.start()
        self.sim("fault short on=?BS skip=3")
        result = run(*self.words, "--yes", "--fast-baud", 1000000)
        self.assertEqual(result.returncode, 3)
        self.assert_untouched(result.stderr)
        self.assertEqual(self.sim.number("get mecom:2 baud"), 57600)

    def test_the_order_to_install_or_its_answer_is_lost(self):
        for fault in ("lose", "ignore"):
            with self.subTest(fault):
                self.start()
                self.sim(f"fault {fault} on=?BC00000004 count=1")
                self.assert_installed(run(*self.words, "--yes"))

    def test_the_rig_files_fast_rate_is_used_and_put_back(self):
        self.start()
        rig = self.write("rig.ini", f"[bus b]\nport = {self.sim.port}\nfast_baud = 921600\n"
                                    "[device d]\nbus = b\naddress = mecom:2\n")
        self.assert_installed(run(*self.words[:3], "-c", rig, "--yes"))
        self.assertEqual(self.commands(), ["CS 921600", "?BC 1", "?BC 2", "CS 57600", "?BC 4"])

    def test_a_device_that_keeps_its_rate_gets_the_image_slowly(self):
        self.start("tec:2,without=CS")
        self.assert_installed(run(*self.words, "--yes", "--fast-baud", 1000000))

    def test_ctrl_c_stops_the_download_and_puts_the_rate_back(self):
        self.start()
        self.sim("fault late on=?BS delay=500ms")
        with Running(*self.words, "--yes", "--fast-baud", 1000000, "--trace",
                     terminal=(24, 80)) as command:
            command.expect(r"\?BS")
            self.assertEqual(command.finish(signal.SIGINT), -signal.SIGINT)
            self.assert_untouched(command.output)
        self.assertEqual(self.sim.number("get mecom:2 baud"), 57600)
