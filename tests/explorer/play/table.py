"""The table of a history's rig, and the requests that write to it."""

import struct

from families import ACTIONS, ADD_ON, ENABLE, FAMILIES, TARGET
from gateway import floats_pdu, read_pdu, table, words_pdu

UNIT = 100
SCALE = 4096  # Every target of a history is a whole number of these steps.
PAIR_NAMES = {"tec1": ("kp", "ti"), "laser": ("slope_limit", "current_limit")}

# From 0, each device has a target and an action, and then each has an enable. Behind that:
OTHERS, OTHERS_SIZE = 20, 10
QUALITY, ADD_ON_ENABLE, PAIR = 0, 1, 2


def section(devices):
    lines = []
    for index, each in enumerate(devices):
        channel = FAMILIES[each.kind].channel_name
        name, others = f"d{index}.{channel}", OTHERS + OTHERS_SIZE * index
        lines += [f"{3 * index} = {name}.target int32 x{SCALE}",
                  f"{3 * index + 2} = d{index}.board.action",
                  f"{3 * len(devices) + index} = {name}.enable uint16",
                  f"{others + QUALITY} = {name}.current.quality"]
        if each.kind == "ldd-tec":
            lines += [f"{others + ADD_ON_ENABLE} = d{index}.tec1.enable.coil"]
        lines += [f"{others + PAIR + 2 * place} = {name}.{point}"
                  for place, point in enumerate(PAIR_NAMES[channel])]
    return table("plc", UNIT, *lines)


def target_words(request):
    return struct.unpack(">2H", struct.pack(">i", round(request.values[TARGET] * SCALE)))


def pdu_of(request, device_count):
    others = OTHERS + OTHERS_SIZE * request.device
    if request.what == "read":
        return read_pdu(others + QUALITY, 1)
    if request.what in ACTIONS:
        return words_pdu(3 * request.device + 2, ACTIONS[request.what])
    if request.what == "target":
        return words_pdu(3 * request.device, *target_words(request))
    if request.what == "pair":
        return floats_pdu(others + PAIR, *request.values.values())
    is_add_on = request.family is ADD_ON
    return words_pdu(others + ADD_ON_ENABLE if is_add_on else 3 * device_count + request.device,
                     request.values[ENABLE])


def scan_pdu(requests):
    stopped = [each.device for each in requests if each.what == "stop"]
    words = [word for each in requests if each.what == "target"
             for word in (*target_words(each), int(each.device in stopped))]
    return words_pdu(0, *words, *[1 for each in requests if each.what == "on"])
