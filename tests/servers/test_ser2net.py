"""Through a real ser2net, on the simulator's pseudo-terminal."""

import os
import re
import shutil
import socket
import subprocess
import tempfile
from pathlib import Path

from gateway import GatewayTest, bus, device, side_by_side, until
from running import run
from telnet_cases import INSTRUMENT, TelnetCases

load_tests = side_by_side


def is_listening(port):
    """Looks without connecting, which would take the server's one place."""
    return re.search(rf"0100007F:{port:04X} 0+:0000 0A", Path("/proc/net/tcp").read_text())


class Ser2net(TelnetCases, GatewayTest):
    def server(self, sim, mode="telnet(rfc2217),", kicks=True):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        with socket.socket() as reserved:
            reserved.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            reserved.bind(("127.0.0.1", 0))
            port = reserved.getsockname()[1]
            settings = Path(folder.name, "ser2net.yaml")
            settings.write_text(
                "connection: &line\n"
                f"  accepter: {mode}tcp,127.0.0.1,{port}\n"
                f"  connector: serialdev,{os.path.realpath(sim.port)},57600n81,local\n"
                "  options:\n"
                f"    kickolduser: {str(kicks).lower()}\n"
                "    chardelay: false\n")
            program = shutil.which("ser2net", path=os.environ["PATH"] + ":/usr/sbin")
            process = subprocess.Popen([program, "-n", "-u", "-c", settings])
            self.addCleanup(process.wait)
            self.addCleanup(process.kill)
            until(lambda: is_listening(port), "ser2net")
        return f"127.0.0.1:{port}"

    def test_its_reason_for_a_refusal_is_quoted(self):
        for prefix, mode in ("tcp://", ""), ("rfc2217://", "telnet(rfc2217),"):
            with self.subTest(prefix):
                port = prefix + self.server(self.simulate("tec:2"), mode, kicks=False)
                self.serve(bus(port, "timeout = 1s") + device("oven", "mecom:2", 1), online=[1])
                result = run("get", "-p", port, "-a", "mecom:2", "tec1.temperature")
                self.assertEqual(result.returncode, 3)
                self.assertIn('the server said "Port already in use"', result.stderr)

    def test_being_thrown_out_is_put_down_to_another_client(self):
        for prefix, mode in ("tcp://", ""), ("rfc2217://", "telnet(rfc2217),"):
            with self.subTest(prefix):
                address = self.server(self.simulate("tec:2"), mode)
                self.serve(bus(prefix + address) + device("oven", "mecom:2", 1, poll="1h"), [1])
                with socket.create_connection(("127.0.0.1", int(address.split(":")[1]))):
                    self.gateway.await_log("another client has taken the server's port")

    def test_telnet_without_rfc2217_works_at_the_servers_rate(self):
        port = "rfc2217://" + self.server(self.simulate(INSTRUMENT), "telnet,")
        result = run("get", "-p", port, "-a", "msp:0x40", "p1.pressure")
        self.assertEqual(result.returncode, 0, result.stderr)
        self.assertIn("without RFC 2217", result.stderr)
