"""The HTTP port's time limit, which takes seconds to run out."""

import select
import socket
from urllib.parse import urlsplit

from gateway import DEADLINE, until
from watched import WatchedTest, oven_and_inlet


class SlowHttp(WatchedTest):
    def test_a_request_that_keeps_trickling_is_ended_while_modbus_is_served(self):
        self.watch(oven_and_inlet(self.simulate_steady()), online=[1])
        address = urlsplit(self.url)
        slow = self.enterContext(socket.create_connection((address.hostname, address.port),
                                                          DEADLINE))
        slow.sendall(b"GET / HTTP/1.1\r\nName: ")

        def is_ended():
            self.assertEqual(self.client.float(1, 100), 42.5)
            try:
                slow.sendall(b"x")
                # Any answer would be to the size, which is not what is tested here.
                return select.select([slow], [], [], 0.1)[0] and not self.assertFalse(slow.recv(1))
            except ConnectionError:
                return True

        until(is_ended, "the end of the connection")
