#!/usr/bin/env bats
# The msp commands that leave the calibration alone, and info and get on Meriam's instruments.
# shellcheck disable=SC2154 # bats sets stderr.

load common

@test "info shows identity, sensors and the present error" {
    sim_start m1500:0x28,sensors=2,p2.status=0x14,stack-serial=S-77
    expect 0 info -p "$PORT" -a msp:0x28.0xf0.0x40
    prints "stack_serial S-77"
    prints "network_address 0x28"
    prints "p2.range 0 to 100 PSI"
    prints "error p2: the calibration has expired"
    sim set msp:0x28.0xf0.0x40 boot on
    expect 0 info -p "$PORT" -a msp:0x28.0xf0.0x40 --json
    json '"boot code" in row["error"] and row["details"]["running"] == "0 (boot code)"'
    expect 1 msp measure -p "$PORT" -a msp:0x28
    says "COMM-SERIAL" "measures nothing"
    nothing_changed
}

@test "get reads a communication module's temperature by the guide's own request" {
    sim_start m1500:0x28,comm=0x2a
    sim set msp:0x28 thermometer on
    sim set msp:0x28 temperature 32.1245766
    expect 0 get -p "$PORT" -a msp:0x28.0xf0.0x2a --trace
    prints "board.temperature 32.12 °C"
    says "> 80 01 00 03 28 04 80 00 00 00 D5 21 03 80 80 28 F0 2A"
    [[ $stderr != *"> 80 01 00 03 28 04 82"* ]]
    expect 0 audit -p "$PORT" -a msp:0x28 -o bridge.audit
    nothing_changed
    sim_stop
    sim_start --from bridge.audit
    expect 0 get -p "$PORT" -a msp:0x28 board.temperature
    prints "board.temperature 32.12 °C"
}

@test "get follows the instrument's digits in any unit, and leaves its setting alone" {
    sim_start m330:0x40,p1=100,p1.unit=1
    expect 0 get -p "$PORT" -a msp:0x40 p1.pressure
    prints "p1.pressure 100.000 kPa"
    expect 0 get -p "$PORT" -a msp:0x40 p1.pressure --unit inW20C
    prints "p1.pressure 402.18 inW20C"
    sim set msp:0x40 p1.unit 32
    expect 0 get -p "$PORT" -a msp:0x40 p1.pressure --unit psi
    prints "p1.pressure 14.504 psi"
    nothing_changed
}

@test "measure has the four modes" {
    start_m330 p1=100
    sim set msp:0x40 p1 200.1234
    msp 0 measure
    prints "board 28.00 °C 28.0 28.00 28.00 good"
    prints "p1 200.123 kPa 200.12 100.000 200.123 good"
    msp 0 measure p1 --mode plain
    prints "CHANNEL VALUE ACCURATE QUALITY"
    msp 0 measure p1 --mode scaled --json
    json '(row["channel"], row["min"], row["scaled"], row["accuracy_decimals"]) == ("p1", 100, 32788, 2)'
    changed ""
    msp 0 measure p1 --mode reset-peaks
    changed "peaks p1"
}

@test "digits left of the point are shown in scientific notation" {
    start_m330 p1=123.456,p1.unit=23,p1.range=2000
    msp 0 measure p1 --mode plain
    prints "p1 1.2346e+05 Pa 1.235e+05 good"
}

@test "measure says why a reading is not good" {
    start_m330 p1=420
    msp 0 measure p1 --mode plain
    prints "p1 420.000 kPa 420.00 uncertain: the reading is a little over range"
    sim set msp:0x40 p1 600
    msp 1 measure p1 --json
    json '(row["value"], row["max"], row["quality"], row["status"]) == (None, None, "bad", 0x21)'
    msp 2 measure p2
    says 'no channel "p2"'
    msp 2 measure p1 p1
    sim fault short on=measure skip=4
    msp 3 measure p1
    [ -z "$output" ]
}

@test "units lists, and unit gets and sets" {
    start_m330
    msp 0 units p1 --json
    json 'len(rows) == 34 and [r["unit"] for r in rows if r["selected"]] == ["kPa"]'
    msp 0 units board
    prints "board 1 °C 1 3 1 2 selected"
    msp 0 unit
    prints "p1 kPa"
    msp 2 unit board psi
    says "it has °F, °C, K, °R"
    changed ""
    msp 0 unit board kelvin --json
    json '(row["unit"], row["index"]) == ("K", 2)'
    changed "set-unit temperature 2"
}

@test "a rig's channel goes by its whole name, and another family is turned away" {
    start_rig
    expect 0 msp measure -c rig.ini inlet.p2 --json
    json '(row["device"], row["channel"]) == ("inlet", "p2")'
    expect 0 msp unit -c rig.ini -d inlet p1
    prints "p1 PSI"
    expect 1 msp zero -c rig.ini -d oven tec1 --yes
    says "needs a Meriam instrument"
    nothing_changed
}

@test "reset waits for the module, or suppresses the response" {
    start_m330 restart-time=0
    msp 0 reset
    prints "msp:0x40: reset done"
    msp 0 reset --no-answer --trace
    prints "msp:0x40: reset sent"
    says "> 80 00 00 03 40 00 00 00 80 00"
    sim fault lose on=reset
    TIMEOUT=300ms msp 3 reset
    says "outcome is unknown"
    changed "reset; reset; reset"
}

@test "raw asks before what may be a change" {
    start_m330 temperature=32.1245766
    msp 0 raw 04 0x80 0
    prints "00 01 02 00 91 7F 00 42"
    msp 2 raw 04 100 00
    msp 2 raw 04 11 00
    says "may change" "--yes"
    changed ""
    msp 0 raw 03 11 00 1b --no-answer --yes --json
    json 'row["data"] is None'
    msp 1 raw 07 00 00 --yes
    says "no such command"
    changed "set-unit p1 27"
}
