"""Who may use the HTTP port, bad requests, and reloads."""

import contextlib
import json
import os
import socket
import subprocess
from urllib.parse import urlsplit

from gateway import DEADLINE, bus, device, until
from watched import WatchedTest, fetch, oven_and_inlet

EMPTY_RIG = bus("/nonexistent") + device("oven", "mecom:2", 1)
CONNECTIONS_MOST = 64


class Http(WatchedTest):
    def connect(self, source=None):
        address = urlsplit(self.url)
        return self.enterContext(socket.create_connection(
            (address.hostname, address.port), DEADLINE, source and (source, 0)))

    def exchange(self, request, connection=None):
        """Returns all that comes back until the connection ends."""
        connection = connection or self.connect()
        answer = b""
        with contextlib.suppress(ConnectionError):
            connection.sendall(request)
            while more := connection.recv(65536):
                answer += more
        return answer

    def is_refused(self, url):
        with contextlib.suppress(ConnectionResetError):
            try:
                fetch(url, "/")
            except ConnectionRefusedError:
                return True
        return False

    def test_bad_requests_are_refused(self):
        self.watch(EMPTY_RIG)
        for method, path, status in [
            ("POST", "/api/points", 405), ("PUT", "/", 405), ("DELETE", "/metrics", 405),
            ("GET", "/nothing", 404), ("GET", "/../rig.ini", 404),
            ("GET", "/api/points?device=stove", 404), ("GET", "/api/points?devcie=oven", 400),
            ("GET", "/api/trends?device", 400), ("GET", "/api/points?device=%ff", 404),
        ]:
            with self.subTest(f"{method} {path}"):
                self.assertEqual(fetch(self.url, path, method).status, status)
        for request in [
            b"\x00\x01\x00\x00\x00\x06\x01\x03\x00\x64\x00\x02\r\n\r\n",
            b"GET /\r\n\r\n",
            b"GET / HTTP/1.1\r\nno colon\r\n\r\n",
            b"GET /" + b"a" * 9000 + b" HTTP/1.1\r\n\r\n",
            b"GET / HTTP/1.1\r\n" + b"Name: value\r\n" * 1000 + b"\r\n",
            b"POST / HTTP/1.1\r\nContent-Length: 1000000000\r\n\r\n",
            b"POST / HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\nffffff\r\n",
        ]:
            with self.subTest(request[:40]):
                self.assertRegex(self.exchange(request), rb"(?s)^HTTP/1\.\d 4\d\d [^<]*"
                                 rb"Content-Type: text/plain[^<]*\r\n\r\nthe request [^<]*\n\Z")
        self.assertEqual(fetch(self.url, "/healthz").status, 200)

    def test_head_has_no_body_and_a_connection_can_be_used_again(self):
        self.watch(EMPTY_RIG)
        answer = self.exchange(b"HEAD /metrics HTTP/1.1\r\n\r\n"
                               b"GET /healthz HTTP/1.1\r\nConnection: close\r\n\r\n")
        head, second, body = answer.split(b"\r\n\r\n")
        self.assertEqual((head[:12], second[:12]), (b"HTTP/1.1 200",) * 2)
        self.assertEqual(body, b"ok: 0 of 1 devices online\n")

    def test_unfinished_requests_shut_out_nobody_and_take_bounded_room(self):
        self.watch(oven_and_inlet(self.simulate_steady()), online=[1])
        before = self.gateway.descriptors()
        idlers = [self.connect() for _ in range(3 * CONNECTIONS_MOST)]
        idlers[-1].sendall(b"GET /metr")

        self.assertEqual(self.client.float(1, 100), 42.5)
        self.assertEqual(fetch(self.url, "/healthz").status, 200)
        self.assertEqual(self.exchange(b"", idlers[0]), b"")
        self.assertLessEqual(self.gateway.descriptors(), before + CONNECTIONS_MOST)
        for idler in idlers:
            idler.close()
        until(lambda: self.gateway.descriptors() <= before, "the descriptors to be closed")

    def test_allow_applies_and_follows_a_reload(self):
        request = b"GET /healthz HTTP/1.1\r\nConnection: close\r\n\r\n"
        self.watch(EMPTY_RIG, allow="127.0.0.1, 127.0.0.2")
        self.assertNotIn(b" 200 ", self.exchange(request, self.connect("127.0.0.3")))
        self.gateway.await_log("127.0.0.3: refused HTTP")
        self.assertEqual(fetch(self.url, "/", source="127.0.0.2").status, 200)

        waiting = self.connect("127.0.0.2")
        self.gateway.reload(EMPTY_RIG, http="127.0.0.1:0", allow="127.0.0.1, 127.0.0.3")
        self.assertNotIn(b" 200 ", self.exchange(request, waiting))
        self.assertIn(b" 200 ", self.exchange(request, self.connect("127.0.0.3")))

    def test_a_reload_keeps_the_port_and_the_trends(self):
        sim = self.simulate_steady()
        self.watch(oven_and_inlet(sim), online=[1, 2])

        def lengths():
            return {each["point"]: len(each["values"]) for each in self.api("trends")["trends"]}

        until(lambda: lengths()["tec1.temperature"] >= 2, "a second step")
        self.gateway.reload(bus(sim.port) + device("gauge", "msp:0x40", 2)
                            + device("oven", "mecom:2", 1), http="127.0.0.1:0")
        until(lambda: self.api("status")["devices"][0]["device"] == "gauge", "the new rig")
        found = until(lambda: "p1.pressure" in (now := lengths()) and now, "the new trend")
        self.assertGreater(found["tec1.temperature"], found["p1.pressure"])
        self.assertEqual(fetch(self.url, "/api/points?device=inlet").status, 404)

    def test_a_reload_switches_it_on_moves_it_and_switches_it_off(self):
        self.serve(EMPTY_RIG)
        self.assertIsNone(self.gateway.announced["page"])
        threads = self.gateway.status("Threads")
        self.gateway.reload(EMPTY_RIG, http="127.0.0.1:0")
        first = "http://" + self.gateway.await_log(r"http: listening on (127.0.0.1:\d+)")[1]
        self.assertEqual(fetch(first, "/healthz").status, 200)
        until(lambda: self.gateway.status("Threads") == threads + 1, "the one thread for it")

        self.gateway.reload(EMPTY_RIG, http=f"127.0.0.1:{self.gateway.port}")
        self.gateway.await_log("http: staying on .*Address already in use")
        self.assertEqual(fetch(first, "/healthz").status, 200)

        self.gateway.reload(EMPTY_RIG, http="127.0.0.2:0")
        second = "http://" + self.gateway.await_log(r"http: listening on (127.0.0.2:\d+)")[1]
        self.assertEqual(fetch(second, "/healthz").status, 200)
        self.assertTrue(self.is_refused(first))

        self.gateway.reload(EMPTY_RIG, http="off")
        self.gateway.await_log("http: off")
        self.assertTrue(self.is_refused(second))

    def test_two_demos_have_a_page_each_and_a_taken_port_is_named(self):
        command = [os.environ["SENSORHAL"], "demo", "--listen=127.0.0.1:0", "--duration=5min"]
        demos = [self.enterContext(subprocess.Popen([*command, *more], stdout=subprocess.PIPE,
                                                    stderr=subprocess.DEVNULL, encoding="utf-8"))
                 for more in (["--json"], [])]
        for demo in demos:
            self.addCleanup(demo.terminate)
        urls = [json.loads(demos[0].stdout.readline())["page"],
                next(line for line in demos[1].stdout if "Status page:" in line).split()[-1]]
        for url in urls:
            self.assertIn("<title>sensorhal", fetch(url, "/").text)

        taken = urlsplit(urls[0]).netloc
        third = subprocess.run([*command, f"--http={taken}"], capture_output=True,
                               encoding="utf-8", timeout=DEADLINE)
        self.assertEqual((third.returncode, third.stdout), (3, ""))
        self.assertIn(f"http: cannot listen on {taken}: Address already in use", third.stderr)
