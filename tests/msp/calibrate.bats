#!/usr/bin/env bats
# The msp commands that change a calibration, without a terminal.

load common

@test "nothing changes a calibration without --yes" {
    start_m330 p1=1
    for words in "zero p1" "restore p1 all" "recal-state p1 on" "recal p1"; do
        # shellcheck disable=SC2086
        msp 2 $words
        says "p1 on msp:0x40 (EPI, serial 1064)" "add --yes"
    done
    nothing_changed
}

@test "zero works near zero only" {
    start_m330 sensors=2,p1=1,p2=300
    msp 1 zero p1 p2 --yes
    prints "msp:0x40: zero p1 done"
    says "too far from zero" "p2 was not zeroed"
    sim set msp:0x40 sensors 1
    msp 2 zero p2 --yes
    says 'no channel "p2"'
    expect 0 "do" zero p1 -p "$PORT" -a msp:0x40 --yes
    changed "zero p1; zero p2 refused; zero p1"
}

@test "restore has three forms" {
    start_m330
    msp 0 restore p1 all --yes
    msp 0 restore p1 points --yes
    msp 0 restore p1 recal --yes --json
    json 'row == {"device": "msp:0x40", "channel": "p1", "action": "restore-recal"}'
    msp 2 restore p1 everything --yes
    changed "restore p1 0; restore p1 1; restore p1 2"
    msp 1 restore board all --yes
    says "this channel cannot do that"
}

@test "the recalibration state is shown and set" {
    start_m330
    msp 0 recal-state p1
    prints "p1 off"
    msp 2 recal-state p1 maybe --yes
    msp 0 recal-state p1 on --yes --json
    json 'row["enabled"] is True'
    changed "recal-state p1 1"
    sim set msp:0x40 p1.refusal 0x40
    msp 1 recal-state p1 off --yes
    says "not allowed"
}

@test "points are shown, and moved all or none" {
    start_m330
    msp 0 points p1
    prints "2 200 160 240 8 kPa"
    changed "recal-start p1; recal-next p1; recal-next p1; recal-abort p1"
    msp 2 points p1 2=210
    says "point 2 from 200 to 210 kPa" "add --yes"
    msp 1 points p1 1=5 2=241 --yes
    says "point 2 may be from 160 to 240 kPa"
    msp 2 points p1 4=5 --yes
    msp 2 points p1 2=5V --yes
    msp 2 points p1 210 --yes
    [[ $(sim changes msp:0x40) != *save* ]]

    sim fault refuse on=recal-save skip=1 count=1 code=0x13
    msp 1 points p1 1=5 2=210 --yes
    says "aborted"
    msp 0 points p1 2=2.1bar 3=440 --yes
    msp 0 points p1 --json
    json '[r["apply"] for r in rows] == [0, 210, 440]'
    [ "$(sim get msp:0x40 p1.recal-enabled)" = off ]
}

@test "a recalibration whose input ends is aborted" {
    start_m330 p1=0
    msp 1 recal p1 --yes
    says "Point 1 of 3" "aborted"
    [ -z "$output" ]
    changed "recal-start p1; recal-abort p1"
}

@test "a recalibration that was cut off blocks the next until it is aborted" {
    start_m330
    msp 0 raw 06 13 00 00 01 --yes
    msp 1 recal p1 --yes
    says "out of sequence" "msp recal-abort p1"
    msp 0 recal-abort p1
    prints "msp:0x40: p1: the recalibration is aborted"
    msp 0 recal-abort p1 --json
    json 'row["aborted"] is False'
}
