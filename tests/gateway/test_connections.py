"""Faults on the Modbus side: odd streams, rude clients, too many of them, and who may connect."""

import os
import resource
import socket
import struct
import subprocess
import time
import unittest
from pathlib import Path

from gateway import GatewayTest, bus, device, floats_pdu, frame, read_pdu, side_by_side, until

load_tests = side_by_side

TEST_VALUE = read_pdu(16, 2)
TEST_ANSWER = bytes([3, 4, 0x47, 0xF1, 0x20, 0])


def has_ipv6():
    try:
        socket.create_server(("::1", 0), family=socket.AF_INET6).close()
    except OSError:
        return False
    return True


class ConnectionTest(GatewayTest):
    def start(self, poll="20ms", **settings):
        self.sim = self.simulate("tec:2")
        self.serve(bus(self.sim.port, "timeout = 2s")
                   + device("oven", "mecom:2", 1, "writable = tec1.target", poll=poll),
                   online=[1], **settings)

    def assert_served(self, client):
        self.assertEqual(client.ask(255, TEST_VALUE), TEST_ANSWER)


class Streams(ConnectionTest):
    def test_requests_split_at_any_byte_while_another_client_is_served(self):
        self.start()
        other = self.gateway.connect()
        write = floats_pdu(150, 30)
        stream = frame(1, write, 7) + frame(0, TEST_VALUE, 8)
        for cut in range(1, len(stream)):
            self.client.socket.sendall(stream[:cut])
            self.assert_served(other)
            self.client.socket.sendall(stream[cut:])
            self.assertEqual([self.client.receive(), self.client.receive()],
                             [(7, 1, write[:5]), (8, 0, TEST_ANSWER)])

    def test_many_requests_in_one_segment_are_answered_in_order(self):
        self.start()
        pdus = []
        for value in range(20, 40):
            pdus += [floats_pdu(150, value), bytes([99]), *[read_pdu(150, 2)] * 8]
        numbers = self.client.send(1, *pdus)
        answers = [self.client.receive() for _ in pdus]
        self.assertEqual([number for number, _, _ in answers], numbers)
        self.assertEqual([struct.unpack(">f", pdu[2:])[0] for _, _, pdu in answers[2::10]],
                         list(range(20, 40)))

    def test_a_client_that_reads_late_loses_no_answer(self):
        self.start()
        other = self.gateway.connect()
        numbers = self.client.send(1, *[read_pdu(100, 125)] * 4000)
        until(lambda: other.long(255, 12) + 1 == other.long(255, 12), "the buffers to fill")
        self.assertEqual([self.client.receive()[0] for _ in numbers], numbers)

    def test_a_wrong_request_gets_its_exception_and_spoils_nothing_behind_it(self):
        self.start()
        for pdu, exception in [
            (b"\x00", 1), (b"\x08\0\1\0\0", 1), (b"\x11", 1), (b"\x16\0\xc6\0\0\0\1", 1),
            (b"\x17\0\0\0\1\0\xc6\0\1\2\0", 3), (b"\x83\0\0\0\1", 1), (b"\x2b\x0d\0\0", 1),
            (read_pdu(0, 0), 3), (read_pdu(0, 126), 3), (read_pdu(0, 2001, 1), 3), (b"\x03", 3),
            (read_pdu(0, 1) + b"\0", 3), (b"\x06\0\xc6\0", 3), (b"\x10\0\x96", 3), (b"\x2b", 3),
            (b"\x10\0\x96\0\0\0", 3), (b"\x10\0\x96\0\2\2\x41\xf0", 3), (b"\x0f\0\1\0\x09\1\1", 3),
            (floats_pdu(150, 30)[:-1], 3), (floats_pdu(150, 30) + b"\0", 3),
            (b"\x10\0\x96\0\x7c\xf8" + bytes(247), 3),
        ]:
            with self.subTest(pdu[:12].hex(" ")):
                self.client.send(1, pdu, read_pdu(1000, 1))
                self.assertEqual(self.client.receive()[2], bytes([pdu[0] | 0x80, exception]))
                self.assertEqual(self.client.receive()[2], b"\3\2\0\1")
        self.assertEqual(self.sim.changes("mecom:2"), [])

    def test_what_is_not_modbus_ends_the_connection_after_the_answers_that_are_due(self):
        self.start()
        for garbage in b"GET / HTTP/1.0\r\n\r\n", b"\0\1\0\0\0\1\1", b"\0\1\0\0\0\xff\1\3":
            client = self.gateway.connect()
            client.socket.sendall(frame(0, TEST_VALUE) + garbage)
            self.assertEqual(client.receive()[2], TEST_ANSWER)
            self.assertTrue(client.is_closed())
        self.gateway.await_log("127.0.0.1: disconnected: what it sends is not Modbus TCP")

    def test_a_client_that_never_reads_holds_up_nobody_and_is_dropped(self):
        self.start()
        self.gateway.connect().send(1, *[read_pdu(100, 125)] * 4000)
        until(lambda: self.client.word(255, 7) == 1, "the other client to be dropped")
        self.gateway.await_log("it does not read its answers")
        self.assertLess(self.gateway.cpu_seconds(), 3)

    def test_a_log_that_nobody_reads_holds_up_nobody(self):
        self.start(popen={"stderr": subprocess.PIPE, "pipesize": 4096})
        self.client.send(1, *(floats_pdu(250, value) for value in range(200)))
        self.assertEqual(set(self.client.outcomes(200)), {2})
        self.assert_written(1, floats_pdu(150, 30))


class Crowds(ConnectionTest):
    def test_256_clients_fit_and_the_next_replaces_the_longest_idle(self):
        self.start()
        clients = [self.gateway.connect() for _ in range(255)]
        until(lambda: self.client.word(255, 7) == 256, "all clients")
        idlest = clients.pop(100)
        heartbeat = self.client.word(255, 2)
        until(lambda: self.client.word(255, 2) != heartbeat)
        for client in clients:
            self.assert_served(client)
        self.assertEqual(self.gateway.connect().word(255, 7), 256)
        self.assertTrue(idlest.is_closed())
        for client in clients:
            self.assert_served(client)

    def test_a_client_that_waits_for_its_write_is_not_idle(self):
        self.start(max_clients=2)
        self.sim("fault late mecom:2 on=VS count=1 delay=500ms")
        self.client.send(1, floats_pdu(150, 30))
        until(lambda: self.sim.changes("mecom:2"), "the write")
        newer = self.gateway.connect()
        self.assert_served(newer)
        self.assert_served(self.gateway.connect())
        self.assertTrue(newer.is_closed())
        self.assertEqual(self.client.outcomes(1), [0])

    def test_connections_have_keep_alive(self):
        self.start()
        ends = [f":{port:04X}" for port in (self.gateway.port, self.client.socket.getsockname()[1])]

        def timers():
            rows = [line.split() for line in Path("/proc/net/tcp").read_text().splitlines()]
            return [row[5].split(":") for row in rows if [row[1][-5:], row[2][-5:]] == ends]

        # Timer 2 is keep-alive, and its time is in clock ticks.
        ticks = until(lambda: [int(ticks, 16) for kind, ticks in timers() if kind == "02"])
        self.assertLessEqual(min(ticks) / os.sysconf("SC_CLK_TCK"), 15)

    def test_clients_leave_descriptors_for_the_lines(self):
        self.start()
        resource.prlimit(self.gateway.process.pid, resource.RLIMIT_NOFILE, (64, 64))
        for _ in range(80):
            self.assert_served(self.gateway.connect())
        self.assertLess(self.gateway.descriptors(), 56)

    def test_without_descriptors_it_neither_spins_nor_gives_up(self):
        self.start()
        pid = self.gateway.process.pid
        limits = resource.prlimit(pid, resource.RLIMIT_NOFILE)
        resource.prlimit(pid, resource.RLIMIT_NOFILE, (4, limits[1]))
        waiting = self.gateway.connect()
        self.gateway.await_log("cannot accept a connection: Too many open files")
        cpu, polls = self.gateway.cpu_seconds(), self.sim.number("count mecom:2 requests")
        until(lambda: self.sim.number("count mecom:2 requests") > polls + 30)
        self.assertLess(self.gateway.cpu_seconds() - cpu, 0.2)
        resource.prlimit(pid, resource.RLIMIT_NOFILE, limits)
        self.assert_served(waiting)

    def test_an_idle_loop_does_not_wake(self):
        self.start()

        def sleeps_through_polls():
            wakes = self.gateway.status("voluntary_ctxt_switches")
            start = time.monotonic()
            until(lambda: time.monotonic() > start + 1.1)
            return self.gateway.status("voluntary_ctxt_switches") == wakes

        until(sleeps_through_polls, "a quiet second")


class Access(ConnectionTest):
    def test_allow_turns_others_away_without_costing_a_client_its_place(self):
        self.start(allow="127.0.0.0/30", max_clients=2)
        friend = self.gateway.connect("127.0.0.3")
        self.assertTrue(self.gateway.connect("127.0.0.4").is_closed())
        self.assert_served(self.client)
        self.assert_written(1, floats_pdu(150, 30), friend)
        self.gateway.await_log('127.0.0.4: disconnected: not listed under "allow"')

    @unittest.skipUnless(has_ipv6(), "this machine has no IPv6 loopback")
    def test_ipv6(self):
        self.start(listen="[::1]:0", allow="::1")
        self.assert_written(1, floats_pdu(150, 30))
        self.gateway.await_log("Z ::1: oven.tec1.target = 30: done")

    @unittest.skipUnless(has_ipv6(), "this machine has no IPv6 loopback")
    def test_an_ipv4_client_of_an_ipv6_socket_is_judged_by_its_ipv4_address(self):
        self.start(listen="[::ffff:127.0.0.1]:0", allow_write="127.0.0.2")
        self.assert_outcome(1, floats_pdu(150, 30), 1)
        self.assert_written(1, floats_pdu(150, 30), self.gateway.connect("127.0.0.2"))
        self.gateway.await_log("Z 127.0.0.2: oven.tec1.target = 30: done")
