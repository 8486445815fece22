"""Closing, interrupting, forking and ending, at awkward moments."""

import contextlib
import gc
import itertools
import os
import signal
import textwrap
import threading

from binding import BindingTest, sensorhal
from gateway import DEADLINE, bus, device, until
from sensorhal import ClosedError


class LifetimeTest(BindingTest):
    def requests(self, address):
        return int(self.sim.control(f"count {address} requests"))

    def begin_wait(self, device):
        """Returns once a wait is under way that only the simulator can end."""
        before = self.requests(device.name)
        waiting = self.in_thread(device.wait, "tec1.temperature", above=90)
        until(lambda: self.requests(device.name) > before)
        return waiting

    def begin_tuning(self, device):
        device.set("tec1.enable", "on")
        tuning = self.in_thread(device.mecom.tune)
        until(lambda: "51000:1=1" in self.sim.changes(device.name))
        return tuning


class Closing(LifetimeTest):
    def test_in_any_order(self):
        self.start("tec:2")
        self.bus.close()
        for order in itertools.permutations(range(3)):
            bus = sensorhal.open_bus(self.sim.port, timeout=2)
            oven = bus.open("mecom:2")
            mecom, poller = oven.mecom, oven.poll()
            uses = bus.open, lambda: mecom.get("kp"), poller.take
            for index in order:
                (bus, oven, poller)[index].close()
                for use in uses[index:]:
                    self.assertRaises(ClosedError, use)
        self.assertRaises(ClosedError, oven.__enter__)

    def test_while_other_threads_wait(self):
        [oven] = self.start("tec:2,tune-time=1h")
        waits = [self.begin_wait(oven), self.in_thread(list, oven.poll()), self.begin_tuning(oven)]
        self.sim.set("mecom:2", "delay", "150ms")  # So that it is cancelled again as it cleans up.
        for closing in [self.in_thread(each.close) for each in (oven, self.bus, oven)]:
            closing.result(DEADLINE)
        for wait in waits:
            self.assertIsInstance(wait.exception(DEADLINE), ClosedError)
        self.assertEqual(self.sim.changes("mecom:2")[-1], "51001:1=1")

    def test_while_other_threads_call_without_pause(self):
        def use(oven, began):
            with contextlib.suppress(ClosedError):
                while True:
                    oven.read("tec1.*"), oven.health, sensorhal.poll(oven)
                    began.set()

        self.start("tec:2")
        self.bus.close()
        for _ in range(5):
            oven, began = sensorhal.open(self.sim.port, "mecom:2", timeout=2), threading.Event()
            users = [self.in_thread(use, oven, began) for _ in range(3)]
            self.assertTrue(began.wait(DEADLINE))
            oven.close()
            for user in users:
                user.result(DEADLINE)

    def test_a_neighbours_wait_goes_on(self):
        oven, stage = self.start("tec:2", "tec:3")
        ours, theirs = self.begin_wait(oven), self.begin_wait(stage)
        oven.close()
        self.assertIsInstance(ours.exception(DEADLINE), ClosedError)
        self.sim.set("mecom:3", "1000:1", 95)
        self.assertEqual(theirs.result(DEADLINE).value, 95)

    def test_a_stop_is_finished_first(self):
        [oven] = self.start("tec:2,save-time=1h")
        self.in_thread(oven.act, "save")
        until(lambda: "SP" in self.sim.changes("mecom:2"))
        stopping = self.in_thread(oven.stop)
        until(lambda: "ES" in self.sim.changes("mecom:2"))
        closing = self.in_thread(self.bus.close)
        until(lambda: self.bus.closed)
        self.sim.advance("2h")
        closing.result(DEADLINE)
        self.assertIsNone(stopping.result(DEADLINE))

    def test_what_is_dropped_frees_its_port_and_no_sooner(self):
        self.start("tec:2")
        self.bus.close()
        for _ in range(5):
            poller = sensorhal.open(self.sim.port, "mecom:2", timeout=2).poll("tec1.target")
            self.assertEqual(poller.take(DEADLINE).value, 25)
            del poller

    def test_nor_does_a_rig_or_a_failure_wait_for_the_garbage_collector(self):
        self.start("tec:2")
        self.bus.close()
        path = self.file("rig.ini",
                         bus(self.sim.port, "timeout = 2s") + device("oven", "mecom:2", 1))
        self.addCleanup(gc.enable)
        gc.disable()
        for _ in range(2):
            self.assertEqual(sensorhal.open_rig(path)["oven"].get("tec1.target"), 25)
            with contextlib.suppress(sensorhal.RangeError):
                sensorhal.open(self.sim.port, "mecom:2", timeout=2).set("tec1.target", 5000)


class Interrupting(LifetimeTest):
    def interrupt(self, condition, handler=signal.default_int_handler):
        """Sends this process Ctrl-C's signal once the condition holds."""
        self.addCleanup(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, handler))
        self.in_thread(lambda: until(condition) and os.kill(os.getpid(), signal.SIGINT))

    def interrupt_a_wait(self, device, *handler):
        before = self.requests(device.name)
        self.interrupt(lambda: self.requests(device.name) > before, *handler)
        device.wait("tec1.temperature", above=90, timeout=DEADLINE)

    def test_a_wait_ends_and_the_device_goes_on(self):
        [oven] = self.start("tec:2")
        self.assertRaises(KeyboardInterrupt, self.interrupt_a_wait, oven)
        self.assertEqual(oven.get("tec1.target"), 25)

    def test_a_neighbours_tuning_goes_on(self):
        oven, stage = self.start("tec:2", "tec:3,tune-time=1h")
        tuning = self.begin_tuning(stage)
        self.assertRaises(KeyboardInterrupt, self.interrupt_a_wait, oven)
        before = self.requests("mecom:3")
        until(lambda: self.requests("mecom:3") > before + 1 or tuning.done())
        until(lambda: self.sim.advance("1h") or tuning.done())
        self.assertGreater(tuning.result().kp, 0)

    def test_a_handler_may_stop_and_close(self):
        [oven] = self.start("tec:2")
        with self.assertRaises(ClosedError):
            self.interrupt_a_wait(oven, lambda *_: (oven.stop(), oven.close()))
        self.assertIn("ES", self.sim.changes("mecom:2"))

    def test_an_interrupted_write_is_not_sent_later(self):
        [oven] = self.start("tec:2")
        self.sim.control("forget all")
        self.sim.fault("busy", on="VS")
        self.interrupt(lambda: self.sim.control("count mecom:2 faults") != "0")
        with self.assertRaises(KeyboardInterrupt):
            while True:
                with contextlib.suppress(sensorhal.BusyError):
                    oven.set("tec1.enable", "on")
        oven.get("tec1.target")
        self.sim.heal()
        oven.set("tec1.target", 30)
        self.assertEqual(self.sim.changes("mecom:2"), ["3000:1=30"])

    def test_a_stop_overtakes_a_write_that_is_still_being_prepared(self):
        [oven] = self.start("tec:2")

        class Slow:
            def __float__(self):
                oven.stop()
                return 1.0

        with self.raises(sensorhal.CancelledError, "a stop came first"):
            oven.set("tec1.enable", Slow())
        self.assertNotIn("2010:1=1", self.sim.changes("mecom:2"))


class Processes(LifetimeTest):
    def script(self, text, *words, **popen):
        start = "import os, sensorhal, sys; del os.environ['LD_PRELOAD']"
        return self.python("-W", "ignore", "-c", start + textwrap.dedent(text), *words, **popen)

    def test_a_class_called_in_place_of_its_function_does_not_crash(self):
        for call in "mecom.Backup('oven.txt')", "mecom.Backup(None)", "Device('port', 2, 3)":
            script = self.script(f"\nsensorhal.{call}")
            self.assertIn("open_backup()", script.communicate(timeout=DEADLINE)[1])
            self.assertEqual(script.returncode, 1)

    def test_a_forked_child_raises_and_leaves_the_parent_alone(self):
        script = self.script("""
            with sensorhal.simulate("tec:2", fast=True) as sim, \\
                    sensorhal.open(sim.port, "mecom:2", timeout=2) as oven, oven.poll() as poller:
                if os.fork() == 0:
                    for use in oven.read, oven.stop, poller.take, sim.heal:
                        try:
                            use()
                        except sensorhal.ClosedError as failure:
                            print("forked" in str(failure))
                    sys.exit()
                print(os.wait()[1], oven.get("tec1.target"), sim.changes())
            """)
        self.assertEqual(script.communicate(timeout=DEADLINE), ("True\n" * 4 + "0 25.0 []\n", ""))

    def test_an_output_can_be_switched_off_until_the_very_end(self):
        self.start("tec:2")
        self.bus.close()
        script = self.script("""
            import atexit
            class Stand:
                def __del__(self):
                    self.oven.set("tec2.enable", "off")
            stand = Stand()
            atexit.register(lambda: stand.oven.set("tec1.enable", "off"))
            stand.oven = sensorhal.open(sys.argv[1], "mecom:2", timeout=2)
            poller = stand.oven.poll()
            """, self.sim.port)
        self.assertEqual((script.communicate(timeout=DEADLINE), script.returncode), (("", ""), 0))
        self.assertEqual(self.sim.changes("mecom:2"), ["2010:1=0", "2010:2=0"])

    def test_the_simulator_outlives_ctrl_c_but_not_its_program(self):
        script = self.script("""
            import signal
            signal.signal(signal.SIGINT, lambda *_: None)
            sim = sensorhal.simulate("tec:2")
            os.killpg(0, signal.SIGINT)
            print(sim.port, sim.get("mecom:2", "serial"), flush=True)
            signal.pause()
            """, start_new_session=True)
        port, serial = script.stdout.readline().split()
        self.assertEqual(serial, "1002")
        script.kill()
        until(lambda: not os.path.exists(port), "the simulator's end")
