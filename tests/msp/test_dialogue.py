"""sensorhal msp recal at a terminal. The sensor reads 3 kPa high, on a range of 400 kPa."""

import json
import signal
import unittest

from running import Running
from simulator import Simulator


class Recalibration(unittest.TestCase):
    def setUp(self):
        self.sim = Simulator("m330:0x40,p1=0,p1.unit=25,p1.range=400,p1.error=3")
        self.addCleanup(self.sim.close)

    def start(self, *words, timeout="3s"):
        device = ["-p", self.sim.port, "-a", "msp:0x40", "--answer-timeout", timeout]
        self.recal = Running("msp", "recal", "p1", *device, *words, terminal=(24, 80))
        self.addCleanup(self.recal.__exit__)

    def answer(self, question, text):
        self.recal.expect(question)
        self.recal.type(text + "\n")

    def apply(self, heading, value, text=""):
        self.recal.expect(heading)
        self.sim(f"set msp:0x40 p1 {value}")
        self.answer(r"Applied \[.*?\]: ", text)

    def take_points(self):
        for number, value in enumerate([0, 200, 400], 1):
            self.apply(f"Point {number} of 3", value)

    def assert_aborted(self):
        self.assertEqual(self.sim("get msp:0x40 p1.recal"), "idle")
        self.assertEqual(self.sim.changes("msp:0x40")[-1], "recal-abort p1")
        self.assertEqual(self.sim("get msp:0x40 p1.recal-enabled"), "off")

    def test_a_full_recalibration_with_second_tries(self):
        self.start()
        self.answer(r"(?s)replaces the field recalibration of p1.*\[y/N\] ", "y")
        self.apply("Point 1 of 3: apply 0 kPa, or anything from -40 to 40", 0)
        self.answer(r"(?s)Point 2 of 3.*off by up to 8 kPa.*Reading: 3\.000 kPa.*\]: ", "")
        self.answer(r"(?s)Rejected: the reading is too far.*\]: ", "250")
        self.answer(r"(?s)Rejected: the point is outside.*\]: ", "2,1")
        self.recal.expect(r'(?s)\n  "2,1" .*\]: ')
        self.sim("set msp:0x40 p1 210")
        self.answer(r"Reading: 213\.000 kPa", "2.1 bar")
        self.apply("Point 3 of 3", 400)
        self.answer(r"(?s)to be stored.*\[y/N\] ", "y")
        self.apply("Check of point 3", 400)
        self.apply("Check of point 2: apply 210 kPa", 210)
        self.apply("Check of point 1", 0, "q")
        self.assertEqual(self.recal.finish(), 0)

        record = [" ".join(line.split()) for line in self.recal.output.splitlines()[-6:]]
        self.assertEqual(record, [
            "1 before 0 3.000 3.000",
            "2 before 210 213.000 3.000",
            "3 before 400 403.000 3.000",
            "1 after - - - not checked",
            "2 after 210 210.000 0.000",
            "3 after 400 400.000 0.000",
        ])
        self.assertEqual(self.sim("get msp:0x40 p1.recal-enabled"), "on")

    def test_ctrl_c_in_the_check_keeps_calibration_and_record(self):
        self.start("--yes", "--json")
        self.take_points()
        self.apply("Check of point 3", 400)
        self.recal.expect(r"(?s)Check of point 2.*\]: ")
        self.assertEqual(self.recal.finish(signal.SIGINT), -signal.SIGINT)
        record = json.loads(self.recal.output.splitlines()[-1])
        self.assertEqual((record["serial"], record["enabled_before"]), ("1064", False))
        self.assertEqual([point["before"]["error"] for point in record["points"]], [3, 3, 3])
        self.assertEqual([point["after"] for point in record["points"]], [
            None, None, {"applied": 400, "reading": 400, "error": 0, "quality": "good"},
        ])
        self.assertEqual(self.sim.changes("msp:0x40")[-1], "recal-finish p1")

    def test_a_signal_aborts_on_the_instrument(self):
        for number in signal.SIGINT, signal.SIGTERM, signal.SIGHUP:
            with self.subTest(number):
                self.start("--yes")
                self.apply("Point 1 of 3", 0)
                self.recal.expect("Point 2 of 3")
                self.assertEqual(self.recal.finish(number), -number)
                self.assertIn("aborted: the calibration of p1 is as it was", self.recal.output)
                self.assert_aborted()

    def test_a_terminal_that_goes_away_aborts(self):
        self.start("--yes")
        self.recal.expect(r"Applied \[")
        self.recal.hang_up()
        self.assertEqual(self.recal.finish(), 1)
        self.assert_aborted()

    def test_no_at_either_question_stores_nothing(self):
        self.start()
        self.answer(r"\[y/N\] ", "n")
        self.assertEqual(self.recal.finish(), 1)
        self.assertEqual(self.sim.changes("msp:0x40"), [])
        self.start()
        self.answer(r"\[y/N\] ", "y")
        self.take_points()
        self.answer(r"\[y/N\] ", "")
        self.assertEqual(self.recal.finish(), 1)
        self.assert_aborted()

    def test_an_error_aborts_and_repeats_nothing(self):
        self.sim("fault short on=recal-save")
        self.start("--yes")
        self.apply("Point 1 of 3", 0)
        self.assertEqual(self.recal.finish(), 3)
        self.assertEqual(self.sim.number("count msp:0x40 recal-save"), 1)
        self.assert_aborted()

    def test_an_unconfirmed_finish_claims_neither_outcome(self):
        self.sim("fault short on=recal-finish count=1")
        self.start("--yes")
        self.take_points()
        self.assertEqual(self.recal.finish(), 3)
        self.assertIn("either its old calibration or the whole new one", self.recal.output)
        self.assertNotIn("as it was", self.recal.output)

    def test_a_pulled_cable_says_how_to_abort_later(self):
        self.start("--yes")
        self.recal.expect(r"Applied \[")
        self.sim("unplug")
        self.assertEqual(self.recal.finish(), 3)
        self.assertIn('run "sensorhal msp recal-abort p1"', self.recal.output)
