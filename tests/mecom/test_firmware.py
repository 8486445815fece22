"""mecom firmware."""

import json
import os
import signal
import sys

import updating
from updating import hex_file

sys.path.append(os.path.join(os.environ["TOP_SRCDIR"], "tests", "cli"))
from running import Running, run  # noqa: E402


class Firmware(updating.Updating):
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
