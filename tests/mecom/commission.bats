#!/usr/bin/env bats
# mecom address, save, reset and raw.

load common

@test "SA parts two controllers that share an address" {
    sim_start tec:2,serial=111 tec:9,serial=112
    sim set mecom:9 2051 2
    expect 2 mecom address -p "$PORT" --type 1122 --serial 112 5
    says "add --yes"
    expect 0 mecom address -p "$PORT" --type TEC-1122 --serial 112 5 --yes --save --json
    json 'row == {"device": "mecom:5", "model": "TEC-1122", "serial": "112", "saved": True}'
    AT=5 changed "SA 5; SP"
    changed ""
}

@test "SA is repeated if it was lost, and fails if nobody comes" {
    sim_start tec:2
    expect 3 mecom address -p "$PORT" --type 1122 --serial 77 5 --yes --answer-timeout 30ms
    says "no device of type 1122 with serial 77"
    sim fault ignore on=SA count=1
    expect 0 mecom address -p "$PORT" --type 1122 --serial 1002 5 --yes
    [ "$(sim devices)" = mecom:5 ]
}

@test "a device without SA is moved by its present address, though the answer is lost" {
    expect_silence
    sim_start ldd:2
    sim fault lose on=VS count=1
    mecom 0 address 7 --yes
    AT=7 changed "2051:1=7"
}

@test "an address that is taken or impossible is refused" {
    sim_start tec:2 ldd:3 rmm:4
    mecom 1 address 3 --yes
    says "taken" "serial 1003"
    mecom 1 set address 3 --yes
    mecom 2 set 2051 5
    says "add --yes"
    expect 1 mecom address -p "$PORT" --type 1122 --serial 1002 3 --yes
    for address in 0 255 five; do
        mecom 2 address "$address" --yes
    done
    expect 2 mecom address -p "$PORT" --type 1122 --serial 0 5 --yes
    expect 2 mecom address -p "$PORT" --type 1122 5 --yes
    AT=4 mecom 1 address 5 --yes
    says "no table says"
    nothing_changed
}

@test "save waits for the flash, and reports a failure" {
    sim_start tec:2 tec:3,save-fails=on
    mecom 0 save
    [ "$(sim count mecom:2 flash)" = 1 ]
    AT=3 mecom 1 save
    says "error 22"
}

@test "reset waits until the device is back" {
    expect_silence
    sim_start tec:2,restart-time=500ms
    mecom 0 reset
    [ "$(sim count mecom:2 reboots)" = 1 ]
    sim fault refuse on=RS code=3
    mecom 1 reset
}

@test "raw shows an answer, an acknowledgement or a refusal" {
    sim_start tec:2,1000=25.648026
    mecom 0 raw '?VR03E801'
    [ "$output" = 41CD2F28 ]
    mecom 0 raw --json VS0BB80141AE0000
    json 'row["answer"] == ""'
    mecom 1 raw '?ZZ'
    says "MeCom error 1"
    mecom 2 raw $'RS\r#00'
    changed "3000:1=21.75"
}

@test "raw repeats only what reads" {
    expect_silence
    # A raw command waits as long as the longest answer would take on the wire.
    sim_start --baud 1000000 tec:2
    PORT+=@1000000
    sim fault lose on='?VR03E8' count=1
    mecom 0 raw '?VR03E801'
    sim fault lose on='?SD' count=1
    mecom 3 raw '?SD00'
    says "outcome is unknown"
    changed "?SD"
}

@test "a broadcast reaches every device, with one frame and no answer" {
    sim_start tec:2 ldd:3
    AT=255 mecom 0 save --trace
    AT=255 mecom 0 raw ES
    mecom 0 get error_number
    prints "error_number:1 11"
    AT=3 changed "SP; ES refused"
    [ "$(sim count mecom:3 requests)" = 2 ]
}
