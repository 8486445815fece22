"""sensorhal log."""

import csv
import fcntl
import json
import os
import resource
import signal
import subprocess
import tempfile
import unittest
from datetime import datetime
from pathlib import Path

from gateway import until
from running import Running, run
from simulator import Simulator

HEADER = "time,tec1.temperature [°C],tec1.enable\n"
ROW = r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z,(21\.5,0|,)\n"


class Log(unittest.TestCase):
    def setUp(self):
        self.sim = Simulator("tec:2,1000:1=21.5", "m330:0x40,p1=750")
        self.addCleanup(self.sim.close)
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.file = Path(folder.name, "log.csv")
        self.rig = Path(folder.name, "rig.ini")
        self.device = ["log", "-p", self.sim.port, "-a", "mecom:2", "-i", "40ms"]
        self.log = [*self.device, "tec1.temperature", "tec1.enable"]

    def write_rig(self, oven):
        self.rig.write_text(
            f"[bus rack]\nport = {self.sim.port}\n"
            f"[device oven]\nbus = rack\naddress = mecom:2\npoints = tec1.temperature\n{oven}\n"
            "[device inlet]\nbus = rack\naddress = msp:0x40\npoints = p1.pressure\n"
        )

    def test_a_count_gives_a_header_and_that_many_rows(self):
        result = run(*self.log, "--count", 3)
        self.assertEqual(result.returncode, 0)
        self.assertEqual(result.stdout[: len(HEADER)], HEADER)
        self.assertRegex(result.stdout[len(HEADER):], rf"\A({ROW}){{3}}\Z")
        self.assertIn(",21.5,0\n", result.stdout)
        self.assertEqual(self.sim.changes("all"), [])

    def test_a_duration_ends_it(self):
        result = run(*self.log, "--duration", "200ms")
        self.assertEqual(result.returncode, 0)
        self.assertIn(result.stdout.count("Z,"), range(1, 6))

    def test_rows_that_a_pause_missed_are_not_made_up(self):
        with Running(*self.log) as log:
            log.expect(ROW)
            log.process.send_signal(signal.SIGSTOP)
            with Simulator("tec:1") as other:  # Its wait is the pause.
                run("wait", "-p", other.port, "-a", "mecom:1", "tec1.enable", "off", "--for", 0.4)
            log.process.send_signal(signal.SIGCONT)
            log.expect(f"({ROW}){{8}}")
            self.assertEqual(log.finish(signal.SIGTERM), 0)
        times = [
            datetime.strptime(row["time"], "%Y-%m-%dT%H:%M:%S.%fZ").timestamp()
            for row in csv.DictReader(log.output.splitlines())
        ]
        self.assertLessEqual(len(times), (times[-1] - times[0] - 0.2) / 0.04)

    def test_a_device_that_drops_off_leaves_empty_cells(self):
        for away, back in [("mute mecom:2", "unmute mecom:2"), ("unplug", "replug")]:
            self.sim("set mecom:2 1000:1 21.5")
            with self.subTest(away), Running(*self.log) as log:
                log.expect("Z,21.5,0\n")
                self.sim(away)
                log.expect(r"(.*Z,,\n){35}")
                self.sim("set mecom:2 1000:1 30")
                self.sim(back)
                self.assertEqual(log.expect(r"Z,([\d.]+),")[1], "30")
                self.assertEqual(log.finish(signal.SIGINT), 0)
                self.assertRegex(log.errors, r"(?s)mecom:2 is offline.*mecom:2 is online")

    def test_no_reading_is_written_twice(self):
        self.sim("set mecom:2 delay 30ms")
        result = run(*self.device[:-2], "tec1.temperature", "-i", "5ms", "-n", 40)
        self.assertLessEqual(result.stdout.count(",21.5"), self.sim.number("count mecom:2 values"))
        self.assertIn("Z,\n", result.stdout)
        self.assertIn("longer --interval", result.stderr)

    def test_json_lines_and_the_quality_column_mark_an_uncertain_value(self):
        self.write_rig("")
        rows = list(map(json.loads, run("log", "-c", self.rig, "-n1", "--json").stdout.split()))
        self.assertEqual(
            [(row["device"], row["point"], round(row["value"], 1), row["quality"]) for row in rows],
            [
                ("oven", "tec1.temperature", 21.5, "good"),
                ("inlet", "p1.pressure", 750, "uncertain"),
            ],
        )
        self.assertEqual(rows[0]["time"], rows[1]["time"])
        (row,) = csv.DictReader(run("log", "-c", self.rig, "-n1", "--quality").stdout.splitlines())
        self.assertEqual(row["inlet.p1.pressure quality"], "uncertain")
        self.assertIn("p1.pressure is uncertain", run("log", "-c", self.rig, "-n1").stderr)

    def test_a_device_that_is_silent_at_the_start_needs_a_model(self):
        self.sim("mute mecom:2")
        self.write_rig("")
        result = run("log", "-c", self.rig, "-o", self.file)
        self.assertEqual((result.returncode, self.file.exists()), (3, False))
        self.assertIn('"model"', result.stderr)
        self.write_rig("model = TEC-1122")
        with Running("log", "-c", self.rig, "-i", "50ms") as log:
            log.expect(r"Z,,7\d\d")
            self.sim("unmute mecom:2")
            log.expect("Z,21.5,")

    def test_it_appends_to_the_same_columns_however_they_were_saved(self):
        saved = '\ufeff"Time", "tec1.temperature [°C]" ,tec1.enable\r\nold,1,1\r\n'
        for before, added in [
            (HEADER.encode(), ROW),
            (HEADER.encode("latin-1"), ROW),
            (saved.encode(), ROW.replace(r"\n", r"\r\n")),
            (HEADER.replace("\n", "\r").encode(), ROW.replace(r"\n", r"\r")),
            (HEADER[:-1].encode(), r"\n" + ROW),
        ]:
            self.file.write_bytes(before)
            self.assertEqual(run(*self.log, "-o", self.file, "-n", 1).returncode, 0)
            after = self.file.read_bytes()
            self.assertEqual(after[: len(before)], before)
            self.assertRegex(after[len(before):].decode(), rf"\A{added}\Z")

    def test_a_cut_last_row_keeps_its_whole_cells_and_never_passes_for_a_reading(self):
        aside = Path(f"{self.file}.cut")
        for tail, left in [
            ("old,2", "old,,\n"), ("old,22.25,1", "old,22.25,\n"), ("old,22.25,", "old,22.25,\n"),
            ("2026-01", ""), ("old,2\0\0\0", "old,,\n"), ("\0" * 5000, ""),
        ]:
            with self.subTest(tail[:20]):
                aside.unlink(missing_ok=True)
                self.file.write_text(HEADER + "whole,20.5,1\n" + tail, "utf-8")
                result = run(*self.log, "-o", self.file, "-n", 1)
                self.assertEqual(result.returncode, 0)
                self.assertRegex(self.file.read_text("utf-8")[len(HEADER):],
                                 rf"\Awhole,20.5,1\n{left}{ROW}\Z")
                if (line := tail.rstrip("\0")) and not line.endswith(","):
                    self.assertEqual(aside.read_text(), line + "\n")
                    self.assertIn("may be cut short", result.stderr)

    def test_a_last_json_line_stays_only_if_it_is_whole(self):
        for rows, cut, lines in [(2, 1, 6), (2, 9, 5)]:
            self.file.unlink(missing_ok=True)
            run(*self.log, "--json", "-o", self.file, "-n", rows)
            self.file.write_bytes(self.file.read_bytes()[:-cut])
            self.assertEqual(run(*self.log, "--json", "-o", self.file, "-n", 1).returncode, 0)
            self.assertEqual(len(list(map(json.loads, self.file.read_bytes().split()))), lines)

    def await_rows(self, file, count):
        until(lambda: file.exists() and file.read_bytes().count(b"Z,") >= count, f"rows in {file}")

    def test_it_follows_the_name_and_says_so(self):
        other = self.file.with_name("other")

        def save_as_an_editor():
            other.write_text(HEADER, "utf-8")
            other.rename(self.file)

        for deed, words in [
            (lambda: self.file.rename(other), "was moved away"), (self.file.unlink, "was deleted"),
            (lambda: self.file.write_text(""), "was emptied"), (save_as_an_editor, "was replaced"),
        ]:
            self.file.unlink(missing_ok=True)
            with self.subTest(words), Running(*self.log, "-o", self.file) as log:
                self.await_rows(self.file, 2)
                deed()
                self.await_rows(self.file, 3)
                self.assertEqual(log.finish(signal.SIGINT), 0)
                text = self.file.read_text("utf-8")
                self.assertEqual(text[:len(HEADER)], HEADER)
                self.assertRegex(text[len(HEADER):], rf"\A({ROW})+\Z")
                self.assertIn(f"{self.file} {words}", log.errors)

    def test_a_rotation_loses_no_row(self):
        old = self.file.with_name("old")
        with Running(*self.log, "-o", self.file, "-n", 30) as log:
            self.await_rows(self.file, 1)
            self.file.rename(old)
            self.assertEqual(log.finish(), 0)
        self.assertEqual(sum(each.read_bytes().count(b"Z,") for each in old.parent.iterdir()), 30)

    def test_it_stays_in_a_folder_that_was_renamed_until_the_name_is_back(self):
        folder, moved = self.file.with_name("data"), self.file.with_name("moved")
        folder.mkdir()
        with Running(*self.log, "-o", folder / "log.csv") as log:
            self.await_rows(folder / "log.csv", 1)
            folder.rename(moved)
            self.await_rows(moved / "log.csv", (moved / "log.csv").read_bytes().count(b"Z,") + 3)
            folder.mkdir()
            self.await_rows(folder / "log.csv", 1)
            self.assertEqual(log.finish(signal.SIGINT), 0)
        self.assertEqual(log.errors.count("stays in that file"), 1, log.errors)

    def test_it_ends_when_the_file_of_standard_output_is_deleted(self):
        with self.file.open("w") as out, subprocess.Popen(
            [os.environ["SENSORHAL"], *self.log, "--duration=30s"], stdout=out,
            stderr=subprocess.PIPE, text=True,
        ) as log:
            self.await_rows(self.file, 1)
            self.file.unlink()
            self.assertIn("was deleted", log.stderr.read())
        self.assertEqual(log.returncode, 1)

    def test_it_goes_on_beside_a_file_that_was_saved_in_another_format(self):
        saved = self.file.with_name("saved")
        saved.write_text(HEADER.replace(",", ";"), "utf-8")
        with Running(*self.log, "-o", self.file) as log:
            self.await_rows(self.file, 1)
            saved.rename(self.file)
            self.await_rows(self.file.with_name("log-2.csv"), 2)
            self.assertEqual(log.finish(signal.SIGINT), 0)
        self.assertEqual(self.file.read_text("utf-8"), HEADER.replace(",", ";"))
        self.assertRegex(log.errors, r"(?s)semicolons.*goes on in a new \S+log-2.csv")

    def test_a_restart_is_told_and_a_mere_absence_is_not(self):
        with Running(*self.log) as log:
            log.expect("Z,21.5,0\n")
            self.sim("unplug")
            log.expect(r"(.*Z,,\n){5}")
            self.sim("replug")
            log.expect("Z,21.5,0\n")
            self.sim("reboot mecom:2")
            self.sim("set mecom:2 1000:1 30")
            log.expect("Z,30,")
            self.assertEqual(log.finish(signal.SIGINT), 0)
        self.assertEqual(log.errors.count("mecom:2 has restarted"), 1, log.errors)

    def test_where_restarts_do_not_show_an_output_that_goes_off_is_told(self):
        with Simulator("ldd:3") as sim:
            at = ["-p", sim.port, "-a", "mecom:3", "laser.enable"]
            self.assertEqual(run("set", *at, "on").returncode, 0)
            with Running("log", *at, "-i", "40ms") as log:
                log.expect("Z,1\n")
                sim("reboot mecom:3")
                log.expect("Z,0\n")
                self.assertEqual(log.finish(signal.SIGINT), 0)
        self.assertRegex(log.errors, "laser.enable has gone off .* may have restarted")

    def test_it_says_why_its_rows_would_not_fit_a_file(self):
        for before, cause in [
            (HEADER.encode("utf-16"), "UTF-16"),
            (HEADER.replace(",", ";").encode(), "semicolons"),
            (HEADER.replace("°C", "K").encode(), 'column 2 is "tec1.temperature [K]"'),
        ]:
            self.file.write_bytes(before)
            result = run(*self.log, "-o", self.file, "-n", 1)
            self.assertEqual((result.returncode, self.file.read_bytes()), (2, before))
            self.assertIn(cause, result.stderr)

    def test_it_leaves_a_file_with_other_columns_alone(self):
        for form, other_form in [([], ["--json"]), (["--json"], [])]:
            self.file.unlink(missing_ok=True)
            same = [*self.log, *form, "-o", self.file, "-n", 1]
            self.assertEqual([run(*same).returncode, run(*same).returncode], [0, 0])
            before = self.file.read_bytes()
            for words in [
                [*self.log, *other_form],
                [*self.log, *form, "--unit", "K"],
                [*self.log, *form, "tec1.target"],
                [*self.log[:-1], *form],
            ]:
                result = run(*words, "-o", self.file, "-n", 1)
                self.assertEqual((result.returncode, self.file.read_bytes()), (2, before))
                self.assertIn("other columns", result.stderr)

    def test_it_leaves_a_file_that_another_log_writes_alone(self):
        with self.file.open("w") as other:
            fcntl.flock(other, fcntl.LOCK_EX)
            result = run(*self.log, "-o", self.file, "-n", 1)
        self.assertEqual((result.returncode, self.file.read_text()), (1, ""))

    def test_a_full_disk_is_reported_and_leaves_whole_rows(self):
        result = run(*self.log, "-o", "/dev/full")
        self.assertEqual(result.returncode, 1)
        self.assertIn("/dev/full: No space left on device", result.stderr)
        result = run(
            *self.log, "-o", self.file,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (110, 110)),
        )
        self.assertEqual(result.returncode, 1)
        self.assertRegex(self.file.read_text("utf-8")[len(HEADER):], rf"\A({ROW})+\Z")

    def test_a_closed_pipe_ends_it_quietly(self):
        for command in ["log", "watch"]:
            with self.subTest(command), Running(command, *self.log[1:]) as running:
                running.expect("21.5")
                running.hang_up()
                self.assertEqual(running.finish(), 1)
                self.assertNotIn("standard output", running.errors)

    def test_a_wrong_rate_or_count_is_refused(self):
        for words in [["-i", "0"], ["-i", "fast"], ["-n", "0"], ["-n", "1.5"], ["--duration=-1"]]:
            self.assertEqual(run(*self.device[:-2], *words).returncode, 2, words)
