#!/usr/bin/env bats
# The command line itself: options, help, completion and the manual.
# shellcheck disable=SC2154 # bats sets stderr.

load common

# Prints each command below the given words, as help lists them.
commands() {
    local name
    for name in $("$SENSORHAL" "$@" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z][^ ]*\).*/\1/p'); do
        echo "$*${*:+ }$name"
        commands "$@" "$name"
    done
}

# Prints what bash would offer at the end of a command line.
offers() {
    local COMP_LINE="$SENSORHAL $1" COMPREPLY
    # shellcheck disable=SC2034 # The completion reads it.
    local COMP_POINT=${#COMP_LINE}
    # shellcheck source=/dev/null
    source "$TOP_SRCDIR/tools/cli/completion/sensorhal"
    _sensorhal sensorhal "${COMP_LINE##*[ =:]}"
    echo "${COMPREPLY[*]}"
}

@test "--version and --help go to standard output; no command is a usage error" {
    expect 0 --version
    [[ $output =~ ^sensorhal\ [0-9]+\.[0-9]+\.[0-9]+$ ]]
    expect 0 --help
    [[ $output == *probe*info*get*set*do*watch*log*wait* && $output != *__* ]]
    expect 0 help get
    [[ $output == "Usage: sensorhal get "* ]]
    expect 2
    [ -z "$output" ]
    says "Commands:"
}

@test "every command has help within 80 columns, takes the common options, and is in the manual" {
    local words manual
    manual=$("$SENSORHAL" __manual)
    commands >all
    grep -qx get all
    while read -ra words; do
        "$SENSORHAL" --yes "${words[@]}" --json --trace --help >page
        grep -q "^Usage: sensorhal ${words[*]} " page
        [ "$(sed '/^Examples:/,$d' page | LC_ALL=C.UTF-8 wc -L)" -le 80 ]
        [[ $manual == *"## ${words[*]} "* ]]
    done <all
}

@test "a near miss of a command or an option gets a suggestion" {
    expect 2 prbe
    says 'did you mean "probe"'
    expect 2 get --adress mecom:2
    says "did you mean --address"
    expect 2 get --timeout 1s
    says "did you mean --answer-timeout" 'Try "sensorhal get --help"'
}

@test "a missing, empty, doubled or surplus word is a usage error" {
    expect 2 get -p
    says "--port needs a value"
    expect 2 get -p --json
    says "--port needs a value"
    expect 2 set -p port -a "" tec1.target 1
    says "--address needs a value"
    expect 2 set -p port -a mecom:1 -a mecom:2 tec1.target 1
    says "--address is given twice"
    expect 2 get --json=no
    says "takes no value"
    expect 2 set -p port tec1.target
    says "needs SETPOINT VALUE"
    expect 2 set -p port tec1.target 25 K
    says 'unexpected "K"'
}

@test "a device is chosen in one way" {
    expect 2 get
    says "-p PORT" "-c RIG" "sensorhal probe"
    expect 2 get -p port -c rig.ini
    says "not both"
    expect 2 get -c rig.ini -a mecom:2
    says "-a goes with -p"
    expect 2 get -p port -d oven
    says "-d goes with -c"
}

@test "options stand anywhere, and a negative number is a value" {
    sim_start tec:2
    expect 0 -p "$PORT" --address=mecom:2 set tec1.target -5
    expect 0 set tec1.target -6C "-p$PORT" -a mecom:2
    expect 0 set tec1.target --port "$PORT" -.5 -a mecom:2
    expect 0 -p "$PORT" -a mecom:2 -- set tec1.target -7
    [ "$(sim changes mecom:2)" = "3000:1=-5; 3000:1=-6; 3000:1=-0.5; 3000:1=-7" ]
    expect 0 -p "$PORT" -a mecom:2 --timeout 30 wait tec1.target --below -6.5
}

@test "an optional value is taken only after an equals sign" {
    expect 0 sim --tcp tec:2 --duration 1ms
    [[ $output =~ ^tcp://127\.0\.0\.1:[0-9]+$ ]]
    expect 0 --tcp=127.0.0.2:0 sim --duration 1ms tec:2
    [[ $output =~ ^tcp://127\.0\.0\.2:[0-9]+$ ]]
    expect 2 sim --tcp= tec:2
    says "--tcp needs a value"
    expect 0 sim --help
    [[ $output == *" --tcp[=HOST:PORT] "* ]]
}

@test "the rig file's manual page has every key of its tables" {
    local page=$TOP_BUILDDIR/docs/man/sensorhal-rig.5 key
    [ -f "$page" ] || skip "scdoc is missing"
    # shellcheck disable=SC2016 # The backticks are Markdown's.
    sed -n 's/^| `\([a-z_0-9]*\)` |.*/\1/p' "$TOP_SRCDIR/docs/rig-file.md" >keys
    grep -qx allow_write keys
    while read -r key; do
        grep -qxF "\\fB$key\\fR" "$page"
    done <keys
}

@test "what a user typed cannot drive the terminal" {
    expect 2 $'\e]0;x\a'
    says 'no command "?]0;x?"'
}

@test "output that cannot be written is an error" {
    # shellcheck disable=SC2016 # For the inner shell.
    run -1 sh -c '"$SENSORHAL" --help >/dev/full'
    [[ $output == *"No space left on device"* ]]
    # shellcheck disable=SC2016
    run -1 sh -c '"$SENSORHAL" --help >&-'
    [[ $output == *"cannot write to standard output"* ]]
}

@test "completion offers commands, options, files and the rig's names, without a request" {
    start_rig
    [ "$(offers 'wa')" = "watch wait" ]
    [ "$(offers '--json wait --wi')" = "--within" ]
    [ "$(offers 'do re')" = "reset reset-peaks" ]
    [ "$(offers 'get -c rig')" = "rig.ini" ]
    [ "$(offers 'get --config=rig')" = "rig.ini" ]
    [ "$(offers 'get -c rig.ini -d ')" = "oven diode inlet" ]
    [ "$(offers 'get -c rig.ini oven.tec1.target oven.tec2.te')" = "oven.tec2.temperature" ]
    [ "$(offers 'set --config=rig.ini -d oven tec1.ramp')" = "tec1.ramp_rate" ]
    [[ $(offers 'set -c rig.ini oven.tec1.enable ') == "off on"* ]]
    [ -z "$(offers 'demo --listen r')" ]
    [ -z "$(offers "get -p $PORT tec")" ]
    [ "$(sim count mecom:2 requests)" -eq 0 ]
}
