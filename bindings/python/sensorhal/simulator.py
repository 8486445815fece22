"""Simulated devices, for testing a stand without hardware."""

from __future__ import annotations

import contextlib
import os
import shutil
import signal
import subprocess
import tempfile
import threading
from typing import IO, cast

from . import _c, _command, _convert
from ._calls import Handle, Resource, changes, reads
from ._convert import Duration
from .errors import ClosedError, InvalidError, SystemResourceError


def _word(value: object) -> str:
    return _convert.on_or_off(value) if _convert.is_bool(value) else str(value)


def _time(duration: Duration) -> str:
    return f"{_convert.milliseconds(duration)}ms"


def _start(cleanup: contextlib.ExitStack, command: list[str], stdin: int | IO[bytes] | None,
           stderr: IO[bytes]) -> subprocess.Popen[bytes]:
    """In a session of its own it outlives Ctrl-C, so that a stand can still switch off."""
    process = cleanup.enter_context(subprocess.Popen(
        command, bufsize=0, stdin=stdin, stdout=subprocess.PIPE, stderr=stderr,
        start_new_session=True))

    @cleanup.callback
    def end() -> None:
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGKILL)

    return process


class Simulator(Resource):
    """A line of simulated devices, from simulate(). sensorhal-sim(7) has its settings and faults.

    A `device` is an address such as "mecom:2", or "all".
    """

    def __init__(self, arguments: list[str], tcp: bool) -> None:
        self._lock = threading.Lock()
        with contextlib.ExitStack() as cleanup:
            folder = tempfile.mkdtemp(prefix="sensorhal-")
            cleanup.callback(shutil.rmtree, folder, ignore_errors=True)
            log = cleanup.enter_context(tempfile.TemporaryFile())
            # The simulator goes on when its input ends. This ends it if the program is killed.
            relay = _start(cleanup, ["/bin/sh", "-c", "command -p cat; echo quit"],
                           subprocess.PIPE, log)
            process = _start(cleanup, [_command.program(), "sim",
                                       "--tcp" if tcp else f"--link={folder}/port", *arguments],
                             relay.stdout, log)
            self._commands = cast(IO[bytes], relay.stdin)
            self._replies = cast(IO[bytes], process.stdout)
            self.port = os.fsdecode(self._replies.readline().rstrip(b"\n"))
            """The port to open."""
            if not self.port:
                log.seek(0)
                kind = InvalidError if process.wait() == 2 else SystemResourceError
                raise kind(_c.decode(log.read()).strip() or "the simulator did not start")
            super().__init__(Handle(f"the simulator on {self.port}", cleanup.pop_all(),
                                    contextlib.ExitStack.close, temporary=True))

    @changes
    def control(self, command: str) -> str:
        """Runs any control command, such as "echo on", and returns its result."""
        line = _convert.text(command)
        if b"\n" in line:
            raise InvalidError(f"a control command is one line, unlike {command!r}")
        reply = b""
        with self._lock, contextlib.suppress(BrokenPipeError):
            self._commands.write(line + b"\n")
            reply = self._replies.readline()
        verdict, _, result = _c.decode(reply).rstrip("\n").partition(" ")
        if not verdict:
            raise ClosedError(f"{self._handle.name} has ended")
        if verdict != "ok":
            raise InvalidError(f"{command}: {result}")
        return result

    def set(self, device: str, key: str | int, value: float | str) -> None:
        """Changes a setting or pins a reading: `set("msp:0x40", "p1", 250)`."""
        self.control(f"set {device} {key} {_word(value)}")

    def get(self, device: str, key: str | int) -> str:
        """Returns a setting or a parameter as text: `get("mecom:2", "3000:1")`."""
        return self.control(f"get {device} {key}")

    def changes(self, device: str = "all", *, clear: bool = False) -> list[str]:
        """Returns the changes that a device has received, oldest first: `["3000:1=25", "ES"]`.

        With "all", each starts with its device's address.
        """
        result = self.control(f"changes {device}{' clear' if clear else ''}")
        return result.split("; ") if result else []

    def advance(self, duration: Duration) -> None:
        """Moves the devices' clock ahead, which settles a temperature or ends a restart."""
        self.control(f"advance {_time(duration)}")

    def fault(self, kind: str, device: str = "all", *, count: int | None = None,
              rate: float | None = None, skip: int | None = None, on: str | None = None,
              delay: Duration | None = None, code: int | None = None) -> None:
        """Adds a fault: `fault("lose", "mecom:2", on="VS", count=1)` loses one write's answer."""
        options = {"count": count, "rate": rate, "skip": skip, "on": on, "code": code,
                   "delay": None if delay is None else _time(delay)}
        self.control(f"fault {kind} {device}" + "".join(
            f" {name}={value}" for name, value in options.items() if value is not None))

    def heal(self) -> None:
        """Ends all faults."""
        self.control("heal")

    def mute(self, device: str = "all") -> None:
        """Has a device hear and say nothing."""
        self.control(f"mute {device}")

    def unmute(self, device: str = "all") -> None:
        """Ends that."""
        self.control(f"unmute {device}")

    def reboot(self, device: str = "all") -> None:
        """Cycles a device's power, so that it loses what was not saved."""
        self.control(f"reboot {device}")

    def unplug(self) -> None:
        """Takes the port away."""
        self.control("unplug")

    def replug(self) -> None:
        """Brings it back, under the same name."""
        self.control("replug")


@reads
def simulate(*devices: str, tcp: bool = False, fast: bool = False, baud: int | None = None,
             seed: int | None = None) -> Simulator:
    """Starts simulated devices, such as "tec:2", "ldd:3" and "m330:0x40,p1=100", on one line.

    The port is a pseudo-terminal, or with `tcp` a serial server on the loopback. With `fast`,
    bytes take no time. `seed` is for noise and faults.
    """
    options = [f"--{name}={_convert.integer(value)}"
               for name, value in (("baud", baud), ("seed", seed)) if value is not None]
    options += ["--fast"] if fast else []
    try:
        return Simulator([*options, "--", *map(os.fsdecode, map(_convert.text, devices))], tcp)
    except OSError as failure:
        raise SystemResourceError(f"cannot start the simulator: {failure}") from None
