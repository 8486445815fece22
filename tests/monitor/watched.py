"""What the monitoring tests share: a gateway with its HTTP port, and a reader for metrics."""

import http.client
import json
import re
import socket
import subprocess
from urllib.parse import urlencode, urlsplit

from gateway import DEADLINE, GatewayTest, bus, device, until

ODD_NAME = '<b>x"\\ /+#%ü'


def fetch(url, path, method="GET", source=None):
    """Returns the answer, with its body in `text`."""
    connection = http.client.HTTPConnection(urlsplit(url).netloc, timeout=DEADLINE,
                                            source_address=source and (source, 0))
    try:
        connection.request(method, path)
        answer = connection.getresponse()
        answer.text = answer.read().decode()
        return answer
    finally:
        connection.close()


def free_port():
    """For a server that cannot be asked which port the system gave it."""
    with socket.create_server(("127.0.0.1", 0)) as holder:
        return holder.getsockname()[1]


def parse_metrics(text):
    """Returns {(name, (label, value), ...): number}, with the labels sorted."""
    samples = {}
    for line in text.splitlines():
        if not line.startswith("#"):
            name, labels, number = re.fullmatch(r"(\w+)(?:\{(.*)\})? (\S+)", line).groups()
            pairs = re.findall(r'(\w+)="((?:[^"\\]|\\.)*)"', labels or "")
            key = (name, *sorted((label, json.loads(f'"{value}"')) for label, value in pairs))
            assert key not in samples, line
            samples[key] = float(number)
    return samples


def oven_and_inlet(sim, *oven_lines, oven="oven"):
    return (bus(sim.port)
            + device(oven, "mecom:2", 1, "writable = tec1.target", *oven_lines)
            + device("inlet", "msp:0x40", 2, "p1.pressure.unit = psi"))


class WatchedTest(GatewayTest):
    """`self.url` is the page of the gateway that was started last."""

    def simulate_steady(self):
        sim = self.simulate("tec:2", "m330:0x40")
        sim("set mecom:2 1000:1 42.5")
        sim("set msp:0x40 p1 200")
        return sim

    def spawn(self, command, log):
        """Starts a process that writes to the file `log` and is killed with the test."""
        with log.open("wb") as output:
            process = self.enterContext(subprocess.Popen(command, stdout=output, stderr=output))
        self.addCleanup(process.kill)
        return process

    def closed_port(self):
        """Returns a port that refuses connections for as long as the test runs."""
        holder = self.enterContext(socket.socket())
        holder.bind(("127.0.0.1", 0))
        return holder.getsockname()[1]

    def watch(self, rig, online=(), **settings):
        self.serve(rig, online, **{"http": "127.0.0.1:0", **settings})
        self.url = self.gateway.announced["page"]
        until(lambda: fetch(self.url, "/healthz").text.startswith("ok"), "the first snapshot")
        names = [each["device"] for each in self.api("status")["devices"]
                 if each["unit_id"] in online]
        for name in names:
            until(lambda: (points := self.api("points", name)["points"])
                  and all(each["quality"] != "offline" for each in points), f"all of {name}")

    def api(self, name, *devices):
        query = urlencode([("device", each) for each in devices])
        answer = fetch(self.url, f"/api/{name}?{query}")
        self.assertEqual(answer.status, 200, answer.text)
        return json.loads(answer.text)

    def point(self, device, name):
        return next(each for each in self.api("points", device)["points"] if each["point"] == name)

    def metric(self, name, **labels):
        """Returns None if there is no such sample."""
        samples = parse_metrics(fetch(self.url, "/metrics").text)
        return samples.get((f"sensorhal_{name}", *sorted(labels.items())))

    def assert_has(self, found, **expected):
        self.assertEqual({key: found[key] for key in expected}, expected)
