"""A gateway with devices on CAN, and what happens to a bus over months."""

import contextlib

from gateway import (LINK_MISMATCH, LINK_OFFLINE, GatewayTest, Refused, bus, coil_pdu, device,
                     floats_pdu, side_by_side, until, word_pdu)
from mbpoll import mbpoll

load_tests = side_by_side

TEC, LASER = "canopen:5", "canopen:6"
TEMPERATURE, TARGET, CURRENT, ACTION, STOP = 100, 150, 500, 99, 1
TEC_ENABLE, LASER_ENABLE = 1, 5
OFFLINE_OR_UNCONFIRMED = 0x0B


class Serving(GatewayTest):
    def start(self, *lines, poll="20ms", timeout="2s", **options):
        sim = self.sim = self.simulate(f"tec-new:{TEC}", f"ldd-new:{LASER}", **options)
        self.addCleanup(lambda: self.assertEqual(sim("adapter non-sdo"), "0"))
        self.rig = (bus(self.sim.port, f"timeout = {timeout}") +
                    device("oven", TEC, 1, "writable = tec1.*, board.stop", poll=poll) +
                    device("diode", LASER, 2, "writable = laser.*, board.stop", *lines, poll=poll))
        self.serve(self.rig, online=[1, 2])

    def follows(self, temperature):
        def shows_it():
            with contextlib.suppress(Refused):
                return self.client.float(1, TEMPERATURE) == temperature

        self.sim(f"set {TEC} 1000:1 {temperature}")
        until(shows_it, f"{temperature} °C")

    def test_three_kinds_of_device_look_alike_to_mbpoll(self):
        can = self.simulate(f"tec-new:{TEC},frozen=on")
        line = self.simulate("ldd:3,frozen=on", "m330:0x40,frozen=on")
        self.serve(bus(can.port, "timeout = 2s", name="can") + bus(line.port, "timeout = 2s") +
                   device("oven", TEC, 1, "writable = tec1.target", bus="can") +
                   device("diode", "mecom:3", 2) + device("inlet", "msp:0x40", 3),
                   online=[1, 2, 3])
        self.assertEqual([mbpoll(self.gateway, unit, address, kind="float") for unit, address in
                          ((1, TEMPERATURE), (2, CURRENT), (3, 100))], [[51000], [31100], [6410]])
        mbpoll(self.gateway, 1, TARGET, 30.5, kind="float")
        self.assertEqual(can.changes(TEC), ["3000:1=30.5"])

    def test_a_stop_holds(self):
        self.start("stop_holds = on")
        self.assert_written(2, coil_pdu(LASER_ENABLE, True))
        self.assert_written(2, word_pdu(ACTION, STOP))
        self.assertNotEqual(self.client.outcome(2, coil_pdu(LASER_ENABLE, True)), 0)
        self.assertEqual(self.sim.changes(LASER), ["2100:1=1", "2100:1=0", "2000:1=0"])

    def test_a_laser_whose_answers_are_lost_is_still_switched_off(self):
        self.start(timeout="300ms")
        self.assert_written(2, coil_pdu(LASER_ENABLE, True))
        self.sim("fault lose")
        self.client.await_link(2, LINK_OFFLINE)
        self.assert_outcome(2, word_pdu(ACTION, STOP), OFFLINE_OR_UNCONFIRMED)
        self.assertEqual(self.sim.number(f"get {LASER} 2100:1"), 0)

    def test_but_not_a_node_that_has_started_since(self):
        self.start(timeout="300ms")
        self.sim(f"fault lose {LASER}")
        self.sim(f"replace {LASER} tec-new:{LASER}")
        self.client.await_link(2, LINK_OFFLINE)
        self.assertNotEqual(self.client.outcome(2, word_pdu(ACTION, STOP)), 0)
        self.gateway.await_log("family is known.*nothing was stopped")
        self.assertEqual(self.sim.changes(LASER), [])
        self.sim("heal")
        self.client.await_link(2, LINK_MISMATCH)

    def test_a_late_acknowledgement_does_not_pass_for_the_next_write(self):
        self.start(timeout="300ms")
        self.sim(f"fault late {TEC} on=download delay=1200ms count=1")
        self.sim(f"fault ignore {TEC} on=download")
        self.client.send(1, floats_pdu(TARGET, 30), floats_pdu(TARGET, 40))
        self.assertNotEqual(self.client.outcomes(2)[1], 0)
        self.assertNotIn("3000:1=40", self.sim.changes(TEC))

    def test_another_masters_acknowledgement_does_not_pass_for_ours(self):
        self.start(timeout="300ms")
        self.sim(f"fault ignore {TEC} on=download")
        self.sim(f"master {TEC} same=0 when=after on=download")
        self.assert_outcome(1, floats_pdu(TARGET, 40), OFFLINE_OR_UNCONFIRMED)

    def test_a_busy_bus_with_another_master_is_no_trouble(self):
        self.start(paced=True)
        self.sim("traffic 2000")
        self.sim(f"master {TEC} same when=after on=upload:2100")
        self.sim(f"master {TEC} 0x2101:1 every=5ms")
        self.follows(33)
        self.assert_written(1, floats_pdu(TARGET, 40))
        self.follows(34)
        self.assertNotRegex(self.gateway.log(), "two devices")

    def test_a_boot_up_shows_a_restart_that_the_firmware_does_not(self):
        self.start()
        self.sim(f"reboot {LASER}")
        self.gateway.await_log(rf"diode \({LASER}\) has restarted")

    def test_an_emergency_does_not_wait_for_the_next_poll(self):
        self.start(poll="1h")
        self.sim("traffic 2000")
        self.sim(f"set {TEC} error 108")
        self.gateway.await_log(rf"{TEC} has sent an emergency message: error 108 on instance")
        self.sim(f"set {TEC} error 0")
        self.gateway.await_log("the error is over")

    def test_it_recovers_from_bus_off_and_unplugging(self):
        for adapter in "lawicel", "canable":
            self.start(timeout="300ms", adapter=adapter)
            self.sim("adapter bus-off on")
            self.follows(33)
            self.sim("unplug")
            self.client.await_link(1, LINK_OFFLINE)
            self.sim("replug")
            self.follows(34)

    def test_a_reload_keeps_the_channel_open(self):
        self.start()
        self.gateway.reload(self.rig)
        self.follows(33)
        self.assert_written(1, coil_pdu(TEC_ENABLE, True))
        self.assertEqual(self.sim("adapter openings"), "1")
        self.assertEqual(self.gateway.log().count("oven is online"), 1)
