"""Functions 2, 8 and 23, an idle action register, and the log of refused writes."""

import struct

from any_pymodbus import PymodbusClient
from gateway import (GatewayTest, bus, device, floats_pdu, read_pdu, side_by_side, table, to_float,
                     until, words_pdu, write_and_read_pdu)
from mbpoll import MbpollFailed, mbpoll

load_tests = side_by_side

THIRTY = [0x41F0, 0]


class Functions(GatewayTest):
    def start(self, oven="tec:2", **settings):
        self.sim = self.simulate(oven)
        self.serve(bus(self.sim.port, "timeout = 10s")
                   + device("oven", "mecom:2", 1, "writable = tec1.*, stop", "tec1.target.max = 60")
                   + table("plc", 100, "0 = oven.link"), online=[1], **settings)
        self.pymodbus = PymodbusClient(self.gateway.host, self.gateway.port)
        self.addCleanup(self.pymodbus.close)

    def test_function_2_reads_the_coils(self):
        self.start("tec:2,2010:2=1")
        until(lambda: self.client.outcome(1, read_pdu(1, 2, 1)) == 0, "the enables")
        self.assertEqual(mbpoll(self.gateway, 1, 1, kind="input", count=2), [0, 1])
        self.assertEqual(self.pymodbus.read_discrete_inputs(0, count=3, slave=1).bits[:3],
                         [False, False, True])
        for unit, address in (1, 5), (1, 10), (255, 1), (100, 0):
            with self.assertRaisesRegex(MbpollFailed, "Illegal data address"):
                mbpoll(self.gateway, unit, address, kind="input")

    def test_function_8_echoes_at_every_unit_that_exists(self):
        self.start()
        for unit in 0, 1, 100, 255:
            self.assertTrue(self.pymodbus.echo(0xA537, slave=unit))
        for data in b"", bytes(range(250)):
            self.assertEqual(self.client.ask(1, b"\x08\0\0" + data), b"\x08\0\0" + data)
        for unit, pdu, exception in [(2, b"\x08\0\0\1\2", 0x0A), (1, b"\x08\0\4\0\0", 1),
                                     (1, b"\x08\0", 3)]:
            self.assert_outcome(unit, pdu, exception)
        self.assertEqual(self.sim.changes("all"), [])

    def test_function_23_writes_and_then_reads_what_the_device_reports(self):
        self.start("tec:2,rounding=on")
        answer = self.pymodbus.readwrite_registers(read_address=100, read_count=100,
                                                   write_address=150, values=THIRTY, slave=1)
        self.assertEqual(self.sim.changes("mecom:2"), ["3000:1=30"])
        self.assertEqual(len(answer.registers), 100)
        self.assertTrue(29.9 < to_float(answer.registers[50:]) < 30)
        self.assertEqual(answer.registers[82], 1)

    def test_function_23_is_answered_as_the_specification_lays_it_out(self):
        self.start()
        answer = self.client.ask(1, write_and_read_pdu(floats_pdu(150, 30), 150, 2))
        self.assertEqual(answer, struct.pack(">BBf", 23, 4, 30))
        self.assertEqual(len(self.client.ask(1, write_and_read_pdu(words_pdu(99, 0), 0, 125))), 252)

    def test_function_23_sends_nothing_if_either_half_is_wrong(self):
        self.start(allow_write="127.0.0.1")
        write = floats_pdu(150, 30)
        for pdu, exception in [
            (write_and_read_pdu(write, 48000, 1), 2), (write_and_read_pdu(write, 40101, 2), 2),
            (write_and_read_pdu(write, 100, 0), 3), (write_and_read_pdu(write, 100, 126), 3),
            (write_and_read_pdu(write, 100, 2)[:-1], 3), (b"\x17\0\x64\0\2", 3),
            (write_and_read_pdu(words_pdu(150), 100, 2), 3),
            (write_and_read_pdu(floats_pdu(150, 61), 100, 2), 3),
            (write_and_read_pdu(floats_pdu(250, 30), 100, 2), 2),
        ]:
            self.assert_outcome(1, pdu, exception)
        self.assert_outcome(1, write_and_read_pdu(write, 100, 2), 1,
                            self.gateway.connect("127.0.0.2"))
        self.assertEqual(self.sim.changes("all"), [])

    def test_a_stop_in_function_23_goes_even_if_the_read_is_wrong(self):
        self.start()
        self.assert_outcome(1, write_and_read_pdu(words_pdu(99, 1), 48000, 1), 2)
        self.assertIn("write was done", self.client.reason())
        self.assertEqual(self.sim.changes("mecom:2"), ["ES"])

    def test_an_idle_action_register_is_acknowledged_even_while_the_device_is_away(self):
        self.start()
        mbpoll(self.gateway, 1, 99, 0)
        self.sim("mute mecom:2")
        self.client.await_link(1, 2)
        self.assertFalse(self.pymodbus.write_registers(99, [0], slave=1).isError())
        self.assertEqual(self.sim.changes("all"), [])
        self.assertNotIn("action", self.gateway.log())
        self.sim("unplug")  # Or the gateway waits out its timeout before it ends.

    def test_every_refused_write_is_logged_whatever_its_function(self):
        self.start()
        for pdu in b"\x15\x09\6\0\1\0\0\0\1\0\1", b"\x16\0\xc6\0\0\0\1":
            self.assert_outcome(1, pdu, 1)
            self.gateway.await_log(f"127.0.0.1: unit 1 function {pdu[0]}: refused, exception 01")
        answer = self.pymodbus.readwrite_registers(read_address=100, read_count=2,
                                                   write_address=250, values=THIRTY, slave=1)
        self.assertEqual(answer.exception_code, 2)
        self.gateway.await_log("127.0.0.1: oven.tec2.target = 30: refused, exception 02")
        self.assertEqual(self.sim.changes("all"), [])
