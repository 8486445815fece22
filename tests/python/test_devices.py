"""Devices, rigs, pollers and the simulator, from Python."""

import csv
import itertools
import math
import pickle
import signal
from datetime import datetime, timedelta, timezone

from binding import SOURCE, BindingTest, sensorhal
from gateway import DEADLINE, Gateway, bus, device, until
from sensorhal import Link, Quality


class Reading(BindingTest):
    def test_describing_changes_nothing(self):
        with sensorhal.simulate("tec:2,serial=112", fast=True, tcp=True) as sim:
            with sensorhal.open(sim.port, "mecom:2", timeout=2) as oven:
                self.assertEqual((oven.identity.model, oven.identity.serial), ("TEC-1122", "112"))
                self.assertEqual(oven.channels(), ["board", "tec1", "tec2"])
                self.assertEqual(oven.points("tec1.enable"),
                                 {"tec1.enable": sensorhal.Point("tec1.enable", "", True, True)})
                oven.read()
                self.assertIs(oven.health.link, Link.ONLINE)
                self.assertEqual(oven.health.restarts, 0)
                self.assertRaises(TypeError, bool, oven.read("tec1.enable")["tec1.enable"])
                self.assertIsNone(oven.fault())
            self.assertEqual(sim.changes(), [])

    def test_samples(self):
        [oven] = self.start("tec:2")
        self.sim.set("mecom:2", "1020:1", 1.25)
        before = datetime.now(timezone.utc)
        samples = oven.read("tec1.*", "board.state", "tec1.current")
        sample = samples["tec1.current"]
        self.assertEqual((sample.value, sample.unit, sample.quality), (1.25, "A", Quality.GOOD))
        self.assertTrue(before <= sample.time <= datetime.now(timezone.utc))
        self.assertEqual([str(sample), str(samples["board.state"])], ["1.25 A", "ready"])
        self.assertNotIn("tec2.current", samples)
        self.assertEqual(oven.get("tec1.current"), 1.25)
        self.assertEqual(pickle.loads(pickle.dumps(sample)), sample)

    def test_a_bad_reading_is_no_number(self):
        oven, inlet = self.start("tec:2", "m330:0x40")
        self.sim.set("mecom:2", "1000:1", math.nan)
        with self.raises(sensorhal.QualityError, "its quality is bad"):
            oven.get("tec1.temperature")
        sample = oven.read()["tec1.temperature"]
        self.assertEqual((sample.value, sample.label, sample.quality), (None, None, Quality.BAD))
        self.assertRaises(TypeError, float, sample)
        self.sim.set("msp:0x40", "p1", 750)
        self.assertEqual(str(inlet.read()["p1.pressure"]), "750 kPa (uncertain)")

    def test_failures_have_their_class_and_the_librarys_words(self):
        [oven] = self.start("tec:2")
        for call in oven.get, oven.read, oven.limits:
            with self.raises(sensorhal.NotFoundError, 'did you mean "tec1.target"'):
                call("tec1.targte")
        with self.raises(sensorhal.NotFoundError, "laser.*"):
            oven.read("laser.*")
        with self.raises(sensorhal.LockedError, self.sim.port):
            sensorhal.open(self.sim.port, "mecom:2")
        with self.raises(sensorhal.PortError, "missing"):
            sensorhal.open(self.file("missing"), "mecom:2")
        self.sim.fault("refuse", "mecom:2", on="VS", code=4)
        with self.assertRaises(sensorhal.Error) as caught:
            oven.set("tec1.target", 30)
        self.assertEqual(pickle.loads(pickle.dumps(caught.exception)).device_code, 4)

    def test_a_failed_open_frees_the_port(self):
        with sensorhal.simulate("tec:2", fast=True) as sim:
            with self.raises(sensorhal.NoAnswerError, "mecom:9"):
                sensorhal.open(sim.port, "mecom:9", timeout="5ms")
            sensorhal.open_bus(sim.port).close()

    def test_a_probe_finds_what_open_takes(self):
        steps = []
        with sensorhal.simulate("tec:2", "m330:0x40", fast=True, baud=115200) as sim:
            found = until(lambda: len(found := sensorhal.probe(
                f"{sim.port}@115200", progress=lambda *step: steps.append(step))) == 2 and found)
            self.assertEqual([(each.address, each.baud) for each in found],
                             [("mecom:2", 115200), ("msp:0x40", 115200)])
            with sensorhal.open(found[0].port, found[0].address, timeout=2) as oven:
                self.assertEqual(oven.identity.serial, found[0].serial)
        self.assertTrue(steps and all(0 <= done <= 1 for _, done in steps))


class Changing(BindingTest):
    def test_values_with_names_and_units(self):
        oven, laser = self.start("tec:2", "ldd:3")
        oven.write({"tec1.target": "303.15K", "tec1.enable": "on"})
        oven.set("tec1.enable", False)
        laser.set("laser.target", "250mA")
        self.assertEqual(self.sim.changes("mecom:2"), ["3000:1=30", "2010:1=1", "2010:1=0"])
        self.assertEqual(self.sim.changes("mecom:3"), ["2102:1=0.25"])

    def test_bad_input_sends_nothing(self):
        [oven] = self.start("tec:2")
        for value in None, b"25", [25], 10**400, 1j, "25\0 and more", "hot", "\ud800":
            with self.subTest(value), self.assertRaises(sensorhal.InvalidError):
                oven.set("tec1.target", value)
        for name in None, ["tec1.target"], "tec1.target\0":
            self.assertRaises(sensorhal.InvalidError, oven.set, name, 25)
        self.assertRaises(sensorhal.RangeError, oven.set, "tec1.target", math.nan)
        self.assertRaises(sensorhal.ReadOnlyError, oven.set, "tec1.current", 1)
        self.assertRaises(sensorhal.RangeError, oven.write, {"tec1.enable": 1, "tec1.target": 5000})
        self.assertRaises(sensorhal.InvalidError, oven.mecom.set, 3000, 25, instance=2**32 + 1)
        self.assertRaises(sensorhal.NotFoundError, oven.act, "explode")
        self.assertEqual(self.sim.changes(), [])

    def test_a_bool_is_a_switch_and_no_number(self):
        oven, laser, inlet = self.start("tec:2", "ldd:3", "m330:0x40")
        for call, name in [(laser.set, "laser.target"), (laser.set, "laser.source"),
                           (oven.mecom.set, 3000), (oven.mecom.set, "display_text"),
                           (oven.set_limits, "tec1.target"), (inlet.msp.set_unit, "p1")]:
            with self.subTest(name), self.assertRaises(sensorhal.InvalidError):
                call(name, True)
        self.assertRaises(sensorhal.InvalidError, oven.wait, "tec1.stable", True, timeout=0)
        self.assertEqual(self.sim.changes(), [])
        oven.set("tec1.enable", True)
        oven.mecom.set(2010, False)
        self.assertEqual(self.sim.changes("mecom:2"), ["2010:1=1", "2010:1=0"])

    def test_limits_and_units(self):
        [oven] = self.start("tec:2")
        oven.set_limits("tec1.target", 10, "313.15K")
        self.assertEqual(oven.limits("tec1.target"), (10, 40))
        self.assertRaises(sensorhal.RangeError, oven.set, "tec1.target", 41)
        self.assertRaises(sensorhal.RangeError, oven.mecom.set, 3000, 41)
        oven.set_unit("tec1.target", "degF")
        oven.set("tec1.target", 86)
        self.assertEqual(self.sim.changes("mecom:2"), ["3000:1=30"])
        self.assertEqual(sensorhal.convert(1, "bar", "kPa"), 100)

    def test_actions(self):
        oven, inlet = self.start("tec:2", "m330:0x40,sensors=2,p1=1")
        oven.act("save")
        oven.act(sensorhal.Action.STOP)
        self.assertIn("11", oven.fault())
        self.assertEqual(self.sim.changes("mecom:2")[:2], ["SP", "ES"])
        with self.raises(sensorhal.AmbiguousError, "p1, p2"):
            inlet.act("zero")
        inlet.act("zero", "p1")
        self.assertEqual(self.sim.changes("msp:0x40"), ["zero p1"])

    def test_waiting(self):
        [oven] = self.start("tec:2")
        oven.write({"tec1.target": 21.7, "tec1.enable": "on"})
        self.sim.advance(timedelta(minutes=1))
        self.assertEqual(oven.wait("tec1.stable", "stable", timeout=DEADLINE).label, "stable")
        oven.wait("tec1.target", 21.7, timeout=DEADLINE)
        self.sim.set("mecom:2", "1000:1", 22.25)
        oven.wait("tec1.temperature", 22, within="0.5K", hold="60ms", timeout=DEADLINE)
        oven.wait("tec1.temperature", above=22, timeout=DEADLINE)
        for band in {"value": 22, "within": "1e-1K"}, {"below": "295K"}:
            with self.raises(TimeoutError, "tec1.temperature is 22.25 °C"):
                oven.wait("tec1.temperature", **band, timeout=0)
        for wrong in ({}, {"value": 1, "above": 0}, {"above": 0, "within": 1},
                      {"value": 1, "within": -1}, {"value": 1, "timeout": -1},
                      {"value": 1, "hold": 2, "timeout": 1}, {"value": math.nan}):
            with self.subTest(wrong), self.assertRaises(sensorhal.InvalidError):
                oven.wait("tec1.temperature", **wrong)


class Polling(BindingTest):
    def test_samples_go_offline_and_come_back(self):
        [oven] = self.start("tec:2")
        self.sim.set("mecom:2", "1000:1", 31.5)
        with oven.poll("tec1.temperature", period="10ms") as poller:
            self.assertEqual({(each.device, each.point, each.value)
                              for each in itertools.islice(poller, 3)},
                             {("mecom:2", "tec1.temperature", 31.5)})
            self.assertEqual(oven.latest("tec1.temperature")["tec1.temperature"].value, 31.5)
            self.sim.unplug()
            [sample] = until(lambda: (each := poller.take(DEADLINE)).value is None and [each])
            self.assertIs(sample.quality, Quality.OFFLINE)
            self.sim.replug()
            until(lambda: poller.take(DEADLINE).value == 31.5)

    def test_a_full_queue_and_an_empty_one(self):
        [oven] = self.start("tec:2")
        with sensorhal.poll(oven, capacity=1) as poller:
            until(lambda: poller.dropped)
        with oven.poll("tec1.temperature", period="1h") as poller:
            with self.assertRaises(sensorhal.TimeoutError):
                for _ in range(100):
                    poller.take(timeout=0.01)
        self.assertRaises(sensorhal.InvalidError, sensorhal.poll, self.bus)
        self.assertRaises(sensorhal.InvalidError, sensorhal.poll, oven, capacity=0)

    def test_queued_samples_cannot_be_given_another_unit(self):
        [oven] = self.start("tec:2")
        with oven.poll(), self.raises(sensorhal.BusyError, "cannot change a unit"):
            oven.set_unit("tec1.temperature", "K")
        oven.set_unit("tec1.temperature", "K")


class Rigs(BindingTest):
    def setUp(self):
        self.sim = self.keep(sensorhal.simulate("tec:2", "tec:3", "m330:0x40,p1=100", fast=True))
        self.text = (bus(self.sim.port, "timeout = 2s")
                     + device("oven", "mecom:2", 1, "writable = tec1.*", "tec1.target.max = 60")
                     + device("inlet", "msp:0x40", 2, "p1.pressure.unit = bar")
                     + device("stage", "mecom:3", 3))
        self.path = self.file("rig.ini", self.text)

    def test_names_units_and_limits(self):
        with sensorhal.open_rig(self.path) as rig:
            self.assertEqual(list(rig), ["oven", "inlet", "stage"])
            self.assertAlmostEqual(rig["inlet"].get("p1.pressure"), 1, places=5)
            self.assertRaises(sensorhal.RangeError, rig["oven"].set, "tec1.target", "61C")
            with self.raises(KeyError, "oven"):
                rig["ovem"]
            poller, seen = rig.poll(), set()
            until(lambda: seen.update(each.device for each in itertools.islice(poller, 50))
                  or len(seen) == 3)
        self.assertTrue(poller.closed)
        with self.raises(sensorhal.RigError, "rig.ini:2"):
            sensorhal.open_rig(self.file("rig.ini", "[bus rack]\nprot = x\n"))

    def test_a_stop_reaches_every_device_though_one_fails(self):
        with sensorhal.open_rig(self.path) as rig:
            rig.stop()
            self.assertIn("mecom:2 ES", self.sim.changes(clear=True))
            self.sim.fault("refuse", "mecom:2", code=4)
            with self.raises(sensorhal.Error, "mecom:2"):
                rig.stop()
        self.assertIn("ES", self.sim.changes("mecom:3"))

    def test_a_gateway_is_a_port(self):
        gateway = self.keep(Gateway(self.text))
        with sensorhal.open(f"modbus://127.0.0.1:{gateway.port}", "unit:1", timeout=2,
                            connect=False) as oven:
            gateway.connect().await_link(1)
            oven.set("tec1.target", "30C")
            oven.wait("tec1.target", 30, timeout=DEADLINE)
            self.assertRaises(sensorhal.UnsupportedError, oven.mecom.get, "kp")
        self.assertEqual(self.sim.changes(), ["mecom:2 3000:1=30"])

    def test_the_sweep(self):
        output = self.file("sweep.csv")
        sweep = self.python(SOURCE / "examples/sweep.py", self.path, output, "20", "30")
        until(lambda: self.sim.advance(1) or sweep.poll() is not None, "the sweep")
        self.assertEqual((sweep.returncode, sweep.stderr.read()), (0, ""))
        self.assertEqual([(round(float(row["temperature"])), round(float(row["pressure"])))
                          for row in csv.DictReader(output.read_text().splitlines())],
                         [(20, 1), (30, 1)])
        self.assertEqual(self.sim.changes("mecom:2")[-1], "2010:1=0")

    def test_an_interrupted_sweep_switches_the_oven_off(self):
        sweep = self.python(SOURCE / "examples/sweep.py", self.path, self.file("sweep.csv"), "59")
        until(lambda: "2010:1=1" in self.sim.changes("mecom:2"), "the oven to be on")
        sweep.send_signal(signal.SIGINT)
        self.assertEqual((sweep.wait(DEADLINE), sweep.stderr.read()), (1, "interrupted\n"))
        self.assertEqual(self.sim.changes("mecom:2")[-1], "2010:1=0")


class Simulating(BindingTest):
    def test_mistakes_are_named(self):
        with self.raises(sensorhal.InvalidError, "toaster"):
            sensorhal.simulate("toaster:1")
        with sensorhal.simulate("tec:2") as sim:
            with self.raises(sensorhal.InvalidError, "mecom:9"):
                sim.mute("mecom:9")
            self.assertRaises(sensorhal.InvalidError, sim.set, "mecom:2", "serial", "1\nquit")
            sim.set("mecom:2", "rounding", True)
            self.assertEqual(sim.get("mecom:2", "serial"), "1002")
            sim.control("quit")
            self.assertRaises(sensorhal.ClosedError, sim.heal)

    def test_a_reboot_and_a_late_answer(self):
        [oven] = self.start("tec:2")
        oven.set("tec1.target", 30)
        self.sim.reboot()
        self.assertEqual(self.sim.get("mecom:2", "3000:1"), "25")
        self.sim.fault("late", count=1, delay=0.01)
        self.assertEqual(oven.get("tec1.target"), 25)
        self.assertEqual(self.sim.control("count mecom:2 faults"), "1")
