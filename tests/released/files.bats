#!/usr/bin/env bats
# Files that release 0.1.0 wrote open whole, and its constants keep their values.

load ../cli/common

POINTS=(tec-1122.tec1.temperature tec-1122.tec1.enable ldd-1321.laser.target epi.p1.pressure)

# The devices that the files were made from, but with their settings as delivered.
start() {
    cp "$TOP_SRCDIR"/tests/released/0.1.0/* .
    chmod u+w ./*
    sim_start --link=port tec:2 tec-old:3 ldd-tec:4 m330:0x40
    sed -i 's/^baud = .*/&\ntimeout = 10s/' rig.ini
}

@test "its rig file is valid without a warning, and reaches its devices" {
    start
    expect 0 check -c rig.ini
    prints "rig.ini is valid."
    expect 0 get -c rig.ini "${POINTS[@]}"
}

# An enumerated point may gain values, and a point's limits may be corrected.
@test "each of its tags keeps its unit, address, type and access" {
    start
    expect 0 map -c rig.ini --format csv
    "$PYTHON" -c 'import csv, sys
def tags(lines):
    return {tuple(row[:8]) for row in csv.reader(lines)}
sys.exit(sorted(tags(open("tags.csv", encoding="utf-8-sig")) - tags(sys.stdin)) or None)' <<<"${output#$'\xef\xbb\xbf'}"
}

@test "its backups restore their settings" {
    start
    expect 0 mecom restore -c rig.ini -d tec-1122 tec.backup --yes
    expect 0 mecom restore -c rig.ini -d tec-1091 tec-old.backup --yes --save
    expect 0 mecom restore -c rig.ini -d ldd-1321 ldd.backup --yes
    [ "$(sim changes mecom:2)" = "3000:1=31.5; 3010:2=123" ]
    [ "$(sim get mecom:3 3000:1)" = 32.5 ]
    [ "$(sim changes mecom:4)" = "2102:1=0.25" ]
}

@test "its logs are continued, with every old row as it was" {
    start
    expect 0 log -c rig.ini "${POINTS[@]}" --count 1 --output log.csv
    expect 0 log -c rig.ini "${POINTS[@]}" --count 1 --output log.jsonl --json
    for name in log.csv log.jsonl; do
        local old=$TOP_SRCDIR/tests/released/0.1.0/$name
        cmp --bytes="$(wc -c <"$old")" "$old" "$name"
        [ "$(wc -l <"$name")" -gt "$(wc -l <"$old")" ]
    done
    [ "$(grep -c '^time,' log.csv)" -eq 1 ]
}

@test "its constants keep their values" {
    {
        printf '#include <sensorhal%s.h>\n' '' /map /mecom /msp
        sed 's/.*/_Static_assert(&, "&");/' "$TOP_SRCDIR/tests/released/0.1.0/constants.txt"
    } | cc -x c -std=c11 -fsyntax-only -I"$TOP_SRCDIR/lib/include" -
}
