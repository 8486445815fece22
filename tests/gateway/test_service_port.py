"""The service port: other programs on a line while the gateway polls it."""

import contextlib
import re
import signal
import socket
import threading
import time
from concurrent.futures import ThreadPoolExecutor

from any_pymodbus import PymodbusClient
from gateway import (GOOD, GatewayTest, Refused, bus, device, floats_pdu, side_by_side, until,
                     word_pdu)
from mbpoll import mbpoll
from running import Running, run
from service import ServiceClient, float_payload, mecom_frame, msp_frame, read_payload

load_tests = side_by_side

TEMPERATURE, TARGET = 1000, 3000
ACTION, STOP = 99, 1
SERVICE = "service = 127.0.0.1:0"
READ_ONLY, NO_COMMAND, GIVEN_UP = "+06", "+01", "+03"


class ServiceTest(GatewayTest):
    def start(self, *devices, lines=("timeout = 2s",), poll="20ms", paced=False, **settings):
        """Serves each device as the next unit."""
        self.sim = self.simulate(*devices, paced=paced)
        self.rig = bus(self.sim.port, SERVICE, *lines)
        for unit, spec in enumerate(devices, 1):
            kind, address = spec.split(",")[0].split(":")
            if kind in ("m330", "m1500"):
                address = f"msp:{address}" + (".0xf0.0x40" if kind == "m1500" else "")
                self.rig += device(f"d{unit}", address, unit, poll=poll)
            else:
                self.rig += device(f"d{unit}", f"mecom:{address}", unit,
                                   "writable = tec1.target, stop", poll=poll)
        self.settings = {"allow_service": "127.0.0.1", **settings}
        self.serve(self.rig, online=range(1, len(devices) + 1), **self.settings)
        self.endpoint = self.gateway.announced["service"]["rack"]
        self.port = "tcp://" + self.endpoint
        self.service = self.connect()

    def connect(self, source=None):
        client = ServiceClient(self.endpoint, source)
        self.addCleanup(client.close)
        return client

    def hold_line(self, address=2, delay="1s"):
        """Returns once a slow exchange is in flight."""
        self.sim(f"forget mecom:{address}")
        self.sim(f"fault late mecom:{address} on=?VL count=1 delay={delay}")
        self.connect().send(address, "?VL0BB801")
        until(lambda: self.sim.number(f"count mecom:{address} ?VL"))

    @contextlib.contextmanager
    def watching(self, *units):
        """Fails if a main reading of these units is ever not good meanwhile."""
        master = PymodbusClient(self.gateway.host, self.gateway.port)
        self.addCleanup(master.close)
        done, seen = threading.Event(), []

        def watch():
            while not done.wait(0.01):
                for unit in units:
                    answer = master.read_holding_registers(132, count=1, slave=unit)
                    seen.append(f"{unit}: {answer}" if answer.isError() else answer.registers[0])

        thread = threading.Thread(target=watch)
        thread.start()
        try:
            yield
        finally:
            done.set()
            thread.join()
        self.assertEqual(set(seen), {GOOD})


class Access(ServiceTest):
    def test_it_is_off_by_default(self):
        self.serve(bus(self.simulate("tec:2").port) + device("oven", "mecom:2", 1))
        self.assertEqual(self.gateway.announced["service"], {})

    def test_without_allow_service_only_known_reads_pass(self):
        self.start("tec:2,1000:1=21.5", allow_service="none")
        self.assertEqual(self.service.float(2, TEMPERATURE), 21.5)
        self.assertEqual(self.service.ask(2, float_payload(TARGET, 30)), READ_ONLY)
        for payload in ("?BC00000001", "?BS00", "?SD00", "?LT2", "?TT0", "ES", "RS", "SP", "XY",
                        "?vr03E801", "?VR03E801VS", "?IF010", "?VX0203E801"):
            self.assertEqual(self.service.ask(2, payload), NO_COMMAND, payload)
        self.assertEqual(self.sim.changes("mecom:2"), [])
        self.gateway.await_log(r'127.0.0.1: service on rack: mecom:2 RS: refused: .*allow_service')

    def test_the_command_names_the_key_that_is_missing(self):
        self.start("tec:2", "m330:0x40", allow_service="none")
        for words in ("set", "-a", "mecom:2", "tec1.target", 30), ("do", "-a", "msp:0x40", "zero",
                                                                   "p1", "--yes"):
            result = run(*words, "-p", self.port)
            self.assertEqual(result.returncode, 1, result.stderr)
            self.assertIn("allow_service", result.stderr)

    def test_rights_go_by_the_clients_address_and_follow_a_reload(self):
        self.start("tec:2", allow="127.0.0.1, 127.0.0.2")
        self.assertTrue(self.connect("127.0.0.3").is_closed())
        reader = self.connect("127.0.0.2")
        self.assertEqual(reader.ask(2, float_payload(TARGET, 30)), READ_ONLY)
        self.assertEqual(self.service.ask(2, float_payload(TARGET, 31)), "")
        self.gateway.await_log("service on rack: mecom:2 VS0BB80141F80000: done")
        self.gateway.reload(self.rig, allow="127.0.0.1")
        self.assertTrue(reader.is_closed())
        self.assertEqual(self.service.ask(2, float_payload(TARGET, 32)), READ_ONLY)
        self.assertEqual(self.sim.changes("mecom:2"), ["3000:1=31"])

    def test_a_change_of_rate_is_never_passed_on(self):
        self.start("tec:2")
        hidden = "VS" + mecom_frame(2, 1, "CS00002580")[:-5].decode()
        for payload in "CS00002580", "cs00002580", hidden:
            self.assertEqual(self.service.ask(2, payload), NO_COMMAND)
        self.service.send(255, "CS00002580")
        self.service.float(2, TEMPERATURE)
        self.assertEqual(self.sim.number("count mecom:2 CS"), 0)

    def test_msp_peak_reset_is_a_change(self):
        self.start("m330:0x40", allow_service="none")
        self.assertEqual(self.service.ask_msp(msp_frame(0x40, (4, 0x12, 0)))[8], 0)
        self.assertEqual(self.service.ask_msp(msp_frame(0x40, (4, 0x11, 0)))[8], 0x13)
        self.assertEqual(self.sim.changes("msp:0x40"), [])

    def test_a_read_cannot_carry_another_protocols_change(self):
        self.start("tec:2", "m330:0x40", allow_service="none")
        carrier = msp_frame(0x40, (4, 0x12, 0), mecom_frame(2, 1, "RS"))
        self.assertEqual(self.service.ask_msp(carrier)[8], 0x13)
        self.assertEqual(self.sim.changes("mecom:2"), [])

    def test_a_browser_is_turned_away(self):
        self.start("tec:2")
        self.service.socket.sendall(b"POST / HTTP/1.1\r\n\r\n" + mecom_frame(2, 1, "RS"))
        self.assertTrue(self.service.is_closed())
        self.assertEqual(self.sim.changes("mecom:2"), [])


class Sharing(ServiceTest):
    def test_clients_with_the_same_sequence_numbers_get_their_own_answers(self):
        self.start("tec:2,1000:1=21.5,3000:1=30")
        other = self.connect()
        for _ in range(50):
            self.service.send(2, read_payload(TEMPERATURE))
            other.send(2, read_payload(TARGET))
            self.assertEqual((self.service.receive()[1], other.receive()[1]),
                             ("41AC0000", "41F00000"))

    def test_a_late_answer_reaches_nobody_else(self):
        self.start("m330:0x40,p1=100,p1.unit=25", lines=["timeout = 200ms"], poll="1h")
        self.sim("fault late on=measure count=1 delay=350ms")
        self.service.socket.sendall(msp_frame(0x40, (4, 0x10, 0)))
        until(lambda: self.sim.number("count msp:0x40 faults"))
        self.sim("set msp:0x40 p1 50")
        result = run("msp", "measure", "p1", "-p", self.port, "-a", "msp:0x40")
        self.assertRegex(result.stdout, r"\b50\.0", result.stderr)

    def test_the_guides_example_is_answered_as_the_guide_shows(self):
        self.start("m1500:0x28")
        request = msp_frame(0x28, (4, 0x80, 0), route=bytes.fromhex("058181 28F040"), source=5)
        answer = self.service.ask_msp(request)
        self.assertEqual(answer[:9], bytes.fromhex("40 01 08 28 05 04 80 00 00"))
        self.assertEqual(answer[-6:], bytes.fromhex("28F040 058181"))

    def test_frames_in_pieces_among_noise(self):
        self.start("tec:2,1000:1=21.5")
        frame = mecom_frame(2, 7, read_payload(TEMPERATURE))
        for byte in b"\x80\x00\xff#02 noise\r" + frame:
            self.service.socket.sendall(bytes([byte]))
        self.service.socket.shutdown(socket.SHUT_WR)
        self.assertEqual(self.service.socket.makefile("rb").read(),
                         mecom_frame(2, 7, "41AC0000", "!"))

    def test_address_0_serves_a_lone_device_only(self):
        self.start("tec:2", "m330:0x40")
        self.assertEqual(self.service.ask(0, read_payload(2051)), "00000002")
        self.start("tec:2", "tec:3")
        self.assertEqual(self.service.ask(0, float_payload(TARGET, 30)), GIVEN_UP)
        self.gateway.await_log("2 devices would answer at once")

    def test_a_device_that_the_rig_does_not_name_is_reached(self):
        self.start("tec:2")
        self.sim("add ldd:7")
        self.assertEqual(self.service.ask(7, read_payload(100)), f"{1321:08X}")

    def test_the_fast_rate_is_used_and_kept(self):
        self.start("tec:2,1000:1=21.5", lines=["timeout = 2s", "fast_baud = 1000000"])
        until(lambda: self.sim.number("get mecom:2 baud") == 1000000)
        self.assertEqual(self.service.float(2, TEMPERATURE), 21.5)

    def test_a_long_array_comes_whole_in_shorter_pages(self):
        self.start("tec:2,extras=on")
        self.sim("set mecom:2 60012 " + " ".join(map(str, range(150))))
        result = run("mecom", "get", "60012", "-p", self.port, "-a", "mecom:2")
        self.assertIn(" ".join(map(str, range(150))), result.stdout, result.stderr)

    def test_silent_addresses_and_floods_of_stops_take_nobody_offline(self):
        self.start("tec:2", "tec:3", "tec:4", "tec:5", lines=["timeout = 2s"], poll="600ms")
        with self.watching(1, 2, 3, 4):
            for payload in read_payload(100), "ES":
                self.connect().send(9, *[payload] * 4)
            reads = self.sim.number("count mecom:3 ?VX")
            until(lambda: self.sim.number("count mecom:3 ?VX") > reads + 3)

    def test_a_reload_keeps_the_clients_and_loses_no_frame(self):
        self.start("tec:2")
        for value in range(20, 40):
            if value % 4 == 0:
                self.gateway.process.send_signal(signal.SIGHUP)
            self.assertEqual(self.service.ask(2, float_payload(TARGET, value)), "")
        self.gateway.await_log("reloaded")
        self.assertEqual(self.sim.changes("mecom:2"), [f"3000:1={n}" for n in range(20, 40)])

    def test_a_reload_onto_another_line_or_none_ends_the_connections(self):
        self.start("tec:2")
        self.service.float(2, TEMPERATURE)
        other = self.simulate("tec:2,1000:1=42")
        moved = bus(other.port, f"service = {self.endpoint}") + device("oven", "mecom:2", 1)
        self.gateway.reload(moved)
        self.assertTrue(self.service.is_closed())
        client = self.connect()
        self.assertEqual(client.float(2, TEMPERATURE), 42)
        self.gateway.reload(bus(other.port) + device("oven", "mecom:2", 1))
        self.assertTrue(client.is_closed())

    def test_a_reload_to_a_port_that_is_taken_changes_nothing(self):
        self.start("tec:2,1000:1=21.5")
        with socket.create_server(("127.0.0.1", 0)) as taken:
            rig = self.rig.replace(SERVICE, f"service = 127.0.0.1:{taken.getsockname()[1]}")
            self.assertIn("cannot listen", self.gateway.reload(rig))
        self.assertEqual(self.connect().float(2, TEMPERATURE), 21.5)


class Changes(ServiceTest):
    def assert_never_good(self, unit, address, old, new):
        def is_new():
            with contextlib.suppress(Refused):
                value = round(self.client.float(unit, address), 2)
                self.assertNotEqual(value, old)
                return value == new
        until(is_new)

    def test_no_old_value_or_limit_is_served(self):
        self.start("tec:2,3000:1=20", poll="1h")
        self.assert_written(1, floats_pdu(150, 60))
        self.assertEqual(self.service.ask(2, float_payload(TARGET, 30)), "")
        self.assert_never_good(1, 150, 60, 30)
        self.assertEqual(mbpoll(self.gateway, 1, 150, kind="float"), [30])
        self.sim("forget mecom:2")
        self.assert_written(1, floats_pdu(150, 60))
        self.assertEqual(self.sim.number("count mecom:2 ?VM"), 1, "the limits are asked for anew")

    def test_a_new_unit_does_not_change_what_a_register_means(self):
        self.start("m330:0x40,p1=100,p1.unit=25")
        result = run("msp", "unit", "p1", "bar", "-p", self.port, "-a", "msp:0x40")
        self.assertEqual(result.returncode, 0, result.stderr)
        self.assert_never_good(1, 100, 1, 100)

    def test_a_broadcast_outlasts_its_connection(self):
        self.start("tec:2,3000:1=20", "tec:3,3000:1=20", poll="1h")
        self.hold_line(delay="300ms")
        self.service.send(255, float_payload(TARGET, 30))
        self.service.close()
        until(lambda: self.sim.changes("mecom:3") == ["3000:1=30"])
        self.assert_never_good(2, 150, None, 30)

    def test_a_change_is_withdrawn_with_its_connection(self):
        self.start("tec:2", poll="1h")
        self.hold_line()
        self.service.send(2, float_payload(TARGET, 30))
        self.service.close()
        self.gateway.await_log("not sent: its connection ended")
        self.connect().float(2, TEMPERATURE)
        self.assertEqual(self.sim.changes("mecom:2"), [])

    def test_a_repeat_that_waits_is_sent_once(self):
        self.start("tec:2", poll="1h")
        self.hold_line()
        self.service.send(2, "SP")
        self.service.socket.sendall(mecom_frame(2, 1, "SP"))
        self.assertEqual(self.service.receive(), (1, ""))
        self.service.float(2, TEMPERATURE)
        self.assertEqual(self.sim.number("count mecom:2 SP"), 1)

    def test_a_frame_that_undoes_the_one_before_is_no_repeat(self):
        self.start("ldd:2", poll="1h")
        self.hold_line(delay="200ms")
        frames = [mecom_frame(2, 1, f"VS083401{enable:08X}") for enable in (0, 1, 0)]
        self.service.socket.sendall(b"".join(frames) + mecom_frame(2, 2, "?IF"))
        with self.service.socket.makefile(newline="\r") as answers:
            until(lambda: answers.readline().startswith("!020002"))
        self.assertEqual(self.sim.changes("mecom:2"), ["2100:1=0", "2100:1=1", "2100:1=0"])

    def test_endless_modbus_writes_leave_frames_a_turn(self):
        self.start("tec:2,delay=20ms", "tec:3,delay=20ms", poll="1h")
        done = threading.Event()

        def scan(client, unit):
            while not done.is_set():
                client.outcome(unit, floats_pdu(150, 30))

        with ThreadPoolExecutor() as pool:
            try:
                for unit in 1, 2, 1, 2:
                    pool.submit(scan, self.gateway.connect(), unit)
                until(lambda: self.sim.number("count mecom:3 VS") > 2)
                answers = [self.service.ask(2, read_payload(TEMPERATURE)) for _ in range(5)]
            finally:
                done.set()
        self.assertNotIn(GIVEN_UP, answers)

    def test_time_in_the_socket_counts_against_the_deadline(self):
        self.start("tec:2")
        self.service.float(2, TEMPERATURE)
        self.gateway.process.send_signal(signal.SIGSTOP)
        until(lambda: " T " in self.gateway.proc("stat").read_text())
        self.service.send(2, float_payload(TARGET, 30))
        time.sleep(2.2)
        self.gateway.process.send_signal(signal.SIGCONT)
        self.assertEqual(self.service.receive()[1], GIVEN_UP)
        self.assertEqual(self.sim.changes("mecom:2"), [])

    def test_a_modbus_stop_overtakes_waiting_frames(self):
        self.start("tec:2", poll="1h")
        self.hold_line()
        self.service.send(2, "VS07DA0100000001", "RS")
        self.assert_written(1, word_pdu(ACTION, STOP))
        self.assertEqual([self.service.receive()[1] for _ in range(2)], [GIVEN_UP] * 2)
        self.assertEqual(self.sim.changes("mecom:2"), ["ES"])

    def test_an_emergency_stop_overtakes_writes_and_frames(self):
        self.start("tec:2", poll="1h")
        self.hold_line()
        self.client.send(1, floats_pdu(150, 30))
        self.service.send(2, float_payload(TARGET, 31), "ES")
        self.assertEqual(dict(self.service.receive() for _ in range(2)), {1: GIVEN_UP, 2: ""})
        self.assertNotEqual(self.client.outcomes(1), [0])
        self.assertEqual(self.service.ask(2, float_payload(TARGET, 32)), "")
        self.assertEqual(self.sim.changes("mecom:2"), ["ES", "3000:1=32"])

    def test_stops_for_an_unknown_address_do_not_hold_up_one_for_the_rig(self):
        self.start("tec:2", poll="1h")
        self.sim("add tec:9")
        self.sim("journal on")
        self.hold_line()
        self.service.send(9, "ES")
        self.service.send(2, "ES")
        self.assertEqual(dict(self.service.receive() for _ in range(2)), {1: "", 2: ""})
        self.assertEqual(re.findall(r"(mecom:\d+) [^;]* ES", self.sim("journal")),
                         ["mecom:2", "mecom:9"])

    def test_a_stop_outlasts_a_reset_from_here(self):
        self.start("tec:2,restart-time=300ms", lines=[])
        self.assertEqual(self.service.ask(2, "RS"), "")
        self.client.outcome(1, word_pdu(ACTION, STOP))
        until(lambda: self.sim.number("count mecom:2 reboots") and
              self.sim.number("get mecom:2 104:1") == 3)

    def test_no_change_reaches_two_devices_at_one_address(self):
        self.start("tec:2")
        self.sim("add tec:2,serial=7,delay=20ms")
        self.client.await_link(1, 3)
        self.assertEqual(self.service.ask(2, float_payload(TARGET, 30)), GIVEN_UP)


class WhileThePlantRuns(ServiceTest):
    """At the speed of the wire, and with the command's own timeout."""

    def start_plant(self):
        self.start("tec:2", "ldd:3", "m330:0x40,p1=0,p1.unit=25,p1.range=400,p1.error=3",
                   lines=["timeout = 500ms"], poll="700ms", paced=True)

    def test_a_backup(self):
        self.start_plant()
        file = self.gateway.rig.with_name("backup")
        with self.watching(1, 3):
            result = run("mecom", "backup", file, "-p", self.port, "-a", "mecom:2")
        self.assertEqual(result.returncode, 0, result.stderr)
        self.gateway.stop()
        result = run("mecom", "diff", file, "-p", self.sim.port, "-a", "mecom:2")
        self.assertEqual(result.returncode, 0, result.stdout + result.stderr)

    def test_a_recalibration(self):
        self.start_plant()
        words = "msp", "recal", "p1", "-p", self.port, "-a", "msp:0x40"
        with self.watching(1), Running(*words, terminal=(24, 80)) as recal:
            recal.expect(r"\[y/N\] ")
            recal.type("y\n")
            for number, value in enumerate([0, 200, 400], 1):
                recal.expect(f"Point {number} of 3")
                self.sim(f"set msp:0x40 p1 {value}")
                recal.expect(r"Applied \[.*?\]: ")
                recal.type("\n")
            recal.expect(r"(?s)to be stored.*\[y/N\] ")
            recal.type("y\n")
            recal.expect(r"(?s)Check of point 3.*Applied \[.*?\]: ")
            recal.type("q\n")
            self.assertEqual(recal.finish(), 0, recal.output)
        until(lambda: self.client.word(3, 132) == GOOD and self.client.float(3, 100) > 399)
        self.assertAlmostEqual(self.client.float(3, 100), 400, places=2)

    def test_the_command_waits_for_its_turn(self):
        self.start("tec:2", poll="1h")
        self.sim("fault late on=SP count=1 delay=600ms")
        result = run("do", "save", "-p", self.port, "-a", "mecom:2")
        self.assertEqual(result.returncode, 0, result.stderr)
