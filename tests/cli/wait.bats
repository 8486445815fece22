#!/usr/bin/env bats
# wait.

load common

@test "wait ends when a named value is reached" {
    sim_start tec:2,3000:1=22.2,2010:1=1
    expect 0 wait -p "$PORT" -a mecom:2 tec1.stable stable --timeout 60s
    prints "tec1.stable stable"
    nothing_changed
}

@test "a band may have units, and a margin in kelvin is a difference" {
    sim_start tec:2,1000:1=25.4
    local wait=(wait -p "$PORT" -a mecom:2 tec1.temperature)
    expect 0 "${wait[@]}" 298.15K --within 0.5K --timeout 60
    expect 0 "${wait[@]}" --above 25.3 --below 78F --timeout 60 --json
    json 'row["value"] == 25.4'
    expect 1 "${wait[@]}" 25 --within 0.5F --timeout 200ms
    says "tec1.temperature is 25.4 °C"
    [ -z "$output" ]
    expect 1 "${wait[@]}" --below 25.3 --timeout 200ms
}

@test "a setpoint equals the value that it was set to" {
    sim_start tec:2,3000:1=21.7
    expect 0 wait -p "$PORT" -a mecom:2 tec1.target 21.7 --timeout 60
}

@test "--for takes at least that long" {
    sim_start tec:2
    local start
    start=$(date +%s%3N)
    expect 0 wait -p "$PORT" -a mecom:2 tec1.enable off --for 400ms --timeout 60
    (($(date +%s%3N) - start >= 400))
}

@test "a value that is not good never counts" {
    sim_start m330:0x40,p1=750
    expect 1 wait -p "$PORT" -a msp:0x40 p1.pressure --above 0 --timeout 200ms
    says "kPa (uncertain)"
}

@test "a device that is silent at the timeout gives status 3" {
    sim_start m330:0x40
    sim fault ignore on=measure skip=2
    expect 3 wait -p "$PORT" -a msp:0x40 p1.pressure --below 0 --timeout 1s
}

@test "a condition that is missing or can never hold is refused" {
    sim_start tec:2
    local wait=(wait -p "$PORT" -a mecom:2 tec1.temperature --timeout 1)
    expect 2 "${wait[@]}"
    expect 2 "${wait[@]}" 25 --above 3
    expect 2 "${wait[@]}" --above 3 --within 1
    expect 2 "${wait[@]}" --above 30 --below 20
    expect 2 "${wait[@]}" 25 --within -1
    expect 2 "${wait[@]}" 25 --within 1mA
    expect 2 "${wait[@]}" 25 --for 2
    expect 2 "${wait[@]}" 25 --for soon
}

@test "--for does not count time in which the process was paused" {
    sim_start tec:2,1000:1=25
    "$SENSORHAL" wait -p "$PORT" -a mecom:2 tec1.temperature 25 --within 1 --for 3s --timeout 5s 3>&- &
    local waiting=$!
    until [ "$(sim count mecom:2 '?VX')" -ge 8 ]; do sleep 0.05; done
    kill -STOP "$waiting"
    sim set mecom:2 1000:1 80
    sleep 3.5
    sim set mecom:2 1000:1 25
    kill -CONT "$waiting"
    local status=0
    wait "$waiting" || status=$?
    [ "$status" -eq 1 ]
}
