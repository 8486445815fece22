"""A client of a service port, with frames made as the vendors' documents describe them."""

import socket
import struct
from binascii import crc_hqx

DEADLINE = 30


def mecom_frame(address, sequence, payload, mark="#"):
    text = f"{mark}{address:02X}{sequence:04X}{payload}".encode("latin-1")
    return text + b"%04X\r" % crc_hqx(text, 0)


def read_payload(parameter, instance=1):
    return f"?VR{parameter:04X}{instance:02X}"


def float_payload(parameter, value, instance=1):
    return f"VS{parameter:04X}{instance:02X}{struct.pack('>f', value).hex().upper()}"


def msp_frame(destination, command, data=b"", route=b"", source=0x03, status=0):
    head = bytes([0x80, bool(route), len(data), source, destination, *command, status, 0])
    return head + struct.pack("<H", crc_hqx(head + data + route, 0)) + data + route


class ServiceClient:
    """As strict as the vendor's Python library: nothing but the answer may come."""

    def __init__(self, endpoint, source=None):
        host, _, port = endpoint.rpartition(":")
        self.socket = socket.create_connection((host, int(port)), DEADLINE, source and (source, 0))
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.sequence = 0
        self._sent = {}

    def _read(self, size):
        data = self.socket.recv(size, socket.MSG_WAITALL) if size else b""
        if not data and size:
            raise ConnectionError("the gateway closed the connection")
        return data + self._read(size - len(data)) if len(data) < size else data

    def send(self, address, *payloads):
        """Sends frames in one segment."""
        frames = []
        for payload in payloads:
            self.sequence = (self.sequence + 1) % 65536
            frames.append(mecom_frame(address, self.sequence, payload))
            self._sent[self.sequence] = frames[-1]
        self.socket.sendall(b"".join(frames))

    def receive(self):
        """Returns the next answer's sequence number and payload, which is empty for an ACK."""
        line = b""
        while not line.endswith(b"\r"):
            line += self._read(1)
        sequence, payload = int(line[3:7], 16), line[7:-5].decode("latin-1")
        request = self._sent.pop(sequence)
        expected = mecom_frame(int(request[1:3], 16), sequence, payload, "!")
        assert line == (expected if payload else expected[:7] + request[-5:]), line
        return sequence, payload

    def ask(self, address, payload):
        self.send(address, payload)
        sequence, answer = self.receive()
        assert sequence == self.sequence
        return answer

    def float(self, address, parameter):
        return struct.unpack(">f", bytes.fromhex(self.ask(address, read_payload(parameter))))[0]

    def ask_msp(self, frame):
        self.socket.sendall(frame)
        head = self._read(12)
        rest = self._read(head[2] + 6 * (head[1] & 1))
        assert struct.pack("<H", crc_hqx(head[:10] + rest, 0)) == head[10:]
        return head + rest

    def is_closed(self):
        try:
            return self.socket.recv(1) == b""
        except ConnectionError:
            return True

    def close(self):
        self.socket.close()
