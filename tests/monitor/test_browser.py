"""The status page in headless Chromium."""

import json
import os
import shutil
import signal
import subprocess

from gateway import Client, bus, device, floats_pdu, table, until
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from watched import WatchedTest, oven_and_inlet

LAPTOP, PHONE = (1366, 768), (360, 740)
OVEN = '.device[data-key="oven"]'
INLET = '.device[data-key="inlet"]'


def open_browser():
    options = webdriver.ChromeOptions()
    options.binary_location = os.environ.get("CHROMIUM") or shutil.which("chromium")
    for flag in ["headless", "disable-gpu", "disable-quic", "no-first-run", "disable-sync",
                 "disable-background-networking", "disable-component-update", "hide-scrollbars",
                 *(["no-sandbox"] if os.geteuid() == 0 else [])]:
        options.add_argument(f"--{flag}")
    options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    return webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options)


def resize(browser, width, height):
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
        "width": width, "height": height, "deviceScaleFactor": 1, "mobile": False})


class Page(WatchedTest):
    @classmethod
    def setUpClass(cls):
        cls.browser = open_browser()
        cls.addClassCleanup(cls.browser.quit)

    def open_page(self, url):
        resize(self.browser, *LAPTOP)
        self.browser.get_log("browser")
        self.browser.get(url)
        self.addCleanup(self.browser.get, "about:blank")
        self.await_text("#link", "live")

    def texts(self, selector):
        """Returns what is rendered, so nothing of what is hidden."""
        return self.browser.execute_script(
            "return [...document.querySelectorAll(arguments[0])]"
            ".filter(node => node.checkVisibility()).map(node => node.innerText)", selector)

    def await_text(self, selector, part):
        until(lambda: any(part in text for text in self.texts(selector)), f"{part} in {selector}")

    def find(self, selector):
        return self.browser.find_element("css selector", selector)

    def test_tables_are_listed_and_follow_a_reload(self):
        rig = oven_and_inlet(self.simulate_steady())
        self.watch(rig + table("<i>plc", 100, "3 = oven.tec1.target int16 x100"), online=[1])
        self.open_page(self.url)
        self.await_text("#tables", "<i>plc")
        self.find("#entries summary").click()
        self.await_text("#entries", "int16 ×100")
        self.gateway.reload(rig + table("hmi", 9, "0 = inlet.link"), http="127.0.0.1:0")
        self.await_text("#entries", "inlet.link")
        self.gateway.reload(rig, http="127.0.0.1:0")
        until(lambda: not self.texts("#register-tables"), "the section to go")

    def test_the_demo_moves_and_fits_a_laptop_and_a_phone(self):
        demo = self.enterContext(subprocess.Popen(
            [os.environ["SENSORHAL"], "demo", "--json", "--listen=127.0.0.1:0", "--duration=10min"],
            stdout=subprocess.PIPE, stderr=subprocess.DEVNULL))
        self.addCleanup(demo.terminate)
        announced = json.loads(demo.stdout.readline())
        self.open_page(announced["page"])
        self.await_text("#summary", "3 of 3")
        self.assertEqual(self.texts("h3"), ["oven", "diode", "inlet"])

        client = Client(*announced["listen"].split(":"))
        self.addCleanup(client.close)
        self.assert_written(1, floats_pdu(150, 40), client)
        self.assert_outcome(1, floats_pdu(150, 61), 3, client)
        self.await_text(f"{OVEN} .target", "target 40 °C")
        start = float(self.texts(f"{OVEN} .value")[0])
        until(lambda: float(self.texts(f"{OVEN} .value")[0]) > start + 1, "the reading to rise")
        trace, aim = self.browser.execute_script(
            "return ['.trace', '.aim'].map(each => document.querySelector(each).getBBox().width)")
        self.assertGreater(min(trace, aim), 0)
        self.await_text("#writes", "oven.tec1.target = 40")
        self.await_text("#exceptions", "03 illegal value")
        self.await_text("#clients", f"127.0.0.1:{client.socket.getsockname()[1]}")
        self.await_text("#buses .load", "%")
        self.find(f"{OVEN} summary").click()
        self.await_text(f"{OVEN} .points tr", "target\t40\t°C\tgood\t150")

        for size in LAPTOP, PHONE:
            resize(self.browser, *size)
            self.assertEqual(self.browser.execute_script(
                "return [...document.querySelectorAll('html, .points')]"
                ".filter(node => node.scrollWidth > node.clientWidth).length"), 0, size)
        self.assertEqual(self.browser.get_log("browser"), [])

    def test_an_offline_device_shows_as_offline(self):
        sim = self.simulate_steady()
        self.watch(oven_and_inlet(sim), online=[1, 2])
        self.open_page(self.url)
        self.await_text(f"{INLET} .value", "29.0")

        sim("mute msp:0x40")
        self.await_text(f"{INLET} .state", "offline")
        self.await_text(f"{INLET} .trouble", "no answer")
        self.assertEqual(self.texts(f"{INLET} .value"), ["–"])
        self.await_text("#summary", "Missing: inlet")
        sim("unmute msp:0x40")
        self.await_text(f"{INLET} .value", "29.0")

    def test_a_restart_stays_on_the_device_s_card(self):
        sim = self.simulate_steady()
        self.watch(oven_and_inlet(sim), online=[1, 2])
        self.open_page(self.url)
        sim("reboot mecom:2")
        self.await_text(f"{OVEN} .restarts", "1 restart, last at")

    def test_names_show_as_typed(self):
        self.watch(oven_and_inlet(self.simulate_steady(), oven="<b>x").replace("rack", "<i>&amp"),
                   online=[1])
        self.assert_written(1, floats_pdu(150, 30))
        self.open_page(self.url)
        self.await_text("#writes", "<b>x.tec1.target = 30")
        self.assertEqual(self.texts("h3"), ["<b>x", "inlet"])
        self.await_text("#buses", "<i>&amp")
        self.await_text(".value", "42.5")
        self.assertEqual(self.browser.find_elements("css selector", "b, i"), [])

    def test_it_says_when_it_has_lost_the_gateway_and_recovers(self):
        self.watch(oven_and_inlet(self.simulate_steady()), online=[1, 2])
        self.open_page(self.url)
        self.assertEqual(self.texts("#lost"), [])

        self.gateway.process.send_signal(signal.SIGSTOP)
        self.addCleanup(self.gateway.process.send_signal, signal.SIGCONT)
        self.await_text("#lost", "No contact with the gateway since")
        self.assertEqual(set(self.texts(".value")), {"–"})
        self.assertEqual(set(self.texts(".state")), {"unknown"})
        self.assertNotIn("2 of 2", self.texts("#summary")[0])
        self.gateway.process.send_signal(signal.SIGCONT)
        self.await_text(f"{OVEN} .value", "42.5")
        self.assertEqual(self.texts("#lost"), [])

    def test_a_large_rig_is_paged_and_filtered(self):
        self.watch(bus("/nonexistent") + "".join(
            device(f"oven{n}", f"mecom:{n}", n, "model = TEC-1091") for n in range(1, 31)))
        self.open_page(self.url)
        self.assertEqual(self.texts("#range"), ["1–12 of 30"])
        self.find("#forth").click()
        self.await_text("h3", "oven24")
        self.find("#filter").send_keys("OVEN3")
        until(lambda: self.texts("h3") == ["oven3", "oven30"], "the filter")
