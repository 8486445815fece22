"""The `sensorhal` command, which a wheel brings along."""

import os
import signal
import sys
from pathlib import Path

_OWN = Path(__file__).with_name("bin") / "sensorhal"


def program() -> str:
    """Any other install uses the system's."""
    return str(_OWN) if _OWN.exists() else "sensorhal"


def main() -> None:
    """Becomes the wheel's command, without the signals that Python has chosen to ignore."""
    for number in signal.SIGPIPE, signal.SIGXFSZ:
        signal.signal(number, signal.SIG_DFL)
    os.execv(_OWN, ["sensorhal", *sys.argv[1:]])
