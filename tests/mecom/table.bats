#!/usr/bin/env bats
# mecom table.

load common

write_profile() {
    printf '%s\r\n' $'\xef\xbb\xbfInstruction;Field 1;Field 2' 'TABLE_INFO;START;1' 'STATUS;ENABLE;' \
        'SIN_RAMP_TO;FROM_ACT;42.5' 'TILL_TEMP_STABLE;;' 'WAIT;TIME;30000' \
        'SIN_RAMP_TO;FROM_NOM;-5' 'TABLE_INFO;END;1' 'EOF;;' >profile.csv
}

@test "a profile arrives byte for byte as the public client sends it" {
    sim_start tec:2
    write_profile
    mecom 0 table profile.csv
    expected=(0000000001000000 0402000000000000 0100000000002A42 0800000000000000
        0501000030750000 010100000000A0C0 0001000001000000 FE00000057410BE2)
    [ "$(sim get mecom:2 table)" = "$(printf %s "${expected[@]}")" ]
    changed "?LT 0"
}

@test "a long profile goes in pages, past a lost answer" {
    expect_silence
    sim_start tec:2
    { echo 'TABLE_INFO,START,1' && seq -f 'WAIT,TIME,%g' 70 && echo 'TABLE_INFO,END,1'; } >long.csv
    sim fault lose on='?LT100000001' count=1
    mecom 0 table long.csv --json
    json 'row["entries"] == 73'
    changed "?LT 0; ?LT 1; ?LT 1; ?LT 2"
}

@test "a profile is started, watched and stopped" {
    sim_start tec:2
    write_profile
    mecom 1 table start
    says "which is empty"
    mecom 0 table profile.csv
    mecom 1 table start --id 4
    says "no table with that ID"
    mecom 0 table start --id 1 --channel tec2
    sim advance 1s
    mecom 0 table status --channel 2 --json
    json 'row["state"] == "running" and row["id"] == 1 and row["line"] == 2'
    [ "$(sim get mecom:2 3000:2)" = 42.5 ]
    mecom 1 table profile.csv
    says "tec2 is running"
    mecom 0 table stop --channel 2
    prints "mecom:2: tec2: table 1 ready"
    mecom 2 table start --channel 3
}

@test "a stop that is lost is sent again, and a start never" {
    sim_start tec:2
    write_profile
    mecom 0 table profile.csv
    sim forget mecom:2
    expect_silence
    sim fault lose on=VSCB20 count=1
    mecom 3 table start --id 1
    sim fault ignore on=VSCB21 count=1
    mecom 0 table stop
    changed "52010:1=1; 52000:1=1; 52001:1=1"
}

@test "a bad profile is refused by its line before anything is sent" {
    sim_start tec:2
    write_profile
    sed -i 's/FROM_NOM/FROM_NAM/' profile.csv
    mecom 2 table profile.csv
    says "profile.csv:7:" "FROM_ACT or FROM_NOM"
    [ "$(sim count mecom:2 requests)" = 0 ]
}

@test "a profile must keep to the rig file's limits on every channel" {
    sim_start tec:2
    write_profile
    write_rig 'tec2.target.min = 0'
    expect 1 mecom table -c rig.ini profile.csv
    says "profile.csv:7:" tec2.target
    nothing_changed
}

@test "a profile that the device cannot hold is reported" {
    sim_start tec:2
    { echo 'TABLE_INFO;START;1' && seq -f 'WAIT;TIME;%g' 2100 && echo 'TABLE_INFO;END;1'; } >long.csv
    mecom 1 table long.csv
    says "refused the profile"
}

@test "a waveform has up to 1000 samples" {
    sim_start ldd:2
    seq 0.001 0.001 1 | tr . , >wave.csv
    mecom 0 table wave.csv
    mecom 0 get --json waveform
    json 'row["value"] == [i / 1000 for i in range(1, 1001)]'
    mecom 0 table status
    prints "mecom:2: waveform loaded, 1000 samples"
    sim forget mecom:2
    echo 0 >>wave.csv
    mecom 2 table wave.csv
    says "wave.csv:1001:"
    mecom 1 table start
    says "documents no command"
    nothing_changed
}

@test "a waveform must keep to the laser's limits" {
    sim_start ldd:2
    printf '0.1\n0.5\n' >wave.csv
    write_rig 'laser.target.max = 0.2'
    expect 1 mecom table -c rig.ini wave.csv
    says "wave.csv:2:" laser.target
    nothing_changed
}

@test "a table of the wrong kind is refused" {
    sim_start ldd-tec:2 tec:3 rmm:4
    write_profile
    echo 0.5 >wave.csv
    mecom 1 table profile.csv
    AT=3 mecom 1 table wave.csv
    says "takes a profile"
    AT=4 mecom 1 table status
    nothing_changed
}
