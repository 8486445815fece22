# What the bats tests of the msp commands share.
# shellcheck shell=bash

load ../cli/common

# start_m330 [SETTINGS]: a bare pressure module that reads in kPa, on a range of 400.
start_m330() {
    sim_start "m330:0x40,p1.unit=25,p1.range=400${1:+,$1}"
}

# msp STATUS WORD...: runs an msp command on that module.
msp() {
    expect "$1" msp "${@:2}" -p "$PORT" -a msp:0x40 --answer-timeout "${TIMEOUT:-3s}"
}

# changed LIST: these are the module's changes since the last look.
changed() {
    local changes
    changes=$(sim changes msp:0x40 clear)
    echo "changes: $changes"
    [ "$changes" = "$1" ]
}
