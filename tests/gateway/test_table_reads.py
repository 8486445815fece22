"""What a table's registers show."""

import math
import struct

from any_pymodbus import PymodbusClient
from gateway import (ABSENT, BAD, GOOD, LINK_OFFLINE, OFFLINE, UNCERTAIN, GatewayTest, bus, device,
                     read_pdu, side_by_side, table, to_float, until, word_pdu, words_pdu)
from mbpoll import MbpollFailed, mbpoll

load_tests = side_by_side

PLC = 100
RACK = ["0 = oven.tec1.temperature", "2 = oven.tec1.temperature.quality",
        "3 = oven.tec1.target int16 x100", "4 = oven.tec1.enable uint16",
        "5 = inlet.p1.pressure int32 x1000", "7 = oven.board.action"]


class TableReads(GatewayTest):
    def rig(self, *entries, unit=PLC, oven=()):
        """Only the table reaches the inlet."""
        return (bus(self.sim.port) + device("oven", "mecom:2", 1, "writable = tec1.*", *oven)
                + device("inlet", "msp:0x40", None) + table("plc", unit, *entries))

    def start(self, *entries, unit=PLC, **settings):
        self.sim = self.simulate("tec:2,3000:1=25.5", "m330:0x40,p1=101.325")
        self.sim("set mecom:2 1000:1 -12.25")
        self.serve(self.rig(*entries, unit=unit), online=[1], **settings)

    def await_words(self, address, *words, unit=PLC):
        until(lambda: self.client.words(unit, address, len(words)) == list(words), f"{words}")

    def test_a_whole_rack_in_one_request(self):
        self.start(*RACK)
        expected = [0xC144, 0, GOOD, 2550, 0, 101325 >> 16, 101325 & 0xFFFF, 0]
        self.await_words(0, *expected)
        self.assertEqual(mbpoll(self.gateway, PLC, 0, count=8), expected)
        self.assertEqual(mbpoll(self.gateway, PLC, 0, kind="float"), [-12.25])
        self.assertEqual(mbpoll(self.gateway, PLC, 5, kind="int"), [101325])
        pymodbus = PymodbusClient(self.gateway.host, self.gateway.port)
        self.addCleanup(pymodbus.close)
        self.assertEqual(pymodbus.read_input_registers(0, count=8, slave=PLC).registers, expected)
        for start, count in (1, 1), (1, 5), (6, 2), (0, 1):
            self.assertEqual(self.client.words(PLC, start, count), expected[start:start + count])
        self.assertNotIn("cannot reach", self.gateway.log())

    def test_each_type_rounds_and_is_never_clamped(self):
        self.start("0 = oven.tec1.temperature int16 x100", "1 = oven.tec1.temperature uint16 x100",
                   "2 = oven.tec1.temperature int32 x1e6", "4 = oven.tec1.temperature uint32 x1e6",
                   "6 = oven.tec1.temperature x0.5", "8 = oven.tec1.temperature.quality")
        no16, no32, ones16, ones32 = -1 << 15, -1 << 31, 0xFFFF, 0xFFFFFFFF
        for value, *numbers, quality in [
            (25.0078125, 2501, 2501, 25007813, 25007813, GOOD),
            (327.671875, 32767, 32767, 327671875, 327671875, GOOD),
            (327.6875, no16, 32769, 327687500, 327687500, BAD),
            (-327.671875, -32767, ones16, -327671875, ones32, BAD),
            (-328, no16, ones16, -328000000, ones32, BAD),
            (3000, no16, ones16, no32, 3000000000, BAD), (5000, no16, ones16, no32, ones32, BAD),
        ]:
            self.sim(f"set mecom:2 1000:1 {value}")
            data = struct.pack(">hHiIfH", *numbers, value / 2, quality)
            self.await_words(0, *struct.unpack(">9H", data))
        self.sim("set mecom:2 1000:1 nan")
        self.await_words(0, 0x8000, 0xFFFF, 0x8000, 0, 0xFFFF, 0xFFFF, 0x7FC0, 0, BAD)

    def test_the_low_word_may_come_first(self):
        self.start(*RACK, word_order="little")
        self.await_words(0, 0, 0xC144, GOOD, 2550, 0, 101325 & 0xFFFF, 101325 >> 16)

    def test_an_offline_device_has_marks_and_does_not_fail_the_read(self):
        self.start(*RACK, "8 = oven.link", "9 = oven.tec1.enable.coil",
                   "10 = inlet.p1.pressure.quality")
        self.await_words(8, 1, 0, GOOD)
        self.sim("mute mecom:2")
        self.sim("set msp:0x40 p1.status 0x20")
        self.await_words(0, 0x7FC0, 0, OFFLINE, 0x8000, 0xFFFF, 1, 101325 & 0xFFFF, 0,
                         LINK_OFFLINE, 0xFFFF, UNCERTAIN)
        self.assert_outcome(1, read_pdu(100, 2), 0x0B)

    def test_gaps_read_0_but_not_alone(self):
        self.start("10 = oven.link", "12 = oven.link", "65535 = oven.link")
        self.assertEqual(self.client.words(PLC, 8, 6), [0, 0, 1, 0, 1, 0])
        self.assertEqual(self.client.words(PLC, 65534, 2), [0, 1])
        for pdu in read_pdu(0, 10), read_pdu(13, 125), read_pdu(65535, 2), read_pdu(10, 1, 1):
            self.assert_outcome(PLC, pdu, 2)
        with self.assertRaisesRegex(MbpollFailed, "Illegal data address"):
            mbpoll(self.gateway, PLC, 11)
        self.gateway.await_log("table plc has nothing at 11")

    def test_ages_coils_and_the_heartbeat(self):
        self.sim = self.simulate("ldd:2,2100:1=2")
        self.serve(bus(self.sim.port) + device("diode", "mecom:2", None)
                   + table("plc", PLC, "0 = diode.laser.data.age", "2 = gateway.heartbeat",
                           "3 = diode.laser.enable.coil", "4 = diode.laser.enable.integer"))
        self.await_words(3, 1, 2)
        beat = self.client.word(PLC, 2)
        until(lambda: self.client.word(PLC, 2) > beat, "the heartbeat")
        until(lambda: self.client.long(PLC, 0) < 1000, "a fresh reading")
        self.sim("mute mecom:2")
        until(lambda: 1000 < self.client.long(PLC, 0) < 0xFFFFFFFF, "the age to grow")

    def test_a_device_is_shown_at_one_moment_however_its_entries_are_spread(self):
        self.start(*[f"{at} = {'oven.tec1.temperature' if at % 4 == 0 else 'inlet.p1.pressure'}"
                     for at in range(0, 124, 2)])
        self.sim("release mecom:2 1000:1")
        seen = set()

        def read_many_moments():
            for _ in range(50):
                words = self.client.words(PLC, 0, 124)
                [moment] = {tuple(words[at:at + 2]) for at in range(0, 124, 4)}
                seen.add(moment)
            return len(seen) > 10

        until(read_many_moments)

    def test_a_device_that_turns_out_to_be_another_kind_gives_no_value(self):
        self.sim = self.simulate("evi:0x40")
        self.serve(bus(self.sim.port) + device("inlet", "msp:0x40", 1, "writable = zero")
                   + table("plc", PLC, "0 = inlet.p1.pressure", "2 = inlet.p1.pressure.quality",
                           "3 = inlet.p1.action"), online=[1])
        until(lambda: self.client.word(1, 132) == GOOD, "the voltage in the pressure's place")
        self.assertTrue(math.isnan(self.client.float(PLC, 0)))
        self.assertEqual(self.client.word(PLC, 2), ABSENT)
        self.assert_outcome(PLC, word_pdu(3, 4), 2)
        self.assertEqual(self.sim.changes("all"), [])

    def test_a_table_may_take_unit_0_or_255_and_leaves_the_other_to_the_gateway(self):
        for taken, other in (0, 255), (255, 0):
            self.start(*RACK, unit=taken)
            self.client.gateway_unit = other
            self.await_words(3, 2550, unit=taken)
            mbpoll(self.gateway, taken, 3, 3000)
            self.assertEqual(mbpoll(self.gateway, taken, 3), [3000])
            self.assertEqual(self.client.float(other, 16), 123456)
            self.assertEqual(self.client.words(other, 40, 16), [2] + [0] * 15)
            self.assert_outcome(other, words_pdu(3, 3000), 2)

    def test_a_reload_changes_adds_and_removes_tables(self):
        self.start(*RACK)
        self.await_words(3, 2550)
        verdict = self.gateway.reload(self.rig("0 = oven.tec1.target", "1 = oven.link"))
        self.assertRegex(verdict, "failed.*overlaps")
        self.assertEqual(self.client.word(PLC, 3), 2550)
        self.gateway.reload(self.rig("0 = oven.tec1.target", unit=7, oven=["tec1.target.unit = K"]))
        self.assertAlmostEqual(to_float(self.client.words(7, 0, 2)), 298.65, 3)
        self.assert_outcome(PLC, read_pdu(3, 1), 0x0A)
