#!/usr/bin/env bats
# set and do. The simulator's list of changes shows what was sent.

load common

@test "set takes numbers, units and names" {
    start_rig
    expect 0 set -c rig.ini oven.tec1.target 303.15K
    prints "oven.tec1.target 30 °C"
    expect 0 set -c rig.ini oven.tec2.enable on
    prints "oven.tec2.enable on"
    expect 0 set -c rig.ini -d diode laser.target 150mA --json
    json '(row["device"], row["value"], row["unit"]) == ("diode", 0.15, "A")'
    [ "$(sim changes all)" = "mecom:2 3000:1=30; mecom:2 2010:2=1; mecom:3 2102:1=0.15" ]
}

@test "set shows what the device holds, not what was asked" {
    sim_start tec:2,rounding=on
    expect 0 set -p "$PORT" -a mecom:2 tec1.target 1
    [[ $output == *" 0.9997"* ]]
}

@test "a write whose answer is lost has an unknown outcome" {
    sim_start tec:2
    sim fault lose on=VS
    expect 3 set -p "$PORT" -a mecom:2 tec1.target 30
    says unknown
    [ -z "$output" ]
}

@test "a refusal by the device fails" {
    sim_start tec:2
    sim fault refuse on=VS code=7
    expect 1 set -p "$PORT" -a mecom:2 tec1.target 30
    [ -z "$output" ]
}

@test "do finds the only channel that has the action" {
    start_rig
    expect 0 "do" -c rig.ini save oven --json
    [ "$output" = '{"device":"oven","channel":"board","action":"save"}' ]
    expect 2 "do" -c rig.ini reset-peaks inlet
    says "p1, p2"
    expect 0 "do" -c rig.ini reset-peaks inlet.p2
    prints "inlet: reset-peaks p2 done"
    [ "$(sim changes all)" = "mecom:2 SP; msp:0x40 peaks p2" ]
}

@test "no action but stop goes to a whole rig, or to a channel that lacks it" {
    start_rig
    expect 2 "do" -c rig.ini reset
    says "oven, diode, inlet"
    expect 1 "do" -c rig.ini reset oven.tec1
    says "an action of board"
    expect 1 "do" -c rig.ini zero oven --yes
    says "no action zero"
    expect 1 "do" -p "$PORT" -a msp:0x40 stop
    says "no action stop"
    expect 2 "do" -c rig.ini halt
    says "stop, reset, save, zero, reset-peaks"
    expect 2 "do" -c rig.ini stop ""
    nothing_changed
}

@test "zero needs --yes without a terminal" {
    sim_start m330:0x40,p1=1
    expect 2 "do" -p "$PORT" -a msp:0x40 zero p1
    says calibration --yes
    nothing_changed
    expect 0 "do" -p "$PORT" -a msp:0x40 zero --yes
    [ "$(sim changes msp:0x40)" = "zero p1" ]
}

@test "stop goes to every device that has an output" {
    start_rig
    sim set mecom:3 2100 1
    expect 0 "do" stop -c rig.ini
    [ "$output" = $'oven: stop done\ndiode: stop done' ]
    [ "$(sim changes mecom:2)" = ES ]
    [ "$(sim get mecom:3 2100)" -eq 0 ]
    [ -z "$(sim changes msp:0x40)" ]
}

@test "stop reaches a device whose answers are lost, and carries on past a missing port" {
    start_rig
    printf '[bus gone]\nport = %s\n[device lost]\nbus = gone\naddress = mecom:1\n' "$PWD/gone" |
        cat - rig.ini >more.ini
    sim fault lose mecom:2
    expect 3 "do" stop -c more.ini
    [ "$output" = "diode: stop done" ]
    says "$PWD/gone" mecom:2
    [[ $(sim changes mecom:2) == ES* ]]
}

@test "of two devices at one address neither is set, but both are switched off and stopped" {
    sim_start --paced tec:2,serial=111,2010:1=1 tec:2,serial=222,2010:1=1,delay=40ms
    local twins=(-p "$PORT" -a mecom:2 --answer-timeout 500ms)
    expect 3 set "${twins[@]}" tec1.target 30
    says "two devices answer at this address"
    nothing_changed
    expect 3 set "${twins[@]}" tec1.enable off
    [ "$(sim get mecom:2 2010:1)" = "0; 0" ]
    expect 3 "do" "${twins[@]}" stop
    [ "$(sim get mecom:2 104)" = "3; 3" ]
}

@test "stop with a port reaches a device whose answers are lost" {
    sim_start tec:2
    sim fault lose
    expect 3 "do" -p "$PORT" -a mecom:2 stop
    says "sent all the same"
    [ "$(sim get mecom:2 104)" = 3 ]
}
