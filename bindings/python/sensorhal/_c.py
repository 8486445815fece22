"""The part of the C headers that the package uses, under their names less "sensorhal_".

tests/python/test_headers.py has a compiler check each declaration here against them.
"""

from __future__ import annotations

import enum
from collections.abc import Callable
from ctypes import (CDLL, CFUNCTYPE, POINTER, Structure, c_bool, c_char, c_char_p, c_double, c_int,
                    c_int32, c_int64, c_size_t, c_uint32, c_uint64, c_void_p)
from pathlib import Path
from typing import Any, TypeVar

from . import errors

_Enum = TypeVar("_Enum", bound="type[enum.Enum]")

_SONAME = "libsensorhal.so.0"


def _load() -> CDLL:
    """A wheel brings its own library. Any other install uses the system's."""
    own = Path(__file__).with_name(_SONAME)
    try:
        return CDLL(str(own) if own.exists() else _SONAME)
    except OSError as failure:
        raise ImportError(f"sensorhal needs a system library: {failure}") from None


_library = _load()

functions: dict[str, Any] = {}
enums: dict[type[enum.Enum], str] = {}


def _function(name: str, result: Any, *arguments: Any) -> Callable[..., Any]:
    try:
        function = functions[name] = _library[f"sensorhal_{name}"]
    except AttributeError as failure:
        raise ImportError(f"{_SONAME} is older than this package: {failure}") from None
    function.restype, function.argtypes = result, arguments
    return function


def _exception(status: int, error: Error) -> errors.Error:
    failure = errors.BY_STATUS.get(status, errors.Error)(decode(error.message))
    failure.device_code = error.device_code
    return failure


def _fallible(name: str, *arguments: Any) -> Callable[..., None]:
    """Declares a function that returns a status and ends in an error, and has it raise."""
    function = _function(name, c_int, *arguments, POINTER(Error))

    def call(*values: Any) -> None:
        error = Error()
        if status := function(*values, error):
            raise _exception(status, error)

    return call


def constants(prefix: str) -> Callable[[_Enum], _Enum]:
    """Declares that each member of an enum is the constant SENSORHAL_<prefix><member>."""
    def declare(kind: _Enum) -> _Enum:
        enums[kind] = prefix
        return kind

    return declare


def decode(text: bytes) -> str:
    return text.decode(errors="replace")


CHANNELS = 10
POINTS = 320
NAME_SIZE = 32
UNIT_SIZE = 16
CAVEAT_SIZE = 320
POINT_SETPOINT = 1
POINT_INTEGER = 8
POINT_ENUMERATED = 16
PROBE_FULL = 1
POLLER_WATCHDOG = 1
MECOM_RESTORE_SAVE = 1
MECOM_RESTORE_LINK = 2
MECOM_RESTORE_CALIBRATION = 4
MECOM_RESTORE_LICENSE = 8
MECOM_APPLY_PID = 1
MECOM_APPLY_PI = 2
MECOM_APPLY_RAMP = 4
MECOM_ANSWER_SIZE = 8448
MSP_UNITS_MAX = 256
MSP_VIEW = 0
MSP_PERFORM = 1
MSP_DISABLE = 0
MSP_ENABLE = 1
MSP_AS_BEFORE = 2


class _Opaque(c_void_p):
    @classmethod
    def from_param(cls, value: Any) -> Any:
        """Left to itself, ctypes would take a text, a number or None for the pointer."""
        if not isinstance(value, cls):
            raise TypeError(f"{value!r} is not the library's {cls.__name__}; objects come from "
                            "functions such as open() and open_backup()")
        return value


class Bus(_Opaque):
    pass


class Device(_Opaque):
    pass


class Rig(_Opaque):
    pass


class Poller(_Opaque):
    pass


class MecomBackup(_Opaque):
    pass


class MspRecal(_Opaque):
    pass


class Error(Structure):
    _fields_ = [("status", c_int32), ("device_code", c_int32), ("message", c_char * 1016)]


class Sample(Structure):
    _fields_ = [("value", c_double), ("resolution", c_double), ("time_ns", c_int64),
                ("age_ms", c_uint32), ("point", c_int32), ("quality", c_int32),
                ("reserved", c_int32)]


class PointInfo(Structure):
    _fields_ = [("name", c_char * (2 * NAME_SIZE)), ("unit", c_char * UNIT_SIZE),
                ("minimum", c_double), ("maximum", c_double), ("point", c_int32),
                ("flags", c_uint32), ("reserved", c_uint64 * 4)]


class Identity(Structure):
    _fields_ = [("address", c_char * 32), ("driver", c_char * 16), ("model", c_char * 32),
                ("serial", c_char * 32), ("firmware", c_char * 16), ("hardware", c_char * 16),
                ("vendor", c_char * 32), ("description", c_char * 64), ("reserved", c_uint64 * 8)]


class Health(Structure):
    _fields_ = [("link", c_int32), ("age_ms", c_uint32), ("identifications", c_uint64),
                ("reads", c_uint64), ("failed_reads", c_uint64), ("writes", c_uint64),
                ("failed_writes", c_uint64), ("restarts", c_uint64), ("restart_time_ns", c_int64),
                ("shows_restarts", c_uint64), ("reserved", c_uint64 * 1), ("reason", c_char * 256)]


class MecomParameter(Structure):
    _fields_ = [("name", c_char * NAME_SIZE), ("unit", c_char * UNIT_SIZE),
                ("description", c_char * 96), ("id", c_int32), ("instance", c_int32),
                ("type", c_int32), ("flags", c_uint32), ("since_firmware", c_uint32),
                ("before_firmware", c_uint32), ("instances", c_uint32), ("elements", c_uint32),
                ("minimum", c_double), ("maximum", c_double), ("labels", POINTER(c_char_p)),
                ("reserved", c_uint64 * 4)]


class MecomDifference(Structure):
    _fields_ = [("name", c_char_p), ("unit", c_char_p), ("in_backup", c_char_p),
                ("on_device", c_char_p), ("reason", c_char_p), ("id", c_int32),
                ("instance", c_int32), ("line", c_int32), ("verdict", c_int32),
                ("flags", c_uint64), ("reserved", c_uint64 * 3)]


class MecomTuning(Structure):
    _fields_ = [("kp", c_double), ("ti", c_double), ("td", c_double), ("d_damping", c_double),
                ("pi_kp", c_double), ("pi_ti", c_double), ("ramp_rate", c_double),
                ("proximity_width", c_double), ("temperature_swing", c_double),
                ("output_swing", c_double), ("ultimate_gain", c_double),
                ("ultimate_period", c_double), ("reserved", c_uint64 * 4)]


class MspUnit(Structure):
    _fields_ = [("name", c_char * UNIT_SIZE), ("factor", c_double), ("index", c_int32),
                ("whole_digits", c_int32), ("accuracy_decimals", c_int32),
                ("precision_decimals", c_int32), ("reserved", c_uint64 * 2)]


class MspPoint(Structure):
    _fields_ = [("apply", c_double), ("minimum", c_double), ("maximum", c_double),
                ("max_error", c_double), ("unit", c_char * UNIT_SIZE), ("number", c_int32),
                ("count", c_int32), ("reserved", c_uint64 * 2)]


PortFn = DetailFn = CFUNCTYPE(None, c_char_p, c_char_p, c_void_p)
FoundFn = CFUNCTYPE(None, Device, c_uint32, c_void_p)
ProgressFn = CFUNCTYPE(None, c_char_p, c_double, c_void_p)
MecomParameterFn = CFUNCTYPE(None, POINTER(MecomParameter), c_void_p)
MecomDifferenceFn = CFUNCTYPE(None, POINTER(MecomDifference), c_void_p)

_text = c_char_p
_doubles = POINTER(c_double)
_points = POINTER(c_int32)
_size = POINTER(c_size_t)
_progress = ProgressFn, c_void_p

version = _function("version", _text)
action_find = _fallible("action_find", _text, POINTER(c_int))
duration_parse = _fallible("duration_parse", _text, c_int64, POINTER(c_int64))
unit_convert = _fallible("unit_convert", c_double, _text, _text, _doubles)
ports_list = _fallible("ports_list", PortFn, c_void_p)

bus_open = _fallible("bus_open", _text, POINTER(Bus))
bus_close = _function("bus_close", None, Bus)
bus_port = _function("bus_port", _text, Bus)
bus_set_timeout = _function("bus_set_timeout", None, Bus, c_uint32)
bus_cancel = _function("bus_cancel", None, Bus)
bus_probe = _fallible("bus_probe", Bus, c_uint32, FoundFn, *_progress)

device_declare = _fallible("device_declare", Bus, _text, POINTER(Device))
device_close = _function("device_close", None, Device)
device_connect = _fallible("device_connect", Device)
device_name = _function("device_name", _text, Device)
device_bus = _function("device_bus", Bus, Device)
device_get_identity = _function("device_get_identity", None, Device, POINTER(Identity))
device_get_health = _function("device_get_health", None, Device, POINTER(Health))
device_channel_name = _function("device_channel_name", c_bool, Device, c_int, _text)
device_find_channel = _fallible("device_find_channel", Device, _text, POINTER(c_int))
device_list_points = _function("device_list_points", c_size_t, Device, _text, _points, c_size_t)
device_find_point = _fallible("device_find_point", Device, _text, _points)
device_point_info = _function("device_point_info", c_bool, Device, c_int32, POINTER(PointInfo))
device_label = _function("device_label", _text, Device, c_int32, c_double)
device_parse_value = _fallible("device_parse_value", Device, c_int32, _text, _doubles)
device_has_action = _function("device_has_action", c_bool, Device, c_int, c_int)
device_read_limits = _fallible("device_read_limits", Device, c_int32, _doubles, _doubles)
device_read_fault = _fallible("device_read_fault", Device, _text, c_size_t)
device_read_details = _fallible("device_read_details", Device, DetailFn, c_void_p)
device_read_caveat = _fallible("device_read_caveat", Device, c_int32, _text)
device_get = _fallible("device_get", Device, _text, _doubles)
device_read = _fallible("device_read", Device, _points, c_size_t, POINTER(Sample))
device_latest = _function("device_latest", c_int, Device, _points, c_size_t, POINTER(Sample))
device_write = _fallible("device_write", Device, _points, _doubles, c_size_t)
device_act = _fallible("device_act", Device, c_int, c_int)
device_wait = _fallible("device_wait", Device, c_int32, c_double, c_double, c_int64, c_int64,
                        POINTER(Sample))
device_set_unit = _fallible("device_set_unit", Device, _text, _text)
device_set_limits = _fallible("device_set_limits", Device, _text, c_double, c_double)
device_set_polled = _fallible("device_set_polled", Device, _points, c_size_t)
device_set_poll_ms = _function("device_set_poll_ms", None, Device, c_uint32)

rig_open = _fallible("rig_open", _text, POINTER(Rig))
rig_close = _function("rig_close", None, Rig)
rig_warning = _function("rig_warning", _text, Rig, c_size_t)
rig_device_count = _function("rig_device_count", c_size_t, Rig)
rig_device = _function("rig_device", Device, Rig, c_size_t)
rig_find_device = _fallible("rig_find_device", Rig, _text, POINTER(Device))

poller_open = _fallible("poller_open", POINTER(Poller))
poller_close = _function("poller_close", None, Poller)
poller_add = _fallible("poller_add", Poller, Device)
poller_set_queue = _fallible("poller_set_queue", Poller, c_size_t, POINTER(c_int))
poller_start = _fallible("poller_start", Poller, c_uint32)
poller_take = _function("poller_take", c_bool, Poller, POINTER(Device), POINTER(Sample))
poller_dropped = _function("poller_dropped", c_uint64, Poller)

mecom_list = _fallible("mecom_list", Device, MecomParameterFn, c_void_p)
mecom_describe = _fallible("mecom_describe", Device, _text, POINTER(MecomParameter))
mecom_read_caveat = _fallible("mecom_read_caveat", Device, _text, _text)
mecom_get = _fallible("mecom_get", Device, _text, _doubles)
mecom_set = _fallible("mecom_set", Device, _text, c_double)
mecom_get_array = _fallible("mecom_get_array", Device, _text, _doubles, c_size_t, _size)
mecom_set_array = _fallible("mecom_set_array", Device, _text, _doubles, c_size_t)
mecom_get_text = _fallible("mecom_get_text", Device, _text, _text, c_size_t, _size)
mecom_set_text = _fallible("mecom_set_text", Device, _text, _text)
mecom_raw = _fallible("mecom_raw", Device, _text, _text, c_size_t)
mecom_backup_take = _fallible("mecom_backup_take", Device, *_progress, POINTER(MecomBackup))
mecom_backup_open = _fallible("mecom_backup_open", _text, POINTER(MecomBackup))
mecom_backup_close = _function("mecom_backup_close", None, MecomBackup)
mecom_backup_text = _function("mecom_backup_text", _text, MecomBackup)
mecom_backup_caveat = _function("mecom_backup_caveat", _text, MecomBackup)
mecom_backup_get_identity = _function("mecom_backup_get_identity", None, MecomBackup,
                                      POINTER(Identity))
mecom_compare = _fallible("mecom_compare", Device, MecomBackup, c_uint32, MecomDifferenceFn,
                          *_progress)
mecom_restore = _fallible("mecom_restore", Device, MecomBackup, c_uint32, *_progress)
mecom_tune = _fallible("mecom_tune", Device, c_int, c_int64, *_progress, POINTER(MecomTuning))
mecom_read_tuning = _fallible("mecom_read_tuning", Device, c_int, POINTER(MecomTuning))
mecom_apply_tuning = _fallible("mecom_apply_tuning", Device, c_int, POINTER(MecomTuning), c_uint32)

msp_get_unit = _fallible("msp_get_unit", Device, c_int, POINTER(MspUnit))
msp_list_units = _fallible("msp_list_units", Device, c_int, POINTER(MspUnit), c_size_t, _size)
msp_find_unit = _fallible("msp_find_unit", Device, c_int, _text, POINTER(MspUnit))
msp_set_unit = _fallible("msp_set_unit", Device, c_int, c_int)
msp_zero = _fallible("msp_zero", Device, POINTER(c_int), c_size_t, POINTER(c_int32))
msp_restore = _fallible("msp_restore", Device, c_int, c_int)
msp_get_recal_state = _fallible("msp_get_recal_state", Device, c_int, POINTER(c_bool))
msp_set_recal_state = _fallible("msp_set_recal_state", Device, c_int, c_bool)
msp_recal_start = _fallible("msp_recal_start", Device, c_int, c_int, c_int, POINTER(MspRecal))
msp_recal_get_point = _function("msp_recal_get_point", None, MspRecal, POINTER(MspPoint))
msp_recal_save = _fallible("msp_recal_save", MspRecal, c_double)
msp_recal_next = _fallible("msp_recal_next", MspRecal)
msp_recal_finish = _fallible("msp_recal_finish", MspRecal, c_int)
msp_recal_abort = _fallible("msp_recal_abort", MspRecal)
msp_recal_close = _function("msp_recal_close", None, MspRecal)
msp_abort_leftover = _fallible("msp_abort_leftover", Device, c_int, c_int, POINTER(c_bool))
