"""How Hypothesis makes the histories that are played on a CAN bus."""

from dataclasses import replace

from hypothesis import strategies as st

import strategies
from history import Ask, BootUp, BusOff, Cut, Fault, Master, Profile, Swap, Traffic, Twin
from strategies import CLIENT, SELDOM, one

KIND = one("tec", "tec", "ldd", "ldd-tec", "foreign")

THEMES = {name: kinds for name, kinds in strategies.THEMES.items() if name != "service"} | {
    "restarts": strategies.THEMES["restarts"] + " boot_up profile",
    "strangers": strategies.THEMES["strangers"] + " read bus_off",
    "harmless": strategies.THEMES["harmless"] + " noise reader traffic",
    "commands": strategies.THEMES["commands"] + " swap twin boot_up master",
    "twins": strategies.THEMES["twins"] + " twin reader",
    "silences": strategies.THEMES["silences"] + " quiet_swap stop",
    "anything": strategies.THEMES["anything"] + " master traffic boot_up bus_off cut profile",
    "masters": "write write write stop read wait master master reader fault traffic",
    "outages": "write stop stop stop wait wait cut cut cut bus_off swap heal",
    "profiles": "profile profile stop stop write wait wait fault restart",
}


def kinds_of_step(rig, device):
    # A raw MeCom command has no object.
    call = one("poller", "blocking") if rig.through == "library" else one("poller")
    when, count = one("before", "after", "often"), one(1, 3, 0)
    return strategies.kinds_of_step(rig, device) | {
        "restart": st.builds(Ask, one("reset", "save"), CLIENT, device, call),
        "fault": st.builds(Fault, one("lose", "ignore", "late"), device,
                           one("", "", "upload", "upload:1018", "download", "download",
                               "download:200B", "download:1010"), one(1, 2, 3, 6, 0)),
        "silence": st.builds(Fault, one("lose"), device, one("", "", "upload", "upload:1018"),
                             one(0)),
        "noise": st.one_of(st.builds(Fault, one("duplicate"), device, count=one(1, 0)),
                           st.builds(Fault, one("late"), device, one("", "download"))),
        "swap": st.builds(Swap, KIND, device, SELDOM, SELDOM),
        "quiet_swap": st.builds(Swap, KIND, device, quiet=one(True)),
        "twin": st.builds(Twin, KIND, device),
        "reader": st.builds(Master, one("same", "same", "identity"), device, when, count),
        "master": st.builds(Master, one("target", "on", "same"), device, when, count),
        "traffic": st.builds(Traffic),
        "boot_up": st.builds(BootUp, device),
        "bus_off": st.builds(BusOff),
        "cut": st.builds(Cut),
        "profile": st.builds(Profile, device),
    }


@st.composite
def can_histories(draw, throughs):
    theme = draw(one(*THEMES))
    rig = replace(draw(strategies.rigs(theme, strategies.THEME_THROUGHS.get(theme, throughs))),
                  any_address=False, can=draw(one("lawicel", "canable")),
                  holds=theme == "outages" or draw(st.booleans()))
    on_line = [replace(draw(strategies.devices(theme)), save_waits=draw(st.booleans()))
               for _ in range(2 if theme == "scans" else draw(one(1, 2)))]
    if theme == "profiles":
        on_line[0] = replace(on_line[0], kind="tec")
    steps = kinds_of_step(rig, one(0, 0, len(on_line) - 1))
    return strategies.draw_steps(draw, rig, on_line, THEMES[theme], steps)
