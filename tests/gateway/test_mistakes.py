"""A client that is set up wrongly gets no plausible zero, and the log says what it meant."""

import re

from any_pymodbus import PymodbusClient
from gateway import GatewayTest, bus, device, floats_pdu, read_pdu, side_by_side, table
from mbpoll import MbpollFailed, mbpoll

load_tests = side_by_side


class Mistakes(GatewayTest):
    def setUp(self):
        self.sim = self.simulate("tec:2", "ldd:3")
        self.serve(bus(self.sim.port) + device("oven", "mecom:2", 1, "writable = tec1.target")
                   + device("diode", "mecom:3", 2) + table("hmi", 9, "4 = oven.tec1.target int16"),
                   online=[1, 2])

    def assert_advice(self, unit, pdu, advice):
        self.assert_outcome(unit, pdu, 2)
        self.assertIn(advice, self.client.reason())
        self.gateway.await_log(re.escape(advice))

    def test_real_clients_get_exception_02(self):
        pymodbus = PymodbusClient(self.gateway.host, self.gateway.port)
        self.addCleanup(pymodbus.close)
        for unit, address in (0, 100), (255, 100), (1, 40101):
            with self.assertRaisesRegex(MbpollFailed, "Illegal data address"):
                mbpoll(self.gateway, unit, address, kind="float")
            answer = pymodbus.read_input_registers(address, count=2, slave=unit)
            self.assertEqual(answer.exception_code, 2)
        self.gateway.await_log("127.0.0.1: unit 255 read 2 from register 100: refused, "
                               "exception 02: unit 255 is the gateway itself")

    def test_the_default_unit_is_told_the_right_one(self):
        self.assert_advice(0, read_pdu(100, 2), "unit ID, such as 1 for oven.tec1.temperature")
        self.assert_advice(255, read_pdu(500, 2), "such as 2 for diode.laser.current")
        self.assert_advice(255, floats_pdu(150, 30), "such as 1 for oven.tec1.target")
        self.assert_advice(0, read_pdu(40103, 2), "address 102; set the client's unit ID, such as")
        self.assert_advice(0, read_pdu(1, 1, 1), "no coils; set the client's unit ID")

    def test_a_reference_is_told_its_address(self):
        self.assert_advice(1, read_pdu(40101, 2), "address 100, which is oven.tec1.temperature")
        self.assert_advice(1, read_pdu(40150, 2), "address 150, which is oven.tec1.target")
        self.assert_advice(2, read_pdu(30501, 2, 4), "address 500, which is diode.laser.current")
        self.assert_advice(1, read_pdu(40133, 1), "try address 132")
        self.assert_advice(9, read_pdu(40005, 1), "address 4, which is oven.tec1.target")
        self.assert_advice(1, floats_pdu(40151, 30), "40151 looks like a reference")
        self.assertEqual(self.sim.changes("all"), [])

    def test_only_a_read_of_nothing_but_unused_registers_is_refused(self):
        used = {*range(18), *range(24, 72), *range(200, 324)}
        self.client.send(0, *[read_pdu(address, 1) for address in range(400)])
        self.assertEqual(self.client.outcomes(400), [0 if at in used else 2 for at in range(400)])
        for unit, address, count, exception in [
            (255, 0, 125, 0), (255, 100, 101, 0), (255, 100, 100, 2), (255, 17, 7, 0),
            (1, 40100, 100, 0), (1, 40101, 3, 0), (1, 1900, 2, 0), (1, 15999, 2, 0),
            (1, 20900, 1, 0), (1, 20899, 2, 0), (1, 20999, 2, 0), (1, 21000, 2, 2),
        ]:
            self.assert_outcome(unit, read_pdu(address, count), exception)

    def test_a_mistake_is_logged_once_and_a_scan_leaves_room_for_refused_writes(self):
        for _ in range(10):
            self.assert_outcome(0, read_pdu(100, 2), 2)
        self.client.send(9, *[read_pdu(address, 1) for address in range(10, 1010)])
        self.assertEqual(set(self.client.outcomes(1000)), {2})
        self.assert_outcome(1, floats_pdu(250, 30), 2)
        self.gateway.await_log("oven.tec2.target = 30: refused")
        self.assertEqual(self.gateway.log().count("unit 0 read 2 from register 100"), 1)
