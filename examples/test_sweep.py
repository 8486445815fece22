"""Tests sweep.py without hardware, as you might test a stand of your own: pytest test_sweep.py"""

import csv
import io

import pytest

import sensorhal
from sweep import sweep


@pytest.fixture
def sim():
    with sensorhal.simulate("tec:2", "m330:0x40", fast=True) as sim:
        yield sim


@pytest.fixture
def stand(sim):
    with sensorhal.open_bus(sim.port, timeout=2) as bus:
        yield bus.open("mecom:2"), bus.open("msp:0x40")


def record(stand, *targets):
    output = io.StringIO()
    sweep(*stand, list(targets), output)
    return list(csv.DictReader(output.getvalue().splitlines()))


def test_the_pressure_is_recorded(sim, stand):
    sim.set("msp:0x40", "p1", 250)
    [row] = record(stand, 22.5)
    assert float(row["pressure"]) == pytest.approx(250)
    assert sim.changes("mecom:2") == ["3000:1=22.5", "2010:1=1", "2010:1=0"]


def test_a_sensor_fault_gives_no_number(sim, stand):
    sim.set("msp:0x40", "p1", 5000)
    [row] = record(stand, 22)
    assert (row["pressure"], row["quality"]) == ("", "bad")


def test_the_oven_is_switched_off_when_the_instrument_fails(sim, stand):
    sim.fault("refuse", "msp:0x40", code=0xF0)
    with pytest.raises(sensorhal.Error):
        record(stand, 22)
    assert sim.changes("mecom:2")[-1] == "2010:1=0"
