"""Never a write that nobody asked for: what reaches a device, in which order, and the log."""

import math
import re
import socket

from gateway import (GatewayTest, bus, coil_pdu, coils_pdu, device, floats_pdu, frame,
                     read_pdu,
                     side_by_side, until, word_pdu, words_pdu)

load_tests = side_by_side

STOP = word_pdu(99, 1)
EVERY_PATH = [floats_pdu(150, 30), floats_pdu(152, 1), word_pdu(198, 1), words_pdu(198, 1),
              coil_pdu(1, True), coils_pdu(1, True), STOP, words_pdu(99, 1)]


class WriteTest(GatewayTest):
    def start(self, *oven, poll="20ms", **settings):
        self.sim = self.simulate("tec:2", "m330:0x40,p1=1")
        self.serve(bus(self.sim.port, "timeout = 10s")
                   + device("oven", "mecom:2", 1, *oven, poll=poll)
                   + device("inlet", "msp:0x40", 2, "writable = zero", poll=poll),
                   online=[1, 2], **settings)

    def assert_changes(self, *changes):
        self.assertEqual(self.sim.changes("mecom:2"), list(changes))


class Permissions(WriteTest):
    def test_each_path_reaches_the_device_and_reads_back_at_once(self):
        self.start("writable = tec1.*, tec2.enable, save, reset")
        self.assert_written(1, floats_pdu(150, 30.5, 1, 0.5))
        self.assertEqual([self.client.float(1, at) for at in (150, 152, 154)], [30.5, 1, 0.5])
        for pdu, state in [(word_pdu(198, 0), [0, 0]), (words_pdu(298, 1), [0, 1]),
                           (coil_pdu(1, True), [1, 1]), (coils_pdu(1, False, False), [0, 0])]:
            self.assert_written(1, pdu)
            self.assertEqual(self.client.coils(1, 1, 2), state)
        self.assert_written(1, word_pdu(99, 3))
        self.assert_written(2, words_pdu(199, 4))
        self.assert_written(1, word_pdu(99, 2))
        self.assert_changes("3000:1=30.5", "2010:1=1", "3003:1=0.5", "2010:1=0", "2010:2=1",
                            "2010:1=1", "2010:1=0", "2010:2=0", "SP", "RS")
        self.assertEqual(self.sim.changes("msp:0x40"), ["zero p1"])

    def test_an_action_of_0_is_nothing_to_do(self):
        self.start("writable = stop")
        self.assert_written(1, word_pdu(99, 0))
        self.assert_written(2, words_pdu(199, 0))
        self.assert_outcome(1, word_pdu(199, 0), 2)
        self.assert_changes()
        self.client.send(1, word_pdu(99, 0), STOP)
        self.assertEqual(self.client.outcomes(2), [0, 0])
        self.assert_changes("ES")

    def test_nothing_is_writable_by_default(self):
        self.start()
        for pdu in EVERY_PATH:
            self.assert_outcome(1, pdu, 2)
        self.assert_changes()

    def test_writable_holds_for_each_point_and_action(self):
        self.start("writable = tec1.target, tec2.enable, stop")
        for pdu in [floats_pdu(150, 30, 1), floats_pdu(250, 30), word_pdu(198, 1),
                    coils_pdu(1, True, True), coils_pdu(2, True, True), word_pdu(99, 2),
                    word_pdu(199, 1), floats_pdu(550, 1), coil_pdu(5, True), coil_pdu(10, True)]:
            self.assert_outcome(1, pdu, 2)
        self.assert_outcome(2, word_pdu(199, 5), 2)
        self.assertEqual(self.sim("changes all"), "")

    def test_allow_write_holds_on_every_path(self):
        self.start("writable = tec1.*, stop", allow_write="127.0.0.2")
        for pdu in EVERY_PATH:
            self.assert_outcome(1, pdu, 1)
        self.assert_changes()
        writer = self.gateway.connect("127.0.0.2")
        self.assertEqual((self.client.word(255, 4), writer.word(255, 4)), (1, 2))
        self.assert_written(1, floats_pdu(150, 30), writer)

    def test_limits_hold_on_every_path(self):
        self.start("writable = tec1.*, tec2.*", "tec1.target.min = 15.2", "tec1.target.max = 60.2",
                   "tec1.enable.max = 0")
        for pdu in [floats_pdu(150, 15.19), floats_pdu(150, 60.21), floats_pdu(250, 5000),
                    floats_pdu(152, 1), word_pdu(198, 1), coil_pdu(1, True), coils_pdu(1, 1, 1)]:
            self.assert_outcome(1, pdu, 3)
        self.assert_changes()

        # As floats, both lie just outside the limits that they stand for.
        self.assert_written(1, floats_pdu(150, 15.2))
        self.assert_written(1, floats_pdu(150, 60.2))

    def test_a_write_is_checked_whole_before_any_of_it_is_sent(self):
        self.start("writable = tec1.*, tec2.*, stop", "tec2.enable.max = 0")
        for pdu, exception in [
            (word_pdu(150, 0x41F0), 2), (words_pdu(150, 0x41F0), 2), (words_pdu(151, 0, 0), 2),
            (words_pdu(150, 0x41F0, 0, 0), 2), (floats_pdu(148, 0, 30), 2), (floats_pdu(100, 1), 2),
            (floats_pdu(180, 0, 0), 2), (floats_pdu(172, 20, 0), 2), (words_pdu(198, 1, 0), 2),
            (floats_pdu(1050, 30), 2), (word_pdu(1099, 1), 2), (word_pdu(65535, 1), 2),
            (floats_pdu(150, math.nan), 3), (floats_pdu(150, -math.inf), 3),
            (floats_pdu(150, 3e38), 3), (floats_pdu(150, 30, 2), 3), (floats_pdu(150, 30, 0.5), 3),
            (floats_pdu(150, 30, 1, -1), 3), (word_pdu(198, 2), 3), (word_pdu(198, 65535), 3),
            (coils_pdu(1, True, True), 3), (bytes([5, 0, 1, 0, 1]), 3), (word_pdu(99, 6), 3),
            (word_pdu(99, 257), 3),
        ]:
            self.assert_outcome(1, pdu, exception)
        self.assert_changes()

    def test_swapped_words_or_an_integer_do_not_pass_for_zero(self):
        self.start("writable = tec1.target")
        for words in (0, 0x41C8), (0, 0xC0A0), (0, 25):
            self.assert_outcome(1, words_pdu(150, *words), 3)
            self.assertIn("word order", self.client.reason())
        self.assert_written(1, floats_pdu(150, 0))
        self.assert_changes("3000:1=0")

    def test_a_limit_on_one_side_is_told_as_that(self):
        self.start("writable = tec1.*", "tec1.current_limit.max = 2", "tec1.fixed_current.min = -1")
        for address, value, words in (162, 3, "takes at most 2 A"), (168, -2, "at least -1 A"):
            self.assert_outcome(1, floats_pdu(address, value), 3)
            self.assertIn(words, self.client.reason())

    def test_the_devices_refusals_become_exceptions_and_are_not_sent_later(self):
        self.start("writable = tec1.target")
        refusals = [(f"refuse mecom:2 code={code}", 4) for code in (3, 5, 6, 8)]
        for fault, exception in *refusals, ("refuse mecom:2 code=7", 3), ("busy mecom:2", 6):
            self.sim(f"fault {fault} on=VS")
            self.assert_outcome(1, floats_pdu(150, 30), exception)
            self.sim("heal")
        self.assert_written(1, floats_pdu(150, 31))
        self.assertNotIn("3000:1=30", self.sim.changes("mecom:2"))


class Order(WriteTest):
    def begin_slow_write(self, delay="1s"):
        """Returns a client whose write is on the wire."""
        self.start("writable = tec1.*, stop", poll="1h")
        self.sim(f"fault late mecom:2 on=VS count=1 delay={delay}")
        writer = self.gateway.connect()
        writer.send(1, floats_pdu(150, 30))
        until(lambda: self.sim.changes("mecom:2"), "the write")
        return writer

    def test_the_answer_waits_for_the_device_and_nobody_else_does(self):
        writer = self.begin_slow_write()
        writer.send(1, read_pdu(150, 2))
        self.assertEqual(self.client.float(1, 150), 25)
        self.assertEqual(writer.receive()[2], floats_pdu(150, 30)[:5])
        self.assertEqual(writer.receive()[2], bytes([3, 4, 0x41, 0xF0, 0, 0]))

    def test_stop_cancels_what_waits_from_any_client(self):
        writer = self.begin_slow_write()
        other = self.gateway.connect()
        other.word(255, 0)
        writer.send(1, word_pdu(198, 1))
        other.send(1, coil_pdu(1, True), floats_pdu(150, 40))
        self.client.word(255, 0)
        self.assert_written(1, STOP)
        self.assertEqual((writer.outcomes(2), other.outcomes(2)), ([0, 4], [4, 4]))
        self.assert_changes("3000:1=30", "ES")

    def test_stop_overtakes_its_own_clients_writes_and_is_answered_in_order(self):
        writer = self.begin_slow_write()
        numbers = writer.send(1, word_pdu(198, 1), read_pdu(100, 2), STOP, floats_pdu(150, 20))
        answers = [writer.receive() for _ in range(5)][1:]
        self.assertEqual([number for number, _, _ in answers], numbers)
        self.assertEqual([pdu[0] for _, _, pdu in answers], [0x86, 3, 6, 16])
        self.assert_changes("3000:1=30", "ES", "3000:1=20")

    def test_a_write_whose_client_has_gone_is_withdrawn_but_a_stop_is_not(self):
        writer = self.begin_slow_write()
        leaver = self.gateway.connect()
        leaver.send(1, word_pdu(198, 1), floats_pdu(150, 40))
        leaver.close()
        self.gateway.await_log("tec1.target = 40: refused.*its connection ended")
        writer.send(1, STOP)
        writer.close()
        self.gateway.await_log("oven.board stop: done")
        self.assert_changes("3000:1=30", "ES")
        self.assertIn("oven.tec1.target = 30: done", self.gateway.log())

    def test_a_client_that_has_finished_sending_still_gets_its_answers(self):
        writer = self.begin_slow_write()
        writer.send(1, read_pdu(150, 2))
        writer.socket.shutdown(socket.SHUT_WR)
        self.assertEqual(writer.outcomes(2), [0, 0])
        self.assertTrue(writer.is_closed())

    def test_writes_that_have_waited_too_long_are_refused_then_and_never_sent(self):
        writer = self.begin_slow_write("3s")
        writer.send(1, word_pdu(198, 1))
        self.assert_outcome(1, floats_pdu(150, 40), 6)
        self.assertEqual(self.client.float(1, 150), 25)
        self.assertEqual(writer.outcomes(2), [0, 6])
        self.assert_changes("3000:1=30")

    def test_too_many_waiting_writes_are_refused_and_keep_no_stop_out(self):
        self.begin_slow_write()
        crowd = [self.gateway.connect() for _ in range(40)]
        for client in crowd:
            client.send(1, word_pdu(198, 1))
        self.gateway.await_log("exception 06: .*too many writes")
        until(lambda: self.client.long(255, 14) == 8, "all that do not fit to be refused")
        self.assert_written(1, STOP)
        self.assertEqual(sorted(client.outcomes(1)[0] for client in crowd), [4] * 32 + [6] * 8)
        self.assert_changes("3000:1=30", "ES")

    def test_half_a_write_is_not_completed_by_the_next_request(self):
        self.start("writable = tec1.target")
        half = frame(1, floats_pdu(150, 30))[:-4]
        hasty, patient = self.gateway.connect(), self.gateway.connect()
        hasty.socket.sendall(half + frame(1, read_pdu(100, 2), 0x4220))
        self.assertEqual(hasty.outcomes(1), [4])

        patient.word(255, 0)
        patient.socket.sendall(half)
        started = self.client.word(255, 2)
        until(lambda: self.client.word(255, 2) > started + 21, "two seconds")
        patient.socket.sendall(b"\x42\x20\0\0")
        self.assertEqual(patient.outcomes(1), [6])
        self.assert_changes()


class Log(WriteTest):
    def lines(self):
        self.gateway.stop()
        return re.findall(r"^\d{4}-\d\d-\d\dT[\d:.]{12}Z (127.*|.* left out)$", self.gateway.log(),
                          re.M)

    def test_every_write_is_logged_with_client_point_value_and_outcome(self):
        self.start("writable = tec1.target, tec1.enable, stop", "tec1.target.max = 60")
        for pdu in floats_pdu(150, 30.1, 1), floats_pdu(150, 61), word_pdu(151, 7), STOP:
            self.gateway.connect("127.0.0.9").ask(1, pdu)
        self.assertEqual([re.sub(r"(exception ..):.*", r"\1", line) for line in self.lines()], [
            "127.0.0.9: oven.tec1.target = 30.1, oven.tec1.enable = 1: done",
            "127.0.0.9: oven.tec1.target = 61: refused, exception 03",
            "127.0.0.9: unit 1 register 151 = 0x0007: refused, exception 02",
            "127.0.0.9: oven.board stop: done",
        ])

    def test_repeats_are_counted_but_a_value_that_comes_back_is_not_one(self):
        self.start("writable = tec1.enable")
        for on in [1] * 20 + [0, 1]:
            self.assert_written(1, coil_pdu(1, on))
        self.assertEqual([line.partition(" = ")[2] for line in self.lines()],
                         ["1: done"] * 3 + ["1: done (repeated 17 times)", "0: done", "1: done"])

    def test_a_scan_of_several_setpoints_is_counted_too(self):
        self.start("writable = tec1.*")
        for pdu in [floats_pdu(150, 30), coil_pdu(1, True)] * 10:
            self.assert_written(1, pdu)
        self.assertCountEqual([line.partition(" = ")[2] for line in self.lines()],
                              ["30: done", "1: done"] * 3
                              + ["30: done (repeated 7 times)", "1: done (repeated 7 times)"])

    def test_a_flood_of_refusals_is_limited_and_hides_no_write(self):
        self.start("writable = tec1.enable, tec1.ramp_rate")
        self.client.send(1, *(floats_pdu(150, value) for value in range(2000)))
        self.assertEqual(set(self.client.outcomes(2000)), {2})
        self.sim("fault refuse mecom:2 on=VS skip=1 count=1 code=3")
        self.assert_outcome(1, floats_pdu(152, 0, 0.5), 4)
        self.assert_written(1, coil_pdu(1, True))
        lines = self.lines()
        lines.remove(next(line for line in lines if "the 1 before it had been written" in line))
        logged = sum("refused" in line for line in lines)
        self.assertLess(logged, 600)
        self.assertIn("127.0.0.1: oven.tec1.enable = 1: done", lines)
        self.assertEqual(sum(int(line.split()[0]) for line in lines if "left out" in line),
                         2000 - logged)
