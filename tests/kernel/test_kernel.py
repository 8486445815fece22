"""The Debian package under systemd on a real kernel, with emulated serial and CAN ports.

One machine serves all cases in turn. mbpoll is the client, inside it.
"""

import re
import shlex
import time
import unittest

from gateway import LINK, LINK_ONLINE, bus, device, to_text, until
from machine import DEADLINE, Machine
from simulator import Simulator

ADAPTER = "/dev/serial/by-id/usb-QEMU_QEMU_USB_SERIAL_RACK-if00-port0"
UART = "/dev/ttyS1"
RIG = "/etc/sensorhal/rig.ini"
AS_USER = "setpriv --reuid=user --regid=user --init-groups"
GOOD_READS, PORT_OPEN, REASON = 1012, 1040, 1400

# The 5 s in which a line is promised back, three times over for the emulator.
RECOVERY = 15

machine = uart = nodes = None


def setUpModule():
    global machine, uart, nodes
    nodes = unittest.enterModuleContext(Simulator("tec-new:canopen:5"))
    uart = unittest.enterModuleContext(Simulator("tec:2,1000:1=21.5"))
    machine = Machine(uart)
    unittest.addModuleCleanup(machine.close)
    machine.attach(nodes)
    machine.run("modprobe --all vcan can-gw slcan && "
                "systemd-run --quiet slcand -F -o -c -s8 /dev/hvc0 nodes")
    until(lambda: machine.attempt("ip link set nodes up").returncode == 0, "slcand")


def pyserial(port):
    """Returns a command that opens a port at 9600 baud, and closes it."""
    return "python3 -c " + shlex.quote(f"import serial; serial.Serial('{port}', 9600).close()")


def rig(port, *lines, poll="250ms"):
    return bus(port, "timeout = 1s", *lines) + device(
        "oven", "mecom:2", 1, "writable = tec1.target", poll=poll)


class KernelTest(unittest.TestCase):
    def setUp(self):
        self.sim = self.enterContext(Simulator("tec:2,1000:1=21.5", "m330:0x40,p1=100"))
        self.plugged = False
        self.addCleanup(self.clean_up)
        uart.changes("mecom:2", clear=True)
        self.mark_log()

    def mark_log(self):
        """From now on, log() gives only what is newer."""
        self.cursor = machine.run("journalctl --lines=1 --show-cursor").rpartition(" ")[2]

    def clean_up(self):
        machine.run("systemctl stop sensorhal")
        if self.plugged:
            self.pull()

    def plug(self):
        machine.plug(self.sim)
        self.plugged = True

    def pull(self):
        self.plugged = False
        machine.pull()

    def write_rig(self, text):
        machine.write(RIG, "[gateway]\nlisten = 127.0.0.1:502\nallow_write = 127.0.0.1\n" + text)

    def serve(self, text):
        self.write_rig(text)
        machine.run("systemctl start sensorhal")

    def property(self, name):
        return machine.run(f"systemctl show --value --property={name} sensorhal")

    def log(self):
        return machine.run(f"journalctl -u sensorhal --output=cat --after-cursor='{self.cursor}'")

    def read(self, address, kind="4", unit=1):
        """Returns a value of one of mbpoll's types, or None if the read fails."""
        done = machine.attempt(f"mbpoll -1 -0 -B -o 10 -a {unit} -t {kind} -r {address} 127.0.0.1")
        return None if done.returncode else float(re.search(r"\]:\s*(\S+)", done.stdout)[1])

    def reason(self, unit):
        """Returns why a device is not online."""
        listing = machine.run(f"mbpoll -1 -0 -o 10 -a {unit} -t 4:hex -r {REASON} -c 125 127.0.0.1")
        return to_text([int(word, 16) for word in re.findall(r"\]:\s*(\S+)", listing)])

    def wait(self, condition, what, **deadline):
        try:
            return until(condition, what, **deadline)
        except AssertionError as failure:
            raise AssertionError(f"{failure}; the log:\n{self.log()}") from None

    def await_log(self, pattern):
        self.wait(lambda: re.search(pattern, self.log()), f"{pattern!r} in the log")

    def await_temperature(self, celsius=21.5, **deadline):
        self.wait(lambda: self.read(100, "4:float") == celsius, f"{celsius} °C", **deadline)


class Command(KernelTest):
    def test_an_ordinary_user_finds_the_adapter_and_both_families(self):
        self.plug()
        machine.run(f"{AS_USER} sensorhal probe --write-config /tmp/probed.ini")
        found = machine.run("cat /tmp/probed.ini")
        self.assertIn(f"port = {ADAPTER}\n", found)
        self.assertEqual(re.findall(r"(?m)^address = (\S+)", found), ["mecom:2", "msp:0x40"])
        self.assertEqual(self.sim.changes("all"), [])

    def test_a_base_rate_that_the_16550_lacks_is_named(self):
        done = machine.attempt(f"sensorhal get -p {UART}@1000000 -a mecom:2 tec1.temperature")
        self.assertNotEqual(done.returncode, 0)
        self.assertIn("does not have 1000000 baud", done.stderr)


class Service(KernelTest):
    def test_the_package_leaves_it_disabled(self):
        self.assertEqual(self.property("UnitFileState"), "disabled")

    def test_removing_the_package_stops_it(self):
        self.serve(rig(UART))
        self.addCleanup(machine.run, "dpkg --install /opt/packages/sensorhal_*.deb")
        machine.run("dpkg --remove --force-depends sensorhal")
        self.assertEqual(self.property("MainPID"), "0")

    def test_it_reads_and_writes_as_a_user_of_its_own(self):
        self.plug()
        self.serve(rig(ADAPTER) + device("inlet", "msp:0x40", 2, poll="250ms"))
        self.assertGreater(int(machine.run(f"stat --format=%u /proc/{self.property('MainPID')}")),
                           60000)
        self.await_temperature()
        self.wait(lambda: abs((self.read(100, "4:float", unit=2) or 0) - 100) < 0.01, "100 kPa")
        machine.run("mbpoll -1 -0 -B -o 10 -t 4:float -r 150 127.0.0.1 30")
        self.assertEqual(self.sim.changes("all"), ["mecom:2 3000:1=30"])
        machine.run("systemctl stop sensorhal")
        self.assertEqual(self.property("Result"), "success")

    def test_a_reload_needs_no_other_package_and_a_wrong_rig_fails_it(self):
        self.assertNotEqual(machine.attempt("test -e /bin/kill").returncode, 0)
        self.plug()
        self.serve(rig(ADAPTER))
        self.await_temperature()
        process = self.property("MainPID")

        self.write_rig(rig(ADAPTER) + device("inlet", "msp:0x40", 2, poll="250ms"))
        machine.run("systemctl reload sensorhal")
        self.wait(lambda: self.read(LINK, unit=2) == LINK_ONLINE, "the new device")
        self.write_rig("nonsense")
        self.assertNotEqual(machine.attempt("systemctl reload sensorhal").returncode, 0)
        self.sim("set mecom:2 1000:1 22.5")
        self.await_temperature(22.5)
        self.assertEqual(self.property("MainPID"), process)

    def test_the_first_adapter_may_come_after_the_start(self):
        machine.run("modprobe --remove ftdi_sio usbserial")
        self.serve(rig(ADAPTER))
        self.await_log("no such port")
        self.plug()
        self.await_temperature()

    def test_i2c_and_spi_may_come_after_the_start(self):
        """The machine has neither. An error from the kernel's driver shows that it is reached."""
        machine.run("modprobe --remove i2c_dev; modprobe --remove spidev; true")
        self.serve(bus("i2c:/dev/late-i2c", name="i") + device("a", "msp:0x40", 1, bus="i")
                   + bus("spi:/dev/late-spi", name="s") + device("b", "msp:0x40", 2, bus="s"))
        machine.write("/etc/udev/rules.d/60-i2c.rules",
                      'SUBSYSTEM=="i2c-dev", GROUP="i2c", MODE="0660"\n'
                      'ATTR{name}=="SMBus stub driver", SYMLINK+="late-i2c"\n')
        machine.run("udevadm control --reload && modprobe i2c_dev && "
                    "modprobe i2c_stub chip_addr=0x40")
        self.wait(lambda: "can do only SMBus" in self.reason(1), "the I2C adapter to open")
        machine.run("modprobe spidev && mknod --mode=660 /dev/new c 153 0 && chgrp spi /dev/new && "
                    "mv /dev/new /dev/late-spi")
        self.wait(lambda: "No such device or address" in self.reason(2), "spidev to be asked")

    def test_a_pulled_adapter_is_noticed_without_a_poll(self):
        self.plug()
        self.serve(rig(ADAPTER, poll="1h"))
        self.await_temperature()
        self.assertEqual(self.read(PORT_OPEN), 1)
        self.pull()
        self.wait(lambda: self.read(PORT_OPEN) == 0, "the port to close", deadline=RECOVERY)
        self.await_log("the port has gone")

    def test_a_pulled_adapter_may_come_back(self):
        self.plug()
        self.serve(rig(ADAPTER))
        self.await_temperature()
        self.pull()
        self.wait(lambda: self.read(100, "4:float") is None, "the value to go")
        self.sim("set mecom:2 1000:1 22.5")
        self.plug()
        self.await_temperature(22.5, deadline=RECOVERY)

    def test_devices_are_not_sent_to_a_rate_that_the_16550_lacks(self):
        self.serve(rig(UART, "fast_baud = 1000000"))
        self.await_temperature()
        reads = self.read(GOOD_READS, "4:int")
        end = time.monotonic() + RECOVERY  # Time for it to try again, if it would.
        while time.monotonic() < end:
            self.assertEqual(uart.changes("mecom:2"), [])
            self.assertEqual(self.read(LINK), LINK_ONLINE, self.log())
        self.assertGreater(self.read(GOOD_READS, "4:int"), reads)
        self.assertEqual(self.log().count("does not have 1000000 baud"), 1, self.log())

    def test_the_adapter_carries_a_fast_rate(self):
        """QEMU passes 1,000,000 baud on to the simulator as 921,600."""
        self.plug()
        self.serve(rig(ADAPTER, "fast_baud = 921600"))
        self.wait(lambda: self.sim.number("get mecom:2 baud") == 921600, "the fast rate")
        self.sim("set mecom:2 1000:1 22.5")
        self.await_temperature(22.5)
        self.assertEqual(self.sim.number("get mecom:2 baud"), 921600, self.log())
        self.assertEqual(set(self.sim.changes("mecom:2")), {"CS 921600"})

    def test_a_base_rate_that_the_16550_lacks_is_logged(self):
        self.serve(rig(UART, "baud = 1000000"))
        self.await_log("does not have 1000000 baud")
        self.assertEqual(self.read(PORT_OPEN), 0)


class Disturbances:
    """What other programs do to `self.port`, while the gateway serves `self.line` on it."""

    def start(self):
        self.line("set mecom:2 1000:1 21.5")
        self.serve(rig(self.port))
        self.await_temperature()

    def test_an_ordinary_user_is_kept_out(self):
        self.start()
        self.assertIn("busy", machine.attempt(f"{AS_USER} {pyserial(self.port)}").stderr)
        self.line("set mecom:2 1000:1 22.5")
        self.await_temperature(22.5)
        self.assertNotIn("another program", self.log())

    def assert_cured(self, command):
        self.start()
        machine.run(command)
        self.line("set mecom:2 1000:1 22.5")
        self.await_temperature(22.5, deadline=RECOVERY)
        self.await_log("another program has set the port to 9600 baud")
        self.assertNotRegex(self.log(), "power|cable")

    def test_what_roots_stty_does_is_undone(self):
        self.assert_cured(f"stty --file={self.port} 9600")

    def test_what_roots_pyserial_does_is_undone(self):
        self.assert_cured(pyserial(self.port))

    def test_a_killed_gateway_leaves_no_lock_and_is_started_again(self):
        self.start()
        machine.run("systemctl kill --signal=KILL sensorhal")
        self.line("set mecom:2 1000:1 22.5")
        self.await_temperature(22.5)
        machine.run("systemctl kill --signal=KILL sensorhal && systemctl stop sensorhal")
        machine.run(f"{AS_USER} {pyserial(self.port)}")


class DisturbedAdapter(Disturbances, KernelTest):
    def setUp(self):
        super().setUp()
        self.port, self.line = ADAPTER, self.sim
        self.plug()


class DisturbedUart(Disturbances, KernelTest):
    def setUp(self):
        super().setUp()
        self.port, self.line = UART, uart
        self.addCleanup(uart, "set mecom:2 1000:1 21.5")


def join(interface):
    """Returns a command that has frames pass both ways between an interface and the simulator."""
    return f"cangw -A -e -s {interface} -d nodes && cangw -A -e -s nodes -d {interface}"


class CanTest(KernelTest):
    """A TEC is node 5 on `self.interface`."""

    def setUp(self):
        super().setUp()
        self.jobs = []
        self.port = f"can:{self.interface}"
        self.tec = f"-p {self.port} -a canopen:5 --answer-timeout 1s"
        nodes("set canopen:5 1000:1 21.5")
        nodes.changes("all", clear=True)

    def clean_up(self):
        machine.run(f"kill {' '.join(self.jobs)}; cangw -F; {self.removal}; "
                    "systemctl stop sensorhal")

    def start(self, command, output="/dev/null"):
        """Starts a command that ends with the test, and returns its process ID."""
        self.jobs.append(machine.run(f": >{output}; {command} >>{output} 2>&1 & echo $!"))
        return self.jobs[-1]

    def await_file(self, path, pattern):
        self.wait(lambda: re.search(pattern, machine.attempt(f"cat {path}").stdout),
                  f"{pattern!r} in {path}")

    def serve_tec(self, poll="1s"):
        self.serve(bus(self.port, "timeout = 1s")
                   + device("oven", "canopen:5", 1, "writable = tec1.target", poll=poll))

    def get(self):
        return machine.attempt(f"{AS_USER} sensorhal get {self.tec} tec1.temperature")

    def assert_fails(self, done, words):
        self.assertNotEqual(done.returncode, 0, done)
        self.assertIn(words, done.stderr)


class VirtualCan(CanTest):
    interface = "vcan0"
    creation = f"ip link add vcan0 type vcan && {join('vcan0')} && ip link set vcan0 up"
    removal = "ip link delete vcan0"

    def setUp(self):
        super().setUp()
        machine.run(self.creation)

    def sent_by(self, action):
        """Returns the frames that programs in the machine send meanwhile, as "605#40..."."""
        self.start("stdbuf -oL candump -L -x vcan0", "/tmp/frames")
        self.wait(lambda: machine.attempt("cansend vcan0 7FF#00 && grep 7FF /tmp/frames").stdout,
                  "candump")
        action()
        machine.run("cansend vcan0 7FF#01")
        self.await_file("/tmp/frames", "7FF#01")
        return re.findall(r"(?m)vcan0 (?!7FF)(\S+) T$", machine.run("cat /tmp/frames"))

    def test_probe_only_reads(self):
        def finds():
            """A loaded emulator may be later with an answer than a search waits."""
            return "canopen:5" in machine.attempt(f"{AS_USER} sensorhal probe {self.port}").stdout

        frames = self.sent_by(lambda: until(finds, "the node", deadline=DEADLINE))
        self.assertEqual({frame[:6] for frame in frames},
                         {f"{0x600 + node:X}#40" for node in range(1, 128)})
        self.assertEqual(nodes.changes("all"), [])

    def test_get_set_and_stop_send_nothing_but_sdo_requests(self):
        def use():
            self.assertIn("21.5", self.get().stdout)
            machine.run(f"{AS_USER} sensorhal set {self.tec} tec1.target 30")
            self.assertEqual(nodes.changes("canopen:5"), ["3000:1=30"])
            machine.run(f"{AS_USER} sensorhal do {self.tec} stop")

        nodes("set canopen:5 2010:1 1")
        frames = self.sent_by(use)
        self.assertEqual(nodes.number("get canopen:5 2010:1"), 0)
        self.assertEqual({frame[:6] for frame in frames}, {"605#40", "605#23"})
        self.assertIn("605#230026010000F041", frames)

    def test_the_service_has_it_amid_other_traffic_and_commands_go_through_it(self):
        self.start("cangen vcan0 -g 10 -I 185")
        self.start("cangen vcan0 -g 20 -I 586 -L 8")  # Another node's answers.
        self.start("cangen vcan0 -g 20 -e -I 585 -L 8 -D 4300210100000000")  # Not of CANopen.
        self.start("cangen vcan0 -g 20 -R -I 705 -L 1")  # Node guarding, which is no boot-up.
        machine.run("cangw -D -e -s vcan0 -d nodes && cangw -A -e -s vcan0 -d nodes -f 605:7FF")
        self.serve_tec()
        self.await_temperature()
        machine.run("mbpoll -1 -0 -B -o 10 -t 4:float -r 150 127.0.0.1 31")
        self.assertEqual(nodes.changes("canopen:5"), ["3000:1=31"])

        done = machine.attempt(f"{AS_USER} sensorhal get -c {RIG} oven.tec1.temperature")
        self.assertIn("21.5", done.stdout, done)
        self.assertIn("goes through modbus://127.0.0.1:502", done.stderr)
        self.assert_fails(self.get(), f'"sensorhal serve" (process {self.property("MainPID")})')
        self.assertNotRegex(self.log(), "restart|emergency")

    def test_the_service_outlasts_all_that_befalls_the_interface(self):
        """Its polls are slow, so it is none of them that notices."""
        machine.run(self.removal)
        self.serve_tec(poll="1h")
        self.await_log("no such CAN interface")
        machine.run(self.creation)
        self.await_temperature()

        machine.run("cansend vcan0 085#1042090000000000")
        self.await_log("canopen:5 has sent an emergency message: .*temperature")

        for celsius, command, cause, cure in (
            (22.5, "ip link set vcan0 down", "the interface is down", "ip link set vcan0 up"),
            (23.5, self.removal, "no such CAN interface", self.creation),
            (24.5, "cansend vcan0 20000040#0000000000000000", "bus-off", "true"),
        ):
            self.mark_log()
            nodes(f"set canopen:5 1000:1 {celsius}")
            machine.run(command)
            self.await_log(cause)
            machine.run(cure)
            self.await_temperature(celsius)
            self.assertNotRegex(self.log(), "power|cable")
        self.assertEqual(nodes.changes("all"), [])

    def test_watch_lends_it_and_leaves_no_lock_when_it_is_killed(self):
        watch = self.start(f"{AS_USER} sensorhal watch {self.tec} tec1.temperature", "/tmp/watch")
        self.await_file("/tmp/watch", r"21\.5")
        machine.run(f"{AS_USER} sensorhal set {self.tec} tec1.target 32")
        self.assertEqual(nodes.changes("canopen:5"), ["3000:1=32"])

        holder = f'"sensorhal watch" (process {watch})'
        machine.run("ip link property add dev vcan0 altname other")
        for port in self.port, "can:other":
            self.assert_fails(machine.attempt(f"sensorhal probe {port}"), holder)
        machine.run(f"kill -KILL {watch}")
        self.assertIn("21.5", self.get().stdout)


class CanController(CanTest):
    """Under the kernel's driver for an SJA1000. The emulated chip never misses an acknowledgement,
    so a queue that is stopped stands in for that."""

    interface = "can0"
    removal = "tc qdisc delete dev can0 root; ip link set can0 down; ip link set can1 down"

    def setUp(self):
        super().setUp()
        machine.run("ip link set can0 up type can bitrate 500000 listen-only off && "
                    f"ip link set can1 up type can bitrate 500000 && {join('can1')}")

    def test_the_service_learns_its_settings(self):
        self.port += ",bitrate=250000"
        self.serve_tec()
        self.await_log("the interface runs at 500000 bit/s")
        machine.run("ip link set can0 down && "
                    "ip link set can0 up type can bitrate 250000 listen-only on")
        self.await_log("listen-only")
        machine.run("ip link set can0 down && ip link set can0 up type can listen-only off")
        self.await_temperature()

    def test_no_change_is_left_in_a_queue_that_stands_still(self):
        machine.run("tc qdisc add dev can0 root plug limit 10000")
        self.assert_fails(machine.attempt(f"sensorhal set {self.tec} tec1.target 33"),
                          "no node on the bus takes our messages")
        machine.run("tc qdisc change dev can0 root plug release_indefinite")
        self.assertIn("21.5", self.get().stdout)
        self.assertEqual(nodes.changes("all"), [])

    def test_a_change_that_is_held_is_told_of_though_others_are_heard(self):
        machine.run("tc qdisc add dev can0 root handle 1: prio && "
                    "tc qdisc add dev can0 parent 1:3 plug limit 10000 && "
                    "tc filter add dev can0 parent 1: u32 match u8 0x23 0xff at 8 flowid 1:3")
        self.start("cangen can1 -g 50 -I 706 -L 1 -D 05")
        done = machine.attempt(f"sensorhal set {self.tec} tec1.target 34")
        self.assert_fails(done, "the port still holds it")
        self.assertIn("has not sent ours", done.stderr)
        machine.run("ip link set can0 down && ip link set can0 up")
        self.assertIn("21.5", self.get().stdout)
        self.assertEqual(nodes.changes("all"), [])

    def test_a_change_that_has_left_is_not_said_to_be_held(self):
        self.addCleanup(nodes, "heal")
        nodes("fault lose canopen:5 on=download")
        done = machine.attempt(f"sensorhal set {self.tec} tec1.target 35")
        self.assert_fails(done, "its outcome is unknown")
        self.assertNotRegex(done.stderr, "holds it|not sent ours|takes our messages")
