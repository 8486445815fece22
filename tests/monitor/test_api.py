"""The JSON, the metrics and the page's files."""

import os
import re
from pathlib import Path

from gateway import bus, device, floats_pdu, read_pdu, table, until
from watched import ODD_NAME, WatchedTest, fetch, oven_and_inlet

PSI = 6.894757  # kPa


class Api(WatchedTest):
    def test_devices_and_points_are_shown_with_their_modbus_addresses(self):
        sim = self.simulate_steady()
        self.watch(oven_and_inlet(sim), online=[1, 2])

        status = self.api("status")
        self.assert_has(status["devices"][0], device="oven", state="online", reason=None,
                        bus="rack", address="mecom:2", unit_id=1, serial="1002", poll_ms=20)
        self.assert_has(status["buses"][0], bus="rack", port=sim.port, baud=57600, connected=True)
        self.assert_has(status["gateway"], listen=f"127.0.0.1:{self.gateway.port}", clients=1)
        self.assertIsNone(status["mqtt"])
        self.assert_has(self.point("oven", "tec1.temperature"), value=42.5, unit="°C",
                        quality="good", address=100, setpoint=False, writable=False)
        self.assert_has(self.point("OVEN", "tec1.target"), value=25, address=150, writable=True)
        self.assert_has(self.point("oven", "tec1.enable"), value=0, label="off", address=152)
        pressure = self.point("inlet", "p1.pressure")
        self.assertAlmostEqual(pressure["value"], 200 / PSI, places=3)
        self.assertEqual(pressure["unit"], "psi")
        self.assertEqual({each["device"] for each in self.api("points")["points"]},
                         {"oven", "inlet"})
        self.assertEqual(fetch(self.url, "/healthz").text, "ok: 2 of 2 devices online\n")
        for path in self.api("")["paths"]:
            self.assertEqual(fetch(self.url, path).headers["Content-Type"], "application/json")

        # Prometheus gets base units, whatever the rig file shows.
        self.assertAlmostEqual(self.metric("pressure_pascals", device="inlet", point="p1.pressure"),
                               200000, delta=1)
        self.assertEqual(self.metric("point_value", device="oven", point="tec1.enable", unit=""), 0)
        self.assertGreater(self.metric("bus_latency_seconds_count", bus="rack"), 0)
        self.assertEqual(sim.changes("all"), [])

    def test_tables_and_what_a_mistaken_client_meant_are_shown(self):
        sim = self.simulate_steady()
        rig = bus(sim.port) + device("oven", "mecom:2", 0)
        self.watch(rig + table(ODD_NAME, 100, "3 = oven.tec1.target int32 x100"), online=[0])
        self.assert_outcome(255, read_pdu(100, 2), 2)
        status = until(lambda: (status := self.api("status"))["exceptions"] and status)
        self.assertIn("such as 0 for oven.tec1.temperature", status["exceptions"][0]["reason"])
        self.assertEqual((status["gateway"]["unit_id"], status["devices"][0]["unit_id"]), (255, 0))
        self.assertEqual(self.point("oven", "tec1.target")["address"], 150)
        self.assertEqual(status["tables"],
                         [dict(table=ODD_NAME, unit_id=100, entries=1, first=3, last=4)])
        self.assertEqual(self.api("tables")["entries"],
                         [dict(table=ODD_NAME, unit_id=100, address=3, tag="oven.tec1.target",
                               type="int32", scale=100, unit="°C")])
        self.gateway.reload(rig, http="127.0.0.1:0")
        until(lambda: self.api("tables")["entries"] == [], "the table to go")

    def test_a_point_without_a_usable_value_has_none_anywhere(self):
        sim = self.simulate_steady()
        self.watch(oven_and_inlet(sim), online=[1, 2])
        oven = {"device": "oven", "point": "tec1.temperature"}
        inlet = {"device": "inlet", "point": "p1.pressure"}
        self.assertEqual(self.metric("temperature_celsius", **oven), 42.5)

        sim("set mecom:2 1000:1 nan")
        until(lambda: self.metric("point_quality", **oven) == 3, "the bad quality")
        self.assertIsNone(self.metric("temperature_celsius", **oven))
        self.assert_has(self.point("oven", "tec1.temperature"), value=None, quality="bad")

        sim("mute msp:0x40")
        until(lambda: self.metric("device_up", device="inlet") == 0, "the device to go")
        self.assertEqual(self.metric("point_quality", **inlet), 4)
        self.assertIsNone(self.metric("pressure_pascals", **inlet))
        self.assert_has(self.point("inlet", "p1.pressure"), value=None, quality="offline")
        status = self.api("status")
        self.assertEqual(status["devices"][1]["state"], "offline")
        self.assertIn("no answer", status["devices"][1]["reason"])
        self.assertGreater(status["buses"][0]["timeouts"], 0)
        self.assertEqual(fetch(self.url, "/healthz").status, 200)

        trends = {(each["device"], each["point"]): each for each in self.api("trends")["trends"]}
        self.assertIsNone(trends["oven", "tec1.temperature"]["values"][-1])
        self.assertIsNone(trends["inlet", "p1.pressure"]["targets"])

    def test_writes_and_exceptions_are_listed_with_their_reasons(self):
        self.watch(oven_and_inlet(self.simulate_steady(), "tec1.target.max = 60"), online=[1])
        self.assert_written(1, floats_pdu(150, 30))
        self.assert_outcome(1, floats_pdu(150, 61), 3)
        self.assert_outcome(9, read_pdu(100, 2), 0x0A)

        until(lambda: self.metric("modbus_exceptions_total", code="0A") == 1, "the exception")
        status = self.api("status")
        refused, done = status["writes"]
        self.assert_has(done, request="oven.tec1.target = 30", exception=None, reason=None,
                        client="127.0.0.1", unit_id=1, function=16)
        self.assertEqual(refused["exception"], 3)
        self.assertIn("60", refused["reason"])
        self.assertIn("unit 9", status["exceptions"][0]["reason"])
        self.assert_has(status["clients"][0], exceptions=2, access="read-write",
                        client=f"127.0.0.1:{self.client.socket.getsockname()[1]}")
        self.assertEqual(self.metric("modbus_writes_total", result="done"), 1)

    def test_names_stay_text_and_units_are_not_guessed(self):
        rig = oven_and_inlet(self.simulate_steady(), "tec1.temperature.unit = K",
                             "user.window = setpoint 0 param 4040:1 unit K", oven=ODD_NAME)
        self.watch(rig, online=[1])

        self.assertEqual(self.api("status")["devices"][0]["device"], ODD_NAME)
        self.assertEqual(self.metric("temperature_celsius", device=ODD_NAME,
                                     point="tec1.temperature"), 42.5)
        self.assertEqual(self.metric("point_value", device=ODD_NAME, point="user.window", unit="K"),
                         self.point(ODD_NAME, "user.window")["value"])
        [trend] = (each for each in self.api("trends", ODD_NAME)["trends"]
                   if each["point"] == "tec1.temperature")
        self.assertEqual((trend["unit"], trend["values"][-1], trend["targets"][-1]),
                         ("K", 315.65, 298.15))

    def test_looking_adds_no_serial_traffic(self):
        sim = self.simulate("tec:2")
        self.watch(bus(sim.port) + device("oven", "mecom:2", 1, poll="1h"), online=[1])
        requests = sim.number("count all requests")
        for _ in range(2):
            time = self.api("status")["time"]
            until(lambda: self.api("points")["time"] > time, "another snapshot")
            for path in "/", "/api/trends", "/metrics", "/healthz":
                self.assertEqual(fetch(self.url, path).status, 200)
        self.assertEqual(sim.number("count all requests"), requests)

    def test_the_page_is_built_in_whole_and_names_no_other_host(self):
        self.watch(bus("/nonexistent") + device("oven", "mecom:2", 1))
        files = list(Path(os.environ["TOP_SRCDIR"], "tools/gateway/http/page").iterdir())
        self.assertIn("index.html", [file.name for file in files])
        for file in files:
            answer = fetch(self.url, "/" + file.name.replace("index.html", ""))
            self.assertEqual(answer.text, file.read_text(encoding="utf-8"))
            self.assertIn("default-src 'self'", answer.headers["Content-Security-Policy"])
            self.assertLessEqual(set(re.findall(r"\w+://[^\"]*", answer.text)),
                                 {"http://www.w3.org/2000/svg"})


class Restarts(WatchedTest):
    def restarts(self):
        return [each["restarts"] for each in self.api("status")["devices"]]

    def test_only_a_true_restart_is_logged_and_counted(self):
        sim = self.simulate_steady()
        self.watch(oven_and_inlet(sim), online=[1, 2])
        identified = self.client.long(1, 1010)
        sim("mute mecom:2")
        self.gateway.await_log("oven is offline")
        sim("unmute mecom:2")
        until(lambda: self.client.long(1, 1010) > identified, "the device's return")
        self.gateway.reload()
        self.assertEqual(self.client.words(1, 1020, 3), [0, 0, 1])

        sim("reboot mecom:2")
        self.gateway.await_log(r"oven \(mecom:2\) has restarted")
        self.gateway.reload()
        until(lambda: self.restarts() == [1, None], "the count")
        self.assertIsNotNone(self.api("status")["devices"][0]["restarted"])
        self.assertEqual(self.client.words(1, 1020, 3), [0, 1, 1])
        self.assertEqual(self.metric("device_restarts_total", device="oven"), 1)
        self.assertIsNone(self.metric("device_restarts_total", device="inlet"))
        self.assertEqual(self.gateway.log().count("has restarted"), 1)
