"""A client of a history that sends MeCom frames to the gateway's service port."""

import contextlib
import socket
import threading
import time

from families import COMMANDS, ENABLE
from record import DONE, REFUSED, UNKNOWN
from service import ServiceClient, float_payload

# A silent device gives no answer. By then the frame's deadline has passed, even after a pause.
PATIENCE = 6


def payload_of(request):
    if request.what == "stop":
        return "ES"
    if request.what in COMMANDS:
        return COMMANDS[request.what]
    [(slot, value)] = request.values.items()
    parameter, instance = map(int, request.family.parameters[slot].split(":"))
    if slot == ENABLE:
        return f"VS{parameter:04X}{instance:02X}{value:08X}"
    return float_payload(parameter, value, instance)


def outcome_of(request, answer):
    """The acknowledgement of a stop says nothing of its effect."""
    return UNKNOWN if request.what == "stop" else REFUSED if answer else DONE


class ServiceConnection:
    """Sends without waiting. A thread fills the answers in."""

    def __init__(self, endpoint, name):
        self.name = name
        self._client = ServiceClient(endpoint)
        self._client.socket.settimeout(None)
        self._requests = []
        self._timers = []
        self._reader = threading.Thread(target=self._read)
        self._reader.start()

    def send(self, request):
        self._requests.append(request)
        request.client, request.sent = self.name, time.monotonic()
        self._client.send(request.device + 1, payload_of(request))
        request.arrived = time.monotonic()
        self._timers.append(threading.Timer(PATIENCE, self._tell, [request, UNKNOWN, "silence"]))
        self._timers[-1].start()

    def _tell(self, request, outcome, words):
        if not request.outcome:
            request.answered, request.words, request.outcome = time.monotonic(), words, outcome

    def _read(self):
        with contextlib.suppress(OSError):
            while True:
                sequence, answer = self._client.receive()
                request = self._requests[sequence - 1]
                self._tell(request, outcome_of(request, answer), answer or "ACK")

    def shut(self, listening=False):
        with contextlib.suppress(OSError):
            self._client.socket.shutdown(socket.SHUT_WR if listening else socket.SHUT_RDWR)
        closed = time.monotonic()
        for request, timer in zip(self._requests, self._timers):
            request.closed = min(request.closed, closed)
            timer.cancel()
        if not listening:
            self._reader.join()
            self._client.close()
