"""Answers that are late, lost or wrong, and servers that are no gateway."""

import signal
import socket
import threading

from gateway import DEADLINE, bus, device, frame
from remote import CANCELLED, OK, PORT, PROTOCOL, UNCONFIRMED, WRITE, RemoteTest


class BadNetwork(RemoteTest):
    def setUp(self):
        self.sim = self.simulate("tec:2,1000:1=11,1000:2=22")
        self.serve(bus(self.sim.port, "timeout = 2s")
                   + device("oven", "mecom:2", 1, "writable = tec1.*"), online=[1])
        self.network = self.relay()
        self.pass_on = self.network.answer
        self.program = self.open(port=self.network.port)

    def spoil(self, wanted, spoil):
        """Has `spoil` change the answer to the next request that is `wanted`."""
        def answer(request):
            if not wanted(request):
                return self.pass_on(request)
            self.network.answer = self.pass_on
            return spoil(self.pass_on(request))

        self.network.answer = answer

    def assert_unconfirmed_and_sent_once(self, outcome):
        self.assert_fails(outcome, UNCONFIRMED, "outcome is unknown")
        self.assertEqual(self.program.read("tec1.target").value, 30)
        self.assertEqual(self.network.functions.count(WRITE), 1)

    def test_a_write_whose_connection_breaks(self):
        def hang_up(_):
            raise ConnectionError

        self.spoil(lambda request: request[7] == WRITE, hang_up)
        self.assert_unconfirmed_and_sent_once(self.program("write tec1.target 30"))

    def test_a_write_whose_answer_is_for_another_address(self):
        self.spoil(lambda request: request[7] == WRITE, lambda answer: answer[:8] + b"\0\0\0\2")
        self.assert_unconfirmed_and_sent_once(self.program("write tec1.target 30"))

    def test_a_write_that_is_cancelled(self):
        self.spoil(lambda request: request[7] == WRITE,
                   lambda _: self.program.process.send_signal(signal.SIGUSR1) or b"")
        self.assert_unconfirmed_and_sent_once(self.program("write tec1.target 30"))

    def test_the_late_answer_to_a_cancelled_read_is_not_taken_for_the_next(self):
        cancelled = threading.Event()

        def delay(answer):
            self.program.process.send_signal(signal.SIGUSR1)
            cancelled.wait(DEADLINE)
            return answer

        self.spoil(lambda request: request[8:10] == bytes([0, 100]), delay)
        self.assertEqual(self.program("read tec1.temperature").status, CANCELLED)
        self.program.begin("read tec2.temperature")
        cancelled.set()
        self.assertRegex(self.program.finish().text, "^22 good")

    def test_a_wrong_answer_gives_no_value(self):
        for name, spoil in {
            "unit": lambda answer: answer[:6] + b"\2" + answer[7:],
            "function": lambda answer: answer[:7] + b"\4" + answer[8:],
            "short": lambda answer: frame(1, b"\3\2\0\0"),
            "exception 0": lambda answer: frame(1, b"\x83\0"),
        }.items():
            with self.subTest(name):
                self.spoil(lambda request: request[8:10] == bytes([0, 100]), spoil)
                self.assertEqual(self.program("read tec1.temperature").status, PROTOCOL)
                self.assertEqual(self.program("read tec1.temperature").status, OK)


class NoGateway(RemoteTest):
    def test_another_modbus_server_is_never_written_to(self):
        for name, answer in {
            "zeros": lambda request: frame(request[6], bytes([3, 2 * request[11]])
                                           + bytes(2 * request[11])),
            "exceptions": lambda request: frame(request[6], b"\x83\2"),
        }.items():
            with self.subTest(name):
                server = self.listen(answer)
                rig = self.rig_file(bus(server.port) + device("a", "unit:1", 1, "model = TEC-1122"))
                self.assertIn("not a sensorhal gateway",
                              self.command("do", "-c", rig, "stop", status=3).stderr)
                self.assertEqual(set(server.functions), {3})

    def test_another_kind_of_server(self):
        server = self.listen(lambda _: b"HTTP/1.1 400 Bad Request\r\n\r\n")
        self.assertIn("not speak Modbus", self.open(port=server.port, status=PORT).opened.text)

    def test_a_silent_server(self):
        server = self.listen(lambda _: b"")
        done = self.command("get", "-p", server.port, "-a", "unit:1", "--answer-timeout=1ms",
                            status=3)
        self.assertIn("no answer from the gateway", done.stderr)

    def test_no_server(self):
        with socket.socket() as unused:
            unused.bind(("127.0.0.1", 0))
            port = f"modbus://127.0.0.1:{unused.getsockname()[1]}"
            self.assertIn("cannot connect", self.open(port=port, status=PORT).opened.text)
