"""The metrics, judged by promtool and scraped by a real Prometheus."""

import json
import re
import subprocess
import tempfile
from pathlib import Path
from urllib.parse import urlencode, urlsplit

from gateway import DEADLINE, bus, device, until
from watched import ODD_NAME, WatchedTest, fetch, free_port, oven_and_inlet


class Prometheus(WatchedTest):
    def start_prometheus(self, targets):
        folder = Path(self.enterContext(tempfile.TemporaryDirectory(prefix="sensorhal-")))
        config = folder / "prometheus.yml"
        config.write_text(json.dumps({
            "global": {"scrape_interval": "1s"},
            "scrape_configs": [{"job_name": "rigs", "static_configs": [{"targets": targets}]}]}))
        self.prometheus = f"http://127.0.0.1:{free_port()}"
        log = folder / "log"
        self.spawn(["prometheus", f"--config.file={config}", f"--storage.tsdb.path={folder}/data",
                    f"--web.listen-address={urlsplit(self.prometheus).netloc}"], log)
        until(lambda: "ready to receive web requests" in log.read_text(), "Prometheus")

    def query(self, expression, label="instance"):
        answer = fetch(self.prometheus, "/api/v1/query?" + urlencode({"query": expression}))
        return {each["metric"][label]: float(each["value"][1])
                for each in json.loads(answer.text)["data"]["result"]}

    def test_promtool_finds_nothing_wrong_and_the_manual_has_every_metric(self):
        sim = self.simulate("tec:2", "ldd:3", "m330:0x40", "evi:0x41")
        self.watch(oven_and_inlet(sim, oven=ODD_NAME) + device("diode", "mecom:3", 3)
                   + device("meter", "msp:0x41", 4) + bus("/nonexistent", name="spare")
                   + device("gone", "mecom:9", 9, bus="spare")
                   + f"[mqtt]\nbroker = 127.0.0.1:{self.closed_port()}\n", online=[1, 2, 3, 4])
        text = fetch(self.url, "/metrics").text
        verdict = subprocess.run(["promtool", "check", "metrics"], input=text, encoding="utf-8",
                                 capture_output=True, timeout=DEADLINE)
        self.assertEqual((verdict.returncode, verdict.stdout + verdict.stderr), (0, ""))

        manual = Path(__file__).parents[2].joinpath("docs/monitoring.md").read_text("utf-8")
        names = re.findall(r"^# TYPE sensorhal_(\w+)", text, re.M)
        self.assertIn("mqtt_up", names)
        self.assertEqual([name for name in names if f"`{name}`" not in manual], [])

    def test_it_scrapes_two_gateways(self):
        sims = [self.simulate_steady(), self.simulate_steady()]
        sims[1]("set mecom:2 1000:1 -7.25")
        targets = []
        for sim, name in zip(sims, ["oven", ODD_NAME]):
            self.watch(oven_and_inlet(sim, oven=name), online=[1, 2])
            targets.append(urlsplit(self.url).netloc)
        self.start_prometheus(targets)

        temperatures = 'sensorhal_temperature_celsius{point="tec1.temperature"}'
        until(lambda: self.query("up") == dict.fromkeys(targets, 1), "both scrapes")
        self.assertEqual(self.query(temperatures, "device"), {"oven": 42.5, ODD_NAME: -7.25})
        until(lambda: len(self.query("rate(sensorhal_bus_transactions_total[1m]) > 0")) == 2)

        sims[0]("mute mecom:2")
        until(lambda: self.query(temperatures) == {targets[1]: -7.25}, "the value to go stale")
        until(lambda: self.query("sensorhal_device_up == 0", "device") == {"oven": 0})
