"""From a seed to a history, on to its findings, and from those to the shortest history."""

import os
import textwrap
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace

from hypothesis import HealthCheck, Phase, Verbosity, __version__, given, seed, settings

from can_strategies import can_histories
from history import Device, History, Rig
from oracle.facts import Finding, was_calm
from oracle.judge import judge
from play.player import play
from strategies import histories

EXAMPLES_PER_SEED = 5
REPEATS, REPEATS_NEEDED, REPLAYS_MAX = 4, 2, 12
# A history waits for some thirty times as long as it computes.
JOBS = min(12 * len(os.sched_getaffinity(0)), 64)


def is_on_can(number):
    return number % 4 == 3


def name_seed(number):
    return f"Seed {number} of Hypothesis {__version__}"


@dataclass(frozen=True)
class Failure:
    history: History
    finding: Finding
    timeline: str

    def heading(self, number):
        return f"{name_seed(number)}, {self.finding.rule}: {self.finding.text}"

    def report(self, number):
        """Returns a text that is also a history to replay."""
        def comment(text):
            return textwrap.indent(text, "# ", lambda line: True)

        return "\n".join([comment(self.heading(number)), str(self.history), comment(self.timeline),
                          ""])


class _Fails(Exception):
    pass


def _run_hypothesis(number, build, test, *phases):
    """The same seed gives the same examples, on the same version of Hypothesis."""
    @seed(number)
    @settings(max_examples=EXAMPLES_PER_SEED, phases=[Phase.generate, *phases], database=None,
              deadline=None, suppress_health_check=list(HealthCheck), verbosity=Verbosity.quiet)
    @given((can_histories if is_on_can(number) else histories)(build.throughs))
    def run(history):
        test(history)

    run()


def generate(number, build):
    """Hypothesis begins with the simplest examples that it can make, so this takes the longest."""
    made = []
    _run_hypothesis(number, build, made.append)
    return max(made, key=lambda history: len(history.steps))


def try_once(history, build):
    """Returns the failures by the names of their rules."""
    record = play(history, build)
    return {rule: Failure(history, finding, str(record)) for rule, finding in judge(record).items()}


def confirm(rules, replay):
    """Returns the rules that are broken again. A play on a machine that stalls shows nothing."""
    missing, left = dict.fromkeys(rules, REPEATS_NEEDED), REPEATS
    for _ in range(REPLAYS_MAX):
        if any(0 < count <= left for count in missing.values()) and was_calm(record := replay()):
            again, left = judge(record), left - 1
            missing = {rule: count - (rule in again) for rule, count in missing.items()}
    return {rule for rule, count in missing.items() if count <= 0}


def examine(history, build):
    """Returns the failures that count, and those that a slow machine may explain."""
    failures = try_once(history, build)
    timed = {rule for rule, each in failures.items() if each.finding.timed}
    doubtful = timed - confirm(timed, lambda: play(history, build))
    return ([each for rule, each in failures.items() if rule not in doubtful],
            [each for rule, each in failures.items() if rule in doubtful])


def _examine_seed(number, build):
    return examine(generate(number, build), build)


def _fails_alike(history, build, rule):
    """Twice in a row, so that what is left of a history does not fail by chance alone."""
    return try_once(history, build).get(rule) and try_once(history, build).get(rule)


def shrink(number, failure, build, seconds):
    """Has Hypothesis make the seed's history again, and shrink it."""
    known, end = {failure.history: failure}, time.monotonic() + seconds
    found = []

    def test(history):
        # Its verdict on a history must never change, so each is played only once.
        if found and history not in known and time.monotonic() < end:
            known[history] = _fails_alike(history, build, failure.finding.rule)
        if known.get(history):
            found.append(known[history])
            raise _Fails

    try:
        _run_hypothesis(number, build, test, Phase.shrink)
    except _Fails:
        pass
    return min([failure, *found], key=lambda each: len(str(each.history)))


def _simpler(history):
    """Yields the history without each step, and with each setting at its default."""
    for index in range(len(history.steps)):
        yield replace(history, steps=history.steps[:index] + history.steps[index + 1:])
    if len(history.devices) > 1 and not any(getattr(step, "device", 0) for step in history.steps):
        yield replace(history, devices=history.devices[:1])
    for name, default in vars(Rig(history.rig.through, can=history.rig.can)).items():
        yield replace(history, rig=replace(history.rig, **{name: default}))
    for index, device in enumerate(history.devices):
        for name, default in vars(Device()).items():
            devices = list(history.devices)
            devices[index] = replace(device, **{name: default})
            yield replace(history, devices=tuple(devices))


def prune(failure, build, jobs):
    """A history takes seconds and Hypothesis tries one at a time. This tries many side by side."""
    with ProcessPoolExecutor(jobs) as pool:
        while True:
            tries = [pool.submit(_fails_alike, each, build, failure.finding.rule)
                     for each in _simpler(failure.history) if each != failure.history]
            simpler = next(filter(None, (each.result() for each in tries)), None)
            if not simpler:
                return failure
            failure = simpler
            for each in tries:
                each.cancel()


def explore(seeds, build, jobs):
    """Yields each seed in turn, with what `examine` makes of it."""
    pool = ProcessPoolExecutor(jobs)
    try:
        plays = [(number, pool.submit(_examine_seed, number, build)) for number in seeds]
        for number, each in plays:
            if error := each.exception():
                raise RuntimeError(f"{name_seed(number)} could not be played: {error!r}") from error
            yield number, *each.result()
    finally:
        pool.shutdown(cancel_futures=True)
