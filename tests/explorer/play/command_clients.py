"""A "sensorhal watch" that has the port, and the commands of a history, which borrow it."""

import contextlib
import signal
import subprocess
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from families import ACTIONS, ENABLE
from gateway import DEADLINE, until
from history import Swap, Twin
from record import DONE, REFUSED, UNKNOWN

FAILURE, NO_ANSWER = 1, 3


def words_of(request):
    channel = request.family.channel_name
    if request.what == "read":
        return "get", f"{channel}.current"
    if request.what in ACTIONS:
        return "do", request.what
    [(slot, value)] = request.values.items()
    return "set", f"{channel}.{'enable' if slot == ENABLE else 'target'}", str(value)


def outcome_of(request, status):
    if status == 0:
        return DONE
    return UNKNOWN if status == NO_ANSWER or request.what in ("reset", "save") else REFUSED


class Holder:
    """Like a process, but started again whenever it has been ended or has found nobody."""

    def __init__(self, command, folder, may_be_refused):
        self.returncode = None
        self.output, self.errors = Path(folder, "rows"), Path(folder, "errors")
        self._command = command
        self._ends = (0, NO_ANSWER, -signal.SIGTERM, -signal.SIGKILL) + (FAILURE,) * may_be_refused
        self._closing = False
        self._lock = threading.Lock()
        self._start()
        self._keeper = threading.Thread(target=self._keep)
        self._keeper.start()

    def _start(self):
        with self.output.open("ab") as output, self.errors.open("ab") as errors:
            self._process = subprocess.Popen(self._command, stdout=output, stderr=errors)

    def _keep(self):
        while self._process.wait() in self._ends:
            with self._lock:
                if self._closing:
                    self.returncode = 0
                    return
                self._start()
        self.returncode = self._process.returncode

    def poll(self):
        return self.returncode

    def send_signal(self, number):
        with self._lock:
            self._process.send_signal(number)

    def close(self):
        with self._lock:
            self._closing = True
            self._process.terminate()
        self._keeper.join()


class CommandClients:
    """Each client runs its commands one after the other."""

    def __init__(self, build, rig_file, history):
        self._folder = tempfile.TemporaryDirectory(prefix="sensorhal-")
        self._command, self._rig = build.command, Path(self._folder.name, "rig.ini")
        self._rig.write_text(rig_file, encoding="utf-8")
        self._clients = [ThreadPoolExecutor(1) for _ in range(3)]
        self._running = {}
        self._ends = 0
        strangers = any(isinstance(step, (Swap, Twin)) for step in history.steps)
        self.process = Holder([build.command, "watch", "-c", self._rig, "-i", "200ms"],
                              self._folder.name, may_be_refused=strangers)

    def await_devices(self, count):
        with contextlib.suppress(AssertionError):
            until(lambda: self.process.output.stat().st_size)

    def _run(self, client, request):
        request.sent = time.monotonic()
        command = subprocess.Popen(
            [self._command, *words_of(request), "-c", self._rig, "-d", f"d{request.device}"],
            stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
        self._running[client] = command
        errors = command.communicate(timeout=2 * DEADLINE)[1]
        if command.returncode == -signal.SIGKILL:
            request.closed = time.monotonic()
        else:
            request.answered = time.monotonic()
            request.words = f"status {command.returncode}: {errors.strip()}"
            request.outcome = outcome_of(request, command.returncode)

    def send(self, client, requests):
        for request in requests:
            request.client, request.call = f"shell {client}", "command"
            self._clients[client].submit(self._run, client, request)

    def give_up(self, client, listening):
        if client in self._running:
            self._running[client].kill()

    def reload(self):
        """The holder is killed and ended by turns."""
        self._ends += 1
        self.process.send_signal(signal.SIGKILL if self._ends % 2 else signal.SIGTERM)

    def close(self):
        """Returns what the holder has logged."""
        for client in self._clients:
            client.shutdown()
        self.process.close()
        with self._folder:
            return self.process.errors.read_text(errors="replace")
