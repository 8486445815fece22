"""Reads one value from Python, with nothing but ctypes.

    python3 read.py /dev/ttyUSB0 mecom:2 tec1.temperature
"""

import sys
from ctypes import CDLL, POINTER, Structure, c_char, c_char_p, c_double, c_int32, c_void_p


class Error(Structure):
    _fields_ = [("status", c_int32), ("device_code", c_int32), ("message", c_char * 1016)]


library = CDLL("libsensorhal.so.0")
library.sensorhal_open.argtypes = [c_char_p, c_char_p, POINTER(c_void_p), POINTER(Error)]
library.sensorhal_device_get.argtypes = [c_void_p, c_char_p, POINTER(c_double), POINTER(Error)]
library.sensorhal_device_close.argtypes = [c_void_p]
library.sensorhal_device_close.restype = None


def read(port: str, address: str, point: str) -> float:
    device, value, error = c_void_p(), c_double(), Error()
    try:
        if (library.sensorhal_open(port.encode(), address.encode(), device, error)
                or library.sensorhal_device_get(device, point.encode(), value, error)):
            raise OSError(error.message.decode(errors="replace"))
        return value.value
    finally:
        library.sensorhal_device_close(device)


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit("usage: read.py PORT ADDRESS POINT")
    try:
        print(f"{read(*sys.argv[1:]):g}")
    except OSError as failure:
        sys.exit(str(failure))
