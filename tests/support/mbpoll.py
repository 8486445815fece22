"""mbpoll as a gateway's client."""

import re
import subprocess

from gateway import DEADLINE


class MbpollFailed(Exception):
    """It has mbpoll's own words, such as "Illegal data value"."""


def mbpoll(gateway, unit, address, *values, kind="uint16", count=1):
    """Writes `values`, or without any reads. `kind` may also be coil, input, int or float."""
    table = {"coil": "0", "input": "1", "uint16": "4"}.get(kind, f"4:{kind}")
    done = subprocess.run(
        ["mbpoll", "-1", "-0", "-B", "-o", "10", "-p", str(gateway.port), "-a", str(unit), "-t",
         table, "-r", str(address), *([] if values else ["-c", str(count)]), gateway.host, "--",
         *map(str, values)],
        capture_output=True, encoding="utf-8", timeout=DEADLINE)
    if done.returncode != 0:
        raise MbpollFailed(done.stderr)
    return [float(text) for text in re.findall(r"^\[\d+\]:\s+(\S+)", done.stdout, re.M)]
