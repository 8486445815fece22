"""A PLC that writes all its outputs on every scan: held actions, and stops that hold."""

import os
import subprocess
import time

from any_pymodbus import PymodbusClient
from gateway import (DEADLINE, LINK_OFFLINE, GatewayTest, bus, coil_pdu, coils_pdu, device,
                     floats_pdu, side_by_side, until, word_pdu)
from mbpoll import MbpollFailed, mbpoll

load_tests = side_by_side
IDLE, STOP, RESET, SAVE = (word_pdu(99, action) for action in range(4))
ZERO, PEAKS = word_pdu(199, 4), word_pdu(199, 5)
LASER_ON, LASER_OFF = word_pdu(598, 1), word_pdu(598, 0)
LASER_ON_FRAME = "2100:1=1"
HELD = 4


class ScanTest(GatewayTest):
    def rig(self, *lines, name="oven", timeout="5s"):
        return bus(self.sim.port, f"timeout = {timeout}") + device(name, self.address, 1, *lines)

    def start(self, spec, *lines, address="mecom:2", **options):
        self.sim, self.address = self.simulate(spec), address
        self.serve(self.rig(*lines, **options), online=[1])

    def write(self, *pdus, client=None):
        """Writes each until the device has time for it, as a PLC does."""
        client = client or self.client
        for pdu in pdus:
            [outcome] = until(lambda: [code for code in [client.outcome(1, pdu)] if code != 6])
            self.assertEqual(outcome, 0, client.reason())

    def sent(self, change):
        return self.sim.changes(self.address).count(change)

    def pymodbus(self):
        master = PymodbusClient(self.gateway.host, self.gateway.port)
        self.addCleanup(master.close)
        return master


class HeldActions(ScanTest):
    WRITABLE = "writable = tec1.*, stop, reset, save"

    def start_oven(self, settings="", *lines, **options):
        self.start(f"tec:2,save-time=1ms{settings}", self.WRITABLE, *lines, **options)

    def test_pymodbus_holds_a_save_with_a_setpoint_that_changes_once(self):
        self.start_oven(",rounding=on", "tec1.target.unit = F")
        master = self.pymodbus()
        for high_word in [0x42A0] * 10 + [0x42A2] * 10:
            self.assertFalse(master.write_registers(150, [high_word, 0], slave=1).isError())
            self.assertFalse(master.write_register(99, 3, slave=1).isError())
        self.assertEqual(self.sent("SP"), 2)
        self.gateway.await_log("oven.board save: held, so not sent again")

    def test_mbpoll_holds_a_save_over_connections_that_come_and_go(self):
        self.start_oven()
        for action in 3, 3, 3, 0, 0, 3, 3:
            mbpoll(self.gateway, 1, 99, action)
        self.assertEqual(self.sent("SP"), 2)

    def test_a_hold_lasts_while_it_is_kept_up_and_ends_after_five_seconds_without(self):
        self.start_oven()
        end = time.monotonic() + 6
        until(lambda: self.write(SAVE) or time.monotonic() > end)
        self.assertEqual(self.sent("SP"), 1)
        end = time.monotonic() + 5.2
        until(lambda: self.write(floats_pdu(150, 25)) or time.monotonic() > end)
        self.write(SAVE, SAVE)
        self.assertEqual(self.sent("SP"), 2)

    def test_another_clients_0_does_not_end_it_and_that_ones_own_save_is_sent(self):
        for source in "127.0.0.1", "127.0.0.2":
            with self.subTest(source):
                self.start_oven()
                other = self.gateway.connect(source)
                for _ in range(3):
                    self.write(SAVE)
                    self.write(IDLE, client=other)
                self.assertEqual(self.sent("SP"), 1)
                self.write(SAVE, IDLE, client=other)
                self.write(SAVE)
                self.assertEqual(self.sent("SP"), 2)

    def test_another_clients_change_is_saved_once_however_many_hold(self):
        self.start_oven()
        second, operator = self.gateway.connect(), self.gateway.connect()
        for change in [], [floats_pdu(150, 31)], []:
            self.write(*change, client=operator)
            self.write(SAVE)
            self.write(SAVE, client=second)
        self.assertEqual(self.sent("SP"), 3)

    def test_what_counts_as_a_change(self):
        self.start_oven("", "points = board.*, tec1.target", "tec1.target.max = 40")
        self.write(floats_pdu(150, 30), SAVE)
        self.assert_outcome(1, floats_pdu(150, 50), 3)
        self.write(floats_pdu(172, 21), SAVE, floats_pdu(172, 22), SAVE)
        self.assertEqual(self.sent("SP"), 1, "a refused write, or the external temperature")

        for value, saves in (7, 2), (7, 2), (8, 3):
            self.write(floats_pdu(156, value), SAVE)
            self.assertEqual(self.sent("SP"), saves, "a setpoint that is not polled")

        self.sim("set mecom:2 3000:1 35")
        until(lambda: self.write(SAVE) or self.client.float(1, 150) == 35)
        self.write(floats_pdu(150, 30), SAVE)
        self.assertEqual(self.sent("SP"), 4, "a value that is put back")

    def test_a_write_whose_outcome_is_unknown_counts_as_a_change(self):
        self.start_oven(timeout="300ms")
        self.write(SAVE)
        self.sim("fault lose mecom:2 on=VS count=3")
        until(lambda: self.client.outcome(1, floats_pdu(150, 30)) == 0x0B)
        self.client.await_link(1)
        self.write(SAVE)
        self.assertEqual(self.sent("SP"), 2)

    def test_a_save_that_failed_is_not_taken_for_done(self):
        self.start_oven(timeout="300ms")
        self.sim("fault ignore mecom:2 on=SP count=1")
        self.assert_outcome(1, SAVE, 0x0B)
        self.write(SAVE, SAVE)
        self.assertEqual(self.sent("SP"), 1)

    def test_a_reload_neither_ends_a_hold_nor_forgets_a_change(self):
        self.start_oven()
        self.write(floats_pdu(150, 30), SAVE)
        self.gateway.reload(self.rig(self.WRITABLE, name="kiln"))
        self.write(floats_pdu(150, 30), SAVE)
        self.assertEqual(self.sent("SP"), 1)
        self.write(floats_pdu(150, 31))
        self.gateway.reload()
        self.write(SAVE, SAVE)
        self.assertEqual(self.sent("SP"), 2)
        self.gateway.reload(self.rig("writable = reset"))
        self.assert_outcome(1, SAVE, 2)

    def test_a_held_reset_restarts_the_device_once_and_undoes_no_stop(self):
        self.start_oven()
        for _ in range(3):
            self.write(RESET, floats_pdu(150, 30))
        self.write(STOP, client=self.gateway.connect())
        self.write(RESET)
        self.assertEqual((self.sent("RS"), self.sim.number("get mecom:2 104")), (1, 3))
        self.write(STOP, RESET)
        self.assertEqual(self.sent("RS"), 2)

    def test_a_scan_that_a_slow_restart_holds_up_does_not_reset_the_device_again(self):
        self.start_oven(",restart-time=7s", timeout="300ms")
        self.write(RESET, floats_pdu(150, 30), RESET)
        self.assertEqual(self.sent("RS"), 1)

    def test_a_held_stop_is_always_sent(self):
        self.start_oven()
        self.write(STOP, STOP, STOP)
        self.assertEqual(self.sent("ES"), 3)

    def test_a_held_zero_is_sent_once_for_each_sensor_but_a_peak_reset_always(self):
        self.start("m330:0x40,sensors=2,p1=1,p2=1", "writable = zero, reset-peaks",
                   address="msp:0x40")
        self.write(ZERO, word_pdu(299, 4), ZERO, word_pdu(299, 4), word_pdu(199, 0), ZERO, PEAKS,
                   PEAKS)
        self.assertEqual(self.sim.changes("msp:0x40"),
                         ["zero p1", "zero p2", "zero p1", "peaks p1", "peaks p1"])

    def test_each_command_through_the_gateway_is_meant(self):
        self.start_oven()
        for _ in range(2):
            subprocess.run([os.environ["SENSORHAL"], "do", "save", "-a", "unit:1", "-p",
                            f"modbus://127.0.0.1:{self.gateway.port}"],
                           check=True, capture_output=True, timeout=DEADLINE)
        self.assertEqual(self.sent("SP"), 2)


class StopHolds(ScanTest):
    LINES = "writable = laser.*, tec1.*, stop, reset", "stop_holds = on"

    def start_laser(self, **options):
        self.start("ldd-tec:2", *self.LINES, **options)

    def assert_held(self):
        frames = self.sent(LASER_ON_FRAME)
        self.assert_outcome(1, LASER_ON, HELD)
        self.assertIn("write off (0) to laser.enable first", self.client.reason())
        self.assertEqual(self.sent(LASER_ON_FRAME), frames)

    def test_pymodbus_scans_on_while_mbpoll_stops_the_laser(self):
        self.start_laser()
        master = self.pymodbus()
        self.assertFalse(master.write_coil(5, True, slave=1).isError())
        mbpoll(self.gateway, 1, 99, 1)
        for _ in range(3):
            self.assertEqual(master.write_coil(5, True, slave=1).exception_code, HELD)
        with self.assertRaisesRegex(MbpollFailed, "device or server failure"):
            mbpoll(self.gateway, 1, 598, 1)
        self.assertEqual(self.sim.number("get mecom:2 2100"), 0)
        mbpoll(self.gateway, 1, 5, 0, kind="coil")
        self.assertFalse(master.write_coil(5, True, slave=1).isError())
        self.assertEqual(self.sim.number("get mecom:2 2100"), 1)

    def test_every_way_to_an_enable_is_held_and_every_way_releases_it(self):
        self.start_laser()
        for off in LASER_OFF, coil_pdu(5, False), floats_pdu(552, 0), floats_pdu(550, 0.5, 0):
            self.write(STOP)
            self.sim("forget all")
            for on in (LASER_ON, coil_pdu(5, True), coils_pdu(5, True), floats_pdu(552, 1),
                       floats_pdu(550, 0.25, 1)):
                self.assert_outcome(1, on, HELD)
            self.assertEqual(self.sim("changes all"), "")
            self.write(floats_pdu(550, 0.25), off, LASER_ON)

    def test_probe_sets_it_for_what_has_an_output(self):
        self.sim = self.simulate("ldd:1", "tec:2", "m330:0x40")
        written = subprocess.run(
            [os.environ["SENSORHAL"], "probe", f"{self.sim.port}@57600", "--write-config=-"],
            check=True, capture_output=True, encoding="utf-8", timeout=4 * DEADLINE).stdout
        sections = {text.partition("]")[0]: text for text in written.split("[device ")[1:]}
        self.assertEqual({name: "stop_holds = on" in text for name, text in sections.items()},
                         {"ldd-1321": True, "tec-1122": True, "epi": False})

    def test_each_output_needs_its_own_off(self):
        self.start("tec:2", "writable = tec1.enable, tec2.enable, stop, reset", "stop_holds = on")
        self.write(STOP, RESET, word_pdu(198, 0))
        self.assert_outcome(1, coils_pdu(1, True, True), HELD)
        self.assertEqual(self.sent("2010:1=1"), 0)
        self.write(coils_pdu(1, True, False), coils_pdu(1, True, True))

    def test_without_the_key_the_next_scan_switches_the_laser_on(self):
        self.start("ldd-tec:2", self.LINES[0])
        self.write(STOP, LASER_ON)
        self.gateway.reload(self.rig(*self.LINES))
        self.write(LASER_ON)

    def test_a_stop_that_is_not_allowed_holds_nothing(self):
        self.start("ldd-tec:2", "writable = laser.enable", "stop_holds = on")
        self.assert_outcome(1, STOP, 2)
        self.write(LASER_ON)

    def test_neither_a_reset_nor_any_reload_ends_it(self):
        self.start_laser()
        self.write(STOP, RESET, floats_pdu(550, 0.25))
        self.assert_held()
        renamed = self.rig(*self.LINES, name="laser")
        removed = bus(self.sim.port) + device("other", "mecom:3", 2)
        moved = renamed.replace(str(self.sim.port), os.path.realpath(self.sim.port))
        for rigs in [None], [renamed], [removed, removed, renamed], [moved]:
            for rig in rigs:
                self.assertIn("reloaded", self.gateway.reload(rig))
            self.client.await_link(1)
            self.assert_held()
        self.write(LASER_OFF)
        self.gateway.reload()
        self.write(LASER_ON)

    def test_a_stop_for_a_device_that_is_offline_holds_and_an_off_that_fails_does_not_end_it(self):
        self.start_laser(timeout="200ms")
        self.sim("mute mecom:2")
        self.client.await_link(1, LINK_OFFLINE)
        self.assert_outcome(1, STOP, 0x0B)
        self.assert_outcome(1, LASER_OFF, 0x0B)
        self.sim("unmute mecom:2")
        self.client.await_link(1)
        self.assert_held()

    def test_an_off_that_was_on_the_wire_before_the_stop_does_not_end_it(self):
        self.start_laser()
        self.write(LASER_OFF)
        self.sim("fault late mecom:2 on=VS count=1 delay=1s")
        self.client.send(1, LASER_OFF)
        until(lambda: self.sim.number("count mecom:2 faults"), "the off")
        self.write(STOP, client=self.gateway.connect())
        self.assertEqual(self.client.outcomes(1), [0])
        self.assert_held()

    def test_requests_that_are_sent_together_keep_their_order(self):
        self.start_laser()
        self.write(LASER_OFF)
        self.client.send(1, LASER_OFF, STOP, LASER_ON)
        self.assertEqual(self.client.outcomes(3)[1:], [0, HELD])
        self.client.send(1, STOP, LASER_OFF, LASER_ON)
        self.assertEqual(self.client.outcomes(3), [0, 0, 0])
