"""Takes the device "oven" of a rig through some temperatures, and records the pressure at "inlet"
once each is stable. The oven is switched off at the end, also after a failure or Ctrl-C.

    python3 sweep.py rig.ini sweep.csv 20 25 30
    python3 sweep.py --simulate sweep.csv 23 24
"""

import contextlib
import csv
import signal
import sys
from typing import TextIO

import sensorhal

SIMULATED = "tec:2", "m330:0x40"


def sweep(oven: sensorhal.Device, inlet: sensorhal.Device, targets: list[float],
          output: TextIO) -> None:
    table = csv.writer(output)
    table.writerow(["time", "target", "temperature", "pressure", "unit", "quality"])
    try:
        for target in targets:
            oven.write({"tec1.target": target, "tec1.enable": "on"})
            # The temperature comes first, since "stable" may still speak of the last target.
            oven.wait("tec1.temperature", target, within="0.2K", hold="500ms", timeout="10min")
            oven.wait("tec1.stable", "stable", timeout="10min")
            pressure = inlet.read("p1.pressure")["p1.pressure"]
            table.writerow([pressure.time, target, oven.get("tec1.temperature"), pressure.value,
                            pressure.unit, pressure.quality])
            output.flush()
    finally:
        oven.set("tec1.enable", "off")


def main(rig_file: str, csv_file: str, targets: list[float]) -> None:
    with contextlib.ExitStack() as stack:
        if rig_file == "--simulate":
            simulator = stack.enter_context(sensorhal.simulate(*SIMULATED))
            bus = stack.enter_context(sensorhal.open_bus(simulator.port, timeout=2))
            oven, inlet = bus.open("mecom:2"), bus.open("msp:0x40")
        else:
            rig = stack.enter_context(sensorhal.open_rig(rig_file))
            oven, inlet = rig["oven"], rig["inlet"]
        inlet.connect()
        with open(csv_file, "x", newline="", encoding="utf-8") as output:
            sweep(oven, inlet, targets, output)


if __name__ == "__main__":
    if len(sys.argv) < 4:
        sys.exit("usage: sweep.py RIG|--simulate CSV TEMPERATURE...")
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        main(sys.argv[1], sys.argv[2], [float(word) for word in sys.argv[3:]])
    except (sensorhal.Error, OSError, ValueError) as failure:
        sys.exit(str(failure))
    except KeyboardInterrupt:
        sys.exit("interrupted")
