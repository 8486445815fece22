"""A reload that nobody notices: what passes to the new rig, and what must not."""

import itertools
import os
import re
import signal
import tempfile
import threading
from pathlib import Path

from any_pymodbus import PymodbusClient
from gateway import (ABSENT, GOOD, LINK, LINK_MISMATCH, LINK_OFFLINE, LINK_ONLINE, GatewayTest, bus,
                     coil_pdu, device, floats_pdu, read_pdu, side_by_side, until, word_pdu)
from mbpoll import mbpoll

load_tests = side_by_side
REVISION, IDENTIFICATIONS, READS, WRITES = 1002, 1010, 1012, 1016
STOP = word_pdu(99, 1)
WINDOW = "user.value = setpoint 0 param 4040:1"


class ReloadTest(GatewayTest):
    """The oven is polled once an hour, so what it shows after a reload was not read by chance."""

    def rig(self, *oven, line=(), name="oven", unit=1, poll="1h", timeout="5s"):
        return (bus(self.sim.port, f"timeout = {timeout}", *line)
                + device(name, "mecom:2", unit, "writable = tec1.*, stop", *oven, poll=poll))

    def start(self, *oven, spec="tec:2,serial=112,1000:1=20", **options):
        self.sim = self.simulate(spec)
        self.serve(self.rig(*oven, **options), online=[1])

    def reload(self, *oven, **options):
        self.assertIn("reloaded", self.gateway.reload(self.rig(*oven, **options)))

    def begin_reload(self, rig):
        """Returns as soon as the new rig is served."""
        revision = self.client.long(1, REVISION)
        self.gateway.write_rig(rig)
        self.gateway.process.send_signal(signal.SIGHUP)
        until(lambda: self.client.long(1, REVISION) != revision, "the new rig")

    def await_reloads(self, count):
        until(lambda: self.gateway.log().count("Z reloaded") == count, "the end of the reload")

    def hold_up(self, command, address="mecom:2", delay="2s", sim=None):
        """Has an answer come late, and returns a function that waits for its request."""
        sim = sim or self.sim
        sim(f"fault late {address} on={command} count=1 delay={delay}")
        return lambda: until(lambda: sim.number(f"count {address} faults"), f"a late {command}")

    def count(self, what, address="mecom:2"):
        return self.sim.number(f"count {address} {what}")

    def watch_while(self, units, action):
        """Has pymodbus read the units' main values until `action` is done. All must be good."""
        master = PymodbusClient(self.gateway.host, self.gateway.port)
        self.addCleanup(master.close)
        thread = threading.Thread(target=action)
        thread.start()
        self.addCleanup(thread.join)
        while thread.is_alive():
            for unit in units:
                answer = master.read_holding_registers(100, count=33, slave=unit)
                self.assertFalse(answer.isError(), self.gateway.log())
                self.assertEqual(answer.registers[32], GOOD)


class Unchanged(ReloadTest):
    def test_eight_devices_stay_good_and_are_not_asked_who_they_are(self):
        units = range(1, 9)
        self.sim = self.simulate(*(f"tec:{n}" for n in units), paced=True)
        self.serve(bus(self.sim.port, "timeout = 5s")
                   + "".join(device(f"tec{n}", f"mecom:{n}", n, poll="1s") for n in units), units)
        self.sim("forget all")
        self.watch_while(units, lambda: [self.gateway.reload() for _ in range(10)])
        for unit in units:
            reads = self.client.long(unit, READS)
            until(lambda: self.client.long(unit, READS) > reads, "the next poll")
            self.assertEqual(self.count("?IF", f"mecom:{unit}"), 0)
            self.assertEqual(mbpoll(self.gateway, unit, IDENTIFICATIONS, kind="int"), [1])
        self.assertEqual(self.client.long(255, 10), 10)
        self.assertEqual(self.gateway.log().count(" is o"), 8)

    def test_counters_and_the_time_of_the_next_poll_go_on_and_nothing_is_sent(self):
        self.start(WINDOW, "watchdog = 60s", poll="20s")
        self.assert_written(1, floats_pdu(150, 30))
        counters = self.client.words(1, IDENTIFICATIONS, 48)
        requests, checks = self.count("requests"), self.count("?VR")
        self.gateway.reload()
        self.assertEqual(self.client.words(1, IDENTIFICATIONS, 48), counters)
        self.assertEqual(mbpoll(self.gateway, 1, 150, kind="float"), [30])
        self.assertEqual(self.count("requests"), requests)
        self.assert_written(1, floats_pdu(150, 31))
        self.assertEqual(self.client.long(1, WRITES), 2)
        self.assertEqual(self.count("?VR"), checks + 1, "the check of its identity alone")

    def test_a_meriam_instrument_and_a_connection_to_a_serial_server_go_on(self):
        self.sim = self.simulate("m330:0x40,p1=200", tcp=True)
        self.serve(bus(self.sim.port, "timeout = 5s") + device("inlet", "msp:0x40", 1, poll="1h"),
                   online=[1])
        sockets = {os.readlink(each) for each in self.gateway.proc("fd").iterdir()}
        self.sim("mute all")
        self.gateway.reload()
        self.assertAlmostEqual(self.client.float(1, 100), 200, places=2)
        self.assertEqual({os.readlink(each) for each in self.gateway.proc("fd").iterdir()}, sockets)

    def test_a_device_that_is_away_stays_offline_and_keeps_its_points(self):
        self.start(poll="50ms", timeout="200ms")
        self.sim("mute mecom:2")
        self.gateway.await_log("oven is offline")
        self.begin_reload(self.rig(poll="1h", timeout="200ms"))
        self.assertEqual(self.client.word(1, LINK), LINK_OFFLINE)
        self.assert_outcome(1, read_pdu(100, 2), 0x0B)
        self.assertEqual(self.client.text(1, 4920, 16), "target")
        self.sim("unmute mecom:2")
        self.client.await_link(1)
        self.assertEqual(self.gateway.log().count("oven is offline"), 1)


class Settings(ReloadTest):
    def test_names_units_and_limits_apply_to_the_values_that_are_there(self):
        self.start("tec1.target.max = 28", "tec1.temperature.unit = K")
        self.sim("forget all")
        self.reload("tec1.temperature.unit = F", "tec1.target.min = 26", name="kiln", unit=7,
                    timeout="4s")
        self.assertEqual(mbpoll(self.gateway, 7, 100, kind="float"), [68])
        self.assertEqual(self.count("requests"), 0)
        self.assert_outcome(1, read_pdu(100, 2), 0x0A)
        self.assert_outcome(7, floats_pdu(150, 25), 3)
        self.assert_written(7, floats_pdu(150, 40))
        self.gateway.reload(self.rig().replace("tec1.*, stop", "none"))
        self.assertEqual(self.client.float(1, 100), 20)
        self.assert_outcome(1, floats_pdu(150, 30), 2)
        self.assert_outcome(1, STOP, 2)
        self.assertEqual((self.count("?IF"), self.sim.changes("mecom:2")), (0, ["3000:1=40"]))

    def test_pins_that_fit_need_no_question(self):
        self.start()
        self.reload("model = TEC-1122", "serial = 112")
        self.reload()
        self.assertEqual((self.client.word(1, 132), self.client.long(1, IDENTIFICATIONS)),
                         (GOOD, 1))

    def test_a_pin_that_does_not_fit_holds_from_the_first_moment(self):
        for pin in "serial = 113", "model = TEC-1091":
            with self.subTest(pin):
                self.start()
                self.hold_up("?IF", delay="500ms")
                self.begin_reload(self.rig(pin))
                self.assert_outcome(1, read_pdu(100, 2), 0x0B)
                self.assertIn(self.client.outcome(1, floats_pdu(150, 30)), [6, 0x0B])
                self.client.await_link(1, LINK_MISMATCH)
                self.assert_outcome(1, STOP, 0x0B)
                self.begin_reload(self.rig(pin))
                self.assertEqual(self.client.word(1, LINK), LINK_MISMATCH)
                self.assertEqual(self.sim("changes all"), "")
                self.await_reloads(2)
                self.reload()
                self.assertEqual(self.client.word(1, 132), GOOD)

    def test_a_swap_that_is_found_during_the_hand_over_meets_the_new_pin(self):
        self.start(poll="100ms")
        await_question = self.hold_up("?IF")
        self.sim("set mecom:2 serial 113")
        self.sim("reboot mecom:2")
        await_question()
        self.begin_reload(self.rig("serial = 112", poll="100ms"))
        self.client.await_link(1, LINK_MISMATCH)
        self.assert_outcome(1, floats_pdu(150, 30), 0x0B)
        self.assertEqual(self.sim("changes all"), "")

    def test_without_a_pin_another_model_may_come_for_one_that_was_away_at_the_reload(self):
        self.start(poll="50ms", timeout="100ms")
        self.sim("remove mecom:2")
        until(lambda: self.client.long(1, 1014) > 4, "its absence")
        self.client.await_link(1, LINK_OFFLINE)
        self.gateway.reload()
        self.sim("add ldd-tec:2")
        self.client.await_link(1)
        self.assertEqual(self.client.text(1, 1124, 16), "LDD-1321")
        self.sim("replace mecom:2 tec:2")
        self.client.await_link(1, LINK_MISMATCH)

    def test_a_user_point_never_shows_or_writes_its_old_parameter(self):
        self.start(WINDOW, spec="tec:2,4040:1=2,3000:2=33")
        self.hold_up("?VM", delay="1s")
        rig = self.rig(WINDOW.replace("4040:1", "3000:2")).replace("tec1.*", "user.*")
        self.begin_reload(rig)
        self.assertNotEqual(self.client.float(1, 950), 2)
        self.assertEqual(self.client.word(1, 132), GOOD)
        until(lambda: self.client.float(1, 950) == 33, "the new parameter")
        self.assert_written(1, floats_pdu(950, 34))
        self.await_reloads(1)
        self.reload()
        self.assertEqual(self.client.word(1, 982), ABSENT)
        self.assertEqual(self.sim.changes("mecom:2"), ["3000:2=34"])
        self.assertEqual(self.client.long(1, IDENTIFICATIONS), 1)

    def test_a_user_point_that_is_now_said_to_be_in_another_unit_is_not_converted(self):
        self.start(WINDOW + " unit A", "user.value.unit = mA", spec="tec:2,4040:1=2")
        self.assertEqual(self.client.float(1, 950), 2000)
        self.begin_reload(self.rig(WINDOW + " unit mA"))
        self.assertNotEqual(self.client.float(1, 950), 2000)
        until(lambda: self.client.float(1, 950) == 2, "the value")

    def test_points_come_and_go(self):
        self.start("points = tec1.*")
        self.reload("points = tec2.*")
        self.assertEqual(self.client.word(1, 132), ABSENT)
        until(lambda: self.client.word(1, 232) == self.client.word(1, 282) == GOOD, "tec2")

    def test_channels_come_and_go(self):
        self.start("channels = 2", spec="tec-new:2")
        self.watch_while([1], lambda: self.reload("channels = 1"))
        until(lambda: self.client.word(1, 1005) == 0b11, "one channel")
        self.watch_while([1], lambda: self.reload("channels = 3"))
        until(lambda: self.client.word(1, 332) == GOOD, "the third channel")

    def test_a_watchdog_is_set_changed_and_still_set_again_after_a_restart(self):
        for spec in "tec:2", "ldd-tec:2":
            with self.subTest(spec):
                self.start(spec=spec, poll="100ms")
                for seconds in range(20, 26):
                    self.reload(f"watchdog = {seconds}s", poll="100ms")
                    until(lambda: f"2060:1={seconds}" in self.sim.changes("mecom:2"), "the change")
                self.assertEqual(self.client.long(1, IDENTIFICATIONS), 1)
                self.sim("reboot mecom:2")
                until(lambda: self.sim.number("get mecom:2 2060") == 25, "the watchdog")

    def test_a_shorter_period_begins_at_once_and_does_not_make_the_values_stale(self):
        self.start()
        until(lambda: self.client.long(1, 1008) > 6000, "values older than three new periods")
        self.hold_up("?VX", delay="1s")
        self.begin_reload(self.rig(poll="1900ms"))
        self.assertEqual([self.client.word(1, address) for address in (132, 182)], [GOOD, GOOD])
        until(lambda: self.client.long(1, READS) > 2, "polls")

    def test_values_that_were_kept_go_offline_by_the_new_period(self):
        self.start()
        self.sim("mute mecom:2")
        self.begin_reload(self.rig(poll="100ms", timeout="200ms"))
        self.client.await_link(1, LINK_OFFLINE)


class Lines(ReloadTest):
    FAST = ["fast_baud = 1000000"]

    def await_rate(self, baud, address="mecom:2"):
        until(lambda: self.sim.number(f"get {address} baud") == baud, f"{baud} baud")

    def test_a_fast_device_stays_fast_and_follows_a_new_rate(self):
        self.start(line=self.FAST)
        self.await_rate(1000000)
        self.reload(line=self.FAST)
        requests = self.count("requests")
        until(lambda: self.count("requests") > requests + 1, "what keeps it fast")
        self.assertEqual(self.sim.changes("mecom:2"), ["CS 1000000"])
        self.reload(line=["fast_baud = 115200"], poll="100ms")
        self.await_rate(115200)
        self.reload(poll="100ms")
        self.assertEqual(self.sim.changes("mecom:2"),
                         ["CS 1000000", "CS 57600", "CS 115200", "CS 57600"])
        self.assert_written(1, floats_pdu(150, 30))
        self.assertEqual(self.client.long(1, IDENTIFICATIONS), 1)

    def test_a_fast_rate_is_tried_at_once_whatever_the_period(self):
        self.start()
        self.reload(line=self.FAST)
        self.await_rate(1000000)

    def test_a_fast_rate_that_was_given_up_is_tried_again(self):
        self.sim = self.simulate("tec:2")
        self.sim("cable 115200")
        self.serve(self.rig(line=self.FAST, poll="100ms", timeout="200ms"))
        self.gateway.await_log("is not tried again")
        self.sim("heal")
        self.await_rate(57600)
        reads = self.client.long(1, READS)
        until(lambda: self.client.long(1, READS) > reads + 2, "polls at the base rate")
        self.gateway.reload()
        self.await_rate(1000000)

    def test_a_device_that_leaves_is_slowed_down_and_so_is_the_rest_at_the_end(self):
        self.sim = self.simulate("tec:2", "tec:3")
        self.serve(self.rig(line=self.FAST) + device("other", "mecom:3", 2), online=[1, 2])
        self.await_rate(1000000, "mecom:3")
        self.reload(line=self.FAST)
        self.assertEqual([self.sim.number(f"get mecom:{n} baud") for n in (2, 3)], [1000000, 57600])
        self.gateway.stop()
        self.assertEqual(self.sim.changes("mecom:2"), ["CS 1000000", "CS 57600"])

    def test_another_base_rate_opens_the_port_anew(self):
        self.start()
        self.sim("set mecom:2 baud 115200")
        self.reload(line=["baud = 115200"])
        until(lambda: self.client.long(1, IDENTIFICATIONS) == 2, "the identification")
        self.assert_written(1, floats_pdu(150, 30))

    def test_a_link_that_now_leads_to_another_port_is_followed(self):
        self.sim, other = self.simulate("tec:2,1000:1=20"), self.simulate("tec:2,1000:1=40")
        link = Path(self.enterContext(tempfile.TemporaryDirectory()), "port")
        link.symlink_to(self.sim.port)
        self.serve(self.rig().replace(str(self.sim.port), str(link)), online=[1])
        link.unlink()
        link.symlink_to(other.port)
        self.gateway.reload()
        until(lambda: self.client.float(1, 100) == 40, "the other line")

    def test_a_port_under_a_new_name_waits_until_the_old_line_has_let_go(self):
        self.start(poll="100ms")
        self.hold_up("?VX", delay="500ms")()
        self.gateway.reload(self.rig().replace(str(self.sim.port), os.path.realpath(self.sim.port)))
        self.assertEqual(self.client.word(1, LINK), LINK_ONLINE)
        self.assertNotIn("in use", self.gateway.log())

    def test_new_devices_are_opened_between_the_polls_of_the_old(self):
        self.sim = self.simulate(*(f"tec:{n}" for n in range(2, 6)))
        self.serve(self.rig(poll="0"), online=[1], arguments=["--trace"])
        self.gateway.reload(self.rig(poll="0")
                            + "".join(device(f"new{n}", f"mecom:{n}", n, poll="1h")
                                      for n in range(3, 6)))
        self.gateway.stop()
        asked = re.findall(r"Z rack > .0(\d)", self.gateway.log())
        turns = "".join(address for address, _ in itertools.groupby(asked))
        self.assertRegex(turns, "^2324252?$")


class SlowLines(ReloadTest):
    def test_a_slow_line_holds_up_neither_polls_nor_writes_nor_stops_of_another(self):
        self.sim, slow = self.simulate("tec:2"), self.simulate("tec:2")
        rig = (self.rig(poll="50ms") + bus(slow.port, "timeout = 20s", name="slow")
               + device("far", "mecom:2", 2, bus="slow"))
        self.serve(rig, online=[1, 2])
        self.hold_up("?VX", delay="10s", sim=slow)()
        self.begin_reload(rig)
        self.sim("set mecom:2 1000:1 42")
        until(lambda: self.client.float(1, 100) == 42, "a new value")
        self.assert_written(1, floats_pdu(150, 30))
        self.assert_written(1, STOP)
        self.assertNotIn("reloaded", self.gateway.log())

    def test_a_stop_on_the_wire_is_answered_and_shown_by_the_new_rig(self):
        self.start(spec="ldd-tec:2,2100:1=1,2000:1=1")
        stopper = self.gateway.connect()
        await_stop = self.hold_up("VS", delay="1s")
        stopper.send(1, STOP)
        await_stop()
        self.begin_reload(self.rig())
        self.assertEqual(stopper.outcomes(1), [0])
        self.assertEqual(self.client.coils(1, 1, 1), [0])
        self.assert_written(1, coil_pdu(1, True))
        self.assertEqual(self.sim.changes("mecom:2"), ["2100:1=0", "2000:1=0", "2000:1=1"])

    def test_a_stop_that_waits_for_the_line_is_sent_though_the_new_rig_expects_another_device(self):
        self.start(poll="100ms")
        stopper = self.gateway.connect()
        self.hold_up("?VX")()
        stopper.send(1, STOP)
        self.client.word(1, LINK)
        self.begin_reload(self.rig("serial = 113"))
        self.assertEqual(stopper.outcomes(1), [0])
        self.assertEqual(self.sim.changes("mecom:2"), ["ES"])


class Chains(ReloadTest):
    def test_a_reload_in_front_takes_up_a_user_point_that_was_redefined_behind(self):
        self.start(WINDOW, spec="tec:2,4040:1=2,3000:2=33", poll="50ms")
        back = self.gateway
        self.serve(bus(f"modbus://127.0.0.1:{back.port}") + device("oven", "unit:1", 1), online=[1])
        until(lambda: self.client.float(1, 950) == 2, "the first parameter")
        back.reload(self.rig("user.other = setpoint 0 param 3000:2", poll="50ms"))
        until(lambda: self.client.word(1, 982) == ABSENT, "its loss")
        self.gateway.reload()
        until(lambda: self.client.float(1, 950) == 33, "the second")
