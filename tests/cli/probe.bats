#!/usr/bin/env bats
# probe, and the rig file that it writes.
# shellcheck disable=SC2154 # bats sets stderr.

load common

@test "probe searches ports at once, only reads, and writes a rig file that runs as it is" {
    SIM=second sim_start --baud 4800 m330:0x40,sensors=2 evi:0x41
    local slow=$PORT
    sim_start --baud 1000000 tec:2,model=1091,serial=112 m1500:0x28
    sim set msp:0x28 thermometer on
    expect 3 probe "$PORT@1000000" "$slow@4800" "$PWD/missing" --json -w rig.ini
    [ "${lines[0]}" = '{"port":"'"$PORT"'","baud":1000000,"address":"mecom:2","driver":"tec","model":"TEC-1091","serial":"112","firmware":"6.00"}' ]
    json '[(r["baud"], r["address"]) for r in rows[1:]]
        == [(1000000, "msp:0x28"), (1000000, "msp:0x28.0xf0.0x40"), (4800, "msp:0x40"),
            (4800, "msp:0x41")]'
    says "MeCom at 4800 baud on" "$PWD/missing" "wrote rig.ini"

    expect 0 check -c rig.ini --json
    json '[(d["device"], d["unit_id"], d["writable"]) for d in row["devices"]]
        == [("tec-1091", 1, 0), ("epi", 2, 0), ("epi-2", 3, 0), ("evi", 4, 0)]
        and row["warnings"] == []
        and row["devices"][0]["poll_ms"] == 250 < row["devices"][2]["poll_ms"]'
    expect 0 get -c rig.ini
    prints "tec-1091.tec1.target 25 °C"
    [[ $output == *epi-2.p2.pressure* ]]
    nothing_changed
    SIM=second nothing_changed

    sim set mecom:2 serial 113
    expect 3 get -c rig.ini tec-1091
    says 112 113
}

@test "a rig file is replaced only with --yes, and only by a search that found something" {
    sim_start --baud 1000000 m330:0x40
    echo precious >rig.ini
    expect 2 probe "$PORT@1000000" -w rig.ini
    says "rig.ini exists" --yes
    expect 1 probe "$PORT@1000000" -w missing/rig.ini
    [ "$(sim count msp:0x40 requests)" -eq 0 ]
    expect 3 probe "$PWD/missing" -w rig.ini --yes
    [ "$(cat rig.ini)" = precious ]
    expect 0 probe "$PORT@1000000" -w rig.ini --yes
    prints "$PORT"
    [[ ${lines[2]} =~ ^\ +msp:0x40\ +1000000\ +EPI\ +1064\  ]]
    grep -qx "address = msp:0x40" rig.ini
}
