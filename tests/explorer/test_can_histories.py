"""Histories on a CAN bus that each need one defence, and that few seeds would come to."""

import os
import unittest
from pathlib import Path

from families import LASER_OFF
from history import (Ask, Cut, Device, Fault, Heal, History, Master, Pause, Profile, Read, Rig,
                     Swap, Twin, Wait)
from play.build import Build
from play.player import play
from search import examine

BUILD = Build(Path(os.environ["TOP_BUILDDIR"]))
LASER, TEC = Device("ldd", on=True), Device(on=True)
SILENCE = Fault("lose", count=0)
NO_IDENTITY = Fault("lose", on="upload:1018", count=0)
STOP = Ask("stop")


class CanHistories(unittest.TestCase):
    def check(self, device, *steps, **rig):
        if rig.get("through") == "library" and "library" not in BUILD.throughs:
            self.skipTest("Python cannot load this build's library")
        for failure in examine(History(Rig(can="canable", **rig), (device,), steps), BUILD)[0]:
            self.fail(f"{failure.finding.rule}: {failure.finding.text}\n{failure.timeline}")

    def test_a_boot_up_ends_stops_in_doubt(self):
        self.check(LASER, SILENCE, Swap("tec"), Wait(0.25), STOP)

    def test_so_does_another_type_when_the_boot_up_was_lost(self):
        self.check(LASER, NO_IDENTITY, Swap("tec", quiet=True), Wait(0.7), STOP)

    def test_so_does_another_start_up_value(self):
        self.check(TEC, NO_IDENTITY, Swap("foreign", quiet=True), Wait(0.7), STOP)

    def test_a_lender_keeps_a_stop_from_a_node_that_has_since_started(self):
        # The swap must come in the 200 ms for which the borrower waits for a second node.
        self.check(LASER, STOP, Wait(0.12), SILENCE, Swap("tec"), Wait(4), through="commands",
                   timeout_ms=300)

    def test_a_lender_passes_a_stop_on_to_a_node_that_has_fallen_silent(self):
        rig = Rig("commands", timeout_ms=300, can="canable")
        record = play(History(rig, (LASER,), (STOP, Wait(0.12), SILENCE, Wait(4))), BUILD)
        if "nothing was stopped" in record.requests[0].words:
            self.skipTest("the command took too long to identify the node")
        self.assertIn(LASER_OFF, [entry.what for entry in record.journal], record)

    def test_a_lender_keeps_a_stop_from_a_twin_of_the_other_family(self):
        self.check(Device("ldd", on=True, twin="tec"), STOP, through="commands", paced=True)

    def test_a_stop_after_a_boot_up_waits_for_a_twin_of_the_other_family(self):
        self.check(LASER, Wait(0.25), Twin("tec"), Pause(0.3), STOP, paced=True)

    def test_another_master_hides_no_twin(self):
        self.check(TEC, Master("same", count=0), Twin("tec"), Wait(1.3), Read(), STOP)

    def test_another_master_hides_no_twin_of_the_other_family(self):
        self.check(LASER, Master("identity", when="often", count=0), Twin("tec"), Wait(0.7), STOP,
                   Wait(0.7), Ask("off"), paced=True)

    def test_an_off_for_twins_spares_the_other_family_in_their_place(self):
        self.check(Device(on=True, twin="tec"), Wait(0.25), Swap("ldd"),
                   Ask("off", call="blocking"), through="library")

    def test_a_save_waits_for_a_twin_of_the_other_family(self):
        self.check(TEC, Master("identity", when="often", count=0), Twin("ldd"), Wait(0.7),
                   Ask("save", call="blocking"), through="library", paced=True)

    def test_another_masters_acknowledgement_is_not_ours(self):
        self.check(TEC, Master("on", count=0), Fault("ignore", on="download", count=0), Ask("on"))

    def test_a_late_answer_is_not_the_next_polls(self):
        self.check(TEC, Wait(0.25), Fault("late"), Wait(0.7), Ask("target"), Read())

    def test_the_adapter_keeps_no_stop_that_was_given_up(self):
        self.check(LASER, Cut(), Ask("stop", call="blocking"), Wait(1.3), Heal(), through="library",
                   holds=True)

    def test_a_stop_ends_a_profile(self):
        self.check(TEC, Profile(), Wait(0.12), STOP)
