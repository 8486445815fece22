#!/usr/bin/env bats
# mecom backup, diff, restore and load.

load common

# write_backup LINE...: a backup of the simulated TEC at address 2, or of $FROM, in saved.txt.
write_backup() {
    local from
    read -ra from <<<"${FROM:-tec TEC-1122 1002 6.00}"
    printf '%s\n' 'format = sensorhal-mecom-backup 1' "family = ${from[0]}" "model = ${from[1]}" \
        "serial = ${from[2]}" "firmware = ${from[3]}" "$@" end >saved.txt
}

@test "a backup brings a changed device back, exactly" {
    sim_start tec:2,3010:2=0.1,6320=-1,6005=2
    sim set mecom:2 6024:3 'a "b" \x5c # \x01\xb0 '
    mecom 0 backup saved.txt
    nothing_changed
    grep -q '^kp:2 = 0.1 ' saved.txt
    grep -q '^hr_conversion:1 = pt1000 ' saved.txt
    run ! grep -E '^(reset|tuning_start|table_start|external_temperature|object_temperature)' saved.txt
    sim replace mecom:2 tec:2
    mecom 1 diff saved.txt
    prints "kp:2 10 %/°C 0.1 %/°C"
    mecom 0 restore saved.txt --yes
    changed "3010:2=0.1; 6005:1=2; VB 6024:3; 6320:1=-1"
    mecom 0 diff saved.txt
    mecom 0 backup -
    [ "$output" = "$(cat saved.txt)" ]
}

@test "a laser driver's backup has its waveform" {
    sim_start ldd:2
    sim set mecom:2 3200 "$(seq -s ' ' 0.01 0.01 0.2)"
    mecom 0 backup saved.txt
    sim replace mecom:2 ldd:2
    mecom 0 restore saved.txt --yes
    changed "VB 3200:1"
    mecom 0 get --json waveform
    json 'row["value"] == [i / 100 for i in range(1, 21)]'
}

@test "a backup does without ?VM, and leaves out what the device lacks" {
    sim_start 'tec-old:2,without=?VM,without=3013'
    mecom 0 backup saved.txt
    grep -q '^gpio_function:10 = none ' saved.txt
    run ! grep -E '^(d_damping|can_node|autosave)' saved.txt
}

@test "a backup that fails leaves the old file" {
    expect_silence
    sim_start tec:2 rmm:3,model=1183
    echo old >saved.txt
    mecom 2 backup saved.txt
    AT=3 mecom 1 backup saved.txt --yes
    says "no table"
    sim fault ignore skip=100
    mecom 3 backup saved.txt --yes
    [ "$(cat saved.txt)" = old ]
}

@test "a restore asks first, and a dry run only reads" {
    sim_start tec:2
    write_backup 'kp = 3'
    mecom 2 restore saved.txt
    says "add --yes"
    mecom 0 restore saved.txt --dry-run --save --yes --json
    json '[rows[0][key] for key in ("parameter", "on_device", "in_backup", "verdict", "line")] == ["kp", "10", "3", "write", 6]'
    json 'rows[1] == {"device": "mecom:2", "written": 0, "left": 1, "saved": False, "dry_run": True}'
    nothing_changed
}

@test "flash is written only on request" {
    sim_start tec:2
    write_backup 'kp = 3'
    mecom 0 restore saved.txt --yes
    changed "3010:1=3"
    mecom 0 restore saved.txt --yes --save
    changed "3010:1=3; SP"
}

@test "firmware that saves by itself needs --save, and gets its own numbers" {
    sim_start tec-old:2,2000=0
    write_backup 'tec_mode = 1' 'object_source = external' 'can_node = 4'
    mecom 1 restore saved.txt --yes
    says "by itself"
    nothing_changed
    mecom 0 restore saved.txt --yes --save
    changed "2000:1=2; SP refused"
    prints "can_node:1 - 4 absent: this device lacks it"
}

@test "no output is switched on, directly or by a pin" {
    sim_start ldd-tec:2,2130=0,6100:2=4
    FROM="ldd1321 LDD-1321 1002 1.00" write_backup 'laser_enable = on' 'laser_supply_enable = on' \
        'tec_enable = hardware' 'gpio_function:1 = enable' 'gpio_level:2 = negative' 'gpio_level:3 = negative'
    mecom 0 restore saved.txt --yes --with-link --with-calibration
    prints "laser_enable:1 off on keep: it could switch an output on"
    changed "6101:3=1"
}

@test "nor by coupling it to a channel that is on, or by freeing it from a pin" {
    sim_start tec:2,2010:1=1,6100:1=19
    write_backup 'operating_mode = parallel_common' 'tec_enable:1 = on' 'gpio_function:1 = none'
    mecom 0 restore saved.txt --yes
    prints "operating_mode:1 bipolar parallel_common keep: it could switch an output on, while a channel is on"
    nothing_changed
    write_backup 'operating_mode = parallel_common' 'tec_enable:1 = off'
    mecom 0 restore saved.txt --yes
    changed "2010:1=0; 2040:1=2"
}

@test "a stopped device is not made to restart by itself" {
    sim_start tec:2,error=11
    write_backup 'error_restart_delay = 30'
    mecom 0 restore saved.txt --yes
    nothing_changed
    sim set mecom:2 error 0
    mecom 0 restore saved.txt --yes
    changed "6310:1=30"
}

@test "outputs go off first, the laser before its cooling, and the watchdog comes last" {
    sim_start ldd-tec:2,2100=1,2000=1
    FROM="ldd1321 LDD-1321 1002 1.00" write_backup 'watchdog = 60' 'laser_target = 1' \
        'tec_enable = off' 'laser_enable = off'
    mecom 0 restore saved.txt --yes
    changed "2100:1=0; 2000:1=0; 2102:1=1; 2060:1=60"
}

@test "address and baud rate stay unless asked for" {
    expect_silence
    sim_start tec:2
    write_backup 'address = 9' 'baud_rate:2 = 9600' 'gpio_function = address_1'
    mecom 0 restore saved.txt --yes
    nothing_changed
    mecom 0 restore saved.txt --yes --with-link --save
    AT=9 changed "2050:2=9600; 6100:1=13; 2051:1=9; SP"
}

@test "another device's calibration stays unless asked for" {
    sim_start tec:2,serial=7
    write_backup 'hr_adc_gain = 1.5'
    mecom 0 restore saved.txt --yes
    nothing_changed
    mecom 0 restore saved.txt --yes --with-calibration
    changed "6004:1=1.5"
}

@test "one bad line keeps the whole file from being restored" {
    sim_start tec:2
    write_backup 'kp = 3' 'reset = 1'
    mecom 2 restore saved.txt --yes
    says "saved.txt:7: reset:1: it is no setting"
    [ "$(sim count mecom:2 requests)" = 0 ]
    write_backup 'kp = 3' 'ti = 1e6'
    mecom 1 restore saved.txt --yes
    says "saved.txt:7: ti:1: 1000000 is out of range"
    write_backup 'kp = 3' 'target_temperature = 80'
    write_rig 'tec1.target.max = 60'
    expect 1 mecom restore -c rig.ini saved.txt --yes
    says "saved.txt:7:" tec1.target
    nothing_changed
}

@test "another family's backup is refused" {
    sim_start ldd-tec:2
    write_backup 'kp = 3'
    mecom 1 restore saved.txt --yes
    says "another family"
    nothing_changed
}

@test "a restore that fails half way says how far it got, and does not save" {
    sim_start tec:2
    write_backup 'kp = 3' 'ti = 4' 'td = 5'
    sim fault refuse on=VS skip=1 code=9
    mecom 1 restore saved.txt --yes --save
    says "parameter ti:1" "1 of 3 settings had been written"
    changed "3010:1=3"
}

@test "a rounded read-back is no failure" {
    sim_start tec:2,rounding=on
    write_backup 'kp = 1'
    mecom 0 restore saved.txt --yes
}

@test "load sends each line of a dump, after asking" {
    sim_start tec:2
    printf '0BB80141C80000A1B2\r\n\r\n0BC20141200000C3D4\r\n' >oven.mepar
    mecom 2 load oven.mepar
    nothing_changed
    mecom 0 load oven.mepar --yes --save --trace
    says "?SD0BB80141C80000A1B2" "?SD0BC20141200000C3D4"
    changed "?SD; ?SD; SP"
}

@test "load stops at a refused line, and sends nothing of a bad file" {
    sim_start tec:2,refused-setting=BAD
    printf '0001\n00\a02\n' >oven.mepar
    mecom 2 load oven.mepar --yes
    says "oven.mepar:2:"
    nothing_changed
    printf '0001\n0BAD\n0003\n' >oven.mepar
    mecom 1 load oven.mepar --yes --save
    says "oven.mepar:2" "1 of 3" "another device or firmware"
    changed "?SD; ?SD"
}
