"""A program with several threads on the library: library_process.py LIBRARY RIG

It takes orders from library_clients.py and reports to it, in one line of JSON each.
"""

import json
import os
import sys
import threading
import time
from ctypes import (CDLL, CFUNCTYPE, POINTER, Structure, byref, c_bool, c_char, c_char_p, c_double,
                    c_int32, c_size_t, c_void_p, create_string_buffer)
from queue import SimpleQueue

GOOD, E_QUALITY, POLLER_WATCHDOG = 1, 18, 1


class Error(Structure):
    _fields_ = [("status", c_int32), ("device_code", c_int32), ("message", c_char * 1016)]


class Sample(Structure):
    _fields_ = [("before", c_char * 32), ("quality", c_int32), ("reserved", c_int32)]


def report(*words):
    os.write(1, json.dumps(words).encode() + b"\n")


def answer(number, status, error):
    words = error.message.decode(errors="replace") if status else ""
    report("answered", time.monotonic(), number, status, words)


@CFUNCTYPE(None, c_int32, POINTER(Error), c_void_p)
def done(status, error, number):
    answer(number, status, error.contents)


library = CDLL(sys.argv[1])
library.sensorhal_rig_device.restype = c_void_p
library.sensorhal_poller_withdraw.restype = c_bool


def must(function, *arguments):
    error = Error()
    if function(*arguments, byref(error)):
        sys.exit(error.message.decode(errors="replace"))


class Device:
    """A request's call takes its number and a place for the error, and returns a status."""

    def __init__(self, handle, poller):
        self.handle, self._poller = c_void_p(handle), poller
        self._unit_lock = threading.Lock()
        self._factor, self._offset = 1, 0
        self._blocking_write_began = 0

    def link(self):
        return library.sensorhal_device_latest(self.handle, None, c_size_t(0), None)

    def set_unit(self, name, unit, factor, offset):
        with self._unit_lock:
            # A blocking call does not tell when it has taken its value, so it gets a head start.
            time.sleep(max(0, self._blocking_write_began + 0.05 - time.monotonic()))
            must(library.sensorhal_device_set_unit, self.handle, name.encode(), unit.encode())
            self._factor, self._offset = factor, offset

    def _arrays(self, points, values, has_unit):
        shown = [value * self._factor + self._offset if has_unit else value for value in values]
        count = len(points)
        return (c_int32 * count)(*points), (c_double * count)(*shown), c_size_t(count)

    def queue_write(self, number, error, *write):
        with self._unit_lock:
            return library.sensorhal_poller_write(self._poller, self.handle, *self._arrays(*write),
                                                  done, c_void_p(number), error)

    def queue_act(self, number, error, action):
        return library.sensorhal_poller_act(self._poller, self.handle, 0, action, done,
                                            c_void_p(number), error)

    def write(self, number, error, *write):
        with self._unit_lock:
            arrays = self._arrays(*write)
            self._blocking_write_began = time.monotonic()
        report("sent", time.monotonic(), number)
        return library.sensorhal_device_write(self.handle, *arrays, error)

    def act(self, number, error, action):
        return library.sensorhal_device_act(self.handle, 0, action, error)

    def mecom_set(self, number, error, name, value):
        return library.sensorhal_mecom_set(self.handle, name.encode(), c_double(value), error)

    def raw(self, number, error, payload):
        text = create_string_buffer(64)
        return library.sensorhal_mecom_raw(self.handle, payload.encode(), text, c_size_t(64), error)

    def read(self, number, error, name):
        point, sample = c_int32(), Sample()
        library.sensorhal_device_find_point(self.handle, name.encode(), byref(point), error)
        library.sensorhal_device_latest(self.handle, byref(point), c_size_t(1), byref(sample))
        return 0 if sample.quality == GOOD else E_QUALITY


class Client(threading.Thread):
    def __init__(self, devices, poller):
        super().__init__()
        self._devices, self._poller = devices, poller
        self._queued = []
        self.jobs = SimpleQueue()
        self.start()

    def run(self):
        for job, *arguments in iter(self.jobs.get, None):
            job(*arguments)

    def ask(self, requests):
        for number, device, call, *arguments in requests:
            error = Error()
            report("sent", time.monotonic(), number)
            status = getattr(self._devices[device], call)(number, byref(error), *arguments)
            if call.startswith("queue") and status == 0:
                report("arrived", time.monotonic(), number)
                self._queued.append(number)
            else:
                answer(number, status, error)

    def withdraw(self):
        while self._queued:
            number = self._queued.pop()
            if library.sensorhal_poller_withdraw(self._poller, c_void_p(number)):
                report("answered", time.monotonic(), number, None, "")


def obey(devices, clients):
    for line in sys.stdin:
        match json.loads(line):
            case ["await_devices"]:
                end = time.monotonic() + 30
                while time.monotonic() < end and not all(each.link() for each in devices):
                    time.sleep(0.01)
                report("ready")
            case ["ask", client, requests]:
                clients[client].jobs.put((clients[client].ask, requests))
            case ["withdraw", client]:
                clients[client].jobs.put((clients[client].withdraw,))
            case ["set_unit", device, *arguments]:
                devices[device].set_unit(*arguments)


def main():
    rig, poller = c_void_p(), c_void_p()
    must(library.sensorhal_rig_open, c_char_p(os.fsencode(sys.argv[2])), byref(rig))
    must(library.sensorhal_poller_open, byref(poller))
    must(library.sensorhal_poller_add_rig, poller, rig)
    devices = [Device(library.sensorhal_rig_device(rig, c_size_t(index)), poller)
               for index in range(library.sensorhal_rig_device_count(rig))]
    # Every other device is opened lazily, and the poller finishes that. It may well be absent.
    for device in devices[::2]:
        library.sensorhal_device_set_lazy(device.handle, c_bool(True))
        library.sensorhal_device_connect(device.handle, None)
    must(library.sensorhal_poller_start, poller, POLLER_WATCHDOG)
    clients = [Client(devices, poller) for _ in range(3)]
    report("ready")
    try:
        obey(devices, clients)
    finally:
        for client in clients:
            client.jobs.put(None)
            client.join()
    library.sensorhal_poller_close(poller)
    library.sensorhal_rig_close(rig)


main()
