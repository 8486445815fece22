#!/usr/bin/env bats
# Each mistake gets its cause, its exit status, and sends nothing that changes a device.

load common

@test "an unknown point" {
    start_rig
    expect 2 set -c rig.ini oven.tec1.traget 30
    says tec1.traget tec1.target
    expect 2 get -p "$PORT" -a mecom:2 tec1.target tec1.temprature
    says tec1.temperature
    [ -z "$output" ]
    expect 2 get -p "$PORT" -a mecom:2 'tec3.*'
    says tec3
    expect 2 set -p "$PORT" -a mecom:3 tec1.enable on
    expect 2 set -p "$PORT" -a mecom:2 'tec1.*' 1
    expect 2 get -p "$PORT" -a mecom:2 ""
    nothing_changed
}

@test "an unknown device, or none" {
    start_rig
    expect 2 set -c rig.ini ovn.tec1.target 30
    says ovn oven
    expect 2 set -c rig.ini tec1.target 30
    says "starts with its device's"
    expect 2 set -c rig.ini oven 30
    says '"oven" is no point'
    expect 2 set -c rig.ini -d diode oven.tec1.target 30
    expect 2 set -p "$PORT" -a mecom:300 tec1.target 30
    says mecom:300
    nothing_changed
}

@test "several devices and no address" {
    sim_start tec:2 m330:0x40
    expect 2 set -p "$PORT" tec1.target 30
    says mecom:2 msp:0x40
    nothing_changed
}

@test "a value that is out of range" {
    start_rig
    expect 1 set -p "$PORT" -a mecom:2 tec1.target 5000
    says tec1.target 5000
    expect 1 set -c rig.ini oven.tec1.target 60.5
    says 60.5 "60 "
    expect 1 set -c rig.ini diode.laser.target 150
    expect 1 set -c rig.ini oven.tec1.enable 0.5
    nothing_changed
}

@test "a value that is not a number, or has a unit of the wrong kind" {
    local value
    sim_start tec:2
    for value in warm "" nan inf -inf 1e999 25,5 25x 0x19 "2 5" 150mA; do
        expect 2 set -p "$PORT" -a mecom:2 tec1.target "$value"
        says "$value"
    done
    expect 2 set -p "$PORT" -a mecom:2 tec1.enable maybe
    says off on
    nothing_changed
}

@test "a measurement cannot be set" {
    sim_start tec:2
    expect 1 set -p "$PORT" -a mecom:2 tec1.temperature 30
    says tec1.temperature
    nothing_changed
}

@test "a mistake in the rig file, or no such file" {
    start_rig
    sed -i 's/target.max/target.mx/' rig.ini
    expect 2 set -c rig.ini oven.tec1.target 70
    says rig.ini:7
    expect 2 set -c missing.ini oven.tec1.target 70
    says missing.ini
    [ "$(sim count mecom:2 requests)" -eq 0 ]
}

@test "a missing port, and a file that is no port" {
    expect 3 set -p "$PWD/missing" -a mecom:2 tec1.target 30
    says "$PWD/missing"
    echo precious >file
    expect 3 set -p "$PWD/file" -a mecom:2 tec1.target 30
    [ "$(cat file)" = precious ]
}

@test "a port that another program has" {
    sim_start tec:2
    run -3 flock "$PORT" "$SENSORHAL" set -p "$PORT" -a mecom:2 tec1.target 30
    [[ $output =~ "$PORT: the port is in use by \"flock\" (process "[0-9]+\)$ ]]
    [ "$(sim count mecom:2 requests)" -eq 0 ]
}

@test "a stop that cannot be sent says that nothing was stopped" {
    sim_start tec:2
    run -3 flock "$PORT" "$SENSORHAL" "do" stop -p "$PORT" -a mecom:2
    [[ $output == *"in use"*"nothing was stopped" ]]
    printf '[bus b]\nport = %s\n[device oven]\nbus = b\naddress = mecom:2\n' "$PORT" >"$BATS_TEST_TMPDIR/rig"
    run -3 flock "$PORT" "$SENSORHAL" "do" stop -c "$BATS_TEST_TMPDIR/rig"
    [[ $output == *"in use"*"nothing was stopped" ]]
    run -2 "$SENSORHAL" "do" stop ovne -c "$BATS_TEST_TMPDIR/rig"
    [[ $output == *"nothing was stopped" ]]
    sim mute mecom:2
    run -3 "$SENSORHAL" "do" stop -c "$BATS_TEST_TMPDIR/rig"
    [[ $output != *"nothing was stopped"* ]]
}

@test "a long search for the only device says at its start how to skip it" {
    sim_start tec:2 tec:5
    run -2 "$SENSORHAL" get -p "$PORT"
    [[ ${lines[0]} == *"no address was given"*"-a"* ]]
    [[ ${lines[1]} == *"several devices"* ]]
}

@test "a silent device" {
    sim_start tec:2
    expect 3 set -p "$PORT" -a mecom:9 tec1.target 30
    says "no answer" mecom:9 "sensorhal probe"
    nothing_changed
}

@test "another device than the rig file pins" {
    start_rig
    sim replace mecom:2 ldd-tec:2
    expect 3 set -c rig.ini oven.tec1.target 30
    says TEC-1122 LDD-1321
    nothing_changed
}
