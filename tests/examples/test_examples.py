"""The C programs in examples/, on the wire and through a gateway."""

import csv
import os
import signal
import subprocess
from pathlib import Path

from gateway import DEADLINE, bus, device, until
from remote import RemoteTest

BUILD = Path(os.environ["TOP_BUILDDIR"])


class Examples(RemoteTest):
    def setUp(self):
        self.sim = self.simulate("tec:2", "m330:0x40,p1=100")
        self.sim("set mecom:2 1001:1 31.25")
        self.rig = self.rig_file(self.rig_text(self.sim.port, "mecom:2", "msp:0x40"))

    def rig_text(self, port, oven, inlet):
        return (bus(port, "timeout = 2s") + device("oven", oven, 1, "writable = tec1.*")
                + device("inlet", inlet, 2, "p1.pressure.unit = bar"))

    def start_gateway(self):
        self.serve(self.rig.read_text(), online=[1, 2])
        self.rig = self.rig_file(self.rig_text(self.port, "unit:1", "unit:2"))

    def example(self, name, *words, status=0):
        return self.command(*words, status=status, program=BUILD / "examples" / name)

    def start_sweep(self, *targets):
        sweep = subprocess.Popen([BUILD / "examples/sweep", self.rig, *targets], encoding="utf-8",
                                 stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        self.addCleanup(sweep.communicate)
        self.addCleanup(sweep.kill)
        return sweep

    def test_read(self):
        oven = self.sim.port, "mecom:2"
        self.assertEqual(self.example("read", *oven, "tec1.sink_temperature").stdout, "31.25\n")
        self.assertIn('did you mean "tec1.target"',
                      self.example("read", *oven, "tec1.targte", status=1).stderr)

    def check_stream(self):
        rows = [line.split("\t")[1:]
                for line in self.example("stream", self.rig, "300").stdout.splitlines()]
        self.assertEqual(len(rows), 300)
        self.assertIn(["oven.tec1.sink_temperature", "31.25", "°C", "good"], rows)
        self.assertIn(["inlet.p1.pressure", "1", "bar", "good"], rows)

    def test_stream(self):
        self.check_stream()

    def test_stream_through_a_gateway(self):
        self.start_gateway()
        self.check_stream()

    def check_sweep(self):
        sweep = self.start_sweep("20", "303.15K")
        until(lambda: self.sim("advance 1s") or sweep.poll() is not None, "the sweep")
        self.assertEqual(sweep.returncode, 0, sweep.stderr.read())
        self.assertEqual([[round(float(cell)) for cell in row.values()]
                          for row in csv.DictReader(sweep.stdout)], [[20, 20, 1], [30, 30, 1]])
        self.assertEqual(self.sim.changes("mecom:2"),
                         ["3000:1=20", "2010:1=1", "3000:1=30", "2010:1=1", "2010:1=0"])

    def test_sweep(self):
        self.check_sweep()

    def test_sweep_through_a_gateway(self):
        self.start_gateway()
        self.check_sweep()

    def test_a_sweep_with_a_wrong_step_does_not_begin(self):
        self.assertIn("3O", self.example("sweep", self.rig, "20", "3O", status=1).stderr)
        self.assertEqual(self.sim.changes("mecom:2"), [])

    def test_an_interrupted_sweep_switches_the_oven_off(self):
        sweep = self.start_sweep("90")
        until(lambda: "2010:1=1" in self.sim.changes("mecom:2"), "the oven to be on")
        sweep.send_signal(signal.SIGINT)
        self.assertEqual(sweep.wait(DEADLINE), 1)
        self.assertEqual(self.sim.changes("mecom:2")[-1], "2010:1=0")
