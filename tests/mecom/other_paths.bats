#!/usr/bin/env bats
# What holds for a point also holds on the other ways to the same change.

load common

# rig DEVICE LINE...: starts the device at address 2, and describes it in rig.ini.
rig() {
    sim_start "$1"
    printf '%s\n' '[bus a]' "port = $PORT" 'timeout = 10s' '[device d]' 'bus = a' \
        'address = mecom:2' "${@:2}" >rig.ini
}

profile() {
    printf '%s\n' "${@:2}" 'Instruction;Field 1;Field 2' 'TABLE_INFO;START;1' "$1" \
        'TABLE_INFO;END;1' >profile.csv
}

@test "limits hold on a hidden channel" {
    rig tec-new:2,model=1162 'model = TEC-1162' 'tec2.target.max = 40' 'tec2.enable.max = 0'
    expect 1 mecom set -c rig.ini target_temperature:2 90
    says "limits that are set for tec2.target"
    expect 1 mecom set -c rig.ini tec_enable:2 on
    profile 'SIN_RAMP_TO;FROM_ACT;90'
    expect 1 mecom table -c rig.ini profile.csv --yes
    nothing_changed
}

@test "a cascade keeps to the limits of the channel that follows it" {
    rig tec-new:2,53133:2=90,53134:2=10 'tec1.target.max = 40'
    expect 1 mecom set -c rig.ini target_source:1 cascade2
    says "cascade_upper_limit is 90"
    nothing_changed
    expect 0 mecom set -c rig.ini cascade_upper_limit:2 35
    expect 0 mecom set -c rig.ini target_source:1 cascade2
    expect 1 mecom set -c rig.ini cascade_upper_limit:2 90
    expect 0 mecom set -c rig.ini cascade_upper_limit:1 90
}

@test "so do buttons, and a profile that sets what stands in for the target" {
    rig tec-new:2 'tec1.target.max = 40'
    expect 1 mecom set -c rig.ini button_max_target 200
    profile 'SET_FLOAT;6130;90'
    expect 1 mecom table -c rig.ini profile.csv --yes
    says "limits that are set for tec1.target"
    nothing_changed
}

@test "a user point on an enable that a pin holds is not called done" {
    rig ldd-new:2,6100:1=3,high-pins=1 'user.enable = setpoint 2 param 2100'
    expect 3 set -c rig.ini d.user.enable 0
    says "reads back as 1" "pin 1"
}

@test "where newer firmware has more values, a point keeps only off" {
    sim_start ldd-new:2
    expect 0 audit -p "$PORT" -a mecom:2 --output old.audit
    sed -E 's/^(103 = .*) 130/\1 140/; s/^(2100 = INT32 rw 1 1 0) 1/\1 3/' old.audit >new.audit
    SIM=newer sim_start --from=new.audit
    expect 1 set -p "$PORT" -a mecom:2 laser.enable on
    says "not established"
    expect 0 set -p "$PORT" -a mecom:2 laser.enable off
    expect 0 mecom set -p "$PORT" -a mecom:2 laser_enable off
    SIM=newer sim set mecom:2 2100 1
    expect 1 get -p "$PORT" -a mecom:2 laser.enable
}

@test "a profile whose comment names another scale is refused" {
    rig tec:2
    profile 'SIN_RAMP_TO;FROM_ACT;100' '# in Fahrenheit'
    expect 2 mecom table -c rig.ini profile.csv --yes
    says "profile.csv:1" "°C"
}

@test "uneven times are noticed under a heading in another language" {
    rig ldd-new:2
    printf '%s\n' 'Zeit,Current (A)' 0,0.1 1,0.2 50,0.3 >waveform.csv
    expect 2 mecom table -c rig.ini waveform.csv --yes
    nothing_changed
}
