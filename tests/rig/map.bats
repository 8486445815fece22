#!/usr/bin/env bats
# sensorhal map
# shellcheck disable=SC2154 # bats sets $stderr

bats_require_minimum_version 1.5.0
load rig
load ../support/sim

setup() {
    cd "$BATS_TEST_TMPDIR" || return
}

teardown() {
    sim_stop
}

has_line() {
    grep -qxF -- "$1" <<<"$output"
}

@test "the CSV has each kind of tag at its address" {
    write_rig 'writable = tec1.target, tec1.enable, stop' 'tec1.target.min = -5' \
        'tec1.target.max = 60' 'user.window = setpoint 1 param 4040:1 unit K'
    run -0 "$SENSORHAL" map -c rig.ini --format csv
    [ "${lines[0]}" = name,unit_id,address,reference,type,word_order,unit,access,min,max,values ]
    has_line 'oven.tec1.temperature,7,100,40101,float32,big,°C,read,,,'
    has_line 'oven.tec1.temperature.quality,7,132,40133,uint16,,,read,,,'
    has_line 'oven.tec1.stable,7,108,40109,float32,big,,read,,,0=inactive 1=settling 2=stable'
    has_line 'oven.tec1.data.age,7,148,40149,uint32,big,ms,read,,,'
    has_line 'oven.tec1.target,7,150,40151,float32,big,°C,read-write,-5,60,'
    has_line 'oven.tec1.target.quality,7,182,40183,uint16,,,read,,,'
    [[ $output == *'oven.tec1.enable.integer,7,198,40199,uint16,,,read-write,,,0=off 1=on '* ]]
    has_line 'oven.tec1.enable.coil,7,1,00002,coil,,,read-write,,,'
    has_line 'oven.board.action,7,99,40100,uint16,,,read-write,,,1=stop'
    has_line 'oven.user.window,7,952,40953,float32,big,K,read,,,'
    has_line 'oven.link,7,1004,41005,uint16,,,read,,,0=waiting 1=online 2=offline 3=mismatch'
    has_line 'gateway.heartbeat,255,2,40003,uint16,,,read,,,'
    [[ $output != *,998,* ]]
    run -0 "$SENSORHAL" map -c "$TOP_SRCDIR/examples/rig.ini"
    [[ $output != *inlet.p1.action* ]]
}

@test "JSON follows the rig's units, word order and choice of points" {
    write_rig 'points = tec1.temperature' 'writable = tec1.kp' 'tec1.temperature.unit = K' \
        '[gateway]' 'word_order = little'
    run -0 "$SENSORHAL" map -c rig.ini --json
    json_holds 'rows[0] == {"name": "oven.tec1.temperature", "unit_id": 7, "address": 100,
        "reference": "40101", "type": "float32", "word_order": "little", "unit": "K",
        "access": "read", "min": None, "max": None, "values": None}'
    json_holds '[(r["name"], r["access"]) for r in rows if r["type"] == "float32"] ==
        [("oven.tec1.temperature", "read"), ("oven.tec1.kp", "write")]'
}

@test "no two tags of the example share a name or a place" {
    run -0 "$SENSORHAL" map -c "$TOP_SRCDIR/examples/rig.ini" --json
    json_holds 'len(rows) == len({r["name"] for r in rows}) > 100'
    json_holds 'len(rows) == len({(r["unit_id"], r["reference"]) for r in rows})'
}

@test "the table is the default" {
    write_rig
    run -0 "$SENSORHAL" map -c rig.ini
    [[ ${lines[0]} =~ ^NAME\ +UNIT\ ID\ +ADDRESS\ +REFERENCE ]]
    [[ $output =~ oven.tec1.temperature\ +7\ +100\ +40101\ +float32\ +big\ +°C\ +read ]]
}

@test "a name stays text in a spreadsheet and in Markdown" {
    NAME='=SUM(1,"2")' write_rig
    run -0 "$SENSORHAL" map -c rig.ini --format csv
    has_line "\"'=SUM(1,\"\"2\"\").tec1.temperature\",7,100,40101,float32,big,°C,read,,,"

    NAME='<b>|*x' write_rig
    run -0 "$SENSORHAL" map -c rig.ini --format markdown
    [ "${lines[1]}" = '|---|--:|--:|---|---|---|---|---|--:|--:|---|' ]
    [[ $output == *'| &lt;b&gt;\|\*x.tec1.sink_temperature | 7 | 102 | 40103 |'* ]]
}

@test "a device without a model is asked, and not changed" {
    sim_start ldd:1
    printf '[bus b]\nport = %s\n[device d]\nbus = b\naddress = mecom:1\nunit = 1\n' "$PORT" >rig.ini
    run -0 "$SENSORHAL" map -c rig.ini --format csv
    has_line 'd.laser.current,1,500,40501,float32,big,A,read,,,'
    [[ $output != *tec1* ]]
    [ "$(sim count mecom:1 changes)" = 0 ]
}

@test "if it cannot be asked, there is no partial list" {
    write_rig '[device other]' 'bus = rack' 'address = mecom:3' 'unit = 8'
    run -3 --separate-stderr "$SENSORHAL" map -c rig.ini --format csv
    [ -z "$output" ]
    [[ $stderr == *'"model" line in [device other]'* ]]
}

@test "wrong usage and a rig without units give status 2" {
    write_rig
    run -2 "$SENSORHAL" map -c rig.ini --format xml
    run -2 "$SENSORHAL" map -c rig.ini --format csv --json
    run -2 "$SENSORHAL" map
    sed -i '/^unit/d' rig.ini
    run -2 "$SENSORHAL" map -c rig.ini
    [[ $output == *'"unit = 1"'* ]]
}
