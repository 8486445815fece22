"""Clients of a gateway for tests: the command, a program with an open device, and a bad network."""

import collections
import contextlib
import json
import os
import socket
import subprocess
import tempfile
import threading
from pathlib import Path

from gateway import DEADLINE, GatewayTest, until

(OK, NOT_FOUND, READ_ONLY, RANGE, REFUSED, BUSY, NO_ANSWER, UNCONFIRMED, PROTOCOL, PORT, MISMATCH,
 CANCELLED) = 0, 3, 5, 6, 7, 9, 10, 11, 12, 13, 15, 17
WRITE = 16

Outcome = collections.namedtuple("Outcome", "status code text")
Reading = collections.namedtuple("Reading", "value quality age_ms unit")


class Program:
    """A program that has one device open. `opened` is how that went."""

    def __init__(self, port, address):
        self.process = subprocess.Popen(
            [f"{os.environ['TOP_BUILDDIR']}/tests/remote/console", port, address],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8")
        self.opened = self.finish()

    def begin(self, call):
        print(call, file=self.process.stdin, flush=True)

    def finish(self):
        status, code, text = self.process.stdout.readline().rstrip("\n").split(" ", 2)
        return Outcome(int(status), int(code), text)

    def __call__(self, call):
        self.begin(call)
        return self.finish()

    def read(self, point):
        outcome = self(f"read {point}")
        assert outcome.status == OK, outcome
        value, quality, age, unit = outcome.text.split(" ")
        return Reading(float(value), quality, int(age), unit)

    def await_status(self, call, status):
        return until(lambda: (outcome := self(call)).status == status and outcome,
                     f"status {status} of {call}")

    def close(self):
        self.process.communicate(timeout=DEADLINE)
        assert self.process.returncode == 0


class Server:
    """A Modbus server on the loopback. `answer` gets a request's frame, and returns bytes."""

    def __init__(self, answer):
        self.answer = answer
        self.functions = []
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.port = f"modbus://127.0.0.1:{self._listener.getsockname()[1]}"
        threading.Thread(target=self._accept, daemon=True).start()

    def _accept(self):
        with contextlib.suppress(OSError):
            while True:
                threading.Thread(target=self._serve, args=[self._listener.accept()[0]],
                                 daemon=True).start()

    def _serve(self, client):
        with contextlib.suppress(OSError), client, client.makefile("rb") as requests:
            client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            while header := requests.read(6):
                request = header + requests.read(header[5])
                self.functions.append(request[7])
                client.sendall(self.answer(request))

    def close(self):
        self._listener.shutdown(socket.SHUT_RDWR)
        self._listener.close()


class RemoteTest(GatewayTest):
    @property
    def port(self):
        return f"modbus://127.0.0.1:{self.gateway.port}"

    def command(self, *words, status=0, program=os.environ["SENSORHAL"]):
        done = subprocess.run([program, *words], capture_output=True, encoding="utf-8",
                              stdin=subprocess.DEVNULL, timeout=DEADLINE)
        self.assertEqual(done.returncode, status, done.stderr)
        return done

    def objects(self, *words, **options):
        output = self.command(*words, "--json", **options).stdout
        return [json.loads(line) for line in output.splitlines()]

    def rig_file(self, text):
        folder = tempfile.TemporaryDirectory(prefix="sensorhal-")
        self.addCleanup(folder.cleanup)
        path = Path(folder.name, "rig.ini")
        path.write_text(text, encoding="utf-8")
        return path

    def at(self, unit):
        return "-p", self.port, "-a", f"unit:{unit}"

    def open(self, unit=1, port=None, status=OK):
        program = Program(port or self.port, f"unit:{unit}")
        self.addCleanup(program.close)
        self.assertEqual(program.opened.status, status, program.opened)
        return program

    def listen(self, answer):
        server = Server(answer)
        self.addCleanup(server.close)
        return server

    def relay(self):
        """Returns a server that passes requests to the gateway, on one connection of its own."""
        client = self.gateway.connect()
        lock = threading.Lock()

        def pass_on(request):
            with lock:
                pdu = client.ask(request[6], request[7:])
            return request[:5] + bytes([len(pdu) + 1, request[6]]) + pdu

        return self.listen(pass_on)

    def assert_fails(self, outcome, status, words):
        self.assertEqual(outcome.status, status, outcome)
        self.assertIn(words, outcome.text)
