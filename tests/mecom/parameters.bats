#!/usr/bin/env bats
# mecom list, get and set.

load common

@test "list searches names, descriptions and IDs without a device" {
    expect 0 mecom list --json 3000
    json '[(r["family"], r["parameter"], r["unit"]) for r in rows] == [
        ("tec", "target_temperature", "°C"), ("ldd112x", "current_kp", "%/A"),
        ("rmm1182", "hr_adc_count", "")]'
    expect 0 mecom list --family ldd1321 "anode supply"
    prints "ldd1321 2130 laser_supply_enable INT32 setting The anode supply: 0 off, 1 on"
    expect 1 mecom list ramp_rat3
    says "did you mean ramp_rate?"
    expect 2 mecom list --family ltc
    says "tec, ldd1321"
}

@test "list shows what a device's firmware has" {
    sim_start tec-old:2
    mecom 0 list --json tec_mode
    json '[r["values"] for r in rows] == [{"fixed": 0, "live": 1, "controlled": 2}]'
    mecom 1 list unique_id
}

@test "get reads by name, ID and instance, and changes nothing" {
    sim_start tec:2,1000:2=-12.5,6320=-1
    mecom 0 get object_temperature:2 1000:2 TEC_MODE 6320
    prints "object_temperature:2 -12.5 °C"
    prints "tec_mode:1 controlled (1)"
    prints "saturation_delay:1 -1 ms"
    mecom 0 get --json 1000:2
    json 'row == {"device": "mecom:2", "parameter": "object_temperature", "id": 1000, "instance": 2,
                  "type": "FLOAT32", "value": -12.5, "unit": "°C", "text": "-12.5"}'
    nothing_changed
}

@test "a name has its own ID on each family" {
    sim_start tec:2 ldd-tec:3
    mecom 0 set target_temperature 30
    AT=3 mecom 0 set target_temperature 30
    AT=3 mecom 0 set tec_enable on
    changed "3000:1=30"
    AT=3 changed "4000:1=30; 2000:1=1"
}

@test "a value's name has the number of the firmware" {
    sim_start tec-old:2
    mecom 0 set tec_mode controlled
    changed "2000:1=2"
    mecom 2 get startup_value
    says "came with 6.00"
}

@test "a wrong name is explained, and the others are still read" {
    sim_start tec:2
    mecom 2 get ramp_rtae kp 1234 kp:3 kp:0 70000
    says "did you mean ramp_rate?" "no such parameter" "no such instance" '"kp:0" is not' '"70000" is not'
    prints "kp:1 10 %/°C"
}

@test "a NaN is bad quality" {
    sim_start rmm:2,model=1183
    mecom 1 get --json 3001:2
    json 'row["value"] is None and row["parameter"] is None'
}

@test "all six types go there and back" {
    sim_start ldd:2,extras=on
    mecom 0 set 60000 0.30000000000000004
    prints "60000:1 0.30000000000000004"
    mecom 0 set --json 60001 -9007199254740993
    json 'row["value"] == -9007199254740993'
    mecom 0 set 60002 -1000
    mecom 0 set laser_target 150mA
    mecom 0 set --json 60010 "0 127 255"
    json 'row["value"] == [0, 127, 255]'
    mecom 0 set 60011 "Über 25 °C"
    prints "60011:1 Über 25 °C"
    [ "$(sim get mecom:2 60002)" = -1000 ]
    [ "$(sim get mecom:2 2102)" = 0.15 ]
}

@test "text goes over the wire as Latin-1, with its terminator" {
    sim_start tec:2
    mecom 0 set --trace display_text "Hello World"
    says VB17880100000000000C0148656C6C6F20576F726C6400
    mecom 0 set --trace display_text "°C"
    says VB17880100000000000301B04300
    mecom 2 set display_text "5 €"
    says "character 3" Latin-1
}

@test "a device's text cannot control the terminal" {
    sim_start tec:2
    sim set mecom:2 6024:1 'a\x1b[2J\x9bb'
    mecom 0 get display_text
    prints "display_text:1 a?[2J?b"
}

@test "a TEC takes 232 bytes, terminator included" {
    sim_start tec:2
    mecom 0 set display_text "$(printf 'x%.0s' {1..231})"
    mecom 1 set display_text "$(printf 'x%.0s' {1..232})"
    says "at most 231 characters"
    changed "VB 6024:1"
}

@test "a long array goes in pages, past a busy device" {
    sim_start ldd:2,extras=on,page=7
    sim fault busy on=VB skip=2 count=2
    mecom 0 set --json 60012 "$(seq -s ' ' -300 299)"
    json 'row["value"] == list(range(-300, 300))'
}

@test "a wrong value is not sent" {
    sim_start tec:2,extras=on
    mecom 1 set kp 10001
    says "takes 0 to 10000"
    mecom 1 set 60002 1.5
    says "whole numbers"
    mecom 1 set object_temperature 5
    says "only be read"
    mecom 2 set hr_conversion pt10
    says "ntc (0), pt100 (1), pt1000 (2), voltage (3)"
    mecom 2 set kp 1,5
    mecom 2 set kp nan
    mecom 1 set 60001 9223372036854775808
    nothing_changed
}

@test "the rig file's limits hold by ID, and for what stands in for a point" {
    sim_start ldd:2
    write_rig 'laser.target.unit = mA' 'laser.target.max = 200' 'laser.enable.max = 0'
    for words in "2102 0.3" "50001 0.3" "generator_high 0.3" "2100 hardware" "50000 on"; do
        # shellcheck disable=SC2086 # A name and a value.
        expect 1 mecom set -c rig.ini $words
        says "outside the limits"
    done
    nothing_changed
    expect 0 mecom set -c rig.ini 2102 0.2
}

@test "without such limits, a parameter may do more than its point" {
    sim_start ldd:2
    mecom 0 set laser_enable hardware
    changed "2100:1=3"
}

@test "the type comes from ?VL without ?VM, and from the table without either" {
    sim_start 'rmm:2,model=1183,without=?VM' 'ldd:3,without=?VM,without=?VL'
    mecom 0 get --json 3100
    json 'row["type"] == "INT32"'
    AT=3 mecom 0 set kp 2.5
    AT=3 mecom 0 get error_text
    AT=3 mecom 1 set stability_window 1
    says "neither ?VM nor ?VL"
    AT=3 changed "4010:1=2.5"
}

@test "a user point takes its type from the table too" {
    sim_start 'tec:2,without=?VM,without=?VL,4040=0.25'
    write_rig 'user.window = setpoint 0 param 4040:1'
    expect 0 get -c rig.ini --json unit.user.window
    json 'row["value"] == 0.25 and row["quality"] == "good"'
}

@test "the device decides a doubtful type" {
    sim_start ldd-tec:2,as-printed=on
    mecom 0 set --json stability_time 7
    json 'row["type"] == "INT32" and row["value"] == 7'
}

@test "a trigger or an unknown parameter is never sent twice" {
    expect_silence
    sim_start tec:2,extras=on
    sim fault lose on=VS
    mecom 3 set self_check_start 1
    says "outcome is unknown"
    mecom 3 set 60003 5
    changed "6051:1=1; 60003:1=5"
}

@test "another make is refused" {
    sim_start m330:0x40
    expect 1 mecom get -p "$PORT" -a msp:0x40 kp
    says "not a MeCom device"
}
