"""The commands through a gateway, beside the same commands on the wire."""

from gateway import LINK_OFFLINE, bus, device, until
from remote import RemoteTest

DEVICES = {1: "mecom:2", 2: "mecom:3", 3: "msp:0x40", 4: "msp:0x41"}
FROZEN = ["tec:2,frozen=on", "ldd-tec:3,frozen=on", "m330:0x40,sensors=2,frozen=on",
          "evi:0x41,frozen=on"]


def without(facts, *keys):
    return {key: value for key, value in facts.items() if key not in keys}


class SameAsOnTheWire(RemoteTest):
    def survey(self, *where):
        [info] = self.objects("info", *where)
        # The device's own limits, and its words for an error, are not in the map.
        info["error"] = info["error"].partition(":")[0]
        info["points"] = [without(point, "min", "max") for point in info["points"]]
        return (without(info, "device", "port", "baud", "address", "details"),
                [without(sample, "device", "time") for sample in self.objects("get", *where)],
                self.command("get", *where).stdout)

    def test_every_family_in_both_word_orders(self):
        sim = self.simulate(*FROZEN)
        sim("set mecom:2 1001:1 nan")
        sim("set msp:0x40 p1 101.325")
        sim("set msp:0x40 p2 710")
        on_wire = {unit: self.survey("-p", sim.port, "-a", at) for unit, at in DEVICES.items()}
        qualities = {sample["quality"] for _, samples, _ in on_wire.values() for sample in samples}
        self.assertEqual(qualities, {"good", "uncertain", "bad"})

        rig = bus(sim.port, "timeout = 2s") + "".join(
            device(f"d{unit}", at, unit, poll="1s") for unit, at in DEVICES.items())
        self.serve(rig, DEVICES)
        for order in "big", "little":
            self.gateway.reload(rig, word_order=order)
            for unit in DEVICES:
                with self.subTest(order=order, unit=unit):
                    self.assertEqual(self.survey(*self.at(unit)), on_wire[unit])


class PartlyPolled(RemoteTest):
    def test_what_is_not_polled_fails_only_when_asked_for_and_says_why(self):
        sim = self.simulate("tec:2")
        self.serve(bus(sim.port, "timeout = 2s") + device("oven", "mecom:2", 1, "points = tec1.*"),
                   online=[1])
        qualities = {each["point"]: each["quality"] for each in self.objects("get", *self.at(1))}
        self.assertEqual((qualities["tec1.temperature"], qualities["tec2.temperature"]),
                         ("good", "absent"))
        for words in ["get", "tec2.temperature"], ["wait", "tec2.stable", "stable"]:
            with self.subTest(words[0]):
                self.assertIn('"points"', self.command(*words, *self.at(1), status=1).stderr)


class Commands(RemoteTest):
    def setUp(self):
        self.sim = self.simulate("tec:2", "m330:0x40,p1=100")
        self.serve(
            bus(self.sim.port, "timeout = 2s")
            + device("oven", "mecom:2", 1, "writable = tec1.*, user.*, stop, reset, save",
                     "tec1.target.unit = K", "tec1.target.min = 15C", "tec1.target.max = 60C",
                     "user.window = setpoint 0 param 4040:1 unit °C")
            + device("inlet", "msp:0x40", 17, "writable = reset-peaks", "p1.pressure.unit = psi"),
            online=[1, 17])

    def value(self, *words):
        [sample] = self.objects("get", *words)
        return sample["value"], sample["unit"]

    def test_the_locked_port_points_to_the_gateway(self):
        self.assertIn("modbus://", self.command("get", "-p", self.sim.port, status=3).stderr)

    def test_probe_lists_the_units_and_its_rig_file_works(self):
        found = self.objects("probe", self.port)
        self.assertEqual([(each["address"], each["driver"], each["model"]) for each in found],
                         [("unit:1", "tec", "TEC-1122"), ("unit:17", "meriam", "EPI")])

        rig = self.rig_file(self.command("probe", self.port, "--write-config=-").stdout)
        points = {sample["point"] for sample in self.objects("get", "-c", rig)}
        self.assertLessEqual({"tec2.target", "user.window", "p1.pressure"}, points)

    def test_a_wrong_address_says_what_would_be_right(self):
        for address, status, words in [("mecom:2", 2, "unit:1"), ("unit:248", 2, "0 to 247"),
                                       ("unit:0", 2, "has unit 0"), ("unit:9", 2, "has unit 9")]:
            with self.subTest(address):
                done = self.command("get", "-p", self.port, "-a", address, status=status)
                self.assertIn(words, done.stderr)
        self.assertIn("unit:1 (TEC-1122), unit:17 (EPI)",
                      self.command("get", "-p", self.port, status=2).stderr)

    def test_points_are_in_the_units_of_the_wire_whatever_the_gateway_shows(self):
        pressure, unit = self.value(*self.at(17), "p1.pressure")
        self.assertEqual((round(pressure, 3), unit), (100, "kPa"))
        self.command("set", *self.at(1), "tec1.target", "30")
        self.assertAlmostEqual(self.sim.number("get mecom:2 3000:1"), 30, places=4)
        self.assertEqual(self.value(*self.at(1), "tec1.target"), (30, "°C"))

    def test_the_limits_of_the_gateway_are_shown_and_can_be_reached(self):
        [info] = self.objects("info", *self.at(1))
        [target] = [point for point in info["points"] if point["point"] == "tec1.target"]
        self.assertEqual((target["min"], target["max"]), (15, 60))
        self.assertEqual(info["details"]["gateway.address"], "mecom:2")
        self.assertIn("board.stop", info["details"]["gateway.writable"])
        for value, status in ("15", 0), ("60", 0), ("14.99", 1), ("60.01", 1):
            self.command("set", *self.at(1), "tec1.target", value, status=status)
        self.assertEqual(self.sim.changes("mecom:2"), ["3000:1=15", "3000:1=60"])

    def test_labels_and_user_points_are_written(self):
        self.command("set", *self.at(1), "tec1.enable", "on")
        self.command("set", *self.at(1), "user.window", "0.5")
        self.assertEqual(self.sim.changes("mecom:2"), ["2010:1=1", "4040:1=0.5"])
        self.assertEqual(self.value(*self.at(1), "user.window"), (0.5, "°C"))

    def test_actions(self):
        self.command("do", *self.at(17), "reset-peaks")
        self.assertIn("writable", self.command("do", *self.at(17), "zero", "-y", status=1).stderr)
        self.command("do", *self.at(1), "stop")
        self.assertIn("error 11", self.objects("info", *self.at(1))[0]["error"])
        self.command("do", *self.at(1), "reset", "-y")
        self.assertEqual(self.value(*self.at(1), "board.error"), (0, ""))
        self.assertEqual(self.sim.changes("mecom:2"), ["ES", "RS"])
        self.assertEqual(self.sim.changes("msp:0x40"), ["peaks p1"])

    def test_watch_log_and_wait(self):
        pressure = [*self.at(17), "p1.pressure"]
        self.assertRegex(self.command("watch", *pressure, "-n1", "-i50ms").stdout,
                         r"p1.pressure\s+100\S*\s+kPa\s+good")
        self.assertRegex(self.command("log", *pressure, "-n3", "-i50ms").stdout,
                         r"kPa.*\n(.*\n)*.*Z,100")
        self.command("wait", *pressure, "100", "--within=1", "--for=50ms")
        self.command("wait", *pressure, "--above=200", "--timeout=50ms", status=1)

    def test_a_rig_file_of_the_client_has_its_own_units_and_limits(self):
        rig = self.rig_file(
            bus(self.port)
            + device("oven", "unit:1", 1, "model = TEC-1122", "tec1.target.max = 40",
                     "user.window = setpoint 0 param 4040:1 unit °C", "user.window.max = 1")
            + device("inlet", "unit:17", 2, "p1.pressure.unit = bar"))
        pressure, unit = self.value("-c", rig, "inlet.p1.pressure")
        self.assertEqual((round(pressure, 5), unit), (1, "bar"))
        for name, value, status in [("tec1.target", "41", 1), ("tec1.target", "14", 1),
                                    ("user.window", "2", 1), ("user.window", "1", 0)]:
            self.command("set", "-c", rig, f"oven.{name}", value, status=status)
        self.assertEqual(self.sim.changes("mecom:2"), ["4040:1=1"])

        rig = self.rig_file(bus(self.port) + device("oven", "unit:17", 1, "model = TEC-1122"))
        self.assertIn("EPI", self.command("get", "-c", rig, status=3).stderr)

    def test_a_gateway_in_front_of_a_gateway_allows_only_what_it_lists(self):
        self.serve(bus(self.port) + device("oven", "unit:1", 5, "writable = tec1.kp"), online=[5])
        self.command("set", "-p", self.port, "tec1.kp", "7")
        self.command("set", "-p", self.port, "tec1.target", "20", status=1)
        self.assertEqual(self.sim.changes("mecom:2"), ["3010:1=7"])
        self.sim("set mecom:2 1000:1 42.5")
        until(lambda: self.client.float(5, 100) == 42.5, "the new temperature")


class Offline(RemoteTest):
    def test_an_offline_device_can_be_stopped_and_does_not_leave_an_only_one(self):
        sim = self.simulate("tec:2", "tec:3")
        self.serve(bus(sim.port) + device("a", "mecom:2", 1, "writable = stop")
                   + device("b", "mecom:3", 2), online=[1, 2])
        sim("fault lose mecom:2 on=?")
        self.client.await_link(1, LINK_OFFLINE)

        self.assertIn("no answer from a", self.command("get", *self.at(1), status=3).stderr)
        self.assertIn("several devices", self.command("get", "-p", self.port, status=2).stderr)
        self.assertEqual([each["address"] for each in self.objects("probe", self.port)], ["unit:2"])
        stop = self.command("do", *self.at(1), "stop", status=3)
        self.assertIn("sent all the same", stop.stderr)
        self.assertEqual(set(sim.changes("mecom:2")), {"ES"})
