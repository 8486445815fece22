"""modbus:// where a device or a table has unit 0 or 255, and at a table's unit."""

from gateway import bus, device, side_by_side, table
from remote import OK, RemoteTest

load_tests = side_by_side


class Units(RemoteTest):
    def rig(self, unit, *more):
        return (bus(self.sim.port) + "".join(more)
                + device("oven", "mecom:2", unit, "writable = tec1.target, tec1.enable",
                         "tec1.target.max = 60"))

    def start(self, unit, *more):
        self.sim = self.simulate("tec:2")
        self.serve(self.rig(unit, *more), online=[unit])

    def test_a_device_at_unit_0_or_255_is_found_read_and_written(self):
        for unit, other in (0, 255), (255, 0):
            self.start(unit)
            self.assertEqual(self.client.words(other, 5, 2), [1, 1])
            self.command("set", *self.at(unit), "tec1.target", "30")
            [sample] = self.objects("get", "-p", self.port, "tec1.target")
            self.assertEqual((sample["device"], sample["value"]), (f"unit:{unit}", 30))
            self.assertIn("the gateway says: save is not listed",
                          self.command("do", *self.at(unit), "save", status=1).stderr)
            self.assertIn(f"no device in the rig file has unit {other}",
                          self.command("get", *self.at(other), status=2).stderr)

    def test_the_gateway_is_found_beside_a_table_at_255_and_that_is_no_mistake(self):
        self.start(1, table("plc", 255, "0 = oven.link"))
        self.command("set", *self.at(1), "tec1.target", "30")
        self.gateway.await_log("oven.tec1.target = 30: done")
        self.assertNotIn("refused", self.gateway.log())

    def test_a_program_goes_on_when_a_reload_moves_the_gateways_registers(self):
        self.start(1)
        program = self.open()
        self.gateway.reload(self.rig(1, table("plc", 255, "200 = oven.link")))
        self.assertNotEqual(program("stop").status, OK)
        self.assertIn("stop is not listed", program("stop").text)
        program.await_status("read tec1.temperature", OK)

    def test_a_table_is_not_taken_for_a_device(self):
        self.start(1, table("plc", 2, "99 = oven.tec1.enable uint16", "1000 = oven.link"))
        rig = self.rig_file(bus(self.port) + device("oven", "unit:2", None, "model = TEC-1122"))
        for words in ("get", *self.at(2)), ("do", "-c", rig, "stop", "oven"):
            self.assertIn("no device in the rig file has unit 2",
                          self.command(*words, status=2).stderr)
        self.assertEqual(self.sim.changes("all"), [])
