"""Running as a service: start, reload, stop, and what systemd is told."""

import os
import re
import shutil
import signal
import socket
import subprocess
import tempfile
import threading
import unittest
from pathlib import Path

from gateway import (DEADLINE, GOOD, Client, GatewayTest, bus, device, floats_pdu, read_pdu,
                     side_by_side, until, word_pdu, words_pdu)

load_tests = side_by_side


class ServiceTest(GatewayTest):
    def rig(self, *oven, writable="tec1.*, stop"):
        return (bus(self.sim.port, "timeout = 5s")
                + device("oven", "mecom:2", 1, f"writable = {writable}", *oven, poll="1s"))

    def start(self, *more_devices, **settings):
        self.sim = self.simulate("tec:2", *more_devices)
        self.serve(self.rig(), online=[1], **settings)

    def begin_slow_write(self):
        self.sim("fault late mecom:2 on=VS count=1 delay=500ms")
        self.client.send(1, floats_pdu(150, 30))
        until(lambda: self.sim.changes("mecom:2"), "the write")


class StartAndStop(ServiceTest):
    def test_what_keeps_it_from_starting_is_named(self):
        self.start()
        taken = f"127.0.0.1:{self.gateway.port}"
        for text, arguments, status, message in [
            ("", [], 2, "-c RIG"),
            ("", ["-c", f"{self.gateway.rig}.missing"], 2, "rig.ini.missing"),
            ("speed = 3", ["-c", self.gateway.rig], 2, "rig.ini:"),
            ("", ["-c", self.gateway.rig], 3, f"cannot listen on {taken}: Address already in use"),
        ]:
            self.gateway.write_rig(self.rig(text), listen=taken)
            result = subprocess.run([os.environ["SENSORHAL"], "serve", *arguments], text=True,
                                    capture_output=True, timeout=DEADLINE)
            self.assertEqual((result.returncode, result.stdout), (status, ""))
            self.assertIn(message, result.stderr)

    def test_sigterm_answers_the_write_in_progress_and_changes_nothing_else(self):
        self.start()
        self.begin_slow_write()
        waiting = self.gateway.connect()
        waiting.word(255, 0)
        waiting.send(1, word_pdu(198, 1))
        self.assertEqual(self.gateway.stop(), 0)
        self.assertEqual((self.client.outcomes(1), waiting.outcomes(1)), ([0], [6]))
        self.assertEqual(self.sim.changes("mecom:2"), ["3000:1=30"])

    def test_systemd_hears_of_readiness_reloads_the_watchdog_and_the_end(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        for name in os.path.join(folder.name, "notify"), f"@{folder.name}":
            with self.subTest(name), socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager:
                manager.bind(re.sub("^@", "\0", name))
                manager.settimeout(DEADLINE)
                messages = iter(lambda: manager.recv(100).split()[0], None)
                self.start(popen={"env": {**os.environ, "NOTIFY_SOCKET": name,
                                          "WATCHDOG_USEC": "600000"}})
                self.assertEqual([next(messages) for _ in range(3)],
                                 [b"READY=1", b"WATCHDOG=1", b"WATCHDOG=1"])
                self.gateway.reload()
                self.gateway.stop()
                news = (message for message in messages if message != b"WATCHDOG=1")
                self.assertEqual([next(news) for _ in range(3)],
                                 [b"RELOADING=1", b"READY=1", b"STOPPING=1"])

    def test_the_watchdog_is_not_fed_while_a_line_is_stuck(self):
        with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager:
            manager.bind("")
            name = "@" + manager.getsockname()[1:].decode()
            self.start(popen={"env": {**os.environ, "NOTIFY_SOCKET": name,
                                      "WATCHDOG_USEC": "150000"}})
            self.begin_slow_write()
            self.gateway.await_log("the watchdog is not being fed")

    def test_it_arms_the_devices_watchdog_and_puts_the_baud_rate_back(self):
        self.sim = self.simulate("tec:2")
        self.serve(bus(self.sim.port, "fast_baud = 1000000", "timeout = 5s")
                   + device("oven", "mecom:2", 1, "watchdog = 30s"), online=[1])
        until(lambda: self.sim.number("get mecom:2 baud") == 1000000, "the fast rate")
        self.assertEqual(self.sim.number("get mecom:2 2060"), 30)
        self.assertEqual(self.gateway.stop(), 0)
        self.assertEqual(self.sim.number("get mecom:2 baud"), 57600)

    def test_what_has_no_effect_in_the_rig_file_is_pointed_out(self):
        self.sim = self.simulate("tec:2", "m330:0x40")
        self.serve(bus(self.sim.port, "fast_baud = 1000000") + device("inlet", "msp:0x40", 2)
                   + device("oven", "mecom:2", 1).replace("unit = 1", ""))
        self.gateway.await_log("warning: .*fast_baud")
        self.gateway.await_log("oven has no unit")
        self.assertEqual(self.client.word(255, 5), 1)

    @unittest.skipUnless(shutil.which("systemd-analyze"), "systemd is not installed")
    def test_systemd_finds_no_fault_in_the_unit(self):
        built = Path(os.environ["TOP_BUILDDIR"], "tools/gateway/sensorhal.service").read_text()
        self.assertRegex(built, r"(?m)^ExecStart=/\S*/sensorhal serve -c /\S*/rig.ini$")
        self.assertIn("\nDynamicUser=yes\n", built)
        with tempfile.TemporaryDirectory() as folder:
            unit = Path(folder, "sensorhal.service")
            unit.write_text(re.sub(r"(?m)^(Exec\w+=)/\S+", r"\1/bin/sh", built))
            result = subprocess.run(["systemd-analyze", "verify", "--man=no", unit], text=True,
                                    capture_output=True, timeout=DEADLINE)
        self.assertNotIn("sensorhal.service", result.stderr)


class Reload(ServiceTest):
    def test_clients_stay_and_get_the_new_rig(self):
        self.start("m330:0x40")
        revision = self.gateway.connect().long(1, 1002)
        rig = self.rig("tec1.target.max = 28", writable="tec1.target")
        self.assertIn("reloaded", self.gateway.reload(rig + device("inlet", "msp:0x40", 2)))
        self.assert_outcome(1, floats_pdu(150, 30), 3)
        self.assert_outcome(1, word_pdu(198, 1), 2)
        self.assert_written(1, floats_pdu(150, 27))
        self.assertNotEqual(self.client.long(1, 1002), revision)
        self.client.await_link(2)

        self.gateway.reload(rig)
        self.assert_outcome(2, read_pdu(100, 2), 0x0A)
        self.assertEqual(self.client.long(255, 10), 2)
        self.assertEqual(self.sim("changes all"), "mecom:2 3000:1=27")

    def test_connected_clients_get_the_new_access_rules(self):
        self.start()
        demoted, banned = (self.gateway.connect(f"127.0.0.{n}") for n in (2, 3))
        self.assert_written(1, floats_pdu(150, 30), banned)
        self.gateway.reload(self.rig(), allow="127.0.0.1, 127.0.0.2", allow_write="127.0.0.1")
        self.assertTrue(banned.is_closed())
        self.assert_outcome(1, floats_pdu(150, 31), 1, demoted)
        self.assert_written(1, floats_pdu(150, 32))

    def test_a_wrong_file_or_a_taken_port_keeps_the_old_rig(self):
        self.start()
        self.assertRegex(self.gateway.reload(self.rig("tec1.target.mx = 20")),
                         r"keeping the old rig: .*rig.ini:\d+")
        with socket.create_server(("127.0.0.1", 0)) as taken:
            verdict = self.gateway.reload(self.rig(writable="stop"),
                                          listen=f"127.0.0.1:{taken.getsockname()[1]}")
        self.assertIn("Address already in use", verdict)
        with socket.create_server(("127.0.0.2", self.gateway.port)):
            verdict = self.gateway.reload(self.rig(), listen=f"127.0.0.2:{self.gateway.port}")
        self.assertIn("Address already in use", verdict)
        self.gateway.rig.unlink()
        self.assertIn("keeping the old rig", self.gateway.reload())
        self.assert_written(1, floats_pdu(150, 30), self.gateway.connect())
        self.assertEqual(self.client.long(1, 1010), 1)

    def test_a_changed_listen_address_is_applied(self):
        self.start()
        self.assertTrue(self.gateway.reload().endswith(f"127.0.0.1:{self.gateway.port}"))
        verdict = self.gateway.reload(self.rig(), listen="127.0.0.2:0")
        moved = Client("127.0.0.2", int(verdict.rpartition(":")[2]))
        self.addCleanup(moved.close)
        self.assertEqual(moved.word(255, 7), 2)
        self.assertFalse(re.search(rf"0100007F:{self.gateway.port:04X} \S+ 0A",
                                   Path("/proc/net/tcp").read_text()))

    def test_reads_and_writes_go_on_through_reloads_and_nothing_is_left_over(self):
        self.start()
        descriptors = self.gateway.descriptors()
        self.sim("set mecom:2 delay 2ms")
        reloads = threading.Thread(target=lambda: [self.gateway.reload() for _ in range(5)])
        written = []
        reloads.start()
        self.addCleanup(reloads.join)
        reader = self.gateway.connect()
        while reloads.is_alive():
            written.append(20 + len(written) % 16)
            self.client.send(1, floats_pdu(150, written[-1]))
            for _ in range(20):
                block = reader.words(1, 100, 100)
                self.assertEqual((block[32], block[82], block[98]), (GOOD, GOOD, 0))
            self.assertEqual(self.client.outcomes(1), [0])
            self.assertEqual(self.client.float(1, 150), written[-1])
        self.assertEqual(self.client.long(255, 10), 5)
        self.assertEqual(self.sim.changes("mecom:2"), [f"3000:1={value}" for value in written])
        self.assertEqual(self.gateway.descriptors(), descriptors + 1)

    def test_a_unit_that_now_means_another_device_never_shows_the_old_one(self):
        self.start("tec:3")
        self.sim("mute mecom:3")
        self.gateway.reload(self.rig().replace("mecom:2", "mecom:3").replace("5s", "200ms"))
        self.assert_outcome(1, read_pdu(100, 2), 0x0B)

    def test_a_write_that_waited_for_the_reload_is_judged_by_the_new_rig(self):
        self.start()
        self.begin_slow_write()
        self.gateway.write_rig(self.rig(writable="tec1.target"))
        self.gateway.process.send_signal(signal.SIGHUP)
        self.client.send(1, word_pdu(198, 1))
        self.assertEqual(self.client.outcomes(2), [0, 2])
        self.assertEqual(self.sim.changes("mecom:2"), ["3000:1=30"])

    def test_a_write_that_waited_for_the_reload_is_not_sent_if_it_now_means_something_else(self):
        for old, new, settings in [("mecom:2", "mecom:3", {}), ("", "", {"word_order": "little"}),
                                   ("poll", "tec1.target.unit = °F\npoll", {})]:
            with self.subTest(new or settings):
                self.start("tec:3,delay=1ms")
                self.begin_slow_write()
                self.gateway.write_rig(self.rig().replace(old, new), **settings)
                self.gateway.process.send_signal(signal.SIGHUP)
                self.client.send(1, words_pdu(150, 0x4220, 0x4221))
                self.assertEqual(self.client.outcomes(2), [0, 6])
                self.assertEqual(self.sim("changes all"), "mecom:2 3000:1=30")

    def test_a_write_that_follows_a_read_of_the_revision_goes_by_that_rig_or_not_at_all(self):
        self.start()
        polling, stopping = self.gateway.connect(), self.gateway.connect()
        for client, count in (self.client, 2), (polling, 3), (stopping, 2):
            client.words(1, 1002, count)
        self.gateway.reload()
        self.assert_outcome(1, floats_pdu(150, 30), 6)
        self.client.long(1, 1002)
        self.assert_written(1, floats_pdu(150, 31))
        self.assert_written(1, floats_pdu(150, 32), polling)
        self.assert_written(1, word_pdu(99, 1), stopping)
        self.assertEqual(self.sim.changes("mecom:2"), ["3000:1=31", "3000:1=32", "ES"])

    def test_a_lowered_client_limit_holds_from_the_next_connection(self):
        self.start()
        for _ in range(4):
            self.gateway.connect().word(255, 0)
        self.gateway.reload(self.rig(), max_clients=2)
        self.assertEqual(self.gateway.connect().word(255, 7), 2)

    def test_sigterm_during_a_reload(self):
        self.start()
        self.begin_slow_write()
        self.gateway.process.send_signal(signal.SIGHUP)
        self.assertEqual(self.gateway.stop(), 0)
        self.assertEqual(self.client.outcomes(1), [0])
