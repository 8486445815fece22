"""The build under test. The simulator is always that of $SENSORHAL."""

import functools
import os
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path


@functools.cache
def sanitizer_runtimes(library):
    """Returns the shared runtimes that it needs, or None for one that only a program can bring."""
    if not re.search(rb"__[at]san_init", library.read_bytes()):
        return []
    needed = subprocess.run(["ldd", library], capture_output=True, text=True).stdout
    return re.findall(r"=> (\S*/lib[at]san\.so\S*)", needed) or None


@dataclass(frozen=True)
class Build:
    folder: Path

    @property
    def command(self):
        return self.folder / "sensorhal"

    @property
    def library(self):
        return self.folder / ".libs/libsensorhal.so.0"

    @property
    def throughs(self):
        """The ways in which a history can use it."""
        loadable = self.library.exists() and sanitizer_runtimes(self.library) is not None
        return ("gateway", "library") if loadable else ("gateway",)

    def library_environment(self):
        """A sanitizer's runtime must be in the process before Python is, which itself leaks."""
        if runtimes := sanitizer_runtimes(self.library):
            return {**os.environ, "LD_PRELOAD": " ".join(runtimes),
                    "ASAN_OPTIONS": "detect_leaks=0"}
        return os.environ
