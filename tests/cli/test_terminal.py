"""What needs a terminal or a signal: watch, confirmations and Ctrl-C."""

import json
import os
import re
import signal
import time
import unittest
from tempfile import NamedTemporaryFile

from gateway import until
from running import DEADLINE, Running, run
from simulator import Simulator

PICTURE = r"(?s)\x1b\[H(.*?)\x1b\[J"
COLOUR = r"\x1b\[[\d;]*m"


class Case(unittest.TestCase):
    def setUp(self):
        self.sim = Simulator("tec:2,1000:1=21.5", "m330:0x40,p1=1")
        self.addCleanup(self.sim.close)
        self.tec = ["-p", self.sim.port, "-a", "mecom:2"]


class Watch(Case):
    def test_it_draws_value_unit_quality_and_trend(self):
        words = ["watch", *self.tec, "tec1.temperature", "-i", "20ms"]
        with Running(*words, terminal=(24, 80)) as watch:
            watch.expect(r"tec1\.temperature +21\.5 °C +good +▁")
            self.sim("set mecom:2 1000:1 30")
            watch.expect(r" 30 °C +good +▁+▇")
            self.sim("mute mecom:2")
            watch.expect(r"mecom:2 is offline.*\s+\x1b\[31mtec1\.temperature +- °C +offline")
            self.sim("unmute mecom:2")
            watch.expect(r" 30 °C +good")
            self.assertEqual(watch.finish(signal.SIGINT), 0)
        self.assertEqual(self.sim.changes("all"), [])

    def test_a_small_window_keeps_the_main_points(self):
        with Running("watch", *self.tec, "-n", 1, terminal=(12, 44)) as watch:
            picture = watch.expect(PICTURE)[1]
        lines = re.sub(rf"{COLOUR}|\x1b\[K", "", picture).splitlines()
        self.assertEqual(len(lines), 11)
        self.assertLess(max(map(len, lines)), 44)
        self.assertIn("tec2.enable", picture)
        self.assertIn("board.state", picture)
        self.assertNotIn("tec1.kp", picture)
        self.assertRegex(lines[-1], r"^\d+ more points")

    def test_a_value_is_whole_with_its_unit_and_doubt_or_not_there(self):
        name = "a_rather_long_name_for_the_pressure_sensor_at_the_inlet"
        self.sim("set msp:0x40 p1 750.25")
        with NamedTemporaryFile("w") as rig:
            rig.write(f"[bus b]\nport = {self.sim.port}\n[device oven]\nbus = b\n"
                      f"address = mecom:2\n[device {name}]\nbus = b\naddress = msp:0x40\n")
            rig.flush()
            words = ["watch", "-c", rig.name, "oven.tec1.temperature", f"{name}.p1.pressure", "-n1"]
            for columns in [80, 40, 32, 26, 20, 12, 8, 1]:
                with self.subTest(columns), Running(*words, terminal=(24, columns)) as watch:
                    lines = re.sub(rf"{COLOUR}|\x1b\[K", "", watch.expect(PICTURE)[1]).splitlines()
                    self.assertLess(max(map(len, lines)), columns)
                    self.assertRegex(lines[1], r"\S +21\.5 °C *$" if columns >= 12 else "(…|^)$")
                    self.assertRegex(lines[2], r"\S +750\.\d+ kPa uncertain$" if columns >= 26
                                     else "(…|^)$")
                    self.assertEqual(watch.finish(), 0)

    def test_a_long_name_leaves_room_for_a_restart(self):
        with NamedTemporaryFile("w") as rig:
            rig.write(f"[bus b]\nport = {self.sim.port}\n[device {'oven' * 10}]\nbus = b\n"
                      "address = mecom:2\n")
            rig.flush()
            with Running("watch", "-c", rig.name, "-i", "20ms", terminal=(8, 32)) as watch:
                watch.expect(PICTURE)
                self.sim("reboot mecom:2")
                watch.expect("…\\w+: 1 restart")

    def test_a_restart_and_its_notice_stand_in_the_picture(self):
        with Running("watch", *self.tec, "tec1.target", "-i", "20ms", terminal=(24, 80)) as watch:
            watch.expect(PICTURE)
            self.sim("reboot mecom:2")
            watch.expect(r"mecom:2: 1 restart, last at \d\d:\d\d:\d\dZ")
            watch.expect(r"Z mecom:2 has restarted")
            self.assertEqual(watch.finish(signal.SIGINT), 0)
        self.assertNotIn("sensorhal:", watch.output)

    def test_no_color_is_respected(self):
        self.sim("set mecom:2 1000:1 nan")
        with Running("watch", *self.tec, "-n", 1, terminal=(50, 80), NO_COLOR="1") as watch:
            self.assertEqual(watch.finish(), 0)
        self.assertRegex(watch.output, r"tec1\.temperature +- °C +bad")
        self.assertNotRegex(watch.output, COLOUR)

    def test_a_pipe_or_a_dumb_terminal_gets_plain_lines(self):
        words = ["watch", *self.tec, "tec1.temperature", "tec1.enable", "-n", 2, "-i", "10ms"]
        lines = r"\A(\S+Z tec1.temperature 21.5 °C good\r?\n\S+Z tec1.enable off - good\r?\n){2}\Z"
        self.assertRegex(run(*words).stdout, lines)
        with Running(*words, terminal=(24, 80), TERM="dumb") as watch:
            self.assertEqual(watch.finish(), 0)
        self.assertRegex(watch.output, lines)
        rows = map(json.loads, run(*words, "--json").stdout.splitlines())
        self.assertEqual([row["value"] for row in rows], [21.5, 0, 21.5, 0])

    def test_a_crowded_line_shows_no_device_as_offline(self):
        addresses = [1, 2, 3]
        devices = [f"tec:{address}" for address in addresses]
        with Simulator(*devices, paced=True, baud=9600) as sim, NamedTemporaryFile("w") as rig:
            rig.write(f"[bus slow]\nport = {sim.port}@9600\n")
            for address in addresses:
                rig.write(f"[device d{address}]\nbus = slow\naddress = mecom:{address}\n")
            rig.flush()
            result = run("watch", "-c", rig.name, "-n", 1)
        self.assertIn("d3.tec2.target 25 °C good", result.stdout)
        self.assertNotIn("offline", result.stdout)


class DeviceError(Case):
    def test_set_names_it(self):
        self.assertEqual(run("set", *self.tec, "tec1.enable", "on").stderr, "")
        self.sim("set mecom:2 error 108")
        result = run("set", *self.tec, "tec1.enable", "on")
        self.assertEqual(result.returncode, 0)
        self.assertIn("mecom:2 reports a fault: error 108", result.stderr)

    def test_wait_names_it_as_it_comes_and_goes(self):
        self.sim("set mecom:2 error 108")
        with Running("wait", *self.tec, "tec1.temperature", "--above", 29,
                     terminal=(24, 80)) as wait:
            wait.expect("reports a fault: error 108")
            self.sim("set mecom:2 error 0")
            wait.expect("no fault any more")
            self.sim("set mecom:2 1000:1 30")
            self.assertEqual(wait.finish(), 0)

    def test_wait_can_end_on_it(self):
        words = ["wait", *self.tec, "tec1.enable", "on", "--fail-on-error"]
        with Running(*words) as wait:
            until(lambda: len(os.listdir(f"/proc/{wait.process.pid}/task")) > 1, "the wait")
            self.sim("set mecom:2 error 108")
            self.assertEqual(wait.finish(), 1)
        self.assertIn("error 108", wait.errors)
        self.assertEqual(run(*words).returncode, 1)

    def test_wait_names_what_spoils_an_instrument_s_reading(self):
        self.sim("set msp:0x40 p1 5000")
        result = run("wait", "-p", self.sim.port, "-a", "msp:0x40", "p1.pressure", "--below", 1,
                     "--fail-on-error")
        self.assertEqual(result.returncode, 1)
        self.assertRegex(result.stderr, "reports a fault: p1: .*range")


class Confirmation(Case):
    def test_zero_goes_ahead_only_after_yes(self):
        words = ["do", "-p", self.sim.port, "-a", "msp:0x40", "zero", "p1"]
        for answer, status in [("\n", 1), ("no\n", 1), ("yesterday\n", 1), ("\x04", 1), ("Y\n", 0)]:
            with self.subTest(answer), Running(*words, terminal=(24, 80)) as zero:
                zero.expect(r"(?s)changes the calibration of msp:0x40.*\[y/N\] ")
                zero.type(answer)
                self.assertEqual(zero.finish(), status)
                self.assertEqual(self.sim.changes("msp:0x40"), [] if status else ["zero p1"])


class Interrupt(Case):
    def await_count(self, what):
        deadline = time.monotonic() + DEADLINE
        while self.sim.number(f"count mecom:2 {what}") == 0:
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.01)

    def test_a_write_that_is_under_way_has_an_unknown_outcome(self):
        self.sim("fault lose on=VS")
        with Running("set", *self.tec, "tec1.target", 30, "--answer-timeout", "60s") as write:
            self.await_count("changes")
            self.assertEqual(write.finish(signal.SIGINT), 3)
        self.assertIn("unknown", write.errors)

    def test_a_wait_does_not_pass_for_a_success(self):
        with Running("wait", *self.tec, "tec1.enable", "on") as wait:
            self.await_count("requests")
            self.assertEqual(wait.finish(signal.SIGTERM), -signal.SIGTERM)

    def test_a_probe_shows_each_device_at_once_and_lists_it_when_it_is_ended(self):
        for devices in ["tec:200"], ["tec:2", "tec:200"]:
            with self.subTest(devices), Simulator(*devices) as sim, \
                    Running("probe", sim.port, terminal=(24, 80)) as probe:
                address = devices[0].replace("tec", "mecom")
                probe.expect(rf"found {address} \(TEC-1122, serial \d+, 57600 baud\)")
                self.assertNotRegex(probe.output[:probe.position], r"[5-9]\d%")
                self.assertEqual(probe.finish(signal.SIGINT), -signal.SIGINT)
                self.assertRegex(probe.output, rf"{address} +57600 +TEC-1122")

    def test_a_probe_shows_a_bar_and_ends_by_the_signal(self):
        with Running("probe", self.sim.port, "--full", terminal=(24, 80)) as probe:
            probe.expect(r"\[[# ]{20}\] +\d+%")
            self.assertEqual(probe.finish(signal.SIGINT), -signal.SIGINT)

    def test_a_narrow_terminal_gets_the_progress_without_the_bar(self):
        with Running("probe", self.sim.port, "--full", terminal=(24, 25)) as probe:
            probe.expect(r"\x1b\[K +\d+%")
            self.assertEqual(probe.finish(signal.SIGINT), -signal.SIGINT)
