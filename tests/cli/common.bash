# What the command's bats tests share.
# shellcheck shell=bash
# shellcheck disable=SC2154 # bats sets status, output and stderr.

bats_require_minimum_version 1.5.0
load ../support/sim

setup() {
    cd "$BATS_TEST_TMPDIR" || return
}

teardown() {
    sim_stop
}

# expect STATUS WORD...: runs the command, which has to end with that status.
expect() {
    local wanted=$1
    shift
    run --separate-stderr "$SENSORHAL" "$@" </dev/null
    printf '$ sensorhal %s\n%s\n%s\nstatus %s\n' "$*" "$output" "$stderr" "$status"
    [ "$status" -eq "$wanted" ]
}

# prints LINE: the output has this line, but for the width of its spaces.
prints() {
    tr -s ' ' <<<"$output" | sed 's/^ //' | grep -qxF -- "$1"
}

# says TEXT...: each of these is on standard error.
says() {
    local text
    for text; do
        [[ $stderr == *"$text"* ]] || return
    done
}

# json EXPRESSION: this Python holds for `rows`, the output's objects, or `row`, the first of them.
json() {
    "$PYTHON" -c 'import json, sys
rows = [json.loads(line) for line in sys.stdin.buffer]
row = rows[0]
sys.exit(not eval(f"({sys.argv[1]})"))' "$1" <<<"$output"
}

nothing_changed() {
    [ -z "$(sim changes all)" ]
}

# Starts a mixed line, and describes it in rig.ini.
start_rig() {
    sim_start tec:2 ldd:3 m330:0x40,sensors=2,p1=100,p2=50
    cat >rig.ini <<END
[bus rack]
port = $PORT
[device oven]
bus = rack
address = mecom:2
model = TEC-1122
tec1.target.max = 60
[device diode]
bus = rack
address = mecom:3
[device inlet]
bus = rack
address = msp:0x40
END
}
