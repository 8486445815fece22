"""Through pyserial's server of RFC 2217, and through servers that misbehave."""

import itertools
import select
import socket
import threading
import types

import serial
from gateway import GatewayTest, bus, device, side_by_side, until
from running import run
from serial.rfc2217 import PortManager
from telnet_cases import TelnetCases

load_tests = side_by_side


class Uart(serial.Serial):
    """A pseudo-terminal has no modem lines. Above `most_baud` this port keeps its rate."""

    cts = dsr = ri = cd = False
    most_baud = 4000000

    @serial.Serial.baudrate.setter
    def baudrate(self, baud):
        if baud > self.most_baud:
            raise ValueError(baud)
        serial.Serial.baudrate.fset(self, baud)


def relay(client, uart):
    manager = PortManager(uart, types.SimpleNamespace(write=client.sendall))
    while True:
        if uart in select.select([client, uart], [], [])[0]:
            client.sendall(b"".join(manager.escape(uart.read(4096))))
        elif data := client.recv(4096):
            uart.write(b"".join(manager.filter(data)))
        else:
            return


class Pyserial(TelnetCases, GatewayTest):
    def listen(self, serve_client):
        listener = socket.create_server(("127.0.0.1", 0))

        def accept():
            while True:
                try:
                    client = listener.accept()[0]
                except OSError:
                    return
                client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                try:
                    with client:
                        serve_client(client)
                except OSError:
                    pass

        threading.Thread(target=accept, daemon=True).start()
        self.addCleanup(listener.close)
        self.addCleanup(listener.shutdown, socket.SHUT_RDWR)
        return f"127.0.0.1:{listener.getsockname()[1]}"

    def server(self, sim, most_baud=Uart.most_baud):
        def serve_client(client):
            with Uart(sim.port, 57600, timeout=0) as uart:
                uart.most_baud = most_baud
                relay(client, uart)

        return self.listen(serve_client)

    def slow_server(self, sim):
        """After a client has left, it has not yet let go of the line for the next two."""
        clients = itertools.count()

        def serve_client(client):
            if next(clients) % 3:
                client.sendall(b"Port already in use\r\n")
                return
            with Uart(sim.port, 57600, timeout=0) as uart:
                relay(client, uart)

        return self.listen(serve_client)

    def test_a_stop_is_sent_though_the_server_is_slow_to_take_us_back(self):
        for prefix in "tcp://", "rfc2217://":
            with self.subTest(prefix):
                sim = self.simulate("tec:2")
                sim("fault lose")
                result = run("do", "stop", "-p", prefix + self.slow_server(sim), "-a", "mecom:2")
                self.assertIn("the stop was sent all the same", result.stderr)
                self.assertIn("ES", sim.changes("mecom:2"))

    def test_a_server_that_is_slow_to_take_us_back_is_no_new_port(self):
        sim = self.simulate("tec:2")
        sim("cable 115200")
        port = "rfc2217://" + self.slow_server(sim)
        self.serve(bus(port, "fast_baud = 460800") + device("oven", "mecom:2", 1))
        self.gateway.await_log("(?s)stays at 57600 baud.*is offline.*is online")
        self.assertEqual(sim.changes("mecom:2"), ["CS 460800"])

    def test_no_device_is_moved_to_a_rate_that_the_server_lacks(self):
        sim = self.simulate("tec:2")
        port = "rfc2217://" + self.server(sim, most_baud=115200)
        self.serve(bus(port, "fast_baud = 1000000") + device("oven", "mecom:2", 1), online=[1])
        self.gateway.await_log("does not have 1000000 baud.*stays at 57600 baud")
        self.assertEqual(sim.changes("mecom:2"), [])

    def test_a_base_rate_that_the_server_lacks_is_named(self):
        port = "rfc2217://" + self.server(self.simulate("tec:2"), most_baud=115200)
        result = run("info", "-p", port + "@230400", "-a", "mecom:2")
        self.assertEqual(result.returncode, 3)
        self.assertIn("does not have 230400 baud", result.stderr)

    def test_a_raw_server_is_told_apart(self):
        sim = self.simulate("tec:2", tcp=True)
        result = run("info", "-p", sim.port.replace("tcp", "rfc2217"), "-a", "mecom:2")
        self.assertEqual(result.returncode, 3)
        self.assertIn("write tcp:// in place of rfc2217://", result.stderr)
        self.assertIn("has hung", result.stderr)

    def test_a_servers_reason_is_quoted_as_plain_text(self):
        address = self.listen(lambda client: client.sendall(b"\x1b[2J\r\nPort is taken\r\n"))
        for prefix in "tcp://", "rfc2217://":
            result = run("info", "-p", prefix + address, "-a", "mecom:2")
            self.assertEqual(result.returncode, 3)
            self.assertIn('the server said "Port is taken"', result.stderr)

    def test_being_thrown_out_is_logged_at_once(self):
        sim = self.simulate("tec:2", tcp=True)
        self.serve(bus(sim.port) + device("oven", "mecom:2", 1, poll="1h"), online=[1])
        sim("drop")
        self.gateway.await_log("another client has taken the server's port")
        until(lambda: sim.number("count mecom:2 ?IF") >= 2)
