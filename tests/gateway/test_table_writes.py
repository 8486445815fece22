"""Writes to a table: checked whole, sent in order, and a stop ahead of all."""

import signal
import struct

from any_pymodbus import PymodbusClient
from gateway import (LINK_OFFLINE, GatewayTest, bus, coil_pdu, device, floats_pdu, side_by_side,
                     table, until, word_pdu, words_pdu, write_and_read_pdu)
from mbpoll import MbpollFailed, mbpoll

load_tests = side_by_side

PLC = 100
STOP, RESET, SAVE = 1, 2, 3
ENTRIES = [
    "0 = oven.tec1.target int16 x100", "1 = oven.tec1.enable uint16", "2 = oven.board.action",
    "3 = diode.laser.target uint16 x1000", "4 = diode.laser.enable.coil", "5 = diode.board.action",
    "6 = oven.tec1.temperature int16 x100", "7 = oven.tec2.target int16",
    "10 = oven.tec1.target x100", "12 = oven.tec1.target int32 x1000",
    "14 = oven.tec1.kp uint32 x0.1", "16 = oven.board.action float32",
]
SCAN = [3050, 1, 0, 250, 1, 0]
SCANNED = ["mecom:2 3000:1=30.5", "mecom:2 2010:1=1", "mecom:3 2102:1=0.25", "mecom:3 2100:1=1"]


def scan(**changed):
    """Returns a write of the first six entries, in which `at3=7` puts 7 at address 3."""
    return words_pdu(0, *[changed.get(f"at{at}", word) for at, word in enumerate(SCAN)])


class TableTest(GatewayTest):
    def rig(self, entries=ENTRIES, diode=("writable = laser.*, stop",)):
        return (bus(self.oven.port, "timeout = 10s") + bus(self.diode.port, name="second")
                + device("oven", "mecom:2", 1, "writable = tec1.*, stop, reset, save",
                         "tec1.target.min = -20", "tec1.target.max = 60")
                + device("diode", "mecom:3", 2, *diode, bus="second") + table("plc", PLC, *entries))

    def start(self, settings={}, **rig):
        self.oven, self.diode = self.simulate("tec:2"), self.simulate("ldd:3")
        self.serve(self.rig(**rig), online=[1, 2], **settings)

    def changes(self):
        return [f"{address} {change}" for sim, address in [(self.oven, "mecom:2"),
                                                           (self.diode, "mecom:3")]
                for change in sim.changes(address, clear=True)]

    def begin_slowly(self, pdu):
        """Returns a client whose first value has reached the oven, which is slow to answer."""
        self.oven("fault late mecom:2 on=VS count=1 delay=1s")
        client = self.gateway.connect()
        client.send(PLC, pdu)
        until(lambda: self.oven.changes("mecom:2"), "the first value")
        return client


class Values(TableTest):
    def test_mbpoll_and_pymodbus_write_a_whole_scan(self):
        self.start()
        mbpoll(self.gateway, PLC, 0, *SCAN)
        self.assertEqual(self.changes(), SCANNED)
        self.gateway.await_log("oven.tec1.target = 30.5, oven.tec1.enable = 1: done")
        self.gateway.await_log("diode.laser.target = 0.25, diode.laser.enable = 1: done")
        with self.assertRaisesRegex(MbpollFailed, "Illegal data value"):
            mbpoll(self.gateway, PLC, 0, 6001)

        pymodbus = PymodbusClient(self.gateway.host, self.gateway.port)
        self.addCleanup(pymodbus.close)
        values = [2000, 0, 0, 125, 0, 0]
        answer = pymodbus.readwrite_registers(read_address=0, read_count=6, write_address=0,
                                              values=values, slave=PLC)
        self.assertEqual(answer.registers, values)
        self.assertEqual(self.changes(), ["mecom:2 3000:1=20", "mecom:2 2010:1=0",
                                          "mecom:3 2102:1=0.125", "mecom:3 2100:1=0"])
        self.assertEqual(self.client.long(2, 1016), 2, "a check does not count as a write")

    def test_each_type_and_scale(self):
        self.start()
        for pdu, change in [
            (word_pdu(0, 65536 - 1250), "3000:1=-12.5"), (word_pdu(0, 6000), "3000:1=60"),
            (floats_pdu(10, 2525), "3000:1=25.25"), (words_pdu(14, 0, 3), "3010:1=30"),
            (words_pdu(12, *struct.unpack(">2H", struct.pack(">i", -1500))), "3000:1=-1.5"),
            (floats_pdu(16, STOP), "ES"),
        ]:
            self.assert_written(PLC, pdu)
            self.assertEqual(self.changes(), [f"mecom:2 {change}"])

    def test_the_low_word_may_come_first(self):
        self.start({"word_order": "little"})
        self.assert_written(PLC, words_pdu(12, 30500, 0))
        self.assertEqual(self.changes(), ["mecom:2 3000:1=30.5"])

    def test_what_is_wrong_anywhere_keeps_all_from_being_sent(self):
        self.start()
        for pdu, exception, reason in [
            (scan(at0=6001), 3, "out of range"), (scan(at4=2), 3, "0 or 1"),
            (scan(at3=60000), 3, "out of range for laser.target"),  # The device's own limit.
            (scan(at3=0xFFFF), 3, "no value"), (scan(at0=0x8000), 3, "no value"),
            (scan(at5=SAVE), 2, '"writable" in the gateway\'s rig file (diode.board save)'),
            (scan(at5=9), 3, "no action 9"), (words_pdu(0, *SCAN, 0), 2, "can only be read"),
            (word_pdu(7, 20), 2, "writable"), (word_pdu(8, 0), 2, "nothing at 8"),
            (words_pdu(9, 0, 0x4500, 0), 2, "nothing at 9"), (floats_pdu(16, 0, 0), 2, "at 18"),
            (word_pdu(10, 0x4500), 2, "half"), (words_pdu(11, 0, 0, 1), 2, "half"),
            (words_pdu(10, 0x7FC0, 0), 3, "no value"), (words_pdu(10, 0x7F80, 0), 3, "finite"),
            (words_pdu(10, 0, 1), 3, "swapped"), (words_pdu(12, 0x8000, 0), 3, "no value"),
            (words_pdu(14, 0xFFFF, 0xFFFF), 3, "no value"), (floats_pdu(16, 1.5), 3, "number"),
            (coil_pdu(1, True), 2, "no coils"), (write_and_read_pdu(scan(), 8, 2), 2, "at 8"),
        ]:
            with self.subTest(pdu.hex(" ")):
                self.assert_outcome(PLC, pdu, exception)
                self.assertIn(reason, self.client.reason())
                self.assertEqual(self.changes(), [])

    def test_allow_write_holds_for_stops_too(self):
        self.start({"allow_write": "127.0.0.2"})
        for pdu in scan(), scan(at1=0, at2=STOP), word_pdu(2, 0):
            self.assert_outcome(PLC, pdu, 1)
        self.assertEqual(self.changes(), [])

    def test_a_silent_device_keeps_all_from_being_sent_even_before_it_counts_as_offline(self):
        self.start()
        self.diode("mute mecom:3")
        self.assertIn(self.client.outcome(PLC, scan()), [6, 0x0B])
        self.client.await_link(2, LINK_OFFLINE)
        self.assert_outcome(PLC, scan(), 0x0B)
        self.assertEqual(self.changes(), [])

    def test_a_failure_half_way_is_not_called_a_refusal(self):
        self.start()
        self.diode("fault refuse mecom:3 on=VS code=7")
        self.assert_outcome(PLC, scan(), 0x0B)
        self.assertIn("entries before this had been written", self.client.reason())
        self.assertEqual(self.client.word(255, 201), 11)
        self.assertEqual(self.oven.changes("mecom:2"), ["3000:1=30.5", "2010:1=1"])
        self.gateway.await_log("oven.tec1.enable = 1: done\n.*laser.enable = 1: unconfirmed")

    def test_more_setpoints_than_one_change_takes(self):
        self.start(entries=[f"{at} = oven.tec1.target int16" for at in range(40)])
        self.assert_outcome(PLC, words_pdu(0, *range(39), 61), 3)
        self.assertEqual(self.changes(), [])
        self.assert_written(PLC, words_pdu(0, *range(40)))
        self.assertEqual(self.changes(), [f"mecom:2 3000:1={value}" for value in range(40)])

    def test_a_held_save_is_sent_once_and_again_after_a_change_or_a_0(self):
        self.start()
        for target, action, saves in [(3000, SAVE, 1), (3000, SAVE, 0), (3100, SAVE, 1),
                                      (3100, SAVE, 0), (3100, 0, 0), (3100, SAVE, 1)]:
            self.assert_written(PLC, scan(at0=target, at2=action))
            self.assertEqual(self.changes().count("mecom:2 SP"), saves)


class Stops(TableTest):
    def test_a_stop_goes_first_and_the_rest_follows(self):
        self.start()
        self.assert_written(PLC, scan(at4=0, at5=STOP))
        self.assertEqual(self.changes(), [*SCANNED[:2], "mecom:3 2100:1=0", SCANNED[2],
                                          "mecom:3 2100:1=0"])

    def test_a_stop_goes_whatever_else_is_refused(self):
        self.start()
        for pdu, exception in [
            (scan(at1=0, at2=STOP, at3=60000), 3), (scan(at0=0x8000, at2=STOP), 3),
            (words_pdu(2, STOP, 0, 0, 0, 0, 0, 0), 2), (words_pdu(15, 0, 0x3F80, 0), 2),
            (write_and_read_pdu(scan(at1=0, at2=STOP), 8, 1), 2),
        ]:
            self.assert_outcome(PLC, pdu, exception)
            self.assertEqual(self.changes(), ["mecom:2 ES"])

    def test_a_request_does_not_undo_its_own_stop(self):
        self.start()
        self.assert_outcome(PLC, scan(at5=STOP), 4)
        self.assertIn("the same request stops diode", self.client.reason())
        self.assertEqual(self.changes(), ["mecom:3 2100:1=0"])

    def test_a_stop_that_is_not_allowed_holds_back_the_rest_but_no_other_stop(self):
        self.start(diode=["writable = laser.*"])
        self.assert_outcome(PLC, scan(at1=0, at2=STOP, at4=0, at5=STOP), 2)
        self.assertEqual(self.changes(), ["mecom:2 ES"])
        self.gateway.await_log("oven.board stop: done")
        self.gateway.await_log("diode.board stop: refused")

    def test_a_silent_device_holds_up_no_stop_of_another(self):
        self.start()
        self.oven("mute mecom:2")
        self.client.send(PLC, scan(at1=0, at2=STOP, at4=0, at5=STOP))
        until(lambda: self.diode.changes("mecom:3") == ["2100:1=0"], "the laser's stop")
        self.oven("unplug")
        self.assertEqual(self.client.outcomes(1), [0x0B])
        self.assertEqual(self.diode.changes("mecom:3"), ["2100:1=0"])

    def test_a_stop_at_the_devices_own_unit_ends_a_write_to_the_table(self):
        self.start()
        client = self.begin_slowly(scan())
        client.send(PLC, word_pdu(4, 1))
        self.assert_written(2, word_pdu(99, STOP))
        self.assertEqual(client.outcomes(2), [0x0B, 4])
        self.assertEqual(self.diode.changes("mecom:3"), ["2100:1=0"])

    def test_a_stop_in_the_table_ends_writes_to_that_device_alone(self):
        self.start()
        client = self.begin_slowly(word_pdu(0, 3000))
        client.send(2, coil_pdu(5, True))
        client.send(1, floats_pdu(150, 31))
        client.send(PLC, word_pdu(5, STOP))
        self.assertEqual(client.outcomes(4), [0, 4, 0, 0])
        self.assertEqual(self.changes(),
                         ["mecom:2 3000:1=30", "mecom:2 3000:1=31", "mecom:3 2100:1=0"])

    def test_a_write_that_lay_in_another_socket_does_not_follow_the_stop(self):
        self.start()
        other = self.gateway.connect()
        other.word(PLC, 2)
        for first, second in (self.client, other), (other, self.client):
            self.gateway.process.send_signal(signal.SIGSTOP)
            self.addCleanup(self.gateway.process.send_signal, signal.SIGCONT)
            first.send(PLC, word_pdu(4, 1))
            second.send(2, word_pdu(99, STOP))
            self.gateway.process.send_signal(signal.SIGCONT)
            self.assertEqual(second.outcomes(1), [0])
            first.outcomes(1)
            self.assertEqual(self.changes()[-1], "mecom:3 2100:1=0")

    def test_stop_holds_refuses_the_whole_scan_until_off_is_written(self):
        self.start(diode=["writable = laser.*, stop", "stop_holds = on"])
        self.assert_written(PLC, word_pdu(5, STOP))
        self.assert_outcome(PLC, scan(), 4)
        self.assertEqual(self.changes(), ["mecom:3 2100:1=0"])
        self.assert_written(PLC, scan(at4=0))
        self.changes()
        self.assert_written(PLC, scan())
        self.assertEqual(self.changes(), SCANNED)


class Endings(TableTest):
    def test_no_more_is_sent_once_the_client_has_gone(self):
        self.start()
        self.begin_slowly(scan()).close()
        self.gateway.await_log("oven.tec1.target = 30.5.*: (unconfirmed|refused)")
        self.assertEqual(self.diode.changes("mecom:3"), [])

    def test_all_the_entries_have_one_deadline(self):
        self.start(entries=["0 = oven.tec1.target int16", "1 = diode.laser.enable uint16"])
        self.oven("fault late mecom:2 on=VS count=1 delay=2200ms")
        self.assert_outcome(PLC, words_pdu(0, 30, 1), 0x0B)
        self.assertEqual(self.changes(), ["mecom:2 3000:1=30"])

    def test_a_write_that_waits_through_a_reload_keeps_its_meaning_or_is_refused(self):
        for entry, outcomes in [("3 = diode.laser.target uint16 x1000", [0, 6]),
                                ("3 = diode.laser.target uint16 x100", [6]),
                                ("3 = diode.laser.enable uint16", [6]),
                                ("3 = diode.board.action", [6])]:
            self.start()
            self.gateway.write_rig(self.rig([entry]))
            self.oven("fault late mecom:2 on=VS count=1 delay=1500ms")
            self.client.send(PLC, word_pdu(0, 3000), word_pdu(3, 1))
            until(lambda: self.oven.changes("mecom:2"), "the first value")
            self.gateway.reload()
            first, second = self.client.outcomes(2)
            self.assertEqual(first, 0)
            self.assertIn(second, outcomes, entry)
            self.assertEqual(len(self.diode.changes("mecom:3")), second == 0)
