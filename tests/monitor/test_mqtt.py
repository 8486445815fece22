"""What is published and when, as a stand-in for the broker sees it."""

import os
import signal
import socket
import struct
import subprocess
import time
import unittest

from broker import SUBSCRIBE, Session, take_field
from gateway import DEADLINE, bus, device, floats_pdu, until
from watched import ODD_NAME, WatchedTest, oven_and_inlet

HAVE_MQTT = os.environ["HAVE_MQTT"] == "yes"
TEMPERATURE = "plant/oven/tec1.temperature"


@unittest.skipUnless(HAVE_MQTT, "built without MQTT")
class Mqtt(WatchedTest):
    def setUp(self):
        self.broker = self.enterContext(socket.create_server(("127.0.0.1", 0)))
        self.broker.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
        self.broker.settimeout(DEADLINE)
        self.sim = self.simulate_steady()

    def section(self, *lines, topic="plant"):
        port = self.broker.getsockname()[1]
        return "\n".join(["[mqtt]", f"broker = 127.0.0.1:{port}", f"topic = {topic}", *lines, ""])

    def accept(self):
        session = Session(self.broker.accept()[0])
        self.addCleanup(session.close)
        return session

    def test_a_state_that_a_crash_has_left_behind_is_removed(self):
        self.watch(oven_and_inlet(self.sim) + self.section("interval = 1h"), [1])
        session = self.accept()
        kind, _, body = session.packet()
        self.assertEqual((kind, take_field(body[2:])[0]), (SUBSCRIBE, "plant/+/state"))
        session.send_retained("plant/annex/state", {"state": "online", "host": "another"})
        for name in "oven", "gone":
            session.send_retained(f"plant/{name}/state", {"device": name, "bus": "rack"})
        self.assertIsNone(session.next("plant/gone/state"))
        self.assertNotIn("plant/annex/state", session.retained)
        self.assertIsNotNone(session.retained.get("plant/oven/state", "not published yet"))

    def test_a_broker_that_hangs_up_on_the_subscription_is_still_published_to(self):
        self.watch(oven_and_inlet(self.sim) + self.section(), [1])
        session = self.accept()
        self.assertEqual(session.packet()[0], SUBSCRIBE)
        session.close()
        self.assertNotEqual(self.accept().packet()[0], SUBSCRIBE)

    def test_being_thrown_out_again_points_to_the_client_id(self):
        self.watch(oven_and_inlet(self.sim) + self.section(), [1])
        for _ in range(2):
            session = self.accept()
            self.assertNotIn("client_id", self.gateway.log())
            session.next("plant/state")
            session.close()
        self.gateway.await_log('same client ID.*"client_id"')

    def test_the_deadband_holds_back_noise_but_not_setpoints_or_qualities(self):
        self.watch(oven_and_inlet(self.sim) + self.section("deadband = 1", "interval = 1h"), [1])
        session = self.accept()
        first = session.next(TEMPERATURE, quality="good")
        self.assertEqual(list(first), ["device", "point", "value", "unit", "quality", "time"])
        self.assert_has(first, device="oven", point="tec1.temperature", value=42.5, unit="°C")

        self.sim("set mecom:2 1000:1 43.25")
        until(lambda: self.point("oven", "tec1.temperature")["value"] == 43.25, "the small step")
        self.sim("set mecom:2 1000:1 43.75")
        self.assertEqual(session.next(TEMPERATURE)["value"], 43.75)
        self.assert_written(1, floats_pdu(150, 25.125))
        session.next("plant/oven/tec1.target", value=25.125)
        self.sim("set mecom:2 1000:1 nan")
        self.assert_has(session.next(TEMPERATURE), value=None, quality="bad")
        self.assertEqual(set(session.retained),
                         {"plant/state", "plant/oven/state", "plant/inlet/state"})

    def test_a_reload_takes_nothing_offline_and_leaves_no_gap_in_the_counts(self):
        rig = oven_and_inlet(self.sim).replace("20ms", "1h") + self.section("interval = 1h")
        self.watch(rig, [1, 2])
        until(lambda: self.api("status")["buses"][0]["load"] is not None, "the line's load")
        counts = [self.metric("device_reads_total", device="oven", result="done"),
                  self.metric("bus_transactions_total", bus="rack")]
        session = self.accept()
        session.next("plant/state", devices_online=2)
        self.sim("mute all")
        self.gateway.reload(rig.replace("psi", "bar"), http="127.0.0.1:0")
        for topic, message in session.messages():
            self.assertIn(message.get("state") or message["quality"], ["online", "good", "bad"])
            if message.get("unit") == "bar":
                self.assertAlmostEqual(message["value"], 2, places=3)
                break
        self.assertIsNotNone(self.api("status")["buses"][0]["load"])
        self.assertEqual([self.metric("device_reads_total", device="oven", result="done"),
                          self.metric("bus_transactions_total", bus="rack")], counts)

    def test_states_follow_reloads_and_the_end(self):
        self.serve(oven_and_inlet(self.sim) + self.section())
        session = self.accept()
        self.assertEqual(session.login, ["plant", "plant/state",
                                         '{"state":"offline","reason":"connection lost"}'])
        session.next("plant/state", state="online", devices=2, devices_online=2)

        self.gateway.reload(oven_and_inlet(self.sim, oven=ODD_NAME) + self.section())
        odd = 'plant/<b>x"\\ %2F%2B%23%25ü/state'
        session.next(odd, device=ODD_NAME, state="online", serial="1002")
        self.assertIsNone(session.retained["plant/oven/state"])

        self.gateway.process.terminate()
        list(session.messages())
        self.assertEqual(session.retained["plant/state"], {"state": "offline", "reason": "stopped"})
        self.assert_has(session.retained[odd], state="offline", reason="the gateway has stopped")

    def test_a_stalled_broker_gets_the_present_value_and_no_backlog(self):
        # A long topic and an interval that repeats everything soon fill the socket.
        topic = "x" * 4000
        self.watch(oven_and_inlet(self.sim) + self.section("interval = 1ms", topic=topic), [1])
        session = self.accept()

        def count_after_a_snapshot():
            time = self.api("status")["time"]
            return until(lambda: (now := self.api("status"))["time"] > time and now)["mqtt"]

        until(lambda: count_after_a_snapshot()["connected"], "the connection")
        until(lambda: count_after_a_snapshot() == count_after_a_snapshot(), "the stall")
        stalled_at = self.metric("mqtt_messages_total")
        for value in 50, 60:
            self.sim(f"set mecom:2 1000:1 {value}")
            until(lambda: self.client.float(1, 100) == value, "the value over Modbus")
            until(lambda: self.point("oven", "tec1.temperature")["value"] == value, "the snapshot")
        self.assertEqual(self.metric("mqtt_messages_total"), stalled_at)
        values = iter(lambda: session.next(f"{topic}/oven/tec1.temperature")["value"], 60)
        self.assertNotIn(50, list(values))

    def test_a_connection_that_hangs_holds_up_neither_a_reload_nor_the_end(self):
        # Opening a pipe that nobody writes to blocks as a slow name server does.
        rig = oven_and_inlet(self.sim)
        self.serve(rig)
        os.mkfifo(self.gateway.rig.with_name("pipe"))
        hanging = rig + self.section("credentials = pipe")

        def hang():
            threads = self.gateway.status("Threads")
            self.gateway.reload(hanging)
            until(lambda: self.gateway.status("Threads") > threads, "the connection's thread")

        hang()
        self.gateway.reload(rig + self.section())
        session = self.accept()
        session.next(TEMPERATURE, value=42.5)
        session.close()
        hang()
        self.assertEqual(self.gateway.stop(), 0)

    def test_a_stalled_tls_login_takes_no_processor_time(self):
        self.serve(bus(self.sim.port) + device("oven", "mecom:2", 1, poll="1h")
                   + self.section("tls = on"), [1])
        with self.broker.accept()[0] as stalled:
            self.assertEqual(stalled.recv(1), b"\x16")  # The handshake has begun.
            before = self.gateway.cpu_seconds()
            time.sleep(3)
            self.assertLess(self.gateway.cpu_seconds() - before, 0.3)

    def test_a_broker_that_hangs_up_before_the_first_byte_gets_the_same_advice(self):
        # A full backlog holds the gateway in connect(), until it is paused there.
        self.broker.listen(0)
        self.enterContext(socket.create_connection(self.broker.getsockname()))
        self.serve(oven_and_inlet(self.sim) + self.section())
        syn_sent = f":{self.broker.getsockname()[1]:04X} 02 "
        until(lambda: syn_sent in self.gateway.proc("net/tcp").read_text(), "the connection")
        self.gateway.process.send_signal(signal.SIGSTOP)
        try:
            self.broker.accept()[0].close()
            with self.broker.accept()[0] as reset:
                reset.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
        finally:
            self.gateway.process.send_signal(signal.SIGCONT)
        self.assertRegex(self.gateway.await_log("mqtt: not connected.*\n")[0],
                         'the login broke off .* check the port, "tls" and "cert_file"')

    def test_credentials_are_read_however_they_were_saved(self):
        self.watch(oven_and_inlet(self.sim))
        secret = self.gateway.rig.with_name("secret")
        session = None
        for number, content in enumerate([
            "\ufeffanna \r\n\r\npä ss#;\r\n".encode(),
            "anna\r\npä ss#;".encode("utf-16"),
            "anna\npä ss#;\n".encode("cp1252"),
        ]):
            secret.write_bytes(content)
            self.gateway.reload(oven_and_inlet(self.sim) + self.section(
                "credentials = secret", f"client_id = c{number}"), http="127.0.0.1:0")
            if session:
                session.close()
            session = self.accept()
            self.assertEqual(session.login[:1] + session.login[3:],
                             [f"c{number}", "anna", "pä ss#;"])

        secret.write_text("user\nhunter2\nmore\n")
        self.gateway.reload(oven_and_inlet(self.sim) + self.section("credentials = secret"))
        session.close()
        self.gateway.await_log("secret must have the user name on one line")
        self.assertNotIn("hunter2", self.gateway.log())


@unittest.skipIf(HAVE_MQTT, "built with MQTT")
class WithoutMqtt(WatchedTest):
    def test_a_rig_that_asks_for_it_is_refused(self):
        rig = bus("/nonexistent") + device("oven", "mecom:2", 1)
        self.serve(rig)
        self.gateway.reload(rig + "[mqtt]\nbroker = 127.0.0.1\n")
        self.gateway.await_log("built without MQTT")
        second = subprocess.run(self.gateway.process.args, capture_output=True, timeout=DEADLINE)
        self.assertEqual(second.returncode, 2)
        self.assertIn(b"built without MQTT", second.stderr)
