"""Against an SDO server that is not ours: npm's "canopen", behind slcan: on a pseudo-terminal."""

import json
import os
import socket
import struct
import subprocess
import tty
from pathlib import Path

from gateway import GatewayTest, bus, device, read_pdu, until
from running import DEADLINE, run

TEMPERATURE, ENABLE, TARGET = 0x2100, 0x2410, 0x2600


class ForeignNode(GatewayTest):
    def setUp(self):
        line, terminal = os.openpty()
        self.addCleanup(os.close, line)
        self.addCleanup(os.close, terminal)
        tty.setraw(terminal)
        self.port = "slcan:" + os.ttyname(terminal)
        self.tec = ["-p", self.port, "-a", "canopen:5", "--answer-timeout", "1s"]
        ours, theirs = socket.socketpair()
        with ours, theirs:
            ours.settimeout(DEADLINE)
            self.control = self.enterContext(ours.makefile("rw"))
            process = subprocess.Popen(
                ["node", Path(__file__).with_name("canopen_node.js"), str(theirs.fileno())],
                stdin=line, stdout=line, pass_fds=[theirs.fileno()],
                env={**os.environ, "NODE_PATH": f"{os.environ['TOP_BUILDDIR']}/npm/node_modules"})
        self.addCleanup(process.wait)
        self.addCleanup(process.kill)
        self.assertEqual(self.node("changes"), [])

    def node(self, *command):
        print(json.dumps(command), file=self.control, flush=True)
        return json.loads(self.control.readline())

    def succeed(self, *words):
        result = run(*words)
        self.assertEqual(result.returncode, 0, result.stderr)
        return result.stdout

    def test_probe_finds_it_and_only_reads(self):
        found = self.succeed("probe", self.port, "--answer-timeout", "1s")
        self.assertRegex(found, "canopen:5 .*TEC-1091")
        self.assertEqual(self.node("changes"), [])

    def test_get_set_and_stop(self):
        self.assertRegex(self.succeed("get", *self.tec), r"(?s)21\.5.*-1\.25")
        self.succeed("set", *self.tec, "tec1.target", 30.5)
        self.assertEqual(self.node("get", TARGET), 30.5)
        self.assertEqual(self.node("changes"), ["t6058230026010000F441"])
        self.succeed("do", *self.tec, "stop")
        self.assertEqual(self.node("get", ENABLE), 0)

    def test_an_abort_is_put_into_words(self):
        result = run("set", *self.tec, "tec1.target", 101)
        self.assertNotEqual(result.returncode, 0)
        self.assertIn("the value is too high", result.stderr)
        self.assertEqual(self.node("get", TARGET), 25)

    def test_an_emergency_and_a_boot_up_are_heard(self):
        self.serve(bus(self.port, "timeout = 1s") + device("oven", "canopen:5", 1), online=[1])
        self.node("emergency", 0x4210)
        self.gateway.await_log("canopen:5 has sent an emergency message: .*temperature.*0x4210")
        identifications = self.node("identifications")
        self.node("restart")
        until(lambda: self.node("identifications") > identifications, "it to be identified anew")
        self.node("set", TEMPERATURE, 22.5)
        until(lambda: self.client.ask(1, read_pdu(100, 2))[2:] == struct.pack(">f", 22.5),
              "the new temperature")
        self.assertEqual(self.node("changes"), [])
