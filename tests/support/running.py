"""The command as a running process, whose output a test waits for."""

import fcntl
import os
import re
import select
import struct
import subprocess
import termios
import time

DEADLINE = 60


def run(*words, **options):
    command = [os.environ["SENSORHAL"], *map(str, words)]
    return subprocess.run(
        command, stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8",
        timeout=DEADLINE, check=False, **options,
    )


class Running:
    """With a `terminal` of (rows, columns), that has all three streams. Else stdout is a pipe."""

    def __init__(self, *words, terminal=None, **variables):
        environment = {**os.environ, "TERM": "xterm", "NO_COLOR": "", **variables}
        self.descriptor, theirs = os.openpty() if terminal else os.pipe()
        if terminal:
            fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", *terminal, 0, 0))
        self.process = subprocess.Popen(
            [os.environ["SENSORHAL"], *map(str, words)], env=environment, stdout=theirs,
            stdin=theirs if terminal else subprocess.DEVNULL,
            stderr=theirs if terminal else subprocess.PIPE,
        )
        os.close(theirs)
        self.received = b""
        self.position = 0
        self.errors = ""

    @property
    def output(self):
        return self.received.decode(errors="replace")

    def _read(self, deadline):
        left = deadline - time.monotonic()
        if left <= 0 or not select.select([self.descriptor], [], [], left)[0]:
            raise AssertionError(f"still waiting after {self.output[-2000:]!r}")
        try:
            data = os.read(self.descriptor, 65536)
        except OSError:  # How a pseudo-terminal tells of its end.
            data = b""
        self.received += data
        return bool(data)

    def expect(self, pattern):
        """Waits for a match after the last one, and returns it."""
        deadline = time.monotonic() + DEADLINE
        while not (match := re.compile(pattern).search(self.output, self.position)):
            if not self._read(deadline):
                raise AssertionError(f"no {pattern!r} in {self.output[-2000:]!r}")
        self.position = match.end()
        return match

    def type(self, text):
        os.write(self.descriptor, text.encode())

    def hang_up(self):
        os.close(self.descriptor)
        self.descriptor = None

    def finish(self, signal=None):
        """Waits for the end, and returns the exit status."""
        deadline = time.monotonic() + DEADLINE
        if signal:
            self.process.send_signal(signal)
        while self.descriptor is not None and self._read(deadline):
            pass
        self.errors = (self.process.communicate(timeout=DEADLINE)[1] or b"").decode()
        return self.process.returncode

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        with self.process:
            self.process.kill()
        if self.descriptor is not None:
            self.hang_up()
