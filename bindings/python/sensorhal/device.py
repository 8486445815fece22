"""One device: reading, writing, waiting and acting."""

from __future__ import annotations

import math
import time
from collections.abc import Mapping
from ctypes import c_double, c_int, c_int32, create_string_buffer

from . import _c, _convert, _points
from ._calls import Handle, Resource, changes, check_wanted, reads, stops
from ._convert import Duration
from .errors import InvalidError, NotFoundError, TimeoutError
from .mecom import Mecom
from .model import Action, Health, Identity, Link, Point, Sample
from .msp import Msp
from .poller import Poller, poll


class Device(Resource):
    """A device from open(), Bus.open() or a rig. Any thread may use it.

    A point's name is like "tec1.target", and in a pattern "*" stands for any text. A value is a
    number in the point's unit, a text with a unit ("150mA"), or a value's name ("on").
    """

    def __init__(self, pointer: _c.Device, owner: Resource, owned: bool) -> None:
        self.name = _points.name_of(pointer)
        """Its name in the rig file, or else its address."""
        bus = _c.device_bus(pointer)
        self.port = _c.decode(_c.bus_port(bus))
        """The port that it is on."""
        self._pointer = pointer
        super().__init__(Handle(f"{self.name} on {self.port}", pointer,
                                None if owned else _c.device_close, [owner._handle], bus), owner)
        self._closes = self._handle

    def close(self) -> None:
        """Closes it, and its port if it came from open(). Outputs stay as they are."""
        self._closes.close()

    @property
    def mecom(self) -> Mecom:
        """What only Meerstetter devices have: parameters, backups and tuning."""
        return Mecom(self)

    @property
    def msp(self) -> Msp:
        """What only Meriam instruments have: their own units, zero and recalibration."""
        return Msp(self)

    # ---- What it is and has

    @reads
    def connect(self) -> None:
        """Identifies it now, unless that is done. Other calls do so when they need to."""
        _c.device_connect(self._pointer)

    @property
    @reads
    def identity(self) -> Identity:
        """Its model, serial number and firmware. A rig's device is asked first, if need be."""
        if not _points.identity(self._pointer).serial:
            _c.device_connect(self._pointer)
        return _points.identity(self._pointer)

    @property
    @reads
    def health(self) -> Health:
        """The state of its link, as the last call or poll left it."""
        health = _c.Health()
        _c.device_get_health(self._pointer, health)
        return _convert.record(Health, health, link=Link(health.link),
                               restarts=health.restarts if health.shows_restarts else None)

    @reads
    def channels(self) -> list[str]:
        """Returns its channels' names, such as "board" and "tec1"."""
        _c.device_connect(self._pointer)
        return list(_points.channels(self._pointer))

    @reads
    def points(self, *patterns: str) -> dict[str, Point]:
        """Describes the points that match, or all, by name."""
        _c.device_connect(self._pointer)
        found = (_points.describe(self._pointer, point)
                 for point in _points.match(self._pointer, patterns))
        return {point.name: point for point in found if point}

    @reads
    def limits(self, name: str) -> tuple[float, float]:
        """Returns a setpoint's limits: the device's, narrowed by the rig's and set_limits()."""
        minimum, maximum = c_double(), c_double()
        _c.device_read_limits(self._pointer, _points.find(self._pointer, name), minimum, maximum)
        return minimum.value, maximum.value

    @reads
    def fault(self) -> str | None:
        """Returns the device's present error in words, if it has one."""
        text = create_string_buffer(1024)
        _c.device_read_fault(self._pointer, text, len(text))
        return _c.decode(text.value) or None

    @reads
    def caveat(self, name: str) -> str | None:
        """Says why a point is not what it seems, such as a setpoint that has no effect now."""
        text = create_string_buffer(_c.CAVEAT_SIZE)
        _c.device_read_caveat(self._pointer, _points.find(self._pointer, name), text)
        return f"{name} {_c.decode(text.value)}" if text.value else None

    @reads
    def details(self) -> dict[str, str]:
        """Returns what else the device tells of itself, such as a sensor's range."""
        found: dict[str, str] = {}
        add = _c.DetailFn(lambda key, text, _: found.update({_c.decode(key): _c.decode(text)}))
        _c.device_read_details(self._pointer, add, None)
        return found

    # ---- Reading

    @reads
    def get(self, name: str) -> float:
        """Reads one value. Unless it is good or uncertain, this raises QualityError."""
        value = c_double()
        _c.device_get(self._pointer, _convert.text(name), value)
        return value.value

    @reads
    def read(self, *patterns: str) -> dict[str, Sample]:
        """Reads the points that match, or all, in as few requests as the protocol allows.

        It raises if the device does not answer. Otherwise each sample tells its own quality.
        """
        _c.device_connect(self._pointer)
        points = _points.match(self._pointer, patterns)
        samples = (_c.Sample * len(points))()
        _c.device_read(self._pointer, points, len(points), samples)
        return _points.samples(self._pointer, *samples)

    @reads
    def latest(self, *patterns: str) -> dict[str, Sample]:
        """Returns the samples that the last poll or call left. Those too old are offline."""
        points = _points.match(self._pointer, patterns)
        samples = (_c.Sample * len(points))()
        _c.device_latest(self._pointer, points, len(points), samples)
        return _points.samples(self._pointer, *samples)

    def wait(self, name: str, value: float | str | None = None, *,
             within: float | str | None = None, above: float | str | None = None,
             below: float | str | None = None, hold: Duration = 0,
             timeout: Duration | None = None) -> Sample:
        """Waits until a point has been good and in a band for `hold`, and returns its last sample.

        The band is `value`, give or take `within`; or else from `above` to `below`, of which one
        is enough. A silence starts `hold` again. After `timeout` this raises TimeoutError.
        """
        patience = math.inf if timeout is None else _convert.seconds(timeout)
        end = time.monotonic() + patience
        if (value is None) == (above is None and below is None):
            raise InvalidError("a wait needs either a value, or above or below")
        if value is None and within is not None:
            raise InvalidError("within goes with a value")
        if _convert.seconds(hold) > patience:
            raise InvalidError("hold is longer than timeout, so the wait could never succeed")

        @reads
        def until_end(device: Device) -> Sample:
            pointer, last = device._pointer, _c.Sample()
            point = _points.find(pointer, name)
            if value is None:
                low = _points.value_for(pointer, point, -math.inf if above is None else above)
                high = _points.value_for(pointer, point, math.inf if below is None else below)
            else:
                low, high = _points.band(pointer, point, value, 0 if within is None else within)
            try:
                _c.device_wait(pointer, point, low, high, _convert.milliseconds(hold),
                               _convert.milliseconds(max(end - time.monotonic(), 0)), last)
            except TimeoutError as failure:
                for sample in _points.samples(pointer, last).values():
                    failure.args = f"{failure}; {sample.point} is {sample}",
                raise
            for sample in _points.samples(pointer, last).values():
                return sample
            raise NotFoundError(f"{device.name} has no point {name} any more")

        return until_end(self)

    def poll(self, *patterns: str, period: Duration | None = None) -> Poller:
        """Starts a poller on this device alone, after set_polled() with these arguments."""
        self.set_polled(*patterns, period=period)
        return poll(self)

    # ---- Changing the device

    def set(self, name: str, value: float | str) -> None:
        """Changes a setpoint, within its limits. It returns once the device has acknowledged."""
        _convert.text(name)
        self.write({name: value})

    @changes
    def write(self, values: Mapping[str, float | str]) -> None:
        """Changes several setpoints in order. All are checked before the first is sent."""
        if not isinstance(values, Mapping):
            raise InvalidError(f"expected a mapping of names to values, not {values!r}")
        points, numbers = (c_int32 * len(values))(), (c_double * len(values))()
        for index, (name, value) in enumerate(values.items()):
            points[index] = _points.find(self._pointer, name)
            numbers[index] = _points.value_for(self._pointer, points[index], value)
        check_wanted()
        _c.device_write(self._pointer, points, numbers, len(points))

    def act(self, action: Action | str, channel: str | None = None) -> None:
        """Carries out "stop", "reset", "save", "zero" or "reset-peaks", and waits for its end.

        `channel` may be left out where only one has the action.
        """
        if not isinstance(action, Action):
            number = c_int()
            _c.action_find(_convert.text(action), number)
            action = Action(number.value)
        if action is Action.STOP and channel in (None, "board"):
            self.stop()
        else:
            self._act(action, channel)

    @changes
    def _act(self, action: Action, channel: str | None) -> None:
        number = (_points.only_channel(self._pointer, action) if channel is None
                  else _points.find_channel(self._pointer, channel))
        check_wanted()
        _c.device_act(self._pointer, number, action.value)

    @stops
    def stop(self) -> None:
        """Switches all outputs off, ahead of everything else. Ctrl-C and close() wait for it."""
        _c.device_act(self._pointer, _points.BOARD, Action.STOP.value)

    # ---- Its settings in this program. None of them changes the device.

    @reads
    def set_unit(self, name: str, unit: str) -> None:
        """Shows and takes a point in another unit. Not while a poller or a thread is using it."""
        with self._handle.alone("change a unit"):  # A value on its way would change its meaning.
            _c.device_set_unit(self._pointer, _convert.text(name), _convert.text(unit))

    @reads
    def set_limits(self, name: str, minimum: float | str | None = None,
                   maximum: float | str | None = None) -> None:
        """Narrows a setpoint's limits. They cannot be widened again."""
        def limit(value: float | str | None, otherwise: float) -> float:
            if isinstance(value, str):
                return _points.value_for(self._pointer, _points.find(self._pointer, name), value)
            return otherwise if value is None else _convert.number(value)

        _c.device_set_limits(self._pointer, _convert.text(name), limit(minimum, -math.inf),
                             limit(maximum, math.inf))

    @reads
    def set_polled(self, *patterns: str, period: Duration | None = None) -> None:
        """Chooses which points pollers read, and how often. What is left out stays as it is."""
        period_ms = None if period is None else _convert.integer(_convert.milliseconds(period))
        if patterns:
            _points.learn_model(self._pointer)
            points = _points.match(self._pointer, patterns)
            _c.device_set_polled(self._pointer, points, len(points))
        if period_ms is not None:
            _c.device_set_poll_ms(self._pointer, period_ms)
