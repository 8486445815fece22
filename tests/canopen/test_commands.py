"""The commands on a CAN bus behind a serial-line adapter."""

import json
import tempfile
import time
from pathlib import Path

from gateway import GatewayTest, bus, device, side_by_side, until
from running import Running, run

load_tests = side_by_side

TEC, LASER = "canopen:5", "canopen:6"


class CanTest(GatewayTest):
    def start(self, *devices, **options):
        devices = devices or (f"tec-new:{TEC}", f"ldd-new:{LASER}")
        sim = self.sim = self.simulate(*devices, **options)
        self.addCleanup(lambda: self.assertEqual(sim("adapter non-sdo"), "0"))

    def file(self, name):
        folder = tempfile.TemporaryDirectory(prefix="sensorhal-")
        self.addCleanup(folder.cleanup)
        return Path(folder.name, name)

    def on(self, address, timeout="2s"):
        return ["-p", self.sim.port, "-a", address, "--answer-timeout", timeout]

    def succeed(self, *words):
        result = run(*words)
        self.assertEqual(result.returncode, 0, result.stderr)
        return result.stdout

    def fail_with(self, status, text, *words):
        result = run(*words)
        self.assertEqual(result.returncode, status, result.stderr)
        self.assertIn(text, result.stderr)

    def samples(self, *words):
        return {each["point"]: (each["value"], each["unit"], each["quality"]) for each in
                map(json.loads, run("get", "--json", *words).stdout.splitlines())}


class Reading(CanTest):
    def test_every_point_is_as_on_a_serial_line(self):
        for kind in "tec-new", "tec", "ldd-new":
            with self.subTest(kind):
                self.start(f"{kind}:{TEC},frozen=on")
                line = self.simulate(f"{kind}:5,frozen=on")
                over_can = self.samples(*self.on(TEC))
                self.assertGreater(len(over_can), 20)
                self.assertEqual(over_can, self.samples("-p", line.port, "-a", "mecom:5",
                                                        "--answer-timeout", "2s"))

    def test_probe_only_reads_and_leaves_other_vendors_out(self):
        self.start(f"tec-new:{TEC}", "ldd-new:canopen:127", "tec:canopen:9,vendor=0x2a",
                   adapter="canable", bitrate=250000)
        rig = self.file("rig.ini")
        found = self.succeed("probe", self.sim.port, "--json", "--write-config", rig,
                             "--answer-timeout", "1s")
        self.assertEqual([(each["address"], each["model"])
                          for each in map(json.loads, found.splitlines())],
                         [(TEC, "TEC-1162"), ("canopen:127", "LDD-1321")])
        self.assertEqual(self.sim.changes("all"), [])
        self.assertIn("stop_holds = on", rig.read_text())
        self.succeed("check", "-c", rig)

    def test_info_has_the_last_emergency(self):
        self.start()
        self.sim(f"set {TEC} error 108")
        self.assertRegex(self.succeed("info", *self.on(TEC)),
                         r"last emergency +error 108 \(code 0xFF6C\)")

    def test_a_node_that_its_master_has_stopped_is_called_so(self):
        self.start(f"tec-new:{TEC},heartbeat=10")
        self.sim("frame t00020205")
        self.fail_with(3, 'NMT state "stopped"', "get", *self.on(TEC, "500ms"))

    def test_answers_to_other_requests_are_not_put_down_to_the_wiring(self):
        self.start()
        self.sim(f"fault mismatch {TEC} on=upload:2100")
        self.fail_with(3, "a node may need a longer timeout", "get", "tec1.temperature",
                       *self.on(TEC, "1s"))

    def test_an_answer_of_another_size_is_no_value(self):
        for fault in "short", "long":
            self.start()
            self.sim(f"fault {fault} {TEC} on=upload:2100")
            result = run("get", "tec1.temperature", "--json", *self.on(TEC, "200ms"))
            self.assertNotEqual(result.returncode, 0)
            self.assertNotIn('"good"', result.stdout)

    def test_no_second_has_more_than_a_quarter_of_the_bus(self):
        self.start(bitrate=125000, paced=True)
        began = time.monotonic()
        self.succeed("watch", "--json", "--interval=1ms", "--duration=2s", *self.on(TEC))
        bits = self.sim.number("adapter bits") + self.sim.number("adapter answer-bits")
        self.assertGreater(bits, 10000)
        self.assertLess(bits, 125000 * (0.05 + (time.monotonic() - began) / 5))


class Changing(CanTest):
    def test_an_enable_goes_to_the_object_of_its_own_family(self):
        self.start()
        self.succeed("set", "tec1.enable", "on", *self.on(TEC))
        self.succeed("set", "laser.enable", "on", "--yes", *self.on(LASER))
        self.assertEqual(self.sim.changes("all"), [f"{TEC} 2010:1=1", f"{LASER} 2100:1=1"])

    def test_a_model_in_the_rig_file_is_no_reason_to_write(self):
        self.start(f"tec-new:{TEC}", f"ldd-new:{LASER},vendor=0x2a", "ldd-new:canopen:7,product=1")
        for address, words in (TEC, "another model"), (LASER, "0x2A"), ("canopen:7", "product 0x1"):
            rig = self.file("rig.ini")
            rig.write_text(bus(self.sim.port, "timeout = 1s") +
                           device("diode", address, 1, "model = LDD-1321"))
            for command in ("set", "diode.laser.enable", "off"), ("do", "stop", "-d", "diode"):
                result = run(*command, "-c", rig, "--yes")
                self.assertNotEqual(result.returncode, 0)
                self.assertIn(words, result.stderr)
            self.assertIn("nothing was stopped", result.stderr)
        self.assertEqual(self.sim.changes("all"), [])

    def test_an_abort_is_put_into_words(self):
        self.start()
        self.sim(f"fault refuse {TEC} on=download code=0x06090031")
        self.fail_with(1, "the value is too high (0x2600:1, SDO abort 0x06090031)",
                       "set", "tec1.target", 30, *self.on(TEC))

    def test_save_and_reset(self):
        self.start(f"tec-new:{TEC},save-waits=on,save-time=700ms")
        self.succeed("set", "tec1.target", 31, *self.on(TEC))
        self.succeed("do", "save", "--yes", *self.on(TEC, "500ms"))
        self.succeed("do", "reset", "--yes", *self.on(TEC, "500ms"))
        self.assertEqual(self.sim.changes(TEC), ["3000:1=31", "SP", "111:1=1"])
        self.assertEqual(self.samples("tec1.target", *self.on(TEC))["tec1.target"][0], 31)

    def test_firmware_without_a_source_is_uncertain_and_only_switched_off(self):
        self.start(f"ldd:{LASER},2100:1=1")
        self.assertEqual(self.samples(*self.on(LASER))["laser.current"][2], "uncertain")
        for command in (("set", "laser.enable", "on"), ("mecom", "set", 2102, 0.1), ("do", "save"),
                        ("mecom", "backup", self.file("b.txt"))):
            self.fail_with(1, "no source gives", *command, "--yes", *self.on(LASER))
        self.succeed("do", "stop", *self.on(LASER))
        self.assertEqual(self.sim.changes(LASER), ["2100:1=0", "2000:1=0"])

    def test_a_backup_says_what_it_lacks_and_is_restored(self):
        self.start()
        backup = self.file("oven.txt")
        self.succeed("mecom", "backup", backup, *self.on(TEC))
        self.assertIn("# can_node:1 cannot be read over CAN.", backup.read_text())
        self.succeed("mecom", "set", "kp", 33, *self.on(TEC))
        self.succeed("mecom", "restore", backup, "--yes", *self.on(TEC))
        self.assertEqual(self.sim.changes(TEC)[:2], ["3010:1=33", "3010:1=10"])

    def test_a_backup_from_the_serial_port_names_what_can_cannot_compare(self):
        self.start()
        line = self.simulate("tec-new:5")
        backup = self.file("oven.txt")
        self.succeed("mecom", "backup", backup, "-p", line.port, "-a", "mecom:5",
                     "--answer-timeout", "2s")
        self.assertIn("no CANopen object", run("mecom", "diff", backup, *self.on(TEC)).stdout)

    def test_what_has_no_object_is_refused(self):
        self.start()
        profile = self.file("profile.csv")
        profile.write_text("Instruction;Field 1;Field 2\nTABLE_INFO;START;1\nWAIT;TIME;100\n"
                           "TABLE_INFO;END;1\n")
        for command in (("mecom", "get", "error_text"), ("mecom", "set", "note", "x"),
                        ("mecom", "set", 2070, 9), ("mecom", "raw", "ES"), ("audit",),
                        ("mecom", "table", profile), ("mecom", "address", 9)):
            with self.subTest(command):
                self.fail_with(1, "use the device's serial port", *command, "--yes", *self.on(TEC))
        self.assertEqual(self.sim.changes("all"), [])

    def test_so_is_a_user_point_without_one(self):
        self.start()
        rig = self.file("rig.ini")
        rig.write_text(bus(self.sim.port, "timeout = 2s") +
                       device("oven", TEC, 1, "user.node = setpoint 0 param 2070"))
        self.fail_with(1, "no known CANopen object", "set", "oven.user.node", 9, "-c", rig, "--yes")


class Stopping(CanTest):
    def test_it_clears_each_enable_and_those_of_hidden_channels(self):
        self.start(f"tec-new:{TEC},2010:1=1", f"ldd-new:{LASER},2100:1=1,2000:1=1")
        self.succeed("do", "stop", *self.on(TEC))
        self.succeed("do", "stop", *self.on(LASER))
        self.assertEqual(self.sim.changes(TEC), [f"2010:{each}=0" for each in (1, 2, 3, 4)])
        self.assertEqual(self.sim.changes(LASER), ["2100:1=0", "2000:1=0"])

    def test_a_profile_is_told_to_end_first_and_must_show_that_it_has(self):
        self.start(f"tec:{TEC},2010:1=1,52002:2=4")
        self.fail_with(3, "a profile is still running", "do", "stop", *self.on(TEC))
        self.assertEqual(self.sim.changes(TEC)[:3], ["52001:2=1", "2010:1=0", "2010:2=0"])

    def test_a_profile_that_will_not_end_holds_no_enable_back(self):
        self.start(f"tec:{TEC},2010:1=1,52002:2=4")
        self.sim(f"fault refuse {TEC} on=download:2F01 code=0x08000020")
        self.fail_with(1, "profile of tec2", "do", "stop", *self.on(TEC))
        self.assertEqual(self.sim.changes(TEC)[:2], ["2010:1=0", "2010:2=0"])

    def test_a_state_that_cannot_be_read_holds_no_enable_back(self):
        for fault in "busy", "long":
            with self.subTest(fault):
                self.start(f"ldd-new:{LASER},2100:1=1")
                self.sim(f"fault {fault} {LASER} on=upload:2004")
                self.fail_with(3, "outcome is unknown", "do", "stop", *self.on(LASER))
                self.assertEqual(self.sim.changes(LASER), ["2100:1=0", "2000:1=0"])

    def test_a_profile_whose_state_is_refused_is_ended_all_the_same(self):
        self.start(f"tec:{TEC},2010:1=1,52002:1=4")
        self.sim(f"fault refuse {TEC} on=upload:2F02 code=0x06060000")
        self.fail_with(1, "profile of tec1", "do", "stop", *self.on(TEC))
        self.assertIn("52001:1=1; 2010:1=0", self.sim(f"changes {TEC}"))

    def test_twins_of_two_families_get_nothing(self):
        self.start(f"ldd-new:{TEC}", f"tec-new:{TEC},serial=77")
        self.fail_with(3, "two devices answer", "set", "laser.enable", "off", *self.on(TEC))
        self.fail_with(3, "nothing was stopped", "do", "stop", *self.on(TEC))
        self.assertEqual(self.sim.changes("all"), [])


class Sharing(CanTest):
    def test_a_second_command_goes_through_the_first(self):
        self.start()
        with Running("watch", "laser.enable", "--json", *self.on(LASER)) as holder:
            holder.expect('"value":0')
            self.succeed("set", "laser.enable", "on", "--yes", *self.on(LASER))
            holder.expect('"value":1')
            self.succeed("set", "tec1.target", 30, *self.on(TEC))
            self.succeed("do", "stop", *self.on(LASER))
            holder.expect('"value":0')
        self.assertEqual(self.sim.changes(LASER), ["2100:1=1", "2100:1=0", "2000:1=0"])
        self.assertEqual(self.sim("adapter openings"), "1")

    def test_one_of_another_protocol_is_told_that_the_port_is_the_reason(self):
        self.start()
        line = self.simulate("tec:2")
        with Running("watch", "--json", *self.on(TEC)) as on_can, \
                Running("watch", "--json", "-p", line.port, "-a", "mecom:2",
                        "--answer-timeout", "2s") as on_line:
            on_can.expect('"good"')
            on_line.expect('"good"')
            for port, address in ((self.sim.path, "mecom:5"), (self.sim.path, "msp:0x40"),
                                  (f"slcan:{line.port}", TEC)):
                self.fail_with(1, "the port does not carry this protocol", "get", "-p", port,
                               "-a", address, "--answer-timeout", "2s")

    def test_we_leave_the_bus_when_we_end(self):
        self.start()
        self.succeed("get", *self.on(TEC))
        until(lambda: self.sim("adapter channel") == "closed", "the channel to close")


class BadInput(CanTest):
    def test_ports_and_addresses(self):
        self.start()
        line = self.simulate("tec:2")
        for port, address, words in (
                (self.sim.port, "mecom:2", "like canopen:"), (line.port, TEC, "or slcan:"),
                (self.sim.port, "canopen:0", "1 to canopen:127"),
                (self.sim.port, "canopen:128", "1 to canopen:127"),
                (f"{self.sim.port},bitrate=1000", TEC, "125000"),
                (f"{self.sim.port},bitrate=800000", TEC, "125000"),
                (f"{self.sim.port}@500000", TEC, "no baud rate"),
                ("can:/dev/ttyACM0", TEC, "slcan:")):
            with self.subTest(port=port, address=address):
                self.fail_with(2, words, "get", "-p", port, "-a", address)

    def test_an_interface_is_not_taken_for_a_file(self):
        rig = self.file("rig.ini")
        rig.write_text(bus("can:can0") + device("oven", TEC, 1, "model = TEC-1091", poll="1s"))
        result = run("check", "-c", rig)
        self.assertEqual((result.returncode, result.stderr), (0, ""))

    def test_a_baud_rate_does_not_pass_for_the_bit_rate(self):
        rig = self.file("rig.ini")
        rig.write_text(bus("can:can0", "baud = 500000") + device("oven", TEC, 1))
        self.fail_with(2, ",bitrate=", "check", "-c", rig)
