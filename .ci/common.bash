# What the scripts in this folder share. They run at the top of the tree.

fail() {
    echo "${0##*/}: $*" >&2
    exit 1
}

as_root() {
    if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

# Shows a command's output only if it fails.
quietly() {
    local output

    output=$("$@" 2>&1) || { tail -n 200 <<<"$output" && fail "$* failed"; }
}

# Makes a folder with what is tracked, as in a fresh clone.
copy_tree() {
    mkdir "$1"
    git ls-files -z | xargs -0 cp --parents --target-directory="$1"
}

# Installs a server that tests start themselves, and leaves its service off. Debian would start it,
# unless the policy script forbids that. A server that is there already is its owner's business.
need_server() (
    set -e
    policy=/usr/sbin/policy-rc.d
    if ! command -v apt-get >/dev/null || PATH=$PATH:/usr/sbin command -v "$1" >/dev/null; then
        return 0
    fi
    if [ ! -e "$policy" ]; then
        trap 'as_root rm -f "$policy"' EXIT
        printf '#!/bin/sh\nexit 101\n' | as_root install -m 755 /dev/stdin "$policy"
    fi
    m4/need-packages "$1"
    if [ -d /run/systemd/system ]; then
        as_root systemctl disable --now --quiet "$1"
    else
        as_root update-rc.d "$1" disable
    fi
)
