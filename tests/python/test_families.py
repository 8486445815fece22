"""What only one vendor's devices have, from Python."""

import math
import threading
from decimal import Decimal

from binding import BindingTest, sensorhal
from gateway import DEADLINE
from sensorhal.mecom import Flag, Type, Verdict, open_backup
from sensorhal.msp import Calibration


class Meerstetter(BindingTest):
    def test_parameters_by_name_id_and_instance(self):
        [oven] = self.start("tec:2")
        oven.mecom.set("kp", 14.5, instance=2)
        oven.mecom.set("hr_conversion", "pt100")
        self.assertEqual(self.sim.changes("mecom:2"), ["3010:2=14.5", "6005:1=1"])
        self.assertEqual([oven.mecom.get("kp:2"), oven.mecom.get(3010)], [14.5, 10])
        described = oven.mecom.describe("hr_conversion")
        self.assertEqual((described.id, described.type, described.labels[1]),
                         (6005, Type.INT32, "pt100"))
        self.assertIn(Flag.WRITABLE, described.flags)
        self.assertIn((3010, "kp"), [(each.id, each.name) for each in oven.mecom.parameters()])
        self.assertTrue(oven.mecom.raw("?IF").startswith("8065-TEC"))
        self.sim.set("mecom:2", "1000:1", math.nan)
        self.assertRaises(sensorhal.QualityError, oven.mecom.get, 1000)

    def test_the_families_without_a_protocol_document(self):
        strong, pulsed, meter = self.start("ldd-130x:1", "ldd-112x:2", "rmm:3")
        self.assertRaises(sensorhal.ReadOnlyError, strong.set, "laser.enable", "on")
        self.assertRaises(sensorhal.ReadOnlyError, strong.mecom.set, "laser_target", 1)
        strong.mecom.set(2102, 1)
        pulsed.set("laser.target", 2)
        self.assertEqual(self.sim.control("changes all"), "mecom:1 2102:1=1; mecom:2 2001:1=2")
        self.assertAlmostEqual(meter.get("conversion.result1"), 23.808823, places=5)
        self.assertRaises(sensorhal.QualityError, meter.get, "conversion.result2")

    def test_every_type(self):
        [oven] = self.start("tec:2,extras=on")
        for name, value in [(60000, 0.1), (60001, 2**53 + 1), (60002, -7), (60010, b"\0\1\xff"),
                            ("display_text", "Ofen 3 ä"), (60012, [-1, 7]), (60013, [0.5, -2.0])]:
            with self.subTest(name):
                oven.mecom.set(name, value)
                self.assertEqual(repr(oven.mecom.get(name)), repr(value))
        self.sim.set("mecom:2", 60012, " ".join(["-1000000000"] * 600))
        self.assertEqual(oven.mecom.get(60012), [-10**9] * 600)

    def test_a_value_is_sent_as_it_was_given_or_not_at_all(self):
        [oven] = self.start("tec:2,extras=on")
        for name, value in [(60012, {3, 2}), (60012, {0: 7}), (60012, [2**53 + 1]),
                            ("display_text", 2**53 + 1)]:
            with self.subTest(value), self.assertRaises(sensorhal.InvalidError):
                oven.mecom.set(name, value)
        oven.mecom.set(60001, Decimal(2**53 + 1))
        self.assertEqual(self.sim.changes("mecom:2"), [f"60001:1={2**53 + 1}"])

    def test_backup_and_restore(self):
        [oven] = self.start("tec:2")
        path, threads = self.file("oven.txt", "older"), set()
        backup = oven.mecom.backup(progress=lambda *_: threads.add(threading.current_thread()))
        self.assertEqual(threads, {threading.current_thread()})
        backup.save(path)
        self.assertEqual(open_backup(path).identity.model, "TEC-1122")
        oven.mecom.set("kp", 14)
        [difference] = oven.mecom.compare(backup)
        self.assertEqual((difference.name, difference.on_device, difference.in_backup,
                          difference.verdict), ("kp", "14", "10", Verdict.WRITE))
        self.assertRaises(sensorhal.InvalidError, oven.mecom.restore, path, save="no")
        oven.mecom.restore(path, save=True)
        self.assertEqual(self.sim.changes("mecom:2"), ["3010:1=14", "3010:1=10", "SP"])
        self.assertRaises(sensorhal.SystemResourceError, backup.save, path / "below")
        backup.close()
        self.assertRaises(sensorhal.ClosedError, oven.mecom.restore, backup)

    def test_tuning(self):
        [oven] = self.start("tec:2,tune-time=200ms")
        self.assertRaises(sensorhal.QualityError, oven.mecom.last_tuning, "tec2")
        oven.set("tec2.enable", "on")
        tuning = oven.mecom.tune("tec2", timeout=DEADLINE)
        self.assertEqual(oven.mecom.last_tuning("tec2"), tuning)
        oven.mecom.apply_tuning(tuning, "tec2")
        self.assertEqual(oven.get("tec2.kp"), tuning.kp)
        oven.mecom.apply_tuning(tuning, "tec2", pi=True, ramp=True)
        self.assertEqual([oven.get(f"tec2.{name}") for name in ("kp", "td", "ramp_rate")],
                         [tuning.pi_kp, 0, tuning.ramp_rate])

    def test_a_controller_on_can(self):
        [oven] = self.start("tec-new:canopen:5,tune-time=200ms")
        oven.set("tec1.enable", "on")
        tuning = oven.mecom.tune(timeout=DEADLINE)
        oven.mecom.apply_tuning(tuning)
        self.assertEqual(oven.mecom.get("kp"), tuning.kp)
        self.assertEqual(self.sim.changes("canopen:5")[:2], ["2010:1=1", "51000:1=1"])
        self.assertRaises(sensorhal.UnsupportedError, oven.mecom.get, "error_text")

    def test_an_exception_in_progress_cancels_the_tuning(self):
        [oven] = self.start("tec:2,tune-time=1h")
        oven.set("tec1.enable", "on")
        with self.assertRaises(ZeroDivisionError) as caught:
            oven.mecom.tune(progress=lambda *_: oven.get("tec1.temperature") / 0)
        self.assertIsInstance(caught.exception.__cause__, sensorhal.CancelledError)
        self.assertEqual(self.sim.changes("mecom:2")[-1], "51001:1=1")


class Meriam(BindingTest):
    def setUp(self):
        self.oven, self.inlet = self.start("tec:2", "m330:0x40,p1=2")

    def test_units(self):
        self.assertEqual(self.inlet.msp.unit("p1").name, "PSI")
        self.inlet.msp.set_unit("p1", "kPa")
        self.assertIn(self.inlet.msp.unit("p1"), self.inlet.msp.units("p1"))
        self.assertAlmostEqual(self.inlet.msp.unit("p1").factor, 6.894757, places=4)
        self.assertIn("p1.range", self.inlet.details())
        self.assertRaises(sensorhal.UnsupportedError, self.oven.msp.unit, "tec1")
        self.assertRaises(sensorhal.UnsupportedError, self.inlet.mecom.get, "kp")

    def test_zero_and_back(self):
        self.inlet.msp.zero("p1")
        self.assertAlmostEqual(self.inlet.get("p1.pressure"), 0, places=3)
        self.inlet.msp.restore("p1", Calibration.ALL)
        self.assertAlmostEqual(self.inlet.get("p1.pressure"), 2, places=3)

    def test_a_recalibration(self):
        self.sim.set("msp:0x40", "p1.error", 1)
        with self.inlet.msp.recalibrate("p1") as recalibration:
            for point in recalibration:
                self.sim.set("msp:0x40", "p1", sensorhal.convert(point.apply, point.unit, "kPa"))
                self.assertRaises(sensorhal.RangeError, recalibration.save, point.maximum + 1)
                recalibration.save(point.apply)
            recalibration.finish()
        self.sim.set("msp:0x40", "p1", 200)
        self.assertAlmostEqual(self.inlet.get("p1.pressure"), 200, places=2)
        self.assertTrue(self.inlet.msp.recal_enabled("p1"))
        self.inlet.msp.set_recal_enabled("p1", False)
        self.assertAlmostEqual(self.inlet.get("p1.pressure"), 201, places=2)

    def test_an_unfinished_one_is_aborted(self):
        with self.inlet.msp.recalibrate("p1", view=True):
            self.assertEqual(self.sim.get("msp:0x40", "p1.recal"), "viewing")
        self.assertFalse(self.inlet.msp.abort_leftover("p1"))
        recalibration = self.inlet.msp.recalibrate("p1")
        self.bus.close()
        self.assertEqual(self.sim.get("msp:0x40", "p1.recal"), "idle")
        self.assertRaises(sensorhal.ClosedError, recalibration.save, 0)
