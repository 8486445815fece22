#!/usr/bin/env bats
# sensorhal audit, and playing its file with sim --from.
# shellcheck disable=SC2154 # bats sets output and stderr.

load common

# audit STATUS ADDRESS [WORD...]
audit() {
    expect "$1" audit -p "$PORT" -a "$2" --answer-timeout 10s "${@:3}"
}

# play SED-SCRIPT: plays device.audit, changed in this way.
play() {
    sim_stop
    sed -E "$1" device.audit >changed.audit
    sim_start --from changed.audit
}

@test "each device that follows its sources agrees, and is only read" {
    local address
    sim_start tec:1 tec-new:2 ldd-tec:3 ldd-new:4 m330:0x40,sensors=2 evi:0x41 m1500:0x28
    for address in mecom:{1..4} msp:0x40 msp:0x41 msp:0x28.0xf0.0x40; do
        audit 0 "$address"
        [[ $output == *"agrees with its driver" ]]
    done
    nothing_changed
}

@test "a played device gives the same audit and the same readings" {
    local case address before
    for case in "tec-old:2,frozen=on mecom:2" "ldd-new:7,frozen=on mecom:7" "rmm:3 mecom:3" \
        'tec:2,frozen=on,without=?VM,without=?VX mecom:2' "m330:0x40,sensors=2,frozen=on msp:0x40" \
        "m1500:0x28,frozen=on msp:0x28.0xf0.0x40"; do
        address=${case#* }
        sim_start "${case% *}"
        "$SENSORHAL" audit -p "$PORT" -a "$address" --answer-timeout 10s -o device.audit --yes || true
        expect 0 get -p "$PORT" -a "$address" --answer-timeout 10s
        before=$output
        play ''
        expect 0 get -p "$PORT" -a "$address" --answer-timeout 10s
        [ "$output" = "$before" ]
        "$SENSORHAL" audit -p "$PORT" -a "$address" --answer-timeout 10s -o again.audit --yes || true
        diff <(grep -v ' LATIN1 \|^3200' device.audit) <(grep -v ' LATIN1 \|^3200' again.audit)
        sim_stop
    done
}

@test "presence, type, instances, access and range are compared, the dangerous first" {
    sim_start ldd-new:2
    audit 0 mecom:2 -o device.audit
    play '/^1051 /d; s/^(1060 = FLOAT32 r) 1/\1 2/; s/^1100 = FLOAT32 r 1 1 -inf inf.*/1100 = INT32 r 1 1 0 9 0/
          s/^(4010 = FLOAT32) rw/\1 r/; s/^(4002 = FLOAT32 rw 1 1 0) 200/\1 100/
          s/^(6100 = INT32 rw 10 1 0) 24/\1 30/; s/^2140 .*/&\n2141 = INT32 rw 1 1 0 1 0/'
    audit 1 mecom:2 --json
    json '[(f["severity"], f["text"].split(" ")[:2]) for f in row["findings"]] == [
          ("danger", ["laser_current", "(1100)"]), ("danger", ["kp", "(4010)"]),
          ("danger", ["gpio_function", "(6100)"]), ("warning", ["parameter", "2141"]),
          ("note", ["firmware_build", "(1051)"]), ("note", ["supply_voltage", "(1060)"]),
          ("note", ["proximity_width", "(4002)"])]'
}

@test "the quirks of a real 4.10 and an unknown edition are reported" {
    sim_start tec-old:2 ldd:3,without=50000
    audit 1 mecom:2
    [[ $output == *"watchdog (2060) has the limits"*"self_check_supply (6053) is a reading"* ]]
    audit 1 mecom:3
    [[ ${lines[0]} == "danger: the firmware is of no edition"* ]]
}

@test "the file has no license key and no text" {
    sim_start tec-new:2,53000=SECRETKEY,120=PRIVATE
    audit 0 mecom:2 -o device.audit
    grep -qx 'format = sensorhal-audit 1' device.audit
    run ! grep -i 'SECRETKEY\|PRIVATE\|5345435245' device.audit
    [ "$(sim count mecom:2 '?VB')" = 0 ]
    audit 2 mecom:2 -o device.audit
}

@test "a played MeCom device takes writes within its recorded limits, and a stop" {
    sim_start tec:2
    audit 0 mecom:2 -o device.audit
    play 's/^(3000 = FLOAT32 rw 2 1 -273) 1000/\1 80/'
    expect 0 set -p "$PORT" -a mecom:2 tec2.target 70
    expect 1 set -p "$PORT" -a mecom:2 tec2.target 90
    expect 0 "do" -p "$PORT" -a mecom:2 stop
    [ "$(sim changes mecom:2)" = "3000:2=70; ES" ]
}

@test "a Meriam module's units, order and sizes are compared" {
    sim_start m330:0x40,sensors=2,frozen=on
    audit 0 msp:0x40 -o device.audit
    # Unit 25 becomes "hPa"; mode 3 gets a byte more; and two channels change places.
    play 's/^(03 12 00 19 = ([0-9A-F]{2} ){7})6B/\168/; s/^(04 13 00 = [^#]*) #/\100 #/
          s/^(04 32 00 = 00 )(([0-9A-F]{2} ){16})(([0-9A-F]{2} ){16})/\1\4\2/'
    audit 1 msp:0x40
    [[ ${lines[0]} == "danger: asked for several channels at once, it gives p2 in the place of p1" ]]
    [[ $output == *'danger: p1: unit 25 is called "hPa"'*"warning: its answer with measurement mode 3"* ]]
    sim_stop
    sim_start m330:0x40,groups=first
    audit 1 msp:0x40
    [[ ${lines[0]} == "note: its answer with measurement mode 2 of board p1 has 16 bytes"* ]]
    sim_stop
    sim_start m330:0x40,groups=reversed,info-extra=4
    audit 1 msp:0x40
    [[ ${lines[0]} == "note: asked for several channels at once, it gives "* ]]
    [[ $output != *danger:* && $output != *warning:* ]]
}

@test "a file that cannot be played is refused with its line" {
    local case
    sim_start tec:2
    audit 0 mecom:2 -o device.audit
    for case in 's/audit 1/audit 2/|:2: this sensorhal plays only' '/^end/d|cut short' \
        's/^100 = INT32/100 = INT33/|bad.audit:10:' 's/^101 =/100 =/|:11: the parameters come once'; do
        sed "${case%|*}" device.audit >bad.audit
        expect 2 sim --from bad.audit
        says "${case#*|}"
    done
}
