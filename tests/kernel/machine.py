"""A virtual machine with a real kernel and the Debian packages, whose ports lead to simulators."""

import json
import os
import shlex
import socket
import subprocess
import tempfile
from pathlib import Path

from gateway import until

# For a boot or a command. Every instruction is emulated.
DEADLINE = 300


class Machine:
    """Boots what .ci/vm-image has made, with `uart` behind the 16550 /dev/ttyS1.

    It has no network, and nothing that it writes is kept. Its two CAN controllers, can0 and can1,
    are on a bus of their own.
    """

    def __init__(self, uart):
        image = Path(os.environ["TOP_BUILDDIR"], "vm")
        if not (image / "disk").exists():
            raise RuntimeError(f"{image} has no disk; .ci/vm-image makes it")
        self._console = tempfile.NamedTemporaryFile("r", errors="replace", prefix="sensorhal-")
        self._agent, agent = self._connect()
        self._monitor, monitor = self._connect()
        with agent, monitor:
            self._process = subprocess.Popen([
                "qemu-system-x86_64", "-accel", "tcg", "-nic", "none", "-nodefaults",
                "-display", "none", "-m", "768", "-no-reboot",
                "-kernel", image / "vmlinuz", "-initrd", image / "initrd.img",
                "-append", "root=/dev/vda rw console=ttyS0 quiet panic=-1 mitigations=off "
                           "systemd.unit=agent.service systemd.default_timeout_start_sec=300",
                "-drive", f"file={image / 'disk'},format=raw,if=virtio,snapshot=on",
                "-serial", f"file:{self._console.name}",
                "-chardev", f"serial,id=uart,path={uart.port}", "-serial", "chardev:uart",
                "-chardev", f"socket,id=agent,fd={agent.fileno()}",
                "-device", "virtio-serial", "-device", "virtserialport,chardev=agent,name=agent",
                "-chardev", f"socket,id=monitor,fd={monitor.fileno()}",
                "-mon", "chardev=monitor,mode=control", "-device", "qemu-xhci",
                "-object", "can-bus,id=can", *["-device", "kvaser_pci,canbus=can"] * 2,
            ], stdin=subprocess.DEVNULL, pass_fds=[agent.fileno(), monitor.fileno()])
        try:
            self._receive(self._monitor)
            self._control("qmp_capabilities")
            self._receive(self._agent)
        except BaseException:
            self.close()
            raise

    @staticmethod
    def _connect():
        ours, theirs = socket.socketpair()
        with ours:
            ours.settimeout(DEADLINE)
            return ours.makefile("rw"), theirs

    def _receive(self, stream):
        try:
            if line := stream.readline():
                return json.loads(line)
        except OSError:
            pass
        raise RuntimeError(f"the machine does not answer; its console:\n{self._console.read()}")

    def _control(self, command, **arguments):
        print(json.dumps({"execute": command, "arguments": arguments}), file=self._monitor,
              flush=True)
        while "event" in (answer := self._receive(self._monitor)):
            pass
        assert "return" in answer, answer

    def attempt(self, command):
        """Runs a shell command as root, and returns its CompletedProcess."""
        print(json.dumps(command), file=self._agent, flush=True)
        return subprocess.CompletedProcess(command, *self._receive(self._agent))

    def run(self, command):
        """Returns the output of a command that must succeed."""
        done = self.attempt(command)
        assert done.returncode == 0, done
        return done.stdout.strip()

    def write(self, path, text):
        self.run(f"printf %s {shlex.quote(text)} >{path}")

    def _await(self, command):
        until(lambda: self.attempt(command).returncode == 0, command, DEADLINE)

    def plug(self, sim):
        """Plugs in an FTDI adapter that leads to `sim`, and waits until udev has named it."""
        self._control("chardev-add", id="line",
                      backend={"type": "serial", "data": {"device": sim.port}})
        self._control("device_add", driver="usb-serial", id="adapter", chardev="line",
                      serial="RACK", **{"always-plugged": True})
        self._await("udevadm settle && test -e /dev/serial/by-id/*RACK*")

    def pull(self):
        self._control("device_del", id="adapter")
        self._await("! test -e /dev/serial/by-id/*RACK*")
        self._control("chardev-remove", id="line")

    def attach(self, sim):
        """Makes /dev/hvc0 lead to `sim` for good. Unlike an adapter, it adds no delay."""
        self._control("chardev-add", id="direct",
                      backend={"type": "serial", "data": {"device": sim.path}})
        self._control("device_add", driver="virtconsole", chardev="direct")
        self._await("stty --file=/dev/hvc0 raw -echo")

    def close(self):
        with self._process:
            self._process.kill()
        for stream in self._agent, self._monitor, self._console:
            stream.close()
