"""Faults on the device side, as a SCADA system sees them."""

import math
import os
import tempfile
from pathlib import Path

from gateway import (GOOD, LINK_MISMATCH, LINK_OFFLINE, OFFLINE, GatewayTest, bus, coil_pdu, device,
                     floats_pdu, read_pdu, side_by_side, to_float, until, word_pdu)

load_tests = side_by_side

WRITABLE = "writable = tec1.*, stop"
OVEN = device("oven", "mecom:2", 1, WRITABLE)
IDENTIFY = bytes([43, 14, 1, 0])


class Faults(GatewayTest):
    def test_a_silent_device_goes_offline_and_returns_without_the_writes_that_failed(self):
        sim = self.simulate("tec:2", "m330:0x40")
        self.serve(bus(sim.port) + OVEN + device("inlet", "msp:0x40", 2), online=[1, 2])
        revision = self.client.long(1, 1002)
        sim("mute mecom:2")
        self.assert_outcome(1, floats_pdu(150, 40), 0x0B)
        self.client.await_link(1, LINK_OFFLINE)
        for pdu in (read_pdu(100, 2), read_pdu(999, 2), read_pdu(1, 1, 1), floats_pdu(150, 41),
                    coil_pdu(1, True)):
            self.assert_outcome(1, pdu, 0x0B)
        self.assertIn("no answer", self.client.text(1, 1400, 125))
        self.assertEqual(self.client.text(1, 1124, 16), "TEC-1122")
        until(lambda: self.client.word(255, 56) == 0b100, "the neighbour alone to be online")
        self.gateway.await_log("oven is offline: .*no answer")

        sim("unmute mecom:2")
        self.client.await_link(1)
        self.assertEqual(self.client.float(1, 150), 25)
        self.assertNotEqual(self.client.long(1, 1002), revision)
        self.assertEqual(sim.changes("mecom:2"), [])
        self.gateway.await_log("(?s)oven is offline.*oven is online: TEC-1122")

    def test_with_offline_nan_nothing_reads_as_good_or_off_and_stop_is_still_tried(self):
        sim = self.simulate("tec:2")
        self.serve(bus(sim.port) + OVEN, online=[1], offline="nan")
        sim("fault lose mecom:2")
        self.client.await_link(1, LINK_OFFLINE)
        block = self.client.words(1, 100, 100)
        self.assertTrue(math.isnan(to_float(block)) and math.isnan(to_float(block[50:])))
        self.assertEqual((block[32], block[82], block[98]), (OFFLINE, OFFLINE, 65535))
        self.assertGreaterEqual(block[48] << 16 | block[49], 1000)
        self.assert_outcome(1, read_pdu(1, 1, 1), 0x0B)
        self.assert_outcome(1, word_pdu(99, 1), 0x0B)
        self.assertEqual(set(sim.changes("mecom:2")), {"ES"})

    def test_a_lost_acknowledgement_is_reported_as_unconfirmed(self):
        sim = self.simulate("tec:2")
        self.serve(bus(sim.port) + OVEN, online=[1])
        sim("fault lose mecom:2 on=VS")
        self.assert_outcome(1, floats_pdu(150, 30), 0x0B)
        self.assertEqual(self.client.word(255, 201), 11)
        self.gateway.await_log("oven.tec1.target = 30: unconfirmed")

    def test_lines_that_fail_come_back_and_the_rest_is_served_meanwhile(self):
        serial, server, silent = (self.simulate("tec:2", tcp=tcp) for tcp in (False, True, True))
        sound = self.simulate("tec:2")
        rig = "".join(bus(sim.port, name=f"line{unit}")
                      + device(f"oven{unit}", "mecom:2", unit, WRITABLE, bus=f"line{unit}")
                      for unit, sim in enumerate([serial, server, silent, sound], 1))
        self.serve(rig, online=[1, 2, 3, 4])
        cpu = self.gateway.cpu_seconds()
        serial("unplug")
        server("unplug")
        silent("stall")
        for unit in 1, 2:
            self.client.await_link(unit, LINK_OFFLINE)
            self.assertEqual(self.client.word(unit, 1040), 0)
        self.assertLess(self.gateway.cpu_seconds() - cpu, 0.5)
        self.assert_written(4, floats_pdu(150, 30))

        serial("replug")
        server("replug")
        for unit, sim in enumerate([serial, server, silent], 1):
            sim("set mecom:2 1000:1 42")
            until(lambda: self.client.ask(unit, read_pdu(100, 2)) == b"\3\4\x42\x28\0\0", sim.port)
            self.assert_written(unit, floats_pdu(150, 30))
        server("drop")
        server("set mecom:2 1000:1 43")
        until(lambda: self.client.ask(2, read_pdu(100, 2)) == b"\3\4\x42\x2c\0\0")

    def test_a_babbling_line_is_offline_and_spares_the_other(self):
        noisy, sound = self.simulate("tec:2", paced=True), self.simulate("tec:2")
        self.serve(bus(noisy.port) + OVEN + bus(sound.port, "timeout = 2s", name="other")
                   + device("other", "mecom:2", 2, WRITABLE, bus="other"), online=[1, 2])
        noisy("babble on")
        self.client.await_link(1, LINK_OFFLINE)
        self.assert_outcome(1, read_pdu(100, 2), 0x0B)
        self.assert_outcome(1, floats_pdu(150, 30), 0x0B)
        self.assertGreater(self.client.long(1, 1052), 0)
        self.assert_written(2, floats_pdu(150, 30))
        noisy("babble off")
        self.client.await_link(1)
        self.assertEqual(noisy.changes("mecom:2"), [])

    def test_a_device_that_has_rebooted_is_identified_again_and_shows_what_it_has_lost(self):
        sim = self.simulate("tec:2")
        self.serve(bus(sim.port, "timeout = 2s") + OVEN, online=[1], offline="nan")
        self.assert_written(1, coil_pdu(1, True))
        sim("reboot mecom:2")
        until(lambda: self.client.long(1, 1010) == 2, "the second identification")
        until(lambda: self.client.word(1, 198) == 0, "the output to show as off")
        self.assertEqual(sim.changes("mecom:2"), ["2010:1=1"])

    def test_a_port_or_device_that_is_missing_at_start_is_served_when_it_comes(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        port = os.path.join(folder.name, "adapter")
        self.serve(bus(port) + OVEN + device("late", "mecom:3", 2, "model = TEC-1122", WRITABLE))
        for unit in 1, 2:
            for pdu in read_pdu(100, 2), floats_pdu(150, 30), word_pdu(99, 1), IDENTIFY:
                self.assert_outcome(unit, pdu, 0x0B)
        self.gateway.await_log(f"oven is offline: .*{port}")

        sim = self.simulate("tec:2", link=port)
        self.client.await_link(1)
        sim("add tec:3")
        self.client.await_link(2)
        self.assertEqual(self.client.word(2, 132), GOOD)
        self.assertEqual(sim("changes all"), "")

    def test_no_write_reaches_another_model_or_serial_number_until_a_reload(self):
        sim = self.simulate("tec:2", "tec:3,serial=112")
        self.serve(bus(sim.port) + OVEN + device("pinned", "mecom:3", 2, "serial = 112", WRITABLE),
                   online=[1, 2])
        sim("replace mecom:2 ldd-tec:2")
        sim("replace mecom:3 tec:3,serial=113")
        for unit in 1, 2:
            self.client.await_link(unit, LINK_MISMATCH)
            for pdu in (read_pdu(100, 2), floats_pdu(150, 30), coil_pdu(1, True), word_pdu(99, 1),
                        IDENTIFY):
                self.assert_outcome(unit, pdu, 0x0B)
        self.assertIn("LDD-1321", self.client.text(1, 1400, 125))
        self.assertEqual(sim("changes all"), "")

        self.gateway.reload()
        self.client.await_link(1)
        self.assertEqual(self.client.text(1, 1124, 16), "LDD-1321")
        self.client.await_link(2, LINK_MISMATCH)

    def test_a_changed_meriam_unit_does_not_change_what_a_register_means(self):
        sim = self.simulate("m330:0x40,p1=200")
        self.serve(bus(sim.port) + device("inlet", "msp:0x40", 1), online=[1], offline="nan")

        def pressure():
            value = self.client.float(1, 100)
            self.assertTrue(math.isnan(value) or round(value) in (200, 300), value)
            return value

        sim("set msp:0x40 p1.unit 5")
        reads = self.client.long(1, 1012)
        until(lambda: pressure() > 0 and self.client.long(1, 1012) > reads + 5)
        sim("set msp:0x40 p1 300")
        until(lambda: pressure() > 299)

    def test_a_setpoint_written_every_scan_spares_old_flash_but_a_live_value_is_passed_on(self):
        sim = self.simulate("tec-old:2,rounding=on")
        self.serve(bus(sim.port, "timeout = 2s") + OVEN, online=[1])
        for _ in range(20):
            self.assert_written(1, floats_pdu(150, 30.1))
            self.assert_written(1, floats_pdu(172, 21))
        self.assertEqual(sim.changes("mecom:2"), ["3000:1=30.1"] + ["52200:1=21"] * 20)

    def test_damaged_answers_never_show_as_good_values(self):
        sim = self.simulate("tec:2,frozen=on", "m330:0x40,frozen=on", seed=1)
        self.serve(bus(sim.port, "timeout = 10ms") + device("oven", "mecom:2", 1, poll="0")
                   + device("inlet", "msp:0x40", 2, poll="0"), online=[1, 2], offline="nan")
        sim("fault damage rate=0.2 delay=15ms")
        seen = set()

        def look():
            for unit, address in (1, 100), (1, 200), (2, 0), (2, 100):
                block = self.client.words(unit, address, 33)
                if block[32] == GOOD:
                    seen.add((unit, address, round(to_float(block), 2)))
            return len(seen) >= 4 and sim.number("count msp:0x40 faults") >= 10

        until(look)
        self.assertEqual(seen, {(1, 100, 21000), (1, 200, 21000.25), (2, 0, 6440), (2, 100, 6410)})


class Obstacles(GatewayTest):
    def test_a_new_reason_why_a_port_does_not_open_is_logged(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        port = Path(folder.name, "port")
        self.serve(bus(port) + device("oven", "mecom:2", 1))
        self.gateway.await_log("oven is offline: .*no such port")
        port.touch()
        self.gateway.await_log("not a serial port")
