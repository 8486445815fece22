"""The LDD-130x, the LDD-112x and the RMM-1182 behind a gateway."""

import math

from gateway import BAD, GOOD, UNCERTAIN, bus, coil_pdu, device, floats_pdu, until, word_pdu
from remote import RemoteTest

STRONG, PULSED, METER = 1, 2, 3
STOP = word_pdu(99, 1)


class Served(RemoteTest):
    def start(self, *lines):
        self.sim = self.simulate("ldd-130x:1,firmware=2.21,2100=1,2102=2", "ldd-112x:2", "rmm:3")
        self.serve(bus(self.sim.port, "timeout = 2s")
                   + device("strong", "mecom:1", STRONG, "writable = laser.*, stop", *lines)
                   + device("pulsed", "mecom:2", PULSED, "writable = laser.*, stop", *lines)
                   + device("meter", "mecom:3", METER), [STRONG, PULSED, METER])

    def await_float(self, unit, address, value):
        until(lambda: math.isclose(self.client.float(unit, address), value, rel_tol=1e-6),
              f"{value} at {address}")

    def test_readings_are_at_the_addresses_of_their_slots(self):
        self.start()
        self.await_float(STRONG, 500, 2)
        self.await_float(STRONG, 550, 2)
        self.await_float(STRONG, 202, 25)
        self.await_float(PULSED, 510, 23.7)
        self.await_float(METER, 104, 109.340462)
        self.await_float(METER, 602, 23.808823)
        self.assertEqual(self.client.words(METER, 633, 2), [GOOD, BAD])
        self.assertEqual(self.client.words(STRONG, 582, 2), [UNCERTAIN, UNCERTAIN])
        self.assertEqual(self.sim("changes all"), "")

    def test_an_ldd_130x_takes_no_target_or_enable_and_its_stop_says_so(self):
        self.start()
        for pdu in floats_pdu(550, 1), word_pdu(598, 1), coil_pdu(5, True):
            self.assert_outcome(STRONG, pdu, 2)
            self.assertIn("not established", self.client.reason())
        refused = self.command("set", *self.at(STRONG), "laser.enable", "off", status=1)
        self.assertIn("not established", refused.stderr)
        self.assertEqual(self.sim("changes all"), "")
        self.assertNotEqual(self.client.outcome(STRONG, STOP), 0)
        self.assertIn("no emergency stop", self.client.reason())

    def test_an_ldd_112x_is_switched_and_its_stop_holds(self):
        self.start("stop_holds = on")
        self.assert_written(PULSED, floats_pdu(550, 1.25))
        self.assert_written(PULSED, coil_pdu(5, True))
        self.await_float(PULSED, 500, 1.25)
        self.assert_written(PULSED, STOP)
        self.assert_outcome(PULSED, coil_pdu(5, True), 4)
        self.assertEqual(self.sim.number("get mecom:2 2020"), 0)

    def test_a_repeated_stop_does_not_wear_the_flash(self):
        self.start()
        self.assert_written(PULSED, coil_pdu(5, True))
        for _ in range(3):
            self.assert_written(PULSED, STOP)
        self.assertEqual([each for each in self.sim.changes("mecom:2") if each != "ES refused"],
                         ["2020:1=1", "2020:1=0"])

    def test_the_commands_work_through_it(self):
        self.start()
        self.command("set", *self.at(PULSED), "laser.target", "750mA")
        self.assertEqual(self.sim.changes("mecom:2"), ["2001:1=0.75"])
        [sample] = self.objects("get", *self.at(METER), "conversion.result1")
        self.assertEqual((sample["value"], sample["unit"]), (23.808823, ""))
        [sample] = self.objects("get", *self.at(METER), "hr1.resistance")
        self.assertEqual(sample["unit"], "Ω")
        [sample] = self.objects("get", *self.at(STRONG), "laser.enable")
        self.assertEqual(sample["quality"], "uncertain")
