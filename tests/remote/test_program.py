"""A program that keeps a device open while the gateway, its rig and its device change."""

import math

from gateway import LINK_MISMATCH, bus, device, until
from remote import (BUSY, MISMATCH, NO_ANSWER, NOT_FOUND, OK, PORT, RANGE, READ_ONLY, REFUSED,
                    UNCONFIRMED, WRITE, RemoteTest)

WINDOW = "user.window = setpoint 0 param 4040:1 unit °C"


class Oven(RemoteTest):
    def start(self, *lines, poll="20ms", timeout="2s", **settings):
        self.sim = self.simulate("tec:2,extras=on,1000:1=42.5")
        self.timeout = timeout
        self.serve(self.rig(*lines, poll=poll), online=[1], **settings)
        self.program = self.open()

    def rig(self, *lines, poll="20ms"):
        return bus(self.sim.port, f"timeout = {self.timeout}") + device(
            "oven", "mecom:2", 1, "writable = tec1.*", *lines, poll=poll)

    def changes(self):
        return self.sim.changes("mecom:2")


class Reads(Oven):
    def test_a_sample_is_as_old_as_the_gateway_has_had_it(self):
        self.start(poll="1min")
        until(lambda: self.client.long(1, 148) >= 200, "the sample to age")
        for point in "tec1.temperature", "tec1.target":
            age = self.program.read(point).age_ms
            self.assertGreaterEqual(age, 200)
            self.assertLess(age, 60000)

    def test_a_wait_takes_no_sample_from_before_it_began(self):
        self.start(poll="1min")
        self.sim("set mecom:2 1000:1 20")
        until(lambda: self.client.long(1, 148) >= 100, "the sample to age")
        self.command("wait", *self.at(1), "tec1.temperature", "42.5", "-t100ms", status=1)

    def test_a_log_has_each_sample_of_the_gateway_once(self):
        self.start(poll="1min")
        rows = self.command("log", *self.at(1), "tec1.temperature", "-i50ms", "-n5").stdout
        self.assertEqual(rows.count(",42.5"), 1, rows)

    def test_what_the_gateway_does_not_poll_is_absent(self):
        self.start("points = tec1.*")
        reading = self.program.read("tec2.temperature")
        self.assertEqual(reading.quality, "absent")
        self.assertTrue(math.isnan(reading.value))

    def test_a_whole_number_beyond_a_float_is_neither_good_nor_written(self):
        self.start("user.count = setpoint 0 param 60002:1", "writable = user.*")
        self.assert_fails(self.program("write user.count 16777217"), RANGE, "digits")
        self.sim("set mecom:2 60002:1 16777217")
        until(lambda: self.program.read("user.count").quality == "uncertain", "the large number")


class Writes(Oven):
    def test_a_refusal_has_the_status_code_and_reason_of_the_gateway(self):
        self.start(word_order="little")
        self.assert_fails(self.program("write tec1.current_limit 999"), RANGE, "out of range")
        self.assert_fails(self.program("stop"), READ_ONLY, "stop is not listed")
        self.sim("fault refuse on=VS code=3 count=1")
        self.assertEqual(self.program("write tec1.target 30")[:2], (REFUSED, 3))
        self.sim("fault busy on=VS")
        self.assert_fails(self.program("write tec1.target 30"), BUSY, "busy")
        self.assertEqual(self.changes(), [])

    def test_a_client_that_may_not_write_is_told_so(self):
        self.start(allow_write="127.0.0.9")
        self.assert_fails(self.program("write tec1.target 30"), READ_ONLY, "allow_write")

    def test_several_are_checked_before_any_is_sent(self):
        self.start()
        self.assert_fails(self.program("write tec1.enable 1 tec2.target 30"), READ_ONLY,
                          "tec2.target")
        self.assertEqual(self.program("write tec1.kp 5 tec1.target 30").status, OK)
        self.assertEqual(self.changes(), ["3010:1=5", "3000:1=30"])

    def test_an_acknowledgement_lost_on_the_line_is_unconfirmed(self):
        self.start(timeout="100ms")
        self.sim("fault lose on=VS")
        self.assert_fails(self.program("write tec1.target 30"), UNCONFIRMED, "unknown")


class Reloads(Oven):
    def test_a_point_keeps_its_unit_and_gets_the_new_limits(self):
        self.start()
        self.gateway.reload(self.rig("tec1.temperature.unit = F", "tec1.target.unit = F",
                                     "tec1.target.max = 40C"), word_order="little")
        self.assertEqual(self.program("write tec1.target 30").status, OK)
        self.assert_fails(self.program("write tec1.target 41"), RANGE, "to 40 °C")
        self.assertEqual(self.changes(), ["3000:1=30"])
        reading = self.program.read("tec1.temperature")
        self.assertEqual((reading.value, reading.unit), (42.5, "°C"))

    def test_a_user_point_never_comes_to_mean_another(self):
        self.start(WINDOW, "writable = user.*")
        for lines in [], ["user.gain = setpoint 0 param 3010:1", "writable = user.*"]:
            self.gateway.reload(self.rig(*lines))
            self.assertEqual(self.program.read("user.window").quality, "absent")
            self.assert_fails(self.program("write user.window 1"), NOT_FOUND, "user.window")
        self.gateway.reload(self.rig(WINDOW, "user.window.unit = F", "writable = user.*"))
        self.assertEqual(self.program("write user.window 5").status, OK)
        self.assertEqual(self.changes(), ["4040:1=5"])

    def test_a_reload_just_before_a_write_arrives_does_not_change_its_meaning(self):
        self.start()
        relay = self.relay()
        pass_on = relay.answer

        def reload_first(request):
            if request[7] == WRITE:
                self.gateway.reload(self.rig("tec1.target.unit = F"))
            return pass_on(request)

        relay.answer = reload_first
        self.assert_fails(self.open(port=relay.port)("write tec1.target 50"), BUSY, "reload")
        self.assertEqual(self.changes(), [])

    def test_another_model_at_the_unit_is_a_mismatch(self):
        self.start()
        self.sim("add tec-old:3")
        self.gateway.reload(self.rig().replace("mecom:2", "mecom:3"))
        self.assert_fails(self.program("write tec1.target 30"), MISMATCH, "TEC-1091")
        self.assertEqual(self.sim.changes("all"), [])


class Outages(Oven):
    def check_silence(self, offline):
        self.start(timeout="100ms", offline=offline)
        self.sim("mute mecom:2")
        self.assertIn("no answer from oven",
                      self.program.await_status("read tec1.temperature", NO_ANSWER).text)
        self.assertEqual(self.program("write tec1.target 30").status, NO_ANSWER)
        self.sim("set mecom:2 1000:1 7")
        self.sim("unmute mecom:2")
        self.assertRegex(self.program.await_status("read tec1.temperature", OK).text, "^7 good")
        self.assertEqual(self.changes(), [])

    def test_a_silent_device_with_exceptions(self):
        self.check_silence("exception")

    def test_a_silent_device_with_nan(self):
        self.check_silence("nan")

    def test_a_mismatch_at_the_gateway_is_one_here(self):
        self.start()
        self.sim("replace mecom:2 ldd:2")
        self.client.await_link(1, LINK_MISMATCH)
        self.assert_fails(self.program("read tec1.temperature"), MISMATCH, "LDD-1321")
        self.assertEqual(self.program("link").text, "mismatch")

    def test_a_gateway_that_restarts_is_found_again(self):
        self.start()
        self.gateway.stop()
        self.assertEqual(self.program("write tec1.target 30").status, PORT)
        self.serve(self.rig(), online=[1], listen=f"127.0.0.1:{self.gateway.port}",
                   word_order="little")
        self.assertEqual(self.program.read("tec1.temperature").value, 42.5)
        self.assertEqual(self.changes(), [])
