#!/usr/bin/env bats
# A laser driver's waveform: its file, its limits, and choosing it. Then the same kinds in profiles.
# shellcheck disable=SC2154 # bats sets output and stderr.

load common

lines() {
    printf '%s\n' "$@" >table.csv
}

# loads SAMPLES LINE...: a file of these lines gives the device these samples.
loads() {
    lines "${@:2}"
    mecom 0 table table.csv
    [ "$(sim get mecom:2 3200)" = "$1" ]
}

@test "the vendor's shape, exponents and a column of units are read as they were meant" {
    sim_start ldd-new:2
    loads "0.5 0.25" 'Table Instance;1' ';0.5' ';0.25'
    loads "0.75" 'Table Instance,1' ',0.75'
    loads "0 0.125 1.25" 'Current (mA)' 0E+00 1.250E+02 1.250E+03
    loads "0.5 1" 'Current,Unit' 500,mA 1,A
    loads "0.25" 'Current;Remark' '250;mA'
    loads "0.5 0.25 0" 'Time (ms),Current (A)' 0,0.5 0.6,0.25 1.3,0
}

@test "what could be meant in two ways is refused" {
    local case
    sim_start ldd-new:2
    for case in '0,0|1,1|:1: the commas' \
        'Time (ms),Current (A)|0,0.1|1,0.2|50,0.3|51,0|:3: "Time (ms)" does not go in even steps' \
        'Current;Index|0.1;1|0.2;2|0.3;4|:3: "Index" does not go' \
        'Current,Duration (ms)|0.1,5|0.2,7|:3: "Duration (ms)" does not go' \
        'Current (A),Unit|1,mA|:2: the row says mA' 'Current,Unit|1,V|:2: "V" is no unit' \
        'Current,Unit|1,mA|1,|:3: the row'"'"'s unit is missing' \
        'Table Instance;1|;0.1|;0.2|Total;0.3|:4: this row does not start' \
        'Table Instance;1;2|;0.1;0.2|:1: the device has one table'; do
        tr '|' '\n' <<<"${case%|*}" >table.csv
        mecom 2 table table.csv
        says "table.csv${case##*|}"
    done
    changed ""
}

@test "each sample is held to the device's limits for the target, on every path" {
    local device
    lines 0.1 500 1200
    for device in ldd:2 ldd-new:2 'ldd:2,without=?VM,without=?VL'; do
        sim_start "$device"
        mecom 1 table table.csv
        says "table.csv:2: 500 is out of range" "0 to 1.5 A" '"Current (mA)"'
        mecom 1 set waveform "0.1 1200"
        mecom 1 set waveform "0.1 -0.1"
        write_backup 1 LDD-1321 1 1.20 'waveform = [0.1 1200]'
        mecom 1 restore backup.txt --yes
        changed ""
        sim_stop
    done
}

@test "an empty row and another step than the device's are warned of" {
    sim_start ldd-new:2
    loads "0.5 0.25" '' 0.5 '' 0.25 ''
    says "warning: table.csv:3: this row is empty"
    loads "0.5 0.25" 'Time (ms);Current' '0;0.5' '10;0.25'
    says "every 10 ms" "every 0.64 ms"
    loads "0.5 0.25" 'Current' '' 0.5 '# a remark' 0.25
    [[ $stderr != *warning* ]]
}

@test "a dry run tells what the file has, and changes nothing" {
    sim_start ldd-new:2,3202=10
    lines 'Current (mA)' 250 1000 500
    mecom 0 table table.csv --dry-run
    prints "mecom:2: waveform of 3 entries would be loaded: 0.25 to 1 A, 19.2 ms a pass"
    mecom 0 table table.csv --dry-run --json
    json '(row["entries"], row["unit"], row["min"], row["max"]) == (3, "A", 0.25, 1) and
          abs(row["duration_s"] - 0.0192) < 1e-9'
    write_rig 'laser.target.max = 0.8'
    expect 1 mecom table -c rig.ini table.csv --dry-run
    expect 0 mecom table table.csv --dry-run
    says "no limits were checked"
    changed ""
}

@test "start chooses the waveform, stop the target, and neither touches the enable" {
    sim_start "ldd-new:2,3200=0.5 0.5,3201=1,2113=1000"
    mecom 0 table start
    prints "mecom:2: waveform chosen, 2 samples"
    says "only after a save and a reset"
    mecom 0 table stop
    mecom 2 table start --repeat 2
    changed "2101:1=3; 2101:1=0"
    sim set mecom:2 2101 1
    mecom 0 table stop
    [ "$(sim get mecom:2 2101)" = 1 ]
}

@test "the simulator plays a waveform that was chosen before its start" {
    sim_start "ldd-new:2,3200=0.5 0.5,3201=1,2101=3,2100=1"
    sim advance 5s
    point 0 get laser.current --json
    json 'row["value"] == 0.5'
}

@test "choosing checks what is stored, on every path" {
    sim_start ldd-new:2
    mecom 1 table start
    says "none is stored"
    sim set mecom:2 3200 "$(printf '0.1 %.0s' {1..699})1200"
    mecom 1 table start
    says "sample 700 of the stored waveform is 1200 A"
    point 1 set laser.source waveform
    mecom 1 set 2101 3
    write_backup 2 LDD-1321 1 1.30 'edition = 1.30' 'laser_target = 0.1' 'laser_source = waveform'
    mecom 1 restore backup.txt --yes
    sim set mecom:2 3301 1
    write_rig 'laser.target.max = 0.8'
    expect 1 set -c rig.ini unit.laser.source generator
    says "the stored generator_high is 1 A" "0 to 0.8 A"
    expect 1 mecom set -c rig.ini laser_source generator
    changed ""
}

@test "restore writes a waveform before it chooses it" {
    sim_start ldd-new:2,3200=1200
    write_backup 2 LDD-1321 1 1.30 'edition = 1.30' 'laser_source = waveform' 'waveform = [0.5]'
    mecom 0 restore backup.txt --yes
    changed "VB 3200:1; 2101:1=3"
}

@test "a profile's exponents, units and empty rows are treated alike" {
    sim_start tec:2
    lines 'Instruction;Field 1;Field 2;Unit' 'TABLE_INFO;START;1' 'SIN_RAMP_TO;FROM_ACT;212;°F' '' \
        'WAIT;TIME;3.000E+04' 'LIN_RAMP_TIME;100;-5' 'TABLE_INFO;END;1'
    mecom 0 table table.csv --json
    json '(row["unit"], row["min"], row["max"], row["duration_s"]) == ("°C", -5, 100, None)'
    says "table.csv:4: this row is empty"
    [[ $(sim get mecom:2 table) == *010000000000C8420501000030750000* ]]
    lines 'Instruction;Field 1;Field 2;Unit' 'TABLE_INFO;START;1' 'WAIT;TIME;30;s' 'TABLE_INFO;END;1'
    mecom 2 table table.csv
    says "table.csv:3: only a temperature can have a unit"
}

@test "a profile cannot pass the target's limits by setting its parameter" {
    sim_start tec:2
    lines 'TABLE_INFO;START;1' 'SET_FLOAT;3000;90' 'TABLE_INFO;END;1'
    write_rig 'tec2.target.max = 60'
    expect 1 mecom table -c rig.ini table.csv
    says "table.csv:2:" "tec2.target"
    changed ""
}

@test "a profile's load waits out a passing status 0, but not a lasting one" {
    sim_start tec:2,analyse-time=400ms
    lines 'TABLE_INFO;START;1' 'TABLE_INFO;END;1'
    mecom 0 table table.csv
    sim set mecom:2 analyse-time 1000s
    mecom 1 table table.csv
    says 'not ready, but "empty"'
}
