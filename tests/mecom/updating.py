"""What the tests of mecom firmware share."""

import os
import random
import tempfile
import unittest
import zlib

from simulator import Simulator

IMAGE = random.Random(1).randbytes(4096)
RECEIVED = f"{len(IMAGE)} {zlib.crc32(IMAGE):08X}"


def record(kind, address, data=b""):
    body = bytes([len(data), address >> 8, address & 0xFF, kind]) + data
    return f":{body.hex()}{-sum(body) & 0xFF:02x}\r\n"


def hex_file(width):
    data = [record(0, at, IMAGE[at:at + width]) for at in range(0, len(IMAGE), width)]
    return "".join([record(4, 0, b"\x08\x00"), *data, record(1, 0)])


class Updating(unittest.TestCase):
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
