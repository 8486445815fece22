"""A few hundred of the explorer's histories, with fixed seeds."""

import os
import unittest
from pathlib import Path

from play.build import Build
from search import JOBS, explore, prune

HISTORIES = int(os.environ.get("EXPLORER_HISTORIES", 300))


class Explorer(unittest.TestCase):
    def test_no_history_breaks_a_promise(self):
        build = Build(Path(os.environ["TOP_BUILDDIR"]))
        # Half as many at a time, since other tests are running beside this one.
        jobs = JOBS // 2
        for seed, failures, doubtful in explore(range(HISTORIES), build, jobs):
            for each in doubtful:
                print("# Not when it was played again:", " ".join(each.heading(seed).split()))
            if failures:
                break
        else:
            return
        self.fail(f"\n{prune(failures[0], build, jobs).report(seed)}")
