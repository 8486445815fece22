"""mecom tune."""

import json
import os
import signal
import sys
import unittest

from simulator import Simulator

sys.path.append(os.path.join(os.environ["TOP_SRCDIR"], "tests", "cli"))
from running import Running, run  # noqa: E402


class Tune(unittest.TestCase):
    def start(self, device):
        self.sim = Simulator(device)
        self.addCleanup(self.sim.close)
        self.words = ["mecom", "tune", "-p", self.sim.port, "-a", "mecom:2"]

    def changes(self):
        return self.sim("changes mecom:2")

    def value(self, parameter):
        return self.sim.number(f"get mecom:2 {parameter}")

    def tune(self, *words):
        """Lets the device's time pass once tuning has begun. Returns status and output."""
        with Running(*self.words, *words, terminal=(24, 80)) as command:
            command.expect(r"%  Tuning")
            self.sim("advance 2h")
            return command.finish(), command.output

    def test_it_shows_the_result_and_applies_it_only_on_request(self):
        self.start("tec:2,2010:2=1,tune-time=1h")
        status, output = self.tune("--channel", "tec2")
        self.assertEqual(status, 0, output)
        self.assertIn("No setting was changed", output)
        self.assertEqual(self.changes(), "51000:2=1")

        result = run(*self.words, "--channel", 2, "--last", "--apply", "--save", "--json")
        shown = json.loads(result.stdout.splitlines()[0])
        for name, proposed, setting in (("kp", 51014, 3010), ("ti", 51015, 3011),
                                        ("td", 51016, 3012), ("d_damping", 51024, 3013)):
            self.assertEqual(shown[name], self.value(f"{proposed}:2"))
            self.assertEqual(shown[name], self.value(f"{setting}:2"))
        self.assertRegex(self.changes(), r"^51000:2=1; (301[0-3]:2=[\d.]+; ){4}SP$")

    def test_a_laser_drivers_tec_takes_the_pi_result_and_the_ramp(self):
        self.start("ldd-tec:2,2000=1,4012=5,tune-time=1h,as-printed=on")
        self.assertEqual(self.tune("--apply=pi", "--apply-ramp")[0], 0)
        self.assertEqual([self.value(setting) for setting in (4010, 4011, 4012, 4003, 4002)],
                         [self.value(51022), self.value(51023), 0, self.value(51017),
                          self.value(51018)])

    def test_it_never_switches_a_channel_on(self):
        for device, status, words in (("tec:2", 1, "tec1.enable"),
                                      ("tec-old:2,2010=1,2000=1", 1, "tec1.mode"),
                                      ("ldd:2", 2, "no channel tec1")):
            with self.subTest(device):
                self.start(device)
                result = run(*self.words)
                self.assertEqual(result.returncode, status)
                self.assertIn(words, result.stderr)
                self.assertEqual(self.changes(), "")

    def test_a_failed_tuning_is_not_applied(self):
        self.start("tec:2,2010=1,tune-time=1h,tune-fails=on")
        status, output = self.tune("--apply")
        self.assertEqual(status, 1)
        self.assertIn("has failed", output)
        self.assertEqual(run(*self.words, "--last", "--apply").returncode, 1)
        self.assertEqual(self.changes(), "51000:1=1")

    def test_ctrl_c_cancels_the_tuning(self):
        self.start("tec:2,2010=1,tune-time=1h")
        with Running(*self.words, "--apply", terminal=(24, 80)) as command:
            command.expect(r"%  Tuning")
            self.assertEqual(command.finish(signal.SIGINT), -signal.SIGINT)
        self.assertEqual(self.changes(), "51000:1=1; 51001:1=1")

    def test_so_does_the_timeout_even_if_the_first_order_is_lost(self):
        self.start("tec:2,2010=1,tune-time=1h")
        self.sim("fault ignore on=VSC739 count=1")
        result = run(*self.words, "--timeout", "100ms")
        self.assertEqual(result.returncode, 1)
        self.assertIn("has been stopped", result.stderr)
        self.assertEqual(self.changes(), "51000:1=1; 51001:1=1")
