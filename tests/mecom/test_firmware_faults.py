"""mecom firmware on a line that loses frames."""

import os
import signal
import sys

import updating
from gateway import until

sys.path.append(os.path.join(os.environ["TOP_SRCDIR"], "tests", "cli"))
from running import Running, run  # noqa: E402


class Faults(updating.Updating):
    def test_a_packet_or_its_answer_is_lost(self):
        for fault in ("lose", "ignore"):
            with self.subTest(fault):
                self.start()
                self.sim(f"fault {fault} on=?BS skip=7 count=1")
                self.assert_installed(run(*self.words, "--yes"))

    def test_a_line_that_keeps_failing_ends_in_a_clean_stop(self):
        self.start()
        self.sim("fault short on=?BS skip=3")
        result = run(*self.words, "--yes", "--fast-baud", 1000000)
        self.assertEqual(result.returncode, 3)
        self.assert_untouched(result.stderr)
        self.assertEqual(self.sim.number("get mecom:2 baud"), 57600)

    def test_a_rate_that_the_cable_does_not_carry_gives_way_to_the_base_rate(self):
        self.start()
        self.sim("cable 115200")
        result = run(*self.words, "--yes", "--fast-baud", 1000000)
        self.assert_installed(result)
        self.assertIn("does not carry 1000000 baud, so the image goes at 57600", result.stderr)

    def test_the_cable_is_named_though_the_device_has_fallen_back_during_a_long_timeout(self):
        self.start()
        self.sim("cable 115200")
        result = run(*self.words, "--yes", "--fast-baud", 1000000, "--answer-timeout=2s")
        self.assert_installed(result)
        self.assertIn("does not carry 1000000 baud", result.stderr)

    def test_a_rate_that_keeps_losing_packets_gives_way_to_the_base_rate(self):
        self.start()
        self.sim("fault corrupt on=?BS count=3")
        result = run(*self.words, "--yes", "--fast-baud", 1000000)
        self.assert_installed(result)
        self.assertIn("loses packets at 1000000 baud, so the image goes at 57600", result.stderr)

    def test_ctrl_c_during_the_change_of_rate_puts_the_rate_back(self):
        self.start("tec:2,erase-time=20s")
        self.sim("fault late on=CS count=1 delay=500ms")
        with Running(*self.words, "--yes", "--fast-baud=115200", "--answer-timeout=2s") as command:
            until(lambda: self.sim.changes("mecom:2"))
            self.assertEqual(command.finish(signal.SIGINT), -signal.SIGINT)
        self.assertEqual(self.commands()[-1], "CS 57600")

    def test_an_earlier_updates_error_is_waited_out_while_erasing(self):
        self.start("tec:2,boot-error=0x20,error-lingers=on,erase-time=400ms")
        self.assertEqual(run(*self.words, "--yes").returncode, 1)
        self.sim("set mecom:2 boot-error 0")
        self.assert_installed(run(*self.words, "--yes"))

    def test_the_order_to_install_or_its_answer_is_lost(self):
        for fault in ("lose", "ignore"):
            with self.subTest(fault):
                self.start()
                self.sim(f"fault {fault} on=?BC00000004 count=1")
                self.assert_installed(run(*self.words, "--yes"))
