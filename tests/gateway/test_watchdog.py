"""Armed devices stay fed, whatever else their line is doing."""

import json
import re
import tempfile
from pathlib import Path

from gateway import GatewayTest, bus, device, until
from running import run

ADDRESSES = range(1, 9)


def rig(port, *lines, watchdog="1s"):
    return bus(port, *lines) + "".join(
        device(f"oven{n}", f"mecom:{n}", n, "model = TEC-1122", f"watchdog = {watchdog}",
               poll="250ms") for n in ADDRESSES)


class Feeding(GatewayTest):
    """The gaps are counted in characters of the trace, so a slow machine does not widen them."""

    def start(self, *lines, present=ADDRESSES, settings=""):
        self.sim = self.simulate(*(f"tec:{n}{settings}" for n in present), paced=True)
        self.serve(rig(self.sim.port, *lines), online=present, arguments=["--trace"])

    def longest_gap(self, but=(), lost_answer_s=0.0):
        """Returns the most time on the wire that lay between two requests to one device."""
        frames = re.findall(r"Z rack ([<>]) (.(..).*)\n", self.gateway.log())
        now, asked, longest = 0.0, {}, 0.0
        for (mark, frame, address), (next_mark, _, _) in zip(frames, frames[1:]):
            if mark == ">" and int(address, 16) not in but:
                longest = max(longest, now - asked.get(address, 0))
                asked[address] = now
            now += (len(frame) + 1) * 10 / 57600
            now += lost_answer_s if mark == next_mark == ">" else 0
        self.assertEqual(len(asked), len(ADDRESSES) - len(but))
        return longest

    def test_at_the_start(self):
        self.start()
        self.assertLess(self.longest_gap(), 1)
        self.assertEqual(self.sim.number("get mecom:8 2060"), 1)

    def test_at_a_reload(self):
        self.start()
        self.assertIn("reloaded", self.gateway.reload())
        self.assertLess(self.longest_gap(), 1)

    def test_among_absent_neighbours(self):
        self.start(present=[7, 8])
        self.assertLess(self.longest_gap(but=range(1, 7), lost_answer_s=0.02), 1)

    def test_devices_that_were_left_at_the_fast_rate_are_fed_before_any_is_opened(self):
        self.start("fast_baud = 1000000", settings=",baud=1000000")
        # On a slow machine an answer may come after the short wait, and is then traced as stray.
        before_opening = self.gateway.log().partition("?VX")[0]
        asked = re.findall(r"Z rack > #(..)", before_opening)
        self.assertEqual(len(set(asked)), len(ADDRESSES))
        self.assertGreaterEqual(len(asked), 2 * len(ADDRESSES), "at both rates")

    def test_while_a_neighbours_answers_are_lost(self):
        self.start()
        self.sim("fault lose mecom:4 count=5")
        until(lambda: self.sim.number("count mecom:4 faults") == 5, "the lost answers")
        polls = self.sim.number("count mecom:4 ?VX")
        until(lambda: self.sim.number("count mecom:4 ?VX") > polls + 4, "its return")
        self.assertLess(self.longest_gap(but=[4], lost_answer_s=0.02), 1)


class Check(GatewayTest):
    def check(self, text, *words):
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "rig.ini").write_text(text)
            done = run("check", "-c", Path(folder, "rig.ini"), *words)
        self.assertEqual(done.returncode, 0, done.stderr)
        return done

    def test_it_gives_the_longest_gap(self):
        done = self.check(rig("/dev/null"))
        self.assertRegex(done.stdout, r"LONGEST GAP\noven1 +1000ms +750ms\n")
        self.assertNotIn("may trip", done.stderr)

    def test_it_warns_of_a_timeout_that_outlasts_the_watchdog(self):
        told = json.loads(self.check(rig("/dev/null", "timeout = 1s"), "--json").stdout)
        self.assertGreater(told["devices"][0]["longest_gap_ms"], 1000)
        self.assertEqual(sum("watchdog: may trip" in text for text in told["warnings"]), 8)

    def test_a_device_that_is_alone_may_lose_a_request_of_its_own(self):
        alone = bus("/dev/null", "timeout = 700ms") + device(
            "oven", "mecom:2", 1, "model = TEC-1122", "watchdog = 1s", poll="330ms")
        self.assertIn("may trip", self.check(alone).stderr)
