#!/usr/bin/env bats
# The LDD-130x, the LDD-112x and the RMM-1182. IDs and values are those of docs/families.md.

load common

# reads POINT=ID[:INSTANCE]...: on the frozen device at mecom:2, each point has that parameter.
reads() {
    local pair id instance
    for pair; do
        IFS=: read -r id instance <<<"${pair#*=}"
        point 0 get --json "${pair%=*}"
        json "row['value'] == 20000 + $id + (${instance:-1} - 1) / 4"
    done
}

# stopped TEXT: as `changed`, but for repeats and the emergency stops that the device refused.
stopped() {
    local changes
    changes=$(sim changes mecom:2 | sed 's/; /\n/g' | sed '/^ES refused$/d' | sort -u)
    echo "changes: $changes"
    [ "$changes" = "$1" ]
}

@test "an LDD-130x's points are its parameters" {
    sim_start ldd-130x:2,firmware=2.21,frozen=on
    reads board.temperature=1065 board.supply=1060 laser.current=1100 laser.voltage=1101 \
        laser.power=1600 laser.ramp_current=1402 laser.target=2102 laser.slope_limit=2113 \
        laser.current_limit=2122 sensor1.temperature=1200 sensor2.temperature=1200:2 \
        sensor1.resistance=1201 sensor2.resistance=1201:2
}

@test "an LDD-112x's points are its parameters" {
    sim_start ldd-112x:2,frozen=on
    reads board.temperature=1043 board.supply=1020 laser.current=1016 laser.voltage=1017 \
        laser.power=1061 laser.temperature=1015 laser.target=2001 laser.current_limit=3020
}

@test "an RMM's points are its parameters" {
    sim_start rmm:2,frozen=on
    reads hr1.resistance=3001 hr2.resistance=3001:2 hr1.voltage=3002 hr2.voltage=3002:2 \
        lr1.resistance=3501 lr2.resistance=3501:2 lr1.voltage=3502 lr2.voltage=3502:2 \
        conversion.result1=4000 conversion.result2=4000:2 conversion.result3=4000:3 \
        conversion.result4=4000:4
}

@test "a photodiode's amperes are shown as milliamperes" {
    sim_start ldd-112x:2,1060=0.00125 ldd-130x:3,1501=0.00125
    point 0 get --json laser.photodiode
    json '(row["value"], row["unit"], row["quality"]) == (1.25, "mA", "good")'
    AT=3 point 0 get --json laser.photodiode
    json '(row["value"], row["unit"], row["quality"]) == (1.25, "mA", "uncertain")'
    mecom 0 get photodiode_input
    prints "photodiode_input:1 0.00125 A"
}

@test "an RMM's results have no unit, and an unused input fails only when it is asked for" {
    sim_start rmm:2,3501=1000
    point 0 get
    prints "hr1.resistance 109.34046 Ω"
    prints "conversion.result1 23.808823"
    prints "conversion.result2 - bad"
    prints "lr1.resistance 1000 Ω uncertain"
    point 1 get hr2.resistance
    write_rig 'user.bath = measurement 0 param 4000:1 unit °C'
    expect 0 get -c rig.ini unit.user.bath
    [[ $output == *"23.808823 °C" ]]
}

@test "an RMM that lacks an inferred parameter lacks only its points" {
    sim_start rmm:2,without=3501,without=3502
    point 0 get
    [[ $output == *hr1.resistance* && $output != *lr1* ]]
}

@test "an LDD-130x in error has no temperature from beyond its measuring range" {
    sim_start ldd-130x:2,5042:2=180,5043:2=-55,1200:2=-55,error=108
    point 0 get
    prints "sensor1.temperature 25 °C"
    prints "sensor2.temperature - °C bad"
}

@test "an LDD-112x is set and switched, within its own limits and the rig file's" {
    sim_start ldd-112x:2
    point 0 set laser.target 1500mA
    point 0 set laser.current_limit 3
    point 0 set laser.enable on
    point 0 get laser.current board.state
    prints "laser.current 1.5 A"
    prints "board.state run"
    point 0 set laser.enable off
    point 1 set laser.target 16
    point 1 set laser.enable volatile
    write_rig 'laser.target.max = 2'
    for name in laser_target 2001 generator_high volatile_laser_target; do
        expect 1 mecom set -c rig.ini -d unit "$name" 2.5
        says "limits that are set for laser.target"
    done
    changed "2001:1=1.5; 3020:1=3; 2020:1=1; 2020:1=0"
}

@test "an LDD-112x, which saves by itself, is not sent what it holds" {
    sim_start ldd-112x:2,2001=1.5
    point 0 set laser.target 1.5
    nothing_changed
}

@test "an enable whose number has no known meaning reads as bad" {
    sim_start ldd-112x:2,2020=2 ldd-130x:3,2100=3
    point 1 get laser.enable
    AT=3 point 1 get laser.enable
}

@test "a newer LDD-112x whose enable may be renumbered can only be switched off" {
    sim_start ldd-112x:2,firmware=3.00,2020=1
    point 1 audit -o device.audit
    sim_stop
    sed -i 's/^\(2020 = INT32 rw 1 1 0\) 3/\1 4/' device.audit
    sim_start --from device.audit
    point 1 set laser.enable on
    says "not established"
    mecom 2 set laser_enable on
    point 0 set laser.enable off
    changed "2020:1=0"
}

@test "no name switches or sets an LDD-130x, on any firmware" {
    for firmware in 1.41 2.00 2.21 3.00; do
        sim_start "ldd-130x:2,firmware=$firmware"
        point 0 get --json laser.enable laser.target laser.current_limit
        json '{each["quality"] for each in rows} == {"uncertain"}'
        for write in "enable on" "enable off" "target 1" "current_limit 1"; do
            point 1 set "laser.${write% *}" "${write#* }"
            says "not established" "only by its ID"
        done
        for name in laser_enable laser_source laser_target laser_min_current gpio_function; do
            mecom 1 set "$name" 1
            says "only by its ID"
        done
        mecom 2 set 2100 on
        nothing_changed
        sim_stop
    done
}

@test "a rig file cannot offer an LDD-130x's target or enable to a PLC" {
    local rig=$BATS_TEST_TMPDIR/rig.ini

    printf '%s\n' "[bus b]" "port = /nonexistent" "[device l]" "bus = b" "address = mecom:2" \
        "unit = 1" "model = LDD-1303" "writable = laser.*, stop" >"$rig"
    run -0 "$SENSORHAL" check "$rig"
    [[ $output != *stop_holds* ]]
    run -0 "$SENSORHAL" map -c "$rig" --format csv
    [ "$(grep -a read-write <<<"$output" | cut -d, -f1 | xargs)" = "l.board.action l.laser.slope_limit" ]
    echo "writable = laser.enable" >>"$rig"
    run -2 --separate-stderr "$SENSORHAL" check "$rig"
    says "rig.ini:9" "laser.enable" "not established"
}

@test "what is not established is written by its ID, with a note and within the limits" {
    sim_start ldd-130x:2,firmware=2.21 ldd-112x:3
    mecom 0 set 2102 1.5
    says "not established"
    point 0 set laser.slope_limit 5
    write_rig 'laser.target.max = 2'
    expect 1 mecom set -c rig.ini -d unit 2102 2.5
    changed "2102:1=1.5; 2113:1=5"
    for name in laser_source pulse_source volatile_laser_enable gpio_function; do
        AT=3 mecom 1 set "$name" 1
    done
    AT=3 mecom 0 set 2000 2
    AT=3 changed "2000:1=2"
}

@test "no type is guessed for what is not established" {
    sim_start 'ldd-130x:2,without=?VM,without=?VL'
    mecom 1 set 2100 1
    says "neither ?VM nor ?VL"
    write_rig 'user.run = setpoint 0 param 2100:1'
    expect 1 set -c rig.ini unit.user.run 1
    nothing_changed
}

@test "a restore leaves an LDD-130x's laser as it is" {
    sim_start ldd-130x:2,firmware=2.21,2100=1,2101=1,2102=5,2113=7,2122=9,6100:1=3
    mecom 0 backup saved.txt
    says "misses settings"
    sim replace mecom:2 ldd-130x:2,firmware=2.21
    mecom 1 diff saved.txt
    [[ $output == *laser_target:1* ]]
    mecom 0 restore saved.txt --yes --with-link --with-calibration
    [[ $output == *"not established"* ]]
    changed "2113:1=7"
}

@test "a restore switches an LDD-112x off first, never on, and chooses no source" {
    sim_start ldd-112x:2,108=1,2001=1.5,2000=2,2010=3,3080:1=4
    mecom 0 backup off.txt
    for enable in 1 2 3; do
        sim set mecom:2 2020 "$enable"
        mecom 0 backup "$enable.txt"
    done
    for enable in 1 2 3; do
        sim replace mecom:2 ldd-112x:2,108=1
        mecom 0 restore "$enable.txt" --yes
        changed "2001:1=1.5"
    done
    sim replace mecom:2 ldd-112x:2,108=1,2020=1
    mecom 0 restore off.txt --yes
    changed "2020:1=0; 2001:1=1.5"
}

@test "a backup goes only to its own family, and an RMM gets back what was seen on one" {
    sim_start rmm:2,4012:2=1,3110=3 ldd-112x:3 ldd-130x:4 ldd:5
    mecom 0 backup rmm.txt
    AT=3 mecom 0 backup laser.txt
    for address in 2 4 5; do
        AT=$address mecom 1 restore laser.txt --yes --save
        says "another family"
    done
    nothing_changed
    sim replace mecom:2 rmm:2
    mecom 0 restore rmm.txt --yes --save
    changed "4012:2=1; SP"
}

@test "a stop clears the laser's own enable, whatever it holds, if ES is refused" {
    for value in 1 3; do
        sim_start "ldd-112x:2,2020=$value"
        point 0 "do" stop
        stopped "2020:1=0"
        sim_stop
    done
}

@test "a device that takes ES gets nothing else, and its error is not named" {
    for device in ldd-112x:2,2020=1 ldd-130x:2,2100=1,without=110 rmm:2,without=110; do
        sim_start "$device,emergency-stop=on"
        point 0 "do" stop
        changed ES
        point 0 info
        [[ $output == *"error 11: see the device's manual"* ]]
        sim_stop
    done
}

@test "a laser that never answers ES is switched off all the same" {
    expect_silence
    sim_start ldd-112x:2,2020=1
    sim fault ignore mecom:2 on=ES
    point 0 "do" stop
    [ "$(sim get mecom:2 2020)" = 0 ]
}

@test "an LDD-130x or an RMM without ES has nothing written by a stop, which says so" {
    for device in ldd-130x:2,2100=1 ldd-130x:2,firmware=2.21,2100=1 rmm:2; do
        sim_start "$device"
        point 1 "do" stop
        says "no emergency stop"
        stopped ""
        sim_stop
    done
}

@test "an LDD-112x that tells no type is known by its model" {
    sim_start ldd-112x:2,without=100,2020=1
    point 2 get laser.current
    write_rig 'model = LDD-1124'
    expect 0 get -c rig.ini unit.laser.current
    expect 0 "do" -c rig.ini -d unit stop
    stopped "2020:1=0"
}

@test "a device that cannot be verified gets the enable of the model that is expected" {
    for case in "ldd-112x:2,2020=1 LDD-1121 2020:1=0" "ldd-130x:2,2100=1 LDD-1303" \
        "rmm:2 RMM-1182"; do
        read -r device model change <<<"$case"
        sim_start "$device"
        sim fault lose mecom:2 'on=?IF'
        write_rig "model = $model"
        expect 3 "do" -c rig.ini -d unit stop
        stopped "$change"
        sim_stop
    done
}

@test "a TEC in an LDD-112x's place gets no write, though their types are alike" {
    sim_start tec:2
    write_rig 'model = LDD-1121'
    expect 3 "do" -c rig.ini -d unit stop
    expect 3 set -c rig.ini unit.laser.enable on
    nothing_changed
}

@test "an LDD-1321 that shares an LDD-112x's address is switched off too" {
    sim_start --paced ldd-112x:2,2020=1 ldd:2,serial=7,2100=1,delay=70ms
    write_rig 'model = LDD-1121'
    expect 3 "do" -c rig.ini -d unit stop
    sim changes all | grep -E '(^|; )mecom:2 2020:1=0(;|$)'
    sim changes all | grep -E '(^|; )mecom:2 2100:1=0(;|$)'
}

@test "a laser driver is given an address, which a later LDD-130x takes at its reset" {
    expect_silence
    sim_start ldd-112x:2 ldd-130x:3 ldd-130x:4,firmware=2.10
    mecom 0 address 12 --yes
    AT=3 mecom 0 address 13 --yes
    AT=4 mecom 0 address 14 --yes --save --reset
    AT=12 changed "3040:1=12"
    AT=13 changed "2051:1=13"
    AT=14 changed "2051:1=14; SP; RS"
}

@test "tuning and tables are refused before anything is written" {
    sim_start ldd-112x:2 ldd-130x:3 rmm:4
    for address in 2 3 4; do
        AT=$address mecom 2 tune
        says "no channel tec1"
        AT=$address mecom 1 table start
        says "no lookup tables"
    done
    nothing_changed
}

@test "the lasers agree with their tables, and the lists mark what is not established" {
    sim_start ldd-112x:2 ldd-130x:3 ldd-130x:4,firmware=2.01 ldd-130x:5,firmware=2.21
    for address in 2 3 4 5; do
        AT=$address point 0 audit
    done
    nothing_changed
    AT=5 mecom 0 list --json 2102
    json 'row["description"].endswith("(not established)")'
    expect 0 mecom list --family ldd112x --json laser_target
    json '2001 in [each["id"] for each in rows]'
    expect 0 mecom list --family rmm1182 result
}
