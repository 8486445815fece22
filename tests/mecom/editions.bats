#!/usr/bin/env bats
# Firmware that numbers its values in another way than the documents, or has more settings.
# shellcheck disable=SC2154 # bats sets output and stderr.

load common

# sources NAME=NUMBER...: each name goes to the device as that number, and reads back as itself.
sources() {
    local pair
    for pair; do
        point 0 set laser.source "${pair%=*}"
        prints "laser.source ${pair%=*}"
        [ "$(sim changes mecom:2 clear)" = "2101:1=${pair#*=}" ]
    done
}

@test "each source has its edition's number, whatever the version says" {
    sim_start ldd:2,edition=1.20,firmware=1.30
    sources target=0 volatile=1 analog=2 power=3
    point 1 set laser.source waveform
    sim replace mecom:2 "ldd:2,edition=1.30,firmware=1.11,without=2140,3200=0.1 0.2"
    sources target=0 analog=1 power=2 waveform=3 generator=4
    point 1 set laser.source volatile
    says "no such value"
    changed ""
}

@test "a number means the same on every edition" {
    sim_start ldd-new:2
    point 0 set laser.source 3
    changed "2101:1=2"
    point 0 get laser.source --json
    json 'row["value"] == 3'
}

@test "without ?VM and ?VL, two parameters' presence tells the edition" {
    sim_start 'ldd-new:2,without=?VM,without=?VL'
    sources power=2
}

@test "where the signs disagree, only what holds in every edition works" {
    local device
    for device in ldd-tec:2,without=50000 ldd-new:2,firmware=2.00; do
        sim_start "$device,2101=2"
        point 0 info --json
        json 'row["details"]["edition"] == "unknown" and "newer than our tables" in row["details"]["tables"]'
        point 1 get laser.source --json
        json 'row["quality"] == "bad"'
        point 1 set laser.source power
        says "not established"
        mecom 2 set laser_source analog
        says "not established"
        mecom 2 set gpio_function:1 pump
        changed ""
        point 0 set laser.source target
        point 0 set laser.target 0.1
        point 0 set laser.enable on
        point 0 set tec1.enable off
        changed "2101:1=0; 2102:1=0.1; 2100:1=1; 2000:1=0"
        sim_stop
    done
}

@test "a TEC whose version and mode disagree does not guess its mode" {
    sim_start tec:2,edition=4.10,firmware=6.00,2000=1
    point 1 get tec1.mode
    point 1 set tec1.mode controlled
    point 0 get tec1.temperature tec1.enable
    changed ""
}

@test "newer firmware is said to be so, and a list that has grown loses its names" {
    sim_start tec-new:2,firmware=6.40
    point 0 info
    [[ $output == *"firmware 6.40 is newer than our tables"* ]]
    mecom 0 backup new.txt
    says "may miss settings"
    mecom 0 diff new.txt
    says "may miss settings"
    mecom 0 set gpio_function:1 pump
    sim set mecom:2 edition 6.00
    sim forget mecom:2
    mecom 2 set gpio_function:1 run
    says "not established"
    mecom 0 restore new.txt --yes
    prints "gpio_function:1 0 none keep, left out: what this value means on this firmware is not established"
    changed ""
}

@test "a value without a name is not restored" {
    sim_start ldd-new:2,firmware=2.00,2101=2,6100:1=3,6101:1=1,2102=0.5
    mecom 0 backup backup.txt
    grep -q '^edition = unknown' backup.txt
    mecom 0 diff backup.txt
    sim set mecom:2 2101 0
    sim set mecom:2 6100:1 0
    sim set mecom:2 2102 0
    sim set mecom:2 6100:2 9
    mecom 0 restore backup.txt --yes
    changed "2102:1=0.5"
}

@test "restore writes no pin that can start an output, in any edition" {
    local case number
    for case in "ldd:4 22" "ldd-new:3 4 5 6 7 21 23 24" "tec:4 12 19 24" "tec-new:4 12 19 24 27"; do
        sim_start "${case%:*}:2"
        for number in ${case#*:}; do
            sim set mecom:2 6100:1 "$number"
            mecom 0 backup backup.txt --yes
            sim set mecom:2 6100:1 0
            mecom 0 restore backup.txt --yes --with-link
            [[ $output == *"keep: it could switch an output on"* ]]
        done
        changed ""
        sim_stop
    done
}

@test "a pin's function crosses editions by its name" {
    sim_start ldd:2,6100:1=11,6100:2=13,2101=3
    mecom 0 backup backup.txt
    sim replace mecom:2 ldd-new:2
    mecom 0 restore backup.txt --yes
    [[ $output == *"keep: it decides how the device is reached"* ]]
    changed "2101:1=2; 6100:1=15"
}

@test "TEC values that changed in 3.00 and 3.11 have no names before" {
    sim_start tec-old:2,firmware=2.70,108=1
    mecom 2 set thermal_model resistor
    mecom 2 set gpio_function:1 pump
    write_backup 2 TEC-1091 1 6.00 'edition = from-6.00' 'thermal_model = resistor' 'gpio_function = pump'
    mecom 0 restore backup.txt --yes
    changed ""
}

@test "a nameless number stays within the versions that share it" {
    sim_start tec-old:2,firmware=5.10,108=1
    write_backup 2 TEC-1091 1 4.10 'edition = before-6.00' 'object_source = 1' 'fan_source = 1'
    mecom 0 restore backup.txt --yes
    changed "6210:1=1"
}

# The first release wrote these names for the numbers 2, 11 and 13, and the 3 as it is.
write_first_release_backup() {
    write_backup 1 LDD-1321 1002 1.30 'laser_enable:1 = off' 'laser_source:1 = analog' \
        'laser_target:1 = 0.5' 'gpio_function:1 = pump' 'gpio_function:2 = address_1' \
        'gpio_function:3 = 3' 'gpio_function:4 = ok'
}

@test "format 1 restores the same numbers to the same device and firmware" {
    sim_start ldd-new:2
    write_first_release_backup
    mecom 0 restore backup.txt --yes
    prints "laser_source:1 target power write"
    prints "gpio_function:3 none enable keep: it could switch an output on"
    says "format 1 may miss settings"
    changed "2101:1=2; 2102:1=0.5; 6100:1=11; 6100:2=13; 6100:4=2"
}

@test "format 1 leaves out what depends on the edition anywhere else" {
    local device
    write_first_release_backup
    for device in ldd-new:2,serial=7 ldd:2 ldd-new:2,firmware=1.31; do
        sim_start "$device,2100=1"
        mecom 0 restore backup.txt --yes --json
        json '[(r["parameter"], r["instance"]) for r in rows if r.get("left_out")] ==
              [("laser_source", 1), ("gpio_function", 1), ("gpio_function", 2), ("gpio_function", 3)]'
        changed "2100:1=0; 2102:1=0.5; 6100:4=2"
        sim_stop
    done
}

@test "format 1 of a TEC keeps its names, but for those that were never right" {
    sim_start tec:2,2000=0
    write_backup 1 TEC-1091 1 4.10 'tec_mode = controlled' 'gpio_function = pump'
    mecom 0 restore backup.txt --yes
    [ "$(sim changes mecom:2 clear)" = "2000:1=1; 6100:1=11" ]
    write_backup 1 TEC-1091 1002 2.70 'thermal_model = resistor' 'gpio_function = run'
    mecom 0 restore backup.txt --yes
    changed ""
    sim replace mecom:2 tec-old:2,firmware=2.70,108=1
    mecom 0 restore backup.txt --yes
    changed "3020:1=2"
}

@test "a backup of 6.32 has each setting that the vendor's list has gained" {
    local id
    sim_start tec-new:2
    mecom 0 backup backup.txt
    for id in 120 202 2080 210{0..2} 215{0..3} 3045 3046 5005 6015 614{1..3} 6201 6229 624{0..3} \
        6305 52013 52014 53000 5310{0..5} 5312{0..6} 531{28..35} 5315{0..3} 531{57..62} 53164 5318{0..4}; do
        grep -qE "# $id(,|\$)" backup.txt
    done
}

@test "nothing new that starts an output or belongs to one unit is restored unasked" {
    sim_start "tec-new:2,53000=KEY-1,52014=1,53150=1,53152=2,2080=1,2150=1 2 3,5005=0.5,120=Oven"
    mecom 0 backup backup.txt
    sim replace mecom:2 tec-new:2,serial=7
    mecom 1 diff backup.txt
    mecom 0 restore backup.txt --yes --with-license
    changed "VB 120:1; 5005:1=0.5"
    sim replace mecom:2 tec-new:2,5005=0.5,120=Oven,53152=2
    mecom 0 restore backup.txt --yes --with-calibration
    changed ""
    mecom 0 restore backup.txt --yes --with-license --with-link
    changed "VB 53000:1; 2080:1=1; VB 2150:1"
}

@test "old firmware's sink settings are restored, past its nonsensical watchdog limit" {
    sim_start tec-old:2,108=1,5030=1,5031=20,5032=1,2060=50
    mecom 0 backup backup.txt
    sim replace mecom:2 tec-old:2,108=1
    mecom 0 restore backup.txt --yes
    changed "5030:1=1; 5031:1=20; 5032:1=1; 2060:1=50"
}

@test "always-off-after-reset is restored, but not taken from a laser that stays on" {
    sim_start ldd-new:2,2140=1
    mecom 0 backup backup.txt
    sim set mecom:2 2140 0
    mecom 0 restore backup.txt --yes
    [ "$(sim changes mecom:2 clear)" = "2140:1=1" ]
    sim set mecom:2 2100 1
    write_backup 2 LDD-1321 1002 1.30 'edition = 1.30' 'laser_off_after_reset = off'
    mecom 0 restore backup.txt --yes
    changed ""
    sim set mecom:2 2100 0
    mecom 0 restore backup.txt --yes
    changed "2140:1=0"
}

@test "an enable that a pin holds fails on every path, and names the pin" {
    sim_start ldd-new:2,6100:4=3,high-pins=8
    point 3 set laser.enable off
    says "reads back as on" "pin 4 has the function enable"
    mecom 3 set laser_enable off
    says "reads back as 1" "pin 4 has the function enable"
    point 1 "do" stop
    says "pin 4 has the function enable"
    write_backup 2 LDD-1321 1002 1.30 'edition = 1.30' 'laser_enable = off'
    mecom 3 restore backup.txt --yes
    says "pin 4 has the function enable"
    sim set mecom:2 high-pins 0
    point 0 set laser.enable off
}

@test "set and info say when a setting has no effect" {
    sim_start tec-new:2,6305=8 ldd-new:3 tec-old:4,50011=1
    point 0 set tec1.target 30
    says "no effect while target_source (parameter 6305) is cascade1"
    mecom 0 set target_temperature 30
    says "no effect while target_source"
    point 0 info --json
    json '"6305" in row["details"]["tec1.target"]'
    sim set mecom:2 6305 0
    point 0 set tec1.target 30
    [ -z "$stderr" ]
    AT=4 point 0 set tec1.target 30
    says "parameter 50011"
    AT=3 point 0 set laser.source analog
    says "only after a save and a reset"
    AT=3 point 0 set laser.target 0.1
    says "no effect while laser_source (parameter 2101) is analog"
    AT=3 mecom 0 set response_delay 10
    says "only after a save and a reset"
}

@test "an address that takes a reset is saved, and the reset is not sent unasked" {
    sim_start ldd-new:2
    expect_silence
    mecom 3 address 5 --yes
    says "--save --reset"
    sim forget mecom:2
    mecom 0 address 5 --yes --save --json
    json 'row["device"] == "mecom:2" and row["saved"] and row["needs_reset"]'
    changed "2051:1=5; SP"
    sim reboot mecom:2
    AT=5 mecom 0 address 6 --yes --save --reset --json
    json 'row["device"] == "mecom:6"'
    [ "$(sim count mecom:6 reboots)" = 2 ]
}

@test "restore saves an address that takes a reset" {
    expect_silence
    sim_start ldd-new:2
    write_backup 2 LDD-1321 1002 1.30 'edition = 1.30' 'address = 9'
    mecom 0 restore backup.txt --yes --with-link --save
    changed "2051:1=9; SP"
}

@test "units are the vendor's, and one that its files disagree on is uncertain" {
    sim_start tec-new:2 ldd-new:3 ldd:4
    mecom 0 get 6054
    prints "self_check_current:1 50 µA"
    AT=3 mecom 0 get 7010
    prints "photodiode_scale:1 1 W/A"
    run "$SENSORHAL" get laser.photodiode --json -p "$PORT" -a mecom:3 --answer-timeout 10s
    json 'row["quality"] == "uncertain"'
    AT=4 point 0 get laser.photodiode --json
    json 'row["quality"] == "good"'
}

@test "the simulator answers ?IF with a channel after it" {
    sim_start tec:2
    mecom 0 raw '?IF01'
    [[ $output == "8065-TEC SW G01"* ]]
}
