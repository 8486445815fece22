"""What only Meerstetter devices have: parameters, backups and auto-tuning."""

from __future__ import annotations

import enum
import itertools
import os
import shutil
import tempfile
from collections.abc import Iterable, Mapping, Set
from ctypes import c_double, c_size_t, create_string_buffer
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _c, _convert, _points
from ._calls import (Handle, Holder, Progress, Resource, changes, check_wanted, reads,
                     report_progress)
from ._convert import Duration, FilePath
from .errors import InvalidError, RangeError, SystemResourceError
from .model import Identity, Named

if TYPE_CHECKING:
    from .device import Device

_EXACT = 2**53  # A double holds every whole number up to this.


@_c.constants("MECOM_")
class Type(enum.Enum):
    """A parameter's type in the device."""

    FLOAT32 = 0
    INT32 = 1
    DOUBLE64 = 2
    LATIN1 = 3
    BYTE = 4
    INT64 = 5


@_c.constants("MECOM_")
class Flag(enum.IntFlag):
    """What a parameter allows and does. sensorhal/mecom.h explains each."""

    READABLE = 1 << 0
    WRITABLE = 1 << 1
    BIG = 1 << 2
    SETTING = 1 << 3
    TRIGGER = 1 << 4
    OUTPUT = 1 << 5
    LINK = 1 << 6
    CALIBRATION = 1 << 7
    LICENSE = 1 << 8
    AFTER_RESET = 1 << 9


@_c.constants("MECOM_")
class Verdict(Named):
    """What a restore does about a difference. With one REFUSE, it changes nothing at all."""

    WRITE = 0
    KEEP = 1
    ABSENT = 2
    REFUSE = 3


@dataclass(frozen=True)
class Parameter:
    """A parameter. Where the device was not asked, counts are 0 and limits are infinite."""

    name: str
    id: int
    type: Type
    unit: str
    description: str
    flags: Flag
    instances: int
    elements: int
    minimum: float
    maximum: float
    labels: dict[int, str]


@dataclass(frozen=True)
class Difference:
    """A setting that the device does not hold as the backup has it. The values are texts."""

    name: str
    id: int
    instance: int
    unit: str
    in_backup: str
    on_device: str
    verdict: Verdict
    reason: str


@dataclass(frozen=True)
class Tuning:
    """The result of auto-tuning: settings for a PID or a PI controller and for the ramp."""

    kp: float
    ti: float
    td: float
    d_damping: float
    pi_kp: float
    pi_ti: float
    ramp_rate: float
    proximity_width: float
    temperature_swing: float
    output_swing: float
    ultimate_gain: float
    ultimate_period: float


class Backup(Resource):
    """A device's settings, from Mecom.backup() or open_backup(). It need not be closed."""

    def __init__(self, pointer: _c.MecomBackup) -> None:
        identity = _c.Identity()
        _c.mecom_backup_get_identity(pointer, identity)
        self.identity = _convert.record(Identity, identity)
        """The driver, model, serial number and firmware that it was taken from."""
        self.text = _c.decode(_c.mecom_backup_text(pointer))
        """What its file holds."""
        self.caveat = _c.decode(_c.mecom_backup_caveat(pointer)) or None
        """Why it may not be whole."""
        super().__init__(Handle(f"the backup of a {self.identity.model or 'device'}", pointer,
                                _c.mecom_backup_close))

    def save(self, path: FilePath) -> None:
        """Writes its file. One that is there is replaced only by a whole one."""
        target = Path(os.path.realpath(os.fsdecode(_convert.path(path))))
        try:
            if target.exists() and not target.is_file():
                raise InvalidError(f"{path} is not a regular file")
            with tempfile.TemporaryDirectory(dir=target.parent) as folder:
                with open(Path(folder, "backup"), "wb") as file:
                    file.write(self.text.encode())
                    file.flush()
                    os.fsync(file.fileno())
                if target.exists():
                    shutil.copymode(target, file.name)
                os.replace(file.name, target)
        except OSError as failure:
            raise SystemResourceError(f"cannot write {path}: {failure.strerror}") from None


@reads
def open_backup(path: FilePath) -> Backup:
    """Reads and checks a backup's file, or an export of the vendor's programs."""
    return _as_backup(path)


def _key(name: str | int, instance: int | None) -> bytes:
    key = _convert.text(name) if isinstance(name, str) else b"%d" % _convert.integer(name)
    return key if instance is None else b"%s:%d" % (key, _convert.integer(instance))


def _needs_digits(value: Any) -> bool:
    """Whether it is a whole number that may fit an INT64, and that a double would round."""
    rounded = _convert.number(value)
    return _EXACT <= abs(rounded) < 2**64 and int(rounded) != int(value) == value


def _parameter(struct: _c.MecomParameter) -> Parameter:
    labels = itertools.takewhile(lambda label: label is not None, struct.labels or ())
    return _convert.record(
        Parameter, struct, type=Type(struct.type), flags=Flag(struct.flags),
        labels={value: _c.decode(label) for value, label in enumerate(labels) if label})


def _restore_flags(save: bool, link: bool, calibration: bool, license: bool) -> int:
    return (_c.MECOM_RESTORE_SAVE * _convert.switch(save)
            | _c.MECOM_RESTORE_LINK * _convert.switch(link)
            | _c.MECOM_RESTORE_CALIBRATION * _convert.switch(calibration)
            | _c.MECOM_RESTORE_LICENSE * _convert.switch(license))


def _as_backup(backup: Backup | FilePath) -> Backup:
    if isinstance(backup, Backup):
        return backup
    pointer = _c.MecomBackup()
    _c.mecom_backup_open(_convert.path(backup), pointer)
    return Backup(pointer)


class Mecom(Holder):
    """`device.mecom`. On another make, or behind a gateway, its calls raise UnsupportedError.

    A parameter is a name ("kp") or an ID (3010). Its instance is mostly the channel, and is 1
    unless it is given, as `instance=2` or as "kp:2".
    """

    def __init__(self, device: Device) -> None:
        self._device, self._handle, self._pointer = device, device._handle, device._pointer

    @reads
    def parameters(self) -> list[Parameter]:
        """Lists the parameters of this model and firmware, by ascending ID."""
        found: list[Parameter] = []
        add = _c.MecomParameterFn(lambda row, _: found.append(_parameter(row.contents)))
        _c.mecom_list(self._pointer, add, None)
        return found

    @reads
    def describe(self, name: str | int, *, instance: int | None = None) -> Parameter:
        """Describes a parameter, with the limits and the instances that the device tells."""
        return self._describe(_key(name, instance))

    def _describe(self, key: bytes) -> Parameter:
        struct = _c.MecomParameter()
        _c.mecom_describe(self._pointer, key, struct)
        return _parameter(struct)

    @reads
    def caveat(self, name: str | int | None = None, *, instance: int | None = None) -> str | None:
        """Says why a parameter is not what it seems, or what is not known of this firmware."""
        text = create_string_buffer(_c.CAVEAT_SIZE)
        _c.mecom_read_caveat(self._pointer, None if name is None else _key(name, instance), text)
        return _c.decode(text.value) or None

    @reads
    def get(self, name: str | int, *, instance: int | None = None) -> Any:
        """Reads a parameter, as its type has it: a float, an int, a str, bytes or a list.

        A single number that the device gives as NaN raises QualityError.
        """
        key = _key(name, instance)
        parameter = self._describe(key)
        if parameter.type is Type.LATIN1:
            return self._get_text(key)
        whole = parameter.type not in (Type.FLOAT32, Type.DOUBLE64)
        if not whole and Flag.BIG not in parameter.flags:
            value = c_double()
            _c.mecom_get(self._pointer, key, value)
            return value.value
        if not whole:
            return self._get_array(key)
        numbers = [int(word) for word in self._get_text(key).split()]  # Exact beyond 2**53.
        if parameter.type is Type.BYTE:
            return bytes(numbers)
        return numbers if Flag.BIG in parameter.flags else numbers[0]

    def _get_text(self, key: bytes, room: int = 4096) -> str:
        text, length = create_string_buffer(room), c_size_t()
        try:
            _c.mecom_get_text(self._pointer, key, text, room, length)
        except RangeError:
            if length.value < room:
                raise
            return self._get_text(key, 2 * length.value)
        return _c.decode(text.value)

    def _get_array(self, key: bytes, room: int = 4096) -> list[float]:
        values, count = (c_double * room)(), c_size_t()
        try:
            _c.mecom_get_array(self._pointer, key, values, room, count)
        except RangeError:
            if count.value <= room:
                raise
            return self._get_array(key, count.value)
        return values[:count.value]

    @changes
    def set(self, name: str | int, value: float | str | Iterable[float], *,
            instance: int | None = None) -> None:
        """Changes a parameter, within its limits. It does not save to flash.

        A text may also be a number with a unit ("150mA"), or a value's name ("pt100").
        """
        key = _key(name, instance)
        if isinstance(value, str):
            _c.mecom_set_text(self._pointer, key, _convert.text(value))
        elif isinstance(value, Iterable):
            self._set_array(key, value)
        elif _convert.is_bool(value) or _needs_digits(value):
            if Flag.BIG in self._describe(key).flags:
                raise InvalidError(f"{name} takes a text or a list, not {value!r}")
            word = _convert.on_or_off(value) if _convert.is_bool(value) else str(int(value))
            check_wanted()
            _c.mecom_set_text(self._pointer, key, _convert.text(word))
        else:
            _c.mecom_set(self._pointer, key, _convert.number(value))

    def _set_array(self, key: bytes, values: Iterable[Any]) -> None:
        if isinstance(values, (Mapping, Set)):
            raise InvalidError(f"expected numbers in an order, such as a list, not {values!r}")
        values = list(values)
        if any(map(_needs_digits, values)):
            raise InvalidError("a list would round numbers beyond 2**53; give them as one text")
        numbers = (c_double * len(values))(*map(_convert.number, values))
        check_wanted()
        _c.mecom_set_array(self._pointer, key, numbers, len(numbers))

    @changes
    def raw(self, payload: str) -> str:
        """Sends a payload such as "?IF", and returns the answer's. No limit is checked."""
        answer = create_string_buffer(_c.MECOM_ANSWER_SIZE)
        _c.mecom_raw(self._pointer, _convert.text(payload), answer, len(answer))
        return _c.decode(answer.value)

    # ---- Backups

    @reads
    def backup(self, *, progress: Progress | None = None) -> Backup:
        """Reads all settings, which takes seconds. Backup.save() writes them to a file."""
        pointer = _c.MecomBackup()
        _c.mecom_backup_take(self._pointer, report_progress, None, pointer)
        return Backup(pointer)

    @reads
    def compare(self, backup: Backup | FilePath, *, save: bool = False, link: bool = False,
                calibration: bool = False, license: bool = False,
                progress: Progress | None = None) -> list[Difference]:
        """Lists what differs from a backup, and what restore() with these options would do."""
        found: list[Difference] = []
        add = _c.MecomDifferenceFn(lambda row, _: found.append(
            _convert.record(Difference, row.contents, verdict=Verdict(row.contents.verdict))))
        backup = _as_backup(backup)
        _c.mecom_compare(self._pointer, backup._handle.pointer,
                         _restore_flags(save, link, calibration, license), add, report_progress,
                         None)
        return found

    @changes
    def restore(self, backup: Backup | FilePath, *, save: bool = False, link: bool = False,
                calibration: bool = False, license: bool = False,
                progress: Progress | None = None) -> None:
        """Changes the settings that differ, after checking all. It never switches an output on.

        `save` saves to flash at the end. The others also restore the address and baud rates,
        another device's calibration, and the license key.
        """
        backup = _as_backup(backup)
        check_wanted()
        _c.mecom_restore(self._pointer, backup._handle.pointer,
                         _restore_flags(save, link, calibration, license), report_progress, None)

    # ---- Auto-tuning

    def _channel(self, name: str) -> int:
        number = _points.find_channel(self._pointer, name)
        check_wanted()
        return number

    @changes
    def tune(self, channel: str = "tec1", *, timeout: Duration | None = None,
             progress: Progress | None = None) -> Tuning:
        """Has the device tune a channel that is on. Its temperature swings for minutes.

        No setting is changed. Ctrl-C and `timeout` cancel the tuning in the device.
        """
        result = _c.MecomTuning()
        _c.mecom_tune(self._pointer, self._channel(channel),
                      -1 if timeout is None else _convert.milliseconds(timeout), report_progress,
                      None, result)
        return _convert.record(Tuning, result)

    @reads
    def last_tuning(self, channel: str = "tec1") -> Tuning:
        """Reads the last tuning's result. Without one, this raises QualityError."""
        result = _c.MecomTuning()
        _c.mecom_read_tuning(self._pointer, self._channel(channel), result)
        return _convert.record(Tuning, result)

    @changes
    def apply_tuning(self, tuning: Tuning, channel: str = "tec1", *, pi: bool = False,
                     ramp: bool = False) -> None:
        """Changes a channel to a result's PID settings, or its PI ones, and perhaps its ramp."""
        if not isinstance(tuning, Tuning):
            raise InvalidError(f"expected a Tuning, not {tuning!r}")
        values = {name: _convert.number(value) for name, value in asdict(tuning).items()}
        flags = ((_c.MECOM_APPLY_PI if _convert.switch(pi) else _c.MECOM_APPLY_PID)
                 | _c.MECOM_APPLY_RAMP * _convert.switch(ramp))
        _c.mecom_apply_tuning(self._pointer, self._channel(channel), _c.MecomTuning(**values),
                              flags)
