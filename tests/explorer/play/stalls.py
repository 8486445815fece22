"""Measuring how long this machine keeps a thread from running."""

import threading
import time

TICK = 0.02


class StallMeter:
    def __init__(self):
        self.longest = 0
        self._over = threading.Event()
        self._thread = threading.Thread(target=self._run)
        self._thread.start()

    def _run(self):
        over, before = False, time.monotonic()
        while not over:
            over, now = self._over.wait(TICK), time.monotonic()
            self.longest, before = max(self.longest, now - before - TICK), now

    def close(self):
        self._over.set()
        self._thread.join()
