"""The programs in docs/library.md, built with the command that it gives, and run."""

import os
import re
import subprocess
import tempfile
from pathlib import Path

from gateway import DEADLINE, GatewayTest, bus, device

SOURCE, BUILD = (Path(os.environ[name]).resolve() for name in ["TOP_SRCDIR", "TOP_BUILDDIR"])
GUIDE = (SOURCE / "docs/library.md").read_text("utf-8").partition("## Signatures")[0]
LIBRARY = BUILD / ".libs/libsensorhal.so"
OUTPUTS = [r"^25\.000 °C", "tec1.target 25 °C", r"25\.000 °C, read \d+ ms ago",
           "oven.tec1.temperature 25 °C good"]


class Manual(GatewayTest):
    def test_each_program_builds_and_works(self):
        if not LIBRARY.exists() or re.search(rb"__[at]san_init", LIBRARY.read_bytes()):
            self.skipTest("needs the shared library, without a sanitizer")
        sim = self.simulate("tec:2,1000:1=25")
        folder = Path(self.enterContext(tempfile.TemporaryDirectory(prefix="sensorhal-")))
        (folder / "lib").symlink_to(SOURCE / "lib")
        (folder / "build").symlink_to(BUILD)
        (folder / "rig.ini").write_text(bus(sim.port) + device("oven", "mecom:2", 1))
        [command] = re.findall(r"^cc .*-Lbuild.*$", GUIDE, re.MULTILINE)

        for program, output in zip(re.findall(r"(?s)```c\n(.*?)```", GUIDE), OUTPUTS, strict=True):
            program = program.replace("/dev/ttyUSB0", sim.port)
            self.assertNotIn("/dev/tty", program)
            (folder / "oven.c").write_text(program, "utf-8")
            done = subprocess.run(f"{command} -Wall -Wextra -Werror && ./oven", shell=True,
                                  cwd=folder, env={**os.environ, "PWD": str(folder)},
                                  capture_output=True, encoding="utf-8", timeout=2 * DEADLINE)
            self.assertEqual((done.returncode, done.stderr), (0, ""))
            self.assertRegex(done.stdout, output)
