# What the bats tests of "sensorhal mecom" share.
# shellcheck shell=bash

load ../cli/common

# No answer that is sent is too late, even on a busy machine, unless a test expects silence.
PATIENCE=10s

expect_silence() {
    PATIENCE=150ms
}

# mecom STATUS WORD...: runs a subcommand on the device at mecom:2, or at $AT.
mecom() {
    local wanted=$1
    shift
    expect "$wanted" mecom "$@" -p "$PORT" -a "mecom:${AT:-2}" --answer-timeout "$PATIENCE"
}

# changed TEXT: this is all that the device at mecom:2 has been told to change.
changed() {
    local changes
    changes=$(sim changes "mecom:${AT:-2}")
    echo "changes: $changes"
    [ "$changes" = "$1" ]
}

# write_rig LINE...: describes mecom:2 as "unit" in rig.ini, with these further lines.
write_rig() {
    printf '%s\n' '[bus rack]' "port = $PORT" '[device unit]' 'bus = rack' 'address = mecom:2' \
        "$@" >rig.ini
}

# point STATUS WORD...: runs a command on points, such as "set", on the same device.
point() {
    local wanted=$1
    shift
    expect "$wanted" "$@" -p "$PORT" -a "mecom:${AT:-2}" --answer-timeout "$PATIENCE"
}

# write_backup FORMAT MODEL SERIAL FIRMWARE LINE...: writes backup.txt.
write_backup() {
    local family=tec
    [[ $2 != LDD* ]] || family=ldd1321
    printf '%s\n' "format = sensorhal-mecom-backup $1" "family = $family" "model = $2" \
        "serial = $3" "firmware = $4" "${@:5}" end >backup.txt
}
