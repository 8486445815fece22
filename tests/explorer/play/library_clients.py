"""The threads of a history. They are in a process of their own, so that it can be paused."""

import contextlib
import json
import subprocess
import sys
import tempfile
import threading
from pathlib import Path

from families import ACTIONS, TARGET
from gateway import DEADLINE
from record import DONE, REFUSED, UNKNOWN, WITHDRAWN

OK, UNCONFIRMED, MISMATCH, TIMEOUT = 0, 11, 15, 16


def call_of(request):
    """Returns the name of one of the calls in library_process.py, and its arguments."""
    family = request.family
    if request.what == "read":
        return "read", f"{family.channel_name}.current"
    if request.call == "mecom" and request.what == "reset":
        return "raw", "RS"
    if request.call == "mecom" and request.what in ("target", "on"):
        [(slot, value)] = request.values.items()
        return "mecom_set", family.parameters[slot], value
    if request.what in ACTIONS:
        return "queue_act" if request.queued else "act", ACTIONS[request.what]
    return ("queue_write" if request.queued else "write",
            [32 * family.channel + 16 + slot for slot in request.values],
            list(request.values.values()), TARGET in request.values)


def outcome_of(request, status, words):
    if status is None:
        return WITHDRAWN
    # A blocking reset or save ends so when it was acknowledged, and its end was not seen.
    if status == TIMEOUT and not request.queued and request.what in ("reset", "save"):
        return UNKNOWN
    if status == MISMATCH and words.endswith("it had acknowledged the reset"):
        return UNKNOWN
    return {OK: DONE, UNCONFIRMED: UNKNOWN}.get(status, REFUSED)


class LibraryClients:
    def __init__(self, build, rig_file):
        self._folder = tempfile.TemporaryDirectory(prefix="sensorhal-")
        self._log = Path(self._folder.name, "log")
        self._requests = {}
        self._other_unit = set()
        path = Path(self._folder.name, "rig.ini")
        path.write_text(rig_file, encoding="utf-8")
        with self._log.open("wb") as log:
            self.process = subprocess.Popen(
                [sys.executable, "-ISB", Path(__file__).with_name("library_process.py"),
                 build.library, path], env=build.library_environment(), text=True,
                stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=log)
        self._ready = threading.Semaphore(0)
        self._reader = threading.Thread(target=self._read)
        self._reader.start()
        self._ready.acquire()

    def _tell(self, *words):
        with contextlib.suppress(BrokenPipeError):  # Its exit status will tell why.
            print(json.dumps(words), file=self.process.stdin, flush=True)

    def _read(self):
        for line in self.process.stdout:
            match json.loads(line):
                case ["ready"]:
                    self._ready.release()
                case ["sent" | "arrived" as moment, time, number]:
                    setattr(self._requests[number], moment, time)
                case ["answered", time, number, status, words]:
                    request = self._requests[number]
                    request.answered, request.words = time, f"status {status}: {words}"
                    request.outcome = outcome_of(request, status, words or "")
        self._ready.release(2)

    def await_devices(self, count):
        self._tell("await_devices")
        self._ready.acquire()

    def send(self, client, requests):
        for request in requests:
            request.client = f"thread {client}"
            self._requests[request.number] = request
        self._tell("ask", client, [[each.number, each.device, *call_of(each)] for each in requests])

    def give_up(self, client, listening):
        self._tell("withdraw", client)

    def switch_unit(self, device, family):
        self._other_unit ^= {device}
        self._tell("set_unit", device, f"{family.channel_name}.target",
                   *family.units[device in self._other_unit])

    def close(self):
        """Returns what the process has logged."""
        with contextlib.suppress(BrokenPipeError, subprocess.TimeoutExpired):
            self.process.stdin.close()
            self.process.wait(DEADLINE)
        self.process.kill()
        self.process.wait()
        self._reader.join()
        self.process.stdout.close()
        with self._folder:
            return self._log.read_text(errors="replace")
