# Simulated devices for bats. Call sim_stop in teardown. For several lines, name each in $SIM.
# shellcheck shell=bash

declare -gA SIM_PIDS=() SIM_INPUTS=() SIM_OUTPUTS=()

# sim_start [--paced] [OPTION...] DEVICE...: starts a line and sets PORT.
sim_start() {
    local name=${SIM:-line} folder word input output
    folder=$(mktemp -d "${BATS_TEST_TMPDIR:-$BATS_FILE_TMPDIR}/sim-XXXXXX")
    local pace=(--fast) link=(--link "$folder/port") words=()

    for word in "$@"; do
        case $word in
        --paced) pace=() ;;
        --tcp* | --link*) link=() words+=("$word") ;;
        *) words+=("$word") ;;
        esac
    done
    mkfifo "$folder/in" "$folder/out"

    # bats waits for whoever holds descriptor 3. The duration ends a line whose test was killed.
    "$SENSORHAL" sim --duration 10min "${pace[@]}" "${link[@]}" "${words[@]}" \
        <"$folder/in" >"$folder/out" 3>&- &
    SIM_PIDS[$name]=$!
    exec {input}>"$folder/in" {output}<"$folder/out"
    SIM_INPUTS[$name]=$input
    SIM_OUTPUTS[$name]=$output
    read -r -t 60 -u "$output" PORT
    export PORT
}

# sim COMMAND...: runs a control command and prints its result.
sim() {
    local name=${SIM:-line} verdict result

    printf '%s\n' "$*" >&"${SIM_INPUTS[$name]}"
    read -r -t 60 -u "${SIM_OUTPUTS[$name]}" verdict result
    if [ "$verdict" != ok ]; then
        echo "sim $*: $result" >&2
        return 1
    fi
    [ -z "$result" ] || printf '%s\n' "$result"
}

# sim_stop: stops every line that was started.
sim_stop() {
    local name input output

    for name in "${!SIM_PIDS[@]}"; do
        kill "${SIM_PIDS[$name]}" 2>/dev/null || true
        wait "${SIM_PIDS[$name]}" 2>/dev/null || true
        input=${SIM_INPUTS[$name]} output=${SIM_OUTPUTS[$name]}
        exec {input}>&- {output}<&-
    done
    SIM_PIDS=()
}
