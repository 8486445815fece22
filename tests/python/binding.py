"""The Python package on this build's library and command, and what its tests share."""

import os
import re
import subprocess
import sys
import tempfile
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from gateway import DEADLINE

BUILD = Path(os.environ["TOP_BUILDDIR"])
SOURCE = Path(os.environ["TOP_SRCDIR"])
LIBRARY = BUILD / ".libs/libsensorhal.so.0"


def skip_all(reason):
    print(f"1..0 # SKIP {reason}")
    sys.exit()


def restart_with_the_build():
    """The loader reads its variables only when a program starts."""
    if not LIBRARY.exists():
        skip_all("built without the shared library")
    needed = subprocess.check_output(["ldd", LIBRARY], text=True)
    runtime = re.findall(r"=> (\S*/lib[at]san\.so\S*)", needed)
    if not runtime and re.search(rb"__[at]san_init", LIBRARY.read_bytes()):
        skip_all("this compiler's sanitizer cannot be loaded into Python")
    os.execve(sys.executable, [sys.executable, *sys.argv], {
        **os.environ,
        "BINDING_READY": "yes",
        "PATH": f"{BUILD}:{os.environ['PATH']}",
        "LD_LIBRARY_PATH": str(LIBRARY.parent),
        "LD_PRELOAD": " ".join(runtime),
        "ASAN_OPTIONS": "detect_leaks=0",  # Python does not free all that it has.
        "PYTHONDONTWRITEBYTECODE": "1",
        "PYTHONPATH": f"{SOURCE}/bindings/python:{os.environ['PYTHONPATH']}"})


if "BINDING_READY" not in os.environ:
    restart_with_the_build()
SANITIZER = os.environ.pop("LD_PRELOAD")  # It is for Python alone. A shell may not run with it.

import sensorhal  # noqa: E402


class BindingTest(unittest.TestCase):
    def keep(self, resource):
        self.addCleanup(resource.close)
        return resource

    def start(self, *devices, **options):
        """Starts a line, and returns its devices. The timeout allows for a loaded machine."""
        self.sim = self.keep(sensorhal.simulate(*devices, fast=True, **options))
        self.bus = self.keep(sensorhal.open_bus(self.sim.port, timeout=2))
        return [self.bus.open(address) for address in self.sim.control("devices").split()]

    def file(self, name, text=None):
        folder = tempfile.TemporaryDirectory(prefix="sensorhal-")
        self.addCleanup(folder.cleanup)
        path = Path(folder.name, name)
        if text is not None:
            path.write_text(text, encoding="utf-8")
        return path

    def in_thread(self, function, *arguments, **options):
        pool = ThreadPoolExecutor(1)
        self.addCleanup(pool.shutdown, wait=False)
        return pool.submit(function, *arguments, **options)

    def python(self, *words, **popen):
        process = subprocess.Popen(
            [sys.executable, *words], stdout=subprocess.PIPE, stderr=subprocess.PIPE,
            encoding="utf-8", **popen,
            env={**os.environ, "LD_PRELOAD": SANITIZER, "TMPDIR": self.file("any").parent})
        self.addCleanup(process.communicate, timeout=DEADLINE)
        self.addCleanup(process.kill)
        return process

    def raises(self, kind, words=""):
        return self.assertRaisesRegex(kind, re.escape(words))
