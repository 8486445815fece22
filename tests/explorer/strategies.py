"""How Hypothesis makes histories. In each list the first choice is the one that it shrinks to."""

from dataclasses import replace

from hypothesis import strategies as st

from history import (Ask, Device, Echo, Fault, GiveUp, Heal, History, Pause, Pipeline, PowerCycle,
                     Read, Reload, Rig, Scan, Swap, SwitchUnit, Twin, Wait)

STEPS_MAX = 10


def one(*choices):
    return st.sampled_from(choices)


CLIENT = one(0, 1, 2)
CALL = one("poller", "poller", "blocking", "mecom")
KIND = one("tec", "ldd", "ldd-tec")
SELDOM = one(False, False, False, True)
WRITE = one("target", "on", "off", "pair", "tec-off")

# With every kind of step in every history, most would drown in faults. So each has a theme: a few
# kinds, which then meet each other often. A kind that is named twice is twice as likely.
THEMES = {
    "restarts": "write stop stop restart restart wait wait reload power give_up fault",
    "queues": "write stop stop pipeline pipeline wait give_up unit restart",
    "delays": "write write stop pipeline wait wait pause give_up fault reload",
    "strangers": "write write stop stop wait wait swap swap fault power heal reload",
    "silences": "write stop stop wait swap swap silence silence",
    "twins": "write write stop read wait wait twin swap",
    "harmless": "write write write read wait unit noise",
    "watchdogs": "write wait wait reload fault",
    "scans": "scan scan scan write stop restart wait wait give_up reload pause fault swap",
    "service": "frame frame frame write stop stop restart wait wait give_up reload pause fault",
    "commands": "set set set stop stop restart read wait wait give_up reload pause fault",
    "anything": "write stop restart pipeline read give_up unit reload pause wait wait fault noise "
                "heal power swap twin scan",
}
THEME_THROUGHS = {"scans": ["gateway"], "service": ["gateway"], "commands": ["commands"]}
NOT_THROUGH = {"reload": "library"}
ONLY_THROUGH = {"scan": "gateway", "frame": "gateway", "unit": "library"}


def kinds_of_step(rig, device):
    """Returns a strategy for each kind of step, given one for a device's index."""
    call = CALL if rig.through == "library" else one("poller")
    return {
        "write": st.builds(Ask, WRITE, CLIENT, device, call),
        "stop": st.builds(Ask, one("stop"), CLIENT, device, call),
        "restart": st.builds(Ask, one("reset", "save"), CLIENT, device, call),
        "frame": st.builds(Ask, one("target", "on", "off", "reset", "save", "stop"), CLIENT, device,
                           one("service")),
        "set": st.builds(Ask, one("target", "on", "off"), CLIENT, device),
        "pipeline": st.builds(Pipeline, one(2, 8, 70, 130), one("on", "stop", "reset"), CLIENT,
                              device),
        "scan": st.builds(Scan, CLIENT, st.one_of(one(-1), device), SELDOM),
        "read": st.builds(Read, CLIENT, device),
        "give_up": st.builds(GiveUp, CLIENT, st.booleans()),
        "unit": st.builds(SwitchUnit, device),
        "reload": st.builds(Reload),
        "pause": st.builds(Pause, one(0.3, 2.3)),
        "wait": st.builds(Wait, one(0.01, 0.04, 0.12, 0.25, 0.7, 1.3)),
        "fault": st.builds(Fault, one("lose", "ignore", "late"), device,
                           one("", "", "?", "?", "VS", "ES", "RS", "SP"), one(1, 2, 3, 6, 0)),
        "silence": st.builds(Fault, one("lose"), device, one("", "", "?"), one(0)),
        "noise": st.one_of(st.builds(Echo),
                           st.builds(Fault, one("duplicate"), device, count=one(1, 0)),
                           st.builds(Fault, one("late"), device, one("", "VS"))),
        "heal": st.builds(Heal),
        "power": st.builds(PowerCycle, device),
        "swap": st.builds(Swap, KIND, device, SELDOM),
        "twin": st.builds(Twin, KIND, device),
    }


def rigs(theme, throughs):
    through = one(*throughs)
    if theme == "watchdogs":
        return st.builds(Rig, through, one(True), watchdog=one(True), neighbours=one(2, 6))
    return st.builds(Rig, through, st.booleans(), one(100, 100, 1200), SELDOM,
                     st.booleans() if theme == "twins" else one(False))


def devices(theme):
    twin = one("", "", "tec", "ldd") if theme == "twins" else one("")
    # A laser driver's stop has the most to do harm with.
    kind = one("ldd-tec", "ldd-tec", "ldd", "tec") if theme == "silences" else KIND
    return st.builds(Device, kind, st.booleans(), st.booleans(), SELDOM, twin)


@st.composite
def histories(draw, throughs):
    theme = draw(one(*THEMES))
    rig = draw(rigs(theme, THEME_THROUGHS.get(theme, throughs)))
    on_line = [draw(devices(theme))]
    if not rig.any_address and (theme == "scans" or draw(st.booleans())):
        on_line.append(draw(devices(theme)))

    steps = kinds_of_step(rig, one(0, 0, len(on_line) - 1))
    return draw_steps(draw, rig, on_line, THEMES[theme], steps, theme == "service")


def draw_steps(draw, rig, on_line, names, steps, service=False):
    """Returns the history, with those of the named kinds of step that the rig can play."""
    kinds = [kind for kind in names.split()
             if ONLY_THROUGH.get(kind, rig.through) == rig.through != NOT_THROUGH.get(kind)]
    step = one(*kinds).flatmap(steps.get)
    drawn = tuple(draw(st.lists(step, min_size=1, max_size=STEPS_MAX)))
    if rig.through == "gateway":
        rig = replace(rig, stop_holds=draw(st.booleans()), table=draw(st.booleans()),
                      service=service)
    return History(rig, tuple(on_line), drawn)
