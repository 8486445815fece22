"""Simulated devices for Python tests: a `sensorhal sim` process and its control commands."""

import os
import subprocess
import tempfile
import threading


class Simulator:
    """A line of devices such as "tec:2". Use it in `with`, or call close()."""

    def __init__(self, *devices, paced=False, tcp=False, baud=None, seed=None, link=None,
                 adapter=None, bitrate=None):
        self._folder = tempfile.TemporaryDirectory(prefix="sensorhal-")
        self._lock = threading.Lock()
        link = link or os.path.join(self._folder.name, "port")

        # The duration ends a line whose test was killed.
        command = [os.environ["SENSORHAL"], "sim", "--duration=1h"]
        command += ["--tcp"] if tcp else [f"--link={link}"]
        command += [] if paced else ["--fast"]
        command += [] if baud is None else [f"--baud={baud}"]
        command += [] if adapter is None else [f"--adapter={adapter}"]
        command += [] if bitrate is None else [f"--bitrate={bitrate}"]
        command += [] if seed is None else [f"--seed={seed}"]
        self.process = subprocess.Popen(
            [*command, *devices], stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8"
        )
        self.port = self.process.stdout.readline().rstrip("\n")
        self.path = self.port if tcp else link  # On CAN, the port without its "slcan:".
        if not self.port:
            self.close()
            raise RuntimeError(f"the simulator did not start with {devices}")

    def __call__(self, command):
        """Runs a control command and returns its result."""
        with self._lock:
            print(command, file=self.process.stdin, flush=True)
            verdict, _, result = self.process.stdout.readline().rstrip("\n").partition(" ")
        if verdict != "ok":
            raise RuntimeError(f"{command}: {result or 'the simulator has gone'}")
        return result

    def number(self, command):
        return float(self(command))

    def changes(self, device, clear=False):
        """Returns the changes that a device has received, as a list."""
        result = self(f"changes {device} clear" if clear else f"changes {device}")
        return result.split("; ") if result else []

    def close(self):
        with self.process:
            self.process.terminate()
        self._folder.cleanup()

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.close()
