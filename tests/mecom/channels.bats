#!/usr/bin/env bats
# Which of the channels that a TEC's firmware answers for are shown.
# shellcheck disable=SC2154 # bats sets output.

load common

# shows COUNT [OPTION...]: the device has tec1 up to that channel.
shows() {
    local count=$1
    shift
    if [ $# -gt 0 ]; then expect 0 info --json "$@"; else point 0 info --json; fi
    json "[c['number'] for c in row['channels']] == list(range($count + 1))"
}

@test "the model and the operating mode settle the channels" {
    local case
    sim_start tec:2
    for case in 1091,2040=0:1 1091,2040=3:1 1122,2040=0:2 1162,2040=0:1 1163,2040=0:1 1161,2040=0:2 \
        1166,2040=1:2 1167,2040=0:2 1162,2040=3:2 1167,2040=4:4; do
        sim replace mecom:2 "tec-new:2,model=${case%:*}"
        shows "${case#*:}"
    done
    nothing_changed
}

@test "a channel that is on or carries current is never hidden" {
    sim_start tec-new:2,2010:3=1
    shows 3
    sim replace mecom:2 tec-new:2,1020:2=-0.5
    shows 2
    sim replace mecom:2 tec-new:2,1020:2=0.004
    shows 1
    sim replace mecom:2 tec-old:2,2010:2=1
    shows 2
    write_rig 'channels = 1'
    shows 2 -c rig.ini
}

@test "a current in every spare channel counts only while an output runs" {
    sim_start tec-new:2,1020:2=1,1020:3=1,1020:4=1
    shows 1
    sim set mecom:2 2010:1 1
    shows 4
}

@test "channels in the rig file decides where the model does not" {
    sim_start tec-new:2
    write_rig 'channels = 2'
    shows 2 -c rig.ini
    sim replace mecom:2 tec-new:2,model=1167,2040=3
    write_rig 'channels = 3'
    shows 3 -c rig.ini
    sim replace mecom:2 tec-new:2,model=1091
    shows 1 -c rig.ini
    write_rig 'model = TEC-1091' 'channels = 2'
    expect 2 check -c rig.ini
    says "rig.ini:7" "TEC-1091 has no channel tec2"
    write_rig 'channels = 5'
    expect 2 check -c rig.ini
    says channels
}

@test "a rig file that names a hidden channel still loads, and keeps its tags" {
    sim_start tec-new:2
    write_rig 'model = TEC-1162' 'unit = 1' 'points = tec1.*, tec4.*' 'writable = tec4.target' \
        'tec4.target.max = 40'
    expect 0 check -c rig.ini
    expect 0 map -c rig.ini
    [[ $output == *unit.tec4.temperature* ]]
    expect 0 get -c rig.ini unit.tec1.temperature
    run "$SENSORHAL" get -c rig.ini unit.tec4.temperature
    [ "$status" -ne 0 ]
}
