# Sourced by each script here. It moves to the repository's top folder.
# shellcheck shell=bash disable=SC2034

set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

root=$PWD
target=$(realpath -m "${CARGO_TARGET_DIR:-target}")
# The folder of the dev builds of countercheck, specimen and xtask.
binaries=$(realpath -m "${BINARIES:-$target/debug}")
# Not put on PATH, where its Python would be taken for the machine's.
tools=$target/ci/venv/bin

# Nothing is built twice here, so the state for that would only cost time.
export CARGO_INCREMENTAL=0

fail() {
    echo "error: $*" >&2
    exit 1
}

as_root() {
    if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

# Takes PACKAGE:PROGRAM pairs. A program that came by another way is as good as Debian's package.
install_missing() {
    local pair missing=()
    for pair; do
        PATH=$PATH:/usr/sbin command -v "${pair#*:}" >/dev/null || missing+=("${pair%:*}")
    done
    if ((${#missing[@]})); then
        as_root apt-get update -qq
        as_root env DEBIAN_FRONTEND=noninteractive \
            apt-get install -qq --no-install-recommends "${missing[@]}"
    fi
}

# Sets `scratch` to a folder that goes when the script ends.
make_scratch() {
    scratch=$(mktemp -d)
    trap 'rm -rf "$scratch"' EXIT
}

# Keeps a trial run out of the annotations and the summary of a real job.
unset GITHUB_ACTIONS GITHUB_STEP_SUMMARY
