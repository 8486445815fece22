"""A second command on a port that watch, log or wait has."""

import contextlib
import json
import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
import unittest
from pathlib import Path

from gateway import bus, device, side_by_side, until
from running import Running, run
from service import mecom_frame
from simulator import Simulator

load_tests = side_by_side
NOBODY = 65534
HOLDERS = {
    "watch": ["watch", "--json", "-i", "20ms", "tec1.target"],
    "log": ["log", "-i", "20ms", "tec1.target"],
    "wait": ["wait", "tec1.target", "77"],
}


def lent_names():
    return re.findall(r"@(sensorhal/\S+)", Path("/proc/net/unix").read_text())


def names_lent_by(process):
    links = set()
    for descriptor in Path(f"/proc/{process.pid}/fd").iterdir():
        with contextlib.suppress(FileNotFoundError):
            links.add(os.readlink(descriptor))
    listening = r" 00010000 \S+ \S+ +(\d+) @(sensorhal/\S+)"  # Not only bound.
    sockets = re.findall(listening, Path("/proc/net/unix").read_text())
    return [name for inode, name in sockets if f"socket:[{inode}]" in links]


class Lending(unittest.TestCase):
    answer_timeout = "2s"

    def setUp(self):
        self.simulate()

    def simulate(self, **options):
        self.sim = Simulator("tec:2,3000:1=20", "ldd:3,2100:1=1", "m330:0x40", **options)
        self.addCleanup(self.sim.close)

    def on(self, address="mecom:2"):
        return ["-p", self.sim.port, "-a", address, "--answer-timeout", self.answer_timeout]

    def name(self):
        if self.sim.port.startswith("tcp:"):
            return f"sensorhal/{os.geteuid()}/{self.sim.port.rpartition(':')[2]}/127.0.0.1"
        node = os.stat(self.sim.port)
        return f"sensorhal/{node.st_dev:x}:{node.st_ino:x}"

    def await_lending(self, process):
        """Another test's holder may still have the name, from a port that had these numbers."""
        until(lambda: self.name() in names_lent_by(process), "the port to be lent")

    def hold(self, kind="watch"):
        holder = Running(*HOLDERS[kind], *self.on())
        self.addCleanup(holder.__exit__)
        self.await_lending(holder.process)
        return holder

    def start(self, *words, address="mecom:2"):
        command = Running(*words, *self.on(address))
        self.addCleanup(command.__exit__)
        return command

    def succeed(self, *words, address="mecom:2"):
        result = run(*words, *self.on(address))
        self.assertEqual((result.returncode, result.stderr), (0, ""))
        return result.stdout

    def test_each_holder_lends_its_port_and_sees_the_change(self):
        for kind in HOLDERS:
            with self.subTest(kind):
                self.simulate()
                holder = self.hold(kind)
                self.succeed("set", "tec1.target", 77)
                holder.expect(r"\b77\b(?![\d.]*Z)")
                self.assertEqual(self.sim.changes("mecom:2"), ["3000:1=77"])

    def test_devices_that_the_holder_does_not_poll(self):
        self.hold()
        self.assertIn("kPa", self.succeed("get", "p1.pressure", address="msp:0x40"))
        self.succeed("do", "stop", address="mecom:3")
        self.assertEqual(self.sim.number("get mecom:3 2100:1"), 0)

    def test_the_holder_shows_no_old_value_as_good(self):
        self.sim("set mecom:2 delay 20ms")
        holder = self.hold()
        self.succeed("set", "tec1.target", 77)
        holder.expect(r'"value":77')
        rows = [json.loads(line) for line in holder.output.split("\n")[:-1]]
        first = next(i for i, row in enumerate(rows) if row["value"] != 20)
        self.assertEqual(rows[first]["quality"], "offline")
        self.assertNotIn(20, [row["value"] for row in rows[first:]])

    def test_a_stop_overtakes_another_commands_write(self):
        self.hold()
        self.sim("fault lose on=?VM count=2")
        writer = self.start("set", "tec1.target", 77)
        until(lambda: self.sim.number("count mecom:2 faults"))
        writer.process.send_signal(signal.SIGSTOP)
        self.succeed("do", "stop")
        writer.process.send_signal(signal.SIGCONT)
        self.assertEqual(writer.finish(), 1)
        self.assertIn("a stop came first", writer.errors)
        self.assertEqual(set(self.sim.changes("mecom:2")), {"ES"})

    def test_a_silent_device_is_named_as_usual(self):
        holder = Running(*HOLDERS["watch"], "-p", self.sim.port, "-a", "mecom:2")
        self.addCleanup(holder.__exit__)
        holder.expect("good")
        result = run("get", "-p", self.sim.port, "-a", "mecom:9")
        self.assertEqual(result.returncode, 3)
        self.assertIn("no answer from mecom:9", result.stderr)

    def test_a_borrower_takes_the_port_when_the_holder_goes(self):
        for end in signal.SIGINT, signal.SIGKILL:
            with self.subTest(end):
                self.simulate()
                holder = self.hold()
                second = self.start(*HOLDERS["watch"])
                second.expect('"value":20')
                holder.finish(end)
                self.await_lending(second.process)
                self.succeed("set", "tec1.target", 77)
                second.expect('"value":77')
                self.assertEqual(second.finish(signal.SIGINT), 0)

    def lose_the_holder_during(self, *words, fault, kind="late", address="mecom:3"):
        """The holder polls another device, so the late answer is the borrower's."""
        self.simulate()
        holder = self.hold()
        self.sim(f"fault {kind} {address} {fault} count=1 delay=500ms")
        command = self.start(*words, address=address)
        until(lambda: self.sim.number(f"count {address} faults"))
        holder.finish(signal.SIGKILL)
        return command

    def test_a_stop_outlasts_the_holder_at_each_of_its_requests(self):
        for skip in range(7):
            with self.subTest(skip):
                stop = self.lose_the_holder_during("do", "stop", fault=f"skip={skip}")
                self.assertEqual((stop.finish(), stop.errors), (0, ""))
                self.assertEqual(self.sim.number("get mecom:3 2100:1"), 0)

    def test_a_backup_outlasts_the_holder(self):
        with tempfile.TemporaryDirectory() as folder:
            backup = self.lose_the_holder_during("mecom", "backup", Path(folder, "laser.txt"),
                                                 fault="skip=60")
            self.assertEqual(backup.finish(), 0, backup.errors)

    def test_a_write_is_not_sent_again_when_the_holder_goes(self):
        self.answer_timeout = "60s"  # So the write is still under way, however slow this test is.
        writer = self.lose_the_holder_during("set", "laser.enable", "on", fault="on=VS",
                                             kind="lose")
        self.assertEqual(writer.finish(), 3)
        self.assertIn("its outcome is unknown", writer.errors)
        self.assertEqual(self.sim.changes("mecom:3"), ["2100:1=1"])

    def test_a_killed_borrower_leaves_the_holder_running(self):
        holder = self.hold()
        second = self.start(*HOLDERS["watch"])
        second.expect('"value":20')
        second.finish(signal.SIGKILL)
        self.sim("set mecom:2 3000:1 77")
        holder.expect('"value":77')

    def test_a_paused_holder_is_named_and_sends_nothing_late(self):
        holder = self.hold()
        holder.process.send_signal(signal.SIGSTOP)
        result = run("set", "tec1.target", 77, *self.on())
        self.assertEqual(result.returncode, 3)
        self.assertIn(f"(process {holder.process.pid}) does not reply", result.stderr)
        holder.process.send_signal(signal.SIGCONT)
        self.succeed("get", "tec1.target")
        self.assertEqual(self.sim.changes("mecom:2"), [])

    def test_a_read_that_expires_at_a_paused_holder_does_not_blame_the_device(self):
        holder = self.hold()
        holder.process.send_signal(signal.SIGSTOP)
        with Running("get", "tec1.target", "--trace", "-p", self.sim.port, "-a", "mecom:2",
                     "--answer-timeout", "60s", terminal=(24, 200)) as get:
            get.expect("#02")
            time.sleep(2.1)
            holder.process.send_signal(signal.SIGCONT)
            self.assertEqual(get.finish(), 1, get.output)
        self.assertRegex(get.output, "has the port did not send the request.*waited too long")
        self.assertNotIn("the device reports", get.output)

    def test_a_stop_outlasts_a_holder_that_is_paused_and_then_killed(self):
        holder = self.hold()
        holder.process.send_signal(signal.SIGSTOP)
        names = lent_names().count(self.name())
        rig = Path(self.sim.port).with_name("rig.ini")
        rig.write_text(bus(self.sim.port, "timeout = 2s") + device("oven", "mecom:2", 1))
        stop = Running("do", "stop", "-c", rig, "-d", "oven")
        self.addCleanup(stop.__exit__)
        until(lambda: lent_names().count(self.name()) > names, "its connection")
        time.sleep(2)
        holder.finish(signal.SIGKILL)
        self.assertEqual(stop.finish(), 0, stop.errors)
        self.assertEqual(self.sim.changes("mecom:2"), ["ES"])

    def test_a_stop_waits_for_a_paused_holder_and_none_of_its_frames_expires(self):
        holder = self.hold()
        holder.process.send_signal(signal.SIGSTOP)
        with Running("do", "stop", "--trace", *self.on("mecom:3"), terminal=(24, 80)) as stop:
            stop.expect("does not reply.*the stop keeps trying")
            stop.expect(r"#03")
            time.sleep(2.1)
            holder.process.send_signal(signal.SIGCONT)
            self.assertEqual(stop.finish(), 0, stop.output)
        self.assertNotRegex(stop.output, r"!03....\+03")
        self.assertEqual(self.sim.number("get mecom:3 2100:1"), 0)

    def test_a_stop_waits_for_a_holder_that_does_not_lend_yet(self):
        self.sim("mute mecom:2")
        self.answer_timeout = "60s"
        holder = Running(*HOLDERS["watch"], *self.on(), "--trace", terminal=(24, 80))
        self.addCleanup(holder.__exit__)
        holder.expect("#02")
        with Running("do", "stop", *self.on("mecom:3"), terminal=(24, 80)) as stop:
            stop.expect("does not lend it yet.*the stop keeps trying")
            holder.finish(signal.SIGKILL)
            self.assertEqual(stop.finish(), 0, stop.output)
        self.assertEqual(self.sim.number("get mecom:3 2100:1"), 0)

    def keep_port_without_lending(self):
        """A reset that waits for a device which stays away, and is paused so that it waits on."""
        self.sim("set mecom:2 restart-time 3600s")
        reset = self.start("do", "reset")
        until(lambda: self.sim.changes("mecom:2") == ["RS"])
        reset.process.send_signal(signal.SIGSTOP)
        return reset

    def test_a_stop_waits_for_a_command_that_does_not_lend(self):
        reset = self.keep_port_without_lending()
        rig = Path(self.sim.port).with_name("rig.ini")
        rig.write_text(bus(self.sim.port, "timeout = 2s") + device("laser", "mecom:3", 1))
        with (Running("do", "stop", *self.on("mecom:3"), terminal=(24, 80)) as by_port,
              Running("do", "stop", "-c", rig, terminal=(24, 80)) as by_rig):
            for stop in by_port, by_rig:
                stop.expect(rf"\(process {reset.process.pid}\); the stop keeps trying")
            self.assertEqual(run("set", "laser.enable", "on", *self.on("mecom:3")).returncode, 3)
            reset.finish(signal.SIGKILL)
            for stop in by_port, by_rig:
                self.assertEqual(stop.finish(), 0, stop.output)
        self.assertEqual(self.sim.number("get mecom:3 2100:1"), 0)
        self.assertNotIn("2100:1=1", self.sim.changes("mecom:3"))

    def test_an_adapter_that_comes_back_is_lent_again(self):
        holder = self.hold()
        self.sim("unplug")
        self.sim("replug")
        self.await_lending(holder.process)
        self.succeed("set", "tec1.target", 77)

    def test_a_holder_lends_the_port_that_it_has_and_not_where_its_link_leads_now(self):
        holder = self.hold()
        first, first_port = self.sim, os.path.realpath(self.sim.port)
        self.simulate()
        os.symlink(os.path.realpath(self.sim.port), f"{first.port}.new")
        os.replace(f"{first.port}.new", first.port)
        holder.expect(r"(.*\n){40}")
        self.succeed("set", "tec1.target", 77)
        run("set", "tec1.target", 66, "-p", first_port, *self.on()[2:])
        self.assertEqual(first.changes("mecom:2"), ["3000:1=66"])
        self.assertEqual(self.sim.changes("mecom:2"), ["3000:1=77"])

    def test_nothing_is_borrowed_from_one_who_has_the_name_but_not_the_port(self):
        with socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET) as stale:
            until(lambda: self.name() not in lent_names())
            stale.bind(f"\0{self.name()}")
            stale.listen()
            self.succeed("set", "tec1.target", 77)
        self.assertEqual(self.sim.changes("mecom:2"), ["3000:1=77"])

    def test_a_serial_servers_one_client_is_not_thrown_out(self):
        self.simulate(tcp=True)
        holder = self.hold()
        self.succeed("set", "tec1.target", 77)
        holder.expect('"value":77')
        self.assertEqual((holder.finish(signal.SIGINT), holder.errors), (0, ""))

    def test_probe_does_not_borrow(self):
        holder = self.hold()
        result = run("probe", self.sim.port)
        self.assertIn(f'"sensorhal watch" (process {holder.process.pid})', result.stderr)

    @unittest.skipUnless(os.geteuid() == 0, "only root can be another user")
    def test_another_user_is_kept_out_and_root_is_not(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        os.chmod(folder.name, 0o755)
        command = shutil.copy(os.environ["SENSORHAL"], folder.name)
        port = os.path.realpath(self.sim.port)
        os.chmod(port, 0o666)
        words = ["-p", port, "-a", "mecom:2"]
        holder = subprocess.Popen([command, *HOLDERS["wait"], *words], user=NOBODY, cwd="/",
                                  stdout=subprocess.DEVNULL)
        self.addCleanup(holder.wait)
        self.addCleanup(holder.kill)
        self.await_lending(holder)

        refused = subprocess.run([command, "do", "stop", *words], user=NOBODY - 1, cwd="/",
                                 capture_output=True, text=True, check=False)
        self.assertIn("only with its own user's and root's", refused.stderr)
        script = ("import socket; direct = socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET);"
                  f"direct.connect('\\0{self.name()}'); print('connected', flush=True);"
                  f"direct.send({bytes(16) + mecom_frame(2, 1, 'ES')}); direct.recv(100)")
        direct = subprocess.run([sys.executable, "-c", f"import os; os.setuid(1); {script}"],
                                capture_output=True, text=True, check=False)
        self.assertEqual(direct.stdout, "connected\n")
        self.assertEqual(self.sim.changes("mecom:2"), [])
        self.succeed("set", "tec1.target", 77)
        self.assertEqual(holder.wait(30), 0)
