#!/usr/bin/env bats
# What worked with release 0.1.0's generic driver still does on the families that have gained one.

load ../cli/common

# Its "probe" wrote these models. It took the prefix from the answer to "?IF", or else had MECOM.
start() {
    sim_start ldd-130x:2 ldd-112x:3 rmm:4 ldd-112x:5,identity=LDD,model=1124
    cat >rig.ini <<END
[bus line1]
port = $PORT
timeout = 10s
[device ldd-1303]
bus = line1
address = mecom:2
unit = 1
model = LDD-1303
serial = 1002
user.target = setpoint 0 param 2102:1 unit A
user.run = setpoint 1 param 2100:1
writable = user.*, stop, reset, save
[device ldd-1121]
bus = line1
address = mecom:3
unit = 2
model = LDD-1121
serial = 1003
points = board.state, user.*
user.current = measurement 0 param 1016:1 unit A
user.run = setpoint 1 param 2020:1
[device any]
bus = line1
address = mecom:4
unit = 3
user.ohms = measurement 0 param 3001:1
[device nameless]
bus = line1
address = mecom:5
unit = 4
model = MECOM-1124
END
}

@test "a rig file is valid without a warning, and reaches its devices" {
    start
    expect 0 check -c rig.ini
    prints "rig.ini is valid."
    [ -z "$stderr" ]
    expect 0 get -c rig.ini
    for name in ldd-1303 ldd-1121 any nameless; do
        prints "$name.board.state ready"
        prints "$name.board.error 0"
    done
    prints "any.user.ohms 109.34046"
    nothing_changed
}

@test "tags keep their addresses" {
    start
    expect 0 map -c rig.ini --format csv
    for tag in ldd-1303.board.state,1,4,40005,float32,big,,read \
        ldd-1303.board.error,1,6,40007,float32,big,,read \
        ldd-1303.board.error.quality,1,35,40036,uint16,,,read \
        ldd-1303.user.target,1,950,40951,float32,big,A,read-write \
        ldd-1121.user.current,2,900,40901,float32,big,A,read \
        any.board.state,3,4,40005,float32,big,,read; do
        grep -F "$tag," <<<"$output"
    done
}

@test "user points are written" {
    start
    expect 0 set -c rig.ini ldd-1303.user.target 1.5
    expect 0 set -c rig.ini ldd-1303.user.run 2
    expect 0 set -c rig.ini ldd-1121.user.run 3
    [ "$(sim changes all)" = "mecom:2 2102:1=1.5; mecom:2 2100:1=2; mecom:3 2020:1=3" ]
}

@test "any parameter is read and written by its ID, with ?VM or only ?VL" {
    for lack in '' ',without=?VM,without=?VX'; do
        sim_start "ldd-130x:2$lack" "ldd-112x:3$lack" "rmm:4$lack"
        for case in "2 2102 1.5" "2 2100 1" "2 2101 1" "2 2052 5" "3 2000 2" "3 2020 2" "3 3051 5" \
            "3 50002 1" "4 3110 2" "4 4012 1"; do
            read -r address id value <<<"$case"
            expect 0 mecom set -p "$PORT" -a "mecom:$address" --answer-timeout 10s "$id" "$value"
            expect 0 mecom get -p "$PORT" -a "mecom:$address" --answer-timeout 10s "$id" --json
            json "(row['id'], row['instance'], row['value']) == ($id, 1, $value) and
                  list(row) == 'device parameter id instance type value unit text'.split()"
        done
        sim_stop
    done
}

@test "an address is written by its ID without a question" {
    sim_start ldd-130x:2 ldd-112x:3 rmm:4
    expect 0 mecom set -p "$PORT" -a mecom:2 2051 12
    expect 0 mecom set -p "$PORT" -a mecom:3 3040 13
    expect 0 mecom set -p "$PORT" -a mecom:4 2051 14
    [ "$(sim devices)" = "mecom:12 mecom:13 mecom:14" ]
}

@test "save and reset are as they were" {
    start
    for name in ldd-1303 ldd-1121 any; do
        expect 0 "do" -c rig.ini -d "$name" save
        expect 0 "do" -c rig.ini -d "$name" reset
    done
    [ "$(sim changes all)" = \
        "mecom:2 SP; mecom:2 RS; mecom:3 SP; mecom:3 RS; mecom:4 SP; mecom:4 RS" ]
}
