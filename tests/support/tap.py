"""Runs one unittest file and reports in TAP: tap.py FILE [PATTERN...]"""

import importlib.util
import signal
import sys
import unittest
from pathlib import Path

CAUSE_MAX = 400


def cause_of(error):
    """On one line, since that may be all that a summary shows. A "#" would begin a directive."""
    words = str(error) if isinstance(error, AssertionError) else f"{type(error).__name__}: {error}"
    return " ".join(words.replace("#", "").split())[:CAUSE_MAX]


class TapResult(unittest.TestResult):
    def __init__(self):
        super().__init__()
        self.count = 0

    def report(self, verdict, test, note="", trace=""):
        self.count += 1
        print(f"{verdict} {self.count} - {test.id().replace('#', '')}{note}")
        for line in trace.splitlines():
            print("#", line)
        sys.stdout.flush()

    def addSuccess(self, test):
        self.report("ok", test)

    def addSkip(self, test, reason):
        self.report("ok", test, note=f" # SKIP {reason}")

    def addError(self, test, err):
        super().addError(test, err)
        self.report("not ok", test, note=f": {cause_of(err[1])}", trace=self.errors[-1][1])

    addFailure = addError

    def addSubTest(self, test, subtest, err):
        if err:
            self.addError(subtest, err)


def hide_ignored_signals():
    """A program under test would inherit those, as under nohup. A handler is not inherited."""
    for number in signal.SIGHUP, signal.SIGINT:
        if signal.getsignal(number) == signal.SIG_IGN:
            signal.signal(number, lambda *_: None)


def main():
    hide_ignored_signals()
    path = Path(sys.argv[1])
    sys.path.insert(0, str(path.parent))
    spec = importlib.util.spec_from_file_location(path.stem, path)
    module = sys.modules[path.stem] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    loader = unittest.TestLoader()
    loader.testNamePatterns = [f"*{word}*" for word in sys.argv[2:]] or None
    result = TapResult()
    loader.loadTestsFromModule(module).run(result)
    print(f"1..{result.count}")
    return 0 if result.count and result.wasSuccessful() else 1


if __name__ == "__main__":
    sys.exit(main())
