#!/usr/bin/env bash
# Builds relx for other systems on Debian 12, and runs its main job wherever this machine can.
#
# usage: packaging/cross/run.sh [linux|windows|macos]...   (default: all three)
# It installs missing Debian packages. All else goes into target/cross, or into the folder in RELX_CROSS_DIR.
set -euo pipefail

here=$(dirname "$0")
[ $# -gt 0 ] || set -- linux windows macos
for system in "$@"; do
    case $system in
    linux | windows | macos) ;;
    *) echo "usage: $0 [linux|windows|macos]..." >&2 && exit 2 ;;
    esac
done

failed=()
for system in "$@"; do
    echo "== $system"
    bash "$here/$system.sh" || failed+=("$system")
done
if [ ${#failed[@]} -gt 0 ]; then
    echo "failed: ${failed[*]}" >&2
    exit 1
fi
echo "passed: $*"
