"""What commands cost on the wire, and that their short cuts change no result."""

import json
import unittest
from tempfile import NamedTemporaryFile

from characters import COUNTS
from gateway import ABSENT, GOOD, GatewayTest, bus, device, floats_pdu, until
from running import Running, run
from simulator import Simulator


class Counts(unittest.TestCase):
    def test_each_is_within_its_limit(self):
        for what, limit, count in COUNTS:
            with self.subTest(what):
                self.assertLessEqual(count(), limit)


def on(sim, *words):
    return run(*words, "-p", sim.port, "-a", "mecom:2", "--answer-timeout", "5s")


def readings(result):
    rows = map(json.loads, result.stdout.splitlines())
    return {row["point"]: (row["value"], row["unit"], row["quality"]) for row in rows}


class NamedPoints(unittest.TestCase):
    """A command without names opens its device in full, so it shows what is right."""

    def test_a_named_point_reads_as_in_the_whole_listing(self):
        names = ("board.state", "tec1.temperature", "tec1.sink_temperature", "tec1.mode",
                 "tec2.target", "tec3.temperature", "laser.current", "laser.source")
        for spec in ("tec:2", "tec-old:2", "tec-new:2", "tec-new:2,2010:3=1", "tec:2,channels=1",
                     "tec:2,without=?VX", "tec:2,without=?VM", "tec:2,without=1001,without=115",
                     "ldd:2", "ldd-new:2"):
            with Simulator(spec) as sim:
                sim("freeze mecom:2")
                whole = readings(on(sim, "get", "--json"))
                for name in names:
                    with self.subTest(spec=spec, name=name):
                        result = on(sim, "get", "--json", name)
                        if name in whole:
                            self.assertEqual(readings(result), {name: whole[name]})
                        else:
                            self.assertEqual((result.returncode, result.stdout), (2, ""))
                            self.assertIn(f'has no point "{name}"', result.stderr)

    def test_nothing_is_written_to_a_point_that_was_only_presumed(self):
        for spec, name in (("tec:2,without=3010", "tec1.kp"), ("tec-new:2", "tec2.target"),
                           ("tec-old:2", "tec2.target"), ("ldd:2", "tec1.target")):
            for value in "20", "1e9", "warm":
                with self.subTest(spec=spec, value=value), Simulator(spec) as sim:
                    result = on(sim, "set", name, value)
                    self.assertEqual(result.returncode, 2)
                    self.assertIn(f'has no point "{name}"', result.stderr)
                    self.assertEqual(sim.changes("all"), [])

    def test_a_mode_gets_the_number_of_its_edition(self):
        for spec, change in ("tec:2,2000:1=0", "2000:1=1"), ("tec-old:2,2000:1=0", "2000:1=2"):
            with self.subTest(spec), Simulator(spec) as sim:
                self.assertEqual(on(sim, "set", "tec1.mode", "1").returncode, 0)
                self.assertEqual(sim.changes("mecom:2"), [change])

    def test_a_swap_between_the_name_and_the_numbers_mixes_no_two_families(self):
        for old, new, point in ("tec", "ldd-tec", "laser.target"), ("ldd", "tec", "tec1.target"):
            for words in ("get", point), ("get",):
                with self.subTest(old=old, words=words), Simulator(f"{old}:2") as sim:
                    sim("fault late on=?IF count=1 delay=2s")
                    with Running(*words, "-p", sim.port, "-a", "mecom:2",
                                 "--answer-timeout", "20s") as get:
                        until(lambda: sim.number("count mecom:2 faults") > 0, "the late answer")
                        sim(f"replace mecom:2 {new}:2")
                        self.assertEqual(get.finish(), 0, get.errors)
                    self.assertIn(point, get.output)


class Settings(unittest.TestCase):
    def test_a_backup_is_the_same_without_bulk_reads_or_metadata(self):
        for spec in "tec:2,3000:2=31.5", "tec-old:2", "ldd-tec:2":
            with Simulator(spec) as sim:
                expected = on(sim, "mecom", "backup", "-").stdout
            self.assertIn("\ntarget_temperature:1 = 25 ", expected)
            for lack in "?VX", "?VM":
                with self.subTest(spec=spec, lack=lack), Simulator(f"{spec},without={lack}") as sim:
                    self.assertEqual(on(sim, "mecom", "backup", "-").stdout, expected)

    def test_a_device_that_is_swapped_during_a_backup_fails_it(self):
        with Simulator("tec:2") as sim, NamedTemporaryFile() as file:
            sim("fault late on=?VM skip=20 count=1 delay=2s")
            words = "mecom", "backup", file.name, "--yes", "-p", sim.port, "-a", "mecom:2"
            with Running(*words, "--answer-timeout", "20s") as backup:
                until(lambda: sim.number("count mecom:2 faults") > 0, "the late answer")
                sim("replace mecom:2 tec:2,serial=77")
                self.assertNotEqual(backup.finish(), 0)
            self.assertIn("serial 77 has taken the place of 1002", backup.errors)
            self.assertEqual(file.read(), b"")


class CrowdedLine(GatewayTest):
    def test_each_device_ends_up_with_just_the_points_that_it_has(self):
        specs = "tec:1", "tec-old:2", "tec-new:3", "tec:4,without=1001", "ldd-tec:5", "tec:6"
        sim = self.simulate(*specs, paced=True)
        units = range(1, len(specs) + 1)
        rig = [device(f"d{unit}", f"mecom:{unit}", unit, "writable = tec1.target", poll="1h")
               for unit in units]
        self.serve("\n".join([bus(sim.port, "timeout = 1s"), *rig]), online=[1])
        self.assert_written(1, floats_pdu(150, 30))
        self.assertEqual(sim.changes("all"), ["mecom:1 3000:1=30"])
        for unit in units:
            self.client.await_link(unit)
            until(lambda: self.client.word(unit, 182) == GOOD, f"the target of unit {unit}")
        for unit, address in (2, 232), (3, 232), (3, 432), (4, 133):
            until(lambda: self.client.word(unit, address) == ABSENT, f"{address} of unit {unit}")
        self.assertEqual(self.client.word(6, 232), GOOD)
