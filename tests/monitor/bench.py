"""Measures the figures of docs/monitoring.md: message sizes, and what monitoring costs."""

import json
import os
import socket
import statistics
import subprocess
import threading
import time
from contextlib import ExitStack, closing
from pathlib import Path

from broker import PUBLISH, Session
from gateway import Gateway, bus, device, until
from simulator import Simulator
from watched import fetch, parse_metrics

LOAD = Path(os.environ["TOP_BUILDDIR"], "tests/benchmark/load")
SECONDS = 10
INTERVAL = 60


def start(stack, rig, devices, *mqtt_lines, **settings):
    """Returns a gateway whose devices are online, and the broker's end if there are MQTT lines."""
    broker = stack.enter_context(socket.create_server(("127.0.0.1", 0)))
    if mqtt_lines:
        rig += "\n".join(["[mqtt]", f"broker = 127.0.0.1:{broker.getsockname()[1]}",
                          "topic = plant/hall3/rig0001", *mqtt_lines, ""])
    gateway = stack.enter_context(closing(Gateway(rig, **settings)))
    client = gateway.connect()
    until(lambda: client.word(255, 6) == devices, "all devices")
    return gateway, mqtt_lines and stack.enter_context(closing(Session(broker.accept()[0])))


def published(session, seconds):
    """Returns the size on the wire of each message in that time, by whether it is retained."""
    sizes = [], []
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        kind, retain, body = session.packet()
        if kind == PUBLISH:
            sizes[retain].append(len(body) + (2 if len(body) < 128 else 3))
        else:
            session.connection.sendall(b"\xd0\x00")  # The answer to a ping.
    return sizes


def sizes(deadband):
    with ExitStack() as stack:
        sim = stack.enter_context(Simulator("tec:2,2010:1=1", "ldd:3,2100=1,2102=0.25",
                                            "m1500:0x28", paced=True))
        sim("advance 1min")
        rig = bus(sim.port) + "".join(
            device(name, address, unit, poll="250ms") for unit, (name, address) in enumerate(
                [("oven", "mecom:2"), ("diode", "mecom:3"), ("inlet", "msp:0x28.0xf0.0x40")], 1))
        gateway, session = start(stack, rig, 3, f"deadband = {deadband}", http="127.0.0.1:0")
        published(session, 5)
        before = time.monotonic()
        samples, states = published(session, INTERVAL)
        seconds = time.monotonic() - before
        url = gateway.announced["page"]
        points = json.loads(fetch(url, "/api/points").text)["points"]
        metrics = fetch(url, "/metrics").text
    print(f"deadband {deadband}: {len(points)} points, "
          f"{sum(not each['setpoint'] for each in points)} of them measurements; "
          f"{len(samples + states) / seconds:.1f} messages/s, "
          f"{sum(samples + states) / seconds:.0f} B/s; a sample {statistics.mean(samples):.0f} B, "
          f"a state {statistics.mean(states or [0]):.0f} B; "
          f"/metrics {len(metrics.encode())} B, {len(parse_metrics(metrics))} series", flush=True)


def cost(name, rig, mqtt=(), reads=False, scrapes=False, **settings):
    def loop_seconds():
        return int(gateway.proc("schedstat").read_text().split()[0]) / 1e9

    def scrape():
        while not done.is_set():
            fetch(gateway.announced["page"], "/metrics")

    def read():
        while not done.is_set():
            published(session, 0.5)

    with ExitStack() as stack:
        gateway, session = start(stack, rig, 240, *mqtt, **settings)
        done = threading.Event()
        for wanted, work in (scrapes, scrape), (reads, read):
            if wanted:
                thread = threading.Thread(target=work)
                thread.start()
                stack.callback(thread.join)
        stack.callback(done.set)
        time.sleep(2)
        loop, whole = loop_seconds(), gateway.cpu_seconds()
        time.sleep(SECONDS)
        loop, whole = loop_seconds() - loop, gateway.cpu_seconds() - whole
        p99 = statistics.median(
            json.loads(subprocess.check_output([LOAD, str(gateway.port), "1", "1"]))["p99_us"]
            for _ in range(5))
        print(f"| {name} | {gateway.status('VmHWM') * 1024 / 1e6:.0f} MB | {whole / SECONDS:.1%} "
              f"| {loop / SECONDS:.1%} | {p99:.0f} µs |", flush=True)


def costs():
    with ExitStack() as stack:
        rig = ""
        for line in range(24):
            sim = stack.enter_context(Simulator(*(f"tec:{n}" for n in range(1, 11)), paced=True))
            rig += bus(sim.port, name=f"line{line}") + "".join(
                device(f"tec{line}-{n}", f"mecom:{n}", 10 * line + n, bus=f"line{line}", poll="2s")
                for n in range(1, 11))
        print("| monitoring | peak memory | CPU | of it in the Modbus loop | Modbus read, p99 |")
        page = {"http": "127.0.0.1:0"}
        cost("off", rig)
        cost("`http`, nobody looking", rig, **page)
        cost("`/metrics` fetched without pause", rig, scrapes=True, **page)
        cost("MQTT, no deadband", rig, ["deadband = 0"], reads=True)
        cost("MQTT, the broker stalled", rig, ["deadband = 0"])


for each in 0, 0.05:
    sizes(each)
costs()
