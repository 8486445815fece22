# What the tests of "check" and "map" share.
# shellcheck shell=bash

# Writes rig.ini: a controller on a port that does not exist, and then the given lines.
write_rig() {
    printf '%s\n' '[bus rack]' 'port = /nonexistent/tty' "[device ${NAME:-oven}]" 'bus = rack' \
        'address = mecom:2' 'unit = 7' 'model = TEC-1091' "$@" >rig.ini
}

# Succeeds if the Python expression holds for `rows`, the JSON lines of the last command.
json_holds() {
    # shellcheck disable=SC2154 # bats sets $output
    "$PYTHON" -c "import json, sys
rows = [json.loads(line) for line in sys.stdin.buffer]
assert ($1), rows" <<<"$output"
}
