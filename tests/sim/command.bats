#!/usr/bin/env bats
# sensorhal sim: its options, its control commands, and mistakes in either.
# shellcheck disable=SC2153,SC2154 # sim_start sets PORT, and bats sets stderr.

bats_require_minimum_version 1.5.0
load ../support/sim

teardown() { sim_stop; }

# refused STATUS MESSAGE WORD...
refused() {
    run "-$1" --separate-stderr "$SENSORHAL" sim --duration 0 "${@:3}" </dev/null
    [ -z "$output" ]
    [[ $stderr == *"$2"* ]]
}

@test "the port comes first, then one line for each command" {
    run -0 "$SENSORHAL" sim tec ldd:3 m330 <<<$'devices\r\n\nget mecom:3 serial\nmute all\nquit\ndevices'
    [[ ${lines[0]} == /dev/pts/* ]]
    [ "${lines[1]}" = "ok mecom:2 mecom:3 msp:0x40" ]
    [[ ${lines[2]} == "error "* ]]
    [ "${lines[*]:3}" = "ok 1003 ok ok" ]
}

@test "the journal tells what happened, also to a device that has gone" {
    sim_start ldd:1,2100=1
    sim journal on
    "$SENSORHAL" set -p "$PORT" -a mecom:1 laser.enable off
    "$SENSORHAL" mecom raw -p "$PORT" -a mecom:1 RS
    sim advance 1s
    sim replace mecom:1 tec:1,serial=7
    run -0 sim journal
    awk -v RS='; ' '$1 > $2 { exit 1 }' <<<"$output"
    diff - <(awk -v RS='; ' '{ print $3, $4, ($5 > 0), $6, $7, $8, $9 }' <<<"$output") <<END
1 mecom:1 0 1321 1001 on added
1 mecom:1 1 1321 1001 off 2100:1=0
1 mecom:1 1 1321 1001 off,resetting RS
1 mecom:1 1 1321 1001 on restarted
2 mecom:1 0 1122 7 off added
1 mecom:1 1 1321 1001 on removed
END
    [ -z "$(sim journal)" ]
}

@test "JSON gives the port and the rate, and the duration ends the run" {
    run -0 "$SENSORHAL" sim --json --tcp --baud 9600 --duration 10ms tec </dev/null
    [[ $output =~ ^\{\"port\":\"tcp://127\.0\.0\.1:[1-9][0-9]*\",\"baud\":9600\}$ ]]
}

@test "nodes make the port a CAN adapter" {
    cd "$BATS_TEST_TMPDIR"
    run -0 "$SENSORHAL" sim tec:canopen:5 ldd:canopen:127 <<<$'devices\nunplug\nreplug\nquit'
    [[ ${lines[0]} =~ ^slcan:/dev/pts/[0-9]+$ ]]
    [ "${lines[1]}" = "ok canopen:5 canopen:127" ]
    [[ ${lines[3]} == "ok slcan:/dev/pts/"* && ${lines[3]} != "ok ${lines[0]}" ]]
    run -0 "$SENSORHAL" sim --json --link port --bitrate 125000 --duration 0 </dev/null
    [ "$output" = '{"port":"slcan:port,bitrate=125000","bitrate":125000}' ]
}

@test "a mistake about CAN is named" {
    local command message

    refused 2 'cannot share a line with mecom: or msp: devices' tec:2 tec:canopen:5
    refused 2 'this one is a CAN bus' tec:canopen:5 m330
    refused 2 '"128" is not a whole number from 1 to 127' tec:canopen:128
    refused 2 'firmware before 5.10 has no CANopen' tec-old:canopen:5
    refused 2 'has no CANopen' m330:canopen:5
    refused 2 'a bit rate is' --bitrate 9600 tec:canopen:5
    refused 2 'is not one of: lawicel, canable' --adapter peak tec:canopen:5
    refused 2 'not on TCP' --tcp tec:canopen:5
    sim_start tec:canopen:5
    while IFS='|' read -r command message; do
        run -1 sim "$command"
        [[ $output == *"$message"* ]]
    done <<'END'
add tec:2|this one is a CAN bus
get canopen:5 1234|canopen:5 has no parameter
cable 9600|needs a serial line
adapter colour|no setting or count
adapter frames 0|takes no value
frame|is not a frame
frame t00020205 t8000|"t8000" is not a frame
master mecom:2 0x2100:1|is not a node
master canopen:5 2100:1|an object is like
master canopen:5 same|need when=before
master canopen:5 same when=after every=1s|takes no every
master canopen:5 0x2100:1 soon|no option "soon"
traffic fast|is not a whole number
END
    [ -z "$(sim changes all)" ]
}

@test "it outlives its input, and takes its link away when it is stopped" {
    local link=$BATS_TEST_TMPDIR/port output port answer

    mkfifo "$BATS_TEST_TMPDIR/out"
    "$SENSORHAL" sim --duration 5min --link "$link" tec:1 </dev/null >"$BATS_TEST_TMPDIR/out" 3>&- &
    read -r -t 60 output <"$BATS_TEST_TMPDIR/out"
    [ "$output" = "$link" ]
    exec {port}<>"$link"
    printf '#0115AA?IF257D\r' >&"$port"
    answer=$(timeout 60 head -c 31 <&"$port")
    exec {port}>&-
    kill $!
    wait $!
    [ "$answer" = '!0115AA8065-TEC SW G01     342D' ]
    [ ! -L "$link" ]
}

@test "a link that was left behind is replaced, and nothing else is" {
    cd "$BATS_TEST_TMPDIR"
    ln -s /dev/pts/99999 stale
    run -0 "$SENSORHAL" sim --duration 0 --link stale tec </dev/null
    echo precious >file
    ln -s file other
    refused 3 "cannot make the link file" --link file tec
    refused 3 "cannot make the link other" --link other tec
    refused 3 "cannot make the link missing/port" --link missing/port tec
    [ "$(cat other)" = precious ]
}

@test "a mistake on the command line is named" {
    refused 2 '"oven" is not one of: tec, tec-old' oven:2
    refused 2 '"255" is not a whole number from 0 to 254' tec:255
    refused 2 'wildcard' m330:0xf0
    refused 2 'no setting "colour"' tec,colour=red
    refused 2 '"serial" is not a setting such as' tec,serial
    refused 2 'no model 1' tec,model=1
    refused 2 'no parameter 1234:1' tec,1234=1
    refused 2 'no setting or channel "volts"' m1500,volts=1
    refused 2 '--baud' --baud 0 tec
    refused 2 '--seed' --seed x tec
    refused 2 'only a pseudo-terminal' --tcp --link "$BATS_TEST_TMPDIR/port" tec
}

@test "a mistake in a control command is named, and changes nothing" {
    local command message

    sim_start tec,extras=on m330
    sim set mecom:2 60010 1 2
    while IFS='|' read -r command message; do
        run -1 sim "$command"
        [[ $output == *"$message"* ]]
    done <<'END'
dance|no command "dance"
mute|mute DEVICE
mute mecom:9|no device at mecom:9
mute msp:1.2|is not a device
mute mecom|is not a device
set mecom:2 3000 warm|"warm" is not a number
set mecom:2 60010 7 256|fits the parameter
set msp:0x40 p1.reading 1|read only
release msp:0x40 p1|only a MeCom
count mecom:2 reqests|neither a count nor
replace mecom:2 oven|"oven" is not one of
advance 5|is not a time
fault gremlin|is not one of: lose
fault lose mecom:9|no device at
fault lose rate=2|from 0 to 1
fault lose when=now|no option "when"
fault refuse|needs a code
heal now|takes no arguments
drop|needs a line on TCP
frame t0000|needs a CAN bus
fault refuse code=256|from 1 to 255
END
    [ "$(sim devices)" = "mecom:2 msp:0x40" ]
    [ "$(sim get mecom:2 60010)" = "1 2" ]
}

@test "an endless or binary line is refused, and the next one obeyed" {
    printf '%070000d\nmute all\0x\n\033[2J\nquit' 0 >"$BATS_TEST_TMPDIR/input"
    run -0 "$SENSORHAL" sim tec <"$BATS_TEST_TMPDIR/input"
    [ "${lines[1]}" = "error the command is too long" ]
    [ "${lines[2]}" = "error the command contains a zero byte" ]
    [ "${lines[3]}" = 'error there is no command "?[2J"' ]
    [ "${lines[4]}" = ok ]
}
