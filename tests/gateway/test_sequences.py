"""Two events in a row: a stop holds and a write is never late, in whatever order things happen."""

import signal
import time

from gateway import (LINK_MISMATCH, LINK_OFFLINE, GatewayTest, bus, coil_pdu, device, floats_pdu,
                     read_pdu, side_by_side, until, word_pdu)

load_tests = side_by_side

STOP, RESET, SAVE = (word_pdu(99, action) for action in (1, 2, 3))
ENABLE, DISABLE = coil_pdu(1, True), coil_pdu(1, False)
WRITABLE = "writable = tec1.*, stop, reset, save"
DONE, OVERTAKEN, BUSY, UNKNOWN = 0, 4, 6, 11


def let_pass(seconds):
    end = time.monotonic() + seconds
    until(lambda: time.monotonic() > end)


class SequenceTest(GatewayTest):
    def start(self, *devices, timeout="300ms", poll="50ms", **options):
        self.sim = self.simulate(*devices, **options)
        self.serve(bus(self.sim.port, f"timeout = {timeout}")
                   + device("oven", "mecom:2", 1, WRITABLE, poll=poll), online=[1])

    def await_restart(self):
        until(lambda: self.sim.number("count mecom:2 reboots") == 1, "the restart")

    def changes(self):
        return self.sim.changes("mecom:2")


class Restarts(SequenceTest):
    """On a slow machine a change may miss its deadline, but what is done is done."""

    def assert_stopped(self, outcome, parameter, value):
        self.assertIn(outcome, [DONE, UNKNOWN])
        if outcome == UNKNOWN:
            self.await_restart()
            until(lambda: self.sim.number(f"get mecom:2 {parameter}") == value, "the stop")
        self.assertEqual(self.sim.number("count mecom:2 reboots"), 1)
        self.assertEqual(self.sim.number(f"get mecom:2 {parameter}"), value)

    def test_a_stop_after_a_reset_holds_on_a_tec(self):
        self.start("tec:2,2010:1=1")
        self.assert_written(1, RESET)
        self.assert_stopped(self.client.outcome(1, STOP), 104, 3)

    def test_a_stop_after_a_reset_holds_on_a_laser_driver(self):
        self.start("ldd-tec:2,2100:1=1")
        self.assert_written(1, RESET)
        self.assert_stopped(self.client.outcome(1, STOP), 2100, 0)

    def test_a_reload_between_them_makes_no_difference(self):
        self.start("tec:2,2010:1=1")
        self.assert_written(1, RESET)
        revision = self.client.long(1, 1002)
        self.gateway.process.send_signal(signal.SIGHUP)
        until(lambda: self.client.long(1, 1002) != revision, "the new rig")
        self.assert_stopped(self.client.outcome(1, STOP), 104, 3)

    def test_a_stop_that_outwaits_its_client_is_still_sent_even_after_a_reload(self):
        self.start("ldd-tec:2,2100:1=1,restart-time=6s")
        self.assert_written(1, RESET)
        self.assert_outcome(1, STOP, UNKNOWN)
        self.assertIn("gets it again when it is back", self.client.reason())
        self.gateway.reload()
        self.assert_stopped(UNKNOWN, 2100, 0)

    def test_a_setpoint_after_a_reset_is_not_lost(self):
        self.start("tec:2")
        self.assert_written(1, RESET)
        outcome = self.client.outcome(1, floats_pdu(150, 30))
        self.await_restart()
        self.assertEqual(self.sim.number("get mecom:2 3000:1"), 30 if outcome == DONE else 25)

    def test_a_stop_after_a_slow_restart_leaves_a_tecs_enables_alone(self):
        self.start("tec:2,2010:1=1,restart-time=800ms", poll="100ms")
        self.assert_written(1, RESET)
        self.assert_stopped(self.client.outcome(1, STOP), 104, 3)
        self.assertEqual(set(self.changes()), {"RS", "ES"})

    def test_a_write_waits_for_a_restart_even_if_the_device_is_offline_by_then(self):
        self.start("tec:2,restart-time=1h")
        self.assert_written(1, RESET)
        self.client.await_link(1, LINK_OFFLINE)
        self.assert_outcome(1, floats_pdu(150, 30), BUSY)

    def test_a_reset_is_not_sent_in_the_middle_of_a_save(self):
        self.start("tec:2,save-time=8s")
        self.assert_written(1, SAVE)
        self.assert_outcome(1, RESET, BUSY)
        self.assertEqual(self.changes(), ["SP"])
        self.sim("advance 8s")
        self.assert_written(1, RESET)


class Pipelines(SequenceTest):
    def pipeline(self, setpoints, *more):
        """Returns a client whose first write is on the wire, and stays there for a second."""
        self.start("tec:2", timeout="10s", poll="1h")
        self.sim("fault late mecom:2 on=VS count=1 delay=1s")
        writer = self.gateway.connect()
        writer.send(1, *(floats_pdu(150, 30) for _ in range(setpoints)), *more)
        until(self.changes, "the first write")
        return writer

    def assert_stop_passes(self, setpoints):
        writer = self.pipeline(setpoints, ENABLE)
        self.assert_written(1, STOP)
        self.assertNotIn(DONE, writer.outcomes(setpoints + 1)[1:])
        self.assertEqual(self.changes(), ["3000:1=30", "ES"])
        self.assert_written(1, floats_pdu(150, 20), writer)

    def test_a_stop_cancels_another_clients_pipeline(self):
        self.assert_stop_passes(70)

    def test_a_stop_cancels_what_has_not_been_read_from_the_socket(self):
        self.assert_stop_passes(2500)

    def test_a_stop_at_the_end_of_a_pipeline_goes_first(self):
        self.start("tec:2", timeout="10s", poll="1h")
        self.sim("fault late mecom:2 count=1 delay=1s")
        self.client.send(1, *(floats_pdu(150, 30) for _ in range(300)), STOP)
        self.assertEqual(self.client.outcomes(301), [OVERTAKEN] * 300 + [DONE])
        self.assertEqual(self.changes(), ["ES"])

    def test_other_clients_pipelines_do_not_hide_a_stop(self):
        self.pipeline(900)
        other = self.gateway.connect()
        other.send(1, *(floats_pdu(150, 30) for _ in range(900)))
        self.client.word(255, 0)
        self.client.send(1, ENABLE, STOP)
        self.assertEqual(self.client.outcomes(2), [OVERTAKEN, DONE])
        self.assertEqual(self.changes(), ["3000:1=30", "ES"])

    def test_the_deadline_counts_the_time_in_the_socket(self):
        self.start("tec:2,delay=50ms", timeout="10s", poll="1h")
        self.client.send(1, *(floats_pdu(150, 30) for _ in range(2500)))
        outcomes = self.client.outcomes(2500)
        # Each takes three answers, so no more than this fit into 2 s.
        self.assertLessEqual(len(self.changes()), 14)
        self.assertEqual(outcomes.count(DONE), len(self.changes()))
        self.assertEqual(outcomes[-1], BUSY)


class Delays(SequenceTest):
    def pause(self):
        self.gateway.process.send_signal(signal.SIGSTOP)
        self.addCleanup(self.resume)
        until(lambda: all(") T " in (task / "stat").read_text()
                          for task in self.gateway.proc("task").iterdir()), "the pause")

    def resume(self):
        self.gateway.process.send_signal(signal.SIGCONT)

    def test_a_write_is_not_sent_late_after_lost_answers_to_the_identity_check(self):
        self.start("tec:2", timeout="1200ms", poll="1h")
        self.sim("fault lose mecom:2 count=2")
        self.assert_outcome(1, ENABLE, BUSY)
        self.assert_outcome(1, STOP, DONE)
        self.assertEqual(set(self.changes()), {"ES"})

    def test_a_write_is_not_sent_after_its_client_has_closed(self):
        self.start("tec:2", timeout="10s", poll="1h")
        self.assert_written(1, floats_pdu(150, 30))
        self.sim("forget mecom:2")
        self.sim("fault late mecom:2 count=1 delay=1500ms")
        leaver = self.gateway.connect()
        leaver.send(1, ENABLE)
        until(lambda: self.sim.number("count mecom:2 requests"), "the identity check")
        leaver.close()
        self.gateway.await_log("tec1.enable = 1: refused")
        until(lambda: self.client.outcome(1, floats_pdu(150, 31)) == DONE)
        self.assertEqual(self.changes(), ["3000:1=31"])

    def test_what_came_during_a_pause_is_as_old_as_it_is(self):
        self.start("tec:2", poll="1h")
        self.pause()
        newcomer = self.gateway.connect()
        for client in self.client, newcomer:
            client.send(1, ENABLE)
        let_pass(2.1)
        for client in self.client, newcomer:
            client.send(1, read_pdu(1004, 1))
        self.resume()
        self.assertEqual((self.client.outcomes(2), newcomer.outcomes(2)), ([BUSY, 0], [BUSY, 0]))
        self.assertEqual(self.changes(), [])

    def test_a_stop_that_is_unread_when_its_client_has_gone_is_carried_out(self):
        self.start("tec:2", poll="1h")
        leaver = self.gateway.connect()
        leaver.word(255, 0)
        self.pause()
        leaver.send(1, *[read_pdu(100, 2)] * 3000, STOP)
        leaver.close()
        self.resume()
        until(lambda: self.changes() == ["ES"], "the stop")

    def test_a_stop_is_a_barrier_to_a_connection_that_is_not_accepted_yet(self):
        self.start("tec:2", timeout="10s", poll="1h")
        self.pause()
        newcomers = [self.gateway.connect() for _ in range(5)]
        newcomers[-1].send(1, ENABLE)
        self.client.send(1, STOP)
        self.resume()
        self.assertEqual(self.client.outcomes(1), [DONE])
        self.assertIn(newcomers[-1].outcomes(1), [[OVERTAKEN], [BUSY]])
        self.assertEqual(self.changes(), ["ES"])


class Chains(SequenceTest):
    """A gateway in front of another, which holds a write back while its device saves."""

    def hold_enable(self):
        self.start("tec:2,save-time=1h")
        self.back = self.gateway
        self.assert_written(1, SAVE)
        self.serve(bus(f"modbus://127.0.0.1:{self.back.port}")
                   + device("oven", "unit:1", 1, WRITABLE), online=[1])
        writer = self.gateway.connect()
        writer.send(1, ENABLE)
        let_pass(0.3)
        return writer

    def assert_never_enabled(self):
        self.back.await_log("tec1.enable = 1: refused")
        self.sim("advance 1h")
        self.assertIn("its connection ended", self.back.log())
        self.assertNotIn("2010:1=1", self.changes())

    def test_a_stop_withdraws_it(self):
        self.hold_enable()
        self.client.send(1, STOP)
        self.assert_never_enabled()

    def test_its_clients_leaving_withdraws_it(self):
        self.hold_enable().close()
        self.assert_never_enabled()


class Doubt(SequenceTest):
    def test_a_second_device_at_the_address_is_reported_until_it_has_gone(self):
        self.start("tec:2,serial=111")
        self.sim("add tec:2,serial=222,delay=20ms")
        self.client.await_link(1, LINK_MISMATCH)
        self.gateway.await_log("oven is offline: .*two devices answer at this address")
        for pdu in read_pdu(100, 2), ENABLE, DISABLE, STOP:
            self.assert_outcome(1, pdu, UNKNOWN)
        self.assertEqual(set(self.changes()), {"2010:1=0", "ES"})
        self.sim("mute all")
        self.client.await_link(1, LINK_OFFLINE)
        self.sim("replace mecom:2 tec:2,serial=111")
        self.client.await_link(1)
        self.assert_written(1, ENABLE)

    def test_a_stop_goes_to_a_device_that_has_never_answered_and_has_no_model(self):
        self.sim = self.simulate("tec:2")
        self.sim("fault lose")
        self.serve(bus(self.sim.port) + device("oven", "mecom:2", 1, "writable = stop")
                   + device("other", "mecom:3", 2))
        self.assert_outcome(2, STOP, UNKNOWN)
        self.assertNotIn("sent", self.client.reason())
        self.assert_outcome(1, STOP, UNKNOWN)
        until(lambda: "ES" in self.changes(), "the stop")


class SwapsDuringAStop(SequenceTest):
    def test_a_stop_is_not_called_refused_for_what_a_successor_shows(self):
        self.start("ldd-tec:2,2000:1=1", timeout="2s", poll="1h")
        self.sim("fault late on=VS07D0 count=1 delay=500ms")
        self.client.send(1, STOP)
        until(lambda: self.sim.number("count mecom:2 faults"))
        self.sim("replace mecom:2 ldd-tec:2,serial=7,2000:1=1")
        self.assertIn(self.client.outcomes(1), [[DONE], [UNKNOWN]])
        until(lambda: self.sim.number("get mecom:2 2000:1") == 0, "the stop")
