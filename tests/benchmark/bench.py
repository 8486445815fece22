"""Measures each figure of docs/performance.md beside its baseline, and prints the table."""

import json
import os
import random
import statistics
import subprocess
import sys
import time
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

from characters import COUNTS
from gateway import GOOD, Gateway, bus, device, floats_pdu, read_pdu, until, word_pdu
from simulator import Simulator

PROGRAMS = Path(os.environ["TOP_BUILDDIR"], "tests/benchmark")
BASE, FAST = 57600, 1_000_000
SECONDS = 8
ROUNDS = 5
WRITES = 500
STOPS = 200
STOP = 1

# Registers.
ACTION, MODE_QUALITY = 99, 190

# Characters on the wire, request and answer together.
BULK_FRAME, BULK_VALUE = 29, 14
SINGLE = 21 + 20
SET = 28 + 12
EMERGENCY_STOP = 14 + 12
MSP_TWO_CHANNELS = 12 + 12 + 2 * 16
MSP_PAUSE = 0.005


def wire_seconds(characters, baud=BASE):
    return 10 * characters / baud


def run(program, *arguments):
    return json.loads(subprocess.check_output([PROGRAMS / program, *map(str, arguments)]))


def row(what, measured, against, ratio, least=None, most=None):
    if least is None and most is None:
        goal, verdict = "", ""
    else:
        goal = f"≥ {least}" if most is None else f"≤ {most}"
        verdict = "met" if (ratio >= least if most is None else ratio <= most) else "**short**"
    shown = "" if ratio is None else f"{ratio:.{3 if ratio < 1.1 else 2}f}"
    print(f"| {what} | {measured} | {against} | {shown} | {goal} | {verdict} |", flush=True)


def poll_flat_out(spec, address, fast_baud=0):
    with Simulator(spec, paced=True) as sim:
        return run("line", sim.port, SECONDS, address, fast_baud)


def bulk_size(polled):
    """Returns the mean number of values in a request, the one that guards the others included."""
    return (polled["bytes"] / polled["requests"] - BULK_FRAME) / BULK_VALUE


def mecom():
    with Simulator("tec:2", paced=True) as sim:
        single = run("line", sim.port, SECONDS)
    single_rate = single["samples"] / single["seconds"]
    for name, baud, of_limit, of_single in (("57,600 baud", BASE, 0.95, 2.5),
                                            ("`fast_baud = 1000000`", FAST, 0.85, 35)):
        polled = poll_flat_out("tec:2", "mecom:2", 0 if baud == BASE else baud)
        size = bulk_size(polled)
        values = size * polled["requests"] / polled["seconds"]
        points = polled["samples"] / polled["seconds"]
        limit = size / wire_seconds(BULK_FRAME + BULK_VALUE * size, baud)
        row(f"MeCom values a second, {name}", f"{values:,.0f}",
            f"the wire limit for a `?VX` of {size:.1f}: {limit:,.0f}", values / limit, of_limit)
        row("of which points, without the guard", f"{points:,.0f}",
            f"one `?VR` a value at 57,600 baud: {single_rate:,.0f}", points / single_rate,
            of_single)


def msp():
    polled = poll_flat_out("m330:0x40", "msp:0x40")
    rate = polled["polls"] / polled["seconds"]
    limit = 1 / (wire_seconds(MSP_TWO_CHANNELS) + MSP_PAUSE)
    row("MSP readings a second", f"{rate:.1f}", f"the wire time and the 5 ms pause: {limit:.1f}",
        rate / limit, 0.95)


@contextmanager
def served_rig(lines, per_line, poll, *settings):
    """Yields a gateway whose devices are all online, a client of it, and the lines."""
    with ExitStack() as stack:
        rig, sims = [], []
        for line in range(lines):
            addresses = range(1, per_line + 1)
            sim = stack.enter_context(Simulator(*(f"tec:{n}" for n in addresses), paced=True))
            sims.append(sim)
            rig.append(bus(sim.port, name=f"line{line}"))
            rig += [device(f"tec{line}-{n}", f"mecom:{n}", line * per_line + n, *settings,
                           bus=f"line{line}", poll=poll) for n in addresses]
        gateway = stack.enter_context(closing(Gateway("\n".join(rig))))
        client = gateway.connect()
        until(lambda: client.word(255, 6) == lines * per_line, "all devices")
        # On a crowded line, the devices are opened in full after their first readings.
        for unit in range(1, lines * per_line + 1):
            until(lambda: client.ask(unit, read_pdu(MODE_QUALITY, 1))[2:] == bytes([0, GOOD]),
                  "all points")
        yield gateway, client, sims


def time_request(client, pdu):
    start = time.perf_counter()
    if client.outcome(1, pdu) != 0:
        sys.exit(client.reason())
    return time.perf_counter() - start


def mean_poll_seconds():
    return wire_seconds(BULK_FRAME + BULK_VALUE * bulk_size(poll_flat_out("tec:2", "mecom:2")))


def latency_row(what, latencies, frames, limit, most):
    p99 = statistics.quantiles(latencies, n=100)[-1]
    row(f"A Modbus {what} on a saturated line, 99th percentile", f"{1000 * p99:.1f} ms",
        f"one poll and {frames}: {1000 * limit:.1f} ms", p99 / limit, most=most)


def write_latency():
    poll = mean_poll_seconds()
    pauses = random.Random(1)
    latencies = []
    with served_rig(1, 2, "0", "writable = tec1.target") as (_, client, _):
        for n in range(WRITES + 1):
            time.sleep(pauses.uniform(poll, 2 * poll))
            latencies.append(time_request(client, floats_pdu(150, 20 + n % 10)))
    # The first write of a setpoint also asks for its limits.
    latency_row("write", latencies[1:], "the write's three frames",
                poll + wire_seconds(SINGLE + SET + BULK_FRAME + 2 * BULK_VALUE), 1.2)


def stop_latency():
    poll = mean_poll_seconds()
    pauses = random.Random(1)
    latencies = []
    with served_rig(1, 2, "0", "writable = stop") as (_, client, [sim]):
        for _ in range(STOPS):
            # A poll that meets the stop's error also reads the sensors' ranges. That has to pass.
            time.sleep(pauses.uniform(5 * poll, 7 * poll))
            latencies.append(time_request(client, word_pdu(ACTION, STOP)))
            sim("set mecom:1 error 0")
            time_request(client, word_pdu(ACTION, 0))
    # The check, ES, the state that shows it, and the read-back of state, error and both enables.
    frames = SINGLE + EMERGENCY_STOP + SINGLE + BULK_FRAME + 5 * BULK_VALUE
    latency_row("`stop`", latencies, "the stop's four frames", poll + wire_seconds(frames), 1.1)


@contextmanager
def server(*command):
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        try:
            yield int(process.stdout.readline())
        finally:
            process.terminate()


def read_rate():
    script = Path(__file__).with_name("pymodbus_server.py")
    with (served_rig(1, 1, "250ms") as (gateway, _, _),
          server(PROGRAMS / "baseline", "fixed") as fixed,
          server(PROGRAMS / "baseline", "libmodbus") as usual,
          server(sys.executable, script) as python):
        ports = gateway.port, fixed, usual, python
        rounds = [[run("load", port, 32, 1.5)["rate"] for port in ports] for _ in range(2 * ROUNDS)]
    ours, *others = map(statistics.median, zip(*rounds))
    names = "a server with a fixed answer", "libmodbus's usual loop", "pymodbus"
    for name, rate, goal in zip(names, others, (0.9, None, 3.5)):
        row("Modbus reads a second, 32 clients" if name == names[0] else "the same", f"{ours:,.0f}",
            f"{name}: {rate:,.0f}", ours / rate, goal)


def read_latency():
    def p99(poll):
        with served_rig(3, 2, poll) as (gateway, _, _):
            return run("load", gateway.port, 1, 2)["p99_us"]

    busy, idle = map(statistics.median, zip(*((p99("0"), p99("1h")) for _ in range(ROUNDS))))
    row("Modbus read latency with 3 saturated lines, 99th percentile", f"{busy:.0f} µs",
        f"with idle lines: {idle:.0f} µs", busy / idle, most=1.5)


def thread_totals(gateway):
    """Returns the gateway's CPU seconds, and how often its threads have been run."""
    threads = [task.joinpath("schedstat").read_text().split()
               for task in gateway.proc("task").iterdir()]
    return sum(int(each[0]) for each in threads) / 1e9, sum(int(each[2]) for each in threads)


def footprint(lines, per_line):
    """Returns the share of a core, the resident kB, and the fewest devices seen online."""
    with served_rig(lines, per_line, "250ms") as (gateway, client, _):
        time.sleep(3)
        online = []
        start, before = time.monotonic(), thread_totals(gateway)[0]
        for _ in range(2 * SECONDS):
            time.sleep(1)
            online.append(client.word(255, 6))
        cpu = (thread_totals(gateway)[0] - before) / (time.monotonic() - start)
        return cpu, gateway.status("VmRSS"), min(online)


def scale():
    small_cpu, small_kb, _ = footprint(3, 8)
    cpu, kb, online = footprint(24, 10)
    row(f"240 devices on 24 lines ({online} always online): CPU a device",
        f"{1e6 * cpu / 240:.0f} µs/s", f"24 devices on 3 lines: {1e6 * small_cpu / 24:.0f} µs/s",
        cpu / 240 / (small_cpu / 24), most=1)
    row("memory a device", f"{kb / 240:.0f} kB", f"24 devices on 3 lines: {small_kb / 24:.0f} kB",
        kb / 240 / (small_kb / 24), most=1)
    row("resident memory", f"{kb * 1024 / 1e6:.1f} MB", "20 MB", kb * 1024 / 20e6, most=1)


def idle():
    with served_rig(3, 2, "1h") as (gateway, _, _):
        time.sleep(1)
        before = thread_totals(gateway)[1]
        time.sleep(SECONDS)
        row(f"Wake-ups of an idle gateway in {SECONDS} s", thread_totals(gateway)[1] - before, "",
            None)


def characters():
    print("| characters on the wire | counted | limit | |\n|---|---|---|---|")
    for what, limit, count in COUNTS:
        counted = count()
        print(f"| {what} | {counted:,.0f} | {limit:,} | "
              f"{'met' if counted <= limit else '**short**'} |", flush=True)
    print()


def main():
    timed = {part.__name__: part for part in (mecom, msp, write_latency, stop_latency, read_rate,
                                              read_latency, scale, idle)}
    names = sys.argv[1:] or ["characters", *timed]
    if unknown := set(names) - {"characters", *timed}:
        sys.exit(f"no part {min(unknown)}; the parts are characters, {', '.join(timed)}")
    if "characters" in names:
        characters()
    if parts := [timed[name] for name in names if name in timed]:
        print("| what | measured | against | ratio | goal | |\n|---|---|---|---|---|---|")
    for part in parts:
        part()


main()
