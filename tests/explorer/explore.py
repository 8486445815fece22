"""Searches orders of events for a broken promise. See docs/explorer.md."""

import argparse
import itertools
import os
import random
import sys
import time
from collections import Counter
from pathlib import Path

from history import History
from oracle.judge import judge
from play.build import Build
from play.player import play
from search import JOBS, explore, is_on_can, prune, shrink


def search(options, build):
    first = random.randrange(10**9) if options.seed is None else options.seed
    wanted = (seed for seed in itertools.count(first)
              if options.line in (None, "can" if is_on_can(seed) else "serial"))
    seeds = list(itertools.islice(wanted, options.histories))
    print(f"# Seeds {seeds[0]} to {seeds[-1]}")
    start, firsts, counts = time.monotonic(), {}, Counter()
    for seed, failures, doubtful in explore(seeds, build, options.jobs):
        for failure in doubtful:
            print(f"# Seed {seed} broke {failure.finding.rule}, but not when it was played again")
        for failure in failures:
            print(f"# Seed {seed} breaks {failure.finding.rule}")
            counts[failure.finding.rule] += 1
            firsts.setdefault(failure.finding.rule, (seed, failure))
        for failure in doubtful + failures if options.verbose else ():
            print(failure.report(seed))
        if firsts and not options.keep_going:
            break
    print(f"# {seeds.index(seed) + 1} histories in {time.monotonic() - start:.0f} s; findings:",
          ", ".join(f"{rule} {number}" for rule, number in counts.items()) or "none")
    for seed, failure in firsts.values():
        if options.shrink:
            failure = prune(shrink(seed, failure, build, options.shrink), build, options.jobs)
        print(f"\n{failure.report(seed)}")
    return bool(firsts)


def replay(path, build):
    record = play(History.parse(path.read_text(encoding="utf-8")), build)
    findings = judge(record)
    print(record, *(f"{each.rule}: {each.text}" for each in findings.values()), sep="\n")
    return bool(findings)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--histories", type=int, default=5000, metavar="N")
    parser.add_argument("--seed", type=int, help="the first history's; by default any")
    parser.add_argument("--line", choices=("serial", "can"), help="only the seeds of this kind")
    parser.add_argument("--jobs", type=int, default=JOBS, help="histories at a time")
    parser.add_argument("--build", type=Path, default=os.environ["TOP_BUILDDIR"], metavar="FOLDER",
                        help="where the command and library to test were built")
    parser.add_argument("--keep-going", action="store_true", help="go on after a finding")
    parser.add_argument("--shrink", type=float, default=60, metavar="SECONDS",
                        help="Hypothesis's time for each finding; 0 leaves histories as they are")
    parser.add_argument("--verbose", action="store_true", help="show every finding at once")
    parser.add_argument("--replay", type=Path, metavar="FILE", help="play just this history")
    options = parser.parse_args()
    sys.stdout.reconfigure(line_buffering=True)
    build = Build(options.build.resolve())
    return int(replay(options.replay, build) if options.replay else search(options, build))


if __name__ == "__main__":
    sys.exit(main())
