"""Gateways and a real Mosquitto, with mosquitto_sub as the subscriber."""

import getpass
import json
import os
import signal
import socket
import subprocess
import tempfile
from pathlib import Path

from gateway import DEADLINE, Gateway, until
from watched import ODD_NAME, WatchedTest, free_port, oven_and_inlet

# Debian keeps the broker where only root's path looks.
os.environ["PATH"] += ":/usr/sbin"


class Mosquitto(WatchedTest):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory(prefix="sensorhal-")))
        self.port, self.guarded_port = free_port(), free_port()

    def run_tool(self, command):
        subprocess.run(command.split(), cwd=self.folder, check=True, capture_output=True,
                       timeout=DEADLINE)

    def start_broker(self, *guards):
        """Anybody may use `port`. The `guards` are the settings of `guarded_port`."""
        config, log = self.folder / "mosquitto.conf", self.folder / "broker.log"
        config.write_text("\n".join([
            "per_listener_settings true", f"user {getpass.getuser()}",
            f"listener {self.port} 127.0.0.1", "allow_anonymous true",
            f"listener {self.guarded_port} 127.0.0.1", *guards, ""]))
        self.broker = self.spawn(["mosquitto", "-c", config], log)
        until(lambda: " running" in log.read_text(), "the broker")

    def subscribe(self):
        self.received = self.folder / "received"
        self.subscriber = self.spawn(["mosquitto_sub", "-h", "127.0.0.1", "-p", str(self.port),
                                      "-t", "#", "-F", "%j"], self.received)

    def await_message(self, topic, **fields):
        """Waits until the latest message on `topic` has these fields, and returns its envelope."""
        def find():
            envelopes = map(json.loads, self.received.read_text("utf-8").split("\n")[:-1])
            latest = {each["topic"]: each for each in envelopes}.get(topic)
            return latest and fields.items() <= json.loads(latest["payload"]).items() and latest

        return until(find, f"{fields} on {topic}", deadline=3 * DEADLINE)

    def section(self, *lines, broker=None):
        broker = broker or f"127.0.0.1:{self.port}"
        return "\n".join(["[mqtt]", f"broker = {broker}", "interval = 1s", *lines, ""])

    def make_certificate(self, name, more=""):
        self.run_tool("openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes "
                      f"-days 2 -subj /CN={name} -keyout {name}.key -out {name}.pem {more}")

    def test_a_start_without_a_device_removes_what_a_crash_left_of_it(self):
        sim = self.simulate_steady()
        self.start_broker()
        self.subscribe()
        crashing = Gateway(oven_and_inlet(sim) + self.section("topic = site"))
        self.addCleanup(crashing.close)
        self.await_message("site/inlet/state", state="online")
        crashing.process.kill()
        crashing.process.wait()
        self.serve(oven_and_inlet(sim).replace("inlet", "intake") + self.section("topic = site"))
        until(lambda: any(each["topic"] == "site/inlet/state" and each["payloadlen"] == 0
                          for each in map(json.loads, self.received.read_text().split("\n")[:-1])),
              "the removal")

    def test_two_gateways_survive_a_restart_and_leave_a_will(self):
        sims = [self.simulate_steady(), self.simulate_steady()]
        self.serve(oven_and_inlet(sims[0]) + self.section("topic = site/a"), online=[1])
        self.gateway.await_log("mqtt: not connected .* Connection refused")
        self.start_broker()
        self.subscribe()
        self.serve(oven_and_inlet(sims[1], oven=ODD_NAME) + self.section())
        second = f"sensorhal/{socket.gethostname()}-{self.gateway.port}"
        ovens = ["site/a/oven", f'{second}/<b>x"\\ %2F%2B%23%25ü']
        for oven in ovens:
            self.await_message(f"{oven}/tec1.temperature", value=42.5, quality="good")

        for process in self.subscriber, self.broker:
            process.kill()
            process.wait()
        self.gateway.await_log("mqtt: not connected")
        for sim, value in zip(sims, [10, 20]):
            sim(f"set mecom:2 1000:1 {value}")
        sims[0]("mute msp:0x40")
        until(lambda: self.client.float(1, 100) == 20, "Modbus without the broker")
        self.start_broker()
        self.subscribe()
        for oven, value in zip(ovens, [10, 20]):
            self.await_message(f"{oven}/tec1.temperature", value=value)
        self.await_message("site/a/inlet/state", state="offline")
        self.await_message("site/a/state", state="online", devices_online=1)

        # To the broker, a gateway that hangs is as dead as one that has lost its power.
        self.gateway.process.send_signal(signal.SIGSTOP)
        self.addCleanup(self.gateway.process.send_signal, signal.SIGCONT)
        self.await_message(f"{second}/state", state="offline", reason="connection lost")
        self.subscriber.kill()
        self.subscriber.wait()
        self.subscribe()
        self.assertTrue(self.await_message(f"{second}/state", state="offline")["retain"])
        self.gateway.process.send_signal(signal.SIGCONT)
        self.await_message(f"{second}/state", state="online")

    def test_tls_and_credentials_are_checked_both_ways(self):
        signed = "-CA ca.pem -CAkey ca.key -addext basicConstraints=CA:FALSE"
        self.make_certificate("ca")
        self.make_certificate("stranger")
        self.make_certificate("gateway", signed)
        self.make_certificate("broker", f"{signed} -addext subjectAltName=DNS:localhost")
        self.run_tool("mosquitto_passwd -b -c passwords rig s3cret")
        at = self.folder
        (at / "right").write_text("rig\ns3cret\n")
        (at / "wrong").write_text("rig\nguess\n")
        self.start_broker(f"cafile {at}/ca.pem", f"certfile {at}/broker.pem",
                          f"keyfile {at}/broker.key", "require_certificate true",
                          f"password_file {at}/passwords")
        self.subscribe()
        rig = oven_and_inlet(self.simulate_steady())
        self.watch(rig)

        def configure(host="localhost", **changes):
            keys = {"topic": "site", "tls": "on", "ca_file": at / "ca.pem",
                    "cert_file": at / "gateway.pem", "key_file": at / "gateway.key",
                    "credentials": at / "right", **changes}
            self.gateway.reload(rig + self.section(
                *(f"{key} = {value}" for key, value in keys.items() if value),
                broker=f"{host}:{self.guarded_port}"), http="127.0.0.1:0")

        for changes, reason in [
            ({"credentials": at / "wrong"}, "not authorised"),
            ({"ca_file": at / "stranger.pem"}, "certificate verify failed"),
            ({"host": "127.0.0.1"}, "host name verification failed"),
            ({"ca_file": None}, "certificate verify failed"),
            ({"ca_file": at / "missing"}, "missing: No such file"),
            ({"cert_file": None, "key_file": None}, "certificate required|cert_file"),
            ({"key_file": at / "stranger.key"}, "key file"),
            (dict.fromkeys(["tls", "ca_file", "cert_file", "key_file"]), "check the port"),
        ]:
            with self.subTest(changes):
                before = (self.api("status")["mqtt"] or {}).get("reason")
                configure(**changes)
                found = until(lambda: (now := (self.api("status")["mqtt"] or {}).get("reason"))
                              != before and now, "a new reason")
                self.assertRegex(found, reason)
        self.assertEqual(self.received.read_text(), "")

        configure()
        self.await_message("site/oven/tec1.temperature", value=42.5)
        self.assertNotIn("s3cret", self.gateway.log())

    def test_a_broker_that_hangs_is_given_up_and_found_again(self):
        self.start_broker()
        self.watch(oven_and_inlet(self.simulate_steady()) + self.section("topic = site"), [1])
        until(lambda: self.metric("mqtt_up") == 1, "the connection")
        self.broker.send_signal(signal.SIGSTOP)

        def has_given_up():
            self.assertEqual(self.client.float(1, 100), 42.5)
            return "it has stopped answering" in self.gateway.log()

        until(has_given_up, "the ping's time to run out", deadline=3 * DEADLINE)
        self.broker.send_signal(signal.SIGCONT)
        self.subscribe()
        self.await_message("site/oven/tec1.temperature", value=42.5)
