"""What must work through any server of RFC 2217."""

import json
import struct

from gateway import bus, device, until
from running import run

PRESSURE = 31.9
INSTRUMENT = f"m330:0x40,p1={PRESSURE * 6.894757},p1.unit=0"  # Given in kPa, sent in psi.
assert b"\xff" in struct.pack("<f", PRESSURE)


class TelnetCases:
    """For a GatewayTest whose `server(sim)` returns the HOST:PORT of a server on that line."""

    def test_a_value_with_the_byte_ff_is_read(self):
        port = "rfc2217://" + self.server(self.simulate(INSTRUMENT))
        result = run("get", "-p", port, "-a", "msp:0x40", "p1.pressure", "--unit=psi", "--json")
        self.assertEqual((result.returncode, result.stderr), (0, ""))
        self.assertAlmostEqual(json.loads(result.stdout)["value"], PRESSURE, places=3)

    def test_a_request_with_the_byte_ff_arrives(self):
        sim = self.simulate("m1500:0x28,epi=0xff")
        result = run("info", "-p", "rfc2217://" + self.server(sim), "-a", "msp:0x28.0xf0.0xff")
        self.assertEqual(result.returncode, 0, result.stderr)

    def test_probe_finds_the_rate(self):
        sim = self.simulate("tec:2", baud=9600)
        result = run("probe", "rfc2217://" + self.server(sim), "--json")
        found = [json.loads(line) for line in result.stdout.splitlines()]
        self.assertEqual([(each["address"], each["baud"]) for each in found], [("mecom:2", 9600)])

    def test_fast_baud_is_reached_and_left(self):
        sim = self.simulate("tec:2")
        port = "rfc2217://" + self.server(sim)
        self.serve(bus(port, "fast_baud = 460800", "timeout = 1s") + device("oven", "mecom:2", 1))
        until(lambda: sim.number("get mecom:2 baud") == 460800)
        sim("set mecom:2 1000:1 42.5")
        self.client.await_link(1)
        until(lambda: self.client.float(1, 100) == 42.5)
        self.gateway.stop()
        self.assertEqual(sim.number("get mecom:2 baud"), 57600)

    def test_tcp_says_what_to_write(self):
        port = "tcp://" + self.server(self.simulate(INSTRUMENT))
        result = run("get", "-p", port, "-a", "msp:0x40", "p1.pressure")
        self.assertEqual(result.returncode, 3)
        self.assertIn("write rfc2217:// in place of tcp://", result.stderr)

    def test_mecom_still_works_through_tcp(self):
        port = "tcp://" + self.server(self.simulate("tec:2,1000:1=21.5"))
        result = run("get", "-p", port, "-a", "mecom:2", "tec1.temperature", "--json")
        self.assertEqual(json.loads(result.stdout)["value"], 21.5, result.stderr)
        self.assertEqual(result.stderr.count("the server speaks telnet"), 1)
