"""Commands with the rig file of a gateway that has their port."""

import signal

from gateway import bus, device, side_by_side
from remote import RemoteTest
from running import Running

load_tests = side_by_side


class Detour(RemoteTest):
    def start(self, *oven_lines, tcp=False, **settings):
        self.sim = self.simulate("tec:2,1000:1=21.5", "tec:3,1000:1=33.5", tcp=tcp)
        self.oven = device("oven", "mecom:2", 1, *oven_lines)
        self.bus = bus(self.sim.port, "timeout = 2s", "service = 127.0.0.1:0")
        self.serve(self.bus + self.oven + device("bath", "mecom:3", 2), online=[1, 2], **settings)
        self.listen_on = f"127.0.0.1:{self.gateway.port}"

    def rig(self, devices=None, listen=None):
        """The gateway's file, with the port number that the system has given it."""
        return "-c", self.rig_file(f"[gateway]\nlisten = {listen or self.listen_on}\n"
                                   + self.bus + (devices or self.oven))

    def read_write_and_stop(self, **options):
        self.start("writable = tec1.target, board.stop", "tec1.temperature.unit = K", **options)
        done = self.command("get", *self.rig(), "oven.tec1.temperature")
        self.assertEqual(done.stdout.split(), ["oven.tec1.temperature", "294.65", "K"])
        self.assertEqual(done.stderr.count(f"goes through {self.port}"), 1)
        self.command("set", *self.rig(listen=f"0.0.0.0:{self.gateway.port}"), "oven.tec1.target",
                     "30")
        self.assertEqual(self.sim.changes("mecom:2"), ["3000:1=30"])
        self.assertEqual(self.command("do", "stop", *self.rig()).stdout, "oven: stop done\n")
        self.assertIn("ES", self.sim.changes("mecom:2"))
        self.assertEqual(self.client.long(1, 1054), 0)

    def test_a_serial_port(self):
        self.read_write_and_stop()

    def test_a_serial_server_keeps_its_client(self):
        self.read_write_and_stop(tcp=True)

    def test_a_refusal_names_the_key(self):
        self.start()
        errors = self.command("set", *self.rig(), "oven.tec1.target", "30", status=1).stderr
        self.assertIn('"writable"', errors)
        errors = self.command("do", "stop", *self.rig(), status=1).stderr
        self.assertRegex(errors, '"writable".*nothing was stopped')
        self.assertEqual(self.sim.changes("all"), [])

    def test_a_host_that_may_not_write_is_told_so(self):
        self.start("writable = tec1.target", allow_write="127.0.0.2")
        errors = self.command("set", *self.rig(), "oven.tec1.target", "30", status=1).stderr
        self.assertIn('"allow_write"', errors)

    def test_a_file_that_does_not_lead_to_that_device_says_why(self):
        self.start("writable = tec1.target")
        for rig, words in [
            (self.rig(device("oven", "mecom:3", 1)), f"has mecom:2 on {self.sim.port} under that"),
            (self.rig(self.oven.replace("unit = 1\n", "")), 'has no "unit"'),
            (self.rig(self.oven.replace("unit = 1\n", "unit = 9\n")), '"unit", and reload'),
            (("-c", self.gateway.rig), '"listen" leaves the port number'),
        ]:
            errors = self.command("set", *rig, "oven.tec1.target", "30", status=3).stderr
            self.assertIn(f'"sensorhal serve" (process {self.gateway.process.pid})', errors)
            self.assertIn(words, errors)
        self.assertEqual(self.sim.changes("all"), [])

    def test_another_gateway_with_the_same_names_is_not_written_to(self):
        self.start("writable = tec1.target")
        own_bus = self.bus
        self.start("writable = tec1.target")
        self.bus = own_bus
        errors = self.command("set", *self.rig(), "oven.tec1.target", "30", status=3).stderr
        self.assertIn(f"has mecom:2 on {self.sim.port} under that", errors)
        self.assertEqual(self.sim.changes("all"), [])

    def test_a_unit_that_a_reload_gives_to_another_device_is_not_logged(self):
        self.start()
        with Running("log", *self.rig(), "oven.tec1.temperature", "-i", "50ms") as log:
            log.expect("Z,21.5\n")
            self.gateway.reload(self.bus + device("oven", "mecom:3", 1))
            log.expect(r"(.*Z,\n){30}")
            self.assertEqual(log.finish(signal.SIGINT), 0)
        self.assertNotIn(",33.5", log.output)
        self.assertIn("the gateway now has mecom:3", log.errors)

    def test_a_restart_reaches_a_log_behind_the_gateway(self):
        self.start()
        with Running("log", *self.rig(), "oven.tec1.temperature", "-i", "50ms") as log:
            log.expect("Z,21.5\n")
            self.sim("reboot mecom:2")
            self.sim("set mecom:2 1000:1 30")
            log.expect("Z,30\n")
            self.assertEqual(log.finish(signal.SIGINT), 0)
        self.assertEqual(log.errors.count("has restarted"), 1, log.errors)
