"""A stand-in for an MQTT broker, which shows each packet and can be left unread."""

import json
import struct

from gateway import DEADLINE

CONNECT, PUBLISH, SUBSCRIBE, DISCONNECT = 1, 3, 8, 14


def take_field(data):
    """Returns a field that has its length in front, and what follows it."""
    end = 2 + struct.unpack_from(">H", data)[0]
    return data[2:end].decode(), data[end:]


class Session:
    """The broker's end of one MQTT 3.1.1 connection. It reads only when it is asked to."""

    def __init__(self, connection):
        connection.settimeout(DEADLINE)
        self.connection = connection
        self.input = connection.makefile("rb")
        self.retained = {}
        kind, _, body = self.packet()
        assert kind == CONNECT
        self.login = []  # Client, the will's topic and payload, user and password.
        body = body[10:]
        while body:
            field, body = take_field(body)
            self.login.append(field)
        connection.sendall(b"\x20\x02\x00\x00")

    def close(self):
        self.input.close()
        self.connection.close()

    def packet(self):
        [first] = self.input.read(1)
        size = 0
        for shift in range(0, 28, 7):
            [byte] = self.input.read(1)
            size |= (byte & 0x7F) << shift
            if byte < 0x80:
                break
        return first >> 4, first & 1, self.input.read(size)

    def send_retained(self, topic, message):
        body = struct.pack(">H", len(topic)) + f"{topic}{json.dumps(message)}".encode()
        assert len(body) < 128
        self.connection.sendall(bytes([PUBLISH << 4 | 1, len(body)]) + body)

    def messages(self):
        while (packet := self.packet())[0] != DISCONNECT:
            kind, retain, body = packet
            if kind == PUBLISH:
                topic, payload = take_field(body)
                message = json.loads(payload or "null")
                if retain:
                    self.retained[topic] = message
                yield topic, message

    def next(self, topic, **fields):
        """Returns the next message on `topic` that has these fields."""
        return next(message for found, message in self.messages()
                    if found == topic and fields.items() <= (message or {}).items())
