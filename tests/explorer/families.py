"""What a request means on each kind of device, as docs/points.md gives it."""

import struct
from dataclasses import dataclass, replace

ACTIONS = {"stop": 1, "reset": 2, "save": 3}
COMMANDS = {"reset": "RS", "save": "SP"}
TARGET, ENABLE = 0, 1


def change(parameter, value):
    """Spells a write in one way, whether it is what was meant or what a device received."""
    [rounded] = struct.unpack("f", struct.pack("f", value))
    return f"{parameter}={rounded:.9g}"


LASER_OFF = change("2100:1", 0)
ADD_ON_OFF = change("2000:1", 0)  # On a TEC, this chooses a fixed current.
TEC_OFFS = change("2010:1", 0), change("2010:2", 0)
# On CAN, where there is no ES. The family has up to four channels.
TEC_STOPS = tuple(change(f"{parameter}:{channel}", value) for channel in (1, 2, 3, 4)
                  for parameter, value in ((2010, 0), (52001, 1)))
WATCHDOG = change("2060:1", 1)


@dataclass(frozen=True)
class Family:
    model: str
    channel: int
    channel_name: str
    parameters: dict  # By slot.
    pair: tuple  # The slots of two setpoints side by side.
    least: float  # Values from here up to 1 more are within all limits.
    units: tuple  # The target's own and another, each with its factor and offset.

    @property
    def enable(self):
        return self.parameters[ENABLE]


TEC = Family("TEC-1122", 1, "tec1", {TARGET: "3000:1", ENABLE: "2010:1", 3: "3010:1", 4: "3011:1"},
             (3, 4), 20, (("°C", 1, 0), ("K", 1, 273.15)))
LASER = Family("LDD-1321", 5, "laser",
               {TARGET: "2102:1", ENABLE: "2100:1", 2: "2113:1", 3: "2122:1"},
               (2, 3), 0.25, (("A", 1, 0), ("mA", 1000, 0)))
ADD_ON = replace(LASER, channel=1, channel_name="tec1", parameters={ENABLE: "2000:1"})
FOREIGN = replace(TEC, model="foreign node")
FAMILIES = {"tec": TEC, "ldd": LASER, "ldd-tec": LASER, "foreign": FOREIGN}


def family_of_model(number):
    [family] = [family for family in (TEC, LASER) if family.model.endswith(number)]
    return family
