#!/usr/bin/env bats
# Tables, and units 0 and 255, in "check" and "map".
# shellcheck disable=SC2154 # bats sets $stderr

bats_require_minimum_version 1.5.0
load rig

setup() {
    cd "$BATS_TEST_TMPDIR" || return
}

@test "map lists a table's entries, alone or after the devices' tags" {
    write_rig 'writable = tec1.target, stop' 'tec1.target.max = 60' '[table plc]' 'unit = 100' \
        '3 = oven.tec1.target int16 x100' '4 = oven.tec1.target int32' '7 = oven.board.action' \
        '0 = oven.tec1.temperature' '2 = oven.tec1.temperature.quality' '10000 = oven.link'
    run -0 "$SENSORHAL" map -c rig.ini --format csv --table PLC
    [ "$output" = 'name,unit_id,address,reference,type,word_order,unit,access,min,max,values,scale
plc.oven.tec1.temperature,100,0,40001,float32,big,°C,read,,,,
plc.oven.tec1.temperature.quality,100,2,40003,uint16,,,read,,,,
plc.oven.tec1.target,100,3,40004,int16,,°C,read-write,-273,60,,100
plc.oven.tec1.target.4,100,4,40005,int32,big,°C,read-write,-273,60,,
plc.oven.board.action,100,7,40008,uint16,,,read-write,,,1=stop,
plc.oven.link,100,10000,410001,uint16,,,read,,,0=waiting 1=online 2=offline 3=mismatch,' ]
    run -0 "$SENSORHAL" map -c rig.ini --json
    json_holds 'rows[0]["unit_id"] == 7 and rows[-4]["scale"] == 100'
    json_holds 'len({row["name"] for row in rows}) == len(rows)'
    run -0 "$SENSORHAL" map -c rig.ini --table plc
    [[ ${lines[0]} == *SCALE && ${lines[3]} == *100 ]]
    run -2 --separate-stderr "$SENSORHAL" map -c rig.ini --table hmi
    [[ $stderr == *'no [table hmi]'* ]]
}

@test "check shows the tables, and counts a device in one as reachable" {
    write_rig '[device lid]' 'bus = rack' 'address = mecom:3' 'model = TEC-1091' \
        'writable = tec1.target' '[table plc]' 'unit = 0' '4 = lid.tec1.target'
    run -0 "$SENSORHAL" check -c rig.ini
    [[ $output =~ plc\ +0\ +1\ +4\ +5 && $output == *'is valid.' ]]
    run -0 "$SENSORHAL" check -c rig.ini --json
    json_holds 'rows[0]["tables"] == [dict(table="plc", unit_id=0, entries=1, first=4, last=5)]'
    json_holds 'rows[0]["devices"][1]["unit_id"] is None'
}

@test "check warns of unit 255, and of references in place of addresses" {
    write_rig '[table plc]' 'unit = 255' '40001 = oven.link'
    run -0 --separate-stderr "$SENSORHAL" check -c rig.ini
    [[ $stderr == *'rig.ini:9: unit: '*'0.1.0 looks for them only at 255'* ]]
    [[ $stderr == *'rig.ini:10: 40001: '*'write 0'* ]]
    run -0 "$SENSORHAL" map -c rig.ini --format csv
    [[ $output == *gateway.heartbeat,0,2,* ]]
}

@test "a device at unit 0 has a unit" {
    write_rig
    sed -i 's/unit = 7/unit = 0/' rig.ini
    run -0 "$SENSORHAL" check -c rig.ini --json
    json_holds 'rows[0]["devices"][0]["unit_id"] == 0 and not rows[0]["warnings"]'
    run -0 "$SENSORHAL" map -c rig.ini --format csv
    [[ $output == *oven.tec1.temperature,0,100,* && $output == *gateway.heartbeat,255,* ]]
}
