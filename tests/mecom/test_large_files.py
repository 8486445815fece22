"""Files that are far larger than anything that a device holds."""

import os
import subprocess
import tempfile
import unittest

from simulator import Simulator

SIZE = 8 << 20


class LargeFiles(unittest.TestCase):
    def refuse(self, command, content):
        """Returns the message, and the most memory that the command had, in bytes."""
        with Simulator("ldd:1") as sim, tempfile.NamedTemporaryFile() as file:
            file.write(content)
            file.flush()
            with subprocess.Popen([os.environ["SENSORHAL"], "mecom", command, file.name, "--yes",
                                   "-p", sim.port, "-a", "mecom:1"], stderr=subprocess.PIPE,
                                  encoding="utf-8") as process:
                message = process.stderr.read()
                _, status, usage = os.wait4(process.pid, 0)
            self.assertEqual(os.waitstatus_to_exitcode(status), 2, message)
            self.assertEqual(sim.changes("all"), [])
        return message, usage.ru_maxrss * 1024

    def test_memory_does_not_grow_with_the_rows_or_cells(self):
        # As many bytes that are kept nowhere show what reading takes in this build.
        _, usual = self.refuse("table", b" " * SIZE)
        for content, words in [
            (b"1\n" * (SIZE // 2), ":1001: a waveform has at most 1000 samples"),
            (b"# \n" * (SIZE // 3), ":100001: a table's file has at most 100000 rows"),
            (b"x," * (SIZE // 2), ":1: a table's file has at most 100000 rows and 1000000 cells"),
        ]:
            with self.subTest(words):
                message, most = self.refuse("table", content)
                self.assertIn(words, message)
                self.assertLess(most, 2 * usual + 2 * SIZE)

    def test_a_dump_has_a_limit_of_lines(self):
        self.assertIn("at most 100000 lines", self.refuse("load", b"VS0001\n" * 100001)[0])
