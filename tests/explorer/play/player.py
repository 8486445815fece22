"""Plays a history, and returns the record of it."""

import itertools
import signal
import subprocess
import tempfile
import threading
import time
from contextlib import ExitStack, closing

from families import ADD_ON, ENABLE, FAMILIES, TARGET
from history import Ask, GiveUp, Heal, Pause, Pipeline, Read, Reload, Scan, SwitchUnit, Wait
from oracle.facts import is_in_its_place
from oracle.stops import owed_stops
from play.can_line import CanLine
from play.command_clients import CommandClients
from play.library_clients import LibraryClients
from play.line import Line
from play.modbus_clients import ModbusClients
from play.stalls import StallMeter
from record import DONE, Record, Request


class Player:
    def __init__(self, record, line, clients):
        self._record, self._line, self._clients = record, line, clients
        self._fractions = (count / 4096 for count in itertools.count(1))
        self._pause = None

    def _family(self, device):
        return FAMILIES[self._record.history.devices[device].kind]

    def _make(self, device, whats, call="poller"):
        """No two setpoints get the same value, so that each frame tells who asked for it."""
        family, requests = self._family(device), self._record.requests
        if whats == ["tec-off"]:
            has_add_on = self._record.history.devices[device].kind == "ldd-tec"
            family, whats = ADD_ON if has_add_on else family, ["off"]
        for what in whats:
            slots = {"target": [TARGET], "pair": family.pair}.get(what, [])
            values = {slot: family.least + next(self._fractions) for slot in slots}
            if what in ("on", "off"):
                values = {ENABLE: int(what == "on")}
            requests.append(Request(len(requests) + 1, "", device, family, what, values, call))
        return requests[-len(whats):]

    def _ask(self, client, device, whats, call="poller"):
        self._clients.send(client, self._make(device, whats, call))

    def _scan(self, client, stop, on):
        """An enable must not follow its own request's stop, so it counts as having come before."""
        devices = range(len(self._record.history.devices))
        wanted = [(device, "on") for device in devices if on and device == stop]
        wanted += [(device, "stop") for device in devices if device == stop]
        wanted += [(device, "target") for device in devices]
        wanted += [(device, "on") for device in devices if on and device != stop]
        self._clients.scan(client, [self._make(device, [what])[0] for device, what in wanted])

    def play(self, step):
        self._record.steps.append((time.monotonic(), step))
        match step:
            case Ask(what, client, device, call):
                self._ask(client, device, [what], call)
            case Pipeline(targets, then, client, device):
                self._ask(client, device, ["target"] * targets + [then])
            case Scan(client, stop, on):
                self._scan(client, stop, on)
            case Read(client, device):
                self._ask(client, device, ["read"])
            case GiveUp(client, listening):
                self._clients.give_up(client, listening)
            case SwitchUnit(device):
                self._clients.switch_unit(device, self._family(device))
            case Reload():
                self._clients.reload()
            case Pause(seconds):
                self.await_resumption()
                self._clients.process.send_signal(signal.SIGSTOP)
                self._pause = threading.Timer(seconds, self._clients.process.send_signal,
                                              [signal.SIGCONT])
                self._pause.start()
            case Wait(seconds):
                time.sleep(seconds)
            case _:
                self._line.play(step)

    def await_resumption(self):
        if self._pause:
            self._pause.join()

    def _wait_for(self, condition, seconds, every=0.04):
        """Whatever has not happened in that time is for the oracle to miss."""
        end = time.monotonic() + seconds
        while not condition() and time.monotonic() < end and self._clients.process.poll() is None:
            time.sleep(every)

    def _all_answered(self):
        return all(each.outcome or each.closed < time.monotonic() for each in self._record.requests)

    def _line_is_quiet(self, since):
        journal = self._record.journal
        journal += self._line.news()
        return time.monotonic() > max(since, journal[-1].latest) + 0.3

    def _takes_a_write(self, device):
        self.play(Ask("target", device=device))
        self._wait_for(self._all_answered, 60, every=0.01)
        return self._record.requests[-1].outcome == DONE

    def finish(self):
        """Lets all that is under way come to its end, and gives what is overdue time to show."""
        self.await_resumption()
        self._wait_for(self._all_answered, 2.6)
        self._line.play(Heal())
        self._wait_for(self._all_answered, 60)
        since = time.monotonic() + self._record.history.rig.watchdog
        self._wait_for(lambda: self._line_is_quiet(since) and not owed_stops(self._record), 12)
        for device in range(len(self._record.history.devices)):
            if is_in_its_place(self._record, device):
                self._wait_for(lambda: self._takes_a_write(device), 30, every=0.25)
                self._record.last_tries.append(self._record.requests[-1])
        self._record.journal += self._line.news()


def warns_of_watchdog(build, rig_file):
    with tempfile.NamedTemporaryFile("w", encoding="utf-8", prefix="sensorhal-") as file:
        print(rig_file, file=file, flush=True)
        return "watchdog" in subprocess.run([build.command, "check", "-c", file.name],
                                            capture_output=True, encoding="utf-8").stderr


def play(history, build):
    record, rig = Record(history), history.rig
    with ExitStack() as stack:
        line = stack.enter_context(closing((CanLine if rig.can else Line)(history)))
        record.watchdog_warning = rig.watchdog and warns_of_watchdog(build, line.rig_file())
        stalls = stack.enter_context(closing(StallMeter()))
        if rig.through == "library":
            clients = LibraryClients(build, line.rig_file())
        else:
            kind = ModbusClients if rig.through == "gateway" else CommandClients
            clients = kind(build, line.rig_file(), history)
        player = Player(record, line, clients)
        try:
            if not rig.cold:
                clients.await_devices(len(history.devices) + rig.neighbours)
            for step in history.steps:
                player.play(step)
            player.finish()
        except OSError as error:
            record.crash = f"a client met {error!r}\n"
        finally:
            player.await_resumption()
            record.stall = stalls.longest
            log = clients.close()
        record.intrusions = line.intrusions()
        if record.crash or clients.process.returncode != 0:
            record.crash += f"the exit status is {clients.process.returncode}:\n{log}"
    return record
