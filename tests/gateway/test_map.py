"""What the registers hold. Addresses are written out, since they must never move."""

import json
import math
import os
import subprocess

from gateway import (ABSENT, BAD, GOOD, UNCERTAIN, GatewayTest, bus, coil_pdu, device, floats_pdu,
                     read_pdu, side_by_side, to_float, to_text, until, word_pdu, words_pdu)

load_tests = side_by_side

NAN = [0x7FC0, 0]


def objects_of(answer):
    """Returns the objects in an answer to function 43/14."""
    objects, rest = {}, answer[7:]
    while rest:
        objects[rest[0]] = rest[2:2 + rest[1]].decode()
        rest = rest[2 + rest[1]:]
    assert len(objects) == answer[6]
    return objects


class Map(GatewayTest):
    def start(self, *oven, name="oven", **settings):
        self.sim = self.simulate("tec:2,serial=112,extras=on,1000:1=123.5,1000:2=-7.25",
                                 "ldd-tec:3", "m330:0x40,p1=200")
        self.serve(bus(self.sim.port, "timeout = 2s") + device(name, "mecom:2", 1, *oven)
                   + device("diode", "mecom:3", 2)
                   + device("inlet", "msp:0x40", 247, "p1.pressure.unit = bar"),
                   online=[1, 2, 247], **settings)

    def test_a_channel_block(self):
        self.start()
        for function in 3, 4:
            block = self.client.words(1, 100, 100, function)
            self.assertEqual(block[0:2], [0x42F7, 0])
            self.assertEqual(block[14:32], NAN * 9)
            self.assertEqual(block[32:48], [GOOD] * 7 + [ABSENT] * 9)
            self.assertLess(block[48] << 16 | block[49], 1000)
            self.assertEqual(to_float(block[50:]), 25)
            self.assertEqual(block[82:84] + block[94:], [GOOD] * 2 + [ABSENT] * 4 + [0, 0])

    def test_an_unused_channel_is_nan_absent_and_not_off(self):
        self.start()
        half = NAN * 16 + [ABSENT] * 16
        self.assertEqual(self.client.words(1, 500, 100), half + [65535] * 2 + half + [65535, 0])

    def test_any_window_shows_the_same_registers(self):
        self.sim = self.simulate("tec:2,frozen=on")
        self.serve(bus(self.sim.port, "timeout = 2s") + device("oven", "mecom:2", 1, poll="1h"),
                   online=[1])
        self.assertEqual(self.client.float(1, 250), 23000.25)
        whole = [word for start in (100, 200, 300) for word in self.client.words(1, start, 100)]
        for start, count in (101, 1), (149, 2), (150, 1), (175, 125), (199, 125), (247, 4):
            for address, word in enumerate(self.client.words(1, start, count), start):
                if address % 100 not in (48, 49):
                    self.assertEqual(word, whole[address - 100], address)
        self.assertEqual(self.client.words(1, 998, 4), [65535, 0, 1, 0])

    def test_the_edges_of_the_map(self):
        self.start()
        for unit, pdu, exception in [
            (1, read_pdu(47997, 3), 0), (1, read_pdu(47999, 2), 2), (1, read_pdu(65535, 125), 2),
            (255, read_pdu(323, 77), 0), (0, read_pdu(323, 78), 2), (0, read_pdu(0, 1, 1), 2),
            (3, read_pdu(100, 2), 0x0A), (248, read_pdu(0, 1), 0x0A), (3, word_pdu(198, 0), 0x0A),
            (1, read_pdu(1, 10, 1), 2), (1, read_pdu(5, 1, 1), 2), (255, word_pdu(99, 1), 2),
            (0, coil_pdu(1, True), 2),
        ]:
            self.assert_outcome(unit, pdu, exception)

    def test_qualities_and_units(self):
        self.start()
        self.assertAlmostEqual(self.client.float(247, 100), 2, 3)
        self.assertAlmostEqual(self.client.float(247, 104), 2, 3)
        self.sim("set msp:0x40 p1.status 0x20")
        self.sim("set mecom:2 1000:1 nan")
        until(lambda: self.client.word(247, 132) == UNCERTAIN)
        self.assertAlmostEqual(self.client.float(247, 100), 2, 3)
        until(lambda: self.client.word(1, 132) == BAD)
        self.assertEqual(self.client.words(1, 100, 2), NAN)

    def test_low_word_first_holds_for_reads_and_writes(self):
        self.start("writable = tec1.target", word_order="little")
        self.assertEqual(self.client.words(1, 100, 2), [0, 0x42F7])
        self.assertEqual(self.client.words(1, 1006, 2), [20, 0])
        self.assertEqual(self.client.words(255, 16, 2), [0x2000, 0x47F1])
        self.assertEqual((self.client.word(255, 1), self.client.word(1, 1001)), (1, 1))
        self.assertEqual(self.client.text(1, 1124, 16), "TEC-1122")
        self.assert_written(1, words_pdu(150, 0, 0x41AE))
        self.assertEqual(self.sim.changes("mecom:2"), ["3000:1=21.75"])

    def test_an_output_whose_state_is_unknown_never_reads_as_off(self):
        self.start("points = tec1.temperature, tec2.enable")
        self.assertEqual((self.client.word(1, 198), self.client.word(1, 298)), (65535, 0))
        self.assert_outcome(1, read_pdu(1, 1, 1), 0x0B)
        self.assert_outcome(1, read_pdu(1, 2, 1), 0x0B)
        self.assertEqual(self.client.coils(1, 2, 1), [0])

    def test_a_coil_is_on_for_every_mode_but_off(self):
        self.start()
        self.sim("set mecom:3 2100 3")
        until(lambda: self.client.word(2, 598) >= 2)
        self.assertEqual(self.client.coils(2, 0, 10), [0, 0, 0, 0, 0, 1, 0, 0, 0, 0])

    def test_user_points_and_that_their_second_slot_is_no_enable(self):
        self.start("user.raw = measurement 3 param 1000:2", "writable = user.*",
                   "user.window = setpoint 1 param 4040:1")
        self.assertEqual(self.client.float(1, 906), -7.25)
        self.assert_written(1, floats_pdu(952, 2.5))
        self.assertEqual((self.client.float(1, 952), self.client.word(1, 998)), (2.5, 65535))
        for pdu in word_pdu(998, 1), coil_pdu(9, True), read_pdu(9, 1, 1):
            self.assert_outcome(1, pdu, 2)
        self.assertEqual(self.sim.changes("mecom:2"), ["4040:1=2.5"])

    def test_a_number_too_large_for_a_float_is_bad(self):
        self.start("user.huge = measurement 0 param 60000")
        self.assertEqual(self.client.word(1, 932), GOOD)
        self.sim("set mecom:2 60000 1e300")
        until(lambda: self.client.word(1, 932) == BAD)
        self.assertEqual(self.client.words(1, 900, 2), NAN)

    def test_a_block_never_shows_half_of_an_update(self):
        self.start()
        for value in range(30, 50):
            self.sim(f"replace mecom:2 tec:2,serial=112,1000:1={value},1001:1={value}")

            def shows_it():
                block = self.client.words(1, 100, 34)
                if to_float(block) != 123.5:
                    self.assertEqual((block[0:2], block[32]), (block[2:4], block[33]))
                return to_float(block) == value

            until(shows_it)

    def test_the_tag_list_agrees_with_the_gateway(self):
        self.start("model = TEC-1122", "writable = tec1.target")
        rig = self.gateway.rig
        rig.write_text(rig.read_text().partition("[device diode]")[0])
        listed = subprocess.check_output([os.environ["SENSORHAL"], "map", "--json", "-c", rig])
        floats = [tag for tag in map(json.loads, listed.splitlines()) if tag["type"] == "float32"]
        self.assertGreater(len(floats), 40)
        for tag in floats:
            channel, offset = divmod(tag["address"], 100)
            point = 32 * channel + (offset // 2 if offset < 50 else 16 + (offset - 50) // 2)
            names = [self.client.text(1, 2000 + 30 * channel, 16),
                     self.client.text(1, 3000 + 40 * point, 16)]
            self.assertEqual(tag["name"], ".".join(["oven", *names]))

    def test_link_counters_and_identity(self):
        self.start()
        client = self.client
        self.assertEqual(client.words(1, 1000, 2) + client.words(1, 1004, 4), [1, 0, 1, 7, 0, 20])
        self.assertEqual((client.word(1, 1040), client.long(1, 1042)), (1, 57600))
        self.assertEqual([client.long(1, 1060 + 2 * n) < 3000 for n in range(4)], [0, 1, 1, 0])
        for counter in 1012, 1044, 1046:
            before = client.long(1, counter)
            until(lambda: client.long(1, counter) > before, f"counter {counter}")
        texts = {1100: "mecom:2", 1116: "tec", 1124: "TEC-1122", 1140: "112", 1156: "6.00",
                 1172: "Meerstetter", 1300: "oven", 1350: "rack", 1400: ""}
        self.assertEqual({address: client.text(1, address, 8) for address in texts}, texts)

    def test_the_map_describes_itself(self):
        self.start("writable = tec1.target, stop", "tec1.target.min = 15", "tec1.target.max = 60")
        board, tec1, _, lacking = (self.client.words(1, 2000 + 30 * n, 30) for n in range(4))
        self.assertEqual((to_text(board), board[16:20]), ("board", [0xF, 0, 0b1110, 0b10]))
        self.assertEqual((to_text(tec1), tec1[16:20]), ("tec1", [0x7F, 0xFFF, 0, 0]))
        self.assertEqual(lacking, [0] * 30)

        def point(unit, number):
            words = self.client.words(unit, 3000 + 40 * number, 40)
            return (to_text(words), to_text(words[16:]), words[24], to_float(words[26:]),
                    to_float(words[28:]))

        self.assertEqual(point(1, 48), ("target", "°C", 1 | 2 | 4, 15, 60))
        self.assertEqual(point(1, 49)[:3], ("enable", "", 1 | 2 | 8 | 16))
        self.assertEqual(point(247, 32), ("pressure", "bar", 2, -math.inf, math.inf))
        self.assertEqual(point(247, 48), ("", "", 0, 0, 0))
        self.assertEqual(self.client.text(1, 16000 + 100 * 36, 100),
                         "0=inactive,1=settling,2=stable")
        self.assertTrue(0 < self.client.float(247, 2300 + 2 * 32) < 0.01)

    def test_the_gateway_block(self):
        self.start()
        version = subprocess.check_output([os.environ["SENSORHAL"], "--version"], text=True)
        for unit in 0, 255:
            words = self.client.words(unit, 0, 125)
            self.assertEqual(words[:2] + words[3:8], [1, 0, 0, 2, 3, 3, 1])
            self.assertEqual(words[16:18], [0x47F1, 0x2000])
            self.assertEqual([to_text(words[24:]), to_text(words[32:])], version.split()[:2])
            self.assertEqual(words[40:72], ([0b110] + [0] * 14 + [0x80]) * 2)
        until(lambda: self.client.word(255, 2) != words[2], "the heartbeat")
        self.assertEqual(self.client.long(255, 12) + 1, self.client.long(255, 12))

    def test_each_connection_can_read_why_it_was_refused(self):
        self.start()
        self.assert_outcome(1, floats_pdu(150, 30), 2)
        self.assertEqual(self.client.words(255, 200, 2), [2, 5])
        self.assertIn('tec1.target is not listed under "writable"', self.client.reason())
        self.assertEqual(self.gateway.connect().words(255, 200, 124), [0] * 124)

    def test_device_identification(self):
        self.start()

        def ask(unit, code, first):
            return self.client.ask(unit, bytes([43, 14, code, first]))

        self.assertEqual(ask(1, 1, 0), b"\x2b\x0e\x01\x83\x00\x00\x03"
                         b"\x00\x0bMeerstetter\x01\x08TEC-1122\x02\x046.00")
        self.assertEqual(ask(1, 1, 0x80), ask(1, 1, 0))
        self.assertEqual(list(objects_of(ask(1, 2, 2))), [2, 4, 5, 6])
        self.assertEqual(objects_of(ask(1, 3, 0))[0x80], "112")
        self.assertEqual(objects_of(ask(247, 4, 6)), {6: "inlet"})
        self.assertEqual(objects_of(ask(255, 4, 1)), {1: "sensorhal"})
        self.assertEqual([ask(1, 4, 3), ask(1, 5, 0), ask(9, 1, 0)],
                         [b"\xab\x02", b"\xab\x03", b"\xab\x0a"])
