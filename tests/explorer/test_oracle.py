"""The oracle on records that are made up: each rule finds its fault, and spares what is near it."""

import unittest
from dataclasses import replace

from families import LASER, LASER_OFF, TEC
from history import Ask, Device, Fault, History, Pipeline, Rig, Swap, Twin
from oracle.judge import judge
from record import DONE, REFUSED, UNKNOWN, Entry, Record, Request
from search import confirm

ON = "2100:1=1"


class Oracle(unittest.TestCase):
    """The rig has one laser driver, which is on."""

    def setUp(self):
        self.record = Record(History(Rig(cold=True), (Device("ldd"),), ()))
        self.line(-1, "added")

    def line(self, time, what, state="on", since=None, unit=1, family=LASER, reads=9):
        journal = self.record.journal
        journal.append(Entry(len(journal), time if since is None else since, time, unit, 0, reads,
                             family, 100, frozenset(state.split(",")), what, False))

    def ask(self, sent, what, answered, outcome=DONE, **more):
        number = len(self.record.requests)
        self.record.requests.append(Request(
            number, f"client {number}", 0, LASER, what, {1: 1} if what == "on" else {}, sent=sent,
            arrived=sent, answered=answered, outcome=outcome, **more))

    def swap(self, time):
        self.record.steps.append((time, Swap("tec")))
        self.line(time, "added", unit=2, family=TEC, reads=0)
        self.line(time, "removed")

    def assert_finds(self, *rules):
        self.assertEqual(sorted(judge(self.record)), sorted(rules))

    def test_a_write_may_be_repeated_until_it_is_answered(self):
        self.ask(0, "on", 1)
        self.assert_finds("done-but-not-sent")
        self.line(0.1, ON)
        self.line(0.2, ON)
        self.assert_finds()
        self.line(1.1, ON)
        self.assert_finds("after-answer")

    def test_a_reset_may_not(self):
        self.ask(0, "reset", 1, UNKNOWN)
        self.line(0.1, "RS")
        self.assert_finds()
        self.line(0.2, "RS")
        self.assert_finds("repeated")

    def test_a_reset_that_its_client_holds_is_done_without_a_frame(self):
        self.ask(0, "reset", 1)
        self.line(0.1, "RS")
        self.ask(2, "reset", 3)
        self.assert_finds("done-but-not-sent")
        self.record.requests[0].closed = 1.5
        self.assert_finds()
        self.record.requests[1].sent, self.record.requests[1].answered = 7, 8
        self.assert_finds("done-but-not-sent")

    def test_a_stop_that_holds_needs_an_off_after_it(self):
        self.record.history = History(Rig(cold=True, stop_holds=True), (Device("ldd"),), ())
        self.ask(0, "off", 0.5)
        self.ask(1, "stop", 2)
        self.line(1.5, LASER_OFF, "off")
        self.ask(4, "on", 5)
        self.line(4.5, ON)
        self.assert_finds("stop-released")
        self.ask(3, "off", 3.5)
        self.assert_finds()

    def test_a_frame_needs_a_request_that_was_not_refused(self):
        self.line(0.1, ON)
        self.assert_finds("unasked")
        self.ask(0, "on", 1, REFUSED)
        self.assert_finds("refused-but-sent")

    def test_a_frame_is_late_only_if_no_stall_explains_it(self):
        self.ask(0, "on", 9)
        self.line(8, ON, since=1.9)
        self.assert_finds()
        self.line(8.5, ON, since=8)
        self.assert_finds("after-deadline")
        self.record.stall = 6
        self.assert_finds()

    def test_a_closed_connection_ends_its_writes(self):
        self.ask(0, "on", 1, closed=0.2)
        self.line(0.5, ON)
        self.assert_finds("after-close")

    def test_a_stop_bars_what_arrived_before_it(self):
        self.ask(0, "on", 1)
        self.ask(0.1, "stop", 1)
        self.line(0.2, LASER_OFF, "off")
        self.line(0.3, ON)
        self.assert_finds("after-stop")
        self.ask(0.15, "on", 1)
        self.assert_finds()

    def test_a_stop_during_a_reset_is_done_only_after_it(self):
        self.ask(0, "reset", 0.1)
        self.line(0.05, "RS", "on,resetting")
        self.ask(0.1, "stop", 0.5)
        self.line(0.15, LASER_OFF, "off,resetting")
        self.line(0.25, "restarted")
        self.assert_finds("stop-undone", "stop-lost")
        self.line(0.4, LASER_OFF, "off")
        self.assert_finds()

    def test_an_unconfirmed_stop_goes_on_until_a_later_write_is_done(self):
        self.ask(0, "stop", 2, UNKNOWN)
        self.line(3, LASER_OFF, "off")
        self.ask(4, "on", 4.2)
        self.line(4.1, ON)
        self.assert_finds()
        self.line(5, LASER_OFF, "off")
        self.assert_finds("after-answer")

    def test_a_stop_does_not_wait_for_a_save(self):
        self.ask(0, "save", 0.1)
        self.line(0.05, "SP", "on,saving")
        self.ask(0.1, "stop", 0.5)
        self.line(0.35, "saved")
        self.line(0.4, LASER_OFF, "off")
        self.assert_finds("stop-held")

    def test_a_write_waits_for_a_save(self):
        self.ask(0, "save", 0.1)
        self.line(0.05, "SP", "on,saving")
        self.ask(0.1, "on", 0.2)
        self.line(0.15, ON, "on,saving")
        self.assert_finds("while-busy")

    def test_only_a_swap_after_the_identity_check_excuses_a_write_to_a_stranger(self):
        self.ask(0, "on", 1)
        self.swap(0.1)
        self.line(0.2, ON, unit=2, family=TEC, reads=0)
        self.assert_finds()
        self.line(0.3, ON, unit=2, family=TEC, reads=2)
        self.assert_finds("to-stranger")

    def test_a_stop_in_doubt_leaves_the_mode_of_a_tec_alone(self):
        self.record.steps.append((0, Fault("lose", count=0)))
        self.swap(0)
        self.ask(2, "stop", 3, UNKNOWN)
        self.line(2.1, "ES", "off,error", unit=2, family=TEC)
        self.line(2.2, LASER_OFF, "off,error", unit=2, family=TEC)
        self.assert_finds()
        self.line(2.3, "2000:1=0", "off,error", unit=2, family=TEC)
        self.assert_finds("to-stranger")

    def test_a_twin_counts_once_it_could_be_heard(self):
        self.record.steps.append((0, Twin("ldd")))
        self.line(0, "added", unit=2)
        self.ask(0.01, "on", 0.1)
        self.line(0.05, ON)
        self.assert_finds()
        self.ask(2, "on", 2.1)
        self.line(2.05, ON)
        self.assert_finds("twins-trusted", "write-to-twins")

    def test_refusing_everything_does_not_pass(self):
        self.record.history = History(Rig(), self.record.history.devices, ())
        self.ask(0, "on", 0.1, REFUSED)
        self.assert_finds("needless-failure")

    def test_a_watchdog_is_judged_only_on_a_calm_machine(self):
        self.line(1, "tripped", "off,error")
        self.assert_finds("watchdog")
        self.record.stall = 0.5
        self.assert_finds()

    def move_to_can(self, **rig):
        self.record.history = replace(self.record.history, rig=Rig(cold=True, can="canable", **rig))

    def test_on_can_only_a_node_that_is_not_known_may_get_another_familys_stop(self):
        self.move_to_can()
        self.record.steps.append((0, Fault("lose", count=0)))
        self.swap(0)
        self.ask(2, "stop", 4, UNKNOWN)
        self.line(2.1, LASER_OFF, unit=2, family=TEC)
        self.line(2.2, "known", unit=2, family=TEC)
        self.assert_finds()
        self.line(3, LASER_OFF, unit=2, family=TEC)
        self.assert_finds("to-other-family")

    def test_on_can_we_leave_the_network_alone(self):
        self.move_to_can()
        self.record.intrusions = 1
        self.assert_finds("intrusion")
        self.record.intrusions = 0
        self.line(0.1, "0x1017:0=100")
        self.assert_finds("intrusion", "unasked")

    def test_a_frame_that_was_written_in_time_may_still_arrive_late(self):
        self.move_to_can(holds=True)
        self.ask(0, "on", 1, UNKNOWN)
        self.line(0.9, ON, since=0.1)
        self.assert_finds()
        self.line(1.5, ON, since=0.1)
        self.assert_finds("kept-by-adapter")

    def test_a_stop_is_not_done_while_a_profile_runs(self):
        self.move_to_can()
        self.ask(0, "stop", 1)
        self.line(0.1, LASER_OFF, "off,profile")
        self.assert_finds("stop-undone", "stop-lost")

    def test_only_calm_plays_confirm_or_refute_a_timed_finding(self):
        def confirmed(*plays):
            records = iter(plays)
            return confirm({"stop-lost"}, lambda: next(records))

        clean = replace(self.record, requests=[])
        self.ask(0, "stop", 1, UNKNOWN)
        broken, slow, stalled = (replace(self.record, stall=each) for each in (0, 0.07, 0.5))
        self.assertTrue(confirmed(clean, broken, clean, broken))
        self.assertFalse(confirmed(slow, slow, broken, clean, clean, clean))
        self.assertFalse(confirmed(*[slow] * 12))
        self.assertTrue(confirmed(stalled, stalled, stalled, broken, broken))

    def test_a_printed_history_can_be_read_again(self):
        history = History(Rig("library", cold=True), (Device(), Device("ldd", on=True)),
                          (Pipeline(70, "on"), Ask("stop", client=1)))
        self.assertEqual(History.parse(f"# Seed 1\n{history}\n"), history)
