"""A gateway, and the Modbus clients of a history."""

import contextlib
import fcntl
import signal
import socket
import threading
import time

from families import ACTIONS, ENABLE
from gateway import (GOOD, LINK, Client, Gateway, exception_of, floats_pdu, read_pdu, until,
                     word_pdu, words_pdu, write_and_read_pdu)
from play import table
from play.service_connection import ServiceConnection
from record import DONE, REFUSED, UNKNOWN

SIOCOUTQNSD = 0x894B  # Asks how many bytes of a socket have not been sent.
CURRENT_QUALITY = {1: 134, 5: 532}  # By channel.


def pdu_of(request):
    block = 100 * request.family.channel
    if request.what == "read":
        return read_pdu(CURRENT_QUALITY[request.family.channel], 1)
    if request.what in ACTIONS:
        return word_pdu(99, ACTIONS[request.what])
    if ENABLE in request.values:
        return word_pdu(block + 98, request.values[ENABLE])
    return floats_pdu(block + 50 + 2 * min(request.values), *request.values.values())


def with_read(pdu, address):
    """Turns a write into function 23."""
    if pdu[0] == 6:
        pdu = words_pdu(int.from_bytes(pdu[1:3], "big"), int.from_bytes(pdu[3:], "big"))
    return write_and_read_pdu(pdu, address, 1) if pdu[0] == 16 else pdu


def outcome_of(request, pdu):
    if exception_of(pdu):
        # A scan's stop goes whatever else is refused.
        is_open = exception_of(pdu) == 0x0B or request.in_scan and request.what == "stop"
        return UNKNOWN if is_open else REFUSED
    return REFUSED if request.what == "read" and pdu[-1] != GOOD else DONE


class Connection:
    """Sends without waiting. A thread fills the answers in."""

    def __init__(self, gateway, name):
        self.name = name
        self._client = Client(gateway.host, gateway.port)
        self._client.socket.settimeout(None)
        self._requests = []
        self._by_transaction = []
        self._reader = threading.Thread(target=self._read)
        self._reader.start()

    def send(self, unit, pdus, groups):
        """Each PDU stands for a group of requests."""
        requests = [request for group in groups for request in group]
        self._requests += requests
        self._by_transaction += groups
        sent = time.monotonic()
        for request in requests:
            request.client, request.sent = self.name, sent
        self._client.send(unit, *pdus)
        until(lambda: fcntl.ioctl(self._client.socket, SIOCOUTQNSD, bytes(4)) == bytes(4),
              "the requests to leave")
        arrived = time.monotonic()
        for request in requests:
            request.arrived = arrived

    def _read(self):
        with contextlib.suppress(OSError):
            while True:
                transaction, _, pdu = self._client.receive()
                for request in self._by_transaction[transaction - 1]:
                    request.answered = time.monotonic()
                    request.words = f"exception {exception_of(pdu):02X}"
                    request.outcome = outcome_of(request, pdu)

    def shut(self, listening=False):
        with contextlib.suppress(OSError):
            self._client.socket.shutdown(socket.SHUT_WR if listening else socket.SHUT_RDWR)
        closed = time.monotonic()
        for request in self._requests:
            request.closed = min(request.closed, closed)
        if not listening:
            self._reader.join()
            self._client.close()


class ModbusClients:
    def __init__(self, build, rig_file, history):
        self._history = history
        self._gateway = Gateway(rig_file, {"executable": build.command},
                                **{"allow_service": "127.0.0.1"} if history.rig.service else {})
        self.process = self._gateway.process
        self._all = []
        self._open = {}

    def await_devices(self, count):
        """Gives up in the end. If the machine is not to blame, the oracle will notice."""
        client = self._gateway.connect()
        with contextlib.suppress(AssertionError):
            until(lambda: all(client.word(unit + 1, LINK) for unit in range(count)))

    def _send(self, client, unit, pdus, groups):
        if client not in self._open:
            name = f"client {client}, connection {len(self._all)}"
            self._all.append(Connection(self._gateway, name))
            self._open[client] = self._all[-1]
        if self._history.rig.table and client == 2:
            pdus = [with_read(pdu, table.OTHERS if unit == table.UNIT else LINK) for pdu in pdus]
        self._open[client].send(unit, pdus, groups)

    def _send_frame(self, client, request):
        if (client, "service") not in self._open:
            name = f"client {client}, service connection {len(self._all)}"
            self._all.append(ServiceConnection(self._gateway.announced["service"]["rack"], name))
            self._open[client, "service"] = self._all[-1]
        self._open[client, "service"].send(request)

    def send(self, client, requests):
        groups = [[request] for request in requests]
        if requests[0].is_frame:
            self._send_frame(client, *requests)
        elif self._history.rig.table and (client == 1 or client == 2 and requests[0].number % 2):
            pdus = [table.pdu_of(request, len(self._history.devices)) for request in requests]
            self._send(client, table.UNIT, pdus, groups)
        else:
            self._send(client, requests[0].device + 1, list(map(pdu_of, requests)), groups)

    def scan(self, client, requests):
        for request in requests:
            request.in_scan = True
        self._send(client, table.UNIT, [table.scan_pdu(requests)], [requests])

    def give_up(self, client, listening):
        for key in {client, (client, "service")} & self._open.keys():
            self._open.pop(key).shut(listening)

    def reload(self):
        self.process.send_signal(signal.SIGHUP)

    def close(self):
        """Returns what the process has logged."""
        for connection in self._all:
            connection.shut()
        return self._gateway.close()
