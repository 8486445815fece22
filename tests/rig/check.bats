#!/usr/bin/env bats
# sensorhal check
# shellcheck disable=SC2154 # bats sets $stderr

bats_require_minimum_version 1.5.0
load rig
load ../support/sim

setup() {
    cd "$BATS_TEST_TMPDIR" || return
}

teardown() {
    sim_stop
}

# Checks a rig with the further lines, which must be valid.
check_with() {
    write_rig "$@"
    run -0 --separate-stderr "$SENSORHAL" check -c rig.ini
}

@test "the example is valid, without a warning" {
    run -0 --separate-stderr "$SENSORHAL" check -c "$TOP_SRCDIR/examples/rig.ini"
    [[ $output =~ oven\ +rack\ +mecom:2\ +TEC-1091\ +1\ +200ms ]]
    [[ $output == *"rig.ini is valid." ]]
    [ -z "$stderr" ]
}

@test "the manual's rig file is valid" {
    # shellcheck disable=SC2016 # the backquotes are Markdown's
    sed -n '/^```ini/,/^```$/{/^```/!p}' "$TOP_SRCDIR/docs/rig-file.md" >rig.ini
    run -0 "$SENSORHAL" check -c rig.ini
}

@test "stop_holds is advised where a client can both stop and enable, until the file decides" {
    check_with 'writable = tec1.*, stop'
    [[ $stderr == *'device oven: '*'add "stop_holds = on"'* ]]
    sed -i /^model/d rig.ini
    run -0 "$SENSORHAL" check -c rig.ini --json
    json_holds '"stop_holds" in rows[0]["warnings"][0]'
    for lines in 'writable = tec1.target, stop' 'writable = tec1.enable, reset' \
        $'writable = *, stop\nstop_holds = on' $'writable = *, stop\nstop_holds = off'; do
        check_with "$lines"
        [ -z "$stderr" ]
    done
    write_rig 'stop_holds = 5s'
    run -2 "$SENSORHAL" check -c rig.ini
    [[ $output == *'rig.ini:8: stop_holds'* ]]
}

@test "a mistake gives status 2, its place, and no output" {
    write_rig 'tec1.target.mx = 60'
    run -2 --separate-stderr "$SENSORHAL" check -c rig.ini
    [[ $stderr == 'sensorhal: rig.ini:8: '*'did you mean "tec1.target.max"?' ]]
    [ -z "$output" ]
}

@test "a file that is missing, a folder or too large gives status 2" {
    run -2 "$SENSORHAL" check
    [[ $output == *"-c RIG"* ]]
    run -2 "$SENSORHAL" check -c missing.ini
    [[ $output == *"missing.ini: cannot be read: No such file"* ]]
    run -2 "$SENSORHAL" check -c .
    [[ $output == *"is a directory"* ]]
    truncate -s 1048577 large.ini
    run -2 "$SENSORHAL" check -c large.ini
    [[ $output == *"larger than the limit"* ]]
}

@test "UTF-16 from a pipe gives the same result" {
    check_with 'tec1.target.max = 60°C'
    local plain=${output%rig.ini*}
    run -0 "$SENSORHAL" check -c <(sed 's/$/\r/' rig.ini | iconv -f UTF-8 -t UTF-16)
    [[ $output == "$plain"* ]]
}

@test "no device is asked, even one without a model" {
    sim_start tec:2
    printf '[bus b]\nport = %s\n[device d]\nbus = b\naddress = mecom:2\n' "$PORT" >rig.ini
    run -0 "$SENSORHAL" check -c rig.ini --json
    json_holds 'rows[0]["buses"][0]["load"] is None and rows[0]["devices"][0]["model"] is None'
    [ "$(sim count mecom:2 requests)" = 0 ]
}

@test "the load is the wire time of the polls" {
    # Four values in one ?VX take 29 + 14 * 4 characters of 10 bits: 14.8 ms at 57600 baud.
    write_rig 'poll = 100ms' 'points = tec1.temperature tec1.current tec1.voltage tec1.stable'
    run -0 "$SENSORHAL" check -c rig.ini --json
    json_holds '0.147 <= rows[0]["buses"][0]["load"] < 0.25 and rows[0]["warnings"] == []'
    json_holds 'rows[0]["devices"][0]["polled"] == 4'
}

@test "poll rates that cannot be met are a warning" {
    check_with 'poll = 5ms'
    [[ $stderr == *"warning: bus rack: "*"cannot be met"* ]]
    [[ $output == *"valid, with 1 warning." ]]
    check_with 'poll = 0'
    [ -z "$stderr" ]
}

@test "writes that are open to any host are a warning" {
    local open=('writable = stop' '[gateway]' 'listen = 0.0.0.0:502')

    check_with "${open[@]}"
    [[ $stderr == *"any host that reaches 0.0.0.0:502 may write"* ]]
    check_with "${open[@]}" 'allow_write = 0.0.0.0/0'
    [[ $stderr == *"any host"* ]]
    check_with "${open[@]}" 'allow = 192.0.2.0/24'
    [ -z "$stderr" ]
    check_with "${open[@]:1}"
    [ -z "$stderr" ]
}

@test "other doubtful settings are warnings" {
    check_with '[bus a]' 'port = /dev/ttyUSB900' '[bus b]' 'port = /dev/ttyUSB901' \
        '[device hidden]' 'bus = a' 'address = mecom:1' \
        '[bus c]' 'port = COM3' 'fast_baud = 1000000' \
        '[device slow]' 'bus = c' 'address = msp:0x40' \
        '[gateway]' 'allow = none' 'allow_write = 192.0.2.10' \
        '[mqtt]' 'broker = broker.example.com' 'credentials = secret'
    [[ $stderr == *"bus b has no device"* ]]
    [[ $stderr == *"/dev/serial/by-id"* ]]
    [[ $stderr == *'"COM3" is taken for a file'* ]]
    [[ $stderr == *"rig.ini:17: fast_baud: has no effect"* ]]
    [[ $stderr == *'device hidden has no "unit"'* ]]
    [[ $stderr == *"no client can connect"* ]]
    [[ $stderr == *'192.0.2.10 is in "allow_write" but not in "allow"'* ]]
    [[ $stderr == *"secret cannot be read"* ]]
    [[ $stderr == *"travels in the clear"* ]]
}

@test "a service port is warned of, with who can change devices through it" {
    write_rig '[gateway]' 'allow = 127.0.0.1' 'allow_service = 192.0.2.20'
    run -0 --separate-stderr "$SENSORHAL" check -c rig.ini
    [[ $stderr == *'"allow_service" has no effect'* ]]
    [[ $stderr == *'192.0.2.20 is in "allow_service" but not in "allow"'* ]]
    sed -i '2a service = 127.0.0.1:50000' rig.ini
    run -0 --separate-stderr "$SENSORHAL" check -c rig.ini
    [[ $stderr == *'through which 192.0.2.20 can change its devices'* ]]
    sed -i '/allow_service/d' rig.ini
    run -0 --separate-stderr "$SENSORHAL" check -c rig.ini
    [[ $stderr == *'nobody can change them without "allow_service"'* ]]
}

@test "a service port that cannot work is a mistake" {
    write_rig '[bus spare]' 'port = /nonexistent/other' 'service = 127.0.0.1:50000'
    run -2 "$SENSORHAL" check -c rig.ini
    [[ $output == *'rig.ini:10: service: the gateway opens only a line that it polls'* ]]
    sed -i 's|/nonexistent/other|modbus://127.0.0.1:502|' rig.ini
    run -2 "$SENSORHAL" check -c rig.ini
    [[ $output == *"Modbus does not carry the devices' own frames"* ]]
    sed -i '2a service = 0.0.0.0:50000' rig.ini
    run -2 "$SENSORHAL" check -c rig.ini
    [[ $output == *'already listens on 127.0.0.1:50000'* ]]
}

@test "check, map and serve take the file without -c" {
    write_rig
    "$SENSORHAL" check rig.ini
    "$SENSORHAL" map rig.ini | grep -F oven.tec1.target
    run "$SENSORHAL" serve missing.ini
    [[ $status == 2 && $output == *"missing.ini: cannot be read"* ]]
    run "$SENSORHAL" check -c rig.ini other.ini
    [[ $status == 2 && $output == *'unexpected "other.ini"'* ]]
}
