#!/usr/bin/env bats
# get and info.
# shellcheck disable=SC2154 # bats sets stderr.

load common

@test "get prints a table, and JSON with its fields in order" {
    sim_start tec:2,1000:1=25.648026
    expect 0 get -p "$PORT" tec1.temperature tec1.enable
    [ "${lines[0]}" = "tec1.temperature  25.648026 °C" ]
    [ "${lines[1]}" = "tec1.enable             off" ]
    TZ=EAST-9 expect 0 get -p "$PORT" -a mecom:2 tec1.temperature --json
    [[ $output == '{"device":"mecom:2","point":"tec1.temperature","value":25.648026,"unit":"°C","quality":"good","time":"'*'Z"}' ]]
    local time=${output##*'"time":"'}
    (($(date +%s) - $(date -d "${time%'"}'}" +%s) < 600))
    (($(date +%s) >= $(date -d "${time%'"}'}" +%s)))
}

@test "get lists everything, and an unset setpoint is no failure" {
    sim_start tec:2,52200:1=nan
    expect 0 get -p "$PORT" -a mecom:2
    prints "tec2.target 25 °C"
    prints "tec1.external_temperature - °C bad"
    nothing_changed
}

@test "a named point without a value is never a number, and fails" {
    sim_start m330:0x40,p1=5000
    expect 1 get -p "$PORT" -a msp:0x40 p1.pressure
    prints "p1.pressure - kPa bad"
    says "p1.pressure has no value"
    expect 1 get -p "$PORT" -a msp:0x40 p1.pressure --json
    json 'row["value"] is None and row["quality"] == "bad"'
}

@test "a listing fails for a main reading without a value, and not for a further sensor" {
    sim_start tec:2,1001:1=nan
    expect 0 get -p "$PORT" -a mecom:2 tec1
    prints "tec1.sink_temperature - °C bad"
    sim set mecom:2 1000:1 nan
    expect 1 get -p "$PORT" -a mecom:2 tec1
    says "tec1.temperature has no value"
}

@test "a stack's communication module is passed over" {
    sim_start m1500:0x28,p1=100
    cat >rig.ini <<END
[bus rack]
port = $PORT
[device link]
bus = rack
address = msp:0x28
[device inlet]
bus = rack
address = msp:0x28.0xf0.0x40
END
    expect 0 get -c rig.ini --json
    json '{r["device"] for r in rows} == {"inlet"}'
    expect 1 get -c rig.ini link
    says "no points"
    expect 1 "do" -c rig.ini stop
    says "no device of the rig has a stop"
    nothing_changed
}

@test "an uncertain value is shown and marked" {
    sim_start m330:0x40,p1=750
    expect 0 get -p "$PORT" -a msp:0x40 p1.pressure
    [[ $output == *" 750"*" kPa  uncertain" ]]
}

@test "the table has the instrument's digits, and JSON all of them" {
    sim_start m330:0x40,p1=123.456789
    expect 0 get -p "$PORT" -a msp:0x40 p1.pressure
    [[ $output =~ \ 123\.[0-9]{1,3}\ kPa$ ]]
    expect 0 get -p "$PORT" -a msp:0x40 p1.pressure --json
    json 'abs(row["value"] - 123.456789) < 2e-5'
}

@test "--unit converts the points of its kind, and no instrument is changed" {
    start_rig
    expect 0 get -c rig.ini oven.tec1.target inlet.p1.pressure oven.tec1.current -u K -u psi --json
    json '[r["unit"] for r in rows] == ["K", "psi", "A"] and rows[0]["value"] == 298.15
        and abs(rows[1]["value"] - 14.50377) < 1e-4'
    expect 2 get -c rig.ini oven.tec1.target --unit psi
    says "--unit psi fits none"
    nothing_changed
}

@test "a rig's names stand for a point, a channel or a device, each point once" {
    start_rig
    expect 0 get -c rig.ini inlet.p2.max 'inlet.p2.*' inlet.p1 --json
    json '[r["point"] for r in rows]
        == ["p2.max", "p2.pressure", "p2.min", "p1.pressure", "p1.min", "p1.max"]'
    expect 0 get -c rig.ini diode --json
    json '{r["device"] for r in rows} == {"diode"} and "laser.target" in [r["point"] for r in rows]'
    expect 0 get -c rig.ini -d oven tec1.target oven.tec2.target
    prints "tec1.target 25 °C"
    prints "tec2.target 25 °C"
}

@test "a silent device does not hide the others" {
    start_rig
    sim mute mecom:2
    sim mute mecom:3
    expect 3 get -c rig.ini
    prints "oven.tec1.temperature - °C offline"
    [[ $output =~ inlet.p1.pressure\ +100 ]]
    says mecom:2 mecom:3
}

@test "--trace shows the frames on standard error" {
    sim_start tec:2
    expect 0 get -p "$PORT" -a mecom:2 tec1.target --trace
    [[ $stderr =~ \>\ #02[0-9A-F]{4}\?IF && $stderr =~ \<\ !02 ]]
    [ "$output" = "tec1.target  25 °C" ]
}

@test "--answer-timeout waits for a slow device" {
    sim_start m330:0x40
    sim fault late count=1 delay=500ms
    expect 0 get -p "$PORT" -a msp:0x40 p1.pressure --answer-timeout 30s --trace
    [[ ${stderr_lines[0]} == *" > "* && ${stderr_lines[1]} == *" < "* ]]
    expect 2 get -p "$PORT" -a msp:0x40 --answer-timeout 100
}

@test "a locale with a decimal comma changes nothing" {
    localedef -i de_DE -f ISO-8859-1 ./de_DE 2>/dev/null || skip "no locale with a decimal comma"
    sim_start tec:2
    export LOCPATH=$PWD
    [ "$(env LC_ALL=de_DE printf %.1f 1)" = "1,0" ]
    LC_ALL=de_DE expect 0 set -p "$PORT" -a mecom:2 tec1.target 21.75
    prints "tec1.target 21.75 °C"
    LC_ALL=de_DE expect 0 log -p "$PORT" -a mecom:2 tec1.target -n 1
    [[ ${lines[1]} == *Z,21.75 ]]
    LC_ALL=de_DE expect 2 set -p "$PORT" -a mecom:2 tec1.target 22,5
    [ "$(sim changes mecom:2)" = "3000:1=21.75" ]
}

@test "info shows identity, channels, actions, and limits narrowed by the rig file" {
    start_rig
    expect 0 info -c rig.ini oven
    prints "model TEC-1122"
    prints "serial 1002"
    prints "error none"
    prints "board 0 stop, reset, save"
    prints "tec1.temperature measurement °C"
    [[ $output =~ tec1.target\ +setpoint\ +°C\ +-?[0-9]+\ to\ 60 ]]
    nothing_changed
}

@test "info tells the present error in words, and carries on past a silent device" {
    start_rig
    sim set mecom:2 error 11
    sim mute mecom:3
    expect 3 info -c rig.ini --json
    json '[r["device"] for r in rows] == ["oven", "inlet"] and len(row["error"]) > 10
        and {"channel": "p2", "number": 2, "actions": ["zero", "reset-peaks"]} in rows[1]["channels"]
        and [p["values"]["on"] for p in row["points"] if p["point"] == "tec1.enable"] == [1]'
}
